"""What an auditor asks of every study, in any mixture of features. docs/methods.md states the rules."""

import numpy as np
import pandas as pd
import pytest
from engines import Recalculated, with_formualizer
from hypothesis import given, settings
from hypothesis import strategies as st
from live_workbooks import disagreements, results_of
from mixtures import CURRENCIES, PLANT, PLANTS, ROOFS, SCENARIOS, SITES, SUN, mixtures, reporter
from reports import Report
from workbooks import command, write

import pipeline
from pipeline.formula.roots import every_rate
from pipeline.layout.document import document
from pipeline.layout.report_outline import ReportOutline
from pipeline.read.workbook import read_workbook
from pipeline.write.drafts import drafted
from pipeline.write.input_workbook import input_workbook

pytestmark = pytest.mark.slow

COVER = "finance.min_dscr_after_tax"
few = settings(max_examples=8)  # of those that need every what-if


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return reporter(tmp_path_factory.mktemp("mixtures"))


@pytest.fixture(scope="module")
def report(made):
    return made[1]


@pytest.fixture(scope="module")
def study(made):
    return pipeline.load(made[0])


def pv(line):
    return (line / 1.12**line.index).sum()


@given(mixtures())
def test_1_whoever_is_named_gains(report, study, changes):
    found, lines = report(changes), study.replace(**changes).run().lines
    served, results = found.summary.partition("works for")[2].partition("but not")[0], found.results
    paid = pv(lines["plant.revenue"])
    if "the buyer" in served:
        assert paid <= pv(lines["plant.energy_kwh"]) * results["levelised.alt_lcoe"]
    if "the site" in served:
        kwh = pv(lines["hybrid.served_kwh"])
        without = results["hybrid.baseline_lcoe"] * kwh
        assert paid <= (
            pv(lines["hybrid.baseline_lost_load"] - lines["hybrid.lost_load"]) if np.isnan(without) else without
        )
    if "the occupant" in served:
        assert paid <= pv(lines["household.bill_saved"] + lines["household.export_income"])
    if "the owner" in served:
        assert pv(lines["cash_flow.net_cash_flow"]) >= 0
    if "the lender" in served:
        assert lines["finance.dscr_after_tax"].min() >= 1.2 - 1e-6


@few
@given(mixtures())
def test_2_like_stands_beside_like(report, changes):
    found = report(changes)
    chapters = ReportOutline(document(found.analysis)).report()
    exhibits = [x for chapter in chapters for x in chapter.exhibits]
    together = [row.cells for x in exhibits for grid in x.grids for row in grid.rows]
    together += [[y for series in plot.series for y in series.figures] for x in exhibits for plot in x.plots]
    together += [[card.figure for card in chapter.cards] for chapter in chapters]
    for cells in together:
        keys = {cell.source.key for cell in cells if getattr(cell, "source", None)}
        assert "finance.lcoe" not in keys
        assert not ("plant.quoted_tariff" in keys and any("lcoe" in key for key in keys))
        assert not (changes.get("grant") and {"hybrid.lcoe", "hybrid.baseline_lcoe"} <= keys)
    if found.verdicts.get("hybrid") == "Yes":
        assert found.sentences["hybrid"].startswith("The site pays a levelised tariff")


WORSE = [{"capital_cost_factor": 1.3}, {"grant": 0}, {"devaluation": 0.6}, {"devaluation": 1, "devaluation_year": 4}]


@given(mixtures(PLANTS, CURRENCIES), st.sampled_from(WORSE), st.sampled_from(["Base", "Signed"]))
def test_3_worse_never_improves_a_sellers_verdict(study, changes, worse, scenario):
    def passes(study):
        case = study.run()._case
        return {x.name for x in case.model.appraisals if x.sells and case.value(x.answer) == "Yes"}

    before = study.replace(**changes).scenario(scenario)
    assert passes(before.replace(**worse)) <= passes(before)


@few
@given(mixtures(currencies=CURRENCIES))
def test_3_a_crisis_never_ranks_above_the_base_and_an_overrun_shows_its_cost(tmp_path_factory, changes):
    scenarios = {"Crisis": {"devaluation": "80%", "loans": "as signed"}, "Hope": {"tariff_factor": 9}}
    found = Report(write(tmp_path_factory.mktemp("ranked"), PLANT, scenarios, SUN), **changes)
    for grid in (x for x in document(found.analysis).scenarios.grids if "ranked" in x.title):
        order = [row.cells[0] for row in grid.rows]
        assert "Crisis" not in order[: order.index("Base")]
    if found.json["stress_tests"]:
        # A tenth of the cost, give or take the interest on drawings that come at other times.
        assert found.stress["cost"]["results"]["finance.extra_equity"] >= 0.09 * found.results["plant.project_cost"]


