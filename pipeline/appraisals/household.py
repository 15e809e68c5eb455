"""Which rooftop strategy? After Ramanantsoa, Ravanaondahy, Randrianandraina and Rakotomalala (2024)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of, any_of, none_of
from ..common import cautions, company
from ..costs import capital, opex
from ..declare import (
    SOLD,
    Appraisal,
    Caution,
    Chart,
    Entry,
    Figures,
    Findings,
    Footer,
    Price,
    Rule,
    Scale,
    Statement,
    row,
)
from ..formula.expression import Expr, Line, StudyCondition
from ..formula.functions import given, if_study, ratio, simulated, where
from ..formula.returns import internal_rate_of_return, payback_period
from ..formula.section import Section
from ..formula.series import in_year, present_value, total
from ..hourly.site import Sites, Years, hourly_flows, monthly_shares, simulate
from ..language import _, translatable
from ..plant import battery, energy, prices
from ..sale import sales, tariffs
from ..site import simulation
from ..site.grid_tariff import grid_tariff
from ..site.load import load
from ..site.simulation import BY_PERIOD
from ..units import KWH, MONEY, PRICE, RATE

SELLS = StudyCondition("the strategy sells energy", lambda v: v.get(a.strategy.key) != "self-consume")

SELLING_ALL = ("sell all", "store and sell")
sells_all = a.strategy.equals(SELLING_ALL[0]) | a.strategy.equals(SELLING_ALL[1])
keeps_all = a.strategy.equals("self-consume")
stores = battery.exists & ~a.strategy.equals("sell all")
roofs = simulation.sites(
    "the rooftop",
    **simulation.equipped(stores),
    sells_all=sells_all,
    from_hour=where(keeps_all, a.battery_from_hour, 0),
    until_hour=where(keeps_all, a.battery_until_hour, 24),
)
metering = where(a.strategy.equals("self-consume and sell"), a.metering, "net billing")
balance = simulated("the hourly balance", simulate, roofs)
alone = simulated("the load alone", simulate, simulation.sites("the home with no system"))
bills, old_bills = simulation.billed(balance, metering), simulation.billed(alone)


def _used_on_site(roofs: Sites, years: Years) -> np.ndarray:
    """By month: solar that goes to the load, directly or into the battery."""
    if roofs.settings[0].sells_all:
        return np.zeros(years.meter.energy_charge.shape)
    return years.solar_kwh[..., None] * monthly_shares(roofs)[:, None] - years.meter.exported.sum(axis=-1)


section = Section("household", "Rooftop")
line, result = section.line, section.result


def from_hours(key: str, label: str, unit: str, source: Expr, pick: Callable[[Any], np.ndarray]) -> tuple[Line, Line]:
    """A simulated quantity (cases x years x month) as a yearly line, and as the first year's months."""
    by_month = simulated(
        "the month's total, hour by hour", lambda found: pick(found)[:, 0].T, source, axis=energy.month.axis
    )
    yearly = line(
        f"simulated_{key}",
        _("{label}, if in operation", label=translatable(label)),
        unit,
        simulation.by_year(source, pick),
    )
    return yearly, line(f"monthly_{key}", label, unit, by_month)


consumed, monthly_load = from_hours("load_kwh", "Consumption", KWH, alone, lambda x: x.meter.imported.sum(axis=3))
on_site = simulated("the solar used", _used_on_site, roofs, balance)
used, monthly_used = from_hours("used_kwh", "Solar used on site", KWH, on_site, lambda kwh: kwh)
imported, monthly_import = from_hours("import_kwh", "Bought", KWH, balance, lambda x: x.meter.imported.sum(axis=3))
exported, monthly_export = from_hours(
    "export_kwh", "Sent to the grid", KWH, balance, lambda x: x.meter.exported.sum(axis=3)
)
old_bill, monthly_old_bill = from_hours("bill_without", "Bill without solar", MONEY, old_bills, lambda x: x.bill)
new_bill, monthly_new_bill = from_hours("bill_with", "Bill with solar", MONEY, bills, lambda x: x.bill)
sold, monthly_sold = from_hours("sold_kwh", "Sold at the export price", KWH, bills, lambda x: x.sold_kwh)
sold_by_period, monthly_by_period = from_hours(
    "period_income", "Sold at time-of-use prices", MONEY, bills, lambda x: x.sold_by_period
)
paid_for = from_hours("paid_kwh", "Paid for", KWH, bills, lambda x: x.paid_kwh)[0]

