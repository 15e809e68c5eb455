"""The tests that whoever pays for the plant has: that it pays, and that its return is real."""

from typing import Any

from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of
from ..costs import capital
from ..declare import Price
from ..formula.expression import ALWAYS, Expr, Line, Named, StudyCondition
from ..formula.functions import NONE, flag, given, where
from ..formula.series import present_value, total
from ..plant import currency, prices
from ..plant.business import SEEKS_CONNECTION_GRANT, SEEKS_LUMP_GRANT
from ..sale import sales
from ..units import RATE
from .party import BreakEven, Party, Test

_DUST = 1e-9


def tariff_and_grants() -> tuple[BreakEven, ...]:
    return (
        BreakEven(sales.TARIFF),
        BreakEven(Price(a.grant), SEEKS_LUMP_GRANT, lowest=True),
        BreakEven(Price(a.grant_per_connection), SEEKS_CONNECTION_GRANT, lowest=True),
    )


def net_of_devaluation(test: Test, lower_npv: Line, lowest: bool = False) -> Test:
    """The same test without the gain that a devaluation brings to an indexed tariff, which must not make a Yes."""
    return test.party.requires(
        test.name,
        "NPV net of the devaluation",
        lower_npv,
        "≥",
        0,
        "the NPV is {figure} once the gain from the devaluation is taken out",
        variant=f"{test.variant}_undevalued",
        only=all_of(test.only, currency.WINDFALL),
        arises=lower_npv < test.figure - _DUST * capital.project_cost,
        break_evens=(BreakEven(sales.TARIFF, currency.DEVALUED, lowest=lowest),),
        of_each_site=test.of_each_site,
    )


def _keeps(party: Party, irr: Line, mark: Named | float, worth: Expr, failure: str, variant: str, **how: Any) -> None:
    """The flow's `worth` at that rate decides. An IRR that disagrees with it is a borrowing rate, and is not shown."""
    holds = worth >= -_DUST * capital.project_cost
    is_a_return = given(irr) & flag(irr >= mark - _DUST).equals(flag(holds))
    shown = party.section.line(f"return_{variant}", irr.label, RATE, where(is_a_return, irr, NONE))
    label = "IRR, against inflation" if mark else "IRR in {foreign}"
    party.expects("real_return", label, shown, "≥", mark, failure, variant=variant, holds=holds, is_alarm=True, **how)


def beats_inflation(party: Party, irr: Line, flow: Line, failure: str, variant: str = "at_home", **how: Any) -> None:
    _keeps(party, irr, prices.mean_inflation, present_value(flow, prices.mean_inflation), failure, variant, **how)


def keeps_its_value_abroad(party: Party, irr: Line, flow: Line, failure: str, only: StudyCondition = ALWAYS) -> None:
    _keeps(party, irr, 0, total(flow), failure, "abroad", only=all_of(only, currency.DRIFTS))
