"""The results workbook's lists and workings: every line, with one formula along it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...assumptions.kinds import Assumption, Listing
from ...assumptions.lists import capital_items
from ...assumptions.results_labels import LISTS, NAME_IN_FORMULAS, OTHER_WORKINGS, WORKINGS
from ...declare import Scale
from ...formula.expression import TIMELINE, Expr, Line, Named, walk
from ...formula.returns import Irr
from ...formula.section import Section
from ...formula.series import year
from ...language import _, joined, translate
from ...layout.exhibits import UNIT, headed, places_for, unit_words
from ...layout.provenance import filled_lists, list_heading
from ...model.case import Case
from ...model.model import Model
from .. import styles
from ..styles import Book, Page, height_for, input_format, number_format
from .addresses import Addresses, Location
from .choices import Choices
from .edits import Guarded, Watched
from .picker import is_live

_SETTLED = ("currency", "per", "latitude_deg")  # columns that decide which formulas are written
_HEAD_ROW, _SINGLE = 3, 3
_FIRST_YEAR = 5  # the empty column before it is "last year" for the first year
_LABEL_WIDTH, _LIST_WIDTH = 58, 13
_VALUES = _("Purple figures are values, from the hourly simulation, the sites' sums, a signed loan or the run's IRR.")
_IRR_HELPERS = _("IRR helpers")


def list_pages(book: Book, model: Model) -> dict[Listing, Page]:
    """The lists that run down share a sheet."""
    names = {listing: listing.label if listing.by_year else LISTS for listing in filled_lists(model)}
    pages = {name: book.page(name, styles.INPUTS, landscape=True) for name in dict.fromkeys(names.values())}
    return {listing: pages[name] for listing, name in names.items()}


def _scaffolding(model: Model) -> set[Expr]:
    """What only Excel's IRR() needs."""
    irrs = [node for node in model.reach if isinstance(node, Irr)]
    return set().union(*(walk([x.in_excel], model.values) - walk([x.flow], model.values) for x in irrs))


@dataclass
class _Placed:
    page: Page
    named: Named
    cells: Sequence[Any] = ()  # of an input; a line's come from the case
    style: str = ""


