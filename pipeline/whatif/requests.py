"""The rows of the what-if sheets as checked requests. Nothing is computed, so a refusal is immediate."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..appraisals import RESULTS
from ..assumptions import catalogue as a
from ..assumptions import lists
from ..assumptions.catalogue import CATALOGUE
from ..assumptions.inputs import Inputs, ListRow
from ..assumptions.kinds import MOST_CASES, Assumption
from ..assumptions.schema import out_of_range
from ..errors import InputError, Place, Problem, refusal
from ..formula.expression import Line
from ..language import _
from ..model import checks
from ..model.case import Case
from ..model.design_goal import Goal, goal_of
from ..model.signing import held_for_risk
from ..model.steps import Steps, steps_of
from ..parse.names import find_name, fold
from ..review import idle
from ..review.scenarios import scenario_named
from .distributions import Uncertain, correlation_factor, uncertain


@dataclass(frozen=True)
class SweepRequest:
    """A checked row of the sheet Sweeps."""

    title: str
    first: Steps
    second: Steps | None
    results: tuple[Line, ...]
    scenarios: tuple[str, ...]
    place: Place
    note: str

    @property
    def cases(self) -> int:
        return self.first.count * (self.second.count if self.second else 1) * len(self.scenarios)


@dataclass(frozen=True)
class BreakEvenRequest:
    """A checked row of the sheet Break-evens."""

    vary: Assumption
    result: Line
    target: float
    low: float | None
    high: float | None
    scenario: str
    place: Place
    note: str


@dataclass
class Requests:
    """All the what-ifs that a study asks for."""

    sweeps: list[SweepRequest] = field(default_factory=list)
    break_evens: list[BreakEvenRequest] = field(default_factory=list)
    uncertain: list[Uncertain] = field(default_factory=list)
    mixing: np.ndarray | None = None  # makes independent normal draws into correlated ones
    draws: int = 0
    goal: Goal | None = None
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    @property
    def cases(self) -> int:
        return sum(sweep.cases for sweep in self.sweeps) + self.draws + (self.goal.cases if self.goal else 0)


class _Reader:
    def __init__(self, inputs: Inputs, cases: Mapping[str, Case], current: str) -> None:
        self.inputs, self.cases, self.current, self.found = inputs, cases, current, Requests()

    def each(self, listing: Any, read: Callable[[ListRow], None]) -> None:
        if listing.key in self.inputs.base and listing.key not in self.inputs.spoiled:
            for row in self.inputs.base[listing.key].value or ():
                try:
                    read(row)
                except InputError as error:
                    self.found.problems += error.problems

    def scenarios(self, text: str | None, place: Place) -> tuple[str, ...]:
        if not text:
            return (self.current,)
        if name := find_name(text, self.inputs.names):
            return (name,)
        if fold(text) in ("all", "tous"):
            return self.inputs.names
        parts = re.split(r"[;\n]" if re.search(r"[;\n]", text) else ",", text)
        return tuple(dict.fromkeys(scenario_named(self.inputs, part.strip(), place) for part in parts if part.strip()))

    def available(self, row: ListRow, key: str, scenarios: tuple[str, ...]) -> bool:
        """A result of an appraisal that is switched off is passed over, so that --set appraisals=... works."""
        if any(RESULTS[key] not in self.cases[name].model.results for name in scenarios if name in self.cases):
            what = _('This study has no result "{result}", so it is left out here.', result=RESULTS[key].label)
            self.found.warnings.append(Problem(row.at("result"), what, _("Choose its appraisal, or another result.")))
            return False
        return True

    def warn(self, row: ListRow, scenarios: tuple[str, ...], varied: Mapping[str, Iterable[Any]]) -> None:
        """Warns of what misleads, or does nothing, when the assumptions that these columns name take these values."""
        cases = [self.cases[name] for name in scenarios if name in self.cases]
        results = [RESULTS[key] for name in ("result", "second_result") for key in row.get(name) or ()] or None
        for case in cases:
            places = {row[column]: row.at(column) for column in varied}
            self.found.warnings += checks.caveats(case.model, places, results)
        for column, values in varied.items():
            assumption = CATALOGUE[row[column]]
            picks_data = (assumption.is_text and not assumption.choices) or assumption.makes_data
            if not cases or picks_data:
                continue
            if not any(case.model.may_read(assumption) for case in cases):
                self.found.warnings.append(
                    Problem(row.at(column), _('No chosen appraisal uses "{assumption}".', assumption=assumption.label))
                )
            elif len(varied) == 1 and values and not any(idle.moves(case, assumption, values) for case in cases):
                what = _(
                    '"{assumption}" is varied, but as this study stands that changes no figure.',
                    assumption=assumption.label,
                )
                self.found.warnings.append(Problem(row.at(column), what, idle.when_it_counts(assumption.key)))

    def sweep(self, row: ListRow) -> None:
        first, scenarios = steps_of(row, ""), self.scenarios(row["scenarios"], row.at("scenarios"))
        second = steps_of(row, "second_") if row["second_assumption"] else None
        if second and second.assumption is first.assumption:
            raise refusal(
                row.at("second_assumption"), _("Both assumptions are the same."), _("Choose another, or none.")
            )
        varied = {"assumption": first} | ({"second_assumption": second} if second else {})
        self.warn(row, scenarios, {column: steps.sample(3).listed for column, steps in varied.items()})
        keys = dict.fromkeys((*row["result"], *(row["second_result"] or ())))
        if results := tuple(RESULTS[key] for key in keys if self.available(row, key, scenarios)):
            title = row["title"] or _(
                "{result} against {assumption}", result=results[0].label, assumption=first.assumption.label
            )
            self.found.sweeps.append(
                SweepRequest(title, first, second, results, scenarios, row.at("assumption"), row["note"] or "")
            )

    def break_even(self, row: ListRow) -> None:
        vary, scenarios = CATALOGUE[row["assumption"]], self.scenarios(row["scenario"], row.at("scenario"))
        low, high = row["low"], row["high"]
        if wrong := [
            out_of_range(vary, row[x], row.at(x)) for x in ("low", "high") if row[x] and not vary.accepts(row[x])
        ]:
            raise InputError(wrong)
        if low is not None and high is not None and low >= high:
            raise refusal(row.at("high"), _("The search ends before it starts."), _("Put the lower value first."))
        self.warn(row, scenarios, {"assumption": ()})
        if self.available(row, key := row["result"][0], scenarios):
            self.found.break_evens += [
                BreakEvenRequest(
                    vary, RESULTS[key], row["target"], low, high, name, row.at("assumption"), row["note"] or ""
                )
                for name in scenarios
            ]

    def design(self) -> None:
        key, given = lists.best_design.key, self.inputs.base
        if key in given and given[key].value and key not in self.inputs.spoiled:
            try:
                goal = goal_of(given[key].value)
            except InputError as error:
                self.found.problems += error.problems
                return
            known = [self.available(x, x["result"][0], (self.current,)) for x in given[key].value if x["result"]]
            self.found.goal = goal if all(known) else None

    def uncertainty(self, row: ListRow) -> None:
        if self.current in self.cases:
            if any(x.assumption.key == row["assumption"] for x in self.found.uncertain):
                raise refusal(
                    row.at("assumption"), _("This assumption is already drawn at random."), _("Keep one row for it.")
                )
            drawn = uncertain(row, self.cases[self.current].model, self.inputs.saved)
            self.found.uncertain.append(drawn)
            self.warn(row, (self.current,), {"assumption": drawn.extremes()})
            for contract in held_for_risk(self.cases[self.current]):
                if drawn.assumption in contract.terms:
                    what = _(
                        "Drawing this re-sizes the {contract} in every draw, which hides the risk to the lender.",
                        contract=contract.name,
                    )
                    self.found.warnings.append(Problem(row.at("assumption"), what, _("Try it in a sweep instead.")))


def requests(inputs: Inputs, cases: Mapping[str, Case], current: str) -> Requests:
    """What the workbook asks for when `current` is run. `cases` lacks the scenarios that were refused."""
    reader = _Reader(inputs, cases, current)
    found = reader.found
    reader.each(lists.sweeps, reader.sweep)
    reader.each(lists.break_evens, reader.break_even)
    reader.design()
    before = len(found.problems)
    reader.each(lists.uncertainty, reader.uncertainty)
    if (
        current in cases
        and len(found.problems) == before
        and not {lists.uncertainty.key, lists.correlations.key} & inputs.spoiled
    ):
        values = cases[current].model.values
        found.draws = int(values[a.draws.key]) if found.uncertain else 0
        try:
            found.mixing = correlation_factor(found.uncertain, values.get(lists.correlations.key) or ())
        except InputError as error:
            found.problems += error.problems
    if (swept := sum(sweep.cases for sweep in found.sweeps)) > MOST_CASES:
        largest = max(found.sweeps, key=lambda sweep: sweep.cases)
        what = _("The sweeps ask for {count:,} cases, and the limit is {most:,}.", count=swept, most=MOST_CASES)
        found.problems.append(Problem(largest.place, what, _("Take larger steps, or fewer scenarios.")))
    return found
