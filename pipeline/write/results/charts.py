"""Excel's own charts, drawn from a sheet of chart data that follows the workings."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ... import units
from ...language import _, translate
from ...layout.exhibits import Figure, Grid, GridRow, Plot, Series, scale_of, text_of
from ..palette import DASHES, FALL, GREY, LEVEL, RISE, RULE, SERIES, SUPPLIERS
from ..styles import Page, number_format
from .addresses import Addresses
from .grids import Flow, column_widths

SIZE_PX, HEIGHT_ROWS = (640, 360), 19
_KINDS: dict[str, dict[str, str]] = {
    "line": {"type": "line"},
    "column": {"type": "column"},
    "area": {"type": "area", "subtype": "stacked"},
    "points": {"type": "scatter", "subtype": "straight_with_markers"},
    "map": {"type": "scatter"},
    "histogram": {"type": "column"},
    "bar": {"type": "bar", "subtype": "stacked"},
    "tornado": {"type": "bar"},
    "bridge": {"type": "bar", "subtype": "stacked"},
}
_OF_A_BRIDGE = (None, *[LEVEL] * 2, *[RISE] * 2, *[FALL] * 2)  # the colour of each series


def _literal(text: str) -> str:
    """XlsxWriter takes a name that looks like a cell's address for one."""
    return translate(text)[:200].replace("!", "\u2060!\u2060")


def _stacked(bridge: Plot) -> Plot:
    """Each bar stands on one that is not seen, and is cut where it crosses zero."""
    rows = []
    for at, ends in enumerate(zip(*(series.numbers for series in bridge.series), strict=True)):
        low, high = sorted(ends)
        row = [max(low, 0) + min(high, 0), *[0.0] * 6]
        first = 1 if at in (0, len(bridge.x) - 1) else 3 if ends[1] > ends[0] else 5
        row[first : first + 2] = max(high, 0) - max(low, 0), min(low, 0) - min(high, 0)
        rows.append(row)
    like = bridge.series[0].figures[0]
    series = [Series("", [replace(like, value=x) for x in column]) for column in zip(*rows, strict=True)]
    return replace(bridge, series=series)


def _as_drawn(plot: Plot) -> Plot:
    """A tornado's bars are changes from the present figure, since Excel's bars start at zero."""
    if plot.kind == "bridge":
        return _stacked(plot)
    if plot.kind != "tornado":
        return plot
    series = [Series(s.label, [replace(x, value=float(x.value) - plot.origin) for x in s.figures]) for s in plot.series]
    return replace(plot, series=series, unit_words=_("Change, {unit}", unit=plot.unit_words))


def _data(plot: Plot) -> Grid:
    # An empty cell is a gap in a curve, where a word would be drawn as zero.
    columns = [[x if x.source or math.isfinite(float(x.value)) else "" for x in s.figures] for s in plot.series]
    rows = [GridRow(cells) for cells in zip(plot.x, *columns, strict=True)]
    return Grid(plot.title, [plot.x_label, *(s.label or plot.unit_words for s in plot.series)], rows)


def _axis(name: str, unit: str, numbers: list[float], gridlines: bool) -> dict[str, Any]:
    span = max((abs(x) for x in numbers if math.isfinite(x)), default=0) * (100 if unit == units.RATE else 1)
    divisor, name = scale_of(span, unit, name)
    span /= divisor
    places = 0 if span >= 10 or unit in (units.YEAR, units.COUNT) else 1 if span >= 1 else 2 if span >= 0.1 else 3
    return {
        "name": _literal(name),
        "name_font": {"size": 9, "bold": False, "color": GREY},
        "num_font": {"size": 9},
        "num_format": number_format(unit, places, divisor=divisor),
        "label_position": "low",
        "line": {"color": GREY},
        "major_gridlines": {"visible": gridlines, "line": {"color": RULE, "width": 0.5}},
    }


