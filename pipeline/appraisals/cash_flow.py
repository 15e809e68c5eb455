"""Does the plant pay its owner? After Guaita-Pradas, Marí Soucase and Aka (2015)."""

from ..assumptions import catalogue as a
from ..assumptions.kinds import none_of
from ..declare import (
    SOLE_SELLER,
    Appraisal,
    BreakEvenPrice,
    Chart,
    Entry,
    Findings,
    Footer,
    Price,
    Risk,
    Scale,
    Statement,
    comes_back,
    is_a_return,
)
from ..formula.expression import Expr, Named
from ..formula.functions import given, if_study, maximum, minimum, ratio, where, whole_part
from ..formula.returns import if_any, internal_rate_of_return, payback_period
from ..formula.section import Section
from ..formula.series import compounded, present_value, total
from ..language import _, joined
from ..plant import capital, cautions, costs, currency, prices
from ..plant.buyers import HOSTED, SEEKS_CONNECTION_GRANT, SEEKS_LUMP_GRANT
from ..plant.returns import below_inflation, bridging, foreign_name, poor_abroad
from ..units import COUNT, FOREIGN, KWH, MONEY, PRICE, RATE

section = Section("cash_flow", "Owner's cash flow")
line, result = section.line, section.result

outlay = line("capital_outlay", "Capital outlay", MONEY, capital.net_outlay)
tariff = line("tariff", "Electric tariff", PRICE, prices.tariff)
energy = line("energy_kwh", "Energy production", KWH, costs.sold)
revenue = line("revenue", "Energy value", MONEY, costs.revenue)
expenses = line("expenses", "Total expenses", MONEY, costs.om + costs.replacement + costs.bought)
net = line("net_cash_flow", "Cash flow", MONEY, revenue + costs.other_income + costs.salvage - expenses - outlay)
accumulated = section.running_total("accumulated_cash_flow", "Accumulated cash flow", net)
discounted = line("discounted_cash_flow", "Discounted cash flow", MONEY, net / compounded(a.discount_rate))
accumulated_discounted = section.running_total(
    "accumulated_discounted_cash_flow", "Accumulated discounted cash flow", discounted
)

npv = result(
    "npv",
    "Owner's NPV",
    MONEY,
    present_value(net, a.discount_rate),
    note="Nominal flows before tax and loans, at the discount rate.",
)
irr = internal_rate_of_return(section, "irr", "Owner's IRR", net, "Nominal, before tax and loans.")
flow_abroad = line("net_cash_flow_foreign", "Cash flow in the foreign currency", FOREIGN, net / currency.rate)
irr_foreign = internal_rate_of_return(
    section,
    "irr_foreign",
    "Owner's IRR in the foreign currency",
    flow_abroad,
    "Each year's flow at that year's exchange rate.",
    only=currency.DRIFTS,
)
# A devaluation that swells an indexed tariff must not turn a No into a Yes.
undevalued_section, undevalued = currency.without_devaluation(
    npv, section.prefix, "Owner's cash flow with no devaluation"
)
undevalued_npv = line("npv_without_devaluation", "NPV with no devaluation", MONEY, undevalued)
lower_npv = line("lower_npv", "Owner's NPV net of any devaluation", MONEY, minimum(npv, undevalued_npv))
pays = if_study(currency.WINDFALL, lower_npv, npv) >= 0
net_yield = result(
    "net_yield",
    "Net yield",
    RATE,
    if_any(irr, irr - a.discount_rate),
    none="no IRR",
    note="IRR less the discount rate.",
)
payback_years = payback_period(section, "payback_years", "Payback", net, accumulated, "From year 0.")
discounted_payback = payback_period(
    section, "discounted_payback_years", "Discounted payback", discounted, accumulated_discounted, "From year 0."
)
lifetime_energy = result("lifetime_energy_kwh", "Lifetime energy", KWH, total(energy))
net_capital = line("net_capital", "Outlay less salvage", MONEY, outlay - costs.salvage)


def lcoe_at(rate: Named) -> Expr:
    timing = where(a.lcoe_timing.equals("start of year"), 1 + rate, 1)
    return ratio(
        present_value(net_capital, rate) / timing + present_value(expenses, rate) - costs.discounted_exports(rate),
        present_value(energy, rate),
    )


lcoe = result(
    "lcoe",
    "Owner's LCOE",
    PRICE,
    lcoe_at(a.discount_rate),
    note="A flat nominal price that covers costs before tax, net of any grant and salvage.",
)

table_rates = Scale("lcoe_rates", "Discount rate", RATE, [0.03, 0.04, 0.05, 0.07, 0.10, 0.15])
lcoe_by_rate = line("lcoe_by_rate", "LCOE", PRICE, lcoe_at(table_rates))
tariff_by_rate = line(
    "tariff_by_rate",
    "Levelised tariff",
    PRICE,
    ratio(
        if_study(costs.ADJUSTED, present_value(costs.billed, table_rates), present_value(revenue, table_rates)),
        present_value(energy, table_rates),
    ),
)
# The chart runs from 1% to 25%, or further if it must reach the discount rate or an IRR of up to 200%.
_CHART_STEPS = 25
chart_step = Scale("npv_rates", "Step of the chart", COUNT, range(_CHART_STEPS))
_own_irr = where(given(irr), minimum(irr, 2), a.discount_rate)
_lowest = minimum(whole_part(100 * minimum(a.discount_rate, maximum(_own_irr, -0.2))), 1)
_spacing = 1 + whole_part((110 * maximum(a.discount_rate, _own_irr) - _lowest) / (_CHART_STEPS - 1))
chart_rates = section.helper_line(
    "chart_rate", "Discount rate", RATE, (_lowest + maximum(_spacing, 1) * chart_step) / 100
)
npv_by_rate = line("npv_by_rate", "NPV", MONEY, present_value(net, chart_rates))


