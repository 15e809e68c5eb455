"""The commands, and that no work is ever lost."""

import errno
import io
import json
import os
import subprocess
import sys
import threading
from importlib import metadata

import openpyxl
import pandas as pd
import pytest
from engines import Recalculated, with_formualizer
from workbooks import PLANT_NPV, command, npv_of, write

from pipeline import terminal
from pipeline.appraisals import APPRAISALS
from pipeline.cli import main
from pipeline.commands import run
from pipeline.write.example_studies import examples


def results(out, name="study"):
    return json.loads((out / name / "results.json").read_text())


def contents(out):
    return {path.name: path.read_bytes() for path in (out / "study").iterdir() if path.name != ".study.json"}


@pytest.fixture
def out(tmp_path):
    """The outputs of one good run."""
    assert command(write(tmp_path / "inputs"), "--out", tmp_path / "out")[0] == 0
    return tmp_path / "out"


def run_again(out, **values):
    return command(write(out.parent / "inputs", values), "--out", out)


def test_a_run_writes_the_files_and_says_where(tmp_path, monkeypatch):
    write(tmp_path / "inputs", {}, {"Dear": {"tariff": 0.5}})
    write(tmp_path / "inputs", {"tariff": "lots"}, name="bad.xlsx")
    monkeypatch.chdir(tmp_path)
    status, printed = command()
    assert status == 1
    assert all(
        words in printed for words in ("Yes for the project", "study.html", "bad.xlsx, sheet Assumptions, cell B8")
    )
    found = results(tmp_path / "outputs")
    assert found["format"] == 1
    assert list(found["scenarios"]) == ["Base", "Dear"]
    assert found["scenarios"]["Base"]["results"]["cash_flow.npv"] == pytest.approx(PLANT_NPV)
    assert 'href="study/study.html"' in (tmp_path / "outputs/index.html").read_text("utf-8")
    table = pd.read_excel(tmp_path / "outputs/study/study.xlsx", "Cash flow", header=1)
    assert table["Cash flow (US$)"][1] == 4000


def test_the_same_study_gives_the_same_files(out):
    before = contents(out)
    run_again(out)
    assert contents(out) == before


def test_scenario_and_set(tmp_path):
    path = write(tmp_path, {"grant": 77}, {"Dear": {"tariff": 0.5}})
    status, printed = command(
        "--scenario",
        "dear",
        "--set",
        "discount_rate=0%",
        "grant=",
        path,
        "--set",
        "life_years=5",
        "--out",
        tmp_path / "out",
    )
    assert status == 0
    assert "30,000 US$" in printed
    assert results(tmp_path / "out")["scenarios"]["Base"]["results"]["cash_flow.npv"] == pytest.approx(10000)
    assert "Discount rate: 0%; Grant: blank" in (tmp_path / "out/study/study.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["--set", "tariff"], 2, "KEY=VALUE"),
        (["--frobnicate"], 2, "usage"),
        (["--set", "tarif=1"], 1, 'Did you mean "tariff"'),
        (["--set", "discount_rate=12"], 1, "cannot be 1,200%"),
        (["--set", "tariff=nan"], 1, "needs a number"),
        (["--scenario", "High"], 1, "The scenarios are: Base"),
    ],
)
def test_wrong_arguments(tmp_path, arguments, status, words):
    found, printed = command(write(tmp_path), "--out", tmp_path / "out", *arguments)
    assert found == status
    assert words in printed


def test_init_overwrites_nothing(tmp_path):
    mine = write(tmp_path / "inputs", name="ghana.xlsx")
    assert command("init", tmp_path)[0] == 0
    assert len(list(mine.parent.iterdir())) == len(examples())
    assert npv_of(mine) == pytest.approx(PLANT_NPV)
    assert command("new", mine, "--appraisal", "finance")[0] == 1
    assert npv_of(mine) == pytest.approx(PLANT_NPV)


ANSWERS = {
    "Operating life": 20,
    "Discount rate": 0.1,
    "Economic discount rate": 0.1,
    "Capacity": 10,
    "Latitude": 9,
    "Longitude": 8,
    "Capital cost per kWp": 900,
    "Tariff": 0.15,
    "Debt share": 0.7,
    "Interest rate": 0.08,
    "Loan term": 10,
    "Tax rate": 0.25,
    "Fuel use of the displaced plant": 0.25,
    "Fuel price": 1,
    "Strategy": "self-consume and sell",
    "Yearly consumption": 9000,
    "Grid price": 0.2,
    "Export price": 0.05,
    "Solar file": "sun.csv",
    "Kind of load": "shop",
    "Grid": "connected",
    "Total battery size": 2,
    "Battery price per kWh": 300,
    "Battery size": 5,
    "Battery price": 1500,
    "Battery life": 10,
    "Generator size": 0,
}


