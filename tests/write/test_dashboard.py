"""The results workbook's first sheet, and its choice of scenario."""

import openpyxl
import pytest
from engines import ENGINES, Recalculated, cells_named, with_formualizer
from live_workbooks import disagreements, results_of
from workbooks import write

import pipeline
from pipeline.formula.functions import given
from pipeline.layout.scorecard import lead
from pipeline.read.workbook import read_workbook
from pipeline.review.scenarios import checked_case
from pipeline.write.example_studies import examples

pytestmark = pytest.mark.slow

DEAL = {"appraisals": "cash_flow, finance", "debt_share": "60%", "interest_rate": "8%", "loan_years": 8}
SCENARIOS = {
    "=Dear*": {"tariff": 0.5, "repayment": "equal principal"},
    "2030": {"life_years": 8, "cost_of_equity": "15%"},
    "Fees": {"loan_fee_rate": "2%", "om_factor": 1.5, "om_per_kwp": 20, "receivable_days": 90},
    "No loan": {"debt_share": 0, "interest_rate": "blank", "loan_years": "blank"},
    "Longer": {"life_years": 12},
    "Slow": {"construction_years": 2},
    "Small inverter": {"inverter_kw": 1},
    "In euros": {"currency": "€"},
    "From the sun": {"first_year_energy_kwh": "blank", "specific_yield_kwh_per_kwp": 1500},
}
LIVE = ["Base", "=Dear*", "2030", "Fees", "No loan"]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return write(tmp_path_factory.mktemp("deal"), DEAL, SCENARIOS)


def switched(source, folder, engine, scenario, **changes):
    """As text, even where the name starts like a formula."""
    workbook = openpyxl.load_workbook(source)
    ((sheet, row, column),) = cells_named(workbook, "scenario")
    workbook[sheet].cell(row, column, scenario).data_type = "s"
    workbook.save(folder / "picked.xlsx")
    return Recalculated(folder / "picked.xlsx", folder, engine, changes)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("run", "picked"), [*(("Base", x) for x in LIVE[1:]), ("Fees", "Base"), ("No loan", "2030")])
def test_switching_scenario_matches_python(path, tmp_path, engine, run, picked):
    sheet = switched(results_of(path, run), tmp_path, engine, picked)
    assert disagreements(sheet, pipeline.load(path).scenario(picked).run()) == []
    summary, case = sheet.texts("Summary"), checked_case(read_workbook(path), picked)
    assert "All checks pass." in summary
    assert lead(case) in summary
    assert f"Scenario: {picked}" in sheet.texts("Accounts")


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("name", "picked"), [("new-project", "Concessional loan"), ("ghana", "Wa"), ("weak-grid", "Dear diesel")]
)
def test_the_examples_switch(example_files, studies, tmp_path, engine, name, picked):
    sheet = switched(results_of(example_files[name]), tmp_path, engine, picked)
    assert disagreements(sheet, studies[name].scenario(picked).run()) == []
    assert "All checks pass." in sheet.texts("Summary")


@pytest.mark.parametrize("picked", [*(x for x in SCENARIOS if x not in LIVE), "Unheard of"])
def test_a_scenario_that_needs_a_new_run_says_so_and_shows_no_figure(path, tmp_path, picked):
    sheet = switched(results_of(path), tmp_path, with_formualizer, picked)
    summary = sheet.texts("Summary")
    assert any(text.startswith("ERROR: this scenario needs a new run") for text in summary)
    assert {"Yes", "Pass"}.isdisjoint(summary)
    assert not [x for x in sheet.formula_cells() if x[0] == "Summary" and not isinstance(sheet.value(*x), str)]
    assert "Scenario: Base" in sheet.texts("Accounts")


def test_the_hourly_simulation_needs_a_new_run(example_files, tmp_path):
    sheet = switched(results_of(example_files["weak-grid"]), tmp_path, with_formualizer, "Half the cuts")
    assert any("needs a new run" in text for text in sheet.texts("Summary"))


