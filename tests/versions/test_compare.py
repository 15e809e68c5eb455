"""What each difference between two versions does, and what has moved since the last run."""

import math
import re

import openpyxl
import pytest
from reports import FORMAT_2
from returned import Returned
from workbooks import PLANT_NPV, command, write

import pipeline
from pipeline.assumptions.names import find_assumption

ANNUITY = 6.144567105704685  # ten years at 10%


def text_of(page):
    return " ".join(re.sub(r"<style.*?</style>|<[^>]+>", " ", page.read_text("utf-8"), flags=re.S).split())


def test_each_change_alone_and_what_they_do_together(tmp_path):
    old = pipeline.load(write(tmp_path))
    table = old.compare(old.replace(tariff=0.2, first_year_energy_kwh=15000, capital_cost_per_kwp=900))
    assert table["cash_flow.npv"].to_dict() == pytest.approx(
        {
            "first_year_energy_kwh": -250 * ANNUITY,
            "capital_cost_per_kwp": 1000,
            "tariff": -800 * ANNUITY,
            "together": 50 * ANNUITY,  # 1,000 kWh less, at 0.05 less
            "total": 1000 - 1000 * ANNUITY,
        }
    )
    assert table.loc["tariff", ["old", "new"]].tolist() == [0.25, 0.2]


def test_the_single_effects_and_together_add_up_for_every_result():
    old = pipeline.load(FORMAT_2["two-currencies"])
    new = old.replace(tariff=1, tax_rate=0.3, loan_years=12, replacements=[{"year": 10, "cost": 5e6}], vat_rate=None)
    table = old.compare(new).drop(columns=["old", "new"])
    total = (new.run().results, old.run().results)
    assert len(table) == 6
    for key, column in table.dropna(axis=1).items():
        assert column.drop("total").sum() == pytest.approx(total[0][key] - total[1][key], rel=1e-9, abs=1e-6)


def test_an_input_that_cannot_be_changed_alone_has_no_figures(tmp_path):
    old = pipeline.load(write(tmp_path))
    table = old.compare(old.replace(first_year_energy_kwh=None, specific_yield_kwh_per_kwp=2000))["cash_flow.npv"]
    assert math.isnan(table["first_year_energy_kwh"])
    assert table["total"] == pytest.approx(1000 * ANNUITY) == table.drop("total").sum()


def test_a_data_file_is_compared_by_its_content(tmp_path):
    def study(folder, kwh):
        path = write(tmp_path / folder, {"first_year_energy_kwh": None, "solar_file": "yield.csv"})
        day = [0] * 9 + [kwh] * 6 + [0] * 9
        path.with_name("yield.csv").write_text("\n".join(["AC output (kW)", *map(str, day * 365)]))
        return pipeline.load(path)

    old = study("old", 6)
    assert list(old.compare(study("same", 6)).index) == ["together", "total"]
    assert old.compare(study("new", 7)).loc["solar_file", "cash_flow.npv"] == pytest.approx(6 * 365 * 0.25 * ANNUITY)


def test_identical_studies_get_one_line_and_no_files(tmp_path):
    status, said = command("compare", write(tmp_path), write(tmp_path, name="copy.xlsx"), "--out", tmp_path / "out")
    assert (status, said.strip()) == (0, "study.xlsx and copy.xlsx have the same inputs.")
    assert not (tmp_path / "out").exists()


def test_the_page_and_the_workbook(tmp_path):
    heads, hostile = ["Item", "Year", "Cost"], "=<b>Pump</b>"
    old = write(tmp_path, sheets={"Replacements": [heads, ["Inverter", 5, 1000], ["Fence", 8, 500]]})
    new = write(
        tmp_path,
        {"tariff": 0.1},
        sheets={"Replacements": [heads, ["Inverter", 5, 1200], ["x", 9, 50]]},
        name="new.xlsx",
    )
    book = openpyxl.load_workbook(new)
    book["Replacements"]["A3"].value, book["Replacements"]["A3"].data_type = hostile, "s"
    book.save(new)
    assert command("compare", old, new, "--out", tmp_path)[0] == 0
    page = tmp_path / "study-vs-new/study-vs-new.html"
    text = text_of(page).replace("&#34;", '"')
    assert "2 inputs have changed" in text
    assert 'from "Yes" to "No"' in text
    assert "Tests whose outcome has changed" in text
    assert re.search("Inverter Cost 1,?000 1,?200 Fence Removed .* =&lt;b&gt;Pump&lt;/b&gt; Added", text)
    assert "<svg" in page.read_text("utf-8")
    cells = [x for row in openpyxl.load_workbook(page.with_suffix(".xlsx"))["Changes"].iter_rows() for x in row]
    assert [x.data_type for x in cells if x.value == hostile] == ["s"]
    assert any(x.value == pytest.approx(-2400 * ANNUITY) for x in cells if isinstance(x.value, float))


