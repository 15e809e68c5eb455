"""A study with the edits that were made in its results workbook, so that it gives the figures of that workbook."""

import contextlib
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..assumptions import catalogue as a
from ..assumptions.findable import FIND
from ..assumptions.inputs import BASE, Converted, Given, Inputs, ListRow, has_converted, is_same
from ..assumptions.lists import LISTS
from ..errors import InputError, Problem
from ..find.study import with_values_found
from ..language import _, listed, quoted
from ..model.case import Case
from ..model.files import NAMED_BY
from ..read.results import Returned, read_returned
from ..read.results.cells import BY_HAND, Entry
from ..review.scenarios import checked_case
from .record import Record, in_words

_ROUNDING = 1e-5  # a spreadsheet finds an IRR to about seven figures


@dataclass(frozen=True)
class Edited:
    """The study with the edits, and what its user must know."""

    inputs: Inputs
    scenario: str  # the one that the workbook shows
    carried: list[Entry]
    notices: list[Problem]


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(ListRow({name: _plain(x) for name, x in row.items()}, row.place, row.places) for row in value)
    return float(value) if isinstance(value, Converted) else value


class _Editor:
    def __init__(self, record: Record) -> None:
        self.record, self.study = record, record.study
        self.columns = {BASE: dict(self.study.base)} | {name: dict(x) for name, x in self.study.scenarios.items()}
        self.carried, self.notices = list[Entry](), list[Problem]()
        self.rows: dict[str, list[ListRow]] = {}

    def _holder(self, key: str, scenario: str) -> str:
        """The column from which a scenario takes a value."""
        return scenario if key in self.study.scenarios.get(scenario, ()) else BASE

    def hold_what_was_found(self) -> None:
        """Found again, a price would make up for every edit, and hide what it costs."""
        for x in self.record.returned.entries:
            for holder in dict.fromkeys(self._holder(x.input.key, name) for name in self.record.scenarios_of(x)):
                given = self.columns[holder].get(x.input.key)
                if given and given.value is FIND and x.as_run is not None:
                    self.columns[holder][x.input.key] = Given(x.as_run, given.place)
                    what = _(
                        '"{label}" stays at the {value} that was found, as it does in the edited workbook.',
                        label=x.input.label,
                        value=in_words(x.as_run, x.input),
                    )
                    remedy = _('To have it found again, type "{find}" in a copy of the study.', find=FIND)
                    self.notices += [] if x.is_edited else [Problem(given.place, what, remedy)]

    def hold_foreign_amounts(self) -> None:
        """In the workbook they were converted once, and do not follow a new rate."""
        for column in self.columns.values():
            for key, given in column.items():
                if has_converted(given.value):
                    column[key] = Given(_plain(given.value), given.place)
                    what = _(
                        "This was typed in the foreign currency. As in the edited workbook, it keeps the old rate."
                    )
                    self.notices.append(Problem(given.place, what, _("To convert it at the new rate, type it again.")))

    def _of_one_scenario(self, x: Entry, scenario: str) -> None:
        key, base = x.input.key, self.columns[BASE]
        own = {self.record.names.get(y.scenario or "") for y in self.record.edits if y.input is x.input}
        followers = [name for name in self.record.names.values() if name not in own and key not in self.columns[name]]
        if scenario == BASE and followers:
            for name in followers:
                self.columns[name][key] = base.get(key, Given(None, x.place))
            what = _(
                'The edit of "{label}" is carried into the Base alone. As in the workbook, the old value stays'
                " in {names}.",
                label=x.input.label,
                names=listed(map(quoted, followers)),
            )
            self.notices.append(Problem(x.place, what))
        self.columns[scenario][key] = Given(x.now, x.place)

    def _in_a_list(self, x: Entry) -> bool:
        listing = LISTS[x.input.key.partition(".")[0]]
        given = self.columns[BASE].get(listing.key) or Given((), x.place)
        rows = self.rows.setdefault(listing.key, list(given.value))
        if listing.by_year:
            if not any(row["year"] == x.row for row in rows):
                rows.append(ListRow(dict.fromkeys(listing.columns) | {"year": x.row}, x.place))
            at: int | None = [row["year"] for row in rows].index(x.row)
        else:
            at = self.record.position(listing, x.row)
        if at is not None:
            row, name = rows[at], x.input.name
            rows[at] = ListRow(row | {name: x.now}, row.place, {**row.places, name: x.place})
            kept = (y for y in rows if not listing.by_year or any(y[c] is not None for c in y if c != "year"))
            self.columns[BASE][listing.key] = Given(tuple(kept), given.place)
        return at is not None

    def _left(self, x: Entry) -> str:
        """Carries an edit over, or says why not."""
        names = self.record.scenarios_of(x)
        if x.input in NAMED_BY and x.now is not None:
            return _("A file that this workbook names is never opened.")
        if x.input is a.format_version:
            return _("It is not an input of the model.")
        if x.input.axis:
            return "" if self._in_a_list(x) else _("The study no longer has this row.")
        if not names:
            return _("The study no longer has this scenario.")
        if x.scenario:
            self._of_one_scenario(x, names[0])
            return ""
        for name in [name for name in names if self.record.agrees(x, name)] or names:
            self.columns[self._holder(x.input.key, name)][x.input.key] = Given(x.now, x.place)
        return ""

    def carry(self, x: Entry) -> None:
        if why := self._left(x):
            what = _(
                '"{label}" was changed to {value}, and that is not carried over. {why}',
                label=x.input.label,
                value=in_words(x.now, x.input),
                why=why,
            )
            self.notices.append(Problem(x.place, what, BY_HAND))
        else:
            self.carried.append(x)

    def inputs(self) -> Inputs:
        """Wherever the loans are as signed, they are those of the run, as they are in the workbook."""
        study, (base, *others) = self.study, self.columns.values()
        return replace(
            study,
            base=base,
            scenarios=dict(zip(study.scenarios, others, strict=True)),
            before_changes=study.saved,
            bases_before=dict.fromkeys(study.names, study.at_signing) if self.carried else study.bases_before,
        )


