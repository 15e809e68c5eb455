"""Nothing that a user fills or varies does nothing, or half of what it seems to, without a word."""

import itertools
import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from workbooks import PLANT_NPV, command, write

import pipeline
from pipeline.assumptions import catalogue as a
from pipeline.assumptions import lists
from pipeline.assumptions.catalogue import CATALOGUE
from pipeline.layout.document import document
from pipeline.model import checks
from pipeline.model.case import Case
from pipeline.portfolio.pool_model import pool_of
from pipeline.read.settings import from_program
from pipeline.read.workbook import read_workbook
from pipeline.review import idle
from pipeline.review.scenarios import checked_case
from pipeline.whatif.analysis import analyse, checked
from pipeline.whatif.monte_carlo import draw
from pipeline.write.data import results_json
from pipeline.write.example_studies import examples

# They name things, pick data that the study lacks, or set up the what-ifs.
NOT_FIGURES = {x.key for x in CATALOGUE.values() if x.is_text and not x.choices} | {"format_version", "draws", "seed"}
NEEDS_HOURS = {"export_limit_kw"}
NOT_FIGURES |= {"yield_uncertainty", "loans", "language", "decision_maker"}
NEEDS_BESIDE_IT = {"module_area_m2": {"module_wp": 400}, "om_share_of_first_revenue": {"tariff": 0.1}}
NEEDS_BESIDE_IT |= {
    "ramp_start": {"ramp_start": 0.9, "ramp_years": 3},
    "ramp_years": {"ramp_start": 0.9, "ramp_years": 3},
    "charge_from_hour": {"charge_from_hour": 2, "charge_until_hour": 5},
    "charge_until_hour": {"charge_from_hour": 2, "charge_until_hour": 5},
    "battery_count": {"battery_kwh": 10, "battery_price": 1000},
    "battery_total_kwh": {"battery_price_per_kwh": 100},
    "outages_per_month": {"outage_hours": 2},
    "generator_kw": {"fuel_price_per_litre": 1},
    "baseline_generator_kw": {"fuel_price_per_litre": 1},
}
START = {"alternative_price": 0.2}  # only the class that does worst is shown
ECHOED = {x for x in CATALOGUE.values() if not x.key.startswith("retail")}
RANDOM = ["Assumption", "Distribution", "Centre", "Standard deviation", "Low", "High"]


def figures_of(case):
    shown = [x for x in case.model.outputs if x not in ECHOED]
    # A portfolio shows each site's own tests too.
    site = Case(pool.site_model(pool.rows[0]["name"])) if (pool := pool_of(case.model)) else None
    return [*map(case.value, shown), *(site.value(x) for test in case.model.tests if site for x in test.shown)]


def are_same(ours, theirs):
    return len(ours) == len(theirs) and all(
        np.array_equal(x, y, equal_nan=np.asarray(x).dtype == float) for x, y in zip(ours, theirs, strict=True)
    )


def others(declared, value):
    if declared.choices:
        return [choice for choice in declared.choices if choice != value]
    tried = [value / 2, value * 2] if value else [declared.stand_in or 1, declared.usual.high if declared.usual else 2]
    return [x for x in (math.ceil(x) if declared.integer else x for x in tried) if declared.accepts(x) and x != value]


def is_given(inputs, key):
    return key in inputs.base and inputs.base[key].value is not None


def is_silent(inputs, before, key, label, trials):
    """No trial moves a figure or is warned of. A refusal counts only if it points to the changed assumption."""
    beside = {} if key == "battery_total_kwh" and is_given(inputs, "battery_kwh") else NEEDS_BESIDE_IT.get(key, {})
    if lacking := {name: x for name, x in beside.items() if not is_given(inputs, name)}:
        inputs = replace(inputs, base=dict(inputs.base) | from_program(lacking, "beside"))
        before = figures_of(checked_case(inputs, "Base"))
    for trial in trials:
        change = from_program({key: trial}, "test")
        try:  # with the change first, its warning comes before the others are looked for
            case = checked_case(replace(inputs, base=change | dict(inputs.base) | change), "Base")
        except pipeline.InputError as error:
            if any(x.place.file.startswith("test") or label.lower() in str(x).lower() for x in error.problems):
                return False
            if key in NEEDS_HOURS and "no hourly sun" in str(error):
                return False
            continue
        if not are_same(before, figures_of(case)):
            return False
        if any(f'"{label}"' in x.what for x in itertools.chain(checks.warnings(case), idle.unused([case]))):
            return False
    return bool(trials)


@pytest.mark.slow
@pytest.mark.parametrize("name", examples())
def test_a_change_to_any_assumption_moves_a_figure_or_draws_a_warning(example_files, name):
    inputs = read_workbook(example_files[name])
    case = checked_case(inputs, "Base")
    before, values = figures_of(case), case.model.values
    skipped = NOT_FIGURES | ({"roof_area_m2"} if pool_of(case.model) else set())  # which is warned of site by site
    assert [
        key
        for key, x in CATALOGUE.items()
        if key not in skipped and is_silent(inputs, before, key, x.label, others(x, values.get(key)))
    ] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", examples())
