"""The loans, the cash that is held back, and what the lender and the owners require."""

from typing import Any, NamedTuple

from ...language import _
from ...units import COUNT, FACTOR, MONEY, RATE, TIMES, YEARS
from ..kinds import SHARE, Assumption, Range, above, below
from .study import discount_rate
from .topics import DISCOUNT, LONGEST_LIFE, MULTIPLIER, PERIOD, topic


class LoanTerms(NamedTuple):
    """The assumptions that describe one loan."""

    share: Assumption
    interest_rate: Assumption
    years: Assumption
    grace_years: Assumption
    repayment: Assumption
    currency: Assumption
    fee_rate: Assumption


SIZED_AGAIN, AS_SIGNED = "sized again", "as signed"
ALL_FREE_CASH, LIMITED_TO_PROFIT = "all free cash", "limited to profit"
_SHARE: dict[str, Any] = {"default": 0, "valid": SHARE}
_INTEREST: dict[str, Any] = {"valid": Range(0, 2), "usual": (0.005, 0.3)}
_TERM: dict[str, Any] = {**PERIOD, "usual": (2, 30)}
_GRACE: dict[str, Any] = {"default": 0, "valid": Range(0, LONGEST_LIFE), "integer": True, "usual": (0, 10)}
_CURRENCY: dict[str, Any] = {"choices": ("local", "foreign"), "default": "local"}
_FEE: dict[str, Any] = {"default": 0, "valid": Range(0, 0.5), "usual": (0.002, 0.06)}
_PLAIN = ("level payment", "equal principal")

# fmt: off
assume = topic("Financing")
working_capital = assume("working_capital", "Working capital", MONEY, "Paid at year 0 and returned at the end.",
    default=0)
debt_share = assume("debt_share", "Debt share", RATE,
    "The gearing: debt as a share of the capital required. For a sculpted loan, it is the maximum.",
    **_SHARE, usual=(0.1, 1), synonyms=("Gearing",))
debt_amount = assume("debt_amount", "Debt amount", MONEY,
    "Takes the place of the debt share: what is owed at year 0, in the study's currency even if the loan is not.")
interest_rate = assume("interest_rate", "Interest rate", RATE, "Nominal, in the loan's currency.", **_INTEREST)
loan_years = assume("loan_years", "Loan term", YEARS,
    "The tenor. It runs from year 1, and includes any grace period.", **_TERM, synonyms=("Tenor", "Loan tenor"))
grace_years = assume("grace_years", "Grace period", YEARS, "Interest-only years at the start of the loan.", **_GRACE)
repayment = assume("repayment", "Repayment", "",
    "Sculpted repayment follows the cash, and needs a target DSCR. A listed one is on the sheet Yearly overrides.",
    choices=(*_PLAIN, "sculpted", "as listed"), default=_PLAIN[0])
loan_currency = assume("loan_currency", "Loan currency", "", "A foreign loan's service follows the exchange rate.",
    **_CURRENCY)
loan_fee_rate = assume("loan_fee_rate", "Loan fees", RATE,
    "Up-front fees as a share of the debt. Equity pays them at year 0.", **_FEE)
payments_per_year = assume("payments_per_year", "Payments a year", COUNT, "1, 2, 4 or 12, for every loan.",
    default=1, valid=Range(1, 12), integer=True, vary=False)
target_dscr = assume("target_dscr", "Target DSCR", TIMES,
    "A sculpted loan is sized so that cash divided by all debt service is this ratio.",
    valid=above(0, 100), usual=(1, 2.5))
sculpt_on = assume("sculpt_on", "Sculpt on", "",
    "The cash that a sculpted loan follows, without salvage. The lender's covenant is on cash after tax (CFADS).",
    choices=("EBITDA", "cash after tax", "cash after unlevered tax"), default="EBITDA")
sizing_yield_factor = assume("sizing_yield_factor", "Yield in the lender's case", FACTOR,
    "A sculpted loan is sized on the energy times this: 0.92 for a P90, say.", **MULTIPLIER)
sizing_demand_factor = assume("sizing_demand_factor", "Demand in the lender's case", FACTOR,
    "A sculpted loan is sized on a site's consumption times this: 0.8 for a fifth less, say.", **MULTIPLIER)
construction_interest = assume("construction_interest", "Interest during construction", "",
    "Capitalised interest is added to the loan. A one-year build has none unless its months are given.",
    choices=("paid by equity", "capitalised", "waived"), default="paid by equity")
cost_of_equity = assume("cost_of_equity", "Required return on equity", RATE,
    "Nominal, after tax, in the study's currency.", default=discount_rate, **DISCOUNT, synonyms=("Target equity IRR",))
cost_of_equity_foreign = assume("cost_of_equity_foreign", "Required return in the foreign currency", RATE,
    "Nominal and after tax. If you fill it, equity is judged in the foreign currency.", **DISCOUNT)
