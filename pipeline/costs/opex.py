"""The seller's revenue, O&M, replacements, salvage and depreciation, year by year."""

from functools import partial

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.kinds import Assumption, Listing, all_of, any_of, none_of
from ..assumptions.lists import capital_items, customers, replacements, yearly_overrides
from ..declare import SOLD, Price, Rule
from ..formula.expression import Expr, Line, Named, StudyCondition
from ..formula.functions import coalesce, flag, given, if_study, maximum, minimum, ratio, where
from ..formula.returns import if_any
from ..formula.section import Section
from ..formula.series import highest, in_year, lowest, present_value, total, total_where, year
from ..language import _, translatable
from ..plant import currency
from ..plant.business import BY_HOUR, POOLED, SUPPLIED
from ..plant.energy import capacity, last_year, operating, produced
from ..plant.equipment import EQUIPMENT, PER_BATTERY, inverter_again, inverter_replacement, item_cost
from ..plant.prices import (
    OVERRIDDEN,
    PAYS_FIXED,
    SCALED,
    TARIFFS_TYPED,
    base_tariff,
    fixed_payment,
    inflation_index,
    price_index,
    quoted,
    quoted_tariff,
    tariff,
)
from ..sale.sellers import EXPORTS, of_seller
from ..site import supply, supply_costs
from ..units import FACTOR, KWH, MONEY, PRICE, RATE, YEAR, YEARS
from .capital import project_cost

section = Section("plant", "Plant: revenue and running costs")
line = section.line

sold = line("sold_kwh", "Energy sold", KWH, of_seller(lambda seller: seller.sold_kwh), summed=True)
first_year_sold = of_seller(lambda seller: seller.first_year_kwh)
priced = of_seller(lambda seller: seller.priced_kwh if seller.priced_kwh is not None else sold)
first_year_priced = of_seller(lambda x: x.first_year_kwh if x.priced_kwh is None else in_year(x.priced_kwh, 1))
priced_in_year_one = if_study(
    OVERRIDDEN, of_seller(lambda x: in_year(sold if x.priced_kwh is None else x.priced_kwh, 1)), first_year_priced
)
bought = of_seller(lambda seller: seller.purchases)


def discounted_sales_kwh(rate: Named) -> Expr:
    return present_value(sold, rate)


def discounted_exports(rate: Named) -> Expr:
    return if_study(EXPORTS, present_value(supply_costs.income, rate), 0)


collected = a.collection_rate.if_typed
_due = tariff * priced + if_study(PAYS_FIXED, fixed_payment, 0)
billed = line("billed", "Billed to the buyer", MONEY, _due, summed=True)
unpaid = line("unpaid", "Bills that are never paid", MONEY, (1 - collected) * maximum(billed, 0), summed=True)
export_income = of_seller(lambda seller: seller.export_income)
ADJUSTED = any_of("the revenue is not just the bills", a.collection_rate.is_typed, EXPORTS, POOLED)
# A shock to the tariff is a shock to all of the revenue, so its multiplier scales an operator's exports too.
export_revenue = if_study(EXPORTS, export_income * a.tariff_factor, 0)
revenue = line(
    "revenue",
    "Revenue",
    MONEY,
    if_study(ADJUSTED, billed - if_study(a.collection_rate.is_typed, unpaid, 0) + export_revenue, _due),
    summed=True,
)
discounted_bills = if_study(ADJUSTED, present_value(billed, a.discount_rate), present_value(revenue, a.discount_rate))

