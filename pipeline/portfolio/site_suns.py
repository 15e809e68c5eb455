"""Each site's own sun. It is made once, and kept packed, so that sites with different suns can share a batch."""

import contextlib
from collections import ChainMap
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .. import parallel
from ..assumptions import catalogue as a
from ..assumptions.company import own_values
from ..assumptions.inputs import Given, ListRow
from ..assumptions.lists import MONTHS, monthly_sun, monthly_temperature
from ..errors import Place
from ..hourly import atlas
from ..hourly.records import Sun, Weather
from ..model import files
from ..model.model import values_of
from ..parse.names import name_key
from ..plant import sun
from ..plant.sun_recipe import Recipe
from . import progress

SUN_KEYS = frozenset(x.key for x in (a.solar_file, a.site, a.latitude_deg, a.longitude_deg))
_LISTS = (monthly_sun.key, monthly_temperature.key)
_PROCESSES_FROM_FILES, _WORKER_MB = 100, 300
_WORK_OF_A_FILE, _WORK_OF_A_PLACE = 100, 10  # as so many cases of a site
_SPARE = 1000  # suns that are kept for a later run, besides twice those in use
_Key = tuple[Recipe, Path | None, tuple[int, int] | None]  # with the file that is read, and its version
_made: dict[_Key, Sun | None] = {}


class SiteSun(NamedTuple):
    """A site's hours of sun if it has any, and its own rows of the monthly sheets if it names some."""

    recipe: Recipe | None
    hours: Sun | None
    rows: Mapping[str, tuple[ListRow, ...]]
    kind: Hashable  # all of it that chooses formulas, warnings or other data. Sites of one kind can share a batch
    is_moved: bool  # its hours are of a table or a row that has no place, put at the site's own

    @property
    def given(self) -> dict[str, Given]:
        """What a study of this site alone needs, so that it neither makes the sun nor holds every site's rows."""
        made = {sun.MADE_SUNS: {self.recipe: self.hours}} if self.hours else {}
        return {key: Given(x, Place()) for key, x in {**self.rows, **made}.items()}


def data_by_case(suns: Sequence[SiteSun], cases: int, first: SiteSun) -> dict[str, np.ndarray]:
    """The values that give each case its site's sun, in a model that has the first's."""
    if first.hours:
        is_shared = all(x.hours is first.hours for x in suns)
        return {} if is_shared else {sun.SUN_OF_EACH_CASE: np.array([x.hours for x in suns]).repeat(cases)}
    if all(x.rows == first.rows for x in suns):
        return {}
    rows = [x.rows[monthly_sun.key][0] for x in suns]
    return {monthly_sun[x].key: np.array([[row[x] for row in rows]]).repeat(cases, 1) for x in map(str.lower, MONTHS)}


def _key(recipe: Recipe, folder: Path) -> _Key:
    if (name := recipe.file_in(folder)) and (path := files.located(name, folder)):
        found = path.stat()
        return recipe, path.absolute(), (found.st_mtime_ns, found.st_size)
    return recipe, None, None


def _packed(recipe: Recipe, path: Path | None, folder: Path) -> Sun | None:
    """None if it cannot be made. That site's own model then says why."""

    def read(reader: Callable[..., Sun], _name: str, *settings: Any) -> Sun:
        return reader(path, *settings)

    with contextlib.suppress(ValueError):
        found = recipe.made(folder, read) if path or not recipe.file else None
        return found.packed() if isinstance(found, Weather) else found
    return None


def _suns(recipes: Iterable[Recipe], folder: Path) -> dict[Recipe, Sun | None]:
    keys = [_key(recipe, folder) for recipe in dict.fromkeys(recipes)]
    lacking = [key for key in keys if key not in _made]
    if lacking and len(_made) > 2 * len(keys) + _SPARE:
        for key in _made.keys() - set(keys):
            del _made[key]
    tasks = [(recipe, path, folder.absolute()) for recipe, path, _version in lacking]
    is_slow = sum(key[1] is not None for key in lacking) >= _PROCESSES_FROM_FILES
    progress.expect(sum(_WORK_OF_A_FILE if key[1] else _WORK_OF_A_PLACE for key in lacking))
    found = parallel.in_processes(_packed, tasks, parallel.processes(_WORKER_MB) if is_slow else 1)
    for key, each in zip(lacking, found, strict=True):
        _made[key] = each
        progress.advance(_WORK_OF_A_FILE if key[1] else _WORK_OF_A_PLACE)
    return {key[0]: _made[key] for key in keys}


def _kind(found: Sun, values: Mapping[str, Any]) -> tuple[Any, ...]:
    has_files = values.get(a.load_file.key) or values.get(a.outage_file.key)  # which may be moved to the sun's clock
    return (
        *(type(found), getattr(found, "in_plane", None), getattr(found, "capacity_kwp", 0) is None),
        *(found.monthly_irradiation_kwh_m2 is None, found.has_hours, found.is_generated, found.is_placed_by_study),
        found.clock_hours if has_files or found.clock_is_assumed else None,
        *(found.clock_is_assumed, bool(found.warnings)),
        *((atlas.is_in_himalaya(*x), atlas.is_far_at_sea(*x)) for x in sun.atlas_places(found)),
    )


def site_suns(rows: Sequence[ListRow], given: Mapping[str, Given], folder: Path) -> list[SiteSun]:
    """One for each site. A site whose sun is refused is of a kind that only its like share."""
    study = values_of(given)
    by_name = {key: {name_key(row["site"]): (row,) for row in study.get(key) or ()} for key in _LISTS}

    def own_rows(site: str | None) -> dict[str, tuple[ListRow, ...]]:
        is_listed = site and name_key(site) in by_name[monthly_sun.key]
        return {key: x.get(name_key(site), ()) for key, x in by_name.items()} if site and is_listed else {}

    listed = [own_rows(row.get(a.site.key) or study.get(a.site.key)) for row in rows]
    each = [ChainMap[str, Any](own, own_values(row), study) for row, own in zip(rows, listed, strict=True)]
    recipes = list(map(sun.recipe_of, each))
    # Most files know their place, so the sites that share one share its reading.
    unplaced = {x: x._replace(place=None) if x.file else x for x in recipes if x}
    first = _suns(unplaced.values(), folder)
    placed = _suns((x for x, bare in unplaced.items() if x != bare and not first[bare]), folder)
    found = []
    for recipe, own, values in zip(recipes, listed, each, strict=True):
        hours = (placed.get(recipe) or first[unplaced[recipe]]) if recipe else None
        is_refused = not hours and (recipe or (values.get(a.site.key) and not own))
        kind = _kind(hours, values) if hours else (recipe, values.get(a.site.key)) if is_refused else None
        is_moved = bool(recipe and (recipe in placed or (recipe.daily_kwh_m2 and sun.follows_the_place(values))))
        found.append(SiteSun(recipe, hours, own, (kind, bool(own), is_moved), is_moved))
    return found
