"""First sentences, verdicts and warnings that once made a project look safer than it is."""

import re

import pytest
from reports import RELEASED, Report
from workbooks import write

from pipeline import units
from pipeline.appraisals import LINES
from pipeline.assumptions import catalogue as a
from pipeline.layout.document import document
from pipeline.layout.report_outline import ReportOutline
from pipeline.prose import in_prose, rounded
from pipeline.whatif.solve import switching_values

DEAL, PLANT, VILLAGE, FACTORY = (RELEASED[x] for x in ("two-currencies", "new-project", "mini-grid", "weak-grid"))
DRIFTING = {"inflation_rate": 0.25, "exchange_rate_growth": 0.25}


def in_report(report):
    """Every label and title that the report shows, as against its annex."""
    chapters = ReportOutline(document(report.analysis)).report()
    exhibits = [x for chapter in chapters for x in chapter.exhibits]
    words = [card.label for chapter in chapters for card in chapter.cards]
    words += [str(row.cells[0]) for x in exhibits for grid in x.grids for row in grid.rows]
    return words + [str(label) for x in exhibits for plot in x.plots for label in (plot.title, *plot.x)]


@pytest.mark.slow
def test_results_json_has_the_first_sentence_and_each_scenarios_verdicts():
    found = Report(PLANT, debt_share=0, tariff=0.066).json
    assert found["summary"].startswith("The answer is No for the shareholders")
    assert list(found["scenarios"]["Base"]["answers"]) == ["project", "shareholders", "buyer", "country"]
    assert found["scenarios"]["Base"]["tests"]["project.npv"] == {
        "party": "project",
        "required": True,
        "figure": found["scenarios"]["Base"]["results"]["cash_flow.npv"],
        "threshold": 0,
        "passed": True,
    }
    assert found["scenarios"]["Base"]["verdicts"] == {
        "cash_flow": True,
        "finance": None,
        "levelised": True,
        "economic": True,
    }
    assert found["scenarios"]["Low sun"]["verdicts"]["cash_flow"] is False


def test_a_buyer_who_pays_more_than_the_alternative_does_not_gain():
    report = Report(PLANT, tariff=0.35)
    assert report.verdicts["levelised"] == "No"
    assert report.summary.startswith("The answer is No for the buyer")
    assert [report.tests["buyer.price"][x] for x in ("figure", "threshold")] == pytest.approx([0.377, 0.27], abs=0.002)


def test_a_site_that_pays_more_than_diesel_does_not_gain():
    report = Report(VILLAGE, tariff=0.9)
    assert report.verdicts["hybrid"] == "No"
    assert report.summary.startswith("The answer is No for the site: the tariff is not below")
    assert report.tests["site.saving"]["threshold"] == pytest.approx(0.653, abs=5e-4)
    assert Report(VILLAGE, tariff=0.9, appraisals="hybrid").verdicts["hybrid"] == "Yes"  # nobody pays it


def test_with_no_alternative_nothing_is_said_to_work_for_the_buyer(tmp_path):
    assert Report(write(tmp_path, {"appraisals": "levelised", "tariff": 9})).answers == {"project": "yes"}


@pytest.mark.slow
@pytest.mark.parametrize("price", [0, 0.6, 50])
def test_unserved_load_leads_whatever_its_price(price):
    short = {"generator_kw": 0, "battery_count": 4, "capacity_kwp": 40, "tariff": 0.6, "grant": 1e5}
    report = Report(VILLAGE, **short, lost_load_per_kwh=price)
    worst = report.results["hybrid.worst_unserved_share"]
    assert f"63.7% of the load goes unserved, and {worst:.1%} in the worst year" in report.summary.split(". ")[0]
    assert report.warned("Over 5% of the load goes unserved")


@pytest.mark.slow
def test_a_loss_in_hard_currency_leads():
    report = Report(DEAL, **DRIFTING, tariff=0.7)
    assert "the shareholders lose money in US$" in report.summary.split(". ")[0]
    assert ("IRR in US$", "−2.2%") in [(x.label, x.figure) for x in report.document.brief.answers[0].rows]
    assert report.warned("18%, below inflation of 25%")
    assert report.warned("18%, below the exchange rate's drift of 25%")
    assert [text for text in report.hazards if "Exchange rate" in text] == []


