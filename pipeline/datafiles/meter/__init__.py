"""What a site's meters and loggers record: a year of consumption, or of outages."""

from functools import partial
from pathlib import Path

import numpy as np

from ...hourly.records import Load
from ...language import _, joined, ngettext
from ...units import DAYS
from ..delimited.cells import quoted
from ..delimited.table import read_plain_table
from ..series import register, year
from ..series.layouts import find_readings
from ..series.readings import Readings, Subject, check_values
from ..series.sums import added
from .columns import load_columns
from .outages import read_outage_file
from .rows import of_one_source
from .unit import unit_of

__all__ = ["read_meter_file", "read_outage_file"]

MOST_SILENT_DAYS = 14  # more days with no consumption suggest a dead meter rather than power cuts


def _consumption(column: str | None) -> Subject:
    unused = _(
        "The file has a day to a row, so the “Meter file column” of {heading} is not used.",
        heading=quoted(column or ""),
    )
    return Subject(
        choose=partial(load_columns, wanted=column),
        combine=added,
        unused_column=unused if column else "",
        for_steps=_(
            "Export kW or kWh for every 15, 30 or 60 minutes, with the date and time. From daily or monthly totals,"
            " give the yearly consumption and a kind of load instead."
        ),
        for_one_day=_(
            "Put its 24 hours on the sheet “Load shape”, give the yearly consumption, and name no meter file."
        ),
        for_no_dates=_(
            "Give a whole year, or date each row and set “Meter file stands for the year” to yes. From "
            "monthly bills, give the yearly consumption and the sheet “Load shape” instead."
        ),
    )


def _kwh(amount: float) -> str:
    return _("{kwh:,.1f} kWh", kwh=amount)


def _refuse_too_short(readings: Readings, repeats: bool) -> None:
    file, days = readings.table.file, year.days_covered(readings)
    if not year.has_whole_week(readings):
        what = ngettext(
            "The file is too short: its readings cover only {count:g} day, and not every day of the week.",
            "The file is too short: its readings cover only {count:g} days, and not every day of the week.",
            days,
        )
        remedy = _("Give a year, or at least a whole week with “Meter file stands for the year” set to yes.")
        raise file.refuse(what, remedy)
    if not repeats:
        what = _(
            "The file is too short: its readings cover only {days:g} days, and at most {share:.0%} of a year is "
            "filled.",
            days=days,
            share=year.MOST_MISSING,
        )
        remedy = _(
            "Export twelve months, or set “Meter file stands for the year” to yes to repeat these days, which "
            "misses the seasons."
        )
        raise file.refuse(what, remedy)


def _whole_year(readings: Readings, repeats: bool) -> tuple[np.ndarray, tuple[int, ...]]:
    year.keep_latest_year(readings, _kwh)
    warnings, is_short = readings.table.file.warnings, year.is_short(readings)
    if is_short:
        _refuse_too_short(readings, repeats)
    elif repeats:
        warnings.append(_("The meter file covers a year, so “Meter file stands for the year” changes nothing."))
    kwh, weekdays = year.calendar_year(readings, _kwh)
    if is_short:
        warnings.append(
            _(
                "The meter's {days:g} days are repeated by weekday to make a year of {kwh:,.0f} kWh. That misses the "
                "seasons: check it against twelve months of bills.",
                days=year.days_covered(readings),
                kwh=kwh.sum(),
            )
        )
    return kwh, weekdays


def _opening(readings: Readings, count: int, unit: str, is_running_total: bool) -> str:
    held = ngettext(
        "The meter file has {readings:,} readings in {column}, {count} minute apart and read as {unit}.",
        "The meter file has {readings:,} readings in {column}, {count} minutes apart and read as {unit}.",
        readings.step_minutes,
        readings=count,
        column=readings.label,
        unit=unit,
    )
    kwh = np.nansum(readings.values)
    if is_running_total:
        return joined([held, _("They rise by {kwh:,.1f} kWh.", kwh=kwh)])
    return joined([held, _("They add up to {kwh:,.1f} kWh.", kwh=kwh)])


def read_meter_file(
    path: Path,
    unit: str | None = None,
    column: str | None = None,
    utc_offset_hours: float | None = None,
    repeats: bool = False,
) -> Load:
    """A year of hourly consumption from a meter's file.

    `unit` serves when the file names none, and `utc_offset_hours` when the stamps name their zone.

    `repeats` lets a week or more stand for the year.
    """
    table, column = of_one_source(read_plain_table(path), column, _("Meter file column"))
    readings = find_readings(table, _consumption(column), utc_offset_hours)
    file = readings.table.file
    count, is_running_total = len(readings.values), register.is_running_total(readings)
    known_unit = unit_of(readings, unit, is_running_total)
    if is_running_total:
        register.take_differences(readings)
    else:
        check_values(readings)
    readings.values = readings.values * known_unit.kwh(readings.step_minutes)
    opening = _opening(readings, count, known_unit.name, is_running_total)
    kwh, weekdays = _whole_year(readings, repeats)
    if (silent_days := (kwh.reshape(DAYS, 24).sum(axis=1) == 0).sum()) > MOST_SILENT_DAYS:
        file.warnings.append(
            _(
                "The meter shows no consumption at all on {days} days. If those are gaps, leave their cells empty.",
                days=silent_days,
            )
        )
    account, warnings = (opening, *readings.account), tuple(dict.fromkeys(file.warnings))
    return Load(kwh=kwh, weekdays=weekdays, account=account, warnings=warnings)
