"""What flatters a financed project."""

from ...assumptions import catalogue as a
from ...declare import Caution, Findings
from ...formula.functions import ratio
from ...formula.series import highest, total
from ...language import _, joined
from ...plant import capital, cautions
from . import accounts, debt
from . import measures as m

LEAST_EQUITY_SHARE = 0.02  # below which the IRR is that of a token stake
equity_share = ratio(debt.equity, capital.project_cost)
no_equity = debt.equity <= 1e-9 * capital.project_cost


def _above_profit(f: Findings) -> str:
    most, insolvent = f[highest(accounts.above_profit)], f[total(accounts.paid_insolvent)]
    told = _(
        "Dividends exceed accumulated profit in {years}, by up to {amount}.",
        years=f.years(accounts.overpaid),
        amount=f.format_prose_value(most, debt.equity),
    )
    worse = _(
        "{amount} is paid out while the company's net worth is negative.",
        amount=f.format_prose_value(insolvent, debt.equity),
    )
    return joined([told, worse if insolvent else ""])


CAUTIONS = (
    Caution(
        applies=no_equity,
        what=lambda f: _(
            "There is no equity: loans and grants pay for all {cost} of the project. The owners risk nothing of it,"
            " so their IRR means little.",
            cost=f.format_prose(capital.project_cost),
        ),
        remedy="Lenders seldom accept that. Check the shares of the loans and the grant.",
        about=(a.debt_amount, a.debt_share, a.grant),
    ),
    *cautions.low_hurdle(m.equity_rate, (a.cost_of_equity, a.discount_rate)),
    Caution(
        applies=total(accounts.overpaid) > 0,
        what=_above_profit,
        remedy="Company law seldom allows that. Cash that has to stay in the company lowers equity's return.",
    ),
    cautions.drifting_tariff,
    cautions.idle_battery,
    cautions.local_replacements,
)
