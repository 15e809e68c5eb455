"""The stress table, and the losses that a deal can bear."""

import math
from dataclasses import replace

from .. import units
from ..assumptions.inputs import SCENARIO
from ..formula.expression import Line
from ..formula.functions import if_study
from ..language import SEMICOLON, _, joined, labelled, listed, ngettext
from ..model.case import Case
from ..whatif.stress import Bearable, Stress, Stressed
from .exhibits import IMPOSSIBLE, Cell, Exhibit, Figure, Grid, GridRow, figures, headed

HOLDS, BROKEN = _("Holds"), _("Broken")


def _is_repeat(line: Line, stress: Stress, case: Case) -> bool:
    """In this study it is only another of the shown lines."""
    return isinstance(line.formula, if_study) and line.formula.taken(case.model.values) in stress.test.shown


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


def tally(stress: Stress) -> str:
    """The count of the shocks alone, so that adding a hopeful scenario does not improve it."""
    counted, harmless = sum(x.is_counted for x in stress.rows), sum(x.is_harmless for x in stress.rows)
    passed = sum(map(stress.is_passed, stress.rows))
    told = _("The loan's covenant holds under {count} of the {total} standard shocks.", count=passed, total=counted)
    left_out = ngettext(
        "{count} other does not harm this deal, and is not counted.",
        "{count} others do not harm this deal, and are not counted.",
        harmless,
    )
    return joined([told, left_out if harmless else ""])


def advances(stress: Stress) -> str:
    """A grant that a scenario pays late is no extra equity, but the owners must find that money too."""
    amount, now = stress.test.advanced, stress.rows[0].case
    late = [(x.case[amount], x.label, x.case) for x in stress.rows if x.case and now and x.case[amount] > now[amount]]
    if not late:
        return ""
    most, label, case = max(late, key=lambda found: found[0])
    shown = case.format_prose_value(most, stress.test.extra_equity)
    return _('With "{case}", the owners must advance {amount} until the grant is paid.', case=label, amount=shown)


def _payer_gains(case: Case) -> list[Line]:
    return [x.payer_gain for x in case.model.appraisals if x.payer_gain and x.payer_gain in case.model.results]


def payer_losses(stress: Stress) -> str:
    """The cases in which the seller's only buyer turns to a loss, and so has reason to stop paying."""
    now = stress.rows[0].case
    gains = [line for line in _payer_gains(now) if now[line] >= 0] if now else []
    losing = [x for x in stress.rows if x.case and any(y in x.case.model.results and x.case[y] < 0 for y in gains)]
    if not losing:
        return ""
    return _("The host loses, and may stop paying, with: {cases}.", cases=joined(map(label_of, losing), SEMICOLON))


def _outcome(stress: Stress, row: Stressed) -> str:
    if not row.case or math.isnan(row.case[stress.test.margin]):
        return ""
    if stress.is_broken(row) or (row.is_counted and not stress.is_passed(row)):
        return BROKEN
    return _("Not tested") if row.is_harmless else HOLDS


def stress_exhibit(stress: Stress, case: Case) -> Exhibit:
    """The stress table, and how much the deal can bear."""
    lines = [x for x in stress.test.shown if x in case.model.results and not _is_repeat(x, stress, case)]
    lines += _payer_gains(case)
    columns = [
        figures((row.case[x] if row.case and x in row.case.model.results else math.nan for row in stress.rows), x)
        for x in lines
    ]
    rows = []
    for row, *shown in zip(stress.rows, *columns, strict=True):
        cells: list[Cell] = list(shown) if row.case else [replace(x, none=IMPOSSIBLE) for x in shown]
        rows.append(GridRow([label_of(row), *cells, _outcome(stress, row)], "bold" if row.key == "base" else ""))
    heads = [
        _("Case"),
        *(x.label if x.unit in units.UNSAID else headed(case, x.label, x.unit) for x in lines),
        _("Covenant"),
    ]
    limits = [GridRow([limit.label, _bearable(found)]) for limit, found in stress.limits.items()]
    return Exhibit(
        _("Stress test"),
        [joined([tally(stress), advances(stress), payer_losses(stress)])],
        grids=[
            Grid("", heads, rows, note=joined(note for note, only in stress.test.notes.items() if case.has(only))),
            Grid(
                _("What the deal can bear before the covenant breaks"),
                [_("Each alone"), _("At most")],
                limits,
                note=_("These limits assume that the host pays, even where it loses.") if _payer_gains(case) else "",
            ),
        ],
    )
