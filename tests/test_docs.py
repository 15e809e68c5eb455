"""The manual says what the product does today."""

import re
import runpy
from pathlib import Path

import openpyxl
import pytest
from workbooks import command, fill

from pipeline.assumptions.catalogue import CATALOGUE

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
# By a table's first heading.
SHEETS = {"Class": "Customers", "Days": "Sale periods", "Up to": "Tariff blocks", "Period": "Time of use"}
SHEETS |= {"Month": "Monthly consumption", "Jours": "Périodes de vente"}


def test_the_generated_pages_have_not_drifted(studies):
    pages = runpy.run_path(str(DOCS / "generate.py"))["pages"](studies)
    assert [name for name, text in pages.items() if (DOCS / name).read_text("utf-8") != text] == [], (
        "run python docs/generate.py"
    )


def test_every_link_leads_somewhere_and_the_readme_lists_every_page():
    pages = [ROOT / "README.md", *DOCS.glob("*.md")]
    links = {page: re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8")) for page in pages}
    assert [(page.name, link) for page in pages for link in links[page] if not (page.parent / link).exists()] == []
    assert {ROOT / link for link in links[pages[0]]} >= set(pages[1:])


def tables_in(text):
    for table in re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE):
        heads, _, *rows = ([cell.strip(" `") for cell in line[1:-1].split("|")] for line in table.splitlines())
        yield heads, rows


def follow(text, folder):
    """Makes the tutorial's study, types its tables into it, and returns what a run prints."""
    path, *options = re.search(r"pipeline new (.*)", text)[1].split()
    assert command("new", folder / path, *options)[0] == 0
    workbook = openpyxl.load_workbook(folder / path)
    cells = {label.value: cell for label, cell in workbook.worksheets[0].iter_rows(max_col=2) if not label.font.b}
    for heads, rows in tables_in(text.partition("## 3")[0]):
        if heads[0].endswith("Name"):
            fill(workbook["Sites"], [heads, *([x or None for x in row] for row in rows)], top=4)
        elif heads[0] in SHEETS:
            assert workbook[SHEETS[heads[0]]].sheet_state == "visible"
            fill(workbook[SHEETS[heads[0]]], [[x or None for x in row] for row in rows], top=5)
        for label, typed, *others in rows if heads[0] not in (*SHEETS, "Name", "FacilityName") else ():
            assert "Click the +" in text or not workbook.worksheets[0].row_dimensions[cells[label].row].hidden, label
            cells[label].value = typed
            for number, other in enumerate(others, 3):  # the scenarios' columns
                cells[label].offset(0, number).value = other or None
    workbook.save(folder / path)
    status, printed = command(folder / path, "--out", folder / "out")
    assert status == 0, printed
    return printed


@pytest.mark.slow
@pytest.mark.parametrize("name", [*sorted(x.stem for x in DOCS.glob("tutorial*.md")), "demarrage"])
def test_a_tutorial_prints_what_it_says(tmp_path, name):
    text = (DOCS / f"{name}.md").read_text("utf-8")
    printed, quoted = follow(text, tmp_path), re.findall(r"```text\n(.*?)```", text, re.DOTALL)[0]
    assert [line for line in quoted.splitlines() if line.strip(" .") and line.strip() not in printed] == []
    warnings = re.findall(r"(?:Warning|Avertissement).*", printed)
    explained = [x for x in ("[Dd]ividend", "carried through", "called") if re.search(x, text)]
    assert [x for x in warnings if not any(re.search(words, x) for words in ("atlas", *explained))] == []


def test_the_manual_names_only_rows_that_exist():
    pages = [path.read_text("utf-8") for path in DOCS.glob("tutorial*.md")]
    named = {name for text in pages for name in re.findall(r"\*\*(.+?)\*\*", text)}
    assert named - {words for x in CATALOGUE.values() for words in (x.label, x.section)} == {"Optional"}


def test_the_python_example_runs(example_files, monkeypatch, tmp_path):
    (tmp_path / "inputs").mkdir()
    for path in example_files.values():
        (tmp_path / "inputs" / path.name).write_bytes(path.read_bytes())
    monkeypatch.chdir(tmp_path)
    (tmp_path / "example.py").write_text(
        re.findall(r"```python\n(.*?)```", (DOCS / "interface.md").read_text("utf-8"), re.DOTALL)[0]
    )
    found = runpy.run_path("example.py")
    assert found["study"].replace(tariff=found["tariff"]).run().results["finance.irr"] > 0.1499999


@pytest.mark.slow
def test_the_workbooks_in_inputs_are_the_examples(example_files):
    def cells(path):
        return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}

    stale = [name for name, path in example_files.items() if cells(ROOT / "inputs" / path.name) != cells(path)]
    assert stale == [], "run python tools/examples.py"


def test_the_page_on_writing_formulas_names_only_functions_that_exist():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "pipeline/formula").glob("*.py"))
    named = set(re.findall(r"^\| `(\w+)[(`]", (DOCS / "writing-formulas.md").read_text("utf-8"), re.MULTILINE))
    assert len(named) > 20
    assert {name for name in named if not re.search(rf"(def|class) {name}\(|^{name} = ", source, re.MULTILINE)} == set()
