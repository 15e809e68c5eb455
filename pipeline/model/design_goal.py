"""What a search for the best design tries, optimises and limits."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..appraisals import RESULTS
from ..assumptions import catalogue as a
from ..assumptions.inputs import ListRow
from ..assumptions.lists import best_design
from ..errors import InputError, Place, Problem, refusal
from ..formula.expression import Expr, Line
from ..formula.functions import flag, if_study
from ..language import _
from ..plant import energy
from .case import Case
from .steps import Steps, steps_of

MOST_DESIGNS = 1_000_000
FITS = if_study(a.roof_area_m2.has_value, flag(energy.fits_the_roof), 1)


@dataclass(frozen=True)
class Bound:
    """A limit on a result that a design must meet."""

    result: Line
    limit: float
    is_most: bool

    def in_words(self, case: Case) -> str:
        blanks = {"result": self.result.label, "limit": case.format_value(self.limit, self.result, exact=True)}
        return _("{result} at most {limit}", **blanks) if self.is_most else _("{result} at least {limit}", **blanks)

    def holds(self, figures: np.ndarray) -> np.ndarray:
        """A design with no figure does not meet it."""
        slack = 1e-9 * abs(self.limit) + 1e-12
        return figures <= self.limit + slack if self.is_most else figures >= self.limit - slack


@dataclass(frozen=True)
class Goal:
    """What a design search tries, optimises and limits."""

    tried: Sequence[Steps]
    result: Line
    is_least: bool
    bounds: Sequence[Bound]
    place: Place

    def __post_init__(self) -> None:
        keys = [steps.assumption.key for steps in self.tried]
        if not keys or len(set(keys)) < len(keys):
            what = _("An assumption is tried twice.") if keys else _("There is nothing to try.")
            raise refusal(self.place, what, _("Name each assumption to try once, with its values."))
        if self.cases > MOST_DESIGNS:
            what = _(
                "There are {count:,} combinations, and the limit is {most:,}.", count=self.cases, most=MOST_DESIGNS
            )
            raise refusal(self.place, what, _("Take larger steps, or try fewer assumptions."))

    @property
    def cases(self) -> int:
        return math.prod(steps.count for steps in self.tried)

    @property
    def lines(self) -> list[Line]:
        return list(dict.fromkeys([self.result, *(bound.result for bound in self.bounds)]))

    def is_met(self, figures: Mapping[Expr, np.ndarray]) -> np.ndarray:
        """For each design, from its `lines` and `FITS`. One that is larger than its roof never meets it."""
        within = (x.holds(figures[x.result]) for x in self.bounds)
        return np.logical_and.reduce([~np.isnan(figures[self.result]), figures[FITS] > 0, *within])


def aims_and_bounds(rows: Sequence[ListRow], needs_an_aim: bool) -> tuple[list[tuple[Line, bool]], list[Bound]]:
    """Any aim, with whether the least is best; and the limits. Raises InputError for bad rows."""
    needs = {"try": ["assumption"], "minimise": ["result"], "maximise": ["result"]}
    problems = []
    for row in rows:
        role = best_design["role"].worded(row["role"])
        needed = needs.get(row["role"], ["result", "target"])
        allowed = {"role", "note", *needed, *(["start", "stop", "step", "values"] if row["role"] == "try" else [])}
        problems += [
            Problem(row.at(x), _('A row "{role}" needs this cell.', role=role), _("Fill it."))
            for x in needed
            if row[x] is None
        ]
        problems += [
            Problem(
                row.at(x),
                _('A row "{role}" does not use this cell.', role=role),
                _("Clear it, or give it a row of its own."),
            )
            for x, value in row.items()
            if value is not None and x not in allowed
        ]
    aims = [row for row in rows if row["role"] in ("minimise", "maximise")]
    if len(aims) > 1 or (needs_an_aim and not aims):
        problems.append(
            Problem(
                (aims or rows)[-1].at("role"), _("One row must say what to minimise or maximise."), _("Keep just one.")
            )
        )
    if problems:
        raise InputError(problems)
    limits = (x for x in rows if x["role"].startswith("at"))
    bounds = [Bound(RESULTS[x["result"][0]], x["target"], x["role"] == "at most") for x in limits]
    return [(RESULTS[x["result"][0]], x["role"] == "minimise") for x in aims], bounds


def goal_of(rows: Sequence[ListRow]) -> Goal:
    """The search's goal, from the rows of the sheet."""
    (aim,), bounds = aims_and_bounds(rows, needs_an_aim=True)
    place = next(row.at("result") for row in rows if row["role"] in ("minimise", "maximise"))
    return Goal([steps_of(row) for row in rows if row["role"] == "try"], *aim, bounds, place)
