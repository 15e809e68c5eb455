"""A plant that sells to the grid by the hour: hand cases on days that are all the same, and what its report says."""

import pytest
from engines import ENGINES, Recalculated
from live_workbooks import disagreements, results_of
from reports import Report
from workbooks import write

import pipeline
from pipeline.assumptions.catalogue import CATALOGUE
from pipeline.common import grid_sale
from pipeline.layout.document import document

# 2 kW of sun from 10:00 to 14:00, so 8 kWh a day.
PLANT = {"first_year_energy_kwh": None, "capacity_kwp": 2, "solar_file": "sun.csv", "tariff": 0.1}
BATTERY = {"battery_count": 1, "battery_kwh": 3.6, "battery_usable_depth": 1, "battery_efficiency": 0.81}
BATTERY |= {"battery_price": 500, "battery_power_kw": 1}
PEAK = {"from_hour": 18, "until_hour": 22, "price_factor": 3}
PROMISE = {"sale_periods": [PEAK | {"promised_kw": 1}], "shortfall_penalty": 0.5}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plant")
    (folder / "sun.csv").write_text("kWh/kWp\n" + "".join(f"{1 * (10 <= hour % 24 < 14)}\n" for hour in range(8760)))
    return write(folder, PLANT)


@pytest.fixture(scope="module")
def run(path):
    study = pipeline.load(path)
    return lambda **changes: study.replace(**changes).run()


def daily(found, key="plant.revenue", year=1):
    return found.lines[key][year] / 365


def test_an_export_limit_spills_the_rest(run):
    found = run(export_limit_kw=1.5)
    assert daily(found) == pytest.approx(0.1 * 6)
    assert found.results["plant.limited_share"] == pytest.approx(0.25)


def test_a_battery_moves_energy_to_the_peak_and_loses_some(run):
    found = run(**BATTERY, sale_periods=[PEAK])
    assert daily(found) == pytest.approx(0.1 * (4 + 3 * 3.24))
    shares = [found.results[f"plant.{x}_share"] for x in ("direct", "stored", "battery_loss", "limited")]
    assert shares == pytest.approx([0.5, 3.24 / 8, 0.76 / 8, 0])


def test_a_peak_that_does_not_pay_for_the_losses_is_left_alone(run):
    assert daily(run(**BATTERY, sale_periods=[PEAK | {"price_factor": 1.2}])) == pytest.approx(0.8)


def test_a_shortfall_pays_damages_which_grow_as_the_battery_fades(run):
    found = run(**BATTERY, **PROMISE, battery_fade_rate=0.05, battery_life_years=5)
    assert daily(found) == pytest.approx(0.1 * (4 + 3 * 3.24 - 0.5 * 3 * 0.76))
    assert found.results["plant.worst_shortfall_share"] == pytest.approx(1 - 3.24 * 0.8 / 4)
    assert daily(found, "plant.shortfall_kwh", 6) == pytest.approx(0.76)
    assert found.lines["plant.replacement"][5] == 500


def test_curtailment_cuts_the_sale_but_not_the_promise_and_the_country_counts_what_arrives(run):
    economic = {"appraisals": "cash_flow, economic", "economic_discount_rate": 0.1, "fuel_price_per_litre": 1}
    found = run(**BATTERY, **PROMISE, **economic, displaced_litres_per_kwh=0.3, curtailment=0.2, deemed_share=0.5)
    assert daily(found) == pytest.approx(0.1 * (0.9 * (4 + 3 * 3.24) - 0.5 * 3 * 0.76))
    assert daily(found, "economic.energy_kwh") == pytest.approx(0.8 * 7.24)


def test_the_generation_cost_is_the_tariff_at_which_the_seller_breaks_even(run):
    deal = BATTERY | PROMISE | {"appraisals": "levelised", "fixed_payment": 40, "collection_rate": 0.9, "tax_rate": 0.3}
    deal |= {"om_share_of_first_revenue": 0.1, "curtailment": 0.1}
    tariff = run(**deal).results["levelised.generation_cost"]
    assert run(**deal, tariff=tariff).results["levelised.npv"] == pytest.approx(0, abs=1e-6)


def test_the_report_sets_the_battery_beside_none_and_alarms_at_a_broken_promise(path):
    report = Report(path, **BATTERY, **PROMISE)
    gain = 0.1 * ((4 + 3 * 3.24 - 1.5 * 0.76) - (8 - 1.5 * 4)) * 365 * 6.144567105704685 - 500
    assert "(on the promise alone): only 81% of the promised energy is delivered in the worst year" in report.summary
    told = report.document.variants[0].sentences[0]
    assert f"without a battery, Project NPV before tax is higher by US${round(gain, -1):,.0f}." in told
    assert "knowledge of the day ahead" in next(iter(document(report.analysis).chapters.values())).sentences[0]


