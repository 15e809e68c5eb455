"""Months and times of day, as bills and tariffs print them and as Excel stores them."""

import datetime
import re

from .names import unaccented
from .numbers import tidy

_MONTHS = (
    [
        "january",
        "february",
        "march",
        "april",
        "may",
        "june",
        "july",
        "august",
        "september",
        "october",
        "november",
        "december",
    ],
    [
        "janvier",
        "fevrier",
        "mars",
        "avril",
        "mai",
        "juin",
        "juillet",
        "aout",
        "septembre",
        "octobre",
        "novembre",
        "decembre",
    ],
)
_YEAR = r"(?:19|20)\d\d"
_A_WHOLE_DAY = datetime.datetime(1900, 1, 1)  # what Excel's 24:00 is read as


def month_of(value: object) -> int | None:
    """From a date, a name in English or French with any year, or 03/2025 or 2025-03. None if it is none of those."""
    if isinstance(value, datetime.date):
        return value.month if value.year > 1904 else None  # a small number in a cell that is formatted as a date
    if not isinstance(value, str):
        return None
    text = unaccented(tidy(value))
    if found := re.fullmatch(rf"(\d\d?)[-/. ]{_YEAR}|{_YEAR}[-/. ](\d\d?)(?:-\d\d)?", text):
        return int(found[1] or found[2])
    if not (found := re.fullmatch(r"[\d\W]*([a-z]{3,})[\d\W]*", text)):
        return None
    named = {number for names in _MONTHS for number, name in enumerate(names, 1) if name.startswith(found[1])}
    return named.pop() if len(named) == 1 else None


def hours_of(value: object) -> float | None:
    """From an Excel time, or from 18:00, 18h00 or 6 pm. None if it is none of those."""
    if isinstance(value, datetime.timedelta):
        return round(value.total_seconds()) / 3600
    if isinstance(value, datetime.time):
        return round(3600 * value.hour + 60 * value.minute + value.second + value.microsecond / 1e6) / 3600
    if value == _A_WHOLE_DAY:
        return 24
    pattern = r"(\d\d?)(?: ?[:h] ?([0-5]\d)(?::00)?)? ?(?:([ap])\.? ?m\.?|h|hrs?)?"
    found = re.fullmatch(pattern, tidy(value).lower()) if isinstance(value, str) else None
    if not found or not (found[2] or found[3]) or (found[3] and not 1 <= int(found[1]) <= 12):
        return None
    hour = int(found[1]) % 12 + 12 * (found[3] == "p") if found[3] else int(found[1])
    return hour + int(found[2] or 0) / 60
