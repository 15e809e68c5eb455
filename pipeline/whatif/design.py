"""The best design: every combination of a few assumptions, each run over the whole life, within limits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import Problem
from ..formula.expression import Line
from ..language import _, joined, listed, lowered, ngettext
from ..model import checks
from ..model.batch import Progress, compute
from ..model.case import Case
from ..model.design_goal import FITS, Bound, Goal
from ..model.model import Model
from ..review import scorecard


@dataclass(frozen=True)
class Designs:
    """Every design tried, and the order of those within the limits."""

    goal: Goal
    values: dict[str, np.ndarray]  # for every combination, the last assumption changing fastest
    figures: dict[Line, np.ndarray]
    ranked: np.ndarray  # the combinations that meet the limits, best first
    impossible: np.ndarray
    reliability: Line | None
    warnings: list[Problem]


def _edges(found: Designs, case: Case) -> Iterator[Problem]:
    """Where the best is at an end of its range, and the assumption could go further."""
    for steps in found.goal.tried:
        vary, tried = steps.assumption, found.values[steps.assumption.key]
        best = tried[found.ranked[0]]
        if not vary.is_text and tried.min() < tried.max():
            least, most = vary.valid.inside()
            edge = {"assumption": vary.label, "value": case.format_value(best, vary, exact=True)}
            if best == tried.min() != least:
                what = _(
                    'The best design is on the edge of the range: "{assumption}" is {value}, the lowest tried.', **edge
                )
            elif best == tried.max() != most:
                what = _(
                    'The best design is on the edge of the range: "{assumption}" is {value}, the highest tried.', **edge
                )
            else:
                continue
            yield Problem(found.goal.place, what, _("Widen the range, since a better one may lie beyond."))


def _losers(found: Designs, case: Case) -> Iterator[Problem]:
    """A design that is best for one party may turn another's Yes into a No."""
    chosen = {key: column[found.ranked[0]] for key, column in found.values.items()}
    best = checks.if_possible(case.model, chosen)
    failing = {test.party for test in scorecard.failed(best)} if best else set()
    for party in (x for x, answer in scorecard.answers(case).items() if x in failing and answer != "no"):
        who = lowered(party.called(case.has))
        what = _("The best design fails for {who}, although the study's own does not.", who=who)
        yield Problem(found.goal.place, what, _("Add a limit on that party's result."))


def _rewards_blackouts(found: Designs, model: Model) -> bool:
    goal = found.goal
    for reliability in (x.reliability for x in model.appraisals if x.reliability):
        is_priced = np.all(found.values.get(reliability.price.key, model.values[reliability.price.key]) > 0)
        watched = ([goal.result] if goal.is_least else []) + [bound.result for bound in goal.bounds if bound.is_most]
        if not (set(watched) & set(reliability.measures) or (is_priced and goal.result in reliability.priced_in)):
            return bool((found.figures[reliability.measures[0]] > 1e-9).any())
    return False


def _at_best(bound: Bound, value: str) -> str:
    if bound.is_most:
        return _("{result} is at least {value}", result=bound.result.label, value=value)
    return _("{result} is at most {value}", result=bound.result.label, value=value)


def _doubts(found: Designs, case: Case, reasons: list[str]) -> Iterator[Problem]:
    goal, model = found.goal, case.model
    yield from checks.caveats(model, {steps.assumption.key: goal.place for steps in goal.tried}, goal.lines)
    if found.impossible.any():
        what = ngettext(
            "{count:,} of the {total:,} combinations is impossible, and is left out.",
            "{count:,} of the {total:,} combinations are impossible, and are left out.",
            found.impossible.sum(),
            total=goal.cases,
        )
        yield Problem(goal.place, what, joined(reasons))
    shape = [steps.count for steps in goal.tried]
    tables = [figures.reshape(shape) for figures in found.figures.values()]
    for axis, steps in enumerate(goal.tried):
        if steps.count > 1 and all(np.allclose(x, x.take([0], axis), 1e-12, 0, equal_nan=True) for x in tables):
            yield Problem(
                goal.place,
                _('"{assumption}" is tried, but it changes none of these results.', assumption=steps.assumption.label),
            )
    if len(found.ranked):
        yield from _edges(found, case)
        yield from _losers(found, case)
    else:
        nearest = [
            _at_best(x, case.format_value(best, x.result))
            for x in goal.bounds
            if not x.holds(best := (np.fmin if x.is_most else np.fmax).reduce(found.figures[x.result]))
        ]
        if nearest:
            what = _("No design meets the limits: {best_figures}.", best_figures=listed(nearest))
        else:
            what = _("No design meets the limits all at once, with a result.")
        yield Problem(goal.place, what, _("Widen the ranges, or ease a limit."))
    if found.reliability and _rewards_blackouts(found, model):
        what = _(
            'Judging by "{result}" alone rewards blackouts, since load that is not served costs nothing.',
            result=goal.result.label,
        )
        yield Problem(goal.place, what, _('Add a limit on "{result}".', result=found.reliability.label))


def search(goal: Goal, case: Case, shown: Sequence[Line] | None = None, progress: Progress | None = None) -> Designs:
    """Runs every design, with the goal's results and `shown`, or else with every result."""
    model = case.model
    grids = np.meshgrid(*(steps.values() for steps in goal.tried), indexing="ij")
    values = {steps.assumption.key: grid.ravel() for steps, grid in zip(goal.tried, grids, strict=True)}
    reliability = next((x.reliability.measures[0] for x in model.appraisals if x.reliability), None)
    lines = list(
        dict.fromkeys([*goal.lines, *filter(None, [reliability]), *(model.results if shown is None else shown)])
    )
    batch = compute(model, values, [*lines, FITS], progress)
    figures = {line: batch.figures[line] for line in lines}
    meets = goal.is_met(batch.figures)
    order = np.argsort(figures[goal.result] * (1 if goal.is_least else -1), kind="stable")
    found = Designs(goal, values, figures, order[meets[order]], batch.impossible, reliability, [])
    found.warnings.extend(_doubts(found, case, [rule.broken for rule in batch.broken]))
    return found
