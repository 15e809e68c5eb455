"""PVGIS downloads as CSV or JSON: typical years, hourly series, monthly irradiation and monthly output."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.hourly.records import Weather, Yield
from pipeline.read.delimited import DataFile, Table, stated_number, table_of_records
from pipeline.read.sun import assemble
from pipeline.read.sun.assemble import Months, Plant, Site, air_columns, light, site_of
from pipeline.read.sun.timeline import Columns, Series, mean_months, need_every_month

_TIME = r"time(\(utc\))?"
_MOST_MONTHLY_KWH_M2 = 500.0


@dataclass(frozen=True)
class Header:
    site: Site
    plant: Plant
    late_hours: float  # from a typical year's stamps to the satellite's scan


def read_csv(file: DataFile, utc_offset_hours: float | None) -> Weather | Yield | None:
    found = (
        file.find(_TIME, r"g[bd]?\([hi]\)"),
        file.find("year", "month", r"h\w?\(\w+\)_m|t2m|kd"),
        file.find("month", "e_m"),
    )
    heading = next((index for index in found if index is not None), None)
    if heading is None:
        return None
    text = file.preamble(heading)

    def given(label: str) -> float | None:
        # A spreadsheet may have turned the decimal point into a comma, which then split the number in two.
        match = re.search(rf"^(?:{label})[^:\n]*: ?(-?\d+(?:[., ]\d+)?)", text, re.MULTILINE)
        return stated_number(match[1].replace(" ", ".")) if match else None

    tilt, aspect = given("slope|fixed slope"), given("azimuth|orientation")
    plant = _plant(given("nominal power"), tilt, aspect, bool(re.search("axis|tracking", text)))
    site = site_of(file, given("latitude"), given("longitude"), 0.0)
    return _read(file.table(heading), Header(site, plant, given("irradiance time offset") or 0.0), utc_offset_hours)


def read_json(file: DataFile, utc_offset_hours: float | None) -> Weather | Yield | None:
    outputs, inputs = at(file.json, "outputs"), at(file.json, "inputs")
    records = at(outputs, "tmy_hourly") or at(outputs, "hourly") or at(outputs, "monthly")
    mountings = at(inputs, "mounting_system")
    mounting = next(iter(mountings), "") if isinstance(mountings, dict) else ""
    if isinstance(records, dict):
        if len(records) > 1:
            raise file.refuse("The file holds several mountings.", "Download it again with only one.")
        mounting, records = next(iter(records.items()), ("", None))
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        return None
    tilt, aspect = (number_at(mountings, mounting, angle, "value") for angle in ("slope", "azimuth"))
    plant = _plant(number_at(inputs, "pv_module", "peak_power"), tilt, aspect, mounting != "fixed")
    site = site_of(file, number_at(inputs, "location", "latitude"), number_at(inputs, "location", "longitude"), 0.0)
    header = Header(site, plant, number_at(inputs, "location", "irradiance_time_offset") or 0.0)
    return _read(table_of_records(file.name, records), header, utc_offset_hours)


def at(content: Any, *keys: str) -> Any:
    """The part of a JSON document under these keys, or None."""
    for key in keys:
        content = content.get(key) if isinstance(content, dict) else None
    return content


def number_at(content: Any, *keys: str) -> float | None:
    value = at(content, *keys)
    return float(value) if isinstance(value, int | float) and abs(value) < 1e9 else None


def _plant(kwp: float | None, tilt_deg: float | None, aspect_deg: float | None, tracking: bool) -> Plant:
    if tracking or tilt_deg is None or aspect_deg is None:
        return Plant(kwp, tracking=True)  # PVGIS gives no angle for an axis that turns
    return Plant(kwp, tilt_deg, (aspect_deg + 180) % 360)  # PVGIS counts from south


def _read(table: Table, header: Header, utc_offset_hours: float | None) -> Weather | Yield:
    time = table.column(_TIME)
    if time is None:
        reader = _monthly_irradiation if table.column("e_m") is None else _monthly_output
        return reader(table, header, utc_offset_hours)
    minutes = table.stamps(time).minutes
    air = air_columns(table, table.column("t2m"), table.column("ws10m"))
    if table.column(r"g\(h\)") is not None:
        columns = _lights(table, {"global": "G(h)", "direct": "Gb(n)", "diffuse": "Gd(h)"}) | air
        late_hours = 0.0 if (minutes % 60).any() else header.late_hours
        series = Series(table, "a PVGIS typical year", minutes, columns, "instant", late_hours)
        return assemble.hourly_weather(series, header.site, utc_offset_hours)
    plant, columns, power = header.plant, _plane_lights(table), table.column("p")
    level = plant.tilt_deg == 0
    if power is not None:
        output = {"output": assemble.energy(table, power) / 1000, "global" if level else "in-plane": columns["global"]}
        series = Series(table, "a PVGIS hourly series with PV power", minutes, output, "instant")
        return assemble.hourly_yield(series, header.site, utc_offset_hours, plant.kwp)
    series = Series(table, "a PVGIS hourly series", minutes, columns | air, "instant")
    plane = (
        None if level or plant.tilt_deg is None or plant.azimuth_deg is None else (plant.tilt_deg, plant.azimuth_deg)
    )
    return assemble.hourly_weather(series, header.site, utc_offset_hours, in_plane=not level, plane_deg=plane)


def _lights(table: Table, headings: dict[str, str]) -> Columns:
    found = {key: table.column(re.escape(heading.lower())) for key, heading in headings.items()}
    return {key: light(table, column) for key, column in found.items() if column is not None}


def _plane_lights(table: Table) -> Columns:
    if table.column(r"gb\(i\)") is None:
        return {"global": light(table, table.need("G(i)"))}
    beam, sky, ground = (light(table, table.need(heading)) for heading in ("Gb(i)", "Gd(i)", "Gr(i)"))
    return {"global": beam + sky + ground, "diffuse": sky + ground}


def _monthly_irradiation(table: Table, header: Header, utc_offset_hours: float | None) -> Weather:
    column = table.column(r"h\(h\)_m")
    if column is None:
        mend = "Download it again with “Global horizontal irradiation” ticked."
        raise table.file.refuse("The PVGIS monthly file has no horizontal irradiation, H(h)_m.", mend)
    years, months = table.whole_numbers(table.need("year"), 1900, 2200), table.months(table.need("month"))
    found = Months(table, years, months, light(table, column, most=_MOST_MONTHLY_KWH_M2))
    air = air_columns(table, table.column("t2m"), None)
    air_c = mean_months(table, years, months, air["air"]) if air else None
    return assemble.monthly_weather("PVGIS monthly irradiation", found, air_c, header.site, utc_offset_hours)


def _monthly_output(table: Table, header: Header, utc_offset_hours: float | None) -> Yield:
    months, sunlight = table.months(table.need("month")), table.column(r"h\(i\)_m")

    def twelve(values: np.ndarray) -> np.ndarray:
        return need_every_month(table, mean_months(table, np.zeros_like(months), months, values))

    kwh = twelve(table.numbers(table.need("E_m")))
    in_plane = None if sunlight is None else twelve(light(table, sunlight, most=_MOST_MONTHLY_KWH_M2))
    source = "PVGIS monthly PV output"
    return assemble.monthly_yield(table.file, source, kwh, in_plane, header.plant, header.site, utc_offset_hours)
