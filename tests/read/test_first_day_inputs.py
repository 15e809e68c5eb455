"""Inputs as people have them on the first day: bills, a roof, a whole battery, times of day and dollars."""

import datetime
import json
import re

import numpy as np
import openpyxl
import pytest
from reports import Report
from workbooks import Cell, command, refusal_of, value_read, write

import pipeline
from pipeline.hourly.records import MONTH_DAYS
from pipeline.layout import provenance
from pipeline.parse.calendar import hours_of, month_of
from pipeline.read.workbook import read_workbook

SITE = {"appraisals": "hybrid", "solar_file": "sun.csv", "first_year_energy_kwh": None, "tariff": None}
SITE |= {"load_profile": "factory"}
TARIFF = {
    "Tariff blocks": [["Period", "Price"], ["Off-peak", 0.1], ["Peak", 0.3]],
    "Time of use": [["Period", "From", "Until"], ["peak", "18:00", datetime.time(22)]],
}
HEADS = ["Month", "kWh", "Period"]
BILLS = [[month, kwh, period] for month in range(1, 13) for kwh, period in ((1000 * month, "off peak"), (500, "PEAK"))]
NAIRA = {"currency": "NGN", "foreign_currency": "US$", "exchange_rate": 1500}


@pytest.fixture
def site(tmp_path):
    """Writes a site whose array gives 1 kW for each kWp from 10:00 to 14:00."""
    (tmp_path / "sun.csv").write_text("kWh/kWp\n" + "".join(f"{1 * (10 <= x % 24 < 14)}\n" for x in range(8760)))

    def written(bills=BILLS, values=None, tariff=TARIFF):
        return write(tmp_path, SITE | (values or {}), sheets={**tariff, "Monthly consumption": [HEADS, *bills]})

    return written


@pytest.mark.parametrize(
    "more", [{}, {"load_variation": "20%", "weekend": "Friday"}, {"load_profile": "mill"}], ids=str
)
def test_each_month_and_period_has_the_kwh_of_its_bill(site, more):
    report = Report(site(values=more))
    days = report.case.model.values["load"].kwh.reshape(365, 24)
    months = np.split(days, np.cumsum(MONTH_DAYS)[:-1])
    assert [x[:, 18:22].sum() for x in months] == pytest.approx([500] * 12)
    assert [x.sum() for x in months] == pytest.approx([1000 * month + 500 for month in range(1, 13)])
    bill = pipeline.Run(report.case).lines["hybrid.baseline_unindexed_bill"][1]
    assert bill == pytest.approx(78_000 * 0.1 + 6000 * 0.3)
    assert bool(report.warned("spread evenly")) == ("load_profile" in more)


def test_a_missing_month_takes_the_mean_day_of_the_others(site):
    bills = [[name, 10 * days] for name, days in zip(("Jan", "févr.", 3, 4, 5, 6), MONTH_DAYS.tolist(), strict=False)]
    report = Report(site(bills, {"grid_price": 0.2, "annual_load_kwh": 99_000}, {}))
    assert pipeline.Run(report.case).lines["hybrid.load_kwh"][1] == pytest.approx(3650)
    assert report.warned("no bill for July, August, September, October, November and December")
    assert report.warned('"Yearly consumption" is filled')
    assert "cover only 5 months" in refusal_of(site(bills[:5], {"grid_price": 0.2}, {}))


def test_a_missing_month_is_shared_between_the_periods_as_the_others_are(site):
    december = Report(site(BILLS[:-2])).case.model.values["load"].kwh.reshape(365, 24)[-31:]
    assert (december.sum(), december[:, 18:22].sum()) == pytest.approx((71_500 * 31 / 334, 5500 * 31 / 334))


@pytest.mark.parametrize(
    ("bills", "words"),
    [
        ([*BILLS, ["March", 5, "peak"]], "cell A26: March is given twice, here and in A7."),
        ([*BILLS, ["March", 5]], "cell A26: March is given twice"),
        ([*BILLS, [3, 5, "night"]], 'cell C26: The tariff has no period "night".'),
        (BILLS[:-1], 'cell C24: December has no consumption for the period "Peak".'),
        ([*BILLS[:-1], ["jui", 5, "peak"]], 'cell A25: "jui" is not clearly a month.'),
        ([[month, 0] for month in range(1, 13)], "Every bill is for 0 kWh."),
    ],
)
def test_a_bad_bill_is_refused_with_its_cell(site, bills, words):
    assert words in refusal_of(site(bills))


