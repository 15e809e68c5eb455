"""Many cases of one model at once, in chunks that fit the processor's cache."""

import functools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import parallel
from ..assumptions import catalogue as a
from ..assumptions.catalogue import CATALOGUE
from ..declare import Rule
from ..errors import InputError
from ..formula.expression import Expr
from . import checks
from .model import Model

_CELLS_AT_ONCE = 200_000  # years x cases; more for a long life, whose many steps each have a fixed cost
_NODES_AT_ONCE = 2500  # a larger model takes fewer cases at once, to keep within memory
_MOST_THREADS = 6  # each holds a chunk, and more only wait for the interpreter
_SIMULATED_AT_ONCE = 200  # few enough for a progress bar to move
Progress = Callable[[int], None]


@dataclass
class Batch:
    """The figures of many cases, and which of them are impossible."""

    figures: dict[Expr, np.ndarray]  # NaN where a case is impossible
    broken: dict[Rule, np.ndarray]  # the cases that break each rule that any breaks
    impossible: np.ndarray


def is_structural(key: str) -> bool:
    """Whether cases that differ in this assumption need models of their own."""
    return CATALOGUE[key].is_text or CATALOGUE[key].makes_data


def _groups(model: Model, columns: Mapping[str, np.ndarray], count: int) -> Iterator[tuple[Model, np.ndarray]]:
    """Cases that share their texts, and the numbers from which data is made."""
    settings = [key for key in columns if is_structural(key)]
    if not settings and all(map(model.is_given, columns)):
        yield model, np.arange(count)
        return
    group = np.zeros(count, dtype=int)
    for key in settings:
        codes: dict[object, int] = {}
        code = np.array([codes.setdefault(value, len(codes)) for value in columns[key].tolist()])
        group = np.unique(group * len(codes) + code, return_inverse=True)[1]
    order = np.argsort(group, kind="stable")
    for cases in np.split(order, np.flatnonzero(np.diff(group[order])) + 1):
        changes = {key: columns[key][cases[0]] for key in columns if key in settings or not model.is_given(key)}
        yield (model.changed(changes) if changes else model), cases


def compute(
    model: Model,
    columns: Mapping[str, np.ndarray],
    wanted: Sequence[Expr] | None = None,
    progress: Progress | None = None,
    data: Mapping[str, np.ndarray] | None = None,
) -> Batch:
    """Computes `wanted`, or else every result, for cases whose valid values are given by key.

    `data` has any other values that differ, with the cases along their last axis. Raises InputError for blanks.
    """
    count = len(next(iter(columns.values())))
    batch = Batch({}, {}, np.zeros(count, dtype=bool))
    # Freeing one large block teaches glibc to keep its memory between chunks, instead of faulting it in again.
    np.empty(min(count * 1000, 4_000_000))
    for group_model, cases in _groups(model, columns, count):
        numbers = {key: column for key, column in columns.items() if not CATALOGUE[key].is_text}
        is_simulated = any(CATALOGUE[key] in group_model.simulated_inputs for key in numbers)
        size = _SIMULATED_AT_ONCE if is_simulated else _chunk_size(group_model, numbers)
        chunks = np.array_split(cases, -(-len(cases) // size))
        work = functools.partial(_compute_chunk, group_model, numbers, data or {}, wanted)
        # numpy lets go of the interpreter, so threads use every core. A simulation spreads itself over them.
        with parallel.spread(1 if is_simulated else min(len(chunks), _MOST_THREADS)) as each:
            for some, (figures, broken) in zip(chunks, each(work, chunks), strict=True):
                _store(batch, _span(some), figures, broken)
                if progress:
                    progress(len(some))
    if batch.broken:
        for figures in batch.figures.values():
            figures[batch.impossible] = np.nan
    return batch


def _chunk_size(model: Model, numbers: Mapping[str, np.ndarray]) -> int:
    life = np.max(numbers.get(a.life_years.key, model.values.get(a.life_years.key, 1)))
    size = _CELLS_AT_ONCE / np.clip(life + 1, 20, 40)
    return int(size * min(1, _NODES_AT_ONCE / len(model.reach)))


def _span(cases: np.ndarray) -> slice | np.ndarray:
    return slice(cases[0], cases[-1] + 1) if cases[-1] - cases[0] + 1 == len(cases) else cases


def _compute_chunk(
    model: Model,
    numbers: Mapping[str, np.ndarray],
    data: Mapping[str, np.ndarray],
    wanted: Sequence[Expr] | None,
    cases: np.ndarray,
) -> tuple[dict[Expr, Any], dict[Rule, Any]]:
    """The figures, and the cases that break each rule that any breaks."""
    varied: dict[str, Any] = {key: column[_span(cases)] for key, column in numbers.items()}
    varied = {key: x[0] if (x == x[0]).all() else x for key, x in varied.items()}
    evaluation = model.evaluation(varied | {key: x[..., cases] for key, x in data.items()})
    with np.errstate(all="ignore"):
        holding = {rule: evaluation(rule.holds) for rule in model.rules if rule.kind == "refuse"}
        broken = {rule: np.logical_not(holds) for rule, holds in holding.items() if not np.all(holds)}
        if (
            np.all(functools.reduce(np.logical_or, broken.values(), False))
            and not evaluation.missing
            and wanted is None
        ):
            return {}, broken
        figures = {expr: evaluation(expr) for expr in (model.results if wanted is None else wanted)}
    if evaluation.missing:
        raise InputError(checks.missing(model, evaluation.missing))
    return figures, broken


def _store(batch: Batch, at: slice | np.ndarray, figures: Mapping[Expr, Any], broken: Mapping[Rule, Any]) -> None:
    count = len(batch.impossible)
    for rule, cases in broken.items():
        batch.broken.setdefault(rule, np.zeros(count, dtype=bool))[at] = cases
        batch.impossible[at] |= cases
    for expr, numbers in figures.items():
        if expr not in batch.figures:
            batch.figures[expr] = np.full(count, np.nan)
        batch.figures[expr][at] = numbers
