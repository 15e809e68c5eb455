"""Scenarios as options, a site's own plant, and the two terms of a loan that real offers have."""

import pytest
from engines import ENGINES, Recalculated
from live_workbooks import disagreements, results_of
from reports import Report
from workbooks import command, refusal_of, write

import pipeline

BIDS = {"Rising": {"tariff": 0.22, "tariff_escalation": "6%"}, "Low": {"tariff": 0.09}}
LOAN = {"appraisals": "finance", "debt_share": "70%", "interest_rate": "10%", "loan_years": 3}
# 14,600 kWh a year, all used, which saves 2,920.
OWN = LOAN | {"appraisals": "hybrid, finance", "sells_to": "own use", "tariff": None, "first_year_energy_kwh": None}
OWN |= {"solar_file": "sun.csv", "annual_load_kwh": 500_000, "load_profile": "factory", "grid_price": 0.2}
OWN |= {"tax_rate": "30%", "depreciation_years": 10, "tax_losses": "refunded"}
ANNUITY = (1 - 1.1**-10) / 0.1


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "sun.csv").write_text("kWh/kWp\n" + "".join(f"{1 * (10 <= x % 24 < 14)}\n" for x in range(8760)))
    return tmp_path


@pytest.mark.parametrize(
    ("party", "ranking"), [("buyer", ["Low", "Base", "Rising"]), ("project", ["Rising", "Base", "Low"]), (None, None)]
)
def test_each_decision_maker_ranks_by_its_own_figure(tmp_path, party, ranking):
    assert Report(write(tmp_path, {"decision_maker": party}, BIDS)).json["ranking"] == ranking


def test_the_cheapest_bid_is_recommended_with_its_sellers_no(tmp_path):
    path = write(tmp_path, {"decision_maker": "buyer", "base_name": "<Flat>"}, BIDS)
    printed = command(path, "--out", tmp_path / "out")[1]
    assert 'choose "Low": Levelised price paid is 9 US cents a kWh, against 25 US cents a kWh for "<Flat>"' in printed
    assert "But the answer is then No for the project" in printed
    page = (tmp_path / "out/study/study.html").read_text("utf-8")
    assert "&lt;Flat&gt;" in page
    assert "<Flat>" not in page


@pytest.mark.parametrize("change", [{"life_years": 12}, {"discount_rate": "8%"}, {"currency": "EUR"}], ids=str)
def test_unlike_options_are_not_ranked(tmp_path, change):
    assert Report(write(tmp_path, {"decision_maker": "project"}, {"Other": change})).json["ranking"] is None


def test_a_shock_after_signing_is_no_option(tmp_path):
    scenarios = {"Dear": {"tariff": 0.3}, "Shock": {"loans": "as signed", "yield_factor": 0.9}}
    report = Report(write(tmp_path, LOAN | {"decision_maker": "shareholders"}, scenarios))
    assert report.json["ranking"] == ["Dear", "Base"]


def test_buying_and_a_ppa_are_set_side_by_side_after_tax(folder):
    values = OWN | {
        "debt_share": 0,
        "interest_rate": None,
        "loan_years": None,
        "decision_maker": "site",
        "tariff": 0.15,
    }
    report = Report(write(folder, values, {"PPA": {"sells_to": "a host"}}))
    npv = {name: x["results"]["finance.site_npv"] for name, x in report.json["scenarios"].items()}
    assert npv == pytest.approx({"Base": (2920 * 0.7 + 300) * ANNUITY - 10_000, "PPA": 14_600 * 0.05 * 0.7 * ANNUITY})
    assert report.json["ranking"] == ["Base", "PPA"]
    assert report.answers == {"site": "yes"}
    assert not report.warned('"Tariff" is filled')


def test_a_tariff_beside_own_use_is_idle_and_a_seller_without_one_is_pointed_to_it(folder):
    assert Report(write(folder, OWN | {"tariff": 0.15})).warned('"Tariff" is filled')
    assert Report(write(folder, OWN | {"sells_to": "a host", "tariff": 0}, name="free.xlsx")).warned("own use")


def listed(*shares):
    return {"Yearly overrides": [["Year", "Repayment that year"], *([year, x] for year, x in enumerate(shares, 1))]}


def test_a_listed_repayment_follows_its_shares_and_must_repay_the_loan(tmp_path):
    values = LOAN | {"repayment": "as listed"}
    lines = pipeline.load(write(tmp_path, values, sheets=listed("20%", "30%", "50%"))).run().lines
    assert list(lines["finance.principal"].loc[1:4]) == pytest.approx([1400, 2100, 3500, 0])
    assert list(lines["finance.interest"].loc[1:4]) == pytest.approx([700, 560, 350, 0])
    for sheets in (None, listed("20%", "30%", "40%"), listed("20%", "30%", "40%", "10%")):
        assert "must add up to 100%" in refusal_of(write(tmp_path, values, sheets=sheets))


