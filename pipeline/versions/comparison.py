"""What each difference between two versions does to the results, alone and together."""

import contextlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ..assumptions import catalogue as a
from ..assumptions.findable import FIND, PRICES, SIZES
from ..assumptions.inputs import BASE, Given, Inputs
from ..assumptions.kinds import Assumption
from ..declare.deals import Signing
from ..errors import InputError
from ..find.study import with_values_found
from ..formula.expression import Named
from ..language import _
from ..model import checks
from ..model.case import Case
from ..model.signing import sign_contracts
from ..parse.typed_units import same_currency
from ..review.scenarios import checked_case
from ..units import FOREIGN, MONEY
from .differences import Difference, differences, with_whole_paths

Figures = Mapping[Named, float]  # the results, and any value that both versions find
# Stands for the files that a study finds in its folder without naming them.
OTHER_FILES = Assumption("other_files", _("Downloaded sun, or the sites' own files"), "", "", text=True)


@dataclass(frozen=True)
class Version:
    """A study in one of its scenarios."""

    inputs: Inputs
    scenario: str = BASE

    def case(self) -> Case:
        return checked_case(with_values_found(self.inputs, [self.scenario]), self.scenario)

    @property
    def given(self) -> dict[str, Given]:
        return self.inputs.of(self.scenario)


@dataclass(frozen=True)
class Change:
    """A difference, and the change in each result when it alone is made. It has none if it cannot be made alone."""

    difference: Difference
    effects: Figures | None


@dataclass(frozen=True)
class Comparison:
    """Two versions, and all that lies between them."""

    old: Case
    new: Case
    scenario: str
    changes: Sequence[Change]
    total: Figures  # NaN where a version lacks the result, or has it in another currency
    elsewhere: Mapping[str, Sequence[Difference] | None]  # by the other scenarios that differ; None if added or removed
    scenarios: tuple[Sequence[str], Sequence[str]]  # of each version
    other_cases: Mapping[
        str, tuple[Case, Case]
    ]  # old and new, of the Base and of each scenario with changes of its own

    @property
    def together(self) -> Figures:
        """What the single changes leave unexplained."""
        singles = [x.effects for x in self.changes if x.effects]
        found = {line: x - math.fsum(y[line] for y in singles if y[line] == y[line]) for line, x in self.total.items()}
        sizes = {line: abs(figure(self.old, line)) for line in found}
        return {line: 0.0 if abs(x) < 1e-12 * sizes[line] else x for line, x in found.items()}

    @property
    def resizes_loans(self) -> bool:
        """Whether the new version borrows or repays otherwise, where the old one had loans."""
        old, new = sign_contracts(self.old), sign_contracts(self.new)
        loans = (x.key for x in self.old.model.contracts if self.old[x.exists] and x.key in new)
        return any(old[key].figures != new[key].figures for key in loans)

    def with_old_loans(self) -> Case | None:
        """The new version with the old one's loans, on their old terms."""
        old, keys = sign_contracts(self.old), {x.key for x in self.new.model.contracts}
        held = {x.key: old[x.key] for x in self.old.model.contracts if x.key in keys and self.old[x.exists]}
        return self._with_old([term for x in held.values() for term in x.terms], held) if held else None

    @property
    def changed_thresholds(self) -> list[Assumption]:
        """The required returns and ratios that differ."""
        asked = {x for test in self.new.model.tests for x in (test.threshold, test.rate) if isinstance(x, Assumption)}
        asked |= {x.default for x in asked if isinstance(x.default, Assumption) and not self.new.model.is_given(x.key)}
        changed = (x.difference.input for x in self.changes)
        return [x for x in changed if isinstance(x, Assumption) and x in asked and x is not a.inflation_rate]

    def with_old_thresholds(self) -> Case | None:
        return self._with_old([x.key for x in self.changed_thresholds], {})

    def _with_old(self, keys: Sequence[str], signed: Signing) -> Case | None:
        values = {key: getattr(self.old.model.given.get(key), "value", None) for key in keys}
        with contextlib.suppress(InputError):
            case = Case(self.new.model.changed(values).with_signing({**self.new.model.signed, **signed}))
            return None if checks.refusals(case) else case
        return None


def figure(case: Case, line: Named) -> float:
    return case[line] if line in case.model.results else case.model.found.get(line.key, math.nan)


def _effects(old: Case, new: Case, lines: Sequence[Named]) -> Figures:
    names = {MONEY: a.currency.key, FOREIGN: a.foreign_currency.key}
    pairs = {unit: [case.model.values.get(key, "") for case in (old, new)] for unit, key in names.items()}
    unlike = [unit for unit, (one, other) in pairs.items() if one != other and not same_currency(one, other)]
    return {x: math.nan if any(y in x.unit for y in unlike) else figure(new, x) - figure(old, x) for x in lines}


