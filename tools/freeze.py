"""Freezes a release: `python tools/freeze.py tests/data/FOLDER`.

It adds the examples to any studies in that folder, in every language, and records their figures and names. Run it with
that release installed. The tests then hold every later release to them.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import openpyxl

import pipeline
from pipeline.appraisals import RESULTS
from pipeline.assumptions.catalogue import CATALOGUE
from pipeline.language import ENGLISH, languages, translate, use_language
from pipeline.layout import statements
from pipeline.read.workbook import read_workbook
from pipeline.whatif.analysis import checked
from pipeline.write.example_studies import examples, study_from
from pipeline.write.input_workbook import input_workbook

_NAMING = ("key", "result")  # what tells one item of a list from the others


def json_keys(value: Any, path: str = "") -> Iterator[str]:
    """The path of every key. All scenarios count as one, and so do the items of a list that have no name."""
    if isinstance(value, dict):
        for key, inner in value.items():
            step = f"{path}/{'*' if path.endswith('/scenarios') else key}"
            yield step
            yield from json_keys(inner, step)
    elif isinstance(value, list):
        for item in (x for x in value if isinstance(x, dict)):
            yield from json_keys(item, f"{path}[{' '.join(item[x] for x in _NAMING if x in item)}]")


def names_given(study: Path, tables: list[str], results_json: bytes, workbook: Any) -> dict[str, Any]:
    """What a program may rely on, from a study, its results.json and its results workbook."""
    content, run = json.loads(results_json), pipeline.load(study).run()
    frames = {key: run.table(key) for key in tables}
    return {
        "json": sorted(set(json_keys(content))),
        "defined_names": sorted(openpyxl.load_workbook(workbook, read_only=True).defined_names),
        "labels": {key: [x for x in (*t.index, *t.columns) if isinstance(x, str)] for key, t in frames.items()},
        "verdicts": {name: x.get("verdicts", {}) for name, x in content["scenarios"].items()},
    }


def _figures(path: Path) -> dict[str, Any]:
    plan = checked(read_workbook(path), warns=False)
    asked, case = plan.requests, plan.case
    return {
        "scenarios": {
            name: {key: float(f"{x:.8g}") if x == x else None for key, x in each.results().items()}
            for name, each in plan.cases.items()
        },
        "lines": list(pipeline.load(path).run().lines.columns),
        "tables": [x.key for part in case.model.parts for x in statements.grids(case, part, dated=False) if x.key],
        "what_ifs": [len(asked.sweeps), len(asked.break_evens), len(asked.uncertain)],
    }


def _released(folder: Path) -> dict[str, Any]:
    for code in languages():
        with use_language(code):
            for name, content in examples().items():
                suffix = "" if code == ENGLISH else f"-{code}"
                (folder / f"{name}{suffix}.xlsx").write_bytes(input_workbook(study_from(content)))
    with use_language("fr"):
        french = {key: translate(x.label) for key, x in (CATALOGUE | RESULTS).items()}
    return {
        "assumptions": {key: x.label for key, x in CATALOGUE.items()},
        "results": {key: x.label for key, x in RESULTS.items()},
        "studies": {path.stem: _figures(path) for path in sorted(folder.glob("*.xlsx"))},
        "french": french,
    }


def main(folder: Path) -> None:
    released, found = _released(folder), {}
    (folder / "released.json").write_text(json.dumps(released, ensure_ascii=False) + "\n", "utf-8")
    studies = released["studies"]
    for name in (x for x in studies if not x.endswith("-fr")):
        with tempfile.TemporaryDirectory() as out:
            study, written = folder / f"{name}.xlsx", Path(out) / name
            subprocess.run([sys.executable, "-m", "pipeline", study, "--out", out], check=True, capture_output=True)
            content = (written / "results.json").read_bytes()
            found[name] = names_given(study, studies[name]["tables"], content, written / study.name)
    lines = (f"{json.dumps(name)}: {json.dumps(names, ensure_ascii=False)}" for name, names in found.items())
    (folder / "names.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
