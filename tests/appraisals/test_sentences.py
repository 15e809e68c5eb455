"""What the report says, against the figures that it rests on."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reports import Report
from workbooks import write

import pipeline
from pipeline.layout.document import document
from pipeline.layout.scorecard import answers
from pipeline.read.settings import from_program
from pipeline.read.workbook import read_workbook
from pipeline.review.scenarios import checked_case
from pipeline.whatif.analysis import analyse, checked
from pipeline.whatif.break_even_prices import break_even_prices

# The tutorial's plant, with a 15-year loan.
PLANT = {
    "appraisals": "cash_flow, finance, levelised",
    "life_years": 25,
    "capacity_kwp": 5000,
    "first_year_energy_kwh": 8.2e6,
    "capital_cost_per_kwp": 850,
    "tariff": 0.09,
    "tax_rate": "30%",
    "debt_share": "70%",
    "interest_rate": "9%",
    "loan_years": 15,
    "inflation_rate": "2.5%",
    "degradation_rate": "0.5%",
    "tariff_escalation": "0%",
    "om_per_kwp": 14,
    "cost_of_equity": "14%",
}
TYPED = [{"year": year, "tariff": 0.07} for year in range(1, 16)]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return write(tmp_path_factory.mktemp("plant"), PLANT)


@pytest.fixture(scope="module")
def inputs(path):
    saved = read_workbook(path)
    return lambda **changes: saved.changed(from_program(changes, "test"), "Base")


def test_a_borrowing_rate_is_not_called_a_return(path):
    report = Report(path, debt_share=1, loan_years=25, tariff=0.078)
    assert math.isnan(report.tests["shareholders.real_return"]["figure"])
    assert report.warned("−13.32% is a borrowing rate")


@pytest.mark.parametrize("changes", [{"debt_share": 0}, {"grant": 4_250_000}])
def test_with_no_loan_the_lenders_give_no_answer(path, changes):
    report = Report(path, **changes)
    assert report.verdicts["finance"] is None
    assert list(report.answers) == ["project", "shareholders"]
    assert not any(x.asked.lowest for x in break_even_prices(report.case))


def test_a_breach_is_blamed_on_a_replacement_only_if_it_is_the_cause(path):
    small = Report(path, replacements=[{"year": 12, "cost": 1000}], loan_years=12)
    large = Report(path, replacements=[{"year": 12, "cost": 3e5}])
    assert all("the DSCR is too low in year 12" in x.summary for x in (small, large))
    assert [any("when equipment is replaced" in y for y in x.hazards) for x in (small, large)] == [False, True]


def test_the_break_even_moves_every_year_of_a_typed_tariff(path):
    report = Report(path, yearly_overrides=TYPED, required_dscr=1)
    found = next(x for x in report.analysis.break_even_prices if x.margin.key == "finance.npv")
    scale = found.price / 0.07
    scaled = [row | {"tariff": found.price} for row in TYPED]
    results = pipeline.load(path).replace(yearly_overrides=scaled, tariff=0.09 * scale).run().results
    assert results["finance.npv"] == pytest.approx(0, abs=1e-2)
    assert re.search(
        rf"must be {scale - 1:.1%} higher: {math.ceil(1e4 * found.price) / 100} US cents a kWh in year 1, rising",
        report.hazards[0],
    )


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"repayment": "sculpted", "target_dscr": 1.2, "tax_rate": 0},
        {"repayment": "sculpted", "target_dscr": 1.2},
        {"repayment": "sculpted", "target_dscr": 1.5},
        {"repayment": "sculpted", "target_dscr": 1.3, "replacements": [{"year": 9, "cost": 6e5}]},
    ],
    ids=str,
)
def test_the_tariff_for_the_lender_is_the_lowest_that_is_enough(inputs, path, changes):
    (found,) = (x for x in break_even_prices(checked_case(inputs(**changes), "Base")) if x.asked.lowest)
    tariffs = pd.DataFrame({"tariff": found.price * np.linspace(0, 1, 1001)})
    cover = pipeline.load(path).replace(**changes).signed().evaluate(tariffs)["finance.min_dscr_after_tax"]
    assert list(np.flatnonzero(cover >= 1.2 - 1e-9)) == [1000]


def test_a_sculpted_loan_pays_nothing_in_a_year_of_loss_and_has_no_cover_then(path):
    sculpted = pipeline.load(path).replace(repayment="sculpted", target_dscr=1.4, debt_share=1)
    run = sculpted.replace(replacements=[{"year": 9, "cost": 1.2e6}]).run()
    lines = run.lines.loc[1:15]
    service = lines["finance.ebitda"].clip(lower=0) / 1.4
    assert service[9] == 0
    assert list(lines["finance.debt_service"]) == pytest.approx(list(service))
    assert run.results["finance.debt"] == pytest.approx((service / 1.09**service.index).sum())
    assert run.results["finance.min_dscr_after_tax"] == run.results["finance.min_dscr"] == 0
    debts = sculpted.replace(life_years=15).evaluate(pd.DataFrame({"salvage_share": [0, 0.1]}))["finance.debt"]
    assert debts[1] == pytest.approx(debts[0])


@pytest.mark.parametrize("changes", [{}, {"tariff_factor": 0.8}, {"yearly_overrides": TYPED}, {"price_year": 0}])
def test_the_generation_cost_is_the_tariff_at_which_the_npv_is_zero(path, changes):
    study = pipeline.load(path).replace(om_share_of_first_revenue=0.2, markup=0.25, **changes)
    results = study.run().results

    def at(price):
        return study.replace(tariff_factor=price / 0.09).run().results

    assert at(results["levelised.generation_cost"])["levelised.npv"] == pytest.approx(0, abs=1e-6)
    sold = at(results["levelised.sale_price"])
    assert results["levelised.npv_at_sale_price"] == pytest.approx(sold["levelised.npv"])
    assert results["levelised.payback_at_sale_price"] == pytest.approx(sold["levelised.simple_payback_years"])


def number(pattern, sentence):
    found = re.search(pattern.replace("#", r"(−?)(?:US\$)?([\d,]+\.?\d*)( million| US cent)?"), sentence)
    return (
        float(found[2].replace(",", ""))
        * (-1 if found[1] else 1)
        * {" million": 1e6, " US cent": 0.01}.get(found[3], 1)
    )


STUDIES = st.fixed_dictionaries(
    {
        "tariff": st.integers(5, 160).map(lambda x: x / 1000),
        "debt_share": st.sampled_from([0, 0.5, 0.7, 0.95, 1]),
        "loan_years": st.integers(5, 25),
        "repayment": st.sampled_from(["level payment", "equal principal", "sculpted"]),
        "target_dscr": st.sampled_from([1.2, 1.35, 1.6]),
        "grant": st.sampled_from([0, 0, 1e6, 4.25e6]),
        "tax_rate": st.sampled_from([0, 0.3]),
        "replacements": st.lists(
            st.fixed_dictionaries({"year": st.integers(1, 25), "cost": st.sampled_from([1e3, 2e5, 3e6])}), max_size=2
        ),
    }
)


@pytest.mark.slow
@settings(max_examples=60)
@given(STUDIES)
def test_every_claim_agrees_with_the_figures(path, changes):
    report = Report(path, **changes)
    figures, summary = report.results, report.summary
    cover, debt, npv = (figures[f"finance.{key}"] for key in ("min_dscr_after_tax", "debt", "npv"))
    wants_loan = changes["debt_share"] > 0 and changes["grant"] < 4.25e6
    is_covered = debt > 0 and cover >= 1.2 - 1e-9
    assert report.verdicts["finance"] == (None if not wants_loan else "Yes" if is_covered and npv >= 0 else "No")
    assert ("support no debt" in summary) == (wants_loan and debt == 0)
    refused = summary.partition(":")[0] if summary.startswith("The answer is No") else ""
    assert ("the lenders" in refused) == (wants_loan and not is_covered)
    assert ("the shareholders" in refused) == (npv < 0)
    assert ("the project" in refused) == (figures["cash_flow.npv"] < 0)
    rows = {x.label: x for answer in answers(report.case) for x in answer.rows}
    assert number("#", rows["Equity NPV at 14%"].figure) == pytest.approx(npv, rel=0.05)
    if debt > 0:
        shown = number("#", rows["Minimum DSCR after tax"].figure)
        assert (shown >= 1.2, shown) == (is_covered, pytest.approx(cover, abs=0.0051))
    assert (report.verdicts["levelised"] == "Yes") == (figures["levelised.generation_cost"] <= changes["tariff"])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"debt_share": 0.4, "tariff": 0.082}, "No for the shareholders: equity's NPV is −"),
        ({"debt_share": 0, "tariff": 0.082}, "No for the shareholders: equity's NPV is −"),
        ({"debt_share": 0.9, "loan_years": 12, "tariff": 0.095}, "No for the lenders: the DSCR is too low in years"),
    ],
)
def test_the_first_sentence_names_who_loses(path, changes, words):
    assert words in Report(path, appraisals="cash_flow, finance", **changes).summary


def test_the_first_page_gives_the_price_that_binds_and_counts_no_passes(path):
    report = Report(path, loan_years=10, tariff=0.11)
    (told,) = (x for x in report.hazards if "the price" in x)
    lowest = 0.11 * (1 - number("by #%", told) / 100)
    assert told.startswith("For the lenders")
    assert [Report(path, loan_years=10, tariff=lowest * x).answers["lenders"] for x in (0.998, 1.002)] == ["no", "yes"]
    assert not any("holds" in x for x in report.hazards)


def test_the_first_page_owns_up_to_the_draws_left_out(tmp_path):
    drawn = {"Uncertainty": [["Assumption", "Distribution", "Low", "High"], ["life_years", "uniform", 5, 24]]}
    hazards = document(analyse(checked(read_workbook(write(tmp_path, PLANT, sheets=drawn))))).brief.hazards
    assert number("# *% of the simulated futures are impossible", " ".join(hazards)) == pytest.approx(50, abs=2)
