"""A signed deal under each of a few shocks, and how much it can lose before its margin is gone."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..declare import Limit, StressTest
from ..declare.deals import Signing
from ..errors import InputError
from ..model import checks
from ..model.case import Case
from ..model.model import Model
from ..model.signing import sign
from .solve import farthest_enough

_HIGHEST_RISE = 20  # times today's


@dataclass(frozen=True)
class Stressed:
    key: str  # a shock's, "base" or "scenario"
    label: str
    case: Case | None  # None if it is impossible
    sized_again: tuple[str, ...] = ()  # the contracts whose own terms a scenario changes


@dataclass(frozen=True)
class Stress:
    test: StressTest
    rows: list[Stressed]
    limits: dict[Limit, float]  # the change as a share; NaN if there is no margin, infinite if no change uses it up


def _possible(model: Model) -> Case | None:
    try:
        return None if checks.refusals(case := Case(model)) else case
    except InputError:
        return None


def _shocked(model: Model) -> Case | None:
    """A shock blanks nothing, so only the rules can make it impossible."""
    case = Case(model)
    return case if all(case[rule.holds] for rule in model.rules if rule.kind == "refuse") else None


def _scenario(name: str, own: Model, signing: Signing, test: StressTest) -> Stressed:
    kept = {key: x for key, x in signing.items() if all(own.values.get(term) == then for term, then in x.terms.items())}
    case = _possible(Model(own.given, own.path, kept).changed(test.setting))
    return Stressed("scenario", name, case, tuple(x.name for x in own.contracts if x.key not in kept))


def _limit(case: Case, test: StressTest, limit: Limit) -> float:
    now, (least, most) = case.model.value_of(limit.factor), limit.factor.valid.inside()
    end = min(now * _HIGHEST_RISE, most) if limit.is_rise else least
    reached = farthest_enough(case, limit.factor, test.margin, end)
    return float("inf") if reached == end else abs(reached / now - 1)


def stress(test: StressTest, cases: Mapping[str, Case], current: str, of_base: Signing) -> Stress:
    """The shocks fall on the scenario being run. The other scenarios take the base's contracts."""
    model = cases[current].model
    signed = Case(Model(model.given, model.path, sign(cases[current])).changed(test.setting))
    rows = [Stressed("base", current, signed)]
    for shock in (shock for shock in test.shocks if model.has(shock.only)):
        label, changes = shock.changes(model.values)
        rows.append(Stressed(shock.key, label, _shocked(signed.model.changed(changes))))
    rows += [
        _scenario(name, case.model, of_base, test)
        for name, case in cases.items()
        if name != current and test.margin in case.model.reach and case.model.currency == model.currency
    ]
    return Stress(test, rows, {x: _limit(signed, test, x) for x in test.limits if model.has(x.only)})
