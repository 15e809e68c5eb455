"""Where each assumption and line stands in the results workbook, and its formula in Excel's words."""

from dataclasses import dataclass
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from ...formula.expression import Expr, Line, Named, Values
from ...formula.functions import as_run, if_study, simulated
from ...layout.exhibits import NOT_AVAILABLE
from ...parties.released import RENAMED


@dataclass(frozen=True)
class Location:
    """The cell, or run of cells, that holds a line or an assumption."""

    sheet: str
    row: int
    column: int
    length: int = 1
    down: bool = False

    def cell(self, position: int = 0) -> tuple[int, int]:
        return (self.row + position, self.column) if self.down else (self.row, self.column + position)

    def address(self, position: int, seen_from: str) -> str:
        address = xl_rowcol_to_cell(*self.cell(position))
        return address if seen_from == self.sheet else f"{quote_sheetname(self.sheet)}!{address}"

    @property
    def range_address(self) -> str:
        ends = dict.fromkeys(xl_rowcol_to_cell(*self.cell(at), True, True) for at in (0, self.length - 1))
        return f"{quote_sheetname(self.sheet)}!{':'.join(ends)}"


@dataclass
class _Cells:
    """Single figures and whole lines go by their defined names, and one year of a line by its address."""

    locations: dict[Named, Location]
    values: Values | None
    sheet: str
    position: int
    none: str
    in_words: bool = False

    def name(self, named: Named, shift: int = 0) -> str:
        return self.locations[named].address(self.position + shift, self.sheet) if named.axis else named.key

    def range_of(self, named: Named) -> str:
        return named.key

    def range_to_date(self, named: Named) -> str:
        location = self.locations[named]
        first = xl_rowcol_to_cell(*location.cell(), row_abs=location.down, col_abs=not location.down)
        sheet = "" if location.sheet == self.sheet else f"{quote_sheetname(location.sheet)}!"
        return f"{sheet}{first}:{xl_rowcol_to_cell(*location.cell(self.position))}"


class Addresses:
    """Turns formulas into Excel's, by knowing where each line is."""

    def __init__(self, values: Values) -> None:
        self.values = values
        self.locations: dict[Named, Location] = {}

    def formula(self, expr: Expr, sheet: str, position: int = 0, none: str = NOT_AVAILABLE) -> str:
        return expr.render(_Cells(self.locations, self.values, sheet, position, none)).text

    def is_value(self, line: Line) -> bool:
        """Whether the workbook holds the line as values, because no cell formula can give it."""
        formula = line.formula
        while isinstance(formula, if_study):
            formula = formula.taken(self.values)
        return line.is_a_sum(self.values) or isinstance(formula, simulated | as_run)

    def define_names(self, workbook: Any) -> None:
        by_name = {named.key: location for named, location in self.locations.items()}
        for name, location in ({old: by_name[new] for old, new in RENAMED.items() if new in by_name} | by_name).items():
            workbook.define_name(name, f"={location.range_address}")
