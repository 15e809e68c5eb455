"""400 designs with storage over 25 years, beside SAM's front-of-meter battery. Needs the extra "benchmark"."""

import itertools
import sys
import warnings
from typing import Any

import numpy as np
from common import best_seconds, example, peak_megabytes, verdict
from PySAM import Battery, BatteryTools

import pipeline
from pipeline.common import grid_sale

YEARS, EVENING, FACTOR = 25, range(18, 22), 2.2
POWER_KW, SIZE_KWH = 25_000, 100_000


def sam_battery(solar_kw: np.ndarray) -> Any:
    """One year of manual dispatch: it charges from the array by day, and discharges evenly through the evening."""
    model = Battery.default("CustomGenerationBatterySingleOwner")
    BatteryTools.battery_model_sizing(model, POWER_KW, SIZE_KWH, 500)
    schedule = [[2 if hour in EVENING else 1 for hour in range(24)]] * 12
    settings = {
        "gen": solar_kw.tolist(),
        "system_use_lifetime_output": 0,
        "analysis_period": 1,
        "batt_replacement_option": 0,
        "batt_dispatch_choice": 3,
        "batt_minimum_SOC": 5,
        "batt_maximum_SOC": 95,
        "dispatch_manual_sched": schedule,
        "dispatch_manual_sched_weekend": schedule,
        "dispatch_manual_charge": [1, 0, 0, 0, 0, 0],
        "dispatch_manual_discharge": [0, 1, 0, 0, 0, 0],
        "dispatch_manual_gridcharge": [0] * 6,
        "dispatch_manual_percent_discharge": [25],
    }
    for name, value in settings.items():
        model.value(name, value)
    return model


def compare_revenue(study: pipeline.Study) -> float:
    """Prints both tools' first-year revenue with no limit and no promise. Returns SAM's seconds for that year."""
    periods = [{"from_hour": EVENING[0], "until_hour": EVENING[-1] + 1, "price_factor": FACTOR}]
    plain = study.replace(sale_periods=periods, export_limit_kw=None, curtailment=None, collection_rate=None)
    solar_kw = plain.run()._case.evaluation(grid_sale.first_year)["solar"]
    models = [sam_battery(solar_kw) for _ in range(3)]  # a run overwrites its own input
    seconds, sam = min(best_seconds(model.execute, 1) for model in models), models[0]
    factors = np.where(np.isin(np.arange(8760) % 24, EVENING), FACTOR, 1)
    flow = np.array(sam.Outputs.batt_power)
    efficiency = flow.clip(0).sum() / -flow.clip(None, 0).sum()
    lines = plain.replace(battery_efficiency=efficiency, battery_usable_depth=0.9).run().lines
    theirs, ours = np.array(sam.SystemOutput.gen) @ factors * lines["plant.tariff"][1], lines["plant.revenue"][1]
    print(f"Revenue in year 1, at SAM's round trip of {efficiency:.1%}: ours {ours:,.0f}, SAM's {theirs:,.0f}")
    return seconds


def main() -> bool:
    study, tries = example("solar-storage").replace(life_years=YEARS), itertools.count()
    choices = {"capacity_kwp": range(30_000, 70_000, 2000), "battery_count": range(11, 31)}
    designs = np.prod([len(values) for values in choices.values()])

    def search() -> None:
        fresh = study.replace(yield_factor=1 + next(tries) / 1e6)  # a sun that no cache has seen
        fresh.optimise(choices, maximise="finance.npv", at_most={"plant.shortfall_share": 0.05})

    warnings.simplefilter("ignore")
    ours, theirs = best_seconds(search, 3) / designs / YEARS, compare_revenue(study)
    print(
        f"{designs:,} designs with all results: {ours * 1e6:.0f} microseconds a year; SAM takes {theirs * 1e3:.0f} ms"
    )
    return all(
        [
            verdict("Times faster than SAM, for each year", theirs / ours, 300, at_least=True),
            verdict("Peak memory of the process, MB", peak_megabytes(), 1000, at_least=False),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