@pytest.mark.slow
def test_a_crisis_is_never_ranked_above_the_base():
    report = Report(DEAL)
    npvs = {name: case.results()["finance.npv"] for name, case in report.plan.cases.items()}
    assert npvs["A crisis in year 4"] > npvs["Base"]
    rankings = [grid for grid in document(report.analysis).scenarios.grids if "ranked" in grid.title]
    orders = [[row.cells[0] for row in grid.rows] for grid in rankings]
    assert any("A crisis in year 4" in order for order in orders)
    assert all("A crisis in year 4" not in order[: order.index("Signed")] for order in orders)


def test_a_devaluation_does_not_turn_a_no_into_a_yes():
    poor = {"tariff": 0.82, "tariff_foreign_share": 1, "appraisals": "cash_flow, finance", "discount_rate": 0.18}
    before, after = Report(DEAL, **poor), Report(DEAL, **poor, devaluation=0.5)
    assert min(after.results["finance.npv"], after.results["cash_flow.npv"]) > 0
    assert before.verdicts == {"cash_flow": "No", "finance": "No"}
    assert after.verdicts == before.verdicts


@pytest.mark.slow
def test_a_subsidised_cost_is_not_set_beside_diesel():
    report = Report(VILLAGE, appraisals="hybrid")
    assert report.results["hybrid.lcoe_before_grant"] == pytest.approx(0.447, abs=5e-4)
    assert "Cost of a kWh served" not in in_report(report)


def test_a_yes_that_rests_on_lost_load_says_so():
    report = Report(FACTORY, generator_kw=0, grid_price=0.03, demand_charge_per_kw=0)
    assert report.results["hybrid.lcoe"] > report.results["hybrid.baseline_lcoe"]
    assert report.verdicts["hybrid"] == "Yes"
    assert report.document.brief.hazards[0].startswith("The system pays only through the lost load that it avoids")


@pytest.mark.slow
def test_the_lcoe_that_moves_with_the_tariff_is_only_in_the_annex():
    assert "LCOE as in SAM" not in in_report(Report(DEAL))


@pytest.mark.slow
def test_dividends_above_profit():
    (warning,) = Report(DEAL).warned("Dividends exceed accumulated profit")
    assert "GHS\xa0306 million is paid out while the company's net worth is negative" in warning


def test_no_equity():
    report = Report(PLANT, debt_share=1, tariff=0.12)
    assert "there is little or no equity" in report.summary
    assert report.warned("There is no equity")


def test_a_grant_that_the_levelised_cost_ignores(tmp_path):
    # 10,000 and then 6,000, over 16,000 kWh for ten years at 10%.
    assert Report(write(tmp_path, {"appraisals": "levelised", "grant": 4000})).warned(
        "Net of it, 10.2 US cents a kWh would be 6.1 US cents a kWh"
    )


@pytest.mark.slow
def test_a_battery_that_earns_nothing(tmp_path):
    report = Report(write(tmp_path, {"battery_count": 2, "battery_price": 1000}))
    assert report.warned("Without it, Project NPV before tax would be US$14,600 rather than US$12,600")
    assert Report(FACTORY, battery_reserve=1, outages_per_month=0, outages=None).warned("earns next to nothing")


def test_a_rooftops_surplus_is_not_sold_at_the_tariff():
    roof = {"strategy": "self-consume", "battery_count": 0, "appraisals": "household, cash_flow", "tariff": 2000}
    report = Report(RELEASED["madagascar"], **roof)
    assert report.warned(f"nobody takes {1 - report.results['household.self_consumption']:.0%}"[:-2])
    assert Report(RELEASED["madagascar"], **roof, grant=2e6).verdicts == {"cash_flow": "Yes", "household": "No"}