# Where the price is not one assumption, a break-even moves every part of it together, and quotes the first year's.
LEASED = StudyCondition(
    "there is a fixed payment, and no tariff",
    lambda values: bool(
        np.any(values[a.fixed_payment.key] > 0)
        and not (
            np.any(values.get(a.tariff.key, 0)) or TARIFFS_TYPED.holds(values) or customers.uses("tariff").holds(values)
        )
    ),
)
mean_price = line(
    "mean_price", "Mean price of a kWh", PRICE, if_study(POOLED, where(sold > 0, billed / sold, 0), tariff)
)
RENT = Price(a.fixed_payment, *quoted(section, "fixed_payment", "Fixed payment in year 1", fixed_payment))
TARIFF = Price(
    a.tariff,
    *quoted(section, "tariff", "Tariff in year 1", mean_price),
    a.tariff_factor,
    any_of("", TARIFFS_TYPED, SCALED, customers.uses("tariff"), POOLED),
    rent=(all_of(LEASED, none_of("", POOLED)), RENT),
    moves_too=(any_of("", EXPORTS, PAYS_FIXED), _("Any export price and fixed payment change by that percentage too.")),
)
# The seller passes VAT on, so it is in none of the seller's own lines.
WITH_VAT = any_of("the seller's bills bear VAT", a.sale_vat_rate.is_typed, all_of(a.vat_rate.is_typed, SUPPLIED))
sale_vat = line("sale_vat", "VAT on the seller's bills", MONEY, a.sale_vat_rate.or_default * billed, summed=True)
paid_by_buyer = billed + if_study(WITH_VAT, sale_vat, 0)
levelised_tariff = section.result(
    "levelised_tariff",
    "Levelised tariff",
    PRICE,
    ratio(discounted_bills, discounted_sales_kwh(a.discount_rate)),
    note="The flat nominal price that is worth as much as the tariff, at the discount rate. Set it beside an LCOE.",
    only=SOLD,
)
levelised_bill = line(
    "levelised_bill",
    "Levelised tariff, with any VAT",
    PRICE,
    if_study(WITH_VAT, if_any(levelised_tariff, levelised_tariff * (1 + a.sale_vat_rate.or_default)), levelised_tariff),
)
spilled_share = section.result(
    "spilled_share",
    "Share spilled in year 1",
    RATE,
    if_study(SUPPLIED, ratio(minimum(in_year(supply.spilled, 1), in_year(produced, 1)), in_year(produced, 1)), 0),
    note="The share of the solar energy that no load, battery or grid can take.",
    only=SUPPLIED,
)
extra_income = line(
    "extra_income", "Other income", MONEY, operating * coalesce(yearly_overrides["extra_income"], 0), summed=True
)
extra_cost = line(
    "extra_cost", "Other costs", MONEY, operating * coalesce(yearly_overrides["extra_cost"], 0) * a.om_factor.if_typed
)
other_income = if_study(OVERRIDDEN, extra_income, 0)

first_sales = priced_in_year_one * if_study(OVERRIDDEN, quoted_tariff, base_tariff)
first_fixed_payment = if_study(PAYS_FIXED, a.fixed_payment * a.tariff_factor, 0)
_first_bills = first_sales + first_fixed_payment
fixed_om = line(
    "fixed_om",
    "Fixed O&M before escalation",
    "currency/year",
    a.om_fixed
    + a.om_per_kwp * capacity
    + a.om_share_of_capital * project_cost
    + a.om_share_of_first_revenue * if_study(BY_HOUR, maximum(_first_bills, 0), _first_bills) * collected,
)
unindexed_om = line(
    "unindexed_om",
    "O&M before escalation",
    MONEY,
    (operating * fixed_om + a.om_per_kwh * produced + of_seller(lambda seller: seller.other_om)) * a.om_factor.if_typed,
)
om_index = price_index(
    section,
    "om_index",
    "O&M index",
    a.om_escalation,
    partial(currency.partly_foreign, a.om_foreign_share, a.om_foreign_escalation),
)
_own_om = unindexed_om * om_index + if_study(OVERRIDDEN, extra_cost, 0)
sites_om = line("sites_om", "The sites' O&M", MONEY, _own_om, summed=True)
overhead = line(
    "overhead", "Company's O&M in the year", MONEY, operating * a.portfolio_om * a.om_factor.if_typed * om_index
)
om = line("om", "O&M", MONEY, if_study(POOLED, sites_om + overhead, _own_om))


def replaced_evenly(share: Assumption, cost: Line) -> Expr:
    return share * cost / a.life_years


dated = if_study(replacements.has_value, total_where(replacements["year"], year, replacements["cost"]), 0)
worn = if_study(EQUIPMENT, inverter_replacement + of_seller(lambda seller: seller.replacement), 0)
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
lumpy_replacement = line(
    "lumpy_replacement", "Dated and worn replacement", MONEY, (dated + worn) * operating * equipment_index, summed=True
)
replacement = line("replacement", "Replacement", MONEY, unindexed_replacement * equipment_index, summed=True)
credit = of_seller(lambda seller: seller.credit)
unindexed_salvage = line(
    "unindexed_salvage",
    "Salvage before inflation",
    MONEY,
    a.salvage_share * project_cost * last_year + credit,
)
imported_credit = if_study(all_of(SUPPLIED, IMPORTS), credit * (imported_index - inflation_index), 0)
salvage = line("salvage", "Salvage", MONEY, unindexed_salvage * inflation_index + imported_credit, summed=True)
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


tariff_rule = in_proportion("revenue", base_tariff * first_year_priced + first_fixed_payment, a.tariff)
last_replacement = line("last_replacement_year", "Last dated replacement", YEAR, highest(replacements["year"]))
rules = (
    Rule(
        "refuse",
        "The buyer pays a tariff or a fixed payment",
        given(a.tariff) | (a.fixed_payment > 0),
        "The tariff is blank, and the fixed payment is 0.",
        "Fill one of them.",
        (a.tariff, a.fixed_payment),
        all_of(SOLD, PAYS_FIXED, none_of("", customers.has_value, a.tariff.has_value)),
    ),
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
