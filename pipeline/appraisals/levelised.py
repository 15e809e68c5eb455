"""What must a kWh sell for? After Shinwari, Ali and Nayyar (2004), who follow the IEA's 1991 guidelines."""

from collections.abc import Iterator

from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of, any_of, none_of
from ..assumptions.lists import yearly_overrides
from ..common import cautions
from ..common.grid_sale import levelised_on_received
from ..costs import alternative, capital, opex
from ..costs.depreciation import depreciation_rules, depreciation_share
from ..declare import Appraisal, Bars, Caution, Chart, Entry, Figures, Findings, Footer, Row, Rule, Statement, row
from ..formula.expression import Expr, Line
from ..formula.functions import coalesce, given, if_study, minimum, ratio, where
from ..formula.returns import if_any
from ..formula.section import Section
from ..formula.series import in_year, present_value
from ..language import _
from ..plant import currency, energy, prices
from ..plant.business import BY_HOUR, CURTAILED, HOSTED, OPERATED
from ..sale import delivery, sales, sellers, tariffs
from ..site import supply_costs
from ..units import KWH, MONEY, PRICE, YEARS


def pv(line: Line) -> Expr:
    return present_value(line, a.discount_rate)


def per_kwh(section: Section, parts: list[Line], energy_kwh: Line) -> list[Line]:
    return [
        section.line(f"{x.key.partition('.')[2]}_per_kwh", f"{x.label} per kWh", PRICE, ratio(x, energy_kwh))
        for x in parts
    ]


solar = Section("levelised", "Levelised cost: solar")

investment = solar.result("investment", "Discounted investment", MONEY, pv(capital.outlay))
om = solar.result("om", "Discounted O&M", MONEY, pv(opex.om) + if_study(OPERATED, pv(sellers.purchases), 0))
replacement = solar.result("replacement", "Discounted replacement", MONEY, pv(opex.replacement))
energy_kwh = solar.line("discounted_energy_kwh", "Discounted energy", KWH, sales.discounted_sales_kwh(a.discount_rate))
lcoe = solar.result(
    "lcoe",
    "Levelised cost of solar",
    PRICE,
    ratio(investment + om + replacement, energy_kwh),
    note="A flat nominal price that covers costs before tax, with no credit for a grant or salvage.",
)
components = per_kwh(solar, [investment, om, replacement], energy_kwh)

