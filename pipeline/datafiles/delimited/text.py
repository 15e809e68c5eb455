"""From a path to the filled lines of a text file, or the content of a JSON one, within the size limits."""

import codecs
import csv
import json
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

from ...errors import InputError, Place, reason_for, refusal
from ...language import _, ngettext
from ...parse.numbers import tidy
from ...retry import patiently
from .cells import is_number, lowered, stated_number

MOST_BYTES = 40_000_000
MOST_LINES = 600_000  # room for a year of minutes
MOST_COLUMNS = 500
MOST_JSON_VALUES = 3_000_000
LONGEST_LINE = 20_000
HEAD_LINES = 200  # the headings must be within this many filled lines
SAVE_AS_CSV = _("Give the file as it was downloaded, or save it as CSV.")

_NOT_TEXT = {
    b"PK\x03\x04": _("This is a workbook or a zip archive, not a text file."),
    b"\xd0\xcf\x11\xe0": _("This is an old Excel workbook, not a text file."),
    b"%PDF": _("This is a PDF, not a text file."),
    b"\x1f\x8b": _("This is a compressed archive, not a text file."),
}


@dataclass
class DataFile:
    """The filled lines of a text file, or the content of a JSON one."""

    name: str
    lines: list[str] = field(default_factory=list)
    line_numbers: list[int] = field(default_factory=list)
    delimiter: str = ""  # empty for a single column
    json: Any = None
    sheet: str = ""  # if the lines are the rows of a workbook's sheet
    has_records: bool = False  # if they are the records of a JSON file
    warnings: list[str] = field(default_factory=list)

    def refuse(self, what: str, remedy: str, index: int | None = None) -> InputError:
        cell = "" if index is None else self.where([self.line_numbers[index]])
        return refusal(Place(file=self.name, cell=cell), what, remedy)

    def where(self, line_numbers: Sequence[int]) -> str:
        """Names some lines, as in "line 12", in the terms of this kind of file."""
        count, numbers = len(line_numbers), ", ".join(map(str, line_numbers))
        if self.sheet:
            return ngettext(
                "sheet {sheet}, row {numbers}",
                "sheet {sheet}, rows {numbers}",
                count,
                sheet=self.sheet,
                numbers=numbers,
            )
        if self.has_records:
            return ngettext("record {numbers}", "records {numbers}", count, numbers=numbers)
        return ngettext("line {numbers}", "lines {numbers}", count, numbers=numbers)

    def split(self, index: int) -> list[str]:
        line = self.lines[index]
        if '"' in line:
            return next(csv.reader([line], delimiter=self.delimiter or "\t", skipinitialspace=True))
        return line.split(self.delimiter or "\t")

    def cells(self, index: int) -> list[str]:
        return [tidy(cell) for cell in self.split(index)]

    @cached_property
    def head(self) -> list[list[str]]:
        """The lowered cells of the first lines."""
        lines = range(min(HEAD_LINES, len(self.lines)))
        return [[lowered(cell) for cell in self.split(index)[:MOST_COLUMNS]] for index in lines]

    def find(self, *patterns: str) -> int | None:
        """The first line near the top on which every pattern is a whole cell, once lowered."""
        matchers = [re.compile(pattern).fullmatch for pattern in patterns]
        found = (index for index, cells in enumerate(self.head) if all(any(map(match, cells)) for match in matchers))
        return next(found, None)

    def preamble(self, end: int) -> str:
        """The lines above the headings as lower-case prose, whatever a spreadsheet did to their separators."""
        return "\n".join(tidy(" ".join(cells)) for cells in self.head[:end])

    def at(self, *keys: str | int) -> Any:
        """The part of the JSON content under these keys or positions, or None."""
        content = self.json
        for key in keys:
            if isinstance(content, list):
                content = dict(enumerate(content[:10]))
            content = content.get(key) if isinstance(content, dict) else None
        return content

    def number_at(self, *keys: str | int) -> float | None:
        value = self.at(*keys)
        if isinstance(value, str):
            return stated_number(value)
        return float(value) if isinstance(value, int | float) and abs(value) < 1e9 else None


