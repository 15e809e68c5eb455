"""What sets a price that was found, and what it would be on other terms."""

import math
from dataclasses import dataclass

from ..assumptions import catalogue as a
from ..assumptions.findable import PRICES
from ..assumptions.inputs import Inputs
from ..assumptions.kinds import Assumption
from ..find.price import lowest_price, seller_tests
from ..model.case import Case
from ..parties import TESTS, lenders
from ..parties.party import Test

_JUST_BELOW = 0.998


@dataclass(frozen=True)
class FoundPrice:
    price: Assumption
    set_by: Test | None  # None if any price would do
    just_below: Case  # at which that test fails
    with_replacements_outside: float  # of the DSCR; NaN unless a replacement sets the price
    conditions: dict[Test, float]  # those that fail and that a higher price mends, with that price


def _enough(case: Case, price: Assumption, tests: list[Test]) -> float:
    value, is_enough = lowest_price(case, price, tests)
    return value if is_enough else math.nan


def found_price(inputs: Inputs, scenario: str, case: Case) -> FoundPrice | None:
    """Of the scenario's own, if it finds one."""
    if not (price := next((x for x in PRICES if x.key in inputs.found_in(scenario)), None)):
        return None
    tests, below = seller_tests(case.model), Case(case.model.changed({price.key: _JUST_BELOW * case[price]}))
    required = [x for x in tests if x.is_required]
    set_by, outside = next((x for x in required if below[TESTS[x].failing]), None), math.nan
    if set_by is lenders.dscr and below[lenders.rests_on_a_replacement]:
        outside = _enough(Case(case.model.changed({a.replacements_in_dscr.key: "no"})), price, required)
    failing = [x for x in tests if not x.is_required and case[TESTS[x].failing]]
    mended = {x: value for x in failing if not math.isnan(value := _enough(case, price, [*required, x]))}
    return FoundPrice(price, set_by, below, outside, mended)