def test_a_change_to_any_list_column_moves_a_figure_or_draws_a_warning(example_files, name):
    inputs = read_workbook(example_files[name])
    case = checked_case(inputs, "Base")
    before, silent, tried = figures_of(case), [], 0
    for listing in lists.OF_THE_PROJECT:
        rows = case.model.values.get(listing.key) or ([{"year": 2}] if listing.by_year else [])
        reads = listing.key in idle.used_keys(case) or listing.by_year
        for column in (x for x in listing.columns.values() if rows and reads and (x.choices or not x.is_text)):
            if listing.by_year and column.name == "year":
                continue
            # Every other row, since only the proportions of a load shape count.
            trials = [
                [
                    row
                    if at % 2
                    else row | {column.name: (others(column, row.get(column.name) or START.get(column.name)) or [0])[n]}
                    for at, row in enumerate(rows)
                ]
                for n in (0, -1)
            ]
            tried += 1
            if is_silent(inputs, before, listing.key, column.label, trials):
                silent.append(column.key)
    assert silent == []
    assert tried >= 5


def warnings_of(path, *options):
    status, printed = command("check", path, *options)
    assert status == 0, printed
    return printed


def test_the_multipliers_scale_typed_years(tmp_path):
    rows = [["Year", "Energy that year", "Tariff that year"], *([year, 16000, 0.25] for year in range(1, 11))]
    random = [RANDOM, ["yield_factor", "uniform", None, None, 0.3, 0.8]]
    path = write(tmp_path, sheets={"Yearly overrides": rows, "Uncertainty": random})
    npv = pipeline.load(path).replace(yield_factor=0.8, tariff_factor=0.5).run().results["cash_flow.npv"]
    assert npv == pytest.approx(0.4 * (PLANT_NPV + 10000) - 10000)
    found = json.loads(results_json(analyse(checked(read_workbook(path)))))
    chance = (10000 / (PLANT_NPV + 10000) - 0.3) / 0.5
    assert found["monte_carlo"]["chances"]["cash_flow.npv_negative"] == pytest.approx(chance, abs=0.015)
    varied = {swing["assumption"] for swing in found["tornadoes"][0]["swings"]}
    assert varied & {"yield_factor", "tariff_factor", "tariff"} == {"yield_factor", "tariff_factor"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "now", "ends", "mean"),
    [
        (["uniform", None, None, "7%", "9%"], 0.05, (0.04, 0.06), 0.05),
        (["triangular", "7.5%", None, "7%", "9.5%"], 0.05, (0.04, 0.065), 0.05),
        (["triangular", None, None, "7%", "9%"], 0.12, (0.11, 0.13), 0.12),
        (["normal", "8.5%", "0.1%", None, None], 0.05, (0.04, 0.07), 0.055),
        (["triangular", None, None, "5%", "11%"], 0, (0, 0.03), 0.01),  # cut at zero: its falling half
    ],
)
@pytest.mark.parametrize("through", ["scenario", "--set"])
def test_a_distribution_moves_with_its_assumption(tmp_path, row, now, ends, mean, through):
    loan = {"appraisals": "finance", "debt_share": "60%", "interest_rate": "8%", "loan_years": 8}
    sheets = {"Uncertainty": [RANDOM, ["interest_rate", *row]]}
    inputs = read_workbook(write(tmp_path, loan, {"Cheap": {"interest_rate": f"{now:%}"}}, sheets))
    changed = inputs.changed(from_program({"interest_rate": now}, "--set"), "Base")
    plan = checked(inputs, "Cheap") if through == "scenario" else checked(changed)
    drawn = draw(plan.requests.uncertain, plan.requests.mixing, 50_000, np.random.default_rng(1))["interest_rate"]
    assert ends[0] <= drawn.min() <= drawn.max() <= ends[1]
    assert drawn.mean() == pytest.approx(mean, abs=2e-4)
    assert "moved by the same amount" in document(analyse(plan)).monte_carlo[0].sentences[1]
    assert not checked(inputs).requests.uncertain[0].moved


def test_capital_items_follow_the_size_that_they_are_priced_by(tmp_path):
    items = [
        ["Item", "Quantity", "Unit price", "Per"],
        ["Modules", 2, 100, "kWp"],
        ["Inverter", None, 60, "Inverter kW"],
        ["Battery", None, 30, "battery kWh"],
        ["Fence", 3, 50, "each"],
    ]
    values = {"capital_cost_per_kwp": None, "battery_count": 4, "battery_kwh": 5, "battery_life_years": 6}
    study = pipeline.load(write(tmp_path, values, sheets={"Capital items": items}))
    assert study.run().results["plant.project_cost"] == pytest.approx(2000 + 500 + 600 + 150)
    assert study.run().lines["plant.replacement"][6] == 600
    sized = study.evaluate(pd.DataFrame({"capacity_kwp": [24], "first_year_energy_kwh": 4e4, "battery_count": 1}))
    assert sized["plant.project_cost"][0] == pytest.approx(4800 + 1200 + 150 + 150)


