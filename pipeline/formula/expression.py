"""The nodes of a formula. Each holds its numbers and its two spellings side by side.

Numbers are a scalar when nothing varies, an array of cases, or, along an axis, an array of positions x cases.
"""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from ..language import _, numeral, quoted, translatable, translate

TIMELINE = "timeline"
Values = Mapping[str, Any]
# Among the values of a model that stands for many others: what adds up a line over them, and what its batch varies.
POOL, VARIED = "pool", "varied"

# How tightly a piece of text binds, which decides where brackets go.
PHRASE, COMPARISON, SUM, PRODUCT, POWER, ATOM = range(6)


class Rendering(NamedTuple):
    """A formula as text, and how tightly that text binds."""

    text: str
    binding: int = ATOM

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


class Renderer(Protocol):
    """Says what names are called: cell addresses for Excel, labels for people."""

    in_words: bool
    values: Values | None  # None spells every variant of a formula
    none: str

    def name(self, named: Named, shift: int = 0) -> str: ...
    def range_of(self, named: Named) -> str: ...
    def range_to_date(self, named: Named) -> str: ...


class Numbers(Protocol):
    """What a node may ask for while it is being computed."""

    values: Values
    blank: float
    missing: set[Input]

    def __call__(self, expr: Expr) -> Any: ...
    def spread(self, expr: Expr) -> Any: ...
    def shifted(self, line: Line, years: int) -> Any: ...
    def recent(self, line: Line, years: Expr) -> Any: ...
    def once(self, key: Any, compute: Callable[[], Any]) -> Any: ...
    def raw(self, source: Input) -> Any: ...


class Expr:
    """Arithmetic and comparisons build formulas. `&`, `|` and `~` are and, or and not."""

    axis: str | None = None
    parts: tuple[Expr, ...] = ()

    def made_of(self, *parts: Term) -> None:
        self.parts = tuple(map(as_expr, parts))
        axes = {part.axis for part in self.parts} - {None}
        if len(axes) > 1:
            raise ValueError(f"a formula cannot mix the axes {axes}")
        self.axis = axes.pop() if axes else None

    def dependencies(self, values: Values | None) -> Iterable[Expr]:
        return self.parts

    def numbers(self, get: Numbers) -> Any:
        raise NotImplementedError

    def render(self, renderer: Renderer) -> Rendering:
        """The formula as text, in the current language."""
        raise NotImplementedError

    def __add__(self, other: Term) -> Expr:
        return Operation("+", self, other)

    def __radd__(self, other: Term) -> Expr:
        return Operation("+", other, self)

    def __sub__(self, other: Term) -> Expr:
        return Operation("-", self, other)

    def __rsub__(self, other: Term) -> Expr:
        return Operation("-", other, self)

    def __mul__(self, other: Term) -> Expr:
        return Operation("*", self, other)

    def __rmul__(self, other: Term) -> Expr:
        return Operation("*", other, self)

    def __truediv__(self, other: Term) -> Expr:
        return Operation("/", self, other)

    def __rtruediv__(self, other: Term) -> Expr:
        return Operation("/", other, self)

    def __pow__(self, other: Term) -> Expr:
        return Operation("^", self, other)

    def __lt__(self, other: Term) -> Expr:
        return Operation("<", self, other)

    def __le__(self, other: Term) -> Expr:
        return Operation("<=", self, other)

    def __gt__(self, other: Term) -> Expr:
        return Operation(">", self, other)

    def __ge__(self, other: Term) -> Expr:
        return Operation(">=", self, other)

    def equals(self, other: Term) -> Expr:
        return Operation("=", self, other)

    def __eq__(self, other: object) -> bool:
        """Two formulas are equal only if they are the same one, so that they can be looked up in lists."""
        if isinstance(other, str | int | float):
            raise TypeError(f"== and != cannot build a formula: write x.equals({other!r}), or ~x.equals({other!r})")
        return self is other

    __hash__ = object.__hash__

    def __neg__(self) -> Expr:
        return Negation(self)

    def __and__(self, other: Expr) -> Expr:
        return Junction("AND", self, other)

    def __or__(self, other: Expr) -> Expr:
        return Junction("OR", self, other)

    def __invert__(self) -> Expr:
        return Call(lambda x: x ^ True, "NOT({})", "not {condition}", condition=self)

    def __bool__(self) -> bool:
        raise TypeError("a formula has no truth value: use where(), &, | and ~")


Term = Expr | float | str


def as_expr(term: Term) -> Expr:
    """A number or a text as a formula. What Python has already decided cannot be part of one."""
    if isinstance(term, bool):
        raise TypeError("a formula was given True or False: write x.equals(y) in place of x == y")
    if isinstance(term, StudyCondition):
        raise TypeError(f'"{term.words}" is fixed for a study: write if_study(condition, a, b), not where() or flag()')
    return term if isinstance(term, Expr) else Constant(term)


