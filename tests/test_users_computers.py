"""What goes wrong on a user's own computer: damaged caches, accents, a French Excel, and copied files."""

import os
import subprocess
import sys
import webbrowser

import openpyxl
import pandas as pd
import pytest
from live_workbooks import results_of
from workbooks import command, write

from pipeline.hourly import compiled, grid_sale
from pipeline.language import catalogues

pytestmark = pytest.mark.slow


def test_a_damaged_numba_cache_is_compiled_again(example_files, studies, tmp_path):
    pytest.importorskip("numba")
    code = "import sys, pipeline; print(pipeline.load(sys.argv[1]).run().results['household.npv'])"

    def npv():
        arguments = [sys.executable, "-c", code, example_files["madagascar"]]
        run = subprocess.run(arguments, env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, capture_output=True)
        assert run.returncode == 0, run.stderr
        return float(run.stdout)

    wanted = npv()
    for ending in ("nbi", "nbc"):
        (file,) = tmp_path.rglob(f"*.{ending}")
        file.write_bytes(b"")
        assert npv() == wanted
        assert file.stat().st_size > 0


def test_a_run_without_numba_says_why_it_is_slow(tmp_path, monkeypatch):
    path = write(tmp_path)
    monkeypatch.setitem(sys.modules, "numba", None)
    compiled.engine.cache_clear()
    grid_sale.engine.cache_clear()
    try:
        assert "numba" not in command(path, "--out", tmp_path / "out")[1].replace(str(tmp_path), "")
        compiled.engine()
        assert "ran without numba" in command(path, "--out", tmp_path / "out")[1]
    finally:
        compiled.engine.cache_clear()


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS is given a URL")
def test_open_is_given_the_path(tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(webbrowser, "open", lambda address: opened.append(address) or True)
    command(write(tmp_path, name="étude 1.xlsx"), "--open", "--out", tmp_path / "out")
    assert opened == [str(tmp_path / "out/étude 1/étude 1.html")]


def test_a_french_run_adds_csv_files_for_a_french_excel(tmp_path):
    sweep = {"Sweeps": [["Assumption", "From", "To", "Step", "Result"], ["tariff", 0.1, 0.3, 0.001, "cash_flow.npv"]]}
    path = write(tmp_path, sheets=sweep)
    for language in ("en", "fr"):
        assert command(path, "--language", language, "--out", tmp_path / language)[0] == 0
    english, french = tmp_path / "en/study", tmp_path / "fr/study"
    assert [x.name for x in english.glob("*.csv")] == ["sweep-1.csv"]
    assert (english / "sweep-1.csv").read_bytes() == (french / "sweep-1.csv").read_bytes()
    copy = pd.read_csv(french / "sweep-1-fr.csv", sep=";", decimal=",")
    pd.testing.assert_frame_equal(copy, pd.read_csv(english / "sweep-1.csv"))


def test_the_sheets_that_do_not_print_come_last(example_files):
    sheets = openpyxl.load_workbook(results_of(example_files["two-currencies"])).worksheets
    is_unprinted = [(sheet.print_area or "").endswith("!$A$3") for sheet in sheets]
    assert any(is_unprinted)
    assert is_unprinted == sorted(is_unprinted)


@pytest.mark.parametrize(
    "options", [["--language=fr"], ["--language", "fr"], ["--set", "tariff=1", "grant=2"]], ids=str
)
def test_a_command_may_follow_its_options(tmp_path, monkeypatch, options):
    monkeypatch.chdir(tmp_path)
    assert command(*options, "check", write(tmp_path))[0] == 0
    assert not (tmp_path / "outputs").exists()


def test_a_changed_catalogue_is_used_whatever_its_date(tmp_path, monkeypatch):
    monkeypatch.setattr(catalogues, "FOLDER", tmp_path)
    for word in ("Sim", "Certo"):
        (tmp_path / "pt.po").write_text(f'msgid "Yes"\nmsgstr "{word}"\n')
        os.utime(tmp_path / "pt.po", (0, 0))
        assert catalogues.messages.__wrapped__("pt").gettext("Yes") == word
