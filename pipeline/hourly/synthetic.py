"""An hourly year of weather from monthly or daily irradiation, with clear and cloudy days."""

import functools
import random
from collections.abc import Sequence
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from ..language import _
from ..units import DAYS, HOURS
from .records import MONTH_DAYS, MONTH_NAMES, MONTH_OF_DAY, Weather, month_totals, with_month_totals
from .sky import (
    clock_ahead_hours,
    daily_top_of_atmosphere_kwh_m2,
    hourly_top_of_atmosphere_w_m2,
    zone_at,
    zone_warnings,
)

CLEAREST_MONTH = 0.85  # clearness: the share of the irradiation above the atmosphere that reaches the ground
UNUSUALLY_CLEAR_MONTH = 0.78  # about what a desert reaches
DULLEST_MONTH = 0.03
DULLEST_DAY = 0.3  # of the month's mean
CLEAREST_HOUR = 0.85
TWILIGHT_KWH_M2 = 0.05  # what a day can receive with the sun below the horizon
DAY_PERSISTENCE = 0.3  # correlation of one day's clearness with the next day's
HOUR_PERSISTENCE = 0.55
DAILY_SWING_C = 4.5  # either side of the mean
ASSUMED_WIND_M_S = 2.0


def weather_from_monthly(
    daily_kwh_m2: Sequence[float],
    latitude_deg: float,
    longitude_deg: float | None = None,
    utc_offset_hours: float | None = None,
    air_temperature_c: Sequence[float] | None = None,
) -> Weather:
    """An hourly year that keeps each month's total, from twelve mean daily horizontal irradiations."""
    means = _twelve(daily_kwh_m2, _("The irradiation needs a number for each of the twelve months."))
    check_months(means, latitude_deg)
    top_kwh_m2 = daily_top_of_atmosphere_kwh_m2(latitude_deg) + TWILIGHT_KWH_M2
    clearness = means * MONTH_DAYS / month_totals(top_kwh_m2)
    # The spread of days is fixed by the month's mean; chance only decides their order.
    luck = _persistent_noise(DAYS, DAY_PERSISTENCE, seed=1)
    days = np.empty(DAYS)
    days[np.lexsort((luck, MONTH_OF_DAY))] = _spread_of_days(clearness)
    if_incomplete = _("The air temperature needs a number for each of the twelve months.")
    temperatures = None if air_temperature_c is None else _twelve(air_temperature_c, if_incomplete)[MONTH_OF_DAY]
    daily = with_month_totals(days * top_kwh_m2, means * MONTH_DAYS)
    weather = weather_from_daily(daily, latitude_deg, longitude_deg, utc_offset_hours, temperatures)
    made = _("Clear and cloudy days were generated from the twelve monthly means, keeping each month's total.")
    return replace(weather, account=(made, *weather.account), is_generated=True)


