"""The deal's loans, and their totals in the study's currency.

One local loan needs no totals, so its own lines take their keys.
"""

from collections.abc import Callable

import numpy as np

from ...assumptions import catalogue as a
from ...assumptions.kinds import Assumption, all_of, any_of, none_of
from ...costs import capital, opex
from ...declare import Contract, Rule
from ...declare.deals import SWITCHED, switched_on
from ...formula.expression import ALWAYS, Expr, Line, Slot, StudyCondition, Term
from ...formula.functions import NONE, absolute, add_up, flag, given, if_study, maximum, where
from ...formula.section import Section
from ...formula.series import highest, previous, total, year
from ...language import _, lowered, translatable
from ...units import FACTOR, FLAG, MONEY, YEAR
from .cash_sweep import HAS_CASH_SWEEP, Swept, swept
from .loan import IN_PARTS, Declare, Loan, Sculpting
from .operations import capital_required, ebitda_for_cover

ALL_TERMS = (a.MAIN_LOAN, a.SECOND_LOAN, a.THIRD_LOAN)
SECOND, THIRD = a.SECOND_LOAN.share.is_typed, a.THIRD_LOAN.share.is_typed
SEVERAL = any_of("there are several loans", SECOND, THIRD)
ABROAD = any_of("a loan's currency is given", *(terms.currency.is_typed for terms in ALL_TERMS))
FEES = any_of("there are loan fees", *(terms.fee_rate.is_typed for terms in ALL_TERMS))
AFTER_TAX = StudyCondition("it is sculpted after tax", lambda v: v[a.sculpt_on.key] == "cash after tax", (a.sculpt_on,))
AFTER_UNLEVERED_TAX = StudyCondition(
    "it is sculpted after unlevered tax", lambda v: v[a.sculpt_on.key] == "cash after unlevered tax", (a.sculpt_on,)
)
LENDERS_CASE = any_of(
    "there is a lender's case",
    AFTER_TAX,
    AFTER_UNLEVERED_TAX,
    a.sizing_yield_factor.is_typed,
    a.sizing_demand_factor.is_typed,
)
ITEMISED = any_of("the loans are worked apart", SEVERAL, ABROAD, LENDERS_CASE, HAS_CASH_SWEEP)
ALONE = none_of("there is one local loan", ITEMISED)
BORROWS = StudyCondition(
    "there is debt",
    lambda v: any(
        np.any(size > 0)
        for size in (v.get(a.debt_amount.key, v[a.debt_share.key]), *(v[x.share.key] for x in ALL_TERMS[1:]))
    ),
)


def _contract(key: str, name: str, terms: a.LoanTerms, *more: Assumption) -> Contract:
    return Contract(key, name, (terms.share, terms.years, terms.grace_years, terms.repayment, terms.currency, *more))


def _apart(key: str, title: str, only: StudyCondition) -> tuple[Section, Declare]:
    own = Section("finance", f"Finance: the {title.lower()}", only=only, is_copy=True)

    def line(name: str, label: str, unit: str, formula: Term) -> Line:
        return own.line(
            f"{key}_{name}",
            _("{label} ({loan})", label=translatable(label), loan=lowered(translatable(title))),
            unit,
            formula,
        )

    return own, line


second_section, _line = _apart("loan2", "Second loan", SECOND)
second = Loan(_line, a.SECOND_LOAN, _contract("loan2", "second loan", a.SECOND_LOAN))
third_section, _line = _apart("loan3", "Third loan", THIRD)
third = Loan(_line, a.THIRD_LOAN, _contract("loan3", "third loan", a.THIRD_LOAN))
main_section, _line = _apart("loan1", "Main loan", ITEMISED)
sizing_cash = Slot()  # the lender's case fills it, since cash after tax depends on this very loan
main = Loan(
    _line,
    a.MAIN_LOAN,
    _contract(
        "loan1",
        "main loan",
        a.MAIN_LOAN,
        a.debt_amount,
        a.target_dscr,
        a.sculpt_on,
        a.sizing_yield_factor,
        a.sizing_demand_factor,
    ),
    Sculpting(sizing_cash, if_study(SECOND, second.service, 0) + if_study(THIRD, third.service, 0)),
)
LOANS = {main: ALWAYS, second: SECOND, third: THIRD}
for _loan in LOANS:
    _loan.contract.fixes = {
        name: x / _loan.year_zero_rate for name, x in (("debt", _loan.debt), ("principal", _loan.principal))
    }
    _loan.contract.exists, _loan.contract.always_held = _loan.borrows, _loan.is_sculpted


