"""Open-Meteo's hourly or daily weather. Its radiation is the mean of the hour before each time, unless "instant"."""

import re

from ...hourly.records import Weather
from ...language import _
from ..delimited.cells import lowered, stated_number
from ..delimited.stamps import DAY_MINUTES, read_stamps
from ..delimited.table import Table, table_of_records, table_under
from ..delimited.text import DataFile
from .columns import air_columns, light, wh_m2
from .site import KEEP_THE_HEADER, Site, site_of
from .timeline import Columns, Series
from .weather import daily_weather, hourly_weather

_PLACE = ("latitude", "longitude", "utc_offset_seconds")
_LIGHT = {"global": "shortwave_radiation", "direct": "direct_normal_irradiance", "diffuse": "diffuse_radiation"}
_MODEL_AND_UNIT = r"(?!_instant|_sum|_clear)\w*( ?\(.*)?"
_M_S = {"m/s": 1, "km/h": 1 / 3.6, "mp/h": 0.44704, "kn": 0.514444}
_ASK_FOR_IT = _("Download it again for one place, with the hourly shortwave radiation (GHI).")


def _site(file: DataFile, latitude: float | None, longitude: float | None, offset_seconds: float | None) -> Site:
    if offset_seconds is None:
        raise file.refuse(_("The header gives no time zone."), KEEP_THE_HEADER)
    # The offset is one for the whole file, and may be summer's, so the site's own clock is not taken from it.
    return site_of(file, latitude, longitude, offset_seconds / 3600)


def read_csv(file: DataFile, utc_offset_hours: float | None) -> Weather | None:
    """Open-Meteo weather from a CSV file, or None for another format."""
    if (names := file.find(*_PLACE)) is None:
        return None
    if names + 1 == len(file.lines):
        raise file.refuse(_("The file has no irradiance on the horizontal."), _ASK_FOR_IT)
    stated = dict(zip(file.head[names], map(stated_number, file.cells(names + 1)), strict=False))
    site = _site(file, *map(stated.get, _PLACE))
    # A download may hold several tables, one under another.
    tops = [n for n, line in enumerate(file.lines) if re.match(r"\W*(location_id\W+)?time\b", line)]
    sunny = [n for n in tops if re.search("|".join(_LIGHT.values()), file.lines[n])]
    if not sunny:
        raise file.refuse(_("The file has no irradiance on the horizontal."), _ASK_FOR_IT)
    if tops[0] > names + 2:
        raise file.refuse(_("The file holds several places."), _ASK_FOR_IT)
    part = slice(sunny[0], next((n for n in tops if n > sunny[0]), None))
    rows = DataFile(
        file.name, file.lines[part], file.line_numbers[part], file.delimiter, sheet=file.sheet, warnings=file.warnings
    )
    return _weather(table_under(rows, 0), site, utc_offset_hours)


def read_json(file: DataFile, utc_offset_hours: float | None) -> Weather | None:
    step = next((step for step in ("hourly", "daily") if isinstance(file.at(step, "time"), list)), None)
    if step is None or file.at("utc_offset_seconds") is None:
        return None
    site, columns = _site(file, *map(file.number_at, _PLACE)), file.at(step)
    headings = [f"{name} ({file.at(f'{step}_units', name) or ''})" if name != "time" else name for name in columns]
    lists = [values if isinstance(values, list) else [] for values in columns.values()]
    records = [dict(zip(headings, row, strict=True)) for row in zip(*lists, strict=False)]
    return _weather(table_of_records(file.name, records), site, utc_offset_hours)


def _unit(table: Table, column: int) -> str:
    match = re.search(r"\((.*)\)", table.words(column))
    return match[1] if match else ""


def _air(table: Table) -> Columns:
    temperature, wind = table.column(r"temperature_2m(?!_m[ai])\w*( ?\(.*)?"), table.column(r"wind_?speed_10m( ?\(.*)?")
    is_celsius = temperature is not None and not _unit(table, temperature).endswith("f")
    columns = air_columns(table, temperature if is_celsius else None, None)
    if temperature is not None and not is_celsius:
        columns["air"] = (table.numbers(temperature) - 32) / 1.8
    if wind is not None and _unit(table, wind) in _M_S:
        columns["wind"] = table.numbers(wind) * _M_S[_unit(table, wind)]
    return columns


def _weather(table: Table, site: Site, utc_offset_hours: float | None) -> Weather:
    source, stamps = _("Open-Meteo weather"), read_stamps(table, table.need("time"))
    minutes = stamps.minutes
    if stamps.utc_offset_minutes is not None:  # Unix times
        minutes = minutes + round(60 * (site.rows_utc_offset_hours or 0))
    for suffix in ("", "_instant"):
        if sum(bool(re.fullmatch(_LIGHT["global"] + suffix + _MODEL_AND_UNIT, lowered(x))) for x in table.headings) > 1:
            raise table.file.refuse(_("The file holds several weather models."), _("Download it again with one."))
        found = {key: table.column(name + suffix + _MODEL_AND_UNIT) for key, name in _LIGHT.items()}
        columns = {key: light(table, column) for key, column in found.items() if column is not None}
        if "global" in columns or len(columns) == 2:
            series = Series(table, source, minutes, columns | _air(table), "instant" if suffix else "end")
            return hourly_weather(series, site, utc_offset_hours)
    daily = table.column(_LIGHT["global"] + r"_sum\w*( ?\(.*)?")
    if daily is None or not (size := wh_m2(_unit(table, daily) or "mj/m2", 24)):
        raise table.file.refuse(_("The file has no irradiance on the horizontal."), _ASK_FOR_IT)
    columns = {"global": light(table, daily, size / 1000, most=15)} | _air(table)
    days = (minutes + DAY_MINUTES // 2) // DAY_MINUTES * DAY_MINUTES
    return daily_weather(
        Series(table, source, days, {k: x for k, x in columns.items() if k != "wind"}), site, utc_offset_hours
    )
