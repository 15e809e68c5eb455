"""The prices that every report solves for, such as the tariff at which the owner breaks even."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..assumptions.kinds import Assumption
from ..declare import BreakEvenPrice, Price
from ..model.case import Case
from ..model.signing import as_signed, is_resized
from .solve import Solution, lowest_enough, solve


@dataclass(frozen=True)
class SolvedPrice:
    """A break-even price, beside the price that the study assumes."""

    vary: Assumption  # the price itself, or the factor that moves every year's
    like: Assumption  # gives the price its unit
    solution: Solution
    price: float  # NaN unless there is just one
    assumed: float
    change: float  # from what is assumed, as a share
    is_first_year: bool  # the prices are the first year's, and every year's moves alike
    is_rent: bool
    proviso: str
    as_signed: "SolvedPrice | None" = None  # the same with the contracts held, where this one sizes them again


def _price_of(case: Case, price: Price) -> Price:
    return Price(price.rent[1]) if price.rent and case.has(price.rent[0]) else price


def _varied(case: Case, break_even: BreakEvenPrice) -> Assumption:
    price = _price_of(case, break_even.price)
    return price.factor if price.factor and case.has(price.partial) else price.assumption


def _solved(case: Case, break_even: BreakEvenPrice) -> SolvedPrice:
    price, vary = _price_of(case, break_even.price), _varied(case, break_even)
    is_partial = case.has(price.partial)
    solution = (
        lowest_enough(case, vary, break_even.margin) if break_even.lowest else solve(case, vary, break_even.margin)
    )
    now = float(case.model.value_of(vary))
    scale = solution.value / now if now else math.nan
    assumed = case[price.first_year] if is_partial else now
    return SolvedPrice(
        vary=vary,
        like=price.assumption,
        solution=solution,
        price=assumed * scale if is_partial else solution.value,
        assumed=assumed,
        change=scale - 1,
        is_first_year=is_partial,
        is_rent=price is not break_even.price,
        proviso=price.moves_too[1] if is_partial and price.moves_too and case.has(price.moves_too[0]) else "",
    )


def solve_price(case: Case, break_even: BreakEvenPrice) -> SolvedPrice:
    if not is_resized(case, _varied(case, break_even), break_even.margin):
        return _solved(case, break_even)
    held = _solved(as_signed(case), break_even)
    return held if break_even.after_signing else replace(_solved(case, break_even), as_signed=held)


def break_even_prices(case: Case) -> dict[BreakEvenPrice, SolvedPrice]:
    model, found = case.model, {}
    for appraisal in model.appraisals:
        does_not_apply = bool(appraisal.not_applicable and case[appraisal.not_applicable[0]])
        for break_even in appraisal.break_even_prices:
            is_priced = _varied(case, break_even).key in model.values
            if (
                model.has(break_even.only)
                and model.shows(break_even.margin)
                and is_priced
                and not (does_not_apply and np.isnan(case[break_even.margin]))
            ):
                found[break_even] = solve_price(case, break_even)
    return found
