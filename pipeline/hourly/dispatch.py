"""Who supplies each hour: the sun, the battery, the grid or the generator. One plain loop, for many lanes at once.

A lane is one year of one case. Lanes share the hours' shapes, and each has its own sizes and its own running totals.
The innermost loop is over lanes and has no branch, so numba compiles it to vector instructions. Without numba that loop
has a single turn, over all the lanes as arrays. So flags are multiplied rather than tested.
"""

from typing import Any

import numpy as np
from numpy import maximum, minimum

from ..units import HOURS

WARM_UP_HOURS = 7 * 24
DUST_KW = 1e-9
# What a lane is given. A year's shapes add up to 1.
SIZES = (
    *("solar_kwh", "load_kwh", "usable_kwh", "power_kw", "one_way", "reserve_kwh", "grid_charges"),
    *("generator_kw", "generator_least_kw", "charges_fully", "stop_kwh", "forms_grid_kw"),
    *("generator_count", "peak_limit_kw"),
)
HOURLY = ("solar", "load", "battery", "generator", "bought", "surplus", "unserved", "spilled", "charge")  # kW, and kWh
TOTALS = ("generator_kwh", "generator_hours", "unserved_kwh", "spilled_kwh", "moved_kwh", "longest_spell")
_RUNNING = (
    *("take", "give", "runs", "sets", "unformed", "spell"),
    *("span_bought", "span_surplus", "span_peak", "month_bought", "per_one_way", "per_generator_kw"),
)
FIELDS = SIZES + HOURLY + TOTALS + _RUNNING
BOUGHT, SURPLUS, PEAK, CHARGE = range(4)  # of the meter, by month and period


def lanes(count: int) -> Any:
    """The lanes to step through. All at once. Compiled, it is range(count)."""
    return (slice(count),)


def grid_hour(
    s: Any, count: int, sun: float, use: float, battery_serves: float, grid_fills: float, sells_all: float
) -> None:
    """One hour with the grid on.

    Outside its serving hours the battery only stores a surplus and shaves peaks. With all sold, the load is bought,
    and the battery fills while the sun shines and empties after dark.
    """
    for i in lanes(count):
        solar, load, power, charge, e = (
            sun * s.solar_kwh[i],
            use * s.load_kwh[i],
            s.power_kw[i],
            s.charge[i],
            s.one_way[i],
        )
        need = (1 - sells_all) * load - solar
        take = minimum(power, (s.usable_kwh[i] - charge) * s.per_one_way[i])
        over_limit = need - s.peak_limit_kw[i]
        asked = battery_serves * need + (1 - battery_serves) * (minimum(need, 0.0) + maximum(over_limit, 0.0))
        wanted = maximum(asked + sells_all * (solar <= 0) * power, -take)
        battery = minimum(wanted, minimum(power, maximum(charge - s.reserve_kwh[i], 0.0) * e))
        lacking = maximum(grid_fills * s.usable_kwh[i], s.grid_charges[i] * s.reserve_kwh[i]) - charge
        tops_up = 1.0 * (lacking > 0)
        filling = maximum(maximum(-power, -lacking * s.per_one_way[i]), over_limit)
        battery = minimum(battery, (1 - tops_up) * power + tops_up * filling)
        bought, surplus = maximum(need - battery, 0.0) + sells_all * load, maximum(battery - need, 0.0)
        s.solar[i], s.load[i], s.battery[i], s.bought[i], s.surplus[i] = solar, load, battery, bought, surplus
        s.generator[i] = s.runs[i] = s.unserved[i] = s.spilled[i] = s.spell[i] = 0.0
        s.span_bought[i] += bought
        s.span_surplus[i] += surplus
        s.span_peak[i] += maximum(bought - s.span_peak[i], 0.0)  # x = max(x, y) compiles to a slow masked store
        store(s, i, battery)


