"""What the whole supply costs in each year, with the system and without it."""

from ...assumptions import catalogue as a
from ...costs import capital, opex
from ...formula.expression import Expr
from ...formula.functions import if_study, where
from ...formula.section import Section
from ...plant.business import HAS_CUSTOMERS, SAVES_FOR_A_SITE
from ...sale import sales, sellers
from ...site import customers
from ...site.supply_costs import OWN_BASELINE, Running, baseline_bought, baseline_costs, generator_cost, system_costs
from ...units import MONEY

section = Section("hybrid", "Supply: costs and saving")
line = section.line


def _built(direct_cost: Expr) -> Expr:
    """The outlay on something that is not in the project cost, spent as that is."""
    return capital.spend_share * capital.capital_index * direct_cost * (1 + a.contingency_rate) * a.capital_cost_factor


def _escalated_om(of: Running) -> Expr:
    return of.generator_om * a.om_factor.if_typed * opex.om_index


# A host keeps its generator, which is then in none of the seller's lines.
host_outlay = line("host_outlay", "The host's outlay on its generator", MONEY, _built(generator_cost), summed=True)
host_om = line("host_om", "The host's O&M", MONEY, _escalated_om(system_costs), summed=True)
host_wear = line(
    "host_replacement",
    "The host's replacement, less any credit",
    MONEY,
    (system_costs.generator.replacement - system_costs.generator.credit) * opex.equipment_index,
    summed=True,
)
host_generator = line("host_generator", "Generator: outlay, O&M and wear", MONEY, host_outlay + host_om + host_wear)

outlay = line("capital_outlay", "Outlay, less any grant", MONEY, capital.net_outlay)
cost = line(
    "cost",
    "Cost of the supply",
    MONEY,
    outlay
    + sellers.purchases
    + opex.om
    + opex.replacement
    - opex.salvage
    - sales.other_income
    + if_study(SAVES_FOR_A_SITE, host_generator, 0),
)
baseline_outlay = line(
    "baseline_outlay",
    "Outlay, baseline",
    MONEY,
    _built(if_study(OWN_BASELINE, baseline_bought, generator_cost) + customers.connection_costs),
    summed=True,
)
# A supply without solar would connect the same customers, and get the same grant for them.
baseline_grant = line(
    "baseline_grant",
    "Grant, baseline",
    MONEY,
    where(
        capital.total_grant > 0,
        (capital.outlay - capital.net_outlay) * customers.connection_grants / capital.total_grant,
        0,
    ),
    summed=True,
)
baseline_om = line("baseline_om", "O&M, baseline", MONEY, _escalated_om(baseline_costs), summed=True)
baseline_replacement = line(
    "baseline_replacement",
    "Replacement, baseline",
    MONEY,
    baseline_costs.generator.replacement * opex.equipment_index,
    summed=True,
)
baseline_credit = line(
    "baseline_credit",
    "Credit at the end, baseline",
    MONEY,
    baseline_costs.generator.credit * opex.equipment_index,
    summed=True,
)
baseline_cost = line(
    "baseline_cost",
    "Cost of the supply, baseline",
    MONEY,
    baseline_outlay
    - if_study(HAS_CUSTOMERS, baseline_grant, 0)
    + baseline_costs.fuel
    + baseline_costs.bill
    + baseline_om
    + baseline_replacement
    - baseline_credit,
)
saving = line(
    "net_cash_flow",
    "Saving on the baseline",
    MONEY,
    baseline_cost + baseline_costs.lost_load - cost - system_costs.lost_load,
)
accumulated = section.running_total("accumulated_cash_flow", "Accumulated saving", saving)
