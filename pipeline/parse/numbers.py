"""Numbers typed as text, in any convention. Every possible reading is returned; none is preferred."""

import re
import unicodedata
from typing import NamedTuple

_MINUS = str.maketrans(dict.fromkeys("−‐‑‒–—", "-") | {"’": "'", "٫": ".", "٬": "'", "٪": "%"})
_TYPED = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>[^\d.,+-]*?) ?(?P<late_sign>[-+]?) ?"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?)(?P<exponent>[eE][-+]?\d{1,3})?(?P<after>(?:[^\d.,+-].*)?)"
)
_LONGEST = 80


class Typed(NamedTuple):
    """A typed number's possible readings, and its unit.

    `1.234 kWh` is the readings (1.234, 1234.0) and the unit "kWh".
    """

    readings: tuple[float, ...]
    unit: str


def tidy(text: str) -> str:
    """Drop invisible marks and make every run of spaces, of any kind, one plain space."""
    if not text.isascii():
        text = "".join(c for c in text if unicodedata.category(c) != "Cf")
    return " ".join(text.split())


def with_decimal_mark(digits: str, mark: str) -> str | None:
    """Unsigned digits as Python writes them, if they are well formed with this decimal mark ("." or ",")."""
    whole, _, fraction = digits.partition(mark)
    other = "," if mark == "." else "."
    grouped = rf"[1-9]\d{{0,2}}([{other} '])(\d{{3}}\1)*\d{{3}}"
    lakhs = rf"[1-9]\d?([{other} ])(\d\d\1)+\d{{3}}"
    if re.fullmatch(r"\d*", fraction) and any(re.fullmatch(form, whole) for form in (r"\d*", grouped, lakhs)):
        return re.sub(r"\D", "", whole) + "." + fraction
    return None


def read_number(text: str) -> Typed | None:
    """The readings of a typed number and the unit written round it, or None if it is not a number."""
    text = tidy(text).translate(_MINUS).removeprefix("'")
    # As in Rs. 1,25,000/-: the point ends an abbreviation, and the stroke says that there are no paise.
    text = re.sub(r" ?/ ?[-=]$", "", re.sub(r"^([-+(]? ?[^\W\d]{2,4})\.", r"\1 ", text))
    bracketed = re.fullmatch(r"\(([^()]*)\)([^()]*)", text)
    match = len(text) <= _LONGEST and _TYPED.fullmatch("".join(bracketed.groups()).strip() if bracketed else text)
    if not match:
        return None
    signs = match["sign"] + match["late_sign"] + ("-" if bracketed else "")
    forms = [with_decimal_mark(match["digits"], mark) for mark in ".,"]
    values = [float(f"{signs}{form}{match['exponent'] or ''}") for form in forms if form and len(signs) < 2]
    return Typed(tuple(dict.fromkeys(values)), f"{match['before']} {match['after']}".strip()) if values else None


def decimal_mark_shown(text: str) -> str:
    """The only decimal mark with which a typed number makes sense, or nothing if both do or neither."""
    digits = re.search(r"[.,]?\d(?:[\d.,' ]*\d)?", tidy(text)) if "." in text or "," in text else None
    marks = [mark for mark in ".," if digits and with_decimal_mark(digits[0], mark)]
    return marks[0] if len(marks) == 1 and read_number(text) else ""
