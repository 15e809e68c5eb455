"""Writes inputs/ again from pipeline/examples/: `python tools/examples.py`."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main() -> None:
    sys.path.insert(0, str(ROOT))  # this checkout, and not an installed copy
    from pipeline.write.example_studies import examples, study_from
    from pipeline.write.input_workbook import input_workbook

    for name, content in examples().items():
        (ROOT / "inputs" / f"{name}.xlsx").write_bytes(input_workbook(study_from(content)))


if __name__ == "__main__":
    main()
