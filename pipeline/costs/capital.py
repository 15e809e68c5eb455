"""The project cost, when it is spent, and the grant."""

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.kinds import Assumption, all_of, any_of
from ..assumptions.lists import capital_items
from ..declare import Rule
from ..formula.expression import ALWAYS, Expr, Named, StudyCondition, as_expr
from ..formula.functions import coalesce, flag, if_study, maximum, minimum, ratio, where
from ..formula.section import Section
from ..formula.series import compounded, lowest, present_value, total, total_between, year
from ..language import _, translatable
from ..plant.business import POOLED
from ..plant.energy import capacity
from ..plant.equipment import EQUIPMENT, PRICED_OTHERWISE, battery_cost, inverter_cost, items_cost, module_cost
from ..sale.sellers import of_seller
from ..site import customers
from ..units import FACTOR, MONEY, RATE

section = Section("plant", "Plant: capital cost")
line, result = section.line, section.result

per_kwp = if_study(PRICED_OTHERWISE, coalesce(a.capital_cost_per_kwp, 0), a.capital_cost_per_kwp)
direct_cost = line(
    "direct_cost",
    "Direct cost",
    MONEY,
    capacity * per_kwp
    + if_study(capital_items.has_value, items_cost, 0)
    + if_study(EQUIPMENT, module_cost + inverter_cost + battery_cost, 0)
    + of_seller(lambda seller: seller.other_capital),
    summed=True,
)
contingency = line("contingency", "Contingency allowed", MONEY, direct_cost * a.contingency_rate, summed=True)
project_cost = result(
    "project_cost",
    "Project cost",
    MONEY,
    (direct_cost + contingency + a.development_cost) * a.capital_cost_factor,
    summed=True,
)
cost_per_watt = result(
    "cost_per_wp", "Project cost per watt of array", "currency/Wp", ratio(project_cost, capacity * 1000)
)


def spread_over(construction_years: Expr) -> Expr:
    """Even shares of a cost, in the years that end at year 0."""
    return flag((year <= 0) & (year > -construction_years)) / construction_years


def fits_timeline(what: str, construction_years: Expr, only: StudyCondition = ALWAYS) -> Rule:
    holds = lowest(year) <= 1 - construction_years
    label = _("{construction} fits the years shown (run again for a longer one)", construction=translatable(what))
    return Rule("balance", label, holds, only=only)


BY_MONTH = a.construction_months.has_value
building_months = line(
    "building_months",
    "Months of construction",
    "months",
    flag(year <= 0) * minimum(maximum(a.construction_months + 12 * year, 0), 12),
)
building_years = if_study(BY_MONTH, a.construction_months / 12, a.construction_years)
spend_share = line(
    "spend_share",
    "Share of the cost spent",
    RATE,
    if_study(BY_MONTH, building_months / a.construction_months, spread_over(a.construction_years)),
)
capital_index = line("capital_index", "Capital cost index", FACTOR, compounded(a.capital_escalation))
outlay = line("outlay", "Construction outlay", MONEY, spend_share * capital_index * project_cost, summed=True)
total_outlay = line("total_outlay", "Total construction outlay", MONEY, total(outlay))
total_grant = line("total_grant", "Grant", MONEY, a.grant + customers.connection_grants, summed=True)
sites_working_capital = line("working_capital", "Working capital", MONEY, a.working_capital, summed=True)
working_capital = if_study(POOLED, sites_working_capital, a.working_capital)
# The grant pays for the last spending first, so that no year receives more than it spends.
grant_left = maximum(total_grant - total_between(outlay, year, as_expr(0)), 0)
_GRANTS = (a.grant, a.grant_per_connection)
GRANTED = any_of(
    "there is a grant",
    StudyCondition("", lambda values: any(np.any(values[x.key] > 0) for x in _GRANTS)),
    *(all_of(POOLED, x.is_typed) for x in _GRANTS),
)
grant = line(
    "grant",
    "Grant received",
    MONEY,
    flag(total_grant > 0) * where(grant_left >= (1 - 1e-12) * outlay, outlay, grant_left),
    summed=True,
)


# A results-based grant comes later. The loans and the tax are as if it had not, and the owners bridge the gap.
GRANT_IS_LATE = a.grant_year.is_typed
grant_delay = line(
    "grant_delay",
    "Grant bridged by the owners",
    MONEY,
    where(a.grant_year > 0, grant - total_grant * flag(year.equals(a.grant_year)), 0),
)
bridged = if_study(GRANT_IS_LATE, grant_delay, 0)
advanced_grant = if_study(GRANT_IS_LATE, flag(a.grant_year > 0) * total_grant, 0)
grant_paid = line("grant_paid", "Grant, in the year that it is paid", MONEY, grant - grant_delay)
net_outlay = outlay - if_study(GRANT_IS_LATE, grant_paid, grant)


def discounted_grant(rate: Named) -> Expr:
    return if_study(GRANT_IS_LATE, present_value(grant_paid, rate), present_value(grant, rate))


def in_proportion(what: str, first_year: Expr, *about: Assumption) -> Rule:
    """Prices have no usual range, since the currency is unknown. Their proportion to the cost has."""
    amount = translatable(what)
    return Rule(
        "warn",
        _("The first year's {amount} is in proportion to the project cost", amount=amount),
        first_year.equals(0) | (first_year <= project_cost) & (100 * first_year >= project_cost),
        _("The first year's {amount} is more than the project cost, or under a hundredth of it.", amount=amount),
        "Check the units of the price, the cost and the capacity.",
        (*about, capacity, project_cost),
    )


escalation_rule = Rule(
    "warn",
    "The capital cost does not escalate",
    a.capital_escalation.equals(0),
    "Capital escalation does not raise the project cost, which is taken to be in the prices of the last year of"
    " construction. It only makes any earlier years cheaper.",
    _('If the cost is in today\'s prices, raise it with "{label}".', label=a.capital_cost_factor.label),
    (a.capital_escalation,),
)
grant_year_rule = Rule(
    "refuse",
    "The grant is paid within the life",
    a.grant_year <= a.life_years,
    "The grant would be paid after the plant's last year.",
    "Count its year from the first operating year, which is 1.",
    (a.grant_year, a.life_years),
    GRANT_IS_LATE,
)
grant_rule = Rule(
    "refuse",
    "The grant is no more than the outlay",
    total_grant.equals(0) | (total_grant <= total_outlay),
    "The grant is larger than the cost of construction.",
    "Lower the grant, or check that no cost is left out.",
    (a.grant, a.grant_per_connection, total_grant, total_outlay),
)
