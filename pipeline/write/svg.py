"""Plots as small inline SVG, with their text kept as text."""

import html
import io
import re
import textwrap
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator

from .. import units
from ..language import translate
from ..layout.exhibits import Figure, Picture, Plot, scale_of, text_of
from .palette import DASHES, FALL, GREY, LEVEL, RISE, RULE, SERIES, SUPPLIERS

_STYLE: Any = {
    "svg.fonttype": "none",
    "text.parse_math": False,  # a currency such as US$ is not mathematics
    "text.usetex": False,
    "font.family": "DejaVu Sans",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.axisbelow": True,
    "xtick.bottom": False,
    "ytick.left": False,
    "xtick.major.pad": 1,
    "ytick.major.pad": 1,
    "axes.titley": 1,
    "grid.color": RULE,
    "grid.linewidth": 0.5,
}
_WIDTH_IN, _LETTER_IN, _LINE_IN = 5.0, 0.073, 0.17
_LABEL_LETTERS = 30
_MOST_KEPT = 200
_MAP_SHAPE = 1.7  # its width over its height
_drawn: dict[tuple[str, str, int], str] = {}


def _scale(axis: Any, label: str, unit: str, numbers: Sequence[float]) -> int:
    """Round ticks in the axis's unit, with millions named in its label. Returns the longest tick's length."""
    low, high = axis.get_view_interval()
    whole = unit in (units.YEAR, units.COUNT, units.YEARS) and all(x % 1 == 0 for x in numbers)
    ticks = [x for x in MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole).tick_values(low, high) if low <= x <= high]
    divisor, label = scale_of(max(abs(low), abs(high)), unit, label)
    places = max(
        (units.exact_decimals(float(f"{x / divisor:.7g}"), unit) for x in ticks if abs(x) > 1e-9 * (high - low)),
        default=0,
    )
    texts = [translate(units.figure(x / divisor, unit, places)) for x in ticks]
    axis.set_ticks(ticks, texts)
    axis.set_label_text(_short(translate(label), 70), color=GREY)
    return max(map(len, texts), default=0)


def _short(text: str, letters: int) -> str:
    return text if len(text) <= letters else text[: letters - 1] + "…"


