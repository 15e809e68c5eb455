"""What the text of a single cell can mean."""

import functools
import re
import unicodedata
from collections.abc import Collection

import numpy as np

from ...language import _
from ...parse.numbers import tidy, with_decimal_mark

BLANKS = {"", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none"}
FILL_VALUES = (-99, -99.9, -999, -999.9, -9900, -9999, -99999)  # what data sets write for a missing value

_PLAIN_NUMBER = re.compile(r"[-+]?(?:\d+|0\.\d+|\d+\.(?:\d{1,2}|\d{4,}))")
_NUMBER = re.compile(r"([-+]?) ?([\d.,' ]*\d[.,]?)([eE][-+]?\d{1,2})?")
_MONTH_PREFIXES = (  # English, French, Spanish, Portuguese and German
    *("jan|ene", "feb|fev", "mar", "apr|avr|abr", "may|mai", "jun|juin"),
    *("jul|juil", "aug|aou|ago", "sep|set", "oct|okt|out", "nov", "dec|dic|dez"),
)


def lowered(text: str) -> str:
    """Lower case with no accents, and plain single spaces. Punctuation stays, since `G(h)` is not `GH`."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return tidy(text).lower().replace("−", "-")


def folded(text: str) -> str:
    """Letters and digits alone, to match what a user types to a heading."""
    return re.sub(r"[\W_]", "", lowered(text)) or lowered(text)


def quoted(text: str) -> str:
    text = "".join(c if c.isprintable() else " " for c in text[:200]).strip()
    return _("“{text}”", text=text[:60] + "…" if len(text) > 60 else text)


@functools.lru_cache(maxsize=256)
def month_number(name: str) -> int:
    """A month's number, from 1 to 12, or 0 if the lowered text is not a month's name."""
    return next((n for n, start in enumerate(_MONTH_PREFIXES, 1) if re.fullmatch(rf"({start})[a-z]*\.?", name)), 0)


def stated_number(text: str) -> float | None:
    """A lone coordinate or size in a file's header, where a mark is always a decimal one."""
    match = re.fullmatch(r"[-+]?\d{1,9}([.,]\d*)?", lowered(text))
    return float(match[0].replace(",", ".")) if match else None


def leading_number(prose: str) -> float | None:
    """The number that a piece of a preamble starts with. A decimal comma may have split it into two cells."""
    match = re.match(r" ?([-+]?\d{1,9}(?:[., ]\d+)?)", prose)
    return stated_number(match[1].replace(" ", ".")) if match else None


def readings(text: str) -> tuple[float | None, float | None]:
    """The cell's value with a decimal point and with a decimal comma; None where it is malformed, NaN if blank."""
    if len(text) < 40 and _PLAIN_NUMBER.fullmatch(text):
        return float(text), None if "." in text else float(text)
    text = lowered(text).replace("’", "'").removeprefix("'")
    if text in BLANKS:
        return np.nan, np.nan
    match = len(text) < 40 and _NUMBER.fullmatch(text)
    if not match:
        return None, None
    point, comma = (with_decimal_mark(match[2], mark) for mark in ".,")
    sign, exponent = match[1], match[3] or ""
    return float(sign + point + exponent) if point else None, float(sign + comma + exponent) if comma else None


def are_plain_numbers(texts: Collection[str]) -> bool:
    """Whether each can be read in only one way, and as Python reads it."""
    return (
        max(map(len, texts), default=0) < 40 and "".join(texts).isascii() and all(map(_PLAIN_NUMBER.fullmatch, texts))
    )


def is_number(text: str) -> bool:
    """Under either decimal mark. A blank counts."""
    return readings(text) != (None, None)
