"""From what a reader found to checked Weather on the site's clock."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from ...hourly import synthetic
from ...hourly.records import MONTH_DAYS, Weather, month_totals
from ...hourly.sky import clock_ahead_hours, sun_height
from ...language import _, ngettext
from ...units import DAYS, HOURS
from ..delimited.table import Table
from ..delimited.text import DataFile
from .site import LOOSE_NOON_TOLERANCE_HOURS, NOON_TOLERANCE_HOURS, Site, check_noon, irradiation, opening, site_clock
from .timeline import Columns, Series, Year, by_year, mean_months, need_every_month, one_year

CHECK_THE_HEADER = _("Check the file's units and its latitude (south is negative), or download it again.")


@dataclass(frozen=True)
class Months:
    """Monthly horizontal totals over any years."""

    table: Table
    years: np.ndarray
    months: np.ndarray  # from 1
    kwh_m2: np.ndarray


def hourly_weather(
    series: Series,
    site: Site,
    utc_offset_hours: float | None,
    in_plane: bool = False,
    plane_deg: tuple[float, float] | None = None,
) -> Weather:
    """A year of weather from the columns "global", "direct" (normal), "diffuse", "air" and "wind"; without "global",
    both its parts.
    """
    file, year = series.table.file, one_year(series)
    columns = year.columns
    rows_hours = site.rows_utc_offset_hours or 0.0
    if "global" not in columns:
        columns["global"] = _global_from_parts(file, columns, site, year)
    monthly_kwh_m2 = month_totals(columns["global"]) / 1000
    if not in_plane:
        with _refusing_impossible(file):
            year.warnings += synthetic.check_months(monthly_kwh_m2 / MONTH_DAYS, site.latitude_deg)
    elif not 100 <= monthly_kwh_m2.sum() <= 4500:
        raise file.refuse(
            _("{kwh_m2:,.1f} kWh/m² in a year is not possible.", kwh_m2=monthly_kwh_m2.sum()), CHECK_THE_HEADER
        )
    _check_parts(file, columns, site, year)
    _assume_missing_air(columns, site, year)
    tolerance_hours = LOOSE_NOON_TOLERANCE_HOURS if in_plane else NOON_TOLERANCE_HOURS
    check_noon(columns["global"], year, 12 + clock_ahead_hours(site.longitude_deg, rows_hours), tolerance_hours)
    clock_hours, shift_hours = site_clock(site, utc_offset_hours, year)
    whole_hours = round(shift_hours + year.lag_hours)
    local = {key: np.roll(values, whole_hours) for key, values in columns.items()}
    if not in_plane and not {"direct", "diffuse"} & set(local):
        year.account.append(_("The diffuse share of the light is estimated by the Erbs model."))
    return Weather(
        latitude_deg=site.latitude_deg,
        longitude_deg=site.longitude_deg,
        utc_offset_hours=clock_hours,
        clock_hours=clock_hours,
        clock_is_assumed=year.clock_is_assumed,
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
            opening(series.source, site, irradiation(monthly_kwh_m2.sum(), in_plane)),
            *year.account,
            *by_year(year.totals_by_year if "global" in series.columns else {}, "kWh/m²", 1e-3),
        ),
        warnings=tuple(year.warnings),
    )


def daily_weather(series: Series, site: Site, utc_offset_hours: float | None) -> Weather:
    """A year of weather from the columns "global", in kWh/m² a day, and "air"."""
    year = one_year(series, daily=True)
    columns = year.columns
    with _refusing_impossible(series.table.file):
        weather = synthetic.weather_from_daily(
            columns["global"], site.latitude_deg, site.longitude_deg, utc_offset_hours, columns.get("air")
        )
    first = opening(series.source, site, irradiation(columns["global"].sum()))
    account = (first, *year.account, *by_year(year.totals_by_year, "kWh/m²", 1), *weather.account)
    return replace(weather, account=account, warnings=(*year.warnings, *weather.warnings))


def monthly_weather(
    source: str, found: Months, air_c: np.ndarray | None, site: Site, utc_offset_hours: float | None
) -> Weather:
    """A generated year of weather from twelve monthly means."""
    totals = need_every_month(found.table, mean_months(found.table, found.years, found.months, found.kwh_m2))
    temperatures = None if air_c is None or np.isnan(air_c).any() else list(air_c)
    with _refusing_impossible(found.table.file):
        weather = synthetic.weather_from_monthly(
            list(totals / MONTH_DAYS), site.latitude_deg, site.longitude_deg, utc_offset_hours, temperatures
        )
    account = [opening(source, site, irradiation(totals.sum()))]
    known = np.isfinite(found.kwh_m2)
    if len(known) > 12:
        years = {int(year): found.kwh_m2[known & (found.years == year)] for year in np.unique(found.years)}
        account.append(
            ngettext(
                "Each calendar month is the mean over the years that have it: {used} months were used and "
                "{count} is missing. A leap day's energy stays in February's total.",
                "Each calendar month is the mean over the years that have it: {used} months were used and "
                "{count} are missing. A leap day's energy stays in February's total.",
                (~known).sum(),
                used=known.sum(),
            )
        )
        account += by_year({year: float(values.sum()) for year, values in years.items() if len(values) == 12}, "kWh/m²")
    return replace(weather, account=(*account, *weather.account))


@contextmanager
def _refusing_impossible(file: DataFile) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise file.refuse(str(error), CHECK_THE_HEADER) from error


def _from_parts_w_m2(columns: Columns, site: Site, year: Year) -> np.ndarray:
    ahead_hours = clock_ahead_hours(site.longitude_deg, site.rows_utc_offset_hours or 0.0)
    height = sun_height(site.latitude_deg, ahead_hours, np.arange(HOURS) + 0.5 + year.lag_hours)
    return columns["direct"] * height.clip(0) + columns["diffuse"]


def _global_from_parts(file: DataFile, columns: Columns, site: Site, year: Year) -> np.ndarray:
    if not {"direct", "diffuse"} <= set(columns):
        raise file.refuse(_("The file has no global horizontal irradiance."), _("Download it again with GHI."))
    year.account.append(_("Its global irradiance is worked out from the direct and the diffuse."))
    return _from_parts_w_m2(columns, site, year)


def _check_parts(file: DataFile, columns: Columns, site: Site, year: Year) -> None:
    """Direct and diffuse light must add up to the global, or the yield would not follow the stated irradiation."""
    if {"direct", "diffuse"} <= set(columns):
        ratio = _from_parts_w_m2(columns, site, year).sum() / columns["global"].sum()
        if abs(ratio - 1) > 0.08:
            del columns["direct"], columns["diffuse"]
            year.warnings.append(
                _(
                    "The file's direct and diffuse light add up to {share:.0%} of its global light, so only the "
                    "global is used. Check its latitude, longitude and time zone.",
                    share=ratio,
                )
            )


def _assume_missing_air(columns: Columns, site: Site, year: Year) -> None:
    if "air" not in columns:
        mean_c = synthetic.assumed_temperature_c(site.latitude_deg)
        ahead_hours = clock_ahead_hours(site.longitude_deg, site.rows_utc_offset_hours or 0.0)
        columns["air"] = synthetic.hourly_air_c(np.full(DAYS, mean_c), ahead_hours)
        year.account.append(
            _("The mean air temperature is assumed from the latitude to be {temperature:.0f} °C.", temperature=mean_c)
        )
    if "wind" not in columns:
        columns["wind"] = np.full(HOURS, synthetic.ASSUMED_WIND_M_S)
        year.account.append(_("The wind is assumed to be {speed:g} m/s.", speed=synthetic.ASSUMED_WIND_M_S))
