"""A study in today's layout, with all that can be carried over, and what cannot."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

from ..appraisals import APPRAISALS, chosen
from ..assumptions import catalogue as a
from ..assumptions.inputs import Given, Inputs, ListRow, has_converted
from ..assumptions.kinds import Assumption
from ..assumptions.lists import sites
from ..assumptions.spellings import means
from ..declare import Appraisal
from ..errors import Place, Problem, refusal
from ..language import _, in_every_language, joined
from ..model.files import NAMED_BY, unquoted
from ..parse.package import open_package
from ..portfolio.site_list import without_unlisted_sun
from .drafts import drafted
from .input_workbook import CHOICES, MORE_SHEETS, OPTIONAL, REQUIRED, USUAL, Draft, help_with_default, our_note
from .study_kinds import study_kinds

# The notes that earlier releases wrote beside a row, where today's differ.
_FORMER_HELP = Path(__file__).with_name("former_help.txt").read_text("utf-8").splitlines()


def _row_of(place: Place) -> tuple[str, str]:
    return place.sheet, re.sub(r"\D", "", place.cell)


def _is_help(note: str, assumption: Assumption) -> bool:
    """Our own note, which the copy writes afresh."""
    return note in _FORMER_HELP or any(
        note in in_every_language(text)
        for text in (
            assumption.help,
            help_with_default(assumption),
            *(our_note(assumption, x) for x in ("", *study_kinds())),
        )
    )


def _is_heading(label: str) -> bool:
    ours = (MORE_SHEETS, REQUIRED, USUAL, OPTIONAL, *{x.section for x in a.CATALOGUE.values()})
    return any(means(label.partition(":")[0], heading) for heading in ours)


class Copy:
    """A study in today's layout, and what could not be copied."""

    def __init__(self, inputs: Inputs, folder: Path) -> None:
        """`folder` is where the copy will be."""
        self.inputs, self.folder = inputs, folder
        self.refused = {problem.place for problem in inputs.problems}
        values = {given.place for column in (inputs.base, *inputs.scenarios.values()) for given in column.values()}
        self.refused_rows = {_row_of(place) for place in self.refused - values}  # as by a unit that does not fit
        self.told: list[Problem] = []

    def _moved(self, given: Given) -> str:
        """A data file's path from the copy's folder."""
        home, text = self.inputs.path.parent, PureWindowsPath(unquoted(given.value)).as_posix()
        if home.resolve() == self.folder.resolve() or PureWindowsPath(text).anchor:
            return given.value
        try:
            path = Path(os.path.relpath((home / text).resolve(), self.folder.resolve())).as_posix()
        except ValueError:  # on another drive
            path = str((home / text).resolve())
        self.told.append(
            Problem(given.place, _('The data file stays where it is, and is now named "{path}".', path=path))
        )
        return path

    def _cell(self, name: str, row: ListRow) -> Any:
        is_file = row[name] and a.CATALOGUE.get(name) in NAMED_BY
        return self._moved(Given(row[name], row.at(name))) if is_file else row[name]

    def _values(self, column: Mapping[str, Given]) -> dict[str, Any]:
        """A refused cell was given a stand-in, which must not pass for the user's own."""
        found: dict[str, Any] = {}
        for key, given in column.items():
            if isinstance(given.value, tuple):
                rows = without_unlisted_sun(given.value, column) if key == sites.key else given.value
                found[key] = [
                    {name: self._cell(name, row) for name in row if row.at(name) not in self.refused} for row in rows
                ]
            elif given.place not in self.refused and _row_of(given.place) not in self.refused_rows:
                found[key] = self._moved(given) if given.value and a.CATALOGUE[key] in NAMED_BY else given.value
        found.pop(a.format_version.key, None)
        return found

    def _appraisals(self, own: str | None, added: Sequence[Appraisal]) -> str:
        """Those added join the study's own, unless they cannot go together."""
        place = self.inputs.base.get(a.appraisals.key, Given(None, Place(self.inputs.path.name))).place
        names = ", ".join(appraisal.name for appraisal in added)
        try:
            return ", ".join(x.name for x in chosen(f"{own or ''}, {names}"))
        except ValueError as error:
            if not added:
                raise refusal(
                    place, str(error), _("Name one or more of {names}.", names=", ".join(APPRAISALS))
                ) from None
            only = _("The copy has only {names}.", names=names)
            idle = _("Rows and scenarios that were for the others no longer do what they say: review them.")
            self.told.insert(0, Problem(place, str(error), joined([only, idle])))
            return names

    def draft(self, added: Sequence[Appraisal]) -> Draft:
        inputs, name = self.inputs, a.appraisals.key
        values = self._values(inputs.base)
        values[name] = self._appraisals(values.get(name), added)
        scenarios = {scenario: self._values(column) for scenario, column in inputs.scenarios.items()}
        notes = {key: note for key, note in inputs.notes.items() if not _is_help(note, a.CATALOGUE[key])}
        # A foreign amount is written with its currency, in the declared unit.
        given = [(key, x.value) for column in (inputs.base, *inputs.scenarios.values()) for key, x in column.items()]
        abroad = {key for key, value in given if has_converted(value)}
        units = {key: x for key, x in inputs.units.items() if key.partition(".")[0] not in abroad}
        return replace(drafted(values, scenarios, notes), units=units)

    def left_behind(self) -> Iterator[Problem]:
        inputs, file = self.inputs, Place(self.inputs.path.name)
        yield from self.told
        for problem in inputs.problems:
            yield Problem(problem.place, joined([problem.what, _("That is not copied.")]), problem.remedy)
        yield from inputs.notices
        for place, label in inputs.remarks.items():
            if not _is_heading(label):
                yield Problem(place, _("This row holds no assumption, and is not copied."))
        for name in inputs.other_sheets:
            if not means(name, CHOICES):
                yield Problem(Place(file.file, name), _("This sheet is not part of the study, and is not copied."))
        if open_package(inputs.path, lambda name: name not in inputs.other_sheets).has_formulas:
            yield Problem(file, _("Formulas are copied as their values."))
