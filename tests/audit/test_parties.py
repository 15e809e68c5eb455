"""Answers of release 0.3 that were wrong, on its own examples, and the edges of the parties' tests."""

import math
import re

import pytest
from reports import FORMAT_2, Report
from workbooks import write

import pipeline

ROOF, VILLAGE, POOL, STORAGE, DEAL = (
    FORMAT_2[x] for x in ("rooftop-ppa", "mini-grid", "portfolio", "solar-storage", "two-currencies")
)
# 10,000 is spent, and 4,000 a year is earned for ten years.
LOAN = {"appraisals": "finance", "debt_share": "50%", "interest_rate": "0%", "loan_years": 5}


def test_a_host_pays_vat_on_both_bills():
    report = Report(ROOF, tariff=0.15, vat_rate=0.15)
    assert report.results["hybrid.host_npv"] == pytest.approx(-29_700, abs=50)
    assert (report.answers["site"], report.verdicts["hybrid"]) == ("no", "No")
    exempt = Report(ROOF, tariff=0.15, vat_rate=0.15, sale_vat_rate=0)
    assert exempt.results["hybrid.host_npv"] == pytest.approx(71_600, abs=50)
    assert exempt.results["finance.npv"] == report.results["finance.npv"]


def test_a_host_that_loses_in_later_years_is_told():
    report = Report(ROOF, tariff=0.115, tariff_escalation=0.045, grid_price_escalation=0.02)
    assert report.answers["site"] == "conditional"
    assert report.summary.endswith("but the host pays more than it saves in years 10 to 20.")


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"capital_cost_factor": 1.1},
        {"demand_factor": 0.7},
        {"baseline_generator_kw": 40},
        {"grant_per_connection": 0, "grant": 180_000},
    ],
    ids=str,
)
def test_the_customers_alternative_does_not_move_with_the_seller(change):
    report = Report(VILLAGE, tariff_factor=1.35, alternative_price=0.7, **change)
    test = report.tests["customers.price"]
    assert (report.answers["customers"], report.verdicts["hybrid"]) == ("no", "No")
    assert test["figure"] / test["threshold"] == pytest.approx(0.55 * 1.35 / 0.7)


def test_a_mean_tariff_does_not_hide_the_classes_that_pay_more():
    report = Report(VILLAGE, tariff=0.75, alternative_price=0.7)  # the mean is 0.657
    assert "No for the customers: 395 of the 400 customers pay" in report.summary


@pytest.mark.slow
def test_a_portfolio_counts_the_sites_whose_customers_pay_more():
    report = Report(POOL, tariff=0.75, alternative_price=0.7)
    assert (report.answers["customers"], report.verdicts["hybrid"]) == ("no", "No")
    assert "the worst of 30 sites that fail" in report.summary


def classes(*alternatives):
    return [
        {"name": str(n), "count": 100, "kwh_per_month": 10, "load_profile": "village", "alternative_price": x}
        for n, x in enumerate(alternatives)
    ]


@pytest.mark.parametrize(
    ("changes", "answer"),
    [
        ({}, "not judged"),
        ({"customers": classes(0.9, None)}, "not judged"),
        ({"customers": classes(0.5, None)}, "no"),
        ({"customers": classes(0.9, None), "alternative_price": 0.6}, "yes"),
        ({"customers": classes(0.5, None), "alternative_price": 0.9}, "no"),
        ({"alternative_price": 0.55}, "no"),  # the same price is no gain
        ({"alternative_price": 0.6, "vat_rate": 0.1}, "no"),
        ({"alternative_price": 0.6, "vat_rate": 0.1, "sale_vat_rate": 0.05}, "yes"),
        ({"alternative_price": 0.6, "tariff_escalation": 0.05}, "no"),
        ({"alternative_price": 0.6, "generator_kw": 0, "battery_count": 4}, "conditional"),
    ],
    ids=str,
)
def test_every_class_is_judged_on_its_own_bill(changes, answer):
    report = Report(VILLAGE, **changes)  # the tariff is 0.55
    assert report.answers["customers"] == answer
    assert report.verdicts["hybrid"] == {"no": "No", "not judged": None}.get(answer, "Yes")


