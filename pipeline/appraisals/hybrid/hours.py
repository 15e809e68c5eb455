"""The hours that are shown: a typical week, the worst, the battery's charge, and the first year in full."""

from typing import Any

import numpy as np

from ...formula.functions import simulated
from ...formula.section import Section
from ...hourly.shown_hours import Flows, calendar_columns, typical_week, week_with_most
from ...hourly.site import Sites, Years, hourly_flows, periods_of
from ...site import simulation, supply

SUPPLIERS = {
    "solar": "Solar",
    "discharged": "Battery",
    "bought": "Grid",
    "generator": "Generator",
    "unserved": "Unserved",
}

section = Section("hybrid", "Supply: weeks")


def _suppliers(flows: Flows) -> Flows:
    """Who meets the load. Solar comes first, and what the others give beyond the load is stored or lost."""
    left, met = flows["load"] - flows["unserved"], {"unserved": flows["unserved"]}
    for name in ("solar", "discharged", "bought", "generator"):
        met[name] = np.minimum(flows[name], left)
        left = left - met[name]
    return met


def _worst_week(sites: Sites, years: Years) -> Flows:
    """The most unserved; failing that, the most from the generator, and then from the grid."""
    year = np.lexsort((years.meter.imported[0].sum(axis=(1, 2)), years.generator_kwh[0], years.unserved_kwh[0]))[-1]
    met = _suppliers(hourly_flows(sites, int(year) + 1))
    return week_with_most(met, [met[name] for name in ("unserved", "generator", "bought")])


def _in_full(sites: Sites, flows: Flows, is_taken: np.ndarray) -> dict[str, Any]:
    setting = sites.settings[0]
    is_sold = is_taken[periods_of(setting.tariff, setting.load)]
    return {
        **calendar_columns(setting.load.weekdays),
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
typical = simulated("a typical week", lambda flows: typical_week(_suppliers(flows)), first_year)
worst = simulated("the worst week", _worst_week, supply.with_system, supply.years)
WEEKS = (
    simulation.week_chart("Who supplies a typical week of year 1", section, "typical", typical, SUPPLIERS),
    simulation.week_chart("Who supplies the worst week", section, "worst", worst, SUPPLIERS),
)
