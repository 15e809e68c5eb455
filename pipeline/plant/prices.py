"""Inflation, and the indexes that prices follow."""

from collections.abc import Callable

from ..assumptions import catalogue as a
from ..assumptions.kinds import Assumption
from ..assumptions.lists import yearly_overrides
from ..formula.expression import Expr, Line
from ..formula.functions import coalesce, flag, given, if_study, ratio, where
from ..formula.section import Section
from ..formula.series import compounded, in_year, present_value, previous, year
from ..language import _, translatable
from ..units import FACTOR, FLAG, KWH, RATE

OVERRIDDEN = yearly_overrides.has_value

section = Section("plant", "Plant: inflation")

stepped = where(
    year <= 0, 1, previous(lambda: inflation_index) * (1 + coalesce(yearly_overrides["inflation"], a.inflation_rate))
)
inflation_index: Line = section.line(
    "inflation_index", "Inflation since year 0", FACTOR, if_study(OVERRIDDEN, stepped, compounded(a.inflation_rate))
)
price_inflation = inflation_index / in_year(inflation_index, 1) ** a.price_year
mean_inflation = section.helper_line(
    "mean_inflation", "Mean inflation", RATE, in_year(inflation_index, a.life_years) ** (1 / a.life_years) - 1
)


def price_index(
    within: Section, key: str, label: str, escalation: Assumption, with_foreign: Callable[[Expr], Expr] | None = None
) -> Line:
    """(1 + escalation) ^ (year - price year). A blank escalation follows inflation, yearly overrides included.

    `with_foreign` turns that local index into one for a price that is partly set in the foreign currency.
    """
    used, is_blank = _("{label} used", label=escalation.label), flag(~given(escalation))
    rate = within.line(f"{escalation.key}_used", used, RATE, escalation.or_default)
    follows = within.line(f"{key}_follows", _("{label} follows inflation", label=translatable(label)), FLAG, is_blank)
    own = compounded(rate, a.price_year)
    local = if_study(OVERRIDDEN, where(follows.equals(1), price_inflation, own), own)
    return within.line(key, label, FACTOR, with_foreign(local) if with_foreign else local)


def quoted(within: Section, key: str, label: str, by_year: Line) -> tuple[Line, Line]:
    """A price in year 1, and its mean yearly rise. It is never quoted without both."""
    first = within.line(f"first_year_{key}", label, by_year.unit, in_year(by_year, 1))
    rise = (in_year(by_year, a.life_years) / first) ** (1 / (a.life_years - 1)) - 1
    rising = _("{price}: mean yearly rise", price=first.label)
    return first, within.line(f"{key}_growth", rising, RATE, where((first > 0) & (a.life_years > 1), rise, 0))


def levelised_inflation(within: Section, kwh: Line) -> Expr:
    """What a price of 1 that follows inflation comes to, when it is levelised on this energy."""
    indexed = within.helper_line("kwh_by_inflation", "Energy × inflation", KWH, kwh * price_inflation)
    return ratio(present_value(indexed, a.discount_rate), present_value(kwh, a.discount_rate))


def overridden(column: str, otherwise: Expr) -> Expr:
    return if_study(OVERRIDDEN, coalesce(yearly_overrides[column], otherwise), otherwise)
