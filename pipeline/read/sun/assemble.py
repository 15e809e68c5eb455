"""From what a reader found to a checked Weather or Yield on the site's clock."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from pipeline.hourly import synthetic
from pipeline.hourly.records import (
    DAYS,
    HOURS,
    MONTH_DAYS,
    Array,
    Weather,
    Yield,
    delayed,
    month_totals,
    with_month_totals,
)
from pipeline.hourly.synthetic import clock_ahead_hours, nearest_zone_hours, zone_name
from pipeline.read.delimited import DataFile, Table
from pipeline.read.sun.timeline import Columns, Series, Year, mean_months, need_every_month, one_year

FILL_VALUES = (-99, -99.9, -999, -999.9, -9900, -9999, -99999)
MOST_W_M2 = 1800.0
MOST_KWH_PER_KWP = 3500.0
NOON_TOLERANCE_HOURS = 0.75
LOOSE_NOON_TOLERANCE_HOURS = 2.0  # where the array's direction or the file's zone is unknown
CHECK_THE_HEADER = "Check the file's units and its latitude (south is negative), or download it again."


@dataclass(frozen=True)
class Site:
    latitude_deg: float
    longitude_deg: float
    rows_utc_offset_hours: float | None = None  # the clock of the rows; None: local, in a zone that is not stated
    stated_utc_offset_hours: float | None = None  # the site's own clock, if the file gives it

    def __str__(self) -> str:
        return f"latitude {self.latitude_deg:g}°, longitude {self.longitude_deg:g}°"


def site_of(
    file: DataFile,
    latitude_deg: float | None,
    longitude_deg: float | None,
    rows_hours: float | None = None,
    stated_hours: float | None = None,
) -> Site:
    mend = "Download the file again and keep its header lines."
    if latitude_deg is None or longitude_deg is None:
        raise file.refuse("The file's header, which gives its latitude and longitude, is missing or damaged.", mend)
    if not (abs(latitude_deg) <= 90 and -180 <= longitude_deg <= 360):
        raise file.refuse(f"There is no place at latitude {latitude_deg:g}°, longitude {longitude_deg:g}°.", mend)
    if any(hours is not None and not -12 <= hours <= 14 for hours in (rows_hours, stated_hours)):
        raise file.refuse("The header's time zone is not between UTC-12 and UTC+14.", mend)
    return Site(latitude_deg, longitude_deg - 360 * (longitude_deg > 180), rows_hours, stated_hours)


def light(table: Table, column: int, factor: float = 1.0, most: float = MOST_W_M2) -> np.ndarray:
    """Irradiance or irradiation, with NaN for fill values. A sensor's small negative readings become zero."""
    values = table.numbers(column)
    values = np.where(np.isin(values, (*FILL_VALUES, 9999, 99999, 999999)), np.nan, values * factor)
    wrong = (values > most) | (values < -most / 50)
    if wrong.any():
        what = f"{values[wrong][0] / factor:g} in {table.label(column)} is not a possible amount of sunlight."
        raise table.refuse(int(wrong.argmax()), what, "Correct the value, or check the column's unit.")
    return values.clip(0) + 0.0


def energy(table: Table, column: int) -> np.ndarray:
    """Output with NaN for fill values."""
    values = table.numbers(column)
    filled = np.isin(values, FILL_VALUES)
    # A large plant can really draw 999 W at night; then it shows other negative values of that size too.
    if filled.any() and (values[~filled] < values[filled].max() / 2).any():
        return values
    return np.where(filled, np.nan, values)


def air_columns(table: Table, temperature: int | None, wind: int | None) -> Columns:
    """Whichever of the two the file has. Values that cannot be real are the formats' fill values."""
    columns = {}
    for key, column, least, most in (("air", temperature, -90, 65), ("wind", wind, 0, 80)):
        if column is not None:
            values = table.numbers(column)
            columns[key] = np.where((values >= least) & (values <= most), values, np.nan)
    return columns


