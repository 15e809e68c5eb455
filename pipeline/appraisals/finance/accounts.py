"""Sources and uses, the income statement and the balance sheet, with the checks that they close."""

from ...assumptions import catalogue as a
from ...costs import capital
from ...declare import Contract, Rule
from ...formula.expression import Expr, Line, as_expr
from ...formula.functions import absolute, flag, if_study, maximum, where
from ...formula.section import Section
from ...formula.series import highest, previous, total, year
from ...language import _
from ...plant import currency, energy
from ...units import FACTOR, FLAG, MONEY
from . import cash, debt, payout, tied_up
from . import measures as m
from . import operations as o
from .cash_sweep import Swept
from .loan import Loan
from .payout import first_reserve, further_equity, invested_equity, net_income

section = Section("finance", "Finance: accounts")


def money(key: str, label: str, formula: Expr) -> Line:
    return section.line(key, label, MONEY, formula)


all_loans = debt.all_loans
uses = money(
    "uses",
    "Total uses",
    capital.total_outlay + capital.working_capital + debt.total_construction_interest + debt.fees + first_reserve,
)
sources = money("sources", "Total sources", debt.debt + debt.equity + further_equity + debt.fees + capital.total_grant)
advanced_grant = money("advanced_grant", "Grant advanced by the owners", capital.advanced_grant)

# What the owners agreed to put in is fixed with the loans, so that an overrun or a lost grant can be measured from it.
commitment = Contract("equity", "equity", ())
committed = money("signed_equity", "Equity committed at signing", commitment.figure("equity"))
signed_dscr, signed_dscr_before_tax = (
    section.line(f"signed_{key}", _("{label}, at signing", label=x.label), x.unit, commitment.figure(key), none=x.none)
    for key, x in (("dscr", m.min_dscr_after_tax), ("dscr_before_tax", m.min_dscr))
)
signed_index = section.helper_line(
    "signed_exchange_index", "Mean exchange index, at signing", FACTOR, commitment.figure("exchange_index")
)
commitment.exists, commitment.fixes = (
    as_expr(0),
    {
        "equity": commitment.either(committed, invested_equity),
        "exchange_index": commitment.either(signed_index, currency.mean_index),
        "dscr": commitment.either(signed_dscr, m.min_dscr_after_tax),
        "dscr_before_tax": commitment.either(signed_dscr_before_tax, m.min_dscr),
    },
)
beyond = invested_equity - committed
extra_equity = section.result(
    "extra_equity",
    "Extra equity needed",
    MONEY,
    commitment.either(where(absolute(beyond) > 1e-9 * capital.project_cost, beyond, 0), as_expr(0)),
    note="What the shareholders must put in up to year 0, beyond what they committed when the loans were signed. It"
    " leaves out a late grant that they advance.",
)
# A late grant that they advance is no stake, and an overrun must not make the stake of a signed deal look larger.
stake = money("equity_stake", "Equity as first agreed", maximum(invested_equity - maximum(extra_equity, 0), 0))

invested = money(
    "fixed_assets_added",
    "Change in fixed assets",
    capital.outlay - capital.grant + all_loans.construction_interest + cash.fees_paid - payout.depreciation,
)
fixed_assets = section.running_total("fixed_assets", "Fixed assets, net of any grant", invested)
working_capital: Line = money(
    "working_capital_held",
    "Working capital held",
    previous(lambda: working_capital) + o.working_capital_paid - o.working_capital_back,
)
assets = money(
    "assets",
    "Total assets",
    sum((if_study(x.only, x.balance, 0) for x in tied_up.ITEMS), fixed_assets + working_capital)
    + cash.reserve
    + if_study(payout.MAY_TRAP, payout.trapped, 0),
)
# Whatever the owners put in is capital: for the plant, for the reserve, or to meet a shortfall. They may lend part.
put_in = money("share_capital_added", "Put in by the owners", maximum(-payout.from_company, 0))
lent = flag(year <= 0) * put_in * a.shareholder_loan_share
shareholder_loan: Line = money(
    "shareholder_loan_owed", "Shareholder loan", previous(lambda: shareholder_loan) + lent - payout.loan_repaid
)
share_capital: Line = money(
    "share_capital", "Share capital", previous(lambda: share_capital) + put_in - if_study(payout.LENDS, lent, 0)
)
distributed = money(
    "distributions",
    "Paid out to the owners",
    maximum(payout.from_company, 0) - if_study(payout.LENDS, payout.loan_repaid, 0),
)
retained: Line = money("retained_earnings", "Retained earnings", previous(lambda: retained) + net_income - distributed)
claims = money(
    "debt_and_equity",
    "Total debt and equity",
    all_loans.closing + if_study(payout.LENDS, shareholder_loan, 0) + share_capital + retained,
)
imbalance = money("imbalance", "Assets less debt and equity, in size", absolute(assets - claims))

# The last year's payment also returns the owners' capital, as the company closes.
pays_dividend = (distributed > 1e-9 * capital.project_cost) & energy.last_year.equals(0)
above_profit = money(
    "dividends_above_profit",
    "Dividends to date above profit to date",
    flag(pays_dividend & (retained < -1e-9 * capital.project_cost)) * -retained,
)
overpaid = section.helper_line("overpaid", "Dividends are above profit", FLAG, flag(above_profit > 0))
paid_insolvent = section.helper_line(
    "paid_without_net_worth",
    "Paid out while net worth is negative",
    MONEY,
    overpaid * flag(share_capital + retained < 0) * distributed,
)

tolerance = 1e-8 * (uses + absolute(highest(share_capital)) + absolute(total(o.ebitda)) + debt.total_service)


def _prepaid(paid: Loan | Swept) -> Expr | float:
    return total(paid.prepaid) if isinstance(paid, Swept) else 0


unpaid = if_study(
    debt.ITEMISED,
    debt.as_paid(lambda paid, loan: absolute(total(paid.principal) + _prepaid(paid) - loan.debt)),
    absolute(total(all_loans.principal) - debt.debt),
)
rules = (
    Rule("balance", "Sources equal uses", absolute(sources - uses) <= tolerance),
    Rule("balance", "The principal repaid equals the debt", unpaid <= tolerance),
    Rule("balance", "The balance sheet balances in every year", highest(imbalance) <= tolerance),
    Rule("balance", "The fixed assets are fully written off", absolute(total(invested)) <= tolerance),
)
