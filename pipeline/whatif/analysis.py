"""Everything that is computed for one run of a study, ready to be written."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from ..assumptions.inputs import BASE, Inputs
from ..assumptions.kinds import Assumption
from ..assumptions.lists import uncertainty
from ..declare import Appraisal
from ..declare.deals import Signing
from ..errors import InputError, Place, Problem
from ..find.study import with_values_found
from ..formula.expression import Line
from ..language import _
from ..model.batch import Progress, compute
from ..model.case import Case
from ..model.signing import sign_contracts
from ..portfolio.site_table import SiteTable, site_table
from ..review.options import Options, options
from ..review.scenarios import all_warnings, base_contracts, checked_cases, scenario_named
from .break_even_prices import SolvedPrice, break_even_prices
from .cautions import Remark, remarks, warnings_with_effects
from .design import Designs, search
from .found_price import FoundPrice, found_price
from .headroom import headroom
from .monte_carlo import MonteCarlo, monte_carlo
from .requests import BreakEvenRequest, Requests, requests
from .solve import Solution, solve
from .stress import Stress, stress
from .sweeps import Sweep, sweep
from .tornado import Swing, Tornado, tornado
from .variants import Compared, compare_variants
from .workload import workload

_T = TypeVar("_T")
_REHEARSED = 20  # steps along each side of a sweep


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
    """A plan with all of its what-ifs worked out."""

    break_even_prices: Sequence[SolvedPrice]
    tornadoes: dict[Appraisal, Tornado]
    break_evens: list[tuple[BreakEvenRequest, Solution]]
    sweeps: list[Sweep]
    monte_carlo: MonteCarlo | None
    stresses: Sequence[Stress] = ()
    design: Designs | None = None
    sites: SiteTable | None = None
    variants: Sequence[Compared] = ()
    headroom: Sequence[Swing] = ()  # for the first page
    remarks: Sequence[Remark] = ()
    found_price: FoundPrice | None = None
    options: Options | None = None


def checked(inputs: Inputs, scenario: str = BASE, warns: bool = True) -> Plan:
    """Checks a study, and plans its run.

    Raises InputError with every problem of every scenario and sheet. Finding the warnings takes longer.
    """
    workload(inputs, scenario).refuse_if_too_much()
    inputs = with_values_found(inputs)
    cases, problems = checked_cases(inputs)
    try:
        scenario = scenario_named(inputs, scenario, Place(inputs.path.name))
    except InputError as error:
        raise InputError([*problems, *error.problems]) from None
    asked = requests(inputs, cases, scenario)
    if problems or asked.problems:
        raise InputError([*problems, *asked.problems])
    warnings = [*warnings_with_effects(cases, scenario), *all_warnings(inputs, cases), *asked.warnings] if warns else []
    return Plan(inputs, scenario, cases, asked, list(dict.fromkeys(warnings)))


def lead_of(appraisal: Appraisal, case: Case) -> Line:
    return next(line for line in appraisal.leading(case.has) if line in case.model.results)


def deciding_result(appraisal: Appraisal, case: Case) -> Line:
    """The result whose zero turns the verdict."""
    return next(filter(case.model.shows, appraisal.leading(case.has)))


def _blaming(place: Place, compute: Callable[..., _T], *arguments: object) -> _T:
    """Values far from the study's own may need an assumption that is blank. The row that asks for them is named."""
    try:
        return compute(*arguments)
    except InputError as error:
        asking = Problem(place, _("This what-if cannot be computed."), _("Correct what follows, or remove the row."))
        raise InputError([asking, *error.problems]) from None


