"""Records the names that a release gives for its frozen examples: `python tools/freeze.py tests/data/FOLDER`.

Run it with that release installed. The tests then hold every later release to those names.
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


def main(folder: Path) -> None:
    studies, found = json.loads((folder / "released.json").read_text("utf-8"))["studies"], {}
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