def test_a_format_2_workbook_keeps_its_own_sheet_of_that_name(site):
    path = site(values={"format_version": 2, "annual_load_kwh": 1000})
    assert pipeline.load(path).run().lines["hybrid.load_kwh"][1] == pytest.approx(1000)


def test_a_program_may_give_names_and_times(site):
    study = pipeline.load(site())
    again = study.replace(
        tariff_blocks=[{"period": 1, "price": 0.1}, {"period": "Pointe", "price": 0.3}],
        time_of_use=[
            {"period": "pointe", "from_hour": "18:00", "until_hour": 22, "from_month": "Jan", "until_month": 12}
        ],
        monthly_consumption=[
            {"month": month, "kwh": kwh, "period": "pointe" if period == "PEAK" else 1} for month, kwh, period in BILLS
        ],
    )
    assert again.run().results == pytest.approx(study.run().results, nan_ok=True)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["peek", 18, 22]], 'cell A2: The tariff has no period "peek". Did you mean "Peak"?'),
        ([["peak", "18:30", 22]], "Type the nearest whole hour"),
        ([["peak", 18, 22], ["off-peak", 22, 6]], "have no price"),
        ([], 'The period "Peak" has no hours.'),
    ],
)
def test_bad_periods_are_refused(site, rows, words):
    assert words in refusal_of(site(tariff=TARIFF | {"Time of use": [["Period", "From", "Until"], *rows]}))


MONTHS = {
    1: ("Jan", "JANUARY", "janv.", "Jan-24", "janvier 2025", "01/2025", "2025-01", "Jan '25", "15 Jan 2025"),
    2: ("Feb", "févr.", "Février", "fev", "FÉV 2024", datetime.datetime(2025, 2, 1), "2025-02-28"),
    3: ("Mar", "mars"),
    5: ("May", "mai"),
    6: ("Jun", "juin"),
    7: ("Jul", "juil.", "juillet"),
    8: ("Aug", "août", "aout", "Aoû"),
    9: ("Sep", "Sept", "sept.", "septembre"),
    12: ("déc.", "Décembre\u00a02024"),
    None: ("jui", "ma", "Jan-Feb", "01/02/2025", "marsh", "summer", datetime.datetime(1900, 1, 3)),
}
HOURS = {
    18: ("18:00", "18h00", "18 h 00", "6 pm", "6:00 PM", "6p.m.", "18:00:00", datetime.time(18)),
    24: ("24:00", datetime.timedelta(days=1), datetime.datetime(1900, 1, 1)),
    0: ("00:00", "12 am", datetime.time(0)),
    12: ("12 pm",),
    5.5: ("5:30",),
    None: ("18", "13 pm", "18:75", "18:00-22:00", datetime.datetime(1900, 1, 18)),
}


@pytest.mark.parametrize(("read", "known"), [(month_of, MONTHS), (hours_of, HOURS)])
def test_the_usual_spellings(read, known):
    assert [(x, read(x)) for number, typed in known.items() for x in typed if read(x) != number] == []


def test_an_hour_on_the_main_sheet_may_be_a_time(tmp_path):
    assert value_read(write(tmp_path, {"battery_from_hour": datetime.time(17)}), "battery_from_hour") == (17, [])


@pytest.mark.parametrize(
    "kind",
    [
        {"grid_price": 0.2, "battery_life_cycles": 500},
        {"appraisals": "household", "strategy": "self-consume", "grid_price": 0.2},
        {"appraisals": "cash_flow", "tariff": 0.1, "export_limit_kw": 5, "load_profile": None},
    ],
    ids=str,
)
def test_a_whole_battery_gives_the_figures_of_the_same_one_by_count(site, kind):
    study = pipeline.load(site([], kind | {"annual_load_kwh": 20_000}, {})).replace(battery_life_years=4)
    whole = study.replace(battery_total_kwh=30, battery_price_per_kwh=150).run().results
    by_count = study.replace(battery_count=3, battery_kwh=10, battery_price=1500).run().results
    assert whole == pytest.approx(by_count, nan_ok=True)
    assert whole["plant.project_cost"] == 14_500


def test_a_battery_given_both_ways_is_refused(tmp_path):
    path = write(tmp_path, {"battery_total_kwh": 30, "battery_price_per_kwh": 150, "battery_count": 0})
    assert "cell B9: The battery is given both as a whole and by count." in refusal_of(path)


