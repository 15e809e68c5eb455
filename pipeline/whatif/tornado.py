"""How far a result moves when each assumption moves by a tenth, and the value at which the verdict switches."""

from dataclasses import dataclass

import numpy as np

from ..assumptions.catalogue import CATALOGUE
from ..assumptions.kinds import Assumption
from ..errors import InputError
from ..formula.expression import Line
from ..language import joined, pgettext
from ..model.case import Case
from ..model.signing import after_signing
from .solve import Solution, one_at_a_time, switching_values

STEP = 0.1


@dataclass(frozen=True)
class Swing:
    """How one assumption moves the result, and its switching value."""

    assumption: Assumption
    now: float
    values: tuple[float, float]  # lowered, then raised
    figures: tuple[float, float]  # NaN where that value is impossible
    size: float
    switch: Solution


@dataclass(frozen=True)
class Tornado:
    """The sensitivity of one result to each assumption."""

    result: Line
    now: float
    swings: list[Swing]  # the largest first


def _candidates(case: Case, result: Line) -> list[Assumption]:
    model, trace = case.model, Case(case.model)
    trace.value(result)
    stand_ins = {x for part in model.parts for x, condition in part.stand_ins if model.has(condition)}
    held = {x for caveat in model.caveats if caveat.misleads([result], model.values) for x in caveat.about}
    in_use = [x for x in CATALOGUE.values() if x.vary and x in trace.evaluation.used and model.values.get(x.key)]
    held |= {CATALOGUE[key] for contract in model.signed.values() for key in contract.terms}
    return [
        x for x in model.worth_varying(in_use, stand_ins) if (model.is_given(x.key) or x in stand_ins) and x not in held
    ]


def _either_side(assumption: Assumption, now: float) -> np.ndarray:
    step = max(1, round(now * STEP)) if assumption.integer else abs(now) * STEP
    return np.clip([now - step, now + step], *assumption.valid.inside())


def _groups(case: Case, result: Line) -> list[tuple[Case, list[Assumption]]]:
    """The assumptions that can share a batch, each group with the case in which they are varied."""
    model, groups = case.model, []
    shared: dict[bool, list[Assumption]] = {}  # by whether they are simulated
    signed, terms = Case(after_signing(case, ())), {x for contract in model.contracts for x in contract.terms}
    for assumption in _candidates(case, result):
        is_held = assumption in terms and signed.model is not model
        # A count of years lengthens the timeline of its whole batch.
        if is_held or assumption.integer or assumption.makes_data:
            groups.append((Case(after_signing(case, [assumption])) if is_held else signed, [assumption]))
        else:
            shared.setdefault(assumption in model.simulated_inputs, []).append(assumption)
    return [*((signed, x) for x in shared.values()), *groups]


def _switches(case: Case, assumptions: list[Assumption], result: Line) -> dict[Assumption, Solution]:
    try:
        return switching_values(case, assumptions, result)
    except InputError as error:  # far from its value, one may need an assumption that is blank
        if len(assumptions) == 1:
            return {assumptions[0]: Solution((), pgettext("solution", "unknown"), joined(error.lines, "\n"))}
        return {x: _switches(case, [x], result)[x] for x in assumptions}


def tornado(case: Case, result: Line) -> Tornado:
    """The swings of every assumption that moves the result."""
    model, base, swings = case.model, case[result], []
    for start, assumptions in _groups(case, result):
        values = {x: _either_side(x, float(model.values[x.key])) for x in assumptions}
        figures = one_at_a_time(start, values, result)
        sizes = {x: float(np.ptp(np.nan_to_num([*figures[x], base], nan=base))) for x in assumptions}
        moving = [x for x in assumptions if sizes[x] > 1e-10 * abs(base)]
        for x, switch in _switches(start, moving, result).items():
            now = float(model.values[x.key])
            swings.append(Swing(x, now, tuple(values[x]), tuple(figures[x]), sizes[x], switch))
    swings.sort(key=lambda swing: swing.assumption.order)
    ranked = sorted(swings, key=lambda swing: -float(f"{swing.size:.9g}"))
    return Tornado(result, base, ranked)
