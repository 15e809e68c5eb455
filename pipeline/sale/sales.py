"""What the seller sells, bills and collects, year by year."""

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of, any_of, none_of
from ..assumptions.lists import customers, yearly_overrides
from ..declare import SOLD, Price, Rule
from ..formula.expression import Expr, Named, Slot, StudyCondition
from ..formula.functions import coalesce, given, if_study, maximum, minimum, ratio, where
from ..formula.returns import if_any
from ..formula.section import Section
from ..formula.series import in_year, present_value
from ..language import _
from ..plant.business import BILLED, POOLED, SUPPLIED, UNBILLED
from ..plant.energy import operating, produced
from ..plant.prices import OVERRIDDEN, quoted
from ..site import supply, supply_costs
from ..units import KWH, MONEY, PRICE, RATE
from .sellers import EXPORTS, of_seller
from .tariffs import PAYS_FIXED, SCALED, TARIFFS_TYPED, base_tariff, fixed_payment, quoted_tariff, tariff

section = Section("plant", "Plant: revenue")
line = section.line

sold = line("sold_kwh", "Energy sold", KWH, of_seller(lambda seller: seller.sold_kwh), summed=True)
first_year_sold = of_seller(lambda seller: seller.first_year_kwh)
priced = of_seller(lambda seller: seller.priced_kwh if seller.priced_kwh is not None else sold)
first_year_priced = of_seller(lambda x: x.first_year_kwh if x.priced_kwh is None else in_year(x.priced_kwh, 1))
priced_in_year_one = if_study(
    OVERRIDDEN, of_seller(lambda x: in_year(sold if x.priced_kwh is None else x.priced_kwh, 1)), first_year_priced
)


def discounted_sales_kwh(rate: Named) -> Expr:
    return present_value(sold, rate)


def discounted_exports(rate: Named) -> Expr:
    return if_study(EXPORTS, present_value(supply_costs.income, rate), 0)


COLLECTS = all_of(a.collection_rate.is_typed, BILLED)
collected = if_study(COLLECTS, a.collection_rate, 1)
_due = tariff * priced + if_study(PAYS_FIXED, fixed_payment, 0)
billed = line("billed", "Billed to the buyer", MONEY, _due, summed=True)
unpaid = line("unpaid", "Bills that are never paid", MONEY, (1 - collected) * maximum(billed, 0), summed=True)
export_income = of_seller(lambda seller: seller.export_income)
ADJUSTED = any_of("the revenue is not just the bills", a.collection_rate.is_typed, EXPORTS, POOLED, UNBILLED)
# A shock to the tariff is a shock to all of the revenue, so its multiplier scales an operator's exports too.
export_revenue = if_study(EXPORTS, export_income * a.tariff_factor, 0)
saving_in_cash = Slot()  # the supply fills it, since it needs the costs that are made from these lines
site_saving = line("site_saving", "The site's saving in cash, after any bills", MONEY, saving_in_cash, summed=True)
_received = if_study(ADJUSTED, billed - if_study(COLLECTS, unpaid, 0) + export_revenue, _due)
revenue = line("revenue", "Revenue", MONEY, if_study(BILLED, _received, site_saving), summed=True)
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
SEVERAL_TARIFFS = any_of("buyers may pay different tariffs", customers.uses("tariff"), POOLED)
mean_price = line(
    "mean_price", "Mean price of a kWh", PRICE, if_study(POOLED, where(sold > 0, billed / sold, 0), tariff)
)
RENT = Price(a.fixed_payment, *quoted(section, "fixed_payment", "Fixed payment in year 1", fixed_payment))
first_tariff, tariff_growth = quoted(section, "tariff", "Tariff in year 1", mean_price)
TARIFF = Price(
    a.tariff,
    first_tariff,
    tariff_growth,
    a.tariff_factor,
    any_of("", TARIFFS_TYPED, SCALED, SEVERAL_TARIFFS),
    rent=(all_of(LEASED, none_of("", POOLED)), RENT),
    moves_too=(any_of("", EXPORTS, PAYS_FIXED), _("Any export price and fixed payment change by that percentage too.")),
)
# The seller passes VAT on, so it is in none of the seller's own lines.
WITH_VAT = all_of(
    any_of("the seller's bills bear VAT", a.sale_vat_rate.is_typed, all_of(a.vat_rate.is_typed, SUPPLIED)), BILLED
)
sale_vat = line("sale_vat", "VAT on the seller's bills", MONEY, a.sale_vat_rate.or_default * billed, summed=True)
paid_by_buyer = billed + if_study(WITH_VAT, sale_vat, 0)
PRICED = all_of(SOLD, BILLED)
levelised_tariff = section.result(
    "levelised_tariff",
    "Levelised tariff",
    PRICE,
    ratio(discounted_bills, discounted_sales_kwh(a.discount_rate)),
    note="The flat nominal price that is worth as much as the tariff, at the discount rate. Set it beside an LCOE.",
    only=PRICED,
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
other_income = if_study(OVERRIDDEN, extra_income, 0)

first_sales = priced_in_year_one * if_study(OVERRIDDEN, quoted_tariff, base_tariff)
first_fixed_payment = if_study(PAYS_FIXED, a.fixed_payment * a.tariff_factor, 0)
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
)
