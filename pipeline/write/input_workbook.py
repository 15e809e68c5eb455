"""The workbook that a user fills in: an example, a blank study, or a copy of one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..appraisals import RESULTS
from ..assumptions import lists
from ..assumptions.catalogue import CATALOGUE, FORMAT_VERSION, format_version, title
from ..assumptions.findable import FIND, FINDABLE, says_find
from ..assumptions.inputs import ALL, BLANK, COLUMNS, MAIN_SHEET, SCENARIO, Converted
from ..assumptions.kinds import Assumption, Listing, typed
from ..assumptions.site_columns import site_column
from ..assumptions.typical import guidance
from ..formula.expression import Line
from ..language import _, joined, labelled, numeral, translate
from ..parse.names import unaccented
from ..units import COUNT, FACTOR, RATE, YEAR
from . import styles
from .styles import Book, Page, height_for, input_format

REQUIRED, USUAL, OPTIONAL = _("Required"), _("Usually filled"), _("Optional")
CHOICES, MORE_SHEETS = _("Choices"), _("More sheets")
_HEAD_ROW = 3
_SPARE_ROWS = {lists.load_shape: 0, lists.monthly_consumption: 24}
_LABEL_WIDTH, _NOTE_WIDTH = 42, 78
_HOW = (
    _("Fill the yellow cells; a blank takes the default in its note. You may change a Unit (MW, per MWh, thousands)."),
    _('For a scenario, head a new column "Scenario: NAME" and fill what differs. There, "blank" clears a value.'),
)
_HINTS = {
    REQUIRED: _("Where a note offers another way, use either."),
    USUAL: _("A blank here may flatter the project."),
    OPTIONAL: _("Click a + in the left margin to open a group."),
}


@dataclass
class Draft:
    """A study to be written. Its values are by key, in plain units. In a scenario, None clears the base's value."""

    in_view: dict[str, list[Assumption]]
    optional: dict[str, list[Assumption]]  # each a group, which is open if it holds a value
    listings: Sequence[Listing]
    results: Sequence[Line]  # offered in the what-if sheets
    values: Mapping[str, Any] = field(default_factory=dict)
    scenarios: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)
    hidden: Sequence[Listing] = ()  # among the listings
    kind: str = ""  # which chooses the typical values
    units: Mapping[str, tuple[str, float]] = field(default_factory=dict)  # the user's own, with their sizes

    def unit_of(self, assumption: Assumption) -> str:
        declared = "" if assumption.unit in (COUNT, FACTOR, YEAR, lists.BORROWED) else assumption.unit
        return self.units.get(assumption.key, (declared,))[0]

    def in_its_unit(self, value: Any, assumption: Assumption) -> Any:
        is_scaled = assumption.key in self.units and isinstance(value, float)
        return float(f"{value / self.units[assumption.key][1]:.15g}") if is_scaled else value

    def fills(self, assumption: Assumption) -> bool:
        return self.values.get(assumption.key) is not None or any(assumption.key in x for x in self.scenarios.values())


def default_words(assumption: Assumption) -> str:
    if isinstance(assumption.default, Assumption):
        return _('as "{label}"', label=assumption.default.label)
    return "" if assumption.default is None else typed(assumption.default, assumption.unit)


def help_with_default(assumption: Assumption) -> str:
    default = default_words(assumption) if assumption is not format_version else ""
    return joined([assumption.help, default and _("Blank: {default}.", default=default)])


def our_note(assumption: Assumption, kind: str) -> str:
    offer = _('Type "{find}" to have it found.', find=FIND) if assumption in FINDABLE else ""
    return joined([help_with_default(assumption), offer, guidance(assumption.key, kind)])


def _as_typed(value: Any, like: Assumption) -> Any:
    if like in FINDABLE and says_find(value):
        return FIND
    return (
        joined([value.currency, _in_full(value.abroad, like)]) if isinstance(value, Converted) else like.worded(value)
    )


