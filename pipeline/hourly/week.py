"""Days of the week and spans of hours, as tariffs, outages and load shapes name them."""

import numpy as np

from ..language import translatable
from .records import MONTH_OF_DAY

DAY_NAMES = tuple(map(translatable, ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")))
KINDS_OF_DAY = ("every day", "weekdays", "weekends", *DAY_NAMES)
MONTH_OF_HOUR = np.repeat(MONTH_OF_DAY, 24)


def hours_between(from_hour: float, until_hour: float) -> np.ndarray:
    """Flags for the 24 hours. The span may pass midnight."""
    after, before = np.arange(24) >= from_hour, np.arange(24) < until_hour
    return after & before if from_hour <= until_hour else after | before


def span(row: dict, weekend: frozenset[int]) -> np.ndarray:
    """Flags by month, weekday and hour. Its months are both included, and may pass December."""
    first, last, months = row["from_month"] or 1, row["until_month"] or 12, np.arange(1, 13)
    in_season = (months - first) % 12 <= (last - first) % 12
    kinds = [("every day", "weekends" if day in weekend else "weekdays", name) for day, name in enumerate(DAY_NAMES)]
    on_day = np.array([row["days"] in names for names in kinds])
    return in_season[:, None, None] & on_day[:, None] & hours_between(row["from_hour"], row["until_hour"])


def through_year(by_month_day_and_hour: np.ndarray, weekdays: tuple[int, ...]) -> np.ndarray:
    return by_month_day_and_hour[MONTH_OF_DAY, np.array(weekdays)].ravel()
