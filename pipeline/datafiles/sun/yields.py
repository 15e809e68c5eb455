"""From what a reader found to a checked Yield on the site's clock."""

from dataclasses import dataclass

import numpy as np

from ...hourly import synthetic
from ...hourly.records import MONTH_DAYS, MONTH_NAMES, Array, Weather, Yield, delayed, month_totals, with_month_totals
from ...hourly.sky import clock_ahead_hours, daily_top_of_atmosphere_kwh_m2, zone_at, zone_name
from ...language import _, joined
from ...units import DAYS
from ..delimited.text import DataFile
from .site import LOOSE_NOON_TOLERANCE_HOURS, Site, check_noon, irradiation, opening, site_clock
from .timeline import Series, by_year, one_year

MOST_KWH_PER_KWP = 3500.0
PER_KWP = r"(/|\bper |\bpar |\bpor )kw[pc]?\b"  # in a lowered heading or unit


@dataclass(frozen=True)
class Plant:
    """What a simulator's header says; None where it is silent."""

    kwp: float | None
    tilt_deg: float | None = None
    azimuth_deg: float | None = None
    tracking: bool = False


def hourly_yield(series: Series, site: Site | None, utc_offset_hours: float | None, kwp: float | None) -> Yield:
    """A year of yield from the column "output" in kW, and "global" or "in-plane" irradiance if there is one."""
    file, year = series.table.file, one_year(series)
    columns = year.columns
    kwh = columns["output"]
    totals_kwh = month_totals(kwh)
    _check_yield(file, totals_kwh.sum(), kwp)
    if dark := [name for name, total in zip(MONTH_NAMES, totals_kwh, strict=True) if total <= 0]:
        year.warnings.append(_("The file shows no output in {months}.", months=joined(dark, ", ")))
    if kwh.max() > (1.5 * kwp if kwp else 3 * np.quantile(kwh, 0.99)) or kwh.min() < -0.2 * kwh.max():
        what = _(
            "The hourly output runs from {least:,.6g} to {most:,.6g} kW, which one solar plant cannot do.",
            least=kwh.min(),
            most=kwh.max(),
        )
        raise file.refuse(what, _("Correct the stray value, or check the unit and the size in the header."))
    day = kwh.reshape(DAYS, 24).mean(axis=0)
    if day.min() > 0.02 * day.max():
        what = _("The values never fall to nothing at night, so they are not a solar plant's.")
        raise file.refuse(what, _("Check that this is the sun file, and not a meter file."))
    if kwh.min() < 0:
        year.account.append(
            _("The {kwh:,.1f} kWh drawn at night is taken off each month's output.", kwh=-kwh.clip(max=0).sum())
        )
        kwh = with_month_totals(kwh.clip(0), totals_kwh.clip(0))
    clock_hours, shift_hours, noon_hour = utc_offset_hours, 0.0, 12.0
    if site and site.rows_utc_offset_hours is not None:
        noon_hour += clock_ahead_hours(site.longitude_deg, site.rows_utc_offset_hours)
        clock_hours, shift_hours = site_clock(site, utc_offset_hours, year)
    elif not series.timing:
        year.account.append(_("Its times are taken as the site's standard time."))
    if site and clock_hours is None:  # a meter file in UTC is moved to this clock
        clock_hours, clock, year.clock_is_assumed = zone_at(site.latitude_deg, site.longitude_deg)
        year.account.append(_("The site's clock is {clock}.", clock=clock))
    check_noon(kwh, year, noon_hour, LOOSE_NOON_TOLERANCE_HOURS)
    sunlight = next((key for key in ("global", "in-plane") if key in columns), None)
    if sunlight:
        amount = irradiation(columns[sunlight].sum() / 1000, in_plane=sunlight == "in-plane")
        year.account.append(_("Its irradiation is {amount}.", amount=amount))
    return Yield(
        kwh=delayed(kwh, shift_hours + year.lag_hours),
        capacity_kwp=kwp,
        clock_hours=clock_hours,
        clock_is_assumed=year.clock_is_assumed,
        monthly_irradiation_kwh_m2=month_totals(columns[sunlight]) / 1000 if sunlight else None,
        account=(
            opening(series.source, site, _output(kwh.sum(), kwp)),
            *year.account,
            *by_year(year.totals_by_year, "kWh", 1),
        ),
        warnings=tuple(year.warnings),
    )