def is_scalar(numbers: Any) -> bool:
    return not getattr(numbers, "ndim", 0)


def literal(text: str) -> str:
    """Our own words within an Excel formula. A user's never are."""
    return '"' + translate(text).replace('"', '""') + '"'


class Constant(Expr):
    """A number or a text. NaN is "there is none", which a workbook shows as its line's own word for it."""

    def __init__(self, value: float | str) -> None:
        self.value = translatable(value) if isinstance(value, str) else float(value)

    def numbers(self, get: Numbers) -> Any:
        return self.value

    def render(self, renderer: Renderer) -> Rendering:
        if isinstance(self.value, str) or math.isnan(self.value):
            text = self.value if isinstance(self.value, str) else renderer.none
            # Excel's too is translated, since so is the choice in the cell that it is compared with.
            return Rendering(translate(quoted(text)) if renderer.in_words else literal(text))
        digits = f"{self.value:.15g}".upper()
        return Rendering(translate(numeral(digits)) if renderer.in_words else digits, ATOM if self.value >= 0 else SUM)


class Operation(Expr):
    """An infix operator. A product whose first factor is zero needs nothing that follows it."""

    _KINDS: Mapping[str, tuple[Callable[..., Any], int, str]] = {
        "+": (operator.add, SUM, "+"),
        "-": (operator.sub, SUM, "−"),
        "*": (operator.mul, PRODUCT, "×"),
        "/": (operator.truediv, PRODUCT, "÷"),
        "^": (operator.pow, POWER, "^"),
        "<": (operator.lt, COMPARISON, "<"),
        "<=": (operator.le, COMPARISON, "≤"),
        ">": (operator.gt, COMPARISON, ">"),
        ">=": (operator.ge, COMPARISON, "≥"),
        "=": (operator.eq, COMPARISON, "="),
    }
    _NEUTRAL: Mapping[str, int] = {"+": 0, "-": 0, "*": 1, "/": 1}

    def __init__(self, symbol: str, left: Term, right: Term) -> None:
        self.symbol = symbol
        self.made_of(left, right)

    def numbers(self, get: Numbers) -> Any:
        # Most optional costs are zero for a whole batch: skipping them saves most of the array work.
        left = get(self.parts[0])
        if self.symbol == "*" and is_scalar(left) and left == 0:
            return left
        right = get(self.parts[1])
        if self.symbol in self._NEUTRAL:
            if is_scalar(right) and right == self._NEUTRAL[self.symbol]:
                return left
            if is_scalar(right) and right == 0 and self.symbol == "*" and not is_scalar(left):
                return right
            if is_scalar(left) and left == self._NEUTRAL[self.symbol] and self.symbol in "+*":
                return right
        return self._KINDS[self.symbol][0](left, right)

    def render(self, renderer: Renderer) -> Rendering:
        if self.symbol == "+" and isinstance(self.parts[1], Negation):
            return (self.parts[0] - self.parts[1].parts[0]).render(renderer)
        binding, sign = self._KINDS[self.symbol][1:]
        left, right = (part.render(renderer) for part in self.parts)
        if right.text == str(self._NEUTRAL.get(self.symbol)):
            return left
        # Excel reads a^b^c from the left and -a^b as (-a)^b, so a power brackets both sides.
        before, after = left.within(binding + (binding == POWER)), right.within(binding + 1)
        if renderer.in_words and self.symbol == "=":
            return Rendering(translate(_("{left} is {right}", left=before, right=after)), binding)
        return Rendering(before + (f" {sign} " if renderer.in_words else self.symbol) + after, binding)


class Negation(Expr):
    """Minus a formula."""

    def __init__(self, part: Expr) -> None:
        self.made_of(part)

    def numbers(self, get: Numbers) -> Any:
        return 0.0 - get(self.parts[0])

    def render(self, renderer: Renderer) -> Rendering:
        return Rendering(("−" if renderer.in_words else "-") + self.parts[0].render(renderer).within(ATOM), SUM)


class Junction(Expr):
    """And, or. When the first part settles it for the whole batch, the second is not needed."""

    def __init__(self, kind: str, left: Expr, right: Expr) -> None:
        self.kind = kind
        self.made_of(left, right)

    def numbers(self, get: Numbers) -> Any:
        left = get(self.parts[0])
        if is_scalar(left):
            return left if bool(left) == (self.kind == "OR") else get(self.parts[1])
        return left | get(self.parts[1]) if self.kind == "OR" else left & get(self.parts[1])

    def render(self, renderer: Renderer) -> Rendering:
        parts = [part.render(renderer) for part in self.parts]
        if renderer.in_words:
            left, right = (part.within(COMPARISON) for part in parts)
            if self.kind == "OR":
                return Rendering(translate(_("{left} or {right}", left=left, right=right)), PHRASE)
            return Rendering(translate(_("{left} and {right}", left=left, right=right)), PHRASE)
        return Rendering(f"{self.kind}({','.join(part.text for part in parts)})")