first_year_load = line("first_year_load_kwh", "Consumption in year 1", KWH, in_year(consumed, 1))
yearly_energy = [
    line(f"{key}_kwh", label, KWH, energy.operating * simulation)
    for key, label, simulation in (
        ("used", "Solar used on site", used),
        ("export", "Sent to the grid", exported),
        ("import", "Bought", imported),
    )
]

export_index = prices.price_index(section, "export_index", "Export price index", a.export_price_escalation)
grid_index = prices.price_index(section, "grid_index", "Grid price index", a.grid_price_escalation)
unpaid = keeps_all | total(sold).equals(0)
export_price = line(
    "export_price",
    "Export price in the year",
    PRICE,
    where(unpaid, 0, prices.overridden("tariff", a.export_price * export_index) * a.tariff_factor),
)
income = line(
    "export_income",
    "Export income",
    MONEY,
    where(keeps_all, 0, energy.operating * (sold * export_price + sold_by_period * export_index * a.tariff_factor)),
)
_by_period = where(energy.operating * paid_for > 0, income / paid_for, 0)
mean_export_price = line("mean_export_price", "Mean export price", PRICE, if_study(BY_PERIOD, _by_period, export_price))
EXPORT_PRICE = Price(
    a.export_price,
    *prices.quoted(section, "export_price", "Export price in year 1", mean_export_price),
    a.tariff_factor,
    any_of("", tariffs.TARIFFS_TYPED, tariffs.SCALED, BY_PERIOD),
)
monthly_income = line(
    "monthly_export_income",
    "Export income",
    MONEY,
    where(keeps_all, 0, (where(unpaid, 0, monthly_sold * a.export_price) + monthly_by_period) * a.tariff_factor),
)
bill_without = line("bill_without", "Bill without the system", MONEY, energy.operating * old_bill * grid_index)
bill_with = line("bill_with", "Bill with the system", MONEY, energy.operating * new_bill * grid_index)
saved = line("bill_saved", "Bill saved", MONEY, bill_without - bill_with)
outlay = line("capital_outlay", "Outlay, less any grant", MONEY, capital.net_outlay)
net = line(
    "net_cash_flow",
    "Rooftop cash flow",
    MONEY,
    income + saved + sales.other_income + opex.salvage - opex.om - opex.replacement - outlay,
    summed=True,
)
accumulated = section.running_total("accumulated_cash_flow", "Accumulated rooftop cash flow", net)

npv = result(
    "npv",
    "Rooftop NPV",
    MONEY,
    present_value(net, a.discount_rate),
    note="Nominal, against having no system: the fair way to compare strategies.",
)
npv_paper = result(
    "npv_paper_method",
    "Rooftop NPV, charged with the bill",
    MONEY,
    npv - where(sells_all, present_value(bill_without, a.discount_rate), 0),
    note="The published method. It charges the two selling strategies with the whole bill, which is paid anyway.",
)
irr = internal_rate_of_return(section, "irr", "Rooftop IRR", net, "Nominal, against having no system.")
payback_years = payback_period(section, "payback_years", "Rooftop payback", net, accumulated, "From year 0.")
self_consumption = result(
    "self_consumption",
    "Self-consumption",
    RATE,
    ratio(in_year(used, 1), in_year(energy.produced, 1)),
    note="The share of the first year's solar energy that is used on site, battery losses included.",
)
self_sufficiency = result(
    "self_sufficiency",
    "Self-sufficiency",
    RATE,
    ratio(first_year_load - in_year(imported, 1), first_year_load),
    note="The share of the first year's consumption that is not bought.",
)

# Beside an appraisal of a seller, an occupant who uses the energy is the one who pays the tariff.
benefit = line("benefit", "Bill saved and export income", MONEY, saved + income)
kwh_worth = line(
    "worth_per_kwh",
    "Worth of a solar kWh to the occupant",
    PRICE,
    ratio(present_value(benefit, a.discount_rate), present_value(energy.produced, a.discount_rate)),
)
surplus_share = line(
    "surplus_share",
    "Share of the energy not used on site",
    RATE,
    ratio(total(yearly_energy[1]), total(energy.produced)),
)


def _unbought(f: Findings) -> str:
    share = f.format_prose(surplus_share)
    if f[keeps_all]:
        return _("The seller's revenue counts every kWh at the tariff, but nobody takes {share} of them.", share=share)
    return _(
        "The seller's revenue counts every kWh at the tariff, but the occupant does not take {share} of them, which"
        " earn only the export price.",
        share=share,
    )