def read_data_file(path: Path) -> DataFile:
    """A text file's lines, with its encoding and delimiter worked out."""
    file = DataFile(path.name)
    text = _decode(file, _read_bytes(file, path))
    if re.match(r'\s*\{\s*"', text):
        file.json = _parse_json(file, text)
        return file
    if re.match(r"\s*<(!doctype|html|\?xml)", text, re.IGNORECASE):
        raise file.refuse(_("This is a web page or an XML file, not a table of data."), _("Download the data as CSV."))
    text = (text if "\r" * 3 in text else text.replace("\r\r\n", "\n").replace("\r\n", "\n")).replace("\r", "\n")
    # Spreadsheets can pad a file with a million empty rows, so only the filled ones count.
    number, position = 1, 0
    for match in islice(re.finditer(r'^[^\S\n]*+[,;"\t |]*+[^\s\x1a].*', text, re.MULTILINE), MOST_LINES + 1):
        number, position = number + text.count("\n", position, match.start()), match.start()
        file.lines.append(match[0])
        file.line_numbers.append(number)
        if len(match[0]) > LONGEST_LINE:
            raise file.refuse(_("The line is longer than {most:,} characters.", most=LONGEST_LINE), SAVE_AS_CSV, -1)
    if len(file.lines) > MOST_LINES:
        raise file.refuse(
            _("The file has more than {most:,} lines.", most=MOST_LINES), _("Give fewer years, or longer steps.")
        )
    if not file.lines:
        raise file.refuse(_("The file is empty."), _("Download or export it again."))
    file.delimiter = _delimiter(file.lines)
    return file


def _read_bytes(file: DataFile, path: Path) -> bytes:
    try:
        if not path.is_file():
            what = _("This is a folder, not a file.") if path.is_dir() else _("The file was not found.")
            raise file.refuse(what, _("Check its name and its folder, which is counted from the workbook's."))
        with patiently(lambda: path.open("rb")) as stream:
            data = stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise file.refuse(
            _("The file cannot be read: {reason}.", reason=reason_for(error)), _("Close it in other programs.")
        ) from error
    if len(data) > MOST_BYTES:
        raise file.refuse(
            _("The file is larger than {most} MB.", most=MOST_BYTES // 10**6), _("Give fewer years or fewer columns.")
        )
    return data


def _decode(file: DataFile, data: bytes) -> str:
    for signature, what in _NOT_TEXT.items():
        if data.startswith(signature):
            raise file.refuse(what, _("Unpack it, or save the data as CSV."))
    start = data[:2000]
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = data.decode("utf-32", "replace")
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    elif start.count(0) > len(start) / 3:
        text = data.decode("utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be", "replace")
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            # Digits and separators are the same in every Windows code page; only the spelling of headings can suffer.
            text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    text = text.lstrip("\ufeff").rstrip("\0")
    if re.search(r"[\x00-\x08\x0e-\x19]", text):
        raise file.refuse(_("This is not a text file, or it is damaged."), SAVE_AS_CSV)
    return text


def _parse_json(file: DataFile, text: str) -> Any:
    if text.count(",") > MOST_JSON_VALUES or text.count("{") + text.count("[") > MOST_LINES:
        raise file.refuse(_("The file holds too many values."), _("Give fewer years, or download it as CSV."))
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        place = Place(file.name, cell=file.where([error.lineno]) if isinstance(error, json.JSONDecodeError) else "")
        raise refusal(place, _("The JSON is damaged or cut short."), _("Download the file again.")) from error


def _delimiter(lines: list[str]) -> str:
    sample = lines[:: len(lines) // 300 + 1]
    numeric = [line for line in sample if sum(map(str.isdigit, line)) > sum(map(str.isalpha, line))] or sample
    bare = [re.sub(r'"[^"]*"', "text", line) for line in numeric]
    counts = Counter(mark for line in bare for mark in ";\t|," if mark in line)
    for mark in ";\t|":
        if 2 * counts[mark] > len(bare):
            return mark
    return "," if counts[","] and not _is_one_column(lines, bare) else ""


def _is_one_column(lines: list[str], sample: list[str]) -> bool:
    """Whether lines like `0,42` are one number each, rather than an hour and a value."""
    one_number = [is_number(line) for line in sample]
    if sum(one_number) < 0.9 * len(sample):
        return False
    wholes = [line.partition(",")[0].strip() for line in lines[-20:]]
    return not all(a.isdecimal() and b == str(int(a[:9]) + 1) for a, b in pairwise(wholes[:11]))
