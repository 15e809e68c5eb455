"""The hourly balance, the bills and the rooftop appraisal."""

import json
from pathlib import Path

import pandas as pd
import pytest
from workbooks import command, refusal_of, write

import pipeline
from pipeline.assumptions.lists import MONTHS
from pipeline.hourly import site
from pipeline.model import checks
from pipeline.review.scenarios import checked_case

SAM = Path(__file__).parents[1] / "data/sam"
METERING = {
    "buy_all_sell_all": {"strategy": "sell all"},
    "net_billing_hourly": {"strategy": "self-consume and sell"},
    "net_metering_kwh_rollover": {"strategy": "self-consume and sell", "metering": "net metering"},
}
ROOF = {
    "appraisals": "household",
    "first_year_energy_kwh": None,
    "tariff": None,
    "capacity_kwp": 2,
    "solar_file": "sun.csv",
}
FLAT_LOAD = [["Hour", "Weight"], *([hour, 1] for hour in range(24))]


@pytest.fixture
def roof(tmp_path):
    """2 kW from 10:00 to 14:00 each day, and a steady load of 0.25 kW."""
    (tmp_path / "sun.csv").write_text("kWh\n" + "".join(f"{2 * (10 <= hour % 24 < 14)}\n" for hour in range(8760)))
    values = ROOF | {
        "strategy": "self-consume and sell",
        "annual_load_kwh": 2190,
        "grid_price": 0.2,
        "export_price": 0.05,
    }
    return pipeline.load(write(tmp_path, values, sheets={"Load shape": FLAT_LOAD}))


@pytest.mark.slow
@pytest.mark.parametrize("case", json.loads((SAM / "bills.json").read_text())["cases"], ids=lambda case: case["name"])
def test_bills_agree_with_sam(roof, case):
    inputs, outputs = case["inputs"], case["outputs"]
    is_banked = "rollover" in inputs["metering"]
    blocks = [
        {
            "period": n,
            "up_to_kwh": tier["up_to_kwh_per_month"],
            "price": tier["buy_usd_per_kwh"],
            "export_price": period["sell_usd_per_kwh"],
        }
        for n, period in enumerate(inputs["periods"], 1)
        for tier in period["tiers"]
    ]
    spans = [
        {"period": period, "days": f"{days}s", "from_hour": hour, "until_hour": hour + 1}
        for days in ("weekday", "weekend")
        for hour, period in enumerate(inputs[f"{days}_period_by_hour"])
    ]
    run = roof.replace(
        **METERING[inputs["metering"]],
        solar_file=SAM / inputs["generation_csv"],
        load_file=SAM / inputs["load_csv"],
        annual_load_kwh=None,
        capacity_kwp=6,
        tariff_blocks=blocks,
        time_of_use=spans,
        fixed_charge=inputs["fixed_charge_usd_per_month"],
        export_price=inputs["year_end_credit_usd_per_kwh"] if is_banked else None,
    ).run()
    months = run.table("household_months").iloc[:12]
    assert list(months["Bill without solar (US$)"]) == pytest.approx(
        outputs["monthly_bill_without_system_usd"], abs=1e-6
    )
    net = months["Bill with solar (US$)"] - months["Export income (US$)"]
    assert list(net) == pytest.approx(outputs["monthly_bill_with_system_usd"], abs=1e-6)
    first_year = run.lines.loc[1]
    assert first_year["household.bill_with"] - first_year["household.export_income"] == pytest.approx(net.sum())


def test_net_metering_by_period_keeps_a_bank_for_each(roof, tmp_path):
    # By day 7 kWh go out and 2 come in, and the 5 that are left are paid out. The evening's 3 are all bought.
    blocks = [{"period": 1, "price": 0.1, "export_price": 0.04}, {"period": 2, "price": 0.4, "export_price": 0.3}]
    study = roof.replace(tariff_blocks=blocks, time_of_use=[{"period": 2, "from_hour": 18, "until_hour": 6}])
    day = study.replace(metering="net metering by period").run().lines.loc[1] / 365
    assert [day["household.bill_with"], day["household.export_income"]] == pytest.approx([3 * 0.4, 5 * 0.04])
    one_bank = checked_case(study.replace(metering="net metering")._inputs, "Base")
    assert any("export prices are not used" in x.what for x in checks.warnings(one_bank))


