"""The values that a what-if tries for one assumption."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..assumptions.catalogue import CATALOGUE
from ..assumptions.inputs import ListRow
from ..assumptions.kinds import Assumption
from ..assumptions.schema import out_of_range
from ..errors import InputError, refusal
from ..language import _


@dataclass(frozen=True)
class Steps:
    """The values that one assumption takes: a list, or `count` even steps, which are only made when needed."""

    assumption: Assumption
    count: int
    listed: tuple[Any, ...] = ()
    start: float = 0
    step: float = 0

    def values(self) -> np.ndarray:
        if self.listed:
            return np.array(self.listed, dtype=object if self.assumption.is_text else float)
        return self._at(np.arange(self.count))

    def sample(self, most: int) -> "Steps":
        """Every listed value, or evenly spaced steps with the first and the last."""
        values = self.listed or tuple(self._at(np.linspace(0, self.count - 1, min(self.count, most)).round()).tolist())
        return Steps(self.assumption, len(values), values)

    def _at(self, positions: np.ndarray) -> np.ndarray:
        # Rounding keeps 0.1 + 0.2 at 0.3, so that a step equals the same value typed.
        digits = 13 - math.ceil(math.log10(abs(self.start) + abs(self.step) * self.count))
        return np.round(self.start + self.step * positions, digits)


def steps_of(row: ListRow, prefix: str = "") -> Steps:
    """The values to try, from a row's range or its list."""
    assumption = CATALOGUE[row[f"{prefix}assumption"]]
    start, stop, step, listed = (row[prefix + name] for name in ("start", "stop", "step", "values"))
    span, at = (start, stop, step), row.at(f"{prefix}start")
    if listed and span == (None, None, None):
        steps, ends, at = Steps(assumption, len(listed), listed), listed, row.at(f"{prefix}values")
    elif listed or None in span:
        what = _('The values of "{assumption}" are not clear.', assumption=assumption.label)
        raise refusal(at, what, _("Give From, To and Step, or else Values."))
    elif step == 0:
        raise refusal(row.at(f"{prefix}step"), _("The step is zero."), _("Give the distance between two values."))
    else:
        step = math.copysign(step, stop - start)
        count = int(min((stop - start) / step, 1e18) + 1e-9) + 1
        steps, ends = Steps(assumption, count, start=start, step=step), (start, stop, *[start + step][: count - 1])
    if wrong := [out_of_range(assumption, end, at) for end in ends if not assumption.accepts(end)]:
        raise InputError(wrong)
    return steps
