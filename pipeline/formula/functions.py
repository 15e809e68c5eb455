"""Choices and functions that work position by position."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import numpy_financial

from ..language import _, translatable, translate
from .expression import (
    COMPARISON,
    PHRASE,
    Call,
    Constant,
    Expr,
    Input,
    Line,
    Numbers,
    Renderer,
    Rendering,
    StudyCondition,
    Term,
    Values,
    as_expr,
    is_scalar,
    walk,
)

NONE = Constant(math.nan)


def _choice(condition: str, then: Rendering, otherwise: Rendering) -> Rendering:
    words = _("if {condition}: {a}; otherwise {b}", condition=condition, a=then.within(COMPARISON), b=otherwise.text)
    return Rendering(translate(words), PHRASE)


class where(Expr):
    """A live choice: `then` where the condition holds, else `otherwise`.

    A branch that no case takes is not computed.
    """

    def __init__(self, condition: Expr, then: Term, otherwise: Term) -> None:
        self.made_of(condition, then, otherwise)

    def numbers(self, get: Numbers) -> Any:
        condition, then, otherwise = self.parts
        holds = get(condition)
        if is_scalar(holds):
            return get(then if holds else otherwise)
        if holds.all() or not holds.any():
            return get(then if holds.all() else otherwise)
        return np.where(holds, get(then), get(otherwise))

    def render(self, renderer: Renderer) -> Rendering:
        condition, then, otherwise = (part.render(renderer) for part in self.parts)
        if renderer.in_words:
            return _choice(condition.text, then, otherwise)
        return Rendering(f"IF({condition.text},{then.text},{otherwise.text})")


class if_study(Expr):
    """A choice that is fixed for the whole study. Only the branch taken reaches the workbook."""

    def __init__(self, condition: StudyCondition, then: Term, otherwise: Term) -> None:
        if not isinstance(condition, StudyCondition):
            raise TypeError("if_study() takes a StudyCondition, such as x.is_typed: for a comparison, write where()")
        self.condition = condition
        self.made_of(then, otherwise)

    def taken(self, values: Values) -> Expr:
        return self.parts[0 if self.condition.holds(values) else 1]

    def dependencies(self, values: Values | None) -> Iterable[Expr]:
        return self.parts if values is None else (self.taken(values),)

    def numbers(self, get: Numbers) -> Any:
        for source in self.condition.reads:
            get.raw(source)
        return get(get.once(self, lambda: self.taken(get.values)))

    def render(self, renderer: Renderer) -> Rendering:
        if renderer.values is not None:
            return self.taken(renderer.values).render(renderer)
        then, otherwise = (part.render(renderer) for part in self.parts)
        return _choice(self.condition.words, then, otherwise)


def reachable(roots: Iterable[Expr], assuming: Mapping[StudyCondition, bool]) -> set[Expr]:
    """All that the roots may be made of, in any study of which these facts are true or false."""
    found, stack = set[Expr](), list(roots)
    while stack:
        if (node := stack.pop()) not in found:
            found.add(node)
            is_settled = isinstance(node, if_study) and node.condition in assuming
            stack += [node.parts[not assuming[node.condition]]] if is_settled else node.dependencies(None)  # type: ignore[attr-defined]
            stack += node.condition.reads if isinstance(node, if_study) else ()
    return found


class given(Expr):
    """Whether an input is filled, or a line has a figure."""

    def __init__(self, named: Input | Line) -> None:
        self.named = named
        self.made_of(named)

    def numbers(self, get: Numbers) -> Any:
        value = get.raw(self.named) if isinstance(self.named, Input) else get(self.named)
        if value is None or isinstance(value, str):
            return np.bool_(bool(value))
        if self.axis is None and isinstance(self.named, Input):
            return np.True_
        return value != "" if getattr(value, "dtype", None) == "O" else ~np.isnan(value)

    def render(self, renderer: Renderer) -> Rendering:
        name = renderer.name(self.named)
        if renderer.in_words:
            words = _("{name} is given", name=name) if isinstance(self.named, Input) else _("{name} exists", name=name)
            return Rendering(translate(words), COMPARISON)
        is_text = isinstance(self.named, Input) and self.named.is_text
        return Rendering(f'{name}<>""', COMPARISON) if is_text else Rendering(f"ISNUMBER({name})")


class coalesce(where):
    """An input if it is given, else the fallback."""

    def __init__(self, preferred: Input, fallback: Term) -> None:
        super().__init__(given(preferred), preferred, fallback)

    def render(self, renderer: Renderer) -> Rendering:
        if not renderer.in_words:
            return super().render(renderer)
        name, fallback = (part.render(renderer).text for part in self.parts[1:])
        return Rendering(translate(_("{name} if given, else {fallback}", name=name, fallback=fallback)), PHRASE)


class simulated(Expr):
    """Numbers that no cell formula can give. The workbook holds them as values, and says so."""

    def __init__(
        self, words: str, compute: Callable[..., Any], *parts: Term, axis: str | None = None, **settings: Term
    ) -> None:
        self.words, self.compute, self.axis, self.names = translatable(words), compute, axis, tuple(settings)
        self.parts = tuple(map(as_expr, (*parts, *settings.values())))

    def numbers(self, get: Numbers) -> Any:
        def run() -> Any:
            found, unnamed = [get(part) for part in self.parts], len(self.parts) - len(self.names)
            settings = dict(zip(self.names, found[unnamed:], strict=True))
            is_lacking = get.missing and not get.missing.isdisjoint(walk(self.parts, get.values))
            return np.float64("nan") if is_lacking else self.compute(*found[:unnamed], **settings)

        return get.once(self, run)

    def render(self, renderer: Renderer) -> Rendering:
        return Rendering(translate(self.words), PHRASE)


class guiding(Expr):
    """A figure that only guides a simulation's choices. Its results stay possible if it changes, so it stays live."""

    def __init__(self, part: Expr, rises_with: Input) -> None:
        self.rises_with = rises_with  # which is varied to find how far the figure may move
        self.made_of(part)

    def numbers(self, get: Numbers) -> Any:
        return get(self.parts[0])

    def render(self, renderer: Renderer) -> Rendering:
        return self.parts[0].render(renderer)


