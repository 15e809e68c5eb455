"""What an hourly year of sun is made from, and its making."""

import functools
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import LacksCoordinates
from ..hourly import atlas
from ..hourly.records import Sun
from ..language import _
from .place import Coordinates, coordinates, saved_sun


class Recipe(NamedTuple):
    """A solar file, monthly means with their place, or a place alone."""

    utc_offset_hours: float | None
    place: tuple[float, float | None] | None  # latitude and longitude
    file: str | None = None
    column: str | None = None
    daily_kwh_m2: tuple[float, ...] | None = None
    air_temperature_c: tuple[float, ...] | None = None

    @property
    def coordinates(self) -> Coordinates:
        assert self.place and self.place[1] is not None
        return coordinates(self.place[0], self.place[1])

    @property
    def is_looked_up(self) -> bool:
        """By its place alone: as downloaded, or from the atlas."""
        return not (self.file or self.daily_kwh_m2)

    def file_in(self, folder: Path) -> str | None:
        """The file that is read, whether it is named or downloaded."""
        if not self.is_looked_up:
            return self.file
        return saved[0] if (saved := saved_sun(self.coordinates, folder)) else None

    def made(self, folder: Path, read: Callable[..., Sun]) -> Sun:
        """`read` is given a reader, a file's name and its settings. Raises ValueError if the months are impossible."""
        if self.daily_kwh_m2 and self.place:
            return _generated(self.daily_kwh_m2, *self.place, self.utc_offset_hours, self.air_temperature_c)
        if not (file := self.file_in(folder)):
            return _from_atlas(self.coordinates, self.utc_offset_hours)
        from ..datafiles.sun import read_sun_file

        try:
            return read(read_sun_file, file, self.utc_offset_hours, self.column)
        except LacksCoordinates:
            if self.file and self.place:
                return read(read_sun_file, file, self.utc_offset_hours, self.column, self.coordinates)
            raise


@functools.lru_cache(maxsize=64)
def _generated(*settings: Any) -> Sun:
    from ..hourly.synthetic import weather_from_monthly

    return weather_from_monthly(*settings)


@functools.lru_cache(maxsize=64)
def _from_atlas(place: Coordinates, utc_offset_hours: float | None) -> Sun:
    from ..hourly.synthetic import made_possible, weather_from_monthly

    months = made_possible(atlas.daily_kwh_m2(*place), place.latitude_deg)
    weather = weather_from_monthly(months.tolist(), *place, utc_offset_hours)
    credit = _(
        "The monthly sun of {place} is interpolated from NASA's Surface meteorology and Solar Energy data set, release"
        " 6.0, which has the means of 1983 to 2005 in cells of 1°.",
        place=place.words,
    )
    return replace(weather, account=(credit, *weather.account), is_from_atlas=True)
