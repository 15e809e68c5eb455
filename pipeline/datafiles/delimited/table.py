"""Finding the table in a file, and reading its columns as numbers."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, Place, refusal
from ...language import _, in_every_language, joined
from ...parse.numbers import tidy
from ...parse.typed_units import energy_units_in
from .cells import BLANKS, are_plain_numbers, folded, is_number, lowered, month_number, quoted, readings
from .text import MOST_COLUMNS, MOST_JSON_VALUES, MOST_LINES, SAVE_AS_CSV, DataFile
from .workbook import read_text_or_sheet

_MOST_HEADING_ROWS, _MOST_KEPT_CELLS = 6, 350_000
_STARTS_WITH_NUMBER = re.compile(r"['(]?[-+−]?[.,]?\d|[^\W\d]{3,9}\.? \d{1,2},? \d{4}")


@dataclass
class Table:
    """A large file's rows are split again for each column that is asked for, which keeps it small in memory."""

    file: DataFile
    headings: list[str]
    units: list[str]
    rows: list[int]  # indexes into the file's lines
    widths: np.ndarray
    preamble_lines: int = 0
    above: Sequence[list[str]] = ()  # further rows of headings, the top one first
    chosen_by: Sequence[int] = ()  # columns that picked these rows out of others, and so hold no readings

    def refuse(self, row: int, what: str, remedy: str) -> InputError:
        return self.file.refuse(what, remedy, self.rows[row])

    def only(self, wanted: Sequence[bool]) -> "Table":
        return replace(self, rows=list(compress(self.rows, wanted)), widths=self.widths[np.array(wanted)])

    def column(self, *patterns: str) -> int | None:
        """The column whose lowered heading matches the earliest pattern that matches any."""
        for pattern in patterns:
            found = [index for index, heading in enumerate(self.headings) if re.fullmatch(pattern, lowered(heading))]
            if any(self.texts(other) != self.texts(found[0]) for other in found[1:]):
                raise self.file.refuse(
                    _("Two columns are headed {heading}.", heading=self.label(found[0])), _("Delete one of them.")
                )
            if found:
                return found[0]
        return None

    def need(self, name: str, *patterns: str) -> int:
        column = self.column(*patterns or [re.escape(lowered(name))])
        if column is None:
            raise self.file.refuse(
                _("The file has no {heading} column.", heading=name), _("Download it again with that column.")
            )
        return column

    def names(self, column: int) -> list[str]:
        """What each row of headings calls a column, from the top."""
        return list(dict.fromkeys(filter(None, (row[column] for row in (*self.above, self.headings, self.units)))))

    def words(self, column: int) -> str:
        """All its names as lowered words, so that `MaxDemand` and `max_demand` read as "max demand"."""
        spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", " ".join(self.names(column)))
        return re.sub(r"[_.]", " ", lowered(spaced))

    def _called(self, wanted: str, columns: Sequence[int]) -> list[int]:
        """By the strictest spelling that finds any, since `A+` and `A-` differ only in a sign."""

        def bare(name: str) -> str:
            return re.sub(r"[(\[].*", "", name).strip()

        known = {c: [*self.names(c), self._in_full(c), *in_every_language(_numbered(c))] for c in columns}
        for spell, trim in ((lowered, str), (lowered, bare), (folded, str), (folded, bare)):
            if found := [c for c in columns if spell(wanted) in (spell(trim(name)) for name in known[c])]:
                return found
        return []

    def named(self, wanted: str, columns: Sequence[int], remedy: str) -> list[int]:
        """The columns that a user means: by any heading, with or without the unit; as "column 2"; or as "L1 + L2"."""
        parts = [wanted] if self._called(wanted, columns) else re.split(r" \+ " if " + " in wanted else r"\+", wanted)
        chosen: list[int] = []
        for part in map(str.strip, parts):
            found = self._called(part, columns) if part else []
            if not found:
                raise self.file.refuse(_("No column of numbers is headed {heading}.", heading=quoted(part)), remedy)
            if len(found) > 1:
                raise self.file.refuse(_("Several columns are headed {heading}.", heading=quoted(part)), remedy)
            if found[0] in chosen:
                raise self.file.refuse(_("{column} is named twice.", column=self.label(found[0])), remedy)
            chosen += found
        return chosen

    def labels(self, columns: Sequence[int], between: str = ", ") -> str:
        return joined(map(self.label, columns[:12]), between)

    def _in_full(self, column: int) -> str:
        return " ".join(dict.fromkeys(filter(None, (row[column] for row in (*self.above, self.headings)))))

    def label(self, column: int) -> str:
        """Its heading, with those above it if another column has the same."""
        heading = self.headings[column]
        name = self._in_full(column) if self.headings.count(heading) > 1 else heading
        return quoted(name) if name else _numbered(column)

    @cached_property
    def _columns(self) -> list[tuple[str, ...]]:
        return list(zip_longest(*map(self.file.split, self.rows), fillvalue=""))

    def texts(self, column: int, every: int = 1) -> list[str]:
        if every == 1 and len(self.rows) * len(self.headings) <= _MOST_KEPT_CELLS and column < len(self._columns):
            return list(map(str.strip, self._columns[column]))
        rows = map(self.file.split, self.rows[::every])
        return [cells[column].strip() if column < len(cells) else "" for cells in rows]

    def sample(self, column: int) -> list[str]:
        """Some filled cells from all down the column."""
        texts = self.texts(column, every=len(self.rows) // 97 + 1)
        if all(lowered(text) in BLANKS for text in texts):  # its filled rows may fall between those
            texts = replace(self, rows=self.rows[:97]).texts(column)
        return [tidy(text) for text in texts if lowered(text) not in BLANKS]

    def numbers(self, column: int) -> np.ndarray:
        """The column with NaN for its blanks. The whole column settles the decimal mark."""
        short = (self.widths < np.median(self.widths)) & (self.widths > column)
        if short.any():
            raise self.refuse(
                int(short.argmax()), _("The line has too few values."), _("Complete or delete that line.")
            )
        texts = self.texts(column)
        if are_plain_numbers(set(texts)):
            return np.fromiter(map(float, texts), float, len(texts))
        by_text = {text: readings(text) for text in dict.fromkeys(texts)}
        marks = [0, 1]
        for text, both in by_text.items():
            marks = [mark for mark in marks if both[mark] is not None]
            if not marks:
                cell = {"text": quoted(text), "column": self.label(column)}
                if both == (None, None):
                    what = _("{text} in {column} is not a number.", **cell)
                else:
                    what = _("{text} in {column} has another decimal mark than the rows above.", **cell)
                raise self.refuse(texts.index(text), what, _("Correct it, or leave the cell empty."))
        unsure = next((text for text, (a, b) in by_text.items() if len(marks) == 2 and a is not b and a != b), None)
        mark = marks[0] if unsure is None else self._decimal_mark(column, unsure, texts.index(unsure))
        return np.array([by_text[text][mark] for text in texts], dtype=float)

    def _decimal_mark(self, column: int, text: str, row: int) -> int:
        """For a column in which every mark is followed by three digits: 0 for a point, 1 for a comma."""
        others = [readings(cell) for other in range(len(self.headings)) for cell in self.sample(other)]
        shown = {both.index(None) ^ 1 for both in others if both.count(None) == 1}
        if len(shown) == 1:
            return shown.pop()
        if self.file.delimiter == "," and "." in text:
            return 0
        # Values under a thousand would have no mark if it were grouping digits.
        mark = "." if "." in text else ","
        always = all(mark in cell or cell == "0" or lowered(cell) in BLANKS for cell in self.texts(column))
        if always and mark == "," and self.file.delimiter == ";":
            return 1
        if always and mark == ".":
            self.file.warnings.append(
                _("The point in {text} and the like was read as a decimal point.", text=quoted(text))
            )
            return 0
        as_point, as_comma = readings(text)
        what = _(
            "{text} in {column} could be {as_point:g} or {as_comma:g}.",
            text=quoted(text),
            column=self.label(column),
            as_point=as_point,
            as_comma=as_comma,
        )
        raise self.refuse(row, what, _("Save the file with no thousands separators and with four decimals."))

    def whole_numbers(self, column: int, least: int, most: int) -> np.ndarray:
        values = self.numbers(column)
        wrong = ~((values >= least) & (values <= most) & (values == np.round(values)))
        if wrong.any():
            what = _(
                "{column} must be a whole number from {least} to {most}.",
                column=self.label(column),
                least=least,
                most=most,
            )
            raise self.refuse(int(wrong.argmax()), what, _("Correct that line."))
        return values.astype(np.int64)

    def months(self, column: int) -> np.ndarray:
        """Months from 1 to 12, written as numbers or names."""
        named = [month_number(lowered(text)) for text in self.texts(column)]
        return np.array(named) if all(named) else self.whole_numbers(column, 1, 12)

    def number_columns(self, besides: Sequence[int], is_value: Callable[[str], bool] = is_number) -> list[int]:
        """The columns that hold quantities, as against words, times or a count of the rows."""
        found = []
        for column in range(len(self.headings)):
            sample = [] if column in (*besides, *self.chosen_by) else self.sample(column)
            numeric = sum(map(is_value, sample))
            top = [cells[column].strip() for cells in map(self.file.split, self.rows[:20]) if column < len(cells)]
            counts = any(top == [str(number) for number in range(start, start + 20)] for start in (0, 1))
            if 2 * numeric > len(sample) and not counts:
                found.append(column)
        return found


def table_under(
    file: DataFile, heading: int | None, is_data: Callable[[str], object] = _STARTS_WITH_NUMBER.match, labels: int = 0
) -> Table:
    """The rows under a heading line. Units rows above them and totals or legends below them are left out.

    A row is known by its first filled cell, after any columns of `labels`.
    """
    below = range(0 if heading is None else heading + 1, len(file.lines))
    first = next((index for index in below if is_data(_first_filled(file.cells(index)[labels:]))), None)
    if first is None:
        raise file.refuse(_("There are no rows of data under the headings."), _("Download the file again."), heading)
    key = next(column for column, cell in enumerate(file.cells(first)) if cell and column >= labels)
    headings = [] if heading is None else file.cells(heading)
    rows, widths, stray = [], [], None
    for index in range(first, len(file.lines)):
        cells = file.split(index)
        if key < len(cells) and is_data(tidy(cells[key])):
            if stray is not None:
                what = _("{text} is in the middle of the data but is not a row of it.", text=quoted(file.lines[stray]))
                raise file.refuse(what, _("Correct or delete that line."), stray)
            if 0 < len(headings) < len(cells) and any(cell.strip() for cell in cells[len(headings) :]):
                remedy = _("Correct the line. With decimal commas, separate the columns with semicolons.")
                raise file.refuse(_("The line has more values than there are headings."), remedy, index)
            rows.append(index)
            widths.append(len(cells))
        elif stray is None and file.cells(index) != headings:
            stray = index
    if max(widths) > MOST_COLUMNS:
        raise file.refuse(_("The file has more than {most} columns.", most=MOST_COLUMNS), _("Delete those not needed."))
    units = file.cells(below.start) if first > below.start else []
    width = max(len(headings), max(widths))
    preamble_lines = first if heading is None else heading
    return Table(file, _padded(headings, width), _padded(units, width), rows, np.array(widths), preamble_lines)


def read_plain_table(path: Path) -> Table:
    """The table of a text file or a workbook."""
    file = read_text_or_sheet(path)
    if file.json is not None:
        raise file.refuse(_("The file is JSON, in no known layout of readings."), _("Export it as CSV or a workbook."))
    return plain_table(file)


def plain_table(file: DataFile) -> Table:
    """The table of a file of no known layout: its headings, if any, stand just above its first run of data."""
    labels, first = _first_run_of_data(file)
    if _is_numeric_heading(file, first):
        return table_under(file, first, labels=labels)
    above = [cell for cell in file.cells(first - 1) if cell] if first else []
    is_units_row = first > 1 and any(map(_is_unit, above))
    if is_units_row and len(file.cells(first - 2)) == len(file.cells(first - 1)):
        return _with_upper_headings(table_under(file, first - 2, labels=labels))
    is_title = len(above) == 1 and len(file.split(first - 1)) == 1 < len(file.split(first))
    if not above or is_title:
        return table_under(file, None, labels=labels)
    return _with_upper_headings(table_under(file, first - 1, labels=labels))


def _with_upper_headings(table: Table) -> Table:
    """Loggers head a column with a device, a channel and a unit, each in a row of its own.

    Such a row is as wide as the table, and holds names over most of it. A merged cell heads all the columns under it.
    """
    above: list[list[str]] = []
    for index in range(table.preamble_lines - 1, max(table.preamble_lines - _MOST_HEADING_ROWS, -1), -1):
        cells = table.file.cells(index)
        if len(cells) != len(table.headings) or (len(cells) == 2 and cells[0]):
            break
        if any(cell and not is_number(cell) for cell in cells[1:]) and (not cells[0] or all(cells[1:])):
            above.insert(0, ["", *(next(filter(None, cells[c:0:-1]), "") for c in range(1, len(cells)))])
    return replace(table, above=above)


def _numbered(column: int) -> str:
    return _("column {number}", number=column + 1)


def _is_unit(cell: str) -> bool:
    word = cell.strip("()[]")
    return word == "-" or any(unit.name.lower() == word.lower() for unit in energy_units_in(word))


def table_of_records(name: str, records: Sequence[dict[str, Any]]) -> Table:
    """JSON records as a table, so that they pass the same checks as rows of text."""
    if not records or not records[0]:
        raise refusal(Place(file=name), _("The file holds no data."), _("Download it again."))
    if len(records) > MOST_LINES or len(records[0]) > min(MOST_COLUMNS, MOST_JSON_VALUES / len(records)):
        raise refusal(
            Place(file=name), _("The file holds too many values."), _("Give fewer years, or download it as CSV.")
        )
    headings = list(records[0])
    lines = [",".join(_json_cell(record.get(heading)) for heading in headings) for record in records]
    file = DataFile(name, lines, list(range(1, len(lines) + 1)), ",", has_records=True)
    return Table(file, headings, [""] * len(headings), list(range(len(lines))), np.full(len(lines), len(headings)))


def _first_run_of_data(file: DataFile) -> tuple[int, int]:
    """How many columns of words, such as a meter's name, the rows start with; and the line of the first row."""
    typical = file.head[len(file.head) // 2]
    numeric = [column for column, cell in enumerate(typical) if _STARTS_WITH_NUMBER.match(cell)]
    is_lone_time = len(numeric) == 1 and ":" in typical[numeric[0]]  # as in "OFF, 2024-01-31 18:00"
    labels = numeric[0] if (len(numeric) > 1 or is_lone_time) and any(typical[: numeric[0]]) else 0
    least = 2 if labels and not is_lone_time else 1  # so that "Account, 1234" in the preamble is not a row
    starts = [
        _STARTS_WITH_NUMBER.match(_first_filled(cells[labels:])) and sum(map(bool, cells[labels:])) >= least
        for cells in file.head
    ]
    first = next((index for index in range(len(starts)) if all(starts[index : index + 3])), None)
    if first is None:
        raise file.refuse(_("No table of numbers was found in the file."), SAVE_AS_CSV)
    return labels, first


def _is_numeric_heading(file: DataFile, first: int) -> bool:
    """Whether what looks like the first row is the headings, as when pandas heads a column 0."""
    top, below = file.cells(first), [file.cells(index) for index in range(first + 1, min(first + 4, len(file.lines)))]
    if not below or (first and len(file.cells(first - 1)) == len(top) and all(file.cells(first - 1))):
        return False
    if not top[0]:
        return all(cells[0] for cells in below)
    if top != [str(number) for number in range(len(top))]:
        return False
    if not is_number(below[0][0]):
        return True
    # A lone 0 could be a reading, unless it is one row too many for a year and no other is written so.
    steps_an_hour = {(len(file.lines) - first - 1) / hours for hours in (8760, 8784)}
    if not steps_an_hour & {1, 2, 4} or file.lines.count(file.lines[first]) > 1:
        return False
    file.warnings.append(
        _("The {text} above the year's values is taken as their heading.", text=quoted(file.lines[first]))
    )
    return True


def _first_filled(cells: list[str]) -> str:
    return next(filter(None, cells), "")


def _json_cell(value: Any) -> str:
    if isinstance(value, str):
        return re.sub(r'[,"\r\n]', "?", value[:80])
    return str(value) if value is None or isinstance(value, int | float) else "?"


def _padded(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))
