"""Grids and sentences on a worksheet."""

import math
from collections.abc import Sequence

from ...formula.expression import literal
from ...language import _, numeral, translate
from ...layout.exhibits import Cell, Grid, GridFooter, text_of
from ..palette import shade_colour
from ..styles import LINE_POINTS, Page, height_for, number_format
from .addresses import Addresses

_WIDEST_LABEL, _WIDEST_TEXT = 48, 84
_PRINTED_WIDTH = 240  # characters across a landscape page that can still be read
_WIDEST_PORTRAIT = 170
_A4_POINTS, _LETTER_POINTS = (523, 748), 5.5  # within the margins


def put_cell(page: Page, row: int, column: int, cell: Cell, style: str, addresses: Addresses) -> None:
    """Writes one cell of a grid, as a formula if it is live."""
    if isinstance(cell, str):
        page.put(row, column, cell, style)
        return
    formula = ""
    if (source := cell.source) is not None:
        if source.axis and cell.position is None:
            formula = f"SUM({source.key})"
        else:
            formula = addresses.formula(source, page.name, cell.position or 0)
        if cell.divisor != 1:
            formula += f"/{cell.divisor}"
    style += "" if cell.shade is None else f" {shade_colour(cell.shade)}"
    number = number_format(cell.unit, cell.places, cell.hide_zero)
    page.put(row, column, cell.shown, style, f"+{number};-{number};{number}" if cell.is_change else number, formula)


def _is_text(grid: Grid, column: int) -> bool:
    cells = [row.cells[column] for row in grid.rows if column < len(row.cells)]
    return all(isinstance(cell, str) or isinstance(cell.value, str) for cell in cells)


def _spans(grid: Grid) -> bool:
    """A last column of text runs on to the sheet's edge, so that it does not widen the figures of other grids."""
    return len(grid.heads) > 1 and _is_text(grid, len(grid.heads) - 1)


def column_widths(grids: Sequence[Grid]) -> list[float]:
    """Widths that suit all the grids on one sheet."""
    widths, spanning = [9.0] * max((len(grid.heads) for grid in grids), default=1), []
    for grid in grids:
        for column, head in enumerate(grid.heads):
            longest = max((len(text_of(row.cells[column])) for row in grid.rows if row.style != "heading"), default=0)
            word = max(map(len, text_of(head).split() or [""]))
            # Figures get room to grow by a digit or two when an assumption is changed.
            wanted = min(longest + 3, _WIDEST_TEXT if column else _WIDEST_LABEL)
            if column == len(grid.heads) - 1 and _spans(grid):
                spanning.append((column, wanted))
            else:
                widths[column] = max(widths[column], wanted, min(word, 30) + 3, min(len(text_of(head)) / 3 + 3, 24))
        for footer in grid.footers:
            widths[0] = max(widths[0], len(translate(footer.words)) + 3)
            widths[grid.stubs] = max(widths[grid.stubs], len(text_of(footer.figure)) + 3)
    lacking = max((wanted - sum(widths[column:]) for column, wanted in spanning), default=0)
    return widths + ([lacking] if lacking > 0 else [])


