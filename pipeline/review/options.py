"""A study's scenarios as options between which its decision maker chooses."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ..assumptions import catalogue as a
from ..assumptions.findable import GRANTS, PRICES
from ..assumptions.inputs import BASE, Inputs
from ..language import _, joined
from ..model.case import Case
from ..model.design_goal import FITS
from ..parties import PARTIES, buyer, customers, lenders, site
from ..parties.choosing import LEAST_GRANT, LOWEST_PRICE, Measure
from ..parties.party import Party
from ..plant.business import HOSTED
from . import scorecard

_PAYERS = (buyer.party, customers.party, site.party)


@dataclass(frozen=True)
class Option:
    name: str  # the scenario's
    case: Case
    measure: Measure | None

    @property
    def figure(self) -> float:
        return self.case[self.measure.line] if self.measure else math.nan

    @property
    def refusing(self) -> list[Party]:
        return [party for party, answer in scorecard.answers(self.case).items() if answer == "no"]

    @property
    def fits_the_roof(self) -> bool:
        return bool(self.case[FITS])


@dataclass(frozen=True)
class Options:
    """The best first, unless there is a reason not to rank them."""

    party: Party
    each: list[Option]
    why_not_ranked: str

    @property
    def recommended(self) -> Option | None:
        """The first to which the decision maker does not say No, and which can be built."""
        ranked = () if self.why_not_ranked else self.each
        return next((x for x in ranked if self.party not in x.refusing and x.fits_the_roof), None)


def _rounded(figure: float) -> float:
    return float(f"{figure:.12g}")


def _price_found(inputs: Inputs, name: str) -> Measure | None:
    price = next((x for x in PRICES if x.key in inputs.found_in(name)), None)
    return None if price is None else LEAST_GRANT if price in GRANTS else LOWEST_PRICE


def _why_not_ranked(party: Party, each: list[Option]) -> str:
    measures = [x.measure for x in each if x.measure and not math.isnan(x.figure)]
    if party is lenders.party:
        return _("The options are not ranked, since a lender asks only whether each is safe enough.")
    if len(measures) < len(each) or len({x.kind for x in measures}) > 1:
        return _("The options are not ranked, because they do not all have the same figure to rank them by.")
    if len({x.case.model.currency for x in each}) > 1:
        return _("The options are not ranked, because their currencies differ.")
    if len({x.case[a.life_years] for x in each}) > 1:
        remedy = _("Give them all the shortest life, with a salvage value for a plant that lasts longer.")
        return joined([_("The options are not ranked, because their lives differ."), remedy])
    if party is site.party and any(x.case.has(HOSTED) for x in each) and len({x.case[a.tax_rate] for x in each}) > 1:
        return _("The options are not ranked, because the site would be taxed at each developer's rate.")
    if len({x.case[measure.rate] for x, measure in zip(each, measures, strict=True)}) > 1:
        return _("The options are not ranked, because their discount rates differ.")
    return ""


def options(inputs: Inputs, cases: Mapping[str, Case]) -> Options | None:
    """None without a decision maker and a choice. A scenario whose loans are as signed is a shock, and no option."""
    party = next((x for x in PARTIES if x.key == cases[BASE].model.values.get(a.decision_maker.key)), None)
    names = [name for name in cases if not inputs.holds_loans(name)]
    if party is None or len(names) < 2:
        return None
    each = [Option(x, cases[x], cases[x].model.decided_by) for x in names]
    by_price = [Option(x, cases[x], _price_found(inputs, x)) for x in names]
    # A price that was found leaves every seller with nothing to spare. Whoever pays it still has a figure of its own.
    has_its_own = party in _PAYERS and len({_rounded(x.figure) for x in each if x.measure}) > 1
    if all(x.measure for x in by_price) and party is not lenders.party and not has_its_own:
        each = by_price
    if why := _why_not_ranked(party, each):
        return Options(party, each, why)
    order = sorted(
        each, key=lambda x: (_rounded(x.figure) * (1 if x.measure and x.measure.is_least else -1), len(x.refusing))
    )
    return Options(party, order, "")
