"""NASA POWER downloads for one point, as CSV or JSON: hourly, daily, monthly and climatology."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ...errors import InputError
from ...hourly.records import MONTH_NAMES, Weather
from ...hourly.sky import nearest_zone_hours
from ...language import _
from ..delimited.cells import leading_number, lowered, stated_number
from ..delimited.stamps import DAY_MINUTES, stamps_from_parts
from ..delimited.table import Table, table_of_records, table_under
from ..delimited.text import MOST_LINES, DataFile
from .columns import air_columns, light, wh_m2
from .site import KEEP_THE_HEADER, Site, site_of
from .timeline import MOST_YEARS, Series, days_in_months, mean_months
from .weather import Months, daily_weather, hourly_weather, monthly_weather

GLOBAL = "ALLSKY_SFC_SW_DWN"
_LIGHTS = {"global": GLOBAL, "direct": "ALLSKY_SFC_SW_DNI", "diffuse": "ALLSKY_SFC_SW_DIFF"}
_MONTHS = [name[:3].upper() for name in MONTH_NAMES]
_MOST_DAILY_KWH_M2 = 13.0


@dataclass(frozen=True)
class Header:
    """What a NASA POWER file states above its data."""

    site: Site
    units: dict[str, str]  # by parameter, lowered
    time_standard: str  # "utc", "lst" or empty


def read_csv(file: DataFile, utc_offset_hours: float | None) -> Weather | None:
    """NASA POWER weather from a CSV file, or None for another format."""
    found = (file.find("parameter", "jan", "dec"), file.find("year", "doy|dy|dd"), file.find(GLOBAL.lower(), "year"))
    heading = next((index for index in found if index is not None), None)
    if heading is None:
        return None
    table = table_under(file, heading, re.compile(r"-?\w").match) if heading == found[0] else table_under(file, heading)
    text = file.preamble(heading)
    _need_irradiance(table)
    place = re.search(r"latitude:? (.*) longitude:? (.*)", text)
    latitude, longitude = map(leading_number, place.groups()) if place else _place_in_rows(table)
    units = {name: re.findall(rf"^{name.lower()} .*\(([^()]*)\)", text, re.MULTILINE) for name in _LIGHTS.values()}
    standard = re.search(r"\bin (utc|lst)\b", text)
    header = Header(
        site_of(file, latitude, longitude),
        {name: found[0] for name, found in units.items() if found},
        standard[1] if standard else "",
    )
    return _read(table, header, utc_offset_hours)


def read_json(file: DataFile, utc_offset_hours: float | None) -> Weather | None:
    """NASA POWER weather from a JSON file, or None for another format."""
    parameters = file.at("properties", "parameter")
    if not isinstance(parameters, dict):
        return None
    wanted = (*_LIGHTS.values(), "T2M", "WS10M", "WS2M")
    series = {name: parameters[name] for name in wanted if isinstance(parameters.get(name), dict)}
    if not series.get(GLOBAL):
        raise _no_irradiance(file)
    header = Header(
        site_of(file, file.number_at("geometry", "coordinates", 1), file.number_at("geometry", "coordinates", 0)),
        {name: lowered(str(file.at("parameters", name, "units"))) for name in series},
        lowered(str(file.at("header", "time_standard"))),
    )
    return _read(table_of_records(file.name, _records(series)), header, utc_offset_hours)


def _records(series: dict[str, dict[str, object]]) -> list[dict[str, object]]:
    """The JSON's values, keyed JAN, 202301, 20230131 or 2023013123, in the layout of the matching CSV."""
    keys = list(series[GLOBAL])
    if "JAN" in keys:
        return [
            {"PARAMETER": name} | {month: values.get(month) for month in _MONTHS} for name, values in series.items()
        ]
    if len(keys[0]) == 6:
        return [
            {"PARAMETER": name, "YEAR": year}
            | {month: values.get(f"{year}{n:02}") for n, month in enumerate(_MONTHS, 1)}
            for name, values in series.items()
            for year in sorted({key[:4] for key in keys})[:MOST_YEARS]
        ]
    parts = {"YEAR": slice(4), "MO": slice(4, 6), "DY": slice(6, 8)} | ({"HR": slice(8, 10)} if keys[0][8:] else {})
    return [
        {part: key[span] for part, span in parts.items()} | {name: values.get(key) for name, values in series.items()}
        for key in keys[: MOST_LINES + 1]
    ]


def _no_irradiance(file: DataFile) -> InputError:
    remedy = _(
        "Download it again with the parameter {parameter} (All Sky Surface Shortwave Downward Irradiance).",
        parameter=GLOBAL,
    )
    return file.refuse(_("The NASA POWER file has no global horizontal irradiance."), remedy)


