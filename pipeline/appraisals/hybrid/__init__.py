"""What is the cheapest reliable supply for a site with a weak grid or none? Solar, a battery and a generator."""

from ...assumptions import catalogue as a
from ...assumptions import lists
from ...assumptions.kinds import none_of
from ...declare import (
    Appraisal,
    Bars,
    Caveat,
    Chart,
    DataFile,
    Entry,
    Figures,
    Findings,
    Footer,
    HeatMap,
    Reliability,
    Risk,
    Row,
    Rule,
    Statement,
    comes_back,
    row,
)
from ...formula.expression import Fact, Line
from ...formula.functions import given
from ...language import _, joined
from ...plant import costs, site
from ...plant import energy as plant
from ...plant.grid_tariff import grid_tariff
from ...plant.load import load
from ...units import HOURS, KWH
from . import hours, money, supply
from . import measures as m
from .supply import CONNECTED, baseline, system

STORES = Fact("there is a battery", lambda v: v[a.battery_count.key] > 0)
BURNS = Fact("there is a generator", lambda v: v[a.generator_kw.key] + v.get(a.baseline_generator_kw.key, 0) > 0)
# With no grid and no generator the baseline serves nothing, and costs nothing unless its lost load has a price.
no_baseline = (m.baseline_unserved >= 1 - 1e-9) & a.lost_load_per_kwh.equals(0)


def verdict(f: Findings) -> str:
    cost = f.speak(m.lcoe, m.baseline_lcoe)
    told = [
        _("The supply costs {cost} after the grant.", cost=cost)
        if f[a.grant]
        else _("The supply costs {cost}.", cost=cost)
    ]
    if f[given(m.baseline_lcoe)]:
        told.append(_("Without solar it would cost {cost}.", cost=f.speak(m.baseline_lcoe, m.lcoe)))
    if f[no_baseline]:
        told.append(_("With no grid and no generator there is nothing to compare it with."))
    elif f[m.npv] >= 0:
        told += [_("The system pays: its NPV is {npv}.", npv=f.speak(m.npv)), comes_back(f, m.payback_years)]
    else:
        told += [_("The system does not pay: its NPV is {npv}.", npv=f.speak(m.npv)), comes_back(f, m.payback_years)]
    if f[m.unserved_share] > 0:
        short = {"share": f.speak(m.unserved_share), "hours": f.speak(m.longest_spell)}
        told.append(_("{share} of the load goes unserved, for up to {hours} at a time.", **short))
    else:
        told.append(_("All of the load is served."))
    if f[m.baseline_unserved] > f[m.unserved_share] + 1e-9 and not f[no_baseline]:
        share = f.speak(m.baseline_unserved, m.unserved_share)
        told.append(_("Without solar, {share} of it would go unserved.", share=share))
    return joined(told)


def _week(title: str, lines: dict[Line, str]) -> Chart:
    return Chart(title, "area", [Entry(line, label, optional=True) for line, label in lines.items()], hours.hour)