def _upright(axes: Any, plot: Plot, handles: list[Any]) -> float:
    """Curves and columns. Returns the room needed at the left, in inches."""
    numbers = plot.x_numbers
    x = np.arange(len(plot.x)) if numbers is None else np.array(numbers)
    order, columns = np.argsort(x, kind="stable"), [s for s in plot.series if not s.level]
    step = (np.diff(x[order]).min() if len(x) > 1 else 1) * (0.96 if plot.kind == "histogram" else 0.8)
    stacked = np.zeros(len(x))
    for n, series in enumerate(plot.series):
        y, colour = np.array(series.numbers), SERIES[n % len(SERIES)]
        if series.level:
            handles.append(axes.axhline(y[0], color="black", linestyle="--", linewidth=1.2))
        elif plot.kind == "area":
            below, stacked = stacked, stacked + np.nan_to_num(y)
            edges = np.append(x, x[-1] + 1)
            colour = SUPPLIERS.get(series.label, colour)
            handles.append(axes.stairs(stacked, edges, baseline=below, fill=True, color=colour, linewidth=0))
        elif plot.kind == "map":
            handles += axes.plot(x, y, "oXs"[n], color=colour, markersize=6 if len(x) < 200 else 2)
        elif plot.kind == "points":
            handles += axes.plot(x[order], y[order], "o-", color=colour, linewidth=0.8, markersize=4)
        elif plot.kind == "line":
            style = {
                "linestyle": list(DASHES.values())[n % len(DASHES)],
                "marker": ("o" if len(x) <= 12 else ""),
                "markersize": 3,
            }
            handles += axes.plot(x[order], y[order], color=colour, linewidth=1.8, **style)
        else:
            left, width = x - step / 2 + step * n / len(columns), step / len(columns)
            # One stepped outline draws far faster than a bar for each point.
            edges = np.column_stack([left, left + width])[order].ravel()
            heights = np.column_stack([np.nan_to_num(y), 0 * x])[order].ravel()[:-1]
            handles.append(axes.stairs(heights, edges, fill=True, color=colour, linewidth=0))
    if plot.kind == "map":  # a degree is as long across as up
        (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
        half = max(north - south, (east - west) / _MAP_SHAPE) / 2
        axes.set_xlim((west + east) / 2 - _MAP_SHAPE * half, (west + east) / 2 + _MAP_SHAPE * half)
        axes.set_ylim((south + north) / 2 - half, (south + north) / 2 + half)
        axes.set_aspect("equal")
    if plot.marks:
        axes.plot(*zip(*plot.marks, strict=True), "o", color="black", fillstyle="none", markersize=8)
    if plot.unit == units.MONEY and plot.kind != "points":  # a gain or a loss is judged against zero
        axes.update_datalim([(x[0], 0)])
        axes.autoscale_view()
    if np.prod(axes.get_ylim()) < 0:
        axes.axhline(0, color=GREY, linewidth=0.8)
    first = plot.x[0]
    if numbers is not None and isinstance(first, Figure):
        _scale(axes.xaxis, plot.x_label, first.unit, numbers)
    else:
        room = max(3, int(60 / len(x)))
        axes.set_xticks(x, [textwrap.fill(text_of(label), room, max_lines=2, placeholder="…") for label in plot.x])
    axes.grid(axis="y")
    return 0.42 + _LETTER_IN * _scale(axes.yaxis, plot.unit_words, plot.unit, [0.5])


def _bridge(axes: Any, plot: Plot) -> None:
    starts, ends = (np.array(series.numbers) for series in plot.series)
    low, high = min(starts.min(), ends.min()), max(starts.max(), ends.max())
    for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
        is_step = 0 < row < len(starts) - 1
        colour = (RISE if end > start else FALL) if is_step else LEVEL
        axes.barh(row, end - start, 0.65, left=start, color=colour, edgecolor=colour, linewidth=0.5)
        text = text_of(replace(plot.series[1].figures[row], value=end - start, is_change=is_step))
        label = axes.annotate(text, (max(start, end), row), (3, 0), textcoords="offset points", va="center", fontsize=8)
        label.set_bbox({"facecolor": "white", "linewidth": 0, "pad": 0.5})  # over the line at zero
    axes.vlines(ends[:-1], np.arange(len(ends) - 1), np.arange(1, len(ends)), GREY, linewidth=0.5)
    axes.set_xlim(low - 0.03 * (high - low) * (low < 0), high + (0.45 * (high - low) or 1))


def _sideways(axes: Any, plot: Plot, handles: list[Any]) -> float:
    """Stacked bars, tornadoes and bridges. Returns the room needed at the left, in inches."""
    y, start = np.arange(len(plot.x)), np.full(len(plot.x), plot.origin, dtype=float)
    if plot.kind == "bridge":
        _bridge(axes, plot)
    for n, series in enumerate(() if plot.kind == "bridge" else plot.series):
        lengths = np.nan_to_num(np.array(series.numbers) - plot.origin)
        # A tornado's two bars may point the same way, so each has half of the row.
        at, height = (y + 0.36 * (n - 0.5), 0.36) if plot.kind == "tornado" else (y, 0.65)
        handles.append(axes.barh(at, lengths, height, left=start, color=SERIES[n % len(SERIES)]))
        start = start if plot.kind == "tornado" else start + lengths
    if plot.kind == "bar":
        like = next(x for series in plot.series for x in series.figures if x.unit == plot.unit)
        for row, end, single in zip(y, start, plot.series[0].figures, strict=True):
            text = text_of(single if len(plot.series) == 1 else units.figure(end, plot.unit, like.places))
            axes.annotate(text, (max(end, 0), row), xytext=(3, 0), textcoords="offset points", va="center", fontsize=8)
        low, high = min(start.min(), 0), max(start.max(), 0)
        axes.set_xlim(low - 0.03 * (high - low) * (low < 0), high + (0.3 * (high - low) or 1))
    axes.axvline(plot.origin, color="black", linewidth=0.8)
    labels = [textwrap.fill(text_of(label), _LABEL_LETTERS, max_lines=2, placeholder="…") for label in plot.x]
    axes.set_yticks(y, labels, fontsize=8)
    axes.set_ylim(len(y) - 0.4, -0.6)
    axes.grid(plot.kind == "tornado", axis="x")
    _scale(axes.xaxis, plot.unit_words, plot.unit, [0.5])
    return 0.2 + 0.9 * _LETTER_IN * max(len(line) for label in labels for line in label.splitlines() or [""])


def _draw(plot: Plot) -> Canvas:
    """Margins are worked out from the text, because matplotlib's own layout draws everything twice."""
    is_sideways, canvas, handles = plot.kind in ("bar", "tornado", "bridge"), Canvas(), list[Any]()
    axes = canvas.add_axes((0, 0, 1, 1))
    left = (_sideways if is_sideways else _upright)(axes, plot, handles)
    labels = (
        [_short(translate(series.label), 60) for series in plot.series]
        if len(handles) > 1 or plot.kind == "area"
        else []
    )
    across = max(1, min(len(labels), int(_WIDTH_IN / (0.6 + _LETTER_IN * max(map(len, labels), default=0)))))
    below = 0.5 + (0.1 + _LINE_IN * -(-len(labels) // across) if labels else 0)
    inner = max(0.9, 0.3 * len(plot.x)) if is_sideways else 2.1
    canvas.set_size_inches(_WIDTH_IN, height := inner + below + 0.1)
    axes.set_position((left / _WIDTH_IN, below / height, 1 - (left + 0.25) / _WIDTH_IN, inner / height))
    axes.xaxis.set_label_coords(0.5, -0.24 / inner)
    axes.yaxis.set_label_coords((0.22 - left) / (_WIDTH_IN - left - 0.25), 0.5)
    if labels:
        legend = canvas.legend(
            handles, ["."] * len(labels), loc="lower center", ncols=across, frameon=False, borderpad=0, labelspacing=0.3
        )
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(label)  # given directly, a label that starts with _ would be dropped
    return canvas


def _paint(picture: Picture) -> Canvas:
    canvas = Canvas(figsize=(_WIDTH_IN, 2.9))
    axes, key = canvas.add_axes((0.1, 0.18, 0.72, 0.77)), canvas.add_axes((0.84, 0.18, 0.025, 0.77))
    rows, columns = picture.cells.shape
    image = axes.imshow(
        picture.cells,
        "cividis",
        aspect="auto",
        interpolation="none",
        origin="lower",
        extent=(0, columns, 0, rows),
        vmin=0,
    )
    _scale(axes.xaxis, picture.across, units.COUNT, [0])
    _scale(axes.yaxis, picture.up, units.COUNT, [0])
    canvas.colorbar(image, key, boundaries=np.linspace(0, picture.cells.max() or 1, 25)).outline.set_visible(False)
    _scale(key.yaxis, picture.unit_words, "", [0.5])
    return canvas


def svg(plot: Plot | Picture, number: int) -> str:
    """A plot as SVG. `number` keeps the identifiers of one page's plots apart. After an edit, most are as they were."""
    if isinstance(plot, Picture):
        return _svg(plot, number)
    if len(_drawn) > _MOST_KEPT:
        _drawn.clear()
    if (key := (repr(plot), translate(plot.description), number)) not in _drawn:
        _drawn[key] = _svg(plot, number)
    return _drawn[key]


def _svg(plot: Plot | Picture, number: int) -> str:
    text = io.StringIO()
    with matplotlib.rc_context(_STYLE | {"svg.hashsalt": str(number)}), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about letters that its font lacks: the browser draws them
        canvas = _paint(plot) if isinstance(plot, Picture) else _draw(plot)
        FigureCanvasSVG(canvas).print_svg(text, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    drawing = text.getvalue()
    box = re.search(r'viewBox="[^"]*"', drawing)
    assert box

    def tidied(tag: re.Match[str]) -> str:
        if tag[0].startswith("<image"):
            return tag[0].replace("xlink:href", "href").replace("\n", "")
        short = re.sub(r'^<g id="[^"]*"|; font-family: [^;"]*', lambda m: "<g" if m[0].startswith("<g") else "", tag[0])
        return re.sub(r"\s+", " ", re.sub(r"(\.\d\d)\d+", r"\1", short))

    body = re.sub(r"<style.*?</style>", "", drawing[drawing.index(">", box.end()) + 1 :], flags=re.DOTALL)
    return f'<svg {box[0]} role="img" aria-label="{html.escape(translate(plot.description))}">' + re.sub(
        r">\s+<", "><", re.sub(r"<[^>]*>", tidied, body)
    )
