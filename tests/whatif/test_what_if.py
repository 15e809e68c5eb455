"""Sweeps, break-evens, tornadoes and the Monte Carlo."""

import json
import math
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from workbooks import PLANT_NPV, command, refusal_of, write

import pipeline
from pipeline.layout.document import document
from pipeline.read.workbook import read_workbook
from pipeline.whatif.analysis import analyse, checked
from pipeline.whatif.monte_carlo import draw
from pipeline.write.data import results_json

PER_TARIFF = (PLANT_NPV + 10000) / 0.25  # the plain plant's NPV is this times the tariff, less 10,000
SWEEP = ["Assumption", "From", "To", "Step", "Values", "Result", "Scenarios", "Second assumption", "Second values"]
RANDOM = ["Assumption", "Distribution", "Centre", "Standard deviation", "Low", "High"]
LOAN = {"appraisals": "finance", "debt_share": "60%", "interest_rate": "10%", "loan_years": 8}


def analysis_of(path):
    return analyse(checked(read_workbook(path)))


def json_of(path):
    return json.loads(results_json(analysis_of(path)))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["cote-divoire", "ghana", "pakistan", "pv-vs-diesel", "new-project"])
def test_sweep_points_equal_single_runs(example_files, studies, name):
    sweeps = json_of(example_files[name])["sweeps"]
    assert sweeps
    for sweep in sweeps:
        for scenario, results in sweep["scenarios"].items():
            for at in (0, len(sweep["values"]) // 2, -1):
                changes = {sweep["assumption"]: sweep["values"][at]}
                changes |= {sweep["second_assumption"]: sweep["second_values"][-1]} if sweep["second_values"] else {}
                alone = studies[name].scenario(scenario).replace(**changes).run().results
                for key, figures in results.items():
                    assert np.ravel(figures[at])[-1] == pytest.approx(alone[key], rel=1e-9)


def test_scenarios_are_ranked_and_crossings_marked(tmp_path):
    scenarios = {"Big": {"first_year_energy_kwh": 20000, "capital_cost_per_kwp": 1600}}
    rows = [SWEEP, ["Tariff", 0.1, 0.3, 0.1, None, "Owner's NPV", "all"]]
    (exhibit,) = document(analysis_of(write(tmp_path, {}, scenarios, {"Sweeps": rows}))).sweeps
    assert [row.cells[-1] for row in exhibit.grids[0].rows] == ["1. Base; 2. Big", "1. Base; 2. Big", "1. Big; 2. Base"]
    assert exhibit.plots[0].marks[0][0] == pytest.approx(6000 / (PER_TARIFF / 4))
    assert '"Big" rises above "Base" between 0.2 and 0.3 US$/kWh' in exhibit.sentences[0]


def test_a_sweep_over_choices_and_impossible_cases(tmp_path):
    rows = [
        SWEEP,
        [
            "Repayment",
            None,
            None,
            None,
            "level payment; EQUAL PRINCIPAL",
            "finance.min_dscr",
            None,
            "loan_years",
            "5; 11",
        ],
    ]
    analysis = analysis_of(write(tmp_path, LOAN, sheets={"Sweeps": rows}))
    cells = [[str(cell) for cell in row.cells] for row in document(analysis).sweeps[0].grids[0].rows]
    assert cells == [["level payment", "2.53", "impossible"], ["equal principal", "2.22", "impossible"]]


def test_a_large_sweep_is_sampled_and_written_whole(tmp_path):
    path = write(tmp_path, sheets={"Sweeps": [SWEEP, ["tariff", 0.001, 1, 0.001, None, "cash_flow.npv"]]})
    assert command(path, "--out", tmp_path / "out")[0] == 0
    table = pd.read_csv(tmp_path / "out/study/sweep-1.csv")
    assert list(table["cash_flow.npv"]) == pytest.approx(list(np.arange(1, 1001) / 1000 * PER_TARIFF - 10000))


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["tariff", 0, 1, 1e-7, None, "cash_flow.npv"], "10,000,001 cases, and the limit is 10,000,000"),
        (["tariff", 0, 1e15, 1e-300, None, "cash_flow.npv"], "the limit"),
        (["tariff", 0, 1, 0, None, "cash_flow.npv"], "cell D2: The step is zero"),
        (["tariff", 0, 1, None, None, "cash_flow.npv"], "not clear"),
        (["life_years", 5, 10, 0.5, None, "cash_flow.npv"], "cannot be 5.5"),
        (["tariff", None, None, None, "100,200,300", "cash_flow.npv"], "one number or several"),
        (["tarif", 0, 1, 0.5, None, "cash_flow.npv"], 'Did you mean "Tariff"'),
        (["tariff", 0, 1, 0.5, None, "cash_flow.nvp"], 'Did you mean "cash_flow.npv"'),
        (["tariff", 0, 1, 0.5, None, "cash_flow.npv", "Nowhere"], 'cell G2: There is no scenario "Nowhere"'),
    ],
)
def test_a_wrong_sweep_is_refused_before_anything_runs(tmp_path, row, words):
    assert words in refusal_of(write(tmp_path, sheets={"Sweeps": [SWEEP, row]}))


