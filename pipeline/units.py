"""Units as they are declared, and how a figure in each is shown."""

import math
from collections.abc import Callable

from .language import derived, joined, ngettext, numeral, translatable

DAYS = 365
HOURS = DAYS * 24

MONEY = "currency"
FOREIGN = "foreign money"
PRICE = "currency/kWh"
RATE = "%"
YEARS = "years"
KWH = "kWh"
TIMES = "times"
FLAG = "1 or 0"
FACTOR = "factor"
COUNT = "number"
YEAR = "year"
HOUR = "hour"  # of the day

UNSAID = ("", RATE, FLAG, FACTOR, COUNT, YEAR)  # units that do not follow their figure

_DECIMALS = {RATE: 2, YEARS: 2, TIMES: 2, FLAG: 0, FACTOR: 4, COUNT: 0, YEAR: 0, "people": 0, "hours": 0}
_AMOUNTS = (MONEY, FOREIGN, KWH, "litres", "tonnes")
_THOUSANDS = {MONEY: translatable("currency 000"), KWH: translatable("MWh"), "litres": translatable("000 litres")}
_COUNTED: dict[str, Callable[[float, str], str]] = {
    YEARS: lambda count, text: ngettext("{number} year", "{number} years", count, number=text),
    "months": lambda count, text: ngettext("{number} month", "{number} months", count, number=text),
    "days": lambda count, text: ngettext("{number} day", "{number} days", count, number=text),
    "hours": lambda count, text: ngettext("{number} hour", "{number} hours", count, number=text),
}


def shown(unit: str, currency: str, foreign_currency: str = "") -> str:
    """The unit with the study's currency in it."""
    word, name = (FOREIGN, foreign_currency) if FOREIGN in unit else (MONEY, currency)
    return derived(str.replace, translatable(unit), translatable(word), name)


def in_thousands(unit: str) -> str | None:
    """The unit of a thousandth of the figure, for the units that statements scale."""
    return _THOUSANDS.get(unit)


def decimals(unit: str, largest: float) -> int:
    """Decimals for figures up to `largest`. A price may be 84 or 0.0903, so most units go by size."""
    if unit in _DECIMALS:
        return _DECIMALS[unit]
    if not math.isfinite(largest) or largest < 1e-6:
        return 0
    if unit in _AMOUNTS or unit in _THOUSANDS.values():
        return 0 if largest >= 100 else 2
    return 0 if largest >= 1000 else 2 if largest >= 1 else 4


def figure(value: float, unit: str, places: int | None = None) -> str:
    """A number for people, with a real minus sign and, for a rate, its percent sign."""
    places = decimals(unit, abs(value)) if places is None else places
    rounded = round(float(value * 100 if unit == RATE else value), places) + 0.0  # adding zero turns -0 into 0
    text = f"{rounded:{'' if unit == YEAR else ','}.{places}f}".replace("-", "−")
    return numeral(text + "%" if unit == RATE else text)


def exact_decimals(value: float, unit: str) -> int:
    """The decimals that show a typed value as it was typed, up to seven significant figures."""
    scaled = float(value * 100 if unit == RATE else value)  # numpy rounds its own numbers slowly
    return next((n for n in range(10) if math.isclose(round(scaled, n), scaled, rel_tol=2e-7)), 10)


def with_unit(number: str, unit: str, currency: str, foreign_currency: str = "") -> str:
    if unit not in _COUNTED:
        return number if unit in UNSAID else joined([number, shown(unit, currency, foreign_currency)])
    count = abs(float(number.replace(",", "").replace("−", "-"))) if number[-1].isdigit() else 2
    return _COUNTED[unit](1.5 if count == 1 and number != "1" else count, number)  # in English, 1.00 is plural
