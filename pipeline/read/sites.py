"""The sites of a portfolio, from the sheet Sites or a file like it: a row to a site, and a column to an assumption."""

import itertools
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..assumptions import catalogue as a
from ..assumptions.inputs import ListRow
from ..assumptions.lists import sites
from ..assumptions.schema import check_values
from ..assumptions.site_columns import carried_headings, is_carried
from ..errors import InputError, Place, Problem, refusal
from ..language import _, joined, listed, ngettext, quoted
from ..parse.coordinates import read_point
from ..parse.names import name_key
from ..parse.numbers import decimal_mark_shown, read_number
from ..parse.typed_units import is_money
from ..units import UNSAID
from .headings import filled_columns, ignored_column
from .sheets import Cell, Sheet
from .site_headings import Heading, SiteColumn, known_headings, site_columns
from .site_rows import SiteRowFinder
from .values import Values, shown_text

HOW_TO_HEAD = _('Head one column "{label}", and each other with an assumption\'s label.', label=sites["name"].label)
_HEADINGS_WITHIN, _SAMPLED, _MOST_NAMED = 20, 200, 12  # rows, cells and columns
_PLACE = (a.latitude_deg.key, a.longitude_deg.key)
_NO_VALUE = ("na", "n/a", "nan", "null", "none", "nd")  # as GIS and statistics programs write a blank


class SiteRows(NamedTuple):
    """The rows as far as they could be read, what is wrong with them, and what their reader should know."""

    rows: tuple[ListRow, ...]
    problems: list[Problem]
    notices: list[Problem]


def known_in(sheet: Sheet, row: int) -> int:
    """How many headings of a list of sites a row has."""
    return known_headings([*map(shown_text, sheet.rows[row].values())])


def head_row(sheet: Sheet) -> int | None:
    """The row near the top that has the most known headings. A title may have a cell "Project" of its own."""
    known = {row: known_in(sheet, row) for row in sorted(sheet.rows)[:_HEADINGS_WITHIN]}
    return max((row for row in known if known[row]), key=known.__getitem__, default=None)


def _number(cell: Cell | None, marks: str) -> float:
    """A bare number, or NaN. Where the list does not settle what 1.250 is, it is a count, such as a population."""
    if cell and isinstance(cell.value, str) and (found := read_number(cell.value)) and not found.unit:
        return found.readings[-1 if marks == "," else 0] if len(marks) == 1 else max(found.readings, key=abs)
    return float(cell.value) if cell and type(cell.value) in (int, float) and abs(cell.value) < 1e300 else math.nan


def _decimal_marks(sheet: Sheet, body: Sequence[int], columns: Mapping[int, SiteColumn], delimiter: str) -> str:
    """The marks that the list's own numbers show to be decimal ones: one, both or neither."""
    shown, by_the_way, has_commas = set[str](), set[str](), False
    for at, column in columns.items():
        texts = {x.value for n in body if (x := sheet.rows[n].get(at)) and isinstance(x.value, str)}
        if column.key in _PLACE:
            by_the_way |= {mark for text in texts for mark in re.findall(r"\d([.,])\d", text)}
        elif not column.like.is_text:
            shown |= set(map(decimal_mark_shown, texts))
            has_commas |= any("," in text for text in texts)
        elif is_carried(column.key) and all(map(read_number, texts)):
            by_the_way |= set(map(decimal_mark_shown, texts))
    # Coordinates pasted from a GPS keep their own mark, so alone they only confirm what the delimiter suggests.
    is_weak = not shown - {""} and by_the_way - {""} != {{",": ".", ";": ","}.get(delimiter)}
    marks = "" if is_weak else "".join(sorted(shown | by_the_way))
    return marks or ("." if delimiter == "," and not (has_commas or "," in by_the_way) else "")


def _carried(sheet: Sheet, body: Sequence[int], at: int, marks: str) -> dict[int, Any]:
    """A carried column's values by their rows: numbers if that loses nothing, and otherwise as they were typed."""
    cells = {n: x for n in body if (x := sheet.cell(n, at))}
    texts, numbers = {n: shown_text(x) for n, x in cells.items()}, {n: _number(x, marks) for n, x in cells.items()}
    are_codes = any(re.match(r"0\d|\+|\d{16}", x) for x in texts.values())
    is_lossless = len(set(numbers.values())) == len({re.sub(r"[.,]0+$", "", x) for x in texts.values()})
    return numbers if is_lossless and not are_codes and not any(map(math.isnan, numbers.values())) else {**texts}


