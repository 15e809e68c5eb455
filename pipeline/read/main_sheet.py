"""The sheet of single assumptions, with its scenario columns."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..assumptions import catalogue as a
from ..assumptions.findable import FIND, asks_to_find
from ..assumptions.inputs import BASE, BLANK, COLUMNS, SCENARIO, Given
from ..assumptions.kinds import Assumption
from ..assumptions.names import closest_assumption, find_assumption, suggest_assumption
from ..assumptions.schema import check_values
from ..assumptions.spellings import means
from ..errors import MOST_PROBLEMS_SHOWN, InputError, Place, Problem, refusal
from ..language import _, language_named
from ..parse.names import find_name, fold
from ..units import RATE
from .headings import Headings, filled_columns, find_headings, how_to_head, ignored_column, known_as
from .sheets import Cell, Sheet
from .values import Values, shown_text

MOST_SCENARIOS = 200
LONGEST_NAME = 100
_OF_THE_STUDY = {
    a.language: _("A scenario cannot have a language of its own."),
    a.decision_maker: _("All scenarios have one decision maker."),
    a.base_name: _("A scenario's name is in the heading of its column."),
}


@dataclass
class Reading:
    """What has been read of a workbook so far."""

    values: Values
    columns: dict[str, dict[str, Given]] = field(default_factory=lambda: {BASE: {}})
    notes: dict[str, str] = field(default_factory=dict)
    rescaled: dict[str, str] = field(default_factory=dict)  # Unit cells that change the scale, by key
    units: dict[str, tuple[str, float]] = field(default_factory=dict)  # those that a copy keeps, with their sizes
    remarks: dict[Place, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    spoiled: set[str] = field(default_factory=set)

    def note_unit(self, assumption: Assumption, unit: str) -> None:
        """An amount in the foreign currency says so in its own cell of a copy, and a rate is always in %."""
        with contextlib.suppress(InputError):
            size = self.values.factor(Cell(None, Place()), assumption, unit)
            if size != 1 and assumption.unit != RATE and not assumption.is_text:
                self.units[assumption.key] = unit, size


def _scenario_columns(sheet: Sheet, headings: Headings, body: list[int], reading: Reading) -> dict[str, int]:
    columns = {BASE: headings.columns["value"]}
    for column, text in headings.others.items():
        word, colon, name = (part.strip() for part in text.replace("：", ":").partition(":"))
        if not colon or not (re.fullmatch("e?scenarios?", fold(word)) or means(word, SCENARIO)):
            continue
        place = sheet.at(headings.row, column)
        if len(columns) > MOST_SCENARIOS:
            what = _("There are more than {count} scenarios.", count=MOST_SCENARIOS)
            raise refusal(place, what, _("Split them, or use a sweep."))
        if same := find_name(name, columns):
            cell = sheet.at(headings.row, columns[same]).cell
            what = _('The scenario "{name}" repeats {cell}.', name=name, cell=cell)
            remedy = _('Rename it. The column "{value}" is the scenario "{base}".', value=COLUMNS["value"], base=BASE)
            reading.problems.append(Problem(place, what, remedy))
        elif 0 < len(name) <= LONGEST_NAME:
            columns[name] = column
        elif any(column in sheet.rows[row] for row in body):
            what = _("A scenario needs a name of at most {count} characters.", count=LONGEST_NAME)
            reading.problems.append(Problem(place, what, _('Head the column "Scenario: NAME".')))
    for column in filled_columns(sheet, body, [*headings.columns.values(), *columns.values()]):
        what = ignored_column(headings.others.get(column, ""))
        remedy = _('If it is a scenario, head it "Scenario: NAME".')
        reading.values.notices.append(Problem(sheet.at(headings.row, column), what, remedy))
    return columns


def _rows(
    sheet: Sheet, headings: Headings, body: list[int], columns: list[int], reading: Reading
) -> dict[Assumption, int]:
    """The row of each assumption. A row with no value and an unknown label is a heading or a remark."""
    label_column, rows = headings.columns["assumption"], dict[Assumption, int]()

    def has_value(row: int) -> bool:
        return any(column in sheet.rows[row] for column in columns)

    for row in body:
        if len(reading.problems) > MOST_PROBLEMS_SHOWN:  # this is some other table, and suggestions are slow
            raise InputError(reading.problems)
        label, place = shown_text(sheet.rows[row].get(label_column)), sheet.at(row, label_column)
        assumption = find_assumption(label)
        if assumption is None and has_value(row) and known_as(COLUMNS).get(fold(label)) != "assumption":
            unknown = _('There is no assumption "{name}".', name=label[:80])
            what = unknown if label else _("This row has a value but no label.")
            remedy = suggest_assumption(label) or _("Use a label from the manual, or move remarks to the Note column.")
            reading.problems.append(Problem(place, what, remedy))
            reading.spoiled |= {meant.key for meant in [closest_assumption(label)] if meant}
        elif assumption in rows and has_value(row) and has_value(rows[assumption]):
            cell = sheet.at(rows[assumption], label_column).cell
            what = _('"{label}" repeats {cell}.', label=assumption.label, cell=cell)
            reading.problems.append(Problem(place, what, _("Keep one row; put other values in scenario columns.")))
        elif assumption is not None and (assumption not in rows or has_value(row)):
            rows[assumption] = row
        elif assumption is None and not has_value(row):
            reading.remarks[place] = label
    return rows


def _unit(cell: Cell | None, assumption: Assumption, values: Values, reading: Reading) -> str:
    """A Unit cell's text, once it is known to convert."""
    if cell is None or assumption.is_text:
        return ""
    unit = shown_text(cell) or _("a formula with no stored value")
    # An exchange rate's unit names two currencies, of which the study's must come first.
    above, slash = re.sub(r"\b(per|par|por)\b", "/", unit).partition("/")[:2]
    if assumption is a.exchange_rate and slash and values.is_currency(above):
        return ""
    if values.is_abroad(assumption, unit) or values.factor(cell, assumption, unit) != 1:
        reading.rescaled[assumption.key] = unit
        reading.note_unit(assumption, unit)
    return unit