class Workings:
    """Lays everything out first, so that a formula can point to a line further down."""

    def __init__(
        self, book: Book, lists: Mapping[Listing, Page], case: Case, addresses: Addresses, choices: Choices
    ) -> None:
        self.book, self.model, self.addresses, self.choices = book, case.model, addresses, choices
        self.case = Case(case.model, blank=0)
        self.lines = {s: [line for line in s.lines if line in self.model.reach] for s in self.model.sections}
        self.placed: list[_Placed] = []
        self.guarded: list[Guarded] = []
        for page in dict.fromkeys(lists.values()):
            self._lists(page, [listing for listing, its_page in lists.items() if its_page is page])
        self._years()
        self._scales()

    def _place(
        self, page: Page, named: Named, row: int, column: int, cells: Sequence[Any] = (), style: str = ""
    ) -> None:
        length = len(cells) or (self.case.evaluation.lengths[named.axis] if named.axis else 1)
        self.addresses.locations[named] = Location(page.name, row, column, length, down=named.axis != TIMELINE)
        self.placed.append(_Placed(page, named, cells, style))

    def _on(self, axis: str | None) -> list[Line]:
        return [line for lines in self.lines.values() for line in lines if line.axis == axis]

    def _lists(self, page: Page, listings: Sequence[Listing]) -> None:
        self.guarded.append(Guarded(page))
        page.put(0, 0, page.name, "title")
        page.put(
            1, 0, _("Change a yellow cell and the workbook follows. Grey cells and new rows need a new run."), "note"
        )
        if listings[0].by_year:
            page.put(2, 0, listings[0].help, "note")
            self._list_across(page, listings[0])
            return
        page.widths([38, *[_LIST_WIDTH] * 20])
        row = _HEAD_ROW
        for listing in listings:
            page.put(row, 0, listing.label, "subtitle")
            page.put(row + 1, 0, listing.help, "note")
            self._list_down(page, row + 2, listing)
            row += len(self.model.values[listing.key]) + 5

    def _look(self, column: Assumption) -> str:
        return "input" if is_live(self.model, column) and column.name not in _SETTLED else "fixed"

    def _column(
        self, page: Page, column: Assumption, row: int, at: int, cells: Sequence[Any], rows: Sequence[str]
    ) -> None:
        is_note, look = column.name == "note", self._look(column)
        self._place(page, column, row, at, cells, "note indent" if is_note else look)
        location = self.addresses.locations[column]
        if is_note:
            self.guarded[-1].free.append(location)
        else:
            is_filled = any(cell is not None for cell in cells)
            turns = look == "input" and self.choices.turn_on(column, None if is_filled else column.stand_in)
            live, must_stay = column if look == "input" else None, ("filled" if is_filled else "blank") * turns
            labels = [joined([column.section, name, column.label], ", ") for name in rows]
            unit = "" if column.axis == capital_items.key else unit_words(self.case, column.unit)
            self.guarded[-1].watched.append(
                Watched(column.label, location, cells, live, must_stay, labels, column.unit, unit)
            )

    def _list_down(self, page: Page, head_row: int, listing: Listing) -> None:
        rows = self.model.values[listing.key]
        columns = [
            x
            for name, x in listing.columns.items()
            if x in self.model.reach or any(row[name] is not None for row in rows)
        ]
        notes = [x for x in columns if x.name == "note"]
        named: list[Named] = [*(x for x in columns if x not in notes), *self._on(listing.key), *notes]
        heads = [
            list_heading(self.case, x) if isinstance(x, Assumption) else headed(self.case, x.label, x.unit)
            for x in named
        ]
        page.band(head_row, heads, "head")
        page.set_height(head_row, height_for([(head, _LIST_WIDTH - 1) for head in heads]))
        names = [listing.row_name(row, number) for number, row in enumerate(rows, 1)]
        for at, x in enumerate(named):
            if isinstance(x, Assumption):
                self._column(page, x, head_row + 1, at, [x.worded(row[x.name]) for row in rows], names)
            else:
                self._place(page, x, head_row + 1, at)

    def _across(self, page: Page) -> None:
        years = self.case.value(year)
        amounts = [np.nanmax(np.abs(np.append(self.case.value(x), 0))) for x in self._on(TIMELINE) + self._on(None)]
        width = min(max(11, len(f"{max(amounts):,.0f}") + 3), 30)
        labels = (len(translate(line.label)) for lines in self.lines.values() for line in lines)
        page.widths([min(max(labels), _LABEL_WIDTH), 15, 36, width + 2, 2, *[width] * len(years)])
        page.band(_HEAD_ROW, [_("Line"), UNIT, NAME_IN_FORMULAS, _("Value")], "head", _FIRST_YEAR)
        page.sheet.freeze_panes(_HEAD_ROW + 1, 1)
        page.sheet.repeat_rows(_HEAD_ROW)
        page.sheet.repeat_columns(0)
        page.sheet.fit_to_pages(math.ceil((len(years) + 8) * width / 200), 0)

    def _label(self, page: Page, row: int, named: Named, style: str = "") -> None:
        page.put(row, 0, named.label, f"{style} wrap")
        if len(translate(named.label)) > _LABEL_WIDTH:
            page.set_height(row, height_for([(named.label, _LABEL_WIDTH)]))
        page.put(row, 1, unit_words(self.case, named.unit), "note")
        page.put(row, 2, named.key, "note")

    def _list_across(self, page: Page, listing: Listing) -> None:
        years = self.case.value(year).tolist()
        self._across(page)
        for at, number in enumerate(years):
            page.put(_HEAD_ROW, _FIRST_YEAR + at, number, "head right")
        guarded = self.guarded[-1]
        guarded.watched.append(Watched(year.label, Location(page.name, _HEAD_ROW, _FIRST_YEAR, len(years)), years))
        columns = [x for x in listing.columns.values() if x.name not in ("year", "note")]
        for row, x in enumerate(columns, _HEAD_ROW + 1):
            self._label(page, row, x)
            cells = [None if math.isnan(v) else v for v in self.case.value(x)]
            self._column(page, x, row, _FIRST_YEAR, cells, [listing.row_name({"year": y}, 0) for y in years])
            guarded.unread.append(Location(page.name, row, _FIRST_YEAR, years.index(1)))

    def _page(self, name: str, note: str) -> Page:
        page = self.book.page(name, styles.WORKINGS, landscape=True)
        page.put(0, 0, name, "title")
        page.put(1, 0, joined([note, _VALUES, _("To print this sheet, clear its print area.")]), "note")
        page.leave_off_paper()
        return page

    def _years(self) -> None:
        scaffolding, sheets = _scaffolding(self.model), dict[str, dict[Section, list[Line]]]()
        for section, lines in self.lines.items():
            for line in (line for line in lines if line.axis in (None, TIMELINE)):
                sheet = _IRR_HELPERS if line in scaffolding else section.sheet or WORKINGS
                sheets.setdefault(sheet, {}).setdefault(section, []).append(line)
        for name in sorted(sheets, key=lambda name: name == _IRR_HELPERS):
            page = self._page(name, _("Years run across; year 0 is the last of construction."))
            self._sections(page, sheets[name], holds_years=name == WORKINGS)

    def _sections(self, page: Page, sections: Mapping[Section, Sequence[Line]], holds_years: bool) -> None:
        row, years = _HEAD_ROW, self.case.value(year).tolist()
        self._across(page)
        if holds_years:
            self._place(page, year, _HEAD_ROW, _FIRST_YEAR, years, "head right")
        for at, number in enumerate(() if holds_years else years):
            page.put(
                _HEAD_ROW, _FIRST_YEAR + at, number, "head right", formula=self.addresses.formula(year, page.name, at)
            )
        for section, lines in sections.items():
            page.band(row := row + 1, [section.title], "heading", _FIRST_YEAR + len(years))
            for line in lines:
                style = "strong" if line in section.results else "note" if line in section.helper_lines else ""
                self._label(page, row := row + 1, line, style)
                self._place(page, line, row, _FIRST_YEAR if line.axis else _SINGLE, style=style)

    def _scales(self) -> None:
        scales = sorted((x for x in self.model.reach if isinstance(x, Scale)), key=lambda scale: scale.order)
        axes = dict.fromkeys([scale.axis for scale in scales])
        if not axes:
            return
        page, row = self._page(OTHER_WORKINGS, _("Lines that run by month, hour or rate.")), _HEAD_ROW
        page.sheet.set_column(0, 30, 17)
        for axis in axes:
            named: list[Named] = [*(scale for scale in scales if scale.axis == axis), *self._on(axis)]
            heads = [headed(self.case, x.label, x.unit) for x in named]
            page.band(row, heads, "head right")
            page.set_height(row, height_for([(head, 14) for head in heads]))
            for column, x in enumerate(named):
                self._place(page, x, row + 1, column, getattr(x, "points", ()), "right")
            row += self.case.evaluation.lengths[str(axis)] + 2

    def write(self) -> None:
        for placed in self.placed:
            page, named, location = placed.page, placed.named, self.addresses.locations[placed.named]
            if isinstance(named, Line):
                self._write_line(page, named, location, placed.style)
                continue
            for at, value in enumerate(placed.cells):
                number = input_format(named, value) if isinstance(named, Assumption) else number_format(named.unit, 0)
                is_unread = isinstance(named, Assumption) and named.axis == TIMELINE and self.case.value(year)[at] < 1
                page.put(*location.cell(at), value, "fixed" if is_unread else placed.style, number)
            if isinstance(named, Assumption) and placed.style == "input":
                page.validate((*location.cell(0), *location.cell(location.length - 1)), named)

    def _write_line(self, page: Page, line: Line, location: Location, style: str) -> None:
        values, is_value = np.atleast_1d(self.case.value(line)).tolist(), self.addresses.is_value(line)
        number = number_format(line.unit, places_for(line.unit, values))
        for at, value in enumerate(values):
            formula = "" if is_value else self.addresses.formula(line.formula, page.name, at, line.none)
            shown = value if math.isfinite(value) else line.none
            page.put(*location.cell(at), shown, f"{style} right {'value' * is_value}", number, formula)
