"""A study takes back the edits that were made in its results workbook."""

import random
from pathlib import Path

import formualizer
import openpyxl
import pytest
from engines import ENGINES, Recalculated, cells_named, converted, needs_libreoffice
from live_workbooks import agrees, results_of
from reports import FORMAT_2
from returned import Returned, with_edits
from workbooks import PLANT_NPV, Cell, command, npv_of, write
from yellow_cells import other_values, yellow_cells

import pipeline
from pipeline.read.workbook import read_workbook
from pipeline.write.example_studies import examples

OF_0_3 = Path(__file__).parents[1] / "data/results-release-0.3"
ANNUITY = 6.144567105704685  # ten years at 10%
REPLACEMENTS = {"Replacements": [["Item", "Year", "Cost"], ["Inverter", 5, 1000], ["Fence", 8, 500]]}
SCENARIOS = {"Low": {"tariff": 0.2}, "Dear": {"capital_cost_per_kwp": 1200}}


def npv(study):
    return study.run().results["cash_flow.npv"]


def random_edits(path, seed, count):
    """A scenario, and edits of yellow cells with which the workbook shows no ERROR."""
    results, chance = results_of(path), random.Random(seed)
    returned, sheet = Returned(path), formualizer.load_workbook(str(results))
    (picker,) = cells_named(returned.book, "scenario")

    def holds(cell, value):
        before = sheet.get_value(*cell)
        sheet.set_value(*cell, value)
        sheet.evaluate_all()
        if not sheet.get_value(picker[0], picker[1], picker[2] + 1).startswith("ERROR"):
            returned.book[cell[0]].cell(*cell[1:]).value = value
            return True
        sheet.set_value(*cell, before)
        return False

    inputs = read_workbook(path)
    scenario = chance.choice(inputs.names)
    scenario, made = scenario if holds(picker, scenario) else "Base", 0
    cells = [(cell, x) for cell, x, _scenario, _changes in yellow_cells(returned.book, inputs)]
    for cell, x in chance.sample(cells, len(cells)):
        if made < count and (values := other_values(x, returned.book[cell[0]].cell(*cell[1:]).value)):
            made += holds(cell, chance.choice([*values, values[-1]]))
    assert made == count
    return returned, scenario


@pytest.mark.slow
@needs_libreoffice
@pytest.mark.parametrize("name", examples())
def test_random_edits_give_the_figures_that_libreoffice_finds(example_files, studies, tmp_path, name):
    returned, scenario = random_edits(example_files[name], name, 6)
    recalculated = converted(returned.save(tmp_path))
    edited, told = with_edits(studies[name], recalculated)
    assert [x for x in told if "not carried over" in x or " gives " in x or "when the results" in x] == []
    book = openpyxl.load_workbook(recalculated, data_only=True)
    ours = {key: x for key, x in edited.scenario(scenario).run().results.items() if key in book.defined_names}
    cells = {key: cells_named(book, key)[0] for key in ours}
    theirs = {key: book[sheet].cell(row, column).value for key, (sheet, row, column) in cells.items()}
    assert len(ours) >= 5
    assert [key for key in ours if not agrees(theirs[key], ours[key], 1e-3, 1e-6)] == []


def test_an_unedited_workbook_changes_nothing_and_warns_of_nothing(tmp_path):
    path = write(tmp_path, scenarios=SCENARIOS, sheets=REPLACEMENTS)
    study = pipeline.load(path)
    edited, told = with_edits(study, results_of(path))
    assert told == []
    assert list(study.compare(edited).index) == ["together", "total"]


def test_a_yellow_cell_and_a_row_of_a_list(tmp_path):
    path = write(tmp_path, sheets=REPLACEMENTS)
    returned = Returned(path).edit(first_year_energy_kwh=20000)
    returned.cell("replacements.cost", 1).value = 900
    edited, told = with_edits(pipeline.load(path), returned.save(tmp_path))
    assert npv(edited) == pytest.approx(5000 * ANNUITY - 10000 - 1000 / 1.1**5 - 900 / 1.1**8)
    assert told == []


def test_an_edit_to_a_scenario_goes_to_that_scenario(tmp_path):
    path = write(tmp_path, scenarios=SCENARIOS)
    returned = Returned(path)
    returned.cell("tariff", scenario="Low").value = 0.1
    edited, _told = with_edits(pipeline.load(path), returned.save(tmp_path))
    assert npv(edited.scenario("Low")) == pytest.approx(1600 * ANNUITY - 10000)
    assert npv(edited) == pytest.approx(PLANT_NPV)


