"""One loan: its size, its drawing and its repayment. A foreign one is scheduled at year 0's exchange rate."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ...assumptions import catalogue as a
from ...assumptions.catalogue import LoanTerms
from ...assumptions.kinds import all_of, none_of
from ...assumptions.lists import yearly_overrides
from ...costs import capital
from ...declare import Contract, Rule
from ...formula.expression import Expr, Line, StudyCondition, Term
from ...formula.functions import absolute, annuity, coalesce, flag, given, if_study, maximum, minimum, where
from ...formula.series import compounded, lowest, present_value, previous, total, total_product, year
from ...language import _
from ...plant import currency
from ...units import FACTOR, FLAG, FOREIGN, MONEY, RATE, YEARS
from .operations import capital_required, need

IN_PARTS = a.payments_per_year.is_typed
_listed_share = yearly_overrides["repayment_share"]
SHARES_LISTED = yearly_overrides.uses(_listed_share.name)
capitalises = a.construction_interest.equals("capitalised")
OWN = "as lent"  # the unit of a signed amount, which is in the loan's own currency
Declare = Callable[[str, str, str, Term], Line]


@dataclass(frozen=True)
class Sculpting:
    """The cash that a sculpted loan follows, and the debt service that comes before it."""

    cash: Expr
    other_service: Term = 0


class Loan:
    """One loan's lines.

    `line` declares each step. Only the loan that is given `sculpting` may be sculpted, or sized by an amount.
    """

    def __init__(self, line: Declare, terms: LoanTerms, contract: Contract, sculpting: Sculpting | None = None) -> None:
        self.line, self.terms, self.contract, self.sculpting = line, terms, contract, sculpting
        self._price()
        self._size()
        self._schedule()

    def _price(self) -> None:
        line, terms = self.line, self.terms
        has_share = terms.share > 0
        self.borrows = if_study(a.debt_amount.has_value, a.debt_amount > 0, has_share) if self.sculpting else has_share
        self.is_sculpted = self.borrows & terms.repayment.equals("sculpted")
        self.is_foreign = terms.currency.equals("foreign")
        self.term = line("term_years", "Term of the loan", YEARS, where(self.borrows, terms.years, 0))
        self.rate = rate = line("loan_rate", "Rate of the loan", RATE, where(self.borrows, terms.interest_rate, 0))
        self.in_loan = line("in_loan", "Loan running", FLAG, flag((year >= 1) & (year <= self.term)))
        self.own_index = line("exchange_index", "Its exchange index", FACTOR, where(self.is_foreign, currency.index, 1))
        self.index = if_study(terms.currency.is_typed, self.own_index, 1)
        self.year_zero_rate = if_study(terms.currency.is_typed, where(self.is_foreign, a.exchange_rate, 1), 1)
        # Principal that is paid during the year saves part of the year's interest on it.
        m = a.payments_per_year
        self.effective = line("effective_rate", "Rate with its compounding", RATE, (1 + rate / m) ** m - 1)
        level = where(self.effective > 0, 1 - rate / self.effective, 0)
        is_equal = terms.repayment.equals("equal principal")
        self.is_listed = terms.repayment.equals("as listed")
        in_instalments = if_study(SHARES_LISTED, is_equal | self.is_listed, is_equal) if self.sculpting else is_equal
        saving = where(in_instalments, rate * (m - 1) / (2 * m), level)
        self.saving = line("interest_saving", "Interest saved on the year's principal", RATE, saving)

    def _size(self) -> None:
        line, rate, contract = self.line, self.rate, self.contract
        own_year = if_study(capital.BY_MONTH, 1 + rate * capital.building_months / 24, 1)
        growth = line(
            "capitalisation",
            "Growth of a drawing by year 0",
            FACTOR,
            where(capitalises, own_year / compounded(rate), 1),
        )
        self.all_debt = line(
            "debt_if_all_borrowed",
            "Debt if all were borrowed",
            MONEY,
            where(capitalises, total_product(need, growth), capital_required),
        )
        self.ceiling = sized = self.terms.share * self.all_debt
        if self.sculpting:
            self.ceiling = if_study(a.debt_amount.has_value, a.debt_amount, self.ceiling)
            room = maximum(self.sculpting.cash / a.target_dscr - self.sculpting.other_service, 0)
            is_repaying = self.in_loan * flag(year > self.terms.grace_years)
            self.affordable = line(
                "affordable_service",
                "Service at the target DSCR",
                MONEY,
                where(self.is_sculpted, is_repaying * room / self.index, 0),
            )
            in_parts = present_value(self.affordable, self.effective) / (1 - self.saving)
            # In its grace years the loan pays interest only, so its debt is the balance at their end.
            over_grace = (1 + if_study(IN_PARTS, self.effective, rate)) ** self.terms.grace_years
            self.supported = line(
                "supported_debt",
                "Debt that this service repays",
                MONEY,
                if_study(IN_PARTS, in_parts, present_value(self.affordable, rate)) * over_grace,
            )
            sized = where(self.is_sculpted, minimum(self.ceiling, self.supported), self.ceiling)
        signed = line("signed_debt", "Debt as signed", OWN, contract.figure("debt"))
        self.debt = line("debt", "Debt", MONEY, contract.either(signed * self.year_zero_rate, sized))
        self.gearing = line(
            "gearing", "Share of the capital borrowed", RATE, where(self.all_debt > 0, self.debt / self.all_debt, 0)
        )
        self.fee = line("fees", "Loan fees paid", MONEY, self.terms.fee_rate.if_typed * self.debt)
        self.debt_abroad = line("debt_abroad", "Debt in the foreign currency", FOREIGN, self.debt / a.exchange_rate)

    def _principal_due(self, opening: Line) -> Expr:
        line, debt, rate = self.line, self.debt, self.rate
        count = self.term - self.terms.grace_years
        payment = if_study(IN_PARTS, annuity(self.effective, count) * (1 - self.saving), annuity(rate, count))
        service: Expr = line("level_payment", "Level payment", MONEY, where(count > 0, debt * payment, 0))
        instalment = line("equal_principal", "Equal instalment", MONEY, where(count > 0, debt / count, 0))
        if self.sculpting:
            used = where(self.supported > 0, debt / self.supported, 0)
            scale = line("sculpting_scale", "Share of that service used", RATE, used)
            service = where(self.is_sculpted, scale * self.affordable, service)
        from_service = (service - rate * opening) / if_study(IN_PARTS, 1 - self.saving, 1)
        repaying = line("repaying", "Repaying", FLAG, flag((year > self.terms.grace_years) & (year <= self.term)))
        due = where(self.terms.repayment.equals("equal principal"), instalment, from_service)
        if not self.sculpting:
            return repaying * due
        listed = line("listed_share", "Share of the debt that is listed", RATE, coalesce(_listed_share, 0))
        self.all_listed = line("all_listed", "The listed shares, added up", RATE, total(listed))
        self.listed_in_time = total_product(listed, repaying)
        as_listed = where(self.all_listed > 0, debt * listed / self.all_listed, 0)
        return repaying * if_study(SHARES_LISTED, where(self.is_listed, as_listed, due), due)

    def _schedule(self) -> None:
        def money(key: str, label: str, formula: Expr) -> Line:
            return self.line(key, label, MONEY, formula)

        contract, rate = self.contract, self.rate
        self.opening = opening = money("opening_debt", "Opening balance", previous(lambda: self.closing))
        self.drawdown = money("drawdown", "Drawn", self.gearing * need)
        by_month = capital.building_months / 12 * rate * (opening + self.drawdown / 2)
        accrued = if_study(capital.BY_MONTH, by_month, flag(year <= 0) * rate * opening)
        self.construction_interest = money(
            "construction_interest",
            "Interest before year 1",
            where(a.construction_interest.equals("waived"), 0, accrued),
        )
        self.capitalised = money(
            "capitalised_interest", "Interest capitalised", where(capitalises, self.construction_interest, 0)
        )
        signed = self.line("signed_principal", "Principal as signed", OWN, contract.yearly("principal"))
        self.principal = money(
            "principal",
            "Principal repaid",
            contract.either(signed * self.year_zero_rate, self._principal_due(opening)),
        )
        saved = if_study(IN_PARTS, self.saving * self.principal, 0)
        self.interest = money("interest", "Interest", self.in_loan * rate * opening - saved)
        self.closing: Line = money(
            "closing_debt", "Closing balance", opening + self.drawdown + self.capitalised - self.principal
        )
        self.service = money("debt_service", "Debt service", (self.interest + self.principal) * self.index)

    def rules(self, name: str, only: StudyCondition) -> Iterator[Rule]:
        """The checks on this loan. `name` is "loan", or "second loan"."""
        terms = self.terms
        yield Rule(
            "refuse",
            f"The {name} has a term and a rate",
            ~self.borrows | given(terms.years) & given(terms.interest_rate),
            f"There is a {name}, but its term or its interest rate is blank.",
            "Fill both, or set its share to 0%.",
            (terms.share, terms.years, terms.interest_rate),
            only,
        )
        yield Rule(
            "refuse",
            f"The {name} ends within the plant's life",
            self.term <= a.life_years,
            f"The {name} is longer than the plant's life.",
            "Shorten the loan or lengthen the life.",
            (terms.years, a.life_years),
            only,
        )
        yield Rule(
            "refuse",
            f"The grace period is shorter than the {name}",
            ~self.borrows | (self.term > terms.grace_years),
            f"The grace period is as long as the {name}, which leaves no year to repay it.",
            "Shorten the grace period or lengthen the loan.",
            (terms.grace_years, terms.years),
            only,
        )
        yield currency.needs_rate(
            f"the {name} is foreign",
            self.borrows & self.is_foreign,
            all_of(only, terms.currency.is_typed),
            terms.currency,
        )
        yield Rule(
            "warn",
            f"A foreign {name} bears a currency risk",
            ~(self.borrows & self.is_foreign),
            f"The {name} is foreign, and the exchange rate never moves, so its risk is only in the stress test.",
            _('Fill "{label}"; 0% if the currency is pegged.', label=a.exchange_rate_growth.label),
            (terms.currency,),
            all_of(only, terms.currency.is_typed, none_of("", currency.MOVES)),
        )
        if self.sculpting:
            adds_up = (absolute(self.listed_in_time - 1) < 1e-6) & (absolute(self.all_listed - 1) < 1e-6)
            no_list = ~(self.borrows & self.is_listed)
            yield Rule(
                "refuse",
                "A listed repayment repays the loan",
                if_study(SHARES_LISTED, no_list | adds_up, no_list),
                "The listed repayments must add up to 100%, after any grace period and within the loan's term.",
                _(
                    'Fill the column "{column}" of the sheet "{sheet}".',
                    column=_listed_share.label,
                    sheet=yearly_overrides.label,
                ),
                (terms.repayment, terms.grace_years, terms.years),
                only,
            )
            yield Rule(
                "warn",
                "Principal is never negative",
                lowest(self.principal) >= -1e-9 * self.debt,
                "Principal is negative in some years: the service does not cover the interest, so the debt grows.",
                "Lenders seldom allow it. Try a shorter loan or a level payment.",
                (a.repayment, a.target_dscr, a.loan_years),
                only,
            )
