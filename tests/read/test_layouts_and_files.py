"""Workbooks as people arrange and save them."""

import contextlib
import datetime
import io
import math
import re
import zipfile

import openpyxl
import pytest
from engines import converted, needs_libreoffice
from hypothesis import given, settings
from hypothesis import strategies as st
from workbooks import PLANT, PLANT_NPV, Cell, book, command, fill, npv_of, refusal_of, saved, value_read, write

import pipeline
from pipeline.parse import package
from pipeline.read.sheets import read_sheets

SHEET = "xl/worksheets/sheet1.xml"


def repacked(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in (parts | change(parts)).items():
            archive.writestr(name, content)
    return path


def test_an_untidy_workbook_gives_the_same_result(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["my own notes", 1, 2])
    sheet = workbook.create_sheet(" HYPOTHÈSES ")
    rows = [
        ["Projet solaire"],
        [],
        ["Note", " VALEUR ", "Checked by", "assumption", "Scénario : Été"],
        ["A section"],
        [None, "Cash Flow", "AB", "APPRAISALS"],
        [None, 10, None, "Operating\u00a0life"],
        [],
        [None, "10 %", None, "Díscount  rate:"],
        ["from the offer", 10, None, "capacity_kwp"],
        [None, 16000, None, "First year energy"],
        [None, 1000, None, "capital cost per KWP"],
        [None, 0.25, None, "Tariff", 0.5],
    ]
    fill(sheet, rows, top=4, left=3)
    sheet.merge_cells("C4:G4")
    sheet.merge_cells("C7:G7")
    path = saved(tmp_path / "دراسة été", workbook, "Mon Étude.XLSX")
    with pytest.warns(UserWarning, match="Checked by"):
        study = pipeline.load(path)
    assert study.run().results["cash_flow.npv"] == pytest.approx(PLANT_NPV)
    assert study.scenario("ete").run().results["cash_flow.npv"] == pytest.approx(2 * PLANT_NPV + 10000)
    (notice,) = value_read(path, "tariff")[1]
    assert 'cell E6: The column "Checked by" is ignored' in notice


def test_a_merged_value_fills_the_scenarios_that_it_covers_and_blank_clears(tmp_path):
    workbook = book({"grant": 1000}, {"A": {"tariff": 0.5}, "B": {"grant": "Blank"}})
    workbook.active.merge_cells("E8:F8")
    study = pipeline.load(saved(tmp_path, workbook))
    npvs = [study.scenario(name).run().results["cash_flow.npv"] for name in "AB"]
    assert npvs == pytest.approx([2 * PLANT_NPV + 11000, 2 * PLANT_NPV + 10000])


def test_every_mistake_is_listed_at_once(tmp_path):
    values = {
        "life_years": "soon",
        "discount_rate": None,
        "Discount rat": "10%",
        "tariff": None,
        "grant": -5,
        "Capacity": 12,
    }
    sheets = {"Replacements": [["Year", "Cost"], [3, None]], "Sweeps": [["Assumption", "Result"], ["tariff", "profit"]]}
    lines = refusal_of(write(tmp_path, values, sheets=sheets)).splitlines()
    wanted = [
        ("cell B3", "needs a number"),
        ("cell A7", 'Did you mean "Discount rate"'),
        ("cell B8", "cannot be −5"),
        ("cell A9", "repeats A4"),
        ("sheet Replacements, cell B2", "is blank"),
        ("sheet Sweeps, cell B2", "no result"),
        ("sheet Assumptions", '"Tariff" is needed'),
    ]
    assert [any(place in line and what in line for line in lines) for place, what in wanted] == [True] * len(wanted)
    assert len(lines) == len(wanted)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"scenarios": {"base": {"tariff": 1}}}, "repeats B1"),
        ({"scenarios": {"Low": {"tariff": 1}, "LOW ": {"tariff": 2}}}, "repeats E1"),
        ({"scenarios": {str(n): {} for n in range(201)}}, "more than 200 scenarios"),
        ({"sheets": {"Capital items": [["Item", "Quantty", "Unit price"], ["a", 2, 3]]}}, 'Did you mean "Quantity"'),
        ({"sheets": {"Capital items": [["Land", 2, 3]]}}, "No row has this sheet's headings"),
        ({"sheets": {"Yearly overrides": [["Year", "Tariff"], [2, 1], [2, 3]]}}, "repeats A2"),
        ({"sheets": {"Replacements": [["Year", "Cost"], *[[1, 1]] * 5001]}}, "limit of 5,000"),
        ({"values": {"appraisals": "cashflow, financ"}}, 'Did you mean "finance"'),
    ],
)
def test_a_doubtful_layout_is_refused(tmp_path, arguments, words):
    assert words in refusal_of(write(tmp_path, **arguments))


