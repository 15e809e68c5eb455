"""A site with a weak grid or none: hand cases, invariants, and the search for its best design."""

import itertools
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reports import RELEASED
from workbooks import command, refusal_of, write

import pipeline
from pipeline.read.workbook import read_workbook
from pipeline.whatif.analysis import checked
from pipeline.whatif.design import search

ANNUITY = 6.144567105704685
# 2 kW of sun from 10:00 to 14:00, a steady load of 0.25 kW, and a 1 kW generator.
SITE = {
    "appraisals": "hybrid",
    "first_year_energy_kwh": None,
    "tariff": None,
    "capacity_kwp": 2,
    "solar_file": "sun.csv",
    "annual_load_kwh": 2190,
    "grid": "none",
    "generator_kw": 1,
    "generator_price_per_kw": 300,
    "generator_idle_litres_per_kw_hour": 0.05,
    "generator_litres_per_kwh": 0.2,
    "generator_minimum_load": "0%",
    "fuel_price_per_litre": 1,
    "solar_runs_alone": "yes",
}
SHAPE = {"Load shape": [["Hour", "Weight"], *([hour, 1] for hour in range(24))]}
BATTERY = {"battery_count": 2, "battery_kwh": 1.25, "battery_price": 100, "battery_efficiency": 1}
DESIGN = ["Role", "Assumption", "From", "To", "Step", "Values", "Result", "Limit"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (folder / "sun.csv").write_text("kWh/kWp\n" + "".join(f"{1 * (10 <= hour % 24 < 14)}\n" for hour in range(8760)))
    return folder


@pytest.fixture(scope="module")
def site(folder):
    return pipeline.load(write(folder, SITE, sheets=SHAPE))


@pytest.fixture(scope="module")
def village():
    return pipeline.load(RELEASED["mini-grid"])


def day(study, *keys, year=1):
    lines = study.run().lines
    return [lines[f"hybrid.{key}"][year] / 365 for key in keys]


def test_the_sun_saves_four_hours_of_fuel(site):
    assert day(site, "generator_hours", "fuel_litres", "spilled_kwh", "baseline_fuel_litres") == pytest.approx(
        [20, 2, 7, 2.4]
    )
    results = site.run().results
    assert results["hybrid.npc"] == pytest.approx(2300 + 730 * ANNUITY)
    assert results["hybrid.npv"] == pytest.approx(146 * ANNUITY - 2000)
    assert results["hybrid.lcoe"] == pytest.approx((2300 / ANNUITY + 730) / 2190)
    assert results["hybrid.renewable_share"] == pytest.approx(1 / 6)
    assert results["hybrid.co2_avoided_tonnes"] == pytest.approx(1460 * 2.68 / 1000)
    assert site.replace(generator_owned="yes").run().results["hybrid.baseline_npc"] == pytest.approx(876 * ANNUITY)


def test_the_battery_the_minimum_load_and_cycle_charging(site):
    assert day(site.replace(**BATTERY), "generator_hours", "battery_cycles") == pytest.approx([12, 0.8])
    assert day(site.replace(generator_minimum_load=0.5), "generator_kwh", "spilled_kwh") == pytest.approx([10, 12])
    # From 22:00: three hours to fill the battery, eight on it, and one more before the sun.
    assert day(site.replace(**BATTERY, dispatch="cycle charging"), "generator_hours", "generator_kwh") == pytest.approx(
        [4, 3.75]
    )


def test_something_must_form_the_grid(site):
    tied = site.replace(solar_runs_alone=None)
    assert day(tied, "generator_hours", "fuel_litres") == pytest.approx([24, 24 * 0.05 + 5 * 0.2])
    assert day(tied.replace(generator_kw=0), "unserved_kwh", "spilled_kwh") == pytest.approx([6, 8])
    # A quarter of the load is 0.0625, in kWh and in kW.
    for size, power, hours in [(0.0625, 0.0625, 20), (0.06, 1, 24), (1, 0.06, 24)]:
        small = tied.replace(**BATTERY | {"battery_count": 1, "battery_kwh": size}, battery_power_kw=power)
        assert day(small, "generator_hours") == pytest.approx([hours])
    assert day(small.replace(generator_kw=0), "battery_cycles", "unserved_kwh") == pytest.approx([0, 6])


def test_the_battery_fades_until_it_is_replaced(site):
    study = site.replace(**BATTERY, battery_fade_rate=0.125, battery_life_years=4)
    assert [day(study, "generator_hours", year=t)[0] for t in range(1, 7)] == pytest.approx([12, 13, 14, 15, 12, 13])


def test_less_demand_and_imported_fuel(site):
    assert day(site.replace(demand_factor=0.7), "load_kwh") == pytest.approx([4.2])
    abroad = {"exchange_rate": 5, "exchange_rate_growth": 0.1, "om_foreign_escalation": 0, "fuel_foreign_share": 0.5}
    assert day(site.replace(**abroad), "fuel_cost", year=2) == pytest.approx([2 * (0.5 + 0.5 * 1.21)])


def test_unserved_load_grows_and_is_priced(site):
    study = site.replace(generator_kw=0.25, load_growth=0.2, lost_load_per_kwh=2, inflation_rate=0.1)
    assert day(study, "unserved_kwh", "lost_load", year=2) == pytest.approx([1, 2.2])
    results = study.run().results
    assert results["hybrid.worst_unserved_share"] == pytest.approx(20 / 24 * (1 - 1.2**-9))
    assert results["hybrid.longest_outage_hours"] == 20
    assert results["hybrid.lcoe_real"] < results["hybrid.lcoe"]


@pytest.mark.parametrize(
    ("changes", "bought", "credit"),
    [
        ({"generator_life_hours": 7300 * 4}, {4: 300, 8: 300}, 150),
        ({"generator_life_hours": 7300 * 5}, {5: 300}, 0),
        ({"generator_life_hours": 7300 * 0.4, "life_years": 2}, {1: 600, 2: 600}, 0),
        ({"generator_life_hours": 7300 * 20}, {}, 150),
        ({"generator_life_hours": 7300 * 20, "generator_owned": "yes"}, {}, 0),
        (BATTERY | {"battery_life_years": 8, "battery_life_cycles": 292 * 3}, {3: 200, 6: 200, 9: 200}, 400 / 3),
        (BATTERY | {"battery_life_years": 8, "battery_life_cycles": 1e5}, {8: 200}, 150),
        (BATTERY, {}, 0),
    ],
)
def test_wear_replacement_and_the_credit_at_the_end(site, changes, bought, credit):
    lines = site.replace(**changes).run().lines
    assert lines["plant.replacement"][lambda x: x > 0].to_dict() == pytest.approx(bought)
    assert lines["plant.salvage"].iloc[-1] == pytest.approx(credit, abs=1e-6)


def test_cuts_a_reserve_and_exports(site, folder):
    cut = site.replace(grid="connected", grid_price=0.1, generator_kw=0, outages=[{"from_hour": 4, "until_hour": 8}])
    keys = ("unserved_kwh", "import_kwh", "export_kwh", "spilled_kwh")
    assert day(cut, *keys) == pytest.approx([1, 4, 0, 7])
    assert day(cut.replace(export_price=0.05), *keys, "export_income") == pytest.approx([1, 4, 7, 0, 0.35])
    assert day(cut.replace(**BATTERY), *keys) == pytest.approx([1, 2, 0, 5])
    assert day(cut.replace(**BATTERY, battery_reserve=0.5), *keys) == pytest.approx([0, 3, 0, 5])
    assert day(cut.replace(**BATTERY, battery_reserve=0.5, grid_charging="yes"), *keys) == pytest.approx([0, 4, 0, 6])
    (folder / "cuts.csv").write_text(
        "Off\n" + "".join(f"{1 * (16 <= quarter % 96 < 32)}\n" for quarter in range(35040))
    )
    assert day(cut.replace(outages=None, outage_file="cuts.csv"), *keys) == pytest.approx([1, 4, 0, 7])
    (folder / "wrong.csv").write_text("Off\n" + "0\n" * 8759 + "2\n")
    with pytest.raises(pipeline.InputError, match="line 8761: 2 in “Off” is neither 1"):
        cut.replace(outage_file="wrong.csv").run()


def test_with_a_perfect_grid_it_is_a_rooftop_that_self_consumes(site):
    roof = site.replace(
        grid="connected", grid_price=0.2, export_price=0.05, demand_charge_per_kw=3, generator_kw=0, **BATTERY
    )
    as_rooftop = roof.replace(appraisals="household", strategy="self-consume and sell").run().results
    assert roof.run().results["hybrid.npv"] == pytest.approx(as_rooftop["household.npv"])


DESIGNS = st.fixed_dictionaries(
    {
        "capacity_kwp": st.integers(20, 200),
        "battery_count": st.integers(0, 40),
        "generator_kw": st.sampled_from([20, 0, 45]),
        "dispatch": st.sampled_from(["load following", "cycle charging"]),
        "life_years": st.integers(10, 25),
        "generator_life_hours": st.sampled_from([3000, 15000]),
        "grid": st.sampled_from(["none", "connected"]),
        "outages_per_month": st.sampled_from([30, 5]),
        "salvage_share": st.sampled_from([0, 0.05]),
        "grant": st.sampled_from([0, 1e5]),
    }
)
CUT = {"outage_hours": 4, "grid_price": 0.15, "export_price": 0.04}


@pytest.mark.slow
@given(DESIGNS)
def test_the_operators_npv_is_its_revenue_less_the_net_present_cost(village, design):
    bare = {
        "appraisals": "hybrid, cash_flow, finance, levelised",
        "tax_rate": 0,
        "debt_share": 0,
        "cost_of_equity": None,
    }
    run = village.replace(**design | CUT | bare, maintenance_reserve_years=None).run()
    years, results = run.lines.index, run.results
    revenue = (0.38 * 1.025 ** (years - 1) * run.lines["hybrid.served_kwh"] / 1.1**years).sum()
    npvs = [results["cash_flow.npv"], results["finance.npv"], results["levelised.npv"] + design["grant"]]
    assert npvs == pytest.approx([revenue - results["hybrid.npc"]] * 3, abs=1e-5)
    assert results["cash_flow.lcoe"] == pytest.approx(results["hybrid.lcoe"], nan_ok=True)
    assert run.table("hybrid_comparison")["System"][:5].sum() == pytest.approx(results["hybrid.npc"])


@pytest.mark.slow
@given(st.lists(DESIGNS, min_size=2, max_size=3))
def test_a_batch_equals_its_cases_run_singly(studies, designs):
    study = studies["mini-grid"].replace(**CUT)
    for design, (_, row) in zip(designs, study.evaluate(pd.DataFrame(designs)).iterrows(), strict=True):
        assert row.to_dict() == pytest.approx(study.replace(**design).run().results, rel=1e-9, abs=1e-7, nan_ok=True)


def test_a_mini_grids_loan_is_sculpted_on_a_year_of_poor_sun(studies):
    sculpted = {"repayment": "sculpted", "sculpt_on": "cash after tax", "target_dscr": 2.5, "debt_share": 1}
    signed = studies["mini-grid"].replace(**sculpted, sizing_yield_factor=0.9).signed()
    assert signed.replace(yield_factor=0.9).run().results["finance.min_dscr_after_tax"] == pytest.approx(2.5)


@pytest.mark.parametrize("other", ["household", "economic"])
def test_what_cannot_go_with_it_is_refused(folder, other):
    path = write(folder, SITE | {"appraisals": f"hybrid, {other}"}, sheets=SHAPE, name="both.xlsx")
    assert f"cell B2: hybrid cannot be chosen with {other}" in refusal_of(path)


@pytest.mark.slow
def test_optimise_equals_a_search_by_brute_force(village):
    study = village.replace(appraisals="hybrid")
    choices = {"capacity_kwp": range(80, 161, 40), "battery_count": [12, 28, 44], "generator_kw": (10, 30)}
    every = [dict(zip(choices, x, strict=True)) for x in itertools.product(*choices.values())]
    every = pd.DataFrame([design | study.replace(**design).run().results for design in every], dtype=float)
    wanted = every[(every["hybrid.unserved_share"] <= 0.02) & (every["hybrid.renewable_share"] >= 0.8)]
    found = study.optimise(
        choices,
        minimise="hybrid.npc",
        at_most={"hybrid.unserved_share": 0.02},
        at_least={"hybrid.renewable_share": 0.8},
    )
    assert 2 < len(found) < 18
    pd.testing.assert_frame_equal(found, wanted.sort_values("hybrid.npc").reset_index(drop=True), check_like=True)


def test_a_plants_debt_share_is_found_the_same_way(studies):
    study = studies["ghana"].replace(cost_of_equity=0.15)
    found = study.optimise(
        {"debt_share": np.arange(50, 101) / 100, "loan_years": [10, 14, 30]},
        maximise="finance.npv",
        at_least={"finance.min_dscr_after_tax": 1.4},
    )
    assert found.loc[0, "loan_years"] == 14
    assert found.loc[0, "debt_share"] == int(100 * study.solve("debt_share", "finance.min_dscr_after_tax", 1.4)) / 100


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({}, "rewards blackouts"),
        ({"hybrid.unserved_share": 0.5}, 'edge of the range: "Generator size" is 0.2 kW, the lowest tried'),
        ({"hybrid.unserved_share": 0.01}, "No design meets the limits: Share of the load unserved is at least 3.33%"),
    ],
)
def test_a_doubtful_best_is_said_to_be(site, limits, words):
    with pytest.warns(UserWarning) as caught:
        site.optimise({"generator_kw": [0.2, 0.24]}, minimise="hybrid.npc", at_most=limits)
    assert any(words in str(x.message) for x in caught)


