"""The results workbook's formulas, recalculated by other engines, against the Python run."""

import math
import re

import numpy as np
import openpyxl
import pytest
from engines import ENGINES, Recalculated, cells_named, with_formualizer
from live_workbooks import agrees, disagreements, results_of
from workbooks import write

import pipeline
from pipeline.read.workbook import read_workbook

pytestmark = pytest.mark.slow

CHANGES = [
    (
        "cote-divoire",
        {
            "life_years": 18,
            "tariff": 70,
            "discount_rate": 0.09,
            "first_year_energy_kwh": None,
            "grant": 2e6,
            "salvage_share": 0.1,
            "lcoe_timing": "end of year",
        },
    ),
    ("cote-divoire", {"life_years": 4, "tariff_escalation": 0, "price_year": 0}),
    (
        "pv-vs-diesel",
        {
            "life_years": 20,
            "fuel_price_per_litre": 1.1,
            "economic_discount_rate": 0.08,
            "capital_cost_per_kwp": 1900,
            "replacement_share": 0.1,
            "carbon_price_year": None,
        },
    ),
    (
        "pakistan",
        {
            "life_years": 22,
            "tax_rate": 0.2,
            "depreciation_years": 10,
            "replacement_share": 0.5,
            "fuel_escalation": None,
            "alt_capacity_kw": None,
        },
    ),
    (
        "ghana",
        {
            "life_years": 20,
            "loan_years": 10,
            "repayment": "equal principal",
            "depreciation_years": 7,
            "grace_years": 2,
            "site": "Wa",
            "tax_holiday_years": 3,
        },
    ),
    (
        "ghana",
        {
            "repayment": "sculpted",
            "target_dscr": 1.6,
            "tariff": 0.13,
            "tax_losses": "refunded",
            "reserve_months": 6,
            "depreciation_years": 30,
        },
    ),
    ("ghana", {"debt_share": 0, "tariff": 0.01}),
    (
        "madagascar",
        {
            "life_years": 17,
            "export_price": 800,
            "discount_rate": 0.08,
            "battery_price": 90000,
            "battery_life_years": 7,
            "grid_price_escalation": 0.1,
        },
    ),
    (
        "new-project",
        {
            "life_years": 21,
            "exchange_rate": 1.3,
            "loan_years": 18,
            "construction_interest": "paid by equity",
            "grant": 1e6,
            "capital_escalation": 0.04,
            "interest_rate": 0,
        },
    ),
    ("two-currencies", {"tariff": 1.0, "loan_years": 12, "exchange_rate_growth": 0.11, "payments_per_year": 4}),
    (
        "two-currencies",
        {
            "repayment": "equal principal",
            "loan2_currency": "local",
            "construction_months": 20,
            "depreciation_method": "straight line",
            "loss_expiry_years": 2,
            "maintenance_reserve_years": 2,
            "lockup_dscr": 1.6,
            "devaluation": 0.4,
        },
    ),
    ("mini-grid", {"fuel_price_per_litre": 2.1, "battery_price": 2000, "battery_life_cycles": 1500, "life_years": 15}),
    ("mini-grid", {"tariff": 0.7, "collection_rate": 0.8, "connection_cost": 250, "grant_per_connection": 300}),
    (
        "rooftop-ppa",
        {"tariff": 0.13, "collection_rate": 0.9, "deemed_share": 0.3, "grid_price": 0.2, "capital_cost_per_kwp": 700},
    ),
    (
        "weak-grid",
        {
            "demand_charge_per_kw": 11,
            "fuel_price_per_litre": 0.8,
            "generator_price_per_kw": 450,
            "generator_life_hours": 1500,
        },
    ),
]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("name", "changes"), CHANGES)
def test_a_changed_workbook_matches_the_python_run(example_files, studies, tmp_path, engine, name, changes):
    sheet = Recalculated(results_of(example_files[name]), tmp_path, engine, changes)
    run = studies[name].replace(**changes).run()
    assert run.results != studies[name].run().results
    assert len(run.lines.columns) > 15
    assert disagreements(sheet, run) == []
    summary = " ".join(sheet.texts("Summary"))
    assert "ERROR" not in summary
    assert "OUT OF DATE" in summary


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", dict(CHANGES))
def test_every_stored_value_is_what_its_formula_gives(example_files, tmp_path, engine, name):
    path = results_of(example_files[name])
    sheet, stored = Recalculated(path, tmp_path, engine, {}), openpyxl.load_workbook(path, data_only=True)
    cells = [(cell, sheet.value(*cell), stored[cell[0]].cell(*cell[1:]).value) for cell in sheet.formula_cells()]
    assert len(cells) > 1000
    size = max(10, 1e-6 * sheet["plant.project_cost"][0])  # a repaid loan leaves dust
    assert [
        (cell, theirs, ours)
        for cell, theirs, ours in cells
        if not (agrees(theirs, ours, size, 1e-7) if isinstance(ours, int | float) else (theirs or "") == (ours or ""))
    ] == []