def hourly_weather(
    series: Series,
    site: Site,
    utc_offset_hours: float | None,
    in_plane: bool = False,
    plane_deg: tuple[float, float] | None = None,
) -> Weather:
    """From the columns "global", "direct" (normal), "diffuse", "air" and "wind"; without "global", both its parts."""
    file, year = series.table.file, one_year(series)
    columns = _without_gaps(year)
    rows_hours = site.rows_utc_offset_hours or 0.0
    if "global" not in columns:
        columns["global"] = _global_from_parts(file, columns, site, year)
    monthly_kwh_m2 = month_totals(columns["global"]) / 1000
    if not in_plane:
        with _refusing_impossible(file):
            synthetic.check_months(monthly_kwh_m2 / MONTH_DAYS, site.latitude_deg)
    elif not 100 <= monthly_kwh_m2.sum() <= 4500:
        raise file.refuse(f"{monthly_kwh_m2.sum():,.1f} kWh/m² in a year is not possible.", CHECK_THE_HEADER)
    _check_parts(file, columns, site, year)
    _assume_missing_air(columns, site, year)
    tolerance_hours = LOOSE_NOON_TOLERANCE_HOURS if in_plane else NOON_TOLERANCE_HOURS
    _check_noon(file, columns["global"], year, 12 + clock_ahead_hours(site.longitude_deg, rows_hours), tolerance_hours)
    clock_hours, shift_hours = _site_clock(site, utc_offset_hours, year)
    whole_hours = round(shift_hours + year.lag_hours)
    local = {key: np.roll(values, whole_hours) for key, values in columns.items()}
    surface = "the plane of the modules" if in_plane else "the horizontal"
    if not {"direct", "diffuse"} & set(local):
        year.account.append("The diffuse share of the light is estimated by the Erbs model.")
    return Weather(
        latitude_deg=site.latitude_deg,
        longitude_deg=site.longitude_deg,
        utc_offset_hours=clock_hours,
        global_w_m2=local["global"],
        diffuse_w_m2=local.get("diffuse"),
        direct_normal_w_m2=local.get("direct"),
        air_temperature_c=local["air"],
        wind_m_s=local["wind"].clip(0),
        in_plane=in_plane,
        plane_deg=plane_deg,
        lag_hours=shift_hours + year.lag_hours - whole_hours,
        instantaneous=year.instantaneous,
        monthly_irradiation_kwh_m2=monthly_kwh_m2,
        account=(
            _opening(series.source, site, f"{monthly_kwh_m2.sum():,.1f} kWh/m² a year on {surface}"),
            *year.account,
            *_by_year(year.totals_by_year if "global" in series.columns else {}, "kWh/m²", 1e-3),
        ),
        warnings=tuple(year.warnings),
    )


