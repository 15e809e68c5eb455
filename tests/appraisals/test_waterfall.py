"""From free cash to the owners: hand cases, the verdict in a foreign currency, and the live workbook."""

import pytest
from engines import ENGINES, Recalculated
from live_workbooks import disagreements, results_of
from reports import RELEASED, Report
from workbooks import write

import pipeline
from pipeline.model.signing import loan_treatment

# 10,000 of capex earns 4,000 a year for ten years. The loan of 6,000 is free of interest, at 1,000 a year.
DEAL = {"appraisals": "cash_flow, finance", "tariff": 0.25, "debt_share": "60%", "interest_rate": "0%", "loan_years": 6}
DOLLAR = {"currency": "GHS", "foreign_currency": "US$", "exchange_rate": 10, "exchange_rate_growth": 0.1}
CURRENCIES = RELEASED["two-currencies"]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return write(tmp_path_factory.mktemp("deal"), DEAL)


def run_of(path, **changes):
    return pipeline.load(path).replace(**changes).run()


def test_a_sweep_prepays_until_nothing_is_owed(path):
    run = run_of(path, cash_sweep=0.5)
    assert list(run.lines["finance.prepaid"].loc[1:4]) == [1500, 1500, 0, 0]
    assert list(run.lines["finance.principal"].loc[1:4]) == [1000, 1000, 1000, 0]
    assert list(run.lines["finance.equity_cash_flow"].loc[:4]) == [-4000, 1500, 1500, 3000, 4000]
    assert run.results["finance.repaid_year"] == 3
    assert "repays the main loan in 3 years, against a tenor of 6" in Report(path, cash_sweep=0.5).opening(
        "Project finance"
    )


def test_a_sweep_does_not_raise_the_average_dscr_or_the_llcr_by_ending_the_loan(path):
    plain, swept = (run_of(path, interest_rate=0.08, cash_sweep=x).results for x in (None, 0.5))
    assert swept["finance.llcr"] == pytest.approx(plain["finance.llcr"])
    assert run_of(path, cash_sweep=0.5).results["finance.average_dscr"] == pytest.approx(4)


def test_dividends_wait_for_profit_and_a_shareholder_loan_does_not(path):
    # Depreciation of 5,000 a year makes a loss of 1,000 in each of the first two years.
    limited = {"dividends": "limited to profit", "depreciation_years": 2}
    lines = run_of(path, **limited).lines
    assert list(lines["finance.equity_cash_flow"].loc[1:4]) == [0, 0, 2000, 4000]
    assert list(lines["finance.trapped_cash"].loc[1:4]) == [3000, 6000, 7000, 6000]
    assert run_of(path, **limited, shareholder_loan_share=0.5).lines["finance.equity_cash_flow"].loc[1] == 2000
    assert run_of(path, **limited, book_depreciation_years=10).lines["finance.equity_cash_flow"].loc[1] == 3000


def test_withholding_tax_spares_the_loan_and_the_capital(path):
    flows = run_of(path, dividend_tax_rate=0.1, shareholder_loan_share=0.25).lines["finance.equity_cash_flow"]
    assert list(flows.loc[[1, 2, 10]]) == pytest.approx([3000 - 200, 3000 - 300, 4000 - 100])


def test_the_owners_bridge_a_late_grant_and_the_loan_is_unchanged(path):
    early, late = (run_of(path, grant=2000, grant_year=year) for year in (None, 2))
    for key in ("finance.equity_cash_flow", "finance.project_cash_flow", "cash_flow.net_cash_flow"):
        assert list((late.lines[key] - early.lines[key]).loc[:3]) == [-2000, 0, 2000, 0]
    assert late.results["finance.debt"] == early.results["finance.debt"]
    assert "must advance grants of US$2,000 until year 2" in " ".join(Report(path, grant=2000, grant_year=2).hazards)


def test_the_warning_on_dividends_quotes_the_irr_under_the_limit(path):
    (warning,) = Report(path, depreciation_years=2).warned("Dividends exceed")
    limited = run_of(path, depreciation_years=2, dividends="limited to profit").results["finance.irr"]
    assert f"With dividends limited to profit, Equity IRR would be {limited:.1%}" in warning
    assert not Report(path, depreciation_years=2, dividends="limited to profit").warned("Dividends exceed")


