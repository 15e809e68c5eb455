"""The prices that every report solves for, such as the tariff at which the owner breaks even."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..assumptions.kinds import Assumption
from ..declare import Need
from ..model.case import Case
from ..model.signing import as_signed, is_resized
from .solve import Solution, lowest_enough, solve


@dataclass(frozen=True)
class Needed:
    vary: Assumption  # the price itself, or the factor that moves every year's
    solution: Solution
    price: float  # NaN unless there is just one
    assumed: float
    change: float  # from what is assumed, as a share
    is_first_year: bool  # the prices are the first year's, and every year's moves alike
    as_signed: "Needed | None" = None  # the same with the contracts held, where this one sizes them again


def _varied(case: Case, need: Need) -> Assumption:
    return need.price.factor if need.price.factor and case.has(need.price.partial) else need.price.assumption


def _solved(case: Case, need: Need) -> Needed:
    is_partial, vary = case.has(need.price.partial), _varied(case, need)
    solution = lowest_enough(case, vary, need.margin) if need.lowest else solve(case, vary, need.margin)
    now = float(case.model.value_of(vary))
    scale = solution.value / now if now else math.nan
    assumed = case[need.price.first_year] if is_partial else now
    return Needed(vary, solution, assumed * scale if is_partial else solution.value, assumed, scale - 1, is_partial)


def needed(case: Case, need: Need) -> Needed:
    if not is_resized(case, _varied(case, need), need.margin):
        return _solved(case, need)
    held = _solved(as_signed(case), need)
    return held if need.after_signing else replace(_solved(case, need), as_signed=held)


def needs(case: Case) -> dict[Need, Needed]:
    model, found = case.model, {}
    for appraisal in model.appraisals:
        is_moot = bool(appraisal.moot and case[appraisal.moot[0]])
        for need in appraisal.needs:
            is_priced = need.price.assumption.key in model.values or model.has(need.price.partial)
            if model.has(need.only) and is_priced and not (is_moot and np.isnan(case[need.margin])):
                found[need] = needed(case, need)
    return found
