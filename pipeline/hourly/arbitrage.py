"""A battery that moves a plant's energy to the hours that pay most, one day at a time. Plain loops, for numba.

An hour's energy has three values: the promised kW earn the price and avoid damages, the rest up to the export limit
earn the price, and any more is spilled. That makes each day a linear programme, which one pass solves exactly.

The pass keeps a list of offers, cheapest first. An offer is a way to have more energy in the battery now: by charging
in an earlier hour, or by discharging less in one. Each hour plans to discharge all that it could sell, and adds the
offers to undo that. The cheapest offers pay for the planned discharge. The hour then adds its offers to charge, and the
dearest are dropped, as far as the list exceeds the battery's size.
"""

import numpy as np

from ..units import HOURS

# What a year is given, and what it gives. Each "weighted" total counts an hour's kWh times its price factor.
SIZES = ("solar_kwh", "usable_kwh", "power_kw", "one_way", "limit_kw", "penalty")
SOLAR, USABLE, POWER, ONE_WAY, LIMIT, PENALTY = range(len(SIZES))
TOTALS = (
    *("delivered_kwh", "weighted_kwh", "shortfall_kwh", "weighted_shortfall_kwh"),
    *("charged_kwh", "discharged_kwh", "spilled_kwh"),
)
DELIVERED, WEIGHTED, SHORTFALL, WEIGHTED_SHORTFALL, CHARGED, DISCHARGED, SPILLED = range(len(TOTALS))
MOST_OFFERS = 5 * 24
_DUST = 1e-9
_SAMPLED = 8  # one day in so many, which meets every weekday and month
_CLEARLY_WORSE = 0.02  # by this share of a sample's earnings
_DRIFT = 0.1  # of the array's output or the battery's size, after which the day's first hour is chosen again


def add_offer(offers: np.ndarray, first: int, end: int, cost: float, kwh: float, hour: int, wins_ties: bool) -> int:
    """Inserts a row of cost, stored kWh and hour among the rows from `first` to `end`. Returns the new end."""
    if kwh <= 0:
        return end
    at = end
    while at > first and (offers[at - 1, 0] > cost or (wins_ties and offers[at - 1, 0] == cost)):
        offers[at, 0], offers[at, 1], offers[at, 2] = offers[at - 1, 0], offers[at - 1, 1], offers[at - 1, 2]
        at -= 1
    offers[at, 0], offers[at, 1], offers[at, 2] = cost, kwh, hour
    return end + 1


def plan_year(
    sun: np.ndarray,
    factors: np.ndarray,
    promised_kw: np.ndarray,
    size: np.ndarray,
    start: int,
    every: int,
    stored: np.ndarray,
) -> None:
    """Fills `stored` with each hour's change in the charge. The battery is empty at the hour `start` of each day.

    It works on one day in `every`.
    """
    solar_kwh, usable, power, e, limit = size[SOLAR], size[USABLE], size[POWER], size[ONE_WAY], size[LIMIT]
    per_e, with_damages, offers = 1 / e, 1 + size[PENALTY], np.empty((MOST_OFFERS, 3))
    stored[:] = 0.0
    for day_start in range(start, start + HOURS, 24 * every):
        first, end, on_offer = 0, 0, 0.0
        for step in range(day_start, day_start + 24):
            hour = step - HOURS * (step >= HOURS)
            solar = sun[hour] * solar_kwh
            if solar <= 0 and first == end:
                continue
            price, promised = factors[hour], min(promised_kw[hour], limit)
            direct = min(solar, limit)
            # A discharge is planned only where the cheapest offer would pay for it.
            cheapest = offers[first, 0] if first < end else np.inf
            to_promise = min(max(promised - direct, 0.0), power)
            beyond = min(limit - max(direct, promised), power - to_promise)
            to_promise *= per_e * (price * with_damages * e > cheapest)
            beyond *= per_e * (price * e > cheapest)
            end = add_offer(offers, first, end, price * with_damages * e, to_promise, hour, True)
            end = add_offer(offers, first, end, price * e, beyond, hour, True)
            owed = to_promise + beyond
            stored[hour] -= owed
            while owed > 0 and first < end:
                taken = min(owed, offers[first, 1])
                stored[int(offers[first, 2])] += taken
                offers[first, 1] -= taken
                owed -= taken
                first += offers[first, 1] <= _DUST
            from_spill = min(solar - direct, power)
            from_sales = min(max(direct - promised, 0.0), power - from_spill)
            from_promise = min(min(direct, promised), power - from_spill - from_sales)
            end = add_offer(offers, first, end, 0.0, from_spill * e, hour, False)
            end = add_offer(offers, first, end, price * per_e, from_sales * e, hour, False)
            end = add_offer(offers, first, end, price * with_damages * per_e, from_promise * e, hour, False)
            on_offer += (from_spill + from_sales + from_promise) * e
            while on_offer > usable and first < end:
                dropped = min(on_offer - usable, offers[end - 1, 1])
                offers[end - 1, 1] -= dropped
                on_offer = max(on_offer - dropped, usable)
                if offers[end - 1, 1] > _DUST:
                    break
                end -= 1


