"""The battery's size and price, whether it is given as a whole or by count."""

from collections.abc import Callable

from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of, any_of
from ..declare import Rule
from ..formula.expression import StudyCondition
from ..formula.functions import coalesce, given, if_study, where
from .energy import capacity

WHOLE = a.battery_total_kwh.is_typed
IS_TYPED = any_of("a battery is typed", WHOLE, a.battery_count.is_typed)
SIZED_BY = (a.battery_total_kwh, a.battery_count)
EXISTS = StudyCondition("there is a battery", lambda values: any(values.get(x.key, 0) > 0 for x in SIZED_BY))
_BY_COUNT = (a.battery_count, a.battery_kwh, a.battery_price)
_FEWEST_HOURS, _MOST_HOURS = 0.01, 50  # of the array's full output

exists = if_study(WHOLE, a.battery_total_kwh, a.battery_count) > 0
kwh = if_study(WHOLE, a.battery_total_kwh, a.battery_count * a.battery_kwh)
priced_units = if_study(WHOLE, a.battery_total_kwh, a.battery_count)
unit_price = if_study(WHOLE, a.battery_price_per_kwh, a.battery_price)
unit_price_or_none = if_study(WHOLE, coalesce(a.battery_price_per_kwh, 0), coalesce(a.battery_price, 0))


def removed(has: Callable[[StudyCondition], bool]) -> dict[str, float]:
    """The change that takes a study's battery away."""
    return {(a.battery_total_kwh if has(WHOLE) else a.battery_count).key: 0.0}


rules = (
    Rule(
        "refuse",
        "The battery is given in just one way",
        ~given(a.battery_total_kwh) & ~given(a.battery_price_per_kwh),
        "The battery is given both as a whole and by count.",
        "Keep either its total size and its price per kWh, or its count, size and price.",
        (a.battery_total_kwh, a.battery_price_per_kwh, *_BY_COUNT),
        all_of(any_of("", WHOLE, a.battery_price_per_kwh.is_typed), any_of("", *(x.is_typed for x in _BY_COUNT))),
    ),
    Rule(
        "warn",
        "The battery is in proportion to the array",
        where(exists & (capacity > 0), (kwh >= _FEWEST_HOURS * capacity) & (kwh <= _MOST_HOURS * capacity), 1) > 0,
        "The battery holds over 50 hours of the array's full output, or under a minute of it.",
        "Check the units of both.",
        (a.battery_total_kwh, a.battery_kwh, a.battery_count, capacity),
        any_of("", WHOLE, all_of(a.battery_count.is_typed, a.battery_kwh.is_typed)),
    ),
)