required_dscr = assume("required_dscr", "Required DSCR", TIMES,
    "The lender's covenant: the lowest DSCR allowed, which is CFADS divided by debt service.",
    default=1.2, valid=Range(0, 100), usual=(1, 2.5))
replacements_in_dscr = assume("replacements_in_dscr", "Replacements in the DSCR", "",
    "No if the term sheet has replacements, and the reserve for them, paid after the debt service.",
    choices=("yes", "no"), default="yes")
yield_uncertainty = assume("yield_uncertainty", "Yield uncertainty", RATE,
    "One standard deviation, from the yield report. It gives the stress test's P90 and P99.",
    default=0.06, valid=Range(0, 0.4), usual=(0.01, 0.2), vary=False)
loans = assume("loans", "Loans", "",
    'In a scenario, "as signed" keeps the Base\'s loans, so the debt is not re-sized. In the Base, it does the '
    "same for the sensitivities and the Monte Carlo.",
    choices=(SIZED_AGAIN, AS_SIGNED), default=SIZED_AGAIN)
MAIN_LOAN = LoanTerms(debt_share, interest_rate, loan_years, grace_years, repayment, loan_currency, loan_fee_rate)


def _further_loan(key: str, name: str) -> LoanTerms:
    assume = topic(name)
    return LoanTerms(
        assume(f"{key}_share", _("{loan}: share", loan=name), RATE, "Of the capital required.",
            **_SHARE, usual=(0.02, 1)),
        assume(f"{key}_interest_rate", _("{loan}: interest rate", loan=name), RATE, interest_rate.help, **_INTEREST),
        assume(f"{key}_years", _("{loan}: term", loan=name), YEARS, loan_years.help, **_TERM),
        assume(f"{key}_grace_years", _("{loan}: grace period", loan=name), YEARS, grace_years.help, **_GRACE),
        assume(f"{key}_repayment", _("{loan}: repayment", loan=name), "", "Only the main loan may be sculpted.",
            choices=_PLAIN, default=_PLAIN[0]),
        assume(f"{key}_currency", _("{loan}: currency", loan=name), "", loan_currency.help, **_CURRENCY),
        assume(f"{key}_fee_rate", _("{loan}: fees", loan=name), RATE, loan_fee_rate.help, **_FEE),
    )


SECOND_LOAN, THIRD_LOAN = _further_loan("loan2", _("Second loan")), _further_loan("loan3", _("Third loan"))

assume = topic("Late payment and reserves")
receivable_days = assume("receivable_days", "Payment delay", "days", "How long the buyer takes to pay.",
    default=0, valid=Range(0, 1825), usual=(10, 540))
maintenance_reserve_years = assume("maintenance_reserve_years", "Maintenance reserve", YEARS,
    "Each replacement is saved for over this many years before it.",
    default=0, valid=Range(0, LONGEST_LIFE), integer=True, usual=(1, 15))
reserve_months = assume("reserve_months", "Debt service reserve", "months",
    "The DSRA, in months of next year's debt service. Equity funds it and gets it back.",
    default=0, valid=Range(0, 60), usual=(0, 18))
reserve_use = assume("reserve_use", "Use of the reserve", "",
    "If the reserve is kept full, the owners pay every shortfall. If it is drawn on, it pays first and is "
    "refilled later.",
    choices=("kept full", "drawn on"), default="kept full")
lockup_dscr = assume("lockup_dscr", "Dividend lock-up DSCR", TIMES,
    "In a year whose DSCR is below this, nothing is paid to the owners. With a lock-up, the reserve is drawn on.",
    valid=Range(0, 100), usual=(1, 2))

assume = topic("Cash to the owners")
cash_sweep = assume("cash_sweep", "Cash sweep", RATE,
    "The share of each year's free cash that prepays the main loan.", **_SHARE, usual=(0.05, 1))
dividends = assume("dividends", "Dividends", "",
    "Company law usually limits dividends to accumulated profit. Other cash is then trapped in the company.",
    choices=(ALL_FREE_CASH, LIMITED_TO_PROFIT), default=ALL_FREE_CASH)
book_depreciation_years = assume("book_depreciation_years", "Depreciation period in the accounts", YEARS,
    "Straight line. It sets the profit that limits dividends, and changes no tax. Blank: as for tax.",
    **PERIOD, usual=(3, 40))
shareholder_loan_share = assume("shareholder_loan_share", "Shareholder loan", RATE,
    "The share of the owners' money that they lend, free of interest. It is repaid first, with no limit or tax.",
    **_SHARE, usual=(0.05, 1))
dividend_tax_rate = assume("dividend_tax_rate", "Withholding tax on dividends", RATE,
    "The equity's cash flow, NPV and IRR are after this tax.", default=0, valid=below(0, 1), usual=(0.02, 0.4))
# fmt: on
