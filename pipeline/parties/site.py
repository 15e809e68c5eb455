"""The site, which is called the host if a developer owns the plant: is it better off than without solar?"""

from typing import Any

from ..appraisals import finance, household, hybrid
from ..appraisals.hybrid import host, money
from ..appraisals.hybrid import measures as m
from ..appraisals.hybrid.retail import BILLS_CUSTOMERS
from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of, any_of, none_of
from ..costs import capital
from ..declare import SOLD
from ..formula.expression import StudyCondition
from ..formula.functions import NONE, flag, given, if_study, where
from ..formula.series import lowest, present_value
from ..language import _
from ..plant import energy
from ..plant.business import HOSTED, NOT_HOSTED, POOLED, RETAILS, UNBILLED
from ..sale import sales
from ..units import FLAG, MONEY
from .customers import is_served
from .party import BreakEven, Party
from .returns import beats_inflation

ROOFTOP, HYBRID = household.APPRAISAL.is_chosen, all_of(hybrid.APPRAISAL.is_chosen, none_of("", BILLS_CUSTOMERS))
_SELLS_ALL = StudyCondition("it sells all", lambda values: values.get(a.strategy.key) in household.SELLING_ALL)
_NAMES = {HOSTED: _("The host"), all_of(ROOFTOP, SOLD, _SELLS_ALL): _("The site (the same sale, at the export price)")}
party = Party("site", _("The site"), any_of("", ROOFTOP, HYBRID), _NAMES | {POOLED: _("The sites")})
BORROWER = all_of(UNBILLED, finance.APPRAISAL.is_chosen)  # one firm is the site, the project and the shareholder
_UNSOLD, _OCCUPANT = none_of("", sales.PRICED, HOSTED, BORROWER), all_of(ROOFTOP, SOLD)
_OPERATED = all_of(HYBRID, NOT_HOSTED, none_of("", BORROWER))
_NO_BASELINE = (m.no_baseline, a.lost_load_per_kwh)


def _saving(variant: str, *comparison: Any, **how: Any) -> None:
    party.requires("saving", *comparison, variant=variant, rate=a.discount_rate, of_each_site=True, **how)


_saving(
    *("of_a_host", "Host's NPV at {rate}", host.npv, "≥", 0, "the host's NPV is {figure}"),
    only=HOSTED,
    lacks=_NO_BASELINE,
    break_evens=(BreakEven(sales.TARIFF, margin=host.margin, is_ceiling=True),),
)
_saving(
    *("price", "Levelised tariff, against a supply without solar", sales.levelised_bill, "<", m.alternative_price),
    "the tariff is not below the cost of a supply without solar",
    only=RETAILS,
    lacks=_NO_BASELINE,
)
_saving(
    *("of_the_supply", "NPV against the baseline, at {rate}", m.npv, "≥", 0, "the system's NPV is {figure}"),
    only=_OPERATED,
    lacks=_NO_BASELINE,
)
party.requires(
    *("saving", "The pool's NPV, after the company's O&M", m.npv, "≥", 0, "the pool's NPV is {figure}"),
    variant="of_the_pool",
    only=all_of(_OPERATED, POOLED, a.portfolio_om.is_typed),
    arises=(a.portfolio_om > 0) & (party.count("arising") > party.count("lacking")),
)

own_gain = party.section.line(
    "own_gain",
    "Site's NPV after tax, with lost load",
    MONEY,
    finance.m.site_npv + present_value(host.lost_load_avoided, a.discount_rate),
)
party.requires(
    *("saving", "Site's NPV after tax, at {rate}", own_gain, "≥", 0, "the site's NPV is {figure}"),
    variant="of_its_own_plant",
    only=BORROWER,
    rate=a.discount_rate,
)
beats_inflation(
    party,
    finance.m.irr,
    finance.payout.equity_flow,
    "the site's return is below inflation",
    "of_its_own_plant",
    only=BORROWER,
)
# Only a baseline with a larger generator can serve more. A saving that comes from serving less than it is no gain.
_SHEDS = "the saving comes only from serving less of the load"
_saving(
    *("on_load_served", "Host's gain on the load that is served", host.margin, "≥", 0, _SHEDS),
    only=all_of(HOSTED, a.baseline_generator_kw.is_typed),
    arises=m.sheds_load & (host.margin < host.npv),
)
_saving(
    *("per_kwh", "Cost of a kWh served, against the baseline", m.lcoe, "≤", m.baseline_lcoe, _SHEDS),
    only=all_of(HYBRID, NOT_HOSTED, a.baseline_generator_kw.is_typed),
    arises=m.sheds_load,
)
_saving(
    *("net_of_lost_load", "The site's own gain, as less load is served", m.site_gain, "≥", 0),
    "the site is worse off, as more of its load goes unserved",
    only=RETAILS,
    arises=m.sheds_load,
)

_saving(
    *("of_a_rooftop", "Rooftop NPV at {rate}", household.npv, "≥", 0, "the rooftop's NPV is {figure}"),
    only=ROOFTOP,
    break_evens=(BreakEven(household.EXPORT_PRICE, household.SELLS),),
)
_saving(
    *("of_an_occupant", "Levelised tariff, against the energy's worth", sales.levelised_bill, "≤", household.kwh_worth),
    "an occupant who buys the energy pays more than it is worth",
    only=_OCCUPANT,
    arises=~household.sells_all,
)

_without = if_study(ROOFTOP, household.benefit, money.baseline_cost)
_cash = if_study(HOSTED, host.cash_saving, _without - sales.paid_by_buyer)
_saved = party.section.line("cash_saved", "Cash saved", MONEY, where(energy.operating > 0, _cash, NONE))
_is_loss = given(_saved) & (_saved < -1e-9 * capital.project_cost)
party.expects(
    "every_year",
    "Cash saved in the worst year",
    party.section.line("least_cash_saved", "Cash saved in the worst year", MONEY, lowest(_saved)),
    "≥",
    0,
    "{party} pays more than it saves in {years}",
    only=any_of("", HOSTED, RETAILS, _OCCUPANT),
    arises=if_study(ROOFTOP, ~household.sells_all, ~m.no_baseline),
    blanks={"years": party.section.helper_line("loses_cash", "Pays more than it saves", FLAG, flag(_is_loss))},
    of_each_site=True,
)
is_served(party, only=HYBRID)
for _variant, _irr, _flow, _only, _arises in (
    ("of_the_supply", m.irr, money.saving, HYBRID, ~m.no_baseline),
    ("of_a_rooftop", household.irr, household.net, ROOFTOP, None),
):
    beats_inflation(
        *(party, _irr, _flow, "the site's return is below inflation", _variant),
        only=all_of(_only, _UNSOLD),
        arises=_arises,
        of_each_site=True,
    )