@pytest.mark.slow
@pytest.mark.parametrize("name", APPRAISALS)
def test_a_blank_study_runs_once_its_required_rows_are_filled(tmp_path, name):
    path = tmp_path / "mine.xlsx"
    assert command("new", tmp_path / "mine", "--appraisal", name)[0] == 0
    status, printed = command("check", path)
    assert status == 1
    assert '"Operating life" is needed, and is blank' in printed
    workbook = openpyxl.load_workbook(path)
    rows = list(workbook["Assumptions"].iter_rows(min_row=5, max_col=2))
    labels = [label.value for label, _ in rows]
    required = rows[3 : labels.index("Usually filled")]
    assert labels[0] == "Required"
    assert ("Total battery size" in labels[: labels.index("Optional")] or "Strategy" in labels) == (
        name in ("household", "hybrid")
    )
    assert ("Loan term" in labels) == (name == "finance")
    for label, cell in required:
        cell.value = ANSWERS[label.value]
    if name in ("household", "hybrid"):
        (tmp_path / "sun.csv").write_text("kWh\n" + "".join(f"{10 * (10 <= hour % 24 < 14)}\n" for hour in range(8760)))
        for row in range(5, 29):
            workbook["Load shape"].cell(row, 2, 1)
    workbook.save(path)
    status, printed = command(path, "--out", tmp_path / "out")
    assert status == 0, printed


def test_inputs_are_never_written_to(tmp_path):
    path = write(tmp_path / "study")
    before = path.read_bytes()
    for out in (tmp_path, tmp_path / "study"):
        assert command(path, "--out", out)[0] == 0
        assert path.read_bytes() == before
    assert command(path, "--out", path)[0] == 1
    assert path.read_bytes() == before


def test_another_study_in_the_way_is_not_moved(tmp_path):
    other = write(tmp_path / "out/study", {"tariff": 9})
    before = other.read_bytes()
    assert command(write(tmp_path), "--out", tmp_path / "out")[0] == 0
    assert other.read_bytes() == before


@pytest.mark.slow
def test_two_studies_of_one_name_keep_their_own_folders(out):
    second = write(out.parent / "elsewhere", {"tariff": 0.5})
    for paths in ([second], [second, out.parent / "inputs"]):
        assert command(*paths, "--out", out)[0] == 0
        npvs = [results(out, name)["scenarios"]["Base"]["results"]["cash_flow.npv"] for name in ("study", "study-2")]
        assert npvs == pytest.approx([PLANT_NPV, 2 * PLANT_NPV + 10000])


@pytest.mark.slow
def test_an_edited_results_workbook_is_kept(out):
    for number, kept in enumerate(["study (edited).xlsx", "study (edited 2).xlsx"]):
        workbook = openpyxl.load_workbook(out / "study/study.xlsx")
        workbook["Summary"]["H1"] = f"my work {number}"
        workbook.save(out / "study/study.xlsx")
        assert kept in run_again(out, tariff=0.3)[1]
        assert openpyxl.load_workbook(out / "study" / kept)["Summary"]["H1"].value == f"my work {number}"
    assert "(edited" not in run_again(out, tariff=0.4)[1]


@pytest.mark.slow
def test_a_locked_workbook_does_not_lose_the_run(out, monkeypatch):
    before, replace = contents(out), os.replace

    def as_on_windows(source, target):
        if target.name == "study.xlsx":
            raise PermissionError(errno.EACCES, "in use")
        replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", as_on_windows)
        status, printed = run_again(out, tariff=0.3)
    assert status == 0
    assert "study (new).xlsx" in printed
    assert contents(out)["study.xlsx"] == before["study.xlsx"]
    assert "study%20%28new%29.xlsx" in (out / "index.html").read_text("utf-8")
    assert "(edited" not in run_again(out, tariff=0.4)[1]
    assert set(contents(out)) == set(before)


