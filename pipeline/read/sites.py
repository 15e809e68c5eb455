"""The sites of a portfolio, from the sheet Sites or a file like it: a row to a site, and a column to an assumption."""

import csv
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..assumptions import catalogue as a
from ..assumptions.company import OF_THE_COMPANY
from ..assumptions.inputs import ListRow
from ..assumptions.kinds import Assumption
from ..assumptions.lists import sites
from ..assumptions.names import find_assumption, suggest_assumption
from ..assumptions.schema import check_values
from ..errors import InputError, Place, Problem, refusal
from ..language import _, joined, ngettext
from ..parse.names import fold
from .headings import TOTAL, filled_columns, ignored_column, known_as, label_and_unit
from .sheets import Cell, Sheet, read_sheets
from .values import Values, shown_text

_OTHER_HEADINGS = {"sitename": "name", "remark": "note", "remarks": "note"}
_HEADINGS_WITHIN = 20  # rows


class SiteRows(NamedTuple):
    """The rows as far as they could be read, what is wrong with them, and what their reader should know."""

    rows: tuple[ListRow, ...]
    problems: list[Problem]
    notices: list[Problem]


class SiteColumn(NamedTuple):
    key: str
    like: Assumption
    unit: str


def site_assumption(heading: str, place: Place) -> Assumption:
    """The assumption that heads a column. Raises InputError unless a site may have its own."""
    found = find_assumption(heading)
    if found is None:
        remedy = suggest_assumption(heading) or _('Use an assumption\'s label, or head the column "Note".')
        raise refusal(place, _('The column "{heading}" is not known.', heading=heading[:60]), remedy)
    if found in OF_THE_COMPANY:
        what = _('"{label}" belongs to the company, so it cannot differ between sites.', label=found.label)
        raise refusal(place, what, _("Remove the column, and fill it among the study's assumptions."))
    return found


def _own_columns() -> dict[str, str]:
    """The columns that are no assumption, by their folded headings."""
    return known_as({name: column.label for name, column in sites.columns.items()}) | _OTHER_HEADINGS


def _head_row(sheet: Sheet) -> int | None:
    own = _own_columns()

    def heads_sites(row: int) -> bool:
        labels = [label_and_unit(shown_text(cell))[0] for cell in sheet.rows[row].values()]
        return any(own.get(fold(x)) == "name" for x in labels) or (
            len(labels) > 1 and find_assumption(labels[0]) is a.site
        )

    return next(filter(heads_sites, sorted(sheet.rows)[:_HEADINGS_WITHIN]), None)


def _columns(sheet: Sheet, head_row: int, problems: list[Problem]) -> dict[int, SiteColumn]:
    found, own_columns = dict[int, SiteColumn](), _own_columns()
    for number, cell in sheet.rows[head_row].items():
        text = shown_text(cell)
        label, unit = (text, "") if find_assumption(text) else label_and_unit(text)
        try:
            own = own_columns.get(fold(label))
            like = sites[own] if own else site_assumption(label, cell.place)
            column = SiteColumn(own or like.key, like, unit)
            if earlier := next((at for at, x in found.items() if x.key == column.key != "note"), None):
                what = _('The heading "{heading}" repeats {cell}.', heading=text, cell=sheet.at(head_row, earlier).cell)
                raise refusal(cell.place, what, _("Keep one such column, or rename the other."))
            found[number] = column
        except InputError as error:
            problems += error.problems
    if all(x.key != "name" for x in found.values()):
        what = _('The sites have no column "{label}".', label=sites["name"].label)
        remedy = _('Add it. The column "{label}" picks a row of monthly sun.', label=a.site.label)
        problems.append(Problem(sheet.at(head_row, min(sheet.rows[head_row])), what, remedy))
    return found


def fits_sites(sheet: Sheet) -> bool:
    """Whether a sheet is headed as a list of sites."""
    return _head_row(sheet) is not None


def _row(sheet: Sheet, number: int, columns: dict[int, SiteColumn], values: Values, problems: list[Problem]) -> ListRow:
    cells: dict[str, Any] = {"name": None}
    places = {}
    for at, (key, like, unit) in columns.items():
        if (cell := sheet.cell(number, at)) is None:
            continue
        try:
            cells[key], places[key] = shown_text(cell) if key == "note" else values.read(cell, like, unit), cell.place
        except InputError as error:
            problems += error.problems
    place = sheet.at(number, next(at for at, x in columns.items() if x.key == "name"))
    if not cells["name"] and all(problem.place != place for problem in problems[-len(columns) :]):
        problems.append(Problem(place, _("The site has no name."), _("Fill it, or clear the row.")))
    return ListRow(cells, place, places)