@pytest.mark.parametrize(
    ("name", "key", "result", "target"),
    [
        ("ghana", "tariff", "finance.irr", 0.15),
        ("ghana", "tariff", "finance.irr", -0.46),  # close to the lowest that any tariff gives
        ("ghana", "debt_share", "finance.min_dscr_after_tax", 1.5),
        ("ghana", "grant", "finance.debt", 1e6),  # blank in the study, and impossible a little further on
        ("cote-divoire", "tariff", "cash_flow.payback_years", 24.99),
        ("cote-divoire", "tariff_escalation", "cash_flow.npv", 0),
        ("new-project", "exchange_rate", "finance.npv", 0),
        ("madagascar", "annual_load_kwh", "household.self_sufficiency", 0.5),
    ],
)
def test_a_break_even_put_back_in_meets_its_target(studies, name, key, result, target):
    value = studies[name].solve(key, result, target=target)
    assert studies[name].replace(**{key: value}).run().results[result] == pytest.approx(
        target, rel=1e-9, abs=1e-3 * (not target)
    )


def test_a_break_even_with_a_closed_form(tmp_path):
    assert pipeline.load(write(tmp_path)).solve("tariff", "cash_flow.npv") == pytest.approx(
        10000 / PER_TARIFF, rel=1e-12
    )


def test_no_solution_or_several_are_said_plainly(tmp_path):
    study = pipeline.load(write(tmp_path))
    closing = study.replace(
        life_years=26, capital_cost_per_kwp=100, tariff=150 / 16000, replacements=[{"year": 26, "cost": 2950}]
    )
    dipping = study.replace(replacements=[{"year": 4, "cost": 12000}])
    for variant, arguments, words in [
        (closing, ("discount_rate", "cash_flow.npv"), "several solutions.* 0.22% and 12.63%"),
        (study, ("om_fixed", "cash_flow.npv", 1e6), "no value.*is at most 14,578"),
        (study, ("tariff", "plant.project_cost", 5), "stays at 10,000"),
        (study, ("tariff", "plant.project_cost", 10000), "several"),
        (study, ("life_years", "cash_flow.npv"), "between 3 and 4 years"),
        (dipping, ("tariff", "cash_flow.payback_years", 3), "steps past"),
        (study, ("tariff", "finance.npv"), "no result"),
        (study, ("currency", "cash_flow.npv"), "not a number"),
    ]:
        with pytest.raises(pipeline.InputError, match=words):
            variant.solve(*arguments)


def test_the_tornado_needs_no_set_up(tmp_path):
    (tornado,) = json_of(write(tmp_path, {"tax_rate": "30%", "om_fixed": 0}))["tornadoes"]
    swings = {swing["assumption"]: swing for swing in tornado["swings"]}
    assert set(swings) == {"first_year_energy_kwh", "tariff", "life_years", "discount_rate", "capital_cost_per_kwp"}
    assert list(swings)[:2] == ["first_year_energy_kwh", "tariff"]
    assert swings["capital_cost_per_kwp"]["results"] == pytest.approx([PLANT_NPV + 1000, PLANT_NPV - 1000])
    assert swings["capital_cost_per_kwp"]["switching_value"] == pytest.approx(1000 + PLANT_NPV / 10)


def test_monte_carlo_matches_the_closed_form_and_repeats(tmp_path):
    sheets = {"Uncertainty": [RANDOM, ["tariff", "normal", 0.12, 0.02], ["capital_cost_per_kwp", "Normal", None, 100]]}
    path = write(tmp_path, {"draws": 200_000}, sheets=sheets)
    found, exact = json_of(path)["monte_carlo"], NormalDist(0.12, 0.02) * PER_TARIFF - NormalDist(10000, 1000)
    for p in (10, 50, 90):
        assert found["results"]["cash_flow.npv"][f"p{p}"] == pytest.approx(
            exact.inv_cdf(p / 100), abs=0.015 * exact.stdev
        )
    assert found["chances"]["cash_flow.npv_negative"] == pytest.approx(exact.cdf(0), abs=0.004)
    assert list(found["rank_correlations"]) == ["tariff", "capital_cost_per_kwp"]
    assert sum(found["histogram"]["shares"]) == pytest.approx(1)
    assert json_of(path)["monte_carlo"] == found
    assert (
        json_of(write(tmp_path, {"draws": 200_000, "seed": 2}, sheets=sheets))["monte_carlo"]["results"]
        != found["results"]
    )


