"""What is best: the figure by which each party chooses between options, and the aim by which sizes are found."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..appraisals import cash_flow, economic, finance, household, hybrid, levelised
from ..assumptions import catalogue as a
from ..assumptions.kinds import Assumption, all_of, none_of
from ..costs import capital
from ..declare import Appraisal
from ..formula.expression import ALWAYS, Expr, Line, StudyCondition
from ..formula.functions import if_study
from ..formula.series import highest
from ..language import HasTranslatableFields, Words
from ..plant import currency
from ..plant.business import BILLED, HOSTED, RETAILS, SUPPLIED
from ..sale import delivery, sales
from ..site import supply
from ..units import PRICE
from . import buyer, site

MOST_UNSERVED_OFF_GRID = 0.01


@dataclass(frozen=True)
class Measure:
    """One figure of an option. Options can be ranked together only if their measures are of one `kind`."""

    kind: str
    line: Line
    only: StudyCondition
    appraisal: str = ""  # which then leads the report
    is_least: bool = False
    rate: Line | Assumption = a.discount_rate


def _of(
    appraisal: Appraisal,
    kind: str,
    line: Line,
    only: StudyCondition = ALWAYS,
    rate: Line | Assumption = a.discount_rate,
) -> Measure:
    return Measure(kind, line, all_of(appraisal.is_chosen, only), appraisal.name, rate=rate)


_paid = if_study(
    SUPPLIED, sales.levelised_bill, levelised.levelised_on_received(sales.discounted_bills, delivery.delivered)
)
LOWEST_PRICE = Measure("price", Line("price_paid", "Levelised price paid", PRICE, _paid), sales.PRICED, is_least=True)
LEAST_GRANT = Measure("grant", capital.total_grant, ALWAYS, is_least=True)
_equity, _supply, _LOSES = finance.m, hybrid.APPRAISAL, a.lost_load_per_kwh.is_typed
UNSERVED = Measure("", hybrid.m.unserved_share, SUPPLIED)  # shown beside options that differ in it
# By party, the first that a study has. A gain from a devaluation never counts.
MEASURES: dict[str, Sequence[Measure]] = {
    "project": (
        _of(cash_flow.APPRAISAL, "before tax", cash_flow.lower_npv, all_of(BILLED, currency.DEVALUED)),
        _of(cash_flow.APPRAISAL, "before tax", cash_flow.npv, BILLED),
        _of(levelised.APPRAISAL, "after tax", levelised.lower_npv, currency.DEVALUED),
        _of(levelised.APPRAISAL, "after tax", levelised.npv),
    ),
    "shareholders": (
        _of(
            finance.APPRAISAL,
            "abroad",
            _equity.npv_foreign,
            all_of(BILLED, _equity.JUDGED_ABROAD),
            rate=a.cost_of_equity_foreign,
        ),
        _of(
            finance.APPRAISAL, "at home", _equity.lower_npv, all_of(BILLED, currency.DEVALUED), rate=_equity.equity_rate
        ),
        _of(finance.APPRAISAL, "at home", _equity.npv, BILLED, rate=_equity.equity_rate),
    ),
    "lenders": (_of(finance.APPRAISAL, "", _equity.min_dscr_after_tax),),
    "buyer": (LOWEST_PRICE,),
    "customers": (LOWEST_PRICE,),
    "site": (
        _of(finance.APPRAISAL, "after tax", site.own_gain, all_of(site.BORROWER, _LOSES)),
        _of(finance.APPRAISAL, "after tax", _equity.site_npv, site.BORROWER),
        _of(_supply, "after tax", site.own_gain, all_of(HOSTED, finance.APPRAISAL.is_chosen, _LOSES)),
        _of(_supply, "after tax", _equity.site_npv, all_of(HOSTED, finance.APPRAISAL.is_chosen)),
        _of(_supply, "before tax", hybrid.host.npv, HOSTED),
        _of(_supply, "before tax", hybrid.m.site_gain, RETAILS),
        _of(_supply, "before tax", hybrid.m.npv),
        _of(household.APPRAISAL, "before tax", household.npv),
    ),
    "country": (_of(economic.APPRAISAL, "economic", economic.solar.enpv["country"], rate=a.economic_discount_rate),),
}


@dataclass(frozen=True)
class Limit(HasTranslatableFields):
    """What a design must keep to. Its `excess` is then not above 0."""

    words: Words
    excess: Expr
    only: StudyCondition = ALWAYS


@dataclass(frozen=True)
class Aim(HasTranslatableFields):
    """What sizes are found for, in one kind of study. With no `cost` to make least, it is the seller's own gain."""

    only: StudyCondition
    words: Words = ""
    cost: Expr | None = None
    limits: Sequence[Limit] = ()
    yearly_load_kwh: Expr | None = None  # in the year that has most


_highest_load = highest(supply.load_kwh) / supply.delivered_share
AIMS = (
    Aim(
        all_of(SUPPLIED, none_of("", supply.CONNECTED)),
        "the least net present cost, with the cost of any lost load",
        hybrid.m.npc + hybrid.m.lost_load[0],
        (Limit("at most 1% of the load unserved", hybrid.m.unserved_share - MOST_UNSERVED_OFF_GRID),),
        _highest_load,
    ),
    Aim(
        SUPPLIED,
        "the highest NPV against the same site with no solar",
        -hybrid.m.npv,
        (Limit("no more load unserved than without the plant", hybrid.m.unserved_share - hybrid.m.baseline_unserved),),
        _highest_load,
    ),
    Aim(
        household.APPRAISAL.is_chosen, "the highest NPV for the rooftop", -household.npv, (), household.first_year_load
    ),
    Aim(
        sales.PRICED,
        limits=(
            Limit("at least 90% of the promise kept", delivery.worst_share - delivery.MOST_MISSED, buyer.promise.only),
        ),
    ),
)
