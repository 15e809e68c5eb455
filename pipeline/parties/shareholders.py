"""The shareholders: do they earn what they require, after tax and loans?"""

from ..appraisals.finance import APPRAISAL, accounts, lawful, payout
from ..appraisals.finance import measures as m
from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of
from ..costs import capital
from ..formula.functions import flag, if_study
from ..language import _
from ..plant import currency
from ..plant.business import BILLED
from ..units import FLAG, MONEY
from .party import Party
from .returns import beats_inflation, keeps_its_value_abroad, net_of_devaluation, tariff_and_grants

MOST_FURTHER_EQUITY = 0.05  # of what they put in before operation

party = Party("shareholders", _("The shareholders"), all_of(APPRAISAL.is_chosen, BILLED))
line = party.section.line

_abroad, _at_home = (
    party.requires(
        *("return", "Equity NPV at {rate}", npv, "≥", 0, "equity's NPV is {figure}"),
        variant=variant,
        only=only,
        rate=rate,
        break_evens=tariff_and_grants(),
    )
    for variant, npv, rate, only in (
        ("abroad", m.npv_foreign, a.cost_of_equity_foreign, m.JUDGED_ABROAD),
        ("at_home", m.npv, m.equity_rate, m.JUDGED_AT_HOME),
    )
)
net_of_devaluation(_at_home, m.lower_npv, lowest=True)
earn_their_return = party.count("failing", is_required=True).equals(0)

beats_inflation(party, m.irr, payout.equity_flow, "equity's return is below inflation")
keeps_its_value_abroad(party, m.irr_foreign, m.flow_abroad, "the shareholders lose money in {foreign}")

_calls = party.section.helper_line("calls", "Equity is needed", FLAG, flag(m.called > 1e-9 * capital.project_cost))
party.expects(
    "further_equity",
    "Equity needed later",
    m.later_equity,
    "≤",
    line("most_further_equity", "5% of the equity as first agreed", MONEY, MOST_FURTHER_EQUITY * accounts.stake),
    "the shareholders must put in a further {figure} in {years}",
    blanks={"years": _calls},
)

_LAWFUL = "Equity NPV with lawful dividends"
for _test, _npv in (
    (_abroad, lawful.npv_foreign),
    (_at_home, if_study(currency.WINDFALL, lawful.lower_npv, lawful.npv)),
):
    party.expects(
        *("lawful_dividends", _LAWFUL, line(f"lawful_npv_{_test.variant}", _LAWFUL, _test.figure.unit, _npv), "≥", 0),
        "equity earns its return only by paying dividends above its profit",
        variant=_test.variant,
        only=_test.only,
        arises=earn_their_return,
    )