def daily_yield(series: Series, kwp: float | None) -> Yield:
    """A year of yield from the column "output" in kWh a day.

    Each day's total is kept, but nothing is known of its hours.
    """
    year = one_year(series, daily=True)
    kwh = year.columns["output"]
    _check_yield(series.table.file, kwh.sum(), kwp)
    if kwh.min() < -0.02 * kwh.max() or kwh.max() > 3 * np.quantile(kwh, 0.95):
        what = _(
            "The daily output runs from {least:,.6g} to {most:,.6g} kWh, which one solar plant cannot do.",
            least=kwh.min(),
            most=kwh.max(),
        )
        raise series.table.file.refuse(
            what, _("Correct the stray value, or check the unit and the size in the header.")
        )
    return Yield(
        kwh=np.repeat(kwh / 24, 24),
        has_hours=False,
        capacity_kwp=kwp,
        monthly_irradiation_kwh_m2=None,
        account=(
            opening(series.source, None, _output(kwh.sum(), kwp)),
            *year.account,
            *by_year(year.totals_by_year, "kWh", 1),
        ),
        warnings=tuple(year.warnings),
    )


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
    from ...hourly import solar  # pvlib is slow to import, and no other format needs it

    _check_yield(file, kwh.sum(), plant.kwp)
    if kwh.min() < 0:
        raise file.refuse(_("A month's output is negative."), _("Correct it, or download the file again."))
    array = Array("single axis" if plant.tracking else "fixed", plant.tilt_deg, plant.azimuth_deg, 45, 0.4, 0.2, 0, 0)
    top_kwh_m2 = month_totals(daily_top_of_atmosphere_kwh_m2(site.latitude_deg)) / MONTH_DAYS

    def under_sky(clearness: np.ndarray) -> tuple[Weather, np.ndarray]:
        means = list(clearness * top_kwh_m2 + synthetic.TWILIGHT_KWH_M2 / 10)
        weather = synthetic.weather_from_monthly(means, site.latitude_deg, site.longitude_deg, utc_offset_hours)
        return weather, solar.dc_output(weather, array)

    weather, shape = under_sky(np.full(12, 0.5))
    if in_plane_kwh_m2 is not None:
        # A clearer sky adds mostly beam, which a tilted plane gains from more than in proportion.
        brighter = in_plane_kwh_m2 / np.maximum(month_totals(shape), 1e-9)
        weather, shape = under_sky((0.5 * brighter**0.8).clip(0.1, 0.75))
    return Yield(
        kwh=with_month_totals(shape, kwh),
        is_generated=True,
        capacity_kwp=plant.kwp,
        clock_hours=weather.clock_hours,
        clock_is_assumed=weather.clock_is_assumed,
        monthly_irradiation_kwh_m2=in_plane_kwh_m2,
        account=(
            opening(source, site, _output(kwh.sum(), plant.kwp)),
            _(
                "Its twelve totals are kept, and spread over generated clear and cloudy days on a clock of {zone}.",
                zone=zone_name(weather.utc_offset_hours),
            ),
            *(() if in_plane_kwh_m2 is None else (_("Its irradiation is on the plane of the modules."),)),
        ),
        warnings=weather.warnings,
    )


def _check_yield(file: DataFile, kwh: float, kwp: float | None) -> None:
    if not kwh > 0:
        raise file.refuse(_("The file's output adds up to nothing."), _("Check that the right column was exported."))
    if kwp is not None and not 50 * kwp <= kwh <= MOST_KWH_PER_KWP * kwp:
        what = _("{kwh:,.1f} kWh a year is not possible from the {kwp:g} kWp that the file states.", kwh=kwh, kwp=kwp)
        raise file.refuse(what, _("Check the unit and the size in the header, or download the file again."))


def _output(kwh: float, kwp: float | None) -> str:
    if kwp:
        return _("{kwh:,.1f} kWh a year from {kwp:,g} kWp", kwh=kwh, kwp=kwp)
    return _("{kwh:,.1f} kWh a year from a plant whose size it does not state", kwh=kwh)
