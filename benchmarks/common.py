"""What the benchmarks share. They report ratios within one run, since seconds depend on the machine."""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import pipeline
from pipeline.write.example_studies import examples, study_from
from pipeline.write.input_workbook import input_workbook


def example(name: str) -> pipeline.Study:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"{name}.xlsx"
        path.write_bytes(input_workbook(study_from(examples()[name])))
        return pipeline.load(path)


def best_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes() -> float:
    """0 on Windows, which has no such count."""
    if sys.platform == "win32":
        return 0
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def verdict(what: str, figure: float, target: float, at_least: bool) -> bool:
    met = figure >= target if at_least else figure <= target
    shown = f"{figure:,.{2 if figure < 10 else 0}f}"
    print(f"{what}: {shown} (target: at {'least' if at_least else 'most'} {target:,}){'' if met else ' MISSED'}")
    return met
