"""A study's results workbook, and how its recalculated figures are compared with Python's."""

import functools
import math

import numpy as np

from pipeline.language import use_language
from pipeline.layout.document import document
from pipeline.read.workbook import read_workbook
from pipeline.whatif.analysis import Analysis, checked, lead_of
from pipeline.whatif.tornado import Tornado
from pipeline.write.results import results_workbook


@functools.cache
def results_of(path, scenario="Base", language="en"):
    """The results workbook, without the what-if sheets, which hold no formulas of the model."""
    plan = checked(read_workbook(path), scenario, warns=False)
    lead = plan.case.model.foremost
    tornado = Tornado(lead_of(lead, plan.case), 0, [])
    analysis = Analysis(
        **vars(plan), break_even_prices=[], tornadoes={lead: tornado}, break_evens=[], sweeps=[], monte_carlo=None
    )
    written = path.with_suffix(f".{list(plan.cases).index(scenario)}.{language}.xlsx")
    with use_language(language):
        written.write_bytes(results_workbook(document(analysis)))
    return written


def agrees(theirs, ours, size, tolerance=1e-9):
    if math.isnan(ours):
        return isinstance(theirs, str) and not theirs.startswith("#")
    return isinstance(theirs, int | float) and abs(theirs - ours) <= tolerance * max(abs(ours), size)


def disagreements(sheet, run):
    """Every result and every line. Rounding dust in a closed balance is judged against the study's largest amount."""
    wrong = [
        (key, sheet[key], ours)
        for key, ours in run.results.items()
        if not agrees(sheet[key][0], ours, *((1, 1e-7) if "irr" in key or "net_yield" in key else (1e-6,)))
    ]
    for key, ours in run.lines.items():
        size = run.results["plant.project_cost"] if "imbalance" in key else np.nanmax(np.abs([*ours, 1e-6]))
        size = size if size > 1e-6 else 1e-6 * run.results["plant.project_cost"]
        wrong += [
            (key, year, a, b) for a, (year, b) in zip(sheet[key], ours.items(), strict=False) if not agrees(a, b, size)
        ]
    return wrong