@pytest.mark.parametrize(("size", "warns"), [("60 MWh", False), (60, True), ("6 GWh", True)])
@pytest.mark.parametrize("row", ["battery_total_kwh", "battery_kwh"])
def test_a_battery_s_size_is_judged_beside_the_plant_s(tmp_path, row, size, warns):
    rest = {"battery_price_per_kwh": 1} if "total" in row else {"battery_count": 1, "battery_price": 1}
    report = Report(write(tmp_path, {"capacity_kwp": "30 MW", "first_year_energy_kwh": 5e7, row: size} | rest))
    assert (bool(report.warned("The battery holds")), report.warned("unusual")) == (warns, [])


@pytest.mark.parametrize(("area", "warns"), [(100, False), (99, True)])
def test_a_capacity_beyond_the_roof_is_warned_of(tmp_path, area, warns):
    report = Report(write(tmp_path, {"roof_area_m2": area}))
    assert ["larger than the roof" in str(x) for x in report.plan.warnings] == [True] * warns
    assert ("The roof takes only 9.9 kWp." in report.document.brief.hazards) == warns


@pytest.mark.parametrize(
    ("key", "typed", "naira"),
    [
        ("grant", "US$450", 675_000),
        ("grant", "450 USD", 675_000),
        ("grant", "$0.45k", 675_000),
        ("grant", "NGN 450", 450),
        ("tariff", "US$80/MWh", 120),
        ("capital_cost_per_kwp", Cell(0.5, unit="US$/W"), 750_000),
    ],
)
def test_an_amount_in_the_foreign_currency_is_converted(tmp_path, key, typed, naira):
    assert value_read(write(tmp_path, {key: typed} | NAIRA), key) == (naira, [])


def test_a_converted_amount_is_shown_both_ways_copied_as_typed_and_stays_put(tmp_path):
    scenarios = {"Weak": {"exchange_rate": 2000}, "Both": {"exchange_rate": 2000, "grant": "US$2"}}
    sheets = {"Replacements": [["Year", "Cost"], [5, "US$3"]]}
    path = write(tmp_path, NAIRA | {"grant": "US$2"}, scenarios, sheets)
    report = Report(path)
    assert [report.inputs.of(x)["grant"].value for x in ("Base", "Weak", "Both")] == [3000, 3000, 4000]
    assert len(report.warned('"Grant" was typed in the foreign currency, and does not follow')) == 1
    assert report.warned("is filled, but") == []
    row = next(x for x in provenance.assumptions(report.case, {}).rows if x.cells[0] == "Grant")
    assert row.cells[-1] == "Typed as US$ 2, and converted once at 1,500."
    assert command("new", tmp_path / "copy.xlsx", "--from", path)[0] == 0
    copy = read_workbook(tmp_path / "copy.xlsx")
    assert (copy.base["grant"].value.abroad, copy.base["replacements"].value[0]["cost"].abroad) == (2, 3)
    assert "no problems" in command("check", path, "--set", "grant=US$4")[1]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (NAIRA | {"grant": "€450"}, 'is typed in "€", a currency that the study does not name'),
        ({"currency": "NGN", "grant": "US$450"}, 'type that currency as the "Foreign currency"'),
        (NAIRA | {"exchange_rate": None, "grant": "US$450"}, "the study has no exchange rate"),
        (NAIRA | {"life_years": "US$10"}, "cannot be converted"),
    ],
)
def test_an_amount_that_cannot_be_converted_is_refused(tmp_path, values, words):
    assert words in refusal_of(write(tmp_path, values))


@pytest.mark.parametrize("number_format", ['"$"#,##0', "[$$-409]#,##0", "#,##0\\ [$USD]", "$#,##0_);($#,##0)"])
def test_a_foreign_sign_that_excel_moved_into_the_format_is_warned_of(tmp_path, number_format):
    value, notices = value_read(write(tmp_path, NAIRA | {"grant": Cell(450, number_format)}), "grant")
    assert value == 450
    assert "is read in NGN, although its cell is formatted in US$" in notices[0]


def test_a_refusal_about_the_sun_hides_no_missing_row(tmp_path):
    blanks = dict.fromkeys(("life_years", "discount_rate", "capital_cost_per_kwp", "load_profile"))
    told = refusal_of(write(tmp_path, SITE | blanks))
    assert 'Solar file "sun.csv" was not found' in told
    assert set(re.findall(r'"([^"]+)" is needed', told)) == {
        *("Operating life", "Discount rate", "Capital cost per kWp", "Yearly consumption", "Grid price")
    }
    assert "when the energy is used" in told
    assert "no hourly sun" not in told