def test_an_edit_of_the_base_s_own_cell_leaves_the_other_scenarios_as_the_workbook_does(tmp_path):
    path = write(tmp_path, scenarios=SCENARIOS)
    returned = Returned(path)
    returned.cell("tariff", scenario="Base").value = 0.5
    edited, told = with_edits(pipeline.load(path), returned.save(tmp_path))
    assert npv(edited) == pytest.approx(8000 * ANNUITY - 10000)
    assert npv(edited.scenario("Dear")) == pytest.approx(PLANT_NPV - 2000)
    assert 'the old value stays in "Dear"' in told[0]


@pytest.mark.slow
def test_a_grey_cell_counts_too(tmp_path):
    study = pipeline.load(FORMAT_2["weak-grid"])
    returned = Returned(results=results_of(write_copy(FORMAT_2["weak-grid"], tmp_path))).edit(capacity_kwp=7)
    edited, _told = with_edits(study, returned.save(tmp_path))
    assert edited.run().results["hybrid.npc"] == study.replace(capacity_kwp=7).run().results["hybrid.npc"]
    assert list(study.compare(edited).index) == ["capacity_kwp", "together", "total"]


def write_copy(path, folder):
    (folder / path.name).write_bytes(path.read_bytes())
    return folder / path.name


def test_a_price_that_was_found_is_held_so_that_it_hides_no_edit(tmp_path):
    path = write(tmp_path, {"tariff": "find"})
    command(path, "--out", tmp_path / "out")
    returned = Returned(results=tmp_path / "out/study/study.xlsx").edit(capital_cost_per_kwp=1100)
    edited, told = with_edits(pipeline.load(path), returned.save(tmp_path))
    assert npv(edited) == pytest.approx(-1000, abs=20)
    assert "stays at the" in told[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "edit"), [("ghana", {"tax_rate": 0.31}), ("mini-grid-fr", {"discount_rate": 0.13})], ids=str
)
def test_the_results_of_release_0_3(tmp_path, name, edit):
    study = pipeline.load(FORMAT_2[name])
    edited, told = with_edits(study, Returned(results=OF_0_3 / f"{name}.xlsx").edit(**edit).save(tmp_path))
    assert study.compare(edited)["new"].dropna().to_dict() == edit
    assert len(told) == 1
    assert "0.3" in told[0]


def test_the_copy_keeps_notes_units_and_scenarios_and_no_file_changes(tmp_path):
    path = write(tmp_path, {"first_year_energy_kwh": Cell(16, unit="MWh")}, SCENARIOS)
    book = openpyxl.load_workbook(path)
    book.active["D6"] = "From the yield report"
    book.save(path)
    returned = Returned(path).edit(first_year_energy_kwh=20000).save(tmp_path)
    before = path.read_bytes(), returned.read_bytes()
    status, said = command("new", tmp_path / "next.xlsx", "--from", path, "--edits", returned)
    assert status == 0
    assert "1 edit was carried over" in said
    assert (path.read_bytes(), returned.read_bytes()) == before
    rows = openpyxl.load_workbook(tmp_path / "next.xlsx")["Assumptions"].iter_rows(values_only=True)
    assert next(row[1:3] for row in rows if "From the yield report" in row) == (20, "MWh")
    assert npv_of(tmp_path / "next.xlsx") == pytest.approx(5000 * ANNUITY - 10000)
    assert npv(pipeline.load(tmp_path / "next.xlsx").scenario("Low")) == pytest.approx(4000 * ANNUITY - 10000)


def test_a_results_workbook_run_as_a_study_is_told_both_commands(tmp_path):
    status, said = command(Returned(write(tmp_path)).save(tmp_path), "--out", tmp_path / "out")
    said = " ".join(said.split())
    assert status == 1
    assert "compare STUDY.xlsx returned.xlsx" in said
    assert "--edits returned.xlsx" in said


@pytest.mark.parametrize("engine", ENGINES)
def test_the_summary_lists_the_edits_old_beside_new(tmp_path, engine):
    results = results_of(write(tmp_path, sheets=REPLACEMENTS))
    assert "Edited since the run" not in Recalculated(results, tmp_path, engine, {}).texts("Summary")
    sheet = Recalculated(results, tmp_path, engine, {"discount_rate": 0.125, ("replacements.cost", 1): 900})
    rows = [
        [x for column in range(1, 7) if (x := sheet.value("Summary", row, column)) not in (None, "")]
        for row in range(1, sheet.workbook["Summary"].max_row + 1)
    ]
    first = next(at for at, row in enumerate(rows) if row[:1] == ["Edited since the run"])
    rate, cost, after = rows[first + 1 : first + 4]
    assert (rate, cost[1:3], after) == (["Discount rate", "10%", "12.5%"], [500, 900], [])
    assert "Fence" in cost[0]
    assert not sheet.workbook["Summary"].print_area  # so all of it prints


