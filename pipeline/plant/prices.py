"""Inflation, the indexes that prices follow, and the tariff in each year."""

from collections.abc import Callable
from functools import partial

from ..assumptions import catalogue as a
from ..assumptions.kinds import Assumption, any_of
from ..assumptions.lists import yearly_overrides
from ..formula.expression import Expr, Line, StudyCondition
from ..formula.functions import coalesce, flag, given, if_study, ratio, where
from ..formula.section import Section
from ..formula.series import (
    compounded,
    in_year,
    present_value,
    previous,
    year,
)
from ..language import _, translatable
from ..site import customers
from ..units import FACTOR, FLAG, KWH, MONEY, PRICE, RATE
from . import currency
from .business import HAS_CUSTOMERS, POOLED
from .energy import (
    operating,
)

OVERRIDDEN = yearly_overrides.has_value
TARIFFS_TYPED = yearly_overrides.uses("tariff")

section = Section("plant", "Plant: inflation and the tariff")
line = section.line

stepped = where(
    year <= 0, 1, previous(lambda: inflation_index) * (1 + coalesce(yearly_overrides["inflation"], a.inflation_rate))
)
inflation_index: Line = line(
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


tariff_index = price_index(
    section,
    "tariff_index",
    "Tariff index",
    a.tariff_escalation,
    partial(currency.partly_foreign, a.tariff_foreign_share, a.tariff_foreign_escalation),
)
PAYS_FIXED = a.fixed_payment.is_typed
_own_tariff = if_study(
    PAYS_FIXED, line("tariff_or_none", "Tariff, or 0 if it is blank", PRICE, coalesce(a.tariff, 0)), a.tariff
)
listed_tariff = if_study(HAS_CUSTOMERS, customers.mean_tariff, _own_tariff)
tariff = line(
    "tariff",
    "Tariff in the year",
    PRICE,
    operating * overridden("tariff", listed_tariff * tariff_index) * a.tariff_factor,
)
base_tariff = listed_tariff * a.tariff_factor
fixed_payment = line(
    "fixed_payment_due", "Fixed payment due", MONEY, operating * a.fixed_payment * tariff_index * a.tariff_factor
)
quoted_tariff = line(
    "quoted_tariff",
    "Tariff",
    PRICE,
    if_study(OVERRIDDEN, in_year(tariff, 1) / in_year(tariff_index, 1), base_tariff),
)
UNEVEN = any_of("a price may not rise evenly", OVERRIDDEN, a.tariff_foreign_share.is_typed, POOLED)
SCALED = StudyCondition("the tariff is scaled", lambda values: values[a.tariff_factor.key] != 1)
