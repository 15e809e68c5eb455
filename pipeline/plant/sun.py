"""The study's sun: a solar file, a row of monthly means, or that of its coordinates."""

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..assumptions import catalogue as a
from ..assumptions.inputs import ListRow
from ..assumptions.kinds import TYPED_KEYS
from ..assumptions.lists import MONTHS, monthly_sun, monthly_temperature
from ..declare import Data, Source
from ..errors import LacksCoordinates, Place, Problem, refusal
from ..formula.expression import Input, StudyCondition, Values
from ..hourly import atlas
from ..hourly.records import Sun, Yield
from ..language import _
from ..parse.names import did_you_mean, same_name
from .business import BY_HOUR, SUPPLIES
from .place import Coordinates, coordinates, saved_sun

_PLACE = (a.latitude_deg, a.longitude_deg)
_TYPED_ENERGY = (a.first_year_energy_kwh, a.specific_yield_kwh_per_kwp, a.capacity_factor)
_ATLAS_PLACES = "atlas places"  # among a study's values
FROM_ATLAS = StudyCondition("the sun is the atlas's", lambda values: bool(values.get(_ATLAS_PLACES)))


def _needs_hours(values: Values) -> bool:
    return values[SUPPLIES] or a.strategy.key in values or BY_HOUR.holds(values)


def _coordinates(values: Values) -> Coordinates | None:
    north, east = (values.get(x.key) for x in _PLACE)
    return None if north is None or east is None else coordinates(north, east)


def _rows_in_use(values: Values) -> Sequence[ListRow]:
    rows: Sequence[ListRow] = values.get(monthly_sun.key) or ()
    if (site := values.get(a.site.key)) is None:
        is_the_only_source = _needs_hours(values) and a.latitude_deg.key not in values  # a yearly total gives no hours
        return rows if len(rows) == 1 and (is_the_only_source or values.get(a.irradiation_kwh_m2.key) is None) else ()
    return [row for row in rows if same_name(row["site"], site)]


def follows_the_place(values: Values) -> bool:
    """Whether the study's own coordinates choose or place its sun, if it has no solar file."""
    is_typed = any(x.key in values for x in _TYPED_ENERGY)
    if rows := _rows_in_use(values):
        is_modelled = _needs_hours(values) or not (is_typed or a.performance_ratio.key in values)
        return rows[0]["latitude_deg"] is None and is_modelled
    return a.site.key not in values and (_needs_hours(values) or not (is_typed or a.irradiation_kwh_m2.key in values))


def place_to_look_up(values: Values) -> Coordinates | None:
    """The place whose sun the study uses, since it has no other: as downloaded, or else from the atlas."""
    has_other = values.get(a.solar_file.key) or _rows_in_use(values)
    return _coordinates(values) if not has_other and follows_the_place(values) else None


def atlas_places(values: Values, folder: Path) -> list[Coordinates]:
    """The study's place, if its sun is the atlas's."""
    return [x for x in [place_to_look_up(values)] if x and not saved_sun(x, folder)]


def allowing_for_atlas(values: Values, places: Sequence[Coordinates]) -> dict[str, Any]:
    """The values to add. A blank yield uncertainty takes in the atlas's error, that of the worst place."""
    found: dict[str, Any] = {_ATLAS_PLACES: places}
    if places and a.yield_uncertainty.key not in values[TYPED_KEYS] and not any(x.key in values for x in _TYPED_ENERGY):
        error = max(atlas.error(*place) for place in places)
        found[a.yield_uncertainty.key] = round(math.hypot(values[a.yield_uncertainty.key], error), 3)
    return found


def _site_row(source: Source) -> ListRow | None:
    """The row of the monthly sheet that is in use, if any."""
    values = source.values
    rows: Sequence[ListRow] = values.get(monthly_sun.key) or ()
    site, in_use = values.get(a.site.key), _rows_in_use(values)
    if values.get(a.solar_file.key) or (site is None and not in_use):
        return None
    if in_use:
        return in_use[0]
    assert site is not None
    remedy = did_you_mean(site, (row["site"] for row in rows)) or _("Add its row there, or leave the site blank.")
    what = _('The site "{site}" is not on the sheet "{sheet}".', site=site, sheet=monthly_sun.label)
    raise refusal(source.place(a.site.key), what, remedy)


def _months(row: ListRow) -> tuple[float, ...]:
    return tuple(row[month.lower()] for month in MONTHS)


