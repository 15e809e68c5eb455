"""Many sites under one company: hand cases, and what must hold of any pool."""

import re

import numpy as np
import pandas as pd
import pytest
from engines import ENGINES, Recalculated
from hypothesis import given, settings
from hypothesis import strategies as st
from live_workbooks import disagreements, results_of
from reports import Report
from workbooks import command, write

import pipeline
from pipeline.layout.main_risks import risks
from pipeline.whatif.analysis import analyse, checked

ANNUITY = 6.144567105704685
# A site of 10 kWp costs 10,000, and earns 3,000 a year for ten years.
PLANT = {"appraisals": "cash_flow, finance", "first_year_energy_kwh": None, "specific_yield_kwh_per_kwp": 1500}
PLANT |= {
    "capacity_kwp": 10,
    "tariff": 0.2,
    "debt_share": "50%",
    "interest_rate": "10%",
    "loan_years": 5,
    "tax_rate": "30%",
}
TWO = [{"name": "Small"}, {"name": "Large", "capacity_kwp": 30, "tariff": 0.1}]
# 1 kW for each kWp from 10:00 to 14:00, and a steady load.
VILLAGE = {"appraisals": "hybrid, cash_flow, finance", "solar_file": "sun.csv", "specific_yield_kwh_per_kwp": None}
VILLAGE |= {"grid": "none", "generator_kw": 4, "generator_price_per_kw": 300, "fuel_price_per_litre": 1, "tariff": 0.6}
VILLAGE |= {"battery_kwh": 5, "battery_price": 600, "battery_count": 2, "load_profile": "village"}
VILLAGE |= {
    "customers": [
        {"name": "Homes", "count": 90, "kwh_per_month": 10},
        {"name": "Shops", "count": 10, "kwh_per_month": 30},
    ]
}
DESIGN = [
    ["Role", "Assumption", "Values", "Result", "Limit"],
    ["try", "battery_count", "0; 2; 4; 8"],
    ["try", "generator_kw", "0; 4"],
    ["minimise", None, None, "hybrid.npc"],
    ["at most", None, None, "hybrid.unserved_share", "2%"],
]


def folder_with_sun(factory):
    folder = factory.mktemp("pool")
    (folder / "sun.csv").write_text("kWh/kWp\n" + "".join(f"{1 * (10 <= hour % 24 < 14)}\n" for hour in range(8760)))
    return folder


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return write(folder_with_sun(tmp_path_factory), PLANT)


@pytest.fixture(scope="module")
def study(path):
    return pipeline.load(path)


@pytest.fixture(scope="module")
def designed(tmp_path_factory):
    plain = {key: x for key, x in VILLAGE.items() if key != "customers"} | {"annual_load_kwh": 1}
    path = write(folder_with_sun(tmp_path_factory), PLANT | plain, sheets={"Best design": DESIGN})
    sites = [{"name": name, "customer_count": count} for name, count in (("A", 20), ("B", 100), ("Town", 3000))]
    return pipeline.load(path).replace(customers=VILLAGE["customers"], annual_load_kwh=None, sites=sites)


def test_the_pool_adds_its_sites_up_and_pays_the_overhead_once(study):
    results = study.replace(sites=TWO, om_fixed=100, grant=500, portfolio_om=50).run().results
    assert results["plant.project_cost"] == 40_000
    assert results["cash_flow.npv"] == pytest.approx((3000 + 4500 - 200 - 50) * ANNUITY - 40_000 + 1000)


def test_one_site_s_loss_lowers_the_tax_on_another_s_profit(study):
    pool = study.replace(sites=[{"name": "Rich"}, {"name": "Poor", "tariff": 0.02}], debt_share=0)
    assert pool.run().lines["finance.tax"][1] == pytest.approx(0.3 * (3300 - 2000))


def test_a_change_reaches_the_sites_with_no_value_of_their_own_and_a_multiplier_all(study):
    pool = study.replace(sites=[*TWO, {"name": "Shaded", "yield_factor": 0.5}])
    cases = pd.DataFrame({"tariff": [0.2, 0.4, 0.2], "yield_factor": [1, 1, 0.5]})
    revenue = (pool.evaluate(cases)["cash_flow.npv"] + 50_000) / ANNUITY
    assert list(revenue) == pytest.approx([3000 + 4500 + 1500, 6000 + 4500 + 3000, 4500])
    with pytest.warns(UserWarning, match="every site has its own"):
        study.replace(sites=[{"name": "A", "tariff": 0.1}]).evaluate(pd.DataFrame({"tariff": [0.3]}))


