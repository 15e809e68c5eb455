"""Random studies that mix the features. A new feature joins the rules by adding its options here."""

from hypothesis import strategies as st
from reports import Report
from workbooks import write

from pipeline.read.workbook import read_workbook
from pipeline.write.drafts import drafted
from pipeline.write.input_workbook import input_workbook

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
SUN = {"Monthly sun": [["Site", *MONTHS, "Latitude"], ["Here", *[5.3] * 12, 9]]}
# 100 kWp for about 100,000, which makes about 150,000 kWh a year.
PLANT = {"life_years": 18, "capacity_kwp": 100, "first_year_energy_kwh": None, "tariff": 0.2, "discount_rate": "12%"}
PLANT |= {"appraisals": "cash_flow, finance", "debt_share": "60%", "interest_rate": "9%", "loan_years": 10}
SCENARIOS = {"Signed": {"loans": "as signed"}}

_LOAD = {"annual_load_kwh": 90_000, "load_profile": "village"}
_BATTERY = {"battery_count": 15, "battery_kwh": 10, "battery_price": 1500}
_DIESEL = {"generator_kw": 25, "generator_price_per_kw": 400, "fuel_price_per_litre": 1.2}
_WEAR = {"battery_life_years": 8, "generator_om_per_kw_hour": 0.02, "generator_life_hours": 15_000}
_SITE = {"appraisals": "hybrid, cash_flow, finance", **_LOAD}
_OUTAGES = {"grid_price": 0.15, "outages_per_month": 20, "outage_hours": 5}
_THERMAL = {"alt_capital_cost_per_kw": 900, "alt_capacity_kw": 30, "alt_fuel_cost_per_kwh": 0.15}
_CLASSES = [{"name": "Homes", "count": 200, "kwh_per_month": 20}, {"name": "Mills", "count": 4, "kwh_per_month": 700}]
_CUSTOMERS = {"annual_load_kwh": None, "customers": _CLASSES, "connection_cost": 100, "grant_per_connection": 60}
_CUSTOMERS |= {"ramp_start": 0.5, "ramp_years": 4, "network_losses": 0.07, "collection_rate": 0.9}
_CUSTOMERS |= {"alternative_price": 0.4}
_DOLLAR = {"currency": "GHS", "foreign_currency": "US$", "exchange_rate": 10}

