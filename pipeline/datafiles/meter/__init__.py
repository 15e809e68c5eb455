"""A meter file: a year of consumption in steps of up to an hour."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...hourly.outages import Outages, whole_hours
from ...hourly.records import Load
from ...language import _, joined, ngettext
from ...units import DAYS
from ..delimited.table import plain_table
from ..delimited.text import read_data_file
from ..delimited.workbook import is_workbook, read_data_sheet
from ..series import register
from ..series.layouts import find_readings
from ..series.readings import Readings, check_values, drop_repeats
from ..series.year import calendar_year, keep_latest_year
from .unit import unit_of

__all__ = ["read_meter_file", "read_outage_file"]

_OUTAGE_LAYOUT = _("Give a whole year, with one column of 1 (off) and 0 (on) beside any dates and times.")
MOST_SILENT_DAYS = 14  # more days with no consumption suggest a dead meter rather than power cuts


def _readings(path: Path, column: str | None, utc_offset_hours: float | None) -> Readings:
    file = read_data_sheet(path) if is_workbook(path) else read_data_file(path)
    if file.json is not None:
        raise file.refuse(
            _("The file is JSON, in no known layout of meter readings."), _("Export it as CSV or a workbook.")
        )
    readings = find_readings(plain_table(file), column, utc_offset_hours)
    drop_repeats(readings)
    return readings


def read_outage_file(path: Path, utc_offset_hours: float | None = None) -> Outages:
    """1 where the grid is off and 0 where it is on. Parts of hours add up to whole ones."""
    try:
        readings = _readings(path, None, utc_offset_hours)
        if (wrong := ~np.isin(readings.values, (0, 1)) & np.isfinite(readings.values)).any():
            what = _(
                "{value:g} in {column} is neither 1 (off) nor 0 (on).",
                value=readings.values[wrong][0],
                column=readings.label,
            )
            raise readings.table.refuse(int(readings.rows[wrong][0]), what, _("Correct it, or leave the cell empty."))
        if not np.isfinite(readings.values).any():
            raise readings.table.file.refuse(_("The file has no readings."), _OUTAGE_LAYOUT)
        readings.values, readings.are_hours_off = readings.values * readings.step_minutes / 60, True
        keep_latest_year(readings)
        is_off = whole_hours(calendar_year(readings, repeats=False)[0].clip(0, 1)) > 0
    except InputError as error:  # advice on a meter file's own rows would mislead
        problems = [
            replace(x, mend=_OUTAGE_LAYOUT) if re.search("Meter file|Load shape|kWh", x.mend) else x
            for x in error.problems
        ]
        raise InputError(problems) from None
    account = ngettext(
        "The outage file has the grid off for {count:,} hour.",
        "The outage file has the grid off for {count:,} hours.",
        is_off.sum(),
    )
    return Outages(is_off=is_off, account=(account,), warnings=tuple(readings.table.file.warnings))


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
    """`unit` serves when the file names none, and `utc_offset_hours` when the stamps name their zone.

    `repeats` lets a week or more stand for the year.
    """
    readings = _readings(path, column, utc_offset_hours)
    file = readings.table.file
    count, is_running_total = len(readings.values), register.is_running_total(readings)
    known_unit = unit_of(readings, unit, is_running_total)
    if is_running_total:
        register.take_differences(readings)
    else:
        check_values(readings)
    readings.values = readings.values.clip(0) * known_unit.kwh(readings.step_minutes)
    opening = _opening(readings, count, known_unit.name, is_running_total)
    keep_latest_year(readings)
    kwh, weekdays = calendar_year(readings, repeats)
    if (silent_days := (kwh.reshape(DAYS, 24).sum(axis=1) == 0).sum()) > MOST_SILENT_DAYS:
        file.warnings.append(
            _(
                "The meter shows no consumption at all on {days} days. If those are gaps, leave their cells empty.",
                days=silent_days,
            )
        )
    account, warnings = (opening, *readings.account), tuple(dict.fromkeys(file.warnings))
    return Load(kwh=kwh, weekdays=weekdays, account=account, warnings=warnings)
