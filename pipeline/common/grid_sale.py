"""The part of a study that sells to the grid by the hour: where its energy goes, and how it keeps its promise."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.inputs import ListRow
from ..assumptions.kinds import all_of, none_of
from ..assumptions.lists import sale_periods
from ..costs import capital
from ..declare import SOLD, Caution, CsvExport, Entry, Figures, Findings, Part, Rule, Statement, Variant, Variants, row
from ..formula.expression import NEVER, Expr, Line, StudyCondition, Values
from ..formula.functions import coalesce, given, if_study, ratio, simulated
from ..formula.section import Section
from ..formula.series import in_year, present_value, total
from ..hourly.array_output import hourly_shape
from ..hourly.grid_sale import Deliveries, Plants, hourly_flows
from ..hourly.records import FROM_MONDAY, month_totals
from ..hourly.shown_hours import Flows, calendar_columns, typical_week, week_with_most
from ..language import _
from ..plant import battery, energy
from ..plant.business import BY_HOUR, CURTAILED, POOLED
from ..plant.sun import sun
from ..sale import delivery as d
from ..sale import sales, tariffs
from ..sale.delivery import PROMISES
from ..sale.sale_hours import sale_hours
from ..site import simulation
from ..units import COUNT, KWH, MONEY, RATE
from . import cautions

GENERATED = StudyCondition(
    "the hours come from monthly means", lambda values: getattr(values[sun.key], "is_generated", False)
)
_MISSED_UNNOTICED = 0.02
STORES = all_of(BY_HOUR, battery.EXISTS)

section = Section("plant", "Plant: where the energy goes", only=BY_HOUR)
line, result = section.line, section.result

direct = line("direct_kwh", "Delivered at once", KWH, d.offered - d.discharged)
lost = line("battery_loss_kwh", "Lost in the battery", KWH, d.charged - d.discharged)
damages = line("damages", "Damages for shortfall", MONEY, tariffs.tariff * d.penalised)


def levelised_on_received(bills: Expr, received: Line) -> Expr:
    """A buyer also pays for energy that never arrives, and damages only make up for what it must find elsewhere."""
    gross = bills + if_study(PROMISES, present_value(damages, a.discount_rate), 0)
    return ratio(gross, present_value(received, a.discount_rate))


def _share(key: str, label: str, kwh: Line) -> Line:
    return result(key, label, RATE, ratio(total(kwh), total(energy.produced)), note="Of the solar energy of the life.")


shares = [
    _share("direct_share", "Share delivered at once", direct),
    _share("stored_share", "Share delivered through the battery", d.discharged),
    _share("battery_loss_share", "Share lost in the battery", lost),
    _share("limited_share", "Share spilled at the export limit", d.spilled),
]
first_delivered = result("first_year_delivered_kwh", "Energy delivered in year 1", KWH, in_year(d.delivered, 1))
first_revenue = result("first_year_revenue", "Revenue in year 1", MONEY, in_year(sales.revenue, 1), only=SOLD)
total_damages = result(
    "total_damages", "Damages over the life", MONEY, total(damages), note="Not discounted.", only=all_of(PROMISES, SOLD)
)
cycles = result(
    "first_year_cycles",
    "Full cycles of the battery in year 1",
    COUNT,
    ratio(in_year(d.charged, 1) * a.battery_efficiency**0.5, battery.kwh * a.battery_usable_depth),
    only=STORES,
)
_peak_share = section.helper_line(
    "peak_hour_share",
    "Share of the year's energy in its best hour",
    RATE,
    simulated(
        "from the hourly model", lambda plants: np.array([hourly_shape(x).max() for x in plants]), energy.solar_plants
    ),
)
peak_output = line("peak_output_kw", "Highest hourly output", "kW", _peak_share * energy.first_year_energy)


def _worst_year(years: Deliveries) -> int:
    """That with the most shortfall, or else with the least energy."""
    return int(np.lexsort((-years.delivered_kwh[0], years.shortfall_kwh[0]))[-1]) + 1


worst_year = simulated("the worst year", _worst_year, d.years)
monthly_promise = line(
    "monthly_promised_kwh",
    "Promised",
    KWH,
    simulated(
        "from the sale periods", lambda x: month_totals(x.promised_kw)[:, None], sale_hours, axis=energy.month.axis
    ),
)


def _month_met(key: str, label: str, which: Any) -> Line:
    def months(years: Deliveries, year: Any) -> np.ndarray:
        return years.monthly_shortfall_kwh[:, int(year) - 1].T

    short = simulated("the month's total, hour by hour", months, d.years, which, axis=energy.month.axis)
    missed = section.helper_line(f"{key}_shortfall_kwh", _("{label}: shortfall", label=label), KWH, short)
    return line(f"{key}_met_share", label, RATE, ratio(monthly_promise - missed, monthly_promise))


months_met = [_month_met("first", _("Met in year 1"), 1), _month_met("worst", _("Met in the worst year"), worst_year)]

USES = {
    "direct": "Delivered at once",
    "discharged": "Out of the battery",
    "shortfall": "Shortfall",
    "charged": "Into the battery",
    "spilled": "Spilled",
}


def _uses(flows: Flows) -> Flows:
    found = flows | {"direct": flows["delivered"] - flows["discharged"]}
    return {name: found[name] for name in USES}


def _worst_week(plants: Plants, year: int) -> Flows:
    flows = hourly_flows(plants, year)
    return week_with_most(_uses(flows), [flows["shortfall"], -flows["delivered"]])


def _in_full(plants: Plants, flows: Flows) -> dict[str, Any]:
    return {
        **calendar_columns(FROM_MONDAY),
        "price_factor": plants.hours.factors,
        "promised_kw": plants.hours.promised_kw,
        "solar_kw": flows["solar"],
        "battery_out_kw": flows["discharged"],
        "battery_in_kw": flows["charged"],
        "export_kw": flows["delivered"],
        "spilled_kw": flows["spilled"],
        "shortfall_kw": flows["shortfall"],
        "charge_kwh": flows["charge"],
    }


first_year = simulated("the first year's hours", hourly_flows, d.plants)
typical = simulated("a typical week", lambda flows: typical_week(_uses(flows)), first_year)
worst = simulated("the worst week", _worst_week, d.plants, worst_year)


def _of_the_promise(f: Findings) -> Iterator[str]:
    if not f.has(PROMISES):
        return
    met = {
        name: f.format_prose_value(1 - f[x], x, 1)
        for name, x in (("life", d.shortfall_share), ("worst", d.worst_share))
    }
    yield _("The plant delivers {life} of the promised energy, and {worst} in its worst year.", **met)
    if f.has(SOLD) and f[total_damages] > 0:
        yield _("It pays {amount} in damages over its life.", amount=f.format_prose(total_damages))
    yield _("Every year has the same weather, so a dull year would miss more.")


def _account(f: Findings) -> Iterator[str]:
    yield from _of_the_promise(f)
    if f.has(STORES):
        yield _(
            "The battery charges only from the array. It is dispatched to earn most, with perfect knowledge of the day"
            " ahead, so a real operator would earn somewhat less."
        )
    if f.has(STORES) and f.has(PROMISES):
        yield _("It keeps no charge for a dull day, so it may miss more of a long promise than a cautious operator.")


_OF_A_WORKING_BATTERY = (a.battery_usable_depth, a.battery_efficiency, a.battery_fade_rate)


def _free_shortfall(f: Findings) -> str:
    if not f[d.stores]:
        return _("Power is promised, and a shortfall costs nothing.")
    return _(
        'The battery does not work to keep the promise, because "{label}" is blank and a shortfall costs nothing.',
        label=a.shortfall_penalty.label,
    )


def _idle_battery(f: Findings) -> str:
    if f.has(PROMISES):
        return _(
            'The battery stays idle, because "{label}" is too low to cover its losses.', label=a.shortfall_penalty.label
        )
    return _("The battery stays idle, because no hour pays enough more than another, and no energy is spilled.")


def _worn_by_cycles(f: Findings) -> tuple[str, dict[str, float]]:
    years = max(int(f[a.battery_life_cycles] / f[cycles]), 1)
    return _("With a life of {years} years", years=years), {a.battery_life_years.key: float(years)}


def _no_battery(values: Values) -> dict[str, float]:
    return battery.removed(lambda condition: condition.holds(values))


def _no_promise(values: Values) -> dict[str, Any]:
    rows = tuple(ListRow(x | {"promised_kw": 0.0}, x.place, x.places) for x in values[sale_periods.key])
    return {**_no_battery(values), sale_periods.key: rows, a.fixed_payment.key: None}


WITHOUT_BATTERY = Variants(
    title="What the battery adds",
    own="With the battery",
    others=(
        Variant(
            "Without it",
            _no_battery,
            "Compared with the same plant and contract without a battery",
        ),
        Variant(
            "Without it, the promise or a fixed payment",
            _no_promise,
            "Compared with a plant that has no battery, no promise and no fixed payment",
            PROMISES,
        ),
    ),
    shown=(capital.project_cost, first_delivered, shares[-1], first_revenue, d.shortfall_share, total_damages),
    note="Without the battery, its price, its replacement and any item priced per battery kWh go. Other costs stay.",
    only=STORES,
)

GRID_SALE = Part(
    title="The sale to the grid",
    only=all_of(BY_HOUR, none_of("", POOLED)),
    sections=(section,),
    headline=(),
    key_figures=(first_delivered, first_revenue, d.shortfall_share, shares[-1], cycles),
    account=_account,
    variants=(WITHOUT_BATTERY,),
    rules=(
        Rule(
            "refuse",
            "No promise is above the export limit",
            d.highest_promise <= a.export_limit_kw,
            "A promise is above the export limit, so it can never be kept.",
            "Lower the promise, or raise the limit.",
            (a.export_limit_kw,),
            all_of(PROMISES, a.export_limit_kw.has_value),
        ),
        Rule(
            "warn",
            "The export limit is in proportion to the array",
            100 * a.export_limit_kw >= energy.capacity,
            "The export limit is under a hundredth of the array's capacity.",
            "Check its unit.",
            (a.export_limit_kw, energy.capacity),
            a.export_limit_kw.has_value,
        ),
        Rule(
            "warn",
            "The inverters can give the array's hourly output",
            peak_output <= 1.1 * energy.inverter,
            "The energy is scaled to more than the inverters can give in an hour.",
            "Check their rating, and any typed energy or multiplier.",
            (a.inverter_kw, peak_output, energy.inverter),
            energy.RATED,
        ),
        Rule(
            "warn",
            "The occupant's case has the same terms as the sale",
            ~given(a.strategy),
            "The occupant's case leaves out the export limit and the sale periods, and runs the battery its own way.",
            "Appraise it in a study of its own.",
            (a.strategy,),
            a.strategy.has_value,
        ),
    ),
    cautions=(
        Caution(
            applies=d.promised > 0,
            what=lambda f: _("The hours are generated from monthly means, which is a weak test of a promise."),
            remedy="Use hourly data.",
            only=all_of(PROMISES, GENERATED),
            warns=NEVER,
            weight=0.5,
        ),
        Caution(
            applies=d.shortfall_share > 0,
            what=_free_shortfall,
            remedy=_('Fill "{label}", with 0 if there are no damages.', label=a.shortfall_penalty.label),
            about=(a.shortfall_penalty, sale_periods),
            only=all_of(PROMISES, SOLD, a.shortfall_penalty.is_blank),
            instead=lambda f: (_("With damages equal to the hour's price"), {a.shortfall_penalty.key: 1.0}),
            explains=_OF_A_WORKING_BATTERY,
            weight=3,
        ),
        Caution(
            applies=d.stores & (total(d.charged) < 1e-6 * total(energy.produced)),
            what=_idle_battery,
            remedy=_('Check the price factors on the sheet "{sheet}", and the export limit.', sheet=sale_periods.label),
            about=(a.shortfall_penalty, sale_periods, a.export_limit_kw),
            only=none_of("", all_of(PROMISES, SOLD, a.shortfall_penalty.is_blank)),
            explains=_OF_A_WORKING_BATTERY,
            weight=3,
        ),
        Caution(
            applies=(a.fixed_payment > 0) & (d.shortfall_share > _MISSED_UNNOTICED),
            what=lambda f: _(
                "The fixed payment is paid in full, although {share} of the promise is missed.",
                share=f.format_prose(d.shortfall_share),
            ),
            remedy="A contract usually cuts it. Check that the shortfall penalty stands for that cut.",
            about=(a.fixed_payment,),
            only=all_of(PROMISES, SOLD, tariffs.PAYS_FIXED),
            instead=lambda f: (
                _("With it cut by that share"),
                {a.fixed_payment.key: f[a.fixed_payment] * (1 - f[d.shortfall_share])},
            ),
        ),
        Caution(
            applies=cycles * coalesce(a.battery_life_years, a.life_years) > a.battery_life_cycles,
            what=lambda f: _(
                "At {count:,.0f} cycles a year the battery wears out sooner than its life in years, which alone is used"
                " here.",
                count=f[cycles],
            ),
            remedy=_('Shorten "{label}".', label=a.battery_life_years.label),
            about=(a.battery_life_cycles,),
            only=all_of(STORES, a.battery_life_cycles.has_value),
            instead=_worn_by_cycles,
        ),
        *cautions.battery_cautions(d.stores, given(a.battery_life_years)),
    ),
    tables=(
        Statement(
            "promise",
            "How much of the promise is met",
            "Delivery",
            [Entry(monthly_promise, summed=True), *months_met],
            index=energy.month,
            down=True,
            only=PROMISES,
            shown_in="report",
        ),
        Figures(
            "energy_uses",
            "Where the solar energy goes",
            "Delivery",
            [*map(row, shares)],
            note="These are shares of the life's energy, before any curtailment.",
        ),
        Statement(
            "delivery",
            "Delivery, year by year",
            "Delivery",
            [
                *(energy.produced, d.charged, d.discharged, d.spilled, Entry(d.curtailed, only=CURTAILED)),
                Entry(d.delivered, bold=True),
                d.weighted,
                *(Entry(x, only=PROMISES) for x in (d.shortfall, d.weighted_shortfall, d.missed)),
                Entry(damages, only=all_of(PROMISES, SOLD)),
                Entry(tariffs.fixed_payment, only=all_of(tariffs.PAYS_FIXED, SOLD)),
                Entry(sales.revenue, bold=True, only=SOLD),
            ],
            thousands=True,
        ),
    ),
    charts=(
        simulation.week_chart("A typical week of year 1", section, "typical", typical, USES),
        simulation.week_chart("The worst week", section, "worst", worst, USES),
    ),
    maps=(simulation.charge_map(first_year, STORES),),
    files=(
        CsvExport("hourly.csv", "Hours of year 1", simulated("the first year's hours", _in_full, d.plants, first_year)),
    ),
)
