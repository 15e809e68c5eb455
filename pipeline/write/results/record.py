"""The sheet Record: a mark for each cell as it was written, by which an edit is found when the workbook comes back."""

from collections.abc import Collection

from ...language import _
from ...parse import cell_marks
from ..styles import Page

_MOST_CELLS = 120_000  # so that the sheets with a record can be read within a study's limits
_LETTERS_IN_A_CELL = 30_000


def _marks(page: Page, inputs: Collection[tuple[str, int, int]]) -> str:
    marks: cell_marks.Marks = {}
    for (row, column), (value, formula) in page.filled.items():
        if (page.name, row, column) not in inputs and (formula or str(value).strip()):
            mark = cell_marks.mark_of_formula(formula) if formula else cell_marks.mark_of_value(value)
            marks.setdefault(row + 1, {})[column + 1] = mark
    return cell_marks.written(marks)


def write_record(record: Page, inputs: Collection[tuple[str, int, int]]) -> None:
    """`inputs` are the cells that have a copy of their own. A sheet that is too large has only its name here."""
    pages, row, room = [x for x in record.book.pages if x is not record], 3, _MOST_CELLS
    record.put(0, 0, record.name, "title")
    record.put(1, 0, _("If this workbook is sent back, these marks show which cells were edited. Leave them."), "note")
    record.widths([24, 60])
    record.leave_off_paper()
    for page in sorted(pages, key=lambda page: len(page.filled)):
        text = _marks(page, inputs) if (room := room - len(page.filled)) >= 0 else ""
        for start in range(0, len(text) or 1, _LETTERS_IN_A_CELL):
            record.put(row, 0, page.name)
            record.put(row, 1, text[start : start + _LETTERS_IN_A_CELL], "note", "@")
            row += 1