def test_a_broken_formula_is_caught(example_files, studies, tmp_path):
    sheet = Recalculated(
        results_of(example_files["cote-divoire"]), tmp_path, with_formualizer, {("plant.revenue", 7): "=1+1"}
    )
    wrong = {key for key, *_ in disagreements(sheet, studies["cote-divoire"].run())}
    assert {"plant.revenue", "cash_flow.npv", "cash_flow.irr"} <= wrong


@pytest.mark.parametrize(
    "changes",
    [
        {"life_years": 26},
        {"loan_years": 30},
        {"tariff": None},
        {"tariff": "0,2"},
        {"repayment": "bullet"},
        {"site": "Lomé"},
        {"construction_years": 2},
        {"tariff_escalation": "0"},
        {"appraisals": "levelised"},
        {("tariff", 0, (0, 1)): "US$/MWh"},
        {("format_version", 0, (2, 0)): 5},
        {("finance.retained_earnings", 5): 0},
    ],
    ids=str,
)
def test_the_check_trips(example_files, tmp_path, changes):
    sheet = Recalculated(results_of(example_files["ghana"]), tmp_path, with_formualizer, changes)
    assert any(text.startswith("ERROR") for text in sheet.texts("Summary"))


def test_a_blank_that_a_change_makes_necessary_trips_the_check(example_files, tmp_path):
    sheet = Recalculated(
        results_of(example_files["new-project"]), tmp_path, with_formualizer, {"carbon_price_year": 2020}
    )
    assert any(text.startswith("ERROR") for text in sheet.texts("Summary"))


def test_the_answer_follows_a_change_and_the_old_sentence_stands_down(example_files, tmp_path):
    texts = Recalculated(results_of(example_files["cote-divoire"]), tmp_path, with_formualizer, {"tariff": 10}).texts(
        "Summary"
    )
    assert "No" in texts
    assert not any("The answer is Yes" in text for text in texts)


@pytest.mark.parametrize("engine", ENGINES)
def test_lists_are_live(tmp_path, engine):
    overrides = [["Year", "Tariff that year", "Inflation that year", "Extra cost"], [2, 0.4, "9%", 300]]
    sheets = {
        "Yearly overrides": overrides,
        "Replacements": [["Year", "Cost"], [4, 900]],
        "Capital items": [["Item", "Unit price"], ["Land", 500]],
    }
    path = write(tmp_path, {"appraisals": "cash_flow, finance, levelised", "inflation_rate": "3%"}, sheets=sheets)
    changes = {
        ("yearly_overrides.energy_kwh", 5): 9000,
        ("yearly_overrides.extra_income", 5): 50,
        ("yearly_overrides.inflation", 1): 0.2,
        "replacements.year": 6,
        "capital_items.quantity": 3,
    }
    run = pipeline.load(path).replace(
        yearly_overrides=[
            {"year": 1, "inflation": 0.2},
            {"year": 2, "tariff": 0.4, "inflation": 0.09, "extra_cost": 300},
            {"year": 5, "energy_kwh": 9000, "extra_income": 50},
        ],
        replacements=[{"year": 6, "cost": 900}],
        capital_items=[{"item": "Land", "quantity": 3, "unit_price": 500}],
    )
    assert disagreements(Recalculated(results_of(path), tmp_path, engine, changes), run.run()) == []


LISTS = {
    "Yearly overrides": [["Year", "Extra cost"], [2, 300]],
    "Replacements": [["Year", "Cost", "Note"], [4, 900, "Inverter"]],
    "Capital items": [["Item", "Unit price", "Per"], ["Land", 500, None], ["Rails", 20, "kWp"]],
}
EDITS = {
    "a cost as text": ({"replacements.cost": "900"}, "ERROR"),
    "an extra cost as text": ({("yearly_overrides.extra_cost", 5): "1 200"}, "ERROR"),
    "a cleared price": ({"capital_items.unit_price": None}, "ERROR"),
    "half a year": ({"replacements.year": 4.5}, "ERROR"),
    "a negative cost": ({"capital_items.unit_price": -5}, "ERROR"),
    "a new row": ({("replacements.year", 0, (1, 0)): 7, ("replacements.cost", 0, (1, 0)): 500}, "ERROR"),
    "a grey cell": ({"capital_items.per": "kWp"}, "ERROR"),
    "a currency": ({"capital_items.currency": "€"}, "ERROR"),
    "a year-0 cost": ({("yearly_overrides.extra_cost", 0): 500}, "ERROR"),
    "a cost beside the years": ({("yearly_overrides.extra_cost", 0, (0, -2)): 500}, "ERROR"),
    "a cost after the years": ({("yearly_overrides.extra_cost", 10, (0, 1)): 500}, "ERROR"),
    "a live cost": ({"replacements.cost": 1000}, "OUT OF DATE"),
    "a note": ({"replacements.note": "From the quote"}, "The answer is Yes"),
}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_to_a_list_counts_or_trips_a_check(tmp_path, engine, edit):
    changes, words = EDITS[edit]
    texts = Recalculated(results_of(write(tmp_path, sheets=LISTS)), tmp_path, engine, changes).texts("Summary")
    assert any(text.startswith(words) for text in texts)
    assert ("All checks pass." in texts) == (words != "ERROR")