def _with_whole_paths(version: Version) -> Version:
    inputs, folder = version.inputs, version.inputs.path.parent
    scenarios = {name: with_whole_paths(x, folder) for name, x in inputs.scenarios.items()}
    return Version(replace(inputs, base=with_whole_paths(inputs.base, folder), scenarios=scenarios), version.scenario)


def _with(version: Version, key: str, base: Given | None, own: Given | None) -> Version:
    """With one input as another version has it, in the base and in the scenario's own column."""

    def column(given: Mapping[str, Given], value: Given | None) -> dict[str, Given]:
        return {k: x for k, x in given.items() if k != key} | ({key: value} if value else {})

    inputs, name = version.inputs, version.scenario
    if name == BASE:
        return Version(replace(inputs, base=column(inputs.base, own or base)))
    scenarios = {**inputs.scenarios, name: column(inputs.scenarios[name], own)}
    return Version(replace(inputs, base=column(inputs.base, base), scenarios=scenarios), name)


def _holding(old: Version, found: Mapping[str, float], new: Version) -> Version:
    """A value that the old version finds and the new one types is held, or it would make up for each change."""
    for key, value in found.items():
        if (given := old.given[key]).value is FIND and getattr(new.given.get(key), "value", None) is not FIND:
            own, held = key in old.inputs.scenarios.get(old.scenario, ()), Given(value, given.place)
            old = _with(old, key, old.inputs.base.get(key) if own else held, held if own else None)
    return old


def _in_force(x: Difference) -> Difference:
    """With its default in the place of a blank."""
    default = getattr(x.input, "fixed_default", None)
    return Difference(x.input, *(default if value is None else value for value in (x.old, x.new)))


def _elsewhere(old: Version, new: Version) -> dict[str, Sequence[Difference] | None]:
    """What each other scenario changes besides the changes that are compared."""
    told = list(differences(old.given, new.given))
    found: dict[str, Sequence[Difference] | None] = {}
    for name in dict.fromkeys([*old.inputs.names, *new.inputs.names]):
        if (name in old.inputs.names) != (name in new.inputs.names):
            found[name] = None
        elif name != new.scenario:
            own = [_in_force(x) for x in differences(old.inputs.of(name), new.inputs.of(name)) if x not in told]
            found |= {name: own} if (own := [x for x in own if x.old != x.new]) else {}
    return found


def compare(old: Version, new: Version) -> Comparison:
    """Raises InputError if either version is refused."""
    before, after, as_given = old.case(), new.case(), old.inputs
    sought = [x for x in (*PRICES, *SIZES) if x.key in before.model.found and x.key in after.model.found]
    lines: list[Named] = list(dict.fromkeys([*sought, *before.model.results, *after.model.results]))
    old, new = _with_whole_paths(old), _with_whole_paths(new)
    old = _holding(old, before.model.found, new)
    # A change that the new version makes after its loans were signed is made so alone too.
    start = Version(replace(old.inputs, bases_before=old.inputs.bases_before or new.inputs.bases_before), old.scenario)

    def effects(version: Version) -> Figures | None:
        try:
            return _effects(before, version.case(), lines)
        except InputError:
            return None

    changes, own = [], new.inputs.scenarios.get(new.scenario, {})
    for x in differences(old.given, new.given):
        key = x.input.key
        changes.append(Change(_in_force(x), effects(_with(start, key, new.inputs.base.get(key), own.get(key)))))
    if (folder := new.inputs.path.parent) != old.inputs.path.parent:
        moved = Version(replace(start.inputs, path=folder / old.inputs.path.name), old.scenario)
        changes.append(Change(Difference(OTHER_FILES, None, None), effects(moved)))
    total = _effects(before, after, lines)

    def is_a_change(x: Change) -> bool:
        """A default that is now typed is none, unless that moves a result. Nor is another folder."""
        moves = any(abs(y) > 0 for y in (x.effects or {}).values())
        return moves or x.difference.old != x.difference.new

    names, elsewhere, others = (old.inputs.names, new.inputs.names), _elsewhere(old, new), {}
    for name in dict.fromkeys(x for x in (BASE, *filter(elsewhere.get, elsewhere)) if x != new.scenario):
        with contextlib.suppress(InputError):  # a run of that version tells why
            others[name] = Version(as_given, name).case(), Version(new.inputs, name).case()
    return Comparison(before, after, new.scenario, list(filter(is_a_change, changes)), total, elsewhere, names, others)