ASKED = {
    "scenario": {"scenarios": {"Big": {"capacity_kwp": 20}}},
    "sweep": {"sheets": {"Sweeps": [["Assumption", "Values", "Result"], ["Capacity", "10; 20", "cash_flow.npv"]]}},
    "break-even": {"sheets": {"Break-evens": [["Assumption", "Result"], ["Capacity", "cash_flow.npv"]]}},
    "draws": {"sheets": {"Uncertainty": [RANDOM, ["Capacity", "uniform", None, None, 10, 20]]}},
    "--set": {},
}


@pytest.mark.slow
@pytest.mark.parametrize("way", ASKED)
def test_a_size_that_cost_or_energy_does_not_follow_is_warned_of(tmp_path, way):
    def printed(values, items):
        sheets = ASKED[way].get("sheets", {}) | {"Capital items": items}
        path = write(tmp_path, values, ASKED[way].get("scenarios"), sheets)
        return warnings_of(path, *(["--set", "capacity_kwp=20"] if way == "--set" else []))

    loose = printed({"capital_cost_per_kwp": None}, [["Item", "Unit price"], ["Plant", 10000]])
    assert "energy is typed, so it does not follow the size" in loose
    assert "capital items does not follow the size" in loose
    sunny = {"first_year_energy_kwh": None, "irradiation_kwh_m2": 2000, "performance_ratio": "80%"}
    assert "Warning" not in printed(sunny, [["Item", "Unit price", "Per"], ["Plant", 1000, "kWp"], ["Land", 9, "each"]])


def test_a_program_is_warned_of_a_loose_size_too(tmp_path):
    study = pipeline.load(write(tmp_path))
    for ask in (
        study.replace(capacity_kwp=20).run,
        lambda: study.evaluate(pd.DataFrame({"capacity_kwp": [20]})),
        lambda: study.solve("capacity_kwp", "cash_flow.npv"),
    ):
        with pytest.warns(UserWarning, match="does not follow the size"):
            ask()


def test_a_sweep_past_the_inverter_is_warned_of(tmp_path):
    values = {"first_year_energy_kwh": None, "irradiation_kwh_m2": 2000, "performance_ratio": "80%", "inverter_kw": 9}
    assert 'When "Capacity" is 20.00 kWp: The inverter is small' in warnings_of(
        write(tmp_path, values, **ASKED["sweep"])
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("new-project", ["fuel_escalation=6%"], 'real change in "Fuel escalation" does nothing'),
        ("new-project", ["om_escalation=6%"], 'real change in "O&M escalation" does nothing'),
        ("new-project", ["capital_escalation=6%"], "does not raise the project cost"),
        ("ghana", ["construction_interest=capitalised"], "it changes no figure"),
        ("ghana", ["debt_share=0", "grace_years=2"], '"Grace period" is filled, but'),
        ("madagascar", ["inverter_kw=20"], "runs at low load"),
        ("madagascar", ["annual_load_kwh=1200000"], "over 100 times the array's output"),
    ],
)
def test_what_does_less_than_it_seems_to_has_a_notice(example_files, name, settings, words):
    inputs = read_workbook(example_files[name])
    typed = dict(setting.split("=") for setting in settings)
    changes = {k: v if CATALOGUE[k].is_text else float(v.replace("%", "e-2")) for k, v in typed.items()}
    for changed, is_said in ((inputs, False), (inputs.changed(from_program(changes, "--set"), "Base"), True)):
        assert any(words in str(x) for x in checked(changed).warnings) == is_said


def test_an_idle_draw_is_warned_of(tmp_path):
    random = [RANDOM, [a.irradiation_kwh_m2.key, "normal", 2000, 100]]
    assert '"Yearly irradiation" is varied, but' in warnings_of(write(tmp_path, sheets={"Uncertainty": random}))


@pytest.mark.parametrize(
    "sheets",
    [
        {"Sweeps": [["Assumption", "Values", "Result"], ["Repayment", "level payment; sculpted", "finance.npv"]]},
        {"Uncertainty": [RANDOM, ["om_share_of_first_revenue", "uniform", None, None, "0%", "5%"]]},
    ],
    ids=["sweep", "draws"],
)
def test_check_finds_the_refusals_of_a_run(tmp_path, sheets):
    loan = {"appraisals": "finance", "debt_share": "60%", "interest_rate": "8%", "loan_years": 8}
    country = {"appraisals": "economic", "tariff": None, "economic_discount_rate": "8%", "fuel_price_per_litre": 1}
    path = write(tmp_path, loan if "Sweeps" in sheets else country | {"displaced_litres_per_kwh": 0.3}, sheets=sheets)
    status, printed = command(path, "--out", tmp_path / "out")
    assert status == 1
    assert command("check", path) == (1, printed.partition("All reports")[0])