class _Reader:
    def __init__(self, sheet: Sheet, columns: Mapping[int, SiteColumn], values: Values) -> None:
        self.sheet, self.columns, self.values = sheet, columns, values
        self.problems, self.notices = list[Problem](), dict[Any, list[Problem]]()
        self.name = next((at for at, x in columns.items() if x.key == "name"), None)
        self.headings = {x.key: x.like.label for x in columns.values()}

    def _value(self, cell: Cell, column: SiteColumn) -> Any:
        if column.key == "note":
            return shown_text(cell)
        if not column.like.is_text and str(cell.value).lower() in _NO_VALUE:
            what = _('"{text}" is read as a blank, which takes the study\'s value.', text=shown_text(cell))
            self.notices.setdefault((column.key, None), []).append(Problem(cell.place, what))
            return None
        value = self.values.read(cell, column.like, column.unit)
        self.notices.setdefault(column.key, []).extend(self.values.notices)
        self.values.notices.clear()
        return value

    def _place(self, cells: dict[str, Any], places: dict[str, Place]) -> None:
        """Both coordinates may stand in one column. And 0, 0 is how many lists write that there are none."""
        for key in [x for x in cells if is_carried(x) and isinstance(cells[x], str) and _PLACE[0] not in cells]:
            if point := read_point(cells[key], self.headings[key]):
                cells |= dict(zip(_PLACE, point, strict=True))
                places |= dict.fromkeys(_PLACE, places[key])
        if all(cells.get(key) == 0 for key in _PLACE):
            what = _("The coordinates 0, 0 are read as blank.")
            self.notices.setdefault(_PLACE, []).append(Problem(places[_PLACE[0]], what))
            del cells[_PLACE[0]], cells[_PLACE[1]]

    def row(self, number: int, carried: Mapping[int, Mapping[int, Any]]) -> ListRow:
        cells: dict[str, Any] = {"name": None}
        places, count = dict[str, Place](), len(self.problems)
        for at, column in self.columns.items():
            try:
                cell = self.sheet.cell(number, at)
                if cell and (value := carried[at][number] if at in carried else self._value(cell, column)) is not None:
                    cells[column.key], places[column.key] = value, cell.place
                    cells |= {a.site.key: value} if column.picks_sun else {}
            except InputError as error:
                self.problems += error.problems
        self._place(cells, places)
        first = next(iter(self.sheet.rows[number].values())).place
        place = places.get("name") or (self.sheet.at(number, self.name) if self.name and first.sheet else first)
        if not cells["name"] and cells.keys() >= set(_PLACE):
            cells["name"] = "{:g}, {:g}".format(*(cells[key] for key in _PLACE))
            what = _("The site has no name, so it is called by its coordinates.")
            self.notices.setdefault("name", []).append(Problem(place, what))
        elif not cells["name"] and all(problem.place != place for problem in self.problems[count:]):
            self.problems.append(Problem(place, _("The site has no name."), _("Fill it, or clear the row.")))
        return ListRow(cells, place, places)


def _fewer(kinds: Iterable[Sequence[Problem]]) -> Iterator[Problem]:
    """One notice stands for the others of its kind."""
    for first, *others in filter(None, kinds):
        more = ngettext("{count:,} more row is like this.", "{count:,} more rows are like this.", len(others))
        yield Problem(first.place, joined([first.what, more if others else ""]), first.remedy)


def carried_notice(rows: Sequence[ListRow]) -> list[Problem]:
    """One warning for all the columns that are no assumption."""
    if not (headings := carried_headings(rows)):
        return []
    names = [quoted(x[:60]) for x in headings.values()]
    what = ngettext(
        "The column {names} is not an assumption, and is carried through to the table of sites.",
        "The columns {names} are not assumptions, and are carried through to the table of sites.",
        len(names),
        names=listed(names) if len(names) <= _MOST_NAMED else joined([*names[:_MOST_NAMED], "…"], ", "),
    )
    # Among an agency's own columns, a "Capacity" may count beds.
    own = (a.CATALOGUE[key] for key in dict.fromkeys(key for row in rows for key in row) if key in a.CATALOGUE)
    taken = [
        _("{label} ({unit})", label=x.label, unit=x.unit) if x.unit not in UNSAID and not is_money(x.unit) else x.label
        for x in own
        if x.key not in (*_PLACE, a.site.key)
    ]
    check = _("Check those that are read as assumptions: {names}.", names=listed(taken)) if taken else ""
    return [Problem(replace(rows[0].place, cell=""), what, check)]


