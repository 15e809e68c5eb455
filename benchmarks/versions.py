"""Comparing twenty changes, beside one run of the study. Both are whole commands."""

import subprocess
import sys
import tempfile
from pathlib import Path

from common import best_seconds, verdict

from pipeline.assumptions.catalogue import CATALOGUE
from pipeline.write.example_studies import examples, study_from
from pipeline.write.input_workbook import input_workbook

CHANGES, EXAMPLES = 20, ("two-currencies", "mini-grid")


def changed(content: dict) -> dict:
    """With twenty of its numbers 3% lower."""
    values = {key: x[0] if isinstance(x, list) else x for key, x in content["assumptions"].items()}
    keys = [key for key, x in values.items() if isinstance(x, int | float) and x and not CATALOGUE[key].integer]
    assert len(keys) >= CHANGES
    return content | {"assumptions": values | {key: values[key] * 0.97 for key in keys[-CHANGES:]}}


def ratio(name: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        for file, content in (("old.xlsx", examples()[name]), ("new.xlsx", changed(examples()[name]))):
            Path(folder, file).write_bytes(input_workbook(study_from(content)))

        def seconds(*arguments: str) -> float:
            command = [sys.executable, "-m", "pipeline", *arguments]
            return best_seconds(lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True), 2)

        comparing, running = seconds("compare", "old.xlsx", "new.xlsx"), seconds("old.xlsx")
    print(f"{name}: comparing {comparing:.1f} s, running {running:.1f} s.")
    return comparing / running


if __name__ == "__main__":
    met = [verdict(f"Comparing over running, {x}", ratio(x), 1, at_least=False) for x in EXAMPLES]
    sys.exit(not all(met))
