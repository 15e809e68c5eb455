"""No change to a case, however it is made, changes a loan that was signed."""

import json
import shutil

import pandas as pd
import pytest
from engines import ENGINES, Recalculated, with_formualizer
from live_workbooks import disagreements, results_of
from reports import RELEASED, Report
from workbooks import command, write

import pipeline

DEAL, CRISIS = RELEASED["two-currencies"], "A crisis in year 4"
DEBT = pytest.approx(174.9e6, abs=5e4)
COVER = "finance.min_dscr_after_tax"


@pytest.fixture(scope="module")
def deal():
    return pipeline.load(DEAL)


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    return tmp_path_factory.mktemp("deal") / "deal.xlsx"


@pytest.mark.slow
def test_a_setting_changes_the_scenario_and_not_its_loans(tmp_path):
    assert command(DEAL, "--scenario", CRISIS, "--set", "devaluation=100%", "draws=10", "--out", tmp_path)[0] == 0
    found = json.loads((tmp_path / "two-currencies/results.json").read_text("utf-8"))
    assert found["scenarios"][CRISIS]["results"]["finance.debt"] == DEBT
    assert found["scenarios"][CRISIS]["results"][COVER] == pytest.approx(1.135, abs=5e-4)
    assert found["scenarios"]["Signed"]["results"]["finance.debt"] == DEBT


def test_replacing_a_value_by_itself_changes_nothing(deal):
    scenario = deal.scenario("No indexation")
    assert scenario.run().results[COVER] == pytest.approx(0.85, abs=5e-3)
    assert scenario.replace(tariff_foreign_share=0).run().results == pytest.approx(scenario.run().results, nan_ok=True)


def test_the_loans_are_those_of_the_base_before_the_scenario_was_picked(deal):
    def debt(study):
        return study.run().results["finance.debt"]

    cheaper = deal.replace(tariff=0.8)
    assert debt(cheaper) < 150e6
    assert debt(cheaper.scenario("Signed")) == debt(cheaper)
    assert debt(cheaper.scenario("Signed").replace(tariff=2).replace(yield_factor=1.1)) == debt(cheaper)
    assert debt(deal.scenario("Signed").replace(tariff=0.8).scenario(CRISIS)) == DEBT
    assert debt(deal.scenario("Signed").replace(tariff=0.8, loans="sized again")) == debt(cheaper)
    assert deal.scenario("Signed").evaluate(pd.DataFrame({"tariff": [0.8]}))["finance.debt"][0] == DEBT
    with pytest.raises(pipeline.InputError, match="The main loan is signed"):
        deal.scenario("Signed").replace(loan_years=12).run()


def test_a_setting_in_an_unsigned_scenario_reaches_the_base_that_signs(tmp_path):
    loan = {"appraisals": "finance", "debt_share": "60%", "interest_rate": "8%", "loan_years": 8}
    path = write(tmp_path, loan, {"Dear": {"tariff": 0.3}, "Kept": {"loans": "as signed"}})
    cases = Report(path, "Dear", debt_share=0.5).plan.cases
    assert [case.results()["finance.debt"] for case in cases.values()] == [5000] * 3


@pytest.mark.slow
@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("run", "picked"), [("Base", "Signed"), ("Base", CRISIS), (CRISIS, "Base")])
def test_the_workbook_holds_a_signed_scenarios_loans_and_sizes_the_others(deal, copy, tmp_path, engine, run, picked):
    shutil.copy(DEAL, copy)
    sheet = Recalculated(results_of(copy, run), tmp_path, engine, {"scenario": picked, "tariff": 0.8})
    assert disagreements(sheet, deal.scenario(picked).replace(tariff=0.8).run()) == []
    assert (sheet["finance.debt"][0] == DEBT) == (picked != "Base")
    assert "ERROR" not in sheet.texts("Checks")


@pytest.mark.slow
@pytest.mark.parametrize("edit", [{"loan_years": 12}, {"debt_share": 0.5}, {"loan2_currency": "local"}], ids=str)
def test_an_edit_to_a_signed_term_trips_a_check(copy, tmp_path, edit):
    shutil.copy(DEAL, copy)
    for picked in ("Signed", "Base"):
        sheet = Recalculated(results_of(copy), tmp_path, with_formualizer, {"scenario": picked, **edit})
        assert ("ERROR" in sheet.texts("Checks")) == (picked == "Signed")


@pytest.mark.slow
def test_the_first_page_gives_the_headroom_of_the_signed_loan(deal):
    drifting = {"inflation_rate": 0.25, "exchange_rate_growth": 0.25}
    report = Report(DEAL, **drifting)
    (tariff,) = (x["value"] for x in report.json["break_evens"] if x["result"] == "finance.dscr_headroom")
    assert 1 - tariff / 1.12 == pytest.approx(0.1315, abs=5e-4)
    assert deal.replace(**drifting).signed().replace(tariff=tariff).run().results[COVER] == pytest.approx(1.15)
    assert "loans as signed" in str(report.document.room_for_error.sentences)


def test_a_base_that_says_as_signed_is_held_in_its_workbook_and_warns_when_a_run_sizes_it(tmp_path):
    loan = {"appraisals": "finance", "debt_share": "60%", "interest_rate": "8%", "loan_years": 8, "loans": "as signed"}
    path = write(tmp_path, loan)
    sheet = Recalculated(results_of(path), tmp_path, with_formualizer, {"capacity_kwp": 20})
    assert sheet["finance.debt"][0] == 6000
    assert Report(path, capacity_kwp=20).warned("re-sized with the changed")
    assert not Report(path, tariff=0.3).warned("re-sized with the changed")
