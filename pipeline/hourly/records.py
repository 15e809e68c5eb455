"""What data files become once read: one year of 365 days, 8,760 hours from 1 January 00:00 local standard time."""

import zlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..language import translatable
from ..units import DAYS, HOURS

MONTH_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MONTH_NAMES = (
    *map(translatable, ("January", "February", "March", "April", "May", "June")),
    *map(translatable, ("July", "August", "September", "October", "November", "December")),
)
MONTH_OF_DAY = np.repeat(np.arange(12), MONTH_DAYS)
FROM_MONDAY = tuple(day % 7 for day in range(DAYS))
_HOURLY = ("global_w_m2", "diffuse_w_m2", "direct_normal_w_m2", "air_temperature_c", "wind_m_s")


@dataclass(frozen=True, eq=False, kw_only=True)
class Record:
    """Compared by identity, so that what is computed from a record can be cached on it."""

    account: tuple[str, ...] = ()  # what was read and how, as sentences for the report
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Sun(Record):
    """Weather or a finished yield."""

    monthly_irradiation_kwh_m2: np.ndarray | None  # twelve totals, as the source gives them
    clock_hours: float | None = None  # the site's UTC offset, where it is known or assumed
    clock_is_assumed: bool = False  # from the longitude
    is_generated: bool = False  # from monthly means
    is_from_atlas: bool = False
    is_placed_by_study: bool = False  # its source gave no coordinates
    has_hours: bool = True  # false for daily totals, which are only spread evenly


@dataclass(frozen=True, eq=False, kw_only=True)
class Yield(Sun):
    """AC output with every loss already taken."""

    kwh: np.ndarray
    capacity_kwp: float | None  # None when the file does not state the plant's size


@dataclass(frozen=True, eq=False, kw_only=True)
class Load(Record):
    """A year of hourly consumption, and the weekday of each day."""

    kwh: np.ndarray
    weekdays: tuple[int, ...] = FROM_MONDAY  # of each of the 365 days; Monday is 0
    bill_warnings: tuple[str, ...] = ()  # from scaling it to monthly bills


@dataclass(frozen=True)
class Array:
    """How the modules are mounted, and what they lose before the inverter. What does not apply may be None."""

    mounting: str | None  # "fixed" or "single axis" (north-south axis, backtracking)
    tilt_deg: float | None  # None: the latitude, and at least 10 degrees
    azimuth_deg: float | None  # clockwise from north; None: facing the equator
    max_rotation_deg: float | None
    ground_coverage_ratio: float | None
    albedo: float | None
    temperature_coefficient: float  # share of power per degree C, negative
    system_losses: float  # soiling, wiring, mismatch and availability, as a share


@dataclass(frozen=True, eq=False, kw_only=True)
class Weather(Sun):
    """Hourly irradiance, air temperature and wind at one place."""

    latitude_deg: float
    longitude_deg: float
    utc_offset_hours: float
    global_w_m2: np.ndarray  # horizontal, unless `in_plane`
    diffuse_w_m2: np.ndarray | None = None  # on the same surface; None: estimated from the global
    direct_normal_w_m2: np.ndarray | None = None
    air_temperature_c: np.ndarray
    wind_m_s: np.ndarray
    in_plane: bool = False  # the irradiance is already on the modules, so the study's mounting is not used
    plane_deg: tuple[float, float] | None = None  # that plane's tilt and azimuth from north; None for a tracker
    # Values stay paired with the sun that made them: each is centred this long after the middle of its hour.
    lag_hours: float = 0.0
    instantaneous: bool = False  # snapshots, not means over the hour
    packed_hours: bytes = b""  # in the place of the arrays, which are then empty

    def _hours(self) -> dict[str, np.ndarray]:
        return {name: x for name in _HOURLY if (x := getattr(self, name)) is not None}

    def packed(self) -> "Weather":
        """In a fifth of the memory, and with no loss, so that thousands can be kept."""
        content = zlib.compress(np.array(list(self._hours().values()), dtype=float).tobytes(), 1)
        empty: dict[str, Any] = dict.fromkeys(self._hours(), np.empty(0))
        return replace(self, packed_hours=content, **empty)

    def unpacked(self) -> "Weather":
        if not self.packed_hours:
            return self
        rows = np.frombuffer(zlib.decompress(self.packed_hours)).reshape(-1, HOURS)
        hours: dict[str, Any] = dict(zip(self._hours(), rows, strict=True))
        return replace(self, packed_hours=b"", **hours)


def month_totals(values: np.ndarray) -> np.ndarray:
    """Twelve sums from a year of equal steps (days or hours)."""
    return np.bincount(MONTH_OF_DAY, values.reshape(DAYS, -1).sum(axis=1))


def with_month_totals(values: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """A year of equal steps, each month scaled to its total. An empty month stays empty."""
    now = month_totals(values)
    factors = np.divide(totals, now, out=np.zeros(12), where=now > 0)
    return values * np.repeat(factors[MONTH_OF_DAY], len(values) // DAYS)


def delayed(hourly: np.ndarray, hours: float) -> np.ndarray:
    """The year moved later, wrapping round. A fraction of an hour is shared between neighbours, keeping the sum."""
    whole, part = divmod(hours, 1)
    return (1 - part) * np.roll(hourly, int(whole)) + part * np.roll(hourly, int(whole) + 1)
