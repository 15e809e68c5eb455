"""The first stage of the IRR as a compiled loop. It repays numba's start only in a very large batch."""

import functools

import numpy as np

from ..jit import Compiled, has_numba

_LANES, _STEPS, _LAST_STEP = 64, 12, 1e-8


def _newton(flows: np.ndarray, factors: np.ndarray, is_falling_root: np.ndarray, is_only_root: np.ndarray) -> None:
    """The method of `roots`, on the discount factor. Fractions stand for log and exp, so that the lanes vectorise."""
    years, cases = flows.shape
    block, work = np.zeros((years, _LANES)), np.zeros((7, _LANES))
    x, gained, late, spent, early, step, lag = work[0], work[1], work[2], work[3], work[4], work[5], work[6]
    for start in range(0, cases, _LANES):
        count = min(_LANES, cases - start)
        for year in range(years):
            for i in range(count):
                block[year, i] = flows[year, start + i]
        x[:] = 0.9
        for _attempt in range(_STEPS):
            work[1:5] = 0.0
            for year in range(years - 1, -1, -1):
                for i in range(_LANES):
                    late[i] = late[i] * x[i] + gained[i]
                    early[i] = early[i] * x[i] + spent[i]
                    gained[i] = gained[i] * x[i] + max(block[year, i], 0.0)
                    spent[i] = spent[i] * x[i] + max(-block[year, i], 0.0)
            unsettled = 0
            for i in range(_LANES):
                lag[i] = x[i] * (late[i] / gained[i] - early[i] / spent[i])
                step[i] = min(max(2 * (gained[i] - spent[i]) / (gained[i] + spent[i]) / lag[i], -1.0), 1.0)
                x[i] *= (2 - step[i]) / (2 + step[i])
                unsettled += (abs(step[i]) > _LAST_STEP) & (lag[i] > 0)
            if not unsettled:
                break
        to_come, least = late, early
        work[2], work[4] = 0.0, np.inf
        for year in range(years - 1, 0, -1):
            for i in range(_LANES):
                to_come[i] = to_come[i] * x[i] + block[year, i]
                least[i] = min(least[i], to_come[i])
        for i in range(count):
            factors[start + i] = x[i]
            is_falling_root[start + i] = (abs(step[i]) <= _LAST_STEP) & (lag[i] > 0)
            is_only_root[start + i] = least[i] >= 0


@functools.cache
def _compiled() -> Compiled | None:
    return Compiled(_newton, {"error_model": "numpy"}) if has_numba() else None


def first_stage(flows: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray] | None:
    """For each case: log(1 + rate), whether NPV falls through zero there, and whether it does so nowhere else.

    None without numba.
    """
    if (newton := _compiled()) is None:
        return None
    factors, flags = np.empty(flows.shape[1]), np.empty((2, flows.shape[1]), dtype=bool)
    newton(np.require(flows, float, ["C", "W"]), factors, *flags)
    return -np.log(factors), flags[0], flags[1]
