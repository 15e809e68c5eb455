"""Figures as people say them, for prose: US$1.5 million, 16.3%, 7.3 US cents a kWh. Tables keep their digits."""

import math

from . import units
from .language import _, joined, ngettext, pgettext
from .parse.typed_units import same_currency

_MOST_EXTRA_DIGITS = 9
_MOST_DECIMALS_OF_MILLIONS = 3  # 1,825,803 reads better than 1.825803 million
_DUST = 1e-6  # what arithmetic leaves of an amount that is zero
_MILLION, _BILLION = 1e6, 1e9


def _has_cents(unit: str, currency: str, value: float) -> bool:
    return unit == units.PRICE and abs(value) < 1 and any(same_currency(currency, x) for x in ("US$", "€"))


def _rounded(value: float, unit: str, currency: str, extra: int) -> float:
    if unit in (units.RATE, units.YEARS, units.TIMES):
        return round(value, extra + {units.RATE: 3, units.YEARS: 1, units.TIMES: 2}[unit])
    size = abs(value)
    is_short = (_has_cents(unit, currency, value) and size < 0.1) or any(
        x <= size < 10 * x for x in (_MILLION, _BILLION)
    )
    return float(f"{value:.{extra + (2 if is_short else 3)}g}")


def rounded(value: float, unit: str, currency: str, beside: float = 0) -> float:
    """Rounds a value to two or three figures, or as many more as keep its distance from `beside`, and from zero, within
    a tenth.
    """
    if unit in (units.MONEY, units.FOREIGN) and abs(value) < _DUST:
        return 0
    marks = [mark for mark in (beside, 0) if abs(value - mark) > 1e-9]
    tries = (_rounded(value, unit, currency, extra) for extra in range(_MOST_EXTRA_DIGITS))
    return next((x for x in tries if all(abs(x - value) <= abs(value - mark) / 10 for mark in marks)), value)


def _digits(value: float, unit: str = "") -> str:
    return units.figure(value, unit, units.exact_decimals(value, unit))


def _amount(value: float) -> str:
    scaled = value / (_BILLION if abs(value) >= _BILLION else _MILLION)
    if units.exact_decimals(scaled, "") > _MOST_DECIMALS_OF_MILLIONS:
        return _digits(value)
    if abs(value) >= _BILLION:
        return ngettext("{number} billion", "{number} billion", value / _BILLION, number=_digits(value / _BILLION))
    if abs(value) >= _MILLION:
        return ngettext("{number} million", "{number} million", value / _MILLION, number=_digits(value / _MILLION))
    return _digits(value)


def _money(value: float, currency: str) -> str:
    sign, amount = ("−" if value < 0 else ""), _amount(abs(value))
    if abs(value) < 10 and units.exact_decimals(value, "") == 1:
        amount = units.figure(abs(value), "", 2)
    if currency[-1:].isalpha():
        return _("{sign}{currency}\xa0{amount}", sign=sign, currency=currency, amount=amount)
    return _("{sign}{currency}{amount}", sign=sign, currency=currency, amount=amount)


def _price(value: float, currency: str) -> str:
    if not _has_cents(units.PRICE, currency, value):
        return _("{price} a kWh", price=_money(value, currency))
    cents = float(f"{100 * value:.12g}")
    if same_currency(currency, "€"):
        return ngettext("{number} euro cent a kWh", "{number} euro cents a kWh", cents, number=_digits(cents))
    return ngettext("{number} US cent a kWh", "{number} US cents a kWh", cents, number=_digits(cents))


def in_prose(value: float, unit: str, currency: str, foreign_currency: str = "") -> str:
    """A value that is already as round as it should be."""
    if not math.isfinite(value):
        return units.with_unit(f"{value:g}", unit, currency, foreign_currency)
    if unit in (units.MONEY, units.FOREIGN):
        return _money(value, foreign_currency if unit == units.FOREIGN else currency)
    if unit == units.PRICE:
        return _price(value, currency)
    if unit == "kWp" and value >= 1000:
        return joined([_digits(value / 1000), _("MWp")])
    if abs(value) >= _MILLION and unit not in units.UNSAID and _amount(value) != _digits(value):
        return pgettext("after millions", "{amount} {unit}", amount=_amount(value), unit=units.shown(unit, currency))
    return units.with_unit(_digits(value, unit), unit, currency)
