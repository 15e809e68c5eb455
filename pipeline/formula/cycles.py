"""Which formulas feed one another, year after year."""

import threading
from collections.abc import Callable, Iterable

from .expression import Expr, Line, Values
from .functions import if_study

Cycles = dict[Expr, frozenset[Expr]]
_NONE = frozenset[Expr]()
_in_any_study: Cycles = {}
_by_choices: dict[tuple[Expr, ...], Cycles] = {}
_choices: dict[frozenset[Expr], list[if_study]] = {}
_finding = threading.Lock()


def _find(root: Expr, dependencies: Callable[[Expr], Iterable[Expr]], found: Cycles) -> None:
    """Tarjan's strongly connected components, without recursion, for all that the root needs."""
    number, lowest, open_nodes, path = {root: 0}, {root: 0}, [root], [(root, iter(dependencies(root)))]
    while path:
        node, parts = path[-1]
        part = next((part for part in parts if part not in found), None)
        if part is None:
            path.pop()
            if path:
                lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[node])
            if lowest[node] == number[node]:
                members = [open_nodes.pop()]
                while members[-1] is not node:
                    members.append(open_nodes.pop())
                found.update(dict.fromkeys(members, frozenset(members) if len(members) > 1 else _NONE))
        elif part in number:
            lowest[node] = min(lowest[node], number[part])
        else:
            number[part] = lowest[part] = len(number)
            open_nodes.append(part)
            path.append((part, iter(dependencies(part))))


def cycle_of(line: Line, values: Values, known: dict[frozenset[Expr], Cycles]) -> frozenset[Expr]:
    """Every node that both feeds this line and is fed by it, in a study with these values. Empty for most lines.

    `known` is the caller's own memory for these values.
    """
    with _finding:
        if line not in _in_any_study:
            _find(line, lambda node: node.dependencies(None), _in_any_study)
        if not (widest := _in_any_study[line]):
            return widest
        if widest not in _choices:
            _choices[widest] = [node for node in widest if isinstance(node, if_study)]
        if widest not in known:
            known[widest] = _by_choices.setdefault(tuple(node.taken(values) for node in _choices[widest]), {})
        found = known[widest]
        if line not in found:
            _find(line, lambda node: (part for part in node.dependencies(values) if part in widest), found)
        return found[line]
