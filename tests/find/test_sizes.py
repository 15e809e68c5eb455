"""The sizes that a study leaves to be found, against every design on a fine grid."""

import itertools

import numpy as np
import pandas as pd
import pytest
from workbooks import write

import pipeline

pytestmark = pytest.mark.slow

SIZES = ("capacity_kwp", "battery_total_kwh", "generator_kw")
SITE = {"appraisals": "hybrid", "first_year_energy_kwh": None, "tariff": None, "latitude_deg": 9, "longitude_deg": 8}
SITE |= {"annual_load_kwh": 50_000, "load_profile": "village", "grid": "none", "baseline_generator_kw": 30}
SITE |= {"battery_total_kwh": 50, "battery_price_per_kwh": 300, "battery_life_years": 8, "battery_hours": 3}
SITE |= {"generator_kw": 10, "generator_price_per_kw": 500, "fuel_price_per_litre": 1.2}
SITE |= {"generator_om_per_kw_hour": 0.03, "generator_life_hours": 15_000}
GRID = {"grid": "connected", "grid_price": 0.25}
ODD = [
    {},
    {"fuel_price_per_litre": 0.25},
    {"fuel_price_per_litre": 6},
    {"battery_price_per_kwh": 1500, "load_profile": "mill"},
    {"battery_price_per_kwh": 40, "load_profile": "clinic"},
    {"latitude_deg": 55, "longitude_deg": 30},
    {"load_growth": 0.12, "dispatch": "cycle charging", "baseline_generator_kw": 60},
    {"lost_load_per_kwh": 20, "load_variation": 0.3},
    {"capital_cost_per_kwp": 150, "load_profile": "shop"},
    GRID | {"outages_per_month": 40, "outage_hours": 6, "lost_load_per_kwh": 1},
    GRID | {"load_profile": "factory", "roof_area_m2": 90, "export_price": 0.1},
]


@pytest.mark.parametrize("odd", ODD, ids=str)
def test_no_design_on_a_fine_grid_is_one_percent_better(tmp_path, odd):
    study = pipeline.load(write(tmp_path, SITE | odd))
    run = study.replace(**dict.fromkeys(SIZES, "find")).run()
    found, ours = [run.found[key] for key in SIZES], run.results
    assert all(float(f"{x:.3g}") == x for x in found)
    assert study.replace(**run.found).run().results == pytest.approx(ours, rel=0, abs=0, nan_ok=True)

    wide = [np.linspace(0, top, 9) for top in (120, 280, 24)]
    near = [np.unique(x * np.linspace(0.7, 1.3, 9)) for x in found]
    grid = pd.DataFrame([*itertools.product(*wide), *itertools.product(*near)], columns=SIZES)
    grid = grid[grid.capacity_kwp.between(0.01, found[0] if "roof_area_m2" in odd else np.inf)]
    rest = study.evaluate(grid)
    if "grid_price" in odd:
        rest = rest[rest["hybrid.unserved_share"] <= rest["hybrid.baseline_unserved_share"] + 1e-9]
        assert rest["hybrid.npv"].max() - ours["hybrid.npv"] <= 0.01 * ours["plant.project_cost"]
    else:
        assert ours["hybrid.unserved_share"] <= 0.01 + 1e-9
        best = rest[rest["hybrid.unserved_share"] <= 0.01]["hybrid.npv"].max()  # against one baseline
        assert best - ours["hybrid.npv"] <= 0.01 * ours["hybrid.npc"]


def test_a_profitable_sale_fills_its_roof(tmp_path):
    plant = {"first_year_energy_kwh": None, "specific_yield_kwh_per_kwp": 1600, "roof_area_m2": 1000}
    study = pipeline.load(write(tmp_path, plant | {"capacity_kwp": "find"}))
    size = study.run().found["capacity_kwp"]
    assert study.replace(roof_area_m2=2000).run().found["capacity_kwp"] == pytest.approx(2 * size, rel=0.01)
    assert 100 <= size <= 220  # no module gives more than 220 W a square metre


def test_a_size_that_costs_nothing_is_refused(tmp_path):
    with pytest.raises(pipeline.InputError, match="no cost follows it"):
        pipeline.load(write(tmp_path, SITE | {"battery_total_kwh": "find", "battery_price_per_kwh": 0}))


def test_a_plant_is_not_enlarged_to_spend_its_grant(tmp_path):
    study = pipeline.load(write(tmp_path, SITE)).replace(**dict.fromkeys(SIZES, "find"))
    cost = study.run().results["plant.project_cost"]
    with pytest.raises(pipeline.InputError, match="which is less than the grants"):
        study.replace(grant=1.3 * cost).run()
    assert study.replace(grant=0.5 * cost).run().found == study.run().found


@pytest.mark.parametrize("more", [{"grant": 5000}, {"roof_area_m2": 100_000}], ids=str)
def test_a_sales_search_starts_from_its_roof(tmp_path, more):
    plant = {"first_year_energy_kwh": None, "specific_yield_kwh_per_kwp": 1600, "roof_area_m2": 1000} | more
    study = pipeline.load(write(tmp_path, plant | {"capacity_kwp": "find", "kwp_per_m2": 0.1}))
    assert study.run().found == {"capacity_kwp": plant["roof_area_m2"] / 10}
    with pytest.raises(pipeline.InputError, match="The roof takes only"):
        study.replace(best_design=[{"role": "try", "assumption": "capacity_kwp", "values": [20_000, 30_000]}]).run()


def test_each_site_of_a_portfolio_finds_what_it_would_alone(tmp_path):
    study = pipeline.load(write(tmp_path, SITE | GRID | {"load_profile": "factory"})).replace(capacity_kwp="find")
    loads = {"Small": 20_000, "Large": 80_000}
    sites = study.replace(sites=[{"name": name, "annual_load_kwh": kwh} for name, kwh in loads.items()]).sites()
    alone = [study.replace(annual_load_kwh=kwh).run().found["capacity_kwp"] for kwh in loads.values()]
    assert list(sites["capacity_kwp"]) == alone
    assert alone[0] < alone[1]
