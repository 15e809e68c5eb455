"""Real deals: random mixtures of their features against invariants and a plain second reading, and hand cases."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from plain_deal import LOANS, Deal
from workbooks import refusal_of, write

import pipeline

COST = 10_000
BASE = {"appraisals": "finance", "capacity_kwp": 10, "capital_cost_per_kwp": 1000, "first_year_energy_kwh": 16000}
LOAN = {"appraisals": "finance", "debt_share": 0.6, "interest_rate": 0.1, "loan_years": 5}


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    return pipeline.load(write(tmp_path_factory.mktemp("plant")))


def one_of(*values):
    return st.sampled_from(values)


@st.composite
def deals(draw):
    life = draw(st.integers(6, 28))

    def loan(keys, share, kinds):
        years, kind = draw(st.integers(3, life)), draw(one_of(*kinds))
        grace = draw(st.integers(0, 2))
        rest = draw(st.tuples(one_of(None, "local", "foreign"), one_of(None, 0.02)))
        return dict(zip(keys, (share, draw(one_of(0.08, 0, 0.02, 0.14)), years, grace, kind, *rest), strict=True))

    found = BASE | loan(LOANS[0], draw(one_of(0.7, 0.4)), ["sculpted", "level payment", "sculpted", "equal principal"])
    for keys in LOANS[1:]:
        found |= loan(keys, 0.12, ["level payment", "equal principal"]) if draw(st.booleans()) else {}
    choices = {
        "tariff": (0.09, 0.05, 0.2),
        "om_fixed": (150,),
        "inflation_rate": (0.04, 0),
        "exchange_rate": (12,),
        "exchange_rate_growth": (0.07, None, -0.02),
        "devaluation": (None, 0.5),
        "devaluation_year": (1, 4),
        "tariff_foreign_share": (None, 0.6),
        "tariff_foreign_escalation": (None, 0.01),
        "om_foreign_share": (None, 0.3),
        "construction_months": (None, 7, 12, 29),
        "construction_interest": ("paid by equity", "capitalised", "waived"),
        "grant": (None, 900),
        "working_capital": (None, 300),
        "payments_per_year": (None, 2, 4, 12),
        "target_dscr": (1.3, 1.8),
        "sculpt_on": ("cash after tax", None, "cash after unlevered tax"),
        "sizing_yield_factor": (None, 0.9),
        "tax_rate": (0.3, 0),
        "tax_losses": (None, "refunded"),
        "tax_holiday_years": (0, 3),
        "depreciation_method": (None, "declining balance"),
        "depreciation_rate": (0.4,),
        "loss_expiry_years": (None, 0, 3),
        "minimum_tax_rate": (None, 0.02),
        "receivable_days": (None, 60, 200),
        "replacements": (None, [{"year": 5, "cost": 1500}], [{"year": 2, "cost": 300}, {"year": 6, "cost": 900}]),
        "maintenance_reserve_years": (None, 4),
        "reserve_months": (6, 0),
        "reserve_use": (None, "drawn on"),
        "lockup_dscr": (None, 1.35),
        "cash_sweep": (None, 0.5, 1),
        "dividends": (None, "limited to profit"),
        "book_depreciation_years": (None, 5, 30),
        "shareholder_loan_share": (None, 0.6),
        "dividend_tax_rate": (None, 0.1),
        "loss_use_limit": (None, 0.5),
        "grant_year": (None, 2),
        "yearly_overrides": (None, [{"year": 2, "tax_rate": 0.1}, {"year": 5, "tax_rate": 0.4}]),
    }
    return found | {"life_years": life} | {key: draw(one_of(*values)) for key, values in choices.items()}


def close(ours, theirs):
    return list(ours) == pytest.approx(list(theirs), abs=2e-6 * COST)


def agrees(run, deal):
    lines, wanted = run.lines, deal.figures
    assert close(lines["finance.tax"].loc[1:], wanted["tax"].values())
    assert close(lines["finance.cfads"].loc[1:], wanted["cfads"].values())
    assert close(lines["finance.equity_cash_flow"], wanted["equity"].values())
    assert close([run.results["finance.debt"]], [sum(debt for debt, _ in deal.loans)])
    if run.results["finance.debt"] > 0:
        assert close([run.results["finance.shortfall"]], [wanted["shortfall"]])
        assert run.results["finance.min_dscr_after_tax"] == pytest.approx(wanted["cover"], rel=1e-5)


@pytest.mark.slow
@settings(max_examples=80)
@given(deals())
def test_a_deal_agrees_with_a_plain_reading_and_its_accounts_close(plant, terms):
    run = plant.replace(**terms).run()
    agrees(run, Deal(terms))
    lines, funding = run.lines, run.table("sources_and_uses")["Value"]
    assert funding["Total sources"] == pytest.approx(funding["Total uses"], rel=1e-9)
    assert close(lines["finance.assets"], lines["finance.debt_and_equity"])
    balances = lines.filter(regex="closing_debt|finance.assets$")
    assert close(balances.iloc[-1], [0] * len(balances.columns))


@pytest.mark.slow
@given(deals())
def test_a_signed_deal_is_the_same_until_something_changes_and_then_keeps_its_loans(plant, terms):
    study = plant.replace(**terms)
    assert study.signed().run().results == pytest.approx(study.run().results, rel=1e-9, abs=1e-8, nan_ok=True)
    later = {"first_year_energy_kwh": 14000, "capital_cost_per_kwp": 1150, "interest_rate": 0.11, "devaluation": 0.3}
    agrees(study.signed().replace(**later).run(), Deal(terms | later, signed=Deal(terms).loans))


@pytest.mark.slow
@given(deals())
def test_an_uncapped_loan_sculpted_after_tax_has_its_target_cover_in_the_lenders_case(plant, terms):
    sculpted = {"repayment": "sculpted", "grace_years": 0, "sculpt_on": "cash after tax", "target_dscr": 1.8}
    terms |= {"cash_sweep": None}
    study = plant.replace(**terms | sculpted | {"debt_share": 0.76, "tariff": 0.05, "sizing_yield_factor": 0.9})
    assume(study.run().results["finance.gearing"] < 0.75)
    lines = study.signed().replace(yield_factor=0.9).run().lines
    paying = lines[lines["finance.loan1_debt_service"] > 1e-3]
    assume(len(paying))
    assert list(paying["finance.dscr_after_tax"]) == pytest.approx([1.8] * len(paying), rel=1e-6)


@pytest.mark.slow
@given(deals())
def test_with_everything_foreign_and_no_tax_the_foreign_irr_is_that_of_one_currency(plant, terms):
    # Balances that are held in the local currency would lose value abroad.
    terms |= dict.fromkeys(["replacements", "working_capital", "receivable_days", "reserve_months", "lockup_dscr"])
    terms |= dict.fromkeys(["dividends", "dividend_tax_rate", "yearly_overrides", "grant_year"])
    terms |= {"tax_rate": 0, "minimum_tax_rate": None, "tariff_foreign_escalation": 0.01, "om_foreign_escalation": 0.03}
    currencies, shares = (
        ["loan_currency", "loan2_currency", "loan3_currency"],
        ["tariff_foreign_share", "om_foreign_share"],
    )
    abroad = plant.replace(**terms | dict.fromkeys(currencies, "foreign") | dict.fromkeys(shares, 1))
    alone = plant.replace(**terms | dict.fromkeys(currencies + shares), tariff_escalation=0.01, om_escalation=0.03)
    assert abroad.run().results["finance.irr_foreign"] == pytest.approx(
        alone.run().results["finance.irr"], abs=1e-8, nan_ok=True
    )


def test_a_batch_of_deals_equals_its_cases_run_singly(studies):
    cases = pd.DataFrame(
        {
            "tariff": [0.9, 1.1, 1.5, 1.2],
            "construction_months": [5, 14, 30, 14],
            "payments_per_year": [1, 4, 12, 2],
            "loss_expiry_years": [2, 5, 9, 0],
            "maintenance_reserve_years": [0, 3, 7, 1],
            "life_years": [22, 25, 30, 20],
            "sculpt_on": ["cash after tax", "cash after tax", "cash after tax", "EBITDA"],
            "exchange_rate_factor": [1, 1.2, 0.9, 1],
        }
    )
    study = studies["two-currencies"]
    for case, (_, row) in zip(cases.to_dict("records"), study.evaluate(cases).iterrows(), strict=True):
        assert row.to_dict() == pytest.approx(study.replace(**case).run().results, rel=1e-7, abs=1e-3, nan_ok=True)


def test_many_chunks_on_several_threads_keep_their_order(plant):
    tariffs = np.linspace(0.1, 0.3, 50_000)
    found = plant.evaluate(pd.DataFrame({"tariff": tariffs}))["cash_flow.npv"]
    np.testing.assert_allclose(found, 16000 * 6.144567105704685 * tariffs - COST, atol=1e-6)


def test_the_yield_may_be_typed_per_kwp_or_as_a_capacity_factor(plant):
    def energy(**changes):
        return plant.replace(capacity_factor=0.2, **changes).run().results["plant.first_year_energy_kwh"]

    assert energy(specific_yield_kwh_per_kwp=1500) == 16000
    assert energy(specific_yield_kwh_per_kwp=1500, first_year_energy_kwh=None, yield_factor=0.9) == 13500
    assert energy(first_year_energy_kwh=None) == pytest.approx(17520)


def test_a_typed_exchange_rate_takes_the_place_of_a_devaluation_and_later_years_grow_from_it(plant):
    moving = {"exchange_rate": 10, "exchange_rate_growth": 0.1, "devaluation": 0.5, "devaluation_year": 2}
    study = plant.replace(**LOAN, **moving, yearly_overrides=[{"year": 2, "exchange_rate": 20}])
    assert list(study.run().lines["plant.exchange_rate"].loc[:3]) == pytest.approx([10, 11, 20, 22])
    assert list(study.replace(exchange_rate_factor=2).run().lines["plant.exchange_rate"].loc[:2]) == [10, 22, 40]


def test_a_signed_loan_is_fixed_in_its_own_currency(plant):
    signed = plant.replace(**LOAN, exchange_rate=10, loan_currency="foreign").signed()
    assert signed.replace(exchange_rate=12).run().results["finance.debt"] == pytest.approx(7200)


def test_listed_depreciation_and_a_fixed_amount(plant):
    rows = [{"year": 1, "depreciation_share": 0.5}, {"year": 3, "depreciation_share": 0.3}]
    run = plant.replace(**LOAN, debt_amount=2500, depreciation_method="as listed", yearly_overrides=rows).run()
    assert list(run.lines["finance.depreciation"].loc[[1, 2, 3, 10]]) == pytest.approx([5000, 0, 3000, 2000])
    assert run.results["finance.debt"] == 2500
    assert run.results["finance.gearing"] == 0.25


def test_the_llcr_of_sculpted_loans_in_any_currency_is_their_cover(plant):
    sculpted = {"repayment": "sculpted", "target_dscr": 2.5, "debt_share": 0.8, "payments_per_year": 4}
    second = {"loan2_share": 0.1, "loan2_interest_rate": 0.02, "loan2_years": 5}
    abroad = {"exchange_rate": 10, "exchange_rate_growth": 0.1, "loan_currency": "foreign"}
    assert plant.replace(**LOAN | sculpted | second | abroad).run().results["finance.llcr"] == pytest.approx(2.5)


@pytest.mark.parametrize(
    "change",
    [{"debt_share": 0.5}, {"loan_years": 6}, {"grace_years": 1}, {"repayment": "equal principal"}, {"debt_amount": 5}],
    ids=str,
)
def test_the_terms_of_a_signed_loan_cannot_change(plant, change):
    signed = plant.replace(**LOAN).signed()
    with pytest.raises(pipeline.InputError, match="main loan is signed"):
        signed.replace(**change)
    with pytest.raises(pipeline.InputError, match="main loan is signed"):
        signed.evaluate(pd.DataFrame([change]))
    with pytest.raises(pipeline.InputError, match="second loan is signed"):
        signed.replace(loan2_share=0.1, loan2_years=4, loan2_interest_rate=0.1)
    assert not math.isnan(signed.replace(loan_years=5).run().results["finance.npv"])


@pytest.mark.parametrize(
    ("changes", "words", "cells"),
    [
        ({"loan2_share": "50%", "loan2_years": 5, "loan2_interest_rate": "2%"}, "more than the capital", ["B9", "B12"]),
        ({"debt_amount": 10001}, "more than the capital", ["B12"]),
        ({"loan2_share": "10%", "loan2_years": 5}, "second loan, but its term or its interest", ["B12", "B13"]),
        ({"loan3_share": "10%", "loan3_years": 11, "loan3_interest_rate": "2%"}, "third loan is longer", ["B13", "B3"]),
        ({"loan2_repayment": "sculpted"}, 'cannot be "sculpted"', []),
        ({"loan_currency": "foreign"}, "no exchange rate", ["B12"]),
        ({"tariff_foreign_share": "50%"}, "no exchange rate", ["B12"]),
        ({"payments_per_year": 3}, "1, 2, 4 or 12", ["B12"]),
        ({"depreciation_method": "declining balance"}, "needs its rate", ["B12"]),
        ({"depreciation_method": "as listed"}, "must add up", ["B12"]),
    ],
)
def test_impossible_deals_are_refused_with_their_cells(tmp_path, changes, words, cells):
    message = refusal_of(write(tmp_path, LOAN | {"debt_share": "60%", "interest_rate": "10%"} | changes))
    assert words in message
    assert all(f"({cell})" in message for cell in cells)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("MAT rate", "Minimum tax"),
        ("CIT rate", None),
        ("GST rate", None),
        ("Tarrif", "Tariff"),
        ("Intrest rate", "Interest rate"),
    ],
)
def test_only_a_related_row_is_suggested(tmp_path, typed, offered):
    message = refusal_of(write(tmp_path, {typed: "15%"}))
    assert f'Did you mean "{offered}"' in message if offered else "Did you mean" not in message