def test_a_value_in_the_wrong_place_gets_a_notice(tmp_path):
    workbook = book()
    workbook.active.append(["Grant", None, 5000])
    workbook.active.insert_rows(1)
    fill(workbook.active, [["Fixed O&M", 300]])
    above, beside = value_read(saved(tmp_path, workbook), "tariff")[1]
    assert 'cell B1: "Fixed O&M" stands above the headings' in above
    assert 'cell C10: "Grant" is blank' in beside


def test_a_misspelt_sheet_gets_a_notice(tmp_path):
    _, notices = value_read(write(tmp_path, sheets={"Capital itmes": [["Item", "Unit price"], ["a", 1]]}), "tariff")
    assert 'Did you mean "Capital items"' in notices[0]


@pytest.mark.slow
@needs_libreoffice
def test_a_workbook_saved_again_by_libreoffice(example_files, studies, tmp_path):
    (path := tmp_path / "copy.xlsx").write_bytes(example_files["new-project"].read_bytes())
    assert pipeline.load(converted(path)).run().results == pytest.approx(
        studies["new-project"].run().results, nan_ok=True
    )
    assert "old Excel 97-2003" in refusal_of(converted(path, "xls"))
    assert "OpenDocument" in refusal_of(converted(path, "ods"))


def test_other_files_are_named_for_what_they_are(tmp_path):
    good, compound = write(tmp_path).read_bytes(), b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
    for name, content, words in [
        ("a.xlsx", b"", "is empty"),
        ("a.xlsx", good[:2000], "damaged"),
        ("a.xlsx", b"Assumption;Value", "not an Excel workbook"),
        ("a.xlsx", compound + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        ("a.xls", compound, "97-2003"),
    ]:
        (tmp_path / name).write_bytes(content)
        assert words in refusal_of(tmp_path / name)
    assert "no such file" in refusal_of(tmp_path / "absent.xlsx")
    command(tmp_path / "study.xlsx", "--out", tmp_path / "out")
    assert "results workbook" in refusal_of(tmp_path / "out/study/study.xlsx")


def test_a_folder_is_read_whatever_the_case_and_lock_files_are_skipped(tmp_path):
    for name in ("a.XLSX", "b.xlsm"):
        write(tmp_path, name=name)
    (tmp_path / "~$a.XLSX").write_bytes(b"lock")
    (tmp_path / "sun.csv").write_text("1")
    assert command("check", tmp_path) == (0, "a.XLSX: no problems.\nb.xlsm: no problems.\n")


@pytest.mark.slow
def test_a_sheet_formatted_to_its_last_row_is_an_ordinary_file(tmp_path):
    rows = b"".join(b'<row r="%d"><c r="A%d" s="0"/><c r="B%d" s="0"/></row>' % (n, n, n) for n in range(20, 1048577))
    path = repacked(
        write(tmp_path), lambda parts: {SHEET: parts[SHEET].replace(b"</sheetData>", rows + b"</sheetData>")}
    )
    assert npv_of(path) == pytest.approx(PLANT_NPV)
    assert len(package.open_package(path, lambda name: True).content.getvalue()) < 20_000


def test_entities_and_oversized_parts_are_refused(tmp_path, monkeypatch):
    entity = b'<!DOCTYPE x [<!ENTITY a "aaaa">]><worksheet'
    assert "damaged" in refusal_of(
        repacked(write(tmp_path), lambda parts: {SHEET: parts[SHEET].replace(b"<worksheet", entity)})
    )
    padded = repacked(
        write(tmp_path), lambda parts: {"xl/styles.xml": parts["xl/styles.xml"] + b" " * package.LARGEST_PART}
    )
    assert "more than the limit" in refusal_of(padded)
    cells = b'<row r="20">' + b"<c><v>1</v></c>" * 200_000 + b"</row></sheetData>"
    crowded = repacked(write(tmp_path), lambda parts: {SHEET: parts[SHEET].replace(b"</sheetData>", cells)})
    assert "200,000 cells" in refusal_of(crowded)
    monkeypatch.setattr(package, "LARGEST_UNPACKED", 1000)
    assert "Unpacked" in refusal_of(write(tmp_path))


STYLES, TEXTS = "xl/styles.xml", "xl/sharedStrings.xml"
ODD_RUN = b'<r><rPr><family val="34"/><color rgb="red"/></rPr><t>tariff</t></r>'


@pytest.mark.parametrize(
    ("part", "pattern", "odd"),
    [
        (STYLES, rb"<fill>.*?</fill>", b"<fill/>"),
        (STYLES, rb'family val="2"', b'family val="34"'),
        (STYLES, rb'<color theme="1"', b'<color rgb="#FFF"'),
        (STYLES, rb"<fonts.*</fonts>", b""),
        (STYLES, rb"<cellStyleXfs.*</cellStyleXfs>", b""),
        (STYLES, rb"builtinId", b"biltinId"),
        (STYLES, rb"xfId=", b"xfid="),
        (STYLES, rb"<left ?/>", b'<left style="hairline"/>'),
        (STYLES, rb"Calibri", b"Black & White \xff"),
        (STYLES, rb"</numFmts>", b'<numFmt numFmtId="200"/><numFmt formatCode="0"/></numFmts>'),
        (STYLES, rb"</cellXfs>", b'<xf numFmtId="x"><alignment vertical="middle"/></xf></cellXfs>'),
        (STYLES, rb'(<cellXfs[^>]*><xf numFmtId=)"0"', rb'\1"999"'),
        (STYLES, rb"(<cellXfs[^>]*>)", rb'\1<!-- <xf numFmtId="14"/> -->'),
        (
            STYLES,
            rb"(<cellXfs[^>]*>)(<xf[^>]*>)",
            rb"\1<mc:AlternateContent><mc:Choice>\2</mc:Choice><mc:Fallback>\2</mc:Fallback></mc:AlternateContent>",
        ),
        (STYLES, rb"</styleSheet>", b'<dxfs><dxf><font><u val="wavy"/></font></dxf></dxfs></styleSheet>'),
        (STYLES, rb"(?s).+", lambda found: found[0].decode().encode("utf-16")),
        (SHEET, rb'<c r="B3"', b'<c r="B3" s="999"'),
        (SHEET, rb'<c r="B3"', b'<c r="B3" s=""'),
        (SHEET, rb"<sheetPr>", b'<sheetPr><tabColor rgb="red"/>'),
        (None, rb"<t>tariff</t>", ODD_RUN),
    ],
)
def test_no_oddity_of_style_refuses_a_workbook_or_loses_a_number_format(tmp_path, part, pattern, odd):
    def change(parts):
        name = part or (TEXTS if TEXTS in parts else SHEET)
        content, count = re.subn(pattern, odd, parts[name])
        assert count
        return {name: content}

    formats = {"discount_rate": Cell(0.1, "0%"), "tariff": Cell(0.25, '[<1]0.000" €";0')}
    path = repacked(write(tmp_path, formats), change)
    assert npv_of(path) == pytest.approx(PLANT_NPV)
    _, (sheet,) = read_sheets(path, lambda name: True)
    assert [sheet.rows[row][2].number_format for row in (3, 4, 8)] == ["General", "0%", '[<1]0.000" €";0']


@pytest.mark.parametrize("cut", [b"<fills", b"</cellXfs>", b"<styleSheet"])
def test_styles_that_lose_the_number_formats_are_damage(tmp_path, cut):
    path = repacked(write(tmp_path), lambda parts: {STYLES: parts[STYLES].partition(cut)[0] + b"?"})
    assert "damaged" in refusal_of(path)


def test_the_longest_life_runs(tmp_path):
    assert npv_of(write(tmp_path, {"life_years": 100})) == pytest.approx(40000 * (1 - 1.1**-100) - 10000)


JUNK = st.one_of(
    st.sampled_from(
        [None, True, "=1/0", "#DIV/0!", "blank", "12%", "1,000", "all", "sculpted", datetime.date(2020, 2, 29), *PLANT]
    ),
    st.sampled_from([0, -1, 1, 2, 0.5, 100, 1e-300, 1e15, 1e308]),
    st.text(st.characters(min_codepoint=32, max_codepoint=0x2FFF), max_size=8),
)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=25)
@given(
    st.sampled_from(["new-project", "madagascar", "pakistan"]),
    st.lists(st.tuples(st.integers(0, 10**6), JUNK), min_size=1, max_size=3),
)
def test_a_mangled_example_gives_a_result_or_an_input_error(example_files, name, changes):
    workbook = openpyxl.load_workbook(io.BytesIO(example_files[name].read_bytes()))
    # The cells of the tables, but not notes, which cannot matter.
    cells = [
        x
        for sheet in workbook.worksheets[:-1]
        for row in sheet.iter_rows(min_row=4)
        for x in row
        if x.value is not None and len(str(x.value)) < 40
    ]
    for position, junk in changes:
        cells[position * 7919 % len(cells)].value = junk
    with contextlib.suppress(pipeline.InputError):
        results = pipeline.load(saved(example_files[name].parent, workbook, "mangled.xlsx")).run().results
        assert not any(map(math.isinf, results.values()))
        assert results["plant.capacity_kwp"] > 0
