"""The results workbook's sheet of assumptions. Changing a yellow cell there changes every formula."""

from collections.abc import Mapping

from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from ...assumptions import catalogue as a
from ...assumptions.inputs import COLUMNS, of_scenario
from ...assumptions.kinds import Assumption
from ...assumptions.results_labels import AS_RUN, NAME_IN_FORMULAS, STATE
from ...formula.expression import literal
from ...formula.functions import given
from ...language import _, joined
from ...layout.exhibits import unit_words
from ...layout.provenance import as_typed_abroad, origin, shown_assumptions
from ...review.idle import used_keys, when_it_counts
from ..input_workbook import help_with_default
from ..styles import Page, height_for, input_format
from .addresses import Addresses, Location
from .as_run import AsRun, of_the_scenario
from .choices import Choices
from .edit_list import Editable
from .edits import Guarded, Watched, bounds
from .picker import is_live

SAME, CHANGED, INVALID, STALE = _("Same"), _("Changed"), _("Not valid"), _("Run again")
_VALUE, _UNIT, _SOURCE, _NOTE, _HEAD_ROW = 1, 2, 3, 4, 3
_LABEL_WIDTH, _SOURCE_WIDTH, _NOTE_WIDTH, _MOST_PRINTED = 40, 22, 56, 5


def _is_valid(assumption: Assumption, cell: str) -> str:
    if assumption.choices:
        return "OR(" + ",".join(f"{cell}={literal(choice)}" for choice in assumption.choices) + ")"
    if assumption.is_text:
        return "TRUE"
    tests = bounds(assumption, cell, cell) + ([f"{cell}=INT({cell})"] if assumption.integer else [])
    return f"IF(ISNUMBER({cell}),AND({','.join(tests)}),FALSE)"


