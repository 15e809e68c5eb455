"""What must a kWh sell for? After Shinwari, Ali and Nayyar (2004), who follow the IEA's 1991 guidelines."""

from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of, any_of, none_of
from ..assumptions.lists import yearly_overrides
from ..declare import (
    SOLE_SELLER,
    Appraisal,
    Bars,
    BreakEvenPrice,
    Caution,
    Chart,
    Entry,
    Figures,
    Findings,
    Footer,
    Risk,
    Row,
    Rule,
    Statement,
    row,
)
from ..formula.expression import Expr, Line
from ..formula.functions import coalesce, given, if_study, minimum, ratio, where
from ..formula.returns import if_any
from ..formula.section import Section
from ..formula.series import in_year, present_value, total
from ..language import _, joined
from ..plant import alternative, capital, cautions, costs, currency, delivery, energy, prices, sellers, supply_costs
from ..plant.buyers import BY_HOUR, CURTAILED, HOSTED, OPERATED
from ..plant.delivery_report import MOST_MISSED, damages
from ..plant.returns import foreign_name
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
om = solar.result("om", "Discounted O&M", MONEY, pv(costs.om) + if_study(OPERATED, pv(sellers.purchases), 0))
replacement = solar.result("replacement", "Discounted replacement", MONEY, pv(costs.replacement))
energy_kwh = solar.line("discounted_energy_kwh", "Discounted energy", KWH, costs.discounted_sales_kwh(a.discount_rate))
lcoe = solar.result(
    "lcoe",
    "Levelised cost of solar",
    PRICE,
    ratio(investment + om + replacement, energy_kwh),
    note="A flat nominal price that covers costs before tax, with no credit for a grant or salvage.",
)
components = per_kwh(solar, [investment, om, replacement], energy_kwh)

