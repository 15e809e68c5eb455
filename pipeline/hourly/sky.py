"""Clocks and the sun's path in plain numpy, for code that should not wait for pvlib to import."""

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
    steady, swing, hour_angle = _path(latitude_deg, ahead_hours, clock_hours)
    return steady + swing * np.cos(hour_angle)


def sun_heights_within(latitude_deg: float, ahead_hours: float, clock_hours: np.ndarray) -> np.ndarray:
    """The same at the moments WITHIN_HOUR of each of these hours: a row for each."""
    steady, swing, hour_angle = _path(latitude_deg, ahead_hours, clock_hours[:, None])
    return steady + swing * np.cos(hour_angle + WITHIN_HOUR * np.pi / 12)


def hourly_top_of_atmosphere_w_m2(latitude_deg: float, ahead_hours: float) -> np.ndarray:
    """Hourly means on a horizontal surface: a row a day."""
    height = sun_heights_within(latitude_deg, ahead_hours, np.arange(HOURS) + 0.5).clip(0).mean(axis=1)
    return _facing_sun_w_m2()[:, None] * height.reshape(DAYS, 24)


def daily_top_of_atmosphere_kwh_m2(latitude_deg: float) -> np.ndarray:
    steady, swing, _hour_angle = _path(latitude_deg, 0.0, np.arange(DAYS) * 24 + 12.0)
    sunset = np.arccos(np.clip(-steady / swing, -1, 1))
    return _facing_sun_w_m2() * (steady * sunset + swing * np.sin(sunset)) * 24 / np.pi / 1000


def _facing_sun_w_m2() -> np.ndarray:
    return SOLAR_CONSTANT_W_M2 * (1 + 0.033 * np.cos(2 * np.pi * np.arange(1, DAYS + 1) / DAYS))


def _path(latitude_deg: float, ahead_hours: float, clock_hours: np.ndarray) -> tuple[np.ndarray, ...]:
    """The sun's height is steady + swing x cos(hour angle). By Spencer's series, good to half a degree."""
    year = 2 * np.pi * (clock_hours / 24 - 0.5) / DAYS
    cos1, sin1, cos2, sin2 = np.cos(year), np.sin(year), np.cos(2 * year), np.sin(2 * year)
    declination = 0.006918 - 0.399912 * cos1 + 0.070257 * sin1 - 0.006758 * cos2 + 0.000907 * sin2
    declination += 0.00148 * np.sin(3 * year) - 0.002697 * np.cos(3 * year)
    equation_of_time = 0.001868 * cos1 - 0.032077 * sin1 - 0.014615 * cos2 - 0.040849 * sin2
    hour_angle = (clock_hours - ahead_hours - 12) * np.pi / 12 + equation_of_time
    latitude = np.radians(latitude_deg)
    return np.sin(latitude) * np.sin(declination), np.cos(latitude) * np.cos(declination), hour_angle