def with_distinct_names(rows: Sequence[ListRow]) -> tuple[tuple[ListRow, ...], list[Problem]]:
    """The second "Alpha" becomes "Alpha (2)". And what the reader should know."""
    taken, counts = {name_key(row["name"]) for row in rows}, dict[str, Iterator[int]]()
    if len(taken) == len(rows):
        return tuple(rows), []
    found, renamed, copies, seen = [], [], [], dict[str, ListRow]()
    for row in rows:
        if (key := name_key(row["name"])) in counts:
            name = next(x for n in counts[key] if name_key(x := f"{row['name']} ({n})") not in taken)
            taken.add(name_key(name))
            what = _('The name "{name}" is repeated, so this site is called "{new}".', name=row["name"], new=name)
            renamed.append(Problem(row.place, what))
            if len(row) > 1 and (first := seen.get(repr(row))):
                what = _(
                    "This row is the same as {cell} in every column, and both count.",
                    cell=first.place.cell or first.place.file,
                )
                copies.append(Problem(row.place, what, _("Remove it if it is the same site.")))
            seen.setdefault(repr(row), row)
            row = ListRow(row | {"name": name}, row.place, row.places)
        else:
            counts[key], seen[repr(row)] = itertools.count(2), row
        found.append(row)
    return tuple(found), list(_fewer([renamed, copies]))


def _columns(sheet: Sheet, head: int, problems: list[Problem]) -> dict[int, SiteColumn]:
    below = [cells for number, cells in sheet.rows.items() if number > head]
    below = below[:: len(below) // _SAMPLED + 1]
    upper = (
        sheet.rows[head - 1] if head - 1 in sheet.rows and known_in(sheet, head - 1) else {}
    )  # of two rows of headings
    headings = {
        at: Heading(shown_text(cell), cell.place, [x[at].value for x in below if at in x])
        for at, cell in sorted((upper | sheet.rows[head]).items())
    }
    return site_columns(headings, problems)


def _body(sheet: Sheet, head: int, reader: _Reader) -> tuple[list[int], list[Problem]]:
    """The rows that are sites, and notices of the others."""
    columns = reader.columns
    figures = [at for at, x in columns.items() if x.key not in ("name", "note", *_PLACE)]
    place = [at for at, x in columns.items() if x.key in _PLACE]
    finder = SiteRowFinder(
        sheet,
        head,
        reader.name,
        place,
        lambda row: [_number(row.get(at), reader.values.decimal_marks) for at in figures],
    )
    read = {at for at, x in columns.items() if x.key != "note"}
    body = finder.sites([x for x in sorted(sheet.rows) if x > head and not read.isdisjoint(sheet.rows[x])])
    if len(body) > sites.most_rows:
        what = _("The sheet has more than {count:,} rows.", count=sites.most_rows)
        raise refusal(sheet.place, what, _("Split the study."))
    told = finder.notices
    return body, [*told[:_MOST_NAMED], *_fewer([told[_MOST_NAMED:]])]


def read_sites_sheet(sheet: Sheet, values: Values, delimiter: str = "", overfull: Collection[int] = ()) -> SiteRows:
    """Reads every row, so that all the bad cells are reported at once. A text file tells of its own layout."""
    head, problems = head_row(sheet), list[Problem]()
    if head is None:
        is_table = any(len(cells) > 1 for cells in sheet.rows.values())
        return SiteRows((), [Problem(sheet.place, _("No row has this sheet's headings."), HOW_TO_HEAD)] * is_table, [])
    columns = _columns(sheet, head, problems)
    marks = _decimal_marks(sheet, [x for x in sheet.rows if x > head and x not in overfull], columns, delimiter)
    reader = _Reader(sheet, columns, replace(values, notices=[], decimal_marks=marks))
    body, notices = _body(sheet, head, reader)
    for number in (x for x in body if x in overfull):
        remedy = _("Put any text that has a comma in quotes, or separate the columns with semicolons.")
        problems.append(
            Problem(
                sheet.at(number, max(sheet.rows[number])),
                _("The line has more values than there are headings."),
                remedy,
            )
        )
    body = [x for x in body if x not in overfull]
    notices += [
        Problem(sheet.at(head, at), ignored_column(""))
        for at in filled_columns(sheet, body, {*sheet.rows[head], *columns})
    ]
    carried = {at: _carried(sheet, body, at, marks) for at, x in columns.items() if is_carried(x.key)}
    rows = [reader.row(number, carried) for number in body]
    cells = [(row, key) for row in rows for key in row if key in a.CATALOGUE]
    invalid = check_values((a.CATALOGUE[key], row[key], row.at(key)) for row, key in cells)
    refused = {x.place for x in invalid}
    for row, key in cells:
        if row.at(key) in refused:
            del row[key]
    if (
        len(bare := [row for row in rows if {*row} <= {"name", a.site.key} and a.site.key not in row.places])
        < len(rows) / 2
    ):
        what = _("This row has only a name, and counts as a site with the study's values.")
        notices += _fewer(
            [[Problem(row.place, what, _("Remove it if it is a heading or a footnote.")) for row in bare]]
        )
    named, renamed = with_distinct_names([row for row in rows if row["name"]])
    notices += [*carried_notice(named), *renamed, *_fewer(reader.notices.values())]
    return SiteRows(named, [*problems, *reader.problems, *invalid], notices)