def _fewer(notices: Sequence[Problem]) -> Iterator[Problem]:
    """One notice for a column stands for the others in it."""
    by_column: dict[str, list[Problem]] = {}
    for notice in notices:
        by_column.setdefault(notice.place.cell.rstrip("0123456789"), []).append(notice)
    for first, *others in by_column.values():
        more = ngettext("So for {count:,} more row.", "So for {count:,} more rows.", len(others)) if others else ""
        yield Problem(first.place, joined([first.what, more]), first.remedy)


def read_sites_sheet(sheet: Sheet, values: Values) -> SiteRows:
    """Reads every row, so that all the bad cells are reported at once."""
    head_row, problems = _head_row(sheet), list[Problem]()
    if head_row is None:
        remedy = _('Head one column "{label}", and each other with an assumption\'s label.', label=sites["name"].label)
        is_table = any(len(cells) > 1 for cells in sheet.rows.values())
        return SiteRows((), [Problem(sheet.place, _("No row has this sheet's headings."), remedy)] * is_table, [])
    columns, notices, body = _columns(sheet, head_row, problems), [], []
    if all(x.key != "name" for x in columns.values()):
        return SiteRows((), problems, [])
    for number in (x for x in sorted(sheet.rows) if x > head_row):
        filled = [cell for at, cell in sheet.rows[number].items() if at in columns and columns[at].key != "note"]
        if filled and TOTAL.fullmatch(fold(shown_text(filled[0]))):
            notices.append(Problem(filled[0].place, _("This row is a total, and is left out.")))
        elif filled:
            body.append(number)
    if len(body) > sites.most_rows:
        raise refusal(
            sheet.place, _("The sheet has more than {count:,} rows.", count=sites.most_rows), _("Split the study.")
        )
    notices += [
        Problem(sheet.at(head_row, at), ignored_column("")) for at in filled_columns(sheet, body, sheet.rows[head_row])
    ]
    rows = [_row(sheet, number, columns, values, problems) for number in body]
    cells = [(row, key) for row in rows for key in row if key in a.CATALOGUE]
    invalid = {x.place: x for x in check_values((a.CATALOGUE[key], row[key], row.at(key)) for row, key in cells)}
    for row, key in cells:
        if row.at(key) in invalid:
            del row[key]
    if len(columns) > 2 and len(bare := [row for row in rows if {*row} == {"name"}]) < len(rows) / 2:
        what = _("This row has only a name, and counts as a site with the study's values.")
        notices += _fewer([Problem(row.place, what, _("Remove it if it is a heading or a footnote.")) for row in bare])
    named = tuple(row for row in rows if row["name"])
    return SiteRows(named, [*problems, *invalid.values()], [*notices, *_fewer(values.notices)])


def _decimal_mark(texts: Sequence[str], delimiter: str) -> str:
    """The mark that the file's own numbers show to be the decimal one, or nothing if they leave it in doubt."""
    if delimiter == ",":
        return "."
    sure = {
        x[2] for text in texts if (x := re.fullmatch(r"-?(\d*)([.,])(\d+)", text)) and (len(x[3]) != 3 or x[1] == "0")
    }
    return sure.pop() if len(sure) == 1 else ""


def _text_sheet(path: Path) -> Sheet:
    from ..datafiles.delimited.text import read_data_file

    file, sheet = read_data_file(path), Sheet(Place(path.name))
    reader = csv.reader((f"{x}\n" for x in file.lines), delimiter=file.delimiter or "\t", skipinitialspace=True)
    try:
        numbered = [(file.line_numbers[reader.line_num - 1], line) for line in reader]  # a note may run over lines
    except csv.Error:
        raise refusal(sheet.place, _("A quotation mark in the file is never closed."), _("Export it again.")) from None
    lines = [line for _number, line in numbered]
    mark = _decimal_mark([text.strip() for line in lines for text in line], file.delimiter)
    decimal = re.compile(rf"-?\d*{re.escape(mark)}\d+([eE][-+]?\d+)?" if mark else "(?!)")
    for number, line in numbered:
        for at, text in enumerate(map(str.strip, line), 1):
            if text:
                value = float(text.replace(",", ".")) if decimal.fullmatch(text) else text
                sheet.rows.setdefault(number, {})[at] = Cell(value, sheet.at(number, at))
    return sheet


def read_sites_file(path: Path, currency: str) -> SiteRows:
    """Reads a CSV file, or the one sheet of a workbook that has a column of names."""
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        sheets = [x for x in read_sheets(path, lambda name: True, lambda name: True)[1] if _head_row(x) is not None]
    else:
        sheets = [_text_sheet(path)]
    if len(sheets) > 1:
        what = _("Several sheets could hold the sites: {sheets}.", sheets=", ".join(x.place.sheet for x in sheets))
        raise refusal(Place(path.name), what, _("Keep just one."))
    found = read_sites_sheet(sheets[0], Values(currency)) if sheets else SiteRows((), [], [])
    if not found.rows and not found.problems:
        remedy = _('Head one column "{label}", and each other with an assumption\'s label.', label=sites["name"].label)
        raise refusal(Place(path.name), _("The file has no sites."), remedy)
    return found
