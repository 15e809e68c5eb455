"""A signed deal under each of a few shocks, and how much it can lose before its margin is gone."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..declare import Limit, Shock, StressTest
from ..declare.deals import Signing
from ..model import checks
from ..model.case import Case
from ..model.model import Model
from ..model.signing import as_signed
from ..parties import TESTS
from ..parties.party import Test
from ..review import scorecard
from .solve import farthest_enough

_HIGHEST_RISE = 20  # times today's
_DUST = 1e-9


@dataclass(frozen=True)
class Stressed:
    """One row of the stress table."""

    key: str  # a shock's, "base" or "scenario"
    label: str
    case: Case | None  # None if it is impossible
    sized_again: tuple[str, ...] = ()  # the contracts whose own terms a scenario changes
    is_counted: bool = False  # an adverse shock that lowers the DSCR in some year
    is_harmless: bool = False  # an adverse shock that does not, and so says nothing of the covenant


@dataclass(frozen=True)
class Bearable:
    """How far a multiplier can move before the margin is gone."""

    share: float  # NaN if there is no margin to start with
    is_end: bool = False  # of the range that was tried
    is_harmless: bool = False  # the margin does not fall at all


@dataclass(frozen=True)
class Stress:
    """The stress table, and how far each multiplier can move."""

    test: StressTest
    rows: list[Stressed]  # the first is the deal as it stands
    limits: dict[Limit, Bearable]

    def is_broken(self, row: Stressed) -> bool:
        return bool(row.case and row.case[self.test.is_breached])

    def is_passed(self, row: Stressed) -> bool:
        """A shock cannot mend a broken covenant, even if it raises the ratio, as an overrun's tax saving does."""
        return row.is_counted and bool(row.case) and not (self.is_broken(row) or self.is_broken(self.rows[0]))

    def failed(self, row: Stressed) -> list[Test]:
        """The required tests that then fail. For the same reason, a shock mends none."""
        cases = (row.case, self.rows[0].case) if row.is_counted or row.is_harmless else (row.case,)
        failing = {test for case in cases if case for test in scorecard.failed(case)}
        return [test for test in TESTS if test in failing]


def _shocked(signed: Case, shock: Shock, test: StressTest) -> Stressed:
    label, changes = signed.model.under(shock)
    case = Case(signed.model.changed(changes))
    # A shock blanks nothing, so only the rules can make it impossible.
    if not all(case[rule.holds] for rule in case.model.rules if rule.kind == "refuse"):
        return Stressed(shock.key, label, None, is_counted=shock.is_adverse)
    before, after = signed.value(test.cover), case.value(test.cover)
    harms = bool((after[-len(before) :] < before - _DUST).any())  # a delay adds years at the start
    return Stressed(shock.key, label, case, (), shock.is_adverse and harms, shock.is_adverse and not harms)


def _scenario(name: str, own: Model, signing: Signing, test: StressTest) -> Stressed:
    kept = {key: x for key, x in signing.items() if all(own.values.get(term) == then for term, then in x.terms.items())}
    case = checks.if_possible(own.with_signing(kept), test.setting(own.values))
    return Stressed("scenario", name, case, tuple(x.name for x in own.contracts if x.key not in kept))


def _limit(case: Case, test: StressTest, limit: Limit) -> Bearable:
    now, (least, most) = case.model.value_of(limit.factor), limit.factor.valid.inside()
    end = min(now * _HIGHEST_RISE, most) if limit.is_rise else least
    reached = farthest_enough(case, limit.factor, test.margin, end)
    if reached != end:
        return Bearable(abs(reached / now - 1))
    at_end = Case(case.model.changed({limit.factor.key: float(end)}))[test.margin]
    return Bearable(abs(end / now - 1), is_end=True, is_harmless=at_end > case[test.margin] - _DUST)


def stress(test: StressTest, cases: Mapping[str, Case], current: str, of_base: Signing) -> Stress:
    """The shocks fall on the scenario being run. The other scenarios take the base's contracts."""
    model = cases[current].model
    signed = Case(as_signed(cases[current]).model.changed(test.setting(model.values)))
    rows = [Stressed("base", current, signed)]
    rows += [_shocked(signed, shock, test) for shock in test.shocks if model.has(shock.only)]
    rows += [
        _scenario(name, case.model, of_base, test)
        for name, case in cases.items()
        if name != current and test.margin in case.model.reach and case.model.currency == model.currency
    ]
    return Stress(
        test, rows, {x: _limit(signed, test, x) for x in test.limits if model.has(x.only) and not model.is_large}
    )
