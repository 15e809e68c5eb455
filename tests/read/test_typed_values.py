"""Cells as people fill them: each form with its right value, or its refusal."""

import datetime
import re

import pytest
import xlsxwriter
from workbooks import PLANT, PLANT_NPV, Cell, command, npv_of, refusal_of, value_read, write

from pipeline.read.workbook import read_workbook

PERCENT = "0.00%"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("tariff", "84,00", 84),
        *(("first_year_energy_kwh", f"34{space}100", 34100) for space in " \u00a0\u202f\u2009'"),
        ("development_cost", "17.925.624", 17925624),
        ("development_cost", "1,234.5", 1234.5),
        ("development_cost", "1.234,5", 1234.5),
        ("development_cost", "1,23,456", 123456),
        ("development_cost", "1.5E+06", 1.5e6),
        ("development_cost", "US$ 2.5 million", 2.5e6),
        ("inflation_rate", "2,81 %", 0.0281),
        ("inflation_rate", "−1.5%", -0.015),
        ("inflation_rate", "(2%)", -0.02),
        ("inflation_rate", "3% per year", 0.03),
        ("life_years", "25 years", 25),
        ("life_years", "25 ans", 25),
        ("first_year_energy_kwh", "34 100 kWh", 34100),
        ("first_year_energy_kwh", "34,1 MWh", 34100),
        ("tariff", "$0.20", 0.2),
        ("tariff", "\u200e0.20 USD/kWh ", 0.2),
        ("tariff", "20 cents", 0.2),
        ("inflation_rate", Cell(0.0281, PERCENT), 0.0281),
        ("inflation_rate", Cell(0.0001, PERCENT), 0.0001),
        ("inflation_rate", Cell(2.81, r"0.00\%"), 0.0281),
        ("inflation_rate", Cell(0.1, '0.0" %"'), 0.001),
        ("inflation_rate", Cell(0.5, unit="fraction"), 0.5),
        ("inflation_rate", 0, 0),
        ("yield_factor", Cell(0.93, PERCENT), 0.93),
        ("capacity_kwp", Cell(20, unit="MW"), 20000),
        ("capacity_kwp", Cell(20, unit="MWc"), 20000),
        ("capacity_kwp", Cell("20 MW", unit="MW"), 20000),
        ("capacity_kwp", Cell(20, '0 "MWp"'), 20000),
        ("first_year_energy_kwh", Cell(34.1, unit="MWh/year"), 34100),
        ("capital_cost_per_kwp", Cell(0.85, unit="per W"), 850),
        ("capital_cost_per_kwp", Cell(0.85, unit="$/Wp"), 850),
        ("capital_cost_per_kwp", Cell(0.85, unit="M$/MW"), 850),
        ("tariff", Cell(84, unit="per MWh"), 0.084),
        ("tariff", Cell(8.4, unit="US$ cents/kWh"), 0.084),
        ("tariff", Cell(0.2, "#,##0.00\\ [$€-40C]", "currency/kWh"), 0.2),
        ("irradiation_kwh_m2", Cell(5.4, unit="kWh/m²/day"), 1971),
        ("irradiation_kwh_m2", Cell(5.4, unit="kWh/m2/jour"), 1971),
        ("development_cost", Cell(3000, unit="thousands"), 3e6),
        ("development_cost", Cell(3000, unit="US$ '000"), 3e6),
        ("om_fixed", Cell(100, unit="USD per month"), 1200),
        ("life_years", Cell(300, unit="months"), 25),
        ("displaced_kg_co2_per_kwh", Cell(778, unit="gCO2/kWh"), 0.778),
        ("exchange_rate", Cell(1.1, unit="USD/EUR"), 1.1),
        ("repayment", " Equal  PRINCIPAL", "equal principal"),
        ("title", 2025, "2025"),
    ],
)
def test_an_exact_form_is_read_without_a_word(tmp_path, key, typed, value):
    found, notices = value_read(write(tmp_path, {key: typed}), key)
    assert found == value
    assert notices == []


@pytest.mark.parametrize(
    ("currency", "typed", "value"),
    [
        ("INR", "Rs. 1,25,000/-", 125_000),
        ("PKR", "Rs.500", 500),
        ("LKR", "Rs 1,250.50 /=", 1250.5),
        ("CFA", "2 500 000 F", 2_500_000),
        ("XAF", "2 500 000 Frs", 2_500_000),
    ],
)
def test_an_amount_is_read_as_its_country_writes_it(tmp_path, currency, typed, value):
    assert value_read(write(tmp_path, {"currency": currency, "om_fixed": typed}), "om_fixed") == (value, [])
    assert read_workbook(write(tmp_path, {"om_fixed": typed})).spoiled == {"om_fixed"}  # in a study in dollars


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("discount_rate", 12, 0.12),
        ("discount_rate", 0.12, 0.12),
        ("discount_rate", Cell("0,12", unit="%"), 0.12),
        ("degradation_rate", 0.5, 0.005),
        ("debt_share", 1, 1),
        ("first_year_energy_kwh", "34.100", 34100),
        ("irradiation_kwh_m2", "1,910", 1910),
        ("module_area_m2", "1,675", 1.675),
    ],
)
def test_one_usual_reading_is_taken_with_a_notice(tmp_path, key, typed, value):
    found, (notice,) = value_read(write(tmp_path, {key: typed}), key)
    assert found == value
    assert "cell B" in notice
    assert "It is read as" in notice


