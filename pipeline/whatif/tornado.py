"""How far a result moves when each assumption moves by a tenth, and the value at which the verdict switches."""

from dataclasses import dataclass

import numpy as np

from ..assumptions.catalogue import CATALOGUE
from ..assumptions.kinds import Assumption
from ..errors import InputError
from ..formula.expression import Line
from ..language import joined, pgettext
from ..model.batch import compute
from ..model.case import Case
from ..model.signing import after_signing, signing_in_words
from .solve import Solution, solve

STEP = 0.1


@dataclass(frozen=True)
class Swing:
    assumption: Assumption
    now: float
    values: tuple[float, float]  # lowered, then raised
    figures: tuple[float, float]  # NaN where that value is impossible
    size: float
    switch: Solution


@dataclass(frozen=True)
class Tornado:
    result: Line
    now: float
    swings: list[Swing]  # the largest first
    signing: str = ""  # what was held as signed, in words


def _candidates(case: Case, result: Line) -> list[Assumption]:
    model, trace = case.model, Case(case.model)
    trace.value(result)
    stand_ins = {x for part in model.parts for x, condition in part.stand_ins if model.has(condition)}
    held = {x for caveat in model.caveats if caveat.misleads([result], model.values) for x in caveat.about}
    in_use = [x for x in CATALOGUE.values() if x.vary and x in trace.evaluation.used and model.values.get(x.key)]
    held |= {CATALOGUE[key] for contract in model.signed.values() for key in contract.terms}
    return [x for x in in_use if (model.is_given(x.key) or x in stand_ins) and x not in held]


def _either_side(assumption: Assumption, now: float) -> np.ndarray:
    step = max(1, round(now * STEP)) if assumption.integer else abs(now) * STEP
    return np.clip([now - step, now + step], *assumption.valid.inside())


def tornado(case: Case, result: Line) -> Tornado:
    model, base, swings = case.model, case[result], []
    signed, terms = Case(after_signing(case, ())), {x for contract in model.contracts for x in contract.terms}
    for assumption in _candidates(case, result):
        now = float(model.values[assumption.key])
        values = _either_side(assumption, now)
        start = Case(after_signing(case, [assumption])) if assumption in terms else signed
        figures = compute(start.model, {assumption.key: values}, [result]).figures[result]
        size = float(np.ptp(np.nan_to_num([*figures, base], nan=base)))
        if size > 1e-10 * abs(base):
            try:
                switch = solve(start, assumption, result)
            except InputError as error:  # far from its value, it may need an assumption that is blank
                switch = Solution((), pgettext("solution", "unknown"), joined(error.lines, "\n"))
            swings.append(Swing(assumption, now, (values[0], values[1]), (figures[0], figures[1]), size, switch))
    ranked = sorted(swings, key=lambda swing: -float(f"{swing.size:.9g}"))
    return Tornado(result, base, ranked, signing_in_words(signed, result))
