"""What the supply costs over its life, how reliable it is, and what it saves."""

from ...assumptions import catalogue as a
from ...costs import capital, opex
from ...formula.expression import Expr, Line
from ...formula.functions import given, if_study, maximum, ratio, where
from ...formula.returns import internal_rate_of_return, payback_period
from ...formula.section import Section
from ...formula.series import highest, in_year, present_value, total
from ...plant import prices
from ...plant.business import HAS_CUSTOMERS, SAVES_FOR_A_SITE
from ...sale import sales
from ...site import supply, supply_costs
from ...site.supply import baseline, system
from ...units import KWH, MONEY, PRICE, RATE
from . import money

DIESEL_KG_CO2_PER_LITRE = 2.68

section = Section("hybrid", "Supply: results")
line, result = section.line, section.result


def pv(flow: Line) -> Expr:
    return present_value(flow, a.discount_rate)


npc = result(
    "npc",
    "Net present cost",
    MONEY,
    pv(money.cost),
    note="The present cost of the whole supply, after any grant. It leaves out lost load.",
)
lcoe = result(
    "lcoe",
    "Cost of a kWh served",
    PRICE,
    ratio(npc, pv(system.served)),
    note="A flat nominal price that covers the net present cost, after any grant.",
)
npc_before_grant = line(
    "npc_before_grant", "Net present cost before the grant", MONEY, npc + capital.discounted_grant(a.discount_rate)
)
lcoe_before_grant = result(
    "lcoe_before_grant",
    "Cost of a kWh before any grant",
    PRICE,
    ratio(npc_before_grant, pv(system.served)),
    note="A flat nominal price that covers the whole cost. It is the one to set beside the baseline's.",
)
indexed = line("indexed_served_kwh", "Served × inflation", KWH, system.served * prices.inflation_index)
lcoe_real = result(
    "lcoe_real",
    "Real cost of a kWh served",
    PRICE,
    ratio(npc, pv(indexed)),
    note="In year-0 prices and after any grant, as in HOMER.",
)
baseline_npc = result(
    "baseline_npc",
    "Net present cost of the baseline",
    MONEY,
    pv(money.baseline_cost),
    note="The same site and its generator, with no solar and no battery.",
)
baseline_lcoe = result(
    "baseline_lcoe", "Cost of a kWh in the baseline", PRICE, ratio(baseline_npc, pv(baseline.served))
)
baseline_npc_before_grant = line(
    "baseline_npc_before_grant",
    "Net present cost of the baseline, before its grant",
    MONEY,
    baseline_npc + if_study(HAS_CUSTOMERS, pv(money.baseline_grant), 0),
)
baseline_lcoe_before_grant = line(
    "baseline_lcoe_before_grant",
    "Cost of a kWh in the baseline, before its grant",
    PRICE,
    ratio(baseline_npc_before_grant, pv(baseline.served)),
)
npv = result(
    "npv",
    "NPV against the baseline",
    MONEY,
    pv(money.saving),
    note="Nominal and before tax: the baseline's cost and lost load, less the system's after any grant.",
)
irr = internal_rate_of_return(section, "irr", "IRR against the baseline", money.saving, "Nominal, before tax.")
payback_years = payback_period(
    section, "payback_years", "Payback against the baseline", money.saving, money.accumulated, "From year 0."
)