@pytest.mark.parametrize(
    ("key", "typed", "words"),
    [
        ("discount_rate", 45, "could be 4 500% or 45%"),
        ("tariff", "1.250", "could be 1.25 or 1 250"),
        ("capacity_kwp", "1,250", "could be"),
        ("development_cost", "(500)", "cannot be −500"),
        ("development_cost", "1,23,4", "needs a number"),
        ("tariff", "0.1 to 0.2", "needs a number"),
        ("tariff", "n/a", "needs a number"),
        ("tariff", "€0.20", "a currency that the study does not name"),
        ("tariff", "20%", "cannot be converted"),
        ("tariff", Cell(0.2, PERCENT), "not a percentage"),
        ("tariff", Cell(0.2, unit="EUR/kWh"), "a currency that the study does not name"),
        ("capacity_kwp", Cell(20, unit="MWh"), "cannot be converted"),
        ("capacity_kwp", Cell(20, unit="MWac"), "cannot be converted"),
        ("capacity_kwp", Cell("20 kW", unit="MW"), "cannot be converted"),
        ("capacity_kwp", Cell(20, unit="furlongs"), "cannot be converted"),
        ("capital_cost_per_kwp", Cell(9000, unit="US$"), "cannot be converted"),
        ("inflation_rate", "1% per month", "cannot be converted"),
        ("exchange_rate", Cell(0.9, unit="EUR/USD"), "cannot be converted"),
        ("grant", "=B3*2", "formula with no stored value"),
        ("grant", "#REF!", "shows the error #REF!"),
        ("title", "#N/A", "shows the error"),
        ("grant", datetime.date(2025, 1, 5), "a date"),
        ("grant", True, "TRUE"),
        ("life_years", 25.5, "whole number"),
        ("life_years", 101, "from 1 to 100"),
        ("discount_rate", Cell(12, PERCENT), "cannot be 1,200%"),
        ("repayment", "sculpt", 'Did you mean "sculpted"'),
        ("format_version", 99, "Install the latest release"),
    ],
)
def test_a_doubtful_cell_is_refused_once_and_by_name(tmp_path, key, typed, words):
    message, keys = refusal_of(write(tmp_path, {key: typed})), list(PLANT | {key: typed})
    assert words in message
    assert re.match(rf"study.xlsx, sheet Assumptions, cell [BC]{keys.index(key) + 2}: ", message)
    assert "\n" not in message


@pytest.mark.parametrize(("stored", "is_read"), [(0.25, True), (0, False)])
def test_a_formula_gives_its_stored_value(tmp_path, stored, is_read):
    """A zero in a workbook that asks to be calculated is only a placeholder."""
    with xlsxwriter.Workbook(tmp_path / "study.xlsx") as workbook:
        sheet = workbook.add_worksheet("Assumptions")
        for row, pair in enumerate([("Assumption", "Value"), *PLANT.items()]):
            sheet.write_row(row, 0, pair)
        sheet.write_formula("B8", "=1/4", None, stored)
    if is_read:
        assert npv_of(tmp_path / "study.xlsx") == pytest.approx(PLANT_NPV)
    else:
        assert "cell B8" in refusal_of(tmp_path / "study.xlsx")


def test_lists_are_read_by_the_same_rules(tmp_path):
    rows = [["ITEM", "Qté", "Unit price (thousands)"], ["Land", "2", "1 500,5"], ["Total", None, 3001]]
    found, notices = value_read(write(tmp_path, sheets={"capital  items": rows}), "capital_items")
    assert [(row["item"], row["quantity"], row["unit_price"]) for row in found] == [("Land", 2, 1500500)]
    assert "is a total" in notices[0]


def test_a_sweep_of_a_rescaled_assumption_must_name_its_unit(tmp_path):
    def study(values):
        rows = [["Assumption", "Values", "Result"], ["Capacity", values, "cash_flow.npv"]]
        return write(tmp_path, {"capacity_kwp": Cell(0.01, unit="MW")}, sheets={"Sweeps": rows})

    assert "could be in MW or in kWp" in refusal_of(study("1; 2"))
    assert value_read(study("1 MW; 20 kWp"), "sweeps")[0][0]["values"] == (1000, 20)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"discount_rate": "45%"}, "is 45%, which is unusual"),
        ({"first_year_energy_kwh": 40000}, "4,000 kWh/kWp"),
        ({"tariff": 250}, "revenue is more than the project cost"),
        ({"inverter_kw": 2}, "only the hourly model clips"),
        ({"interest_rate": "6%"}, "no chosen appraisal uses it"),
        ({"performance_ratio": "80%"}, "It counts only when the energy comes from the irradiation"),
    ],
)
def test_a_warning_reaches_the_terminal_and_the_report(tmp_path, values, words):
    status, printed = command(write(tmp_path, values), "--out", tmp_path / "out")
    assert status == 0
    assert words in printed
    assert words in (tmp_path / "out/study/study.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("label", "key", "typed"),
    [
        ("WACC", "discount_rate", "9%"),
        ("CAPEX per kWp", "capital_cost_per_kwp", 800),
        ("Opex per kWp", "om_per_kwp", 12),
        ("PPA price", "tariff", 0.11),
        ("Gearing", "debt_share", "70%"),
        ("Tenor", "loan_years", 8),
        ("Cuts a month", "outages_per_month", 5),
    ],
)
def test_a_row_is_read_under_the_trades_name_for_it(tmp_path, label, key, typed):
    value = 0.01 * float(typed[:-1]) if isinstance(typed, str) else typed
    assert value_read(write(tmp_path, {key: None, label: typed}), key) == (pytest.approx(value), [])