def test_a_debt_amount_is_shared_by_cost(study):
    pool = study.replace(sites=TWO, debt_share=None, debt_amount=20_000)
    assert list(pool.sites()["finance.debt"]) == pytest.approx([5000, 15_000])
    assert pool.run().results["finance.debt"] == 20_000


def test_a_count_of_customers_scales_every_class(study):
    lines = study.replace(**VILLAGE, sites=[{"name": "A", "customer_count": 50}, {"name": "B"}]).run().lines
    assert lines["hybrid.load_kwh"][1] == pytest.approx(1.5 * 12 * 1200)


COMPANIES = st.sampled_from(
    [
        {},
        {"repayment": "sculpted", "target_dscr": 1.4, "sculpt_on": "cash after tax", "sizing_yield_factor": 0.9},
        {"construction_years": 2, "grant": 1500, "grant_year": 2, "working_capital": 300, "inflation_rate": 0.04},
        {
            "foreign_currency": "EUR",
            "exchange_rate": 2,
            "devaluation": 0.3,
            "tariff_foreign_share": 0.5,
            "loan_currency": "foreign",
        },
        {"receivable_days": 60, "replacements": [{"year": 4, "cost": 900}], "maintenance_reserve_years": 2},
    ]
)
KINDS = st.sampled_from(
    [
        {},
        {"appraisals": "cash_flow, finance, levelised"},
        VILLAGE,
        VILLAGE
        | {"customers": None, "annual_load_kwh": 9000, "sells_to": "a host", "grid": "connected", "grid_price": 0.3},
        {"solar_file": "sun.csv", "export_limit_kw": 6, "battery_count": 1, "battery_kwh": 8, "battery_price": 900},
    ]
)
COLUMNS = {
    "capacity_kwp": [8, 25],
    "tariff": [0.15, 0.5],
    "om_fixed": [0, 200],
    "battery_count": [0, 3],
    "tariff_factor": [0.9],
}
COLUMNS |= {
    "degradation_rate": [0.01],
    "collection_rate": [0.8],
    "export_price": [0.05],
    "dispatch": ["cycle charging"],
}
ROWS = st.lists(
    st.fixed_dictionaries({}, optional={key: st.sampled_from(x) for key, x in COLUMNS.items()}), min_size=2, max_size=4
)
few = settings(max_examples=12)


def named(rows):
    return [{"name": f"Site {number}", **row} for number, row in enumerate(rows)]


@few
@given(KINDS, COMPANIES, st.integers(1, 7))
def test_equal_sites_give_that_many_times_the_npv_and_the_same_dscr(study, kind, company, count):
    one = study.replace(**kind, **company)
    alone, pool = one.run().results, one.replace(sites=named([{}] * count)).run().results
    assert [pool[x] for x in ("cash_flow.npv", "finance.npv")] == pytest.approx(
        [count * alone[x] for x in ("cash_flow.npv", "finance.npv")]
    )
    # Every other result is a sum or a ratio.
    assert [
        key
        for key in set(pool) & set(alone)
        if not np.isclose(pool[key], [alone[key], count * alone[key]], equal_nan=True).any()
    ] == []
    assert pool["finance.min_dscr_after_tax"] == pytest.approx(alone["finance.min_dscr_after_tax"])


@few
@given(KINDS, COMPANIES, ROWS)
def test_each_row_is_that_site_alone_and_their_order_does_not_matter(study, kind, company, rows):
    base = study.replace(**{"battery_kwh": 5, "battery_price": 600} | kind, **company)
    pool, backwards = base.replace(sites=named(rows)), base.replace(sites=named(rows)[::-1])
    table, results = pool.sites(), pool.run().results
    for row, (_, found) in zip(rows, table.iterrows(), strict=True):
        alone = base.replace(**row).run().results
        assert found[list(alone)].to_dict() == pytest.approx(alone, nan_ok=True)
    assert backwards.run().results == pytest.approx(results, nan_ok=True)
    for key in {"cash_flow.npv", "hybrid.npc", "hybrid.npv", "hybrid.host_npv", "levelised.npv"} & set(table):
        assert results[key] == pytest.approx(table[key].sum())


