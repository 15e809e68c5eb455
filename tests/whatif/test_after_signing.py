"""What-ifs that hold the loans as signed, and the stress table."""

import json
from statistics import NormalDist

import pytest
from workbooks import refusal_of, write

import pipeline
from pipeline.layout.document import document
from pipeline.layout.report_outline import ReportOutline
from pipeline.read.workbook import read_workbook
from pipeline.whatif.analysis import analyse, checked
from pipeline.write.data import results_json

# 4,000 a year, with no costs or tax: sculpted to 2.5, the service is 1,600.
SCULPTED = {"appraisals": "finance", "debt_share": "90%", "interest_rate": "10%", "loan_years": 5}
SCULPTED |= {"repayment": "sculpted", "target_dscr": 2.5, "required_dscr": 2.25}
RANDOM = [["Assumption", "Distribution", "Low", "High"], ["yield_factor", "uniform", 0.2, 1.2]]


def analysed(path, scenario="Base"):
    analysis = analyse(checked(read_workbook(path), scenario))
    return analysis, json.loads(results_json(analysis))


def test_the_monte_carlo_holds_a_sculpted_loan(tmp_path):
    analysis, found = analysed(write(tmp_path, SCULPTED, sheets={"Uncertainty": RANDOM}))
    assert found["monte_carlo"]["chances"]["finance.covenant_broken"] == pytest.approx(0.7, abs=0.015)
    assert found["monte_carlo"]["chances"]["lenders.dscr"] == pytest.approx(0.7, abs=0.015)
    assert found["monte_carlo"]["chances"]["finance.shortfall"] == pytest.approx(0.2, abs=0.015)
    assert "Monte Carlo keep the main loan as signed" in document(analysis).room_for_error.sentences[-1]


@pytest.mark.parametrize(("loans", "npv_change"), [(None, -1000 + 600 * (1 - 0.3)), ("as signed", -1000)])
def test_a_tornado_holds_a_level_loan_only_if_asked(tmp_path, loans, npv_change):
    # A free loan that is repaid in year 2, discounted at this rate, costs 0.3 of itself.
    free = {"appraisals": "finance", "interest_rate": "0%", "debt_share": "60%", "loan_years": 2, "grace_years": 1}
    free |= {"discount_rate": f"{0.3**-0.5 - 1:.12%}", "loans": loans}
    (tornado,) = analysed(write(tmp_path, free))[1]["tornadoes"]
    swings = {swing["assumption"]: swing["results"][1] for swing in tornado["swings"]}
    assert swings["capital_cost_per_kwp"] == pytest.approx(tornado["value"] + npv_change)
    assert swings["debt_share"] == pytest.approx(tornado["value"] + 600 * 0.7)


def test_a_scenario_as_signed_keeps_the_bases_loans(tmp_path):
    scenarios = {"Again": {"yield_factor": 0.8}, "Kept": {"yield_factor": 0.8, "loans": "as signed"}}
    study = pipeline.load(write(tmp_path, SCULPTED, scenarios))
    assert [study.scenario(name).run().results["finance.min_dscr"] for name in scenarios] == pytest.approx([2.5, 2])
    message = refusal_of(write(tmp_path, SCULPTED, {"Longer": {"loan_years": 7, "loans": "as signed"}}))
    assert 'In scenario "Longer": The main loan is signed' in message


def test_the_stress_table(tmp_path):
    abroad = {"foreign_currency": "€", "exchange_rate": 10, "loan_currency": "foreign", "exchange_rate_growth": "0%"}
    values = SCULPTED | abroad | {"yield_uncertainty": "10%", "reserve_months": 3}
    scenarios = {"Drought": {"yield_factor": 0.35}, "Longer": {"loan_years": 7}}
    analysis, found = analysed(write(tmp_path, values, scenarios))
    (stress,) = found["stress_tests"]
    rows = {row["label"] if row["key"] == "scenario" else row["key"]: row for row in stress["rows"]}
    assert {key: row["results"]["finance.min_dscr_after_tax"] for key, row in rows.items()} == pytest.approx(
        {
            "base": 2.5,
            "p90": 2.5 * NormalDist(1, 0.1).inv_cdf(0.1),
            "p99": 2.5 * NormalDist(1, 0.1).inv_cdf(0.01),
            "cost": 2.5,
            "delay": 2.5,
            "om": 2.5,
            "interest": 4000 / (1600 + 0.02 * 1600 * 3.79078677),
            "late_payment": 2.5 * 185 / 365,
            "devaluation": 2.5 / 1.3,
            "steady_currency": 2.5,
            "Drought": 0.875,
            "Longer": 2.5,
        }
    )
    assert [key for key, row in rows.items() if row["covenant_broken"]] == [
        "p90",
        "p99",
        "late_payment",
        "devaluation",
        "Drought",
    ]
    assert rows["Drought"]["results"]["finance.shortfall"] == pytest.approx(5 * 200 - 400)  # the reserve meets the rest
    assert stress["bearable"] == pytest.approx(
        {"yield_factor": 0.1, "tariff_factor": 0.1, "exchange_rate_factor": 1 / 9}
    )
    assert document(analysis).stresses[0].grids[0].rows[-1].cells[0] == "Scenario: Longer (debt re-sized: main loan)"


def test_a_covenant_that_is_already_broken_can_bear_nothing(tmp_path):
    analysis, _ = analysed(write(tmp_path, SCULPTED | {"required_dscr": 2.6}))
    assert [str(row.cells[1]) for row in document(analysis).stresses[0].grids[1].rows] == ["none: already broken"] * 2
    assert analysed(write(tmp_path, {"appraisals": "finance"}))[1]["stress_tests"] == []


@pytest.mark.parametrize("drift", [None, 0.05])
def test_scenarios_show_the_foreign_return_where_the_exchange_rate_moves(tmp_path, drift):
    values = SCULPTED | {"currency": "GHS", "exchange_rate": 12, "exchange_rate_growth": drift}
    analysis, _ = analysed(write(tmp_path, values, {"Dearer": {"interest_rate": "12%"}}))
    (chapter,) = (x for x in ReportOutline(document(analysis)).report() if x.title == "Scenarios")
    rows = {row.cells[0]: [x.value for x in row.cells[2:]] for row in chapter.exhibits[0].grids[0].rows}
    deflated = pytest.approx([(1 + irr) / 1.05 - 1 for irr in rows["Equity IRR"]])
    assert rows.get("Equity IRR in the foreign currency") == (deflated if drift else None)