def test_typical_values_are_marked_and_counted_until_they_are_changed(tmp_path):
    command("new", path := tmp_path / "mine.xlsx", "--kind", "mini-grid")
    book = openpyxl.load_workbook(path)
    rows = {row[0].value: row for row in book.worksheets[0].iter_rows()}
    assert "US$207 (Reiner Lemoine Institut, Nigeria, 2024)" in rows["Cost of a connection"][3].value
    inputs = read_workbook(path)
    filled = [key for key, x in inputs.base.items() if isinstance(x.value, float) and key != "format_version"]
    assert inputs.left_typical("Base") == filled == ["battery_life_years", "degradation_rate", "generator_life_hours"]
    rows["Battery life"][1].value = 8
    book.save(path)
    assert read_workbook(path).left_typical("Base") == filled[1:]
    assert [x.title for x in book if x.sheet_state == "visible"] == [
        *("Assumptions", "Customers", "Capital items", "Best design", "Sweeps")
    ]
    assert "Sale periods" not in book.sheetnames


def test_a_price_that_follows_high_inflation_unasked_is_a_risk(tmp_path):
    def told(**changes):
        return [x for x in Report(write(tmp_path), **changes).hazards if "taken to rise with inflation, by" in x]

    assert (
        "The tariff is taken to rise with inflation, by 15% a year. At half that pace" in told(inflation_rate=0.15)[0]
    )
    assert told(inflation_rate=0.15, tariff_escalation=0.15) == told(inflation_rate=0.03) == []


def test_a_row_with_its_own_rate_converts_a_foreign_price_once(tmp_path):
    items = {"Capital items": [["Item", "Unit price", "Exchange rate"], ["Array", "US$1000", 1600]]}
    path = write(tmp_path, NAIRA | {"capital_cost_per_kwp": None}, sheets=items)
    assert pipeline.load(path).run().results["plant.project_cost"] == 1_600_000


def test_a_sign_in_the_cell_overrules_the_studys_currency_in_its_row(tmp_path):
    assert value_read(write(tmp_path, NAIRA | {"tariff": Cell("US$0.12", unit="NGN/kWh")}), "tariff")[0] == 180


def test_a_foreign_setting_takes_each_scenarios_own_rate(tmp_path):
    path = write(tmp_path, NAIRA, {"Weak": {"exchange_rate": 2000}})
    command(path, "--scenario", "Weak", "--set", "capital_cost_per_kwp=US$500", "--out", tmp_path)
    found = json.loads((tmp_path / "study/results.json").read_text("utf-8"))["scenarios"]
    assert [found[x]["results"]["plant.project_cost"] for x in ("Base", "Weak")] == [7.5e6, 1e7]


def test_dollar_om_that_escapes_a_devaluation_is_warned_of(tmp_path):
    path = write(tmp_path, NAIRA | {"om_per_kwp": "US$30", "exchange_rate_growth": "15%"})
    assert Report(path).warned("does not follow the exchange rate. With all of that imported")
    assert not Report(path, om_foreign_share=0).warned("does not follow the exchange rate")


def test_free_connections_are_warned_of(site):
    homes = {"customers": [{"name": "Homes", "count": 100, "kwh_per_month": 8}], "monthly_consumption": None}
    path = site(values={"appraisals": "hybrid, cash_flow", "tariff": 0.5, "grid_price": 0.2}, tariff={})
    assert Report(path, **homes).warned("connections cost nothing. If they added 50%")
    assert not Report(path, **homes, connection_cost=0).warned("connections cost nothing")


def test_the_best_design_fits_the_roof(tmp_path):
    plant = {"first_year_energy_kwh": None, "specific_yield_kwh_per_kwp": 1600, "roof_area_m2": 500, "kwp_per_m2": 0.1}
    study = pipeline.load(write(tmp_path, plant))
    assert list(study.optimise({"capacity_kwp": [20, 50, 100]}, maximise="cash_flow.npv").capacity_kwp) == [50, 20]
    rows = [
        {"role": "try", "assumption": "capacity_kwp", "values": [20, 50, 100]},
        {"role": "maximise", "result": "cash_flow.npv"},
    ]
    sites = [{"name": "Small", "roof_area_m2": 200}, {"name": "Large", "roof_area_m2": 600}]
    assert list(study.replace(sites=sites, best_design=rows).sites().capacity_kwp) == [20, 50]


def test_a_caution_of_several_sites_says_whose_figures_it_gives(tmp_path):
    sites = [{"name": "Small", "roof_area_m2": 50}, {"name": "Large", "roof_area_m2": 600, "capacity_kwp": 100}]
    report = Report(write(tmp_path, {"kwp_per_m2": 0.1}), sites=sites)
    assert 'At 2 sites. At "Large" alone: The roof takes only 60 kWp.' in report.hazards