def test_demand_charges_seasons_single_days_and_other_weekends(roof):
    def bill(*spans, **changes):
        blocks = [{"period": 1, "price": 0}, {"period": 2, "price": 1, "demand_charge": changes.pop("peak", None)}]
        spans = [{"period": 2, "from_hour": 0, "until_hour": 4} | span for span in spans]  # 1 kWh a day
        return roof.replace(tariff_blocks=blocks, time_of_use=spans, **changes).run().lines["household.bill_without"][1]

    # The year starts and ends on a Monday.
    assert bill({"days": "Monday"}) == pytest.approx(53)
    assert bill({"days": "weekends"}) == pytest.approx(104)
    assert bill({"days": "weekends"}, weekend="dimanche, lundi") == pytest.approx(105)
    assert bill({"days": "weekdays"}, weekend="Friday") == pytest.approx(365 - 52)
    assert bill({"from_month": 12, "until_month": 2}) == pytest.approx(90)
    winter = {"from_month": 12, "until_month": 2}
    assert bill(winter, peak=8, demand_charge_per_kw=4, levy_rate=0.5) == pytest.approx(135 + 3 * 2 + 12 * 1)
    with pytest.raises(pipeline.InputError, match="not a list of days"):
        bill({}, weekend="Fri-Sun")


def january_bill(study, kwh):
    return (
        study.replace(annual_load_kwh=kwh * 365 / 31).run().table("household_months")["Bill without solar (MGA)"]["Jan"]
    )


def test_the_jirama_bill(studies):
    study = studies["madagascar"]
    assert january_bill(study, 104) == pytest.approx(55236.26, abs=0.005)
    assert january_bill(study, 100) == pytest.approx(34000 * 1.048 + 8000 + 2.2 * 3018)
    assert january_bill(study.replace(fixed_charge=0, subscribed_kw=0, levy_rate=0, vat_rate=0), 320) == pytest.approx(
        154680
    )


@pytest.mark.parametrize(
    ("strategy", "exported", "bought", "income"),
    [
        ("sell all", 8, 6, 0.4),
        ("store and sell", 8, 6, 0.4),
        ("self-consume", 7, 5, 0),
        ("self-consume and sell", 7, 5, 0.35),
    ],
)
def test_each_strategy_with_no_battery(roof, strategy, exported, bought, income):
    run = roof.replace(strategy=strategy).run()
    day, saved = run.lines.loc[1] / 365, (6 - bought) * 0.2
    assert [day[f"household.{key}"] for key in ("export_kwh", "import_kwh", "export_income")] == pytest.approx(
        [exported, bought, income]
    )
    assert run.results["household.npv"] == pytest.approx(365 * (income + saved) * 6.144567 - 2000, abs=1e-3)
    whole_bill = 365 * 1.2 * 6.144567 * (bought == 6)
    assert run.results["household.npv"] - run.results["household.npv_paper_method"] == pytest.approx(
        whole_bill, abs=1e-3
    )
    assert run.results["household.self_sufficiency"] == pytest.approx(1 - bought / 6)
    assert run.results["household.self_consumption"] == pytest.approx(1 - exported / 8)


BATTERY = {"battery_count": 2, "battery_kwh": 1.25, "battery_price": 100, "battery_efficiency": 0.81}


def test_a_battery_gives_back_its_usable_depth_less_its_losses(roof):
    # 2 kWh are usable. Filling them takes 2 / 0.9, and they give back 2 × 0.9.
    day = roof.replace(**BATTERY).run().lines.loc[1] / 365
    assert day["household.import_kwh"] == pytest.approx(5 - 1.8)
    assert day["household.export_kwh"] == pytest.approx(7 - 2 / 0.9)
    sold = roof.replace(**BATTERY, strategy="store and sell").run().lines.loc[1] / 365
    assert sold["household.export_kwh"] == pytest.approx(8 - 2 / 0.9 + 1.8)
    windowed = roof.replace(**BATTERY, strategy="self-consume", battery_from_hour=14, battery_until_hour=18).run()
    assert windowed.lines["household.import_kwh"][1] / 365 == pytest.approx(4)