def test_a_study_beside_its_edited_results_in_the_study_s_language(tmp_path):
    path = write(tmp_path, {"language": "fr"})
    status, said = command("compare", path, Returned(path).edit(tariff=0.2).save(tmp_path), "--out", tmp_path)
    assert status == 0
    assert "Ancienne version" in text_of(tmp_path / "study-vs-returned/study-vs-returned.html")
    assert "Old" not in said


def test_a_change_in_another_scenario_is_not_passed_over(tmp_path):
    old = write(tmp_path, scenarios={"Low": {"tariff": 0.2}})
    new = write(tmp_path, scenarios={"Low": {"tariff": 0.1}, "High": {"tariff": 0.3}}, name="new.xlsx")
    command("compare", old, new, "--out", tmp_path)
    assert re.search(r"Low Tariff.* 0\.2.* 0\.1.* High Added", text_of(tmp_path / "study-vs-new/study-vs-new.html"))


def test_a_run_says_what_moved_and_writes_the_same_files_whatever_ran_before(tmp_path):
    path = write(tmp_path)
    assert "Since the last run" not in command(path, "--out", tmp_path / "again")[1]
    write(tmp_path, {"tariff": 0.1})
    said = " ".join(command(path, "--out", tmp_path / "again")[1].split())
    assert f"US${round(PLANT_NPV, -2):,.0f} to -US$169" in said.replace("−", "-")
    assert "Yes to No" in said
    command(path, "--out", tmp_path / "fresh")
    for name in ("results.json", "study.html", "study-annex.html", "study.xlsx"):
        assert (tmp_path / "again/study" / name).read_bytes() == (tmp_path / "fresh/study" / name).read_bytes()


@pytest.mark.parametrize("earlier", ["", "[]", '{"currency": "US$", "scenarios": {"Base": {"results": 3}}}'])
def test_damaged_earlier_results_do_not_stop_a_run(tmp_path, earlier):
    command(write(tmp_path), "--out", tmp_path / "out")
    (tmp_path / "out/study/results.json").write_text(earlier)
    status, said = command(write(tmp_path), "--out", tmp_path / "out")
    assert (status, "Since the last run" in said) == (0, False)


def compared(folder, source, old, new):
    """The page of a frozen example, with each version's changes."""
    for name, changes in (("old", old), ("new", new)):
        command("new", folder / f"{name}.xlsx", "--from", FORMAT_2[source])
        book = openpyxl.load_workbook(folder / f"{name}.xlsx")
        for row in book["Assumptions"].iter_rows():
            if (key := getattr(find_assumption(str(row[0].value)), "key", None)) in changes:
                row[1].value = changes[key]
        book.save(folder / f"{name}.xlsx")
    assert command("compare", folder / "old.xlsx", folder / "new.xlsx", "--out", folder)[0] == 0
    return text_of(folder / "old-vs-new/old-vs-new.html").replace("&#39;", "'").replace("&#34;", '"')


def test_a_smaller_loan_that_keeps_the_dscr_is_named_although_its_terms_change_too(tmp_path):
    text = compared(tmp_path, "two-currencies", {}, {"specific_yield_kwh_per_kwp": 1300, "loan_years": 14})
    assert re.search("sizes the loans again.* Debt goes from .* With the old version's loans, .*DSCR is too low", text)


def test_a_yes_that_comes_from_asking_less_is_named(tmp_path):
    text = compared(tmp_path, "new-project", {}, {"tariff": 0.062, "cost_of_equity": 0.07, "required_dscr": 1})
    assert "With the old requirements, the answer is No for" in text.replace("The answer", "the answer")


def test_a_price_that_both_versions_find_leads_the_page(tmp_path):
    old, new = (
        write(tmp_path, {"tariff": "find"}),
        write(tmp_path, {"tariff": "find", "capital_cost_per_kwp": 2000}, name="new.xlsx"),
    )
    said = " ".join(command("compare", old, new, "--out", tmp_path)[1].split())
    assert re.search(r"Tariff, as found goes from 10\.2 US cents.* to 20\.\d US cents", said)  # 10,000 / 6.14 / 16,000


def test_an_answer_that_turns_in_another_scenario_is_in_the_first_sentences(tmp_path):
    old = write(tmp_path, scenarios={"Low": {"tariff": 0.2}})
    new = write(tmp_path, scenarios={"Low": {"tariff": 0.1}}, name="new.xlsx")
    said = " ".join(command("compare", old, new, "--out", tmp_path)[1].split())
    assert 'In the scenario "Low", the answer changes for the project from "Yes" to "No"' in said


def test_a_workbook_whose_edits_cannot_be_carried_is_not_called_the_same(tmp_path):
    returned = Returned(path := write(tmp_path))
    returned.cell("plant.revenue", 3).value = 9999
    said = command("compare", path, returned.save(tmp_path), "--out", tmp_path)[1]
    assert ("same inputs" in said, "typed over" in said) == (False, True)
