"""The site hour by hour, with the system and without it."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions import lists
from ..assumptions.kinds import all_of, any_of
from ..declare import Data, Source
from ..errors import InputError, Problem
from ..formula.expression import Expr, Input, Line, StudyCondition, Term, Values
from ..formula.functions import NONE, coalesce, if_study, maximum, minimum, simulated, where
from ..formula.section import Section
from ..formula.series import compounded, year
from ..hourly.outages import Outages
from ..hourly.site import ANY_LOAD_KW, Years, simulate
from ..hourly.week import span, through_year
from ..language import _
from ..plant import battery, business
from ..units import COUNT, HOURS, KWH, MONEY
from . import simulation
from .grid_tariff import grid_tariff, has_grid
from .load import clock_hours, load
from .weekend import span_problems, weekend

CONNECTED = StudyCondition("there is a grid", has_grid, (a.grid,))
_FILE_SETTINGS = (a.outage_file_marks, a.outage_file_column)
_DUST = 1e-9
_NO_EXPORTS = "net billing"  # the baseline has nothing to net
LOAD_FORMED_PER_KW = 4  # a battery forms the grid if its kWh and its kW are both at least a quarter of the load


@functools.lru_cache(maxsize=32)
def _outages(is_off: bytes, from_file: Outages | None) -> Outages:
    """The same record for the same hours, so that a site is not simulated again."""
    listed = np.frombuffer(is_off, dtype=bool)
    if from_file is None:
        return Outages(is_off=listed)
    return Outages(is_off=listed | from_file.is_off, account=from_file.account, warnings=from_file.warnings)


def _known_cuts(source: Source) -> Outages:
    values, from_file = source.values, None
    is_off = np.full(HOURS, not has_grid(values))
    rows = values.get(lists.outages.key) or ()
    if problems := [problem for row in rows for problem in span_problems(row)]:
        raise InputError(problems)
    for row in rows if values.get(load.key) else ():
        is_off |= through_year(span(row, weekend(source)), values[load.key].weekdays)
    if values.get(a.outage_file.key):
        from ..datafiles.meter import read_outage_file

        settings = (values.get(x.key) for x in _FILE_SETTINGS)
        from_file = source.read(read_outage_file, a.outage_file, clock_hours(values), *settings)
    return _outages(is_off.tobytes(), from_file)


def _made_from(values: Values) -> tuple[Input, ...]:
    settings = _FILE_SETTINGS if values.get(a.outage_file.key) else ()
    return (lists.outages, a.outage_file, a.weekend, *settings) if has_grid(values) else ()


def _doubts(source: Source) -> Iterator[Problem]:
    return (Problem(source.place(a.outage_file.key), text) for text in source.values[business.SUPPLY_KEY].warnings)


def _account(values: Values) -> Iterator[str]:
    yield from values[business.SUPPLY_KEY].account
    if has_grid(values) and values[a.outages_per_month.key]:
        hours = 12 * values[a.outages_per_month.key] * values[a.outage_hours.key]
        yield _(
            "The random outages take {hours:,.0f} hours a year. They are the same in every year and for every design.",
            hours=hours,
        )


known_cuts = Data(
    business.SUPPLY_KEY,
    "Known outages",
    _known_cuts,
    made_from=_made_from,
    doubts=_doubts,
    account=_account,
)

stores, has_generator = battery.exists, a.generator_kw > 0
is_cut = a.outages_per_month > 0
charges_fully = has_generator & stores & a.dispatch.equals("cycle charging")
demand_scale = a.demand_factor.if_typed
delivered_share = if_study(a.network_losses.is_typed, 1 - a.network_losses, 1)
RAMPS = any_of("demand ramps up", a.ramp_start.has_value, a.ramp_years.has_value)
LOADS_TYPED = lists.yearly_overrides.uses("load_kwh")
ramp = a.ramp_start + (1 - a.ramp_start) * minimum(maximum(year - 1, 0) / (a.ramp_years - 1), 1)
generator_count = a.generator_count.if_typed

GRID_CHARGES = all_of(CONNECTED, any_of("", a.charge_from_hour.has_value, a.charge_until_hour.has_value))
SHAVES = all_of(CONNECTED, a.peak_limit_kw.has_value)
_TIMED = all_of(CONNECTED, any_of("", a.battery_from_hour.is_typed, a.battery_until_hour.is_typed))
_timers: dict[str, Term] = {
    "from_hour": if_study(_TIMED, where(stores, a.battery_from_hour, 0), 0),
    "until_hour": if_study(_TIMED, where(stores, a.battery_until_hour, 24), if_study(SHAVES, 0, 24)),
    "charge_from_hour": if_study(GRID_CHARGES, where(stores, a.charge_from_hour, 0), 0),
    "charge_until_hour": if_study(GRID_CHARGES, where(stores, a.charge_until_hour, 0), 0),
    "peak_limit_kw": if_study(SHAVES, where(stores, a.peak_limit_kw, ANY_LOAD_KW), ANY_LOAD_KW),
}
_either: dict[str, Term] = {
    "outages": known_cuts,
    "cuts_per_month": if_study(CONNECTED, a.outages_per_month, 0),
    "cut_hours": if_study(CONNECTED, where(is_cut, a.outage_hours, 0), 0),
    "seed": if_study(CONNECTED, where(is_cut, a.seed, 0), 0),
    "load_index": compounded(a.load_growth, 1) * if_study(RAMPS, ramp, 1),
    "typed_load_kwh": if_study(LOADS_TYPED, coalesce(lists.yearly_overrides["load_kwh"], NONE), NONE),
    "load_scale": demand_scale / delivered_share,
    "warms_up": 1,
}


def _generator(size_kw: Expr) -> dict[str, Term]:
    return {
        "generator_kw": size_kw,
        "generator_count": generator_count,
        "generator_minimum_load": where(size_kw > 0, a.generator_minimum_load, 0),
    }


baseline_kw = if_study(a.baseline_generator_kw.has_value, a.baseline_generator_kw, a.generator_kw)
burns_fuel = if_study(a.baseline_generator_kw.has_value, has_generator | (baseline_kw > 0), has_generator)
by_battery = where(stores, LOAD_FORMED_PER_KW * minimum(battery.kwh, simulation.battery_power_kw), 0)
with_system = simulation.sites(
    "the site",
    **_either,
    **_generator(a.generator_kw),
    **simulation.equipped(stores),
    **_timers,
    forms_grid_kw=where(a.solar_runs_alone.equals("yes"), ANY_LOAD_KW, by_battery),
    reserve=if_study(CONNECTED, where(stores, a.battery_reserve, 0), 0),
    grid_charging=if_study(CONNECTED, stores & a.grid_charging.equals("yes"), 0),
    cycle_charging=charges_fully,
    stop_charge=where(charges_fully, a.generator_stop_charge, 0),
)
years = simulated("the hourly balance", simulate, with_system)
baseline_years = simulated(
    "the hourly balance", simulate, simulation.sites("the site with no system", **_either, **_generator(baseline_kw))
)

section = Section(business.SUPPLY_PREFIX, "Supply, hour by hour")


from_hours = functools.partial(simulation.from_hours, section)


# The load, and what is served of it, are counted at the customers: after the network's losses.
load_kwh = from_hours("load_kwh", "Load", KWH, years, lambda x: x.load_kwh, delivered_share)


@dataclass(frozen=True)
class Supply:
    """What the site's fuel, bill and lost load are worked from."""

    generator_kw: Expr
    unserved: Line
    served: Line
    generated: Line
    hours: Line
    litres: Line
    imported: Line
    bill: Line


