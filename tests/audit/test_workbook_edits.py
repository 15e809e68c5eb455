"""Rule 12: an edit in the results workbook gives Python's answer, or an ERROR. Every yellow cell is tried."""

import formualizer
import openpyxl
import pytest
from engines import ENGINES, Recalculated, cells_named, with_formualizer
from hypothesis import given, settings
from live_workbooks import agrees, disagreements, results_of
from mixtures import mixtures, saved
from yellow_cells import other_values, yellow_cells

import pipeline
from pipeline.parties.party import ANSWERS
from pipeline.read.workbook import read_workbook
from pipeline.write.example_studies import examples

pytestmark = pytest.mark.slow


def wrong_edits(path, most_of_a_column=None):
    """The edits that give neither Python's figures and answers nor an ERROR, and how many gave the figures."""
    results, study, inputs = results_of(path), pipeline.load(path), read_workbook(path)
    book, sheet = openpyxl.load_workbook(results), formualizer.load_workbook(str(results))
    (picker,) = cells_named(book, "scenario")
    status = (picker[0], picker[1], picker[2] + 1)
    wrong, live, tried = [], 0, []
    found = {name: study.scenario(name).run().found for name in inputs.names}  # which the workbook holds
    for cell, x, scenario, changes in yellow_cells(book, inputs):
        tried.append(x)
        if most_of_a_column and x.axis and tried.count(x) > most_of_a_column:
            continue
        now = book[cell[0]].cell(*cell[1:]).value
        sheet.set_value(*picker, scenario)
        for value in other_values(x, now):
            sheet.set_value(*cell, value)
            sheet.evaluate_all()
            if sheet.get_value(*status).startswith("ERROR"):
                continue
            try:
                run = study.scenario(scenario).replace(**found[scenario] | changes(value)).run()
            except pipeline.InputError as error:
                wrong.append((x.key, value, str(error)))
                continue
            shown = {
                key: sheet.get_value(*cells_named(book, key)[0]) for key in run.results if key in book.defined_names
            }
            differing = [key for key, y in shown.items() if not agrees(y, run.results[key], 1e-3, 1e-6)]
            for party, answer in run.answers.items():
                name = f"{party}.answer"
                if (
                    name not in book.defined_names
                    or list(ANSWERS)[int(sheet.get_value(*cells_named(book, name)[0]))] != answer
                ):
                    differing.append(name)
            wrong += [(x.key, value, differing)] if differing else []
            live += 1
        sheet.set_value(*cell, now)
    return wrong, live


@pytest.mark.parametrize("name", examples())
def test_editing_or_clearing_any_yellow_cell_of_an_example(example_files, name):
    wrong, live = wrong_edits(example_files[name])
    assert wrong == []
    assert live >= 10


@settings(max_examples=6)
@given(mixtures())
def test_editing_or_clearing_the_yellow_cells_of_a_mixture(tmp_path_factory, changes):
    assert wrong_edits(saved(tmp_path_factory.mktemp("edited"), changes), most_of_a_column=3)[0] == []


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("solar-storage", {"inverter_kw": 25000}),
        ("two-currencies", {"cost_of_equity_foreign": None}),
    ],
    ids=str,
)
def test_an_edit_that_the_run_chose_on_asks_for_a_new_run(example_files, tmp_path, engine, name, edit):
    texts = Recalculated(results_of(example_files[name]), tmp_path, engine, edit).texts("Summary")
    assert any(text.startswith("ERROR") for text in texts)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("edit", "is_resized"),
    [({"tariff": 1}, True), ({"discount_rate": 0.2}, False), ({"tariff": 1, "scenario": "No indexation"}, False)],
    ids=str,
)
def test_a_loan_that_an_edit_re_sizes_is_named_beside_the_dscr(example_files, tmp_path, engine, edit, is_resized):
    texts = Recalculated(results_of(example_files["two-currencies"]), tmp_path, engine, edit).texts("Summary")
    after = texts[texts.index("Minimum DSCR after tax") :][:4]
    assert any("re-sized the loans" in text for text in after) == is_resized


@pytest.mark.parametrize(("penalty", "is_live"), [(2, True), (0.05, False)])
def test_a_penalty_stays_live_only_while_the_battery_would_work_as_it_did(tmp_path, penalty, is_live):
    promise = {"sale_periods": [{"from_hour": 18, "until_hour": 22, "promised_kw": 25}], "shortfall_penalty": 1}
    path = saved(tmp_path, promise | {"battery_count": 15, "battery_kwh": 10, "battery_price": 1500})
    sheet = Recalculated(results_of(path), tmp_path, with_formualizer, {"shortfall_penalty": penalty})
    run = pipeline.load(path).replace(shortfall_penalty=penalty).run()
    assert (disagreements(sheet, run) == []) == is_live
    assert any(text.startswith("ERROR") for text in sheet.texts("Summary")) != is_live
