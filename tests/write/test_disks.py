"""The outputs folder on Windows, macOS and SharePoint, whose ways are simulated."""

import builtins
import collections
import errno
import hashlib
import io
import json
import os
import re
import sys
import time
import unicodedata
import zipfile
from pathlib import Path
from urllib.parse import unquote

import openpyxl
import pytest
import rich.progress
from workbooks import command, write

from pipeline import terminal
from pipeline.write import data

FILES = {"study.xlsx", "study.html", "study-annex.html", "results.json", ".study.json"}


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(time, "sleep", lambda seconds: None)


@pytest.fixture
def out(tmp_path):
    assert run(tmp_path / "out")[0] == 0
    return tmp_path / "out"


def run(out, name="study.xlsx", **values):
    return command(write(out.parent / "inputs", values, name=name), "--out", out)


def contents(out):
    return {path.name: path.read_bytes() for path in (out / "study").iterdir()}


def linked_workbook(report):
    return unquote(re.search(r'href="([^"]*\.xlsx)"', report.read_text("utf-8"))[1])


def intercept(patch, root, change):
    """Passes each path under `root` that is given to the disk through `change(action, path)`."""

    def wrapped(action, real):
        def call(*arguments, **options):
            ours = [isinstance(x, str | Path) and str(x).startswith(str(root)) for x in arguments]
            return real(*(change(action, Path(x)) if o else x for x, o in zip(arguments, ours, strict=True)), **options)

        return call

    actions = [(os, x) for x in ("stat", "lstat", "mkdir", "replace", "rename", "unlink")]
    for module, action in [*actions, (io, "open"), (builtins, "open")]:
        patch.setattr(module, action, wrapped(action, getattr(module, action)))


def lock(patch, root, is_locked):
    def change(action, path):
        if "stat" not in action and is_locked(action, path):
            raise PermissionError(errno.EACCES, "Access is denied", str(path))
        return path

    intercept(patch, root, change)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("before", "after", "key"),
    [("ghana", "Ghana", str.lower), ("c\u00f4te", "co\u0302te", lambda name: unicodedata.normalize("NFC", name))],
)
def test_a_name_spelt_another_way_is_the_same_study(tmp_path, monkeypatch, before, after, key):
    def as_stored(action, path):
        found = tmp_path
        for part in path.relative_to(tmp_path).parts:
            try:
                found /= next(name for name in os.listdir(found) if key(name) == key(part))
            except (StopIteration, OSError):
                found /= part
        return found

    out = tmp_path / "out"
    intercept(monkeypatch, tmp_path, as_stored)
    run(out, f"{before}.xlsx")
    status, printed = run(out, f"{after}.xlsx", tariff=0.3)
    assert status == 0
    assert "Warning" not in printed
    assert set(os.listdir(out)) == {before, "index.html"}
    assert set(os.listdir(out / before)) == {name.replace("study", before) for name in FILES - {".study.json"}} | {
        ".study.json"
    }
    both = [tmp_path / "inputs" / f"{name}.xlsx" for name in (before, after)]
    assert command("check", *both)[1].count("no problems") == 1
    run(out, f"{after}.xlsx", tariff="lots")
    assert (out / "index.html").read_text("utf-8").count("Stale") == 1


@pytest.mark.slow
def test_the_report_links_to_the_workbook_that_holds_its_figures(out, monkeypatch):
    before = contents(out)["study.xlsx"]
    with monkeypatch.context() as patch:
        lock(patch, out, lambda action, path: path.name == "study.xlsx")
        for tariff, name in [(0.3, "study (new).xlsx"), (0.4, "study (new 2).xlsx")]:
            assert name in run(out, tariff=tariff)[1]
            assert linked_workbook(out / "study/study.html") == name
            assert {x.name for x in (out / "study").iterdir()} == FILES | {name}
    assert contents(out)["study.xlsx"] == before
    assert "Warning" not in run(out, tariff=0.5)[1]
    assert linked_workbook(out / "study/study.html") == "study.xlsx"
    assert set(contents(out)) == FILES