def test_each_site_gets_its_own_design_and_one_with_none_is_left_out(designed):
    with pytest.warns(UserWarning, match='At site "Town": No design'):
        table = designed.sites()
    assert list(table["within_limits"]) == [True, True, False]
    assert table.loc["Town"].drop("within_limits").isna().all()
    choices = {"battery_count": [0, 2, 4, 8], "generator_kw": [0, 4]}
    for name, count in (("A", 20), ("B", 100)):
        alone = designed.replace(sites=None, customer_count=count)
        best = alone.optimise(choices, minimise="hybrid.npc", at_most={"hybrid.unserved_share": 0.02}).iloc[0]
        assert table.loc[name, list(best.index)].to_dict() == pytest.approx(best.to_dict(), nan_ok=True)
    assert designed.run().results["hybrid.npc"] == pytest.approx(table["hybrid.npc"].sum())


def test_signing_fixes_the_designs(designed):
    cost = designed.run().results["plant.project_cost"]
    assert designed.signed().replace(fuel_price_per_litre=0.01).run().results["plant.project_cost"] == cost
    assert designed.replace(fuel_price_per_litre=0.01).run().results["plant.project_cost"] < cost


def test_a_mean_does_not_hide_a_site_that_fails(path):
    sites = [
        {"name": "Big", "customer_count": 100},
        {"name": "Dark", "customer_count": 3, "generator_kw": 0, "battery_count": 0},
    ]
    report = Report(path, **VILLAGE | {"baseline_generator_kw": 4}, sites=sites)
    assert report.results["hybrid.unserved_share"] < 0.05
    assert re.search(r'at "Dark", the 1 site that fails, [\d.]+% of the load goes unserved', report.summary)
    assert report.tests["customers.service"]["passed"] is False
    assert report.tests["customers.service"]["figure"] > 0.5


def test_the_report_names_the_sites_that_lose(path):
    report = Report(path, sites=TWO)
    assert any("1 of the 2 sites has a negative Equity NPV" in x and '"Large"' in x for x in report.hazards)
    assert "At 2 sites" in next(x for x in report.hazards if "no O&M" in x)


@pytest.mark.slow
def test_a_shock_falls_alike_on_a_value_of_the_study_and_on_a_site_s_own(path):
    own = {"fuel_price_per_litre": 1, "collection_rate": 0.95}
    shared = Report(path, **VILLAGE | own, sites=named([{}, {}])).stress
    apart = Report(path, **VILLAGE | {"fuel_price_per_litre": None}, sites=named([own, own])).stress
    for key in ("fuel", "collection"):
        assert apart[key]["results"] == pytest.approx(shared[key]["results"])
        assert apart[key]["results"] != apart["base"]["results"]


def test_sites_with_no_seller_are_ranked_by_their_npv(path):
    sites = [{"name": "Dear", "capital_cost_per_kwp": 90_000}, {"name": "Cheap"}]
    told = " ".join(Report(path, **VILLAGE | {"appraisals": "hybrid"}, sites=sites).hazards)
    assert "negative NPV against the baseline" in told
    assert 'It is "Dear"' in told


def test_an_overhead_that_the_pool_cannot_bear_turns_every_site_s_yes_into_no(path):
    verdicts = [
        Report(path, appraisals="levelised", sites=named([{}, {}]), portfolio_om=x).verdicts for x in (10, 9000)
    ]
    assert verdicts == [{"levelised": "Yes"}, {"levelised": "No"}]


def test_the_first_risk_is_that_sites_are_left_out(designed):
    assert risks(analyse(checked(designed._inputs)))[0].words.startswith(
        "No design meets the limits at 1 of the 3 sites"
    )


def test_what_hides_a_site_s_own_value_is_warned_of(path, study):
    assert Report(path, sites=named([{"specific_yield_kwh_per_kwp": 4500}, *[{}] * 19])).warned("The yield is unusual")
    assert Report(path, sites=named([{"solar_file": "sun.csv"}])).warned("the site's own sun does not")
    assert Report(path, sites=TWO, yearly_overrides=[{"year": 1, "tariff": 0.3}]).warned("do not follow it")
    with pytest.warns(UserWarning, match="misses 1 of the 2 sites"):
        study.replace(sites=TWO).evaluate(pd.DataFrame({"tariff": [0.3]}))


@pytest.mark.parametrize(
    ("sites", "words"),
    [
        ([{"name": "A", "loan_years": 3}], "belongs to the company"),
        ([{"name": "A"}, {"name": "B", "grant": 50_000}], 'row 2: At site "B": The grant is larger'),
        ([{"name": "A", "battery_count": 1, "battery_price": 5, "export_limit_kw": 5}, {"name": "B"}], 'At site "A"'),
        ([{"name": "A", "latitude_deg": 5}], "Only one of the two coordinates"),
        ([{"capacity_kwp": 5}], "no name"),
    ],
)
def test_a_bad_site_is_refused_by_name(study, sites, words):
    with pytest.raises(pipeline.InputError, match=words):
        study.replace(sites=sites).run()


