"""Every year of a batch of sites, hour by hour. A site is simulated again only if something physical changes."""

import functools
from collections import defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .. import parallel
from ..units import HOURS
from . import dispatch
from .array_output import SUNS_AT_ONCE, SolarPlant, each_case, hourly_shape
from .bills import Metered, Tariff
from .compiled import engine
from .outages import Outages, with_random_cuts
from .records import Load, month_totals
from .week import MONTH_OF_HOUR, hours_between, through_year

_MOST_KEPT_BYTES = 200e6
ANY_LOAD_KW = 1e15
_PERFECT_GRID = Outages(is_off=np.zeros(HOURS, dtype=bool))


@dataclass(frozen=True)
class Setting:
    """What is the same for all the lanes of one run of the loop."""

    solar_plant: SolarPlant | None
    load: Load
    tariff: Tariff
    outages: Outages
    sells_all: bool
    warms_up: bool
    from_hour: float  # in which the battery serves while the grid is up
    until_hour: float
    charge_from_hour: float  # in which the grid fills it
    charge_until_hour: float


class Sites(NamedTuple):
    """The cases to simulate: what each is set to, and its sizes in each year."""

    settings: list[Setting]  # one for each case
    sizes: np.ndarray  # cases x the loop's sizes x years


class Years(NamedTuple):
    """The totals of a simulation. Each array is cases x years. The meter's go on by month and period."""

    load_kwh: np.ndarray
    solar_kwh: np.ndarray
    generator_kwh: np.ndarray
    generator_hours: np.ndarray
    unserved_kwh: np.ndarray
    spilled_kwh: np.ndarray  # while the grid is off
    moved_kwh: np.ndarray  # into and out of the battery
    longest_spell: np.ndarray
    meter: Metered


