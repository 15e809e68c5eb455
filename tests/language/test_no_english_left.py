"""Every example's outputs, in a made-up language. Any Latin word that is left must be a name, a key or a file's."""

import html
import io
import re
import zipfile

import openpyxl
import pytest
from pseudo_language import CODE, english_in, forgetting_names, pseudo_language
from workbooks import command

from pipeline.write.example_studies import examples, study_from
from pipeline.write.input_workbook import input_workbook

pytestmark = pytest.mark.slow


def texts_of_page(path):
    page = re.sub(r"<style>.*?</style>", "", path.read_text("utf-8"), flags=re.DOTALL)
    described = re.findall(r'(?:aria-label|alt)="([^"]*)"', page)
    return [html.unescape(text) for text in (*re.split(r"<[^>]*>", page), *described)]


def texts_of_workbook(content):
    """Its cells, the words within its formulas, its sheets' names, its dropdowns and help, and its charts."""
    for values_only in (True, False):
        for sheet in openpyxl.load_workbook(io.BytesIO(content), data_only=values_only, read_only=True):
            yield sheet.title
            for value in (x for row in sheet.values for x in row if isinstance(x, str)):
                yield from re.findall(r'"([^"]*)"', value) if value[:1] == "=" else [value]
    with zipfile.ZipFile(io.BytesIO(content)) as parts:
        for name in parts.namelist():
            patterns = [r'(?:error|errorTitle|prompt|descr|text)="([^"]*)"', '<formula1>"(.*?)"', "<a:t>(.*?)<"]
            patterns += [r"<c:v>(\D*?)<"]
            yield from (html.unescape(x) for y in patterns for x in re.findall(y, parts.read(name).decode()))


@pytest.mark.parametrize("name", examples())
def test_an_examples_files_and_terminal(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    content = examples()[name]
    with forgetting_names(), pseudo_language():
        (tmp_path / "x.xlsx").write_bytes(study := input_workbook(study_from(content)))
        status, printed = command("x.xlsx", "--set", "draws=20" if "uncertainty" in content else "seed=1")
    assert status == 0, printed
    texts = [
        *printed.splitlines(),
        *texts_of_workbook(study),
        *texts_of_workbook((tmp_path / "outputs/x/x.xlsx").read_bytes()),
    ]
    texts += [text for path in (tmp_path / "outputs").rglob("*.html") for text in texts_of_page(path)]
    names = [*content.get("scenarios", ()), *(row["site"] for row in content.get("monthly_sun", ()))]
    names += [content["assumptions"].get(key, "") for key in ("currency", "foreign_currency")]
    assert len(texts) > 3000
    assert {word: text for text in set(texts) for word in english_in(text, repr(names))} == {}


@pytest.mark.parametrize(
    "arguments", [["new", "x"], ["new", "x", "--from", "y"], ["check", "y"], ["init"], []], ids=str
)
def test_the_other_commands(tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    with forgetting_names(), pseudo_language():
        printed = command(*arguments, "--language", CODE)[1]
    assert printed
    assert english_in(printed, "inputs templates") == []
