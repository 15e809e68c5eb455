"""PVGIS downloads as CSV or JSON: typical years, hourly series, monthly irradiation and monthly output."""

import re
from dataclasses import dataclass, replace

from ...hourly.records import Weather, Yield
from ...language import _, joined, ngettext
from ..delimited.cells import leading_number
from ..delimited.energy import energy_values
from ..delimited.stamps import read_stamps
from ..delimited.table import Table, table_of_records, table_under
from ..delimited.text import DataFile
from .columns import air_columns, light
from .site import Site, site_of
from .timeline import Columns, Series, mean_months, twelve_months
from .timing import fitted_late_hours
from .weather import Months, hourly_weather, monthly_weather
from .yields import Plant, hourly_yield, monthly_yield

_TIME = r"time(\(utc\))?"
_MOST_MONTHLY_KWH_M2 = 500.0
_LATEST_SCAN_HOURS = 1.5  # older EPW files hold each scan in the row before its own


@dataclass(frozen=True)
class Header:
    """What a PVGIS file states about its site and plant."""

    site: Site
    plant: Plant
    late_hours: float | None  # from a typical year's stamps to the satellite's scan


def read_csv(file: DataFile, utc_offset_hours: float | None) -> Weather | Yield | None:
    """PVGIS weather or yield from a CSV file, or None for another format."""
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
        match = re.search(rf"^(?:{label})[^:\n]*:(.*)", text, re.MULTILINE)
        return leading_number(match[1]) if match else None

    tilt, aspect = given("slope|fixed slope"), given("azimuth|orientation")
    plant = _plant(given("nominal power"), tilt, aspect, bool(re.search("axis|tracking", text)))
    site = site_of(file, given("latitude"), given("longitude"), 0.0)
    return _read(table_under(file, heading), Header(site, plant, given("irradiance time offset")), utc_offset_hours)


def read_json(file: DataFile, utc_offset_hours: float | None) -> Weather | Yield | None:
    """PVGIS weather or yield from a JSON file, or None for another format."""
    records = file.at("outputs", "tmy_hourly") or file.at("outputs", "hourly") or file.at("outputs", "monthly")
    mountings = file.at("inputs", "mounting_system")
    mounting = next(iter(mountings), "") if isinstance(mountings, dict) else ""
    if isinstance(records, dict):
        if len(records) > 1:
            raise file.refuse(_("The file holds several mountings."), _("Download it again with only one."))
        mounting, records = next(iter(records.items()))
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        return None

    def given(*keys: str) -> float | None:
        return file.number_at("inputs", *keys)

    tilt, aspect = (given("mounting_system", mounting, angle, "value") for angle in ("slope", "azimuth"))
    plant = _plant(given("pv_module", "peak_power"), tilt, aspect, mounting != "fixed")
    site = site_of(file, given("location", "latitude"), given("location", "longitude"), 0.0)
    header = Header(site, plant, given("location", "irradiance_time_offset"))
    return _read(table_of_records(file.name, records), header, utc_offset_hours)


def typical_year(series: Series, site: Site, late_hours: float | None, utc_offset_hours: float | None) -> Weather:
    """PVGIS stamps whole hours of UTC, whatever zone its EPW names, and only newer files say when the scan was."""
    fitted_hours = fitted_late_hours(series, site)
    zone_hours = site.stated_utc_offset_hours
    if fitted_hours is not None:
        if zone_hours and abs(fitted_hours) > _LATEST_SCAN_HOURS >= abs(fitted_hours + zone_hours):
            # Users who know of this move the rows to the header's zone themselves.
            site, fitted_hours = replace(site, rows_utc_offset_hours=zone_hours), fitted_hours + zone_hours
        if late_hours is None or abs(late_hours - fitted_hours) > 0.25:
            late_hours = fitted_hours
            found = _timing_found(late_hours)
            series = replace(series, timing=[found])
            if abs(late_hours) > _LATEST_SCAN_HOURS:
                doubt = _("PVGIS does not write that: check the file's longitude.")
                series.table.file.warnings.append(joined([found, doubt]))
    series = replace(series, stamped="instant", late_hours=late_hours or 0.0)
    # The EPW's zone is not always the one that the country keeps, so the coordinates decide.
    return hourly_weather(series, replace(site, stated_utc_offset_hours=None), utc_offset_hours)