SHEET = {
    "Sites": [
        ["Name", "Capacity (MWp)", "tariff", "Latitude", "Longitude"],
        ["+A1", 0.01, None, 5, 1],
        ["B", 0.03, 0.1, 6, 2],
    ]
}


@pytest.mark.slow
@pytest.mark.parametrize("engine", ENGINES)
def test_the_loans_stay_live_on_the_sites_sums(tmp_path, engine):
    path, changes = (
        write(tmp_path, PLANT | {"portfolio_om": 40}, sheets=SHEET),
        {"interest_rate": 0.05, "portfolio_om": 90, "tax_rate": 0.1},
    )
    sheet = Recalculated(results_of(path), tmp_path, engine, changes)
    assert disagreements(sheet, pipeline.load(path).replace(**changes).run()) == []
    assert "ERROR" not in " ".join(sheet.texts("Summary"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "more",
    [
        {"appraisals": "levelised"},
        {
            "appraisals": "economic",
            "economic_discount_rate": "10%",
            "fuel_price_per_litre": 1,
            "displaced_litres_per_kwh": 0.3,
        },
        {
            "appraisals": "household",
            "strategy": "self-consume",
            "solar_file": "sun.csv",
            "annual_load_kwh": 9000,
            "load_profile": "shop",
            "grid_price": 0.3,
        },
        {
            "appraisals": "hybrid",
            "solar_file": "sun.csv",
            "annual_load_kwh": 9000,
            "load_profile": "shop",
            "grid_price": 0.3,
        },
        {},
    ],
    ids=lambda x: x.get("appraisals", "finance"),
)
def test_every_appraisal_writes_a_portfolio_s_files(tmp_path_factory, more):
    folder = folder_with_sun(tmp_path_factory)
    status, printed = command(
        write(folder, PLANT | more, {"Dull": {"yield_factor": 0.9}}, SHEET), "--out", folder / "out"
    )
    assert status == 0, printed
    table = pd.read_csv(folder / "out/study/sites.csv")
    assert list(table["name"]) == ["'+A1", "B"]
    assert list(table["plant.capacity_kwp"]) == [10, 30]


def test_a_study_s_value_that_no_site_takes_or_needs_is_warned_of(path):
    sized = [{"name": "A", "capacity_kwp": 20}, {"name": "B", "capacity_kwp": 30}]
    assert len(Report(path, sites=sized).warned('"Capacity" changes nothing here')) == 1
    assert not Report(path, sites=TWO).warned('"Capacity"')
    assert Report(path, sites=TWO, module_count=50).warned('"Module count" is filled, but')


def test_a_value_that_only_a_later_site_needs_is_not_called_idle(path):
    stored = {"battery_kwh": 5, "battery_price": 600}
    sites = [{"name": "Bare"}, {"name": "Stored", "battery_count": 2}]
    assert not Report(path, sites=sites, **stored).warned('"Battery price"')
    assert Report(path, sites=TWO, **stored).warned('"Battery price" is filled, but')


@pytest.mark.parametrize("order", [1, -1])
def test_what_moves_only_one_site_s_own_results_is_not_called_idle(path, order):
    sites = [{"name": "Rich", "tariff": 0.4}, {"name": "Poor", "tariff": 0.08}][::order]
    assert not Report(path, sites=sites, loss_expiry_years=1).warned("is filled, but")


@pytest.mark.slow
def test_a_site_s_column_that_is_read_and_changes_nothing_is_warned_of(path):
    def warned(cycles):
        sites = [{"name": "A"}, {"name": "B", "battery_life_cycles": cycles}]
        report = Report(path, sites=sites, battery_life_years=8, first_year_energy_kwh=None, **VILLAGE)
        return report.warned('The column "Battery life in cycles" is filled')

    assert warned(90_000)
    assert not warned(500)


@pytest.mark.slow
def test_a_fuel_price_that_no_site_needs_is_no_blank(path):
    on_the_grid = VILLAGE | {"grid": "connected", "grid_price": 0.3}
    assert Report(path, sites=[{"name": "A"}, {"name": "B"}], **on_the_grid).warned('"Fuel price" is filled, but')
