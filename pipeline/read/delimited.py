"""The one place where a data file is decoded and split, and its columns become numbers and times."""

import codecs
import csv
import json
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pipeline.errors import InputError, Place, refusal
from pipeline.read.numbers import tidy, with_decimal_mark

MOST_BYTES = 40_000_000
MOST_LINES = 500_000
MOST_COLUMNS = 500
MOST_JSON_VALUES = 3_000_000
LONGEST_LINE = 20_000
HEAD_LINES = 200  # the headings must be within this many filled lines
DAY_MINUTES = 1440
SAVE_AS_CSV = "Give the file as it was downloaded, or save it as CSV."

_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an old Excel workbook",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a compressed archive",
}
_BLANKS = {"", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none"}
_PLAIN_NUMBER = re.compile(r"[-+]?(?:\d+|0\.\d+|\d+\.(?:\d{1,2}|\d{4,}))")
_NUMBER = re.compile(r"([-+]?) ?([\d.,' ]*\d[.,]?)([eE][-+]?\d{1,2})?")
_STARTS_WITH_NUMBER = re.compile(r"['(]?[-+−]?[.,]?\d|[^\W\d]{3,9}\.? \d{1,2},? \d{4}")
_DATE = re.compile(
    r"(?:(\d{4})(\d\d)(\d\d)|(\d{1,4}|[a-z]{3,10})[-/., ]+(\d{1,2}|[a-z]{3,10})[-/., ]+(\d{4}|\d{1,2})(?![\d:]\d))"
    r"[t:,_ ]*(.*)"
)
_TIME = re.compile(
    r"(\d{1,2})(?:[:h.]?(\d\d)(?::(\d\d)(?:[.,]\d+)?)?)? ?(?:([ap])\.? ?m\.?)? ?"
    r"(z|utc|gmt)? ?(?:([-+])(\d\d):?(\d\d)?)?"
)
_TIME_RANGE = re.compile(r"(\d{1,2}:\d\d) ?[-–] ?\d{1,2}:\d\d")
_MONTH_PREFIXES = (  # English, French, Spanish, Portuguese and German
    *("jan|ene", "feb|fev", "mar", "apr|avr|abr", "may|mai", "jun|juin"),
    *("jul|juil", "aug|aou|ago", "sep|set", "oct|okt|out", "nov", "dec|dic|dez"),
)
_UNIX_EPOCH = date(1970, 1, 1).toordinal()
_EXCEL_DAY_OF_UNIX_EPOCH = 25569


class Stamps(NamedTuple):
    minutes: np.ndarray  # since 1970, as the clock showed them
    utc_offset_minutes: np.ndarray | None = None  # where each stamp carries one


class EnergyUnit(NamedTuple):
    name: str
    kilo: float  # one of it in kW or kWh
    is_power: bool

    def kwh(self, step_minutes: int) -> float:
        return self.kilo * (step_minutes / 60 if self.is_power else 1)


@dataclass
class DataFile:
    """The filled lines of a text file, or the content of a JSON one."""

    name: str
    lines: list[str] = field(default_factory=list)
    line_numbers: list[int] = field(default_factory=list)
    delimiter: str = ""  # empty for a single column
    json: Any = None
    counted_in: str = "line"
    warnings: list[str] = field(default_factory=list)

    def refuse(self, what: str, mend: str, index: int | None = None) -> InputError:
        cell = "" if index is None else f"{self.counted_in} {self.line_numbers[index]}"
        return refusal(Place(file=self.name, cell=cell), what, mend)

    def split(self, index: int) -> list[str]:
        line = self.lines[index]
        if '"' in line:
            return next(csv.reader([line], delimiter=self.delimiter or "\t", skipinitialspace=True))
        return line.split(self.delimiter or "\t")

    def cells(self, index: int) -> list[str]:
        return [tidy(cell) for cell in self.split(index)]

    def head(self) -> Iterator[tuple[int, list[str]]]:
        return ((index, self.cells(index)) for index in range(min(HEAD_LINES, len(self.lines))))

    def find(self, *patterns: str) -> int | None:
        """The first line near the top on which every pattern is a whole cell, once folded."""
        for index, cells in self.head():
            folded = [fold(cell) for cell in cells]
            if all(any(re.fullmatch(pattern, cell) for cell in folded) for pattern in patterns):
                return index
        return None

    def preamble(self, end: int) -> str:
        """The lines above the headings as lower-case prose, whatever a spreadsheet did to their separators."""
        return "\n".join(fold(" ".join(self.cells(index))) for index in range(end))

    def table(self, heading: int | None, is_data: Callable[[str], object] = _STARTS_WITH_NUMBER.match) -> "Table":
        """The rows under a heading line. Units rows above them and totals or legends below them are left out."""
        below = range(0 if heading is None else heading + 1, len(self.lines))
        first = next((index for index in below if is_data(next(filter(None, self.cells(index)), ""))), None)
        if first is None:
            raise self.refuse("There are no rows of data under the headings.", "Download the file again.", heading)
        key = next(column for column, cell in enumerate(self.cells(first)) if cell)
        headings = [] if heading is None else self.cells(heading)
        rows, widths, stray = [], [], None
        for index in range(first, len(self.lines)):
            cells = self.split(index)
            if key < len(cells) and is_data(tidy(cells[key])):
                if stray is not None:
                    what = f"{quoted(self.lines[stray])} is in the middle of the data but is not a row of it."
                    raise self.refuse(what, "Correct or delete that line.", stray)
                if headings and any(cell.strip() for cell in cells[len(headings) :]):
                    mend = "Correct the line. With decimal commas, separate the columns with semicolons."
                    raise self.refuse("The line has more values than there are headings.", mend, index)
                rows.append(index)
                widths.append(len(cells))
            elif stray is None and self.cells(index) != headings:
                stray = index
        if max(widths) > MOST_COLUMNS:
            raise self.refuse(f"The file has more than {MOST_COLUMNS} columns.", "Delete those not needed.")
        units = self.cells(below.start) if first > below.start else []
        width = max(len(headings), max(widths))
        return Table(self, _padded(headings, width), _padded(units, width), rows, np.array(widths))

    def plain_table(self) -> "Table":
        """The table of a file of no known layout: its headings, if any, stand just above its first run of data."""
        starts = [bool(_STARTS_WITH_NUMBER.match(next(filter(None, cells), ""))) for _, cells in self.head()]
        first = next((index for index in range(len(starts)) if all(starts[index : index + 3])), None)
        if first is None:
            raise self.refuse("No table of numbers was found in the file.", SAVE_AS_CSV)
        above = [cell for cell in self.cells(first - 1) if cell] if first else []
        is_units_row = first > 1 and any(re.fullmatch(r"[(\[]?[km]?wh?[)\]]?", fold(cell)) for cell in above)
        if is_units_row and len(self.cells(first - 2)) == len(self.cells(first - 1)):
            return self.table(first - 2)
        is_title = len(above) == 1 and len(self.split(first - 1)) == 1 < len(self.split(first))
        return self.table(first - 1 if above and not is_title else None)


@dataclass
class Table:
    """Rows are split again for each column that is asked for, which keeps a wide file small in memory."""

    file: DataFile
    headings: list[str]
    units: list[str]
    rows: list[int]  # indexes into the file's lines
    widths: np.ndarray

    def refuse(self, row: int, what: str, mend: str) -> InputError:
        return self.file.refuse(what, mend, self.rows[row])

    def column(self, *patterns: str) -> int | None:
        """The column whose folded heading matches the earliest pattern that matches any."""
        for pattern in patterns:
            found = [index for index, heading in enumerate(self.headings) if re.fullmatch(pattern, fold(heading))]
            if any(self.texts(other) != self.texts(found[0]) for other in found[1:]):
                raise self.file.refuse(f"Two columns are headed {self.label(found[0])}.", "Delete one of them.")
            if found:
                return found[0]
        return None

    def need(self, name: str, *patterns: str) -> int:
        column = self.column(*patterns or [re.escape(fold(name))])
        if column is None:
            raise self.file.refuse(f"The file has no {name} column.", "Download it again with that column.")
        return column

    def label(self, column: int) -> str:
        return quoted(self.headings[column]) if self.headings[column] else f"column {column + 1}"

    def texts(self, column: int, every: int = 1) -> list[str]:
        rows = map(self.file.split, self.rows[::every])
        return [cells[column].strip() if column < len(cells) else "" for cells in rows]

    def sample(self, column: int) -> list[str]:
        """Some filled cells from all down the column."""
        texts = self.texts(column, every=len(self.rows) // 97 + 1)
        return [tidy(text) for text in texts if fold(text) not in _BLANKS]

    def numbers(self, column: int) -> np.ndarray:
        """The column with NaN for its blanks. The whole column settles the decimal mark."""
        short = (self.widths < np.median(self.widths)) & (self.widths > column)
        if short.any():
            raise self.refuse(int(short.argmax()), "The line has too few values.", "Complete or delete that line.")
        texts = self.texts(column)
        readings = {text: _readings(text) for text in dict.fromkeys(texts)}
        marks = [0, 1]
        for text, both in readings.items():
            marks = [mark for mark in marks if both[mark] is not None]
            if not marks:
                fault = "is not a number" if both == (None, None) else "has another decimal mark than the rows above"
                what = f"{quoted(text)} in {self.label(column)} {fault}."
                raise self.refuse(texts.index(text), what, "Correct it, or leave the cell empty.")
        unsure = next((text for text, (a, b) in readings.items() if len(marks) == 2 and a is not b and a != b), None)
        mark = marks[0] if unsure is None else self._decimal_mark(column, unsure, texts.index(unsure))
        return np.array([readings[text][mark] for text in texts], dtype=float)

    def _decimal_mark(self, column: int, text: str, row: int) -> int:
        """For a column in which every mark is followed by three digits: 0 for a point, 1 for a comma."""
        others = [_readings(cell) for other in range(len(self.headings)) for cell in self.sample(other)]
        shown = {both.index(None) ^ 1 for both in others if both.count(None) == 1}
        if len(shown) == 1:
            return shown.pop()
        if (self.file.delimiter, "." in text) in ((",", True), (";", False)):
            return int("," in text)
        if "." in text and all("." in cell or cell == "0" for cell in self.sample(column)):
            self.file.warnings.append(f"The point in {quoted(text)} and the like was read as a decimal point.")
            return 0
        as_point, as_comma = _readings(text)
        what = f"{quoted(text)} in {self.label(column)} could be {as_point:g} or {as_comma:g}."
        raise self.refuse(row, what, "Save the file with no thousands separators and with four decimals.")

    def whole_numbers(self, column: int, least: int, most: int) -> np.ndarray:
        values = self.numbers(column)
        wrong = ~((values >= least) & (values <= most) & (values == np.round(values)))
        if wrong.any():
            what = f"{self.label(column)} must be a whole number from {least} to {most}."
            raise self.refuse(int(wrong.argmax()), what, "Correct that line.")
        return values.astype(np.int64)

    def months(self, column: int) -> np.ndarray:
        """Months from 1 to 12, written as numbers or names."""
        named = [month_number(fold(text)) for text in self.texts(column)]
        return np.array(named) if all(named) else self.whole_numbers(column, 1, 12)

    def stamps_from_parts(
        self, year: int | None, month: int, day: int, hour: int | None = None, minute: int | None = None
    ) -> np.ndarray:
        """Minutes since 1970 from a column for each part. Hours that run from 1 to 24 are counted from 0."""
        months, days = self.months(month), self.whole_numbers(day, 1, 31)
        if year is None:
            years = np.full(len(days), 2000 if ((months == 2) & (days == 29)).any() else 2001)
        else:
            years = self.whole_numbers(year, 0, 2200)
        firsts = ((years - 1970) * 12 + months - 1).astype("datetime64[M]")
        dates = firsts.astype("datetime64[D]") + (days - 1)
        wrong = dates.astype("datetime64[M]") != firsts
        if wrong.any():
            raise self.refuse(int(wrong.argmax()), "There is no such date.", "Correct that line.")
        hours = np.zeros(1, dtype=int) if hour is None else self.whole_numbers(hour, 0, 24)
        minutes = 0 if minute is None else self.whole_numbers(minute, 0, 60)
        return dates.astype(np.int64) * DAY_MINUTES + (hours - (hours.min() == 1 and hours.max() == 24)) * 60 + minutes

    def stamps(self, column: int, time_column: int | None = None) -> Stamps:
        """Dates with their times. The whole column settles whether the day or the month comes first."""
        texts = self.texts(column)
        if time_column is None and all(re.fullmatch(r"\d{5}([.,]\d+)?", text) for text in texts):
            days = np.array([float(text.replace(",", ".")) for text in texts]) - _EXCEL_DAY_OF_UNIX_EPOCH
            return Stamps(np.round(days * DAY_MINUTES).astype(np.int64))
        dates, times, known = [], [], {}  # type: list[tuple[str, ...]], list[str], dict[Any, Any]
        for row, text in enumerate(texts):
            match = _DATE.fullmatch(fold(text))
            if not match:
                raise self.refuse(row, f"{quoted(text)} is not a date.", "Write it like 2024-01-31 13:00.")
            parts = tuple(filter(None, match.groups()[:6]))
            dates.append(known.setdefault(parts, parts))
            times.append(match[7])
        times = times if time_column is None else self.texts(time_column)
        clock = {text: _time_of_day(fold(text)) for text in dict.fromkeys(times)}
        for text, read in clock.items():
            if read is None:
                raise self.refuse(times.index(text), f"{quoted(text)} is not a time of day.", "Write it like 13:00.")
        minutes, offsets = np.array([clock[text] for text in times], dtype=float).T
        minutes += self._days(dates) * DAY_MINUTES
        return Stamps(minutes.astype(np.int64), None if np.isnan(offsets).any() else offsets.astype(np.int64))

    def _days(self, dates: list[tuple[str, ...]]) -> np.ndarray:
        distinct = list(dict.fromkeys(dates))
        readings = [[_day_number(parts, order) for parts in distinct] for order in ("dmy", "mdy", "ymd")]
        valid = [np.array(days) for days in readings if None not in days]
        if not valid:
            parts = distinct[min(readings, key=lambda days: days.count(None)).index(None)]
            what = f"{'/'.join(parts)} is not a date, with the day and month in the order of the other rows."
            raise self.refuse(dates.index(parts), what, "Write every date the same way, best as 2024-01-31.")
        # A two-digit year can pass for a day, but that reading scatters the rows over decades.
        valid = [days for days in valid if np.ptp(days) <= 366 + 2 * min(np.ptp(other) for other in valid)]
        differ = valid[0] != valid[-1]
        if differ.any():
            at = int(differ.argmax())
            one, other = (date.fromordinal(int(days[at]) + _UNIX_EPOCH) for days in (valid[0], valid[-1]))
            what = f"{'/'.join(distinct[at])} could be {one:%d %B %Y} or {other:%d %B %Y}, and no other row settles it."
            raise self.refuse(dates.index(distinct[at]), what, "Give a whole year, or write dates like 2024-01-31.")
        numbers = dict(zip(distinct, valid[0].tolist(), strict=True))
        return np.array([numbers[parts] for parts in dates])

    def find_stamps(self) -> tuple[Stamps | None, list[int]]:
        """The times of a table of no known layout, and the columns that they came from."""
        samples = [[fold(text) for text in self.sample(column)] for column in range(len(self.headings))]
        for column, sample in enumerate(samples):
            dated = [match for match in map(_DATE.fullmatch, sample) if match and not match[0][:8].isdigit()]
            timely = re.search(r"time|date|fecha|datum|zeit|stamp", fold(self.headings[column]))
            if 2 * len(dated) > len(sample) or (timely and sample and re.match(r"\d{8}|[2-6]\d{4}\b", sample[0])):
                if any(match[7].strip("0: ") for match in dated):
                    return self.stamps(column), [column]
                return self._date_and_time(column, samples)
        names = ("year|annee|ano|jahr", "month|mois|mes|monat", "day|jour|dia|tag", "hour|heure|hora|stunde", "minute")
        year, month, day, hour, minute = parts = [self.column(name) for name in names]
        if month is None or day is None or hour is None:
            return None, []
        return Stamps(self.stamps_from_parts(year, month, day, hour, minute)), [c for c in parts if c is not None]

    def _date_and_time(self, column: int, samples: list[list[str]]) -> tuple[Stamps, list[int]]:
        timed = [c for c, sample in enumerate(samples) if sample and re.match(r"\d{1,2}[:h]\d\d", sample[0])]
        time = timed[0] if timed else self.column("hour|heure|hora|stunde")
        return self.stamps(column, time), [column] if time is None else [column, time]

    def number_columns(self, besides: Sequence[int]) -> list[int]:
        """The columns that hold quantities, as against words, times or a count of the rows."""
        found = []
        for column in range(len(self.headings)):
            sample = [] if column in besides else self.sample(column)
            numeric = sum(_readings(text) != (None, None) for text in sample)
            top = [cells[column].strip() for cells in map(self.file.split, self.rows[:20]) if column < len(cells)]
            counts = any(top == [str(number) for number in range(start, start + 20)] for start in (0, 1))
            if 2 * numeric > len(sample) and not counts:
                found.append(column)
        return found

    def energy_unit(self, column: int) -> EnergyUnit | None:
        """The unit in the column's heading, in a units row or in a column of units."""
        unit_column = self.column("units?|unite|unidad|einheit|uom")
        listed = set() if unit_column is None else set(self.sample(unit_column))
        for text in (self.units[column], self.headings[column], " ".join(listed)):
            units = set(
                re.findall(r"(?<![a-z])(k|m|kilo|mega)?w(?:atts?)?[-. ·]?(h|hrs?|hours?)?(?![a-z])", fold(text))
            )
            if len(units) > 1:
                raise self.file.refuse(f"{quoted(text)} names more than one unit.", "Leave only the right one.")
            for prefix, hours in units:
                name = {"": "W", "k": "kW", "m": "MW"}[prefix[:1]] + hours[:1]
                return EnergyUnit(name, {"": 1e-3, "k": 1.0, "m": 1e3}[prefix[:1]], not hours)
        return None


def read_data_file(path: Path) -> DataFile:
    file = DataFile(path.name)
    text = _decode(file, _read_bytes(file, path))
    if re.match(r'\s*\{\s*"', text):
        file.json = _parse_json(file, text)
        return file
    if re.match(r"\s*<(!doctype|html|\?xml)", text, re.IGNORECASE):
        raise file.refuse("This is a web page or an XML file, not a table of data.", "Download the data as CSV.")
    text = re.sub(r"\r+\n|\r", "\n", text) if "\r" * 3 not in text else text.replace("\r", "\n")
    # Spreadsheets can pad a file with a million empty rows, so only the filled ones count.
    number, position = 1, 0
    for match in islice(re.finditer(r'^[^\S\n]*+[,;"\t |]*+[^\s\x1a].*', text, re.MULTILINE), MOST_LINES + 1):
        number, position = number + text.count("\n", position, match.start()), match.start()
        file.lines.append(match[0])
        file.line_numbers.append(number)
        if len(match[0]) > LONGEST_LINE:
            raise file.refuse(f"The line is longer than {LONGEST_LINE:,} characters.", SAVE_AS_CSV, -1)
    if len(file.lines) > MOST_LINES:
        raise file.refuse(f"The file has more than {MOST_LINES:,} lines.", "Give fewer years, or longer steps.")
    if not file.lines:
        raise file.refuse("The file is empty.", "Download or export it again.")
    file.delimiter = _delimiter(file.lines)
    return file


def table_of_records(name: str, records: Sequence[dict[str, Any]]) -> Table:
    """JSON records as a table, so that they pass the same checks as rows of text."""
    if not 0 < len(records) <= MOST_LINES or len(records[0]) > MOST_COLUMNS:
        what = f"The file must hold from 1 to {MOST_LINES:,} records of at most {MOST_COLUMNS} values."
        raise refusal(Place(file=name), what, "Download it again.")
    headings = list(records[0])
    lines = [",".join(_json_cell(record.get(heading)) for heading in headings) for record in records]
    file = DataFile(name, lines, list(range(1, len(lines) + 1)), ",", counted_in="record")
    return Table(file, headings, [""] * len(headings), list(range(len(lines))), np.full(len(lines), len(headings)))


def fold(text: str) -> str:
    """Lower case with no accents, and plain single spaces."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return tidy(text).lower().replace("−", "-")


def quoted(text: str) -> str:
    text = "".join(c if c.isprintable() else " " for c in text[:200]).strip()
    return f"“{text[:60]}…”" if len(text) > 60 else f"“{text}”"


def month_number(name: str) -> int:
    """From 1 to 12, or 0 if the folded text is not a month's name."""
    return next((n for n, start in enumerate(_MONTH_PREFIXES, 1) if re.fullmatch(rf"({start})[a-z]*\.?", name)), 0)


def stated_number(text: str) -> float | None:
    """A lone coordinate or size in a file's header, where a mark is always a decimal one."""
    match = re.fullmatch(r"[-+]?\d{1,9}([.,]\d*)?", fold(text))
    return float(match[0].replace(",", ".")) if match else None


def usual_step_minutes(minutes: np.ndarray) -> int:
    """The commonest time between one stamp and the next; 0 if there is only one."""
    steps, counts = np.unique(np.diff(np.unique(minutes)), return_counts=True)
    return int(steps[counts.argmax()]) if len(steps) else 0


def stamps_by_count(table: Table) -> np.ndarray:
    """The starts of the intervals of a table with no times, whose length must be that of a year from 1 January."""
    for year, days in ((2001, 365), (2024, 366)):  # both begin on a Monday
        for step in (60, 30, 15):
            if len(table.rows) * step == days * DAY_MINUTES:
                return (date(year, 1, 1).toordinal() - _UNIX_EPOCH) * DAY_MINUTES + np.arange(len(table.rows)) * step
    raise table.file.refuse(
        f"The file has {len(table.rows):,} values and no column of dates and times.",
        "Give a whole year from 1 January: 8,760 hourly, 17,520 half-hourly or 35,040 quarter-hourly values.",
    )


def _read_bytes(file: DataFile, path: Path) -> bytes:
    try:
        if not path.is_file():
            what = "This is a folder, not a file." if path.is_dir() else "The file was not found."
            raise file.refuse(what, "Check its name and its folder, which is counted from the workbook's.")
        with path.open("rb") as stream:
            data = stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise file.refuse(f"The file cannot be read: {error.strerror}.", "Close it in other programs.") from error
    if len(data) > MOST_BYTES:
        raise file.refuse(f"The file is larger than {MOST_BYTES // 10**6} MB.", "Give fewer years or fewer columns.")
    return data


def _decode(file: DataFile, data: bytes) -> str:
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise file.refuse(f"This is {kind}, not a text file.", "Unpack it, or save the data as CSV.")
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
        raise file.refuse("This is not a text file, or it is damaged.", SAVE_AS_CSV)
    return text


def _parse_json(file: DataFile, text: str) -> Any:
    if text.count(",") > MOST_JSON_VALUES or text.count("{") + text.count("[") > MOST_LINES:
        raise file.refuse("The file holds too many values.", "Give fewer years, or download it as CSV.")
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        place = Place(file=file.name, cell=f"line {error.lineno}" if isinstance(error, json.JSONDecodeError) else "")
        raise refusal(place, "The JSON is damaged or cut short.", "Download the file again.") from error


def _json_cell(value: Any) -> str:
    if isinstance(value, str):
        return re.sub(r'[,"\r\n]', "?", value[:80])
    return str(value) if value is None or isinstance(value, int | float) else "?"


def _delimiter(lines: list[str]) -> str:
    sample = lines[:: len(lines) // 300 + 1]
    numeric = [line for line in sample if sum(map(str.isdigit, line)) > sum(map(str.isalpha, line))] or sample
    bare = [re.sub(r'"[^"]*"', "", line) for line in numeric]
    counts = Counter(mark for line in bare for mark in ";\t|," if mark in line)
    for mark in ";\t|":
        if 2 * counts[mark] > len(bare):
            return mark
    return "," if counts[","] and not _is_one_column(lines, bare) else ""


def _is_one_column(lines: list[str], sample: list[str]) -> bool:
    """Whether lines like `0,42` are one number each, rather than an hour and a value."""
    one_number = [_readings(line) != (None, None) for line in sample]
    if sum(one_number) < 0.9 * len(sample):
        return False
    wholes = [line.partition(",")[0].strip() for line in lines[-20:]]
    return not all(a.isdecimal() and b == str(int(a[:9]) + 1) for a, b in zip(wholes[:10], wholes[1:], strict=False))


def _padded(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))


def _readings(text: str) -> tuple[float | None, float | None]:
    """The cell's value with a decimal point and with a decimal comma; None where it is malformed, NaN if blank."""
    if len(text) < 40 and _PLAIN_NUMBER.fullmatch(text):
        return float(text), None if "." in text else float(text)
    text = fold(text).replace("’", "'").removeprefix("'")
    if text in _BLANKS:
        return np.nan, np.nan
    match = len(text) < 40 and _NUMBER.fullmatch(text)
    if not match:
        return None, None
    point, comma = (with_decimal_mark(match[2], mark) for mark in ".,")
    sign, exponent = match[1], match[3] or ""
    return float(sign + point + exponent) if point else None, float(sign + comma + exponent) if comma else None


def _day_number(parts: tuple[str, ...], order: str) -> int | None:
    day, month, year = (parts[order.index(letter)] for letter in "dmy")
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    try:
        century = 0 if len(year) == 4 else 1900 if int(year) >= 60 else 2000
        return date(century + int(year), month_number(month) or int(month), int(day)).toordinal() - _UNIX_EPOCH
    except ValueError:
        return None


def _time_of_day(text: str) -> tuple[float, float] | None:
    """Minutes after midnight, and the UTC offset in minutes or NaN. A range of times is read as its start."""
    span = _TIME_RANGE.fullmatch(text)
    match = _TIME.fullmatch(span[1] if span else text or "0")
    if not match:
        return None
    hour, minute, second = (int(part or 0) for part in match.groups()[:3])
    half, utc, sign, zone_hours, zone_minutes = match.groups()[3:]
    if minute > 59 or second > 59 or hour * 60 + minute > (779 if half else DAY_MINUTES):
        return None
    hour = hour % 12 + 12 * (half == "p") if half else hour
    offset = int(f"{sign}1") * (int(zone_hours) * 60 + int(zone_minutes or 0)) if sign else 0 if utc else np.nan
    return hour * 60 + minute + (second >= 30), offset
