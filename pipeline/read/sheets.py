"""A workbook's sheets as cells that know their place, their number format and their faults."""

import warnings
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.escape import unescape

from ..errors import Place, refusal
from ..language import _
from ..parse.package import Package, damaged, open_package

MOST_ROWS = 5000
_MOST_CELLS = 3_000_000  # counting the gaps to the left of a filled cell
UNCALCULATED = object()  # the value of a formula that has none stored


@dataclass(frozen=True)
class Cell:
    """A cell's value, place and number format."""

    value: Any
    place: Place
    number_format: str = "General"


@dataclass
class Sheet:
    """A sheet's filled cells."""

    place: Place
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)  # filled cells only
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)  # left, top, right, bottom
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column

    def at(self, row: int, column: int) -> Place:
        return Place(self.place.file, self.place.sheet, f"{get_column_letter(column)}{row}")

    def cell(self, row: int, column: int | None, alike: Collection[int] = ()) -> Cell | None:
        """A merged range fills every row of its first column, and also its other columns if that one is in `alike`."""
        if column is None:
            return None
        if column in self.rows.get(row, ()):
            return self.rows[row][column]
        for left, top, right, bottom in self.merges:
            if top <= row <= bottom and left <= column <= right and (left == column or left in alike):
                return self.rows[top][left]
        return None


def _cells(package: Package, stored_values: bool) -> Iterator[tuple[str, Any]]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and dates that openpyxl does not know
        book = openpyxl.load_workbook(package.content, read_only=True, data_only=stored_values)
        for name, sheet in zip(package.kept, book.worksheets, strict=True):
            sheet.reset_dimensions()  # other programs often state them wrongly
            cells = 0
            for row in sheet.iter_rows():
                if (cells := cells + len(row)) > _MOST_CELLS:
                    raise OverflowError(name)
                yield from ((name, cell) for cell in row if hasattr(cell, "row"))


def _number_format(cell: Any) -> str:
    try:
        return cell.number_format or "General"
    except IndexError:  # the cell names a style that the workbook does not have
        return "General"


def _fill(sheets: dict[str, Sheet], package: Package, is_long: Callable[[str], bool]) -> None:
    with_formulas = _cells(package, stored_values=False) if package.has_formulas else ()
    for name, cell in with_formulas:
        if cell.data_type == "f":
            sheets[name].formulas[cell.row, cell.column] = str(getattr(cell.value, "text", cell.value))
    for name, cell in _cells(package, stored_values=True):
        sheet, value = sheets[name], unescape(cell.value) if isinstance(cell.value, str) else cell.value
        # Programs that write formulas without computing them store nothing, or a zero and a request to compute.
        absent = (value is None and cell.data_type != "str") or (value == 0 and package.never_calculated)
        if absent and (cell.row, cell.column) in sheet.formulas:
            value = UNCALCULATED
        if value is not None and not (isinstance(value, str) and not value.strip().strip("\u200b\ufeff")):
            place = sheet.at(cell.row, cell.column)
            sheet.rows.setdefault(cell.row, {})[cell.column] = Cell(value, place, _number_format(cell))
            if len(sheet.rows) > MOST_ROWS and not is_long(name):
                raise OverflowError(name)


def read_sheets(
    path: Path, wanted: Callable[[str], bool], is_long: Callable[[str], bool] = lambda name: False
) -> tuple[list[str], list[Sheet]]:
    """The names of all the sheets, and the cells of those that are wanted. A long one may have more rows."""
    package = open_package(path, wanted)
    sheets = {name: Sheet(Place(path.name, name)) for name in package.kept}
    try:
        if sheets:
            _fill(sheets, package, is_long)
        for name, sheet in sheets.items():
            ranges = map(range_boundaries, package.merges[name])
            sheet.merges = [bounds for bounds in ranges if bounds[0] in sheet.rows.get(bounds[1], ())]
    except OverflowError as error:
        if error.args[0] not in sheets:
            raise damaged(path) from None
        what = _(
            "The sheet is beyond the limit of {rows:,} filled rows or {cells:,} cells.",
            rows=MOST_ROWS,
            cells=_MOST_CELLS,
        )
        raise refusal(sheets[error.args[0]].place, what, _("Move other data to a sheet of its own.")) from None
    except MemoryError:
        raise
    except Exception:  # openpyxl has no one type for a malformed file
        raise damaged(path) from None
    return package.sheet_names, list(sheets.values())
