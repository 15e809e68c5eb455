"""The sun of a place, as the command `sun` saves it in the folder beside the workbook."""

from pathlib import Path
from typing import NamedTuple

from ..language import _

PVGIS, NASA_POWER = "PVGIS", "NASA POWER"
FOLDER = "sun"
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


def sun_path(place: Coordinates, folder: Path, service: str) -> Path:
    north, east = place
    name = f"{abs(north):.3f}{'NS'[north < 0]}_{abs(east):.3f}{'EW'[east < 0]}"
    return folder / FOLDER / f"{name}_{_SUFFIXES[service]}.csv"


def saved_sun(place: Coordinates, folder: Path) -> tuple[str, str] | None:
    """The file of a place's sun, from the workbook's folder, and its service."""
    found = ((sun_path(place, Path(), x).as_posix(), x) for x in _SUFFIXES if sun_path(place, folder, x).is_file())
    return next(found, None)
