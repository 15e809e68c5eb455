"""The tables and charts that appraisals declare, filled with one case's figures."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from .. import units
from ..declare import Bars, Chart, Entry, Figures, Part, Row, Statement, entries_of
from ..formula.expression import Line, Named
from ..formula.series import year
from ..language import _, english
from ..model.case import Case
from ..plant.calendar import DATED, calendar_year
from .exhibits import (
    UNIT,
    Cell,
    Figure,
    Grid,
    GridFooter,
    GridRow,
    Picture,
    Plot,
    Series,
    figures,
    headed,
    live,
    places_for,
    unit_words,
    word_for_none,
)

TOTAL = _("TOTAL")
_FEW_THOUSANDS = 1000  # below which a statement in thousands keeps a decimal


def _scaled(named: Named, thousands: bool) -> tuple[str, int]:
    unit = units.in_thousands(named.unit) if thousands else None
    return (unit, 1000) if unit else (named.unit, 1)


def _along(
    case: Case, named: Named, thousands: bool = False, places: int | None = None, hide_zero: bool = False
) -> list[Figure]:
    unit, divisor = _scaled(named, thousands)
    values = (case.value(named) / divisor).tolist()
    places = places_for(unit, values) if places is None else places
    return [
        Figure(
            value,
            unit,
            places,
            none=word_for_none(named),
            source=named,
            position=at,
            divisor=divisor,
            hide_zero=hide_zero,
        )
        for at, value in enumerate(values)
    ]


def _index(case: Case, named: Named, dated: bool = True) -> list[Figure]:
    named = calendar_year if dated and named is year and case.has(DATED) else named
    return [replace(x, source=named, position=at) for at, x in enumerate(figures(case.value(named), named, exact=True))]


def _entries(case: Case, items: Sequence[Entry | Named]) -> list[Entry]:
    return [entry for entry in entries_of(items, case.has) if case.model.shows(entry.line)]


def _rows(case: Case, rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if case.has(row.only) and all(x is None or case.model.shows(x) for x in row.figures)]


def _has(case: Case, item: Statement | Figures | Chart | Bars) -> bool:
    """In a portfolio, a table or chart may have nothing left to show."""
    if not case.has(item.only):
        return False
    if isinstance(item, Figures | Bars):
        return any(row.figures for row in _rows(case, item.rows))
    along, lines = (item.index, item.entries) if isinstance(item, Statement) else (item.x, item.series)
    return case.model.shows(along) and any(entry.line.axis for entry in _entries(case, lines))


def _statement(case: Case, table: Statement, dated: bool) -> Grid:
    declared = _entries(case, table.entries)
    entries = [entry for entry in declared if not entry.optional or np.any(case.value(entry.line))]
    # Amounts that are added up and down a statement share their decimals.
    money = [
        x / _scaled(e.line, table.thousands)[1]
        for e in entries
        if e.line.unit == units.MONEY
        for x in case.value(e.line)
    ]
    is_small = table.thousands and 0 < max(map(abs, money), default=0) < _FEW_THOUSANDS
    places = {units.MONEY: max(places_for(units.MONEY, money), int(is_small))}
    lines = [_along(case, e.line, table.thousands, places.get(e.line.unit), e.hide_zeros) for e in entries]
    labels, index = [entry.label or entry.line.label for entry in entries], _index(case, table.index, dated)
    heads: list[Cell]
    if table.down:
        heads = [
            table.index.label,
            *(headed(case, label, line[0].unit) for label, line in zip(labels, lines, strict=True)),
        ]
        rows = [GridRow(cells) for cells in zip(index, *lines, strict=True)]
        if any(entry.summed for entry in entries):
            rows.append(GridRow([TOTAL, *map(_total, entries, lines)], "bold"))
    else:
        heads = [table.index.label, UNIT, *index]
        rows = [
            GridRow([label, unit_words(case, line[0].unit), *line], "bold" if entry.bold else "")
            for entry, label, line in zip(entries, labels, lines, strict=True)
        ]
    footers = []
    for footer in (x for x in table.footers if case.has(x.only) and case.model.shows(x.figure)):
        unit, divisor = _scaled(footer.figure, table.thousands)
        value = case[footer.figure] / divisor
        figure = replace(live(case, footer.figure), value=value, unit=unit, divisor=divisor)
        figure = replace(figure, places=places.get(footer.figure.unit, figure.places))
        footers.append(
            GridFooter(
                footer.label, figure, unit_words(case, unit), None if footer.at is None else live(case, footer.at)
            )
        )
    left_out = [entry.line for entry in declared if all(entry is not kept for kept in entries)]
    return Grid(table.title, heads, rows, stubs=1 if table.down else 2, footers=footers, left_out=left_out)


def _total(entry: Entry, line: list[Figure]) -> Cell:
    return replace(line[0], value=sum(float(x.value) for x in line), position=None) if entry.summed else ""


def _figures(case: Case, table: Figures) -> Grid:
    rows = []
    for row in _rows(case, table.rows):
        named = [x for x in row.figures if x is not None]
        if not named:
            rows.append(GridRow([row.label], "heading"))
            continue
        cells = ["" if x is None else live(case, x) for x in row.figures]
        note = [named[0].note if isinstance(named[0], Line) else ""] if table.explained else []
        rows.append(GridRow([row.label, unit_words(case, named[-1].unit), *cells, *note], "bold" if row.bold else ""))
    return Grid(
        table.title, [_("Item"), UNIT, *table.columns, *([_("What it is")] if table.explained else [])], rows, stubs=2
    )


def grids(case: Case, part: Part, dated: bool = True) -> list[Grid]:
    """A part's tables, with calendar years, if `dated` and the study has them."""
    return [
        replace(
            _statement(case, table, dated) if isinstance(table, Statement) else _figures(case, table),
            key=table.key,
            sheet=table.sheet,
            note=table.note,
            shown_in=table.shown_in,
        )
        for table in part.tables
        if _has(case, table)
    ]