APPRAISAL = Appraisal(
    name="hybrid",
    title="Solar, battery and generator",
    who="The site",
    question=lambda f: _("Is it cheaper than doing without solar?"),
    sections=(supply.section, money.section, m.section, hours.section),
    data=(load, supply.known_cuts, grid_tariff),
    excludes={
        "household": "Both describe the same site. With a grid and no cuts, hybrid is a rooftop that self-consumes.",
        "economic": "The country's view is of a plant that feeds the grid; hybrid gives the fuel and CO₂ avoided.",
    },
    passes=m.npv >= 0,
    moot=(no_baseline, "No baseline"),
    verdict=verdict,
    headline=(m.lcoe, m.unserved_share, m.npv, m.npc, m.renewable_share, m.fuel_avoided),
    key_figures=(m.lcoe, m.unserved_share, m.npv, m.renewable_share, m.fuel_avoided, m.co2_avoided),
    leads=(m.npv,),
    compared=(m.npv, m.lcoe),
    rankings=(m.npv, m.lcoe),
    reliability=Reliability((m.unserved_share, m.worst_share, m.longest_spell), (m.npv,), a.lost_load_per_kwh),
    risks=(Risk("hybrid.npv_negative", "The NPV against the baseline is negative", m.npv < 0),),
    starts_with=(
        *(a.grid, a.annual_load_kwh, a.load_profile, a.solar_file, a.grid_price, a.battery_count, a.battery_kwh),
        *(a.battery_price, a.battery_life_years, a.generator_kw, a.fuel_price_per_litre),
    ),
    usually_has=(a.degradation_rate, a.om_per_kwp, a.outages_per_month, a.outage_hours, a.generator_price_per_kw),
    also_offers=(
        *(x for x in a.CATALOGUE.values() if x.section in (a.module_price.section, a.strategy.section, a.grid.section)),
        *lists.ROOFTOP,
    ),
    does_without=(
        a.irradiation_kwh_m2,
        a.tilt_gain,
        a.performance_ratio,
        a.strategy,
        a.battery_from_hour,
        a.battery_until_hour,
    ),
    rules=(
        costs.grant_rule,
        costs.escalation_rule,
        *site.rules(a.metering, m.first_year_load),
        Rule(
            "refuse",
            "The random cuts fit into a month",
            ~supply.is_cut | (a.outages_per_month * a.outage_hours <= HOURS / 12),
            "The cuts add up to more hours than a month has.",
            "Lower their number or their length.",
            (a.outages_per_month, a.outage_hours),
            CONNECTED,
        ),
        Rule(
            "warn",
            "Little of the load goes unserved, or the lost load has a price",
            (a.lost_load_per_kwh > 0) | ~given(m.unserved_share) | (m.unserved_share <= 0.05),
            "Over 5% of the load goes unserved, and no cost counts that.",
            _('Add supply, or fill "{label}".', label=a.lost_load_per_kwh.label),
            (m.unserved_share,),
        ),
        Rule(
            "warn",
            "A battery wears out",
            ~supply.stores | given(a.battery_life_years) | given(a.battery_life_cycles),
            "The battery has no life, so it is never replaced, which flatters it.",
            _('Fill "{label}" or "{other}".', label=a.battery_life_years.label, other=a.battery_life_cycles.label),
            (a.battery_count,),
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
    caveats=(
        Caveat(
            (a.generator_kw,),
            none_of("", money.OWN_BASELINE),
            "The baseline's generator changes with it, so a needlessly large one makes solar look better.",
            _('Fill "{label}", to compare every size with the same baseline.', label=a.baseline_generator_kw.label),
            (a.baseline_generator_kw,),
            through=supply.baseline_years,
        ),
        Caveat(
            (a.generator_kw,),
            Fact("", lambda values: values[a.generator_owned.key] == "yes"),
            "The generator counts as already owned whatever its size, so a larger one costs nothing to buy.",
            _('To compare sizes, set "{label}" to "no".', label=a.generator_owned.label),
        ),
    ),
    tables=(
        Figures(
            "hybrid_comparison",
            "With the system, and without it",
            "Supply",
            [
                *(Row(ours.label, ours, theirs) for ours, theirs in m.COMPONENTS),
                Row(m.npc.label, m.npc, m.baseline_npc, bold=True),
                Row("Lost load, which is not in that cost", *m.lost_load),
                Row(m.lcoe.label, m.lcoe, m.baseline_lcoe),
                Row(m.unserved_share.label, m.unserved_share, m.baseline_unserved),
                Row(m.fuel.label, m.fuel, m.baseline_fuel),
            ],
            columns=("System", "Baseline"),
            note="Costs are present values. The baseline is the same site and its generator, with no solar and no battery.",
        ),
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
                Entry(plant.energy, "Solar"),
                *(system.generated, system.imported, supply.exported, supply.spilled),
                *(system.hours, system.litres, baseline.litres, supply.cycles),
            ],
        ),
        Statement(
            "hybrid_costs",
            "Costs, year by year",
            "Supply",
            [
                *(money.outlay, money.ours.fuel),
                *(Entry(x, only=CONNECTED) for x in (money.ours.bill, money.income)),
                *(costs.om, costs.replacement, Entry(costs.salvage, "Credit at the end")),
                Entry(costs.extra_income, optional=True, only=costs.OVERRIDDEN),
                Entry(money.cost, bold=True),
                money.baseline_cost,
                *(Entry(x, optional=True) for x in (money.ours.lost_load, money.theirs.lost_load)),
                Entry(money.saving, bold=True),
            ],
            thousands=True,
            footers=[Footer("NPV", m.npv, at=a.discount_rate)],
        ),
    ),
    charts=(
        Chart(
            "The saving on the baseline",
            "cash",
            [Entry(money.saving, "In the year"), Entry(money.accumulated, "Accumulated")],
        ),
        Bars(
            "Net present cost, by component",
            [Row(name, *(pair[side] for pair in m.COMPONENTS)) for side, name in enumerate(("System", "Baseline"))],
            [ours.label for ours, _ in m.COMPONENTS],
        ),
        _week("Who supplies a typical week of year 1", hours.typical),
        _week("Who supplies the worst week", hours.worst),
        Chart(
            "Fuel burnt",
            "line",
            [Entry(system.litres, "System"), Entry(baseline.litres, "Baseline")],
            only=BURNS,
            shown_in="annex",
        ),
    ),
    maps=(
        HeatMap("The battery's charge in year 1", hours.charge_map, "Day of the year", "Hour of the day", KWH, STORES),
    ),
    files=(DataFile("hourly.csv", "Hours of year 1", hours.in_full),),
)
