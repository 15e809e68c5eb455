"""Does the project pay, before tax and loans? After Guaita-Pradas, Marí Soucase and Aka (2015)."""

from ..assumptions import catalogue as a
from ..common import cautions
from ..costs import capital, opex
from ..declare import Appraisal, Chart, Entry, Footer, Scale, Statement
from ..formula.expression import Expr, Named
from ..formula.functions import given, if_study, maximum, minimum, ratio, where, whole_part
from ..formula.returns import if_any, internal_rate_of_return, payback_period
from ..formula.section import Section
from ..formula.series import compounded, present_value, total
from ..language import _
from ..plant import currency, prices
from ..plant.business import BILLED
from ..sale import sales, tariffs
from ..units import COUNT, FOREIGN, KWH, MONEY, PRICE, RATE

section = Section("cash_flow", "Project's cash flow")
line, result = section.line, section.result

outlay = line("capital_outlay", "Capital outlay", MONEY, capital.net_outlay)
tariff = line("tariff", "Electric tariff", PRICE, tariffs.tariff)
energy = line("energy_kwh", "Energy production", KWH, sales.sold)
revenue = line("revenue", "Energy value", MONEY, sales.revenue)
expenses = line("expenses", "Total expenses", MONEY, opex.om + opex.replacement + opex.bought)
net = line("net_cash_flow", "Cash flow", MONEY, revenue + sales.other_income + opex.salvage - expenses - outlay)
accumulated = section.running_total("accumulated_cash_flow", "Accumulated cash flow", net)
discounted = line("discounted_cash_flow", "Discounted cash flow", MONEY, net / compounded(a.discount_rate))
accumulated_discounted = section.running_total(
    "accumulated_discounted_cash_flow", "Accumulated discounted cash flow", discounted
)

npv = result(
    "npv",
    "Project NPV before tax",
    MONEY,
    present_value(net, a.discount_rate),
    note="Nominal flows before tax and loans, at the discount rate.",
)
irr = internal_rate_of_return(section, "irr", "Project IRR before tax", net, "Nominal, before tax and loans.")
flow_abroad = line("net_cash_flow_foreign", "Cash flow in the foreign currency", FOREIGN, net / currency.rate)
irr_foreign = internal_rate_of_return(
    section,
    "irr_foreign",
    "Project IRR in the foreign currency",
    flow_abroad,
    "Each year's flow at that year's exchange rate.",
    only=currency.DRIFTS,
)
# A devaluation that swells an indexed tariff must not turn a No into a Yes.
undevalued_section, undevalued = currency.without_devaluation(npv, section.prefix, "Cash flow with no devaluation")
undevalued_npv = line("npv_without_devaluation", "NPV with no devaluation", MONEY, undevalued)
lower_npv = line("lower_npv", "Project NPV net of any devaluation", MONEY, minimum(npv, undevalued_npv))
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
net_capital = line("net_capital", "Outlay less salvage", MONEY, outlay - opex.salvage)


def lcoe_at(rate: Named) -> Expr:
    timing = where(a.lcoe_timing.equals("start of year"), 1 + rate, 1)
    return ratio(
        present_value(net_capital, rate) / timing + present_value(expenses, rate) - sales.discounted_exports(rate),
        present_value(energy, rate),
    )


lcoe = result(
    "lcoe",
    "Project LCOE",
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
        if_study(sales.ADJUSTED, present_value(sales.billed, table_rates), present_value(revenue, table_rates)),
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

# By which a saved workbook may name these results.
FORMER_LABELS = {
    _("Owner's NPV"): npv,
    _("Owner's IRR"): irr,
    _("Owner's IRR in the foreign currency"): irr_foreign,
    _("Owner's LCOE"): lcoe,
}

APPRAISAL = Appraisal(
    name="cash_flow",
    title="The project's cash flow",
    sells=True,
    cost_of_a_kwh=lcoe,
    sections=(section, undevalued_section),
    headline=(npv, irr, payback_years, discounted_payback, lcoe, net_yield),
    key_figures=(npv, irr, payback_years, lcoe),
    leads=(Entry(lower_npv, only=currency.DEVALUED), npv),
    rankings=(npv,),
    rules=(capital.grant_rule, capital.grant_year_rule, opex.tariff_rule, capital.escalation_rule),
    cautions=(
        *(*cautions.LOW_DISCOUNT, cautions.drifting_tariff, cautions.slow_drift),
        *(
            cautions.idle_battery,
            *cautions.LOCAL_IMPORTS,
            cautions.late_grant,
            cautions.rising_tariff,
            cautions.no_income,
        ),
    ),
    tables=(
        Statement(
            "cash_flow",
            "Cash flow",
            "Cash flow",
            [
                Entry(outlay, hide_zeros=True),
                Entry(tariff, hide_zeros=True, only=BILLED),
                Entry(energy, hide_zeros=True, summed=True),
                Entry(revenue, hide_zeros=True),
                Entry(sales.extra_income, hide_zeros=True, optional=True, only=prices.OVERRIDDEN),
                Entry(opex.salvage, hide_zeros=True, optional=True),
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
            [lcoe_by_rate, Entry(tariff_by_rate, only=BILLED)],
            index=table_rates,
            down=True,
            footers=[Footer("Tariff before escalation", tariffs.quoted_tariff, only=BILLED)],
            shown_in="alone",
        ),
    ),
    charts=(
        Chart("The project's cash in each year", "column", [net]),
        Chart(
            "Accumulated cash flow",
            "line",
            [Entry(accumulated, "As earned"), Entry(accumulated_discounted, "Discounted")],
        ),
        Chart("NPV against the discount rate", "line", [npv_by_rate], chart_rates),
    ),
)
