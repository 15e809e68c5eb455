"""What is the cheapest reliable supply for a site with a weak grid or none? Solar, a battery and a generator."""

from dataclasses import replace
from typing import Any

from ...assumptions import catalogue as a
from ...assumptions.kinds import all_of, none_of
from ...costs import capital, opex
from ...declare import (
    Appraisal,
    Bars,
    Caveat,
    Chart,
    CsvExport,
    Entry,
    Figures,
    Footer,
    Reliability,
    Row,
    Rule,
    Statement,
    row,
)
from ...formula.expression import Line, StudyCondition
from ...formula.functions import given
from ...language import _
from ...plant import battery, energy, prices
from ...plant.business import HOSTED, NOT_HOSTED, SAVES_FOR_A_SITE, UNBILLED
from ...sale import sales, sellers
from ...site import simulation, supply, supply_costs
from ...site.grid_tariff import grid_tariff
from ...site.load import load
from ...site.supply import CONNECTED, baseline, system
from ...units import HOURS
from . import host, hours, money, retail
from . import measures as m
from .cautions import CAUTIONS

BURNS = StudyCondition(
    "there is a generator", lambda v: v[a.generator_kw.key] + v.get(a.baseline_generator_kw.key, 0) > 0
)
BEFORE_GRANT = [m.capital_before_grant, *m.COMPONENTS[1:]]


def _comparison(
    key: str,
    title: str,
    components: list[tuple[Line, Line]],
    npc: tuple[Line, Line],
    lcoe: tuple[Line, Line],
    **how: Any,
) -> Figures:
    rows = [
        *(Row(of_system.label, of_system, of_baseline) for of_system, of_baseline in components),
        Row(npc[0].label, *npc, bold=True),
        Row("Lost load, which is not in that cost", *m.lost_load),
        Row(lcoe[0].label, *lcoe),
        Row(m.unserved_share.label, m.unserved_share, m.baseline_unserved),
        Row(m.fuel.label, m.fuel, m.baseline_fuel),
    ]
    return Figures(key, title, "Supply", rows, columns=("System", "Baseline"), **how)


_NOTE = _("Costs are present values. The baseline is the same site and its generator, with no solar and no battery.")
_AS_PAID = _comparison(
    "hybrid_comparison",
    "With the system, and without it",
    m.COMPONENTS,
    (m.npc, m.baseline_npc),
    (m.lcoe, m.baseline_lcoe),
    note=_NOTE,
    only=none_of("", capital.GRANTED),
)
COMPARISONS = (
    _comparison(
        "hybrid_comparison_before_grant",
        "With the system and without it, before the grant",
        BEFORE_GRANT,
        (m.npc_before_grant, m.baseline_npc_before_grant),
        (m.lcoe_before_grant, m.baseline_lcoe_before_grant),
        note=_NOTE,
        only=capital.GRANTED,
    ),
    _AS_PAID,
    replace(
        _AS_PAID,
        title="With the system and without it, after any grant",
        note="The baseline has only the grant for connections, so this table does not show which supply is cheaper.",
        only=capital.GRANTED,
        shown_in="annex",
    ),
)


