"""What every appraisal of a site with a load shares: its simulation's settings, its bills and their prices."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.lists import monthly_consumption, tariff_blocks
from ..declare import Chart, Entry, HeatMap, Rule, Scale
from ..formula.expression import TIMELINE, Expr, Line, StudyCondition, Term
from ..formula.functions import NONE, coalesce, given, if_study, maximum, remainder, simulated, where
from ..formula.section import Section
from ..formula.series import year
from ..hourly import bills, site
from ..hourly.shown_hours import WEEK_HOURS
from ..language import _, translatable
from ..plant import battery, energy
from ..plant.business import HAS_CUSTOMERS
from ..units import COUNT, DAYS, KWH
from . import customers
from .grid_tariff import grid_tariff
from .load import load

BY_PERIOD = tariff_blocks.uses("export_price")
_typed_load = if_study(a.load_file.has_value, coalesce(a.annual_load_kwh, NONE), a.annual_load_kwh)
_yearly_load = if_study(HAS_CUSTOMERS, customers.mature_kwh, if_study(monthly_consumption.has_value, NONE, _typed_load))
hour_of_week = Scale("hour_of_week", "Hour of the week", COUNT, range(WEEK_HOURS))
battery_power_kw = coalesce(
    a.battery_power_kw, if_study(a.battery_hours.has_value, battery.kwh / a.battery_hours, energy.inverter)
)
# By the calendar even where cycles wear it out sooner, so that the years can be simulated side by side.
_battery_age = where(given(a.battery_life_years), remainder(year - 1, a.battery_life_years), year - 1)
_unfaded = if_study(a.battery_fade_rate.is_typed, maximum(1 - a.battery_fade_rate * _battery_age, 0), 1)


def sites(words: str, **settings: Term) -> Expr:
    return simulated(
        words, site.sites, year, axis=None, load=load, yearly_load_kwh=_yearly_load, tariff=grid_tariff, **settings
    )


def equipped(stores: Expr) -> dict[str, Term]:
    """The array and the battery, as settings of `sites`."""
    return {
        "solar_plant": energy.solar_plants,
        "solar_kwh": energy.potential,
        "usable_kwh": where(stores, battery.kwh * a.battery_usable_depth * _unfaded, 0),
        "power_kw": where(stores, battery_power_kw, 0),
        "round_trip_efficiency": where(stores, a.battery_efficiency, 1),
    }


monthly_charge = a.fixed_charge + a.subscribed_kw * a.charge_per_subscribed_kw


def billed_at(years: Expr, metering: Term, price_scale: Term, fixed: Term, demand: Term) -> Expr:
    """The grid's bills for simulated years, at these charges for a kWh, a month and a kW."""
    return simulated(
        "the bills",
        lambda found, *settings, **charges: bills.settle(found.meter, *settings, **charges),
        years,
        grid_tariff,
        metering,
        price_scale=price_scale,
        fixed=fixed,
        demand=demand,
        levy_rate=a.levy_rate,
        vat_rate=a.vat_rate,
        vat_exempt_kwh=a.vat_exempt_kwh,
    )


def billed(years: Expr, metering: Term = "net billing") -> Expr:
    """The bills at the study's own charges."""
    price_scale = if_study(tariff_blocks.has_value, 1, a.grid_price)
    return billed_at(years, metering, price_scale, monthly_charge, a.demand_charge_per_kw.if_typed)


def by_year(source: Expr, pick: Callable[[Any], np.ndarray]) -> Expr:
    """A simulated quantity, cases x years and any further axes, added up to a line. Construction years have none."""

    def along(found: Any, years: np.ndarray) -> np.ndarray:
        picked = pick(found)
        totals = picked.reshape(*picked.shape[:2], -1).sum(axis=2).T
        building = int((years < 1).sum())
        return np.concatenate(
            [np.zeros((building, totals.shape[1])), np.broadcast_to(totals, (len(years) - building, totals.shape[1]))]
        )

    return simulated("the year's total, hour by hour", along, source, year, axis=TIMELINE)


def from_hours(
    section: Section,
    key: str,
    label: str,
    unit: str,
    source: Expr,
    pick: Callable[[Any], np.ndarray],
    scale: Term = 1,
    summed: bool = True,
) -> Line:
    """A yearly figure of a simulation, as a line of the section that is zero outside operation."""
    simulation = section.helper_line(
        f"simulated_{key}", _("{label}, if in operation", label=translatable(label)), unit, by_year(source, pick)
    )
    return section.line(key, label, unit, energy.operating * simulation * scale, summed=summed)


def charge_map(first_year: Expr, only: StudyCondition) -> HeatMap:
    """The battery's charge in every hour of the first year."""
    charge = simulated("the battery's charge", lambda flows: flows["charge"].reshape(DAYS, 24).T, first_year)
    return HeatMap("The battery's charge in year 1", charge, "Day of the year", "Hour of the day", KWH, only)


def week_chart(title: str, section: Section, key: str, week: Expr, labels: Mapping[str, str]) -> Chart:
    """A simulated week's flows, by name, stacked. Their lines go into the section."""

    def entry(name: str, label: str) -> Entry:
        kw = simulated("from the hourly balance", lambda flows: flows[name][:, None], week, axis=hour_of_week.axis)
        return Entry(
            section.helper_line(f"{key}_week_{name}_kw", f"{label}, {key} week", "kW", kw), label, optional=True
        )

    return Chart(title, "area", [entry(*pair) for pair in labels.items()], hour_of_week)


def rules(metering: Expr, first_year_load: Line) -> tuple[Rule, ...]:
    """The checks that every site with a load shares."""
    return (
        Rule(
            "warn",
            "The periods' export prices are used",
            ~metering.equals("net metering"),
            "Net metering keeps one bank of kWh, paid out at the study's export price, so the periods' own export"
            " prices are not used.",
            'Choose "net metering by period", or clear them.',
            (a.metering,),
            BY_PERIOD,
        ),
        Rule(
            "warn",
            "The load is in proportion to the array",
            energy.capacity.equals(0)
            | (first_year_load <= 100 * energy.first_year_energy) & (100 * first_year_load >= energy.first_year_energy),
            "The consumption is over 100 times the array's output, or under a hundredth of it.",
            "Check its unit: watts read as kW give 1,000 times the load.",
            (a.load_file, a.load_file_unit, a.annual_load_kwh, first_year_load, energy.first_year_energy),
        ),
    )
