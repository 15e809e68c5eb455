"""Hourly weather as EPW, TMY3 and SAM/NSRDB files hold it."""

import re

import numpy as np

from ...hourly.records import Weather
from ...language import _
from ..delimited.cells import leading_number, stated_number
from ..delimited.stamps import read_stamps, stamps_from_parts
from ..delimited.table import Table, table_under
from ..delimited.text import DataFile
from . import pvgis
from .columns import air_columns, light
from .site import KEEP_THE_HEADER, site_of
from .timeline import Columns, Series
from .weather import hourly_weather

_EPW_FIELDS = {"air": 6, "global": 13, "direct": 14, "diffuse": 15, "wind": 21}
_UNIT = r"( ?[(\[].*)?"
_SAM_LIGHT = {
    "global": "(ghi|gh|global|global horizontal( irradiance)?)" + _UNIT,
    "direct": "(dni|dn|beam|direct normal( irradiance)?)" + _UNIT,
    "diffuse": "(dhi|df|diffuse|diffuse horizontal( irradiance)?)" + _UNIT,
}


def read_epw(file: DataFile, utc_offset_hours: float | None) -> Weather | None:
    """Weather from an EPW file, or None for another format."""
    location, periods = file.find("location"), file.find("data periods")
    if location is None or periods is None:
        return None
    latitude, longitude, zone = _epw_place(file, location)
    site = site_of(file, latitude, longitude, zone, zone)
    first = next((index for index, cells in enumerate(file.head) if index > periods and cells[0].isdigit()), None)
    if first is None or len(file.split(first)) <= max(_EPW_FIELDS.values()):
        raise file.refuse(_("The EPW file has no complete rows of data."), _("Download it again."))
    rows = DataFile(file.name, file.lines[first:], file.line_numbers[first:], file.delimiter, warnings=file.warnings)
    table = table_under(rows, None)
    columns = _light_columns(table, {key: _EPW_FIELDS[key] for key in _SAM_LIGHT})
    columns |= air_columns(table, _EPW_FIELDS["air"], _EPW_FIELDS["wind"])
    # Hour 1 is the hour that ends at 01:00. The minute field means something only with several rows an hour.
    minutes = stamps_from_parts(table, 0, 1, 2) + (table.whole_numbers(3, 1, 24) - 1) * 60
    within = table.whole_numbers(4, 0, 60) if len(minutes) > 1 and minutes[0] == minutes[1] else np.zeros(1, dtype=int)
    ends = within + 60 - within.max()  # some writers count the minutes from 0
    header = file.preamble(periods)
    offset = re.search(r"irradiance time offset \(h\):(.*)", header)
    if not offset and "ecmwf/era" not in header:
        return hourly_weather(Series(table, _("EPW weather"), minutes + ends, columns, "end"), site, utc_offset_hours)
    from_end_hours = leading_number(offset[1]) if offset else None
    late_hours = None if from_end_hours is None else from_end_hours + 1
    series = Series(table, _("a PVGIS typical year in EPW form"), minutes, columns)
    return pvgis.typical_year(series, site_of(file, latitude, longitude, 0.0, zone), late_hours, utc_offset_hours)


def _epw_place(file: DataFile, line: int) -> list[float | None]:
    """The latitude, longitude and zone stand from the seventh field, or later if a name holds a comma."""
    for start in range(6, len(file.cells(line)) - 2):
        latitude, longitude, zone = found = _stated(file, line, slice(start, start + 3))
        if latitude is None or longitude is None or zone is None or abs(latitude) > 90 or zone * 4 % 1:
            continue
        if zone == 0 or (-12 <= zone <= 14 and abs((longitude / 15 - zone + 12) % 24 - 12) <= 4):
            return found
    return _stated(file, line, slice(6, 9))


def read_tmy3(file: DataFile, utc_offset_hours: float | None) -> Weather | None:
    """Weather from a TMY3 file, or None for another format."""
    date, time = r"date ?\(mm/dd/yyyy\)", r"time ?\(hh:mm\)"
    heading = file.find(date, time, _SAM_LIGHT["global"])
    if heading is None:
        return None
    zone, latitude, longitude = _stated(file, heading - 1, slice(3, 6))
    site = site_of(file, latitude, longitude, zone, zone)
    table = table_under(file, heading)
    columns = _light_columns(table, {key: table.column(pattern) for key, pattern in _SAM_LIGHT.items()})
    columns |= air_columns(table, table.column(r"dry-?bulb ?\(.*"), table.column(r"wspd ?\(.*"))
    minutes = read_stamps(table, table.need("date", date), table.need("time", time)).minutes
    return hourly_weather(Series(table, _("TMY3 weather"), minutes, columns, "end"), site, utc_offset_hours)


def place_names(file: DataFile) -> int | None:
    """The line of a SAM file that names its coordinates."""
    return file.find("lat|latitude", "lon|long|lng|longitude")


def read_sam(file: DataFile, utc_offset_hours: float | None) -> Weather | None:
    """Weather from a SAM or NSRDB file, or None for another format."""
    names = place_names(file)
    heading = file.find("month", "day", "hour", "|".join(_SAM_LIGHT.values()) if names is None else "year")
    if heading is None:
        return None
    stated = {}
    if names is not None and names < heading:
        stated = dict(zip(file.head[names], map(stated_number, file.cells(names + 1)), strict=False))

    def given(*keys: str) -> float | None:
        return next((stated[key] for key in keys if key in stated), None)

    # NSRDB downloads in UTC have a Time Zone of 0, and the site's own as Local Time Zone.
    zone, local = given("time zone", "timezone", "tz"), given("local time zone")
    latitude, longitude = given("latitude", "lat"), given("longitude", "lon", "long", "lng")
    site = site_of(file, latitude, longitude, zone, (zone or None) if local is None else local)
    if zone is None:
        raise file.refuse(_("The header gives no time zone."), KEEP_THE_HEADER)
    table = table_under(file, heading)
    columns = _light_columns(table, {key: table.column(pattern) for key, pattern in _SAM_LIGHT.items()})
    temperature = table.column("(temperature|tdry|temp|dry bulb( temperature)?|air temperature)" + _UNIT)
    columns |= air_columns(table, temperature, table.column("(wind speed|wspd|windspeed)" + _UNIT))
    minute = table.column("minute|min")
    month, day, hour = map(table.need, ("Month", "Day", "Hour"))
    minutes = stamps_from_parts(table, table.column("year"), month, day, hour, minute)
    # As in SAM, a minute column gives the moment of each value; without one, values are means over the hour.
    series = Series(table, _("SAM/NSRDB weather"), minutes, columns, "start" if minute is None else "instant")
    return hourly_weather(series, site, utc_offset_hours)


def _stated(file: DataFile, index: int, part: slice) -> list[float | None]:
    """Three numbers of the line that locates the station."""
    cells = file.cells(index) if index >= 0 else []
    while cells and not cells[-1]:
        cells.pop()
    numbers = [stated_number(cell) for cell in cells[part]]
    return [None] * 3 if len(numbers) < 3 or None in numbers else numbers


def _light_columns(table: Table, positions: dict[str, int | None]) -> Columns:
    columns = {key: light(table, column) for key, column in positions.items() if column is not None}
    if {"global", "direct", "diffuse"} <= set(columns) and not (columns["global"] > 0).any():
        del columns["global"]  # building simulators do not use it, so some files leave it unfilled
    if not columns:
        raise table.file.refuse(_("The file has no irradiance."), _("Download it again with GHI, DNI and DHI."))
    return columns
