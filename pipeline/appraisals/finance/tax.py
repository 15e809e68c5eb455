"""Depreciation and tax: once for the plant as financed, and once as if it had no debt."""

from dataclasses import dataclass

from ...assumptions import catalogue as a
from ...assumptions.lists import yearly_overrides
from ...costs import capital
from ...costs.depreciation import depreciation_share
from ...formula.expression import Expr, Line, Term
from ...formula.functions import coalesce, flag, if_study, maximum, minimum, where
from ...formula.section import Section
from ...formula.series import previous, recent_total, total, year
from ...plant import energy
from ...sale import sales
from ...units import FLAG, MONEY, RATE
from . import debt
from .operations import ebitda

EXPIRE = a.loss_expiry_years.has_value

section = Section("finance", "Finance: tax")
line = section.line

written_off = line(
    "written_off_share",
    "Share depreciated or written off",
    RATE,
    depreciation_share + energy.last_year * (1 - total(depreciation_share)),
)
RATES_TYPED = yearly_overrides.uses("tax_rate")
yearly_rate = line("tax_rate_in_year", "Tax rate in the year", RATE, coalesce(yearly_overrides["tax_rate"], a.tax_rate))
rate = if_study(RATES_TYPED, yearly_rate, a.tax_rate)
taxed = line("taxed", "Tax holiday over", FLAG, flag(year > a.tax_holiday_years))
refunded = line("refunded", "Losses refunded", FLAG, flag(a.tax_losses.equals("refunded")) * taxed)
minimum_tax = line("minimum_tax", "Minimum tax due", MONEY, a.minimum_tax_rate * taxed * sales.revenue)


@dataclass(frozen=True)
class Tax:
    """The lines of one tax computation, from depreciation to the tax due."""

    depreciation: Line
    profit: Line
    opening: Line
    added: Line
    used: Line
    expired: Line
    closing: Line
    taxable: Line
    due: Line


def _tax(prefix: str, suffix: str, depreciable: Expr, interest: Term = 0, exchange_loss: Term = 0) -> Tax:
    def money(key: str, label: str, formula: Expr) -> Line:
        return line(prefix + key, label + suffix, MONEY, formula)

    depreciation = money("depreciation", "Depreciation and write-off", written_off * depreciable)
    profit = money("profit_before_tax", "Profit before tax", ebitda - interest - exchange_loss - depreciation)
    opening: Line = money("opening_losses", "Losses brought forward", previous(lambda: closing))
    added = money("losses_added", "Losses added", (1 - refunded) * maximum(-profit, 0))
    used = money("losses_used", "Losses used", minimum(opening, taxed * maximum(profit, 0) * a.loss_use_limit.if_typed))
    recent = recent_total(added, a.loss_expiry_years)  # the oldest are used first
    expired = money("losses_expired", "Losses expired", maximum(opening + added - used - recent, 0))
    closing: Line = money(
        "closing_losses", "Losses carried forward", opening + added - used - if_study(EXPIRE, expired, 0)
    )
    taxable = money("taxable_profit", "Taxable profit", taxed * (profit + added - used))
    on_profit = rate * taxable
    with_minimum = where(a.minimum_tax_rate > 0, maximum(on_profit, minimum_tax), on_profit)
    due = money("tax", "Tax", if_study(a.minimum_tax_rate.is_typed, with_minimum, on_profit))
    return Tax(depreciation, profit, opening, added, used, expired, closing, taxable, due)


net_cost = capital.total_outlay - capital.total_grant
depreciable = net_cost + debt.total_construction_interest + debt.fees
financed = _tax("", "", depreciable, debt.interest, debt.exchange_loss)
unlevered = _tax("project_", ", with no debt", net_cost)
