"""The plant's capital cost, prices and running costs, shared by every appraisal."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.kinds import Assumption, Listing, all_of, any_of
from ..assumptions.lists import capital_items, inverters, replacements, yearly_overrides
from ..declare import SOLD, Price, Rule
from ..formula.expression import ALWAYS, Expr, Line, Named, StudyCondition, as_expr
from ..formula.functions import coalesce, flag, given, if_study, maximum, minimum, ratio, remainder, where
from ..formula.section import Section
from ..formula.series import (
    compounded,
    highest,
    in_year,
    lowest,
    present_value,
    previous,
    total,
    total_between,
    total_product,
    total_where,
    year,
)
from ..language import _, translatable
from ..units import COUNT, FACTOR, FLAG, FOREIGN, KWH, MONEY, PRICE, RATE, YEAR, YEARS
from . import currency, operator
from .energy import (
    RATED,
    capacity,
    first_year_energy,
    inverter,
    inverter_picked,
    last_year,
    modules,
    operating,
    produced,
)
from .operator import SUPPLIED

OVERRIDDEN = yearly_overrides.has_value
TARIFFS_TYPED = yearly_overrides.uses("tariff")
PER_INVERTER, PER_BATTERY = (capital_items.uses("per", size) for size in ("inverter kW", "battery kWh"))
SIZED = capital_items.uses("per", "kWp", "inverter kW", "battery kWh")
EQUIPMENT = any_of(
    "equipment is priced apart",
    SUPPLIED,
    all_of(PER_INVERTER, a.inverter_life_years.has_value),
    PER_BATTERY,
    *(x.has_value for x in (a.strategy, a.module_price, a.inverter_price, a.battery_price, inverters)),
)
PRICED_OTHERWISE = any_of("costs are listed", capital_items.has_value, a.module_price.has_value)

capital = Section("plant", "Plant: capital cost")
line, result = capital.line, capital.result

is_foreign = given(a.foreign_currency) & capital_items["currency"].equals(a.foreign_currency)
item_rate = line(
    "item_rate", "Rate used", FACTOR, coalesce(capital_items["exchange_rate"], where(is_foreign, a.exchange_rate, 1))
)
per = capital_items["per"]
per_battery = if_study(PER_BATTERY, where(per.equals("battery kWh"), a.battery_count * a.battery_kwh, 1), 1)
per_inverter = if_study(PER_INVERTER, where(per.equals("inverter kW"), inverter, per_battery), per_battery)
item_size = line("item_size", "Size", COUNT, where(per.equals("kWp"), capacity, per_inverter))
item_cost = line(
    "item_cost",
    "Cost",
    MONEY,
    capital_items["quantity"] * if_study(SIZED, item_size, 1) * capital_items["unit_price"] * item_rate,
)
items_cost = line("items_cost", "Capital items", MONEY, total(item_cost))
watts = line("watts", "Rating for costs per watt", "W", if_study(RATED, inverter, capacity) * 1000)
item_per_watt = line("item_per_watt", "Cost per watt", "currency/W", item_cost / watts)
item_share = line("item_share", "Share", RATE, ratio(item_cost, items_cost))
item_foreign = line("item_foreign", "Cost abroad", FOREIGN, item_cost / a.exchange_rate)
item_foreign_per_watt = line("item_foreign_per_watt", "Cost abroad per watt", f"{FOREIGN}/W", item_foreign / watts)

with_vat = 1 + a.equipment_vat_rate
listed_inverter = if_study(inverters.has_value, total_product(inverter_picked, inverters["price"]), 0)
module_cost = line(
    "module_cost", "Cost of the modules", MONEY, where(given(a.module_price), a.module_price * modules * with_vat, 0)
)
inverter_cost = line(
    "inverter_cost", "Cost of the inverter", MONEY, coalesce(a.inverter_price, listed_inverter) * with_vat
)
battery_price = if_study(PER_BATTERY, coalesce(a.battery_price, 0), a.battery_price)
battery_cost = line("battery_cost", "Cost of the batteries", MONEY, a.battery_count * battery_price * with_vat)
inverter_again = inverter_cost + if_study(PER_INVERTER, total_where(per, "inverter kW", item_cost), 0)
battery_again = battery_cost + if_study(PER_BATTERY, total_where(per, "battery kWh", item_cost), 0)

per_kwp = if_study(PRICED_OTHERWISE, coalesce(a.capital_cost_per_kwp, 0), a.capital_cost_per_kwp)
direct_cost = line(
    "direct_cost",
    "Direct cost",
    MONEY,
    capacity * per_kwp
    + if_study(capital_items.has_value, items_cost, 0)
    + if_study(EQUIPMENT, module_cost + inverter_cost + battery_cost, 0)
    + if_study(SUPPLIED, operator.generator_cost, 0),
)
contingency = line("contingency", "Contingency allowed", MONEY, direct_cost * a.contingency_rate)
project_cost = result(
    "project_cost", "Project cost", MONEY, (direct_cost + contingency + a.development_cost) * a.capital_cost_factor
)
cost_per_watt = result("cost_per_wp", "Project cost per watt of array", "currency/Wp", project_cost / (capacity * 1000))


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
outlay = line("outlay", "Construction outlay", MONEY, spend_share * capital_index * project_cost)
total_outlay = line("total_outlay", "Total construction outlay", MONEY, total(outlay))
# The grant pays for the last spending first, so that no year receives more than it spends.
grant_left = maximum(a.grant - total_between(outlay, year, as_expr(0)), 0)
GRANTED = StudyCondition("there is a grant", lambda values: bool(np.any(values[a.grant.key] > 0)))
grant = line(
    "grant",
    "Grant received",
    MONEY,
    flag(a.grant > 0) * where(grant_left >= (1 - 1e-12) * outlay, outlay, grant_left),
)

running = Section("plant", "Plant: prices and running costs")
line = running.line

stepped = where(
    year <= 0, 1, previous(lambda: inflation_index) * (1 + coalesce(yearly_overrides["inflation"], a.inflation_rate))
)
inflation_index: Line = line(
    "inflation_index", "Inflation since year 0", FACTOR, if_study(OVERRIDDEN, stepped, compounded(a.inflation_rate))
)
price_inflation = inflation_index / in_year(inflation_index, 1) ** a.price_year
mean_inflation = running.helper_line(
    "mean_inflation", "Mean inflation", RATE, in_year(inflation_index, a.life_years) ** (1 / a.life_years) - 1
)


def price_index(
    section: Section, key: str, label: str, escalation: Assumption, with_foreign: Callable[[Expr], Expr] | None = None
) -> Line:
    """(1 + escalation) ^ (year - price year). A blank escalation follows inflation, yearly overrides included.

    `with_foreign` turns that local index into one for a price that is partly set in the foreign currency.
    """
    used, is_blank = _("{label} used", label=escalation.label), flag(~given(escalation))
    rate = section.line(f"{escalation.key}_used", used, RATE, escalation.or_default)
    follows = section.line(f"{key}_follows", _("{label} follows inflation", label=translatable(label)), FLAG, is_blank)
    own = compounded(rate, a.price_year)
    local = if_study(OVERRIDDEN, where(follows.equals(1), price_inflation, own), own)
    return section.line(key, label, FACTOR, with_foreign(local) if with_foreign else local)


def overridden(column: str, otherwise: Expr) -> Expr:
    return if_study(OVERRIDDEN, coalesce(yearly_overrides[column], otherwise), otherwise)


tariff_index = price_index(
    running,
    "tariff_index",
    "Tariff index",
    a.tariff_escalation,
    partial(currency.partly_foreign, a.tariff_foreign_share, a.tariff_foreign_escalation),
)
tariff = line(
    "tariff", "Tariff in the year", PRICE, operating * overridden("tariff", a.tariff * tariff_index) * a.tariff_factor
)
base_tariff = a.tariff * a.tariff_factor
quoted_tariff = line(
    "quoted_tariff",
    "Tariff",
    PRICE,
    if_study(OVERRIDDEN, in_year(tariff, 1) / in_year(tariff_index, 1), base_tariff),
)
SCALED = StudyCondition("the tariff is scaled", lambda v: v[a.tariff_factor.key] != 1)
TARIFF = Price(a.tariff, a.tariff_factor, any_of("", TARIFFS_TYPED, SCALED), in_year(tariff, 1))
served = line("served_kwh", "Energy served", KWH, operator.served_kwh)
spilled = running.helper_line("spilled_kwh", "Spilled", KWH, operator.spilled_kwh)
first_year_served = line("first_year_served_kwh", "Energy served in year 1", KWH, in_year(served, 1))
sold = if_study(SUPPLIED, served, produced)
first_year_sold = if_study(SUPPLIED, first_year_served, first_year_energy)
sold_in_year_one = if_study(SUPPLIED, first_year_served, if_study(OVERRIDDEN, in_year(produced, 1), first_year_energy))
purchases = line("purchases", "Fuel and grid bill, less exports", MONEY, operator.purchases)
bought = if_study(SUPPLIED, purchases, 0)


def discounted_sales_kwh(rate: Named) -> Expr:
    return if_study(SUPPLIED, present_value(served, rate), present_value(produced, rate))


revenue = line("revenue", "Revenue", MONEY, tariff * sold)
levelised_tariff = running.result(
    "levelised_tariff",
    "Levelised tariff",
    PRICE,
    ratio(present_value(revenue, a.discount_rate), discounted_sales_kwh(a.discount_rate)),
    note="The flat nominal price that is worth as much as the tariff, at the discount rate. Set it beside an LCOE.",
    only=SOLD,
)
spilled_share = running.result(
    "spilled_share",
    "Share spilled in year 1",
    RATE,
    if_study(SUPPLIED, ratio(minimum(in_year(spilled, 1), in_year(produced, 1)), in_year(produced, 1)), 0),
    note="Energy that no load, battery or grid can take, over the solar energy.",
    only=SUPPLIED,
)
extra_income = line("extra_income", "Other income", MONEY, operating * coalesce(yearly_overrides["extra_income"], 0))
extra_cost = line(
    "extra_cost", "Other costs", MONEY, operating * coalesce(yearly_overrides["extra_cost"], 0) * a.om_factor.if_typed
)
other_income = if_study(OVERRIDDEN, extra_income, 0)

fixed_om = line(
    "fixed_om",
    "Fixed O&M before escalation",
    "currency/year",
    a.om_fixed
    + a.om_per_kwp * capacity
    + a.om_share_of_capital * project_cost
    + a.om_share_of_first_revenue * sold_in_year_one * if_study(OVERRIDDEN, quoted_tariff, base_tariff),
)
unindexed_om = line(
    "unindexed_om",
    "O&M before escalation",
    MONEY,
    (operating * fixed_om + a.om_per_kwh * produced + if_study(SUPPLIED, operator.generator_om, 0))
    * a.om_factor.if_typed,
)
om_index = price_index(
    running,
    "om_index",
    "O&M index",
    a.om_escalation,
    partial(currency.partly_foreign, a.om_foreign_share, a.om_foreign_escalation),
)
om = line("om", "O&M", MONEY, unindexed_om * om_index + if_study(OVERRIDDEN, extra_cost, 0))


def _worn_out(life: Assumption, cost: Expr) -> Expr:
    """Bought again whenever its life runs out, unless the plant closes in that year."""
    years = line(f"{life.key}_used", _("{label} used", label=life.label), YEARS, coalesce(life, a.life_years))
    return flag(remainder(year, years).equals(0) & (year < a.life_years)) * cost


def replaced_evenly(share: Assumption, cost: Line) -> Expr:
    return share * cost / a.life_years


dated = if_study(replacements.has_value, total_where(replacements["year"], year, replacements["cost"]), 0)
worn = if_study(
    EQUIPMENT,
    _worn_out(a.inverter_life_years, inverter_again)
    + if_study(SUPPLIED, operator.replacement, _worn_out(a.battery_life_years, battery_again)),
    0,
)
unindexed_replacement = line(
    "unindexed_replacement",
    "Replacement before inflation",
    MONEY,
    (replaced_evenly(a.replacement_share, project_cost) + dated + worn) * operating,
)
IMPORTS = any_of("replacements are imported", a.replacement_foreign_share.is_typed, currency.SHOCKED)
imported_index = line(
    "replacement_index",
    "Replacement cost index",
    FACTOR,
    currency.imported(a.replacement_foreign_share, inflation_index, 0),
)
equipment_index = if_study(IMPORTS, imported_index, inflation_index)
lumpy_replacement = (dated + worn) * operating * equipment_index
replacement = line("replacement", "Replacement", MONEY, unindexed_replacement * equipment_index)
unindexed_salvage = line(
    "unindexed_salvage",
    "Salvage before inflation",
    MONEY,
    a.salvage_share * project_cost * last_year + if_study(SUPPLIED, operator.credit, 0),
)
imported_credit = if_study(all_of(SUPPLIED, IMPORTS), operator.credit * (imported_index - inflation_index), 0)
salvage = line("salvage", "Salvage", MONEY, unindexed_salvage * inflation_index + imported_credit)
depreciation_period = line("depreciation_period", "Depreciation period used", YEARS, a.depreciation_years.or_default)
SHARES_LISTED = yearly_overrides.uses("depreciation_share")
straight = flag(year <= depreciation_period) / depreciation_period
declining = a.depreciation_rate * (1 - a.depreciation_rate) ** (year - 1)
is_listed, is_declining = (a.depreciation_method.equals(method) for method in ("as listed", "declining balance"))
listed = if_study(SHARES_LISTED, coalesce(yearly_overrides["depreciation_share"], 0), 0)
by_method = where(is_listed, listed, where(is_declining, where(year > 1, declining, a.depreciation_rate), straight))
depreciation_share = line(
    "depreciation_share",
    "Share depreciated",
    RATE,
    operating * if_study(a.depreciation_method.is_typed, by_method, straight),
)
total_depreciated = line("total_depreciated", "Share depreciated in all", RATE, total(depreciation_share))


def _not_tiny(listing: Listing, cost: Named) -> Rule:
    return Rule(
        "warn",
        _("No row of {sheet} is tiny beside the project cost", sheet=listing.label),
        lowest(cost).equals(0) | (lowest(cost) >= 1e-5 * project_cost),
        _('A row of the sheet "{sheet}" is under a hundred-thousandth of the project cost.', sheet=listing.label),
        "Check that it is not in thousands or millions.",
        (project_cost,),
        listing.has_value,
    )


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


tariff_rule = in_proportion("revenue", base_tariff * first_year_sold, a.tariff)
last_replacement = line("last_replacement_year", "Last dated replacement", YEAR, highest(replacements["year"]))
rules = (
    Rule(
        "warn",
        "Every dated replacement falls within the life",
        last_replacement <= a.life_years,
        "A row of the Replacements sheet falls after the plant's last year, and is left out.",
        about=(a.life_years, last_replacement),
        only=replacements.has_value,
    ),
    Rule(
        "warn",
        "An inverter that is replaced has a price",
        ~given(a.inverter_life_years) | (inverter_again > 0),
        "The inverter has a life but no price, so its replacement costs nothing.",
        "Fill its price, which adds to the capital cost, or use the Replacements sheet.",
        (a.inverter_life_years, a.inverter_price),
        EQUIPMENT,
    ),
    Rule(
        "refuse",
        "Priced modules can be counted",
        ~given(a.module_price) | given(a.module_count) | given(a.module_wp),
        "The modules have a price, but neither a count nor a rating.",
        "Fill one of them.",
        (a.module_price, a.module_count, a.module_wp),
        EQUIPMENT,
    ),
    Rule(
        "warn",
        "Items priced by the battery kWh have a battery",
        a.battery_count > 0,
        "A capital item is priced per battery kWh, and there is no battery, so it costs nothing.",
        about=(a.battery_count,),
        only=PER_BATTERY,
    ),
    _not_tiny(capital_items, item_cost),
    _not_tiny(replacements, replacements["cost"]),
)
depreciation_rules = (
    Rule(
        "refuse",
        "A declining balance has a rate",
        ~is_declining | given(a.depreciation_rate),
        "Depreciation on a declining balance needs its rate.",
        "Fill the rate, or choose another method.",
        (a.depreciation_method, a.depreciation_rate),
        a.depreciation_method.is_typed,
    ),
    Rule(
        "refuse",
        "Listed depreciation has shares, which add up to no more than the cost",
        ~is_listed | (total_depreciated > 0) & (total_depreciated <= 1 + 1e-9),
        "The listed depreciation must add up to more than nothing, and to no more than 100%.",
        _(
            'Fill the column "{column}" of the sheet "{sheet}".',
            column=yearly_overrides["depreciation_share"].label,
            sheet=yearly_overrides.label,
        ),
        (a.depreciation_method, total_depreciated),
        a.depreciation_method.is_typed,
    ),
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
grant_rule = Rule(
    "refuse",
    "The grant is no more than the outlay",
    a.grant.equals(0) | (a.grant <= total_outlay),
    "The grant is larger than the cost of construction.",
    "Lower the grant.",
    (a.grant, total_outlay),
)
