"""IRR and payback, with the helper lines that let a spreadsheet reach the same answers."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..language import _, labelled, translatable, translate
from ..units import COUNT, FACTOR, FLAG, RATE, YEARS
from .evaluation import Evaluation
from .expression import (
    ALWAYS,
    POWER,
    TIMELINE,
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
)
from .functions import NONE, absolute, as_run, exp, flag, given, if_study, log, maximum, minimum, sign, where
from .roots import internal_rate
from .section import Section
from .series import Reduction, highest, present_value, previous, total, year

_FAILED = -1
_FIRST_ESTIMATES, _ESTIMATES = (0, 0.1), 6
_LONGEST_STEP = 1  # in log(1 + rate), so that no power overflows


class Irr(Expr):
    """Our own root finder gives the numbers; `in_excel` gets there with Excel's IRR()."""

    def __init__(self, flow: Line) -> None:
        self.flow = flow
        self.in_excel: Expr = NONE
        self.sign_changes: Line | None = None

    def dependencies(self, values: Values | None) -> Iterable[Expr]:
        # The helper lines point back at this node, and only a study's workbook needs them.
        return (self.flow,) if values is None else (self.flow, self.in_excel)

    def numbers(self, get: Numbers) -> Any:
        rates = get.once(self, lambda: internal_rate(get.spread(self.flow)))
        return rates[0] if len(rates) == 1 else rates

    def render(self, renderer: Renderer) -> Rendering:
        if renderer.in_words:
            words = _("the rate at which the present value of {line} is zero", line=renderer.range_of(self.flow))
            return Rendering(translate(words), POWER)
        return self.in_excel.render(renderer)


class _Attempt(Expr):
    """Excel's IRR() from one starting guess, or -100% if it finds nothing."""

    def __init__(self, root: Irr, scaled: Line, guess: Line) -> None:
        self.root, self.scaled, self.guess, self.parts = root, scaled, guess, (root, scaled, guess)

    def numbers(self, get: Numbers) -> Any:
        return np.nan_to_num(get(self.root), nan=_FAILED)

    def render(self, renderer: Renderer) -> Rendering:
        return Rendering(f"IFERROR(IRR({renderer.range_of(self.scaled)},{renderer.name(self.guess)}),{_FAILED})")


def irr_within(line: Line, values: Values) -> Irr | None:
    """The IRR that a line is, in a study with these values."""
    formula = line.formula.taken(values) if isinstance(line.formula, if_study) else line.formula
    return formula if isinstance(formula, Irr) else None


def _aid_label(label: str, words: str) -> str:
    return labelled(translatable(label), translatable(words))