def hourly_yield(series: Series, site: Site | None, utc_offset_hours: float | None, kwp: float | None) -> Yield:
    """From the column "output" in kW, and "global" or "in-plane" irradiance if there is one."""
    file, year = series.table.file, one_year(series)
    columns = _without_gaps(year)
    kwh = columns["output"]
    totals_kwh = month_totals(kwh)
    _check_yield(file, totals_kwh.sum(), kwp)
    if kwh.max() > (1.5 * kwp if kwp else 3 * np.quantile(kwh, 0.99)) or kwh.min() < -0.2 * kwh.max():
        what = f"The hourly output runs from {kwh.min():,.6g} to {kwh.max():,.6g} kW, which one solar plant cannot do."
        raise file.refuse(what, "Correct the stray value, or check the unit and the size in the header.")
    if kwh.min() < 0:
        year.account.append(f"The {-kwh.clip(max=0).sum():,.1f} kWh drawn at night is taken off each month's output.")
        kwh = with_month_totals(kwh.clip(0), totals_kwh.clip(0))
    shift_hours, noon_hour = 0.0, 12.0
    if site and site.rows_utc_offset_hours is not None:
        noon_hour += clock_ahead_hours(site.longitude_deg, site.rows_utc_offset_hours)
        shift_hours = _site_clock(site, utc_offset_hours, year)[1]
    else:
        year.account.append("Its times are taken as the site's standard time.")
    _check_noon(file, kwh, year, noon_hour, LOOSE_NOON_TOLERANCE_HOURS)
    sunlight = next((key for key in ("global", "in-plane") if key in columns), None)
    if sunlight:
        surface = "the horizontal" if sunlight == "global" else "the plane of the modules"
        year.account.append(f"Its irradiation is {columns[sunlight].sum() / 1000:,.1f} kWh/m² a year on {surface}.")
    return Yield(
        kwh=delayed(kwh, shift_hours + year.lag_hours),
        capacity_kwp=kwp,
        monthly_irradiation_kwh_m2=month_totals(columns[sunlight]) / 1000 if sunlight else None,
        account=(
            _opening(series.source, site, _output(kwh.sum(), kwp)),
            *year.account,
            *_by_year(year.totals_by_year, "kWh", 1),
        ),
        warnings=tuple(year.warnings),
    )


def daily_weather(series: Series, site: Site, utc_offset_hours: float | None) -> Weather:
    """From the columns "global", in kWh/m² a day, and "air"."""
    year = one_year(series, daily=True)
    columns = _without_gaps(year)
    with _refusing_impossible(series.table.file):
        weather = synthetic.weather_from_daily(
            columns["global"], site.latitude_deg, site.longitude_deg, utc_offset_hours, columns.get("air")
        )
    opening = _opening(series.source, site, f"{columns['global'].sum():,.1f} kWh/m² a year on the horizontal")
    account = (opening, *year.account, *_by_year(year.totals_by_year, "kWh/m²", 1), *weather.account)
    return replace(weather, account=account, warnings=(*year.warnings, *weather.warnings))


@dataclass(frozen=True)
class Months:
    """Monthly horizontal totals over any years."""

    table: Table
    years: np.ndarray
    months: np.ndarray  # from 1
    kwh_m2: np.ndarray


def monthly_weather(
    source: str, found: Months, air_c: np.ndarray | None, site: Site, utc_offset_hours: float | None
) -> Weather:
    totals = need_every_month(found.table, mean_months(found.table, found.years, found.months, found.kwh_m2))
    temperatures = None if air_c is None or np.isnan(air_c).any() else list(air_c)
    with _refusing_impossible(found.table.file):
        weather = synthetic.weather_from_monthly(
            list(totals / MONTH_DAYS), site.latitude_deg, site.longitude_deg, utc_offset_hours, temperatures
        )
    account = [_opening(source, site, f"{totals.sum():,.1f} kWh/m² a year on the horizontal")]
    known = np.isfinite(found.kwh_m2)
    if len(known) > 12:
        years = {int(year): found.kwh_m2[known & (found.years == year)] for year in np.unique(found.years)}
        account.append(
            f"Each calendar month is the mean over the years that have it: {known.sum()} months were used and "
            f"{(~known).sum()} are missing. A leap day's energy stays in February's total."
        )
        account += _by_year(
            {year: float(values.sum()) for year, values in years.items() if len(values) == 12}, "kWh/m²"
        )
    return replace(weather, account=(*account, *weather.account))


@dataclass(frozen=True)
class Plant:
    """What a simulator's header says; None where it is silent."""

    kwp: float | None
    tilt_deg: float | None = None
    azimuth_deg: float | None = None
    tracking: bool = False


