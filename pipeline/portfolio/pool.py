"""A portfolio's sites: their designs, their batches, and the sums that the company's model reads."""

import copy
import functools
from collections import ChainMap
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions import lists
from ..assumptions.company import MULTIPLIER_KEYS, OF_THE_COMPANY, own_values
from ..assumptions.inputs import Given, ListRow
from ..assumptions.kinds import Assumption
from ..errors import InputError, Place, Problem, refusal
from ..formula.expression import VARIED, Input, Line, Numbers, walk
from ..formula.series import year
from ..hourly.array_output import SUNS_AT_ONCE
from ..language import _, listed, ngettext, quoted
from ..model import checks
from ..model.batch import is_structural
from ..model.case import Case
from ..model.design_goal import Goal, goal_of
from ..model.model import Model, values_of
from ..parties import LINES
from ..plant import battery, sun
from ..plant.place import Coordinates
from . import site_batch
from .site_batch import Design, SiteBatch, Totals
from .site_list import for_sites, site_rows
from .site_suns import SUN_KEYS, site_suns
from .work import refuse_too_much
from .workers import each_batch

_T = TypeVar("_T")
_DESIGNS_IN_A_BATCH = 20_000  # sites x designs, so that a long search is shared out and its progress shows
_LARGE_FROM_KINDS, _SLOW_FROM_SITES = 40, 1000
_BRIEF_CASES, _BRIEF_SITES = 100, 20  # with fewer cases, a batch of more sites is sooner done than sent away
_MOST_NAMED, _MOST_KEPT = 4, 12
FILL_THEM = _("Fill them, even with those of a town nearby, or remove the row.")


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
def of_no_site() -> frozenset[str]:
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


def _refuse_the_unplaced(rows: Sequence[ListRow], study: Mapping[str, Any]) -> None:
    """Real lists have a few sites with no coordinates. All are named at once, before any is worked out."""
    if any(a.latitude_deg.key in row for row in rows):
        bare = (row for row in rows if SUN_KEYS.isdisjoint(row))
        what = _("There are no coordinates, so there is no sun.")
        if lacking := [row for row in bare if sun.lacks_a_place({**study, **own_values(row)})]:
            raise InputError(at_sites(Problem(row.place, what, FILL_THEM), [row["name"]]) for row in lacking)


def in_batches(
    rows: Sequence[ListRow], given: Mapping[str, Given], path: Path, most: int, shares_suns: bool = True
) -> list[SiteBatch]:
    """The sites that have the same structure together, and at most so many in a batch."""
    study, groups = values_of(given), dict[Hashable, list[int]]()
    _refuse_the_unplaced(rows, study)
    typed, suns = {key for key, x in given.items() if x.value is not None}, site_suns(rows, given, path.parent)
    for at, row in enumerate(rows):
        own = own_values(row)
        structure = frozenset(
            (key, x) if is_structural(key) and not (shares_suns and key in SUN_KEYS) else key
            for key, x in own.items()
            if is_structural(key) or key not in typed
        )
        stores = battery.EXISTS.holds(ChainMap(own, study))  # a battery brings its own results
        groups.setdefault((structure, bool(stores), suns[at].kind), []).append(at)
    parts = (x[start : start + most] for x in groups.values() for start in range(0, len(x), most))
    return [SiteBatch(given, path, [rows[at] for at in x], [suns[at] for at in x]) for x in parts]


