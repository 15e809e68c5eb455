"""The model of the company that owns a portfolio. Its summed lines come from the pool of its sites."""

import functools
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.catalogue import CATALOGUE
from ..assumptions.company import MULTIPLIER_KEYS
from ..assumptions.findable import Found
from ..assumptions.inputs import Given, ListRow
from ..assumptions.kinds import TYPED_KEYS, Assumption
from ..assumptions.lists import LISTS, sites
from ..common.company import left_out
from ..declare import Shock
from ..declare.deals import Changes, Signed, Signing
from ..errors import Place, Problem
from ..formula.expression import POOL, Expr, Input, Line
from ..language import _
from ..model.model import Model
from ..parties.party import Test
from ..plant.place import Coordinates
from .pool import Pool, may_read
from .pooled_lines import of_sites_alone
from .site_list import with_sites

_DESIGNS = "designs"  # in a signing: each site's design
_INPUTS: dict[str, Input] = {**CATALOGUE, **{x.key: x for listing in LISTS.values() for x in listing.columns.values()}}


def has_sites(given: Mapping[str, Given]) -> bool:
    return any(key in given and given[key].value for key in (sites.key, a.sites_file.key))


def study_model(
    given: Mapping[str, Given], path: Path, signed: Signing | None = None, known: Pool | None = None
) -> Model:
    """The model of one scenario, whether it has sites or not. What a `known` pool has worked out is used again."""
    return PoolModel(given, path, signed, known) if has_sites(given) else _OnePlant(given, path, signed)


def pool_of(model: Model) -> Pool | None:
    return model.pool if isinstance(model, PoolModel) else None


def own_at_every_site(place: Place, label: str) -> Problem:
    """The warning of a portfolio's value that no site takes."""
    what = _('"{label}" changes nothing here, since every site has its own.', label=label)
    return Problem(place, what, _("Change it among the sites, or use a multiplier, which reaches every site."))


class _OnePlant(Model):
    """A what-if may give it a file of sites."""

    def _remade(self, given: Mapping[str, Given], signed: Signing) -> Model:
        return study_model(given, self.path, signed)


class PoolModel(Model):
    """One scenario of a portfolio, ready to compute."""

    def __init__(self, given: Mapping[str, Given], path: Path, signed: Signing | None, known: Pool | None) -> None:
        self._known = known
        super().__init__(given, path, signed)
        self.is_large = self.pool.is_large

    def _add_data(self) -> None:
        """Only its sites have data, such as a year of sun."""
        known, held = self._known, self.signed[_DESIGNS].figures if _DESIGNS in self.signed else None
        is_same = known is not None and (held is None or held is known.designs)
        pool = self.pool = known.changed(self.given) if known and is_same else Pool(self.given, self.path, held)
        self.values |= dict.fromkeys(data.key for data in self.data)
        self.values[TYPED_KEYS] |= pool.keys
        self.values[left_out.key] = np.float64(len(pool.listed) - len(pool.rows))
        self.values[POOL] = lambda line, get: pool.total(line, self._summed_lines, get)
        self.data = []
        super()._add_data()

    def _remade(self, given: Mapping[str, Given], signed: Signing) -> Model:
        return study_model(given, self.path, signed, self.pool)

    def _atlas_places(self) -> list[Coordinates]:
        return self.pool.atlas_places

    def _without_meaning(self, figures: Sequence[Expr]) -> Collection[Expr]:
        return of_sites_alone(figures, self.values)

    @functools.cached_property
    def _summed_lines(self) -> frozenset[Line]:
        return frozenset(x for x in self.reach if isinstance(x, Line) and x.is_summed)

    @functools.cached_property
    def simulated_inputs(self) -> set[Input]:
        return {CATALOGUE[key] for key in may_read(self._summed_lines)}

    @functools.cached_property
    def built_in_inputs(self) -> set[Input]:
        return {x for key in self.pool.base(self._summed_lines).read if (x := _INPUTS.get(key))}

    @property
    def own_tests(self) -> list[Test]:
        return [test for test in self.tests if not test.of_each_site]

    def held_with_contracts(self) -> Signing:
        return {_DESIGNS: Signed({}, self.pool.designs)} if self.pool.designs else {}

    def own_refusals(self) -> list[Problem]:
        return list(self.pool.refusals(self._summed_lines))

    def misses(self, places: Mapping[str, Place]) -> Iterator[Problem]:
        pool = self.pool
        for key in sorted(places.keys() & pool.keys - MULTIPLIER_KEYS):
            # A size that was found for a site gives way to one that is typed.
            label, own = CATALOGUE[key].label, sum(key in x and not isinstance(x[key], Found) for x in pool.rows)
            if own == len(pool.rows):
                yield own_at_every_site(places[key], label)
            elif own:
                what = _(
                    '"{label}" is varied, but that misses {count:,} of the {total:,} sites, which have their own'
                    " value.",
                    label=label,
                    count=own,
                    total=len(pool.rows),
                )
                yield Problem(places[key], what, _("Vary a multiplier, which reaches every site."))

    def may_read(self, assumption: Assumption) -> bool:
        return True

    def worth_varying(self, assumptions: list[Assumption], stand_ins: Collection[Assumption]) -> list[Assumption]:
        """Each trial works every site out again, and the multipliers stand for the sites' own inputs."""
        return [] if self.is_large else [x for x in assumptions if x in stand_ins or x not in self.simulated_inputs]

    def under(self, shock: Shock) -> Changes:
        """A shock also falls on each site's own value, so that none escapes it."""
        pool = self.pool
        values = {key: x for row in pool.listed for key, x in row.items() if key in pool.keys} | self.values
        label, changes = shock.changes(values)
        if not (own := changes.keys() & pool.keys - MULTIPLIER_KEYS):
            return label, changes

        def shocked(row: ListRow) -> ListRow:
            cells = {key: row[key] for key in own & row.keys()}
            new = shock.changes(values | cells)[1]
            return ListRow(row | {key: new.get(key, x) for key, x in cells.items()}, row.place, row.places)

        of_study = {key: x for key, x in changes.items() if key in self.values}
        of_sites = with_sites(map(shocked, pool.listed))
        return _("{label}, and likewise for a site's own value", label=label), of_study | of_sites
