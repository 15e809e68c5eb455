"""A blank study starts short, and a copy of a study loses nothing unsaid."""

import json
from pathlib import Path

import openpyxl
import pytest
from engines import converted, needs_libreoffice
from workbooks import PLANT_NPV, Cell, book, command, npv_of, saved, write

import pipeline
from pipeline.appraisals import APPRAISALS
from pipeline.read.workbook import read_workbook
from pipeline.write.example_studies import examples
from pipeline.write.study_kinds import study_kinds

RELEASED = sorted((Path(__file__).parents[1] / "data/format-1").glob("*.xlsx"))


def in_view(path):
    sheet = openpyxl.load_workbook(path).worksheets[0]
    return [row[0].value for row in sheet.iter_rows(min_row=5) if not sheet.row_dimensions[row[0].row].hidden]


@pytest.mark.parametrize("options", [[], *(["--appraisal", name] for name in APPRAISALS)], ids=str)
def test_a_first_time_user_meets_about_twenty_rows(tmp_path, options):
    assert command("new", tmp_path / "mine.xlsx", *options)[0] == 0
    rows = in_view(tmp_path / "mine.xlsx")
    assert len(rows) <= 26
    assert rows[0] == "Required"
    assert rows[-2:] == ["Optional", "More sheets"]
    assert "O&M per kWp" in rows
    given = read_workbook(tmp_path / "mine.xlsx").base
    assert given["appraisals"].value == (options or ["cash_flow, finance"])[-1]
    assert len(given) > 50
    has_load = "Load shape" in openpyxl.load_workbook(tmp_path / "mine.xlsx").sheetnames
    assert has_load == (options[-1:] in (["household"], ["hybrid"]))


@pytest.mark.parametrize("kind", study_kinds())
def test_each_kind_of_study_starts_with_few_rows(tmp_path, kind):
    assert command("new", tmp_path / "mine.xlsx", "--kind", kind)[0] == 0
    rows = [x for x in in_view(tmp_path / "mine.xlsx") if x not in ("Required", "Usually filled", "Optional")]
    assert len(rows) <= 37
    assert ({"Sites file", "Rank sites by"} if kind == "facilities" else {"Tariff", "Collection rate"}) <= set(rows)


def test_an_appraisal_that_is_added_to_a_kind_brings_its_rows(tmp_path):
    command("new", tmp_path / "mine.xlsx", "--kind", "mini-grid", "--appraisal", "finance")
    assert {"Loan term", "Demand in year 1", "Network losses", "Battery fade"} <= set(in_view(tmp_path / "mine.xlsx"))
    assert command("new", tmp_path / "x.xlsx", "--kind", "mini-grid", "--from", tmp_path / "mine.xlsx")[0] == 2


@pytest.mark.slow
@pytest.mark.parametrize("opened", [Path, pytest.param(converted, marks=needs_libreoffice)])
def test_a_group_is_open_only_if_it_holds_a_value(example_files, opened):
    rows = in_view(opened(example_files["two-currencies"]))
    assert [x in rows for x in ("Second loan", "Second loan: share", "Third loan", "Third loan: share")] == [
        *(True, True, True, False)
    ]


def content(path):
    """All that a study says, wherever it stands."""
    inputs = read_workbook(path)
    of_the_file = ("language", "format_version")
    base = {key: x.value for key, x in inputs.base.items() if x.value is not None and key not in of_the_file}
    base["appraisals"] = set(base["appraisals"].split(", "))
    return base, {name: {key: x.value for key, x in own.items()} for name, own in inputs.scenarios.items()}


@pytest.mark.slow
@pytest.mark.parametrize(
    "source", [*RELEASED, *examples()], ids=lambda x: f"0.1-{x.stem}" if isinstance(x, Path) else x
)
def test_a_copy_says_all_that_its_source_does(example_files, tmp_path, source):
    source = example_files.get(source, source)
    before = source.read_bytes()
    status, printed = command("new", tmp_path / "copy.xlsx", "--from", source)
    assert status == 0
    assert "Warning" not in printed
    assert source.read_bytes() == before
    assert content(tmp_path / "copy.xlsx") == content(source)
    old, new = read_workbook(source), read_workbook(tmp_path / "copy.xlsx")
    assert new.problems == ()
    assert new.notices == ()
    assert new.notes["life_years"] == old.notes["life_years"]
    assert "prepared_by" in new.base
    assert "hybrid" in new.notes["appraisals"]


