"""The edges of judging and pooling, where a slip would go unseen in a usual study."""

from dataclasses import replace

import numpy as np
import pytest
from reports import Report
from workbooks import write

import pipeline
from pipeline.portfolio.pool import _added

# 10,000 is spent, and 4,000 a year is earned for ten years.
LOAN = {"appraisals": "finance", "debt_share": "50%", "interest_rate": "0%", "loan_years": 5}


def test_the_first_page_names_the_shock_that_costs_the_shareholders_most(tmp_path):
    report = Report(write(tmp_path, LOAN))
    # P99 takes 14% of 24,578. An overrun of a tenth costs 1,000, and late payment 1,033.
    assert "The shareholders lose most with 14.0% less energy (P99 sun)" in " ".join(report.hazards)


def test_a_price_that_only_equals_the_alternative_is_no_gain(tmp_path):
    study = pipeline.load(write(tmp_path))
    assert [study.replace(alternative_price=x).run().answers["buyer"] for x in (0.25, 0.2501)] == ["no", "yes"]


def test_the_verdict_on_finance_needs_both_the_shareholders_and_the_lenders(tmp_path):
    path = write(tmp_path, LOAN)
    for changes, answers in (({"cost_of_equity": 1.0}, ("no", "yes")), ({"required_dscr": 5}, ("yes", "no"))):
        report = Report(path, **changes)
        assert (report.answers["shareholders"], report.answers["lenders"]) == answers
        assert report.verdicts["finance"] == "No"


def test_earnings_that_support_no_debt_fail_the_lenders(tmp_path):
    report = Report(write(tmp_path, LOAN), repayment="sculpted", target_dscr=1.3, om_fixed=5000)
    assert (report.results["finance.debt"], report.answers["lenders"]) == (0, "no")


def test_a_test_is_given_to_programs_by_its_failing_part(tmp_path):
    abroad = {"currency": "GHS", "foreign_currency": "US$", "exchange_rate": 10, "exchange_rate_growth": "60%"}
    tests = pipeline.load(write(tmp_path, abroad)).run().tests
    # The IRR of 38% beats inflation, and a drift of 60% a year still loses dollars.
    assert not tests.loc["project.real_return", "passed"]


def test_a_price_that_does_not_exist_passes_no_test(tmp_path):
    study = pipeline.load(write(tmp_path, {"alternative_price": 1}))
    no_energy = [{"year": year, "energy_kwh": 0} for year in range(1, 11)]
    assert study.replace(yearly_overrides=no_energy).run().answers["buyer"] == "no"


def test_a_site_that_cannot_be_judged_is_not_counted_as_failing(tmp_path):
    (tmp_path / "sun.csv").write_text("kWh/kWp\n" + "".join(f"{1 * (10 <= x % 24 < 14)}\n" for x in range(8760)))
    site = {"appraisals": "hybrid", "solar_file": "sun.csv", "first_year_energy_kwh": None, "tariff": None}
    site |= {"grid": "none", "annual_load_kwh": 20_000, "load_profile": "shop", "solar_runs_alone": "yes"}
    sites = [{"name": "Diesel", "generator_kw": 5, "fuel_price_per_litre": 3}, {"name": "Dark"}]
    case = Report(write(tmp_path, site), sites=sites).case
    counts = {x.key: case[x] for x in case.model.reach if str(getattr(x, "key", "")).startswith("hybrid.sites_")}
    assert counts == {"hybrid.sites_judged": 1, "hybrid.sites_failing": 0}


def test_the_years_of_sites_are_added_from_the_last():
    longer, shorter = np.array([[1.0], [2], [3]]), np.array([[10.0], [20]])
    assert _added(longer, shorter).ravel().tolist() == [1, 12, 23]


def test_no_shock_is_passed_while_the_covenant_is_broken(tmp_path):
    # An overrun saves 30 of tax a year, which lifts the DSCR from 3.10 to 3.13.
    stress = Report(write(tmp_path, LOAN | {"tax_rate": "30%", "required_dscr": 3.11})).analysis.stresses[0]
    cost = next(row for row in stress.rows if row.key == "cost")
    assert (stress.is_broken(stress.rows[0]), stress.is_broken(cost)) == (True, False)
    assert not stress.is_passed(replace(cost, is_counted=True))


@pytest.mark.parametrize(("loans", "answer"), [("as signed", "no"), (None, "yes")])
def test_a_devaluation_does_not_mend_a_signed_covenant(tmp_path, loans, answer):
    indexed = {"currency": "GHS", "foreign_currency": "US$", "exchange_rate": 10, "tariff_foreign_share": "100%"}
    path = write(tmp_path, LOAN | indexed | {"required_dscr": 5}, {"Crisis": {"devaluation": "50%", "loans": loans}})
    run = pipeline.load(path).scenario("Crisis").run()
    assert run.results["finance.min_dscr_after_tax"] == pytest.approx(6)
    assert run.answers["lenders"] == answer
