"""The figures of a single case."""

import functools
import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from .. import prose, units
from ..assumptions import catalogue as a
from ..assumptions.inputs import BLANK
from ..assumptions.kinds import Assumption, typed
from ..formula.expression import Expr, Input, Line, Named, StudyCondition
from ..formula.series import year
from ..language import _, listed, ngettext
from ..plant.calendar import DATED, calendar_year
from .model import Model


class Trace(NamedTuple):
    """The inputs that a case read, and those that it found blank."""

    used: frozenset[Input]
    missing: frozenset[Input]


class Case:
    """Computes and formats the figures of one model.

    `blank` is what an empty assumption counts as: NaN, or 0 to compute as a spreadsheet does.
    """

    def __init__(self, model: Model, blank: float = math.nan) -> None:
        self.model = model
        self.evaluation = model.evaluation(blank=blank)

    def value(self, expr: Expr) -> Any:
        """A float or a text, or for a line along an axis an array of them."""
        with np.errstate(all="ignore"):
            if expr.axis:
                numbers = self.evaluation.spread(expr)[:, 0]
                return numbers if numbers.dtype == object else numbers + 0.0  # adding zero turns -0 into 0
            numbers = self.evaluation(expr)
        return numbers if isinstance(numbers, str) else float(np.ravel(numbers)[0]) + 0.0

    @functools.cached_property
    def trace(self) -> Trace:
        """What the model's outputs use and lack. A case that has computed other things asks a new one."""
        fresh = Case(self.model) if self.evaluation.used else self
        for output in self.model.outputs:
            fresh.value(output)
        return Trace(frozenset(fresh.evaluation.used), frozenset(fresh.evaluation.missing))

    def __getitem__(self, expr: Expr) -> float:
        return self.value(expr)

    def has(self, condition: StudyCondition) -> bool:
        return self.model.has(condition)

    @property
    def _currencies(self) -> tuple[str, str]:
        return self.model.currency, self.model.values.get(a.foreign_currency.key, "")

    def unit(self, unit: str) -> str:
        """A declared unit as people read it."""
        return units.shown(unit, *self._currencies)

    def format_value(self, value: float | str, like: Named, exact: bool = False) -> str:
        """Any value, in the unit of an assumption or a line."""
        if isinstance(value, str):
            return like.worded(value) if isinstance(like, Assumption) else value
        if math.isnan(value):
            return like.none if isinstance(like, Line) else BLANK
        places = 0 if getattr(like, "integer", False) else None
        return self._with_unit(typed(value, like.unit) if exact else units.figure(value, like.unit, places), like)

    def _with_unit(self, text: str, like: Named) -> str:
        return units.with_unit(text, like.unit, *self._currencies)

    def format_result(self, named: Named) -> str:
        return self.format_value(self.value(named), named, exact=isinstance(named, Input))

    def format_prose_value(self, value: float | str, like: Named, beside: float = 0, exact: bool = False) -> str:
        """Any value as people say it, yet on its own side of `beside`."""
        if isinstance(value, str) or math.isnan(value):
            return self.format_value(value, like)
        value = value if exact else prose.rounded(value, like.unit, self.model.currency, beside)
        return prose.in_prose(value, like.unit, *self._currencies)

    def format_prose(self, named: Named, beside: Named | None = None) -> str:
        """An assumption keeps its digits."""
        mark = 0 if beside is None else self[beside]
        return self.format_prose_value(
            self.value(named), named, 0 if math.isnan(mark) else mark, isinstance(named, Input)
        )

    def format_as_typed(self, key: str) -> str:
        """An assumption as the user gave it, before any default."""
        value = self.model.given[key].value
        return BLANK if value is None else self.format_value(value, a.CATALOGUE[key], exact=True)

    def years(self, flags: Named) -> str:
        """The flagged years, as in "years 1 to 4 and 12"."""
        is_dated = self.has(DATED)
        flagged = self.value(calendar_year if is_dated else year)[self.value(flags) > 0].astype(int).tolist()
        runs = [[y for _, y in run] for _, run in itertools.groupby(enumerate(flagged), lambda pair: pair[1] - pair[0])]
        spans = [
            span
            for run in runs
            for span in ([_("{first} to {last}", first=run[0], last=run[-1])] if len(run) > 2 else map(str, run))
        ]
        return (
            listed(spans) if is_dated else ngettext("year {years}", "years {years}", len(flagged), years=listed(spans))
        )

    def results(self) -> dict[str, float]:
        return {line.key: self[line] for line in self.model.results}
