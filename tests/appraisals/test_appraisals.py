"""Hand calculations and invariants of the appraisals."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from workbooks import PLANT_NPV, command, refusal_of, write

import pipeline

LOAN = {"appraisals": "finance", "debt_share": 0.6, "interest_rate": 0.1, "loan_years": 5}


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    return pipeline.load(write(tmp_path_factory.mktemp("plant")))


def share(low, high):
    return st.integers(int(low * 1000), int(high * 1000)).map(lambda x: x / 1000)


@st.composite
def financings(draw):
    life = draw(st.integers(3, 35))
    loan, repayment = (
        draw(st.integers(1, life)),
        draw(st.sampled_from(["level payment", "equal principal", "sculpted"])),
    )
    return {
        "life_years": life,
        "loan_years": loan,
        "repayment": repayment,
        "grace_years": 0 if repayment == "sculpted" else draw(st.integers(0, loan - 1)),
        "target_dscr": draw(share(1, 2)),
        "debt_share": draw(share(0, 1)),
        "interest_rate": draw(share(0, 0.2)),
        "construction_years": draw(st.integers(1, 4)),
        "construction_interest": draw(st.sampled_from(["paid by equity", "capitalised", "waived"])),
        "capital_escalation": draw(share(0, 0.1)),
        "grant": 1e7 * draw(share(0, 0.9)),
        "reserve_months": draw(st.integers(0, 12)),
        "tariff": draw(share(0.01, 0.2)),
        "depreciation_years": draw(st.integers(1, 40)),
        "tax_losses": draw(st.sampled_from(["carried forward", "refunded"])),
        "tax_holiday_years": draw(st.integers(0, 8)),
        "salvage_share": draw(share(0, 0.2)),
    }


def test_the_plain_plant(plant):
    results = plant.run().results
    assert results["cash_flow.npv"] == pytest.approx(PLANT_NPV)
    assert results["cash_flow.payback_years"] == pytest.approx(2.5)
    assert results["cash_flow.lcoe"] == pytest.approx(10000 / (16000 * 6.144567), rel=1e-6)
    assert results["plant.capacity_factor"] == pytest.approx(16000 / 87600)


def test_construction_is_spread_escalated_and_carried_to_year_0(plant):
    run = plant.replace(construction_years=2, capital_escalation=0.25, grant=500).run()
    assert list(run.lines["cash_flow.capital_outlay"].loc[:1]) == pytest.approx([4000, 4500, 0])
    assert run.results["cash_flow.npv"] == pytest.approx(PLANT_NPV + 10000 - 4000 * 1.1 - 4500)


def test_capital_items_abroad_and_dated_replacements(plant):
    items = [{"item": "Cable", "quantity": 3, "unit_price": 100, "currency": "eur"}, {"item": "Land", "unit_price": 50}]
    study = plant.replace(capital_items=items, foreign_currency="€", exchange_rate=2, contingency_rate=0.1)
    run = study.replace(replacements=[{"year": 2, "cost": 100}, {"year": 2, "cost": 50}], inflation_rate=0.1).run()
    assert run.results["plant.project_cost"] == pytest.approx((10000 + 600 + 50) * 1.1)
    assert list(run.lines["plant.replacement"].loc[1:3]) == pytest.approx([0, 150 * 1.21, 0])
    with pytest.raises(pipeline.InputError, match='priced in "eur"'):
        study.replace(foreign_currency=None).run()


def test_yearly_overrides_replace_one_year_and_inflation_carries_on(plant):
    rows = [
        {"year": 2, "tariff": 0.5, "extra_cost": 7},
        {"year": 3, "inflation": 0.5, "energy_kwh": 10, "extra_income": 3},
    ]
    lines = plant.replace(yearly_overrides=rows, inflation_rate=0.1, om_fixed=100).run().lines.loc[1:4]
    assert list(lines["cash_flow.tariff"]) == pytest.approx([0.25, 0.5, 0.4125, 0.45375])
    assert list(lines["cash_flow.expenses"]) == pytest.approx([100, 117, 165, 181.5])
    assert lines["cash_flow.net_cash_flow"][3] == pytest.approx(4.125 + 3 - 165)


def test_the_order_of_the_sources_of_energy(plant):
    months = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
    rows = [{"site": site} | dict.fromkeys(months, daily) for site, daily in (("Thiès", 5), ("Wa", 6))]
    study = plant.replace(first_year_energy_kwh=None, performance_ratio=0.8, irradiation_kwh_m2=2000, monthly_sun=rows)

    def energy(**changes):
        return study.replace(**changes).run().results["plant.first_year_energy_kwh"]

    assert energy() == pytest.approx(16000)
    assert energy(site="THIES") == pytest.approx(8 * 5 * 365)
    assert energy(site="Wa", first_year_energy_kwh=15000) == 15000
    assert energy(irradiation_kwh_m2=None, monthly_sun=rows[1:]) == pytest.approx(8 * 6 * 365)
    with pytest.raises(pipeline.InputError, match="Yearly irradiation"):
        energy(irradiation_kwh_m2=None)


@pytest.mark.parametrize(
    ("choice", "debt", "equity_at_0"),
    [("capitalised", 6300, 2000), ("paid by equity", 6000, 2300), ("waived", 6000, 2000)],
)
def test_interest_during_construction(plant, choice, debt, equity_at_0):
    run = plant.replace(**LOAN, construction_years=2, construction_interest=choice).run()
    assert run.results["finance.debt"] == pytest.approx(debt)
    assert list(run.lines["finance.equity_cash_flow"].loc[:0]) == pytest.approx([-2000, -equity_at_0])


def test_reserve_cover_and_llcr(plant):
    run = plant.replace(**LOAN, repayment="equal principal", reserve_months=6).run()
    assert list(run.lines["finance.debt_service"].loc[1:6]) == pytest.approx([1800, 1680, 1560, 1440, 1320, 0])
    assert list(run.lines["finance.equity_cash_flow"].loc[[0, 1, 5]]) == pytest.approx([-4900, 2260, 3340])
    assert run.results["finance.average_dscr"] == pytest.approx(20000 / 7800)
    assert run.results["finance.llcr"] == pytest.approx(4000 * 3.790787 / 6000, rel=1e-6)


@pytest.mark.slow
@given(financings())
def test_the_accounts_close(studies, terms):
    run = studies["new-project"].replace(**terms).run()
    lines, size = run.lines, run.results["plant.project_cost"]
    assert lines["finance.principal"].sum() == pytest.approx(run.results["finance.debt"], abs=1e-9 * size)
    funding = run.table("sources_and_uses")["Value"]
    assert funding["Total sources"] == pytest.approx(funding["Total uses"], rel=1e-9)
    assert list(lines["finance.assets"]) == pytest.approx(list(lines["finance.debt_and_equity"]), abs=1e-8 * size)
    assert lines["finance.assets"].iloc[-1] == pytest.approx(0, abs=1e-8 * size)


@pytest.mark.slow
@given(financings())
def test_with_no_debt_tax_or_working_capital_finance_is_the_cash_flow(studies, terms):
    bare = terms | {"debt_share": 0, "tax_rate": 0, "working_capital": 0, "cost_of_equity": None, "dividends": None}
    results = studies["new-project"].replace(**bare).run().results
    assert results["finance.npv"] == pytest.approx(results["cash_flow.npv"], abs=1e-3)
    assert results["finance.project_irr"] == pytest.approx(results["cash_flow.irr"], abs=1e-9, nan_ok=True)


@pytest.mark.slow
@given(st.lists(financings(), min_size=2, max_size=4))
def test_a_batch_equals_its_cases_run_singly(studies, cases):
    batch = studies["new-project"].evaluate(pd.DataFrame(cases))
    for case, (_, row) in zip(cases, batch.iterrows(), strict=True):
        alone = studies["new-project"].replace(**case).run().results
        assert row.to_dict() == pytest.approx(alone, rel=1e-9, abs=1e-7, nan_ok=True)


@given(st.sampled_from([1e-3, 0.7, 655.957, 1e5]), share(0.05, 0.3))
def test_scaling_all_money_scales_npv_and_leaves_irr_alone(studies, scale, tariff):
    money = {
        "tariff": tariff,
        "capital_cost_per_kwp": 1750,
        "development_cost": 3e6,
        "working_capital": 1e6,
        "grant": 5e5,
    }
    study = studies["ghana"].replace(appraisals="cash_flow, finance")
    plain, scaled = (study.replace(**{key: x * k for key, x in money.items()}).run().results for k in (1, scale))
    for name in ("cash_flow", "finance"):
        assert scaled[f"{name}.npv"] == pytest.approx(scale * plain[f"{name}.npv"], rel=1e-9)
        assert scaled[f"{name}.irr"] == pytest.approx(plain[f"{name}.irr"], abs=1e-10, nan_ok=True)


def test_the_appraisals_agree_wherever_they_share_a_line(studies):
    run = studies["new-project"].run()
    lines, results = run.lines, run.results
    assert list(lines["cash_flow.energy_kwh"]) == list(lines["economic.energy_kwh"])
    assert list(lines["finance.ebitda"]) == pytest.approx(
        list(lines["cash_flow.revenue"] - lines["cash_flow.expenses"])
    )
    assert lines["cash_flow.capital_outlay"].sum() == pytest.approx(lines["economic.capital_cost"].sum())
    assert results["cash_flow.lcoe"] == pytest.approx(results["levelised.lcoe"])
    costs = sum(results[f"levelised.{part}"] for part in ("investment", "om", "replacement"))
    assert results["levelised.revenue"] - costs == pytest.approx(results["cash_flow.npv"])
    same_tax = {"tax_holiday_years": 0, "tax_losses": "refunded", "working_capital": 0}
    taxed = studies["new-project"].replace(**same_tax).run().results
    assert taxed["finance.project_npv"] == pytest.approx(taxed["levelised.npv"])
    real = studies["new-project"].replace(inflation_rate=0, grid_cost_per_kwh=0, replacements=None).run().results
    assert real["economic.lcoe"] == pytest.approx(real["levelised.lcoe"])


def test_each_appraisal_gives_the_same_alone(studies):
    together = studies["new-project"].run().results
    for name in ("cash_flow", "finance", "levelised", "economic"):
        alone = studies["new-project"].replace(appraisals=name).run().results
        assert alone == pytest.approx({key: together[key] for key in alone}, nan_ok=True)


def test_the_parity_cost_closes_the_gap(studies):
    study = studies["pv-vs-diesel"].replace(replacement_share=0.2, salvage_share=0.1, om_fixed=1e5)
    for variant in (study, study.replace(alt_capacity_kw=20000)):
        parity = variant.run().results["economic.parity_cost_per_kwp"]
        assert variant.replace(capital_cost_per_kwp=parity).run().results["economic.enpv_gap_global"] == pytest.approx(
            0, abs=1e-3
        )


def test_with_no_alternative_the_solar_side_stands_alone(studies):
    results = studies["pv-vs-diesel"].replace(alt_capital_cost_per_kw=None).run().results
    assert results["economic.enpv_country"] == pytest.approx(-28.191e6, abs=1e3)
    assert not [key for key in results if "alt_" in key or "gap" in key]


IMPOSSIBLE = [
    ({"loan_years": 11}, "longer than the plant's life", ["B11", "B3"]),
    ({"grace_years": 5}, "as long as the loan", ["B12", "B11"]),
    ({"repayment": "sculpted"}, "needs a target DSCR", ["B12"]),
    ({"grant": 20000}, "grant is larger", ["B12"]),
]
TYPED_LOAN = LOAN | {"debt_share": "60%", "interest_rate": "10%"}


@pytest.mark.parametrize(("changes", "words", "cells"), IMPOSSIBLE)
def test_impossible_combinations_are_refused_wherever_they_come_from(tmp_path, changes, words, cells):
    message = refusal_of(write(tmp_path, TYPED_LOAN | changes))
    assert words in message
    assert all(f"({cell})" in message for cell in cells)
    message = refusal_of(write(tmp_path, TYPED_LOAN, {"Bad": changes}))
    assert words in message
    assert 'scenario "Bad"' in message
    assert "(E1" in message
    path = write(tmp_path, TYPED_LOAN)
    status, printed = command("check", path, "--set", *(f"{key}={value}" for key, value in changes.items()))
    assert status == 1
    assert words in printed
    assert "(--set)" in printed
    with pytest.raises(pipeline.InputError, match=words):
        pipeline.load(path).evaluate(pd.DataFrame([changes]))


def test_what_does_not_exist_is_nan(plant):
    results = plant.replace(appraisals="cash_flow, finance", tariff=0).run().results
    keys = ("cash_flow.irr", "cash_flow.payback_years", "cash_flow.net_yield", "finance.min_dscr", "finance.llcr")
    assert all(math.isnan(results[key]) for key in keys)
    assert not np.isinf(list(results.values())).any()
