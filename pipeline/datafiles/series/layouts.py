"""Where a table keeps its readings: one to a row, a day to a row, or an hour to a row."""

import re

import numpy as np

from ...language import _, ngettext
from ...units import HOURS
from ..delimited.cells import lowered, stated_number
from ..delimited.clock import named_offset_minutes, on_site_clock, read_intervals
from ..delimited.stamps import DAY_MINUTES, date_column, find_stamps, read_stamps, time_of_day
from ..delimited.table import Table
from .readings import Readings, Subject, drop_repeats

STEPS_A_DAY = (24, 48, 96)
DAILY_PROFILE = _("The file is a daily profile, not a record of a year.")
_TIME = re.compile(r"\d{1,2}(?:[:h]\d\d(?::00)?(?: ?[ap]m)?| ?[ap]m)|\b\d{4}\b")
_ALSO_ONE_YEAR = (1, 2, 4, 6, 12, 60)  # so many years of hours are as many rows as a year of shorter steps


def find_readings(table: Table, subject: Subject, utc_offset_hours: float | None) -> Readings:
    """The table's readings, in order of time, each once, in the file's own unit."""
    readings = _side_by_side(table, subject, utc_offset_hours)
    if readings and subject.unused_column:
        table.file.warnings.append(subject.unused_column)
    readings = readings or _one_to_a_row(table, subject, utc_offset_hours)
    drop_repeats(readings)
    return readings


def _one_to_a_row(table: Table, subject: Subject, utc_offset_hours: float | None) -> Readings:
    stamps, stamp_columns = find_stamps(table)
    columns, said = table.number_columns(stamp_columns, subject.is_value), []
    if not columns:
        raise table.file.refuse(_("The file has no column of readings."), subject.for_steps)
    if stamps is None:
        _refuse_profiles(table, subject)
        years, rest = divmod(len(table.rows), HOURS)
        if not rest and years not in _ALSO_ONE_YEAR:
            table = table.only([row >= (years - 1) * HOURS for row in range(len(table.rows))])
            said = [_("It holds {count} years of hours, and only the last is used.", count=years)]
    starts, step, account, stamped_minutes = read_intervals(
        table, stamps, stamp_columns, utc_offset_hours, subject.for_steps, subject.takes_days
    )
    if np.ptp(starts) <= DAY_MINUTES:
        raise table.file.refuse(DAILY_PROFILE, subject.for_one_day)
    chosen = subject.choose(table, columns, step)
    label, rows, values = table.labels(chosen, " + "), np.arange(len(starts)), subject.combine(table, chosen)
    readings = Readings(table, chosen, label, rows, starts, values, step, [*said, *account], stamped_minutes)
    if stamps is not None and stamps.exact_minutes is not None:
        # A clock that runs fast puts two rows on one step now and then, which is no repeat of a time.
        apart = np.abs(np.diff(stamps.exact_minutes[readings.rows], prepend=-np.inf)) > 0.9 * step
        readings.keep(~((np.diff(readings.minutes, prepend=-1) == 0) & apart))
    return readings


def _refuse_profiles(table: Table, subject: Subject) -> None:
    """With no dates, only a whole year can be placed."""
    rows = len(table.rows)
    if rows in STEPS_A_DAY or (rows == 1 and len(table.headings) in STEPS_A_DAY):
        raise table.file.refuse(DAILY_PROFILE, subject.for_one_day)
    if rows < 8000:
        what = ngettext(
            "The file is too short: it has {count:,} row and no dates, and a year has 8,760 hours.",
            "The file is too short: it has {count:,} rows and no dates, and a year has 8,760 hours.",
            rows,
        )
        raise table.file.refuse(what, subject.for_no_dates)


def _side_by_side(table: Table, subject: Subject, utc_offset_hours: float | None) -> Readings | None:
    """Where each row holds a day's readings, or an hour's minutes."""
    dates = date_column(table) if len(table.headings) > 20 else None
    if dates is None or len(columns := table.number_columns([dates], subject.is_value)) < 20:
        return None
    if len(table.rows) == 1:
        raise table.file.refuse(DAILY_PROFILE, subject.for_one_day)
    columns = [c for c in columns if re.search(r"\d", table.headings[c])] or columns  # not a total or a meter's number
    stamps = read_stamps(table, dates).minutes
    if not (stamps % DAY_MINUTES).any() and len(stamps) <= 20 * len(np.unique(stamps)):
        step = _step_minutes(table, columns)
        layout = _("Each row is a day, whose {count} readings run from midnight to midnight.", count=len(columns))
    elif len(columns) == 60 and all(re.match(r"min", lowered(table.headings[c])) for c in columns):
        hours = find_stamps(table)[0]
        assert hours is not None
        stamps, step, layout = hours.minutes, 1, _("Each row is an hour, with a reading for each minute.")
    else:
        return None  # many meters side by side
    starts = (stamps[:, None] + np.arange(len(columns)) * step).ravel()
    clock = _("The times are taken as the site's standard time.")
    if (offset := named_offset_minutes(lowered(table.headings[dates]))) is not None:
        starts, clock = on_site_clock(table, starts, np.full(len(starts), offset), utc_offset_hours)
    values = np.column_stack([subject.values(table, column) for column in columns]).ravel()
    label = _(
        "{first_column} to {last_column}", first_column=table.label(columns[0]), last_column=table.label(columns[-1])
    )
    rows = np.repeat(np.arange(len(stamps)), len(columns))
    # A running total under "01:00" was read when the day's first interval ended.
    stamped_minutes = step if _headed(table, columns)[0] else 0
    return Readings(table, columns[:1], label, rows, starts, values, step, [layout, clock], stamped_minutes)


def _step_minutes(table: Table, columns: list[int]) -> int:
    remedy = _("Give the date, then 24, 48 or 96 readings in order from midnight.")
    if len(columns) not in STEPS_A_DAY:
        what = ngettext(
            "The file has a day to a row, with {count} column of readings.",
            "The file has a day to a row, with {count} columns of readings.",
            len(columns),
        )
        raise table.file.refuse(what, remedy)
    step, headed, places = DAY_MINUTES // len(columns), _headed(table, columns), np.arange(len(columns))
    # Intervals are headed by their number, or by the time at which they start or end.
    orders = (places, places + 1, places * step, (places + 1) * step, (places + 1) * step - 1)
    if headed.any() and not any(((headed - order) % DAY_MINUTES == 0).all() for order in orders):
        what = _(
            "The columns {first_column} to {last_column} do not run through one day.",
            first_column=table.label(columns[0]),
            last_column=table.label(columns[-1]),
        )
        raise table.file.refuse(what, remedy)
    return step


def _headed(table: Table, columns: list[int]) -> np.ndarray:
    """The time in each heading as minutes, or else its number; zeros if there are none."""
    headings = [lowered(table.headings[column]) for column in columns]
    hours = [stated_number(text) for text in headings]
    if None not in hours and np.allclose(np.diff(np.array(hours)), 24 / len(columns)) and len(columns) > 24:
        return np.round(np.array(hours) * 60)  # as in 0.0, 0.5 and so on
    times = [time_of_day(match[0]) if (match := _TIME.search(text)) else None for text in headings]
    if all(times):
        return np.array([time[0] for time in times if time])
    return np.array([int(match[0]) if (match := re.search(r"\d{1,4}", text)) else 0 for text in headings])