PLANTS = [{}, {"appraisals": "cash_flow, finance, levelised"}, {"appraisals": "finance, levelised", **_THERMAL}]
_PEAK = [{"from_hour": 18, "until_hour": 22, "price_factor": 2, "promised_kw": 25}]
PLANTS += [_BATTERY | {"battery_life_years": 8, "sale_periods": _PEAK, "shortfall_penalty": 1, "export_limit_kw": 50}]
PLANTS += [{"curtailment": 0.1, "deemed_share": 0.5, "fixed_payment": 2000, "alternative_price": 0.2}]
SITES = [
    _SITE | _BATTERY | _DIESEL | _WEAR | {"grid": "none", "tariff_factor": 2.5},
    _SITE | _BATTERY | {"grid": "none", "tariff_factor": 2.5, "lost_load_per_kwh": 1},
    _SITE | _DIESEL | _OUTAGES | {"tariff_factor": 2},
    _SITE | _OUTAGES | {"tariff_factor": 2, "lost_load_per_kwh": 2, "load_growth": 0.03},
    _SITE | _BATTERY | _DIESEL | _WEAR | _CUSTOMERS | {"grid": "none", "tariff_factor": 2.5, "generator_count": 2},
    _SITE | _BATTERY | _DIESEL | _OUTAGES | {"sells_to": "a host", "deemed_share": 0.7, "collection_rate": 0.95},
]
ROOFS = [{"appraisals": "household, cash_flow, finance", "strategy": "self-consume", "grid_price": 0.4, **_LOAD}]
_ECONOMIC = {"economic_discount_rate": 0.1, "displaced_litres_per_kwh": 0.27, "fuel_price_per_litre": 0.4}
_BILLS = [{"month": month, "kwh": 6000 + 300 * month} for month in range(1, 13)]
_WHOLE = dict.fromkeys(_BATTERY) | {"battery_total_kwh": 150, "battery_price_per_kwh": 150}
_POOL = {"sites": [{"name": "Near"}, {"name": "Far", "capital_cost_factor": 1.5, "tariff_factor": 1.6}]}
# With the kinds above, these give every party in every one of its roles.
OTHERS = [
    {"appraisals": "cash_flow"},
    {"appraisals": "levelised", **_THERMAL},
    {"appraisals": "economic", **_ECONOMIC, **_THERMAL, "alt_efficiency": 0.4, "fuel_mj_per_litre": 38},
    SITES[2] | {"appraisals": "hybrid"},
    SITES[4] | {"vat_rate": 0.18},
    SITES[5] | {"vat_rate": 0.15, "tariff_escalation": 0.08},
    SITES[5] | {"tariff": None, "fixed_payment": 9000, "deemed_share": None},
    ROOFS[0] | {"appraisals": "household"},
    SITES[4] | _POOL,
    SITES[5] | _POOL,
    SITES[5] | _WHOLE | {"annual_load_kwh": None, "monthly_consumption": _BILLS, "roof_area_m2": 2000},
    SITES[5] | {"sells_to": "own use"},
]
KINDS = [*PLANTS, *SITES, *ROOFS, *OTHERS]
CURRENCIES = [
    _DOLLAR | {"exchange_rate_growth": 0.04, "loan_currency": "foreign"},
    _DOLLAR | {"exchange_rate_growth": 0.08, "loan_currency": "foreign", "tariff_foreign_share": 0.8},
    _DOLLAR | {"exchange_rate_growth": 0.2, "om_foreign_share": 0.5, "loan_currency": "foreign"},
    _DOLLAR | {"exchange_rate_growth": 0.06, "tariff_foreign_share": 0.5, "cost_of_equity_foreign": 0.09},
]
_FEATURES = {
    "tariff": [{"tariff": x} for x in (0.12, 0.16, 0.09, 0.3)],
    "inflation": [{"inflation_rate": 0.03}, {}, {"inflation_rate": 0.15, "tariff_escalation": 0.05}],
    "om": [{"om_per_kwp": 15}, {}, {"om_share_of_first_revenue": 0.1}],
    "grant": [{}, {"grant": 20_000}, {"grant": 70_000}, {"grant": 30_000, "grant_year": 2}],
    "building": [{}, {"construction_months": 18, "construction_interest": "capitalised"}, {"construction_years": 3}],
    "loans": [
        {},
        {"repayment": "sculpted", "target_dscr": 1.4},
        {"repayment": "sculpted", "target_dscr": 1.3, "sculpt_on": "cash after tax", "debt_share": 0.8},
        {"repayment": "sculpted", "target_dscr": 1.3, "sculpt_on": "cash after unlevered tax", "grace_years": 1},
        {"grace_years": 2, "loan2_share": 0.4, "loan2_interest_rate": 0.02, "loan2_years": 15},
    ],
    "tax": [{"tax_rate": 0.3}, {}, {"tax_rate": 0.3, "depreciation_years": 5, "minimum_tax_rate": 0.01}],
    "cash": [{}, {"receivable_days": 90, "reserve_months": 6}, {"reserve_months": 6, "lockup_dscr": 1.3}],
    "owners": [
        {},
        {"cash_sweep": 0.5, "loss_expiry_years": 3, "loss_use_limit": 0.7},
        {"dividends": "limited to profit", "shareholder_loan_share": 0.5, "dividend_tax_rate": 0.1},
        {"dividends": "limited to profit", "book_depreciation_years": 18, "cash_sweep": 1},
    ],
    "replacements": [
        {},
        {"replacements": [{"year": 7, "cost": 8000}], "maintenance_reserve_years": 3},
        {"replacements": [{"year": 7, "cost": 20_000}], "replacements_in_dscr": "no"},
    ],
    "typed years": [{}, {"yearly_overrides": [{"year": 1, "tariff": 0.15}, {"year": 3, "extra_cost": 2000}]}],
}


def mixtures(kinds=(*PLANTS, *SITES, *ROOFS), currencies=({}, {}, *CURRENCIES)):
    """Changes to the plant above: one kind of study, and one option of each feature."""
    options = [kinds, currencies, *_FEATURES.values()]
    return st.tuples(*map(st.sampled_from, options)).map(lambda picks: {k: x for p in picks for k, x in p.items()})


def reporter(folder):
    path = write(folder, PLANT, SCENARIOS, SUN)
    return path, lambda changes, **more: Report(path, **changes | more)


def saved(folder, changes):
    """A workbook of the plant above, with these changes."""
    values = {key: x.value for key, x in read_workbook(reporter(folder)[0]).base.items()}
    (path := folder / "mixed.xlsx").write_bytes(input_workbook(drafted(values | changes, SCENARIOS)))
    return path
