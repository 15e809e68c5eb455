"""The figures in data/figures, beside ours. The manual's table of published figures is made from this too."""

import tomllib
from pathlib import Path

SOURCES = {
    path.stem: tomllib.loads(path.read_text("utf-8"))
    for path in sorted((Path(__file__).parent / "data/figures").glob("*.toml"))
}


def compared(case, studies):
    """Each key with its wanted value, its tolerance and our value."""
    changes = {key: None if value == "" else value for key, value in case.get("replace", {}).items()}
    study = studies[case["example"]].replace(**changes)
    run = None if "solve" in case else study.run()
    for name, (wanted, tolerance) in case["figures"].items():
        key, _, year = name.partition("@")
        ours = (
            study.solve(key, **case["solve"])
            if run is None
            else run.lines[key][int(year)]
            if year
            else run.results[key]
        )
        yield name, wanted, tolerance, ours