class _MainSheet:
    def __init__(self, page: Page, draft: Draft) -> None:
        self.page, self.draft, self.row = page, draft, _HEAD_ROW
        self.heads = [*COLUMNS.values(), *(labelled(SCENARIO, name) for name in draft.scenarios)]

    def write(self) -> None:
        page, draft = self.page, self.draft
        page.widths([_LABEL_WIDTH, 26, 19, _NOTE_WIDTH, *[21] * len(draft.scenarios)])
        page.put(0, 0, draft.values.get(title.key) or _("A new study"), "title")
        for row, text in enumerate(_HOW, 1):
            page.put(row, 0, text, "note")
        page.band(_HEAD_ROW, self.heads, "head")
        page.set_height(_HEAD_ROW, height_for([(head, 19) for head in self.heads]))
        page.sheet.freeze_panes(_HEAD_ROW + 1, 1)
        page.sheet.repeat_rows(_HEAD_ROW)
        page.sheet.outline_settings(symbols_below=False)
        for heading, assumptions in draft.in_view.items():
            self._heading(heading, _HINTS[heading], "heading")
            for assumption in assumptions:
                self._assumption(assumption)
        # The groups lie within one more, so that a new study shows a single line in place of a dozen headings.
        is_open = {heading: any(map(draft.fills, rows)) for heading, rows in draft.optional.items()}
        all_shut = not any(is_open.values())
        inside = _("Click the + in the left margin for: {groups}.", groups=joined(draft.optional, ", "))
        self._heading(OPTIONAL, inside if all_shut else _HINTS[OPTIONAL], "head", collapsed=all_shut)
        for (heading, assumptions), above in zip(draft.optional.items(), [False, *is_open.values()], strict=False):
            # LibreOffice takes this mark to be the group's above, and would shut that one with its values.
            self._heading(heading, "", "heading", level=1, hidden=all_shut, collapsed=not (is_open[heading] or above))
            for assumption in assumptions:
                self._assumption(assumption, level=2, hidden=not is_open[heading])
        if draft.hidden:
            more = _(
                "To show one, right-click a tab and choose Unhide: {sheets}. For any other, copy the study with"
                " `python -m pipeline new --from`.",
                sheets=joined((x.label for x in draft.hidden), ", "),
            )
            self._heading(MORE_SHEETS, more, "heading")

    def _heading(self, heading: str, hint: str, style: str, **outline: Any) -> None:
        self.row += 1
        self.page.band(self.row, [heading], style, len(self.heads))
        self.page.put(self.row, 3, hint, f"{style} plain wrap")
        self.page.sheet.set_row(self.row, height_for([(hint, _NOTE_WIDTH)]), None, outline)

    def _assumption(self, assumption: Assumption, **outline: Any) -> None:
        page, draft, key = self.page, self.draft, assumption.key
        row = self.row = self.row + 1
        note = draft.notes.get(key) or our_note(assumption, draft.kind)
        page.put(row, 0, assumption.label, "wrap")
        page.put(row, 2, draft.unit_of(assumption), "indent")
        page.put(row, 3, note, "note wrap")
        cells = {1: FORMAT_VERSION if assumption is format_version else draft.values.get(key)}
        for column, changes in enumerate(draft.scenarios.values(), 4):
            cells[column] = BLANK if changes.get(key, "") is None else changes.get(key)
        look = ("fixed" if assumption is format_version else "input") + (" wrap" if assumption.is_text else "")
        for column, value in cells.items():
            value = draft.in_its_unit(value, assumption)
            page.put(row, column, _as_typed(value, assumption), look, input_format(assumption, value))
        # Not strict, because the Unit cell may change the scale.
        or_word = FIND if assumption in FINDABLE else ""
        page.validate((row, 1, row, 1), assumption, bool(assumption.choices), or_word)
        if draft.scenarios:
            page.validate((row, 4, row, len(self.heads) - 1), assumption, False, or_word)
        texts = [(assumption.worded(x), 25 if at == 1 else 20) for at, x in cells.items() if isinstance(x, str)]
        height = height_for([(assumption.label, _LABEL_WIDTH), (note, _NOTE_WIDTH * 1.1), *texts])
        page.sheet.set_row(row, height, None, outline)


def _in_full(value: float | str, like: Assumption) -> str:
    """Among several in one cell, so that it is read back as it is."""
    if isinstance(value, str):
        return like.worded(value)
    digits = f"{value * 100 if like.unit == RATE else value:.15g}"
    if len(digits.partition(".")[2]) == 3:
        digits += "0"  # 1.125 could be read as 1,125
    return numeral(digits + ("%" if like.unit == RATE else ""))


def _what_if_cell(name: str, row: Mapping[str, Any], draft: Draft) -> tuple[Any, Assumption | None]:
    """A cell with labels in the place of keys, and what gives it its unit."""
    value = row.get(name)
    like = CATALOGUE.get(row.get("second_assumption" if name.startswith("second_") else "assumption") or "")

    def keys(result: str | tuple[str, ...]) -> Sequence[str]:
        return [key.strip() for key in result.split(";")] if isinstance(result, str) else result

    if value is not None and name.endswith("assumption"):
        return CATALOGUE[value].label, None
    if value is not None and name.endswith("result"):
        return joined((RESULTS[key].label for key in keys(value)), "; "), None
    if name == "target" and value is not None and row.get("result"):
        return value, Assumption("", "", RESULTS[keys(row["result"])[0]].unit, "")
    if like and like.key in draft.units and isinstance(value, tuple | float):  # a bare number would be in doubt
        amounts = (draft.in_its_unit(x, like) for x in (value if isinstance(value, tuple) else [value]))
        return joined((joined([_in_full(x, like), draft.unit_of(like)]) for x in amounts), "; "), None
    if isinstance(value, tuple) and like:
        return joined((_in_full(x, like) for x in value), "; "), None
    if isinstance(value, str) and name.endswith("values") and like and not like.is_text:
        return numeral(value), None
    return ALL if name == "scenarios" and value == ALL else value, like