def add_up(
    sun: np.ndarray,
    factors: np.ndarray,
    promised_kw: np.ndarray,
    size: np.ndarray,
    stored: np.ndarray,
    month_ends: np.ndarray,
    totals: np.ndarray,
) -> float:
    """Fills a year's totals, and after them each month's shortfall. Returns its earnings, in kWh at the tariff."""
    solar_kwh, e, per_e, limit = size[SOLAR], size[ONE_WAY], 1 / size[ONE_WAY], size[LIMIT]
    delivered = weighted = weighted_short = charged = discharged = 0.0
    start = 0
    for month in range(12):
        short = 0.0
        for hour in range(start, month_ends[month]):
            into, out = max(stored[hour], 0.0) * per_e, max(-stored[hour], 0.0) * e
            sent = min(sun[hour] * solar_kwh - into + out, limit)
            lacking = max(promised_kw[hour] - sent, 0.0)
            lacking *= lacking > 1e-6
            delivered += sent
            weighted += sent * factors[hour]
            short += lacking
            weighted_short += lacking * factors[hour]
            charged += into
            discharged += out
        totals[len(TOTALS) + month], start = short, month_ends[month]
    totals[DELIVERED], totals[WEIGHTED], totals[CHARGED], totals[DISCHARGED] = delivered, weighted, charged, discharged
    totals[SHORTFALL], totals[WEIGHTED_SHORTFALL] = totals[len(TOTALS) :].sum(), weighted_short
    spilled = solar_kwh - charged + discharged - delivered
    totals[SPILLED] = spilled * (spilled > _DUST * solar_kwh)
    return weighted - size[PENALTY] * weighted_short


def best_start(
    sun: np.ndarray,
    factors: np.ndarray,
    promised_kw: np.ndarray,
    starts: np.ndarray,
    month_ends: np.ndarray,
    size: np.ndarray,
    totals: np.ndarray,
    stored: np.ndarray,
) -> int:
    """The one of `starts` that earns most. A sample of days rules out those that are clearly worse."""
    sampled = np.empty(len(starts))
    for at, start in enumerate(starts):
        plan_year(sun, factors, promised_kw, size, start, _SAMPLED, stored)
        sampled[at] = add_up(sun, factors, promised_kw, size, stored, month_ends, totals)
    least = sampled.max() - _CLEARLY_WORSE * max(totals[WEIGHTED], size[SOLAR]) / _SAMPLED
    most, best = -np.inf, starts[0]
    for start in starts[sampled >= least]:
        plan_year(sun, factors, promised_kw, size, start, 1, stored)
        earned = add_up(sun, factors, promised_kw, size, stored, month_ends, totals)
        if earned > most + _DUST * size[SOLAR]:
            most, best = earned, start
    return best


def run_life(
    sun: np.ndarray,
    factors: np.ndarray,
    promised_kw: np.ndarray,
    starts: np.ndarray,
    month_ends: np.ndarray,
    sizes: np.ndarray,
    totals: np.ndarray,
    stored: np.ndarray,
) -> None:
    """Runs the years of one plant, a row of `sizes` and of `totals` to each. `stored` is left as in the last year.

    The day starts at whichever of `starts` earns most. That changes slowly, so it is not sought in every year.
    """
    start, chosen_in = starts[0], -1
    for year in range(len(sizes)):
        size, then = sizes[year], sizes[max(chosen_in, 0)]
        if size[USABLE] * size[POWER] <= 0:
            stored[:] = 0.0
        else:
            has_drifted = abs(size[SOLAR] - then[SOLAR]) > _DRIFT * then[SOLAR]
            if chosen_in < 0 or has_drifted or abs(size[USABLE] - then[USABLE]) > _DRIFT * then[USABLE]:
                start = best_start(sun, factors, promised_kw, starts, month_ends, size, totals[year], stored)
                chosen_in = year
            plan_year(sun, factors, promised_kw, size, start, 1, stored)
        add_up(sun, factors, promised_kw, size, stored, month_ends, totals[year])
