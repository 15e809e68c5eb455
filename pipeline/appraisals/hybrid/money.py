"""What the whole supply costs in each year, with the system and without it."""

from ...assumptions import catalogue as a
from ...formula.functions import if_study
from ...formula.section import Section
from ...plant import capital, costs, sellers
from ...plant.supply_costs import OWN_BASELINE, baseline_bought, baseline_costs, generator_cost, system_costs
from ...units import MONEY

section = Section("hybrid", "Supply: costs and saving")
line = section.line

outlay = line("capital_outlay", "Outlay, less any grant", MONEY, capital.net_outlay)
cost = line(
    "cost",
    "Cost of the supply",
    MONEY,
    outlay + sellers.purchases + costs.om + costs.replacement - costs.salvage - costs.other_income,
)
generator_in_full = (
    if_study(OWN_BASELINE, baseline_bought, generator_cost) * (1 + a.contingency_rate) * a.capital_cost_factor
)
baseline_outlay = line(
    "baseline_outlay", "Outlay, baseline", MONEY, capital.spend_share * capital.capital_index * generator_in_full
)
baseline_om = line(
    "baseline_om", "O&M, baseline", MONEY, baseline_costs.generator_om * a.om_factor.if_typed * costs.om_index
)
baseline_replacement = line(
    "baseline_replacement", "Replacement, baseline", MONEY, baseline_costs.generator.replacement * costs.equipment_index
)
baseline_credit = line(
    "baseline_credit", "Credit at the end, baseline", MONEY, baseline_costs.generator.credit * costs.equipment_index
)
baseline_cost = line(
    "baseline_cost",
    "Cost of the supply, baseline",
    MONEY,
    baseline_outlay + baseline_costs.fuel + baseline_costs.bill + baseline_om + baseline_replacement - baseline_credit,
)
saving = line(
    "net_cash_flow",
    "Saving on the baseline",
    MONEY,
    baseline_cost + baseline_costs.lost_load - cost - system_costs.lost_load,
)
accumulated = section.running_total("accumulated_cash_flow", "Accumulated saving", saving)
