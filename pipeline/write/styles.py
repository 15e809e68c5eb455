"""How workbooks look, and the one way in which text, numbers and formulas get into their cells."""

import datetime
import io
import textwrap
from collections.abc import Sequence
from typing import Any

import xlsxwriter
from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from .. import units
from ..assumptions.kinds import Assumption, Month
from ..language import _, english, translate
from .palette import BAD, GOOD, GREY, INK, PALE, RULE, SERIES

STYLES: dict[str, dict[str, Any]] = {
    "": {},
    "title": {"bold": True, "font_size": 15, "font_color": INK},
    "subtitle": {"bold": True, "font_size": 12, "font_color": INK},
    "head": {"bold": True, "font_color": "white", "bg_color": INK, "text_wrap": True, "valign": "vcenter"},
    "heading": {"bold": True, "bg_color": PALE, "font_color": INK},
    "bold": {"bold": True, "top": 1, "top_color": RULE},
    "strong": {"bold": True},
    "note": {"font_color": GREY, "font_size": 10},
    "small": {"font_size": 10},
    "wrap": {"text_wrap": True},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "indent": {"align": "left", "indent": 1},
    "input": {"bg_color": "#FFF8DC", "font_color": "#0000C0", "border": 1, "border_color": RULE},
    "fixed": {"bg_color": "#EDEDED", "border": 1, "border_color": RULE},
    "lead": {"font_size": 13, "font_color": "white", "bg_color": INK, "valign": "vcenter", "indent": 1},
    "tile": {"bg_color": PALE, "align": "center", "left": 5, "right": 5, "border_color": "white"},
    "large": {"bold": True, "font_size": 17, "font_color": INK},
    "plain": {"bold": False},
    "centre": {"align": "center"},
    "ruled": {"bottom": 1, "bottom_color": RULE},
    "link": {"font_color": SERIES[0], "underline": 1},
    "value": {"font_color": "#6A3D9A"},
}
LINE_POINTS = 15
# The colours of sheets' tabs.
INPUTS, STATEMENTS, WHAT_IFS, WORKINGS = "#F2C94C", SERIES[0], STYLES["value"]["font_color"], "#A6A6A6"


def number_format(unit: str, places: int, hide_zero: bool = False, divisor: int = 1) -> str:
    """Never holds a user's text, such as the currency."""
    digits = ("0" if unit in (units.RATE, units.YEAR) else "#,##0") + ("." if places else "") + "0" * places
    digits += ("%" if unit == units.RATE else "") + "," * (len(str(divisor)) // 3)  # each comma divides by a thousand
    return f"{digits};-{digits};;@" if hide_zero else digits


def input_format(assumption: Assumption, value: Any) -> str:
    """Shows what was typed, and whatever is typed later. A rate's cell turns a typed 12 into 12%."""
    if assumption.is_text:
        return "@"
    places = units.exact_decimals(value, assumption.unit) if isinstance(value, int | float) else 0
    if assumption.unit == units.RATE:
        return number_format(units.RATE, max(places, 2))
    is_large = isinstance(value, int | float) and abs(value) >= 10_000
    return number_format(assumption.unit, places) if is_large else "General"


def height_for(texts_and_widths: Sequence[tuple[str, float]]) -> float:
    """Excel does not fit a row to merged or computed cells, so wrapped rows are sized here."""
    shown = ((translate(text), width) for text, width in texts_and_widths)
    lines = (len(textwrap.wrap(text, int(width))) for text, width in shown if len(text) > width)
    return min(LINE_POINTS * max(lines, default=1) + 1, 400)


class Book:
    """A workbook that is being written, with its shared styles."""

    def __init__(self, title: str) -> None:
        self._content = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._content, {"in_memory": True})
        # A fixed date makes the same study give the same bytes.
        self.workbook.set_properties({"title": translate(title)[:250], "created": datetime.datetime(2000, 1, 1)})
        self._formats: dict[tuple[str, str], Any] = {}
        self.pages: list[Page] = []

    def format(self, style: str = "", number: str = "") -> Any:
        """The format for a style.

        `style` is names from STYLES, or a #colour for the background, with spaces between.
        """
        if (style, number) not in self._formats:
            properties = {"valign": "top"} | {
                key: x
                for name in style.split()
                for key, x in ({"bg_color": name} if name[0] == "#" else STYLES[name]).items()
            }
            self._formats[style, number] = self.workbook.add_format(
                properties | ({"num_format": number} if number else {})
            )
        return self._formats[style, number]

    def page(self, name: str, tab: str, landscape: bool = False) -> "Page":
        self.pages.append(Page(self, translate(name), tab, landscape))
        return self.pages[-1]

    def close(self) -> bytes:
        self.workbook.close()
        return self._content.getvalue()


