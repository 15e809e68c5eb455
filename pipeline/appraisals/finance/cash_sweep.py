"""The main loan as it is really repaid, when a share of the free cash prepays it at each year's end."""

from dataclasses import dataclass

from ...assumptions import catalogue as a
from ...formula.expression import Expr, Line
from ...formula.functions import flag, if_study, minimum, where
from ...formula.section import Section
from ...formula.series import previous
from ...units import FLAG, MONEY
from .loan import IN_PARTS, Loan

HAS_CASH_SWEEP = a.cash_sweep.is_typed


@dataclass(frozen=True)
class Swept:
    """A swept loan's lines. All but its service are at year 0's exchange rate, as the loan's own are."""

    opening: Line
    principal: Line
    interest: Line
    prepaid: Line
    closing: Line
    service: Line
    is_owed: Line


def swept(section: Section, loan: Loan, offered: Expr) -> Swept:
    """The loan with the cash `offered` to it each year. Its principal stays as first scheduled, so it ends early."""

    def money(key: str, label: str, formula: Expr) -> Line:
        return section.line(f"swept_{key}", label, MONEY, formula)

    dust = 1e-9 * loan.debt
    opening: Line = money("opening_debt", "Opening balance, with the sweep", previous(lambda: closing))
    principal = money(
        "principal", "Principal repaid, with the sweep", where(opening > dust, minimum(loan.principal, opening), 0)
    )
    saved = if_study(IN_PARTS, loan.saving * principal, 0)
    interest = money("interest", "Interest, with the sweep", loan.in_loan * loan.rate * opening - saved)
    owed = money("owed", "Owed before the prepayment", opening + loan.drawdown + loan.capitalised - principal)
    is_owed = section.line("swept_is_owed", "Something is still owed", FLAG, flag(owed > dust))
    prepaid = money("prepaid", "Prepaid, at year 0's exchange rate", is_owed * minimum(offered / loan.index, owed))
    closing: Line = money("closing_debt", "Closing balance, with the sweep", owed - prepaid)
    service = money("debt_service", "Debt service, with the sweep", (interest + principal) * loan.index)
    return Swept(opening, principal, interest, prepaid, closing, service, is_owed)
