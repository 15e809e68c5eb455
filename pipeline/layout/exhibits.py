"""What the writers draw: figures, grids and plots. They compute nothing, and know where each figure comes from."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Literal

import numpy as np

from .. import units
from ..assumptions.kinds import Assumption
from ..declare import Prominence
from ..formula.expression import Input, Line, Named
from ..language import _, joined, labelled, listed, translate
from ..model.case import Case

NOT_AVAILABLE, IMPOSSIBLE, UNIT = _("n/a"), _("impossible"), _("Unit")


@dataclass(frozen=True)
class Figure:
    """A number to show. With a `source` it is live in the workbook."""

    value: float | str
    unit: str = ""
    places: int = 0
    _: KW_ONLY
    none: str = NOT_AVAILABLE
    source: Named | None = None
    position: int | None = None  # along the source's axis; None there means its total
    divisor: int = 1
    hide_zero: bool = False
    is_change: bool = False  # so that a rise has its sign
    shade: float | None = None  # from -1 to 1, in a heat map

    @property
    def shown(self) -> float | str:
        """The value as a cell holds it: a word where there is none."""
        return self.value if isinstance(self.value, str) or math.isfinite(self.value) else self.none

    def fixed(self) -> "Figure":
        return replace(self, source=None)

    def __str__(self) -> str:
        if isinstance(self.shown, str):
            return self.shown
        text = units.figure(self.shown, self.unit, self.places)
        if self.is_change and self.shown > 0 and text != units.figure(0, self.unit, self.places):
            return joined(["+", text], "")
        return "" if self.hide_zero and self.value == 0 else text


Cell = Figure | str


def text_of(cell: Cell) -> str:
    """A cell's text, as the reader sees it."""
    return translate(str(cell))


@dataclass(frozen=True)
class GridRow:
    """A row of cells, and its style."""

    cells: Sequence[Cell]
    style: Literal["", "bold", "heading"] = ""


@dataclass(frozen=True)
class GridFooter:
    """A single figure under a grid."""

    label: str
    figure: Figure
    unit: str
    at: Figure | None = None

    @property
    def words(self) -> str:
        return _("{label} at {rate}", label=self.label, rate=self.at) if self.at else self.label


@dataclass(frozen=True)
class Grid:
    """A table that is ready to be written."""

    title: str
    heads: Sequence[Cell]
    rows: Sequence[GridRow]
    _: KW_ONLY
    stubs: int = 1  # leading columns that name the row
    footers: Sequence[GridFooter] = ()
    note: str = ""
    key: str = ""
    sheet: str = ""
    left_out: Sequence[Named] = ()  # lines that are all zeros as the study stands
    shown_in: Prominence = "report"


@dataclass(frozen=True)
class Series:
    """One curve or set of bars in a plot."""

    label: str
    figures: Sequence[Figure]
    level: bool = False  # one value, drawn right across

    @property
    def numbers(self) -> list[float]:
        return [math.nan if isinstance(x.value, str) else x.value for x in self.figures]


@dataclass(frozen=True)
class Plot:
    """Bars lie on their side and stack. A tornado's bars start from `origin`.

    A bridge's bars run from its first series to its second. The first bar and the last are levels, and the rest steps.
    """

    title: str
    kind: Literal["line", "column", "area", "histogram", "bar", "tornado", "bridge", "points", "map"]
    x_label: str
    x: Sequence[Cell]
    unit: str  # of the series, as declared
    unit_words: str
    series: Sequence[Series]
    marks: Sequence[tuple[float, float]] = ()
    origin: float = 0
    shown_in: Prominence = "report"

    @property
    def x_numbers(self) -> list[float] | None:
        numbers = [x.value for x in self.x if isinstance(x, Figure) and not isinstance(x.value, str)]
        return numbers if len(numbers) == len(self.x) else None

    @property
    def description(self) -> str:
        """A text alternative."""
        title = (
            self.title if self.unit in units.UNSAID else _("{label} ({unit})", label=self.title, unit=self.unit_words)
        )
        spans = [_("{title}, by {axis}.", title=title, axis=self.x_label) if self.x_label else joined([title, "."], "")]
        for series in self.series:
            points = [
                (n, str(y), str(x)) for n, y, x in zip(series.numbers, series.figures, self.x, strict=True) if n == n
            ]
            if points:
                (low, at_low), (high, at_high) = min(points)[1:], max(points)[1:]
                ends = {"low": low, "at_low": at_low, "high": high, "at_high": at_high}
                span = low if low == high else _("from {low} ({at_low}) to {high} ({at_high})", **ends)
                spans.append(joined([labelled(series.label, span), "."], ""))
        return joined(spans)


@dataclass(frozen=True)
class Picture:
    """Figures by row and column, as colours. Only the report shows it."""

    title: str
    cells: np.ndarray
    across: str
    up: str
    unit_words: str

    @property
    def description(self) -> str:
        span = {"low": self.cells.min(), "high": self.cells.max(), "unit": self.unit_words}
        axes = listed([self.across, self.up])
        return _("{title}, by {axes}: from {low:,.1f} to {high:,.1f} {unit}.", title=self.title, axes=axes, **span)


@dataclass
class Exhibit:
    """Sentences, plots and grids under one heading."""

    title: str
    sentences: list[str] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)


def scale_of(largest: float, unit: str, label: str) -> tuple[int, str]:
    """What an axis that reaches so far is divided by, and its label with that said."""
    if largest >= 1e9:
        return 10**9, _("{unit}, billions", unit=label)
    if largest >= 1e6:
        return 10**6, _("{unit}, millions", unit=label)
    return (1000, _("{unit}, thousands", unit=label)) if largest >= 1e4 and unit != units.YEAR else (1, label)


def places_for(unit: str, values: Iterable[float | str]) -> int:
    sizes = [abs(value) for value in values if not isinstance(value, str) and math.isfinite(value)]
    return units.decimals(unit, max(sizes, default=0))


def word_for_none(named: Named) -> str:
    return named.none if isinstance(named, Line) else "–"


def figures(values: Iterable[float | str], like: Named, exact: bool = False) -> list[Figure]:
    """Fixed values in the unit of an assumption or a line, all with the same decimals."""
    worded = like.worded if isinstance(like, Assumption) else str
    values = [worded(value) if isinstance(value, str) else float(value) for value in values]
    numbers = [value for value in values if not isinstance(value, str) and math.isfinite(value)]
    exactly = max((units.exact_decimals(value, like.unit) for value in numbers), default=0) if exact else 0
    places = exactly if exact or getattr(like, "integer", False) else places_for(like.unit, numbers)
    return [Figure(value, like.unit, places, none=word_for_none(like)) for value in values]


def live(case: Case, named: Named) -> Figure:
    """A single figure that follows its source."""
    value = case.value(named)
    # An assumption is shown as typed, with room for more decimals if it is changed.
    places = max(figures([value], named, exact)[0].places for exact in {False, isinstance(named, Input)})
    value = named.worded(value) if isinstance(named, Assumption) else value
    return Figure(value, named.unit, places, none=word_for_none(named), source=named)


def unit_words(case: Case, unit: str) -> str:
    """A unit's name for a Unit column."""
    return "" if unit in (units.FACTOR, units.COUNT, units.YEAR) else case.unit(unit)


def headed(case: Case, label: str, unit: str) -> str:
    words = unit_words(case, unit)
    return _("{label} ({unit})", label=label, unit=words) if words else label