@pytest.mark.parametrize(
    ("choices", "aim", "words"),
    [
        ({"generator_kw": [1]}, {}, "just one aim"),
        ({"generator_kw": []}, {"minimise": "hybrid.npc"}, "no values"),
        ({"generator_kw": [-1]}, {"minimise": "hybrid.npc"}, "cannot be −1"),
        ({}, {"minimise": "hybrid.npc"}, "nothing to try"),
        ({"generator_kw": [1]}, {"maximise": "finance.npv"}, "no result"),
        ({"generator_kw": range(2000), "capacity_kwp": range(1, 2000)}, {"minimise": "hybrid.npc"}, "the limit is"),
    ],
)
def test_a_wrong_search_is_refused(site, choices, aim, words):
    with pytest.raises(pipeline.InputError, match=words):
        site.optimise(choices, **aim)


@pytest.mark.slow
def test_the_sheet_and_the_files_of_a_run(folder, tmp_path):
    rows = [
        DESIGN,
        ["try", "Generator size", None, None, None, "0.2; 0.25; 0.5"],
        ["Try", "battery_count", 0, 8, 1],
        ["minimise", None, None, None, None, None, "Net present cost"],
        ["at most", None, None, None, None, None, "hybrid.unserved_share", "1%"],
    ]
    values = SITE | BATTERY | {"battery_efficiency": "100%", "battery_life_years": 10}
    assert (
        command(write(folder, values, sheets=SHAPE | {"Best design": rows}, name="best.xlsx"), "--out", tmp_path)[0]
        == 0
    )
    best = json.loads((tmp_path / "best/results.json").read_text("utf-8"))["best_design"]
    assert best["tried"] == 27
    assert best["best"][0]["assumptions"] == {"generator_kw": 0.2, "battery_count": 5}
    hours = pd.read_csv(tmp_path / "best/hourly.csv")
    assert len(hours) == 8760
    assert hours["generator_kw"].sum() == 365 * 3
    assert hours["charge_kwh"].max() == 2
    rows[3][0] = "at least"
    assert "One row must say what to minimise" in refusal_of(
        write(folder, values, sheets=SHAPE | {"Best design": rows}, name="bad.xlsx")
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", ["mini-grid", "weak-grid"])
def test_an_example_is_its_own_best_design(example_files, name):
    plan = checked(read_workbook(example_files[name]))
    found = search(plan.requests.goal, plan.case, [])
    assert {key: x[found.ranked[0]] for key, x in found.values.items()}.items() <= {
        key: plan.case.model.values[key] for key in found.values
    }.items()
    assert [x for x in (*plan.warnings, *found.warnings) if not x.what.startswith("Dividends exceed")] == []
