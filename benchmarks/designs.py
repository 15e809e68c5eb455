"""2,000 designs of a village's supply over 25 years, beside Microgrids.py's one year. Needs the extra "benchmark"."""

import itertools
import sys
import warnings

import microgrids
import numpy as np
from common import best_seconds, example, peak_megabytes, verdict

YEARS = 25


def microgrids_seconds_per_year() -> float:
    """Only its hourly operation is timed, which favours it."""
    hours = np.arange(8760)
    sun = np.maximum(np.sin((hours % 24 - 6) * np.pi / 12), 0) * 0.65
    grid = microgrids.Microgrid(
        microgrids.Project(YEARS, 0.1, 1.0),
        14 + 8 * np.cos((hours - 19) * np.pi / 12),
        microgrids.DispatchableGenerator(20, 0.033, 0.273, 1.4, 500, 0.03, 15000),
        microgrids.Battery(280, 280, 0, 12, 4000),
        {"Solar": microgrids.Photovoltaic(120, sun, 800, 12, YEARS)},
    )
    return best_seconds(lambda: microgrids.sim_operation(grid), 10)


def main() -> bool:
    study, tries = example("mini-grid").replace(life_years=YEARS), itertools.count()
    choices = {"capacity_kwp": range(40, 240, 10), "battery_count": range(0, 60, 3), "generator_kw": range(0, 50, 10)}
    designs = np.prod([len(values) for values in choices.values()])

    def search() -> None:
        fresh = study.replace(demand_factor=2 + next(tries) / 1e6)  # a load that no cache has seen
        fresh.optimise(choices, minimise="hybrid.npc", at_most={"hybrid.unserved_share": 0.01})

    warnings.simplefilter("ignore")
    ours, theirs = best_seconds(search, 4) / designs / YEARS, microgrids_seconds_per_year()
    print(f"{designs:,} designs with all results: {ours * 1e6:.1f} microseconds a year; it takes {theirs * 1e3:.1f} ms")
    return all(
        [
            verdict("Times faster than Microgrids.py, for each year", theirs / ours, 500, at_least=True),
            verdict("Peak memory of the process, MB", peak_megabytes(), 1000, at_least=False),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