def _width(column: Assumption) -> float:
    if column.name in ("note", "item", "title") or column.name.endswith(("assumption", "result")):
        return 50 if column.name == "note" else 34
    return (
        20
        if column.is_text
        else 14
        if column.name[:3].title() in lists.MONTHS
        else max(16, len(translate(column.unit)) + 4)
    )


def _site_columns(rows: Sequence[Mapping[str, Any]]) -> list[Assumption]:
    name, note = lists.sites.columns.values()
    return [
        name,
        *(
            site_column(key)
            for key in dict.fromkeys(key for row in rows for key in row)
            if key not in lists.sites.columns
        ),
        note,
    ]


def _list_sheet(page: Page, listing: Listing, draft: Draft, offered: Mapping[str, str]) -> None:
    rows: Sequence[Mapping[str, Any]] = draft.values.get(listing.key) or ()
    columns = _site_columns(rows) if listing is lists.sites else list(listing.columns.values())
    page.widths([_width(column) for column in columns])
    page.put(0, 0, listing.label, "title")
    page.put(1, 0, listing.help, "note")
    if typical := guidance(listing.key, draft.kind):
        page.paragraph(2, range(len(columns)), typical, sum(map(_width, columns)), "note")
    heads = [
        _("{label} ({unit})", label=x.label, unit=unit) if (unit := draft.unit_of(x)) else x.label for x in columns
    ]
    page.band(_HEAD_ROW, heads, "head")
    page.set_height(_HEAD_ROW, height_for([(head, _width(x) - 1) for head, x in zip(heads, columns, strict=True)]))
    page.sheet.freeze_panes(_HEAD_ROW + 1, 1)
    rows = rows or ([{"hour": hour} for hour in range(24)] if listing is lists.load_shape else [])
    last = _HEAD_ROW + len(rows) + _SPARE_ROWS.get(listing, 12)
    for number, row in enumerate([*rows, *[{}] * (last - _HEAD_ROW - len(rows))], _HEAD_ROW + 1):
        texts = []
        for at, column in enumerate(columns):
            value, like = draft.in_its_unit(row.get(column.name), column), None
            if listing in lists.WHAT_IF:
                value, like = _what_if_cell(column.name, row, draft)
            value, like = (
                _as_typed(value, column),
                like if like and column.unit == lists.BORROWED and value is not None else column,
            )
            page.put(number, at, value, "input wrap" if column.is_text else "input", input_format(like, value))
            texts += [(value, _width(column) - 1)] if isinstance(value, str) else []
        page.set_height(number, height_for(texts))
    for at, column in enumerate(columns):
        cells, hint = (_HEAD_ROW + 1, at, last, at), {"validate": "any", "input_message": translate(column.help)[:255]}
        page.sheet.data_validation(_HEAD_ROW, at, _HEAD_ROW, at, hint)
        if source := offered.get(column.name.removeprefix("second_")):
            page.sheet.data_validation(*cells, {"validate": "list", "source": source, "show_error": False})
        elif column.unit != lists.BORROWED:
            page.validate(cells, column, strict=bool(column.choices))


def _choices(page: Page, draft: Draft) -> dict[str, str]:
    """The what-if sheets' dropdowns. Returns the range of each."""
    rows = [x for section in (*draft.in_view.values(), *draft.optional.values()) for x in section]
    variable = sorted((translate(x.label) for x in rows if x.vary or x.choices), key=unaccented)
    choices = {"assumption": variable, "result": [line.label for line in draft.results]}
    page.widths([45, 50])
    page.band(0, [_("Assumptions offered in the what-if sheets"), _("Results offered there")], "head")
    for column, labels in enumerate(choices.values()):
        for row, label in enumerate(labels, 1):
            page.put(row, column, label)
    page.sheet.hide()
    return {name: f"={page.prefix}${c}$2:${c}${len(choices[name]) + 1}" for name, c in zip(choices, "AB", strict=True)}


def input_workbook(draft: Draft) -> bytes:
    """The content of a study workbook."""
    book = Book(draft.values.get(title.key) or "")
    _MainSheet(book.page(MAIN_SHEET, styles.INPUTS, landscape=True), draft).write()
    pages = {
        x: book.page(x.label, styles.WHAT_IFS if x in lists.WHAT_IF else styles.INPUTS, landscape=True)
        for x in draft.listings
    }
    offered = _choices(book.page(CHOICES, styles.WORKINGS), draft)
    for listing, page in pages.items():
        _list_sheet(page, listing, draft, offered)
        if listing in draft.hidden:
            page.sheet.hide()
    return book.close()