@pytest.mark.slow
def test_a_moments_lock_on_every_file_changes_nothing(out, monkeypatch):
    with monkeypatch.context() as patch:
        lock(patch, out, lambda action, path: path.name == "study.xlsx")
        run(out, tariff=0.3)  # leaves a file for the next run to remove
    (out / "study/study.xlsx").write_bytes(b"my work")
    (out / "index.html").write_text("my page")
    study, pauses, since = write(out.parent / "inputs", {"tariff": 0.4}), [], {}

    def for_a_moment(action, path):
        return sum(pauses) - since.setdefault((action, path), sum(pauses)) < 0.3

    with monkeypatch.context() as patch:
        patch.setattr(time, "sleep", pauses.append)
        lock(patch, out.parent, for_a_moment)
        status, printed = command(study, "--out", out)
        assert command("new", out.parent / "mine", "--appraisal", "finance")[0] == 0
        assert command("init", out.parent)[0] == 0
    assert (status, printed.count("Warning")) == (0, 1), printed
    assert set(contents(out)) == FILES | {"study (edited).xlsx"}
    assert (out / "index (kept).html").read_text() == "my page"
    assert {action for action, _ in since} == {"mkdir", "open", "replace", "rename", "unlink"}
    assert not list(out.parent.rglob("*.tmp"))


@pytest.mark.slow
@pytest.mark.parametrize("locked", ["open", "replace"])
def test_a_locked_record_leaves_the_results_untouched(out, monkeypatch, locked):
    before = contents(out)
    with monkeypatch.context() as patch:
        lock(patch, out, lambda action, path: (action, path.name) == (locked, ".study.json"))
        status, printed = run(out, tariff=0.3)
    assert status == 1
    assert "Close any program" in printed
    assert contents(out) == before


def test_a_run_that_breaks_off_says_which_files_are_new(out, monkeypatch):
    before = contents(out)
    with monkeypatch.context() as patch:
        lock(patch, out, lambda action, path: path.name.startswith("results"))
        status, printed = run(out, tariff=0.3)
    assert status == 1
    assert "untouched" not in printed
    assert "New: study.xlsx, study-annex.html, study.html. Not written, so old or missing: results.json." in printed
    assert {name for name in FILES if contents(out)[name] == before[name]} == {"results.json"}
    assert re.findall('href="(study/.*?)"', (out / "index.html").read_text("utf-8")) == ["study/results.json"]
    assert "Warning" not in run(out, tariff=0.4)[1]


def test_results_are_complete_even_if_the_record_cannot_be_finished(out, monkeypatch):
    calls = collections.Counter()

    def after_the_first(action, path):
        calls[action, path.name] += 1
        return (action, path.name) == ("replace", ".study.json") and calls[action, path.name] > 1

    with monkeypatch.context() as patch:
        lock(patch, out, after_the_first)
        status, printed = run(out, tariff=0.3)
    assert status == 0
    assert "The results are complete" in printed
    assert "Stale" not in (out / "index.html").read_text("utf-8")
    assert "Warning" not in run(out, tariff=0.4)[1]


def test_a_locked_study_is_not_called_damaged(tmp_path, monkeypatch):
    def held(*arguments):
        raise PermissionError(errno.EACCES, "Access is denied")

    path = write(tmp_path)
    monkeypatch.setattr(zipfile.ZipFile, "read", held)
    assert "cannot be opened (Access is denied)" in command("check", path)[1]