def weather_from_daily(
    daily_kwh_m2: np.ndarray,
    latitude_deg: float,
    longitude_deg: float | None = None,
    utc_offset_hours: float | None = None,
    air_temperature_c: np.ndarray | None = None,
) -> Weather:
    """An hourly year that keeps each of 365 daily horizontal irradiations."""
    warnings = check_months(month_totals(daily_kwh_m2) / MONTH_DAYS, latitude_deg)
    account = [_("The hours of each day follow the sun's path, with passing cloud.")]
    is_placed, clock_is_assumed = longitude_deg is not None, False
    if longitude_deg is None:
        longitude_deg = utc_offset_hours = 0.0
        account.append(_("No longitude was given, so the hours are mean solar time."))
    elif utc_offset_hours is None:
        utc_offset_hours, clock, clock_is_assumed = zone_at(latitude_deg, longitude_deg)
        account.append(_("The site's clock is {clock}.", clock=clock))
    if air_temperature_c is None:
        air_temperature_c = np.full(DAYS, assumed_temperature_c(latitude_deg))
        account.append(
            _(
                "The mean air temperature is assumed from the latitude to be {temperature:.0f} °C.",
                temperature=air_temperature_c[0],
            )
        )
    elif not -70 <= air_temperature_c.min() <= air_temperature_c.max() <= 50:
        raise ValueError(_("A mean air temperature must lie between -70 and 50 °C."))
    account.append(
        _(
            "The air is assumed to swing {swing:g} °C either side of its mean each day, in a wind of {speed:g} m/s.",
            swing=DAILY_SWING_C,
            speed=ASSUMED_WIND_M_S,
        )
    )
    ahead_hours = clock_ahead_hours(longitude_deg, utc_offset_hours)
    return Weather(
        latitude_deg=latitude_deg,
        longitude_deg=longitude_deg,
        utc_offset_hours=utc_offset_hours,
        clock_hours=utc_offset_hours if is_placed else None,
        clock_is_assumed=clock_is_assumed,
        global_w_m2=_hours_of_days(daily_kwh_m2, latitude_deg, ahead_hours),
        air_temperature_c=hourly_air_c(air_temperature_c, ahead_hours),
        wind_m_s=np.full(HOURS, ASSUMED_WIND_M_S),
        monthly_irradiation_kwh_m2=month_totals(daily_kwh_m2),
        account=tuple(account),
        warnings=(*warnings, *zone_warnings(longitude_deg, utc_offset_hours)),
    )