def _bills(source: Expr, metering: Term) -> Expr:
    """Under tariff blocks, the bills. Under one price, those at 1 for each kWh and no other charge."""
    return if_study(
        lists.tariff_blocks.has_value,
        simulation.billed(source, metering),
        simulation.billed_at(source, metering, 1, 0, 0),
    )


def _bill(prefix: str, suffix: str, source: Expr, bills: Expr, metering: Term) -> Expr:
    """Under one price the bill is a sum of quantities times prices, so the prices stay live in the workbook."""

    def part(key: str, label: str, unit: str, found: Expr) -> Line:
        return from_hours(f"{prefix}{key}", f"{label}{suffix}", unit, found, lambda x: x.bill)

    kwh = part("billed_kwh", "Energy billed, plus levy and VAT", KWH, bills)
    months = part("billed_months", "Months billed, plus VAT", COUNT, simulation.billed_at(source, metering, 0, 1, 0))
    peaks = part(
        "billed_peaks_kw", "Monthly peaks billed, plus VAT", "kW", simulation.billed_at(source, metering, 0, 0, 1)
    )
    at_one_price = (
        a.grid_price * kwh
        + if_study(
            any_of("", a.fixed_charge.is_typed, a.subscribed_kw.is_typed, a.charge_per_subscribed_kw.is_typed),
            simulation.monthly_charge * months,
            0,
        )
        + if_study(a.demand_charge_per_kw.is_typed, a.demand_charge_per_kw * peaks, 0)
    )
    return if_study(lists.tariff_blocks.has_value, part("bill_by_blocks", "Bill by blocks", MONEY, bills), at_one_price)