depreciation_flow = solar.line("yearly_depreciation", "Depreciation", MONEY, depreciation_share * capital.project_cost)
depreciation = solar.result("depreciation", "Discounted depreciation", MONEY, pv(depreciation_flow))
salvage = solar.result("salvage", "Discounted salvage value", MONEY, pv(opex.salvage))
# Exports are already taken off the running costs.
_sales = if_study(sellers.EXPORTS, pv(sales.revenue) - pv(supply_costs.income), pv(sales.revenue))
revenue = solar.result("revenue", "Discounted revenue at the tariff", MONEY, _sales)
# With yearly tariffs, the whole profile is scaled up or down together.
contracted = given(yearly_overrides["tariff"]) & (tariffs.listed_tariff > 0)
profile = if_study(
    prices.OVERRIDDEN,
    where(contracted, tariffs.tariff / tariffs.base_tariff, tariffs.tariff_index),
    tariffs.tariff_index,
)
indexed_energy = solar.line(
    "indexed_energy_kwh", "Energy × tariff index", KWH, sales.priced * profile * sales.collected
)
units_sold = solar.line("discounted_indexed_energy_kwh", "Discounted energy × tariff index", KWH, pv(indexed_energy))
kept = 1 - a.tax_rate
to_recover = solar.line(
    "cost_after_tax",
    "Discounted cost after tax",
    MONEY,
    investment
    + kept * (om + replacement - salvage - if_study(prices.OVERRIDDEN, pv(sales.extra_income), 0))
    - a.tax_rate * depreciation,
)
npv = solar.result(
    "npv",
    "After-tax NPV at the tariff",
    MONEY,
    kept * revenue - to_recover,
    note="Nominal, after tax with losses refunded, at the discount rate; no tax holiday, loan or grant.",
)
undevalued_section, undevalued_npv = currency.without_devaluation(
    npv, solar.prefix, "Levelised cost with no devaluation"
)
lower_npv = solar.line("lower_npv", "After-tax NPV net of any devaluation", MONEY, minimum(npv, undevalued_npv))
_earned = sales.revenue + sales.other_income + opex.salvage - opex.om - opex.replacement - opex.bought
after_tax = solar.line(
    "cash_flow_after_tax",
    "Cash flow after tax",
    MONEY,
    kept * _earned + a.tax_rate * depreciation_flow - capital.outlay,
)
# O&M that is a share of revenue follows the price, as if that many kWh went unpaid.
first_price = if_study(
    prices.OVERRIDDEN, where(tariffs.listed_tariff > 0, tariffs.quoted_tariff / tariffs.base_tariff, 1), 1
)
shared_kwh = (
    a.om_share_of_first_revenue * sales.priced_in_year_one * first_price * a.om_factor.if_typed * sales.collected
)
shared = solar.line(
    "om_share_kwh", "Energy whose price goes to O&M", KWH, shared_kwh * energy.operating * opex.om_index
)
units_kept = solar.line(
    "discounted_kept_energy_kwh", "Discounted energy whose price is kept", KWH, units_sold - pv(shared)
)
other_revenue = if_study(any_of("", tariffs.PAYS_FIXED, sellers.EXPORTS), revenue - units_sold * tariffs.base_tariff, 0)
whatever_price = solar.line(
    "cost_at_no_price",
    "That cost, less what follows the price",
    MONEY,
    to_recover - kept * pv(shared) * tariffs.base_tariff - kept * other_revenue,
)
generation_cost = solar.result(
    "generation_cost",
    "Generation cost",
    PRICE,
    ratio(whatever_price, kept * units_kept),
    note="The starting tariff, escalating like the tariff, at which the after-tax NPV is zero.",
)
sale_price = solar.result(
    "sale_price",
    "Sale price",
    PRICE,
    if_any(generation_cost, generation_cost * (1 + a.markup)),
    note="With the mark-up.",
)
revenue_at_price = solar.result(
    "revenue_at_sale_price", "Discounted revenue at the sale price", MONEY, if_any(sale_price, sale_price * units_sold)
)
npv_at_price = solar.result(
    "npv_at_sale_price",
    "After-tax NPV at the sale price",
    MONEY,
    if_any(sale_price, kept * sale_price * units_kept - whatever_price),
)


running_supply = solar.line(
    "supply_costs",
    "Fuel, grid and the generator's O&M",
    MONEY,
    sellers.purchases + sellers.of_seller(lambda seller: seller.other_om) * a.om_factor.if_typed,
)
first_year_supply = in_year(running_supply, 1)


def payback_at(price: Expr) -> Expr:
    one_year_om = opex.fixed_om * a.om_factor.if_typed + shared_kwh * (price - tariffs.base_tariff)
    one_year_om += a.om_per_kwh * a.om_factor.if_typed * energy.first_year_energy + if_study(
        OPERATED, first_year_supply, 0
    )
    return ratio(
        investment, (sales.first_year_priced * price + sales.first_fixed_payment) * sales.collected - one_year_om
    )


SIMPLE = "The investment over one year's margin, with no escalation or tax."
simple_payback = solar.result(
    "simple_payback_years",
    "Simple payback at the tariff",
    YEARS,
    payback_at(tariffs.base_tariff),
    none="never",
    note=SIMPLE,
)
payback_at_price = solar.result(
    "payback_at_sale_price",
    "Simple payback at the sale price",
    YEARS,
    if_any(sale_price, payback_at(sale_price)),
    none="never",
    note=SIMPLE,
)

thermal = Section("levelised", "Levelised cost: the alternative", only=alternative.EXISTS)

