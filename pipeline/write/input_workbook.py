"""The workbook that a user fills in: an example, or a blank study."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..appraisals import RESULTS
from ..assumptions import lists
from ..assumptions.catalogue import CATALOGUE, FORMAT_VERSION, format_version
from ..assumptions.inputs import BLANK, COLUMNS, MAIN_SHEET
from ..assumptions.kinds import Assumption, Listing, typed
from ..formula.expression import Line
from ..units import COUNT, FACTOR, YEAR
from .styles import Book, Page, height_for, input_format

REQUIRED = "Required"
_CHOICES = "Choices"
_HEAD_ROW = 3
_SPARE_ROWS = 12
_NOTE_WIDTH = 78
_HOW = (
    "Fill the yellow cells; a blank takes the default in its note. You may change a Unit (MW, per MWh, thousands).",
    f'For a scenario, head a new column "Scenario: NAME" and fill what differs. There, "{BLANK}" clears a value.',
)


@dataclass
class Draft:
    """A study to be written. Its values are by key, in plain units."""

    sections: dict[str, list[Assumption]]
    listings: Sequence[Listing]
    results: Sequence[Line]  # offered in the what-if sheets
    values: Mapping[str, Any] = field(default_factory=dict)
    scenarios: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)


def default_words(assumption: Assumption) -> str:
    if isinstance(assumption.default, Assumption):
        return f'as "{assumption.default.label}"'
    return "" if assumption.default is None else typed(assumption.default, assumption.unit)


def _help(assumption: Assumption) -> str:
    default = default_words(assumption) if assumption is not format_version else ""
    return f"{assumption.help} Blank: {default}." if default else assumption.help


def _unit(assumption: Assumption) -> str:
    return "" if assumption.unit in (COUNT, FACTOR, YEAR, lists.BORROWED) else assumption.unit


def _main_sheet(page: Page, draft: Draft) -> None:
    heads = [*COLUMNS.values(), *(f"Scenario: {name}" for name in draft.scenarios)]
    page.widths([38, 26, 19, _NOTE_WIDTH, *[21] * len(draft.scenarios)])
    page.put(0, 0, draft.values.get("title") or "A new study", "title")
    for row, text in enumerate(_HOW, 1):
        page.put(row, 0, text, "note")
    page.band(_HEAD_ROW, heads, "head")
    page.set_height(_HEAD_ROW, height_for([(head, 19) for head in heads]))
    page.sheet.freeze_panes(_HEAD_ROW + 1, 1)
    page.sheet.repeat_rows(_HEAD_ROW)
    row, values = _HEAD_ROW, {format_version.key: FORMAT_VERSION, **draft.values}
    for title, assumptions in draft.sections.items():
        hint = "Where a note offers another way, use either." * (title == REQUIRED)
        page.band(row := row + 1, [title, "", "", hint], "heading", len(heads))
        for assumption in assumptions:
            row, key = row + 1, assumption.key
            note = draft.notes.get(key) or _help(assumption)
            page.put(row, 0, assumption.label)
            page.put(row, 2, _unit(assumption), "indent")
            page.put(row, 3, note, "note wrap")
            cells = {1: values.get(key)} | {4 + n: x.get(key) for n, x in enumerate(draft.scenarios.values())}
            look = "fixed" if assumption is format_version else "input"
            for column, value in cells.items():
                page.put(
                    row,
                    column,
                    value,
                    f"{look} {'wrap' if assumption.is_text else ''}",
                    input_format(assumption, value),
                )
            # Not strict, because the Unit cell may change the scale.
            page.validate((row, 1, row, 1), assumption, strict=bool(assumption.choices))
            if draft.scenarios:
                page.validate((row, 4, row, len(heads) - 1), assumption, strict=False)
            texts = [(value, 25 if column == 1 else 20) for column, value in cells.items() if isinstance(value, str)]
            page.set_height(row, height_for([(note, _NOTE_WIDTH * 1.15), *texts]))


def _what_if_cell(name: str, row: Mapping[str, Any]) -> tuple[Any, Assumption | None]:
    """A cell with labels in the place of keys, and what gives it its unit."""
    value = row.get(name)
    like = CATALOGUE.get(row.get("second_assumption" if name.startswith("second_") else "assumption", ""))
    if value is not None and name.endswith("assumption"):
        return CATALOGUE[value].label, None
    if value is not None and name.endswith("result"):
        return "; ".join(RESULTS[key.strip()].label for key in value.split(";")), None
    if name == "target" and value is not None:
        return value, Assumption("", "", RESULTS[row["result"]].unit, "")
    return value, like


def _width(column: Assumption) -> float:
    if column.name in ("note", "item", "title") or column.name.endswith(("assumption", "result")):
        return 50 if column.name == "note" else 34
    return 20 if column.is_text else 13 if column.name[:3].title() in lists.MONTHS else 15


def _list_sheet(page: Page, listing: Listing, rows: Sequence[Mapping[str, Any]], offered: Mapping[str, str]) -> None:
    columns = list(listing.columns.values())
    page.widths([_width(column) for column in columns])
    page.put(0, 0, listing.label, "title")
    page.put(1, 0, listing.help, "note")
    heads = [f"{column.label} ({_unit(column)})" if _unit(column) else column.label for column in columns]
    page.band(_HEAD_ROW, heads, "head")
    page.set_height(_HEAD_ROW, 32)
    page.sheet.freeze_panes(_HEAD_ROW + 1, 1)
    rows = rows or ([{"hour": hour} for hour in range(24)] if listing is lists.load_shape else [])
    last = _HEAD_ROW + len(rows) + (0 if listing is lists.load_shape else _SPARE_ROWS)
    for number in range(_HEAD_ROW + 1, last + 1):
        row, texts = next(iter(rows[number - _HEAD_ROW - 1 :]), {}), []
        for at, column in enumerate(columns):
            value, like = _what_if_cell(column.name, row) if listing in lists.WHAT_IF else (row.get(column.name), None)
            like = like if like and column.unit == lists.BORROWED and value is not None else column
            page.put(number, at, value, "input wrap" if column.is_text else "input", input_format(like, value))
            texts += [(value, _width(column) - 1)] if isinstance(value, str) else []
        page.set_height(number, height_for(texts))
    for at, column in enumerate(columns):
        cells = (_HEAD_ROW + 1, at, last, at)
        page.sheet.data_validation(_HEAD_ROW, at, _HEAD_ROW, at, {"validate": "any", "input_message": column.help})
        if source := offered.get(column.name.removeprefix("second_")):
            page.sheet.data_validation(*cells, {"validate": "list", "source": source, "show_error": False})
        elif column.unit != lists.BORROWED:
            page.validate(cells, column, strict=bool(column.choices))


def input_workbook(draft: Draft) -> bytes:
    book = Book(draft.values.get("title") or "")
    _main_sheet(book.page(MAIN_SHEET, landscape=True), draft)
    variable = [x.label for xs in draft.sections.values() for x in xs if x.vary or x.choices]
    choices = {"assumption": sorted(variable), "result": [line.label for line in draft.results]}
    offered = {name: f"={_CHOICES}!${c}$2:${c}${len(choices[name]) + 1}" for name, c in zip(choices, "AB", strict=True)}
    for listing in draft.listings:
        _list_sheet(book.page(listing.label, landscape=True), listing, draft.values.get(listing.key, ()), offered)
    page = book.page(_CHOICES)
    page.widths([45, 50])
    page.band(0, ["Assumptions offered in the what-if sheets", "Results offered there"], "head")
    for column, labels in enumerate(choices.values()):
        for row, label in enumerate(labels, 1):
            page.put(row, column, label)
    return book.close()
