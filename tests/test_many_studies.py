"""Many studies are worked out side by side, and nobody can tell but by the time."""

import os
import signal
import subprocess
import sys

import pytest
from workbooks import command, write

from pipeline import parallel
from pipeline.commands import side_by_side
from pipeline.commands.studies import Options

pytestmark = pytest.mark.slow
NAMES = "abcdef"


@pytest.fixture
def studies(tmp_path, monkeypatch):
    monkeypatch.setattr(parallel, "cores", lambda: 2)
    monkeypatch.chdir(tmp_path)
    special = {"b": {"language": "fr", "battery_price": 5}, "d": {"tariff": "lots"}}
    return [write(tmp_path / "inputs", special.get(name, {}), name=f"{name}.xlsx") for name in NAMES]


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_files_and_the_terminal_are_those_of_one_process(studies, tmp_path, monkeypatch):
    ahead = side_by_side.worked_ahead(studies, Options([], "Base", [], None))
    assert [(x := next(ahead)) and x.language for _name in NAMES] == ["en", "fr", "en", None, "en", "en"]
    status, printed = command()
    assert status == 1
    assert "Avertissement" in printed
    assert "d.xlsx, sheet Assumptions, cell B8" in printed
    (tmp_path / "outputs").rename(tmp_path / "side by side")
    monkeypatch.setattr(parallel, "cores", lambda: 1)
    assert command() == (status, printed)
    assert files_in(tmp_path / "outputs") == files_in(tmp_path / "side by side")


@pytest.mark.skipif(os.name == "nt", reason="Windows locks the file itself")
def test_a_report_links_to_the_workbook_that_was_really_written(studies, tmp_path):
    command()
    (tmp_path / "outputs/a/~$a.xlsx").touch()
    assert "a.xlsx is open or locked" in command()[1]
    (new,) = {x.name for x in (tmp_path / "outputs/a").glob("a*.xlsx")} - {"a.xlsx"}
    assert new.replace(" ", "%20").partition("(")[0] in (tmp_path / "outputs/a/a.html").read_text("utf-8")
    assert 'href="a.xlsx"' not in (tmp_path / "outputs/a/a.html").read_text("utf-8")
    assert 'href="c.xlsx"' in (tmp_path / "outputs/c/c.html").read_text("utf-8")


def test_a_computer_that_cannot_start_processes_still_runs_every_study(studies, tmp_path, monkeypatch):
    def refuse(*_arguments):
        raise PermissionError

    monkeypatch.setattr(parallel, "in_processes", refuse)
    command()
    assert sorted(path.parent.name for path in tmp_path.glob("outputs/*/results.json")) == list("abcef")


@pytest.mark.skipif(os.name == "nt", reason="it signals a process group")
def test_ctrl_c_stops_every_process_without_a_traceback(tmp_path):
    for number in range(40):
        write(tmp_path / "inputs", name=f"{number}.xlsx")
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background job ignores it
    with subprocess.Popen([sys.executable, "-m", "pipeline"], cwd=tmp_path, **options) as running:
        running.stdout.readline()
        os.killpg(running.pid, signal.SIGINT)
        _out, errors = running.communicate(timeout=120)  # the pipes close only once every process has gone
    assert running.returncode == 130
    assert errors.strip() == "Stopped. Any study that was not finished keeps its earlier results."
