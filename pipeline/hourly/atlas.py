"""The monthly sun of any place, from a table that ships with the program, and how far it may be trusted.

The table is NASA's Surface meteorology and Solar Energy data set, release 6.0. It has the means of 1983 to 2005,
in cells of 1°.
"""

import functools
import itertools
import math
from importlib import resources

import numpy as np

# One standard deviation of the yearly total. The first is a little above the 4.3% that was measured, since the test
# points were clustered. The second puts the P90 at about the error that was found for Nepal and Bhutan.
USUAL_ERROR, HIMALAYAN_ERROR = 0.05, 0.15
_CREST = {71: 35.5, 73: 35, 76: 33.5, 80: 30, 84: 28.3, 88: 27.6, 92: 27.7, 98: 28.3}  # its latitude, by longitude
_SOUTH_OF_CREST_DEG, _NORTH_OF_CREST_DEG = 1.7, 2.5
_OFFSHORE_DEG = 0.5


@functools.cache
def _table() -> np.ndarray:
    """Hundredths of a kWh/m² a day, by month, by latitude from the south and by longitude from the date line."""
    with (resources.files(__package__) / "atlas.npz").open("rb") as file:
        return np.load(file)["steps"].cumsum(axis=2, dtype=np.int16)


def daily_kwh_m2(latitude_deg: float, longitude_deg: float) -> np.ndarray:
    """Each month's mean daily horizontal irradiation, interpolated between the four nearest centres of cells."""
    (south, up), (west, across) = divmod(latitude_deg + 89.5, 1), divmod(longitude_deg + 179.5, 1)
    rows, columns = np.clip([south, south + 1], 0, 179).astype(int), np.mod([west, west + 1], 360).astype(int)
    corners = _table()[:, rows[:, None], columns]
    return corners @ np.array([1 - across, across]) @ np.array([1 - up, up]) / 100


def is_in_himalaya(latitude_deg: float, longitude_deg: float) -> bool:
    crest = np.interp(longitude_deg, list(_CREST), list(_CREST.values()), math.nan, math.nan)
    return bool(-_SOUTH_OF_CREST_DEG <= latitude_deg - crest <= _NORTH_OF_CREST_DEG)


def error(latitude_deg: float, longitude_deg: float) -> float:
    return HIMALAYAN_ERROR if is_in_himalaya(latitude_deg, longitude_deg) else USUAL_ERROR


@functools.lru_cache(maxsize=4096)
def is_far_at_sea(latitude_deg: float, longitude_deg: float) -> bool:
    """Whether no country's time zone lies within about 50 km."""
    from tzfpy import get_tz

    around = itertools.product((0, -_OFFSHORE_DEG, _OFFSHORE_DEG), repeat=2)
    zones = (
        get_tz((longitude_deg + east + 180) % 360 - 180, min(max(latitude_deg + north, -90), 90))
        for north, east in around
    )
    return all(not zone or zone.startswith("Etc/") for zone in zones)
