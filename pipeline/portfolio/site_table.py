"""Each site of a portfolio as if it stood alone: its results, its answers, and what it should be warned of."""

import functools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..appraisals import CAUTIONS, RESULTS, RULES
from ..assumptions import catalogue as a
from ..assumptions.company import MULTIPLIER_KEYS
from ..assumptions.findable import Found
from ..assumptions.lists import sites
from ..assumptions.site_columns import carried_headings
from ..common.plant import PLANT
from ..costs import capital
from ..declare import Caution
from ..errors import Problem
from ..language import _, english, quoted
from ..model import checks
from ..model.case import Case
from ..parties import TESTS
from ..parties.party import Test
from ..plant.sun import OWN_SUN, TYPED_ENERGY
from . import site_batch
from .places import misplaced
from .pool import Pool, at_sites
from .pool_model import pool_of
from .ranking import Ranking, ranking
from .site_list import for_sites

WITHIN_LIMITS = "within_limits"
_OWN_SUN = {x.key for x in (a.solar_file, a.site, a.irradiation_kwh_m2)}
_MOST_DOUBTED = 10  # groups of sites whose warnings are told


@dataclass(frozen=True)
class SiteTable:
    """The sites in the order in which they were listed. One with no design has no figures."""

    pool: Pool
    ranking: Ranking
    is_ranked: bool  # by the study, and not only by default
    figures: pd.DataFrame  # by name: any chosen values, and then the results, by key
    answers: pd.DataFrame  # by appraisal, 1 for Yes and 0 for No; and by party, a position in ANSWERS
    worst: dict[Test, str]  # the site that does worst in each test that is made of every site
    fails: pd.Series  # whether a site fails any such test
    warned: dict[int, list[str]]  # the sites that break a rule, by its number
    cautioned: dict[Caution, list[str]]
    doubted: list[list[str]]  # each group of sites whose data files have the same warnings
    used: set[str]  # the keys that any site's figures come from
    inherited: set[str]  # those of them that a site takes from the study

    @functools.cached_property
    def ranked(self) -> pd.Index:
        """By its NPV alone, a site that leaves much of its load unserved might come first."""
        names = self.ranking.names(self.pool, self.figures)
        return names if self.is_ranked else self.fails[names].sort_values(kind="stable").index

    @property
    def order(self) -> pd.Index:
        """Of the tables of every site: as they were listed, unless the study ranks them."""
        return self.ranked if self.is_ranked else self.figures.index

    @property
    def carried(self) -> pd.DataFrame:
        """The list's other columns, under their headings. One that a result has taken is marked."""
        rows, taken = self.pool.listed, {"name", *self.figures}
        columns = {
            key if x in taken else x: [row.get(key) for row in rows] for key, x in carried_headings(rows).items()
        }
        return pd.DataFrame(columns, self.figures.index)

    def cost_of(self, names: list[str]) -> float:
        return float(self.figures.loc[list(map(english, names)), capital.project_cost.key].sum())


def _flagged(found: list[dict[int, np.ndarray]], names: list[list[str]]) -> dict[int, list[str]]:
    having: dict[int, list[str]] = {}
    for flags, of_batch in zip(found, names, strict=True):
        for number in (x for x in flags if flags[x].any()):
            having.setdefault(number, []).extend(np.array(of_batch, dtype=object)[flags[number]])
    return having


def _alike_in_doubt(batch: site_batch.SiteBatch) -> Iterable[list[str]]:
    """A batch's sites, by the warnings of their suns."""
    names: dict[tuple[str, ...], list[str]] = {}
    for row, sun in zip(batch.rows, batch.suns, strict=True):
        names.setdefault(sun.hours.warnings if sun.hours else (), []).append(row["name"])
    return names.values()


def site_table(case: Case) -> SiteTable | None:
    """Works out every site of a case, once. None for one plant."""
    pool = pool_of(case.model)
    return case.evaluation.once(SiteTable, lambda: _worked_out(case, pool)) if pool else None


