"""The inputs on which a run chose its formulas or its dispatch. An edit that would choose otherwise needs a new run."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...assumptions.kinds import TYPED_KEYS, Assumption
from ...assumptions.lists import LISTS
from ...formula.expression import TIMELINE, Expr, Line, StudyCondition, Values, walk
from ...formula.functions import given, guiding, if_study, simulated
from ...model.model import Model
from .picker import is_live

_MULTIPLES = (0, 0.25, 0.5, 0.8, 1, 1.25, 2, 4, 10)


class _Noting(dict[str, Any]):
    """Values that note which keys are asked for, among them or among the typed ones."""

    def __init__(self, values: Values, asked: list[str]) -> None:
        super().__init__(values)
        self.asked = asked

    def __getitem__(self, key: str) -> Any:
        self.asked.append(key)
        found = super().__getitem__(key)
        return _Noting(dict.fromkeys(found), self.asked) if key == TYPED_KEYS else found

    def get(self, key: str, default: Any = None) -> Any:
        self.asked.append(key)
        return super().get(key, default)

    def __contains__(self, key: object) -> bool:
        self.asked.append(str(key))
        return super().__contains__(key)


def _course(condition: StudyCondition, values: Values) -> tuple[bool, set[str]]:
    """Whether it holds, and what it read to find that out. Edits that each leave both alone do so together too."""
    asked: list[str] = []
    return bool(condition.holds(_Noting(values, asked))), set(asked)


class Choices:
    """Records each condition that chose a formula, a test or a check, with the inputs that it read."""

    def __init__(self, model: Model) -> None:
        self.values = model.values
        conditions = {node.condition for node in model.reach if isinstance(node, if_study)}
        conditions |= {rule.only for part in model.parts for rule in part.rules if rule.kind == "refuse"}
        self._courses = {x: _course(x, model.values) for x in conditions}

    def turn_on(self, x: Assumption, value: Any) -> bool:
        """Whether any would go another way with this value, or with None a blank. A column has it in every row."""
        key, changed = x.key.partition(".")[0], dict(self.values)
        if key in LISTS:
            changed[key] = [row | {x.name: value} for row in changed[key]]
        elif value is None:
            changed[TYPED_KEYS] = changed[TYPED_KEYS] - {key}
            changed.pop(key, None) if x.fixed_default is None else changed.update({key: x.fixed_default})
        else:
            changed |= {key: value, TYPED_KEYS: changed[TYPED_KEYS] | {key}}
        return any(key in was[1] and _course(x, changed) != was for x, was in self._courses.items())


def _edits(x: Assumption, now: Any) -> dict[Expr, Any]:
    """The edits that may open another branch of a formula: a test for each, and a value that stands for it."""
    found: dict[Expr, Any] = {x.equals(choice): choice for choice in x.choices if choice != now}
    if not (x.is_text or now):
        found[given(x) & ~x.equals(0)] = np.float64(x.stand_in or min(x.valid.high, 1))
    return found | ({~given(x): None} if now is not None and x.fixed_default is None else {})


def needs_filling(model: Model) -> Iterator[Expr]:
    """Tests for an edit that makes a formula read a blank cell, which a spreadsheet would take as zero."""
    readers: dict[Assumption, list[Line]] = {}
    for line in (x for section in model.sections if not section.is_copy for x in section.lines if x in model.reach):
        for x in walk(line.dependencies(model.values), model.values, ending_at=Line):
            if isinstance(x, Assumption) and not x.axis and is_live(model, x):
                readers.setdefault(x, []).append(line)
    for x in sorted(readers, key=lambda x: x.order):
        for is_made, value in _edits(x, model.values.get(x.key)).items():
            trial = model.evaluation({x.key: value})
            trial.values = {**trial.values, TYPED_KEYS: model.values[TYPED_KEYS]}  # as the formulas were written
            with np.errstate(all="ignore"):
                for line in readers[x]:
                    trial(line)
            blanks = (y for y in trial.missing if isinstance(y, Assumption) and y in model.reach and not y.axis)
            yield from (is_made & ~given(y) for y in sorted(blanks, key=lambda y: y.order) if y is not x)


def dispatch_limits(model: Model) -> Iterator[Expr]:
    """Tests for a figure that guided a simulation, and has left the range within which that gives the same years."""
    held = [x for x in model.reach if isinstance(x, Line) and isinstance(x.formula, simulated) and x.axis == TIMELINE]
    for guide, varied in {(x.parts[0], x.rises_with) for x in model.reach if isinstance(x, guiding)}:
        trial, own = (
            model.evaluation({varied.key: model.values[varied.key] * np.array(_MULTIPLES)}),
            _MULTIPLES.index(1),
        )
        with np.errstate(all="ignore"):
            hours = [np.broadcast_to(x, (len(x), len(_MULTIPLES))) for x in map(trial.spread, held)]
            tried = np.broadcast_to(trial(guide), len(_MULTIPLES))
        differs = np.flatnonzero(
            ~np.all([np.isclose(x, x[:, [own]], 1e-9, 1e-6, True).all(axis=0) for x in hours], axis=0)
        )
        low, high = max(differs[differs < own], default=-1) + 1, min(differs[differs > own], default=len(tried)) - 1
        yield (guide < tried[low] * (1 - 1e-9)) | (guide > tried[high] * (1 + 1e-9))