def monthly_yield(
    file: DataFile,
    source: str,
    kwh: np.ndarray,
    in_plane_kwh_m2: np.ndarray | None,
    plant: Plant,
    site: Site,
    utc_offset_hours: float | None,
) -> Yield:
    """Twelve totals, given the hourly shape of such a plant under a sky about as clear as the file's."""
    from pipeline.hourly import solar  # pvlib takes a second to import, and no other format needs it

    _check_yield(file, kwh.sum(), plant.kwp)
    if kwh.min() < 0:
        raise file.refuse("A month's output is negative.", "Correct it, or download the file again.")
    array = Array("single axis" if plant.tracking else "fixed", plant.tilt_deg, plant.azimuth_deg, 45, 0.4, 0.2, 0, 0)
    top_kwh_m2 = month_totals(synthetic.daily_top_of_atmosphere_kwh_m2(site.latitude_deg)) / MONTH_DAYS

    def under_sky(clearness: np.ndarray) -> tuple[Weather, np.ndarray]:
        means = list(clearness * top_kwh_m2 + synthetic.TWILIGHT_KWH_M2 / 10)
        weather = synthetic.weather_from_monthly(means, site.latitude_deg, site.longitude_deg, utc_offset_hours)
        return weather, solar.dc_output(weather, array)

    weather, shape = under_sky(np.full(12, 0.5))
    if in_plane_kwh_m2 is not None:
        # A clearer sky adds mostly beam, which a tilted plane gains from more than in proportion.
        weather, shape = under_sky((0.5 * (in_plane_kwh_m2 / month_totals(shape)) ** 0.8).clip(0.1, 0.75))
    return Yield(
        kwh=with_month_totals(shape, kwh),
        capacity_kwp=plant.kwp,
        monthly_irradiation_kwh_m2=in_plane_kwh_m2,
        account=(
            _opening(source, site, _output(kwh.sum(), plant.kwp)),
            "Its twelve totals are kept, and spread over generated clear and cloudy days "
            f"on a clock of {zone_name(weather.utc_offset_hours)}.",
            *(() if in_plane_kwh_m2 is None else ("Its irradiation is on the plane of the modules.",)),
        ),
        warnings=weather.warnings,
    )


@contextmanager
def _refusing_impossible(file: DataFile) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise file.refuse(str(error), CHECK_THE_HEADER) from error


def _without_gaps(year: Year) -> Columns:
    for key, values in year.columns.items():
        if np.isnan(values).any():
            year.warnings.append(f"The file's {key} values have too many gaps, and are not used.")
    return {key: values for key, values in year.columns.items() if not np.isnan(values).any()}


def _from_parts_w_m2(columns: Columns, site: Site, year: Year) -> np.ndarray:
    ahead_hours = clock_ahead_hours(site.longitude_deg, site.rows_utc_offset_hours or 0.0)
    height = synthetic.sun_height(site.latitude_deg, ahead_hours, np.arange(HOURS) + 0.5 + year.lag_hours)
    return columns["direct"] * height.clip(0) + columns["diffuse"]


def _global_from_parts(file: DataFile, columns: Columns, site: Site, year: Year) -> np.ndarray:
    if not {"direct", "diffuse"} <= set(columns):
        raise file.refuse("The file has no global horizontal irradiance.", "Download it again with GHI.")
    year.account.append("Its global irradiance is worked out from the direct and the diffuse.")
    return _from_parts_w_m2(columns, site, year)


def _check_parts(file: DataFile, columns: Columns, site: Site, year: Year) -> None:
    """Direct and diffuse light must add up to the global, or the yield would not follow the stated irradiation."""
    if {"direct", "diffuse"} <= set(columns):
        ratio = _from_parts_w_m2(columns, site, year).sum() / columns["global"].sum()
        if abs(ratio - 1) > 0.08:
            del columns["direct"], columns["diffuse"]
            year.warnings.append(
                f"The file's direct and diffuse light add up to {ratio:.0%} of its global light, so only the global "
                "is used. Check its latitude, longitude and time zone."
            )