class Pool:
    """The sites of one scenario. `designs` holds those that are already chosen, by the site's name."""

    def __init__(self, given: Mapping[str, Given], path: Path, designs: Mapping[str, Design] | None = None) -> None:
        self.all_given, self.path = given, path
        self.given = for_sites(given)
        self.listed, self.notices = site_rows(given, path.parent)
        self.goal = self._goal()
        is_designed = designs is not None and all(row["name"] in designs for row in self.listed)
        self.designs = designs if is_designed or not self.goal else self._search(self.goal)
        self.rows = [self._designed(row) for row in self.listed if not self.designs or self.designs[row["name"]]]
        if not self.rows and self.goal:
            raise refusal(
                self.goal.place, _("No site has a design within the limits."), _("Widen the ranges, or ease a limit.")
            )
        self.batches = in_batches(self.rows, self.given, path, SUNS_AT_ONCE)
        self.keys = {key for row in self.rows for key in row if key in a.CATALOGUE}
        self.overridden = {key for key in self.keys - MULTIPLIER_KEYS if all(key in row for row in self.rows)}
        self.is_large = len(self.batches) - len(self.rows) // SUNS_AT_ONCE > _LARGE_FROM_KINDS
        self.is_slow = self.is_large or len(self.rows) > _SLOW_FROM_SITES  # too slow to try every input for idleness
        self._base, self._changed = Totals(), dict[frozenset[Any], Pool]()

    @functools.cached_property
    def atlas_places(self) -> list[Coordinates]:
        """Those of the sites whose sun is the atlas's."""
        return [x for batch in self.batches for each in batch.suns for x in sun.atlas_places(each.hours)]

    def changed(self, given: Mapping[str, Given]) -> "Pool":
        """The same sites and designs under other values of the study. What is known is kept if no site reads them."""
        keys = {key for key in {*given, *self.all_given} if given.get(key) is not self.all_given.get(key)}
        if not (keys := keys - of_no_site()):
            return self
        values = {key: getattr(given.get(key), "value", None) for key in keys}
        if any(isinstance(x, tuple) for x in values.values()):
            return Pool(given, self.path, self.designs)
        if (change := frozenset(values.items())) not in self._changed:
            pool = self._in_the_same_batches(given) if self._are_plain(values) else Pool(given, self.path, self.designs)
            self._changed = dict(list(self._changed.items())[-_MOST_KEPT:]) | {change: pool}
        return self._changed[change]

    def _are_plain(self, values: Mapping[str, Any]) -> bool:
        """Whether these changes leave every site's structure and sun as they are."""

        def is_plain(x: Assumption) -> bool:
            stays_typed = None not in (values[x.key], getattr(self.given.get(x.key), "value", None))
            return x.key in MULTIPLIER_KEYS or x in OF_THE_COMPANY or (stays_typed and x not in battery.SIZED_BY)

        return all(key in a.CATALOGUE and not is_structural(key) and is_plain(a.CATALOGUE[key]) for key in values)

    def _in_the_same_batches(self, given: Mapping[str, Given]) -> "Pool":
        pool = copy.copy(self)
        pool.all_given, pool.given, pool._base, pool._changed = given, for_sites(given), Totals(), {}
        pool.batches = [replace(x, given=pool.given) for x in self.batches]
        return pool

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
        refuse_too_much(len(self.listed), goal.cases, goal.place)
        if getattr(given.get(a.debt_amount.key), "value", None) is not None:
            if any(a.debt_amount.key in _read_by(line) for line in goal.lines):
                what = _("A site's share of the debt amount depends on every site's design, so it cannot choose one.")
                raise refusal(goal.place, what, _("Give a debt share, or judge the designs before loans."))
            given = {**given, a.debt_amount.key: Given(None, Place()), a.debt_share.key: Given(0.0, Place())}
        shares_suns = not any(x.assumption.key in SUN_KEYS or x.assumption.makes_data for x in goal.tried)
        most = int(np.clip(_DESIGNS_IN_A_BATCH // goal.cases, 1, SUNS_AT_ONCE))
        batches = in_batches(self.listed, given, self.path, most, shares_suns)
        found = self.worked(site_batch.designs, batches, cases=goal.cases)
        return {
            row["name"]: x
            for batch, chosen in zip(batches, found, strict=True)
            for row, x in zip(batch.rows, chosen, strict=True)
        }

    def _designed(self, row: ListRow) -> ListRow:
        return ListRow(row | (self.designs[row["name"]] or {}), row.place, row.places) if self.designs else row

    def worked(self, work: Callable[..., _T], batches: Sequence[SiteBatch], *arguments: Any, **how: Any) -> list[_T]:
        """The work on every batch. Raises InputError with the problems of all, each told once."""
        found, having = [], dict[Problem, list[str]]()
        for batch, result in zip(batches, each_batch(work, batches, *arguments, **how), strict=True):
            if isinstance(result, InputError):
                for problem in result.problems:
                    having.setdefault(problem, []).extend(row["name"] for row in batch.rows)
            else:
                found.append(result)
        if having:
            raise InputError(x if len(names) == len(self.listed) else at_sites(x, names) for x, names in having.items())
        return found

    def _totals(self, lines: Collection[Line], varied: Mapping[str, Any], traces: bool = False) -> Totals:
        found, cases = Totals(), max(map(np.size, varied.values()), default=1)
        is_brief = cases < _BRIEF_CASES and len(self.rows) > _BRIEF_SITES * len(self.batches)
        keys = [x.key for x in lines]
        for part in self.worked(site_batch.totals, self.batches, keys, varied, traces, cases=cases, stays=is_brief):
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
        number, at = self._by_name[name]
        return self.batches[number].alone(at)

    @functools.cached_property
    def _by_name(self) -> dict[str, tuple[int, int]]:
        return {row["name"]: (n, at) for n, batch in enumerate(self.batches) for at, row in enumerate(batch.rows)}

    def refusals(self, lines: Collection[Line]) -> Iterator[Problem]:
        """Why each impossible site is so, at its own cell or row."""
        for name in self.base(lines).refused:
            number, at = self._by_name[name]
            case, row = Case(self.site_model(name)), self.batches[number].rows[at]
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
