"""The sun of a place, as the command `sun` saves it in the folder beside the workbook."""

import math
from pathlib import Path
from typing import NamedTuple

from ..language import _

PVGIS, NASA_POWER = "PVGIS", "NASA POWER"
FOLDER = "sun"
_EARTH_RADIUS_KM = 6371
_SUFFIXES = {PVGIS: "pvgis", NASA_POWER: "nasa-power"}


class Coordinates(NamedTuple):
    """To a thousandth of a degree, which is about 100 m."""

    latitude_deg: float
    longitude_deg: float

    @property
    def words(self) -> str:
        return _("latitude {north:g}, longitude {east:g}", north=self.latitude_deg, east=self.longitude_deg)


def coordinates(latitude_deg: float, longitude_deg: float) -> Coordinates:
    return Coordinates(*(round(float(x), 3) + 0.0 for x in (latitude_deg, longitude_deg)))


def km_apart(one: tuple[float, float], other: tuple[float, float]) -> float:
    """Over the ground, between two pairs of latitude and longitude."""
    north, east, other_north, other_east = map(math.radians, (*one, *other))
    across = math.cos(north) * math.cos(other_north) * math.cos(east - other_east)
    return _EARTH_RADIUS_KM * math.acos(min(max(math.sin(north) * math.sin(other_north) + across, -1), 1))


def sun_path(place: Coordinates, folder: Path, service: str) -> Path:
    north, east = place
    name = f"{abs(north):.3f}{'NS'[north < 0]}_{abs(east):.3f}{'EW'[east < 0]}"
    return folder / FOLDER / f"{name}_{_SUFFIXES[service]}.csv"


def saved_sun(place: Coordinates, folder: Path) -> tuple[str, str] | None:
    """The file of a place's sun, from the workbook's folder, and its service."""
    found = ((sun_path(place, Path(), x).as_posix(), x) for x in _SUFFIXES if sun_path(place, folder, x).is_file())
    return next(found, None)
