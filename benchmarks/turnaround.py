"""From command to files, beside the time that Python takes to import the libraries that the run needs."""

import subprocess
import sys
import tempfile

from common import best_seconds, verdict

LIBRARIES = (
    "numpy, pandas, pandera.pandas, openpyxl, xlsxwriter, jinja2, matplotlib.figure, matplotlib.backends.backend_svg"
)


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:

        def seconds(*arguments: str, repeats: int) -> float:
            command = [sys.executable, *arguments]
            return best_seconds(lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True), repeats)

        seconds("-m", "pipeline", "init", repeats=1)
        imports = seconds("-c", f"import {LIBRARIES}", repeats=5)
        one = seconds("-m", "pipeline", "inputs/cote-divoire.xlsx", repeats=5)
        six = seconds("-m", "pipeline", repeats=2)
    print(f"Imports {imports:.2f} s; one study {one:.2f} s; all six {six:.2f} s")
    return all(
        [
            verdict("Côte d'Ivoire, in times the imports", one / imports, 3, at_least=False),
            verdict("All six, in times the imports", six / imports, 15, at_least=False),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