class Page:
    """A worksheet, set up to print on A4, one page wide."""

    def __init__(self, book: Book, name: str, tab: str, landscape: bool) -> None:
        self.book, self.name, self.sheet = book, name, book.workbook.add_worksheet(name)
        self.heights: dict[int, float] = {}
        self.filled: dict[tuple[int, int], tuple[Any, str]] = {}  # each cell's value and formula
        self.tab, self.prefix = tab, f"{quote_sheetname(name)}!"
        self.sheet.set_tab_color(tab)
        self.sheet.hide_gridlines(2)
        self.sheet.set_paper(9)
        self.sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        self.sheet.set_footer("&L&F&C&A&R&P / &N")
        self.sheet.fit_to_pages(1, 0)
        if landscape:
            self.sheet.set_landscape()

    def link(self, row: int, column: int, other: "Page") -> None:
        self.filled[row, column] = other.name, ""
        self.sheet.write_url(row, column, f"internal:{other.prefix}A1", self.book.format("link"), other.name)

    def leave_off_paper(self) -> None:
        """A sheet cannot be left out of "print entire workbook", but it can print one empty cell."""
        self.sheet.print_area(2, 0, 2, 0)
        self.sheet.set_footer("")

    def widths(self, widths: Sequence[float]) -> None:
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)

    def set_height(self, row: int, points: float) -> None:
        self.heights[row] = points
        self.sheet.set_row(row, points)

    def put(self, row: int, column: int, value: Any, style: str = "", number: str = "", formula: str = "") -> None:
        """Text is always written as text, whatever it starts with. A formula is stored with its value."""
        look, value = self.book.format(style, number), translate(value) if isinstance(value, str) else value
        if formula or value not in (None, ""):
            self.filled[row, column] = value, formula
        if formula:
            self.sheet.write_formula(row, column, f"={formula}", look, value)
        elif value is None or value == "":
            self.sheet.write_blank(row, column, None, look)
        elif isinstance(value, str):
            # XlsxWriter takes <r>...</r> for its own markup.
            self.sheet.write_string(row, column, value + " " * value.endswith("</r>"), look)
        else:
            self.sheet.write_number(row, column, value, look)

    def band(self, row: int, texts: Sequence[str], style: str, width: int = 0) -> None:
        for column in range(max(width, len(texts))):
            self.put(row, column, texts[column] if column < len(texts) else "", style)

    def paragraph(self, row: int, columns: range, text: str, width: float, style: str = "", formula: str = "") -> None:
        """Text wrapped across columns of this total width."""
        if len(columns) > 1:
            self.sheet.merge_range(row, columns[0], row, columns[-1], "", self.book.format(f"{style} wrap"))
        self.put(row, columns[0], text, f"{style} wrap", formula=formula)
        self.set_height(row, height_for([(text, width)]))

    def colour_words(self, cells: tuple[int, int, int, int], good: Sequence[str] = (), bad: Sequence[str] = ()) -> None:
        """Colour computed text by how it begins."""
        for words, colour in ((good, GOOD), (bad, BAD)):
            look = self.book.workbook.add_format({"font_color": colour})
            for word in words:
                self.sheet.conditional_format(
                    *cells, {"type": "text", "criteria": "begins with", "value": translate(word), "format": look}
                )

    def validate(
        self, cells: tuple[int, int, int, int], assumption: Assumption, strict: bool = True, or_word: str = ""
    ) -> None:
        """Excel's own check on what is typed. Where it is not strict, the user may overrule it."""
        must = _("It must be {allowed}.", allowed=assumption.allowed())
        message = {"error_title": translate(_("Check this value"))[:32], "error_message": translate(must)[:255]}
        message["error_type"] = "stop" if strict else "warning"
        if assumption.choices:
            self.sheet.data_validation(
                *cells, {"validate": "list", "source": list(map(translate, assumption.choices)), **message}
            )
        elif or_word:
            cell, (low, high) = xl_rowcol_to_cell(*cells[:2]), assumption.valid.inside()
            words = ",".join(f'{cell}="{word}"' for word in dict.fromkeys([english(or_word), translate(or_word)]))
            formula = f"=OR({words},AND(ISNUMBER({cell}),{cell}>={low:.9f},{cell}<={high:.0f}))"
            self.sheet.data_validation(*cells, {"validate": "custom", "value": formula, **message})
        elif not assumption.is_text and (strict or not isinstance(assumption, Month)):
            low, high = assumption.valid.inside()
            limits = {"criteria": "between", "minimum": f"{low:.12f}".rstrip("0").rstrip("."), "maximum": high}
            is_whole = assumption.integer and (strict or assumption.unit != units.HOUR)  # Excel keeps 18:00 as 0.75
            self.sheet.data_validation(*cells, {"validate": "integer" if is_whole else "decimal", **limits, **message})
