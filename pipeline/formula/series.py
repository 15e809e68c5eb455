"""Functions of a whole line: its neighbours in time, its sums and its present value."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..language import _, translatable, translate
from .expression import (
    PHRASE,
    POWER,
    TIMELINE,
    Expr,
    Input,
    Line,
    Named,
    Numbers,
    Renderer,
    Rendering,
    Term,
    Values,
    as_expr,
    is_scalar,
)

year = Input("year", "Year", "year", axis=TIMELINE)


class previous(Expr):
    """Last year's figure, and 0 before the timeline starts.

    `previous(lambda: closing)` names a line declared further down, which is the only way to make a cycle.
    """

    axis = TIMELINE
    shift = -1

    def __init__(self, line: Line | Callable[[], Line]) -> None:
        self._line = line

    @property
    def line(self) -> Line:
        return self._line if isinstance(self._line, Line) else self._line()

    def resolve(self) -> None:
        self._line = self.line

    def dependencies(self, values: Values | None) -> Iterable[Expr]:
        return (self.line,)

    def numbers(self, get: Numbers) -> Any:
        return get.shifted(self.line, self.shift)

    def render(self, renderer: Renderer) -> Rendering:
        return Rendering(renderer.name(self.line, self.shift))


class following(previous):
    """Next year's figure, and 0 after the timeline ends."""

    shift = 1

    def __init__(self, line: Line) -> None:
        if not isinstance(line, Line):
            raise TypeError("following() needs a line that is already declared, since no cycle can look ahead")
        super().__init__(line)


def _powers(base: Any, years: np.ndarray) -> np.ndarray:
    """base ^ year for consecutive years, by repeated doubling: a product is ten times cheaper than a power."""
    if is_scalar(base):
        return base**years
    powers = np.empty((len(years), len(base)))
    powers[0] = base ** years[0, 0]
    done = 1
    while done < len(years):
        count = min(done, len(years) - done)
        np.multiply(powers[:count], base, out=powers[done : done + count])
        base, done = base * base, done + count
    return powers


class compounded(Expr):
    """(1 + rate) ^ (year - since)."""

    def __init__(self, rate: Expr, since: Term = 0) -> None:
        self.rate, self.since = rate, as_expr(since)
        self.made_of((1 + rate) ** (year - since))

    def numbers(self, get: Numbers) -> Any:
        rate, since = get(self.rate), get(self.since)
        if is_scalar(rate) and rate == 0:
            return np.float64(1)
        return _powers(1 + rate, get(year) - since) if is_scalar(since) else get(self.parts[0])

    def render(self, renderer: Renderer) -> Rendering:
        return self.parts[0].render(renderer)


def _settled(numbers: np.ndarray) -> Any:
    return numbers[0] if numbers.shape == (1,) else numbers


def _sum_of_products(a: np.ndarray, b: np.ndarray) -> Any:
    if a.shape[1] == 1:
        a, b = b, a
    return _settled(np.einsum("tc,t->c", a, b[:, 0]) if b.shape[1] == 1 else np.einsum("tc,tc->c", a, b))


class Reduction(Expr):
    """One figure from whole lines. `compute` and `excel` take them in order, and `words` by name."""

    def __init__(self, compute: Callable[..., Any], excel: str, words: str, **lines: Named) -> None:
        self.compute, self.excel, self.words = compute, excel, translatable(words)
        self.names, self.lines = tuple(lines), tuple(lines.values())
        self.made_of(*self.lines)
        self.axis = None

    def numbers(self, get: Numbers) -> Any:
        result = self.compute(*map(get.spread, self.lines))
        return result if is_scalar(result) else _settled(result)

    def render(self, renderer: Renderer) -> Rendering:
        lines = [renderer.range_of(line) for line in self.lines]
        if renderer.in_words:
            return Rendering(translate(self.words).format_map(dict(zip(self.names, lines, strict=True))), POWER)
        return Rendering(self.excel.format(*lines))


def total(line: Named) -> Expr:
    return Reduction(lambda x: x.sum(axis=0), "SUM({})", "the total of {line}", line=line)


def total_product(a: Named, b: Named) -> Expr:
    return Reduction(_sum_of_products, "SUMPRODUCT({},{})", "the total of ({a} × {b})", a=a, b=b)


def highest(line: Named) -> Expr:
    return Reduction(np.fmax.reduce, "MAX({})", "the highest {line}", line=line)


