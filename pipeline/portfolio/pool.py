"""A portfolio's sites: their designs, their batches, and the sums that the company's model reads."""

import functools
from collections import ChainMap
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions import lists
from ..assumptions.company import MULTIPLIER_KEYS, OF_THE_COMPANY, own_values
from ..assumptions.inputs import Given, ListRow
from ..errors import InputError, Place, Problem, refusal
from ..formula.expression import VARIED, Input, Line, Numbers, walk
from ..formula.series import year
from ..language import _, listed, ngettext, quoted
from ..model import checks, files
from ..model.batch import is_structural
from ..model.case import Case
from ..model.design_goal import Goal, goal_of
from ..model.model import Model, values_of
from ..parse.names import name_key
from ..parties import LINES
from ..plant import battery, sun
from ..plant.place import Coordinates
from ..read.sites import read_sites_file
from . import site_batch
from .site_batch import Design, SiteBatch, Totals
from .workers import each_batch

_T = TypeVar("_T")
_SITES_IN_A_BATCH = 1000
_DESIGNS_IN_A_BATCH = 20_000  # sites x designs, so that a long search is shared out and its progress shows
_LARGE_FROM_BATCHES, _LARGE_FROM_SITES = 40, 1000
_MOST_NAMED, _MOST_KEPT = 4, 12
_PLACE = (a.latitude_deg.key, a.longitude_deg.key)


@functools.cache
def _read_by(line: Line) -> frozenset[str]:
    """The keys of all that a line may be made of, in any study."""
    return frozenset(x.key for x in walk([line], None) if isinstance(x, Input))


@functools.lru_cache(maxsize=32)
def may_read(lines: frozenset[Line]) -> frozenset[str]:
    """The keys of the assumptions that may change these lines at a site, or make the site impossible."""
    read = {key for line in lines for key in _read_by(line)}
    return frozenset(key for key, x in a.CATALOGUE.items() if key in read or x not in OF_THE_COMPANY)


@functools.cache
def _of_no_site() -> frozenset[str]:
    """The company's assumptions that no site's sums depend on, such as its loans' terms."""
    read = frozenset().union(*(_read_by(line) for line in LINES.values() if line.is_summed))
    kept = (
        a.appraisals,
        a.sells_to,
        a.currency,
        a.foreign_currency,
        a.sites_file,
        a.construction_months,
        a.construction_years,
    )
    return frozenset(x.key for x in OF_THE_COMPANY if x.key not in read and x not in kept)


def at_sites(problem: Problem, names: Sequence[str]) -> Problem:
    """The problem, with the names of the sites that have it."""
    if len(names) > _MOST_NAMED:
        what = _(
            "At {count:,} sites, such as {name}: {what}", count=len(names), name=quoted(names[0]), what=problem.what
        )
    else:
        each = listed(map(quoted, names))
        what = ngettext(
            "At site {names}: {what}", "At sites {names}: {what}", len(names), names=each, what=problem.what
        )
    return replace(problem, what=what)


def site_rows(given: Mapping[str, Given], folder: Path) -> tuple[Sequence[ListRow], list[Problem]]:
    """The study's sites, from its sheet or its file, and any notices. Raises InputError with every bad row."""
    rows, notices, problems = getattr(given.get(lists.sites.key), "value", None) or (), [], []
    if (file := given.get(a.sites_file.key)) and file.value:
        if rows:
            what = _('The sites are both in a file and on the sheet "{sheet}".', sheet=lists.sites.label)
            raise refusal(file.place, what, _("Keep just one."))
        currency = values_of(given)[a.currency.key]
        rows, problems, notices = files.read(read_sites_file, a.sites_file, file, folder, currency)
    seen: dict[str, ListRow] = {}
    for row in rows:
        if (first := seen.setdefault(name_key(row["name"]), row)) is not row:
            what = _('The name "{name}" repeats {cell}.', name=row["name"], cell=first.place.cell or first.place.file)
            problems = [*problems, Problem(row.place, what, _("Give each site a name of its own."))]
        if len(filled := row.keys() & _PLACE) == 1:
            problems = [
                *problems,
                Problem(
                    row.at(filled.pop()), _("Only one of the two coordinates is filled."), _("Fill both, or neither.")
                ),
            ]
    if problems:
        raise InputError(problems)
    return rows, notices


def with_sites(rows: Iterable[ListRow]) -> dict[str, Any]:
    """The changes that put these sites in the place of a study's own, from its sheet or its file."""
    return {lists.sites.key: tuple(rows), a.sites_file.key: None}