class Call(Expr):
    """A function applied position by position. `compute` and `excel` take the parts in order, and `words` by name."""

    def __init__(self, compute: Callable[..., Any], excel: str, words: str, **parts: Term) -> None:
        self.compute, self.excel, self.words, self.names = compute, excel, translatable(words), tuple(parts)
        self.made_of(*parts.values())

    def numbers(self, get: Numbers) -> Any:
        return self.compute(*map(get, self.parts))

    def render(self, renderer: Renderer) -> Rendering:
        parts = [part.render(renderer) for part in self.parts]
        if renderer.in_words:
            blanks = {name: part.within(COMPARISON) for name, part in zip(self.names, parts, strict=True)}
            return Rendering(translate(self.words).format_map(blanks), PHRASE)
        return Rendering(self.excel.format(*(part.text for part in parts)))


@dataclass(frozen=True, eq=False)
class StudyCondition:
    """Something true of a study as a whole, such as "it has capital items". It cannot change in a workbook."""

    words: str  # only for the manual, which is in English
    holds: Callable[[Values], bool]
    reads: tuple[Input, ...] = ()  # inputs whose values take part through this alone

    def __bool__(self) -> bool:
        raise TypeError(f'"{self.words}" depends on the study: write if_study(condition, a, b), or case.has(condition)')


ALWAYS, NEVER = StudyCondition("always", lambda values: True), StudyCondition("never", lambda values: False)


class Named(Expr):
    """Something with a cell, or a run of cells, of its own."""

    _declared = itertools.count()

    def __init__(self, key: str, label: str, unit: str) -> None:
        self.key, self.label, self.unit = key, translatable(label), translatable(unit)
        self.order = next(self._declared)

    def render(self, renderer: Renderer) -> Rendering:
        return Rendering(renderer.name(self))

    def __bool__(self) -> bool:
        """So that a search for one can be tested. Comparisons of it still have no truth value."""
        return True

    def __repr__(self) -> str:
        return f"<{self.key}>"


class Input(Named):
    """A value from outside. Using a blank one, other than to ask if it is given, marks it as missing."""

    is_text = False

    def __init__(self, key: str, label: str, unit: str, axis: str | None = None) -> None:
        super().__init__(key, label, unit)
        self.axis = axis

    def numbers(self, get: Numbers) -> Any:
        value = get.raw(self)
        if value is None:
            if math.isnan(get.blank):
                get.missing.add(self)
            return "" if self.is_text else get.blank
        return value


class Line(Named):
    """A named formula: one figure, or one for each position along its axis.

    In a model that stands for many others, a `summed` line is the sum of theirs, and its own formula is not used.
    """

    def __init__(
        self, key: str, label: str, unit: str, formula: Term, *, none: str = "n/a", note: str = "", summed: bool = False
    ) -> None:
        super().__init__(key, label, unit)
        self.made_of(formula)
        self.formula, self.is_summed = self.parts[0], summed
        self.none, self.note = translatable(none), translatable(note)

    def is_a_sum(self, values: Values | None) -> bool:
        return self.is_summed and values is not None and POOL in values

    def dependencies(self, values: Values | None) -> Iterable[Expr]:
        return () if self.is_summed and self.is_a_sum(values) else self.parts

    def numbers(self, get: Numbers) -> Any:
        return get.values[POOL](self, get) if self.is_summed and POOL in get.values else get(self.formula)


class Slot(Expr):
    """A formula that is declared after the lines that use it, because it depends on them in turn."""

    def __init__(self, axis: str | None = TIMELINE) -> None:
        self.axis = axis

    def dependencies(self, values: Values | None) -> Iterable[Expr]:
        return (self.parts[0],)  # fails if it is looked into too early

    def fill(self, formula: Expr) -> None:
        self.parts = (formula,)

    def numbers(self, get: Numbers) -> Any:
        return get(self.parts[0])

    def render(self, renderer: Renderer) -> Rendering:
        return self.parts[0].render(renderer)


def walk(roots: Iterable[Expr], values: Values | None, ending_at: type | tuple[()] = ()) -> set[Expr]:
    """The roots and all that they are made of, for a study with these values, or for any study."""
    found: set[Expr] = set()
    stack = list(roots)
    while stack:
        if (node := stack.pop()) not in found:
            found.add(node)
            stack.extend(() if isinstance(node, ending_at) else node.dependencies(values))
    return found