def _need_irradiance(table: Table) -> None:
    parameter = table.column("parameter")
    names = table.headings if parameter is None else table.texts(parameter)
    if GLOBAL.lower() not in map(lowered, names):
        raise _no_irradiance(table.file)


def _place_in_rows(table: Table) -> tuple[float | None, float | None]:
    latitude, longitude = table.column("lat"), table.column("lon")
    if latitude is None or longitude is None:
        return None, None
    places = set(zip(table.texts(latitude), table.texts(longitude), strict=True))
    if len(places) > 1:
        raise table.file.refuse(
            _("The file covers {count:,} places.", count=len(places)), _("Download it for a single point.")
        )
    first, second = places.pop()
    return stated_number(first), stated_number(second)


def _wh_m2(table: Table, header: Header, name: str, hours: int) -> float:
    """What one of the parameter's unit is in Wh/m², over a step of this many hours."""
    if factor := wh_m2(header.units.get(name, ""), hours):
        return factor
    raise table.file.refuse(_("The header gives no known unit for {heading}.", heading=name), KEEP_THE_HEADER)


def _read(table: Table, header: Header, utc_offset_hours: float | None) -> Weather:
    if table.column("parameter") is not None:
        return _monthly(table, header, utc_offset_hours)
    hour = table.column("hr|hour")
    minutes = _days(table) + (0 if hour is None else table.whole_numbers(hour, 0, 23) * 60)
    if hour is None:
        sunlight = light(table, table.need(GLOBAL), _wh_m2(table, header, GLOBAL, 24) / 1000, _MOST_DAILY_KWH_M2)
        columns = {"global": sunlight} | air_columns(table, table.column("t2m"), None)
        series = Series(table, _("NASA POWER daily data"), minutes, columns)
        return daily_weather(series, header.site, utc_offset_hours)
    found = {key: table.column(name.lower()) for key, name in _LIGHTS.items()}
    if found["diffuse"] is not None:
        found["direct"] = None  # POWER's three do not add up hour by hour, so the direct follows from the other two
    columns = {
        key: light(table, column, _wh_m2(table, header, _LIGHTS[key], 1))
        for key, column in found.items()
        if column is not None
    }
    columns |= air_columns(table, table.column("t2m"), table.column("ws10m", "ws2m"))
    # POWER's "local solar time" is the whole-hour zone nearest to the longitude, and is its default.
    rows_hours = 0.0 if header.time_standard == "utc" else nearest_zone_hours(header.site.longitude_deg)
    source = {"utc": _("NASA POWER hourly data"), "lst": _("NASA POWER hourly data in local solar time")}.get(
        header.time_standard, _("NASA POWER hourly data, assumed to be in local solar time,")
    )
    series = Series(table, source, minutes, columns)
    return hourly_weather(series, replace(header.site, rows_utc_offset_hours=rows_hours), utc_offset_hours)


def _days(table: Table) -> np.ndarray:
    """The start of each row's day, in minutes since 1970."""
    year, day_of_year = table.need("YEAR"), table.column("doy")
    if day_of_year is None:
        return stamps_from_parts(table, year, table.need("MO", "mo|mm|month"), table.need("DY", "dy|dd|day"))
    firsts = (table.whole_numbers(year, 1900, 2200) - 1970).astype("datetime64[Y]").astype("datetime64[D]")
    return (firsts.astype(np.int64) + table.whole_numbers(day_of_year, 1, 366) - 1) * DAY_MINUTES


def _monthly(table: Table, header: Header, utc_offset_hours: float | None) -> Weather:
    factor = _wh_m2(table, header, GLOBAL, 24) / 1000
    rows = _rows_of(table, GLOBAL)
    years, months = _years_and_months(rows)
    daily = np.concatenate([light(rows, rows.need(month), factor, _MOST_DAILY_KWH_M2) for month in _MONTHS])
    air, air_c = _rows_of(table, "T2M"), None
    if air.rows:
        values = np.concatenate([air_columns(air, air.need(month), None)["air"] for month in _MONTHS])
        air_c = mean_months(air, *_years_and_months(air), values)
    source = _("a NASA POWER climatology") if table.column("year") is None else _("NASA POWER monthly data")
    found = Months(rows, years, months, daily * days_in_months(years, months))
    return monthly_weather(source, found, air_c, header.site, utc_offset_hours)


def _rows_of(table: Table, parameter: str) -> Table:
    return table.only([lowered(name) == parameter.lower() for name in table.texts(table.need("PARAMETER"))])


def _years_and_months(rows: Table) -> tuple[np.ndarray, np.ndarray]:
    """For the values of all the Januaries, then all the Februaries, and so on."""
    year = rows.column("year")
    years = np.full(len(rows.rows), 2001) if year is None else rows.whole_numbers(year, 1900, 2200)
    return np.tile(years, 12), np.repeat(np.arange(1, 13), len(years))