def _timing_found(late_hours: float) -> str:
    minutes = round(abs(late_hours) * 60)
    if late_hours < 0:
        return ngettext(
            "Its light is timed {count} minute before the start of each row's hour, as found from how its direct "
            "and diffuse light add up.",
            "Its light is timed {count} minutes before the start of each row's hour, as found from how its direct "
            "and diffuse light add up.",
            minutes,
        )
    return ngettext(
        "Its light is timed {count} minute after the start of each row's hour, as found from how its direct and "
        "diffuse light add up.",
        "Its light is timed {count} minutes after the start of each row's hour, as found from how its direct and "
        "diffuse light add up.",
        minutes,
    )


def _plant(kwp: float | None, tilt_deg: float | None, aspect_deg: float | None, tracking: bool) -> Plant:
    if tracking or tilt_deg is None or aspect_deg is None:
        return Plant(kwp, tracking=True)  # PVGIS gives no angle for an axis that turns
    return Plant(kwp, tilt_deg, (aspect_deg + 180) % 360)  # PVGIS counts from south


def _read(table: Table, header: Header, utc_offset_hours: float | None) -> Weather | Yield:
    time = table.column(_TIME)
    if time is None:
        reader = _monthly_irradiation if table.column("e_m") is None else _monthly_output
        return reader(table, header, utc_offset_hours)
    minutes = read_stamps(table, time).minutes
    air = air_columns(table, table.column("t2m"), table.column("ws10m"))
    if table.column(r"g\(h\)") is not None:
        columns = _lights(table, {"global": "G(h)", "direct": "Gb(n)", "diffuse": "Gd(h)"}) | air
        late_hours = 0.0 if (minutes % 60).any() else header.late_hours
        series = Series(table, _("a PVGIS typical year"), minutes, columns)
        return typical_year(series, header.site, late_hours, utc_offset_hours)
    plant, columns, power = header.plant, _plane_lights(table), table.column("p")
    level = plant.tilt_deg == 0
    if power is not None:
        output = {"output": energy_values(table, power) / 1000, "global" if level else "in-plane": columns["global"]}
        series = Series(table, _("a PVGIS hourly series with PV power"), minutes, output, "instant")
        return hourly_yield(series, header.site, utc_offset_hours, plant.kwp)
    series = Series(table, _("a PVGIS hourly series"), minutes, columns | air, "instant")
    plane = (
        None if level or plant.tilt_deg is None or plant.azimuth_deg is None else (plant.tilt_deg, plant.azimuth_deg)
    )
    return hourly_weather(series, header.site, utc_offset_hours, in_plane=not level, plane_deg=plane)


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
        remedy = _("Download it again with “Global horizontal irradiation” ticked.")
        raise table.file.refuse(_("The PVGIS monthly file has no horizontal irradiation, H(h)_m."), remedy)
    years, months = table.whole_numbers(table.need("year"), 1900, 2200), table.months(table.need("month"))
    found = Months(table, years, months, light(table, column, most=_MOST_MONTHLY_KWH_M2))
    air = air_columns(table, table.column("t2m"), None)
    air_c = mean_months(table, years, months, air["air"]) if air else None
    return monthly_weather(_("PVGIS monthly irradiation"), found, air_c, header.site, utc_offset_hours)


def _monthly_output(table: Table, header: Header, utc_offset_hours: float | None) -> Yield:
    kwh, sunlight = twelve_months(table, table.numbers(table.need("E_m"))), table.column(r"h\(i\)_m")
    in_plane = None if sunlight is None else twelve_months(table, light(table, sunlight, most=_MOST_MONTHLY_KWH_M2))
    source = _("PVGIS monthly PV output")
    return monthly_yield(table.file, source, kwh, in_plane, header.plant, header.site, utc_offset_hours)
