"""The input cells of a results workbook, each beside its copy from the run."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ...assumptions import catalogue as a
from ...assumptions.findable import FIND, asks_to_find
from ...assumptions.inputs import is_same, of_scenario
from ...assumptions.kinds import Assumption
from ...assumptions.schema import as_choice, check_values
from ...errors import InputError, Place, Problem, refusal
from ...language import _, in_every_language, joined
from ..sheets import Cell, Sheet
from ..values import Values, shown_text

BY_HAND = _("If it matters, make the same change in the study.")


@dataclass(frozen=True)
class Entry:
    """One input's cell. A blank is None."""

    input: Assumption  # or a list's column
    as_run: Any
    now: Any
    place: Place
    scenario: str | None = None  # if the cell is one scenario's own
    row: float = 0  # in a list: its number from 1, or its year

    @property
    def label(self) -> str:
        if self.input.axis:
            return joined([self.input.section, self.input.label], ", ")
        return of_scenario(self.input.label, self.scenario) if self.scenario else self.input.label

    @property
    def is_edited(self) -> bool:
        return not is_same(self.as_run, self.now)


def find_label(sheet: Sheet, label: str) -> tuple[int, int] | None:
    """The row and column of the first cell that holds these words, in any language."""
    words = in_every_language(label)
    found = ((row, column) for row in sorted(sheet.rows) for column, x in sheet.rows[row].items() if x.value in words)
    return next(found, None)


def plain_value(cell: Cell | None, assumption: Assumption) -> Any:
    """As the formulas take it: a number is in the declared unit, whatever its format."""
    if cell is None:
        return None
    if assumption.is_text:
        return as_choice(assumption, shown_text(cell))
    return float(cell.value) if type(cell.value) in (int, float) and abs(cell.value) < 1e300 else cell.value


@dataclass
class Reading:
    """What has been read of a results workbook so far."""

    place: Place
    sheets: list[Sheet]
    values: Values = field(default_factory=lambda: Values(str(a.currency.default)))
    entries: list[Entry] = field(default_factory=list)
    unread: set[str] = field(default_factory=set)
    taken: set[tuple[str, int, int]] = field(default_factory=set)  # cells that are read, or have been told of
    problems: list[Problem] = field(default_factory=list)

    @property
    def notices(self) -> list[Problem]:
        return self.values.notices

    def sheet_if_any(self, name: str) -> Sheet | None:
        return next((x for x in self.sheets if x.place.sheet in in_every_language(name)), None)

    def sheet(self, name: str) -> Sheet:
        if found := self.sheet_if_any(name):
            return found
        raise self.lost(self.place, name)

    def lost(self, place: Place, label: str) -> InputError:
        what = _('The edits cannot be found, because "{label}" has been removed or renamed.', label=label)
        return refusal(place, what, _("Put it back, or make the edits again in the workbook that the run wrote."))

    def take(self, sheet: Sheet, row: int, column: int) -> Cell | None:
        self.taken.add((sheet.place.sheet, row, column))
        return sheet.rows.get(row, {}).get(column)

    def take_rows(self, sheet: Sheet, rows: Iterable[int], columns: Iterable[int]) -> None:
        self.taken |= {(sheet.place.sheet, row, column) for column in columns for row in rows}

    def add(self, x: Assumption, sheet: Sheet, at: tuple[int, int], copy: Cell | None, **where: Any) -> None:
        cell, place = self.take(sheet, *at), sheet.at(*at)
        as_run, now = plain_value(copy, x), plain_value(cell, x)
        if cell and not is_same(as_run, now) and not isinstance(now, float):
            try:
                now = FIND if asks_to_find(cell.value, x, place) else self.values.read(cell, x)
            except InputError as error:
                self.problems += error.problems
                return
        if now is None and as_run is not None and x.axis and not x.required and x.default is not None:
            now = x.stand_in
        self.entries.append(Entry(x, as_run, now, place, **where))

    def refusals(self) -> list[Problem]:
        edits = [x for x in self.entries if x.is_edited]
        blanks = [
            Problem(x.place, _('"{label}" is blank.', label=x.input.label), _("Fill it."))
            for x in edits
            if x.now is None and x.input.required
        ]
        filled = ((x.input, x.now, x.place) for x in edits if x.now is not None and x.now is not FIND)
        return [*self.problems, *blanks, *check_values(filled)]
