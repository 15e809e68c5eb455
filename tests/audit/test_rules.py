"""What an auditor asks of every study, in any mixture of features. Rule 12 has a file of its own."""

import itertools
import re

import numpy as np
import pandas as pd
import pytest
from engines import Recalculated, with_formualizer
from hypothesis import example, given, seed, settings
from hypothesis import strategies as st
from live_workbooks import disagreements, results_of
from mixtures import CURRENCIES, KINDS, PLANT, ROOFS, SITES, SUN, mixtures, reporter, saved
from reports import Report
from workbooks import command, write

import pipeline
from pipeline.formula.roots import every_rate
from pipeline.layout.document import document
from pipeline.layout.report_outline import ReportOutline
from pipeline.layout.scorecard import answers

pytestmark = pytest.mark.slow

COVER = "finance.min_dscr_after_tax"


def few(test):
    """For those that need every what-if. They draw the same mixtures in the same process, and so share each run."""
    return pytest.mark.xdist_group("what-ifs")(seed(1)(settings(max_examples=8)(test)))


def every_kind(*more):
    """Each kind of study at a low, a middling and a high tariff, before the random mixtures."""

    def decorated(test):
        for kind, tariff, *others in itertools.product(KINDS, (0.06, 0.12, 0.3), *more):
            test = example({"tariff": tariff, "inflation_rate": 0.03, "tax_rate": 0.3} | kind, *others)(test)
        return test

    return decorated


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return reporter(tmp_path_factory.mktemp("mixtures"))


@pytest.fixture(scope="module")
def report(made):
    known = {}
    return lambda changes: known.get(repr(changes)) or known.setdefault(repr(changes), made[1](changes))


@pytest.fixture(scope="module")
def study(made):
    return pipeline.load(made[0])


def pv(line, rate=0.12):
    return (line / (1 + rate) ** line.index).sum()