def internal_rate_of_return(
    section: Section,
    key: str,
    label: str,
    flow: Line,
    note: str = "",
    only: StudyCondition = ALWAYS,
    unless: tuple[StudyCondition, Line] | None = None,
) -> Line:
    """Declare an IRR, `unless` the study has a fact that makes it the same as another line.

    Excel's IRR() finds the root near its guess, so it starts from ours. An edit may move the root far from that guess.
    It then starts again from a live estimate.
    """

    def helper_line(name: str, words: str, unit: str, formula: Term) -> Line:
        return section.helper_line(f"{key}_{name}", _aid_label(label, words), unit, formula)

    root = Irr(flow)
    last: Line = helper_line(
        "sign", "sign of the last flow", COUNT, where(flow.equals(0), previous(lambda: last), sign(flow))
    )
    turned = helper_line("turn", "the sign changes", FLAG, flag(last * previous(last) < 0))
    changes = root.sign_changes = helper_line("sign_changes", "changes of sign", COUNT, total(turned))
    inflow = helper_line("inflow", "inflow", flow.unit, maximum(flow, 0))
    outflow = helper_line("outflow", "outflow", flow.unit, maximum(-flow, 0))

    def balance(step: int, rate: Line) -> Line:
        """The logarithm of inflows over outflows is nearly straight in log(1 + rate), so secants close in fast."""
        gained, spent = present_value(inflow, rate), present_value(outflow, rate)
        words = _("balance at estimate {step}", step=step)
        return helper_line(f"balance_{step}", words, FACTOR, where(changes > 0, log(gained / spent), 0))

    def estimate(step: int, rate: Term) -> Line:
        return helper_line(f"estimate_{step}", _("estimate {step}", step=step), RATE, rate)

    rates = [estimate(step, rate) for step, rate in enumerate(_FIRST_ESTIMATES, 1)]
    balances = [balance(step, rate) for step, rate in enumerate(rates, 1)]
    for step in range(3, _ESTIMATES + 1):
        (before, latest), (was, now) = rates[-2:], balances[-2:]
        reach = minimum(maximum(now / (was - now) * log((1 + latest) / (1 + before)), -_LONGEST_STEP), _LONGEST_STEP)
        closer = where(absolute(was - now) > 1e-6, (1 + latest) * exp(reach) - 1, latest)
        rates.append(estimate(step, closer))
        balances += [balance(step, rates[-1])] if step < _ESTIMATES else []
    ours = Reduction(lambda flows: np.nan_to_num(internal_rate(flows)), "", "", flow=flow)
    seed = helper_line("seed", "starting guess", RATE, as_run("the rate found when the study ran", ours))
    # Excel's IRR() is reported to give #NUM! on flows of ten digits or more.
    largest = helper_line("largest", "largest flow", flow.unit, maximum(highest(inflow), highest(outflow)))
    scaled = helper_line("scaled", "flow over the largest", FACTOR, where(largest > 0, flow / largest, 0))
    from_seed = helper_line("from_seed", "found from the guess", RATE, _Attempt(root, scaled, seed))
    from_estimate = helper_line("from_estimate", "found from the estimate", RATE, _Attempt(root, scaled, rates[-1]))
    found = where(from_seed > _FAILED, from_seed, where(from_estimate > _FAILED, from_estimate, NONE))
    root.in_excel = where(changes > 0, found, NONE)
    return section.result(
        key, label, RATE, if_study(*unless, root) if unless else root, none="no IRR", note=note, only=only
    )


def payback_period(section: Section, key: str, label: str, flow: Line, accumulated: Line, note: str = "") -> Line:
    """Declare the last upward crossing of an accumulated flow, interpolated within its year."""
    # Rounding must not turn a sum that just reaches zero into one that falls short.
    dust = section.helper_line(f"{key}_margin", _aid_label(label, "rounding margin"), FACTOR, 1e-12 * highest(flow))
    crosses = (previous(accumulated) < -dust) & (accumulated >= -dust)
    moment = where(crosses, year - accumulated / flow, 0)
    crossing = section.helper_line(f"{key}_crossing", _aid_label(label, "crossing"), YEARS, moment)
    formula = where(total(flow) >= -dust, maximum(highest(crossing), 0), NONE)
    return section.result(key, label, YEARS, formula, none="never", note=note)


def if_any(line: Line, formula: Term) -> Expr:
    """A formula built on a line that may have no figure."""
    return where(given(line), as_expr(formula), NONE)


_alone = Section("flows", "A cash flow on its own")
_flow = _alone.line("flow", "Cash flow", "", Input("flows", "Flows", "", axis=TIMELINE))
_payback = payback_period(_alone, "payback", "Payback", _flow, _alone.running_total("sum", "Accumulated", _flow))


def _column(flows: Iterable[float]) -> np.ndarray:
    column = np.array(list(flows), dtype=float)
    if column.ndim != 1:
        raise ValueError("Give one cash flow: a list of numbers, from year 0.")
    return column[:, None]


def irr(flows: Iterable[float]) -> float:
    """The internal rate of return of flows from year 0, as a fraction; NaN if there is none.

    Of several roots it is the one at which NPV falls through zero, and of several of those the nearest zero.
    """
    column = _column(flows)
    return float(internal_rate(column)[0]) if len(column) > 1 else math.nan


def payback(flows: Iterable[float]) -> float:
    """Years from year 0 until the accumulated flow last rises through zero; NaN if it ends below zero."""
    column = _column(flows)
    if not len(column):
        return math.nan
    values = {"flows": column, year.key: np.arange(float(len(column)))[:, None]}
    with np.errstate(all="ignore"):
        return float(Evaluation(values, {TIMELINE: len(column)})(_payback))
