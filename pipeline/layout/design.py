"""The best designs, a map of the result over the two main sizes, and cost against reliability."""

import math
from dataclasses import replace

import numpy as np

from ..language import _, joined, listed, lowered, ngettext
from ..model.case import Case
from ..whatif.design import Designs
from .exhibits import Cell, Exhibit, Grid, GridRow, Plot, Series, figures, headed
from .sweeps import shades_of, some_of

_MOST_SHOWN, _MOST_ROWS, _MOST_COLUMNS, _MOST_POINTS = 6, 21, 11, 40


def is_own(found: Designs, case: Case) -> bool:
    """Whether the best design is the study's."""
    best, tried = found.ranked[0], (steps.assumption for steps in found.goal.tried)
    return all(case.model.value_of(x) == found.values[x.key][best] for x in tried)


def best_in_words(found: Designs, case: Case) -> str:
    """The best design, as a sentence."""
    goal, best = found.goal, found.ranked[0]
    values = {steps.assumption: found.values[steps.assumption.key][best] for steps in goal.tried}
    return _(
        "The best design has {design}. {result}: {figure}.",
        design=listed(
            joined([lowered(x.label), case.format_value(value, x, exact=True)]) for x, value in values.items()
        ),
        result=goal.result.label,
        figure=case.format_prose_value(found.figures[goal.result][best], goal.result, case[goal.result]),
    )


def _sentences(found: Designs, case: Case) -> list[str]:
    goal = found.goal
    told = [
        ngettext(
            "{count:,} design was run over the whole life.",
            "{count:,} designs were each run over the whole life.",
            goal.cases,
        )
    ]
    if goal.bounds:
        limits = listed(bound.in_words(case) for bound in goal.bounds)
        told.append(
            ngettext(
                "{count:,} meets the limits: {limits}.",
                "{count:,} meet the limits: {limits}.",
                len(found.ranked),
                limits=limits,
            )
        )
    best = []
    if len(found.ranked):
        other = _(
            "The rest of this report is about the study's own design, at {figure}.",
            figure=case.format_prose(goal.result),
        )
        best = [
            joined([best_in_words(found, case), _("That is the study's own design.") if is_own(found, case) else other])
        ]
    return [joined(told), *best, *(joined([warning.what, warning.remedy]) for warning in found.warnings)]


def _best_few(found: Designs, case: Case) -> Grid:
    best, tried = found.ranked[:_MOST_SHOWN], [steps.assumption for steps in found.goal.tried]
    lines = list(found.figures)[:5]
    columns = [figures(found.values[x.key][best], x, exact=True) for x in tried]
    columns += [figures(found.figures[line][best], line) for line in lines]
    rows = [
        GridRow([str(n), *cells], "bold" if n == 1 else "") for n, cells in enumerate(zip(*columns, strict=True), 1)
    ]
    return Grid(_("The best few"), [_("Rank"), *(headed(case, x.label, x.unit) for x in (*tried, *lines))], rows)


def _around(count: int, most: int, kept: int) -> np.ndarray:
    return np.union1d(some_of(count, most), [kept])


def _map(found: Designs, case: Case) -> Grid | None:
    "Each cell shows the best design that the other assumptions allow."
    goal = found.goal
    axes = [n for n, steps in enumerate(goal.tried) if steps.count > 1]
    axes = sorted(axes, key=lambda n: goal.tried[n].assumption.is_text)[:2]
    if len(axes) < 2:
        return None
    shape, within = [steps.count for steps in goal.tried], np.full(goal.cases, np.nan)
    within[found.ranked] = found.figures[goal.result][found.ranked]
    table = np.moveaxis(within.reshape(shape), axes, (0, 1)).reshape(shape[axes[0]], shape[axes[1]], -1)
    best, (down, across) = np.unravel_index(found.ranked[0], shape), (goal.tried[n] for n in axes)
    rows, columns = _around(down.count, _MOST_ROWS, best[axes[0]]), _around(across.count, _MOST_COLUMNS, best[axes[1]])
    numbers = (np.fmin if goal.is_least else np.fmax).reduce(table, axis=2)[np.ix_(rows, columns)]
    # By rank, since a few very bad designs would leave all the others one colour.
    ranks = np.searchsorted(np.sort(numbers, axis=None), numbers, side="right") * np.where(np.isnan(numbers), np.nan, 1)
    shades = shades_of(np.fmax.reduce(ranks, axis=None) - ranks if goal.is_least else ranks) ** 2
    cells = [
        replace(x, none="–", shade=None if math.isnan(shade) else float(shade))
        for x, shade in zip(figures(numbers.ravel(), goal.result), shades.ravel(), strict=True)
    ]
    heads: list[Cell] = [headed(case, down.assumption.label, down.assumption.unit)]
    heads += figures(across.values()[columns], across.assumption, exact=True)
    stubs = figures(down.values()[rows], down.assumption, exact=True)
    notes = [_("Across: {label}.", label=headed(case, across.assumption.label, across.assumption.unit))]
    notes += [_("A darker cell is a better design. A dash marks a design that misses the limits.")]
    if table.shape[2] > 1:
        notes.append(_("Each cell shows the best design that the other assumptions allow."))
    body = [GridRow([stub, *cells[n * len(columns) : (n + 1) * len(columns)]]) for n, stub in enumerate(stubs)]
    return Grid(headed(case, goal.result.label, goal.result.unit), heads, body, note=joined(notes))


def _trade_off(found: Designs, case: Case) -> Plot | None:
    """The designs that no other beats on both the result and reliability, or else the first limit."""
    goal = found.goal
    other, is_most = next(((x.result, x.is_most) for x in goal.bounds if x.result is not goal.result), (None, True))
    if found.reliability and np.fmax.reduce(found.figures[found.reliability]) > 0:
        other, is_most = found.reliability, True
    if other is None or other is goal.result:
        return None
    x, y = found.figures[other], found.figures[goal.result]
    risk, cost = x * (1 if is_most else -1), y * (1 if goal.is_least else -1)
    order = np.array([n for n in np.lexsort((cost, risk)) if not np.isnan(risk[n] + cost[n])], dtype=int)
    front = order[np.diff(np.minimum.accumulate(cost[order]), prepend=np.inf) < 0]
    if len(front) < 2:
        return None
    front = front[some_of(len(front), _MOST_POINTS)]
    return Plot(
        _("{result} against {other}, at best", result=goal.result.label, other=lowered(other.label)),
        "points",
        headed(case, other.label, other.unit),
        figures(x[front], other),
        goal.result.unit,
        case.unit(goal.result.unit),
        [Series("", figures(y[front], goal.result))],
        [(x[best], y[best]) for best in found.ranked[:1]],
    )


def design_exhibit(found: Designs, case: Case) -> Exhibit:
    grids = [_best_few(found, case), _map(found, case)] if len(found.ranked) else []
    plots = [_trade_off(found, case)]
    return Exhibit(_("Best design"), _sentences(found, case), list(filter(None, plots)), list(filter(None, grids)))