def expected_tests(run, changes):
    """Whether each test passes, worked out again from one site's yearly lines."""
    lines, results, found = run.lines, run.results, {}
    prices = (1.0 + changes.get("inflation_rate", 0)) ** lines.index.to_numpy()
    chosen, is_hosted = changes.get("appraisals", PLANT["appraisals"]), changes.get("sells_to") == "a host"
    is_sold = any(x in chosen for x in ("cash_flow", "finance", "levelised"))
    billed = lines["plant.revenue"] + lines.get("plant.unpaid", 0) if is_sold else 0
    paid = billed * (1 + changes.get("vat_rate", 0))
    is_own = changes.get("sells_to") == "own use"
    if "cash_flow" in chosen:
        found["project.npv"] = pv(lines["cash_flow.net_cash_flow"]) >= 0
    elif chosen == "levelised":
        found["project.npv"] = results["levelised.npv"] >= 0
    if "finance" in chosen:
        flow, abroad = lines["finance.equity_cash_flow"], lines.get("finance.equity_cash_flow_foreign")
        hurdle, debt = changes.get("cost_of_equity_foreign"), results["finance.debt"]
        found["shareholders.return"] = (pv(abroad, hurdle) if hurdle else pv(flow)) >= 0
        found["shareholders.real_return"] = (flow / prices).sum() >= 0 and (abroad is None or abroad.sum() >= 0)
        own = flow + lines.get("plant.grant_delay", 0)
        found["shareholders.further_equity"] = -own.loc[1:].clip(upper=0).sum() <= -0.05 * own.loc[:0].sum() + 1e-6
        found["lenders.dscr"] = debt > 0 and lines["finance.dscr_after_tax"].min() >= 1.2 - 1e-6
        found["lenders.equity"] = debt <= 0.9 * (debt - own.loc[:0].sum()) + 1e-6
    if "plant.worst_shortfall_share" in results:
        found["buyer.promise"] = lines["plant.shortfall_kwh"].max() <= 0.1 * 25 * 4 * 365
    if "hybrid" not in chosen and "alternative_price" in changes:
        found["buyer.price"] = pv(billed) < pv(
            changes["alternative_price"] * prices / prices[lines.index == 1] * lines["plant.delivered_kwh"]
        )
    elif "levelised.alt_lcoe" in results:
        found["buyer.price"] = pv(billed) < pv(lines["plant.energy_kwh"]) * results["levelised.alt_lcoe"]
    if "economic" in chosen:
        found["country.enpv"] = pv(lines["economic.net_flow_country"], 0.1) >= 0
        found["country.best_use"] = results["economic.enpv_gap_country"] >= 0
    if "hybrid" in chosen:
        party = "customers" if "customers" in changes else "site"
        found[f"{party}.service"] = lines["hybrid.unserved_kwh"].sum() <= 0.05 * lines["hybrid.load_kwh"].sum()
        served, without = lines["hybrid.served_kwh"], lines["hybrid.baseline_cost"]
        avoided = lines["hybrid.baseline_lost_load"] - lines["hybrid.lost_load"]
        if party == "customers":
            otherwise = changes["alternative_price"] * prices / prices[lines.index == 1] * served
            found["customers.price"] = pv(paid) < pv(otherwise)
        elif is_own:
            found = {key: x for key, x in found.items() if key.startswith(("site", "lenders"))}
            found["site.saving"] = pv(lines["finance.site_cash_flow"] + avoided) >= 0
            found["site.real_return"] = (flow / prices).sum() >= 0
        elif is_hosted:
            saved = without - paid - lines[["hybrid.bill", "hybrid.fuel_cost", "hybrid.host_generator"]].sum(axis=1)
            found |= {"site.saving": pv(saved + avoided) >= 0, "site.every_year": saved.loc[1:].min() >= 0}
        elif is_sold:
            limit = results["hybrid.baseline_lcoe"] * pv(served)
            is_cheaper = pv(paid) < (pv(avoided) if np.isnan(limit) else limit)
            found["site.saving"] = is_cheaper and pv(lines["hybrid.net_cash_flow"]) >= 0
            found["site.every_year"] = (without - paid).loc[1:].min() >= 0
        else:
            found["site.saving"] = pv(lines["hybrid.net_cash_flow"]) >= 0
            found["site.real_return"] = (lines["hybrid.net_cash_flow"] / prices).sum() >= 0
    if "household" in chosen:
        worth = lines["household.bill_saved"] + lines["household.export_income"]
        found["site.saving"] = pv(lines["household.net_cash_flow"]) >= 0 and pv(worth - paid) >= 0
        found["site.every_year" if is_sold else "site.real_return"] = (
            (worth - paid).loc[1:].min() >= 0 if is_sold else (lines["household.net_cash_flow"] / prices).sum() >= 0
        )
    return found


@given(mixtures())
@every_kind()
def test_1_and_11_each_party_is_judged_on_its_own_money(study, changes):
    run = study.replace(**changes).run()
    if sites := changes.get("sites"):
        alone = [
            changes | {"sites": None} | {key: x * changes.get(key, 1) for key, x in site.items() if key != "name"}
            for site in sites
        ]
        each = [expected_tests(study.replace(**x).run(), x) for x in alone]
        expected = {key: all(x[key] for x in each) for key in each[0] if key.startswith(("site", "customers"))}
    else:
        expected = expected_tests(run, changes)
        assert set(run.tests.index) - set(expected) <= {"project.real_return", "shareholders.lawful_dividends"}
    assert {key: run.tests["passed"][key] for key in expected} == expected
    for party, tests in run.tests.groupby("party"):
        failing = tests[~tests["passed"].astype(bool)]
        assert run.answers[party] == ("no" if failing["required"].any() else "conditional" if len(failing) else "yes")


