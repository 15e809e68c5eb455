"""The assumptions that the first page names as risks, and how far each can move with the contracts as signed."""

import contextlib
import math
from collections.abc import Collection, Iterator
from dataclasses import replace

from ..assumptions import catalogue as a
from ..assumptions.kinds import Assumption
from ..common.plant import SIZE
from ..errors import InputError
from ..model.case import Case
from ..model.signing import after_signing, as_signed, is_resized
from ..plant.currency import WEAKENERS
from .solve import switching_values
from .tornado import Swing, Tornado

_MOST_NAMED = 2
# These are chosen, so they are not something that goes wrong.
_CHOSEN = (*SIZE, a.discount_rate, a.cost_of_equity, a.cost_of_equity_foreign, a.economic_discount_rate)
_CAPEX = (a.capital_cost_factor, a.capital_cost_per_kwp)  # one risk, so only the larger is named


def gains_by_weakness(swing: Swing) -> bool:
    """Whether the result rises as the currency weakens. That gain is only in money which is worth less."""
    return swing.assumption in WEAKENERS and swing.figures[1] > swing.figures[0]


def _signed_swings(case: Case, found: Tornado, left_out: Collection[Assumption]) -> Iterator[Swing]:
    as_in_tornado = Case(after_signing(case, ()))
    terms = {term for contract in case.model.contracts for term in contract.terms}
    for swing in found.swings:
        varied = swing.assumption
        if varied in left_out or varied in terms or gains_by_weakness(swing):
            continue
        with contextlib.suppress(InputError):  # far from its value, it may need an assumption that is blank
            if is_resized(as_in_tornado, varied, found.result):
                swing = replace(swing, switch=switching_values(as_signed(case), [varied], found.result)[varied])
            yield swing


def _nearest(swing: Swing) -> Swing:
    """With only the first place at which the result crosses zero, be that one of several, or a step."""
    crossings = sorted((*swing.switch.values, *swing.switch.steps), key=lambda x: abs(x - swing.now))
    return replace(swing, switch=replace(swing.switch, values=tuple(crossings[:1])))


def headroom(case: Case, found: Tornado, already_told: Collection[Assumption]) -> list[Swing]:
    """The few largest swings that have a switching value."""
    named: dict[str, Swing] = {}
    for swing in _signed_swings(case, found, (*_CHOSEN, *already_told)):
        swing = _nearest(swing)
        scale = swing.switch.value / swing.now
        if not math.isnan(scale) and abs(scale - 1) > 1e-9:
            # Factors of one product, such as the sun and the performance ratio, would tell the same story twice.
            named.setdefault("capex" if swing.assumption in _CAPEX else f"{scale:.5f}", swing)
        if len(named) == _MOST_NAMED:
            break
    return list(named.values())
