"""Formulas that notice an edit which the model would not follow: a grey cell, a number as text, a new row."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from ...assumptions.kinds import LARGE, Assumption
from ...assumptions.results_labels import COPIES
from ...language import _
from ..styles import Page
from .addresses import Location
from .edit_list import Editable

_ROWS_BELOW, _COLUMNS_BESIDE = 500, 25  # in which a new entry is noticed
_TITLE_ROWS = 3  # not counted, since one of them may show the checks' own result
_COPIES_DOWN_FROM = 20  # the rows above are for the runs that go across


@dataclass(frozen=True)
class Watched:
    """A run of cells, with what they held when the study ran."""

    label: str
    location: Location
    cells: Sequence[Any]
    live: Assumption | None = None  # what they must be valid as, if the model follows them
    must_stay: str = ""  # "filled" or "blank", if the run chose a formula on that
    rows: Sequence[str] = ()  # the label of each cell, if they are inputs
    unit: str = ""
    unit_words: str = ""


@dataclass
class Guarded:
    """A sheet of inputs. Outside its watched cells and its `free` ones, nothing may be added."""

    page: Page
    watched: list[Watched] = field(default_factory=list)
    free: list[Location] = field(default_factory=list)  # notes
    unread: list[Location] = field(default_factory=list)  # cells of a live run that no formula reads


def bounds(assumption: Assumption, lowest: str, highest: str) -> list[str]:
    valid = assumption.valid
    tests = [f"{lowest}{'>' if valid.open_low else '>='}{valid.low:.15g}"]
    return tests + ([f"{highest}{'<' if valid.open_high else '<='}{valid.high:.15g}"] if valid.high < LARGE else [])


def _all_valid(column: Assumption, location: Location) -> str:
    cells, is_needed = location.range_address, column.required or column.default is not None
    if column.is_text:
        return f"COUNTA({cells})={location.length}" if is_needed else "TRUE"
    tests = bounds(column, f"MIN({cells})", f"MAX({cells})") + (
        [f"SUMPRODUCT(MOD({cells},1))=0"] if column.integer else []
    )
    numbers = f"COUNT({cells})={location.length if is_needed else f'COUNTA({cells})'}"
    return f"IF({numbers},IF(COUNT({cells})>0,AND({','.join(tests)}),TRUE),FALSE)"


class Copies:
    """Keeps the watched cells' values as run, beside the checks and off the printed page."""

    def __init__(self, page: Page, column: int) -> None:
        self.page, self.first, self.column, self.row = page, column, column, 3
        self.changes: list[str] = []  # formulas that count the live cells that were changed
        self.editable: list[Editable] = []
        page.put(1, column, COPIES, "note")

    def _changed(self, watched: Watched) -> str:
        """A formula for the number of cells that differ. Runs down are copied side by side, and those across below."""
        if watched.location.down:
            copy = replace(watched.location, sheet=self.page.name, row=_COPIES_DOWN_FROM, column=self.column)
            self.page.put(copy.row - 1, copy.column, watched.label, "note")
            self.column += 1
        else:
            copy = replace(watched.location, sheet=self.page.name, row=self.row, column=self.first + 1)
            self.page.put(copy.row, self.first, watched.label, "note")
            self.row += 1
        for at, value in enumerate(watched.cells):
            self.page.put(*copy.cell(at), value, "note")
        if watched.rows:
            self.editable.append(Editable(watched.rows, watched.unit, watched.unit_words, watched.location, copy))
        return f'SUMPRODUCT(1*({watched.location.range_address}&""<>{copy.range_address}&""))'

    def tests(self, sheet: Guarded) -> list[tuple[str, str]]:
        """Each check's label, and a formula that is true while it holds."""
        name, valid, grey = sheet.page.name, [], []
        for watched in sheet.watched:
            if watched.live:
                self.changes.append(self._changed(watched))
                valid.append(_all_valid(watched.live, watched.location))
                count = f"COUNTA({watched.location.range_address})"
                grey += [f"{count}{'>' if watched.must_stay == 'filled' else '='}0"] if watched.must_stay else []
            else:
                grey.append(f"{self._changed(watched)}=0")
        grey += [f"COUNTA({location.range_address})=0" for location in sheet.unread]
        runs = [*(watched.location for watched in sheet.watched), *sheet.free]
        known = {location.cell(at) for location in runs for at in range(location.length)}
        last_row, last_column = map(max, zip(*sheet.page.filled.keys() | known, strict=True))
        area = xl_range_abs(_TITLE_ROWS, 0, last_row + _ROWS_BELOW, last_column + _COLUMNS_BESIDE)
        others = f"COUNTA({quote_sheetname(name)}!{area})" + "".join(
            f"-COUNTA({location.range_address})" for location in runs
        )
        tables = {x.row if x.down else 0: x for x in reversed(runs)}
        size = [f"{others}={sum(row >= _TITLE_ROWS for row, column in sheet.page.filled.keys() - known)}"]
        size += [f"{'ROWS' if x.down else 'COLUMNS'}({x.range_address})={x.length}" for x in tables.values()]
        found = [
            (_("{sheet}: every yellow cell is valid, and no number is held as text", sheet=name), valid),
            (_("{sheet}: no cell that needs a new run has been changed", sheet=name), grey),
            (_("{sheet}: no row or entry has been added or removed (run again for that)", sheet=name), size),
        ]
        return [(label, f"AND({','.join(tests)})") for label, tests in found if tests]
