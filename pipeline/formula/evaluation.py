"""Computes formulas for a batch of cases: whole lines at once, and year by year only round a cycle."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .cycles import Cycles, cycle_of
from .expression import Expr, Input, Line, Values, is_scalar
from .series import total_between, year


def _stacked(rows: list[Any]) -> np.ndarray:
    stack = np.empty((len(rows), max(map(np.size, rows))))
    for position, row in enumerate(rows):
        stack[position] = row
    return stack


class Evaluation:
    """Call it with a formula to get its numbers. Each line is computed once, and only when asked for.

    `values` holds each input by key; `lengths` the number of positions on each axis. A blank input counts as `blank`.
    """

    def __init__(self, values: Values, lengths: Mapping[str, int], blank: float = np.nan) -> None:
        self.values, self.lengths, self.blank = values, lengths, blank
        self.used: set[Input] = set()
        self.missing: set[Input] = set()
        self._known: dict[Any, Any] = {}
        self._cycles: dict[frozenset[Expr], Cycles] = {}

    def __call__(self, expr: Expr) -> Any:
        if not isinstance(expr, Line):
            numbers = expr.numbers(self)
            return np.float64(numbers) if type(numbers) is float else numbers  # so that 1/0 does not raise
        if expr not in self._known:
            if cycle := cycle_of(expr, self.values, self._cycles):
                rows = self.once(cycle, lambda: _Stepping(self, cycle).run(self.lengths[str(expr.axis)]))
                self._known[expr] = _stacked(rows.pop(expr))
            else:
                self._known[expr] = expr.numbers(self)
        return self._known[expr]

    def raw(self, source: Input) -> Any:
        self.used.add(source)
        return self.values.get(source.key)

    def once(self, key: Any, compute: Callable[[], Any]) -> Any:
        if key not in self._known:
            self._known[key] = compute()
        return self._known[key]

    def spread(self, expr: Expr) -> np.ndarray:
        """Numbers as positions x cases, with one column if the cases do not differ. An empty axis has one blank."""
        numbers = self(expr)
        if np.ndim(numbers) == 2:
            return numbers
        return np.broadcast_to(numbers, (self.lengths.get(str(expr.axis), 1), np.size(numbers)))

    def shifted(self, line: Line, years: int) -> Any:
        if is_scalar(self(line)) and self(line) == 0:
            return self(line)
        numbers = self.spread(line)
        edge = np.zeros((1, numbers.shape[1]))
        return np.concatenate([edge, numbers[:-1]] if years < 0 else [numbers[1:], edge])

    def recent(self, line: Line, years: Expr) -> Any:
        return self(total_between(line, year - years, year))


class _Stepping:
    """Steps the lines of one cycle through time, across all cases at once."""

    def __init__(self, evaluation: Evaluation, cycle: frozenset[Expr]) -> None:
        self.evaluation, self.cycle, self.blank = evaluation, cycle, evaluation.blank
        self.values, self.missing, self.raw, self.once = (
            evaluation.values,
            evaluation.missing,
            evaluation.raw,
            evaluation.once,
        )
        self.rows: dict[Line, list[Any]] = {node: [] for node in cycle if isinstance(node, Line)}
        self.outside: dict[Expr, Any] = {}
        self.position = 0

    def run(self, length: int) -> dict[Line, list[Any]]:
        for self.position in range(length):
            for line in self.rows:
                self(line)
        return self.rows

    def __call__(self, expr: Expr) -> Any:
        if expr not in self.cycle:
            if expr not in self.outside:
                numbers = self.evaluation(expr)
                # One column means that the cases agree, and scalars let zero terms be skipped.
                by_year = np.ndim(numbers) == 2
                self.outside[expr] = (by_year, numbers[:, 0] if by_year and numbers.shape[1] == 1 else numbers)
            by_year, numbers = self.outside[expr]
            return numbers[self.position] if by_year else numbers
        if not isinstance(expr, Line):
            return expr.numbers(self)
        rows = self.rows[expr]
        if len(rows) == self.position:
            rows.append(expr.numbers(self))
        return rows[self.position]

    def shifted(self, line: Line, years: int) -> Any:
        if years > 0:
            raise ValueError(f"{line.key} depends on its own future")
        return self.rows[line][self.position - 1] if self.position else np.float64(0)

    def recent(self, line: Line, years: Expr) -> Any:
        self(line)
        count = self(years)
        return (
            sum(row * (age < count) for age, row in enumerate(reversed(self.rows[line])) if np.any(age < count)) + 0.0
        )

    def spread(self, expr: Expr) -> Any:
        raise ValueError(f"{expr!r} depends on the whole of itself: a cycle may only pass through previous()")
