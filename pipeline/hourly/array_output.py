"""One solar plant's hourly AC output. It is cached, so the sun is only simulated again when the plant changes."""

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from .records import MONTH_DAYS, Array, Sun, Weather, Yield

MONTH_STARTS = np.cumsum(MONTH_DAYS) - MONTH_DAYS  # in days
SUNS_AT_ONCE = 500  # whose hours are at hand, and so the most that a batch should have


@dataclass(frozen=True)
class SolarPlant:
    """An array and its inverter under a year of sun."""

    sun: Sun
    inverter_kw_per_kwp: float = 1
    inverter_efficiency: float = 1
    array: Array | None = None


def each_case(**settings: Any) -> Iterator[dict[str, Any]]:
    """The settings of each case of a batch, or of one if none varies. A setting that is NaN becomes None."""
    columns = {name: x if isinstance(x, list) else np.atleast_1d(x).tolist() for name, x in settings.items()}
    for case in range(max(map(len, columns.values()))):
        values = ((name, column[case if len(column) > 1 else 0]) for name, column in columns.items())
        yield {name: None if isinstance(x, float) and math.isnan(x) else x for name, x in values}


def for_cases(suns: Sequence[Sun], **settings: Any) -> list[SolarPlant]:
    """Settings are the inverter's size and efficiency, and the fields of an Array."""
    return [
        SolarPlant(case.pop("sun"), case.pop("inverter_kw_per_kwp"), case.pop("inverter_efficiency"), Array(**case))
        for case in each_case(sun=list(suns), **settings)
    ]


_first_dc_output: WeakKeyDictionary[Weather, tuple[Array, np.ndarray]] = WeakKeyDictionary()


def _dc_output(weather: Weather, array: Array) -> np.ndarray:
    """A sun keeps the output of its first array, which is the site's own, however many sites there are."""
    if weather not in _first_dc_output:
        _first_dc_output[weather] = array, _recent_dc_output(weather, array)
    first, dc = _first_dc_output[weather]
    return dc if array == first else _recent_dc_output(weather, array)


@functools.lru_cache(maxsize=64)
def _recent_dc_output(weather: Weather, array: Array) -> np.ndarray:
    from . import solar  # pvlib takes half a second to import

    return solar.dc_output(weather.unpacked(), array)


@functools.lru_cache(maxsize=SUNS_AT_ONCE)
def hourly_kwh(plant: SolarPlant) -> np.ndarray:
    """The output in each hour, for one kWp, or for the whole plant if it is a yield file that states no size."""
    if isinstance(plant.sun, Yield):
        return plant.sun.kwh / (plant.sun.capacity_kwp or 1)
    from . import solar

    assert isinstance(plant.sun, Weather) and plant.array
    return solar.ac_output(_dc_output(plant.sun, plant.array), plant.inverter_kw_per_kwp, plant.inverter_efficiency)


def hourly_shape(plant: SolarPlant) -> np.ndarray:
    """Each hour's share of the year's output. A yield file's night-time draw is too small to bill, and is left out."""
    kwh = np.maximum(hourly_kwh(plant), 0)
    return kwh / (kwh.sum() or 1)


@functools.lru_cache(maxsize=SUNS_AT_ONCE)
def monthly_kwh(plant: SolarPlant) -> np.ndarray:
    return np.add.reduceat(hourly_kwh(plant), MONTH_STARTS * 24)