def test_equity_is_judged_abroad_when_a_return_is_required_there(path):
    drifting = {"inflation_rate": 0.25, "exchange_rate_growth": 0.25, "tariff": 0.7}
    assert Report(CURRENCIES, **drifting).warned("equity is judged only in GHS")
    report = Report(CURRENCIES, **drifting, cost_of_equity_foreign=0.08)
    assert report.results["finance.npv"] > 0 > report.results["finance.npv_foreign"]
    assert report.verdicts["finance"] == "No"
    assert report.json["tornadoes"][0]["result"] == "finance.npv_foreign"
    assert not report.warned("equity is judged only")
    flows = run_of(path).lines["finance.equity_cash_flow"]
    by_hand = sum(flow / (10 * 1.1**year) / 1.05**year for year, flow in flows.items())
    assert run_of(path, **DOLLAR, cost_of_equity_foreign=0.05).results["finance.npv_foreign"] == pytest.approx(by_hand)


def test_a_loan_is_sized_on_the_lenders_lower_demand():
    village = pipeline.load(RELEASED["mini-grid"]).replace(repayment="sculpted", target_dscr=1.8, debt_share=0.9)
    cautious, lower = (village.replace(**{key: 0.8}).run().results for key in ("sizing_demand_factor", "demand_factor"))
    assert cautious["finance.debt"] == pytest.approx(lower["finance.debt"])
    assert cautious["finance.debt"] < village.run().results["finance.debt"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"grant": 100, "grant_year": 11}, "after the plant's last year"),
        ({"cost_of_equity_foreign": 0.1}, "There is no exchange rate"),
        ({"cash_sweep": 1.5}, "Cash sweep"),
    ],
)
def test_bad_terms_are_refused(path, changes, cause):
    with pytest.raises(pipeline.InputError, match=cause):
        run_of(path, **changes)


@pytest.mark.slow
@pytest.mark.parametrize("engine", ENGINES)
def test_the_whole_waterfall_is_live(tmp_path, engine):
    terms = DEAL | DOLLAR | {"exchange_rate_growth": "5%", "interest_rate": "8%", "loan_currency": "foreign"}
    terms |= {"repayment": "sculpted", "target_dscr": 2.5, "sculpt_on": "cash after tax", "grace_years": 1}
    terms |= {"tax_rate": "30%", "depreciation_years": 2, "loss_expiry_years": 2, "loss_use_limit": "60%"}
    terms |= {"reserve_months": 6, "lockup_dscr": 1.9, "grant": 500, "grant_year": 1, "cost_of_equity_foreign": "9%"}
    terms |= {"cash_sweep": "30%", "dividends": "limited to profit", "shareholder_loan_share": "20%"}
    path = write(tmp_path, terms | {"book_depreciation_years": 4, "dividend_tax_rate": "10%"})
    edits = {"cash_sweep": 0.8, "shareholder_loan_share": 0.5, "book_depreciation_years": 7, "tariff": 0.2}
    edits |= {"grant_year": 3, "loss_expiry_years": 1}
    sheet = Recalculated(results_of(path), tmp_path, engine, edits)
    assert disagreements(sheet, run_of(path, **edits)) == []
    assert "ERROR" not in sheet.texts("Checks")


def test_a_foreign_hurdle_with_no_drift_is_on_the_first_page(path):
    judged = DOLLAR | {"cost_of_equity_foreign": 0.1, "inflation_rate": 0.122}
    report = Report(path, **judged | {"exchange_rate_growth": None})
    assert "the exchange rate has no drift" in " ".join(report.document.brief.hazards)
    assert report.warned("With a drift of 10.0% a year")
    assert not Report(path, **judged | {"exchange_rate_growth": 0}).warned("no drift")


def test_books_that_outlast_the_plant_are_warned_of(path):
    assert Report(path, book_depreciation_years=11, dividends="limited to profit").warned("overstates the profit")
    assert not Report(path, book_depreciation_years=10, dividends="limited to profit").warned("overstates the profit")


def test_a_late_grant_is_shown_and_is_no_equity(tmp_path):
    late = {"Late": {"grant_year": 3, "loans": "as signed"}}
    report = Report(write(tmp_path, DEAL | {"grant": 4000, "debt_share": "100%"}, late))
    assert '", the shareholders must advance US$4,000' in report.opening("Stress test")
    assert "no equity" in report.summary
    assert "no equity" in Report(report.inputs.path, "Late").summary


def test_a_tax_scenario_that_misses_typed_years_is_warned_of(tmp_path):
    years = {"Yearly overrides": [["Year", "tax_rate"], [5, "35%"]]}
    assert Report(write(tmp_path, DEAL | {"tax_rate": "20%"}, {"Dear": {"tax_rate": "50%"}}, years)).warned(
        "do not follow"
    )


def test_the_report_names_the_scenarios_that_keep_their_loans(tmp_path):
    report = Report(write(tmp_path, DEAL, {"Held": {"loans": "as signed"}, "Cheap": {"tariff": 0.2}}), "Held")
    told = loan_treatment(report.case, report.plan.cases)
    assert 'also stay as signed in "Held". In other scenarios' in told