@given(mixtures())
@every_kind()
def test_2_every_answer_stands_beside_the_figures_that_decided_it(report, changes):
    found = report(changes)
    for key, test in found.tests.items():
        if not np.isnan(test["figure"]):
            is_above = test["figure"] >= test["threshold"] - 1e-6
            is_a_limit = key.endswith(("price", "service", "equity")) or (key == "site.saving" and test["threshold"])
            assert test["passed"] == (test["figure"] <= test["threshold"] + 1e-6 if is_a_limit else is_above)
    for answer in answers(found.case):
        assert (answer.who.partition(" (")[0].lower() in found.summary.partition(":")[0]) or "No for" in found.summary
        assert (answer.word == "No") == any(x.is_required and not x.passed for x in answer.rows)


@few
@given(mixtures())
def test_2_like_stands_beside_like(report, changes):
    found = report(changes)
    chapters = ReportOutline(found.document).report()
    exhibits = [x for chapter in chapters for x in chapter.exhibits]
    together = [row.cells for x in exhibits for grid in x.grids for row in grid.rows]
    together += [[y for series in plot.series for y in series.figures] for x in exhibits for plot in x.plots]
    together += [[card.figure for card in chapter.cards] for chapter in chapters]
    for cells in together:
        keys = {cell.source.key for cell in cells if getattr(cell, "source", None)}
        assert "finance.lcoe" not in keys
        assert not ("plant.quoted_tariff" in keys and any("lcoe" in key for key in keys))
        assert not (changes.get("grant") and {"hybrid.lcoe", "hybrid.baseline_lcoe"} <= keys)


WORSE = [{"capital_cost_factor": 1.3}, {"grant": 0}, {"devaluation": 0.6}, {"devaluation": 1, "devaluation_year": 4}]


def assert_no_better(study, changes, worse, scenario):
    before = study.replace(**changes).scenario(scenario)
    then, now = before.replace(**worse).run().answers, before.run().answers
    # A weaker currency or less demand may truly favour whoever buys. An overrun or a lost grant is nothing to them.
    sellers = {"project", "shareholders", "lenders", "country"}
    judged = set(now) if worse.keys() & {"capital_cost_factor", "grant"} else sellers | {"customers"}
    if "devaluation" in worse and scenario == "Base" and changes.get("tariff_foreign_share"):
        judged -= {"lenders"}  # a known limit, which the next test shows to be warned of
    assert [x for x in judged & set(now) if now[x] == "no" and then[x] != "no"] == []
    if "capital_cost_factor" in worse or "grant" in worse:
        assert [x for x in {"buyer", "customers"} & set(now) if then[x] != now[x]] == []


@given(mixtures(currencies=CURRENCIES), st.sampled_from(WORSE), st.sampled_from(["Base", "Signed"]))
def test_3_worse_never_turns_a_no_into_a_yes(study, changes, worse, scenario):
    assert_no_better(study, changes, worse, scenario)


def test_3_loans_that_count_on_a_devaluation_are_warned_of(report):
    found = report(CURRENCIES[1] | {"loan_currency": "local", "devaluation": 0.6})
    assert found.warned("raises the indexed tariff. Without it, Minimum DSCR after tax would be")