def test_a_copy_gains_an_appraisal_and_keeps_units_blanks_and_values(tmp_path):
    values = {"capacity_kwp": Cell(0.01, unit="MW"), "grant": 100}
    sweeps = [["Assumption", "Values", "Result"], ["tariff", "0.25; 1.1250", "cash_flow.npv"]]
    source = write(tmp_path, values, {"=None": {"grant": "blank"}}, {"Sweeps": sweeps})
    assert command("new", tmp_path / "copy.xlsx", "--from", source, "--appraisal", "finance")[0] == 0
    assert "Loan term" in in_view(tmp_path / "copy.xlsx")
    assert command(tmp_path / "copy.xlsx", "--out", tmp_path / "out")[0] == 0
    found = json.loads((tmp_path / "out/copy/results.json").read_text())
    results = found["scenarios"]["=None"]["results"]
    assert [results["cash_flow.npv"], results["finance.npv"]] == pytest.approx([PLANT_NPV] * 2)
    assert found["sweeps"][0]["values"] == [0.25, 1.125]


def test_a_copy_says_what_it_could_not_carry_and_invents_nothing(tmp_path):
    sheets = {"Replacements": [["Year", "Cost", "Supplier"], [4, "dear", "Acme"]], "My sums": [[1, 2]]}
    workbook = book({"tariff": "lots", "life_years": 500, "grant": Cell(5, unit="kWh"), "tarif": 1}, sheets=sheets)
    workbook.active["A30"] = "Ask the ministry about VAT"
    status, printed = command("new", tmp_path / "copy.xlsx", "--from", saved(tmp_path, workbook))
    told = (
        "cell B8",
        "cell B3",
        "cell C9",
        "cell A10",
        "cell A30",
        "Replacements, cell B2",
        '"Supplier"',
        "sheet My sums",
    )
    assert status == 0
    assert [words for words in told if words not in printed] == []
    base = read_workbook(tmp_path / "copy.xlsx").base
    assert [base[key].value for key in ("tariff", "life_years", "grant", "capacity_kwp")] == [None, None, None, 10]
    assert [x.value for x in openpyxl.load_workbook(tmp_path / "copy.xlsx")["Replacements"][5]][1:3] == [4, None]


def test_a_copy_in_another_folder_still_finds_its_data(tmp_path):
    source = write(tmp_path / "old", {"first_year_energy_kwh": None, "solar_file": "data\\sun.csv"})
    (tmp_path / "old/data").mkdir()
    (tmp_path / "old/data/sun.csv").write_text("kWh\n" + "".join(f"{10 * (10 <= n % 24 < 14)}\n" for n in range(8760)))
    status, printed = command("new", tmp_path / "new/copy.xlsx", "--from", source)
    assert status == 0
    assert "../old/data/sun.csv" in printed
    assert npv_of(tmp_path / "new/copy.xlsx") == pipeline.load(source).run().results["cash_flow.npv"]


def test_a_copy_never_replaces_a_file_and_needs_a_study(tmp_path):
    source = write(tmp_path)
    before = source.read_bytes()
    assert command("new", source, "--from", source)[0] == 1
    assert source.read_bytes() == before
    assert command("new", tmp_path / "copy.xlsx", "--from", tmp_path / "absent.xlsx")[0] == 1
    assert not (tmp_path / "copy.xlsx").exists()


def test_an_appraisal_that_cannot_join_takes_the_place_of_the_others(example_files, tmp_path):
    status, printed = command("new", tmp_path / "copy", "--from", example_files["madagascar"], "--appraisal", "hybrid")
    assert status == 0
    assert "The copy has only hybrid." in printed