def _unlike(case: Case, figures: Mapping[str, float]) -> dict[str, str]:
    """The blanks of a sentence on the first result that is not the workbook's, the leading NPV before any other."""
    for line in (case.model.npv, *case.model.results):
        theirs = figures.get(line.key, case[line])
        if theirs == theirs and not math.isclose(theirs, case[line], rel_tol=_ROUNDING, abs_tol=_ROUNDING):
            return {"result": line.label, "theirs": case.format_value(theirs, line), "ours": case.format_result(line)}
    return {}


def _unexplained(returned: Returned, before: Case, after: Inputs, scenario: str) -> Iterator[Problem]:
    """The workbook's own figures catch whatever was missed: a formula, a data file or a list of sites that differs."""
    figures = returned.figures
    if blanks := _unlike(before, figures.as_run):
        what = _("When this workbook was made, {result} was {theirs}. The study now gives {ours}.", **blanks)
        yield Problem(
            returned.place, what, _("Its sites, a data file or the release of this program may have changed.")
        )
    elif not all(is_same(x, figures.as_run.get(key)) for key, x in figures.now.items()):
        with contextlib.suppress(InputError):  # a run tells why the edits are impossible
            if blanks := _unlike(checked_case(with_values_found(after, [scenario]), scenario), figures.now):
                what = _("In this workbook {result} is {theirs}, but the study with its edits gives {ours}.", **blanks)
                yield Problem(returned.place, what, _("Look for a formula that was changed."))


def with_edits(study: Inputs, path: Path) -> Edited:
    """Raises InputError if the workbook is another study's, or if an edit is not a valid value."""
    returned = read_returned(path)
    record = Record(study, returned)
    disagreements, editor = record.disagreements(), _Editor(record)
    if record.edits:
        editor.hold_what_was_found()
    if any(x.input in (a.exchange_rate, a.foreign_currency, a.currency) for x in record.edits):
        editor.hold_foreign_amounts()
    for x in record.edits:
        editor.carry(x)
    inputs = editor.inputs() if editor.carried else study
    notices = [*returned.notices, *editor.notices, *disagreements]
    if record.case and not disagreements:
        notices += _unexplained(returned, record.case, inputs, record.picked)
    return Edited(inputs, record.picked, editor.carried, list(dict.fromkeys(notices)))
