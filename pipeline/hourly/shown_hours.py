"""The weeks of a simulated year that a report shows, and the calendar of its hourly file."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..units import DAYS, HOURS
from .records import MONTH_DAYS
from .week import DAY_NAMES, MONTH_OF_HOUR

WEEK_HOURS = 7 * 24
Flows = dict[str, np.ndarray]


def _weekly(kwh: np.ndarray) -> np.ndarray:
    """The total of the week that starts on each day."""
    return np.convolve(kwh.reshape(DAYS, 24).sum(axis=1), np.ones(7), "valid")


def _week_from(flows: Flows, day: Any) -> Flows:
    return {name: kw[24 * day : 24 * day + WEEK_HOURS] for name, kw in flows.items()}


def typical_week(flows: Flows) -> Flows:
    """The one whose mix of flows is nearest the year's."""
    return _week_from(flows, np.argmin(sum((_weekly(kw) - kw.mean() * WEEK_HOURS) ** 2 for kw in flows.values())))


def week_with_most(flows: Flows, ranked_by: Sequence[np.ndarray]) -> Flows:
    """The one with most of the first of these hourly figures. The others break a tie."""
    return _week_from(flows, np.lexsort([_weekly(kw).round(6) for kw in reversed(ranked_by)])[-1])


def calendar_columns(weekdays: Sequence[int]) -> Mapping[str, np.ndarray]:
    return {
        "hour_of_year": np.arange(HOURS),
        "month": MONTH_OF_HOUR + 1,
        "day": np.repeat(np.concatenate([np.arange(1, days + 1) for days in MONTH_DAYS]), 24),
        "weekday": np.repeat(np.array(DAY_NAMES)[list(weekdays)], 24),
        "hour": np.arange(HOURS) % 24,
    }
