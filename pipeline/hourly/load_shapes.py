"""Days of use to start from. They are illustrative, and no site's own: a week of meter readings is better."""

import numpy as np

from ..units import DAYS

# Weights from midnight, on working days and then at the weekend.
# fmt: off
_HOME = (2, 2, 2, 2, 2, 3, 5, 5, 3, 3, 3, 3, 4, 3, 3, 3, 3, 5, 8, 10, 9, 7, 4, 3)
_VILLAGE = (2, 2, 2, 2, 2, 3, 4, 4, 4, 5, 5, 5, 5, 5, 5, 5, 5, 6, 9, 11, 10, 8, 5, 3)
_MILL = (0,) * 8 + (1,) * 7 + (0,) * 9  # from 08:00 to 15:00, as Gram Oorja gives for a small rice mill
SHAPES: dict[str, tuple[tuple[float, ...], tuple[float, ...]]] = {
    "home": (_HOME, (2, 2, 2, 2, 2, 2, 3, 5, 5, 5, 5, 5, 5, 5, 4, 4, 4, 5, 8, 10, 9, 7, 4, 3)),
    "shop": (
        (2, 2, 2, 2, 2, 2, 2, 4, 7, 8, 9, 9, 10, 10, 10, 9, 9, 9, 9, 8, 5, 3, 2, 2),
        (2, 2, 2, 2, 2, 2, 2, 2, 4, 6, 7, 7, 8, 8, 7, 6, 6, 5, 4, 3, 2, 2, 2, 2),
    ),
    "clinic": (
        (4, 4, 4, 4, 4, 4, 5, 6, 9, 10, 10, 10, 9, 9, 9, 8, 7, 6, 6, 6, 6, 5, 4, 4),
        (4, 4, 4, 4, 4, 4, 4, 5, 6, 6, 6, 6, 6, 6, 5, 5, 5, 5, 6, 6, 6, 5, 4, 4),
    ),
    "factory": (
        (2, 2, 2, 2, 2, 2, 4, 8, 10, 10, 10, 10, 8, 9, 10, 10, 10, 8, 5, 3, 3, 2, 2, 2),
        (2, 2, 2, 2, 2, 2, 2, 3, 4, 4, 4, 4, 4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2),
    ),
    "village": (_VILLAGE, _VILLAGE),
    "mill": (_MILL, _MILL),
}
# fmt: on


def varied(kwh: np.ndarray, deviation: float, seed: float) -> np.ndarray:
    """Each day times its own lognormal factor, with the year's total kept."""
    sigma = np.sqrt(np.log1p(deviation**2))
    factors = np.exp(sigma * np.random.default_rng([int(seed), 2]).standard_normal(DAYS))
    uneven = kwh * np.repeat(factors, 24)
    return uneven * kwh.sum() / uneven.sum()
