"""The same formulas again with something else put in, as for a cautious case or another pass of a calculation."""

import copy
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .expression import Expr, Line, Numbers, Renderer, Rendering, StudyCondition
from .functions import absolute, if_study
from .section import Section
from .series import highest, previous

_SETTLED = 1e-10  # of the largest figure


def copy_formulas(
    roots: Iterable[Line],
    replacing: Mapping[Expr, Expr],
    section: Section,
    prefix: str,
    assuming: Mapping[StudyCondition, bool] | None = None,
) -> dict[Expr, Expr]:
    """Copies all that leads from `replacing` to the roots. The lines go to the section, their keys prefixed.

    Returns each copy or replacement by its original. Choices on the facts in `assuming` are made at once.
    """
    conditions = assuming or {}

    def chosen(node: Expr) -> Expr:
        while isinstance(node, if_study) and node.condition in conditions:
            node = node.parts[0 if conditions[node.condition] else 1]
        return node

    users: dict[Expr, list[Expr]] = defaultdict(list)
    stack: list[Expr] = list(roots)
    while stack:
        node = stack.pop()
        for part in () if node in replacing else map(chosen, node.dependencies(None)):
            if part not in users:
                stack.append(part)
            users[part].append(node)
    copies, stack = dict(replacing), list(replacing)
    while stack:
        for user in users[stack.pop()]:
            if user not in copies:
                copies[user] = copy.copy(user)
                stack.append(user)

    def rewired(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(rewired, value))
        return copies.get(chosen(value), chosen(value)) if isinstance(value, Expr) else value

    made = [node for original, node in copies.items() if original not in replacing]
    for node in made:
        if isinstance(node, previous):
            node.resolve()
        vars(node).update({name: rewired(value) for name, value in vars(node).items()})
    for line in sorted((node for node in made if isinstance(node, Line)), key=lambda line: line.order):
        source, _dot, name = line.key.partition(".")
        is_taken = any(other.key == f"{section.prefix}.{prefix}{name}" for other in section.lines)
        line.key = f"{section.prefix}.{prefix}{source}_{name}" if is_taken else f"{section.prefix}.{prefix}{name}"
        section.lines.append(line)
    return copies


class settled(Expr):
    """The last of several passes at a yearly figure. A workbook makes them all; here they stop once they agree."""

    def __init__(self, passes: Sequence[Line]) -> None:
        self.passes = tuple(passes)
        self.made_of(passes[-1])

    def last_two(self, get: Numbers) -> tuple[Any, Any]:
        def repeat() -> tuple[Any, Any]:
            before = latest = get.spread(self.passes[0])
            for line in self.passes[1:]:
                before, latest = latest, get.spread(line)
                if not (np.abs(latest - before).max(axis=0) > _SETTLED * np.abs(latest).max(axis=0)).any():
                    break
            return before, latest

        return get.once(self, repeat)

    def numbers(self, get: Numbers) -> Any:
        return self.last_two(get)[1]

    def render(self, renderer: Renderer) -> Rendering:
        return self.parts[0].render(renderer)


class last_move(Expr):
    """The most by which the last two passes differ."""

    def __init__(self, passes: settled, section: Section, key: str, label: str) -> None:
        before, latest = passes.passes[-2:]
        self.passes, self.parts = (
            passes,
            (highest(section.helper_line(key, label, latest.unit, absolute(latest - before))),),
        )

    def numbers(self, get: Numbers) -> Any:
        before, latest = self.passes.last_two(get)
        moves = np.abs(latest - before).max(axis=0)
        return moves[0] if len(moves) == 1 else moves

    def render(self, renderer: Renderer) -> Rendering:
        return self.parts[0].render(renderer)