def verdict(f: Findings) -> str:
    """The owner's answer, in sentences."""
    worth = {"npv": f.format_prose(npv), "rate": f.format_prose(a.discount_rate)}
    if f[pays]:
        told = [_("Before tax and loans, the plant pays its owner: its NPV is {npv} at {rate}.", **worth)]
    elif f[npv] >= 0:
        told = [
            _(
                "Before tax and loans, the plant does not pay its owner: its NPV of {npv} at {rate} is counted in"
                " devalued money, and would be {net} with no devaluation.",
                net=f.format_prose(undevalued_npv),
                **worth,
            )
        ]
    else:
        told = [_("Before tax and loans, the plant does not pay its owner: its NPV is {npv} at {rate}.", **worth)]
    if is_a_return(f, irr, npv, a.discount_rate):
        told.append(_("Its IRR is {irr}.", irr=f.format_prose(irr, a.discount_rate)))
        if f.has(currency.DRIFTS) and f[given(irr_foreign)]:
            told.append(_("In {currency} it is {irr}.", currency=foreign_name(f), irr=f.format_prose(irr_foreign)))
    else:
        told.append(_("Its IRR would mislead here.") if f[given(irr)] else _("It has no IRR."))
    return joined([*told, comes_back(f, payback_years), bridging(f) if f.has(SOLE_SELLER) else ""])


def alarms(f: Findings) -> dict[str, str]:
    found = poor_abroad(f, irr_foreign, flow_abroad, a.discount_rate, is_a_return(f, irr, npv, a.discount_rate))
    return found | below_inflation(f, irr, npv, a.discount_rate)


APPRAISAL = Appraisal(
    name="cash_flow",
    title="The owner's cash flow",
    who=lambda f: _("The developer") if f.has(HOSTED) else _("The owner"),
    sells=True,
    is_of_the_company=True,
    cost_of_a_kwh=lcoe,
    gauges=(npv,),
    alarms=alarms,
    question=lambda f: _("Does it pay?"),
    sections=(section, undevalued_section),
    passes=pays,
    verdict=verdict,
    headline=(npv, irr, payback_years, discounted_payback, lcoe, net_yield),
    key_figures=(npv, irr, payback_years, lcoe),
    usually_has=(a.inflation_rate, a.degradation_rate, a.tariff_escalation, a.om_per_kwp),
    thresholds={irr: a.discount_rate},
    leads=(npv,),
    devalued_leads={npv: lower_npv},
    compared=(npv, lcoe),
    rankings=(npv,),
    break_even_prices=(
        BreakEvenPrice(
            "Owner's break-even tariff, net of the devaluation",
            costs.TARIFF,
            lower_npv,
            currency.DEVALUED,
        ),
        BreakEvenPrice("Tariff at which the owner breaks even", costs.TARIFF, npv),
        BreakEvenPrice("Grant at which the owner breaks even", Price(a.grant), npv, SEEKS_LUMP_GRANT, lowest=True),
        BreakEvenPrice(
            "Grant for each connection at which the owner breaks even",
            Price(a.grant_per_connection),
            npv,
            SEEKS_CONNECTION_GRANT,
            lowest=True,
        ),
    ),
    risks=(
        Risk("cash_flow.npv_negative", "The owner's NPV is negative", npv < 0, none_of("", currency.WINDFALL)),
        Risk(
            "cash_flow.lower_npv_negative",
            "The owner's NPV net of any devaluation is negative",
            lower_npv < 0,
            counted=currency.WINDFALL,
        ),
    ),
    rules=(capital.grant_rule, capital.grant_year_rule, costs.tariff_rule, capital.escalation_rule),
    cautions=(*cautions.LOW_DISCOUNT, cautions.drifting_tariff, cautions.idle_battery, cautions.local_replacements),
    tables=(
        Statement(
            "cash_flow",
            "Cash flow",
            "Cash flow",
            [
                Entry(outlay, hide_zeros=True),
                Entry(tariff, hide_zeros=True),
                Entry(energy, hide_zeros=True, summed=True),
                Entry(revenue, hide_zeros=True),
                Entry(costs.extra_income, hide_zeros=True, optional=True, only=prices.OVERRIDDEN),
                Entry(costs.salvage, hide_zeros=True, optional=True),
                Entry(expenses, hide_zeros=True),
                net,
                accumulated,
            ],
            down=True,
            shown_in="alone",
        ),
        Statement(
            "cash_flow_lcoe",
            "Levelised cost at several discount rates",
            "Cash flow",
            [lcoe_by_rate, tariff_by_rate],
            index=table_rates,
            down=True,
            footers=[Footer("Tariff before escalation", prices.quoted_tariff)],
            shown_in="alone",
        ),
    ),
    charts=(
        Chart("The owner's cash", "cash", [Entry(net, "In the year"), Entry(accumulated, "Accumulated")]),
        Chart(
            "Accumulated cash flow",
            "line",
            [Entry(accumulated, "As earned"), Entry(accumulated_discounted, "Discounted")],
            shown_in="annex",
        ),
        Chart("NPV against the discount rate", "line", [npv_by_rate], chart_rates),
    ),
)
