"""The site's days off."""

import functools
import re

from ..assumptions import catalogue as a
from ..assumptions.inputs import ListRow
from ..assumptions.spellings import spellings
from ..declare import Source
from ..errors import Problem, refusal
from ..hourly.week import DAY_NAMES
from ..language import _
from ..parse.names import unaccented

_JOURS = ("lundi", "mardi", "mercredi", "jeudi", "vendredi", "samedi", "dimanche")
_FILLER, _NONE, _UNKNOWN = -1, -2, -3


@functools.cache
def _meanings() -> dict[str, int]:
    """The day that each word names, from 0, or else what it is."""
    days = [(name, day) for names in (_JOURS, DAY_NAMES) for day, name in enumerate(names)]
    others = [(_("and"), _FILLER), ("et", _FILLER), (_("only"), _FILLER), (_("none"), _NONE), ("aucun", _NONE)]
    words = {unaccented(name)[:letters]: day for name, day in spellings(days) for letters in (3, None)}
    plurals = {f"{word}s": day for word, day in words.items()}
    return {unaccented(word): meaning for word, meaning in spellings(others)} | plurals | words


def _meant(text: str) -> list[int]:
    """What each word means, less the fillers and any remark in another script."""
    words = re.findall(r"[a-z]+|[^\W\d_a-z]+", unaccented(text))
    meanings = (_meanings().get(word, _UNKNOWN if word.isascii() else _FILLER) for word in words)
    return [meaning for meaning in meanings if meaning != _FILLER]


def weekend(source: Source) -> frozenset[int]:
    """The days off, with Monday as 0."""
    text = source.values[a.weekend.key]
    days = _meant(text)
    if days == [_NONE]:
        return frozenset()
    is_long_range = "-" in text and len(days) == 2 and (days[1] - days[0]) % 7 > 1
    if not days or min(days) < 0 or is_long_range:
        remedy = _('Name each day off, as in "Friday and Saturday", or type "none".')
        raise refusal(source.place(a.weekend.key), _('"{text}" is not a list of days.', text=text[:60]), remedy)
    return frozenset(days)


def span_problems(row: ListRow) -> list[Problem]:
    """The problems of a row of hours, days and months."""
    found = []
    if row["from_hour"] == row["until_hour"] or (row["from_hour"], row["until_hour"]) == (24, 0):
        found.append(Problem(row.at("until_hour"), _("The span has no hours."), _("A whole day is from 0 until 24.")))
    if (row["from_month"] is None) != (row["until_month"] is None):
        found.append(
            Problem(row.at("from_month"), _("The span has only one of its months."), _("Fill both, or neither."))
        )
    return found
