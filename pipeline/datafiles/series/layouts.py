"""Where a table keeps its readings: one to a row, or a day to a row."""

import re

import numpy as np

from ...language import _, ngettext
from ..delimited.cells import lowered, quoted
from ..delimited.clock import named_offset_minutes, on_site_clock, read_intervals
from ..delimited.energy import energy_values
from ..delimited.stamps import DAY_MINUTES, date_column, find_stamps, read_stamps, time_of_day
from ..delimited.table import Table
from .readings import Readings

STEPS_A_DAY = (24, 48, 96)
DAILY_PROFILE = _("The file is a daily profile, not a record of a year.")
USE_THE_LOAD_SHAPE = _(
    "Put its 24 hours on the sheet “Load shape”, give the yearly consumption, and name no meter file."
)

_TIME = re.compile(r"\d{1,2}(?:[:h]\d\d(?::00)?(?: ?[ap]m)?| ?[ap]m)|\b\d{4}\b")
_LOAD = r"consum|conso|load|demand|usage|import|verbrauch|bezug|soutir|carga"
_NOT_LOAD = r"solar|solaire|\bpv\b|export|genera|produc|inject|einspeis|reacti|kvar|cost|price|tarif|volt|temp(?!s)"


def find_readings(table: Table, wanted: str | None, utc_offset_hours: float | None) -> Readings:
    if readings := _a_day_to_a_row(table, utc_offset_hours):
        if wanted:
            table.file.warnings.append(
                _(
                    "The file has a day to a row, so the “Meter file column” of {heading} is not used.",
                    heading=quoted(wanted),
                )
            )
        return readings
    stamps, stamp_columns = find_stamps(table)
    if stamps is None:
        _refuse_profiles(table)
    starts, step, account, stamped_minutes = read_intervals(table, stamps, stamp_columns, utc_offset_hours)
    if np.ptp(starts) <= DAY_MINUTES:
        raise table.file.refuse(DAILY_PROFILE, USE_THE_LOAD_SHAPE)
    column = _load_column(table, stamp_columns, wanted)
    rows, values = np.arange(len(starts)), energy_values(table, column)
    return Readings(table, column, table.label(column), rows, starts, values, step, account, stamped_minutes)


def _refuse_profiles(table: Table) -> None:
    """With no dates, only a whole year can be placed."""
    rows = len(table.rows)
    if rows in STEPS_A_DAY or (rows == 1 and len(table.headings) in STEPS_A_DAY):
        raise table.file.refuse(DAILY_PROFILE, USE_THE_LOAD_SHAPE)
    if rows < 8000:
        raise table.file.refuse(
            ngettext(
                "The file is too short: it has {count:,} row and no dates, and a year has 8,760 hours.",
                "The file is too short: it has {count:,} rows and no dates, and a year has 8,760 hours.",
                rows,
            ),
            _(
                "Give a whole year, or date each row and set “Meter file stands for the year” to yes. From "
                "monthly bills, give the yearly consumption and the sheet “Load shape” instead."
            ),
        )


def _load_column(table: Table, stamp_columns: list[int], wanted: str | None) -> int:
    columns = table.number_columns(besides=stamp_columns)
    if not columns:
        raise table.file.refuse(
            _("The file has no column of readings."), _("Give a column of kW or kWh, as plain numbers.")
        )
    mend = _("Fill “Meter file column” with one of: {columns}.", columns=table.labels(columns))
    if wanted:
        return table.named(wanted, columns, mend)
    names = {c: lowered(table.headings[c]).replace("_", " ") for c in columns}
    possible = [c for c in columns if not re.search(_NOT_LOAD, names[c])]
    found = possible if len(possible) == 1 else [c for c in possible if re.search(_LOAD, names[c])]
    found = found or [c for c in possible if re.search(r"kwh?\b", names[c])]  # beside a meter's number, say
    if len(found) != 1:
        what = _("Several columns could be the consumption.") if possible else _("No column is headed as consumption.")
        raise table.file.refuse(what, mend)
    return found[0]


def _a_day_to_a_row(table: Table, utc_offset_hours: float | None) -> Readings | None:
    dates = date_column(table) if len(table.headings) > 20 else None
    if dates is None or len(columns := table.number_columns(besides=[dates])) < 20:
        return None
    if len(table.rows) == 1:
        raise table.file.refuse(DAILY_PROFILE, USE_THE_LOAD_SHAPE)
    days = read_stamps(table, dates).minutes
    if (days % DAY_MINUTES).any() or len(days) > 20 * len(np.unique(days)):
        return None  # many meters side by side
    columns = [c for c in columns if re.search(r"\d", table.headings[c])] or columns  # not a total or a meter's number
    step = _step_minutes(table, columns)
    starts = (days[:, None] + np.arange(len(columns)) * step).ravel()
    clock = _("The times are taken as the site's standard time.")
    if (offset := named_offset_minutes(lowered(table.headings[dates]))) is not None:
        starts, clock = on_site_clock(table, starts, np.full(len(starts), offset), utc_offset_hours)
    values = np.column_stack([energy_values(table, column) for column in columns]).ravel()
    label = _(
        "{first_column} to {last_column}", first_column=table.label(columns[0]), last_column=table.label(columns[-1])
    )
    rows = np.repeat(np.arange(len(days)), len(columns))
    account = [_("Each row is a day, whose {count} readings run from midnight to midnight.", count=len(columns)), clock]
    # A running total under "01:00" was read when the day's first interval ended.
    stamped_minutes = step if _headed(table, columns)[0] else 0
    return Readings(table, columns[0], label, rows, starts, values, step, account, stamped_minutes)


def _step_minutes(table: Table, columns: list[int]) -> int:
    mend = _("Give the date, then 24, 48 or 96 readings in order from midnight.")
    if len(columns) not in STEPS_A_DAY:
        what = ngettext(
            "The file has a day to a row, with {count} column of readings.",
            "The file has a day to a row, with {count} columns of readings.",
            len(columns),
        )
        raise table.file.refuse(what, mend)
    step, headed, places = DAY_MINUTES // len(columns), _headed(table, columns), np.arange(len(columns))
    # Intervals are headed by their number, or by the time at which they start or end.
    orders = (places, places + 1, places * step, (places + 1) * step, (places + 1) * step - 1)
    if headed.any() and not any(((headed - order) % DAY_MINUTES == 0).all() for order in orders):
        what = _(
            "The columns {first_column} to {last_column} do not run through one day.",
            first_column=table.label(columns[0]),
            last_column=table.label(columns[-1]),
        )
        raise table.file.refuse(what, mend)
    return step


def _headed(table: Table, columns: list[int]) -> np.ndarray:
    """The time in each heading as minutes, or else its number; zeros if there are none."""
    headings = [lowered(table.headings[column]) for column in columns]
    times = [time_of_day(match[0]) if (match := _TIME.search(text)) else None for text in headings]
    if all(times):
        return np.array([time[0] for time in times if time])
    return np.array([int(match[0]) if (match := re.search(r"\d{1,4}", text)) else 0 for text in headings])
