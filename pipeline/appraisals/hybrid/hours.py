"""The hours that are shown: a typical week, the worst, the battery's charge, and the first year in full."""

from typing import Any

import numpy as np

from ...declare import Scale
from ...formula.expression import Line
from ...formula.functions import simulated
from ...formula.section import Section
from ...hourly.records import MONTH_DAYS
from ...hourly.site import Sites, Years, hourly_flows, periods_of
from ...hourly.week import DAY_NAMES, MONTH_OF_HOUR
from ...plant import supply
from ...units import COUNT, DAYS, HOURS

WEEK = 7 * 24
Flows = dict[str, np.ndarray]
SUPPLIERS = {
    "solar": "Solar",
    "discharged": "Battery",
    "bought": "Grid",
    "generator": "Generator",
    "unserved": "Unserved",
}

section = Section("hybrid", "Supply: weeks")
hour = Scale("hour_of_week", "Hour of the week", COUNT, range(WEEK))


def _suppliers(flows: Flows) -> Flows:
    """Who meets the load. Solar comes first, and what the others give beyond the load is stored or lost."""
    left, met = flows["load"] - flows["unserved"], {"unserved": flows["unserved"]}
    for name in ("solar", "discharged", "bought", "generator"):
        met[name] = np.minimum(flows[name], left)
        left = left - met[name]
    return met


def _weekly(kwh: np.ndarray) -> np.ndarray:
    """The total of the week that starts on each day."""
    return np.convolve(kwh.reshape(DAYS, 24).sum(axis=1), np.ones(7), "valid")


def _week_from(met: Flows, day: Any) -> Flows:
    return {name: kw[24 * day : 24 * day + WEEK] for name, kw in met.items()}


def _typical_week(flows: Flows) -> Flows:
    """The one whose mix of suppliers is nearest the year's."""
    met = _suppliers(flows)
    return _week_from(met, np.argmin(sum((_weekly(kw) - kw.mean() * WEEK) ** 2 for kw in met.values())))


def _worst_week(sites: Sites, years: Years) -> Flows:
    """The most unserved; failing that, the most from the generator, and then from the grid."""
    year = np.lexsort((years.meter.imported[0].sum(axis=(1, 2)), years.generator_kwh[0], years.unserved_kwh[0]))[-1]
    met = _suppliers(hourly_flows(sites, int(year) + 1))
    return _week_from(met, np.lexsort([_weekly(met[name]) for name in ("bought", "generator", "unserved")])[-1])


def _in_full(sites: Sites, flows: Flows, is_taken: np.ndarray) -> dict[str, Any]:
    setting = sites.settings[0]
    is_sold = is_taken[periods_of(setting.tariff, setting.load)]
    return {
        "hour_of_year": np.arange(HOURS),
        "month": MONTH_OF_HOUR + 1,
        "day": np.repeat(np.concatenate([np.arange(1, days + 1) for days in MONTH_DAYS]), 24),
        "weekday": np.repeat(np.array(DAY_NAMES)[list(setting.load.weekdays)], 24),
        "hour": np.arange(HOURS) % 24,
        "grid_on": 1 - setting.outages.is_off,
        **{f"{name}_kw": flows[name] for name in ("load", "solar", "generator")},
        "battery_out_kw": flows["discharged"],
        "battery_in_kw": flows["charged"],
        "import_kw": flows["bought"],
        "export_kw": flows["surplus"] * is_sold,
        "spilled_kw": flows["spilled"] + flows["surplus"] * ~is_sold,
        "unserved_kw": flows["unserved"],
        "charge_kwh": flows["charge"],
    }


first_year = simulated("the first year's hours", hourly_flows, supply.with_system)
in_full = simulated("the first year's hours", _in_full, supply.with_system, first_year, supply.is_taken)
charge_map = simulated("the battery's charge", lambda flows: flows["charge"].reshape(DAYS, 24).T, first_year)


def _lines(key: str, week: simulated) -> dict[Line, str]:
    return {
        section.helper_line(
            f"{key}_week_{name}_kw",
            f"{label}, {key} week",
            "kW",
            simulated("from the hourly balance", lambda met, name=name: met[name][:, None], week, axis=hour.axis),
        ): label
        for name, label in SUPPLIERS.items()
    }


typical = _lines("typical", simulated("a typical week", _typical_week, first_year))
worst = _lines("worst", simulated("the worst week", _worst_week, supply.with_system, supply.years))