@few
@given(mixtures())
def test_4_a_shock_bites_or_does_not_count(report, changes):
    for stress in report(changes).analysis.stresses:
        lines = {row.key: pipeline.Run(row.case).lines for row in stress.rows if row.case}
        base = lines["base"]
        for key, line, by in [
            ("om", "plant.om", 1.2),
            ("cost", "plant.outlay", 1.1),
            ("demand", "hybrid.load_kwh", 0.7),
        ]:
            if key in lines:
                np.testing.assert_allclose(lines[key][line], by * base[line])
        if "devaluation" in lines:
            np.testing.assert_allclose(lines["devaluation"]["plant.replacement"], 1.3 * base["plant.replacement"])
        for row in filter(stress.is_passed, stress.rows):
            assert not np.allclose(lines[row.key]["finance.equity_cash_flow"], base["finance.equity_cash_flow"])
            assert row.case.results()[COVER] >= 1.2 - 1e-6


LATER = st.sampled_from([{"tariff": 0.1}, {"capital_cost_factor": 1.2}, {"interest_rate": 0.12}, {"om_fixed": 3000}])


@given(mixtures(), LATER)
def test_5_signed_is_signed_in_python(study, changes, later):
    base = study.replace(**changes)
    scenario, debt = base.scenario("Signed"), base.run().results["finance.debt"]
    ways = [scenario.replace(**later).run().results, base.signed().replace(**later).run().results]
    ways.append(scenario.evaluate(pd.DataFrame([later])).iloc[0].to_dict())
    for results in ways:
        assert results["finance.debt"] == pytest.approx(debt)
        assert results == pytest.approx(ways[0], rel=1e-9, abs=1e-6, nan_ok=True)


@settings(max_examples=5)
@given(mixtures())
def test_5_signed_is_signed_in_the_workbook(made, tmp_path_factory, changes):
    folder, values = tmp_path_factory.mktemp("live"), {key: x.value for key, x in read_workbook(made[0]).base.items()}
    (path := folder / "study.xlsx").write_bytes(input_workbook(drafted(values | changes, SCENARIOS)))
    sheet = Recalculated(results_of(path), folder, with_formualizer, {"scenario": "Signed", "tariff": 0.11})
    run = pipeline.load(path).scenario("Signed").replace(tariff=0.11).run()
    # After an edit, a spreadsheet may find another root of a flow that has several. Its checks then say so.
    abroad = run.lines.get("finance.equity_cash_flow_foreign")
    doubtful = {"finance.irr_foreign"} if abroad is not None and len(every_rate(abroad.to_numpy())) > 1 else set()
    assert [x for x in disagreements(sheet, run) if x[0] not in doubtful] == []


@few
@given(mixtures())
def test_5_the_first_pages_headroom_is_that_of_the_signed_loan(report, study, changes):
    analysis, signed = report(changes).analysis, study.replace(**changes).signed()
    for swing in analysis.headroom:
        npv = signed.replace(**{swing.assumption.key: swing.switch.value}).run().results["finance.npv"]
        assert npv == pytest.approx(0, abs=0.01)
    for need, found in analysis.break_even_prices.items():
        if need.margin.key == "finance.dscr_headroom" and found.solution.values:
            assert signed.replace(**{found.vary.key: found.solution.value}).run().results[COVER] == pytest.approx(1.2)


@given(mixtures((*SITES, *ROOFS)))
def test_6_every_kwh_that_is_paid_for_is_taken(report, study, changes):
    run = study.replace(**changes).run()
    lines = run.lines.loc[1:]
    billed = lines["plant.revenue"] / lines["plant.tariff"]
    if "household" in changes["appraisals"]:
        assert (billed > lines["household.used_kwh"]).all()
        assert report(changes).warned("nobody takes")
        return
    made = lines[["plant.energy_kwh", "hybrid.generator_kwh", "hybrid.import_kwh"]].sum(axis=1)
    billed -= changes.get("deemed_share", 0) * lines["hybrid.spilled_kwh"]
    assert (billed <= np.minimum(lines["hybrid.load_kwh"], made - lines["hybrid.spilled_kwh"]) + 1e-6).all()
    if not {"battery_count", "generator_kw"} & set(changes):
        assert list(lines["hybrid.unserved_kwh"]) == pytest.approx(list(lines["hybrid.baseline_unserved_kwh"]))


