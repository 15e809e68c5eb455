"""The hours in which the grid is off."""

import functools
from dataclasses import dataclass

import numpy as np

from .records import Record


@dataclass(frozen=True, eq=False, kw_only=True)
class Outages(Record):
    """The hours of a year in which the grid is off."""

    is_off: np.ndarray  # in each hour


def whole_hours(shares: np.ndarray) -> np.ndarray:
    """Rounds each length, carrying the remainder on, so that many short cuts do not round to none."""
    return np.diff(np.floor(np.cumsum(shares) + 0.5 + 1e-9), prepend=0).astype(int)


@functools.lru_cache(maxsize=512)
def with_random_cuts(known: Outages, per_month: float, mean_hours: float, seed: float) -> Outages:
    """Cuts of exponential length, in hours that are not off already. Their total is exactly the expected one."""
    free = np.flatnonzero(~known.is_off)
    count, hours = max(1, round(12 * per_month)), min(round(12 * per_month * mean_hours), len(free))
    if not hours:
        return known
    # Each stream's first draws do not depend on how many follow.
    lengths, gaps = (np.random.default_rng([int(seed), n]).exponential(size=count + n) for n in (0, 1))
    off = whole_hours(lengths / lengths.sum() * hours)
    apart = min(1, (len(free) - hours) // (count + 1))  # so that two cuts do not run into one
    on = apart + whole_hours(gaps / gaps.sum() * (len(free) - hours - apart * (count + 1)))
    spells = np.insert(on, np.arange(1, count + 1), off)
    is_off = known.is_off.copy()
    is_off[free] = np.repeat(np.arange(len(spells)) % 2 == 1, spells)
    return Outages(is_off=is_off)
