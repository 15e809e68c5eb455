"""The sheet Assumptions of a results workbook."""

from ... import units
from ...assumptions import catalogue as a
from ...assumptions.inputs import COLUMNS, MAIN_SHEET
from ...assumptions.kinds import Assumption
from ...assumptions.results_labels import AS_RUN, NAME_IN_FORMULAS, STATE
from ...errors import Problem
from ...language import _, in_every_language
from ..sheets import Sheet
from ..values import shown_text
from .cells import BY_HAND, Reading, find_label
from .checks import kept_by_scenario, scenarios_shown


def _columns(reading: Reading, sheet: Sheet, head: int) -> dict[str, int]:
    """The scenarios' columns stand between ours, and may have any name."""
    cells, found = sorted(sheet.rows[head].items()), {}
    for label in (*COLUMNS.values(), AS_RUN, STATE, NAME_IN_FORMULAS):
        if not (columns := [at for at, cell in cells if cell.value in in_every_language(label)]):
            raise reading.lost(sheet.at(head, 1), label)
        found[label] = columns[0 if label in COLUMNS.values() else -1]
    return found


class _Rows:
    def __init__(self, reading: Reading) -> None:
        self.reading, self.sheet = reading, reading.sheet(MAIN_SHEET)
        if not (at := find_label(self.sheet, NAME_IN_FORMULAS)):
            raise reading.lost(self.sheet.place, NAME_IN_FORMULAS)
        head, self.columns = at[0], _columns(reading, self.sheet, at[0])
        between = range(self.columns[COLUMNS["note"]] + 1, self.columns[AS_RUN])
        heads = {shown_text(self.sheet.rows[head].get(column)): column for column in reversed(between)}
        self.scenarios = {name: heads.get(name) for name in scenarios_shown(reading)}
        self.rows: dict[Assumption, int] = {}
        for row in sorted(x for x in self.sheet.rows if x > head):
            if (known := a.CATALOGUE.get(self.text(row, NAME_IN_FORMULAS))) and known not in self.rows:
                self.rows[known] = row
            elif self.columns[COLUMNS["value"]] in self.sheet.rows[row]:
                what = _("This row was inserted or changed. No formula reads it, and it is not carried over.")
                self._leave(row, self.columns[COLUMNS["value"]], what)
                reading.take_rows(self.sheet, [row], self.sheet.rows[row])
        self.currencies = [self.text(self.rows.get(x, 0), AS_RUN) for x in (a.currency, a.foreign_currency)]
        self.currencies[0] = reading.values.currency = self.currencies[0] or reading.values.currency

    def text(self, row: int, column: str) -> str:
        return shown_text(self.sheet.rows.get(row, {}).get(self.columns[column]))

    def _leave(self, row: int, column: int, what: str) -> None:
        self.reading.take(self.sheet, row, column)
        self.reading.notices.append(Problem(self.sheet.at(row, column), what, BY_HAND))

    def _is_by_scenario(self, row: int) -> bool:
        if self.sheet.formulas:
            return (row, self.columns[AS_RUN]) in self.sheet.formulas
        return any(x in self.sheet.rows[row] for x in self.scenarios.values())  # it was saved as values

    def read(self, x: Assumption, row: int) -> None:
        reading, sheet, value = self.reading, self.sheet, self.columns[COLUMNS["value"]]
        copy, unit = sheet.rows[row].get(self.columns[AS_RUN]), self.text(row, COLUMNS["unit"])
        if unit and not x.is_text and unit not in in_every_language(units.shown(x.unit, *self.currencies)):
            what = _('The unit of "{label}" was changed, so no edit of its row is carried over.', label=x.label)
            self._leave(row, self.columns[COLUMNS["unit"]], what)
            reading.take_rows(sheet, [row], filter(None, [value, *self.scenarios.values()]))
            reading.unread.add(x.key)
        elif self._is_by_scenario(row):
            kept = kept_by_scenario(reading, self.text(row, COLUMNS["assumption"]), len(self.scenarios))
            for (name, column), own in zip(self.scenarios.items(), kept, strict=True):
                if column is None:
                    raise reading.lost(sheet.place, name)
                reading.add(x, sheet, (row, column), own, scenario=name)
            if sheet.formulas and (row, value) not in sheet.formulas:
                what = _(
                    'The formula that picks "{label}" for a scenario was typed over, and that is not carried over.',
                    label=x.label,
                )
                remedy = _("Type the value in the scenario's own yellow cell, on the right.")
                reading.take(sheet, row, value)
                reading.notices.append(Problem(sheet.at(row, value), what, remedy))
        elif copy is None and x in a.PRESENTATION:  # of which release 0.3 kept no copy
            reading.take(sheet, row, value)
            reading.unread.add(x.key)
        else:
            reading.add(x, sheet, (row, value), copy)


def read_assumptions(reading: Reading) -> None:
    rows = _Rows(reading)
    for x, row in rows.rows.items():
        rows.read(x, row)