def sites(
    years: np.ndarray,
    *,
    load: Load,
    yearly_load_kwh: Any,
    tariff: Tariff,
    solar_plant: list[SolarPlant] | None = None,
    solar_kwh: Any = 0,
    load_index: Any = 1,
    typed_load_kwh: Any = np.nan,
    load_scale: Any = 1,
    usable_kwh: Any = 0,
    power_kw: Any = 0,
    round_trip_efficiency: Any = 1,
    reserve: Any = 0,
    grid_charging: Any = False,
    generator_kw: Any = 0,
    generator_count: Any = 1,
    generator_minimum_load: Any = 0,
    cycle_charging: Any = False,
    stop_charge: Any = 0,
    forms_grid_kw: Any = ANY_LOAD_KW,
    outages: Outages = _PERFECT_GRID,
    cuts_per_month: Any = 0,
    cut_hours: Any = 0,
    seed: Any = 0,
    sells_all: Any = False,
    warms_up: Any = False,
    from_hour: Any = 0,
    until_hour: Any = 24,
    charge_from_hour: Any = 0,
    charge_until_hour: Any = 0,
    peak_limit_kw: Any = ANY_LOAD_KW,
) -> Sites:
    """Gathers the cases to simulate.

    Each number is one for all cases, one for each, or by year and case. With no yearly load, it is as metered.
    A year's typed load takes the place of the grown one, and `load_scale` multiplies either.

    `forms_grid_kw` is the largest load that the inverters can supply with neither the grid nor the generator.
    """
    grown_kwh = np.where(np.isnan(yearly_load_kwh), load.kwh.sum(), yearly_load_kwh) * load_index
    sizes = {
        "solar_kwh": solar_kwh,
        "load_kwh": np.where(np.isnan(typed_load_kwh), grown_kwh, typed_load_kwh) * load_scale,
        "usable_kwh": usable_kwh,
        "power_kw": power_kw,
        "one_way": np.sqrt(round_trip_efficiency),
        "reserve_kwh": reserve * usable_kwh,
        "grid_charges": grid_charging,
        "generator_kw": generator_kw,
        "generator_least_kw": generator_minimum_load * generator_kw,
        "charges_fully": cycle_charging,
        "stop_kwh": stop_charge * usable_kwh,
        "forms_grid_kw": forms_grid_kw,
        "generator_count": generator_count,
        "peak_limit_kw": peak_limit_kw,
    }
    settings = [
        Setting(
            load=load,
            tariff=tariff,
            outages=with_random_cuts(outages, case.pop("cuts"), case.pop("cut_hours"), case.pop("seed")),
            warms_up=bool(warms_up),
            **case,
        )
        for case in each_case(
            solar_plant=solar_plant or [None],
            cuts=cuts_per_month,
            cut_hours=cut_hours,
            seed=seed,
            sells_all=sells_all,
            from_hour=from_hour,
            until_hour=until_hour,
            charge_from_hour=charge_from_hour,
            charge_until_hour=charge_until_hour,
        )
    ]
    *table, _ = np.broadcast_arrays(*(sizes[name] for name in dispatch.SIZES), years + np.zeros(len(settings)))
    by_case = np.ascontiguousarray(np.array(table, dtype=float)[:, years[:, 0] >= 1].transpose(2, 0, 1))
    return Sites(settings * (len(by_case) // len(settings)), by_case)


def _shape(kwh: np.ndarray) -> np.ndarray:
    return kwh / (kwh.sum() or 1)


@functools.lru_cache(maxsize=32)
def periods_of(tariff: Tariff, load: Load) -> np.ndarray:
    return through_year(tariff.schedule, load.weekdays)


def _hours(setting: Setting) -> tuple[Any, ...]:
    """What the loop is told of each hour."""
    solar = np.zeros(HOURS) if setting.solar_plant is None else hourly_shape(setting.solar_plant)
    fills = hours_between(setting.charge_from_hour, setting.charge_until_hour)
    serves = hours_between(setting.from_hour, setting.until_hour) & ~fills
    timers = (np.tile(flags, HOURS // 24).astype(float) for flags in (serves, fills))
    return (
        *(solar, _shape(setting.load.kwh), ~setting.outages.is_off, *timers),
        *(float(setting.sells_all), setting.warms_up),
        *(MONTH_OF_HOUR, periods_of(setting.tariff, setting.load), setting.tariff.blocks),
    )


def _run(hours: tuple[Any, ...], sizes: np.ndarray, logged_hours: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """For sizes x lanes: a row for each lane, of its totals and then its meter; and any log of the first lane."""
    (table, state), count = engine().state(), sizes.shape[1]
    meter, log = np.zeros((12, len(hours[-1]), 4, count)), np.zeros((logged_hours, len(dispatch.HOURLY)))
    table[: len(sizes), :count] = sizes
    engine().run_year(state, count, *hours, meter, log)
    totals = table[[dispatch.FIELDS.index(name) for name in dispatch.TOTALS], :count]
    return np.concatenate([totals, meter.reshape(-1, count)]).T, log


_simulated: dict[tuple[Setting, bytes], np.ndarray] = {}


def _years_of(todo: dict[Setting, dict[bytes, np.ndarray]]) -> dict[tuple[Setting, bytes], np.ndarray]:
    """Cases of one setting share the loop's lanes, and the runs of the loop share the cores."""
    tasks, width = [], engine().lanes
    for setting, cases in todo.items():
        hours, lanes = _hours(setting), np.concatenate(list(cases.values()), axis=1)
        tasks += [(hours, lanes[:, start : start + width]) for start in range(0, lanes.shape[1], width)]
    with parallel.spread(len(tasks) if engine().is_compiled else 1) as each:
        rows = np.concatenate(list(each(lambda task: _run(*task)[0], tasks)))
    keys = [(setting, key) for setting, cases in todo.items() for key in cases]
    return dict(zip(keys, rows.reshape(len(keys), -1, rows.shape[1]), strict=True))


def simulate(found: Sites) -> Years:
    """Runs every hour of every year of the cases."""
    keys = [(setting, sizes.tobytes()) for setting, sizes in zip(*found, strict=True)]
    known = {key: years for key in keys if (years := _simulated.get(key)) is not None}
    todo: dict[Setting, dict[bytes, np.ndarray]] = defaultdict(dict)
    for key, sizes in zip(keys, found.sizes, strict=True):
        if key not in known:
            todo[key[0]][key[1]] = sizes
    if todo:
        known |= _years_of(todo)
        if len(_simulated) * known[keys[0]].nbytes > _MOST_KEPT_BYTES:
            _simulated.clear()
        _simulated.update(known)
    rows = np.array([known[key] for key in keys])
    totals, meter = np.split(rows, [len(dispatch.TOTALS)], axis=-1)
    bought, surplus, peak, charge = np.moveaxis(meter.reshape(*rows.shape[:2], 12, -1, 4), -1, 0)
    return Years(
        load_kwh=found.sizes[:, dispatch.SIZES.index("load_kwh")],
        solar_kwh=found.sizes[:, dispatch.SIZES.index("solar_kwh")],
        meter=Metered(bought, surplus, charge.sum(axis=-1), peak),
        **dict(zip(dispatch.TOTALS, np.moveaxis(totals, -1, 0), strict=True)),
    )


def hourly_flows(found: Sites, year: int = 1) -> dict[str, np.ndarray]:
    """One year of the first case: each hour's flows in kW, and the charge at its end."""
    log = _run(_hours(found.settings[0]), found.sizes[0, :, year - 1 : year], HOURS)[1]
    flows = dict(zip(dispatch.HOURLY, log.T, strict=True))
    return flows | {"discharged": flows["battery"].clip(0), "charged": (-flows["battery"]).clip(0)}


def monthly_shares(found: Sites) -> np.ndarray:
    """Each month's share of each case's solar energy."""
    return np.array([_monthly_shares(setting.solar_plant) for setting in found.settings])


@functools.lru_cache(maxsize=SUNS_AT_ONCE)
def _monthly_shares(plant: SolarPlant) -> np.ndarray:
    return month_totals(hourly_shape(plant))
