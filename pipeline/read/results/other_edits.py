"""What was edited in a results workbook besides its inputs. It is told, and never carried over."""

import difflib
import itertools
from collections.abc import Iterator, Sequence

from ...assumptions.inputs import MAIN_SHEET
from ...assumptions.lists import yearly_overrides
from ...assumptions.results_labels import CHECKS, EVERY_SITE, LISTS, NAME_IN_FORMULAS, OTHER_WORKINGS, RECORD
from ...assumptions.spellings import means
from ...errors import Place, Problem
from ...formula.expression import Expr
from ...formula.functions import as_run, if_study, simulated
from ...language import _, joined, ngettext
from ...parse import cell_marks
from ...parse.cell_marks import FORMULA, Marks
from ...parse.package import Package
from ...parties import LINES
from ..sheets import Sheet
from ..values import shown_text
from .cells import BY_HAND, Reading, find_label

_MOST_ON_A_SHEET = 12
_WITH_NUMBERS = (MAIN_SHEET, CHECKS, LISTS, OTHER_WORKINGS, yearly_overrides.label)  # among their formulas
_LEFT = _("That is not carried over.")


def record_on(sheets: Sequence[Sheet]) -> dict[str, str]:
    """The marks of each sheet, by its name. Release 0.3 kept none."""
    found: dict[str, str] = {}
    for sheet in sheets:
        for cells in (cells for row, cells in sorted(sheet.rows.items()) if row > 3):
            name = shown_text(cells.get(1))
            found[name] = found.get(name, "") + shown_text(cells.get(2))
    return found


def _marks(sheet: Sheet, reading: Reading) -> Marks:
    values = {(row, column): x.value for row, cells in sheet.rows.items() for column, x in cells.items()}
    found: Marks = {}
    for at in values.keys() | sheet.formulas.keys():
        if (sheet.place.sheet, *at) not in reading.taken:
            formula = sheet.formulas.get(at)
            mark = cell_marks.mark_of_formula(formula) if formula else cell_marks.mark_of_value(values[at])
            found.setdefault(at[0], {})[at[1]] = mark
    return found


def _shifts(then: Marks, now: Marks) -> list[tuple[int, int]]:
    """Each recorded row from which the rows stand higher or lower than those above it, and by how much in all."""
    last = max(then, default=0)
    if then.get(last) == now.get(last) and last == max(now, default=0):
        return []
    old, new = sorted(then), sorted(now)
    was, stands = ([str(sorted(marks[row].items())) for row in rows] for marks, rows in ((then, old), (now, new)))
    found, shift = [], 0
    for first, second, size in difflib.SequenceMatcher(None, was, stands, autojunk=False).get_matching_blocks():
        for recorded, row in zip(old[first : first + size], new[second : second + size], strict=True):
            if row - recorded != shift and now.get(recorded + shift) != then[recorded]:
                found.append((recorded, shift := row - recorded))
    return found


def _changed(sheet: Sheet, row: int, column: int, then: str, now: str) -> Problem:
    text = shown_text(sheet.rows.get(row, {}).get(column))[:80]
    if not now:
        what = _("This cell was cleared.")
    elif now.startswith(FORMULA):
        what = _("This cell has a new formula.")
    elif then.startswith(FORMULA):
        what = _('The formula in this cell was typed over with "{text}".', text=text)
    else:
        what = _('"{text}" was typed in this cell, which is not an input.', text=text)
    return Problem(sheet.at(row, column), joined([what, _LEFT]))


def _by_the_record(sheet: Sheet, then: Marks, reading: Reading) -> Iterator[Problem]:
    now, moved, shift = _marks(sheet, reading), dict[int, dict[int, str]](), 0
    shifts = dict(_shifts(then, now))
    for row in sorted(then):
        if gain := shifts.get(row, shift) - shift:
            what = _("Rows were inserted here.") if gain > 0 else _("Rows were removed here.")
            yield Problem(sheet.at(row + min(shift, shift + gain), 1), joined([what, _LEFT]))
        shift += gain
        moved[row + shift] = then[row]
    for row in sorted(moved.keys() | now.keys()):
        old, new = moved.get(row, {}), now.get(row, {})
        for column in sorted(old.keys() | new.keys()):
            if old.get(column) != new.get(column) and (sheet.place.sheet, row, column) not in reading.taken:
                yield _changed(sheet, row, column, old.get(column, ""), new.get(column, ""))


def _is_always_a_formula(formula: Expr) -> bool:
    if isinstance(formula, if_study):
        return all(map(_is_always_a_formula, formula.parts))
    return not isinstance(formula, simulated | as_run)


def _among_formulas(sheet: Sheet, has_sites: bool) -> Iterator[Problem]:
    """With no record: a number in a row that is mostly formulas, or in a line that is always one."""
    names = (find_label(sheet, NAME_IN_FORMULAS) or (0, 0))[1]
    for row, cells in sorted(sheet.rows.items()):
        line = LINES.get(shown_text(cells.get(names)))
        formulas = [at for at in cells if (row, at) in sheet.formulas]
        numbers = [at for at, x in cells.items() if isinstance(x.value, int | float) and at not in formulas]
        is_live = line and _is_always_a_formula(line.formula) and not (line.is_summed and has_sites)
        if is_live or len(formulas) > len(numbers):
            yield from (_changed(sheet, row, at, FORMULA, "0") for at in numbers if at > 1)


def _some(sheet: Sheet, problems: Iterator[Problem]) -> Iterator[Problem]:
    yield from itertools.islice(problems, _MOST_ON_A_SHEET)
    if rest := [x.place.cell for x in problems]:
        what = ngettext(
            "{count:,} more cell was edited, and is not carried over: {cells}.",
            "{count:,} more cells were edited, and are not carried over: {cells}.",
            len(rest),
            cells=", ".join(rest[:40] + ["…"] * (len(rest) > 40)),
        )
        yield Problem(sheet.place, what)


def found(reading: Reading, record: dict[str, str], package: Package) -> Iterator[Problem]:
    """Every other edit that can be found, and what could not be searched."""
    file, names = reading.place.file, package.sheet_names
    if package.has_comments:
        yield Problem(reading.place, _("Its cells have comments, which are not carried over."), _("Read them there."))
    if not any(sheet.formulas for sheet in reading.sheets):
        what = _("It was saved with no formulas, so only the edits of its inputs can be found.")
        yield Problem(reading.place, what)
        return
    if not record:
        has_sites = any(means(name, EVERY_SITE) for name in names)
        for sheet in (x for x in reading.sheets if not any(means(x.place.sheet, name) for name in _WITH_NUMBERS)):
            yield from _some(sheet, _among_formulas(sheet, has_sites))
        what = _(
            'It has no sheet "{record}", as in release 0.3. So a changed title, note or formula may not be noticed.',
            record=RECORD,
        )
        yield Problem(reading.place, what)
        return
    for sheet in (x for x in reading.sheets if record.get(x.place.sheet)):
        yield from _some(sheet, _by_the_record(sheet, cell_marks.read(record[sheet.place.sheet]), reading))
    for name in dict.fromkeys([*names, *record]):
        if name not in names:
            yield Problem(Place(file, name), _("This sheet was removed or renamed."))
        elif name not in record and not means(name, RECORD):
            yield Problem(Place(file, name), joined([_("This sheet was added."), _LEFT]), BY_HAND)
        elif not record.get(name, True):
            yield Problem(Place(file, name), _("This sheet is too large to be searched for edits."))