def test_a_test_that_lacks_an_input_names_the_row():
    run = pipeline.load(VILLAGE).run()
    assert run.tests["passed"]["customers.price"] is None
    assert math.isnan(run.tests["threshold"]["customers.price"])
    assert list(run.tests.columns) == ["party", "required", "figure", "threshold", "passed"]
    assert Report(VILLAGE).document.brief.answers[-1].rows[0].outcome == 'Lacks "Alternative price"'


@pytest.mark.slow
def test_equity_that_is_needed_after_the_loan_is_a_reservation():
    report = Report(STORAGE)
    assert report.answers["shareholders"] == "conditional"
    assert report.summary.endswith("but the shareholders must put in a further US$14.6 million in year 15.")
    assert report.stress["base"]["results"]["finance.later_equity"] == pytest.approx(14.6e6, abs=5e4)


@pytest.mark.slow
def test_a_late_grant_is_a_shock():
    report = Report(POOL)
    assert report.stress["late_grant"]["results"]["finance.npv"] == pytest.approx(-693_000, abs=500)
    assert report.stress["late_grant"]["failed_tests"] == ["shareholders.return"]
    assert report.stress["late_grant"]["passed"] is None
    assert any("a year later, Equity NPV would be −US$693,000" in x for x in report.document.brief.hazards)


@pytest.mark.slow
@pytest.mark.parametrize(("drift", "warns"), [(0.03, True), (0.058, True), (0.059, False)])
def test_a_drift_far_below_inflation_is_warned_of(drift, warns):
    # Inflation is 10%, which implies 7.84%.
    assert bool(Report(DEAL, exchange_rate_growth=drift).warned("With a drift of 7.8% a year")) == warns


@pytest.mark.slow
@pytest.mark.parametrize(("penalty", "cause"), [(None, '"Shortfall penalty" is blank'), (0, "is too low")])
def test_an_idle_battery_is_blamed_on_the_penalty(penalty, cause):
    promise = [{"from_hour": 18, "until_hour": 22, "promised_kw": 15000}]
    report = Report(STORAGE, sale_periods=promise, shortfall_penalty=penalty, export_limit_kw=None)
    assert report.results["plant.first_year_cycles"] == 0
    assert report.warned(cause)
    assert not report.warned("changes no figure")


@pytest.mark.parametrize(("cost", "passed"), [(4250, True), (4251, False)])
def test_further_equity_may_be_a_twentieth_of_the_first(tmp_path, cost, passed):
    report = Report(write(tmp_path, LOAN), yearly_overrides=[{"year": 8, "extra_cost": cost}])
    assert report.tests["shareholders.further_equity"] == pytest.approx(
        {"party": "shareholders", "required": False, "figure": cost - 4000, "threshold": 250, "passed": passed}
    )


@pytest.mark.parametrize(("share", "answer"), [(0.9, "yes"), (0.901, "conditional")])
def test_loans_may_be_nine_tenths_of_the_funding_without_grants(tmp_path, share, answer):
    path = write(tmp_path, LOAN | {"grant": 3000}, {"Overrun": {"capital_cost_factor": 1.5, "loans": "as signed"}})
    study = pipeline.load(path).replace(debt_share=share)
    assert [study.scenario(x).run().answers["lenders"] for x in ("Base", "Overrun")] == [answer, answer]


@pytest.mark.parametrize(
    "more", [{}, {"cash_sweep": 0.5, "dividend_tax_rate": 0.1, "shareholder_loan_share": 0.3}], ids=str
)
def test_lawful_dividends_are_those_of_a_study_that_limits_them(tmp_path, more):
    path = write(tmp_path, LOAN | {"loan_years": 10, "depreciation_years": 2})
    free, limited = Report(path, **more), Report(path, **more, dividends="limited to profit").results["finance.npv"]
    assert free.tests["shareholders.lawful_dividends"]["figure"] == pytest.approx(limited)
    assert limited < free.results["finance.npv"]
    assert "shareholders.lawful_dividends" not in Report(path, **more, tariff=0.05).tests