def island_hour(s: Any, count: int, sun: float, use: float) -> None:
    """The grid is down, or there is none. Short loops let the processor work on many lanes at once.

    The inverters need something to form the grid. If the battery is too small for that, the generator must run; with no
    generator, nothing flows.
    """
    for i in lanes(count):
        s.solar[i], s.load[i] = sun * s.solar_kwh[i], use * s.load_kwh[i]
        s.take[i] = minimum(s.power_kw[i], (s.usable_kwh[i] - s.charge[i]) * s.per_one_way[i])
        s.give[i] = minimum(s.power_kw[i], s.charge[i] * s.one_way[i])
        s.unformed[i] = 1.0 * (s.load[i] > s.forms_grid_kw[i] + DUST_KW)
    for i in lanes(count):
        need, fully = s.load[i] - s.solar[i], s.charges_fully[i]
        runs_on = fully * s.runs[i] * (need > 0) * (s.charge[i] < s.stop_kwh[i])
        must_run = maximum(s.unformed[i], 1.0 * (need > s.give[i] + DUST_KW))
        runs = s.runs[i] = maximum(runs_on, must_run) * (s.generator_kw[i] > 0)
        wanted = need + fully * s.take[i] - (1 - fully) * s.give[i]
        enough = np.ceil((need - s.give[i]) * s.per_generator_kw[i] - DUST_KW)
        sets = s.sets[i] = runs * minimum(maximum(enough, 1.0), s.generator_count[i])
        s.generator[i] = minimum(maximum(wanted, sets * s.generator_least_kw[i]), sets * s.generator_kw[i])
    for i in lanes(count):
        is_dark = s.unformed[i] * (1 - s.runs[i])
        lost = is_dark * s.solar[i]
        lacking = s.load[i] - s.solar[i] + lost - s.generator[i]
        battery = s.battery[i] = (1 - is_dark) * minimum(maximum(lacking, -s.take[i]), s.give[i])
        rest = lacking - battery
        is_short = 1.0 * (rest > DUST_KW)
        s.unserved[i], s.spilled[i] = is_short * rest, maximum(-rest, 0.0) + lost
        s.spell[i] = is_short * (s.spell[i] + 1)
    for i in lanes(count):
        s.bought[i] = s.surplus[i] = 0.0
        s.generator_kwh[i] += s.generator[i]
        s.generator_hours[i] += s.sets[i]
        s.unserved_kwh[i] += s.unserved[i]
        s.spilled_kwh[i] += s.spilled[i]
        s.longest_spell[i] += maximum(s.spell[i] - s.longest_spell[i], 0.0)
        store(s, i, s.battery[i])


def store(s: Any, i: Any, battery: Any) -> None:
    """The battery's output is negative when it charges. It loses the same share going in as coming out."""
    drawn = maximum(battery * s.per_one_way[i], battery * s.one_way[i])
    s.charge[i] = minimum(maximum(s.charge[i] - drawn, 0.0), s.usable_kwh[i])
    s.moved_kwh[i] += np.abs(battery)


def read_meter(s: Any, count: int, meter: np.ndarray, blocks: np.ndarray) -> None:
    """Closes a span of hours in one month and one period. One counter runs through the month's blocks."""
    for block in range(len(blocks)):
        start, rise = blocks[block, 0], blocks[block, 1]
        for i in lanes(count):
            before = s.month_bought[i] - start
            meter[CHARGE, i] += rise * (maximum(before + s.span_bought[i], 0.0) - maximum(before, 0.0))
    for i in lanes(count):
        meter[BOUGHT, i] += s.span_bought[i]
        meter[SURPLUS, i] += s.span_surplus[i]
        meter[PEAK, i] = maximum(meter[PEAK, i], s.span_peak[i])
        s.month_bought[i] += s.span_bought[i]
        s.span_bought[i] = s.span_surplus[i] = s.span_peak[i] = 0.0


def run_year(
    s: Any,
    count: int,
    sun: np.ndarray,
    use: np.ndarray,
    grid_is_up: np.ndarray,
    battery_serves: np.ndarray,
    grid_fills: np.ndarray,
    sells_all: float,
    warms_up: bool,
    months: np.ndarray,
    periods: np.ndarray,
    blocks: np.ndarray,
    meter: np.ndarray,
    log: np.ndarray,
) -> None:
    """Fills the lanes' totals and their `meter`, and the first lane's hours into `log` if it has rows.

    A year that warms up starts as its own last week ends. Any other starts with an empty battery.
    """
    for i in lanes(count):
        s.per_one_way[i] = 1 / s.one_way[i]
        s.per_generator_kw[i] = 1 / maximum(s.generator_kw[i], DUST_KW)
    for step in range(-WARM_UP_HOURS * warms_up, HOURS):
        hour = step + HOURS * (step < 0)
        if step == 0:
            for i in lanes(count):
                s.generator_kwh[i] = s.generator_hours[i] = s.unserved_kwh[i] = s.spilled_kwh[i] = s.moved_kwh[i] = 0.0
                s.spell[i] = s.longest_spell[i] = s.span_bought[i] = s.span_surplus[i] = s.span_peak[i] = 0.0
        if grid_is_up[hour]:
            grid_hour(s, count, sun[hour], use[hour], battery_serves[hour], grid_fills[hour], sells_all)
        else:
            island_hour(s, count, sun[hour], use[hour])
        if step < 0:
            continue
        if len(log):
            for column, flows in enumerate(
                (s.solar, s.load, s.battery, s.generator, s.bought, s.surplus, s.unserved, s.spilled, s.charge)
            ):
                log[hour, column] = flows[0]
        month_ends = hour + 1 == HOURS or months[hour + 1] != months[hour]
        if month_ends or periods[hour + 1] != periods[hour]:
            read_meter(s, count, meter[months[hour], periods[hour]], blocks[periods[hour]])
        if month_ends:
            for i in lanes(count):
                s.month_bought[i] = 0.0