@pytest.mark.parametrize(("fault", "status"), [(OSError(errno.ENOSPC, "No space left"), 1), (KeyboardInterrupt(), 130)])
def test_a_full_disk_or_ctrl_c_leaves_the_last_good_files(out, monkeypatch, fault, status):
    before, calls = contents(out), []

    def fails_on_the_second_file(descriptor):
        calls.append(descriptor)
        if len(calls) == 2:
            raise fault

    monkeypatch.setattr(os, "fsync", fails_on_the_second_file)
    assert run_again(out, tariff=0.3)[0] == status
    assert contents(out) == before


def test_a_refusal_marks_the_old_results_as_stale_until_it_is_mended(out):
    before = contents(out)
    assert run_again(out, tariff="lots")[0] == 1
    command(write(out.parent, name="other.xlsx"), "--out", out)
    assert (out / "index.html").read_text("utf-8").count("Stale") == 1
    assert contents(out) == before
    run_again(out)
    assert "Stale" not in (out / "index.html").read_text("utf-8")


def test_a_fault_of_our_own_spares_the_other_studies(tmp_path, monkeypatch, capsys):
    analyse = run.analyse
    monkeypatch.setattr(run, "analyse", lambda plan, bar: 1 / 0 if plan.inputs.path.stem == "a" else analyse(plan, bar))
    assert main([str(x) for x in (write(tmp_path, name="a.xlsx"), write(tmp_path), "--out", tmp_path / "out")]) == 1
    assert "It is not your mistake" in capsys.readouterr().err
    assert results(tmp_path / "out")["format"] == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "text", ['=1+1&"', "<b>x</b><script>", "$a_b$ \\ / 'q' [1]!A1", "{=A1}", "<r>x</r>", "_x0007_a", "Sheet1!$A$1"]
)
def test_text_stays_text(tmp_path, text):
    sheets = {
        "Capital items": [["Item", "Unit price"], [text, 5]],
        "Sweeps": [
            ["Title", "Assumption", "Values", "Result", "Scenarios"],
            [text, "tariff", "1; 2", "cash_flow.npv", "all"],
        ],
    }
    workbook = openpyxl.load_workbook(
        write(tmp_path, {"title": text, "currency": text}, {text: {"tariff": 0.5}}, sheets)
    )
    for cell in (cell for sheet in workbook for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
        cell.data_type = "s"
    workbook.save(tmp_path / "study.xlsx")
    assert command(tmp_path / "study.xlsx", "--out", tmp_path / "out")[0] == 0
    sheet = Recalculated(tmp_path / "out/study/study.xlsx", tmp_path, with_formualizer, {})
    assert sheet["title"][0].strip() == text.replace("_x0007_", "")
    assert sheet["cash_flow.npv"] == pytest.approx([PLANT_NPV - 5])
    assert not [cell for cell in sheet.formula_cells() if text in sheet.workbook[cell[0]].cell(*cell[1:]).value]
    for page in ("study/study.html", "index.html"):
        assert not any(tag in (tmp_path / "out" / page).read_text("utf-8") for tag in ("<b>x", "<script", "<r>"))


@pytest.mark.slow
def test_a_console_that_cannot_print_the_name(tmp_path):
    path = write(tmp_path / "পরিকল্পনা 1", {"title": "太阳能 ☀"}, name="étude #1.xlsx")
    arguments = [sys.executable, "-m", "pipeline", path, "--out", path.parent / "out"]
    done = subprocess.run(arguments, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0
    assert done.stderr == b""
    assert "%C3%A9tude%20%231.html" in (path.parent / "out/index.html").read_text("utf-8")


def test_the_version_is_that_of_the_installed_release():
    assert command("--version") == (0, f"solar-appraisal-pipeline {metadata.version('solar-appraisal-pipeline')}\n")


def test_a_long_wait_is_counted_on_a_terminal_and_then_cleared(monkeypatch):
    class Screen(io.StringIO):
        written = threading.Event()

        def isatty(self):
            return True

        def flush(self):
            self.written.set()

    monkeypatch.setattr("sys.stderr", screen := Screen())
    monkeypatch.setattr(terminal, "_PATIENCE_S", 0)
    with terminal.clock():
        assert screen.written.wait(30)
    first, *_others, last, _end = screen.getvalue().split("\r")
    assert first.startswith("Working (Ctrl-C stops)")
    assert last.isspace()
