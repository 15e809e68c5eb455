"""What the changes do to the figures."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...assumptions.catalogue import CATALOGUE
from ...formula.expression import Line, Named
from ...language import _, joined
from ...model.case import Case
from ...versions.comparison import Comparison, figure
from ..brief import key_figures
from ..exhibits import NOT_AVAILABLE, UNIT, Cell, Figure, Grid, GridRow, Plot, Series, figures, headed, unit_words
from .inputs import NEW, OLD, old_and_new_cells

_MOST_COLUMNS, _MOST_BARS = 4, 10
_OLD, _NEW, _TOGETHER, _TOTAL = _("Old version"), _("New version"), _("Together"), _("Total change")


def moved(label: str, old: float, new: float, like: Named, case: Case) -> str:
    """With enough figures to tell the two apart."""
    one, other = (case.format_prose_value(x, like, y if y == y else 0) for x, y in ((old, new), (new, old)))
    return _("{label} goes from {old} to {new}.", label=label, old=one, new=other)


def sought(found: Comparison) -> list[Named]:
    """The values that both versions find, and that have moved. They take up what would move the NPV."""
    return [x for x, change in found.total.items() if x.key in CATALOGUE and abs(change) > 0]


def label_of(line: Named) -> str:
    return _("{label}, as found", label=line.label) if line.key in CATALOGUE else line.label


def key_lines(found: Comparison, npv: Line | None) -> list[Named]:
    model = found.new.model
    chosen_by = [model.decided_by.line] if model.decided_by else []
    lines = [*sought(found)[:2], *filter(None, [npv]), *chosen_by, *key_figures(found.new, model.foremost)]
    return [line for line in dict.fromkeys(lines) if line in found.total][:_MOST_COLUMNS]


def _column(found: Comparison, line: Named) -> list[Figure]:
    """The old figure, each change alone, what they do together, their total, and the new figure."""
    singles = [x.effects[line] if x.effects else math.nan for x in found.changes]
    changes = [*singles, found.together[line], found.total[line]]
    old, *shown, new = figures([figure(found.old, line), *changes, figure(found.new, line)], line)
    return [old, *(replace(x, none=NOT_AVAILABLE, is_change=True) for x in shown), new]


def effects(found: Comparison, lines: Sequence[Named]) -> Grid:
    names: list[list[str]] = [
        [_OLD, "", ""],
        *(old_and_new_cells(x.difference, found) for x in found.changes),
        *([label, "", ""] for label in (_TOGETHER, _TOTAL, _NEW)),
    ]
    rows: list[list[Cell]] = [
        [*name, *cells] for name, *cells in zip(names, *(_column(found, line) for line in lines), strict=True)
    ]
    told = [
        _(
            'Each row is what that change alone does to the old version. "{together}" is what the changes do'
            " only in combination.",
            together=_TOGETHER,
        ),
        _('It includes any row with "{none}", which cannot be worked out alone.', none=NOT_AVAILABLE)
        if not all(x.effects for x in found.changes)
        else "",
        _("A change in a rate is in percentage points. The stress test and the Monte Carlo are not compared."),
    ]
    return Grid(
        _("What each change does"),
        [_("Input"), OLD, NEW, *(headed(found.new, label_of(line), line.unit) for line in lines)],
        [GridRow(row, "bold" if row[0] in (_OLD, _NEW) else "") for row in rows] if found.changes else [],
        note=joined(told),
    )


def every_result(found: Comparison) -> Grid:
    heads = [_("Result"), UNIT, _OLD, *(x.difference.input.label for x in found.changes), _TOGETHER, _TOTAL, _NEW]
    rows = [GridRow([label_of(line), unit_words(found.new, line.unit), *_column(found, line)]) for line in found.total]
    return Grid(_("What each change does to every result"), heads, rows, stubs=2)


def old_and_new(found: Comparison) -> Grid:
    """The key figures of every appraisal, and what is built, where they have moved."""
    cases = found.new, found.old
    lines: list[Named] = sought(found)
    lines += [line for case in cases for part in case.model.appraisals for line in key_figures(case, part)]
    lines += [x.line for case in cases for x in case.model.built if x.line in found.total and isinstance(x.line, Line)]
    rows = []
    for line in dict.fromkeys(lines):
        old, new = figures([figure(found.old, line), figure(found.new, line)], line)
        if str(old) != str(new):
            rows.append(GridRow([headed(found.new, label_of(line), line.unit), old, new]))
    return Grid(_("Key figures that have moved"), [_("Result"), OLD, NEW], rows)


def _steps(found: Comparison, npv: Line) -> Mapping[str, float]:
    """The largest first. The smallest of many share a bar."""
    each = {x.difference.input.label: x.effects[npv] for x in found.changes if x.effects and abs(x.effects[npv]) > 0}
    order = sorted(each, key=lambda label: -abs(each[label]))
    own = order if len(order) <= _MOST_BARS else order[: _MOST_BARS - 1]
    rest = {_("Other changes"): sum(each[x] for x in order[len(own) :]), _TOGETHER: found.together[npv]}
    return {label: each[label] for label in own} | {label: x for label, x in rest.items() if x}


def bridge(found: Comparison, npv: Line) -> Plot:
    steps, ends = _steps(found, npv), [found.old[npv]]
    for step in steps.values():
        ends.append(ends[-1] + step)
    starts, ends = [0, *ends[:-1], 0], [*ends, found.new[npv]]
    shown = figures([*starts, *ends], npv)
    return Plot(
        _("{result}, from the old version to the new", result=npv.label),
        "bridge",
        "",
        [_OLD, *steps, _NEW],
        npv.unit,
        found.new.unit(npv.unit),
        [Series(_("From"), shown[: len(starts)]), Series(_("To"), shown[len(starts) :])],
    )