def _possible_months(latitude_deg: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """By month, in kWh/m² a day: the dullest sky, the clearest, and the top of the atmosphere."""
    tops = month_totals(daily_top_of_atmosphere_kwh_m2(latitude_deg)) / MONTH_DAYS
    return DULLEST_MONTH * np.maximum(tops - 1, 0), CLEAREST_MONTH * tops + TWILIGHT_KWH_M2, tops


def made_possible(daily_kwh_m2: np.ndarray, latitude_deg: float) -> np.ndarray:
    """Near the poles, the mean of a wide cell may be more than the sun can give at one latitude within it."""
    least, most, _tops = _possible_months(latitude_deg)
    return np.clip(daily_kwh_m2, least * (1 + 1e-9), most * (1 - 1e-9))


def check_months(daily_kwh_m2: np.ndarray, latitude_deg: float) -> tuple[str, ...]:
    """Raise ValueError if a month's sun is impossible at this latitude. Return a warning if it is barely possible."""
    if not -90 <= latitude_deg <= 90:
        raise ValueError(_("The latitude must lie between -90 and 90 degrees."))
    dullest, clearest, tops = _possible_months(latitude_deg)
    for name, mean, least, most in zip(MONTH_NAMES, daily_kwh_m2, dullest, clearest, strict=True):
        found = {"month": name, "kwh_m2": mean, "latitude": latitude_deg}
        if mean > most:
            raise ValueError(
                _(
                    "{month}'s {kwh_m2:.2f} kWh/m² a day is not possible at latitude {latitude:g}°, "
                    "where the clearest sky gives {most:.2f}.",
                    most=most,
                    **found,
                )
            )
        if not mean >= least:
            raise ValueError(
                _(
                    "{month}'s {kwh_m2:.2f} kWh/m² a day is not possible at latitude {latitude:g}°, "
                    "where the dullest sky gives {least:.2f}.",
                    least=least,
                    **found,
                )
            )
    clearness = np.where(tops > 2, daily_kwh_m2 / np.maximum(tops, 2), 0)
    month = int(clearness.argmax())
    if clearness[month] <= UNUSUALLY_CLEAR_MONTH:
        return ()
    return (
        _(
            "{month}'s {kwh_m2:.2f} kWh/m² a day needs an unusually clear sky at latitude {latitude:g}°. Check "
            "that south is negative, and that the irradiation is on the horizontal.",
            month=MONTH_NAMES[month],
            kwh_m2=daily_kwh_m2[month],
            latitude=latitude_deg,
        ),
    )


def hourly_air_c(daily_mean_c: np.ndarray, ahead_hours: float) -> np.ndarray:
    """Warmest at three in the afternoon, solar time."""
    solar_hour = np.arange(24) + 0.5 - ahead_hours
    return (daily_mean_c[:, None] + DAILY_SWING_C * np.cos((solar_hour - 15) * np.pi / 12)).ravel()


def assumed_temperature_c(latitude_deg: float) -> float:
    """A rough yearly mean near sea level."""
    return float(round(min(26.0, 26 - 0.55 * (abs(latitude_deg) - 20))))


def _twelve(values: Sequence[float], if_incomplete: str) -> np.ndarray:
    array = np.asarray(values, dtype=float)
    if array.shape != (12,) or not np.isfinite(array).all():
        raise ValueError(if_incomplete)
    return array


@functools.cache
def _persistent_noise(count: int, persistence: float, seed: int) -> np.ndarray:
    """Standard normal values, each correlated with the last. Python keeps `random()` the same in every version."""
    source, normal = random.Random(seed), NormalDist()
    values = [0.0]
    for _step in range(count):
        values.append(persistence * values[-1] + (1 - persistence**2) ** 0.5 * normal.inv_cdf(source.random()))
    return np.array(values[1:])


def _spread_of_days(mean: np.ndarray) -> np.ndarray:
    """Each month's daily clearness, rising: the exponential distribution of Bendt, Collares-Pereira and Rabl."""
    # Their usual limits spread the days more widely than real years do, above all in the tropics; these are narrower.
    clearest = np.maximum(np.maximum(0.59 + 0.267 * mean - 11.9 * (mean - 0.75) ** 8, 0.3), mean + 0.02)
    dullest = DULLEST_DAY * mean
    shares = np.concatenate([(np.arange(days) + 0.5) / days for days in MONTH_DAYS])
    low, high = np.full(12, -300.0), np.full(12, 301.0)  # lopsided, so that the bisection never lands on a rate of zero
    for _round in range(40):
        rate = (low + high) / 2
        above = np.log1p(shares * np.expm1(rate * (clearest - dullest))[MONTH_OF_DAY]) / rate[MONTH_OF_DAY]
        is_dull = dullest + np.bincount(MONTH_OF_DAY, above) / MONTH_DAYS < mean
        low, high = np.where(is_dull, rate, low), np.where(is_dull, high, rate)
    return dullest[MONTH_OF_DAY] + above


def _hours_of_days(daily_kwh_m2: np.ndarray, latitude_deg: float, ahead_hours: float) -> np.ndarray:
    top = hourly_top_of_atmosphere_w_m2(latitude_deg, ahead_hours)
    wanted = 1000 * daily_kwh_m2[:, None]
    clearness = wanted / np.maximum(top.sum(axis=1, keepdims=True), 1)
    # A low sun shines through more air; and broken cloud varies more than a clear or an overcast sky.
    height = top / np.maximum(top.max(axis=1, keepdims=True), 1)
    scatter = 0.45 * np.clip((0.76 - clearness) / 0.4, 0.05, 1)
    cloud = np.exp(scatter * _persistent_noise(HOURS, HOUR_PERSISTENCE, seed=2).reshape(DAYS, 24))
    hours = top * (0.65 + 0.35 * height) * cloud
    for _round in range(20):
        hours = np.minimum(hours * wanted / np.maximum(hours.sum(axis=1, keepdims=True), 1e-9), CLEAREST_HOUR * top)
    # In the polar night, what little there is comes as twilight round noon.
    twilight = np.cos((np.arange(24) + 0.5 - ahead_hours - 12) * np.pi / 12).clip(0) ** 4
    hours = np.where(hours.sum(axis=1, keepdims=True) > wanted / 2, hours, twilight)
    return (hours * wanted / hours.sum(axis=1, keepdims=True)).ravel()