def test_a_dull_year_raises_the_damages(path):
    loan = {"appraisals": "finance", "debt_share": 0.5, "interest_rate": 0.05, "loan_years": 5, "tax_rate": 0}
    report = Report(
        path,
        **BATTERY | {"battery_kwh": 9, "battery_power_kw": 2},
        **loan,
        **PROMISE | {"sale_periods": [PEAK | {"promised_kw": 1.6}]},
    )
    base, dull = (x.case.results()["plant.total_damages"] for x in report.analysis.stresses[0].rows[:2])
    assert [base, dull] == pytest.approx([0, 3650 * 0.1 * 1.5 * (6.4 - 6.48 * (1 - 1.2815516 * 0.06))], rel=1e-5)


def test_a_promise_with_no_penalty_and_a_battery_with_no_hours_are_warned_of(path):
    assert Report(path, **BATTERY, sale_periods=PROMISE["sale_periods"]).warned("a shortfall costs nothing")
    assert Report(path, **BATTERY).warned("earns nothing")
    assert not Report(path, **BATTERY, **PROMISE).warned("earns nothing")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sale_periods": [PEAK, {"from_hour": 21, "until_hour": 2}]}, "overlaps the one from 18 until 22"),
        (PROMISE | {"export_limit_kw": 0.9}, "1 kW is above the export limit of 0.9 kW"),
        ({"export_limit_kw": 1, "solar_file": None, "first_year_energy_kwh": 3000}, "no hourly sun"),
        ({"export_limit_kw": 1, "battery_count": 1, "battery_kwh": 2}, "Battery price"),
        ({"curtailment": 0.1, "appraisals": "hybrid"}, "this study supplies a site"),
    ],
)
def test_a_contract_that_cannot_be_run_is_refused(run, changes, words):
    with pytest.raises(pipeline.InputError, match=words):
        run(**changes)


@pytest.mark.slow
@pytest.mark.parametrize("engine", ENGINES)
def test_the_tariff_the_penalty_and_curtailment_stay_live(example_files, studies, tmp_path, engine):
    changes = {"tariff": 0.08, "shortfall_penalty": 1.5, "curtailment": 0.05}
    cells = {("tariff", 0, (0, 4)) if key == "tariff" else key: x for key, x in changes.items()}  # the Base's own
    sheet = Recalculated(results_of(example_files["solar-storage"]), tmp_path, engine, cells)
    assert disagreements(sheet, studies["solar-storage"].replace(**changes).run()) == []
    assert "ERROR" not in " ".join(sheet.texts("Summary"))


THERMAL = {"appraisals": "levelised", "alt_capital_cost_per_kw": 1, "alt_capacity_kw": 1, "alt_fuel_cost_per_kwh": 0.12}
THERMAL |= {"capital_cost_per_kwp": 100}


def test_a_buyer_is_judged_on_the_kwh_that_it_receives(path):
    assert Report(path, **THERMAL, curtailment=0.3).verdicts["levelised"] == "Yes"
    report = Report(path, **THERMAL, curtailment=0.3, deemed_share=1)
    assert report.verdicts["levelised"] == "No"
    assert report.tests["buyer.price"]["figure"] == pytest.approx(0.1 / 0.7)


def test_a_broken_promise_does_not_make_the_buyer_gain(path):
    assert Report(path, **THERMAL, **PROMISE).verdicts["levelised"] == "No"


def test_a_fixed_payment_for_no_delivery_and_an_ignored_cycle_life_are_warned_of(path):
    assert Report(path, **PROMISE, fixed_payment=900).warned("paid in full, although 100% of the promise is missed")
    assert Report(path, **BATTERY, **PROMISE, battery_life_cycles=1200).warned("With a life of 3 years")


def test_typed_energy_beyond_the_inverters_is_warned_of(path):
    assert Report(path, export_limit_kw=9, inverter_kw=2, first_year_energy_kwh=4000).warned("more than the inverters")


def test_unpaid_bills_do_not_lessen_the_damages(run):
    assert daily(run(**PROMISE | {"shortfall_penalty": 2}, collection_rate=0.5)) == pytest.approx(0.1 * (8 - 24))


def test_a_blank_that_is_looked_at_does_not_spoil_a_simulation(path):
    case = Report(path, **PROMISE).case
    case[CATALOGUE["cost_of_equity_foreign"]]
    assert case.evaluation(grid_sale.first_year)["solar"].sum() == pytest.approx(2920)