def test_distributions_and_rank_correlations(tmp_path):
    rows = [
        ["tariff", "lognormal", 0.25, 0.1],
        ["capital_cost_per_kwp", "triangular", None, None, 900, 1400],
        ["life_years", "uniform", None, None, 8, 11],
        ["om_fixed", "normal", 0, 100],
    ]
    correlations = [["Assumption", "Second assumption", "Rank correlation"], ["tariff", "capital_cost_per_kwp", -0.6]]
    asked = checked(
        read_workbook(write(tmp_path, sheets={"Uncertainty": [RANDOM, *rows], "Correlations": correlations}))
    ).requests
    draws = pd.DataFrame(draw(asked.uncertain, asked.mixing, 200_000, np.random.default_rng(1)))
    assert [draws["tariff"].mean(), draws["tariff"].std()] == pytest.approx([0.25, 0.1], rel=0.01)
    assert (draws["capital_cost_per_kwp"] < 1000).mean() == pytest.approx(0.2, abs=0.004)
    assert draws["life_years"].value_counts(normalize=True).to_dict() == pytest.approx(
        dict.fromkeys([8, 9, 10, 11], 0.25), abs=0.004
    )
    # Cut at zero, not piled up there: half a normal.
    assert draws["om_fixed"].min() > 0
    assert draws["om_fixed"].mean() == pytest.approx(100 * math.sqrt(2 / math.pi), rel=0.01)
    assert list(draws.corr("spearman")["tariff"]) == pytest.approx([1, -0.6, 0, 0], abs=0.007)


def test_draws_with_no_irr_are_counted_and_keep_their_rank(tmp_path):
    # Running costs above the revenue of 4,000 leave no IRR: a fifth of the draws.
    found = json_of(write(tmp_path, sheets={"Uncertainty": [RANDOM, ["om_fixed", "uniform", None, None, 0, 5000]]}))[
        "monte_carlo"
    ]
    irr = found["results"]["cash_flow.irr"]
    assert irr["draws_without_figure"] == pytest.approx(2000, abs=130)
    assert irr["p10"] is None
    assert irr["mean"] is None
    assert irr["p50"] == pytest.approx(pipeline.irr([-10000, *[1500] * 10]), abs=0.01)


def test_the_chance_of_a_broken_covenant_and_impossible_draws(tmp_path):
    rows = [RANDOM, ["tariff", "uniform", None, None, 0.05, 0.15], ["life_years", "uniform", None, None, 7, 10]]
    found = json_of(write(tmp_path, LOAN, sheets={"Uncertainty": rows}))["monte_carlo"]
    assert found["impossible_draws"] == pytest.approx(2500, abs=140)
    assert found["chances"]["finance.covenant_broken"] == pytest.approx(
        (1.2 * 6000 / 5.334926 / 16000 - 0.05) / 0.1, abs=0.018
    )


def test_correlations_that_cannot_all_hold_are_refused(tmp_path):
    keys = ["tariff", "om_fixed", "grant"]
    pairs = [
        ["Assumption", "Second assumption", "Rank correlation"],
        *([key, keys[n - 1], -0.9] for n, key in enumerate(keys)),
    ]
    sheets = {"Uncertainty": [RANDOM, *([key, "uniform", None, None, 0, 1] for key in keys)], "Correlations": pairs}
    assert "cannot all hold" in refusal_of(write(tmp_path, sheets=sheets))


def test_wide_what_ifs_are_written(tmp_path):
    scenarios = {f"Site {n}": {"first_year_energy_kwh": 10000 + 500 * n} for n in range(15)}
    rows = [
        SWEEP,
        ["tariff", 0, 0.3, 0.1, None, "cash_flow.irr", "all"],
        ["tariff", 0.1, 0.3, 0.1, None, "cash_flow.npv", None, "life_years", "; ".join(map(str, range(1, 31)))],
    ]
    assert command(write(tmp_path, {}, scenarios, {"Sweeps": rows}), "--out", tmp_path / "out")[0] == 0
    assert len(pd.read_csv(tmp_path / "out/study/sweep-2.csv")) == 90
    assert "no IRR" in pd.read_excel(tmp_path / "out/study/study.xlsx", "Sweeps").to_numpy()
