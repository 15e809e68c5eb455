"""Tables and charts, as lists of the lines that they show."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from ..formula.expression import ALWAYS, Expr, Input, Named, StudyCondition
from ..formula.series import year
from ..language import HasTranslatableFields, Words, translatable

Has = Callable[[StudyCondition], bool]  # whether a study has a fact
# The workbook has everything, and the annex whatever the report leaves out. "alone": the report of a single appraisal.
Prominence = Literal["report", "alone", "annex"]


class Scale(Input):
    """Fixed points along an axis, such as the months, or the rates at which a table is worked."""

    def __init__(self, key: str, label: str, unit: str, points: Sequence[float | str], axis: str | None = None) -> None:
        super().__init__(key, label, unit, axis or key)
        self.points = tuple(translatable(x) if isinstance(x, str) else x for x in points)
        self.is_text = isinstance(points[0], str)


@dataclass(frozen=True)
class Entry(HasTranslatableFields):
    """A line of a statement. An optional one is left out of a study in which it is all zeros."""

    line: Named
    label: Words = ""
    _: KW_ONLY
    bold: bool = False
    optional: bool = False
    hide_zeros: bool = False
    summed: bool = False
    only: StudyCondition = ALWAYS


def entries_of(items: Sequence[Entry | Named], has: Has) -> list[Entry]:
    entries = (item if isinstance(item, Entry) else Entry(item) for item in items)
    return [entry for entry in entries if has(entry.only)]


@dataclass(frozen=True)
class Footer(HasTranslatableFields):
    """A single figure under a statement, such as its NPV."""

    label: Words
    figure: Named
    at: Named | None = None  # a rate to quote after the label
    only: StudyCondition = ALWAYS


@dataclass(frozen=True, eq=False)
class Statement(HasTranslatableFields):
    """Lines along an axis, which runs across unless `down`. Tables with one `sheet` share a worksheet."""

    key: str
    title: Words
    sheet: Words
    entries: Sequence[Entry | Named]
    _: KW_ONLY
    index: Named = year
    down: bool = False
    thousands: bool = False
    footers: Sequence[Footer] = ()
    note: Words = ""
    only: StudyCondition = ALWAYS
    shown_in: Prominence = "annex"

    def shown(self, has: Has) -> list[Named]:
        footers = [x for each in self.footers if has(each.only) for x in (each.figure, each.at) if x is not None]
        return [self.index, *(entry.line for entry in entries_of(self.entries, has)), *footers]


class Row:
    """A label and its figures, one for each column. A row with no figures is a heading."""

    def __init__(self, label: str, *figures: Named | None, bold: bool = False, only: StudyCondition = ALWAYS) -> None:
        self.label, self.figures, self.bold, self.only = translatable(label), figures, bold, only


def row(figure: Named, *, bold: bool = False, only: StudyCondition = ALWAYS) -> Row:
    return Row(figure.label, figure, bold=bold, only=only)


def _figures_of(rows: Sequence[Row], has: Has) -> list[Named]:
    return [figure for row in rows if has(row.only) for figure in row.figures if figure is not None]


@dataclass(frozen=True, eq=False)
class Figures(HasTranslatableFields):
    """Single figures in one or more columns. `explained` adds each line's note beside it."""

    key: str
    title: Words
    sheet: Words
    rows: Sequence[Row]
    _: KW_ONLY
    columns: Sequence[Words] = ("Value",)
    explained: bool = False
    note: Words = ""
    only: StudyCondition = ALWAYS
    shown_in: Prominence = "report"

    def shown(self, has: Has) -> list[Named]:
        return _figures_of(self.rows, has)


@dataclass(frozen=True, eq=False)
class Chart(HasTranslatableFields):
    """Lines along an axis. A single figure among the series is drawn as a level line, and areas are stacked."""

    title: Words
    kind: Literal["line", "column", "area"]
    series: Sequence[Entry | Named]
    x: Named = year
    only: StudyCondition = ALWAYS
    shown_in: Prominence = "report"

    def shown(self, has: Has) -> list[Named]:
        return [self.x, *(entry.line for entry in entries_of(self.series, has))]


@dataclass(frozen=True, eq=False)
class Bars(HasTranslatableFields):
    """Single figures as bars, a row to each. Several columns are stacked."""

    title: Words
    rows: Sequence[Row]
    columns: Sequence[Words] = ("",)
    only: StudyCondition = ALWAYS
    shown_in: Prominence = "report"

    def shown(self, has: Has) -> list[Named]:
        return _figures_of(self.rows, has)


@dataclass(frozen=True)
class HeatMap(HasTranslatableFields):
    """Simulated figures, rows x columns, as a picture in the report."""

    title: Words
    cells: Expr
    across: Words
    up: Words
    unit: Words
    only: StudyCondition = ALWAYS


@dataclass(frozen=True)
class CsvExport(HasTranslatableFields):
    """Simulated columns by their headings, written as CSV beside the report."""

    name: str
    label: Words
    columns: Expr


Table = Statement | Figures
