"""Several columns of power or energy as one: a meter's phases or tariff registers, or a plant's inverters."""

import numpy as np
import pandas as pd

from ...language import _
from ..delimited.energy import energy_unit, energy_values, has_other_unit
from ..delimited.table import Table
from .year import MOST_MISSING


def keeps_rising(values: np.ndarray) -> bool:
    """Whether values keep rising, as a running total does, and a load or a plant's output does not."""
    changes = np.diff(values[np.isfinite(values)])
    if len(changes) and (changes < 0).sum() > (changes > 0).sum():
        changes = -changes  # the newest row may come first
    return bool((changes > 0).sum() > 10 + 50 * (changes < 0).sum())


def _has_hours_off(values: pd.Series) -> bool:
    """Whether it is blank again and again, like a tariff register, and not once, like a dead phase."""
    is_blank = values.isna()
    longest = is_blank.groupby((~is_blank).cumsum()).sum().max()
    return bool(is_blank.mean() > 0.1 and longest < is_blank.sum() / 6)


def added(table: Table, columns: list[int]) -> np.ndarray:
    """The sum of some columns, in the unit of the first column."""
    frame = pd.DataFrame({column: energy_values(table, column) for column in columns})
    if len(columns) == 1:
        return frame[columns[0]].to_numpy()
    units = [energy_unit(table, column) for column in columns]
    kinds = {
        (unit and unit.is_power, has_other_unit(table, column), keeps_rising(frame[column].to_numpy()))
        for column, unit in zip(columns, units, strict=True)
        if frame[column].nunique() > 1
    }
    if len(kinds) > 1:
        what = _("{columns} cannot be added, as they are not the same kind of reading.", columns=table.labels(columns))
        remedy = _("Add only power to power, energy to energy, or one running total to another, each with its unit.")
        raise table.file.refuse(what, remedy)
    frame *= [unit.kilo / units[0].kilo if unit and units[0] else 1 for unit in units]
    is_read, is_total = frame.notna().any(axis=1), any(rises for *_unit, rises in kinds)
    take_turns = frame.notna().all(axis=1).mean() < 0.02
    for column in columns:
        if take_turns or _has_hours_off(frame[column]):
            frame[column] = frame[column].ffill().bfill() if is_total else frame[column].fillna(0)
        elif (share := frame[column][is_read].isna().mean()) > MOST_MISSING:
            what = _("{column} is blank in {share:.0%} of the rows.", column=table.label(column), share=share)
            raise table.file.refuse(what, _("Fill those cells with 0 if nothing was used, or export another period."))
    return frame.sum(axis=1, skipna=False).where(is_read).to_numpy()