def test_a_tariff_that_just_breaks_even_passes(tmp_path):
    study = pipeline.load(write(tmp_path))
    tariff = study.solve("tariff", "cash_flow.npv")
    assert [study.replace(tariff=tariff * x).run().answers["project"] for x in (1 - 1e-11, 1 - 1e-6)] == ["yes", "no"]


def test_the_buyers_alternative_follows_inflation_and_replaces_the_plant(tmp_path):
    plant = {"alt_capital_cost_per_kw": 1, "alt_capacity_kw": 3, "alt_fuel_cost_per_kwh": 0.01}
    path = write(tmp_path, {"appraisals": "levelised", "life_years": 2, "inflation_rate": "20%", **plant})
    assert Report(path).answers["buyer"] == "no"
    test = Report(path, alternative_price=0.3, price_year=1).tests["buyer.price"]
    assert test["threshold"] == pytest.approx((0.3 / 1.1 + 0.36 / 1.21) / (1 / 1.1 + 1 / 1.21))
    assert test["passed"]


def test_a_fixed_payment_is_shared_by_the_kwh():
    free, dear = classes(0.3, 5)
    report = Report(VILLAGE, customers=[free | {"tariff": 0}, dear | {"tariff": 0.9}], fixed_payment=20_000)
    assert report.answers["customers"] == "no"  # 20,000 over some 24,000 kWh is far more than 0.3


def test_a_site_that_buys_from_an_operator_pays_vat_too():
    sale = {"sells_to": "customers", "tariff": 0.17, "vat_rate": 0.2, "deemed_share": None}
    assert [Report(ROOF, **sale, sale_vat_rate=x).answers["site"] == "no" for x in (None, 0)] == [True, False]


def test_the_tax_that_an_overrun_saves_does_not_mend_the_covenant(tmp_path):
    # With 30% tax, the cover is 3.1, and the overrun's depreciation makes it 3.13.
    signed = pipeline.load(write(tmp_path, LOAN | {"tax_rate": "30%", "required_dscr": 3.12})).signed()
    overrun = signed.replace(capital_cost_factor=1.1)
    assert overrun.run().results["finance.min_dscr_after_tax"] == pytest.approx(3.13)
    assert [x.run().answers["lenders"] for x in (signed, overrun, overrun.replace(tariff=0.26))] == ["no", "no", "yes"]


@pytest.mark.slow
def test_a_quoted_price_passes_when_it_is_typed_back():
    report = Report(ROOF, tariff=0.16)
    ends = re.search(r"from ([\d.]+) US cents a kWh to ([\d.]+) US", report.opening("Room for error")).groups()
    low, high = (Report(ROOF, tariff=float(x) / 100).answers for x in ends)
    assert "no" not in (low["shareholders"], low["project"], high["site"])
    assert any(x.startswith("For the host, the price must be") and ends[1] in x for x in report.document.brief.hazards)


@pytest.mark.slow
def test_a_price_that_would_mend_the_loan_says_who_then_loses():
    assert Report(VILLAGE, alternative_price=0.6).hazards[0].endswith("The answer is then No for the customers.")


@pytest.mark.slow
def test_the_tariff_for_the_lenders_is_the_one_from_which_all_are_enough():
    changes = {"cost_of_equity": 0.06, "discount_rate": 0.06, "tariff": 0.065}
    (found,) = (x for x in Report(FORMAT_2["new-project"], **changes).analysis.break_even_prices if x.asked.lowest)
    signed = pipeline.load(FORMAT_2["new-project"]).replace(**changes).signed()
    assert [signed.replace(tariff=found.price * x).run().answers["lenders"] for x in (0.99, 1.001)] == ["no", "yes"]
    assert found.solution.value < 0.99 * found.price