@pytest.mark.parametrize("kind", KINDS, ids=range(len(KINDS)))
def test_3_worse_improves_no_answer_in_any_kind_of_study(study, kind):
    changes = {"tariff": 0.1, "grant": 10_000, **CURRENCIES[1]} | kind
    for worse in (*WORSE[:3], *([{"demand_factor": 0.7}] if "hybrid" in kind.get("appraisals", "") else [])):
        assert_no_better(study, changes, worse, "Signed")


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
        assert lines["delay"]["plant.building_months"].sum() == 6 + changes.get(
            "construction_months", 12 * changes.get("construction_years", 1)
        )
        if "devaluation" in lines:
            np.testing.assert_allclose(lines["devaluation"]["plant.replacement"], 1.3 * base["plant.replacement"])
        for row in filter(stress.is_passed, stress.rows):
            assert (lines[row.key]["finance.dscr_after_tax"].loc[1:] < base["finance.dscr_after_tax"].loc[1:]).any()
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
def test_5_signed_is_signed_in_the_workbook(tmp_path_factory, changes):
    path = saved(folder := tmp_path_factory.mktemp("live"), changes)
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
        key, value = swing.assumption.key, swing.switch.value
        npv = analysis.tornadoes[analysis.case.model.foremost].result.key
        if swing.assumption in analysis.case.model.simulated_inputs:  # whole hours make small steps
            either_side = [signed.replace(**{key: value * x}).run().results[npv] for x in (0.995, 1.005)]
            assert min(either_side) < 0 < max(either_side)
        else:
            assert signed.replace(**{key: value}).run().results[npv] == pytest.approx(0, abs=0.01)
    for found in analysis.break_even_prices:
        if found.margin.key == "finance.dscr_headroom" and found.solution.values:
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
@every_kind()
def test_8_the_first_sentence_carries_the_alarms(report, study, changes):
    found, lines = report(changes), study.replace(**changes).run().lines
    results, (first, *others) = found.results, found.summary.split(". ")
    assert len(others) <= 1
    if "sites" not in changes:
        assert ("of the load goes unserved, and" in first) == (results.get("hybrid.unserved_share", 0) > 0.05)
    if (
        results.get("finance.equity", 1) < 1e-3
        and results["finance.debt"] > 9 * -lines["finance.equity_cash_flow"].loc[:0].sum()
    ):
        assert "no equity" in first
    if "finance.irr_foreign" in results and lines["finance.equity_cash_flow_foreign"].sum() < 0:
        assert "lose money in US$" in first
    for key in ("finance.irr", "cash_flow.irr"):
        if -0.5 < results.get(key, 1) < changes.get("inflation_rate", 0) and results[key.replace("irr", "npv")] < 0:
            assert "below inflation" in first


@few
@given(mixtures())
def test_9_a_blank_that_flatters_is_named_with_its_effect(report, changes):
    found = report(changes)
    told = [*map(str, found.analysis.warnings), found.opening("Room for error")]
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
    ebitda = lines["finance.ebitda"].copy()
    if changes.get("replacements_in_dscr") == "no":
        ebitda += lines["plant.replacement"]
        rises = lines.reindex(columns=["finance.receivables"]).fillna(0).diff().sum(axis=1)
    cfads = ebitda - lines["plant.salvage"] - lines["finance.tax"] - rises
    service, in_loan = lines["finance.debt_service"], lines["finance.in_loan"] == 1
    billed = lines["plant.revenue"] + lines.get("plant.unpaid", 0)
    assert results["plant.levelised_tariff"] * pv(lines["plant.sold_kwh"]) == pytest.approx(pv(billed))
    if (service[in_loan] > 0).all():
        assert results[COVER] == pytest.approx((cfads / service)[in_loan].min())
        assert results["finance.min_dscr"] == pytest.approx((ebitda / service)[in_loan].min())
        assert results["finance.average_dscr"] == pytest.approx(cfads[in_loan].sum() / service.sum())


def test_10_p90_has_one_meaning_in_a_report(tmp_path):
    drawn = {"Uncertainty": [["Assumption", "Distribution", "Low", "High"], ["yield_factor", "uniform", 0.8, 1.2]]}
    assert command(write(tmp_path, PLANT | {"draws": 50}, sheets=SUN | drawn), "--out", tmp_path / "out")[0] == 0
    pages = "".join(page.read_text("utf-8") for page in (tmp_path / "out/study").glob("*.html"))
    assert "P90 sun" in pages
    assert "P10" not in pages
    assert ">P90<" not in pages


@few
@given(mixtures())
def test_13_a_price_is_quoted_with_its_escalation(report, study, changes):
    page, tariff = report(changes).document.brief, study.replace(**changes).run().lines["plant.tariff"].loc[1:]
    (quoted,) = (x.words for x in page.cards if x.label == "Tariff")
    rise = re.search(r"in year 1, (?:rising ([\d.]+)% a year|falling|with no rise)", quoted)
    assert max(100 * ((tariff.iloc[-1] / tariff[1]) ** (1 / 17) - 1), 0) == pytest.approx(float(rise[1] or 0), abs=0.06)
    assert all("in year 1, " in x for x in page.hazards if "the price" in x)
