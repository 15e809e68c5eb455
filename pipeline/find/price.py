"""The lowest price from which the seller's tests pass, and go on passing. The loans are sized again at each."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.findable import GRANTS
from ..assumptions.kinds import Assumption
from ..costs import capital, opex
from ..formula.expression import Expr, Line
from ..formula.functions import add_up
from ..formula.series import total
from ..model.batch import compute
from ..model.case import Case
from ..model.model import Model
from ..parties import TESTS, lenders, project, shareholders, site
from ..parties.party import Test
from ..plant.business import UNBILLED
from ..sale import sales
from ..site import customers
from ..units import MONEY

_FIGURES = 4
_BELOW, ABOVE = 1e-4, 300  # the range that is tried, as multiples of a price that repays the cost in ten years
_NARROWEST = 1e-7
_running_cost = total(Line("", "", MONEY, opex.om + opex.replacement + opex.bought))


def seller_tests(model: Model) -> list[Test]:
    """Those of the shareholders (or a site that buys the plant) and the lenders, or without them the project's."""
    funders = (site.party if model.has(UNBILLED) else shareholders.party, lenders.party)
    of_funders = [x for x in model.tests if x.party in funders]
    return of_funders or [x for x in model.tests if x.party is project.party]


def failing(tests: Sequence[Test]) -> Expr:
    return add_up([*(TESTS[x].failing for x in tests), 0])


def highest_tried(case: Case, price: Assumption) -> float:
    """Far above any price that could be needed; for a grant, the whole outlay."""
    outlay = case[capital.total_outlay]
    if price in GRANTS:
        return outlay / (1 if price is a.grant else case[customers.connections] or 1)
    yearly = outlay / 10 + case[_running_cost] / case[a.life_years]
    scale = yearly if price is a.fixed_payment else yearly / (case[total(sales.sold)] / case[a.life_years] or 1)
    return price.valid.high if price is a.tariff_factor else ABOVE * (scale or 1)


def rounded_up(value: float, figures: int = _FIGURES) -> float:
    if value <= 0:
        return 0.0
    step = 10.0 ** (math.floor(math.log10(value)) + 1 - figures)
    return float(f"{math.ceil(value / step - 1e-9) * step:.{figures}g}")


def _failures(model: Model, columns: Mapping[str, np.ndarray], fails: Expr) -> np.ndarray:
    """NaN where the study would be refused."""
    return compute(model, columns, [fails]).figures[fails]


def lowest_price(case: Case, price: Assumption, tests: Sequence[Test]) -> tuple[float, bool]:
    """The price, and True; or the highest that is possible, and False, if that still fails. NaN if none is possible."""
    model, fails, top = case.model, failing(tests), highest_tried(case, price)
    count = 24 if price in model.simulated_inputs else 500
    least = price.valid.inside()[0]
    tried = np.unique(
        [
            least,
            *np.geomspace(top * _BELOW / ABOVE, top, count),
            *np.linspace(top / count, top, count * (price in GRANTS)),
        ]
    )
    found = _failures(model, {price.key: tried}, fails)
    tried, found = tried[~np.isnan(found)], found[~np.isnan(found)]
    if not len(tried) or found[-1]:
        return (tried[-1] if len(tried) else math.nan), False
    if not found.any():
        return rounded_up(tried[0]), True
    low, high = tried[np.flatnonzero(found)[-1] :][:2]
    # Sculpted debt can fall short again a little higher, so the first closer look reaches beyond.
    inner = np.linspace(low, min(1.25 * high, tried[-1]), count)
    while inner[-1] > high or (high - low > _NARROWEST * high and rounded_up(low) < rounded_up(high)):
        found = _failures(model, {price.key: inner}, fails)
        low = inner[found > 0].max(initial=low)
        high = inner[(found == 0) & (inner > low)].min(initial=inner[-1])
        if (low, high) == (inner[0], inner[-1]):  # only a gap of refused values is left
            break
        inner = np.linspace(low, high, count // 3)
    return float(min(rounded_up(high), tried[-1]) if price in GRANTS else rounded_up(high)), True


def lowest_prices(model: Model, price: Assumption, designs: Mapping[str, np.ndarray], top: float) -> np.ndarray:
    """For many designs at once, to a thousandth, as if every higher price passed too. Infinite where none will do."""
    count, splits = len(next(iter(designs.values()))), 6
    fails = failing([x for x in seller_tests(model) if x.is_required])
    low, high = np.full(count, top * _BELOW), np.full(count, top * 1.01)
    for _round in range(5):
        tried = np.geomspace(low, high, splits + 2).T
        columns = {key: np.repeat(x, splits) for key, x in designs.items()} | {price.key: tried[:, 1:-1].ravel()}
        is_short = _failures(model, columns, fails).reshape(count, splits) > 0
        last_short = (is_short * np.arange(1, splits + 1)).max(axis=1)
        low, high = (tried[np.arange(count), last_short + x] for x in (0, 1))
    return np.where(high > top, np.inf, high)