def for_sites(given: Mapping[str, Given]) -> dict[str, Given]:
    """The study's values that a site starts from."""
    return {key: x for key, x in given.items() if key not in (lists.sites.key, a.sites_file.key, a.portfolio_om.key)}


class Pool:
    """The sites of one scenario. `designs` holds those that are already chosen, by the site's name."""

    def __init__(self, given: Mapping[str, Given], path: Path, designs: Mapping[str, Design] | None = None) -> None:
        self.all_given, self.path = given, path
        self.given = for_sites(given)
        self._needs_place = functools.cache(lambda *file: files.needs_coordinates(file[0], path.parent, *file[1:]))
        self.listed, self.notices = site_rows(given, path.parent)
        self.goal = self._goal()
        is_designed = designs is not None and all(row["name"] in designs for row in self.listed)
        self.designs = designs if is_designed or not self.goal else self._search(self.goal)
        self.rows = [self._designed(row) for row in self.listed if not self.designs or self.designs[row["name"]]]
        if not self.rows and self.goal:
            raise refusal(
                self.goal.place, _("No site has a design within the limits."), _("Widen the ranges, or ease a limit.")
            )
        self.batches = self._batches(self.rows, _SITES_IN_A_BATCH)
        self.keys = {key for row in self.rows for key in row if key in a.CATALOGUE}
        self.overridden = {key for key in self.keys - MULTIPLIER_KEYS if all(key in row for row in self.rows)}
        self.is_large = len(self.batches) > _LARGE_FROM_BATCHES or len(self.rows) > _LARGE_FROM_SITES
        self._base, self._changed = Totals(), dict[frozenset[Any], Pool]()

    @functools.cached_property
    def atlas_places(self) -> list[Coordinates]:
        """Those of the sites whose sun is the atlas's. The sites of a batch share their sun."""
        study = values_of(self.given)
        return [
            x for batch in self.batches for x in sun.atlas_places(study | own_values(batch.rows[0]), self.path.parent)
        ]

    def changed(self, given: Mapping[str, Given]) -> "Pool":
        """The same sites and designs under other values of the study. What is known is kept if no site reads them."""
        keys = {key for key in {*given, *self.all_given} if given.get(key) is not self.all_given.get(key)}
        if not (keys := keys - _of_no_site()):
            return self
        values = {key: getattr(given.get(key), "value", None) for key in keys}
        if any(isinstance(x, tuple) for x in values.values()):
            return Pool(given, self.path, self.designs)
        if (change := frozenset(values.items())) not in self._changed:
            self._changed = dict(list(self._changed.items())[-_MOST_KEPT:]) | {
                change: Pool(given, self.path, self.designs)
            }
        return self._changed[change]

    def _goal(self) -> Goal | None:
        if not (rows := getattr(self.given.get(lists.best_design.key), "value", None)):
            return None
        goal = goal_of(rows)
        for tried in (x.assumption for x in goal.tried if x.assumption in OF_THE_COMPANY):
            what = _('Each site gets its own design, and "{label}" belongs to the company.', label=tried.label)
            raise refusal(goal.place, what, _("Vary it on the sheet Sweeps."))
        return goal

    def _search(self, goal: Goal) -> dict[str, Design]:
        given = self.given
        if getattr(given.get(a.debt_amount.key), "value", None) is not None:
            if any(a.debt_amount.key in _read_by(line) for line in goal.lines):
                what = _("A site's share of the debt amount depends on every site's design, so it cannot choose one.")
                raise refusal(goal.place, what, _("Give a debt share, or judge the designs before loans."))
            given = {**given, a.debt_amount.key: Given(None, Place()), a.debt_share.key: Given(0.0, Place())}
        batches = [
            replace(x, given=given) for x in self._batches(self.listed, max(_DESIGNS_IN_A_BATCH // goal.cases, 1))
        ]
        found = self.worked(site_batch.designs, batches)
        return {
            row["name"]: x
            for batch, chosen in zip(batches, found, strict=True)
            for row, x in zip(batch.rows, chosen, strict=True)
        }

    def _designed(self, row: ListRow) -> ListRow:
        return ListRow(row | (self.designs[row["name"]] or {}), row.place, row.places) if self.designs else row

    def _batches(self, rows: Iterable[ListRow], most: int) -> list[SiteBatch]:
        """Coordinates that only place a site on the map do not set it apart."""
        study, groups = values_of(self.given), dict[frozenset[Any], list[ListRow]]()
        typed = {key for key, x in self.given.items() if x.value is not None}
        for row in rows:
            own = own_values(row)
            if not own.keys().isdisjoint(_PLACE) and not self._is_placed(study | own):
                own = {key: x for key, x in own.items() if key not in _PLACE}
            structure = frozenset(
                (key, x) if is_structural(key) else key
                for key, x in own.items()
                if is_structural(key) or key not in typed
            )
            stores = battery.EXISTS.holds(ChainMap(own, study))  # a battery brings its own results
            groups.setdefault(structure | {bool(stores)}, []).append(row)
        return [
            SiteBatch(self.given, self.path, x[at : at + most])
            for x in groups.values()
            for at in range(0, len(x), most)
        ]

    def _is_placed(self, values: Mapping[str, Any]) -> bool:
        if name := values.get(a.solar_file.key):
            return self._needs_place(name, *(values.get(x.key) for x in (a.utc_offset_hours, a.solar_file_column)))
        return sun.follows_the_place(values)

    def worked(self, work: Callable[..., _T], batches: Sequence[SiteBatch], *arguments: Any) -> list[_T]:
        """The work on every batch. Raises InputError with the problems of all, each told once."""
        found, having = [], dict[Problem, list[str]]()
        for batch, result in zip(batches, each_batch(work, batches, *arguments), strict=True):
            if isinstance(result, InputError):
                for problem in result.problems:
                    having.setdefault(problem, []).extend(row["name"] for row in batch.rows)
            else:
                found.append(result)
        if having:
            raise InputError(x if len(names) == len(self.listed) else at_sites(x, names) for x, names in having.items())
        return found

    def _totals(self, lines: Collection[Line], varied: Mapping[str, Any], traces: bool = False) -> Totals:
        found = Totals()
        for part in self.worked(site_batch.totals, self.batches, [x.key for x in lines], varied, traces):
            for key, figures in part.sums.items():
                found.sums[key] = _added(found.sums[key], figures) if key in found.sums else figures
            found.read |= part.read
            found.used |= part.used
            found.refused += part.refused
        return found

    def base(self, lines: Collection[Line]) -> Totals:
        """The sums of at least these lines, with the study's own values."""
        if lacking := [x for x in lines if x.key not in self._base.sums]:
            more, known = self._totals(lacking, {}, traces=True), self._base
            self._base = Totals(known.sums | more.sums, known.read | more.read, known.used | more.used, more.refused)
        return self._base

    def total(self, line: Line, wanted: frozenset[Line], get: Numbers) -> Any:
        """A line's sum over the sites, for an evaluation's cases. Those that are `wanted` are worked out together."""
        lines = wanted if line in wanted else frozenset([line])
        varied = {key: x for key, x in get.values[VARIED].items() if key in may_read(lines)}
        if varied:
            found = get.once((self, line in wanted or line), lambda: self._totals(lines, varied))
        else:
            found = self.base(lines)
        get.once(self, lambda: [get.raw(a.CATALOGUE[key]) for key in found.used if key in a.CATALOGUE])
        figures = found.sums[line.key]
        if line.axis:
            return _ending(figures, len(get.values[year.key]))
        return figures[0] if len(figures) == 1 else figures

    def site_model(self, name: str) -> Model:
        batch, row = self._by_name[name]
        return batch.alone(row)

    @functools.cached_property
    def _by_name(self) -> dict[str, tuple[SiteBatch, ListRow]]:
        return {row["name"]: (batch, row) for batch in self.batches for row in batch.rows}

    def refusals(self, lines: Collection[Line]) -> Iterator[Problem]:
        """Why each impossible site is so, at its own cell or row."""
        for name in self.base(lines).refused:
            case, row = Case(self.site_model(name)), self._by_name[name][1]
            for rule in site_batch.own_rules(case.model):
                if rule.kind == "refuse" and not case[rule.holds]:
                    own = next((row.at(x.key) for x in rule.about if x.key in row), row.place)
                    yield at_sites(replace(checks.broken(rule, case), place=own), [name])


def _added(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    years = max(len(one), len(other))
    return _ending(one, years) + _ending(other, years) if one.ndim == 2 else one + other


def _ending(figures: np.ndarray, years: int) -> np.ndarray:
    """The last years of a yearly line. A site's timeline starts earlier if its alternative plant's does."""
    return figures[-years:] if len(figures) >= years else np.pad(figures, ((years - len(figures), 0), (0, 0)))