@functools.lru_cache(maxsize=256)
def _generated(*settings: Any) -> Sun:
    from ..hourly.synthetic import weather_from_monthly

    return weather_from_monthly(*settings)


def _from_file(source: Source) -> Sun:
    from ..datafiles.sun import read_sun_file

    settings = [source.values.get(x.key) for x in (a.utc_offset_hours, a.solar_file_column)]
    try:
        return source.read(read_sun_file, a.solar_file, *settings)
    except LacksCoordinates:
        if place := _coordinates(source.values):
            return source.read(read_sun_file, a.solar_file, *settings, place)
        raise


@functools.lru_cache(maxsize=256)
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


def _of_the_place(source: Source, place: Coordinates) -> Sun:
    zone = source.values.get(a.utc_offset_hours.key)
    if not (saved := saved_sun(place, source.path.parent)):
        return _from_atlas(place, zone)
    from ..datafiles.sun import read_sun_file

    return source.read_named(read_sun_file, saved[0], zone)


def _hourly_sun(source: Source) -> Sun | None:
    """An hourly year: from the solar file, from a monthly row that has a place, or from the place alone."""
    values = source.values
    if len(filled := [x for x in _PLACE if x.key in values]) == 1:
        raise refusal(
            source.place(filled[0].key), _("Only one of the two coordinates is filled."), _("Fill both, or neither.")
        )
    zone, row = values.get(a.utc_offset_hours.key), values.get(sun_row.key)
    if values.get(a.solar_file.key):
        return _from_file(source)
    if place := place_to_look_up(values):
        return _of_the_place(source, place)
    if row is not None and filled and follows_the_place(values):
        row = ListRow(
            row | {x.key: values[x.key] for x in _PLACE}, row.place, {"latitude_deg": source.place(a.latitude_deg.key)}
        )
    if row is None or row["latitude_deg"] is None:
        return None
    air = next(
        (_months(r) for r in values.get(monthly_temperature.key) or () if same_name(r["site"], row["site"])), None
    )
    zone = row["utc_offset_hours"] if zone is None else zone
    try:
        return _generated(_months(row), row["latitude_deg"], row["longitude_deg"], zone, air)
    except ValueError as error:
        remedy = _("Check the latitude's sign, and that the months are daily means on the horizontal.")
        raise refusal(row.at("latitude_deg"), str(error), remedy) from None


def hours_problems(source: Source) -> list[Problem]:
    """What stops this sun from being simulated by the hour, unless it is missing."""
    if getattr(source.values.get(sun.key), "has_hours", True):
        return []
    what = _("The solar file has one row a day, and the study is simulated hour by hour.")
    return [Problem(source.place(a.solar_file.key), what, _("Give the plant's hourly output, or a weather file."))]


def _made_from(values: Values) -> Sequence[Input]:
    if values.get(a.solar_file.key):
        placed = _PLACE if getattr(values[sun.key], "is_placed_by_study", False) else ()
        return a.solar_file, a.solar_file_column, a.utc_offset_hours, *placed
    if not values[sun.key]:
        return ()
    return (
        a.utc_offset_hours,
        *([monthly_temperature] if values[sun_row.key] else []),
        *_PLACE * follows_the_place(values),
    )


def _doubts(source: Source) -> Iterator[Problem]:
    found, place = source.values[sun.key], source.place(a.solar_file.key)
    if not source.values.get(a.solar_file.key):
        place = Place(source.path.name, monthly_sun.label if source.values[sun_row.key] else "")
    yield from (Problem(place, text) for text in getattr(found, "warnings", ()))
    if isinstance(found, Yield) and found.capacity_kwp is None:
        what = _("The yield file states no plant size, so its energy is taken as it is.")
        yield Problem(place, what, _("Changing the capacity does not change the energy."))


sun_row = Data(
    "sun_row",
    "Row of monthly sun in use",
    _site_row,
    made_from=lambda values: (a.site, monthly_sun) if values["sun_row"] else (),
)
sun = Data(
    "sun",
    "Sun data",
    _hourly_sun,
    made_from=_made_from,
    lacking=(
        "The study is simulated hour by hour, and has no hourly sun.",
        _(
            'Fill "{latitude}" and "{longitude}"; or name a solar file; or fill a row of the sheet "{sheet}" with its'
            " latitude.",
            latitude=a.latitude_deg.label,
            longitude=a.longitude_deg.label,
            sheet=monthly_sun.label,
        ),
    ),
    replaces=(a.irradiation_kwh_m2, a.performance_ratio),
    doubts=_doubts,
)
