"""--watch and --open, and what a run of several studies prints."""

import json
import queue
import threading
import webbrowser

import pytest
from workbooks import PLANT_NPV, command, write

from pipeline import terminal
from pipeline.commands.studies import Options
from pipeline.commands.watch import watch


@pytest.fixture
def watching(tmp_path, monkeypatch):
    """Starts a watch on the folder `inputs`, and gives a function that waits for a round and returns its words."""
    monkeypatch.chdir(tmp_path)
    lines, stop = queue.Queue(), threading.Event()
    monkeypatch.setattr(terminal, "say", lambda text="", **how: lines.put(text))
    thread = threading.Thread(target=watch, args=(Options([], "Base", [], None), tmp_path / "out", False, stop))

    def next_round():
        if not thread.ident:
            thread.start()
        told = []
        while not (line := lines.get(timeout=120)).startswith("Watching"):
            told.append(line)
        return " ".join(told)

    yield next_round
    stop.set()
    thread.join()


def save_as_excel_does(folder, values, name="study.xlsx"):
    write(folder, values, name="1F3A5C00")
    (folder / f"~${name}").write_text("lock")
    (folder / name).rename(folder / "9B2E7D11.tmp")
    (folder / "1F3A5C00").rename(folder / name)
    (folder / "9B2E7D11.tmp").unlink()


def npv_in(folder):
    return json.loads((folder / "out/study/results.json").read_text())["scenarios"]["Base"]["results"]["cash_flow.npv"]


@pytest.mark.slow
def test_a_save_reruns_that_study_alone_and_a_refusal_is_survived(tmp_path, watching):
    inputs = write(tmp_path / "inputs").parent
    write(inputs, name="other.xlsx")
    assert all(name in told for told in [watching()] for name in ("study.xlsx", "other.xlsx"))
    save_as_excel_does(inputs, {"tariff": "lots"})
    assert "study.xlsx was refused" in watching()
    save_as_excel_does(inputs, {"grant": 1000})
    assert "other.xlsx" not in watching()
    assert npv_in(tmp_path) == pytest.approx(PLANT_NPV + 1000)


@pytest.mark.slow
def test_a_data_file_is_watched_even_before_it_exists(tmp_path, watching):
    write(tmp_path / "inputs", {"first_year_energy_kwh": None, "solar_file": "../data/sun.csv"})
    assert "was not found" in watching()
    (tmp_path / "data").mkdir()
    for kw in (10, 12):
        (tmp_path / "sun.tmp").write_text("kWh\n" + "".join(f"{kw * (10 <= n % 24 < 14)}\n" for n in range(8760)))
        (tmp_path / "sun.tmp").replace(tmp_path / "data/sun.csv")
        assert "Yes for the project" in watching()
        assert npv_in(tmp_path) == pytest.approx(kw * 4 * 365 * 0.25 * 6.144567 - 10000, rel=1e-6)


@pytest.mark.slow
def test_open_shows_the_report_or_the_index_but_never_an_old_report(tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(webbrowser, "open", lambda address: opened.append(address.rpartition("/")[2]) or True)
    one, other = write(tmp_path), write(tmp_path, name="other.xlsx")
    command(one, "--open", "--out", tmp_path / "out")
    command(one, other, "--open", "--out", tmp_path / "out")
    command(one, "--set", "tariff=", "--open", "--out", tmp_path / "out")
    assert opened == ["study.html", "index.html"]


def test_several_studies_get_a_few_lines_each(tmp_path):
    idle = dict.fromkeys(
        ("alt_om_per_kwh", "fuel_price_per_litre", "loan_years", "battery_kwh", "alt_om_per_kw"), 0.5
    ) | {"loan_years": 5}
    paths = [write(tmp_path, idle), write(tmp_path, name="other.xlsx")]
    printed = command(*paths, "--out", tmp_path / "out")[1]
    assert len(printed.splitlines()) == 13
    assert "The annex has 2 more warnings." in printed
    assert command(paths[0], "--out", tmp_path / "out")[1].count("Warning:") == 5