def over_loans(pick: Callable[[Loan], Expr]) -> Expr:
    return add_up(pick(loan) if loan is main else if_study(only, pick(loan), 0) for loan, only in LOANS.items())


sweep_section = Section("finance", "Finance: the cash sweep", only=HAS_CASH_SWEEP)
offered_to_sweep = Slot()  # the cash fills it, since the free cash depends on this very loan
main_swept = swept(sweep_section, main, offered_to_sweep)


def as_paid(pick: Callable[[Loan | Swept, Loan], Expr]) -> Expr:
    """The sum over the loans, with the main one as its sweep leaves it. `pick` gets those lines, and the loan."""
    return over_loans(lambda x: if_study(HAS_CASH_SWEEP, pick(main_swept, x), pick(x, x)) if x is main else pick(x, x))


section = Section("finance", "Finance: the debt")
line, result = section.line, section.result
_TOTALS: dict[str, Expr] = {
    "term_years": if_study(
        SEVERAL,
        maximum(main.term, maximum(if_study(SECOND, second.term, 0), if_study(THIRD, third.term, 0))),
        main.term,
    ),
    "debt": over_loans(lambda x: x.debt),
    "gearing": over_loans(lambda x: x.gearing),
    "fees": over_loans(lambda x: if_study(x.terms.fee_rate.is_typed, x.fee, 0)),
    "drawdown": over_loans(lambda x: x.drawdown),
    "construction_interest": over_loans(lambda x: x.construction_interest),
    "capitalised_interest": over_loans(lambda x: x.capitalised),
    "principal": as_paid(lambda paid, loan: paid.principal * loan.index),
    "interest": as_paid(lambda paid, loan: paid.interest * loan.index),
    "closing_debt": as_paid(lambda paid, loan: paid.closing * loan.index),
    "debt_service": as_paid(lambda paid, loan: paid.service),
}
_RESULTS = {"debt": "Owed at year 0, with any capitalised interest.", "gearing": ""}


def _in_all(key: str, label: str, unit: str, formula: Term) -> Line:
    formula = if_study(ITEMISED, _TOTALS[key], formula) if key in _TOTALS else formula
    return result(key, label, unit, formula, note=_RESULTS[key]) if key in _RESULTS else line(key, label, unit, formula)


all_loans = Loan(_in_all, a.MAIN_LOAN, main.contract, Sculpting(ebitda_for_cover - opex.salvage))
debt, gearing, in_loan, interest, service = (
    all_loans.debt,
    all_loans.gearing,
    all_loans.in_loan,
    all_loans.interest,
    all_loans.service,
)
fees = if_study(FEES, all_loans.fee, 0)
is_all_borrowed = absolute(1 - gearing) < 1e-9  # or rounding would leave a speck of equity, with an astronomical IRR
equity = result(
    "equity",
    "Equity",
    MONEY,
    where(is_all_borrowed, 0, capital_required * (1 - gearing)),
    note="Equity's share of the capital required, before any reserve, fees or construction interest.",
)
total_construction_interest = line(
    "total_construction_interest", "Interest during construction", MONEY, total(all_loans.construction_interest)
)
total_service = line("total_debt_service", "Total debt service", MONEY, total(service))
asked_for = if_study(ITEMISED, over_loans(lambda x: x.ceiling), all_loans.ceiling)
no_loan = asked_for <= 1e-9 * capital.project_cost  # none is asked for, or a grant leaves nothing to borrow

prepaid = line("prepaid", "Prepaid by the cash sweep", MONEY, main_swept.prepaid * main.index)
prepayment = if_study(HAS_CASH_SWEEP, prepaid, 0)
_main_runs = flag(main_swept.opening > 1e-9 * main.debt) * main.in_loan
_others_run = maximum(if_study(SECOND, second.in_loan, 0), if_study(THIRD, third.in_loan, 0))
still_running = line("loans_still_running", "A loan is still being repaid", FLAG, maximum(_main_runs, _others_run))
_year_owed = section.helper_line("main_loan_year", "Year, while the main loan is owed", YEAR, _main_runs * year)
repaid_year = result(
    "repaid_year",
    "Year in which the main loan is repaid",
    YEAR,
    where(main.debt > 0, highest(_year_owed), NONE),
    none="no debt",
    note="With the cash sweep, counted from the first operating year.",
    only=HAS_CASH_SWEEP,
)
# A prepayment's exchange loss is deducted a year later, or the tax and the sweep would depend on each other.
loss_on_prepayment = line(
    "prepaid_exchange_loss", "Exchange loss on the prepayment", MONEY, prepaid - main_swept.prepaid
)
realised = line(
    "realised_exchange_loss",
    "Exchange loss on principal",
    MONEY,
    as_paid(lambda paid, loan: if_study(loan.terms.currency.is_typed, paid.principal * (loan.index - 1), 0))
    + if_study(HAS_CASH_SWEEP, previous(loss_on_prepayment), 0),
)
exchange_loss = if_study(ABROAD, realised, 0)