def test_degradation_reaches_the_hourly_balance(roof):
    lines = roof.replace(degradation_rate=0.1).run().lines
    assert lines["household.export_kwh"][3] / 365 == pytest.approx(8 * 0.81 - 1)
    assert lines["household.bill_saved"][3] == pytest.approx(365 * 0.2)


def test_the_inverter_is_picked_by_size_and_equipment_is_replaced(studies):
    run = studies["madagascar"].scenario("Self-consume").replace(module_count=5, inflation_rate=0).run()
    assert run.results["plant.project_cost"] == pytest.approx(1.2 * (5 * 453750 + 847000 + 7 * 176000))
    replaced = run.lines["plant.replacement"] / 1.2
    assert replaced[replaced > 0].to_dict() == pytest.approx({5: 1232000, 10: 1232000, 15: 2079000, 20: 1232000})
    with pytest.raises(pipeline.InputError, match="larger than every row"):
        studies["madagascar"].replace(module_count=8).run()


def test_a_batch_equals_its_cases_run_singly(studies):
    cases = pd.DataFrame(
        {
            "strategy": ["self-consume", "store and sell", "self-consume", "self-consume"],
            "battery_count": [3, 9, 0, 1],
            "module_count": [2, 7, 4, 3],
            "life_years": [25, 12, 20, 7],
            "tilt_deg": [10, 20, 30, 30],
            "fixed_charge": [0, 10, 20, 30],
        }
    )
    for case, (_, row) in zip(cases.to_dict("records"), studies["madagascar"].evaluate(cases).iterrows(), strict=True):
        assert row.to_dict() == pytest.approx(
            studies["madagascar"].replace(**case).run().results, rel=1e-9, nan_ok=True
        )


def test_a_change_of_price_does_not_simulate_again(studies, monkeypatch):
    before = studies["madagascar"].run().results["household.npv"]
    monkeypatch.setattr(site, "_run", None)
    dearer = studies["madagascar"].evaluate(pd.DataFrame({"export_price": [400, 500], "vat_rate": [0.2, 0.3]}))
    assert (dearer["household.npv"] > before).all()


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"Tariff blocks": [["Up to", "Price"], [100, 0.1], [300, 0.2]]}, "cell A3: The last block has a limit"),
        ({"Tariff blocks": [["Up to", "Price"], [300, 0.1], [100, 0.2], [None, 0.3]]}, "cell A3: Each block"),
        ({"Tariff blocks": [["Period", "Price"], [1, 0.1], [2, 0.2]]}, 'period "2" has no hours'),
        ({"Time of use": [["Period", "From", "Until"], [2, 18, 22]]}, 'has no period "2"'),
        ({"Load shape": FLAT_LOAD[:-1]}, "no weight for hour 23"),
        ({"Load shape": []}, "when the energy is used"),
    ],
)
def test_incomplete_tariffs_and_loads_are_refused(roof, tmp_path, sheets, words):
    values = ROOF | {"strategy": "self-consume", "annual_load_kwh": 2190, "grid_price": 0.2}
    assert words in refusal_of(write(tmp_path, values, sheets={"Load shape": FLAT_LOAD} | sheets))


def test_a_solar_file_serves_every_appraisal(roof):
    results = roof.replace(appraisals="cash_flow", tariff=0.1, performance_ratio=0.5).run().results
    assert results["plant.first_year_energy_kwh"] == 8 * 365  # no loss is taken again
    with pytest.raises(pipeline.InputError, match="was not found"):
        roof.replace(solar_file="elsewhere.csv").run()


def test_what_a_rooftop_takes_for_granted_is_warned_of(tmp_path):
    sun = [["Site", *MONTHS, "Latitude", "Longitude"], ["Thiès", *[5.5] * 12, 14.8, -16.9]]
    values = ROOF | {"solar_file": None, "strategy": "self-consume", "annual_load_kwh": 2190, "grid_price": 0.2}
    sheets = {"Load shape": FLAT_LOAD, "Monthly sun": sun}
    printed = command("check", write(tmp_path, values | {"inverter_life_years": 5}, sheets=sheets))[1]
    assert "a life but no price" in printed
    assert "Warning" not in command("check", write(tmp_path, values, sheets=sheets))[1]
    sun[1][-1] = -36.9  # at sea
    assert "assumed from its longitude to be UTC-2" in command("check", write(tmp_path, values, sheets=sheets))[1]
