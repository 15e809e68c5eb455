"""Warnings of sites whose sun is not that of their own place."""

from collections.abc import Hashable, Iterator

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.inputs import ListRow
from ..errors import Problem
from ..hourly.records import Weather
from ..language import _
from ..plant.place import km_apart
from ..plant.sun import FAR_KM, OF_ELSEWHERE, OWN_SUN, TYPED_ENERGY, is_of_elsewhere
from .pool import FILL_THEM, Pool, at_sites

_OWN_ENERGY = {x.key for x in (*TYPED_ENERGY, a.irradiation_kwh_m2)}


def _place(row: ListRow) -> tuple[float, float]:
    return row[a.latitude_deg.key], row[a.longitude_deg.key]


def misplaced(pool: Pool) -> Iterator[Problem]:
    """A sun that does not say where it is from is taken to be from among the sites that share it."""
    sites = [x for batch in pool.batches for x in zip(batch.rows, batch.suns, strict=True)]
    placed, sharing = [(row, sun) for row, sun in sites if a.latitude_deg.key in row], dict[Hashable, list[ListRow]]()
    for row, sun in placed:
        if _OWN_ENERGY.isdisjoint(row) and (sun.is_moved or not isinstance(sun.hours, Weather)):
            sharing.setdefault((row.get(a.solar_file.key), row.get(a.site.key)), []).append(row)
    apart = []
    for rows in sharing.values():
        north, east = np.median(list(map(_place, rows)), axis=0)
        apart += [row for row in rows if km_apart(_place(row), (north, east)) > FAR_KM]
    own_sun = {a.latitude_deg.key, a.solar_file.key, a.site.key, *_OWN_ENERGY}
    kinds = {
        (OF_ELSEWHERE, OWN_SUN): [row for row, sun in placed if is_of_elsewhere(sun.hours, row)],
        (_("The sun or the yield is shared with sites that are more than {km} km away.", km=FAR_KM), OWN_SUN): apart,
        (_("There are no coordinates, so the study's own are used."), FILL_THEM): [
            row for row, sun in sites if placed and own_sun.isdisjoint(row) and sun.recipe and sun.recipe.is_looked_up
        ],
    }
    for words, rows in kinds.items():
        if rows:
            yield at_sites(Problem(rows[0].at(a.latitude_deg.key), *words), [row["name"] for row in rows])
