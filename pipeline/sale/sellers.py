"""The sellers that a study may have: what each sells, which costs it bears beside the plant's own, and its shocks.

The money appraisals read only the lines that are made from these, and never ask which seller it is.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of, any_of, none_of
from ..declare import Entry, Limit, Shock
from ..formula.expression import ALWAYS, Expr, Line, StudyCondition, Term, as_expr
from ..formula.functions import if_study, maximum
from ..formula.section import Section
from ..formula.series import in_year
from ..plant import energy, equipment
from ..plant.business import BY_HOUR, CURTAILED, HOSTED, OPERATED, POOLED, SUPPLIED, UNBILLED
from ..site import customers, simulation, supply, supply_costs
from ..units import KWH, MONEY
from . import delivery, shocks

_Risk = TypeVar("_Risk", Shock, Limit)


@dataclass(frozen=True, kw_only=True)
class Seller:
    """A business that is built on the plant. Its costs are before escalation, except for its purchases."""

    only: StudyCondition  # the studies that have it, unless an earlier seller takes them
    sold_kwh: Line  # paid for at the tariff
    first_year_kwh: Expr  # before any typed year
    priced_kwh: Line | None = None  # what the tariff is multiplied by, where that is not just the energy sold
    replacement: Expr  # of the battery and any generator
    other_capital: Term = 0
    other_om: Term = 0
    purchases: Term = 0  # fuel, and the grid's bill
    export_income: Term = 0
    credit: Term = 0  # for unworn equipment at the end
    first_year_purchases: Term = 0  # less any exports
    sold_if_worn: Term  # the share of its sales that is left after one more year's degradation
    sales_shocks: Sequence[Shock]
    cost_shocks: Sequence[Shock] = ()
    limits: Sequence[Limit] = ()


section = Section("plant", "Plant: what the seller sells and buys")
line = section.line

served = line("served_kwh", "Energy served", KWH, supply.system.served, summed=True)
_site = supply_costs.system_costs
purchases = line(
    "purchases", "Fuel and grid bill, less exports", MONEY, _site.fuel + _site.bill - supply_costs.income, summed=True
)
gross_purchases = line("gross_purchases", "Fuel and grid bill", MONEY, _site.fuel + _site.bill, summed=True)
_SURPLUS_SOLD = all_of(
    supply.CONNECTED, any_of("a surplus is paid for", a.export_price.has_value, simulation.BY_PERIOD)
)
EXPORTS = all_of(OPERATED, any_of("a surplus is paid for", _SURPLUS_SOLD, POOLED))  # any of a pool's sites may export

own_output = line(
    "host_own_kwh",
    "Given by the solar and the battery",
    KWH,
    supply.system.served - supply.system.imported - supply.system.generated + supply.exported,
)
to_host = line(
    "host_kwh",
    "Energy billed to the host",
    KWH,
    maximum(own_output + if_study(HOSTED, a.deemed_share.if_typed, 0) * supply.spilled, 0),
    summed=True,
)
HOST_DEVELOPER = Seller(
    only=HOSTED,
    sold_kwh=to_host,
    first_year_kwh=in_year(to_host, 1),
    replacement=supply_costs.battery.replacement,
    credit=supply_costs.battery.credit,
    sold_if_worn=1,
    sales_shocks=(shocks.DEMAND, shocks.COLLECTION),
    cost_shocks=(shocks.FUEL,),
    limits=(shocks.LESS_DEMAND,),
)
OWNER_OCCUPIER = replace(HOST_DEVELOPER, only=UNBILLED, sales_shocks=(shocks.DEMAND,))
SITE_OPERATOR = Seller(
    only=SUPPLIED,
    sold_kwh=served,
    first_year_kwh=line("first_year_served_kwh", "Energy served in year 1", KWH, in_year(served, 1)),
    replacement=supply_costs.battery.replacement + _site.generator.replacement,
    other_capital=supply_costs.generator_cost + customers.connection_costs,
    other_om=_site.generator_om,
    purchases=if_study(EXPORTS, gross_purchases, purchases),
    export_income=if_study(EXPORTS, supply_costs.income, 0),
    credit=supply_costs.battery.credit + _site.generator.credit,
    first_year_purchases=in_year(purchases, 1),
    sold_if_worn=1,
    sales_shocks=(shocks.DEMAND, shocks.COLLECTION),
    cost_shocks=(shocks.FUEL,),
    limits=(shocks.LESS_DEMAND,),
)
GRID_PRODUCER = Seller(
    only=ALWAYS,
    sold_kwh=energy.produced,
    first_year_kwh=energy.first_year_energy,
    replacement=equipment.bought_again(a.battery_life_years, equipment.battery_again),
    sold_if_worn=1 - a.degradation_rate,
    sales_shocks=(shocks.TYPED_COLLECTION, shocks.CURTAILMENT),
)
CURTAILED_PRODUCER = replace(
    GRID_PRODUCER, only=CURTAILED, sold_kwh=delivery.sold, first_year_kwh=energy.first_year_energy * delivery.paid_share
)
HOURLY_PRODUCER = replace(
    GRID_PRODUCER,
    only=BY_HOUR,
    sold_kwh=delivery.sold,
    first_year_kwh=in_year(delivery.sold, 1),
    priced_kwh=delivery.priced,
)
SELLERS = (HOST_DEVELOPER, OWNER_OCCUPIER, SITE_OPERATOR, HOURLY_PRODUCER, CURTAILED_PRODUCER, GRID_PRODUCER)


def of_seller(pick: Callable[[Seller], Term]) -> Expr:
    """A formula of whichever seller the study has."""
    *special, usual = SELLERS
    formula = as_expr(pick(usual))
    for seller in reversed(special):
        formula = if_study(seller.only, pick(seller), formula)
    return formula


def each_sellers(pick: Callable[[Seller], Sequence[_Risk]]) -> Iterator[_Risk]:
    """Every seller's shocks or limits, each for the studies that have that seller."""
    for number, seller in enumerate(SELLERS):
        is_chosen = all_of(seller.only, none_of("", *(earlier.only for earlier in SELLERS[:number])))
        yield from (replace(x, only=all_of(is_chosen, x.only)) for x in pick(seller))


# For a statement that also shows the revenue, in which any exports are.
PURCHASES = (Entry(gross_purchases, only=EXPORTS), Entry(purchases, only=all_of(OPERATED, none_of("", EXPORTS))))