class TestWhatIsNotCarriedOver:
    @pytest.fixture(autouse=True)
    def _sent(self, tmp_path):
        self.folder, self.path = tmp_path, write(tmp_path, sheets=REPLACEMENTS)
        self.study, self.returned = pipeline.load(self.path), Returned(self.path)

    def told(self):
        edited, told = with_edits(self.study, self.returned.save(self.folder))
        assert npv(edited) == npv(self.study)
        return " ".join(told)

    def refusal(self, study=None):
        with pytest.raises(pipeline.InputError) as caught:
            (study or self.study).with_edits(self.returned.save(self.folder))
        return str(caught.value)

    def test_a_formula_typed_over(self):
        cell = self.returned.cell("plant.revenue", 3)
        cell.value = 9999
        assert f'{cell.coordinate}: The formula in this cell was typed over with "9999"' in self.told()

    def test_a_formula_rewritten(self):
        cell = self.returned.cell("plant.revenue", 3)
        cell.value += "*1.1"
        assert f"{cell.coordinate}: This cell has a new formula" in self.told()

    def test_a_row_added_to_a_list(self):
        cell = self.returned.cell("replacements.cost", 1)
        cell.offset(1, 0).value = 700
        assert f"A{cell.row + 1}: Rows or columns of" in self.told()

    def test_a_row_inserted_among_the_assumptions(self):
        cell = self.returned.cell("tariff")
        sheet, row = cell.parent, cell.row
        sheet.insert_rows(row)
        sheet.cell(row, 1).value, sheet.cell(row, 2).value = "Insurance", 300
        assert f"B{row}: This row was inserted" in self.told()

    def test_a_changed_unit(self):
        cell = self.returned.cell("first_year_energy_kwh")
        cell.value, cell.offset(0, 1).value = 17, "MWh"
        assert f"C{cell.row}: The unit of" in self.told()

    def test_every_formula_if_it_was_saved_as_values(self):
        self.returned.book = openpyxl.load_workbook(results_of(self.path), data_only=True)
        assert (
            self.told() == "returned.xlsx: It was saved with no formulas, so only the edits of its inputs can be found."
        )

    def test_a_new_sheet(self):
        self.returned.book.create_sheet("Bank's case")["A1"] = 1
        assert "This sheet was added" in self.told()

    @pytest.mark.parametrize("value", [-5, "about ten", "=1/0"])
    def test_a_value_that_is_not_valid(self, value):
        self.returned.edit(capital_cost_per_kwp=value)
        assert (
            f"returned.xlsx, sheet Assumptions, cell {self.returned.cell('capital_cost_per_kwp').coordinate}"
            in self.refusal()
        )

    def test_the_results_of_another_study(self):
        assert "are not those of ghana.xlsx" in self.refusal(pipeline.load(FORMAT_2["ghana"]))

    def test_a_study_in_the_place_of_results(self):
        with pytest.raises(pipeline.InputError, match="not a results workbook"):
            self.study.with_edits(self.path)

    def test_a_study_that_has_moved_on_keeps_its_own_value(self):
        self.study = self.study.replace(tariff=0.3)
        assert "is 0.3 in the study, but was 0.25" in self.told()


def test_a_file_that_the_workbook_names_is_never_opened(tmp_path):
    day = ["0"] * 9 + ["4"] * 6 + ["0"] * 9
    (tmp_path / "yield.csv").write_text("\n".join(["AC output (kW)", *day * 365]))
    path = write(tmp_path)
    returned = Returned(path)
    cell = returned.cell("tariff")
    names = next(x.column for x in cell.parent[cell.row] if x.value == "tariff")
    row = cell.parent.max_row + 1
    cell.parent.cell(row, 2).value, cell.parent.cell(row, names).value = str(tmp_path / "yield.csv"), "solar_file"
    edited, told = with_edits(pipeline.load(path), returned.save(tmp_path))
    assert npv(edited) == pytest.approx(PLANT_NPV)
    assert "is never opened" in " ".join(told)