def _assume_missing_air(columns: Columns, site: Site, year: Year) -> None:
    if "air" not in columns:
        columns["air"] = np.full(HOURS, synthetic.assumed_temperature_c(site.latitude_deg))
        year.account.append(f"The air temperature is assumed from the latitude to be {columns['air'][0]:.0f} °C.")
    if "wind" not in columns:
        columns["wind"] = np.full(HOURS, synthetic.ASSUMED_WIND_M_S)
        year.account.append(f"The wind is assumed to be {synthetic.ASSUMED_WIND_M_S:g} m/s.")


def _site_clock(site: Site, utc_offset_hours: float | None, year: Year) -> tuple[float, float]:
    """The site's UTC offset, and how many hours later than the rows' clock it runs."""
    if utc_offset_hours is not None:
        clock_hours, origin = utc_offset_hours, "as the study gives it"
    elif site.stated_utc_offset_hours is not None:
        clock_hours, origin = site.stated_utc_offset_hours, "as the file gives it"
    else:
        clock_hours, origin = nearest_zone_hours(site.longitude_deg), "assumed from the longitude"
    rows_hours = site.rows_utc_offset_hours or 0.0
    verb = "which is" if clock_hours == rows_hours else "and were moved to"
    year.account.append(
        f"Its times are in {zone_name(rows_hours)}, {verb} the site's clock ({zone_name(clock_hours)}, {origin})."
    )
    year.warnings += synthetic.zone_warnings(site.longitude_deg, clock_hours)
    shift_hours = clock_ahead_hours(site.longitude_deg, clock_hours) - clock_ahead_hours(site.longitude_deg, rows_hours)
    return clock_hours, shift_hours


def _check_noon(file: DataFile, hourly: np.ndarray, year: Year, noon_hour: float, tolerance_hours: float) -> None:
    day = hourly.reshape(DAYS, 24).mean(axis=0)
    if day.min() > 0.1 * day.max() and not year.columns.keys() & {"global", "direct"}:
        what = "The values never fall to nothing at night, so they are not a solar plant's."
        raise file.refuse(what, "Check that this is the sun file, and not a meter file.")
    # The centre of the mean day, taken round the clock so that a day that straddles midnight has one too.
    turn = np.angle(day @ np.exp(2j * np.pi * (np.arange(24) + 0.5 + year.lag_hours) / 24))
    sunniest_hour = turn * 12 / np.pi % 24
    if abs((sunniest_hour - noon_hour + 12) % 24 - 12) > tolerance_hours:
        year.warnings.append(
            f"The sunniest time of day in the file is {_clock(sunniest_hour)}, far from solar noon at about "
            f"{_clock(noon_hour)}. Check its time zone: the hours may be shifted."
        )


def _check_yield(file: DataFile, kwh: float, kwp: float | None) -> None:
    if not kwh > 0:
        raise file.refuse("The file's output adds up to nothing.", "Check that the right column was exported.")
    if kwp is not None and not 50 * kwp <= kwh <= MOST_KWH_PER_KWP * kwp:
        what = f"{kwh:,.1f} kWh a year is not possible from the {kwp:g} kWp that the file states."
        raise file.refuse(what, "Check the unit and the size in the header, or download the file again.")


def _clock(hour: float) -> str:
    hours, minutes = divmod(round(hour * 60) % 1440, 60)
    return f"{hours:02}:{minutes:02}"


def _opening(source: str, site: Site | None, amount: str) -> str:
    return f"The file is {source}{f' for {site}' if site else ''}: {amount}."


def _output(kwh: float, kwp: float | None) -> str:
    return f"{kwh:,.1f} kWh a year from " + (f"{kwp:,g} kWp" if kwp else "a plant whose size it does not state")


def _by_year(totals: dict[int, float], unit: str, factor: float = 1.0) -> list[str]:
    listed = "; ".join(f"{total * factor:,.1f} in {year}" for year, total in sorted(totals.items()) if year > 0)
    return [f"Its complete years, in {unit}: {listed}."] if listed else []