class Charts:
    """Draws plots as Excel charts, with their data on a sheet of its own."""

    def __init__(self, data_page: Page, addresses: Addresses, plots: Sequence[Plot]) -> None:
        self.data = Flow(data_page, addresses, column_widths([_data(_as_drawn(plot)) for plot in plots]))
        self.data.heading(data_page.name, "title")
        self.data.say(_("To print this sheet, clear its print area."), "note")
        self.data.row += 1
        self._heads: dict[int, int] = {}  # the row of each plot's data
        data_page.leave_off_paper()

    def _series(self, plot: Plot, number: int, head: int) -> dict[str, Any]:
        name, series, last = self.data.page.name, plot.series[number], head + len(plot.x)
        colour = "#000000" if series.level else SERIES[number % len(SERIES)]
        colour = SUPPLIERS.get(series.label, colour) if plot.kind == "area" else colour
        found: dict[str, Any] = {
            "name": [name, head, number + 1],
            "categories": [name, head + 1, 0, last, 0],
            "values": [name, head + 1, number + 1, last, number + 1],
            # What a previewer draws. XlsxWriter would otherwise leave formulas' results out.
            "categories_data": [
                translate(x) if isinstance(x, str) else x for x in (getattr(x, "shown", x) for x in plot.x)
            ],
            "values_data": [x if math.isfinite(x) else "" for x in series.numbers],
        }
        if plot.kind == "map":
            return found | {
                "marker": {"type": "circle", "size": 6, "fill": {"color": colour}, "border": {"color": colour}}
            }
        if plot.kind in ("line", "points") or series.level:
            dash = "dash" if series.level else list(DASHES)[number % len(DASHES)]
            return found | {"line": {"color": colour, "width": 2, "dash_type": dash}}
        if plot.kind == "bridge":
            own = _OF_A_BRIDGE[number]
            return found | {"fill": {"color": own} if own else {"none": True}, "border": {"none": True}, "gap": 50}
        overlap = {"overlap": 100} if plot.kind == "tornado" else {}
        return found | {"fill": {"color": colour}, "gap": 5 if plot.kind == "histogram" else 50, **overlap}

    def draw(self, page: Page, row: int, plot: Plot, column: int = 0, size_px: tuple[int, int] = SIZE_PX) -> None:
        key, words, plot, workbook = id(plot), plot.description, _as_drawn(plot), page.book.workbook
        head = self._heads[key] = self._heads.get(key) or self.data.grid(_data(plot))
        numbers, first = plot.x_numbers or [], plot.x[0]
        # A line chart spaces its points evenly, whatever their values.
        is_uneven = plot.kind == "line" and len({f"{b - a:.6g}" for a, b in itertools.pairwise(numbers)}) > 1
        chart = workbook.add_chart({"type": "scatter", "subtype": "straight"} if is_uneven else _KINDS[plot.kind])
        levels = None
        for number in range(len(plot.series)):
            if is_overlaid := plot.series[number].level and plot.kind != "line":
                levels = levels or workbook.add_chart({"type": "line"})
            (levels if is_overlaid and levels else chart).add_series(self._series(plot, number, head))
        if levels:
            chart.combine(levels)
        along = _axis(plot.x_label, first.unit if isinstance(first, Figure) else "", numbers, gridlines=False)
        if isinstance(first, Figure) and not is_uneven and plot.kind not in ("points", "map"):
            along |= {
                "num_format": along["num_format"]
                if max(map(abs, numbers), default=0) >= 1e4
                else number_format(first.unit, first.places),
                "interval_unit": -(
                    -len(plot.x) * (3 + min(max(len(text_of(x)) for x in plot.x), 6)) * 10 // size_px[0]
                ),
            }
            along |= {"position_axis": "on_tick"} if plot.kind == "line" else {}
        up = _axis(plot.unit_words, plot.unit, [x for series in plot.series for x in series.numbers], gridlines=True)
        if plot.kind in ("bar", "tornado", "bridge"):
            chart.set_y_axis(along | {"reverse": True, "interval_unit": 1, "crossing": "max"})
            chart.set_x_axis(up | {"label_position": "next_to"})
        else:
            chart.set_x_axis(along)
            chart.set_y_axis(up)
        chart.set_title({"name": _literal(plot.title), "name_font": {"size": 11}})
        has_legend = len(plot.series) > 1 and plot.kind != "bridge"
        chart.set_legend({"position": "bottom", "font": {"size": 9}} if has_legend else {"none": True})
        chart.set_size({"width": size_px[0], "height": size_px[1]})
        chart.set_chartarea({"border": {"color": RULE}})
        page.sheet.insert_chart(row, column, chart, {"description": translate(words)[:1000], "object_position": 2})
