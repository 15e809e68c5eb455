"""What each scenario held and gave when the study ran, kept beside the checks and off the printed page."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...assumptions.results_labels import SCENARIOS_SHOWN
from ...language import _
from ..styles import Page
from .addresses import Location
from .picker import Picker

PICKER = "scenario"  # the defined name of the cell that picks one
PICKED, NUMBER, SHOWN = "scenario.picked", "scenario.number", "scenario.shown"
_COLUMN = 5


@dataclass(frozen=True)
class Linked:
    """What another sheet puts in a cell."""

    value: Any
    formula: str
    cells: str = ""  # of every scenario


def of_the_scenario(cells: str, blank_is_zero: bool = False) -> str:
    cell = f"INDEX({cells},1,{NUMBER})"
    return cell if blank_is_zero else f'IF({cell}="","",{cell})'


class AsRun:
    """Keeps each scenario's inputs and figures as they were in the run."""

    def __init__(self, page: Page, picker: Picker) -> None:
        self.page, self.picker, self.row = page, picker, 2
        self.next_column = _COLUMN + len(picker.names) + 2
        page.sheet.set_column(_COLUMN, _COLUMN, 45)
        page.put(1, _COLUMN, _("What each scenario held and gave when the study ran."), "note")
        order = list(picker.cases)
        self.names = self._across(_("Every scenario"), picker.names)
        numbers = [order.index(name) + 1 if name in order else 0 for name in picker.names]
        numbered = self._across(_("Its number, or 0 if it needs a new run"), numbers)
        number = picker.position + 1
        self._named(PICKED, _("Number of the one picked"), number, f'SUMPRODUCT(({self.names}={PICKER}&"")*{numbered})')
        self._named(NUMBER, _("Number of the one shown"), number, f"IF({PICKED}>0,{PICKED},{number})")
        shown = self._across(SCENARIOS_SHOWN, order, "strong")
        self._named(SHOWN, _("The one shown"), picker.run, of_the_scenario(shown, blank_is_zero=True))

    def last_kept(self, length: int) -> Location:
        return Location(self.page.name, self.row, _COLUMN + 1, length)

    def _across(self, label: str, values: Sequence[Any], style: str = "note") -> str:
        self.row += 1
        self.page.put(self.row, _COLUMN, label, style)
        for at, value in enumerate(values, _COLUMN + 1):
            self.page.put(self.row, at, value, style)
        return self.last_kept(len(values)).range_address

    def _named(self, name: str, label: str, value: Any, formula: str) -> None:
        self.page.book.workbook.define_name(name, f"={self._across(label, [None])}")
        self.page.put(self.row, _COLUMN + 1, value, "note", formula=formula)

    def kept(self, label: str, values: Sequence[Any], blank_is_zero: bool = False) -> Linked:
        """A value for each scenario that can be shown, or one for all. A text stays in its cell, out of formulas."""
        cells, value = self._across(label, values), values[self.picker.position if len(values) > 1 else 0]
        if len(values) == 1:
            return Linked(value, cells)
        blank = 0 if blank_is_zero else ""
        return Linked(blank if value is None else value, of_the_scenario(cells, blank_is_zero), cells)