fuel_index = prices.price_index(thermal, "fuel_index", "Fuel price index", a.fuel_escalation)
fuel_per_kwh = thermal.line(
    "alt_fuel_cost_used",
    "Alternative's fuel cost used",
    PRICE,
    coalesce(a.alt_fuel_cost_per_kwh, alternative.litres_per_kwh * a.fuel_price_per_litre),
)
alt_flows = [
    thermal.line(
        "alt_yearly_outlay", "Alternative's outlay", MONEY, alternative.unindexed_outlay * capital.capital_index
    ),
    thermal.line(
        "alt_yearly_om", "Alternative's O&M", MONEY, (alternative.fixed_om + alternative.variable_om) * opex.om_index
    ),
    thermal.line(
        "alt_yearly_replacement",
        "Alternative's replacement",
        MONEY,
        alternative.unindexed_replacement * prices.inflation_index,
    ),
    thermal.line("alt_yearly_fuel", "Alternative's fuel", MONEY, alternative.energy * fuel_per_kwh * fuel_index),
]
alt_investment, alt_om, alt_replacement, alt_fuel = alt_parts = [
    thermal.result(f"alt_{key}", f"Alternative's discounted {words}", MONEY, pv(flow))
    for key, words, flow in zip(
        ("investment", "om", "replacement", "fuel"),
        ("investment", "O&M", "replacement", "fuel"),
        alt_flows,
        strict=True,
    )
]
alt_energy = thermal.line("alt_discounted_energy_kwh", "Alternative's discounted energy", KWH, pv(alternative.energy))
alt_lcoe = thermal.result(
    "alt_lcoe",
    "Levelised cost of the alternative",
    PRICE,
    ratio(alt_investment + alt_om + alt_replacement + alt_fuel, alt_energy),
    note="On the same basis, with its fuel.",
)
alt_components = per_kwh(thermal, alt_parts, alt_energy)
gap = thermal.result(
    "lcoe_gap",
    "Levelised cost gap",
    PRICE,
    if_any(lcoe, if_any(alt_lcoe, lcoe - alt_lcoe)),
    note="Solar less the alternative.",
)

_bills = sales.discounted_bills
price_received = thermal.line(
    "price_received",
    "Levelised price of a kWh received",
    PRICE,
    if_study(
        HOSTED, levelised_on_received(_bills, sellers.own_output), levelised_on_received(_bills, delivery.delivered)
    ),
)
PAYS_FOR_MORE = any_of("", CURTAILED, delivery.PROMISES, all_of(HOSTED, a.deemed_share.is_typed))


def _account(f: Findings) -> Iterator[str]:
    if f[a.tax_holiday_years]:
        yield _("These figures leave out the tax holiday.")


one_tax_rate = Rule(
    "warn",
    "The levelised cost has the same tax rate as the study's years",
    a.tax_rate < 0,
    _(
        'The levelised cost uses one tax rate, and leaves out those on the sheet "{sheet}".',
        sheet=yearly_overrides.label,
    ),
    'The appraisal "finance" counts them.',
    (a.tax_rate,),
    yearly_overrides.uses("tax_rate"),
)
ignored_grant = Caution(
    applies=capital.total_grant > 0,
    what=lambda f: _(
        "The levelised cost ignores the grant of {grant}. Net of it, {cost} would be {net}.",
        grant=f.format_prose(capital.total_grant),
        cost=f.format_prose(lcoe),
        net=f.format_prose_value(f[lcoe - ratio(capital.discounted_grant(a.discount_rate), energy_kwh)], lcoe, f[lcoe]),
    ),
    remedy='The appraisals "cash_flow" and "finance" count it.',
    about=(a.grant,),
)

