"""The lists of a results workbook. Their copies from the run are on the sheet Checks, in the lists' own order."""

from ...assumptions.inputs import is_same
from ...assumptions.kinds import Assumption, Listing
from ...assumptions.lists import OF_THE_PROJECT
from ...assumptions.results_labels import CHECKS, COPIES, LISTS, NAME_IN_FORMULAS
from ...errors import Problem
from ...language import _, in_every_language
from ..headings import label_and_unit
from ..sheets import Cell, Sheet
from ..values import shown_text
from .cells import BY_HAND, Reading, find_label, plain_value

_Copy = tuple[str, dict[int, Cell]]  # its label, and its filled cells by their number from 1


def _copies(reading: Reading) -> tuple[list[_Copy], list[_Copy]]:
    """Those that run across, which stand one under another; and those that run down, side by side below them."""
    sheet = reading.sheet(CHECKS)
    if not (at := find_label(sheet, COPIES)):
        raise reading.lost(sheet.place, COPIES)
    (top, left), across = at, []
    rows = [row for row in sorted(sheet.rows) if row > top and left in sheet.rows[row]]
    units = (row for row in rows if sheet.rows[row][left].value in in_every_language(_("Unit")))
    if (head := next(units, None)) is None:
        raise reading.lost(sheet.place, COPIES)
    for row in (row for row in rows if row < head):
        cells = {column - left: x for column, x in sheet.rows[row].items() if column > left}
        across.append((shown_text(sheet.rows[row][left]), cells))
    down = [
        (shown_text(label), {row - head: x[column] for row, x in sheet.rows.items() if row > head and column in x})
        for column, label in sorted(sheet.rows[head].items())
        if column > left
    ]
    return across, down


def _column_named(listing: Listing, heading: str) -> Assumption | None:
    label = label_and_unit(heading)[0]
    return next((x for x in listing.columns.values() if label in in_every_language(x.label)), None)


def _not_read(reading: Reading, listing: Listing, sheet: Sheet, row: int) -> None:
    what = _(
        'Rows or columns of "{list}" were inserted, removed or renamed here, so none of its edits is carried over.',
        list=listing.label,
    )
    reading.notices.append(Problem(sheet.at(row, 1), what, BY_HAND))
    reading.unread.add(listing.key)


def _read_down(reading: Reading, listing: Listing, sheet: Sheet, body: list[int], copies: list[_Copy]) -> None:
    """`body` is the filled rows below the list's title. Its own copies are taken from the front of `copies`."""
    head = next((row for row in body if len(sheet.rows[row]) > 1), body[0])
    columns: dict[Assumption, int] = {}
    for at, cell in sorted(sheet.rows[head].items()):
        if (x := _column_named(listing, shown_text(cell))) and x.name != "note":
            columns.setdefault(x, at)
    kept = {
        x: copies.pop(0)[1]
        for x in listing.columns.values()
        if x in columns and copies and _column_named(listing, copies[0][0]) is x
    }
    rows = [row for row in body if row > head and not sheet.rows[row].keys().isdisjoint(columns.values())]

    def differs(number: int, row: int) -> bool:
        pairs = ((x, kept[x].get(number), sheet.rows[row].get(columns[x])) for x in kept)
        return not all(is_same(plain_value(then, x), plain_value(now, x)) for x, then, now in pairs)

    if kept.keys() != columns.keys() or len(rows) != max((n for x in kept.values() for n in x), default=0):
        reading.take_rows(sheet, rows, columns.values())
        first = next((row for number, row in enumerate(rows, 1) if differs(number, row)), body[-1] + 1)
        return _not_read(reading, listing, sheet, first)
    for number, row in enumerate(rows, 1):
        for x, at in columns.items():
            reading.add(x, sheet, (row, at), kept[x].get(number), row=number)


def _read_across(reading: Reading, listing: Listing, sheet: Sheet, copies: list[_Copy]) -> None:
    head, names = find_label(sheet, NAME_IN_FORMULAS) or (1, 0)
    years = {at: x.value for at, x in sorted(sheet.rows.get(head, {}).items()) if isinstance(x.value, int | float)}
    if not copies or list(years.values()) != [x.value for _at, x in sorted(copies[0][1].items())]:
        return _not_read(reading, listing, sheet, head)
    by_key = {shown_text(cells.get(names)): row for row, cells in sorted(sheet.rows.items(), reverse=True)}
    for label, kept in copies[1:]:
        if (x := _column_named(listing, label)) is None or x.key not in by_key:
            return _not_read(reading, listing, sheet, head)
        for number, (at, year) in enumerate(years.items(), 1):
            if year >= 1:  # no formula reads an earlier one
                reading.add(x, sheet, (by_key[x.key], at), kept.get(number), row=float(year))


def read_lists(reading: Reading) -> None:
    across, down = _copies(reading)
    for listing in OF_THE_PROJECT:
        if listing.by_year and across:
            _read_across(reading, listing, reading.sheet(listing.label), across)
    if not down:
        return
    sheet = reading.sheet(LISTS)
    named = {text: x for x in OF_THE_PROJECT for text in in_every_language(x.label)}
    bodies, body = dict[Listing, list[int]](), list[int]()
    for row, cells in sorted(sheet.rows.items()):
        title = named.get(shown_text(cells.get(min(cells)))) if len(cells) == 1 else None
        if title and title not in bodies:
            body = bodies[title] = []
        else:
            body.append(row)
    for listing, body in bodies.items():
        if body:
            _read_down(reading, listing, sheet, body, down)
    if down:
        raise reading.lost(sheet.place, down[0][0])