def _worked_out(case: Case, pool: Pool) -> SiteTable:
    model, order = case.model, ranking(case.model, pool)
    debt = model.values.get(a.debt_amount.key)
    batches = [replace(x, given=for_sites(model.given)) for x in pool.batches]
    found = pool.worked(site_batch.figures, batches, None if debt is None else debt / case[capital.project_cost])
    names = [[row["name"] for row in batch.rows] for batch in batches]
    index = pd.Index([english(row["name"]) for row in pool.listed], name="name")

    def frame(columns: list[dict[str, np.ndarray]]) -> pd.DataFrame:
        keys, every = dict.fromkeys(key for x in columns for key in x), [english(x) for each in names for x in each]
        blank = [np.full(len(x), np.nan) for x in names]
        filled = {
            key: np.concatenate([x.get(key, none) for x, none in zip(columns, blank, strict=True)]) for key in keys
        }
        return pd.DataFrame(filled, every).reindex(index)

    results = frame([x.results for x in found])
    results = results[[key for key in RESULTS if key in results]]
    if pool.designs:
        designs = [pool.designs[row["name"]] for row in pool.listed]
        chosen = pd.DataFrame(
            [{key: english(x) if isinstance(x, str) else x for key, x in (design or {}).items()} for design in designs],
            index,
        )
        results = pd.concat([chosen.assign(**{WITHIN_LIMITS: [x is not None for x in designs]}), results], axis=1)
    if found_sizes := [key for key in sorted(pool.keys) if any(isinstance(row.get(key), Found) for row in pool.listed)]:
        sizes = pd.DataFrame([{key: row.get(key) for key in found_sizes} for row in pool.listed], index, dtype=float)
        results = pd.concat([sizes, results], axis=1)
    return SiteTable(
        pool,
        order,
        model.is_given(a.rank_sites_by.key),
        results,
        frame([x.answers for x in found]),
        {list(TESTS)[int(n)]: x.idxmin() for n, x in frame([x.margins for x in found]).items() if x.notna().any()},
        frame([{"fails": x.fails * 1.0} for x in found])["fails"] > 0,
        _flagged([x.warned for x in found], names),
        {CAUTIONS[number]: having for number, having in _flagged([x.cautioned for x in found], names).items()},
        [x for each, batch in zip(found, batches, strict=True) if each.has_doubts for x in _alike_in_doubt(batch)],
        set().union(*(x.used for x in found)),
        {
            key
            for x, batch in zip(found, batches, strict=True)
            for key in x.used
            if key in MULTIPLIER_KEYS or any(key not in row for row in batch.rows)
        },
    )


def worst_site(case: Case, test: Test) -> tuple[str, Case]:
    """The name and the case of the site that does worst in a test that is made of every site."""
    table = site_table(case)
    assert table
    name = table.worst[test]
    return name, case.evaluation.once((Case, name), lambda: Case(table.pool.site_model(name)))


def site_cautions(case: Case) -> Iterator[tuple[Caution, list[str], Case]]:
    """What applies to some of the sites and not to the pool, with their names and the costliest one's case."""
    if table := site_table(case):
        for caution, names in table.cautioned.items():
            if caution not in case.model.cautions:
                ranked = sorted(names, key=lambda x: -table.cost_of([x]))
                yield caution, ranked, Case(table.pool.site_model(ranked[0]))


def at_the_first(problem: Problem, names: list[str]) -> Problem:
    """A problem that these sites have, with the figures of the first alone."""
    if len(names) == 1:
        return at_sites(problem, names)
    what = _("At {count:,} sites. At {name} alone: {what}", count=len(names), name=quoted(names[0]), what=problem.what)
    return replace(problem, what=what)


def left_out(pool: Pool | None) -> Iterator[Problem]:
    """The warning of sites that have no design."""
    if pool and pool.designs and (rows := [row for row in pool.listed if pool.designs[row["name"]] is None]):
        problem = Problem(
            rows[0].place, _("No design is within the limits."), _("Such a site is left out of the pool.")
        )
        yield at_sites(problem, [row["name"] for row in rows])


