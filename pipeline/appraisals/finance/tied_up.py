"""The cash that is tied up before the debt service. The waterfall, the sizing and the accounts all read `ITEMS`."""

from collections.abc import Callable
from dataclasses import dataclass

from ...assumptions import catalogue as a
from ...assumptions.kinds import all_of
from ...costs import opex
from ...formula.expression import Expr, Line, StudyCondition
from ...formula.functions import add_up, if_study, minimum, where
from ...formula.section import Section
from ...formula.series import previous, total_between, year
from ...plant import energy
from ...plant.business import BILLED
from ...plant.currency import SHOCKED
from ...sale import sales
from ...units import DAYS, MONEY
from .operations import replacements_wait

section = Section("finance", "Finance: cash that is tied up")


@dataclass(frozen=True)
class TiedUp:
    """A balance that is an asset, and whose rise comes out of the CFADS. It must be 0 at the end of the last year."""

    balance: Line
    rise: Line
    only: StudyCondition
    is_reserve: bool  # for replacements. That is financing, and no part of the project's own cash flow


def _item(key: str, label: str, rising: str, balance: Expr, only: StudyCondition, is_reserve: bool = False) -> TiedUp:
    held = section.line(key, label, MONEY, balance)
    return TiedUp(held, section.line(f"{key}_added", rising, MONEY, held - previous(held)), only, is_reserve)


# Only the stress test makes payment over a year late. No more can be owed than has been billed.
_due = a.receivable_days / DAYS * sales.revenue
_owed = if_study(SHOCKED, minimum(_due, total_between(sales.revenue, 0 * year, year)), _due) * (1 - energy.last_year)

# Of a replacement j years ahead, (n - j + 1) / n has been saved.
_n = a.maintenance_reserve_years
_timed = section.helper_line("replacement_by_year", "Replacement × its year", MONEY, opex.replacement * year)
_coming, _coming_timed = (total_between(x, year, year + _n) for x in (opex.replacement, _timed))
_saved = where(_n > 0, energy.operating * ((_n + 1 + year) * _coming - _coming_timed) / _n, 0)

ITEMS = (
    _item("receivables", "Receivables", "Rise in receivables", _owed, all_of(a.receivable_days.is_typed, BILLED)),
    _item(
        "maintenance_reserve",
        "Maintenance reserve held",
        "Paid into the maintenance reserve",
        _saved,
        a.maintenance_reserve_years.is_typed,
        is_reserve=True,
    ),
)
into_reserves = add_up(if_study(x.only, x.rise, 0) for x in ITEMS if x.is_reserve)
after_service = section.line(
    "paid_after_service",
    "Replacements and their reserve, paid after the debt service",
    MONEY,
    replacements_wait * (opex.replacement + into_reserves),
)


def less_tied_up(cash: Expr, reserves: bool = True, copy_of: Callable[[Line], Expr] = lambda line: line) -> Expr:
    """The cash, less the rise in each item that the study has."""
    for item in (x for x in ITEMS if reserves or not x.is_reserve):
        cash = cash - if_study(item.only, copy_of(item.rise), 0)
    return cash