def test_excel_is_given_flows_of_about_one_for_its_irr(tmp_path):
    workbook = openpyxl.load_workbook(
        path := results_of(write(tmp_path, {"capital_cost_per_kwp": 1e11, "tariff": 3e7}))
    )
    formulas = " ".join(x.value for row in workbook["IRR helpers"].iter_rows() for x in row if x.data_type == "f")
    assert not [x.value for x in workbook["Workings"]["A"] if "estimate" in str(x.value)]
    (name,) = set(re.findall(r"\bIRR\(([\w.]+),", formulas))
    assert Recalculated(path, tmp_path, with_formualizer, {})[name] == pytest.approx([-1, *[0.48] * 10])


HARD = [
    ([-50, -100, 600, 300, -100], "irr", 1.85441783),
    ([-1678.87, 771.96, 1814.05, 3520.30, 3552.95, 3584.99, 4789.91, -1], "irr", 1.00426985),
    ([-10000, *[327.24625] * 16], "irr", -0.06765411),
    ([-10000, *[327.24625] * 16], "payback_years", "never"),
    ([*[-87.17] * 12, 86.43], "irr", -0.50207326),
    ([-1000, *[150] * 25, -2800], "irr", 0.1263),
    ([-100, 50, 50], "irr", 0),
    ([-100, 0, 0, -7], "irr", "no IRR"),
    ([-500000, 200000, 300000, 200000], "npv", 80015.03),
    ([-100, 60, 60, -50, 20, 20], "payback_years", 4.5),
    ([-100, 50, 50, 50], "discounted_payback_years", 2.352),
]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("flows", "key", "right"), HARD)
def test_hard_cash_flows_in_python_and_in_the_workbook(tmp_path, engine, flows, key, right):
    rows = [["Year", "Extra income", "Extra cost"], *([n, max(x, 0), max(-x, 0)] for n, x in enumerate(flows[1:], 1))]
    values = {"life_years": len(flows) - 1, "capital_cost_per_kwp": -flows[0] / 10, "tariff": 0}
    path = write(tmp_path, values, sheets={"Yearly overrides": rows})
    sheet, ours = (
        Recalculated(results_of(path), tmp_path, engine, {}),
        pipeline.load(path).run().results[f"cash_flow.{key}"],
    )
    if isinstance(right, str):
        assert math.isnan(ours)
        assert sheet[f"cash_flow.{key}"] == [right]
    else:
        printed_to = 0.5 * 10.0 ** -len(str(right).partition(".")[2] or "0" * 9)
        assert [ours, *sheet[f"cash_flow.{key}"]] == pytest.approx([right, right], abs=printed_to)
    turns = np.count_nonzero(np.diff(np.sign([x for x in flows if x])))
    roots = [x for x in np.roots(flows[::-1]) if abs(x.imag) < 1e-9 and x.real > 0]
    edited = Recalculated(results_of(path), tmp_path, with_formualizer, {"discount_rate": 0.2})
    for checks, is_doubtful in ((sheet.texts("Checks"), len(roots) > 1), (edited.texts("Checks"), turns > 1)):
        at = next(n for n, text in enumerate(checks) if text.startswith("Project IRR before tax is the only one"))
        assert checks[at + 1] == ("Warning" if is_doubtful else "OK")


@pytest.mark.parametrize("name", dict(CHANGES))
def test_the_workbook_keeps_to_the_modelling_standard(example_files, studies, name):
    workbook = openpyxl.load_workbook(results_of(example_files[name]))
    formulas = [x.value for sheet in workbook for row in sheet.iter_rows() for x in row if x.data_type == "f"]
    functions = {found for formula in formulas for found in re.findall(r"([\w.]+)\(", re.sub(r'"[^"]*"', "", formula))}
    in_excel_2007 = """ABS AND CHOOSE COLUMNS COUNT COUNTA COUNTIF EXP IF IFERROR INDEX INT IRR ISNUMBER LN MAX MIN
        MATCH MOD NOT OR PMT ROUND ROWS SIGN SUM SUMIF SUMPRODUCT"""
    assert functions <= set(in_excel_2007.split())
    along = [x.value for row in workbook["Workings"].iter_rows(min_col=6) for x in row if x.data_type == "f"]
    assert [formula for formula in along if re.search(r"\+\(?-|ISNUMBER\([a-z]", formula)] == []
    assert all(sheet.sheet_state == "visible" for sheet in workbook)
    for key in studies[name].run().results:
        ((sheet, row, column),) = cells_named(workbook, key)
        assert workbook[sheet].cell(row, column).data_type == "f"
    given = read_workbook(example_files[name]).base
    assert {key for key, x in given.items() if isinstance(x.value, float | str)} <= set(workbook.defined_names)
