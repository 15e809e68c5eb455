"""The papers' tables and findings, and SAM's outputs."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from figures import SOURCES, compared

CASES = [
    pytest.param(case, id=f"{name}: {case['name']}") for name, source in SOURCES.items() for case in source["case"]
]
STRATEGIES = ["Sell all", "Store and sell", "Self-consume", "Self-consume and sell"]


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_figures(case, studies):
    for name, wanted, tolerance, ours in compared(case, studies):
        assert ours == pytest.approx(wanted, abs=tolerance, nan_ok=True), name


def test_table_4_has_the_papers_layout(studies):
    table = studies["cote-divoire"].run().table("cash_flow")
    assert list(table.columns) == [
        "Capital outlay (CFA)",
        "Electric tariff (CFA/kWh)",
        "Energy production (kWh)",
        "Energy value (CFA)",
        "Total expenses (CFA)",
        "Cash flow (CFA)",
        "Accumulated cash flow (CFA)",
    ]
    assert table.index.name == "Year"
    assert list(table.index) == [*range(26), "TOTAL"]
    assert table.loc["TOTAL"].dropna().to_dict() == {"Energy production (kWh)": pytest.approx(803258, abs=0.5)}


def test_table_3_is_per_watt_of_the_inverter(studies):
    run = studies["cote-divoire"].run()
    assert list(run.table("capital_items").iloc[0]) == pytest.approx([21340, 1.07, 14e6, 700, 0.781], rel=3e-3)
    assert run.results["plant.array_area_m2"] == pytest.approx(88 * 1.675)
    assert run.results["plant.people_supplied"] == pytest.approx(34100 / 203.5)


def test_table_2_has_years_across_in_thousands(studies):
    table = studies["pv-vs-diesel"].run().table("economic")
    assert list(table.columns) == list(range(26))
    assert list(table.index[2:8]) == [
        "Total inflows",
        "O&M cost",
        "Capital cost",
        "Grid-level system cost",
        "Total outflows",
        "Net resource flow",
    ]
    assert table.loc["Capital cost", 0] == pytest.approx(84780)


def test_wa_is_cheapest_and_cape_coast_dearest(studies):
    sites = ["Accra", "Bolgatanga", "Cape Coast", "Ho", "Koforidua", "Kumasi", "Sunyani", "Takoradi", "Tamale", "Wa"]
    results = pd.DataFrame({site: studies["ghana"].scenario(site).run().results for site in sites}).T
    lcoe, capacity_factor = results["finance.lcoe_darling"], results["plant.capacity_factor"]
    assert lcoe.idxmin() == "Wa"
    assert lcoe.idxmax() == "Cape Coast"
    assert list(lcoe.sort_values().index) == list(capacity_factor.sort_values(ascending=False).index)
    assert capacity_factor["Wa"] / capacity_factor["Cape Coast"] == pytest.approx(5.52 / 4.60, rel=2e-3)


def test_lcoe_rises_with_the_interest_rate(studies):
    results = studies["ghana"].scenario("20-year PPA").evaluate(pd.DataFrame({"interest_rate": np.arange(2, 15) / 100}))
    assert (results[["finance.lcoe_darling", "finance.lcoe"]].diff().dropna() > 0).all().all()


def rooftop_npvs(studies, key, values):
    """On the paper's own measure, with a column for each of its strategies 1 to 4."""
    cases = pd.DataFrame({key: values}, index=values)
    found = (studies["madagascar"].scenario(name).evaluate(cases)["household.npv_paper_method"] for name in STRATEGIES)
    return pd.DataFrame(dict(enumerate(found, 1)))


def test_rooftop_strategies_by_export_price(studies):
    npv = rooftop_npvs(studies, "export_price", range(100, 1001, 100))
    cheap = npv.loc[:300]
    assert (cheap[[3, 4]].min(axis=1) > cheap[1]).all()
    assert (cheap.idxmin(axis=1) == 2).all()
    assert (npv.loc[800:].idxmax(axis=1) == 1).all()
    assert (npv[[1, 2, 4]].diff().dropna() > 0).all().all()
    assert npv[3].nunique() == 1
    assert 500 < studies["madagascar"].scenario("Sell all").solve("export_price", "household.npv_paper_method") < 600


def test_rooftop_strategies_by_consumption(studies):
    change = rooftop_npvs(studies, "annual_load_kwh", range(400, 1801, 200)).diff().dropna()
    assert (change[[1, 2]] < 0).all().all()
    assert (change[[3, 4]] > 0).all().all()


def test_rooftop_strategies_by_array_size(studies):
    change = rooftop_npvs(studies, "module_count", range(2, 8)).diff().dropna()
    assert (change[[1, 2, 4]] > 0).all().all()
    assert (change.loc[5:, 3] < 0).all()


def test_the_manual_says_how_table_5_compares(studies):
    npv = rooftop_npvs(studies, "export_price", range(100, 1001, 100))
    manual = (Path(__file__).parents[2] / "docs/validation.md").read_text("utf-8")
    rows = re.findall(r"^\| (\d+)(?: to ([\d,]+))? \| [\d, ]+ \| ([\d, ]+) \|$", manual, re.MULTILINE)
    said = {
        price: order
        for low, high, order in rows
        for price in range(int(low), int((high or low).replace(",", "")) + 1, 100)
    }
    assert said == {price: ", ".join(map(str, row.sort_values(ascending=False).index)) for price, row in npv.iterrows()}