def _strained(case: Case, vary: Assumption, values: Sequence[float], place: Place) -> Iterator[Problem]:
    """The warnings that these values would bring, and the study's own does not."""
    rules = [rule for rule in case.model.rules if rule.in_what_ifs and case[rule.holds]]
    if rules and len(values) and not vary.is_text:
        holds = compute(case.model, {vary.key: np.array(values)}, [rule.holds for rule in rules]).figures
        for rule in (rule for rule in rules if (holds[rule.holds] == 0).any()):
            at = case.format_value(values[int(np.nanargmin(holds[rule.holds]))], vary)
            what = _('When "{assumption}" is {value}: {warning}', assumption=vary.label, value=at, warning=rule.broken)
            yield Problem(place, what, rule.remedy)


def _base_signing(plan: Plan) -> Signing:
    is_as_saved = plan.inputs.at_signing is plan.inputs.base and plan.inputs.signed is None
    return sign_contracts(plan.cases[BASE]) if is_as_saved else base_contracts(plan.inputs)


def analyse(plan: Plan, progress: Progress | None = None) -> Analysis:
    """Works out every what-if of a study."""
    case, asked = plan.case, plan.requests
    model, sites = case.model, site_table(case)
    spread = None
    if asked.uncertain:
        lead = lead_of(case.model.foremost, case)
        spread = _blaming(model.place(uncertainty.key), monte_carlo, case, asked, lead, progress)
    break_evens = [
        (x, _blaming(x.place, solve, plan.cases[x.scenario], x.vary, x.result, x.target, x.low, x.high))
        for x in asked.break_evens
    ]
    sweeps = [_blaming(request.place, sweep, request, plan.cases, progress) for request in asked.sweeps]
    tried: list[tuple[Case, Assumption, Any, Place]] = [
        (plan.cases[x.scenario], x.vary, solution.values, x.place) for x, solution in break_evens
    ]
    tried += [
        (plan.cases[name], steps.assumption, steps.sample(2).listed, x.place)
        for x in asked.sweeps
        for name in x.scenarios
        for steps in filter(None, (x.first, x.second))
    ]
    shown = [line for x in model.appraisals for line in [y for y in x.headline if y in model.results][:3]]
    design = _blaming(asked.goal.place, search, asked.goal, case, shown, progress) if asked.goal and not sites else None
    if design and len(design.ranked):
        tried += [
            (case, x.assumption, design.values[x.assumption.key][design.ranked[:1]], design.goal.place)
            for x in design.goal.tried
        ]
    warnings = [
        *plan.warnings,
        *(problem for x in tried for problem in _strained(*x)),
        *(design.warnings if design else ()),
    ]
    prices = [] if model.is_large else break_even_prices(case)
    tornadoes = {x: tornado(case, deciding_result(x, case)) for x in ([model.foremost] if sites else model.appraisals)}
    offered = options(plan.inputs, plan.cases)
    rivals = {x.name for x in offered.each} - {plan.scenario} if offered else set()  # which are no shocks
    return Analysis(
        **vars(replace(plan, warnings=list(dict.fromkeys(warnings)))),
        break_even_prices=prices,
        tornadoes=tornadoes,
        headroom=headroom(case, tornadoes[case.model.foremost], [x.vary for x in prices if x.quoted.growth]),
        remarks=list(remarks(case)),
        found_price=found_price(plan.inputs, plan.scenario, case),
        options=offered,
        break_evens=break_evens,
        sweeps=sweeps,
        monte_carlo=spread,
        design=design,
        sites=sites,
        variants=compare_variants(case),
        stresses=[
            stress(
                x, {name: y for name, y in plan.cases.items() if name not in rivals}, plan.scenario, _base_signing(plan)
            )
            for x in model.stress_tests
            if not np.isnan(case[x.margin])
        ],
    )


def rehearse(plan: Plan) -> Analysis:
    """A run with its longest what-ifs thinned out, which meets the same refusals and warnings."""
    asked = plan.requests
    sweeps = [
        replace(x, first=x.first.sample(_REHEARSED), second=x.second and x.second.sample(_REHEARSED))
        for x in asked.sweeps
    ]
    return analyse(replace(plan, requests=replace(asked, sweeps=sweeps, draws=min(asked.draws, 10 * _REHEARSED))))