def _chart(case: Case, chart: Chart) -> Plot:
    x, entries = _index(case, chart.x), _entries(case, chart.series)
    entries = [entry for entry in entries if not entry.optional or np.any(case.value(entry.line))] or entries
    series = [
        Series(
            e.label or e.line.label,
            _along(case, e.line) if e.line.axis else [live(case, e.line)] * len(x),
            not e.line.axis,
        )
        for e in entries
    ]
    unit = entries[0].line.unit
    return Plot(chart.title, chart.kind, chart.x.label, x, unit, case.unit(unit), series)


def _bars(case: Case, bars: Bars) -> Plot:
    rows, unit = _rows(case, bars.rows), bars.shown(case.has)[0].unit
    series = [
        Series(label, [Figure(np.nan, none="") if x is None else live(case, x) for x in column])
        for label, column in zip(bars.columns, zip(*(row.figures for row in rows), strict=True), strict=True)
        if any(x is not None for x in column)
    ]
    return Plot(bars.title, "bar", "", [row.label for row in rows], unit, case.unit(unit), series)


def plots(case: Case, part: Part) -> list[Plot]:
    return [
        replace(_chart(case, x) if isinstance(x, Chart) else _bars(case, x), shown_in=x.shown_in)
        for x in part.charts
        if _has(case, x)
    ]


def pictures(case: Case, part: Part) -> list[Picture]:
    return [
        Picture(x.title, case.evaluation(x.cells), x.across, x.up, case.unit(x.unit))
        for x in part.maps
        if case.has(x.only) and case.model.shows(x.cells)
    ]


def frame(grid: Grid) -> pd.DataFrame:
    """A grid's numbers, with its first column as the index. Units that no heading gives are in `attrs["units"]`."""

    def label(cell: Cell) -> object:
        value = cell if isinstance(cell, str) else cell.value
        if isinstance(value, str):
            return english(value)
        return int(value) if isinstance(cell, Figure) and cell.unit == units.YEAR else value

    rows = [row.cells for row in grid.rows if row.style != "heading"]
    if grid.stubs > 1:
        rows += [[footer.words, footer.unit, footer.figure] for footer in grid.footers]
    numeric = [
        at
        for at in range(grid.stubs, len(grid.heads))
        if any(isinstance(x, Figure) for row in rows for x in row[at : at + 1])
    ]
    data = [[getattr(row[at], "value", np.nan) if at < len(row) else np.nan for at in numeric] for row in rows]
    data = [[english(x) if isinstance(x, str) else x for x in row] for row in data]
    index = pd.Index([label(row[0]) for row in rows], name=None if grid.stubs > 1 else label(grid.heads[0]))
    table = pd.DataFrame(data, index, [label(grid.heads[at]) for at in numeric])
    table.attrs = {
        "title": english(grid.title),
        "units": {label(row[0]): label(row[1]) for row in rows if grid.stubs > 1},
    }
    return table