class AssumptionsSheet:
    """A row that differs between scenarios has a cell for each, and its Value is a formula that picks one."""

    def __init__(
        self, page: Page, as_run: AsRun, notes: Mapping[str, str], addresses: Addresses, choices: Choices
    ) -> None:
        self.page, self.as_run, self.notes, self.addresses, self.choices = page, as_run, notes, addresses, choices
        self.picker, self.case = as_run.picker, as_run.picker.case
        self.model, self.used = self.case.model, used_keys(self.case)
        self.asked_about = {node.named for node in self.model.reach if isinstance(node, given)}
        scenarios = list(self.picker.cases) if self.picker.rows else []
        self.then = _NOTE + 1 + len(scenarios)  # the column of the values as run
        self.units, self.by_scenario = dict[int, str](), list[Location]()
        self.editable: list[Editable] = []
        heads = [*(COLUMNS[x] for x in ("assumption", "value", "unit")), _("Source"), COLUMNS["note"], *scenarios]
        rows = self._write([*heads, AS_RUN, STATE, NAME_IN_FORMULAS])
        page.widths([_LABEL_WIDTH, 24, 18, _SOURCE_WIDTH, _NOTE_WIDTH, *[17] * len(scenarios), 18, 14, 30])
        page.sheet.print_area(0, 0, rows[-1], self.then - 1 if len(scenarios) <= _MOST_PRINTED else _NOTE)
        page.colour_words((rows[0], self.then + 1, rows[-1], self.then + 1), bad=[INVALID, STALE])
        unit, *free = (Location(page.name, rows[0], at, len(rows), down=True) for at in (_UNIT, _VALUE, _NOTE))
        watched = Watched(COLUMNS["unit"], unit, [self.units.get(row) for row in rows])
        self.guarded = Guarded(page, [watched], [*free, *self.by_scenario])
        self.states = page.prefix + xl_range(rows[0], self.then + 1, rows[-1], self.then + 1)

    def _write(self, heads: list[str]) -> range:
        page, row, section = self.page, _HEAD_ROW, ""
        page.put(0, 0, page.name, "title")
        page.put(
            1,
            0,
            _("Change a yellow cell and the workbook follows. For a grey one, edit the study and run again."),
            "note",
        )
        page.band(_HEAD_ROW, heads, "head")
        page.set_height(_HEAD_ROW, height_for([(head, 16) for head in heads]))
        page.sheet.freeze_panes(_HEAD_ROW + 1, 1)
        page.sheet.repeat_rows(_HEAD_ROW)
        for x in [*shown_assumptions(self.model), a.format_version]:
            if x.section != section:
                page.band(row := row + 1, [section := x.section], "heading", len(heads))
            self._row(row := row + 1, x)
        return range(_HEAD_ROW + 1, row + 1)

    def _is_live(self, x: Assumption) -> bool:
        """One that was left blank is grey if to fill it would bring other formulas."""
        turns = not self.model.is_given(x.key) and self.choices.turn_on(x, x.stand_in or 0)
        return is_live(self.model, x) and not turns

    def _source(self, x: Assumption) -> str:
        if x in self.picker.rows:
            return _("By scenario, on the right")
        if not self._is_live(x):
            return _("{source}; run again to change", source=origin(self.model, x))
        return origin(self.model, x) if x.key in self.used else _("{source}; idle as run", source=origin(self.model, x))

    def _row(self, row: int, x: Assumption) -> None:
        page, value, source = self.page, x.worded(self.model.values.get(x.key)), self._source(x)
        note = (self.notes.get(x.key) if self.model.is_given(x.key) else "") or help_with_default(x)
        note = joined(
            [
                as_typed_abroad(self.model.given.get(x.key, ())),
                note,
                "" if x.key in self.used else when_it_counts(x.key),
            ]
        )
        self.addresses.locations[x] = Location(page.name, row, _VALUE)
        page.put(row, 0, x.label, "wrap")
        page.put(row, _UNIT, self.units.setdefault(row, unit_words(self.case, x.unit)), "indent")
        page.put(row, _SOURCE, source, "note wrap")
        page.put(row, _NOTE, note, "note wrap")
        page.put(row, self.then + 2, x.key, "note")
        self._picked(row, x) if x in self.picker.rows else self._typed(row, x, value)
        texts = [(x.label, _LABEL_WIDTH), (source, _SOURCE_WIDTH * 1.1), (note, _NOTE_WIDTH * 1.1)]
        texts += [(value if isinstance(value, str) else "", 22 if x in a.PRESENTATION else 17)]
        page.set_height(row, height_for(texts))

    def _typed(self, row: int, x: Assumption, value: object) -> None:
        page, live, number, wrap = (
            self.page,
            self._is_live(x),
            input_format(x, value),
            (" wrap" if x.is_text else ""),
        )
        page.put(row, _VALUE, value, ("input" if live else "fixed") + wrap, number)
        if live:
            page.validate((row, _VALUE, row, _VALUE), x)
        page.put(row, self.then, value, "note" + wrap * (x not in a.PRESENTATION), number)
        cells = (Location(page.name, row, column) for column in (_VALUE, self.then))
        self.editable.append(Editable([x.label], x.unit, self.units[row], *cells))
        if x not in a.PRESENTATION or x is a.language:
            self._state(row, x, CHANGED if live else STALE, value is None or x in self.asked_about)

    def _picked(self, row: int, x: Assumption) -> None:
        page, values = self.page, self.picker.rows[x]
        cells = Location(page.name, row, _NOTE + 1, len(values))
        self.by_scenario.append(cells)
        for at, value in enumerate(values):
            page.put(*cells.cell(at), value, "input" + (" wrap" if x.is_text else ""), input_format(x, value))
        page.validate((*cells.cell(0), *cells.cell(len(values) - 1)), x)
        # A formula cannot give an empty cell, and "" is no zero to the formulas that do not ask whether it is filled.
        blank_is_zero = None in values and not x.is_text and x not in self.asked_about
        then = self.as_run.kept(x.label, values, blank_is_zero)
        labels = [of_scenario(x.label, name) for name in self.picker.cases]
        self.editable.append(Editable(labels, x.unit, self.units[row], cells, self.as_run.last_kept(len(values))))
        number = (
            "" if x.is_text else max((input_format(x, value) for value in values), key=lambda x: (x[0] != "G", len(x)))
        )
        page.put(row, _VALUE, then.value, "strong", number, of_the_scenario(cells.range_address, blank_is_zero))
        page.put(row, self.then, then.value, "note", number, then.formula)
        all_same = f'SUMPRODUCT(1*({cells.range_address}&""<>{then.cells}&""))=0'
        self._state(row, x, CHANGED, x in self.asked_about, all_same)

    def _turning(self, x: Assumption, cell: str) -> list[str]:
        """Tests of a cell for the values with which the run would have written other formulas."""
        filled = {f"{cell}={literal(y)}": y for y in x.choices} or {
            f'{cell}&""<>""': self.model.values.get(x.key, x.stand_in or "-")
        }
        return [test for test, value in (filled | {f'{cell}&""=""': None}).items() if self.choices.turn_on(x, value)]

    def _state(self, row: int, x: Assumption, if_changed: str, may_be_blank: bool, *also_same: str) -> None:
        """Pasting gets past Excel's validation, and a blank counts as zero, so each row checks itself."""
        cell, then = (xl_rowcol_to_cell(row, column) for column in (_VALUE, self.then))
        valid = f'OR({cell}&""="",{_is_valid(x, cell)})' if may_be_blank else _is_valid(x, cell)
        same = "AND(" + ",".join([f'{cell}&""={then}&""', f"ISNUMBER({cell})=ISNUMBER({then})", *also_same]) + ")"
        changed = literal(if_changed)
        if if_changed == CHANGED and (turning := self._turning(x, cell)):
            changed = f'IF(AND({cell}&""<>{then}&"",OR({",".join(turning)})),{literal(STALE)},{changed})'
        formula = f"IF({same},{literal(SAME)},IF({valid},{changed},{literal(INVALID)}))"
        self.page.put(row, self.then + 1, SAME, "indent note", formula=formula)
