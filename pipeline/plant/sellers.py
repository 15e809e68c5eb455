"""The sellers that a study may have: what each sells, and which costs it bears beside the plant's own.

The money appraisals read only the lines that `capital` and `costs` make from these, and never ask which seller it is.
"""

from collections.abc import Callable
from dataclasses import dataclass

from ..assumptions import catalogue as a
from ..formula.expression import ALWAYS, Expr, Line, StudyCondition, Term, as_expr
from ..formula.functions import if_study
from ..formula.section import Section
from ..formula.series import in_year
from ..units import KWH, MONEY
from . import energy, equipment, supply, supply_costs
from .buyers import SUPPLIED


@dataclass(frozen=True, kw_only=True)
class Seller:
    """A business that is built on the plant. Its costs are before escalation, except for its purchases."""

    only: StudyCondition  # the studies that have it, unless an earlier seller takes them
    sold_kwh: Line  # paid for at the tariff
    first_year_kwh: Expr  # before any typed year
    replacement: Expr  # of the battery and any generator
    other_capital: Term = 0
    other_om: Term = 0
    purchases: Term = 0
    credit: Term = 0  # for unworn equipment at the end


section = Section("plant", "Plant: what the seller sells and buys")
line = section.line

served = line("served_kwh", "Energy served", KWH, supply.system.served)
_site = supply_costs.system_costs
purchases = line("purchases", "Fuel and grid bill, less exports", MONEY, _site.fuel + _site.bill - supply_costs.income)
SITE_OPERATOR = Seller(
    only=SUPPLIED,
    sold_kwh=served,
    first_year_kwh=line("first_year_served_kwh", "Energy served in year 1", KWH, in_year(served, 1)),
    replacement=supply_costs.battery.replacement + _site.generator.replacement,
    other_capital=supply_costs.generator_cost,
    other_om=_site.generator_om,
    purchases=purchases,
    credit=supply_costs.battery.credit + _site.generator.credit,
)
GRID_PRODUCER = Seller(
    only=ALWAYS,
    sold_kwh=energy.produced,
    first_year_kwh=energy.first_year_energy,
    replacement=equipment.bought_again(a.battery_life_years, equipment.battery_again),
)
SELLERS = (SITE_OPERATOR, GRID_PRODUCER)


def of_seller(pick: Callable[[Seller], Term]) -> Expr:
    """A formula of whichever seller the study has."""
    *special, usual = SELLERS
    formula = as_expr(pick(usual))
    for seller in reversed(special):
        formula = if_study(seller.only, pick(seller), formula)
    return formula