depreciation_flow = solar.line(
    "yearly_depreciation", "Depreciation", MONEY, costs.depreciation_share * capital.project_cost
)
depreciation = solar.result("depreciation", "Discounted depreciation", MONEY, pv(depreciation_flow))
salvage = solar.result("salvage", "Discounted salvage value", MONEY, pv(costs.salvage))
# Exports are already taken off the running costs.
_sales = if_study(sellers.EXPORTS, pv(costs.revenue) - pv(supply_costs.income), pv(costs.revenue))
revenue = solar.result("revenue", "Discounted revenue at the tariff", MONEY, _sales)
# With yearly tariffs, the whole profile is scaled up or down together.
contracted = given(yearly_overrides["tariff"]) & (prices.listed_tariff > 0)
profile = if_study(
    prices.OVERRIDDEN, where(contracted, prices.tariff / prices.base_tariff, prices.tariff_index), prices.tariff_index
)
indexed_energy = solar.line(
    "indexed_energy_kwh", "Energy × tariff index", KWH, costs.priced * profile * costs.collected
)
units_sold = solar.line("discounted_indexed_energy_kwh", "Discounted energy × tariff index", KWH, pv(indexed_energy))
kept = 1 - a.tax_rate
to_recover = solar.line(
    "cost_after_tax",
    "Discounted cost after tax",
    MONEY,
    investment
    + kept * (om + replacement - salvage - if_study(prices.OVERRIDDEN, pv(costs.extra_income), 0))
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
seller_gains = if_study(currency.WINDFALL, lower_npv, npv) >= 0
# O&M that is a share of revenue follows the price, as if that many kWh went unpaid.
first_price = if_study(
    prices.OVERRIDDEN, where(prices.listed_tariff > 0, prices.quoted_tariff / prices.base_tariff, 1), 1
)
shared_kwh = (
    a.om_share_of_first_revenue * costs.priced_in_year_one * first_price * a.om_factor.if_typed * costs.collected
)
shared = solar.line(
    "om_share_kwh", "Energy whose price goes to O&M", KWH, shared_kwh * energy.operating * costs.om_index
)
units_kept = solar.line(
    "discounted_kept_energy_kwh", "Discounted energy whose price is kept", KWH, units_sold - pv(shared)
)
other_revenue = if_study(any_of("", prices.PAYS_FIXED, sellers.EXPORTS), revenue - units_sold * prices.base_tariff, 0)
whatever_price = solar.line(
    "cost_at_no_price",
    "That cost, less what follows the price",
    MONEY,
    to_recover - kept * pv(shared) * prices.base_tariff - kept * other_revenue,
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
    one_year_om = costs.fixed_om * a.om_factor.if_typed + shared_kwh * (price - prices.base_tariff)
    one_year_om += a.om_per_kwh * a.om_factor.if_typed * energy.first_year_energy + if_study(
        OPERATED, first_year_supply, 0
    )
    return ratio(
        investment, (costs.first_year_priced * price + costs.first_fixed_payment) * costs.collected - one_year_om
    )


SIMPLE = "The investment over one year's margin, with no escalation or tax."
simple_payback = solar.result(
    "simple_payback_years",
    "Simple payback at the tariff",
    YEARS,
    payback_at(prices.base_tariff),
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
        "alt_yearly_om", "Alternative's O&M", MONEY, (alternative.fixed_om + alternative.variable_om) * costs.om_index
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


is_cheaper = given(gap) & (gap <= 0)
# A buyer also pays for energy that never arrives, and damages only make up for what it must find elsewhere.
_gross_bills = costs.discounted_bills + if_study(delivery.PROMISES, pv(damages), 0)
_received = if_study(HOSTED, pv(sellers.own_output), pv(delivery.delivered))
price_received = thermal.line(
    "price_received", "Levelised price of a kWh received", PRICE, ratio(_gross_bills, _received)
)
PAYS_FOR_MORE = any_of("", CURTAILED, delivery.PROMISES, all_of(HOSTED, a.deemed_share.is_typed))
buyer_price = if_study(PAYS_FOR_MORE, price_received, costs.levelised_tariff)
is_kept = if_study(delivery.PROMISES, delivery.worst_share, 0) <= MOST_MISSED
buyer_gains = if_study(delivery.PROMISES, is_cheaper & is_kept, is_cheaper) & (buyer_price <= alt_lcoe)


def _price_paid(f: Findings) -> str:
    price = price_received if f.has(PAYS_FOR_MORE) else costs.levelised_tariff
    both = {"tariff": f.format_prose(price, alt_lcoe), "other": f.format_prose(alt_lcoe, price)}
    if not f[is_kept]:
        return _("Too much of the promise is missed for the buyer to count on it in place of the alternative.")
    if f.has(PAYS_FOR_MORE):
        return _(
            "For each kWh that it receives the buyer pays {tariff}, against the alternative's cost of {other}.", **both
        )
    if not f[is_cheaper] or f[buyer_gains]:
        return _("The buyer pays a levelised tariff of {tariff}.", tariff=both["tariff"])
    return _("The buyer pays a levelised tariff of {tariff}, more than the alternative's cost of {other}.", **both)


def _against_the_alternative(f: Findings) -> str:
    both = {"solar": f.format_prose(lcoe, alt_lcoe), "other": f.format_prose(alt_lcoe, lcoe)}
    if f[gap] > 0:
        return _("Solar's levelised cost is {solar}, more than the alternative's {other}.", **both)
    if f[gap] < 0:
        return _("Solar's levelised cost is {solar}, less than the alternative's {other}.", **both)
    return _("Solar's levelised cost is {solar}, and the alternative's is {other}.", **both)


def _against_the_tariff(f: Findings) -> str:
    """Beside an alternative, a second cost of a kWh would only confuse."""
    if f[npv] >= 0 and not f[seller_gains]:
        return _(
            "The tariff covers the cost after tax only in devalued money: with no devaluation, the NPV is {npv}.",
            npv=f.format_prose(lower_npv),
        )
    if f.has(prices.TARIFFS_TYPED) or f.has(prices.PAYS_FIXED) or f.has(alternative.EXISTS):
        if f[npv] >= 0:
            return _("The tariff covers the cost after tax: the NPV is {npv}.", npv=f.format_prose(npv))
        return _("The tariff does not cover the cost after tax: the NPV is {npv}.", npv=f.format_prose(npv))
    both = {
        "tariff": f.format_prose_value(float(f"{f[prices.quoted_tariff]:.7g}"), a.tariff, exact=True),
        "cost": f.format_prose(generation_cost, prices.quoted_tariff),
    }
    if f[npv] >= 0:
        return _("The tariff of {tariff} covers the generation cost after tax, {cost}.", **both)
    return _("The tariff of {tariff} does not cover the generation cost after tax, {cost}.", **both)


def verdict(f: Findings) -> str:
    """The buyer's answer and the seller's, in sentences."""
    told = []
    if f.has(alternative.EXISTS):
        told = [_against_the_alternative(f), _price_paid(f)]
        if f[is_cheaper] and not f[buyer_gains]:
            told.reverse()  # what decides the answer comes first
    told.append(_against_the_tariff(f))
    if f[a.tax_holiday_years]:
        told.append(_("That figure leaves out the tax holiday."))
    if f[capital.total_grant]:
        told.append(_("It does not count the grant of {grant}.", grant=f.format_prose(capital.total_grant)))
    return joined(told)


def parties(f: Findings) -> tuple[list[str], list[str]]:
    """Who gains and who loses.

    With no alternative, nothing says whether a buyer gains: the answer is then the seller's.
    """
    seller = [_("The seller (after tax, without the grant)") if f[capital.total_grant] else _("The seller (after tax)")]
    if not f.has(alternative.EXISTS):
        return (seller, []) if f[seller_gains] else ([], seller)
    if not f[buyer_gains]:
        return [], [_("The buyer")]
    return [_("The buyer")], seller if f.has(SOLE_SELLER) and not f[seller_gains] else []


def _total_after_tax(index: Expr) -> Expr:
    """The sum of the seller's flows, each divided by that year's index."""
    earned = costs.revenue + costs.other_income + costs.salvage - costs.om - costs.replacement - costs.bought
    return total(Line("", "", MONEY, (kept * earned + a.tax_rate * depreciation_flow - capital.outlay) / index))


total_abroad, total_in_real_terms = map(_total_after_tax, (currency.index, prices.inflation_index))


def alarms(f: Findings) -> dict[str, str]:
    """The alarms of a seller whom a low discount rate lets pass, where no other appraisal gives the IRR."""
    found = {}
    if f.has(SOLE_SELLER) and f[seller_gains]:
        if f.has(currency.DRIFTS) and f[total_abroad] < 0:
            found["abroad"] = _("The owners lose money in {currency}", currency=foreign_name(f))
        if f[total_in_real_terms] < 0:
            found["inflation"] = _("The seller's return is below inflation")
    return found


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
    who=lambda f: _("The buyer") if f.has(alternative.EXISTS) else _("The seller"),
    parties=parties,
    sells=True,
    pool_margin=npv,
    cost_of_a_kwh=lcoe,
    gauges=(npv,),
    question=lambda f: (
        _("Is solar the cheaper kWh?") if f.has(alternative.EXISTS) else _("Can it be made for the tariff?")
    ),
    sections=(solar, undevalued_section, thermal),
    alarms=alarms,
    passes=if_study(alternative.EXISTS, buyer_gains, seller_gains),
    verdict=verdict,
    headline=(lcoe, alt_lcoe, generation_cost, sale_price, npv, simple_payback),
    key_figures=(
        *(Entry(x, only=alternative.EXISTS) for x in (lcoe, alt_lcoe, costs.levelised_tariff)),
        Entry(generation_cost, only=none_of("", alternative.EXISTS)),
        npv,
        simple_payback,
    ),
    usually_has=(a.inflation_rate, a.tax_rate, a.om_per_kwp),
    leads=(gap, npv),
    devalued_leads={npv: lower_npv},
    compared=(npv, lcoe),
    rankings=(lcoe,),
    break_even_prices=(
        BreakEvenPrice(
            "Tariff that covers the cost, net of the devaluation",
            costs.TARIFF,
            lower_npv,
            currency.DEVALUED,
        ),
        BreakEvenPrice("Tariff that covers the generation cost, with no tax holiday", costs.TARIFF, npv),
    ),
    risks=(Risk("levelised.npv_negative", "The after-tax NPV at the tariff is negative", npv < 0),),
    rules=(
        alternative.timeline_rule,
        costs.tariff_rule,
        one_tax_rate,
        capital.escalation_rule,
        *costs.depreciation_rules,
    ),
    cautions=(
        *cautions.LOW_DISCOUNT,
        cautions.drifting_tariff,
        cautions.idle_battery,
        cautions.local_replacements,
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
                Row("Levelised price to the buyer", costs.levelised_tariff, alt_lcoe),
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
                costs.om,
                costs.replacement,
                costs.revenue,
                Entry(costs.extra_income, optional=True, only=prices.OVERRIDDEN),
                costs.salvage,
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
        Chart("The solar plant's yearly flows", "line", [costs.revenue, costs.om, costs.replacement]),
        Bars(
            "Levelised cost by component",
            [Row("Solar", *components, None), Row("Alternative", *alt_components, only=alternative.EXISTS)],
            NAMES,
        ),
    ),
)
