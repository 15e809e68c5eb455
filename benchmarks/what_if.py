"""study.evaluate on varied cases of the Ghana example, beside SAM's Single Owner model. Needs the extra "benchmark"."""

import sys

import numpy as np
import pandas as pd
from common import best_seconds, example, peak_megabytes, verdict

CASES, SAM_CASES = 100_000, 100
RANGES = {
    "tariff": (0.1, 0.25),
    "capital_cost_per_kwp": (1200, 2200),
    "irradiation_kwh_m2": (1600, 2200),
    "degradation_rate": (0.003, 0.01),
    "om_share_of_capital": (0.01, 0.025),
    "inflation_rate": (0.01, 0.05),
    "discount_rate": (0.05, 0.14),
    "interest_rate": (0.04, 0.1),
    "debt_share": (0.5, 0.9),
    "tax_rate": (0.15, 0.35),
}
DEAL_CASES = 20_000
EVERYTHING = {"loan3_share": 0.05, "loan3_interest_rate": 0.2, "loan3_years": 6, "devaluation": 0.2}
EVERYTHING |= {"cash_sweep": 0.5, "loss_use_limit": 0.7, "grant": 5e6, "grant_year": 2, "grace_years": 1}
DEAL_RANGES = {
    "tariff": (0.9, 1.5),
    "capital_cost_per_kwp": (8000, 11000),
    "yield_factor": (0.9, 1.1),
    "exchange_rate_growth": (0.03, 0.14),
    "tariff_foreign_share": (0.3, 1),
    "inflation_rate": (0.05, 0.15),
    "interest_rate": (0.05, 0.1),
    "target_dscr": (1.2, 1.5),
    "receivable_days": (30, 180),
    "tax_rate": (0.15, 0.35),
}


def varied(count: int, ranges: dict[str, tuple[float, float]] = RANGES) -> pd.DataFrame:
    random = np.random.default_rng(1)
    return pd.DataFrame({key: random.uniform(low, high, count) for key, (low, high) in ranges.items()})


def sam_seconds_per_case(cases: pd.DataFrame) -> float:
    """One model is reused and only its execution is timed, which favours SAM."""
    from PySAM import Singleowner

    model = Singleowner.default("PVWattsSingleOwner")
    model.Lifetime.system_use_lifetime_output = 0
    model.FinancialParameters.system_capacity = 10_000
    model.FinancialParameters.debt_option = 0
    model.FinancialParameters.term_tenor = 14
    model.Revenue.ppa_soln_mode = 1  # the tariff is given, so SAM has nothing to solve for
    seconds = 0.0
    for case in cases.itertuples():
        model.SystemOutput.gen = [10_000 * case.irradiation_kwh_m2 / 8760] * 8760
        model.SystemOutput.degradation = [100 * case.degradation_rate]
        model.SystemCosts.total_installed_cost = 10_000 * case.capital_cost_per_kwp
        model.Revenue.ppa_price_input = [case.tariff]
        model.FinancialParameters.debt_percent = 100 * case.debt_share
        model.FinancialParameters.term_int_rate = 100 * case.interest_rate
        seconds += best_seconds(model.execute, 1)
    return seconds / len(cases)


def main() -> bool:
    study, cases, many = example("ghana"), varied(CASES), varied(10 * CASES)
    ours = best_seconds(lambda: study.evaluate(cases), 5)
    million = best_seconds(lambda: study.evaluate(many), 2)
    met = [verdict("A million cases, in times 100,000", million / ours, 13, at_least=False)]
    met.append(verdict("Peak memory of the process, MB", peak_megabytes(), 1000, at_least=False))
    sam = sam_seconds_per_case(cases[:SAM_CASES])
    results = len(study.evaluate(cases[:1]).columns)
    print(f"{results} results in {ours / CASES * 1e6:.2f} microseconds a case; SAM takes {sam * 1e3:.1f} ms")
    deal, deals = example("two-currencies").replace(**EVERYTHING), varied(DEAL_CASES, DEAL_RANGES)
    each_deal = best_seconds(lambda: deal.evaluate(deals)) / DEAL_CASES
    met.append(verdict("Times faster than SAM", sam / (ours / CASES), 3000, at_least=True))
    return all([*met, verdict("Times faster than SAM, with every feature of a deal", sam / each_deal, 200, True)])


if __name__ == "__main__":
    sys.exit(not main())