@given(mixtures())
def test_7_every_payment_is_lawful_and_funded(report, study, changes):
    lines = study.replace(**changes).run().lines
    assert lines[["finance.drawdown", "finance.closing_debt", "finance.equity_paid"]].min().min() >= -1e-6
    # A late grant and withholding tax pass outside the company's accounts.
    outside = lines.reindex(columns=["plant.grant_delay", "finance.dividend_tax"]).fillna(0).sum(axis=1)
    paid, profit = (lines["finance.equity_cash_flow"] + outside).clip(lower=0), lines["finance.net_income"].cumsum()
    if "shareholder_loan_share" in changes:  # repaying the owners' loan is no dividend
        paid = (paid - lines["finance.shareholder_loan_repaid"]).clip(lower=0)
    exceeds = ((paid > 1e-3) & (paid.cumsum() > profit + 1e-3)).iloc[:-1].any()
    assert bool(report(changes).warned("Dividends exceed")) == exceeds
    assert lines["finance.imbalance"].max() < 1e-4


@given(mixtures())
def test_8_the_first_sentence_carries_the_alarms(report, study, changes):
    found, lines = report(changes), study.replace(**changes).run().lines
    results, summary = found.results, found.summary
    assert ("unserved" in summary) == (results.get("hybrid.unserved_share", 0) > 0.05)
    assert ("no equity" in summary) == (results["finance.equity"] < 1e-3 and "grant_year" not in changes)
    if results.get("finance.irr_foreign", 0) < 0 and lines["finance.equity_cash_flow_foreign"].sum() < 0:
        assert "lose money in US$" in summary
    if (
        0 < results["finance.irr"] < changes.get("inflation_rate", 0)
        and "would mislead" not in found.sentences["finance"]
    ):
        assert "below inflation" in summary
    assert summary.count(". ") == 0


@few
@given(mixtures())
def test_9_a_blank_that_flatters_is_named_with_its_effect(report, changes):
    found = report(changes)
    told = [*map(str, found.analysis.warnings), *found.analysis.blanks.values()]
    expected = {
        "inverters are never replaced": "replacements" not in changes,
        "battery never fades": "battery_count" in changes,
        "battery has no life": "battery_count" in changes and "battery_life_years" not in changes,
        "no limit to its life": "generator_kw" in changes and "generator_life_hours" not in changes,
        "modules never degrade": True,
    }
    assert {words: any(words in x and " rather than " in x for x in told) for words in expected} == expected


@given(mixtures())
def test_10_a_note_defines_its_figure(study, changes):
    run = study.replace(**changes).run()
    lines, results = run.lines, run.results
    rises = lines.reindex(columns=["finance.receivables", "finance.maintenance_reserve"]).fillna(0).diff().sum(axis=1)
    cfads = lines["finance.ebitda"] - lines["plant.salvage"] - lines["finance.tax"] - rises
    service, in_loan = lines["finance.debt_service"], lines["finance.in_loan"] == 1
    billed = lines["plant.revenue"] + lines.get("plant.unpaid", 0)
    assert results["plant.levelised_tariff"] * pv(lines["plant.sold_kwh"]) == pytest.approx(pv(billed))
    if (service[in_loan] > 0).all():
        assert results[COVER] == pytest.approx((cfads / service)[in_loan].min())
        assert results["finance.min_dscr"] == pytest.approx((lines["finance.ebitda"] / service)[in_loan].min())
        assert results["finance.average_dscr"] == pytest.approx(cfads[in_loan].sum() / service.sum())


def test_10_p90_has_one_meaning_in_a_report(tmp_path):
    drawn = {"Uncertainty": [["Assumption", "Distribution", "Low", "High"], ["yield_factor", "uniform", 0.8, 1.2]]}
    assert command(write(tmp_path, PLANT | {"draws": 50}, sheets=SUN | drawn), "--out", tmp_path / "out")[0] == 0
    pages = "".join(page.read_text("utf-8") for page in (tmp_path / "out/study").glob("*.html"))
    assert "P90 sun" in pages
    assert "P10" not in pages
    assert ">P90<" not in pages
