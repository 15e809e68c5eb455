"""Every year of a batch of plants that sell to the grid by the hour. A plant is simulated again only if it changes."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .. import parallel
from ..jit import Compiled, has_numba
from ..units import HOURS
from . import arbitrage
from .array_output import SolarPlant, hourly_shape
from .records import MONTH_DAYS, Record

NO_LIMIT_KW = 1e15
_LEAST_PENALTY = 1e-7  # so that a promise with no damages is still kept wherever that costs nothing
_MONTH_ENDS = 24 * np.cumsum(MONTH_DAYS)


@dataclass(frozen=True, eq=False, kw_only=True)
class SaleHours(Record):
    """What each hour of the year pays, as a factor on the tariff, and the power that is promised in it."""

    factors: np.ndarray
    promised_kw: np.ndarray


class Plants(NamedTuple):
    """The cases to simulate, under one contract."""

    hours: SaleHours
    solar_plants: list[SolarPlant]  # one for each case
    sizes: np.ndarray  # cases x years x the loop's sizes


class Deliveries(NamedTuple):
    """The totals of a simulation. Each array is cases x years, and the last goes on by month."""

    delivered_kwh: np.ndarray
    weighted_kwh: np.ndarray  # by each hour's price factor
    shortfall_kwh: np.ndarray
    weighted_shortfall_kwh: np.ndarray
    charged_kwh: np.ndarray
    discharged_kwh: np.ndarray
    spilled_kwh: np.ndarray
    monthly_shortfall_kwh: np.ndarray


def plants(
    years: np.ndarray,
    *,
    hours: SaleHours,
    solar_plant: list[SolarPlant],
    solar_kwh: Any,
    usable_kwh: Any = 0,
    power_kw: Any = 0,
    round_trip_efficiency: Any = 1,
    limit_kw: Any = NO_LIMIT_KW,
    penalty: Any = 0,
) -> Plants:
    """Gathers the cases to simulate. Each number is one for all cases, one for each, or by year and case."""
    sizes = (solar_kwh, usable_kwh, power_kw, np.sqrt(round_trip_efficiency), limit_kw)
    *table, _ = np.broadcast_arrays(*sizes, np.maximum(penalty, _LEAST_PENALTY), years + np.zeros(len(solar_plant)))
    by_case = np.ascontiguousarray(np.array(table, dtype=float)[:, years[:, 0] >= 1].transpose(2, 1, 0))
    return Plants(hours, solar_plant * (len(by_case) // len(solar_plant)), by_case)


@functools.cache
def engine() -> Callable[..., None]:
    """The loop, compiled if this computer can."""
    if not has_numba():
        return arbitrage.run_life
    from numba.extending import register_jitable

    options: dict[str, Any] = {"error_model": "numpy"}
    register_jitable(forceinline=True, **options)(arbitrage.add_offer)
    for step in (arbitrage.plan_year, arbitrage.best_start):
        register_jitable(**options)(step)
    register_jitable(fastmath={"reassoc", "nnan", "nsz"}, **options)(arbitrage.add_up)
    return Compiled(arbitrage.run_life, options)


def _run(hours: SaleHours, solar_plant: SolarPlant, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each year's totals, and each hour's change in the charge in the last year."""
    sun = hourly_shape(solar_plant)
    # A battery that is empty in a dark hour is still empty after it, so a later start is at least as good.
    starts = np.flatnonzero(sun.reshape(-1, 24).any(axis=0) | (not sun.any()))
    totals, stored = np.zeros((len(sizes), len(arbitrage.TOTALS) + 12)), np.zeros(HOURS)
    engine()(sun, hours.factors, hours.promised_kw, starts, _MONTH_ENDS, np.array(sizes), totals, stored)
    return totals, stored


@functools.lru_cache(maxsize=2048)
def _totals(hours: SaleHours, solar_plant: SolarPlant, sizes: bytes) -> np.ndarray:
    return _run(hours, solar_plant, np.frombuffer(sizes).reshape(-1, len(arbitrage.SIZES)))[0]


def simulate(found: Plants) -> Deliveries:
    """Runs every hour of every year of the cases."""
    keys = [(plant, sizes.tobytes()) for plant, sizes in zip(found.solar_plants, found.sizes, strict=True)]
    todo = list(dict.fromkeys(keys))
    with parallel.spread(len(todo) if isinstance(engine(), Compiled) else 1) as each:
        known = dict(zip(todo, each(lambda key: _totals(found.hours, *key), todo), strict=True))
    totals, months = np.split(np.array([known[key] for key in keys]), [len(arbitrage.TOTALS)], axis=-1)
    return Deliveries(
        **dict(zip(arbitrage.TOTALS, np.moveaxis(totals, -1, 0), strict=True)), monthly_shortfall_kwh=months
    )


def hourly_flows(found: Plants, year: int = 1) -> dict[str, np.ndarray]:
    """One year of the first case: each hour's flows in kW, and the charge at its end."""
    size = found.sizes[0, year - 1]
    stored = _run(found.hours, found.solar_plants[0], found.sizes[0, :year])[1]
    solar, e = hourly_shape(found.solar_plants[0]) * size[arbitrage.SOLAR], size[arbitrage.ONE_WAY]
    charged, discharged = stored.clip(0) / e, (-stored).clip(0) * e
    available = np.maximum(solar - charged + discharged, 0)
    delivered, level = np.minimum(available, size[arbitrage.LIMIT]), np.cumsum(stored)
    return {
        "solar": solar,
        "charged": charged,
        "discharged": discharged,
        "delivered": delivered,
        "spilled": available - delivered,
        "shortfall": np.maximum(found.hours.promised_kw - delivered, 0),
        "charge": level - level.min(),  # the battery is empty at some hour, which need not be midnight
    }
