"""An outage file: the grid's state in each interval, each change of that state, or a row to each outage."""

import contextlib
import re
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...hourly.outages import Outages, whole_hours
from ...language import _, ngettext
from ...units import HOURS
from ..delimited.cells import quoted
from ..delimited.clock import steady_step_minutes
from ..delimited.stamps import DAY_MINUTES, find_stamps, rise_in_steps
from ..delimited.table import Table, read_plain_table
from ..series import year
from ..series.layouts import find_readings
from ..series.readings import Readings, Subject
from . import states
from .rows import not_cancelled, of_one_source
from .spells import Spells, find_spells, hourly_shares, site_minutes
from .states import Sense

FEWEST_DAYS = 28
_MOST_USUAL_HOURS = 0.75 * HOURS  # off
_HOURS_OF_SUPPLY = re.compile(r"hours of supply|supply hours|(heures|duree) (de fourniture|d'alimentation)")
_LAYOUTS = _(
    "Give a row to each outage, with its start and end; or the grid's state or voltage, with each "
    "date and time. From counts or daily totals, fill “Outages a month” and “Mean length of an "
    "outage” instead."
)


def _hours_off(hours: float) -> str:
    return _("{hours:,.1f} hours off", hours=hours)


def _highest(table: Table, columns: list[int]) -> np.ndarray:
    """The grid is on while any of its phases is."""
    return np.fmax.reduce([states.state_values(table, column) for column in columns])