COSTS = [investment, om, replacement]
NAMES = ["Investment", "O&M", "Replacement", "Fuel"]
APPRAISAL = Appraisal(
    name="levelised",
    title="Levelised cost",
    sells=True,
    needs_a_tariff=True,
    cost_of_a_kwh=lcoe,
    sections=(solar, undevalued_section, thermal),
    account=_account,
    headline=(lcoe, alt_lcoe, generation_cost, sale_price, npv, simple_payback),
    key_figures=(
        *(Entry(x, only=alternative.EXISTS) for x in (lcoe, alt_lcoe, sales.levelised_tariff)),
        Entry(generation_cost, only=none_of("", alternative.EXISTS)),
        npv,
        simple_payback,
    ),
    leads=(Entry(gap, only=alternative.EXISTS), Entry(lower_npv, only=currency.DEVALUED), npv),
    rankings=(lcoe,),
    rules=(
        alternative.timeline_rule,
        opex.tariff_rule,
        one_tax_rate,
        capital.escalation_rule,
        *depreciation_rules,
    ),
    cautions=(
        *cautions.LOW_DISCOUNT,
        cautions.drifting_tariff,
        cautions.slow_drift,
        cautions.idle_battery,
        *cautions.LOCAL_IMPORTS,
        ignored_grant,
    ),
    tables=(
        Figures(
            "levelised",
            "Levelised cost of the solar plant",
            "Levelised cost",
            [*map(row, COSTS), row(lcoe, bold=True)],
            shown_in="annex",
        ),
        Figures(
            "levelised_comparison",
            "Solar beside the alternative",
            "Levelised cost",
            [
                *(
                    Row(of_solar.label, of_solar, of_alternative)
                    for of_solar, of_alternative in zip(COSTS, alt_parts, strict=False)
                ),
                Row("Discounted fuel", None, alt_fuel),
                Row("Discounted energy", energy_kwh, alt_energy),
                *(
                    Row(f"{name} per kWh", *pair)
                    for name, *pair in zip(NAMES, [*components, None], alt_components, strict=True)
                ),
                Row("Levelised cost", lcoe, alt_lcoe, bold=True),
                Row("Levelised price to the buyer", sales.levelised_tariff, alt_lcoe),
                Row(price_received.label, price_received, alt_lcoe, only=PAYS_FOR_MORE),
            ],
            columns=("Solar", "Alternative"),
            only=alternative.EXISTS,
        ),
        Figures(
            "levelised_price",
            "Generation cost and sale price",
            "Levelised cost",
            [
                *map(row, (investment, om, depreciation, replacement, salvage)),
                row(generation_cost, bold=True),
                row(sale_price, bold=True),
                *map(row, (revenue_at_price, npv_at_price, payback_at_price, revenue, npv, simple_payback)),
            ],
            shown_in="alone",
        ),
        Statement(
            "levelised_flows",
            "Yearly flows of the solar plant",
            "Levelised cost",
            [
                energy.produced,
                Entry(sellers.served, only=OPERATED),
                Entry(sellers.to_host, only=HOSTED),
                Entry(delivery.sold, only=any_of("", BY_HOUR, CURTAILED)),
                *sellers.PURCHASES,
                capital.outlay,
                opex.om,
                opex.replacement,
                sales.revenue,
                Entry(sales.extra_income, optional=True, only=prices.OVERRIDDEN),
                opex.salvage,
                depreciation_flow,
            ],
            thousands=True,
            footers=[Footer("Levelised cost", lcoe, at=a.discount_rate)],
        ),
        Statement(
            "levelised_alt_flows",
            "Yearly flows of the alternative",
            "Levelised cost",
            [alternative.energy, *alt_flows],
            thousands=True,
            footers=[Footer("Levelised cost", alt_lcoe, at=a.discount_rate)],
            only=alternative.EXISTS,
        ),
    ),
    charts=(
        Chart("The solar plant's yearly flows", "line", [sales.revenue, opex.om, opex.replacement]),
        Bars(
            "Levelised cost by component",
            [Row("Solar", *components, None), Row("Alternative", *alt_components, only=alternative.EXISTS)],
            NAMES,
        ),
    ),
)