unbought = Caution(
    applies=~sells_all & (surplus_share > 0.005),
    what=_unbought,
    remedy='Choose "hybrid" in place of "household": it sells only the energy that is served.',
    about=(a.appraisals,),
    only=SOLD,
    instead=lambda f: (
        _("If only the energy used on site were paid for"),
        {a.tariff_factor.key: f[a.tariff_factor] * (1 - f[surplus_share])},
    ),
)

untaxed_bills = Caution(
    applies=~sells_all & (a.vat_rate > 0),
    what=lambda f: _("The grid's bill bears VAT and the seller's bills do not, which flatters the site's saving."),
    remedy=_('Fill "{label}", with 0% if the sale is exempt.', label=a.sale_vat_rate.label),
    about=(a.vat_rate,),
    only=all_of(SOLD, a.vat_rate.is_typed, none_of("", sales.WITH_VAT)),
    weight=1,
)

hour = Scale("hour", "Hour of the day", "number", range(24))
first_hours = simulated("the first year's hours", hourly_flows, roofs)
typical_day = [
    line(
        f"mean_{flow}_kw",
        label,
        "kW",
        simulated(
            "the mean for the hour",
            lambda hours, f=flow: hours[f].reshape(-1, 24).mean(axis=0)[:, None],
            first_hours,
            axis=hour.axis,
        ),
    )
    for flow, label in (
        ("solar", "Solar"),
        ("load", "Load"),
        ("discharged", "From the battery"),
        ("bought", "From the grid"),
        ("surplus", "To the grid"),
    )
]


APPRAISAL = Appraisal(
    name="household",
    title="Rooftop strategy",
    sections=(section,),
    data=(grid_tariff, load),
    headline=(npv, npv_paper, irr, payback_years, self_consumption, self_sufficiency),
    key_figures=(npv, irr, payback_years, self_consumption, self_sufficiency),
    annex_figures=(npv_paper,),
    leads=(npv,),
    rankings=(npv, npv_paper),
    rules=(
        capital.grant_rule,
        capital.grant_year_rule,
        capital.escalation_rule,
        *simulation.rules(metering, first_year_load),
        company.leaves_out_overhead("household"),
        Rule(
            "warn",
            "Every battery bought is used",
            ~battery.exists | stores,
            'The batteries are paid for, but "sell all" never uses them.',
            "Remove them, or choose another strategy.",
            (a.strategy, *battery.SIZED_BY),
        ),
    ),
    cautions=(
        *cautions.LOW_DISCOUNT,
        *cautions.battery_cautions(stores, given(a.battery_life_years)),
        *cautions.LOCAL_IMPORTS,
        cautions.late_grant,
        untaxed_bills,
        unbought,
    ),
    tables=(
        Statement(
            "household",
            "Rooftop cash flow",
            "Rooftop cash flow",
            [
                Entry(outlay, hide_zeros=True),
                Entry(energy.produced, hide_zeros=True, summed=True),
                Entry(income, hide_zeros=True),
                Entry(saved, hide_zeros=True),
                Entry(sales.extra_income, hide_zeros=True, optional=True, only=prices.OVERRIDDEN),
                *(Entry(x, hide_zeros=True, optional=True) for x in (opex.salvage, opex.om, opex.replacement)),
                Entry(net, "Cash flow"),
                Entry(accumulated, "Accumulated cash flow"),
            ],
            down=True,
            footers=[Footer("NPV", npv, at=a.discount_rate)],
        ),
        Statement(
            "household_months",
            "Energy and bills in the first year",
            "Rooftop energy",
            [
                Entry(energy.monthly_energy, "Solar", summed=True),
                *(
                    Entry(x, summed=True)
                    for x in (
                        monthly_load,
                        monthly_used,
                        monthly_import,
                        monthly_export,
                        monthly_old_bill,
                        monthly_new_bill,
                        monthly_income,
                    )
                ),
            ],
            index=energy.month,
            down=True,
            note="From the hourly simulation, at prices before escalation. Solar used on site includes battery losses.",
            shown_in="report",
        ),
        Statement(
            "household_years",
            "Energy and bills by year",
            "Rooftop energy",
            [Entry(x, hide_zeros=True) for x in (energy.produced, *yearly_energy, bill_without, bill_with)],
            down=True,
        ),
        Figures(
            "household_npv",
            "Two ways to count the NPV",
            "Rooftop cash flow",
            [row(npv), row(npv_paper)],
            explained=True,
            shown_in="annex",
        ),
    ),
    charts=(
        Chart("The rooftop's cash in each year", "column", [net]),
        Chart("A typical day: the year's mean for each hour", "line", typical_day, hour),
        Chart("Monthly bills in the first year", "column", [monthly_old_bill, monthly_new_bill], energy.month),
    ),
)
