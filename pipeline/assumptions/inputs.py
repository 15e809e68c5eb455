"""What a user has said, and where: a study's assumptions before any default is filled in."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import Place, Problem
from ..language import ENGLISH, _, english
from . import catalogue as a
from .findable import FIND, Found
from .typical import is_left_typical

BASE = _("Base")
MAIN_SHEET = _("Assumptions")
BLANK = _("blank")  # in a scenario's cell, it clears the base's value
ALL = _("all")  # in a sweep, every scenario
SCENARIO = _("Scenario")  # before the colon in the heading of a scenario's column
COLUMNS = {"assumption": _("Assumption"), "value": _("Value"), "unit": _("Unit"), "note": _("Note")}


def of_scenario(label: str, scenario: str) -> str:
    return _('{label}, in "{scenario}"', label=label, scenario=scenario)


def is_same(one: Any, other: Any) -> bool:
    """Whether two values of an input are one. A spreadsheet keeps only fifteen figures."""
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-13)
    return bool(one == other)


class Given(NamedTuple):
    """A value that a user gave, and the cell that it came from."""

    value: Any  # a float, a text, the rows of a list, or None for a blank
    place: Place


CONVERTED_KEYS = "converted keys"  # among a model's values: those that were typed in the foreign currency


class Converted(float):
    """An amount in the study's currency that was typed in the foreign one."""

    abroad: float
    currency: str
    rate: float

    @classmethod
    def of(cls, abroad: float, currency: str, rate: float) -> "Converted":
        amount = cls(float(f"{abroad * rate:.15g}"))
        amount.abroad, amount.currency, amount.rate = abroad, currency, rate
        return amount


def has_converted(value: Any) -> bool:
    """Whether a value, or any cell of a list, was typed in the foreign currency."""
    cells = (x for row in value for x in row.values()) if isinstance(value, tuple) else [value]
    return any(isinstance(x, Converted) for x in cells)


class ListRow(dict[str, Any]):
    """A row of a list by column name, None where blank. It knows the place of each of its cells."""

    def __init__(self, values: Mapping[str, Any], place: Place, places: Mapping[str, Place] | None = None) -> None:
        super().__init__(values)
        self.place, self.places = place, places or {}

    def at(self, column: str) -> Place:
        return self.places.get(column, self.place)


@dataclass(frozen=True)
class Inputs:
    """A study as it was read: its base, its scenarios, and what was wrong with it."""

    path: Path
    base: Mapping[str, Given]
    scenarios: Mapping[str, Mapping[str, Given]] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)
    notices: tuple[Problem, ...] = ()
    problems: tuple[Problem, ...] = ()
    # Keys whose cells were refused. They hold stand-in values, so that the rest can still be checked.
    spoiled: frozenset[str] = frozenset()
    before_changes: Mapping[str, Given] | None = None  # the workbook's base, once a program or --set has changed it
    # For each scenario that a program or --set has changed: the base as it stood before that.
    bases_before: Mapping[str, Mapping[str, Given]] = field(default_factory=dict)
    signed: Mapping[str, Any] | None = None  # the contracts, once a program has signed them
    remarks: Mapping[Place, str] = field(default_factory=dict)  # rows that hold no assumption, such as headings
    other_sheets: tuple[str, ...] = ()  # which are not read
    # The units that the user chose, such as MW, by key. Each has its size in the declared unit.
    units: Mapping[str, tuple[str, float]] = field(default_factory=dict)
    how_found: Mapping[str, str] = field(default_factory=dict)  # by scenario: how its sizes were chosen

    @property
    def saved(self) -> Mapping[str, Given]:
        return self.before_changes or self.base

    @property
    def language(self) -> str:
        """The code of the language in which the study is shown. Its scenarios share it."""
        given = self.base.get(a.language.key)
        return english(given.value) if given and given.value in a.language.choices else ENGLISH

    def differences(self, scenario: str) -> list[str]:
        """The keys whose values in a scenario are not those of the base as it was saved."""
        saved = {key: given.value for key, given in self.saved.items()}
        typed = {key: x.value for key, x in self.of(scenario).items() if not isinstance(x.value, Found)}
        return [key for key, value in typed.items() if value != saved.get(key)]

    def found_in(self, scenario: str) -> dict[str, float]:
        """The values that were found for this scenario itself, and not for the base that it follows."""
        own = self.base if scenario == BASE else self.scenarios[scenario]
        return {key: x.value for key, x in own.items() if isinstance(x.value, Found)}

    def called(self, scenario: str) -> str:
        """A scenario's name for readers."""
        own = self.base.get(a.base_name.key) if scenario == BASE else None
        return own.value if own and own.value else scenario

    @property
    def names(self) -> tuple[str, ...]:
        return (BASE, *self.scenarios)

    def of(self, scenario: str) -> dict[str, Given]:
        return {**self.base, **self.scenarios.get(scenario, {})}

    def left_typical(self, scenario: str) -> list[str]:
        """The keys of the typical values that `new` filled in, and that the user has not changed."""
        given = self.of(scenario)
        noted = (key for key, note in self.notes.items() if note and key in given)
        return [key for key in noted if is_left_typical(a.CATALOGUE[key], given[key].value, self.notes[key])]

    def holds_loans(self, scenario: str) -> bool:
        """Whether a scenario runs with the base's loans as signed. The base does so only after a workbook's edits."""
        loans = self.of(scenario).get(a.loans.key)
        return (scenario != BASE or BASE in self.bases_before) and loans is not None and loans.value == a.AS_SIGNED

    @property
    def at_signing(self) -> Mapping[str, Given]:
        """The base whose loans were signed. A change made within a signed scenario comes after the signing."""
        return next((base for name, base in self.bases_before.items() if self.holds_loans(name)), self.base)

    def changed(self, changes: Mapping[str, Given], scenario: str) -> "Inputs":
        """New base values, which also take the place of that scenario's own."""
        scenarios = dict(self.scenarios)
        if scenario in scenarios:
            scenarios[scenario] = {key: given for key, given in scenarios[scenario].items() if key not in changes}
            # What is to be found for one scenario is not found for the base.
            scenarios[scenario] = {**scenarios[scenario], **{key: x for key, x in changes.items() if x.value is FIND}}
            changes = {key: x for key, x in changes.items() if x.value is not FIND}
            # A foreign amount takes each one's own exchange rate.
            rate = getattr({**self.base, **changes}.get(a.exchange_rate.key), "value", None)
            for key, (amount, place) in dict(changes).items():
                if isinstance(amount, Converted) and rate and rate != amount.rate:
                    scenarios[scenario] = {**scenarios[scenario], key: changes[key]}
                    changes[key] = Given(Converted.of(amount.abroad, amount.currency, rate), place)
        before = {**self.bases_before, scenario: self.bases_before.get(scenario, self.base)}
        return replace(
            self,
            base={**self.base, **changes},
            scenarios=scenarios,
            before_changes=self.saved,
            bases_before={} if scenario == BASE else before,
        )
