"""What a verdict is written from, and the phrases that several share."""

from typing import Protocol

from ..formula.expression import Expr, Line, Named, StudyCondition
from ..formula.functions import given
from ..language import _


class Findings(Protocol):
    """One case's figures, for writing sentences."""

    def __getitem__(self, expr: Expr) -> float: ...
    def format_prose(self, named: Named, beside: Named | None = None) -> str: ...
    def format_prose_value(self, value: float, like: Named, beside: float = 0, exact: bool = False) -> str: ...
    def years(self, flags: Line) -> str: ...
    def has(self, condition: StudyCondition) -> bool: ...


def comes_back(f: Findings, payback_years: Line) -> str:
    if f[payback_years] == 0:
        return _("The owner's accumulated cash is never negative.")
    if f[given(payback_years)]:
        return _("The investment is paid back after {time}.", time=f.format_prose(payback_years))
    return _("The investment is never paid back.")


def is_a_return(f: Findings, irr: Line, npv: Line, rate: Named) -> bool:
    """Whether an IRR ranks against the rate as its NPV does. That of a flow which starts with a gain does not."""
    return bool(f[given(irr)]) and ((f[irr] >= f[rate]) == (f[npv] >= 0) or abs(f[irr] - f[rate]) < 1e-9)