class _Log:
    """Reads one file. `is_guess` says that nothing told what its 1s mark."""

    def __init__(
        self, table: Table, whole: Table, utc_offset_hours: float | None, marks: Sense | None, column: str | None
    ) -> None:
        self.whole = whole  # with the rows of other places too, which show how long the log was kept
        self.table, self.utc_offset_hours, self.marks, self.column = table, utc_offset_hours, marks, column
        self.is_guess, self.is_voltage, self.account = False, False, list[str]()
        self.unused_column = ""
        if column:
            self.unused_column = _(
                "This layout has no column to choose, so the “Outage file column” of {heading} is not used.",
                heading=quoted(column),
            )

    def _settled(self, stated: Sense | None) -> Sense | None:
        """The file's own word comes before the user's."""
        if stated and self.marks and stated != self.marks:
            told = _("The file itself says when the grid is off, so “Outage file marks”, which differs, is not used.")
            self.table.file.warnings.append(told)
        return stated or self.marks

    def _off(self, column: int, label: str, rows: np.ndarray, values: np.ndarray) -> np.ndarray:
        """1 where the grid is off, 0 where it is on, and NaN where that is not known."""
        table = self.table
        if not np.isfinite(values).any():
            raise table.file.refuse(_("The file has no readings."), _LAYOUTS)
        if usual := states.usual_voltage(table, column, values):
            self.is_voltage = True
            self._settled("supply")
            told = _(
                "The grid counts as off while the voltage is below {level:.4g}, half its usual value.", level=usual / 2
            )
            self.account.append(told)
            return np.where(np.isnan(values), np.nan, values < usual / 2)
        if (wrong := ~np.isin(values, (0, 1)) & np.isfinite(values)).any():
            what = _("{value:g} in {column} is neither 1 nor 0, nor a voltage.", value=values[wrong][0], column=label)
            remedy = _("Correct it, or leave the cell empty.") if wrong.mean() < 0.01 else _LAYOUTS
            raise table.refuse(int(rows[wrong][0]), what, remedy)
        if not states.is_worded(table, column):
            sense = self._settled(states.sense_of_ones(table, column))
        elif not states.is_doubtful(table, column):
            sense = self._settled("supply")
        elif not (sense := self.marks):
            what = _("ON in {column} could mean that the grid is on, or that it is off.", column=label)
            raise table.file.refuse(what, _("Set “Outage file marks” to what ON marks: outages or supply."))
        self.is_guess = sense is None
        return 1 - values if sense == "supply" else values

    def _sense_of_spells(self, spells: Spells) -> Sense | None:
        """A word such as "on" is in many headings, so a row is supply only if it also ends with the grid going off."""
        table = self.table
        start, end = (states.sense_of(table.words(column)) for column in (spells.start_column, spells.end_column))
        if (start, end) in (("supply", "outages"), ("outages", "supply")):
            return start
        words = " ".join([table.file.preamble(table.preamble_lines), *map(table.words, spells.columns)])
        return "supply" if _HOURS_OF_SUPPLY.search(words) and start != "outages" and not self.marks else None

    def _of_spells(self, spells: Spells) -> Readings:
        table = self.table
        starts, ends, label = spells.starts, spells.ends, table.labels([spells.start_column, spells.end_column])
        if len(starts) > 2 and np.mean(np.isin(ends, starts) | np.isin(ends + 1, starts)) > 0.8:
            if not (others := table.number_columns(spells.columns, states.is_state)):
                what = _("The rows follow on from one another, and none is marked as an outage.")
                raise table.file.refuse(what, _LAYOUTS)
            columns = states.grid_columns(table, others, self.column)
            values = _highest(table, columns)[spells.rows]
            is_off = self._off(columns[0], table.labels(columns), spells.rows, values) == 1
            return hourly_shares(table, label, starts[is_off], ends[is_off], starts, spells.rows)
        if self.unused_column:
            table.file.warnings.append(self.unused_column)
        kept, every = table, spells
        with contextlib.suppress(InputError):  # a row that is not used may be faulty
            if self.whole is not table and (found := find_spells(self.whole, self.utc_offset_hours)):
                kept, every = self.whole, found
        readings = hourly_shares(kept, label, starts, ends, every.starts, every.rows)
        if self._settled(self._sense_of_spells(spells)) == "supply":
            readings.values = 1 - readings.values
            self.account.append(_("Each row is a spell of supply, and the grid is off between them."))
        else:
            self.account.append(_("Each row is an outage."))
        return readings

    def _is_in_steps(self) -> bool:
        """A row for every hour or less is no row to an outage, however many columns give its time."""
        if len(self.table.rows) < FEWEST_DAYS * 6:
            return False
        try:
            stamps = find_stamps(self.table)[0]
        except InputError:
            return False
        return stamps is not None and rise_in_steps(stamps)

    def _of_changes(self) -> Readings | None:
        """None unless the rows come as the state changes, rather than in steps."""
        table = self.table
        stamps, stamp_columns = find_stamps(table)
        others = table.number_columns(stamp_columns, states.is_state)
        if stamps is None or not (stamps.minutes % DAY_MINUTES).any() or not 0 < len(others) < 20:
            return None
        columns = states.grid_columns(table, others, self.column)
        minutes = site_minutes(table, stamps, stamp_columns[0], self.utc_offset_hours)
        rows = np.arange(len(minutes))[:: -1 if minutes[0] > minutes[-1] else 1]
        rows = rows[np.argsort(minutes[rows], kind="stable")]
        minutes, values, step = minutes[rows], _highest(table, columns)[rows], steady_step_minutes(stamps)
        is_steady = 0 < step <= 60 and np.mean(np.abs(np.diff(minutes) / step - 1) <= 1 / 3) > 0.6
        is_on = values >= np.nanmax([*values, 0]) / 2
        if (is_steady and np.mean(np.diff(is_on)) < 0.8) or step == DAY_MINUTES == np.median(np.diff(minutes)):
            return None
        is_off = self._off(columns[0], table.labels(columns), rows, values)
        is_known = np.isfinite(is_off)
        minutes, rows, is_off = minutes[is_known], rows[is_known], is_off[is_known] == 1
        if is_off.all() or not is_off.any():
            raise table.file.refuse(
                _("The rows come at irregular times, and the grid's state never changes."), _LAYOUTS
            )
        ends = np.append(minutes[1:], (minutes[-1] // DAY_MINUTES + 1) * DAY_MINUTES)
        self.account.append(_("Each row's state holds until the next row."))
        return hourly_shares(table, table.labels(columns), minutes[is_off], ends[is_off], minutes, rows)

    def _of_steps(self) -> Readings:
        subject = Subject(
            choose=lambda table, columns, step: states.grid_columns(table, columns, self.column),
            combine=_highest,
            values=states.state_values,
            is_value=states.is_state,
            unused_column=self.unused_column,
            for_steps=_LAYOUTS,
            for_one_day=_("Put hours that are off every day on the sheet “Outages”, and name no outage file."),
            for_no_dates=_("Give a whole year, or date each row."),
        )
        readings = find_readings(self.table, subject, self.utc_offset_hours)
        self.table = readings.table
        is_blank = np.isnan(readings.values)
        if is_blank.mean() > 0.1 and (readings.values[~is_blank] == 1).all() and not is_blank.all():
            readings.values = np.nan_to_num(readings.values)
            self.table.file.warnings.append(
                _("{column} holds only one state, so a blank is taken as the other.", column=readings.label)
            )
        readings.values = self._off(readings.columns[0], readings.label, readings.rows, readings.values)
        if self.is_voltage:
            _mind_the_gaps(readings)
        elif find_stamps(self.table)[0] is None:
            _as_years_of_hours(readings)
        readings.values = readings.values * readings.step_minutes / 60
        return readings

    def hours_off(self) -> Readings:
        """The hours off in each interval."""
        may_be_spells = len(self.table.headings) < 20 and not self._is_in_steps()
        if may_be_spells and (spells := find_spells(self.table, self.utc_offset_hours)):
            return self._of_spells(spells)
        return self._of_changes() or self._of_steps()


def _mind_the_gaps(readings: Readings) -> None:
    """A voltage logger that is fed from the grid records nothing in an outage."""
    step = readings.step_minutes
    minutes = np.arange(readings.minutes[0], readings.minutes[-1] + 1, step)
    values = np.full(len(minutes), np.nan)
    values[(readings.minutes - minutes[0]) // step] = readings.values
    hours, warnings = np.isnan(values).sum() * step / 60, readings.table.file.warnings
    if hours and np.nansum(values) > np.isnan(values).sum() / 2:
        warnings.append(
            _(
                "The voltage log has gaps of {hours:,.1f} hours in all. If the logger stopped because the grid did,"
                " fill them with 0.",
                hours=hours,
            )
        )
    elif hours:
        readings.rows, readings.minutes = np.zeros(len(minutes), dtype=int), minutes
        readings.values = np.nan_to_num(values, nan=1.0)
        warnings.append(
            _(
                "The voltage seldom falls, so the logger is taken to stop with the grid, and its gaps of {hours:,.1f}"
                " hours in all count as outages.",
                hours=hours,
            )
        )


def _as_years_of_hours(readings: Readings) -> None:
    """Undated rows that repeat every 24 are hours of several years, and not a year of shorter steps."""
    values, per_hour = np.nan_to_num(readings.values), 60 // readings.step_minutes
    after_24, after_a_day = (np.mean(values[lag:] != values[:-lag]) for lag in (24, 24 * per_hour))
    by_chance = 2 * values.mean() * (1 - values.mean())
    if (
        per_hour > 1
        and len(values) == per_hour * HOURS
        and after_24 < 0.9 * by_chance
        and after_24 <= 1.1 * after_a_day
    ):
        first = readings.minutes[0]
        readings.keep(np.arange(len(values) - HOURS, len(values)))
        readings.minutes, readings.step_minutes = first + 60 * np.arange(HOURS), 60
        readings.table.file.warnings.append(
            _(
                "The rows have no dates and repeat every 24, so they are taken as {count} years of hours. Only the"
                " last is used.",
                count=per_hour,
            )
        )


def read_outage_file(
    path: Path, utc_offset_hours: float | None = None, marks: Sense | None = None, column: str | None = None
) -> Outages:
    """The hours of a year in which the grid is off.

    `marks` says what a 1 means, where the file does not. Parts of hours add up to whole ones.
    """
    table, column = of_one_source(whole := read_plain_table(path), column, _("Outage file column"))
    log = _Log(not_cancelled(table), whole, utc_offset_hours, marks, column)
    readings, file = log.hours_off(), log.table.file
    year.keep_latest_year(readings, _hours_off)
    days, is_short = year.days_covered(readings), year.is_short(readings)
    if is_short and (days < FEWEST_DAYS or not year.has_whole_week(readings)):
        what = ngettext("The log covers only {count:g} day.", "The log covers only {count:g} days.", days)
        raise file.refuse(
            what, _("Give at least a month, or fill “Outages a month” and “Mean length of an outage” instead.")
        )
    is_off = whole_hours(year.calendar_year(readings, _hours_off)[0].clip(0, 1)) > 0
    hours = int(is_off.sum())
    if is_short:
        file.warnings.append(
            _(
                "The log's {days:g} days are repeated by weekday to make a year with {hours:,} hours off. That misses"
                " the seasons.",
                days=days,
                hours=hours,
            )
        )
    if log.is_guess:
        file.warnings.append(
            _(
                "The file does not say what a 1 marks. Read as an outage, it gives {hours:,} hours off a year; if it"
                " marks supply, there are {other:,}. Set “Outage file marks” to say which.",
                hours=hours,
                other=HOURS - hours,
            )
        )
    elif not hours or (hours > _MOST_USUAL_HOURS and not marks):
        told = _("As read, the grid is off for {hours:,} hours a year, which is unusual. Check the log.", hours=hours)
        file.warnings.append(told)
    account = ngettext(
        "The outage file has the grid off for {count:,} hour.",
        "The outage file has the grid off for {count:,} hours.",
        hours,
    )
    return Outages(
        is_off=is_off, account=(account, *log.account, *readings.account), warnings=tuple(dict.fromkeys(file.warnings))
    )
