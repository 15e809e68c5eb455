"""Ten times the scenarios or the studies, and a sheet formatted to its last row, each beside the ordinary case."""

import contextlib
import io
import sys
import tempfile
import zipfile
from pathlib import Path

from common import best_seconds, verdict

import pipeline
from pipeline.cli import main as command
from pipeline.write.example_studies import examples, study_from
from pipeline.write.input_workbook import input_workbook

SHEET = "xl/worksheets/sheet1.xml"


def studies(folder: Path, count: int, scenarios: int) -> Path:
    content = {"assumptions": examples()["ghana"]["assumptions"]}
    content["scenarios"] = {f"S{n}": {"tariff": 0.1 + n / 1000} for n in range(scenarios)}
    folder.mkdir()
    for number in range(count):
        (folder / f"{number}.xlsx").write_bytes(input_workbook(study_from(content)))
    return folder


def run_seconds(folder: Path) -> float:
    def run() -> None:
        with contextlib.redirect_stdout(io.StringIO()):
            assert command([str(folder), "--out", str(folder / "out")]) == 0

    return best_seconds(run, 2)


def formatted_to_the_end(source: Path, target: Path) -> Path:
    cells = b"".join(b'<c r="%c%%(n)d" s="1"/>' % letter for letter in b"ABCD")
    rows = b"".join((b'<row r="%(n)d">' + cells + b"</row>") % {b"n": n} for n in range(500, 1048577))
    with zipfile.ZipFile(source) as plain, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as padded:
        for name in plain.namelist():
            padded.writestr(name, plain.read(name).replace(b"</sheetData>", rows * (name == SHEET) + b"</sheetData>"))
    return target


def main() -> bool:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        usual = run_seconds(studies(folder / "usual", 1, 10))
        scenarios = run_seconds(studies(folder / "scenarios", 1, 100))
        many = run_seconds(studies(folder / "studies", 10, 10))
        padded = formatted_to_the_end(folder / "usual/0.xlsx", folder / "padded.xlsx")
        loading = best_seconds(lambda: pipeline.load(padded))
    return all(
        [
            verdict("100 scenarios, in times 10", scenarios / usual, 12, at_least=False),
            verdict("10 studies, in times one", many / usual, 12, at_least=False),
            verdict("Loading a sheet formatted to its last row, in times one run", loading / usual, 2, at_least=False),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
