"""A study in French gives the figures that it gives in English."""

import json

import openpyxl
import pandas as pd
import pytest
from engines import ENGINES, Recalculated
from live_workbooks import disagreements, results_of
from workbooks import command, write

import pipeline
from pipeline.assumptions.catalogue import CATALOGUE
from pipeline.language import translate, use_language
from pipeline.read.workbook import read_workbook
from pipeline.write.example_studies import examples

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def french(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exemples")
    assert command("init", folder, "--language", "fr")[0] == 0
    return {name: folder / "inputs" / f"{name}.xlsx" for name in examples()}


@pytest.mark.parametrize("name", examples())
def test_an_example_has_the_same_figures_and_tables(french, example_files, studies, name):
    ours, theirs = read_workbook(french[name]), read_workbook(example_files[name])
    assert ours.language == "fr"
    assert ours.notices == ()
    assert ours.names == theirs.names
    assert openpyxl.load_workbook(french[name], read_only=True).sheetnames[0] == "Hypothèses"
    study = pipeline.load(french[name])
    for scenario in ours.names:
        assert study.scenario(scenario).run().results == pytest.approx(
            studies[name].scenario(scenario).run().results, rel=0, abs=0, nan_ok=True
        )
    pd.testing.assert_frame_equal(study.run().table("plant"), studies[name].run().table("plant"))


@pytest.mark.parametrize("name", ["cote-divoire", "two-currencies"])
def test_the_json_is_the_same_and_what_people_read_is_french(example_files, tmp_path, name):
    for code in ("en", "fr"):
        status, printed = command(example_files[name], "--out", tmp_path / code, "--language", code)
    english, in_french = ((tmp_path / code / name / "results.json").read_bytes() for code in ("en", "fr"))
    assert status == 0
    assert english == in_french
    assert "TRI" in printed
    assert json.loads(english)["format"] == 1
    for page in (f"{name}/{name}.html", f"{name}/{name}-annex.html", "index.html"):
        assert '<html lang="fr">' in (tmp_path / "fr" / page).read_text("utf-8")


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("name", "scenario", "changes"),
    [
        ("cote-divoire", "Base", {"lcoe_timing": "end of year", "tariff": 10}),
        ("new-project", "Low sun", {"repayment": "equal principal", "construction_interest": "paid by equity"}),
        ("two-currencies", "Base", {"loan2_currency": "local", "repayment": "level payment"}),
        ("weak-grid", "Dear diesel", {"generator_owned": "no"}),
    ],
)
def test_the_french_workbook_is_live(french, studies, tmp_path, engine, name, scenario, changes):
    with use_language("fr"):
        typed = {key: translate(CATALOGUE[key].worded(x)) if isinstance(x, str) else x for key, x in changes.items()}
    assert typed != changes
    sheet = Recalculated(results_of(french[name], language="fr"), tmp_path, engine, typed | {"scenario": scenario})
    assert disagreements(sheet, studies[name].scenario(scenario).replace(**changes).run()) == []
    summary = sheet.texts(sheet.workbook.sheetnames[0])
    assert {"Oui", "Non"} & set(summary)
    assert not any(text.startswith(("ERREUR", "#")) for text in summary)


def test_a_copy_is_translated_there_and_back(example_files, studies, tmp_path):
    source = example_files["madagascar"]
    for code, sheet in (("fr", "Hypothèses"), ("en", "Assumptions")):
        status, printed = command("new", tmp_path / f"{code}.xlsx", "--from", source, "--language", code)
        source = tmp_path / f"{code}.xlsx"
        assert status == 0
        assert len(printed.splitlines()) == 2
        assert read_workbook(source).language == code
        assert openpyxl.load_workbook(source).sheetnames[0] == sheet
        assert pipeline.load(source).run().results == pytest.approx(studies["madagascar"].run().results, nan_ok=True)
    assert read_workbook(source).notes == read_workbook(example_files["madagascar"]).notes


def test_each_study_is_refused_in_its_own_language_with_suggestions_in_both(tmp_path):
    ours = write(tmp_path, {"Langue": "Français", "Taux d'actualisaton": 0.1}, name="a.xlsx")
    theirs = write(tmp_path, {"Taux d'inflaton": 0.1}, name="b.xlsx")
    printed = command("check", ours, theirs)[1]
    assert all(
        words in printed
        for words in ("a.xlsx, feuille", "Taux d'actualisation", "b.xlsx, sheet", "Did you mean \"Taux d'inflation")
    )
    assert "a.xlsx, sheet" in command("check", ours, "--language", "en")[1]
    assert command("check", ours, "--language", "klingon")[0] == 2
