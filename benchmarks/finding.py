"""A mini-grid that finds three sizes and its tariff, beside the same study with them typed."""

import subprocess
import sys
import tempfile
from pathlib import Path

from common import best_seconds, verdict

import pipeline
from pipeline.write.example_studies import examples, study_from
from pipeline.write.input_workbook import input_workbook

SOUGHT = dict.fromkeys(("capacity_kwp", "battery_count", "generator_kw", "tariff"), "find")


def main() -> bool:
    content = {key: x for key, x in examples()["mini-grid"].items() if key not in ("best_design", "scenarios")}
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "village.xlsx")).write_bytes(input_workbook(study_from(content)))

        def seconds(values: dict[str, object]) -> float:
            command = [sys.executable, "-m", "pipeline", path, *(f"--set={key}={x}" for key, x in values.items())]
            return best_seconds(lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True), 2)

        typed = seconds(dict(pipeline.load(path).replace(**SOUGHT).run().found))
        finding = seconds(dict(SOUGHT))
    print(f"Finding: {finding:.1f} s. Typed: {typed:.1f} s.")
    return verdict("Finding over typed", finding / typed, 1.5, at_least=False)


if __name__ == "__main__":
    sys.exit(not main())
