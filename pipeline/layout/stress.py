"""The stress table, and the losses that a deal can bear."""

import math
from dataclasses import replace

from .. import units
from ..assumptions.inputs import SCENARIO
from ..formula.expression import Line
from ..formula.functions import if_study
from ..language import SEMICOLON, _, joined, labelled, listed
from ..model.case import Case
from ..plant.business import HOSTED
from ..whatif.stress import Bearable, Stress, Stressed
from . import scorecard
from .exhibits import IMPOSSIBLE, Cell, Exhibit, Figure, Grid, GridRow, figures, headed

HOLDS, BROKEN = _("Holds"), _("Broken")


def _is_repeat(line: Line, stress: Stress, case: Case) -> bool:
    """In this study another of the shown lines is the same, or takes its place."""
    appraisal = next(x for x in case.model.appraisals if x.stress is stress.test)
    is_other_npv = line in appraisal.leading(case.has) and line is not case.model.npv_of(appraisal)
    return is_other_npv or (
        isinstance(line.formula, if_study) and line.formula.taken(case.model.values) in stress.test.shown
    )


def label_of(row: Stressed) -> str:
    label = labelled({"base": _("As it stands"), "scenario": SCENARIO}.get(row.key, ""), row.label)
    return (
        _("{label} (debt re-sized: {loans})", label=label, loans=listed(row.sized_again)) if row.sized_again else label
    )


def _bearable(found: Bearable) -> Figure:
    if math.isnan(found.share) or found.is_harmless:
        why = _("does not lower the minimum DSCR") if found.is_harmless else _("none: already broken")
        return Figure(math.nan, units.RATE, none=why)
    # Rounded down, so that it is never more than the deal can bear.
    shown = Figure(math.floor(found.share * 1000 + 1e-6) / 1000, units.RATE, 1)
    return Figure(math.nan, units.RATE, none=_("at least {share}", share=shown)) if found.is_end else shown


def advances(stress: Stress) -> str:
    """A grant that is paid late is no extra equity, but the shareholders must find that money too."""
    amount, now = stress.test.advanced, stress.rows[0].case
    late = [(x.case[amount], x.label, x.case) for x in stress.rows if x.case and now and x.case[amount] > now[amount]]
    if not late:
        return ""
    most, label, case = max(late, key=lambda found: found[0])
    shown = case.format_prose_value(most, stress.test.extra_equity)
    return _('With "{case}", the shareholders must advance {amount} until the grant is paid.', case=label, amount=shown)


def _outcome(stress: Stress, row: Stressed) -> str:
    if not row.case or math.isnan(row.case[stress.test.margin]):
        return ""
    if stress.is_broken(row) or (row.is_counted and not stress.is_passed(row)):
        return BROKEN
    return _("Not tested") if row.is_harmless else HOLDS


def stress_exhibit(stress: Stress, case: Case) -> Exhibit:
    """The stress table, and how much the deal can bear."""
    lines = [x for x in stress.test.shown if x in case.model.results and not _is_repeat(x, stress, case)]
    columns = [
        figures((row.case[x] if row.case and x in row.case.model.results else math.nan for row in stress.rows), x)
        for x in lines
    ]
    rows = []
    for row, *shown in zip(stress.rows, *columns, strict=True):
        cells: list[Cell] = list(shown) if row.case else [replace(x, none=IMPOSSIBLE) for x in shown]
        failed = joined((scorecard.label_of(row.case or case, test) for test in stress.failed(row)), SEMICOLON)
        is_same = failed and row is not stress.rows[0] and stress.failed(row) == stress.failed(stress.rows[0])
        failed = _("The same") if is_same else failed
        cells += [_outcome(stress, row), failed or ("" if row.case is None else _("No test"))]
        rows.append(GridRow([label_of(row), *cells], "bold" if row.key == "base" else ""))
    heads = [
        _("Case"),
        *(x.label if x.unit in units.UNSAID else headed(case, x.label, x.unit) for x in lines),
        _("Covenant"),
        _("Required tests that fail"),
    ]
    limits = [GridRow([limit.label, _bearable(found)]) for limit, found in stress.limits.items()]
    return Exhibit(
        _("Stress test"),
        [*filter(None, [advances(stress)])],
        grids=[
            Grid("", heads, rows, note=joined(note for note, only in stress.test.notes.items() if case.has(only))),
            Grid(
                _("What the deal can bear before the covenant breaks"),
                [_("Each alone"), _("At most")],
                limits,
                note=_("These limits assume that the host pays, even where it loses.") if case.has(HOSTED) else "",
            ),
        ],
    )
