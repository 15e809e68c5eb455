"""A latitude or a longitude as maps and GPS units write it: 9.4 N, S18.8 or 18°48'30"S."""

import re
from typing import NamedTuple

from .numbers import tidy

_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_LETTER = r"(north|south|east|west|nord|sud|est|ouest|[nsewo])?"
_SECONDS = rf"""{_PART} ?(?:["”″]|['’′]{{2}})?"""
_MINUTES = rf"{_PART}(?:(?: ?['’′:] ?| )(?:{_SECONDS})?)?"
_ANGLE = re.compile(rf"{_LETTER} ?([-+]?) ?{_PART}(?:(?: ?(?:[°º˚:]|deg|d) ?| )(?:{_MINUTES})?)? ?{_LETTER}")


class Angle(NamedTuple):
    """Degrees, with south and west negative."""

    degrees: float
    is_latitude: bool | None  # None if it names no hemisphere


def read_angle(text: str) -> Angle | None:
    """None for a bare number, whose marks are read as in any other cell, and for what is no angle."""
    text = tidy(text).lower().replace("−", "-")
    if len(text) > 40 or not re.search("[a-z°º˚]", text) or not (match := _ANGLE.fullmatch(text)):
        return None
    before, sign, *typed, after = match.groups()
    parts, letter = [float(x.replace(",", ".")) for x in typed if x], (before or after or " ")[0]
    is_whole_but_the_last = all(x.is_integer() for x in parts[:-1])
    if (
        (before and after)
        or not is_whole_but_the_last
        or max(parts[1:], default=0) > 60
        or sign + letter in ("-n", "-e")
    ):
        return None
    degrees = sum(x / 60**n for n, x in enumerate(parts))
    return Angle(-degrees if sign == "-" or letter in "swo" else degrees, None if letter == " " else letter in "ns")


def read_point(text: str, heading: str) -> tuple[float, float] | None:
    """Latitude and longitude from a GIS's POINT (47.48 -18.8), or from "-18.8, 47.48" under a heading like GPS."""
    number, heading = r"(-?\d{1,3}(?:\.\d+)?)", heading.lower()
    if found := re.fullmatch(rf"point ?z? ?\( ?{number} {number}( \S+)? ?\)", tidy(text).lower()):
        return float(found[2]), float(found[1])
    found = re.fullmatch(rf"\(?{number}[,; ] ?{number}\)?( \S+ \S+)?", tidy(text))  # and any height and accuracy
    if not (found and "." in found[1] and re.search("gps|coord|geo|lat|position|location", heading)):
        return None
    one, other = float(found[1]), float(found[2])
    return (other, one) if re.search(r"lon.*lat|lng.*lat|\bx\b.*\by\b", heading) else (one, other)