class as_run(Expr):
    """A figure that the workbook keeps as it was when the study ran."""

    def __init__(self, words: str, part: Expr) -> None:
        self.words = translatable(words)
        self.made_of(part)

    def numbers(self, get: Numbers) -> Any:
        return get(self.parts[0])

    def render(self, renderer: Renderer) -> Rendering:
        return Rendering(translate(self.words), PHRASE)


def flag(condition: Expr) -> Expr:
    return Call(lambda holds: holds * np.float64(1), "IF({},1,0)", "1 if {condition}, else 0", condition=condition)


def minimum(a: Term, b: Term) -> Expr:
    return Call(np.minimum, "MIN({},{})", "the smaller of {a} and {b}", a=a, b=b)


def maximum(a: Term, b: Term) -> Expr:
    return Call(np.maximum, "MAX({},{})", "the larger of {a} and {b}", a=a, b=b)


def absolute(x: Term) -> Expr:
    return Call(np.abs, "ABS({})", "the size of {x}", x=x)


def sign(x: Term) -> Expr:
    return Call(np.sign, "SIGN({})", "the sign of {x}", x=x)


def log(x: Term) -> Expr:
    return Call(np.log, "LN({})", "log of {x}", x=x)


def exp(x: Term) -> Expr:
    return Call(np.exp, "EXP({})", "e to the power {x}", x=x)


def whole_part(x: Term) -> Expr:
    return Call(np.floor, "INT({})", "the whole part of {x}", x=x)


def remainder(a: Term, b: Term) -> Expr:
    return Call(np.mod, "MOD({},{})", "the remainder of {a} ÷ {b}", a=a, b=b)


def ratio(a: Term, b: Expr) -> Expr:
    """A quotient: `a / b`, or none when `b` is not above zero."""
    return where(b > 0, a / b, NONE)


def annuity(rate: Term, years: Term) -> Expr:
    """The level payment at each year's end that repays 1."""

    def payment(rate: Any, years: Any) -> Any:
        # So close to zero, the library's (1 + rate) ^ years - 1 is mostly rounding.
        return numpy_financial.pmt(rate * (np.abs(rate) > 1e-9), years, -1)[()]

    words = "the yearly payment that repays 1 at {rate} over {years}"
    return Call(payment, "PMT({},{},-1)", words, rate=rate, years=years)


def add_up(terms: Iterable[Term]) -> Expr:
    first_term, *others = map(as_expr, terms)
    return sum(others, first_term)


def choose(position: Expr, options: Iterable[Term]) -> Expr:
    """The first option at position 1, the second at 2, and so on."""

    def pick(position: Any, *options: Any) -> Any:
        return np.select([position == number for number in range(1, len(options) + 1)], options, np.nan)

    named = {f"option_{number}": option for number, option in enumerate(options, 1)}
    words = "by {position}, one of {option_1}, {option_2}, …"
    return Call(pick, f"CHOOSE({{}}{',{}' * len(named)})", words, position=position, **named)