def test_a_generator_that_never_wears(tmp_path):
    months = [5.26, 5.41, 5.66, 5.85, 5.71, 5.14, 4.62, 4.42, 4.69, 5.47, 5.58, 5.23]
    heads = ["Site", "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
    sun = {"Monthly sun": [[*heads, "Latitude", "Longitude"], ["Tamale", *months, 9.4, -0.85]]}
    values = {"appraisals": "hybrid, cash_flow", "first_year_energy_kwh": None, "life_years": 20, "capacity_kwp": 50}
    values |= {"capital_cost_per_kwp": 1500, "tariff": 0.45, "fuel_price_per_litre": 1.4, "battery_count": 8}
    values |= {"battery_kwh": 10, "battery_price": 2800, "battery_life_years": 10, "annual_load_kwh": 60000}
    values |= {"load_profile": "village", "grid": "none", "generator_kw": 15, "inflation_rate": "2.5%"}
    values |= {"degradation_rate": "0.5%", "om_per_kwp": 60, "generator_price_per_kw": 500}
    (warning,) = Report(write(tmp_path, values, sheets=sun)).warned("no O&M and no limit to its life")
    assert "would be 42 US cents a kWh rather than 37.7 US cents a kWh" in warning


@pytest.mark.parametrize(("count", "warns"), [(4, True), (20, False), (100, True)])
def test_a_battery_power_that_is_the_inverters_rating(count, warns):
    assert bool(Report(FACTORY, battery_count=count).warned("most batteries work between")) == warns


@pytest.mark.slow
def test_the_spilled_share_stands_beside_the_first_years_energy():
    report = Report(VILLAGE)
    assert report.results["plant.spilled_share"] == pytest.approx(0.44, abs=0.005)
    words = in_report(report)
    assert words[words.index("Energy in year 1") + 1] == "Share spilled in year 1"


def test_rounding_keeps_a_margin():
    value, now = 1_825_803 * 1.024, 1_825_803
    assert in_prose(rounded(value, units.MONEY, "US$", now), units.MONEY, "US$") == "US$1.87 million"
    assert in_prose(now, units.MONEY, "US$") == "US$1,825,803"


@pytest.mark.parametrize("lost_load", [0, 0.3])
@pytest.mark.parametrize(("batteries", "kwp"), [(0, 10), (4, 15)])
def test_a_price_on_lost_load_does_not_make_shedding_pay(lost_load, batteries, kwp):
    small = {"generator_kw": 0, "baseline_generator_kw": 60, "battery_count": batteries, "capacity_kwp": kwp}
    report = Report(VILLAGE, appraisals="hybrid", grant=0, lost_load_per_kwh=lost_load, **small)
    assert report.results["hybrid.npv"] > 0
    assert report.verdicts["hybrid"] == "No"


def test_a_site_that_loses_more_load_than_it_saves_money_does_not_gain():
    report = Report(VILLAGE, generator_kw=0, baseline_generator_kw=30, tariff=0.6, lost_load_per_kwh=3)
    assert 0 < report.results["hybrid.npv"] < report.results["cash_flow.npv"]
    assert report.verdicts["hybrid"] == "No"
    loss = report.results["cash_flow.npv"] - report.results["hybrid.npv"]
    assert report.tests["site.saving"]["figure"] == pytest.approx(-loss)


@pytest.mark.slow
@pytest.mark.parametrize(("appraisal", "tariff"), [("finance", 0.95), ("cash_flow", 0.85), ("levelised", 0.9)])
@pytest.mark.parametrize(
    "fall",
    [
        {"devaluation": 0.6, "devaluation_year": 2},
        {"yearly_overrides": [{"year": 2, "exchange_rate": 12 * 1.08**2 * 1.6}]},
    ],
    ids=["stated", "typed"],
)
def test_no_way_of_stating_a_devaluation_turns_a_no_into_a_yes(appraisal, tariff, fall):
    assert Report(DEAL, appraisals=appraisal, tariff=tariff).verdicts[appraisal] == "No"
    report = Report(DEAL, appraisals=appraisal, tariff=tariff, **fall)
    assert report.results[f"{appraisal}.npv"] > 0
    assert report.verdicts[appraisal] == "No"


@pytest.mark.slow
def test_a_drift_above_inflation_shows_the_foreign_return_and_is_warned_of():
    report = Report(DEAL, tariff=0.95, exchange_rate_growth=0.14)
    assert ("IRR in US$", "5.7%") in [(x.label, x.figure) for x in report.document.brief.answers[0].rows]
    assert report.warned("faster than inflation of 10%")


def test_levelised_alone_leads_with_a_loss_abroad():
    assert "loses money in US$" in Report(DEAL, appraisals="levelised", tariff=0.45, **DRIFTING).summary


@pytest.mark.slow
def test_after_a_devaluation_the_first_pages_tariff_is_where_the_verdict_turns():
    crisis = "A crisis in year 4"
    report = Report(DEAL, crisis, tariff=1.1)
    found = next(x for x in report.json["break_evens"] if x["result"] == "finance.lower_npv")["value"]
    assert [Report(DEAL, crisis, tariff=found * x).verdicts["finance"] for x in (0.999, 1.001)] == ["No", "Yes"]
    prices = report.document.room_for_error.grids[0].rows
    assert "net of the devaluation" in prices[0].cells[-1]


def test_one_sale_is_not_credited_to_the_project_and_the_site():
    report = Report(RELEASED["madagascar"], "Sell all", appraisals="household, cash_flow", tariff=300)
    assert "the site (the same sale, at the export price)" in report.summary


def test_a_token_stake_is_in_the_first_sentence():
    assert "little or no equity" in Report(PLANT, debt_share=0.999, tariff=0.12).summary


SMALL_LOAN = {"appraisals": "finance", "debt_share": "50%", "interest_rate": "0%", "loan_years": 4, "tax_rate": "0%"}


def test_what_the_shareholders_must_put_in_later_is_said(tmp_path):
    def sentence(*years):
        rows = [["Year", "Extra cost"], *([year, 5000] for year in years)]
        path = write(tmp_path, SMALL_LOAN | {"tariff": 0.25}, sheets={"Yearly overrides": rows}, name=f"{years}.xlsx")
        return Report(path).summary

    # The plant earns 16,000 kWh x 0.25 = 4,000 a year.
    assert "the shareholders must put in a further US$1,000 in year 7" in sentence(7)
    assert "a further US$2,000 in years 7 and 9" in sentence(7, 9)
    assert "a further US$2,250 in year 3" in sentence(3)  # with that year's debt service


def test_the_first_page_names_the_grant(tmp_path):
    path = write(tmp_path)
    assert "Grants pay 25% of the capex." in " ".join(Report(path, grant=2500).document.brief.hazards)
    assert not [x for x in Report(path).hazards if "rant" in x]
    assert not [x for x in Report(RELEASED["pakistan"], grant=3e7).hazards if "Grants" in x]


@pytest.mark.slow
def test_the_plant_s_size_is_a_choice_and_no_risk():
    assert not [x for x in Report(RELEASED["ghana"]).hazards if "Capacity" in x]


@pytest.mark.slow
def test_a_thin_margin_is_named_though_the_npv_steps_across_zero(example_files):
    factory = example_files["weak-grid"]
    cheap = {"fuel_price_per_litre": 0.6, "grid_price": 0.07}
    assert [Report(factory, yield_factor=x, **cheap).verdicts["hybrid"] for x in (0.95, 0.94)] == ["Yes", "No"]
    assert any(re.match(r"With 5\.\d% less energy", x) for x in Report(factory, **cheap).hazards)


@pytest.mark.slow
def test_a_sensitivity_keeps_the_limit_on_oversizing(example_files):
    npvs = [Report(example_files["mini-grid"], capacity_kwp=x).results["cash_flow.npv"] for x in (124, 126)]
    assert npvs[0] > 0 > npvs[1]
    case = Report(example_files["mini-grid"]).case
    found = switching_values(case, [a.capacity_kwp], LINES["cash_flow.npv"])[a.capacity_kwp]
    assert 124 < found.values[-1] < 126


@pytest.mark.slow
def test_the_lack_of_a_grid_is_not_called_idle():
    report = Report(VILLAGE, grid_price=0.3)
    assert not report.warned('"Grid" is filled')
    assert report.warned("It counts only when there is a grid")
