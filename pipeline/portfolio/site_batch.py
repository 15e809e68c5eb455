"""The work on sites that share a structure, as one batch. It may run in another process, or on another machine.

So it takes and gives plain data: lines go by their keys, rules and cautions by their numbers, and no message returns.
"""

import functools
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..appraisals import APPRAISALS, CAUTIONS, RULES
from ..assumptions import catalogue as a
from ..assumptions.company import MULTIPLIER_KEYS
from ..assumptions.inputs import Given, ListRow
from ..assumptions.lists import best_design
from ..common.company import impossible
from ..declare import Rule
from ..errors import InputError, Problem
from ..formula.evaluation import Evaluation
from ..formula.expression import Input, Line, as_expr, walk
from ..model import checks
from ..model.batch import compute, is_structural
from ..model.case import Case
from ..model.design_goal import FITS, goal_of
from ..model.model import Model
from ..parties import LINES, PARTIES, TESTS
from ..parties.party import Test
from ..parties.released import VERDICTS
from . import progress
from .pooled_lines import is_of_a_site
from .site_suns import SiteSun, data_by_case

_CASES_AT_ONCE = 4000  # sites x cases
_FAR = 1e30
Design = dict[str, Any] | None  # the values chosen for a site, or None if no design is within the limits


@dataclass(frozen=True, eq=False)
class SiteBatch:
    """Sites that differ only in their sun, and in numbers that no data is made from.

    The study's values leave out the list of sites.
    """

    given: Mapping[str, Given]
    path: Path
    rows: Sequence[ListRow]
    suns: Sequence[SiteSun]  # one for each row

    def alone(self, at: int = 0, changes: Mapping[str, Any] | None = None) -> Model:
        """One site as a study of its own."""
        row = ListRow(self.rows[at] | dict(changes or {}), self.rows[at].place, self.rows[at].places)
        own = {key: Given(self._value(key, row), row.at(key)) for key in row if key in a.CATALOGUE}
        rows = {key: x for key, x in self.suns[at].given.items() if a.site.key not in (changes or ())}
        return Model({**self.given, **own, **rows}, self.path)

    def _of_the_study(self, key: str) -> Any:
        found = self.given[key].value if key in self.given else None
        return a.CATALOGUE[key].fixed_default if found is None else found

    def _value(self, key: str, row: ListRow) -> Any:
        return row[key] * self._of_the_study(key) if key in MULTIPLIER_KEYS else row[key]

    def columns(self, rows: Sequence[ListRow], varied: Mapping[str, Any], cases: int) -> dict[str, Any]:
        """The numbers that differ, for each site in each case. A case varies the study's value."""
        keys = {key for key in set().union(*self.rows) if key in a.CATALOGUE and not is_structural(key)}
        found = {
            key: np.tile(x, len(rows)) if np.ndim(x) else x for key, x in varied.items() if key not in keys | {*rows[0]}
        }
        for key in keys:
            own = np.array([row.get(key, np.nan) for row in rows], dtype=float)[:, None]
            study = np.asarray(varied.get(key, self._of_the_study(key)), dtype=float) + np.zeros(cases)
            column = np.where(np.isnan(own), study, own * study if key in MULTIPLIER_KEYS else own).ravel()
            found[key] = column[0] if (column == column[0]).all() else column
        return found

    def chunks(self, cases: int = 1) -> Iterator[tuple[Sequence[ListRow], dict[str, np.ndarray]]]:
        """Some sites at a time, with the sun of each of their cases."""
        size = max(_CASES_AT_ONCE // cases, 1)
        for some in (slice(start, start + size) for start in range(0, len(self.rows), size)):
            yield self.rows[some], data_by_case(self.suns[some], cases, self.suns[0])
            progress.advance(len(self.rows[some]) * cases)


def _by_site(evaluation: Evaluation, expr: Any, sites: int, cases: int) -> np.ndarray:
    """Sites x cases, after the years if it has them."""
    numbers = evaluation.spread(expr) if expr.axis else evaluation(expr)
    years = np.shape(numbers)[:1] if expr.axis else ()
    return np.broadcast_to(numbers, (*years, sites * cases)).reshape(*years, sites, cases)


@functools.cache
def _binds_a_site(rule: Rule) -> bool:
    of_loans, nodes = tuple(f"{x.name}." for x in APPRAISALS.values() if x.contracts), walk([rule.holds], None)
    return any(map(is_of_a_site, nodes)) and not any(isinstance(x, Line) and x.key.startswith(of_loans) for x in nodes)


def own_rules(model: Model) -> list[Rule]:
    """The rules that bind a site whatever the company's loans, and that the company's own checks do not settle."""
    return list(filter(_binds_a_site, model.rules))


@functools.lru_cache(maxsize=40)
def _prepared(batch: SiteBatch) -> tuple[Model, list[Rule]]:
    model = batch.alone()
    return model, own_rules(model)


@dataclass
class Totals:
    """The sums of some lines over a batch of sites, and what was read to get them."""

    sums: dict[str, Any] = field(default_factory=dict)  # by key; a yearly line is by the years that end the timeline
    read: set[str] = field(default_factory=set)  # the keys that the lines are made of
    used: set[str] = field(default_factory=set)  # those of them that a site takes from the study
    refused: list[str] = field(default_factory=list)  # the sites that are impossible in some case


def _why_lacking(model: Model, rules: Sequence[Rule], blanks: set[Input]) -> list[Problem]:
    """As for one plant, a rule that explains a blank is told in its place."""
    trials = {rule: Case(model) for rule in rules if not blanks.isdisjoint(rule.about)}
    broken = [checks.broken(rule, x) for rule, x in trials.items() if not (x[rule.holds] or x.evaluation.missing)]
    return broken or list(checks.missing(model, blanks))


def totals(batch: SiteBatch, keys: Sequence[str], varied: Mapping[str, Any], traces: bool) -> Totals:
    """Adds up these lines, for each of the cases in `varied`. Raises InputError if a site lacks something."""
    (model, rules), cases = _prepared(batch), max(map(np.size, varied.values()), default=1)
    lines, found = [LINES[key] for key in keys], Totals()
    rules = [rule for rule in rules if rule.kind == "refuse"]
    for rows, suns in batch.chunks(cases):
        evaluation = model.evaluation(batch.columns(rows, varied, cases) | suns)
        with np.errstate(all="ignore"):
            numbers = {x.key: _by_site(evaluation, x, len(rows), cases) for x in lines}
            holds = np.logical_and.reduce([_by_site(evaluation, rule.holds, len(rows), cases) for rule in rules])
        if evaluation.missing:
            raise InputError(_why_lacking(model, rules, set(evaluation.missing)))
        for key, figures in (numbers | {impossible.key: ~holds}).items():
            found.sums[key] = found.sums.get(key, 0) + figures.sum(axis=-2, dtype=float)
        found.refused += [row["name"] for row, possible in zip(rows, holds.all(axis=1), strict=True) if not possible]
        used = {x.key.partition(".")[0] for x in evaluation.used}
        found.used |= {key for key in used if key in MULTIPLIER_KEYS or any(key not in row for row in rows)}
    if traces:
        made_from = {x.key for data in model.data for x in data.made_from(model.values)}
        found.used |= {key for key in made_from if any(key not in row for row in batch.rows)}
        found.read = made_from | {x.key for x in walk(lines, model.values) if isinstance(x, Input)}
    return found


def designs(batch: SiteBatch) -> list[Design]:
    """Each site's best design."""
    goal = goal_of(batch.given[best_design.key].value)
    every = [
        dict(zip([x.assumption.key for x in goal.tried], values, strict=True))
        for values in itertools.product(*(x.values().tolist() for x in goal.tried))
    ]
    model = batch.alone(0, every[0])
    tried = {
        key: np.array([x[key] for x in every], dtype=object if a.CATALOGUE[key].is_text else float) for key in every[0]
    }
    found: list[Design] = []
    for rows, suns in batch.chunks(len(every)):
        columns = {
            key: np.broadcast_to(x, len(rows) * len(every)) for key, x in batch.columns(rows, {}, len(every)).items()
        }
        computed = compute(
            model, columns | {key: np.tile(x, len(rows)) for key, x in tried.items()}, [*goal.lines, FITS], data=suns
        ).figures
        figures = {line: x.reshape(len(rows), -1) for line, x in computed.items()}
        meets = goal.is_met(figures)
        best = np.where(meets, figures[goal.result] * (1 if goal.is_least else -1), np.inf).argmin(axis=1)
        found += [every[at] if within.any() else None for at, within in zip(best, meets, strict=True)]
    return found


class SiteFigures(NamedTuple):
    """Each site of a batch as if it stood alone. Every array has one entry for each site."""

    results: dict[str, np.ndarray]
    answers: dict[str, np.ndarray]  # each appraisal's verdict, and each party's answer, by its name
    margins: dict[str, np.ndarray]  # by the test's number: the least is that of the site that does worst
    fails: np.ndarray  # any test that is made of every site
    warned: dict[int, np.ndarray]  # by the number of the rule
    cautioned: dict[int, np.ndarray]  # by the number of the caution
    has_doubts: bool  # about its data files
    used: set[str]  # the keys that its figures come from


def figures(batch: SiteBatch, debt_per_cost: float | None) -> SiteFigures:
    """Every result of each site. A debt amount is shared by cost."""
    model, count = batch.alone(), len(batch.rows)
    columns = batch.columns(batch.rows, {}, 1) | data_by_case(batch.suns, 1, batch.suns[0])
    if debt_per_cost is not None:
        columns[a.debt_amount.key] = debt_per_cost * model.evaluation(columns)(LINES["plant.project_cost"])
    evaluation = model.evaluation(columns)

    def each(expr: Any) -> np.ndarray:
        with np.errstate(all="ignore"):
            return _by_site(evaluation, expr, count, 1)[:, 0]

    def margin(test: Test) -> np.ndarray:
        above, counts = each(test.figure) - each(as_expr(test.threshold)), TESTS[test]
        order = np.nan_to_num(above if test.relation == "≥" else -above, nan=-_FAR)
        standing = 2 * each(counts.failing) + each(counts.lacking)  # in steps that no margin can make up
        return np.where(each(counts.arising) > 0, np.arcsinh(order) - 1000 * standing, np.nan)

    answers = {x.name: each(VERDICTS[x.name]) for x in model.appraisals}
    answers |= {party.key: each(PARTIES[party]) for party in model.parties}
    return SiteFigures(
        {line.key: each(line) + 0.0 for line in model.results},
        answers,
        {str(number): margin(x) for number, x in enumerate(TESTS) if x.of_each_site and x in model.tests},
        np.any([np.zeros(count), *(each(TESTS[x].failing) > 0 for x in model.tests if x.of_each_site)], axis=0),
        {RULES.index(rule): ~each(rule.holds) for rule in own_rules(model) if rule.kind == "warn"},
        {CAUTIONS.index(caution): each(caution.applies) > 0 for caution in model.cautions},
        any(any(data.doubts(model)) for data in model.data),
        {
            x.key.partition(".")[0]
            for x in (*evaluation.used, *(y for data in model.data for y in data.made_from(model.values)))
        },
    )
