"""The price that a study leaves to be found."""

import json

import openpyxl
import pytest
from reports import FORMAT_2, Report
from workbooks import command, refusal_of, write

import pipeline

ANNUITY = (1 - 1.1**-10) / 0.1
LOAN = {"appraisals": "finance", "debt_share": "70%", "interest_rate": "8%", "loan_years": 8, "required_dscr": 1.3}


@pytest.mark.parametrize(
    ("values", "found"),
    [
        ({"tariff": "find"}, {"tariff": 0.1018}),  # 10,000 / 6.1446 / 16,000 = 0.101716
        ({"tariff": " Chercher"}, {"tariff": 0.1018}),
        ({"tariff_factor": "find"}, {"tariff_factor": 0.4069}),
        ({"tariff": 0, "fixed_payment": "find"}, {"fixed_payment": 1628}),
        ({"tariff": 0.05, "grant": "find"}, {"grant": 5085}),  # 10,000 − 800 × 6.1446 = 5,084.3
        ({"grant": "find"}, {"grant": 0}),
    ],
    ids=str,
)
def test_a_price_is_the_hand_calculation_rounded_up(tmp_path, values, found):
    assert pipeline.load(write(tmp_path, values)).run().found == found


def test_the_dscr_can_set_the_tariff_and_a_replacement_is_named(tmp_path):
    service = 7000 * 0.08 / (1 - 1.08**-8)
    path = write(tmp_path, LOAN | {"tariff": "find", "discount_rate": "5%"})
    assert pipeline.load(path).run().found["tariff"] == pytest.approx(1.3 * service / 16_000, rel=1e-3)
    report = Report(path, replacements=[{"year": 5, "cost": 3000}])
    assert report.json["scenarios"]["Base"]["found"]["tariff"] == pytest.approx(
        (1.3 * service + 3000) / 16_000, rel=1e-3
    )
    assert report.analysis.found_price.set_by.key == "lenders.dscr"
    assert report.analysis.found_price.with_replacements_outside < 0.13


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "price"),
    [
        *((x, "tariff") for x in ("ghana", "two-currencies", "rooftop-ppa", "solar-storage")),
        ("mini-grid", "grant_per_connection"),
        ("portfolio", "tariff_factor"),
    ],
)
def test_typing_the_price_gives_the_same_and_a_little_less_fails(name, price):
    study = pipeline.load(FORMAT_2[name])
    run = study.replace(**{price: "find"}).run()
    assert study.replace(**run.found).run().results == pytest.approx(run.results, rel=0, abs=0, nan_ok=True)

    def passes(tests):
        return tests[tests.required & tests.party.isin(["shareholders", "lenders"])].passed.all()

    assert passes(run.tests)
    assert not passes(study.replace(**{price: 0.997 * run.found[price]}).run().tests)


def test_a_scenario_keeps_the_bases_price_unless_it_finds_its_own(tmp_path):
    dearer = {"capital_cost_per_kwp": 2000}
    path = write(tmp_path, {"tariff": "find"}, {"Keeps": dearer, "Finds": dearer | {"tariff": "find"}})
    status, printed = command(path, "--out", tmp_path / "out")
    assert status == 0
    assert "The tariff must be 10.18 US cents a kWh" in printed
    scenarios = json.loads((tmp_path / "out/study/results.json").read_text("utf-8"))["scenarios"]
    assert scenarios["Keeps"]["results"]["cash_flow.npv"] == pytest.approx(0.1018 * 16_000 * ANNUITY - 20_000)
    assert scenarios["Finds"]["found"] == {"tariff": 0.2035}
    assert openpyxl.load_workbook(path).active["B8"].value == "find"


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"tariff": "find", "grant": "find"}, "Only one price can be found"),
        ({"discount_rate": "find"}, 'cell B4: "Discount rate" cannot be found'),
        ({"tariff": 0.01, "om_fixed": 5000, "grant": "find"}, 'No "Grant" is enough'),
        ({"tariff": "find", "life_years": None}, '"Operating life"'),
        ({"capacity_kwp": "find"}, "the energy does not follow it"),
        (
            {"capacity_kwp": "find", "first_year_energy_kwh": None, "specific_yield_kwh_per_kwp": 1600},
            'Nothing bounds "Capacity"',
        ),
    ],
    ids=str,
)
def test_what_cannot_be_found_is_refused(tmp_path, values, words):
    assert words in refusal_of(write(tmp_path, values))


def test_a_tariff_that_every_year_overrides_cannot_be_found(tmp_path):
    years = {"Yearly overrides": [["Year", "Tariff that year"], *([year, 0.2] for year in range(1, 11))]}
    assert "no seller of this study is paid by it" in refusal_of(write(tmp_path, {"tariff": "find"}, sheets=years))
