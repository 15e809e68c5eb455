"""Readings in order of time, and what makes them unfit."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...language import _, joined, ngettext
from ..delimited.cells import is_number
from ..delimited.energy import energy_values
from ..delimited.table import Table

_TINY = 0.02  # of the high readings: a sensor's error round zero


@dataclass(frozen=True, kw_only=True)
class Subject:
    """What a reader looks for in a table, and its own advice where the table will not do."""

    choose: Callable[[Table, list[int], int], list[int]]  # the columns to read, of those that hold values, at a step
    combine: Callable[[Table, list[int]], np.ndarray]
    values: Callable[[Table, int], np.ndarray] = energy_values  # of one column
    is_value: Callable[[str], bool] = is_number
    takes_days: bool = False  # one row a day will do
    unused_column: str = ""  # the warning, if a column is named and the layout leaves no choice
    for_steps: str
    for_one_day: str
    for_no_dates: str


@dataclass
class Readings:
    """Narrowed step by step to one year."""

    table: Table
    columns: list[int]  # whose headings may give the unit
    label: str
    rows: np.ndarray
    minutes: np.ndarray  # the starts of the intervals
    values: np.ndarray  # in the file's unit at first, then in the reader's
    step_minutes: int
    account: list[str]  # the last sentence is at first about the clock
    stamped_minutes: int = 0  # how far into its interval each stamp is

    def __post_init__(self) -> None:
        self.keep(np.argsort(self.minutes, kind="stable"))

    def keep(self, which: np.ndarray) -> None:
        self.rows, self.minutes, self.values = self.rows[which], self.minutes[which], self.values[which]


def check_values(readings: Readings, is_rise: bool = False) -> None:
    """Refuses readings that cannot be right. `is_rise` says that the values are the rises of a running total."""
    table, values, label = readings.table, readings.values, readings.label
    if not (values > 0).any():
        raise table.file.refuse(
            _("There is no energy in {column}.", column=label), _("Give the readings as positive numbers.")
        )
    high = np.quantile(values[values > 0], 0.99)
    negative = values < 0
    if (large := values < -_TINY * high).any() or -values[negative].sum() > _TINY / 4 * np.nansum(values):
        negative = large if large.any() else negative
        what = _(
            "{value:g} in {column} is negative, as when a meter nets off exports.",
            value=values[negative][0],
            column=label,
        )
        raise table.refuse(
            int(readings.rows[negative][0]), what, _("Give the consumption alone, before any generation.")
        )
    if negative.any():
        readings.values = values.clip(0)
        table.file.warnings.append(
            ngettext(
                "{count:,} reading is slightly negative, down to {value:g}, and was taken as 0.",
                "{count:,} readings are slightly negative, down to {value:g}, and were taken as 0.",
                negative.sum(),
                value=values[negative].min(),
            )
        )
    if (stray := values > 100 * high).any():
        found, remedy = (
            {"value": values[stray][0], "column": label},
            _("Correct a wrong value, or leave its cell empty."),
        )
        if is_rise:
            what = _("A rise of {value:g} in {column} is over 100 times the other high readings.", **found)
            remedy = joined([_("If the meter was changed, make its total carry on from the old one's."), remedy])
        else:
            what = _("{value:g} in {column} is over 100 times the other high readings.", **found)
        raise table.refuse(int(readings.rows[stray][0]), what, remedy)


def drop_repeats(readings: Readings) -> None:
    """Drops a row that repeats another, and refuses one that contradicts another."""
    table = readings.table
    again = np.r_[False, np.diff(readings.minutes) == 0]
    differs = again & ~np.isclose(readings.values, np.roll(readings.values, 1), rtol=1e-9, equal_nan=True)
    if differs.any():
        what = _("This time appears twice, with different readings.")
        raise table.refuse(int(readings.rows[differs][0]), what, _("Give one place, with one reading for each time."))
    if again.any():
        table.file.warnings.append(
            ngettext(
                "{count:,} row repeats another row, and was counted once.",
                "{count:,} rows repeat another row, and were counted once.",
                again.sum(),
            )
        )
        readings.keep(~again)