def test_an_edit_counts_on_top_of_a_scenario(path, tmp_path):
    sheet = switched(results_of(path), tmp_path, with_formualizer, "Fees", discount_rate=0.07, tariff=0.3)
    run = pipeline.load(path).scenario("Fees").replace(discount_rate=0.07, tariff=0.3).run()
    assert disagreements(sheet, run) == []
    assert any(text.startswith("OUT OF DATE") for text in sheet.texts("Summary"))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({("tariff", 0, (0, 4)): 0.4}, "OUT OF DATE"),
        ({("tariff", 0, (0, 4)): None}, "ERROR"),
        ({("tariff", 0, (0, 4)): "0.25"}, "ERROR"),
        ({("tariff", 0, (0, 6)): 0.4}, "OUT OF DATE"),
        ({("discount_rate", 0, (0, 5)): 0.2}, "ERROR"),
        ({("plant.revenue", 3): 0}, "Warning"),
    ],
    ids=str,
)
def test_an_edit_to_a_scenarios_cell_or_a_formula_is_noticed(path, tmp_path, changes, words):
    texts = Recalculated(results_of(path), tmp_path, with_formualizer, changes).texts("Summary")
    assert any(text.startswith(words) for text in texts)


@pytest.mark.parametrize("name", examples())
def test_a_formula_that_gives_a_blank_counts_as_one(example_files, studies, tmp_path, name):
    """That is how an assumption that only some scenarios fill is picked."""
    model = checked_case(read_workbook(example_files[name]), "Base").model
    asked = {node.named.key for node in model.reach if isinstance(node, given) and not node.named.axis}
    blanks = {key: '=""' for key in asked if "." not in key and key not in model.values}
    sheet = Recalculated(results_of(example_files[name]), tmp_path, with_formualizer, blanks)
    assert len(blanks) > 0
    assert disagreements(sheet, studies[name].run()) == []


def test_it_opens_on_live_figures_charts_and_a_link_to_every_sheet(example_files):
    workbook = openpyxl.load_workbook(results_of(example_files["new-project"]))
    summary = workbook.active
    cells = [cell for row in summary.iter_rows() for cell in row]
    assert summary.title == "Summary"
    assert len(summary._charts) == 1
    assert all(any(key in str(cell.value) for cell in cells) for key in ("finance.npv", "lenders.answer"))
    linked = [cell.hyperlink.location.rpartition("!")[0].strip("'") for cell in cells if cell.hyperlink]
    assert sorted(linked) == sorted(workbook.sheetnames[1:])
    assert len({sheet.sheet_properties.tabColor.rgb for sheet in workbook}) == 5
    unprinted = [sheet.title for sheet in workbook if (sheet.print_area or "").endswith("!$A$3")]
    assert unprinted == ["Workings", "IRR helpers", "Other workings", "Chart data", "Edits", "Record"]


def test_calendar_years_are_live_and_stay_out_of_the_api(tmp_path):
    path = write(tmp_path, {"first_operating_year": 2028})
    sheet = Recalculated(results_of(path), tmp_path, with_formualizer, {"first_operating_year": 2030})
    assert [sheet.value("Cash flow", row, 1) for row in (3, 4)] == [2029, 2030]
    run = pipeline.load(path).run()
    assert list(run.table("cash_flow").index[:2]) == list(run.lines.index[:2]) == [0, 1]


def test_the_headings_follow_the_scenario(tmp_path):
    undated = {"first_operating_year": "blank", "description": "Theirs."}
    path = write(
        tmp_path, {"first_operating_year": 2028, "description": "Ours."}, {"Undated": undated, "Same": {"grant": 1}}
    )
    sheet = switched(results_of(path, "Same"), tmp_path, with_formualizer, "Undated")
    assert [sheet.value("Cash flow", row, 1) for row in (3, 4)] == [0, 1]
    assert sheet.texts("Summary")[1].startswith("Theirs.")