def _supply(prefix: str, suffix: str, source: Expr, bills: Expr, metering: Term, generator_kw: Expr) -> Supply:
    def simulation(key: str, label: str, unit: str, pick: Callable[[Years], np.ndarray]) -> Line:
        return from_hours(prefix + key, label + suffix, unit, source, pick)

    unserved = from_hours(
        f"{prefix}unserved_kwh", f"Unserved{suffix}", KWH, source, lambda x: x.unserved_kwh, delivered_share
    )
    served = section.line(
        f"{prefix}served_kwh",
        f"Served{suffix}",
        KWH,
        where(unserved < (1 - _DUST) * load_kwh, load_kwh - unserved, 0),
        summed=True,
    )
    generated = simulation("generator_kwh", "From the generator", KWH, lambda x: x.generator_kwh)
    hours = simulation("generator_hours", "Generator running", "hours", lambda x: x.generator_hours)
    burnt = a.generator_idle_litres_per_kw_hour * generator_kw * hours + a.generator_litres_per_kwh * generated
    litres = section.line(f"{prefix}fuel_litres", f"Fuel burnt{suffix}", "litres", burnt, summed=True)
    imported = simulation("import_kwh", "From the grid", KWH, lambda x: x.meter.imported)
    bill = section.line(
        f"{prefix}unindexed_bill",
        f"Bill before escalation{suffix}",
        MONEY,
        _bill(prefix, suffix, source, bills, metering),
    )
    return Supply(generator_kw, unserved, served, generated, hours, litres, imported, bill)


bills = _bills(years, a.metering)
system = _supply("", "", years, bills, a.metering, a.generator_kw)
baseline = _supply(
    "baseline_", ", baseline", baseline_years, _bills(baseline_years, _NO_EXPORTS), _NO_EXPORTS, baseline_kw
)

# A surplus is sold where it has a price or can be banked, and is otherwise spilled.
is_priced = if_study(a.export_price.has_value, 1, 0)
is_taken = simulated(
    "the periods in which a surplus is sold",
    lambda tariff, priced, metering: np.array(
        [bool(priced) or metering != "net billing" or x.export_price is not None for x in tariff.periods]
    ),
    grid_tariff,
    is_priced,
    if_study(CONNECTED, a.metering, "net billing"),
)
surplus = simulated(
    "the surplus", lambda x, taken: (x.meter.exported * taken, x.meter.exported * ~taken, x), years, is_taken
)
exported = from_hours("export_kwh", "Sent to the grid", KWH, surplus, lambda x: x[0])
spilled = from_hours("spilled_kwh", "Spilled", KWH, surplus, lambda x: x[1].sum(axis=(2, 3)) + x[2].spilled_kwh)
sold = from_hours("sold_kwh", "Sold at the export price", KWH, bills, lambda x: x.sold_kwh)
sold_by_period = from_hours("period_income", "Sold at time-of-use prices", MONEY, bills, lambda x: x.sold_by_period)
moved = from_hours("battery_kwh_moved", "Into and out of the battery", KWH, years, lambda x: x.moved_kwh)
cycles = section.line("battery_cycles", "Battery cycles", COUNT, where(stores, moved / (2 * battery.kwh), 0))
spell = from_hours(
    "longest_spell_hours", "Longest spell short of power", "hours", years, lambda x: x.longest_spell, summed=False
)
