"""The study's sun: a solar file, a row of monthly means, or that of its coordinates."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.inputs import ListRow
from ..assumptions.kinds import TYPED_KEYS
from ..assumptions.lists import MONTHS, monthly_sun, monthly_temperature
from ..declare import Data, Source
from ..errors import Place, Problem, refusal
from ..formula.expression import Input, Numbers, StudyCondition, Values
from ..hourly import atlas
from ..hourly.records import Sun, Weather, Yield
from ..language import _
from ..parse.names import did_you_mean, same_name
from .business import BY_HOUR, SUPPLIES
from .place import Coordinates, coordinates, km_apart
from .sun_recipe import Recipe

_PLACE = (a.latitude_deg, a.longitude_deg)
TYPED_ENERGY = (a.first_year_energy_kwh, a.specific_yield_kwh_per_kwp, a.capacity_factor)
# Among a study's values: the places whose sun is the atlas's; any suns that are already made, by their recipes; and
# in a batch of sites, each case's own.
_ATLAS_PLACES, MADE_SUNS, SUN_OF_EACH_CASE = "atlas places", "made suns", "sun of each case"
FAR_KM = 200
FROM_ATLAS = StudyCondition("the sun is the atlas's", lambda values: bool(values.get(_ATLAS_PLACES)))
OF_ELSEWHERE = _("The sun is that of a place more than {km} km from these coordinates.", km=FAR_KM)
OWN_SUN = _("Check the coordinates. With no other sun given, each place takes its own from the atlas.")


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
    is_typed = any(x.key in values for x in TYPED_ENERGY)
    if rows := _rows_in_use(values):
        is_modelled = _needs_hours(values) or not (is_typed or a.performance_ratio.key in values)
        return rows[0]["latitude_deg"] is None and is_modelled
    return a.site.key not in values and (_needs_hours(values) or not (is_typed or a.irradiation_kwh_m2.key in values))


def place_to_look_up(values: Values) -> Coordinates | None:
    """The place whose sun the study uses, since it has no other: as downloaded, or else from the atlas."""
    has_other = values.get(a.solar_file.key) or _rows_in_use(values)
    return _coordinates(values) if not has_other and follows_the_place(values) else None


def lacks_a_place(values: Values) -> bool:
    """Whether the study has no sun, and would have one if it had coordinates."""
    return not _coordinates(values) and bool(place_to_look_up({**values, **dict.fromkeys((x.key for x in _PLACE), 0)}))


def atlas_places(found: Sun | None) -> list[Coordinates]:
    """Its place, if a sun is the atlas's."""
    if isinstance(found, Weather) and found.is_from_atlas:
        return [Coordinates(found.latitude_deg, found.longitude_deg)]
    return []


def allowing_for_atlas(values: Values, places: Sequence[Coordinates]) -> dict[str, Any]:
    """The values to add. A blank yield uncertainty takes in the atlas's error, that of the worst place."""
    found: dict[str, Any] = {_ATLAS_PLACES: places}
    if places and a.yield_uncertainty.key not in values[TYPED_KEYS] and not any(x.key in values for x in TYPED_ENERGY):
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


def recipe_of(values: Values) -> Recipe | None:
    """An hourly year is made from the solar file, from a monthly row that has a place, or from the place alone."""
    zone, place = values.get(a.utc_offset_hours.key), _coordinates(values)
    if file := values.get(a.solar_file.key):
        return Recipe(zone, place, file, values.get(a.solar_file_column.key))
    if place_to_look_up(values):
        return Recipe(zone, place)
    if (row := next(iter(_rows_in_use(values)), None)) is None:
        return None
    placed = values if place and follows_the_place(values) else row
    if placed["latitude_deg"] is None:
        return None
    airs = (_months(x) for x in values.get(monthly_temperature.key) or () if same_name(x["site"], row["site"]))
    return Recipe(
        row["utc_offset_hours"] if zone is None else zone,
        (placed["latitude_deg"], placed["longitude_deg"]),
        daily_kwh_m2=_months(row),
        air_temperature_c=next(airs, None),
    )


def _hourly_sun(source: Source) -> Sun | None:
    values = source.values
    if len(filled := [x for x in _PLACE if x.key in values]) == 1:
        raise refusal(
            source.place(filled[0].key), _("Only one of the two coordinates is filled."), _("Fill both, or neither.")
        )
    if not (recipe := recipe_of(values)):
        return None

    def read(reader: Any, name: str, *settings: Any) -> Sun:
        if recipe.file:
            return source.read(reader, a.solar_file, *settings)
        return source.read_named(reader, name, *settings)

    try:
        return values.get(MADE_SUNS, {}).get(recipe) or recipe.made(source.path.parent, read)
    except ValueError as error:
        if not recipe.daily_kwh_m2:
            raise
        row = values[sun_row.key]
        place = source.place(a.latitude_deg.key) if row["latitude_deg"] is None else row.at("latitude_deg")
        remedy = _("Check the latitude's sign, and that the months are daily means on the horizontal.")
        raise refusal(place, str(error), remedy) from None


def is_of_elsewhere(found: Sun | None, values: Values) -> bool:
    """Whether a sun that knows its place is far from the study's own coordinates."""
    place = _coordinates(values)
    if not (place and isinstance(found, Weather)):
        return False
    east = place.longitude_deg if found.clock_hours is None else found.longitude_deg  # a row may give none
    return km_apart(place, (found.latitude_deg, east)) > FAR_KM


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
    if is_of_elsewhere(found, source.values):
        yield Problem(place, OF_ELSEWHERE, OWN_SUN)
    if isinstance(found, Yield) and found.capacity_kwp is None:
        what = _("The yield file states no plant size, so its energy is taken as it is.")
        yield Problem(place, what, _("Changing the capacity does not change the energy."))


class _Suns(Data):
    """Formulas get a list: one sun for all the cases, or one for each."""

    def numbers(self, get: Numbers) -> Any:
        found = super().numbers(get)
        return list(np.atleast_1d(get.values.get(SUN_OF_EACH_CASE, found)))


sun_row = Data(
    "sun_row",
    "Row of monthly sun in use",
    _site_row,
    made_from=lambda values: (a.site, monthly_sun) if values["sun_row"] else (),
)
sun = _Suns(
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
