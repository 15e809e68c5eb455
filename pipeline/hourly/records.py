"""What data files become once read: one year of 365 days, 8,760 hours from 1 January 00:00 local standard time."""

from dataclasses import dataclass

import numpy as np

MONTH_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
DAYS = 365
HOURS = DAYS * 24


@dataclass(frozen=True, eq=False, kw_only=True)
class Record:
    """Compared by identity, so that what is computed from a record can be cached on it."""

    account: tuple[str, ...] = ()  # what was read and how, as sentences for the report
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Sun(Record):
    """Weather or a finished yield."""

    monthly_irradiation_kwh_m2: np.ndarray | None  # twelve totals, as the source gives them


@dataclass(frozen=True, eq=False, kw_only=True)
class Yield(Sun):
    """AC output with every loss already taken."""

    kwh: np.ndarray
    capacity_kwp: float | None  # None when the file does not state the plant's size


@dataclass(frozen=True, eq=False, kw_only=True)
class Load(Record):
    kwh: np.ndarray
    first_weekday: int = 0  # of 1 January; Monday is 0


@dataclass(frozen=True)
class Array:
    """How the modules are mounted, and what they lose before the inverter."""

    mounting: str  # "fixed" or "single axis" (north-south axis, backtracking)
    tilt_deg: float | None  # None: the latitude, and at least 10 degrees
    azimuth_deg: float | None  # clockwise from north; None: facing the equator
    max_rotation_deg: float
    ground_coverage_ratio: float
    albedo: float
    temperature_coefficient: float  # share of power per degree C, negative
    system_losses: float  # soiling, wiring, mismatch and availability, as a share
