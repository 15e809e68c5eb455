"""Customers and hosts: hand cases on a site whose every day is the same, and what must hold of any such deal."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from reports import Report
from workbooks import write

import pipeline
from pipeline.common.built import who_sells

ANNUITY = 6.144567105704685  # of ten years at 10%
# 2 kW of sun from 10:00 to 14:00, and a steady load of 0.25 kW. So each day 1 kWh is used, and 7 are left over.
SITE = {
    "appraisals": "hybrid, cash_flow",
    "first_year_energy_kwh": None,
    "capacity_kwp": 2,
    "solar_file": "sun.csv",
    "annual_load_kwh": 2190,
    "grid": "connected",
    "grid_price": 0.3,
    "tariff": 0.2,
}
SHAPE = {"Load shape": [["Hour", "Weight"], *([hour, 1] for hour in range(24))]}
BATTERY = {"battery_count": 1, "battery_kwh": 2, "battery_price": 100, "battery_efficiency": 1, "battery_hours": 1}
DIESEL = {"generator_kw": 1, "generator_price_per_kw": 300, "fuel_price_per_litre": 1}
# 2,190 kWh a year: 1,200 at the study's 0.20, and 990 at 0.50.
CLASSES = [
    {"name": "Homes", "count": 20, "kwh_per_month": 5},
    {"name": "Shops", "count": 5, "kwh_per_month": 16.5, "tariff": 0.5},
]
VILLAGE = {"annual_load_kwh": None, "customers": CLASSES}
HOST = {"sells_to": "a host"}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (folder / "sun.csv").write_text("kWh/kWp\n" + "".join(f"{1 * (10 <= hour % 24 < 14)}\n" for hour in range(8760)))
    return write(folder, SITE, sheets=SHAPE)


@pytest.fixture(scope="module")
def run(path):
    study = pipeline.load(path)
    return lambda **changes: study.replace(**changes).run()


def test_each_class_pays_its_own_tariff_and_some_bills_are_never_paid(run):
    found = run(**VILLAGE, collection_rate=0.9)
    assert found.lines["plant.revenue"][1] == pytest.approx(0.9 * (240 + 495))
    assert found.results["hybrid.bill_per_customer"] == pytest.approx(735 / 25 / 12)
    assert found.results["hybrid.revenue_per_customer"] == pytest.approx(0.9 * 735 / 25 / 12)
    assert found.results["hybrid.solar_sold_share"] == pytest.approx(1 / 8)


def test_demand_ramps_up_and_a_typed_year_takes_its_place(run):
    lines = run(ramp_start=0.4, ramp_years=4, yearly_overrides=[{"year": 3, "load_kwh": 1000}]).lines
    assert list(lines["plant.sold_kwh"].loc[1:5]) == pytest.approx([876, 1314, 1000, 2190, 2190])


def test_the_network_s_losses_are_bought_and_not_billed(run):
    lines = run(network_losses=0.2).lines
    assert lines["plant.sold_kwh"][1] == pytest.approx(2190)
    assert lines["hybrid.import_kwh"][1] == pytest.approx(20 * 0.25 / 0.8 * 365)


def test_connections_cost_and_earn_the_same_with_solar_and_without(run):
    plain, connected = run(**VILLAGE).results, run(**VILLAGE, connection_cost=40, grant_per_connection=30).results
    assert connected["cash_flow.npv"] - plain["cash_flow.npv"] == pytest.approx(-25 * 10)
    assert connected["hybrid.npv"] == pytest.approx(plain["hybrid.npv"])
    assert connected["hybrid.cost_per_connection"] == pytest.approx(plain["plant.project_cost"] / 25 + 40)


def test_a_developer_is_paid_for_its_own_energy_and_buys_none(run):
    found = run(**HOST, deemed_share=0.5)
    assert found.lines["plant.sold_kwh"][1] == pytest.approx(365 * (1 + 3.5))
    assert found.results["cash_flow.npv"] == pytest.approx(
        0.2 * 4.5 * 365 * ANNUITY - found.results["plant.project_cost"]
    )
    assert found.results["hybrid.host_npv"] == pytest.approx((0.3 - 0.2 * 4.5) * 365 * ANNUITY)


def test_a_lease_needs_no_tariff_and_is_named(path):
    report = Report(path, **HOST, tariff=None, fixed_payment=100)
    assert report.results["hybrid.host_npv"] == pytest.approx((0.3 * 365 - 100) * ANNUITY)
    assert "leases them to the host" in who_sells(report.case)


def test_the_report_gives_the_tariffs_at_which_both_gain(path):
    cost = 0.1 * 365 * ANNUITY  # so that the developer needs 0.10, and the host pays 0.30 for the grid
    told = Report(path, **HOST, capital_cost_per_kwp=cost / 2).opening("Room for error")
    assert told.startswith(
        "The host and the developer both gain at prices from 10 US cents a kWh to 30 US cents a kWh."
    )
    assert (
        Report(path, **HOST, capital_cost_per_kwp=2 * cost)
        .opening("Room for error")
        .startswith("No tariff lets both gain")
    )


def test_a_host_that_loses_is_told_so_although_the_system_pays(path):
    report = Report(path, **HOST, capital_cost_per_kwp=100, tariff=0.35)
    assert report.results["hybrid.npv"] > 0
    assert report.verdicts == {"hybrid": "No", "cash_flow": "Yes"}


def test_two_sets_burn_less_than_one_of_twice_the_size(run):
    def litres(**sets):
        fuel = {"generator_idle_litres_per_kw_hour": 0.1, "generator_litres_per_kwh": 0.2, "generator_minimum_load": 0}
        return run(**DIESEL | sets | fuel, grid="none", grid_price=None).lines["hybrid.baseline_fuel_litres"][1] / 8760

    assert [litres(generator_kw=0.5, generator_count=2), litres()] == pytest.approx([0.05 + 0.05, 0.1 + 0.05])


def test_a_battery_alone_charges_on_its_timer(run):
    timers = {"charge_from_hour": 0, "charge_until_hour": 4, "battery_from_hour": 18, "battery_until_hour": 22}
    found = run(**BATTERY, **timers, capacity_kwp=0, appraisals="hybrid", tariff=None)
    assert found.lines["hybrid.import_kwh"][1] == pytest.approx(2190)
    assert found.lines["hybrid.battery_cycles"][1] == pytest.approx(365 / 2)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sells_to": "the grid"}, "sells to customers or to a host"),
        (HOST | {"appraisals": "cash_flow"}, "Add hybrid"),
        (HOST | VILLAGE, "does not sell to customers"),
        ({"tariff": None, "fixed_payment": 0}, "the fixed payment is 0"),
        ({"ramp_start": 0.5}, "Year of mature demand"),
        ({"appraisals": "cash_flow", "capacity_kwp": 0}, "capacity"),
        (BATTERY | {"capacity_kwp": 0, "battery_hours": None}, "no inverter"),
    ],
)
def test_what_does_not_go_together_is_refused(run, changes, words):
    with pytest.raises(pipeline.InputError, match=words):
        run(**changes)


def test_the_blanks_that_flatter_are_named(path):
    told = Report(path, **BATTERY, tariff=0.5).opening("Room for error")
    assert all(x in told for x in ("mature demand from the first", "loses no energy", "Every bill is paid", "fades"))


OPTIONS = (
    [{}, BATTERY, BATTERY | {"battery_efficiency": 0.8, "battery_life_years": 4, "battery_fade_rate": 0.03}],
    [{}, DIESEL | {"outages_per_month": 20, "outage_hours": 4, "generator_life_hours": 3000, "lost_load_per_kwh": 1}],
    [{}, {"export_price": 0.05}, {"deemed_share": 1}, {"fixed_payment": 50, "tariff_factor": 1.2}],
    [{}, {"charge_from_hour": 1, "charge_until_hour": 5}, {"peak_limit_kw": 0.1}],
    [{}, {"grant": 300, "grant_year": 2}, {"construction_years": 2, "inflation_rate": 0.05, "om_per_kwp": 10}],
    [{}, {"ramp_start": 0.3, "ramp_years": 3}, {"network_losses": 0.1, "degradation_rate": 0.01}],
)
DEALS = st.tuples(*map(st.sampled_from, OPTIONS)).map(lambda picks: {k: x for p in picks for k, x in p.items()})


@given(DEALS)
def test_host_and_developer_share_the_system_s_gain_and_no_kwh_is_billed_that_was_not_made(run, deal):
    found = run(**HOST, **deal)
    results, lines = found.results, found.lines
    assert results["hybrid.host_npv"] + results["cash_flow.npv"] == pytest.approx(results["hybrid.npv"])
    assert (lines["plant.sold_kwh"] <= lines["plant.energy_kwh"] + 1e-6).all()


@given(DEALS)
def test_customers_are_billed_no_more_than_was_made_or_bought(run, deal):
    lines = run(**VILLAGE, **deal).lines
    supplied = lines["plant.energy_kwh"] + lines["hybrid.import_kwh"] + lines["hybrid.generator_kwh"]
    assert (lines["plant.sold_kwh"] <= supplied * (1 - deal.get("network_losses", 0)) + 1e-6).all()


CUTS = {"outages": [{"from_hour": 18, "until_hour": 22}]}


@pytest.mark.parametrize("losses", [0.03, 0.07, 0.08, 0.11])
def test_a_baseline_with_no_supply_serves_exactly_nothing(run, losses):
    found = run(**VILLAGE, **BATTERY, grid="none", network_losses=losses, ramp_start=0.37, ramp_years=7)
    assert not found.lines["hybrid.baseline_served_kwh"].any()


def test_a_host_does_not_gain_by_a_smaller_generator_that_sheds_its_load(path):
    report = Report(path, **HOST, **CUTS, **DIESEL | {"generator_kw": 0, "baseline_generator_kw": 1}, tariff=0.75)
    assert report.results["hybrid.host_npv"] > 0
    assert report.verdicts["hybrid"] == "No"
    assert "the saving comes only from serving less of the load" in report.summary


def test_a_host_s_gain_from_lost_load_is_not_called_cash(path):
    report = Report(path, **HOST, **CUTS, **BATTERY, battery_reserve=1, lost_load_per_kwh=5, tariff=1)
    assert report.answers["site"] == "conditional"
    assert "the host pays more than it saves in years 1 to" in report.summary
    assert any("pays only through the lost load" in x for x in report.document.brief.hazards)


def test_a_lease_is_quoted_as_a_rent(path):
    report = Report(path, **HOST, tariff=None, fixed_payment=100, capital_cost_per_kwp=50 * ANNUITY / 2)
    assert "both gain at prices from US$50 to US$109. Those are prices in year 1" in report.opening("Room for error")
    assert [(x.label, x.words) for x in report.document.brief.cards[2:]] == [
        ("Fixed payment", "US$100 in year 1, with no rise"),
        ("Grid price", "30 US cents a kWh in year 1, with no rise"),
    ]


def test_the_first_page_names_a_shock_that_turns_the_host_to_a_loss(path):
    loan = {"debt_share": 0.5, "interest_rate": 0.05, "loan_years": 5, "tax_rate": 0, "capital_cost_per_kwp": 100}
    report = Report(path, **HOST, **loan, appraisals="hybrid, finance", deemed_share=1, tariff=0.035)
    assert "The answer for the host turns to No with: 30% less demand." in report.document.brief.hazards


def test_a_late_typed_year_does_not_hide_a_missing_ramp(path):
    report = Report(path, tariff=0.5, yearly_overrides=[{"year": 9, "load_kwh": 2000}])
    assert "mature demand from the first day" in report.opening("Room for error")
