"""The prices that every report solves for, at which a test is just met."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..assumptions.kinds import Assumption
from ..declare import Price
from ..formula.expression import Line
from ..model.case import Case
from ..model.signing import as_signed, is_resized
from ..parties import TESTS
from ..parties.party import BreakEven, Test
from ..plant.business import BILLED
from ..plant.currency import DEVALUED
from ..sale.sales import TARIFF
from .solve import Solution, lowest_enough, solve


@dataclass(frozen=True)
class SolvedPrice:
    """A break-even price, beside the price that the study assumes."""

    test: Test
    asked: BreakEven
    margin: Line
    vary: Assumption  # the price itself, or the factor that moves every year's
    quoted: Price
    solution: Solution
    price: float  # NaN unless there is just one, or one from which all are enough
    assumed: float
    change: float  # from what is assumed, as a share
    is_first_year: bool  # the prices are the first year's, and every year's moves alike
    proviso: str
    as_signed: "SolvedPrice | None" = None  # the same with the contracts held, where this one sizes them again

    @property
    def like(self) -> Assumption:
        """What gives the price its unit."""
        return self.quoted.assumption

    @property
    def is_rent(self) -> bool:
        return self.quoted is not self.asked.price


def _price_of(case: Case, price: Price) -> Price:
    return price.rent[1] if price.rent and case.has(price.rent[0]) else price


def _varied(case: Case, asked: BreakEven) -> Assumption:
    price = _price_of(case, asked.price)
    return price.factor if price.factor and case.has(price.partial) else price.assumption


def _solved(case: Case, test: Test, asked: BreakEven) -> SolvedPrice:
    price, vary, margin = _price_of(case, asked.price), _varied(case, asked), asked.margin or test.figure
    is_partial = case.has(price.partial)
    solution = lowest_enough(case, vary, margin) if asked.lowest else solve(case, vary, margin)
    now = float(case.model.value_of(vary))
    value = solution.all_enough_from or solution.value
    scale = value / now if now else math.nan
    assumed = case[price.first_year] if is_partial and price.first_year else now
    return SolvedPrice(
        *(test, asked, margin, vary, price, solution),
        price=assumed * scale if is_partial else value,
        assumed=assumed,
        change=scale - 1,
        is_first_year=is_partial,
        proviso=price.moves_too[1] if is_partial and price.moves_too and case.has(price.moves_too[0]) else "",
    )


def solve_price(case: Case, test: Test, asked: BreakEven) -> SolvedPrice:
    if not is_resized(case, _varied(case, asked), asked.margin or test.figure):
        return _solved(case, test, asked)
    held = _solved(as_signed(case), test, asked)
    return held if asked.after_signing else replace(_solved(case, test, asked), as_signed=held)


def wanted_prices(case: Case) -> list[tuple[Test, BreakEven]]:
    """By appraisal. In each, a price net of a devaluation comes first, and a grant last."""
    model, names = case.model, [x.name for x in case.model.appraisals]
    found = [
        (test, asked)
        for test in model.priced_tests
        for asked in test.break_evens
        if model.has(asked.only)
        and (model.has(BILLED) or asked.price is not TARIFF)
        and model.shows(asked.margin or test.figure)
        and _varied(case, asked).key in model.values
        if case[TESTS[test].arising] or not np.isnan(case[asked.margin or test.figure])
    ]
    return sorted(
        found,
        key=lambda x: (
            names.index(x[0].figure.key.partition(".")[0]),
            not x[1].price.growth,
            x[1].only is not DEVALUED,
        ),
    )


def break_even_prices(case: Case) -> list[SolvedPrice]:
    return [solve_price(case, *wanted) for wanted in wanted_prices(case)]