def through_sharepoint(path, edit=(b"", b"")):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    link = '<Relationship Id="rId99" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/'
    for name, before, added in [
        ("[Content_Types].xml", "<Default", '<Override PartName="/docProps/custom.xml" ContentType="text/xml"/>'),
        ("_rels/.rels", "<Relationship ", f'{link}custom-properties" Target="docProps/custom.xml"/>'),
        ("xl/_rels/workbook.xml.rels", "<Relationship ", f'{link}customXml" Target="../customXml/item1.xml"/>'),
    ]:
        parts[name] = parts.pop(name).replace(before.encode(), (added + before).encode(), 1).replace(b"\n", b"\r\n")
    added = ["customXml/item1.xml", "customXml/_rels/item1.xml.rels", "docProps/custom.xml", "[trash]/0000.dat"]
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (parts | dict.fromkeys(added, b"<x/>")).items():
            archive.writestr(name, content.replace(*edit))


def as_the_last_release(out):
    record = json.loads((out / "study/.study.json").read_bytes())
    record["fingerprints"] = {name: hashlib.sha256(contents(out)[name]).hexdigest() for name in record["fingerprints"]}
    (out / "study/.study.json").write_text(json.dumps(record))


@pytest.mark.parametrize(("is_old_record", "is_synced"), [(False, True), (True, False)])
def test_sharepoint_or_an_older_record_is_no_edit(out, is_old_record, is_synced):
    if is_old_record:
        as_the_last_release(out)
    if is_synced:
        through_sharepoint(out / "study/study.xlsx")
    assert run(out, tariff=0.3)[0] == 0
    assert set(contents(out)) == FILES


@pytest.mark.slow
@pytest.mark.parametrize(("is_old_record", "words"), [(False, "had been changed"), (True, "may have been changed")])
@pytest.mark.parametrize("edit", [(b"<v>0.25</v>", b"<v>0.26</v>"), (b"Calibri", b"Arial")])
def test_an_edit_on_sharepoint_is_kept(out, is_old_record, words, edit):
    if is_old_record:
        as_the_last_release(out)
    through_sharepoint(out / "study/study.xlsx", edit)
    mine = contents(out)["study.xlsx"]
    assert words in run(out, tariff=0.3)[1]
    assert contents(out)["study (edited).xlsx"] == mine


def test_an_edit_is_kept_and_told_of_when_the_run_then_fails(out, monkeypatch):
    workbook = openpyxl.load_workbook(out / "study/study.xlsx")
    workbook["Summary"]["H1"] = "my work"
    workbook.save(out / "study/study.xlsx")
    mine = contents(out)["study.xlsx"]
    with monkeypatch.context() as patch:
        lock(patch, out, lambda action, path: (action, path.name) == ("replace", "study.xlsx"))
        status, printed = run(out, tariff=0.3)
    assert status == 1
    assert "study (edited).xlsx" in printed
    assert "untouched" not in printed
    assert contents(out)["study (edited).xlsx"] == mine


@pytest.mark.parametrize(("is_terminal", "wanted"), [(True, [200, 200, 100]), (False, [])])
def test_a_long_csv_has_a_progress_bar(tmp_path, monkeypatch, is_terminal, wanted):
    steps = collections.defaultdict(list)
    monkeypatch.setattr(data, "_CSV_ROWS_AT_ONCE", 200)
    monkeypatch.setattr(terminal, "_BAR_FROM_ROWS", 500)
    monkeypatch.setattr(terminal, "sys", type(sys)("sys"))
    terminal.sys.stdout = terminal.sys.stderr = io.StringIO()
    terminal.sys.stderr.isatty = lambda: is_terminal
    monkeypatch.setattr(rich.progress.Progress, "advance", lambda bar, n, x: steps[bar.tasks[n].description].append(x))
    sweeps = [["Assumption", "From", "To", "Step", "Result"], ["tariff", 0.001, 0.5, 0.001, "cash_flow.npv"]]
    status, _ = command(write(tmp_path, sheets={"Sweeps": sweeps}), "--out", tmp_path / "out")
    assert status == 0, terminal.sys.stderr.getvalue()
    assert steps["Writing 500 rows of CSV (Ctrl-C stops)"] == wanted
    assert len((tmp_path / "out/study/sweep-1.csv").read_bytes().splitlines()) == 501
