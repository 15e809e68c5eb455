"""Sweeps as curves, rankings and heat maps."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..assumptions.inputs import SCENARIO
from ..formula.expression import Line
from ..language import SEMICOLON, _, joined, labelled
from ..model.case import Case
from ..model.signing import signed_scenarios
from ..whatif.sweeps import Crossing, Sweep, crossings
from .exhibits import IMPOSSIBLE, Cell, Exhibit, Figure, Grid, GridRow, Plot, Series, figures, headed
from .scenarios import order_words, ranked

_MOST_ROWS, _MOST_COLUMNS, _MOST_CURVES = 101, 21, 12


def some_of(count: int, most: int) -> np.ndarray:
    """Evenly spaced positions, with the first and the last."""
    return np.unique(np.append(np.arange(0, count, max(1, -(-(count - 1) // (most - 1)))), count - 1))


def shades_of(numbers: np.ndarray) -> np.ndarray:
    """Losses and gains get a colour each. Figures of one sign run from pale to deep."""
    low, high = (extreme(numbers, axis=None, initial=np.nan) for extreme in (np.fmin.reduce, np.fmax.reduce))
    with np.errstate(all="ignore"):
        return np.where(numbers < 0, -numbers / low, numbers / high) if low < 0 else (numbers - low) / (high - low)


def is_abridged(sweep: Sweep) -> bool:
    rows, columns = next(iter(sweep.figures.values())).shape
    return rows > _MOST_ROWS or columns > _MOST_COLUMNS or (sweep.is_grid and len(sweep.figures) > _MOST_CURVES)


def data_file_name(number: int) -> str:
    return f"sweep-{number}.csv"


class _Layout:
    def __init__(self, sweep: Sweep, case: Case) -> None:
        self.sweep, self.case, self.varied = sweep, case, sweep.request.first.assumption
        self.rows = some_of(len(sweep.first), _MOST_ROWS)
        self.x = figures(sweep.first[self.rows], self.varied, exact=True)
        self.x_label = headed(case, self.varied.label, self.varied.unit)
        self.exhibit = Exhibit(sweep.request.title)

    def columns(self, curves: Sequence[tuple[str, Line, int]]) -> list[list[Figure]]:
        """For each scenario, result and second value, with the same decimals throughout."""
        sweep, count = self.sweep, len(self.rows)
        values = np.concatenate([sweep.figures[name, line][self.rows, at] for name, line, at in curves])
        shown = figures(values, curves[0][1])
        return [
            [
                replace(figure, none=IMPOSSIBLE if is_impossible else line.none)
                for figure, is_impossible in zip(
                    shown[n * count : (n + 1) * count], sweep.impossible[name][self.rows, at], strict=True
                )
            ]
            for n, (name, line, at) in enumerate(curves)
        ]

    def plot(self, title: str, line: Line, curves: Mapping[str, list[Figure]], marks: Sequence[Crossing] = ()) -> None:
        series = [Series(label, column) for label, column in itertools.islice(curves.items(), _MOST_CURVES)]
        if len(curves) > _MOST_CURVES:
            title = _("{title} (the first {count})", title=title, count=_MOST_CURVES)
        points = [(mark.x, mark.y) for mark in marks]
        plot = Plot(title, "line", self.x_label, self.x, line.unit, self.case.unit(line.unit), series, points)
        self.exhibit.plots.append(replace(plot, kind="column") if self.varied.is_text else plot)

    def tell(self, found: Sequence[Crossing], opening: str = "") -> None:
        for crossing in found:
            low, high = figures(crossing.between, self.varied, exact=True)
            blanks = {"rising": crossing.rises, "falling": crossing.falls, "low": low}
            blanks |= {"high": self.case.format_value(high.value, self.varied, exact=True)}
            if self.varied.integer:
                told = _('"{rising}" rises above "{falling}" between {low} and {high}.', **blanks)
            else:
                about = figures([crossing.x], self.varied)[0]
                told = _(
                    '"{rising}" rises above "{falling}" between {low} and {high}, at about {x}.', x=about, **blanks
                )
            self.exhibit.sentences.append(labelled(opening, told))

    def results_together(self, name: str) -> None:
        sweep, columns = self.sweep, dict[Line, list[Figure]]()
        for unit in dict.fromkeys(line.unit for line in sweep.request.results):
            lines = [line for line in sweep.request.results if line.unit == unit]
            shown = dict(zip(lines, self.columns([(name, line, 0) for line in lines]), strict=True))
            found = crossings(sweep.first, {line.label: sweep.figures[name, line][:, 0] for line in lines})
            self.tell(found)
            self.plot(sweep.request.title, lines[0], {line.label: column for line, column in shown.items()}, found)
            columns |= shown
        heads = [self.x_label, *(headed(self.case, line.label, line.unit) for line in columns)]
        rows = [GridRow(cells) for cells in zip(self.x, *columns.values(), strict=True)]
        self.exhibit.grids.append(Grid(labelled(SCENARIO, name), heads, rows, shown_in="annex"))

    def scenarios_together(self, line: Line) -> None:
        sweep, names = self.sweep, self.sweep.request.scenarios
        curves = {name: sweep.figures[name, line][:, 0] for name in names}
        found = crossings(sweep.first, dict(itertools.islice(curves.items(), _MOST_CURVES)))
        self.tell(found, line.label)
        columns = self.columns([(name, line, 0) for name in names])
        self.plot(line.label, line, dict(zip(names, columns, strict=True)), found)
        rows, before = [], None
        for at, *cells in zip(self.rows, self.x, *columns, strict=True):
            order = [
                (rank, name) for rank, name in ranked({name: curve[at] for name, curve in curves.items()}, line) if rank
            ]
            changed = before is not None and order != before
            rows.append(
                GridRow(
                    [*cells, joined((joined([f"{rank}.", name]) for rank, name in order[:_MOST_CURVES]), SEMICOLON)],
                    "bold" if changed else "",
                )
            )
            before = order
        heads = [self.x_label, *names, _("Ranking, {order}", order=order_words(line))]
        note = _("A bold row is one at which the ranking changes.") if any(row.style for row in rows) else ""
        self.exhibit.grids.append(
            Grid(headed(self.case, line.label, line.unit), heads, rows, note=note, shown_in="annex")
        )

    def heat_map(self, name: str, line: Line) -> None:
        sweep, second = self.sweep, self.sweep.request.second
        assert second and sweep.second is not None
        across = some_of(len(sweep.second), _MOST_COLUMNS)
        columns = self.columns([(name, line, at) for at in across])
        numbers = sweep.figures[name, line][np.ix_(self.rows, across)]
        shades = shades_of(numbers)
        rows = [
            GridRow(
                [
                    x,
                    *(
                        replace(cell, shade=None if np.isnan(s) else float(s))
                        for cell, s in zip(cells, shade, strict=True)
                    ),
                ]
            )
            for x, shade, *cells in zip(self.x, shades, *columns, strict=True)
        ]
        steps: list[Cell] = list(figures(sweep.second[across], second.assumption, exact=True))
        title = joined([headed(self.case, line.label, line.unit), name], ", ")
        note = _("Across: {label}.", label=headed(self.case, second.assumption.label, second.assumption.unit))
        self.exhibit.grids.append(Grid(title, [self.x_label, *steps], rows, note=note))


def sweep_exhibit(sweep: Sweep, cases: Mapping[str, Case], current: Case, number: int) -> Exhibit:
    """A sweep's charts, tables and crossings."""
    request, case = sweep.request, cases[sweep.request.scenarios[0]]
    layout = _Layout(sweep, case)
    sentences = layout.exhibit.sentences
    if request.note:
        sentences.append(request.note)
    if signed := signed_scenarios({name: cases[name] for name in request.scenarios}, current, *request.results):
        sentences.append(signed)
    if request.second and sweep.second is not None and not sweep.is_grid:
        held = request.second.assumption
        sentences.append(
            _(
                "{label} is held at {value}.",
                label=held.label,
                value=case.format_value(sweep.second[0], held, exact=True),
            )
        )
    if sweep.is_grid:
        for name, line in itertools.islice(sweep.figures, _MOST_CURVES):
            layout.heat_map(name, line)
    elif len(request.scenarios) == 1:
        layout.results_together(request.scenarios[0])
    else:
        for line in request.results:
            layout.scenarios_together(line)
    sentences += [joined([_("Some cases are impossible."), reason]) for reason in sweep.reasons]
    if is_abridged(sweep):
        blanks = {"count": request.cases, "file": data_file_name(number)}
        sentences.append(_("A sample of the {count:,} cases is shown. All are in {file}.", **blanks))
    return layout.exhibit
