"""Finished yields from PVWatts and PVsyst."""

import re

import numpy as np

from ...hourly.records import MONTH_DAYS, Yield
from ...language import _
from ...parse.numbers import read_number
from ..delimited.cells import lowered, month_number
from ..delimited.energy import energy_unit, energy_values
from ..delimited.stamps import find_stamps, stamps_from_parts, usual_step_minutes
from ..delimited.table import Table, table_under
from ..delimited.text import DataFile
from .columns import light
from .site import site_of
from .timeline import Series, twelve_months
from .yields import Plant, hourly_yield, monthly_yield

_AC_OUTPUT = r"ac (system output|energy|power).*"


def read_pvwatts(file: DataFile, utc_offset_hours: float | None) -> Yield | None:
    """A yield from PVWatts, or None for another format."""
    heading = file.find("month", _AC_OUTPUT)
    if heading is None:
        return None
    stated = _pvwatts_header(file, heading)
    table = table_under(file, heading, lambda cell: cell[:1].isdigit() or month_number(lowered(cell)))
    if len(table.rows) > 1 and lowered(table.texts(table.need("Month"))[-1]).startswith("total"):
        table = table.only([True] * (len(table.rows) - 1) + [False])  # if Month has been moved, this passed for data
    output, hour = table.need("AC System Output", _AC_OUTPUT), table.column("hour")
    kwp = _given(file, stated, r"dc (system size|rating).*")
    if hour is None:
        return _pvwatts_monthly(table, output, stated, kwp, utc_offset_hours)
    minutes = stamps_from_parts(table, None, table.need("Month"), table.need("Day"), hour)
    columns = {"output": _kw(table, output, 60)}
    if (sunlight := table.column("plane of array irradiance.*")) is not None:
        columns["in-plane"] = light(table, sunlight)
    return hourly_yield(Series(table, _("PVWatts hourly output"), minutes, columns), None, utc_offset_hours, kwp)


def read_pvsyst(file: DataFile, utc_offset_hours: float | None) -> Yield | None:
    """A yield from PVsyst, or None for another format."""
    heading = file.find(r"(e_grid|eoutinv)\b.*")
    if heading is None:
        if lowered(file.lines[0]).lstrip('"').startswith("pvsyst"):
            raise file.refuse(
                _("The PVsyst file has no E_Grid column."), _("Export the hourly values again with E_Grid.")
            )
        return None
    table = table_under(file, heading)
    output = table.need("E_Grid", r"e_grid\b.*", r"eoutinv\b.*")
    at_inverter = lowered(table.headings[output]).startswith("eoutinv")
    if at_inverter:
        file.warnings.append(_("The file has no E_Grid, so the inverter's output is used, before any AC losses."))
    stamps, _columns = find_stamps(table)
    if stamps is None:
        raise file.refuse(_("The PVsyst file has no column of dates and times."), _("Export the hourly values again."))
    step_minutes = usual_step_minutes(stamps.minutes) or 60
    columns = {"output": _kw(table, output, step_minutes) + (0 if at_inverter else _own_use_kw(table, step_minutes))}
    for key, name in (("global", "globhor"), ("in-plane", "globinc")):
        if step_minutes <= 60 and (sunlight := table.column(name)) is not None:
            unit = energy_unit(table, sunlight)
            if unit:
                columns[key] = light(table, sunlight, 1000 * unit.kw(step_minutes))
                break
    return hourly_yield(Series(table, _("PVsyst output"), stamps.minutes, columns), None, utc_offset_hours, None)


def _own_use_kw(table: Table, step_minutes: int) -> np.ndarray | float:
    """Where PVsyst simulates a load, E_Grid is only the surplus."""
    own_use = table.column(r"e_solar\b.*")
    if own_use is not None:
        table.file.warnings.append(_("The PVsyst plant serves a load, so its output is taken as E_Grid plus E_Solar."))
        return _kw(table, own_use, step_minutes)
    if table.column(r"e[_ ]?user\b.*", r"e[_ ]?load\b.*") is not None:
        what = _("The PVsyst plant serves a load, so E_Grid is only its surplus.")
        raise table.file.refuse(what, _("Export the hourly values again with E_Solar too."))
    return 0.0


def _kw(table: Table, column: int, step_minutes: int) -> np.ndarray:
    unit = energy_unit(table, column)
    if unit is None:
        what = _("The file gives no unit for {column}.", column=table.label(column))
        raise table.file.refuse(what, _("Export it again, keeping its headings and units."))
    return energy_values(table, column) * unit.kw(step_minutes)


def _pvwatts_header(file: DataFile, heading: int) -> dict[str, str]:
    rows = ([cell for cell in file.cells(index) if cell] for index in range(heading))
    return {lowered(cells[0]).rstrip(": "): cells[1] for cells in rows if len(cells) > 1}


def _given(file: DataFile, stated: dict[str, str], label: str) -> float | None:
    for name, text in stated.items():
        if re.fullmatch(label, name):
            typed = read_number(text)
            if typed is None:
                raise file.refuse(
                    _("The header's “{heading}” is not a number.", heading=name), _("Download the file again.")
                )
            # PVWatts never groups thousands. Its old layout counts degrees south and west as positive.
            return min(typed.readings, key=abs) * (-1 if re.search(r"deg [sw]\b", name) else 1)
    return None


def _pvwatts_monthly(
    table: Table, output: int, stated: dict[str, str], kwp: float | None, utc_offset_hours: float | None
) -> Yield:
    file = table.file
    site = site_of(file, _given(file, stated, r"lat(itude)?\b.*"), _given(file, stated, r"(lng|long(itude)?)\b.*"))
    tracking = bool(re.search("axis|track", lowered(stated.get("array type", ""))))
    plant = Plant(kwp, _given(file, stated, "array tilt.*"), _given(file, stated, "array azimuth.*"), tracking)
    sunlight = table.column(r"(solar radiation|daily average poa irradiance).*")
    in_plane = None if sunlight is None else twelve_months(table, light(table, sunlight, most=20)) * MONTH_DAYS
    kwh = twelve_months(table, _kw(table, output, 60))
    return monthly_yield(file, _("PVWatts monthly output"), kwh, in_plane, plant, site, utc_offset_hours)