class Flow:
    """Writes one thing under another."""

    def __init__(self, page: Page, addresses: Addresses, widths: Sequence[float], least_width: float = 60) -> None:
        self.page, self.addresses, self.row, self.breaks = page, addresses, 0, [0]
        self.widths = [*widths, *([max(least_width - sum(widths), 9)] if sum(widths) < least_width else [])]
        page.widths(self.widths)
        total, (across, down) = sum(self.widths), _A4_POINTS
        stub = min(sum(widths[:2]), _PRINTED_WIDTH / 2)
        pages = max(1, math.ceil((total - stub) / (_PRINTED_WIDTH - stub)))
        if total > _WIDEST_PORTRAIT:
            page.sheet.set_landscape()
            across, down = down + 20, across - 20
        if pages > 1:
            page.sheet.fit_to_pages(pages, 0)
            page.sheet.repeat_columns(0, 1)
        shrinking = max(1, (stub + (total - stub) / pages) * _LETTER_POINTS / across)
        self._page_points = 0.95 * down * shrinking

    def keep_together(self, rows: int) -> None:
        """Start a new printed page unless these rows fit on this one."""
        used = sum(self.page.heights.get(row, LINE_POINTS) for row in range(self.breaks[-1], self.row))
        if used % self._page_points + rows * LINE_POINTS > self._page_points and self.row > self.breaks[-1] + 4:
            self.breaks.append(self.row)
            self.page.sheet.set_h_pagebreaks(self.breaks[1:])

    def heading(self, text: str, style: str = "subtitle") -> None:
        self.page.put(self.row, 0, text, style)
        self.row += 1

    def say(self, text: str, style: str = "", formula: str = "", room_for: str = "") -> None:
        count = max(n for n in range(1, len(self.widths) + 1) if n == 1 or sum(self.widths[:n]) <= 150)
        width = sum(self.widths[:count]) * (1.15 if style == "note" else 1)
        self.page.paragraph(self.row, range(count), text, width, style, formula)
        self.page.set_height(self.row, height_for([(room_for or text, width)]))
        self.row += 1

    def _cells(self, cells: Sequence[Cell], looks: Sequence[str], style: str, last_spans: bool) -> None:
        widths, last = list(self.widths), len(cells) - 1
        if last_spans:
            self.page.sheet.merge_range(self.row, last, self.row, len(widths) - 1, "", self.page.book.format(style))
            widths[last] = sum(widths[last:])
        for column, cell in enumerate(cells):
            put_cell(self.page, self.row, column, cell, f"{style} {looks[column]}", self.addresses)
        texts = [
            (cell, widths[n] - 1.5)
            for n, cell in enumerate(cells)
            if isinstance(cell, str) or isinstance(cell.value, str)
        ]
        if (height := height_for([(str(text), width) for text, width in texts])) > height_for([]):
            self.page.set_height(self.row, height)
        self.row += 1

    def _footer_label(self, footer: GridFooter) -> None:
        """Its rate is live."""
        if not (footer.at and footer.at.source):
            self.page.put(self.row, 0, footer.words, "strong")
            return
        before, after = translate(_("{label} at {rate}", label=footer.label, rate=numeral("|%"))).split("|")
        words = before + translate(numeral(f"{round(100 * float(footer.at.value), 3):g}")) + after
        formula = f"{literal(before)}&ROUND(100*{footer.at.source.key},3)&{literal(after)}"
        self.page.put(self.row, 0, words, "strong", formula=formula)

    def grid(self, grid: Grid) -> int:
        """Returns the row of its headings."""
        last_spans = _spans(grid) and len(grid.heads) < len(self.widths)
        self.keep_together(len(grid.rows) + len(grid.footers) + 5)
        if grid.title:
            self.heading(grid.title)
        looks = ["indent wrap" if _is_text(grid, n) else "right" for n in range(len(grid.heads))]
        looks[0], head_row = "left wrap", self.row
        self._cells(grid.heads, looks, "head", last_spans)
        for row in grid.rows:
            if row.style == "heading":
                self.page.band(self.row, [str(row.cells[0])], "heading", len(grid.heads))
                self.row += 1
            else:
                self._cells(row.cells, looks, row.style, last_spans)
        for footer in grid.footers:
            self._footer_label(footer)
            put_cell(self.page, self.row, grid.stubs, footer.figure, "strong right", self.addresses)
            self.page.put(self.row, 1 if grid.stubs > 1 else 2, footer.unit, "indent")
            self.row += 1
        if grid.note:
            self.say(grid.note, "note")
        for line in grid.left_out:
            absent = _("Not shown, as it is zero: {line}.", line=line.label)
            present = _("Also in the totals: {line}. See Workings.", line=line.label)
            formula = f"IF(SUMPRODUCT({line.key},{line.key})>0,{literal(present)},{literal(absent)})"
            self.page.put(self.row, 0, absent, "note", formula=formula)
            self.page.colour_words((self.row, 0, self.row, 0), bad=[present])
            self.row += 1
        self.row += 1
        return head_row
