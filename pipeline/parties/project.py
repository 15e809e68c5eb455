"""The project: does the plant pay, whoever funds it?"""

from ..appraisals import cash_flow, finance, levelised
from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of, any_of, none_of
from ..declare import SOLE_SELLER
from ..formula.series import total
from ..language import _
from ..plant import currency, prices
from ..plant.business import BILLED, HOSTED, POOLED
from ..sale import sales
from ..units import FOREIGN, MONEY
from .party import BreakEven, Party
from .returns import beats_inflation, keeps_its_value_abroad, net_of_devaluation, tariff_and_grants

BEFORE_TAX, AFTER_TAX = cash_flow.APPRAISAL.is_chosen, all_of(levelised.APPRAISAL.is_chosen, SOLE_SELLER)
party = Party(
    "project",
    _("The project"),
    all_of(any_of("", BEFORE_TAX, AFTER_TAX), BILLED),
    names={HOSTED: _("The developer's project")},
    remarks={BEFORE_TAX: _("before tax and loans"), AFTER_TAX: _("after tax, without grants")},
)
_NPV, _LOSES = "Project NPV at {rate}", "the project's NPV is {figure}"
_BELOW_INFLATION, _LOSES_ABROAD = "the project's return is below inflation", "the project loses money in {foreign}"

npv = party.requires(
    "npv", _NPV, cash_flow.npv, "≥", 0, _LOSES, only=BEFORE_TAX, rate=a.discount_rate, break_evens=tariff_and_grants()
)
net_of_devaluation(npv, cash_flow.lower_npv)
beats_inflation(party, cash_flow.irr, cash_flow.net, _BELOW_INFLATION, only=BEFORE_TAX)
# With finance, it is the shareholders who are judged in the foreign currency.
_UNFINANCED = all_of(BEFORE_TAX, none_of("", finance.APPRAISAL.is_chosen))
keeps_its_value_abroad(party, cash_flow.irr_foreign, cash_flow.flow_abroad, _LOSES_ABROAD, _UNFINANCED)

after_tax = party.requires(
    *("npv", "After-tax NPV at {rate}", levelised.npv, "≥", 0, _LOSES),
    variant="after_tax",
    only=AFTER_TAX,
    rate=a.discount_rate,
    break_evens=(BreakEven(sales.TARIFF),),
    of_each_site=True,
)
undevalued_after_tax = net_of_devaluation(after_tax, levelised.lower_npv)
party.requires(
    *("npv", "The pool's NPV, after the company's O&M", levelised.npv, "≥", 0, "the pool's NPV is {figure}"),
    variant="of_the_pool",
    only=all_of(AFTER_TAX, POOLED, a.portfolio_om.is_typed),
    arises=a.portfolio_om > 0,
)
# That method has no IRR, so its flows are added up in money of constant worth.
for _key, _label, _unit, _index, _failure, _only in (
    ("real", "Total cash in year-0 prices", MONEY, prices.inflation_index, _BELOW_INFLATION, AFTER_TAX),
    ("foreign", "Total cash abroad", FOREIGN, currency.rate, _LOSES_ABROAD, all_of(AFTER_TAX, currency.DRIFTS)),
):
    _flow = party.section.helper_line(f"{_key}_cash", _label, _unit, levelised.after_tax / _index)
    _total = party.section.line(f"total_{_key}_cash", _label, _unit, total(_flow))
    party.expects("real_return", _label, _total, "≥", 0, _failure, variant=_key, only=_only, is_alarm=True)
