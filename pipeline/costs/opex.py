"""The seller's O&M, replacements and salvage, year by year."""

from functools import partial

from ..assumptions import catalogue as a
from ..assumptions.inputs import CONVERTED_KEYS
from ..assumptions.kinds import Assumption, Listing, all_of, any_of
from ..assumptions.lists import capital_items, replacements, yearly_overrides
from ..declare import Rule
from ..formula.expression import Expr, Line, Named, StudyCondition
from ..formula.functions import coalesce, given, if_study, maximum
from ..formula.section import Section
from ..formula.series import highest, lowest, total_where, year
from ..language import _
from ..plant import battery, currency
from ..plant.business import BY_HOUR, POOLED, SUPPLIED
from ..plant.energy import capacity, last_year, operating, produced
from ..plant.equipment import EQUIPMENT, PER_BATTERY, inverter_again, inverter_replacement, item_cost
from ..plant.prices import OVERRIDDEN, inflation_index, price_index
from ..sale.sales import collected, first_fixed_payment, first_sales, first_year_priced
from ..sale.sellers import of_seller
from ..sale.tariffs import base_tariff
from ..units import FACTOR, MONEY, YEAR
from .capital import in_proportion, project_cost

section = Section("plant", "Plant: running costs")
line = section.line

bought = of_seller(lambda seller: seller.purchases)
extra_cost = line(
    "extra_cost", "Other costs", MONEY, operating * coalesce(yearly_overrides["extra_cost"], 0) * a.om_factor.if_typed
)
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
OM_TYPED_ABROAD = StudyCondition(
    "O&M is typed in the foreign currency",
    lambda values: any(x.key in values.get(CONVERTED_KEYS, ()) for x in (a.om_fixed, a.om_per_kwp, a.om_per_kwh)),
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


tariff_rule = in_proportion("revenue", base_tariff * first_year_priced + first_fixed_payment, a.tariff)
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
        battery.exists,
        "A capital item is priced per battery kWh, and there is no battery, so it costs nothing.",
        about=battery.SIZED_BY,
        only=PER_BATTERY,
    ),
    _not_tiny(capital_items, item_cost),
    _not_tiny(replacements, replacements["cost"]),
)
