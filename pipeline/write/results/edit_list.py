"""The live list of the inputs that have been edited: all are on a sheet, and the Summary picks the edited ones."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ... import units
from ...assumptions.inputs import BLANK, COLUMNS
from ...assumptions.results_labels import AS_RUN, NOW
from ...formula.expression import literal
from ...language import _
from ..styles import Page
from .addresses import Location

EDITS = _("Edits")
_HEAD_ROW, _COUNT, _LABEL, _UNIT, _THEN, _NOW = 3, 0, 1, 2, 3, 4
_MOST_ON_SUMMARY, _LONGEST_RUN = 20, 101
_SHOWN = "[>=1000]#,##0;General"


class Editable(NamedTuple):
    """An input's cell or run of cells, and the copy of it as run."""

    labels: Sequence[str]  # of each cell
    unit: str  # as declared
    unit_words: str
    now: Location
    then: Location


def _cell(location: Location, position: int) -> str:
    row, column = location.cell(position)
    return replace(location, row=row, column=column, length=1).range_address


def _shown(cell: str, unit: str) -> str:
    """TEXT() would need the reader's own decimal mark."""
    figure = f'IF(ISNUMBER({cell}),ROUND(100*{cell},6)&"%",{cell})' if unit == units.RATE else cell
    return f'IF({cell}&""="",{literal(BLANK)},{figure})'


class EditList:
    """Writes the sheet Edits, whose first column counts the edits so far."""

    def __init__(self, page: Page, inputs: Sequence[Editable]) -> None:
        self.page, self.row = page, _HEAD_ROW
        page.put(0, 0, page.name, "title")
        page.put(1, 0, _("Every input has a row here, which shows its values once it has been edited."), "note")
        page.band(_HEAD_ROW, [_("Edits so far"), _("Input"), COLUMNS["unit"], AS_RUN, NOW], "head")
        page.widths([12, 60, 18, 20, 20])
        page.sheet.freeze_panes(_HEAD_ROW + 1, 0)
        page.leave_off_paper()
        for x in inputs:
            if x.now.length > _LONGEST_RUN:
                changed = f'SUMPRODUCT(1*({x.now.range_address}&""<>{x.then.range_address}&""))'
                label = _("{first}, or a later row", first=x.labels[0])
                self._row(label, "", f"{changed}>0", '""', f"{literal(_('Cells edited: '))}&{changed}")
                continue
            for at, label in enumerate(x.labels):
                now, then = _cell(x.now, at), _cell(x.then, at)
                self._row(label, x.unit_words, f'{now}&""<>{then}&""', _shown(then, x.unit), _shown(now, x.unit))
        self.count = Location(page.name, self.row, _COUNT).range_address

    def _row(self, label: str, unit: str, is_edited: str, then: str, now: str) -> None:
        page, row = self.page, self.row + 1
        before, own = "0" if self.row == _HEAD_ROW else f"A{row}", f"A{row + 1}"
        page.put(row, _COUNT, 0, "note", formula=f"{before}+IFERROR(IF({is_edited},1,0),1)")
        page.put(row, _LABEL, label)
        page.put(row, _UNIT, "" if unit == units.RATE else unit, "note")
        for column, formula in ((_THEN, then), (_NOW, now)):
            page.put(row, column, "", "right", _SHOWN, f'IF({own}>{before},{formula},"")')
        self.row = row

    def _of_edit(self, number: int, column: int) -> str:
        counts, cells = (
            Location(self.page.name, _HEAD_ROW + 1, at, self.row - _HEAD_ROW, down=True).range_address
            for at in (_COUNT, column)
        )
        found = f"INDEX({cells},MATCH({number},{counts},0))" + ('&""' if column == _UNIT else "")
        return f'IF({self.count}<{number},"",{found})'

    def show(self, page: Page, row: int) -> None:
        """On the Summary, in rows that are empty until something is edited."""
        heads = {0: _("Edited since the run"), 3: AS_RUN, 4: NOW}
        for column, head in heads.items():
            page.put(
                row,
                column,
                "",
                "strong right" if column else "subtitle",
                formula=f'IF({self.count}>0,{literal(head)},"")',
            )
        for number in range(1, _MOST_ON_SUMMARY + 1):
            page.paragraph(row + number, range(3), "", 1, "small", self._of_edit(number, _LABEL))
            for at, column, style in ((3, _THEN, "right"), (4, _NOW, "strong right"), (5, _UNIT, "note indent")):
                page.put(row + number, at, "", f"{style} small", _SHOWN, self._of_edit(number, column))
            page.set_height(row + number, 13)
        more = _("There are more on the sheet {sheet}.", sheet=self.page.name)
        page.put(
            row + _MOST_ON_SUMMARY + 1,
            0,
            "",
            "strong",
            formula=f'IF({self.count}>{_MOST_ON_SUMMARY},{literal(more)},"")',
        )
