"""From free cash to the owners' pockets: the sweep, the limit on dividends, and withholding tax."""

from ...assumptions import catalogue as a
from ...assumptions.kinds import any_of
from ...costs import capital
from ...declare import Rule
from ...formula.expression import Expr, Line
from ...formula.functions import flag, if_study, maximum, minimum, where
from ...formula.section import Section
from ...formula.series import in_year, previous, total, year
from ...plant import energy
from ...units import MONEY, RATE
from . import cash, debt
from .cash_sweep import HAS_CASH_SWEEP
from .tax import depreciable, financed

MAY_TRAP, WITHHOLDS = a.dividends.is_typed, a.dividend_tax_rate.is_typed
LENDS, OWN_BOOKS = a.shareholder_loan_share.is_typed, a.book_depreciation_years.has_value
HAS_STEPS = any_of("free cash does not go straight to the owners", HAS_CASH_SWEEP, MAY_TRAP, WITHHOLDS, LENDS)

section = Section("finance", "Finance: cash to the owners")


def money(key: str, label: str, formula: Expr) -> Line:
    return section.line(key, label, MONEY, formula)


all_loans = debt.all_loans
first_reserve = money("first_reserve", "Reserve funded at year 0", in_year(cash.reserve, 0))
further_equity = money(
    "further_equity",
    "Equity for interest and the reserve",
    debt.total_construction_interest - total(all_loans.capitalised) + first_reserve,
)
invested_equity = money("equity_invested", "Equity put in up to year 0", debt.equity + further_equity + debt.fees)

straight_line = section.line(
    "book_depreciation_share",
    "Share depreciated in the accounts",
    RATE,
    energy.operating * flag(year <= a.book_depreciation_years) / a.book_depreciation_years,
)
book_depreciation = money(
    "book_depreciation",
    "Depreciation in the accounts",
    (straight_line + energy.last_year * (1 - total(straight_line))) * depreciable,
)
depreciation = if_study(OWN_BOOKS, book_depreciation, financed.depreciation)
book_profit = money(
    "book_profit", "Profit before tax, in the accounts", financed.profit + financed.depreciation - book_depreciation
)
net_income = money(
    "net_income",
    "Net income",
    if_study(OWN_BOOKS, book_profit, financed.profit) - financed.due - if_study(debt.ABROAD, debt.unrealised, 0),
)
earned = section.running_total("accumulated_net_income", "Net income so far", net_income)

shareholder_loan = money(
    "shareholder_loan", "Shareholder loan at year 0", a.shareholder_loan_share * maximum(invested_equity, 0)
)
lent = if_study(LENDS, shareholder_loan, 0)
owners_cash = money(
    "owners_cash",
    "Cash available to the owners",
    energy.operating * (if_study(MAY_TRAP, previous(lambda: trapped), 0) + cash.free_cash - debt.prepayment),
)
top_up = money("owners_top_up", "Put in by the owners after year 0", maximum(-owners_cash, 0))
top_up_paid = money("owners_top_up_paid", "Less what the owners put in", top_up)
allowed = money(
    "payout_allowed", "Most that may be paid out", maximum(lent + maximum(earned, 0) - previous(lambda: paid_so_far), 0)
)
is_limited = a.dividends.equals(a.LIMITED_TO_PROFIT) & (year < a.life_years)
payable = maximum(owners_cash, 0)
payout = money(
    "payout",
    "Payout before withholding tax",
    if_study(MAY_TRAP, where(is_limited, minimum(payable, allowed), payable), payable),
)
trapped: Line = money("trapped_cash", "Trapped cash", payable - payout)
trapped_added = money("trapped_cash_added", "Rise in trapped cash", trapped - previous(trapped))
paid_so_far: Line = section.running_total("accumulated_payout", "Paid out so far", payout)
loan_repaid = money(
    "shareholder_loan_repaid", "Shareholder loan repaid", minimum(payout, maximum(lent - previous(paid_so_far), 0))
)
dividend = payout - if_study(LENDS, loan_repaid, 0)
# In the last year the owners also get their share capital back, which is not a dividend.
capital_returned = energy.last_year * (maximum(invested_equity, 0) - lent)
withheld = money("dividend_tax", "Withholding tax", a.dividend_tax_rate * maximum(dividend - capital_returned, 0))

# The accounts leave out the bridging of a late grant, and count what is paid out before withholding tax.
from_company = (
    if_study(HAS_STEPS, payout - top_up + (1 - energy.operating) * cash.free_cash, cash.left_for_owners)
    - cash.equity_paid
)
equity_flow = money(
    "equity_cash_flow", "Cash flow to equity", from_company - if_study(WITHHOLDS, withheld, 0) - capital.bridged
)
# A site that owns its plant is one firm, so no rule on dividends stands between it and the cash.
own_flow = money(
    "site_cash_flow",
    "The site's own cash flow",
    equity_flow + if_study(WITHHOLDS, withheld, 0) + if_study(MAY_TRAP, trapped_added, 0),
)

book_life_rule = Rule(
    "warn",
    "The accounts depreciate the plant within its life",
    a.book_depreciation_years <= a.life_years,
    "The accounts depreciate the plant over more years than it runs. That overstates the profit, and so the dividends"
    " allowed, until the rest is written off in the last year.",
    "Use the operating life, or less.",
    (a.book_depreciation_years, a.life_years),
    OWN_BOOKS,
)