def revaluation(paid: Loan | Swept, loan: Loan) -> Expr:
    """The rise in a loan's opening balance that the year's exchange rate makes."""
    return if_study(loan.terms.currency.is_typed, paid.opening * (loan.own_index - previous(loan.own_index)), 0)


revalued = line(
    "debt_revalued",
    "Revaluation of the debt",
    MONEY,
    as_paid(revaluation),
)
unrealised = line("unrealised_exchange_loss", "Unrealised exchange loss", MONEY, revalued - realised)
steady_service = line(
    "steady_debt_service",
    "Debt service at year 0's exchange rate",
    MONEY,
    as_paid(lambda paid, loan: paid.interest + paid.principal),
)
currency_cost = result(
    "currency_cost",
    "Debt service added by the exchange rate",
    MONEY,
    total_service - total(steady_service) + if_study(HAS_CASH_SWEEP, total(loss_on_prepayment), 0),
    note="The total over the tenor of the loans, not discounted.",
    only=ABROAD,
)


def _timed_principal(loan: Loan, key: str) -> Expr:
    timed = section.helper_line(key, "Principal × its year", MONEY, loan.principal * year)
    return total(timed) / loan.year_zero_rate


schedule_mark = section.helper_line(
    "schedule_mark",
    "A sum that changes when a loan is re-sized",
    FACTOR,
    if_study(
        ITEMISED,
        over_loans(lambda x: _timed_principal(x, f"{x.contract.key}_timed_principal")),
        _timed_principal(all_loans, "timed_principal"),
    ),
)
SIGNED = any_of("a loan is signed", *(loan.contract.is_signed for loan in LOANS))
shares = (
    if_study(a.debt_amount.has_value, main.gearing, a.debt_share)
    + if_study(SECOND, second.terms.share, 0)
    + if_study(THIRD, third.terms.share, 0)
)
within_capital = if_study(ITEMISED, shares, gearing) <= 1 + 1e-9


def _as_signed(loan: Loan) -> Rule:
    name, contract = loan.contract.name, loan.contract
    same = line(f"{contract.key}_as_signed", f"The {name}'s terms are as signed", FLAG, contract.unchanged())
    return Rule(
        "refuse",
        same.label,
        same.equals(1),
        f"The {name} is signed, so its size, term, grace, repayment and currency cannot change.",
        _(
            'Change them before signing; in a scenario, set "{label}" to "{other}".',
            label=a.loans.label,
            other=a.SIZED_AGAIN,
        ),
        (*contract.terms, a.loans),
        all_of(contract.is_signed, LOANS[loan], none_of("", SWITCHED)),
    )


rules = (
    *all_loans.rules("loan", ALONE),
    *(rule for loan, only in LOANS.items() for rule in loan.rules(loan.contract.name, all_of(only, ITEMISED))),
    *map(_as_signed, LOANS),
    Rule(
        "refuse",
        "A sculpted loan has a target DSCR",
        ~main.is_sculpted | given(a.target_dscr),
        "Sculpted repayment needs a target DSCR.",
        "Fill the target, or choose another kind of repayment.",
        (a.repayment, a.target_dscr),
    ),
    Rule(
        "refuse",
        "The payments divide the year",
        add_up(flag(a.payments_per_year.equals(count)) for count in (1, 2, 4, 12)) > 0,
        "Loans are paid 1, 2, 4 or 12 times a year.",
        "Choose one of those.",
        (a.payments_per_year,),
        IN_PARTS,
    ),
    Rule(
        "refuse",
        "The loans are no more than the capital required",
        if_study(SWITCHED, switched_on | within_capital, within_capital),
        "The loans add up to more than the capital required.",
        "Lower one of them.",
        (a.debt_amount, *(terms.share for terms in ALL_TERMS), capital_required),
        all_of(any_of("", SEVERAL, a.debt_amount.has_value), any_of("", SWITCHED, none_of("", SIGNED))),
    ),
    Rule(
        "warn",
        "The signed loans are no more than the capital required",
        gearing <= 1 + 1e-9,
        "The signed loans are now more than the capital required, and the excess goes to the shareholders.",
        "A lender would cancel it.",
        (gearing,),
        SIGNED,
    ),
)