first_year_load = line("first_year_load_kwh", "Consumption in year 1", KWH, in_year(supply.load_kwh, 1))
whole_load = line("lifetime_load_kwh", "Load over the life", KWH, total(supply.load_kwh))
unserved_share = result(
    "unserved_share",
    "Share of the load unserved",
    RATE,
    ratio(total(system.unserved), whole_load),
    note="Over the whole life.",
)
yearly_share = line(
    "yearly_unserved_share", "Share unserved", RATE, where(supply.load_kwh > 0, system.unserved / supply.load_kwh, 0)
)
worst_share = result("worst_unserved_share", "Share unserved in the worst year", RATE, highest(yearly_share))
longest_spell = result("longest_outage_hours", "Longest spell short of power", "hours", highest(supply.spell))
baseline_unserved = result(
    "baseline_unserved_share", "Share unserved in the baseline", RATE, ratio(total(baseline.unserved), whole_load)
)
sheds_load = unserved_share > baseline_unserved + 1e-9
# With no grid and no generator the baseline serves nothing, and costs nothing unless its lost load has a price.
no_baseline = (baseline_unserved >= 1 - 1e-9) & a.lost_load_per_kwh.equals(0)
not_solar = line(
    "not_solar_kwh",
    "Served from the generator and the grid",
    KWH,
    (total(system.generated) + total(system.imported)) * supply.delivered_share,
    summed=True,
)
MOST_UNSERVED = 0.05
renewable_share = result(
    "renewable_share",
    "Renewable share",
    RATE,
    ratio(maximum(total(system.served) - not_solar, 0), total(system.served)),
    note="The share of the energy served that comes from neither the generator nor the grid.",
)
fuel = result("lifetime_fuel_litres", "Fuel burnt over the life", "litres", total(system.litres))
baseline_fuel = line(
    "baseline_lifetime_fuel_litres", "Fuel burnt over the life, baseline", "litres", total(baseline.litres)
)
fuel_avoided = result(
    "fuel_avoided_litres", "Fuel avoided", "litres", baseline_fuel - fuel, note="Over the whole life."
)
emissions = line(
    "kg_co2_per_litre",
    "Emissions of a litre",
    "kg/litre",
    if_study(a.fuel_kg_co2_per_litre.is_typed, a.fuel_kg_co2_per_litre, DIESEL_KG_CO2_PER_LITRE),
)
co2_avoided = result(
    "co2_avoided_tonnes",
    "CO₂ avoided",
    "tonnes",
    fuel_avoided * emissions / 1000,
    note="It counts only the fuel avoided, over the whole life.",
    summed=True,
)


def _component(key: str, label: str, of_system: Expr, of_baseline: Expr | float) -> tuple[Line, Line]:
    return line(f"npc_{key}", label, MONEY, of_system), line(
        f"baseline_npc_{key}", f"{label}, baseline", MONEY, of_baseline
    )


def _hosts(cost: Line) -> Expr:
    return if_study(SAVES_FOR_A_SITE, pv(cost), 0)


COMPONENTS = [
    _component(
        "capital",
        "Capital, less any grant",
        pv(money.outlay) + _hosts(money.host_outlay),
        pv(money.baseline_outlay) - if_study(HAS_CUSTOMERS, pv(money.baseline_grant), 0),
    ),
    _component(
        "replacement",
        "Replacement, less what is left",
        pv(opex.replacement) - pv(opex.salvage) + _hosts(money.host_wear),
        pv(money.baseline_replacement) - pv(money.baseline_credit),
    ),
    _component(
        "om",
        "O&M",
        pv(opex.om) + _hosts(money.host_om) - if_study(prices.OVERRIDDEN, pv(sales.extra_income), 0),
        pv(money.baseline_om),
    ),
    _component("fuel", "Fuel", pv(supply_costs.system_costs.fuel), pv(supply_costs.baseline_costs.fuel)),
    _component(
        "grid",
        "Grid, less exports",
        pv(supply_costs.system_costs.bill) - pv(supply_costs.income),
        pv(supply_costs.baseline_costs.bill),
    ),
]
lost_load = _component(
    "lost_load", "Lost load", pv(supply_costs.system_costs.lost_load), pv(supply_costs.baseline_costs.lost_load)
)
capital_before_grant = _component(
    "capital_before_grant", "Capital", pv(capital.outlay) + _hosts(money.host_outlay), pv(money.baseline_outlay)
)

# What a site that buys its supply would pay without solar: the baseline's cost, or else its lost load.
alternative_price = line(
    "alternative_price",
    "Cost of a kWh without solar",
    PRICE,
    where(given(baseline_lcoe), baseline_lcoe, ratio(lost_load[1] - lost_load[0], pv(system.served))),
)
site_gain = line(
    "site_gain",
    "The site's own gain, after paying the tariff",
    MONEY,
    baseline_npc
    + lost_load[1]
    - lost_load[0]
    - sales.discounted_bills
    - if_study(sales.WITH_VAT, pv(sales.sale_vat), 0),
)
