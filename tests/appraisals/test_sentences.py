"""What the report says, against the figures that it rests on."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from workbooks import write

import pipeline
from pipeline.appraisals import APPRAISALS
from pipeline.layout.brief import brief, lead
from pipeline.model.scenarios import checked_case
from pipeline.read.settings import from_program
from pipeline.read.workbook import read_workbook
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


def said(inputs, name="finance", **changes):
    case, appraisal = checked_case(inputs(**changes), "Base"), APPRAISALS[name]
    return case.value(appraisal.answer), appraisal.verdict(case)


def test_a_borrowing_rate_is_not_called_a_return(inputs):
    changes = {"debt_share": 1, "loan_years": 25, "tariff": 0.078}
    sentence = said(inputs, **changes)[1]
    assert "Its IRR would mislead" in sentence
    assert "earns" not in sentence
    assert any("−13.32% is a borrowing rate" in str(x) for x in checked(inputs(**changes)).warnings)


@pytest.mark.parametrize("changes", [{"debt_share": 0}, {"grant": 4_250_000}])
def test_with_no_loan_the_lender_gives_no_answer(inputs, changes):
    answer, sentence = said(inputs, **changes)
    assert answer == "No loan"
    assert "bankable" not in sentence.lower()
    assert "support no debt" not in sentence
    assert not any(need.lowest for need in break_even_prices(checked_case(inputs(**changes), "Base")))


def test_a_breach_is_blamed_on_a_replacement_only_if_it_is_the_cause(inputs):
    small = {"replacements": [{"year": 12, "cost": 1000}], "loan_years": 12}
    assert "in year 12, at worst" in said(inputs, **small)[1]
    assert "in year 12, when equipment is replaced" in said(inputs, replacements=[{"year": 12, "cost": 3e5}])[1]


def test_the_break_even_moves_every_year_of_a_typed_tariff(inputs, path):
    analysis = analyse(checked(inputs(yearly_overrides=TYPED)))
    found = next(x for need, x in analysis.break_even_prices.items() if need.margin.key == "finance.npv")
    scale = found.price / 0.07
    scaled = [row | {"tariff": found.price} for row in TYPED]
    results = pipeline.load(path).replace(yearly_overrides=scaled, tariff=0.09 * scale).run().results
    assert results["finance.npv"] == pytest.approx(0, abs=1e-2)
    told = (
        f"{100 * found.price:.1f} US cents a kWh in the first year, if every year's price changes by {scale - 1:+.1%}"
    )
    assert told in brief(analysis).hazards[0]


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
    (found,) = (x for need, x in break_even_prices(checked_case(inputs(**changes), "Base")).items() if need.lowest)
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
def test_every_claim_agrees_with_the_figures(inputs, path, changes):
    study = pipeline.load(path).replace(**changes)
    figures, (answer, sentence) = study.run().results, said(inputs, **changes)
    cover, debt, npv = (figures[f"finance.{key}"] for key in ("min_dscr_after_tax", "debt", "npv"))
    wants_loan = changes["debt_share"] > 0 and changes["grant"] < 4.25e6
    is_bankable = debt > 0 and cover >= 1.2 - 1e-9 and npv >= 0
    assert answer == ("No loan" if not wants_loan else "Yes" if is_bankable else "No")
    assert sentence.startswith("Bankable") == is_bankable
    assert ("support no debt" in sentence) == (wants_loan and debt == 0)
    if "at worst" in sentence:
        assert 1.2 > number("at worst #", sentence) == pytest.approx(cover, abs=0.0051)
    if "at least" in sentence:
        assert 1.2 <= number("at least #", sentence) == pytest.approx(cover, abs=0.0051)
    if "equipment is replaced" in sentence:
        assert not study.replace(replacements=None).run().results["finance.min_dscr_after_tax"] < 1.2 - 1e-9 or (
            changes["repayment"] == "sculpted"  # it would be another loan
        )
    if "earns" in sentence:
        assert (number("earns #", sentence) >= 14) == ("meets" in sentence) == (npv >= 0)
    assert number("NPV (?:of|is) #", sentence) == pytest.approx(npv, rel=0.05)

    answer, sentence = said(inputs, "cash_flow", **changes)
    assert (answer == "Yes") == ("plant pays" in sentence) == (figures["cash_flow.npv"] >= 0)
    assert ("is never paid back" in sentence) == math.isnan(figures["cash_flow.payback_years"])
    if re.search(r"IRR is −?\d", sentence):
        assert (number("IRR is #", sentence) >= 10) == (answer == "Yes")

    answer, sentence = said(inputs, "levelised", **changes)
    is_covered = number("after tax, #", sentence) <= changes["tariff"] + 1e-12
    assert (answer == "Yes") == (" covers " in sentence) == is_covered


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"debt_share": 0.4, "tariff": 0.082},
            "works for the owner but not for the shareholders (after tax and loans)",
        ),
        ({"debt_share": 0, "tariff": 0.082}, "but not for the shareholders (after tax and loans)"),
        ({"debt_share": 0.9, "loan_years": 12, "tariff": 0.095}, "but not for the lender."),
    ],
)
def test_the_first_sentence_names_who_loses(inputs, changes, words):
    assert words in lead(checked_case(inputs(appraisals="cash_flow, finance", **changes), "Base"))


def test_the_first_page_gives_the_price_that_binds_and_counts_only_the_shocks(tmp_path):
    path = write(tmp_path, PLANT | {"loan_years": 10, "tariff": 0.11}, {"Hope": {"tariff": 0.2}})
    hazards = brief(analyse(checked(read_workbook(path)))).hazards
    assert [text.partition(":")[0][:10] for text in hazards[:2]] == ["Break-even", "Tariff tha"]
    assert any("of the 6 standard shocks" in text for text in hazards)


def test_the_first_page_owns_up_to_the_draws_left_out(tmp_path):
    drawn = {"Uncertainty": [["Assumption", "Distribution", "Low", "High"], ["life_years", "uniform", 5, 24]]}
    hazards = brief(analyse(checked(read_workbook(write(tmp_path, PLANT, sheets=drawn))))).hazards
    assert number("# *% of the simulated futures are impossible", " ".join(hazards)) == pytest.approx(50, abs=2)