def test_a_replacement_outside_the_dscr_is_still_paid_by_the_shareholders(tmp_path):
    path = write(tmp_path, LOAN, sheets={"Replacements": [["Year", "Cost"], [2, 3000]]})
    service, inside, outside = 700 / (1 - 1.1**-3), Report(path), Report(path, replacements_in_dscr="no")
    assert inside.results["finance.min_dscr_after_tax"] == pytest.approx(1000 / service)
    assert outside.results["finance.min_dscr_after_tax"] == pytest.approx(4000 / service)
    assert outside.results["finance.npv"] == pytest.approx(inside.results["finance.npv"])
    assert outside.results["finance.shortfall"] == pytest.approx(service - 1000)
    assert "The DSCR leaves out the replacements. With them" in " ".join(outside.hazards)
    assert "Replacements in the DSCR" in " ".join(map(str, [*inside.hazards, *inside.plan.warnings]))


@pytest.mark.slow
@pytest.mark.parametrize("engine", ENGINES)
def test_the_live_workbook_agrees(folder, engine):
    values = OWN | {"repayment": "as listed", "replacements_in_dscr": "no", "maintenance_reserve_years": 2}
    sheets = listed("20%", "30%", "50%") | {"Replacements": [["Year", "Cost"], [3, 900]]}
    path = write(folder, values | {"capacity_kwp": "find", "roof_area_m2": 100}, sheets=sheets)
    assert disagreements(Recalculated(results_of(path), folder, engine, {}), pipeline.load(path).run()) == []


def test_rules_on_dividends_do_not_reach_a_sites_own_cash(folder):
    path = write(folder, OWN | {"depreciation_years": 3})
    limited = Report(path, dividends="limited to profit", dividend_tax_rate=0.15)
    assert limited.results["finance.npv"] < Report(path).results["finance.npv"]
    assert limited.results["finance.site_npv"] == pytest.approx(Report(path).results["finance.site_npv"])


DIESEL = {"outages_per_month": 30, "outage_hours": 3, "generator_kw": 200, "generator_owned": "yes"}
DIESEL |= {"fuel_price_per_litre": 1.2, "generator_price_per_kw": 300, "decision_maker": "site"}


def test_an_option_does_not_win_by_shedding_load(folder):
    smaller = {"Sheds": {"generator_kw": 20, "baseline_generator_kw": 200}}
    report = Report(write(folder, OWN | DIESEL | {"lost_load_per_kwh": 5}, smaller))
    cash = {name: x["results"]["finance.site_npv"] for name, x in report.json["scenarios"].items()}
    assert cash["Sheds"] > cash["Base"]
    assert report.json["ranking"] == ["Base", "Sheds"]
    assert report.warned("comes from a smaller generator")
    assert "Sheds" not in report.stress


def test_a_devaluation_that_swells_a_sites_saving_is_its_first_risk(folder):
    weak = {"currency": "GHS", "foreign_currency": "US$", "exchange_rate": 10, "fuel_foreign_share": "100%"}
    path = write(
        folder,
        OWN
        | DIESEL
        | weak
        | {"devaluation": "100%", "devaluation_year": 1, "exchange_rate_growth": 0, "om_foreign_escalation": 0},
    )
    assert "A devaluation swells the saving on imported fuel" in Report(path).hazards[0]


def test_a_host_is_not_ranked_by_its_developers_tax_or_price(folder):
    ppa = OWN | {"sells_to": "a host", "decision_maker": "site", "grid_price": 0.9, "tariff": "find"}
    small = {"Small": {"capacity_kwp": 1, "capital_cost_per_kwp": 900, "tariff": "find"}}
    assert Report(write(folder, ppa, small)).json["ranking"] == ["Base", "Small"]
    assert Report(write(folder, ppa, {"Exempt": {"tax_rate": 0}}, name="tax.xlsx")).json["ranking"] is None


def test_a_buyer_does_not_choose_a_dearer_tariff_to_spare_a_grant(tmp_path):
    values = {"decision_maker": "buyer", "tariff": 0.05, "grant": "find"}
    path = write(tmp_path, values, {"Dear": {"tariff": 0.19, "grant": "find"}})
    assert Report(path).json["ranking"] == ["Base", "Dear"]


def test_an_option_that_is_larger_than_the_roof_is_not_recommended(folder):
    values = OWN | {"decision_maker": "site", "roof_area_m2": 100, "kwp_per_m2": 0.1}
    found = Report(write(folder, values, {"Big": {"capacity_kwp": 20}})).analysis.options
    assert (found.each[0].name, found.recommended.name) == ("Big", "Base")


def test_of_options_that_keep_one_found_price_those_that_work_come_first(tmp_path):
    costs = {"Dearer": {"capital_cost_per_kwp": 1500}, "Cheaper": {"capital_cost_per_kwp": 700}}
    report = Report(write(tmp_path, {"decision_maker": "buyer", "tariff": "find"}, costs))
    assert report.json["ranking"] == ["Base", "Cheaper", "Dearer"]
    assert 'keeps the price found for "Base"' in report.json["summary"]
