"""A workbook's sheet of data as lines of text, so that it passes the same checks as a CSV file."""

import re
import warnings
import zipfile
from dataclasses import replace
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...language import _, joined
from .text import MOST_COLUMNS, DataFile, read_data_file

_MOST_CELLS = 3_000_000  # counting the gaps to the left of a filled cell
_LARGER_THAN_A_STUDY = 5  # a million cells: a year of quarter-hours in 28 columns
_SAVE_THE_SHEET = _("Save the sheet of readings alone, as CSV or as a workbook.")


def read_text_or_sheet(path: Path) -> DataFile:
    return _read_data_sheet(path) if _is_workbook(path) else read_data_file(path)


def _is_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return any(name.lower().startswith("xl/") for name in archive.namelist())
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False  # the reader of text says what it is instead


def _read_data_sheet(path: Path) -> DataFile:
    """The one sheet that holds far more than any other."""
    sheets = _sheets(path)
    sizes = {name: sum(len(line.split()) for line in sheet.lines) for name, sheet in sheets.items()}
    if not any(sizes.values()):
        raise DataFile(path.name).refuse(_("The workbook is empty."), _("Export it again."))
    large = [name for name, size in sizes.items() if 5 * size > max(sizes.values())]
    if len(large) > 1:
        what = _("Several sheets could hold the readings: {sheets}.", sheets=", ".join(large[:12]))
        raise DataFile(path.name).refuse(what, joined([_SAVE_THE_SHEET, _("Put all the months on it.")]))
    if sum(map(bool, sizes.values())) > 1:
        sheets[large[0]].warnings.append(
            _("Of the workbook's sheets, only the largest is read: {sheet}.", sheet=large[0])
        )
    return sheets[large[0]]


def _sheets(path: Path) -> dict[str, DataFile]:
    import openpyxl  # slow to import, and most data files are text

    from ...parse.package import SLIM_DOWN, damaged, open_package

    try:
        package = open_package(path, lambda name: True, _LARGER_THAN_A_STUDY)
    except InputError as error:
        problem = error.problems[0]  # its advice on limits is for a workbook of assumptions
        if problem.remedy != SLIM_DOWN:
            raise
        raise InputError([replace(problem, remedy=_("Save the readings as CSV."))]) from None
    if package.has_formulas and package.never_calculated:
        what = _("The workbook's formulas have never been calculated.")
        raise DataFile(path.name).refuse(what, _("Open it in Excel and save it again."))
    sheets = {name: DataFile(path.name, delimiter="\t", sheet=name) for name in package.kept}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and dates that openpyxl does not know
            book = openpyxl.load_workbook(package.content, read_only=True, data_only=True)
            if package.counts_from_1904:
                book.epoch = datetime(1904, 1, 1)
            for file, sheet in zip(sheets.values(), book.worksheets, strict=True):
                _fill(file, sheet)
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl has no one type for a malformed file
        raise damaged(path) from None
    return sheets


def _fill(file: DataFile, sheet: Any) -> None:
    sheet.reset_dimensions()  # other programs often state them wrongly
    rows, cells = [], 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if (cells := cells + len(values) + 1) > _MOST_CELLS or len(values) > MOST_COLUMNS:
            raise file.refuse(
                _("A sheet has more than {most} columns, or too many rows.", most=MOST_COLUMNS), _SAVE_THE_SHEET
            )
        if any(texts := [_text(value) for value in values]):
            rows.append(texts)
            file.line_numbers.append(number)
    # Empty columns at the left are only a margin, and an empty cell at the right is a gap and not a short row.
    left = min((next(column for column, text in enumerate(row) if text) for row in rows), default=0)
    width = max(map(len, rows), default=0)
    file.lines = ["\t".join(row[left:] + [""] * (width - len(row))) for row in rows]


def _text(value: object) -> str:
    if isinstance(value, datetime) and value.year <= 1904:  # a time of 24:00
        value = value - (datetime(1904, 1, 1) if value.year == 1904 else datetime(1899, 12, 31))
    if isinstance(value, timedelta):
        return "{:02}:{:02}".format(*divmod(round(value / timedelta(minutes=1)), 60))
    if isinstance(value, datetime | time):
        return str(value)
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value:.10f}"  # so the point cannot pass for a grouping
    return "" if value is None else re.sub(r'[\s"]+', " ", str(value)[:500]).strip()
