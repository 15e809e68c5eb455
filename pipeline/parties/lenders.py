"""The lenders: is the debt served with room to spare, and do the shareholders risk something too?"""

from ..appraisals.finance import APPRAISAL, accounts, cautions, debt
from ..appraisals.finance import measures as m
from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of
from ..declare import Entry
from ..formula.functions import given, ratio
from ..formula.series import total
from ..language import _
from ..plant import currency
from ..sale import sales
from ..units import RATE
from .party import BreakEven, Party

MOST_BORROWED = 0.9

party = Party("lenders", _("The lenders"), APPRAISAL.is_chosen, provides=Entry(debt.debt, "Loans", optional=True))
has_loan = ~debt.no_loan

rests_on_a_replacement = total(cautions.set_by_replacement) > 0
dscr = party.requires(
    "dscr",
    "Minimum DSCR after tax",
    m.min_dscr_after_tax,
    "≥",
    a.required_dscr,
    "the DSCR is too low in {years}",
    failure_without_figure="the earnings support no debt",
    holds=(debt.debt > 0) & ~m.covenant_broken,
    arises=has_loan,
    blanks={"years": m.breached},
    break_evens=(BreakEven(sales.TARIFF, debt.BORROWS, m.headroom, lowest=True, after_signing=True),),
    sized_by=debt.schedule_mark,
)
# An overrun or a lost grant saves tax, and so raises the DSCR. That must not mend a broken covenant.
party.requires(
    "dscr",
    "Minimum DSCR at signing",
    accounts.signed_dscr,
    "≥",
    a.required_dscr,
    "the DSCR is enough only through the tax that a higher cost saves",
    variant="at_signing",
    only=accounts.commitment.is_signed,
    holds=accounts.signed_dscr >= m.floor,
    arises=(accounts.extra_equity > 0)
    & ~m.covenant_broken
    & given(m.min_dscr)
    & (m.min_dscr <= accounts.signed_dscr_before_tax)
    & (accounts.signed_dscr < m.floor),
)
# Nor must a weaker currency, which raises an indexed tariff.
party.requires(
    "dscr",
    "Minimum DSCR at signing",
    accounts.signed_dscr,
    "≥",
    a.required_dscr,
    "the DSCR was too low at signing, and a weaker currency cannot be counted on to mend it",
    variant="before_a_devaluation",
    only=all_of(accounts.commitment.is_signed, a.tariff_foreign_share.is_typed, currency.MOVES),
    holds=accounts.signed_dscr >= m.floor,
    arises=(currency.mean_index > accounts.signed_index * (1 + 1e-9))
    & (a.tariff_foreign_share > 0)
    & has_loan
    & ~m.covenant_broken
    & given(accounts.signed_dscr)
    & (accounts.signed_dscr < m.floor),
)
_borrowed = party.section.line(
    "borrowed_share", "Loans' share of the funding, without grants", RATE, ratio(debt.debt, debt.debt + accounts.stake)
)
party.expects(
    "equity",
    "Loans' share of the funding",
    _borrowed,
    "≤",
    MOST_BORROWED,
    "there is little or no equity, as loans are {figure} of the funding",
    is_alarm=True,
    arises=has_loan,
)
