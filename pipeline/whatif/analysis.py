"""Everything that is computed for one run of a study, ready to be written."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from ..appraisals.declare import Appraisal, Need
from ..assumptions.inputs import BASE, Inputs
from ..assumptions.lists import uncertainty
from ..errors import InputError, Place, Problem
from ..formula.expression import Line
from ..model.batch import Progress
from ..model.case import Case
from ..model.scenarios import all_warnings, checked_cases, scenario_named
from .monte_carlo import MonteCarlo, monte_carlo
from .requests import BreakEvenRequest, Requests, requests
from .solve import Solution, solve
from .sweeps import Sweep, sweep
from .tornado import Tornado, tornado

_T = TypeVar("_T")


@dataclass(frozen=True)
class Plan:
    """A study that has passed every check."""

    inputs: Inputs
    scenario: str
    cases: dict[str, Case]
    requests: Requests
    warnings: list[Problem]

    @property
    def case(self) -> Case:
        return self.cases[self.scenario]


@dataclass(frozen=True)
class Analysis(Plan):
    needs: dict[Need, Solution]
    tornadoes: dict[Appraisal, Tornado]
    break_evens: list[tuple[BreakEvenRequest, Solution]]
    sweeps: list[Sweep]
    monte_carlo: MonteCarlo | None


def checked(inputs: Inputs, scenario: str = BASE) -> Plan:
    """Raises InputError with every problem of every scenario and sheet."""
    cases, problems = checked_cases(inputs)
    try:
        scenario = scenario_named(inputs, scenario, Place(inputs.path.name))
    except InputError as error:
        raise InputError([*problems, *error.problems]) from None
    asked = requests(inputs, cases, scenario)
    if problems or asked.problems:
        raise InputError([*problems, *asked.problems])
    return Plan(inputs, scenario, cases, asked, [*all_warnings(inputs, cases), *asked.warnings])


def lead_of(appraisal: Appraisal, case: Case) -> Line:
    return next(line for line in appraisal.leads if line in case.model.results)


def foremost(case: Case) -> Appraisal:
    """The appraisal whose result leads the report."""
    return max(case.model.appraisals, key=lambda appraisal: appraisal.leads_report)


def _blaming(place: Place, compute: Callable[..., _T], *arguments: object) -> _T:
    """Values far from the study's own may need an assumption that is blank. The row that asks for them is named."""
    try:
        return compute(*arguments)
    except InputError as error:
        asking = Problem(place, "This what-if cannot be computed.", "Mend what follows, or remove the row.")
        raise InputError([asking, *error.problems]) from None


def analyse(plan: Plan, progress: Progress | None = None) -> Analysis:
    case, asked = plan.case, plan.requests
    model = case.model
    needs = [
        need for x in model.appraisals for need in x.needs if model.has(need.only) and model.is_given(need.vary.key)
    ]
    spread = None
    if asked.uncertain:
        lead = lead_of(foremost(case), case)
        spread = _blaming(
            model.place(uncertainty.key), monte_carlo, model, asked.uncertain, asked.mixing, lead, progress
        )
    return Analysis(
        **vars(plan),
        needs={need: solve(case, need.vary, need.margin) for need in needs},
        tornadoes={appraisal: tornado(case, lead_of(appraisal, case)) for appraisal in model.appraisals},
        break_evens=[
            (x, _blaming(x.place, solve, plan.cases[x.scenario], x.vary, x.result, x.target, x.low, x.high))
            for x in asked.break_evens
        ],
        sweeps=[_blaming(request.place, sweep, request, plan.cases, progress) for request in asked.sweeps],
        monte_carlo=spread,
    )