def _read_row(
    sheet: Sheet, row: int, assumption: Assumption, at: Headings, columns: dict[str, int], reading: Reading
) -> None:
    cells = {name: sheet.cell(row, column, columns.values()) for name, column in columns.items()}
    reading.notes[assumption.key] = shown_text(sheet.cell(row, at.columns.get("note")))
    reading.columns[BASE][assumption.key] = Given(None, sheet.at(row, columns[BASE]))
    for name, cell in cells.items():
        if cell is None:
            continue
        try:
            if assumption in _OF_THE_STUDY and cell is not cells[BASE]:  # a merged cell is the base's own
                remedy = _('Clear this cell, and fill it in the column "{value}".', value=COLUMNS["value"])
                raise refusal(cell.place, _OF_THE_STUDY[assumption], remedy)
            values = reading.values.with_exchange(reading.columns[BASE] | reading.columns[name])
            unit = _unit(sheet.cell(row, at.columns.get("unit")), assumption, values, reading)
            is_blank = name != BASE and any(means(shown_text(cell), word) for word in (BLANK, "vide"))
            is_sought = asks_to_find(cell.value, assumption, cell.place)
            value = None if is_blank else FIND if is_sought else values.read(cell, assumption, unit)
        except InputError as error:
            reading.problems += error.problems
            reading.spoiled.add(assumption.key)
            value = assumption.stand_in
        reading.columns[name][assumption.key] = Given(value, cell.place)


def _strays(sheet: Sheet, headings: Headings, rows: dict[Assumption, int]) -> Iterator[Problem]:
    """Figures that were surely meant as values, but stand where none is read."""
    label_column, value_column = headings.columns["assumption"], headings.columns["value"]
    for row in (row for row in sheet.rows if row < headings.row and value_column in sheet.rows[row]):
        if (found := find_assumption(shown_text(sheet.rows[row].get(label_column)))) and not found.is_text:
            what = _('"{label}" stands above the headings, and is ignored.', label=found.label)
            yield Problem(sheet.at(row, value_column), what, _("Move its row into the table."))
    for assumption, row in rows.items():
        beside = (sheet.rows[row].get(headings.columns.get(name, 0)) for name in ("unit", "note"))
        for cell in beside if value_column not in sheet.rows[row] else ():
            if cell and isinstance(cell.value, int | float):
                what = _('"{label}" is blank, and this number beside it is ignored.', label=assumption.label)
                remedy = _('If it is the value, move it to the column "{value}".', value=COLUMNS["value"])
                yield Problem(cell.place, what, remedy)


def _headings(sheet: Sheet) -> Headings | None:
    return find_headings(sheet, COLUMNS, lambda names: {"assumption", "value"} <= names)


def language_on(sheet: Sheet) -> str | None:
    """The language that the sheet asks for, even if the rest of it cannot be read."""
    if headings := _headings(sheet):
        for row in (row for row in sorted(sheet.rows) if row > headings.row):
            label, value = (shown_text(sheet.cell(row, headings.columns[name])) for name in ("assumption", "value"))
            if value and find_assumption(label) is a.language:
                return language_named(value)
    return None


def read_main_sheet(sheet: Sheet) -> Reading:
    """Reads the sheet Assumptions: the base, the scenarios and the notes."""
    headings = _headings(sheet)
    if headings is None:
        what = _('No row has the headings "{assumption}" and "{value}".', **COLUMNS)
        raise refusal(sheet.place, what, how_to_head(COLUMNS))
    reading = Reading(Values(str(a.currency.default)), problems=headings.problems)
    if unit := headings.units["value"]:
        what = _('The heading gives one unit, "{unit}", to every value.', unit=unit)
        reading.problems.append(
            Problem(sheet.at(headings.row, headings.columns["value"]), what, _("Use the Unit column."))
        )
    body = [row for row in sorted(sheet.rows) if row > headings.row]
    columns = _scenario_columns(sheet, headings, body, reading)
    reading.columns = {name: {} for name in columns}
    rows = _rows(sheet, headings, body, list(columns.values()), reading)
    reading.values.notices += _strays(sheet, headings, rows)
    if a.currency in rows:
        reading.values.currency = shown_text(sheet.cell(rows[a.currency], columns[BASE])) or reading.values.currency
    for assumption in sorted(rows, key=lambda x: x not in (a.currency, a.foreign_currency, a.exchange_rate)):
        _read_row(sheet, rows[assumption], assumption, headings, columns, reading)
    reading.columns = {
        name: {x.key: said[x.key] for x in rows if x.key in said} for name, said in reading.columns.items()
    }
    reading.values = reading.values.with_exchange(reading.columns[BASE])
    said = [(column, a.CATALOGUE[key], x) for column in reading.columns.values() for key, x in column.items()]
    invalid = check_values(
        (assumption, x.value, x.place) for column, assumption, x in said if x.value is not None and x.value is not FIND
    )
    reading.problems += invalid
    places = {problem.place for problem in invalid}
    for column, assumption, given in said:
        if given.place in places:
            column[assumption.key] = Given(assumption.stand_in, given.place)
            reading.spoiled.add(assumption.key)
    return reading
