"""The cash: first to the lender, then to the reserve. What is left is free cash."""

from ...assumptions import catalogue as a
from ...assumptions.kinds import any_of
from ...costs import opex
from ...formula.expression import Expr, Line
from ...formula.functions import NONE, flag, given, if_study, maximum, minimum, where
from ...formula.section import Section
from ...formula.series import following, previous, year
from ...plant import energy
from ...units import FLAG, MONEY, TIMES
from . import debt
from . import operations as o
from .cash_sweep import HAS_CASH_SWEEP
from .tax import financed
from .tied_up import after_service, less_tied_up

LOCKS_UP = a.lockup_dscr.has_value
MAY_DRAW = any_of("the reserve may be drawn on", a.reserve_use.is_typed, LOCKS_UP)
ROUNDING = 1e-6  # a loan sculpted to exactly some cover must not fail it on the last digit

section = Section("finance", "Finance: the cash")
line = section.line

after_tax = line("ebitda_after_tax", "EBITDA less tax", MONEY, o.ebitda - financed.due)
cfads = line(
    "cfads",
    "Cash available for debt service",
    MONEY,
    less_tied_up(after_tax - opex.salvage) + if_study(o.REPLACEMENTS_MAY_WAIT, after_service, 0),
)


running = if_study(HAS_CASH_SWEEP, debt.still_running, debt.in_loan)


def _cover(key: str, label: str, cash: Expr) -> Line:
    """A year of the loan in which nothing is paid because the cash is negative has no cover, and must not drop out."""
    unpaid = where((running * cash < 0) & (debt.debt > 0), 0, NONE)
    return line(key, label, TIMES, where(debt.service > 1e-9 * debt.debt, cash / debt.service, unpaid), none="–")


dscr = _cover("dscr", "DSCR before tax", o.ebitda_for_cover)
dscr_after_tax = _cover("dscr_after_tax", "DSCR after tax", cfads)

left = less_tied_up(after_tax) - debt.service + o.working_capital_back
spare = line("spare_cash", "Cash after debt service", MONEY, left)
# With a sweep, next year's service depends on this year's reserve. So the target is on the service as first scheduled.
scheduled = debt.over_loans(lambda x: following(x.service) * (debt.main_swept.is_owed if x is debt.main else 1))
full = a.reserve_months / 12 * maximum(if_study(HAS_CASH_SWEEP, scheduled, following(debt.service)), 0)
target = line("reserve_target", "Reserve's target", MONEY, full)
is_thin = given(dscr_after_tax) & (dscr_after_tax < a.lockup_dscr - ROUNDING)
locked = line("locked_up", "Dividends locked up", FLAG, flag(is_thin & (year < debt.all_loans.term)))
available = line("cash_in_hand", "With last year's reserve", MONEY, previous(lambda: reserve) + spare)
in_hand = maximum(available, 0)
capped = minimum(in_hand, target)
drawn_on = where(year <= 0, target, if_study(LOCKS_UP, where(locked.equals(1), in_hand, capped), capped))
held = if_study(LOCKS_UP, drawn_on, where(a.reserve_use.equals("drawn on"), drawn_on, target))
reserve: Line = line("reserve", "Reserve account", MONEY, if_study(MAY_DRAW, held, full))
reserve_added = line("reserve_added", "Paid into the reserve", MONEY, reserve - previous(reserve))

all_loans = debt.all_loans
fees_paid = if_study(debt.FEES, all_loans.fee * energy.year_zero, 0)
equity_paid = line(
    "equity_paid",
    "Equity paid in",
    MONEY,
    where(debt.is_all_borrowed, 0, o.need - all_loans.drawdown)
    + (all_loans.construction_interest - all_loans.capitalised)
    + fees_paid,
)
left_for_owners = if_study(MAY_DRAW, available - reserve, left - reserve_added)
free_cash = line("free_cash", "Free cash", MONEY, left_for_owners)
debt.offered_to_sweep.fill(a.cash_sweep * energy.operating * maximum(free_cash, 0))
