"""Clocks and the sun's path in plain numpy, for code that should not wait for pvlib to import."""

import functools
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from ..language import _
from ..units import DAYS, HOURS

SOLAR_CONSTANT_W_M2 = 1361.0
WITHIN_HOUR = (np.arange(12) + 0.5) / 12 - 0.5  # evenly spaced moments, in hours from the middle
ZONE_YEAR = 2025  # fixed, so that a study gives the same figures whenever it is run


class Zone(NamedTuple):
    """A site's time zone, and whether it was only assumed."""

    utc_offset_hours: float
    described: str  # its name and how it was found, for the account
    is_assumed: bool = False


class _Path(NamedTuple):
    """The direction of the sun, on a clock that keeps mean solar time. It is the same at every place."""

    sin_declination: np.ndarray
    at_noon: np.ndarray  # towards where the equator meets the meridian
    at_six: np.ndarray  # towards the west


def zone_at(latitude_deg: float, longitude_deg: float) -> Zone:
    """The standard time kept at a place. At sea it can only be assumed."""
    from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

    from tzfpy import get_tz

    name = get_tz(longitude_deg, latitude_deg)
    try:
        zone = ZoneInfo(name) if name and not name.startswith("Etc/") else None
    except ZoneInfoNotFoundError:  # the map is newer than the rules
        zone = None
    if zone is None:
        hours = nearest_zone_hours(longitude_deg)
        return Zone(hours, _("{zone}, assumed from the longitude", zone=zone_name(hours)), is_assumed=True)
    # The winter's clock. dst() would mislead: it is negative in Ireland's winter and in Morocco's Ramadan.
    offsets = (datetime(ZONE_YEAR, month, 15, tzinfo=zone).utcoffset() or timedelta() for month in (1, 7))
    hours = min(offsets) / timedelta(hours=1)
    return Zone(hours, _("{zone}, the standard time of {region}", zone=zone_name(hours), region=name))


def nearest_zone_hours(longitude_deg: float) -> float:
    return float(round(longitude_deg / 15))


def zone_name(utc_offset_hours: float) -> str:
    hours, minutes = divmod(round(abs(utc_offset_hours) * 60), 60)
    name = f"UTC{'-' if utc_offset_hours < 0 else '+'}{hours}" + (f":{minutes:02}" if minutes else "")
    return name if utc_offset_hours else "UTC"


def clock_ahead_hours(longitude_deg: float, utc_offset_hours: float) -> float:
    """How far the clock runs ahead of mean solar time, whichever side of the date line the zone is on."""
    return (utc_offset_hours - longitude_deg / 15 + 12) % 24 - 12


def zone_warnings(longitude_deg: float, utc_offset_hours: float) -> tuple[str, ...]:
    """A warning if the time zone is far from the longitude's."""
    ahead_hours = clock_ahead_hours(longitude_deg, utc_offset_hours)
    if abs(ahead_hours) <= 3:
        return ()
    return (
        _(
            "At longitude {longitude:g}°, a clock on {zone} is {hours:.1f} hours from solar time. Check both "
            "signs: east is positive.",
            longitude=longitude_deg,
            zone=zone_name(utc_offset_hours),
            hours=abs(ahead_hours),
        ),
    )


def sun_height(latitude_deg: float, ahead_hours: float, clock_hours: np.ndarray) -> np.ndarray:
    """The sine of the sun's elevation at these hours of the year."""
    return _height(latitude_deg, ahead_hours, _path(clock_hours))


def _height(latitude_deg: float, ahead_hours: np.ndarray | float, path: _Path) -> np.ndarray:
    latitude, ahead = np.radians(latitude_deg), ahead_hours * np.pi / 12
    swing = np.cos(latitude) * np.cos(ahead) * path.at_noon + np.cos(latitude) * np.sin(ahead) * path.at_six
    return np.sin(latitude) * path.sin_declination + swing


def sun_heights_within(latitude_deg: float, ahead_hours: float, lag_hours: float) -> np.ndarray:
    """The same at the moments WITHIN_HOUR, round this long after the start of each hour: a row to each moment."""
    return _height(latitude_deg, ahead_hours - WITHIN_HOUR[:, None], _steady_path(HOURS, 1, lag_hours))


def hourly_top_of_atmosphere_w_m2(latitude_deg: float, ahead_hours: float) -> np.ndarray:
    """Hourly means on a horizontal surface: a row a day."""
    height = np.maximum(sun_heights_within(latitude_deg, ahead_hours, 0.5), 0).mean(axis=0)
    return _facing_sun_w_m2()[:, None] * height.reshape(DAYS, 24)


def daily_top_of_atmosphere_kwh_m2(latitude_deg: float) -> np.ndarray:
    sine, latitude = _steady_path(DAYS, 24, 12).sin_declination, np.radians(latitude_deg)
    steady, swing = np.sin(latitude) * sine, np.cos(latitude) * np.sqrt(1 - sine**2)
    sunset = np.arccos(np.clip(-steady / swing, -1, 1))
    return _facing_sun_w_m2() * (steady * sunset + swing * np.sin(sunset)) * 24 / np.pi / 1000


def _facing_sun_w_m2() -> np.ndarray:
    return SOLAR_CONSTANT_W_M2 * (1 + 0.033 * np.cos(2 * np.pi * np.arange(1, DAYS + 1) / DAYS))


@functools.lru_cache(maxsize=16)
def _steady_path(count: int, step_hours: float, first_hour: float) -> _Path:
    return _path(np.arange(count) * step_hours + first_hour)


def _path(clock_hours: np.ndarray) -> _Path:
    """By Spencer's series, good to half a degree."""
    year = 2 * np.pi * (clock_hours / 24 - 0.5) / DAYS
    cos1, sin1, cos2, sin2 = np.cos(year), np.sin(year), np.cos(2 * year), np.sin(2 * year)
    declination = 0.006918 - 0.399912 * cos1 + 0.070257 * sin1 - 0.006758 * cos2 + 0.000907 * sin2
    declination += 0.00148 * np.sin(3 * year) - 0.002697 * np.cos(3 * year)
    equation_of_time = 0.001868 * cos1 - 0.032077 * sin1 - 0.014615 * cos2 - 0.040849 * sin2
    hour_angle = (clock_hours - 12) * np.pi / 12 + equation_of_time
    return _Path(np.sin(declination), *(np.cos(declination) * f(hour_angle) for f in (np.cos, np.sin)))