def _of_the_designs(pool: Pool) -> Iterator[Problem]:
    if not (pool.goal and pool.designs):
        return
    yield from left_out(pool)
    for steps in pool.goal.tried:
        vary, tried = steps.assumption, steps.values()
        if row := next((row for row in pool.listed if vary.key in row), None):
            what = _(
                '"{label}" is chosen by the best design, so the sites\' own values are not used.', label=vary.label
            )
            yield Problem(row.at(vary.key), what, _("Remove the column, or the row that tries it."))
        ends = set() if vary.is_text or len(tried) < 2 else {tried.min(), tried.max()} - set(vary.valid.inside())
        if names := [name for name, x in pool.designs.items() if x and x[vary.key] in ends]:
            what = _('The best design is on the edge of the range of "{label}".', label=vary.label)
            yield at_sites(
                Problem(pool.goal.place, what, _("Widen the range, since a better one may lie beyond.")), names
            )


def _of_the_columns(pool: Pool, read: set[str]) -> Iterator[Problem]:
    for key in sorted(pool.keys):
        like, rows = a.CATALOGUE[key], [row for row in pool.listed if key in row]
        if (
            rows
            and key not in read
            and not isinstance(rows[0][key], Found)
            and like not in (a.latitude_deg, a.longitude_deg)
        ):
            yield Problem(
                rows[0].at(key), _('The column "{label}" is filled, but no site\'s figures use it.', label=like.label)
            )
        if unusual := [row for row in rows if like.usual and not like.is_usual(row[key])]:
            problem = checks.unusual_value(like, unusual[0][key], unusual[0].at(key))
            yield at_sites(problem, [row["name"] for row in unusual])


def _overruled(pool: Pool, case: Case) -> Iterator[Problem]:
    """Where what the study types for all sites takes the place of a site's own values."""
    model = case.model
    places = {key: row.at(key) for row in reversed(pool.listed) for key in row}
    yield from checks.misleading([x for x in model.caveats if x in PLANT.caveats], model, places)
    for energy in (x for x in TYPED_ENERGY if x.key in model.values):
        sunny = [row for row in pool.rows if row.keys() & _OWN_SUN and not any(x.key in row for x in TYPED_ENERGY)]
        if sunny:
            what = _("The study's \"{label}\" sets the energy, so the site's own sun does not.", label=energy.label)
            problem = Problem(model.place(energy.key), what, _("Clear it, and give it only to the sites that need it."))
            yield at_sites(problem, [row["name"] for row in sunny])


def site_warnings(case: Case) -> Iterator[Problem]:
    """Each is told once, with the figures of the first site that has it."""
    if not (table := site_table(case)):
        return
    pool, everywhere = table.pool, len(table.pool.rows)
    yield from pool.notices
    yield from _of_the_designs(pool)
    yield from _of_the_columns(pool, table.used)
    yield from _overruled(pool, case)
    yield from misplaced(pool)
    for number, names in table.warned.items():
        if RULES[number] not in case.model.rules or case[RULES[number].holds]:
            yield at_the_first(checks.broken(RULES[number], Case(pool.site_model(names[0]))), names)
    doubts: dict[Problem, list[str]] = {}
    for names in table.doubted[:_MOST_DOUBTED]:
        model = pool.site_model(names[0])
        for problem in (problem for data in model.data for problem in data.doubts(model) if problem.remedy != OWN_SUN):
            doubts.setdefault(problem, []).extend(names)
    yield from (x if len(names) == everywhere else at_sites(x, names) for x, names in doubts.items())
    if more := [name for names in table.doubted[_MOST_DOUBTED:] for name in names]:
        what = _("The data files have warnings too. Run such a site alone to see them.")
        yield at_sites(Problem(case.model.place(sites.key), what), more)
