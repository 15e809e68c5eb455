"""Figures that once made a project look safer than it is, each with its right value."""

import numpy as np
import pytest
from reports import RELEASED, Report
from workbooks import PLANT_NPV, write

import pipeline

ANNUITY = 6.144567105704685  # ten years at 10%


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    return pipeline.load(write(tmp_path_factory.mktemp("plant")))


def test_solar_supplies_nothing_in_an_outage_unless_something_forms_the_grid():
    bare = pipeline.load(RELEASED["weak-grid"]).replace(battery_count=0, generator_kw=0)
    results = bare.run().results
    assert results["hybrid.npv"] == pytest.approx(71_500, rel=0.002)
    assert results["hybrid.unserved_share"] == pytest.approx(results["hybrid.baseline_unserved_share"])
    assert bare.replace(solar_runs_alone="yes").run().results["hybrid.npv"] == pytest.approx(1_435_058, abs=1)


def test_a_larger_generator_gains_nothing_against_a_baseline_of_its_own():
    village, sizes = pipeline.load(RELEASED["mini-grid"]), {"generator_kw": [10, 20, 30, 45, 100, 300]}
    with pytest.warns(UserWarning) as caught:
        assert village.optimise(sizes, maximise="hybrid.npv")["generator_kw"][0] == 300
    assert any("Generator size in the baseline" in str(x.message) for x in caught)
    found = village.replace(baseline_generator_kw=55).optimise(sizes, maximise="hybrid.npv")
    assert found["generator_kw"][0] <= 30
    assert found["hybrid.baseline_npc"].nunique() == 1


def test_a_search_that_ignores_the_baseline_is_not_warned_of_it(recwarn):
    village = pipeline.load(RELEASED["mini-grid"])
    village.optimise({"generator_kw": [10, 20, 30]}, minimise="hybrid.npc", at_most={"hybrid.unserved_share": 0.01})
    assert [x for x in recwarn if "baseline" in str(x.message)] == []


def test_the_baseline_pays_for_the_kw_that_are_not_yet_owned():
    factory = pipeline.load(RELEASED["weak-grid"])
    outlays = [factory.replace(baseline_generator_kw=kw).run().lines["hybrid.baseline_outlay"][0] for kw in (200, 300)]
    assert outlays == [0, 50 * 300]


@pytest.mark.parametrize(("typed", "revenue"), [({"tariff": 0.5}, 8000), ({"energy_kwh": 4000}, 1000)])
def test_om_as_a_share_of_revenue_follows_a_typed_first_year(plant, typed, revenue):
    study = plant.replace(om_share_of_first_revenue=0.1, yearly_overrides=[{"year": 1, **typed}])
    assert list(study.run().lines["plant.om"].loc[1:]) == pytest.approx([revenue / 10] * 10)
    study = study.replace(appraisals="levelised")
    at_cost = study.replace(tariff_factor=study.run().results["levelised.generation_cost"] / 0.25)
    assert at_cost.run().results["levelised.npv"] == pytest.approx(0, abs=1e-6)


def test_the_om_multiplier_scales_typed_costs(plant):
    study = plant.replace(om_factor=1.2, yearly_overrides=[{"year": t, "extra_cost": 1000} for t in range(1, 11)])
    assert study.run().results["cash_flow.npv"] == pytest.approx(PLANT_NPV - 1200 * ANNUITY)


def test_a_grant_above_the_last_years_spending_is_received_earlier():
    run = pipeline.load(RELEASED["new-project"]).replace(grant=12e6).run()
    lines, half = run.lines.loc[:0], run.results["plant.project_cost"] / 2
    assert list(lines["plant.grant"]) == pytest.approx([12e6 - half, half])
    assert list(lines["finance.drawdown"]) == pytest.approx([0.7 * (2 * half - 12e6), 0.7 * 250_000])


def test_the_owners_funding_of_the_reserve_is_share_capital():
    lines = pipeline.load(RELEASED["new-project"]).run().lines.loc[:0]
    assert lines["finance.reserve"][0] > 0
    assert lines["finance.share_capital"][0] == pytest.approx(
        lines["finance.equity_paid"].sum() + lines["finance.reserve"][0]
    )
    assert list(lines["finance.retained_earnings"]) == [0, 0]


@pytest.mark.parametrize("shares", [{"debt_share": 1}, {"debt_share": 0.7, "loan2_share": 0.3}], ids=str)
def test_loans_of_the_whole_cost_leave_no_speck_of_equity(shares):
    second = {"loan2_interest_rate": 0.02, "loan2_years": 20} if "loan2_share" in shares else {}
    report = Report(RELEASED["new-project"], reserve_months=None, tariff=0.12, **shares | second)
    assert np.isnan(report.results["finance.irr"])
    assert report.warned("several values") == []


def test_imported_replacements_follow_the_exchange_rate(plant):
    study = plant.replace(inflation_rate=0.2, exchange_rate=10, replacements=[{"year": 3, "cost": 1000}])
    imported = study.replace(replacement_foreign_share=0.75)
    with pytest.raises(pipeline.InputError, match="Exchange rate growth"):
        imported.replace(om_foreign_escalation=0).run()
    lines = imported.replace(om_foreign_escalation=0.02, exchange_rate_growth=0.1).run().lines
    assert lines["plant.replacement"][3] == pytest.approx(250 * 1.2**3 + 750 * (1.1 * 1.02) ** 3)
