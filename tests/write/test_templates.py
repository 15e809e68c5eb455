"""A firm's own templates, in place of ours."""

import shutil

import pytest
from workbooks import command, write

from pipeline.write import templates


@pytest.fixture
def firm(tmp_path, monkeypatch):
    """A working folder with the templates as init writes them, and a function that runs a study in it."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "templates").mkdir()
    for name, content in templates.copies().items():
        (tmp_path / "templates" / name).write_bytes(content)
    path = write(tmp_path, {"title": "<b>Ours</b>"})

    def run():
        status, printed = command(path)
        return printed, status == 0 and (tmp_path / "outputs/study/study.html").read_text("utf-8")

    return run


def append(name, text, encoding="utf-8"):
    path = templates.FOLDER / name
    path.write_text(path.read_text("utf-8") + text, encoding, newline="\r\n")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_firm_adds_its_logo_colours_and_disclaimer(firm, encoding):
    (templates.FOLDER / "Logo.PNG").write_bytes(b"\x89PNG")
    append("colours.css", ":root { --ink: #7A1F2B; }")
    append("footer.html", "<p>Réservé à {{ brief.title if brief is defined }}</p>", encoding)
    page = firm()[1]
    assert all(x in page for x in ('src="data:image/png;base64,iVBORw=="', "#7A1F2B", "Réservé à &lt;b&gt;Ours"))


@pytest.mark.slow
def test_untouched_copies_follow_an_upgrade_and_changed_ones_are_flagged(firm, tmp_path, monkeypatch):
    append("header.html", "<p>Ours</p>")
    append("report.html", "")  # only its line ends change
    upgraded = shutil.copytree(templates.OURS, tmp_path / "upgraded")
    for name in ("header.html", "report.html"):
        (upgraded / name).write_text((upgraded / name).read_text("utf-8").replace('="brief"', '="new"') + "{# 2 #}")
    monkeypatch.setattr(templates, "OURS", upgraded)
    printed, page = firm()
    assert 'class="new"' in page
    assert "<p>Ours</p>" in page
    assert [line for line in printed.splitlines() if "earlier release" in line and "header.html" in line]
    command("init")
    assert "{# 2 #}" in (templates.FOLDER / "report.html").read_text("utf-8")
    assert "<p>Ours</p>" in (templates.FOLDER / "header.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{% if %}", "Expected an expression"),
        ("{{ nothing }}", "'nothing' is undefined"),
        ("{{ 1 / 0 }}", "division by zero"),
        ('{% include "../study.xlsx" %}', "there is no template"),
        ("{{ ''.__class__.__mro__ }}", "unsafe"),
        ("{{ document.analysis.inputs.path.unlink() }}", "unsafe"),
    ],
)
def test_a_broken_template_gets_its_file_and_line(firm, tmp_path, text, words):
    append("footer.html", text)
    printed, page = firm()
    assert not page
    assert "footer.html, line 3: The template cannot be used" in printed
    assert words in printed
    assert command("check", tmp_path / "study.xlsx")[0] == 1
