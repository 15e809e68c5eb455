"""Each shock reaches all that it should, and one that reaches nothing is no pass."""

import pytest
from reports import RELEASED, Report
from workbooks import write

from pipeline.appraisals.finance.tied_up import ITEMS
from pipeline.formula.series import year
from pipeline.layout.document import document
from pipeline.sale.sales import revenue

VILLAGE, COVER = RELEASED["mini-grid"], "finance.min_dscr_after_tax"
# 4,000 a year, and a free loan of 5,000 that is repaid in five equal parts.
LOAN = {"appraisals": "finance", "debt_share": "50%", "interest_rate": "0%", "loan_years": 5}
ABROAD = {"exchange_rate": 10}


@pytest.mark.slow
def test_less_demand():
    report = Report(VILLAGE)
    assert report.stress["demand"]["results"][COVER] == pytest.approx(0.89, abs=0.005)
    assert report.hazards[0].startswith("The DSCR covenant breaks with: 30% less demand")
    bearable = report.json["stress_tests"][0]["bearable"]["demand_factor"]
    assert Report(VILLAGE, demand_factor=1 - bearable).results[COVER] == pytest.approx(1.2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("share", "cover"),
    [({}, 4 - 2.6), ({"replacement_foreign_share": 0.5}, 4 - 2.3), ({"replacement_foreign_share": 0}, 2)],
)
def test_a_devaluation_reaches_replacements_unless_the_study_says_otherwise(tmp_path, share, cover):
    still = {"exchange_rate_growth": 0, "om_foreign_escalation": 0}
    report = Report(write(tmp_path, LOAN | ABROAD), replacements=[{"year": 3, "cost": 2000}], **still | share)
    assert report.stress["base"]["results"][COVER] == pytest.approx(2)
    assert report.stress["devaluation"]["results"][COVER] == pytest.approx(cover)
    note = document(report.analysis).stresses[0].grids[0].note
    assert ("treats all replacements as imported" in note) == (not share)


@pytest.mark.slow
def test_a_devaluation_reaches_fuel():
    report = Report(VILLAGE, **ABROAD, replacement_foreign_share=0)
    assert report.stress["devaluation"]["results"][COVER] == pytest.approx(report.stress["fuel"]["results"][COVER])
    assert report.stress["devaluation"]["results"][COVER] < report.results[COVER]
    assert Report(VILLAGE, **ABROAD).json["stress_tests"][0]["bearable"]["exchange_rate_factor"] < 3


def test_dearer_om_reaches_typed_years(tmp_path):
    report = Report(write(tmp_path, LOAN), yearly_overrides=[{"year": 2, "extra_cost": 2500}])
    assert report.stress["om"]["results"][COVER] == pytest.approx(1)


def test_late_payment_adds_to_the_studys_own_delay(tmp_path):
    row = Report(write(tmp_path, LOAN), receivable_days=170).stress["late_payment"]
    assert row["results"][COVER] == pytest.approx(4 * 15 / 365)
    assert row["covenant_broken"]


@pytest.mark.slow
def test_an_overrun_or_a_lost_grant_shows_the_extra_equity():
    report = Report(VILLAGE)
    assert report.stress["No grant"]["results"]["finance.extra_equity"] == pytest.approx(180_000)
    assert report.stress["cost"]["results"]["finance.extra_equity"] == pytest.approx(35_340)
    lost = Report(VILLAGE, "No grant", loans="as signed")
    assert "must find US$180,000 more equity" in " ".join(lost.document.brief.hazards)


def test_a_shock_that_changes_nothing_is_no_pass(tmp_path):
    report = Report(write(tmp_path, LOAN | ABROAD))
    assert [key for key, row in report.stress.items() if row["passed"] is None] == [
        "base",
        "cost",
        "delay",
        "om",
        "devaluation",
    ]
    exhibit = document(report.analysis).stresses[0]
    assert str(exhibit.grids[1].rows[-1].cells[1]) == "does not lower the minimum DSCR"


def test_an_overrun_does_not_mend_a_broken_covenant(tmp_path):
    # With 30% tax, the cover is 3.1, and the overrun's depreciation makes it 3.13.
    report = Report(write(tmp_path, LOAN | {"tax_rate": "30%", "required_dscr": 3.12}))
    assert not report.stress["cost"]["covenant_broken"]
    assert not any(row["passed"] for row in report.stress.values())
    assert report.stress["cost"]["failed_tests"] == ["lenders.dscr"]


def test_a_delay_costs_interest_and_time(tmp_path):
    # A loan of 5,000 at 10% bears interest on half of it, for 6 months and then for 12.
    report = Report(write(tmp_path, LOAN | {"interest_rate": "10%", "construction_months": 6}))
    assert report.stress["delay"]["results"]["finance.extra_equity"] == pytest.approx(250 - 125)
    assert "late_grant" not in report.stress


def test_a_delay_saves_nothing_through_capital_escalation(tmp_path):
    report = Report(write(tmp_path, LOAN | {"capital_escalation": "10%", "tax_rate": "30%"}))
    assert report.stress["delay"]["results"]["finance.npv"] < report.results["finance.npv"]
    assert report.stress["delay"]["results"]["finance.extra_equity"] == 0
    assert report.stress["delay"]["passed"] is None


def test_a_long_list_of_breaches_is_counted(tmp_path):
    scenarios = {f"Dim {n}": {"yield_factor": 0.5} for n in range(5)}
    (told,) = (x for x in Report(write(tmp_path, LOAN | {"required_dscr": 3.99}, scenarios)).hazards if "breaks" in x)
    assert "(P99 sun); interest 2 points higher; payment 180 days later; scenario: Dim 0" in told
    assert "Dim 2; 2 more scenarios." in told


def test_no_more_is_owed_than_was_billed():
    rows = Report(RELEASED["new-project"], receivable_days=270).analysis.stresses[0].rows
    late = next(row.case for row in rows if row.key == "late_payment")
    first_year = list(late.value(year)).index(1)
    assert late.value(ITEMS[0].balance)[first_year] == pytest.approx(late.value(revenue)[first_year])
