"""What a site pays for fuel, for the grid and for wear, with the system and without it."""

from dataclasses import dataclass

from ..assumptions import catalogue as a
from ..assumptions.kinds import Assumption
from ..formula.expression import Expr, Line, Term
from ..formula.functions import flag, given, if_study, maximum, where, whole_part
from ..formula.section import Section
from ..formula.series import previous, total
from ..plant import currency, energy, equipment, prices
from ..plant.business import SUPPLY_PREFIX
from ..units import COUNT, FACTOR, FLAG, MONEY, PRICE
from . import simulation, supply
from .supply import CONNECTED, Supply, baseline, system

_DUST = 1e-9

OWN_BASELINE = a.baseline_generator_kw.has_value


def _imported(local_index: Expr) -> Expr:
    return currency.imported(a.fuel_foreign_share, local_index, a.price_year)


section = Section(SUPPLY_PREFIX, "Supply: wear and money")
line = section.line

fuel_index = prices.price_index(section, "fuel_index", "Fuel price index", a.fuel_escalation, _imported)
grid_index = prices.price_index(section, "grid_index", "Grid price index", a.grid_price_escalation)
export_index = prices.price_index(section, "export_index", "Export price index", a.export_price_escalation)
fuel_price = line(
    "fuel_price",
    "Fuel price in the year",
    "currency/litre",
    where(supply.burns_fuel, a.fuel_price_per_litre * fuel_index, 0),
)
lost_load_price = line("lost_load_price", "Cost of a lost kWh", PRICE, a.lost_load_per_kwh * prices.price_inflation)
generator_price = line(
    "generator_price",
    "Price of the generator",
    MONEY,
    supply.generator_count * a.generator_kw * a.generator_price_per_kw,
)
buys_generator = line(
    "buys_generator", "The generator is bought at the start", FLAG, flag(a.generator_owned.equals("no"))
)
generator_cost = line("generator_cost", "Cost of the generator", MONEY, generator_price * buys_generator)
baseline_price = line(
    "baseline_generator_price",
    "Price of the generator, baseline",
    MONEY,
    supply.generator_count * supply.baseline_kw * a.generator_price_per_kw,
)
baseline_bought = line(
    "baseline_generator_cost",
    "Cost of the generator, baseline",
    MONEY,
    maximum(baseline_price - (generator_price - generator_cost), 0),  # any kW beyond those already owned
)


@dataclass(frozen=True)
class Worn:
    """What worn equipment costs to replace, and its credit at the end, before inflation."""

    replacement: Line
    credit: Line


def _worn(key: str, name: str, wear_in_year: Expr, price: Expr, is_new: Term = 1) -> Worn:
    """Bought again as its accumulated wear reaches each whole number, unless that is just as the plant closes."""
    wear = line(f"{key}_wear", f"{name}: share worn", FACTOR, energy.operating * wear_in_year)
    so_far = section.running_total(f"{key}_worn", f"{name}: worn so far", wear)
    reached = line(f"{key}_worn_out", f"{name}: number worn out", COUNT, whole_part(so_far + _DUST))
    due = where(energy.last_year.equals(1), whole_part(so_far - _DUST), reached)
    bought = line(
        f"{key}_bought", f"{name}: number bought again", COUNT, energy.operating * maximum(due - previous(reached), 0)
    )
    is_credited = maximum(is_new, flag(total(bought) > 0))
    unworn = line(
        f"{key}_unworn", f"{name}: unworn at the end", FACTOR, is_credited * (1 + total(bought) - total(wear))
    )
    return Worn(
        line(f"{key}_replacement", f"{name}: replacement before inflation", MONEY, bought * price),
        line(f"{key}_credit", f"{name}: credit before inflation", MONEY, energy.last_year * unworn * price),
    )


def _share_of_life(key: str, label: str, life: Assumption) -> Line:
    return line(key, label, FACTOR, where(given(life), 1 / life, 0))


by_year = _share_of_life("battery_wear_by_year", "Battery worn by a year", a.battery_life_years)
by_cycle = _share_of_life("battery_wear_by_cycle", "Battery worn by a cycle", a.battery_life_cycles)
by_hour = _share_of_life("generator_wear_by_hour", "Generator worn by an hour", a.generator_life_hours)
battery = _worn(
    "battery",
    "Battery",
    maximum(by_year, by_cycle * supply.cycles),
    equipment.battery_again,
    flag(by_year + by_cycle > 0),
)


@dataclass(frozen=True)
class Running:
    """The yearly costs of running a site, with the system or without it."""

    fuel: Line
    bill: Line
    lost_load: Line
    generator_om: Line  # before escalation
    generator: Worn


def _running(prefix: str, suffix: str, of: Supply, price: Expr, share_bought: Expr) -> Running:
    def money(key: str, label: str, formula: Term) -> Line:
        return line(prefix + key, label + suffix, MONEY, formula, summed=True)

    upkeep = a.generator_om_per_kw_hour * of.generator_kw * of.hours
    return Running(
        money("fuel_cost", "Fuel", of.litres * fuel_price),
        money("bill", "Grid bill", if_study(CONNECTED, of.bill * grid_index, 0 * energy.operating)),
        money("lost_load", "Lost load", lost_load_price * of.unserved),
        money("generator_om", "Generator's O&M before escalation", upkeep),
        _worn(
            f"{prefix}generator",
            f"Generator{suffix}",
            by_hour * of.hours / supply.generator_count,
            price,
            share_bought * flag(by_hour > 0),
        ),
    )


system_costs = _running("", "", system, generator_price, buys_generator)
baseline_costs = _running(
    "baseline_",
    ", baseline",
    baseline,
    if_study(OWN_BASELINE, baseline_price, generator_price),
    if_study(OWN_BASELINE, where(baseline_price > 0, baseline_bought / baseline_price, 0), buys_generator),
)
at_export_price = if_study(a.export_price.has_value, supply.sold * a.export_price, 0)
income = line(
    "export_income",
    "Export income",
    MONEY,
    if_study(
        CONNECTED,
        (at_export_price + if_study(simulation.BY_PERIOD, supply.sold_by_period, 0)) * export_index,
        0 * energy.operating,
    ),
    summed=True,
)