def lowest(line: Named) -> Expr:
    """Positions with no figure are passed over."""
    return Reduction(np.fmin.reduce, "MIN({})", "the lowest {line}", line=line)


class total_where(Expr):
    """The total of `line` at the positions where `keys` equals `key`, which may lie on another axis."""

    def __init__(self, keys: Named, key: Term, line: Named) -> None:
        self.keys, self.key, self.line = keys, as_expr(key), line
        self.parts, self.axis = (keys, self.key, line), self.key.axis

    def numbers(self, get: Numbers) -> Any:
        keys, key, amounts = get.spread(self.keys), get(self.key), get.spread(self.line)
        if is_scalar(key) and keys.shape[1] == 1:
            return _settled(amounts[keys[:, 0] == key].sum(axis=0))
        found: Any = sum(np.where(own == key, amount, 0.0) for own, amount in zip(keys, amounts, strict=True))
        return _settled(found) if is_scalar(key) else found

    def render(self, renderer: Renderer) -> Rendering:
        keys, key, line = renderer.range_of(self.keys), self.key.render(renderer).text, renderer.range_of(self.line)
        if renderer.in_words:
            return Rendering(translate(_("{line} where {keys} is {key}", line=line, keys=keys, key=key)), PHRASE)
        return Rendering(f"SUMIF({keys},{key},{line})")


class total_between(Expr):
    """For each year, the total of a line over the years after `after`, up to and including `until`."""

    def __init__(self, line: Line, after: Expr, until: Expr) -> None:
        self.line = line
        self.made_of(line, after, until, year)

    def numbers(self, get: Numbers) -> Any:
        amounts, *ends = np.broadcast_arrays(*map(get.spread, self.parts[:3]))
        sums = np.concatenate([np.zeros((1, amounts.shape[1])), amounts.cumsum(axis=0)])
        rows = (np.nan_to_num(end - get(year)[0] + 1).clip(0, len(amounts)).astype(int) for end in ends)
        before, upto = (np.take_along_axis(sums, row, axis=0) for row in rows)
        return upto - before

    def render(self, renderer: Renderer) -> Rendering:
        line, years = renderer.range_of(self.line), renderer.range_of(year)
        after, until = (part.render(renderer).text for part in self.parts[1:3])
        if renderer.in_words:
            words = _("the total of {line} after {after}, up to {until}", line=line, after=after, until=until)
            return Rendering(translate(words), PHRASE)
        return Rendering(f"SUMPRODUCT({line}*({years}>{after})*({years}<={until}))")


class recent_total(Expr):
    """For each year, the total of a line over the last few years, that one included.

    It reads no later year, so it can be part of a cycle, and makes no circular reference in Excel.
    """

    def __init__(self, line: Line, years: Expr) -> None:
        self.line, self.years = line, years
        self.made_of(line, years, year)

    def numbers(self, get: Numbers) -> Any:
        return get.recent(self.line, self.years)

    def render(self, renderer: Renderer) -> Rendering:
        line, count = renderer.range_to_date(self.line), self.years.render(renderer).text
        if renderer.in_words:
            return Rendering(translate(_("the total of {line} over the last {count}", line=line, count=count)), PHRASE)
        return Rendering(f"SUMPRODUCT({line}*({renderer.range_to_date(year)}>{renderer.name(year)}-{count}))")


def in_year(line: Line, which: Term) -> Expr:
    return total_where(year, which, line)


class present_value(Expr):
    """A line discounted to year 0. The rate may lie on an axis of its own, to give a value for each rate."""

    def __init__(self, line: Line, rate: Named) -> None:
        self.line, self.rate = line, rate
        self.parts, self.axis = (line, rate, year), rate.axis

    def numbers(self, get: Numbers) -> Any:
        flows = get(self.line)
        if is_scalar(flows) and flows == 0:
            return flows
        flows, years = get.spread(self.line), get(year)
        if self.axis:
            rates = get.spread(self.rate)
            return np.array([np.atleast_1d(_sum_of_products(flows, (1 + rate) ** -years)) for rate in rates])
        factors = get.once(("discount factors", self.rate), lambda: _powers(1 / (1 + get(self.rate)), years))
        return _sum_of_products(flows, factors)

    def render(self, renderer: Renderer) -> Rendering:
        line, rate = renderer.range_of(self.line), renderer.name(self.rate)
        if renderer.in_words:
            return Rendering(translate(_("present value ({line}, at {rate})", line=line, rate=rate)))
        return Rendering(f"SUMPRODUCT({line}/(1+{rate})^{renderer.range_of(year)})")
