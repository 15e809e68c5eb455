"""Results along one assumption, or over a grid of two, and where their curves cross."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..formula.expression import Line
from ..model.batch import Progress, compute
from ..model.case import Case
from .requests import SweepRequest

_BLOCK = 500_000
_MOST_CROSSINGS = 12


@dataclass(frozen=True)
class Sweep:
    """The figures of a sweep, by scenario and result."""

    request: SweepRequest
    first: np.ndarray
    second: np.ndarray | None
    figures: dict[tuple[str, Line], np.ndarray]  # by scenario and result: first values x second values
    impossible: dict[str, np.ndarray]
    reasons: tuple[str, ...]  # why cases are impossible

    @property
    def is_grid(self) -> bool:
        return self.second is not None and len(self.second) > 1


class Crossing(NamedTuple):
    """The place where one curve of a sweep rises above another."""

    rises: str  # the curve that is the higher one afterwards
    falls: str
    x: float  # by interpolation between the two steps
    y: float
    between: tuple[float, float]


def sweep(request: SweepRequest, cases: Mapping[str, Case], progress: Progress | None = None) -> Sweep:
    """Runs every case of a sweep."""
    first, second = request.first.values(), request.second.values() if request.second else None
    shape = (len(first), 1 if second is None else len(second))
    count, reasons = shape[0] * shape[1], dict[str, None]()
    figures = {(name, line): np.empty(count) for name in request.scenarios for line in request.results}
    impossible = {name: np.empty(count, dtype=bool) for name in request.scenarios}
    for name, start in itertools.product(request.scenarios, range(0, count, _BLOCK)):
        at = np.arange(start, min(start + _BLOCK, count))
        columns = {request.first.assumption.key: first[at // shape[1]]}
        if request.second and second is not None:
            columns[request.second.assumption.key] = second[at % shape[1]]
        batch = compute(cases[name].model, columns, request.results, progress)
        impossible[name][at] = batch.impossible
        reasons |= dict.fromkeys(rule.broken for rule in batch.broken)
        for line in request.results:
            figures[name, line][at] = batch.figures[line]
    return Sweep(
        request,
        first,
        second,
        {key: values.reshape(shape) for key, values in figures.items()},
        {name: flags.reshape(shape) for name, flags in impossible.items()},
        tuple(reasons),
    )


def crossings(x: np.ndarray, curves: Mapping[str, np.ndarray]) -> list[Crossing]:
    """Where two curves change places, from the lowest x. Curves that only touch, or that coincide, do not cross."""
    if x.dtype == object:
        return []
    order, found = np.argsort(x, kind="stable"), []
    x = x[order]
    for (one, a), (other, b) in itertools.combinations(((name, y[order]) for name, y in curves.items()), 2):
        gap = a - b
        apart = np.flatnonzero(~(np.abs(gap) <= 1e-12 * np.abs(a)))  # a step with no figure stays, and breaks the curve
        for at in np.flatnonzero(gap[apart[:-1]] * gap[apart[1:]] < 0)[:_MOST_CROSSINGS]:
            i, j = apart[at : at + 2]
            share = gap[i] / (gap[i] - gap[i + 1])
            at_x, at_y = (float(v[i] + share * (v[i + 1] - v[i])) for v in (x, a))
            rises, falls = (one, other) if gap[j] > 0 else (other, one)
            found.append(Crossing(rises, falls, at_x, at_y, (x[i], x[j])))
    return sorted(found, key=lambda crossing: crossing.x)[:_MOST_CROSSINGS]