APPRAISAL = Appraisal(
    name="hybrid",
    title="Solar, battery and generator",
    sections=(
        supply.section,
        supply_costs.section,
        money.section,
        m.section,
        host.section,
        retail.section,
        hours.section,
    ),
    data=(grid_tariff, load, supply.known_cuts),
    excludes={
        "household": "Both describe the same site. With a grid and no outages, hybrid is a rooftop that self-consumes.",
        "economic": "The country's view is of a plant that feeds the grid; hybrid gives the fuel and CO₂ avoided.",
    },
    headline=(host.npv, m.lcoe, m.unserved_share, m.npv, m.npc, m.renewable_share, m.fuel_avoided, m.lcoe_before_grant),
    key_figures=(
        host.npv,
        Entry(host.first_year_saving, only=HOSTED),
        Entry(m.lcoe_before_grant, only=all_of(NOT_HOSTED, capital.GRANTED)),
        Entry(m.lcoe, only=none_of("", HOSTED, capital.GRANTED)),
        m.unserved_share,
        Entry(m.npv, only=NOT_HOSTED),
        retail.cost_per_connection,
        retail.revenue_per_customer,
        m.renewable_share,
        Entry(m.fuel_avoided, optional=True),
        Entry(m.co2_avoided, optional=True),
    ),
    leads=(Entry(host.npv, only=HOSTED), m.npv),
    cost_of_a_kwh=m.lcoe_before_grant,
    rankings=(Entry(host.npv, only=HOSTED), m.npv, m.lcoe_before_grant),
    reliability=Reliability((m.unserved_share, m.worst_share, m.longest_spell), (m.npv,), a.lost_load_per_kwh),
    rules=(
        capital.grant_rule,
        capital.grant_year_rule,
        capital.escalation_rule,
        *simulation.rules(a.metering, m.first_year_load),
        Rule(
            "refuse",
            "The random outages fit into a month",
            ~supply.is_cut | (a.outages_per_month * a.outage_hours <= HOURS / 12),
            "The outages add up to more hours than a month has.",
            "Lower their number or their length.",
            (a.outages_per_month, a.outage_hours),
            CONNECTED,
        ),
        Rule(
            "refuse",
            "A site that buys the plant has something to save",
            (a.grid.equals("connected")) | (supply.baseline_kw > 0),
            "With no grid and no generator, the site pays nothing without solar, so own use has no saving.",
            _('Give the generator that it would have in "{label}".', label=a.baseline_generator_kw.label),
            (a.sells_to, a.grid, a.generator_kw),
            UNBILLED,
        ),
        Rule(
            "refuse",
            "A battery alone has a power limit",
            (energy.capacity > 0) | ~supply.stores | (simulation.battery_power_kw > 0),
            "With no array there is no inverter to set the battery's power.",
            _('Fill "{label}" or "{other}".', label=a.battery_power_kw.label, other=a.battery_hours.label),
            (a.battery_power_kw, a.capacity_kwp),
        ),
        Rule(
            "warn",
            "No more than 5% of the load goes unserved",
            ~given(m.unserved_share) | (m.unserved_share <= m.MOST_UNSERVED),
            "Over 5% of the load goes unserved.",
            "Add solar, storage or a generator.",
            (m.unserved_share, m.worst_share),
        ),
        Rule(
            "warn",
            "A generator that is bought or replaced has a price",
            ~supply.burns_fuel
            | (a.generator_price_per_kw > 0)
            | a.generator_owned.equals("yes") & ~given(a.generator_life_hours) & (supply.baseline_kw <= a.generator_kw),
            "The generator has no price, so buying or replacing it costs nothing.",
            _('Fill "{label}".', label=a.generator_price_per_kw.label),
            (a.generator_kw,),
        ),
    ),
    cautions=CAUTIONS,
    caveats=(
        Caveat(
            (a.generator_kw,),
            none_of("", supply_costs.OWN_BASELINE),
            "The baseline's generator changes with it, so a needlessly large one makes solar look better.",
            _('Fill "{label}", to compare every size with the same baseline.', label=a.baseline_generator_kw.label),
            (a.baseline_generator_kw,),
            through=supply.baseline_years,
        ),
        Caveat(
            (a.generator_kw,),
            StudyCondition("", lambda values: values[a.generator_owned.key] == "yes"),
            "The generator counts as already owned whatever its size, so a larger one costs nothing to buy.",
            _('To compare sizes, set "{label}" to "no".', label=a.generator_owned.label),
        ),
    ),
    tables=(
        host.TABLE,
        *retail.TABLES,
        *COMPARISONS,
        Figures(
            "hybrid_measures",
            "Savings and reliability",
            "Supply",
            [
                *map(row, (m.npv, m.irr, m.payback_years, m.lcoe_real, m.renewable_share, m.worst_share)),
                *map(row, (m.longest_spell, m.fuel_avoided, m.co2_avoided)),
            ],
            explained=True,
        ),
        Statement(
            "hybrid",
            "Energy, year by year",
            "Supply",
            [
                supply.load_kwh,
                Entry(system.served, bold=True),
                system.unserved,
                Entry(energy.produced, "Solar"),
                Entry(sellers.to_host, only=HOSTED),
                *(system.generated, system.imported, supply.exported, supply.spilled),
                *(system.hours, system.litres, baseline.litres, supply.cycles),
            ],
        ),
        Statement(
            "hybrid_costs",
            "Costs, year by year",
            "Supply",
            [
                *(money.outlay, Entry(money.host_generator, only=SAVES_FOR_A_SITE), supply_costs.system_costs.fuel),
                *(Entry(x, only=CONNECTED) for x in (supply_costs.system_costs.bill, supply_costs.income)),
                *(opex.om, opex.replacement, Entry(opex.salvage, "Credit at the end")),
                Entry(sales.extra_income, optional=True, only=prices.OVERRIDDEN),
                Entry(money.cost, bold=True),
                money.baseline_cost,
                *(
                    Entry(x, optional=True)
                    for x in (supply_costs.system_costs.lost_load, supply_costs.baseline_costs.lost_load)
                ),
                Entry(money.saving, bold=True),
            ],
            thousands=True,
            footers=[Footer("NPV", m.npv, at=a.discount_rate)],
        ),
    ),
    charts=(
        Chart("The saving on the baseline in each year", "column", [money.saving], only=NOT_HOSTED),
        Chart("The host's saving in each year", "column", [host.saving], only=HOSTED),
        Bars(
            "Net present cost before any grant, by component",
            [Row(name, *(pair[side] for pair in BEFORE_GRANT)) for side, name in enumerate(("System", "Baseline"))],
            [of_system.label for of_system, _ in BEFORE_GRANT],
        ),
        *hours.WEEKS,
        Chart(
            "Fuel burnt",
            "line",
            [Entry(system.litres, "System"), Entry(baseline.litres, "Baseline")],
            only=BURNS,
            shown_in="annex",
        ),
    ),
    maps=(simulation.charge_map(hours.first_year, battery.EXISTS),),
    files=(CsvExport("hourly.csv", "Hours of year 1", hours.in_full),),
)
