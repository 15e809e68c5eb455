"""A results workbook's record of its run, beside the study as it is now."""

import contextlib
import functools
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ..assumptions import catalogue as a
from ..assumptions.findable import FIND
from ..assumptions.inputs import BASE, BLANK, Given, Inputs, is_same
from ..assumptions.kinds import Assumption, Listing, typed
from ..assumptions.lists import OF_THE_PROJECT, is_long
from ..errors import InputError, Place, Problem
from ..find.study import with_values_found
from ..language import _, quoted
from ..model.case import Case
from ..model.files import NAMED_BY
from ..read.results import Returned
from ..read.results.cells import Entry
from ..review.scenarios import checked_case, in_scenarios, scenario_named

# The share of the filled inputs that may differ before it is another study: with the same title, and with another.
_MOST_UNLIKE = {True: 1 / 2, False: 1 / 5}
_FEWEST_UNLIKE = 3
_NOT_COMPARED = (a.format_version, a.language)
_KEPT = _("The study's own value stays, unless that cell was edited.")


def in_words(value: Any, like: Assumption) -> str:
    """An input's value, with no unit but a rate's."""
    if value is None:
        return BLANK
    return quoted(like.worded(value)) if isinstance(value, str) else typed(value, like.unit)


def _is_like(recorded: Mapping[str, Any], row: Mapping[str, Any]) -> bool:
    return all(is_same(recorded.get(name), x) for name, x in row.items() if name != "note")


class Record:
    """Says where the study no longer agrees with the record, and which of its cells each of the workbook's is."""

    def __init__(self, study: Inputs, returned: Returned) -> None:
        self.study, self.returned = study, returned
        self.edits = [x for x in returned.entries if x.is_edited]
        self.names: dict[str, str] = {}  # the study's name of each scenario that it still has
        for name in returned.scenarios:
            with contextlib.suppress(InputError):
                self.names[name] = scenario_named(study, name, returned.place)
        self.picked = self.names.get(returned.picked, BASE)
        self.lists: dict[str, dict[float, dict[str, Any]]] = {}
        for x in (x for x in returned.entries if x.input.axis):
            self.lists.setdefault(x.input.key.partition(".")[0], {}).setdefault(x.row, {})[x.input.name] = x.as_run

    @functools.cached_property
    def case(self) -> Case | None:
        """The study's own, in the scenario that is picked."""
        with contextlib.suppress(InputError):
            return checked_case(with_values_found(self.study, [self.picked]), self.picked)
        return None

    def scenarios_of(self, x: Entry) -> list[str]:
        """Those of the study to which a cell belongs."""
        if x.scenario:
            return [self.names[x.scenario]] if x.scenario in self.names else []
        return list(self.names.values()) or [BASE]

    def _given(self, key: str, scenario: str) -> Given:
        return self.study.of(scenario).get(key) or Given(None, Place(self.study.path.name))

    def agrees(self, x: Entry, scenario: str) -> bool:
        value = self._given(x.input.key, scenario).value
        if value is None:  # the record has its default, or what the model filled in
            filled_in = (
                self.case and not self.case.model.is_given(x.input.key) and self.case.model.values.get(x.input.key)
            )
            return any(is_same(x.as_run, y) for y in (None, filled_in or None, x.input.fixed_default))
        if x.input in NAMED_BY and x.as_run:  # a copy in another folder has another path to it
            return value.replace("\\", "/").split("/")[-1] == x.as_run.replace("\\", "/").split("/")[-1]
        return value is FIND or is_same(value, x.as_run)

    def position(self, listing: Listing, number: float) -> int | None:
        """Which of the study's rows a recorded one is: the same row, or one of its name or in its place."""
        recorded, rows = self.lists[listing.key], self._given(listing.key, BASE).value or ()
        own, order = recorded[number], sorted(range(len(rows)), key=lambda at: abs(at + 1 - number))
        name = listing.row_name(own, 0)
        is_named, is_in_place = name != listing.row_name({}, 0), len(rows) == len(recorded)
        for fits in (
            lambda at: _is_like(own, rows[at]),
            lambda at: listing.row_name(rows[at], 0) == name and (is_named or (is_in_place and at + 1 == number)),
        ):
            if (found := next(filter(fits, order), None)) is not None:
                return found
        return None

    def _of_the_lists(self) -> Iterator[Problem]:
        for listing in (x for x in OF_THE_PROJECT if x.key not in self.returned.unread):
            given, recorded = self._given(listing.key, BASE), self.lists.get(listing.key, {})
            rows = given.value or ()
            if not recorded and is_long(listing, rows):
                continue
            if listing.by_year:
                by_year = {row["year"]: row for row in rows}
                unlike = [
                    by_year[year].place if year in by_year else given.place
                    for year, own in recorded.items()
                    if not _is_like(own | {"year": year}, by_year.get(year) or dict.fromkeys(own))
                ] + ([given.place] if rows and not recorded else [])
            else:
                unlike = [row.place for n, row in enumerate(rows, 1) if not _is_like(recorded.get(n, {}), row)]
                unlike += [given.place] * (len(rows) < len(recorded))
            if unlike:
                what = _('"{label}" has changed since the results workbook was made.', label=listing.label)
                yield Problem(unlike[0], what, _KEPT)

    def _unlike(self, x: Assumption, scenario: str, as_run: Any, is_edited: bool = False) -> Problem:
        given = self._given(x.key, scenario)
        what = _(
            '"{label}" is {value} in the study, but was {as_run} when the results workbook was made.',
            label=x.label,
            value=in_words(given.value, x),
            as_run=in_words(as_run, x),
        )
        remedy = _("It was also edited there, and the edit takes its place.") if is_edited else _KEPT
        problem = Problem(given.place, what, remedy)
        return problem if scenario == BASE else in_scenarios(problem, [scenario])

    def disagreements(self) -> list[Problem]:
        """Raises InputError if there are so many that the workbook must be another study's."""
        entries = [x for x in self.returned.entries if not x.input.axis and x.input not in _NOT_COMPARED]
        unlike: dict[tuple[Assumption, str], Problem] = {}
        for x in entries:
            forms = (x, replace(x, as_run=x.now))  # the study may have taken the edit already
            if (names := self.scenarios_of(x)) and not any(self.agrees(y, name) for y in forms for name in names):
                unlike[x.input, names[0]] = self._unlike(x.input, names[0], x.as_run, x.is_edited)
        recorded = {x.input.key for x in entries} | self.returned.unread | {x.key for x in _NOT_COMPARED}
        filled = {key for key, x in self.study.of(self.picked).items() if key in a.CATALOGUE and x.value is not None}
        for key in sorted(filled - recorded):
            if all(self._given(key, name).value is not None for name in self.names.values()):
                unlike[a.CATALOGUE[key], self.picked] = self._unlike(a.CATALOGUE[key], self.picked, None)
        inputs = {x for x, _scenario in unlike}
        counted, most = filled | {x.key for x in inputs}, _MOST_UNLIKE[a.title not in inputs]
        if len(inputs) >= _FEWEST_UNLIKE and len(inputs) > most * len(counted - {x.key for x in _NOT_COMPARED}):
            what = _(
                "These results are not those of {study}: {count} of its inputs are not as they were in that run.",
                study=self.study.path.name,
                count=len(inputs),
            )
            first = next((x.place for x in entries if x.input in inputs), self.returned.place)
            whole = Problem(first, what, _("Name the study that this workbook was made from."))
            raise InputError([whole, *(Problem(x.place, x.what) for x in list(unlike.values())[:_FEWEST_UNLIKE])])
        return [*unlike.values(), *self._of_the_lists()]
