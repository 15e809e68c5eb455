"""Matching what people type to what is declared, whatever its case, spacing or accents."""

import difflib
import functools
import re
import unicodedata
from collections.abc import Iterable

from ..language import _, in_every_language

_CLOSE = 0.7


def clean_text(text: str) -> str:
    """One line, without the control characters that no workbook, page or terminal can show."""
    return re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+", " ", text).strip()


def unaccented(text: str) -> str:
    """The text in lower case and without Latin accents."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).casefold())


@functools.lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """Letters and digits alone, in lower case and without Latin accents."""
    plain = unaccented(text)
    kept = "".join(c for c in plain if unicodedata.category(c)[0] in "LNM")
    return kept or plain.strip()


def same_name(a: str, b: str) -> bool:
    """For names that users invent, where "+10%" and "-10%" differ: only case, spacing and accents are ignored."""
    return name_key(a) == name_key(b)


def name_key(text: str) -> str:
    return re.sub(r"\s", "", unaccented(text))


def find_name(text: str, names: Iterable[str]) -> str | None:
    key = name_key(text)
    return next((name for name in names if name_key(name) == key), None)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", unaccented(text))


def _is_like(word: str, others: list[str]) -> bool:
    """One letter makes a short word another word, as in MAT, VAT and tax, so only their order may slip."""
    return any(
        sorted(word) == sorted(other)
        or (
            min(len(word), len(other)) > 2
            and any(x.startswith(y) or x.endswith(y) for x, y in ((word, other), (other, word)))
        )
        or (len(other) > 3 and difflib.SequenceMatcher(None, word, other).ratio() >= 0.75)
        for other in others
    )


def closest(text: str, names: Iterable[str]) -> str | None:
    """The name that was most likely meant: close as a whole, and with no word in the place of an unrelated one."""
    folded, typed = {fold(name): name for name in names}, _words(text[:200])
    for key in difflib.get_close_matches(fold(text[:200]), folded, n=8, cutoff=_CLOSE):
        words = _words(folded[key])
        if all(_is_like(word, words) for word in typed) or all(_is_like(word, typed) for word in words):
            return folded[key]
    return None


def is_close_in_every_language(text: str, name: str) -> bool:
    return all(closest(text, [spelling]) for spelling in in_every_language(name))


def did_you_mean(text: str, names: Iterable[str]) -> str:
    """A suggestion as a sentence, or nothing if no name is close. It is spelt in the language that was typed."""
    names = list(names)
    name_of = {spelling: name for name in names for spelling in in_every_language(name)}
    if not (meant := closest(text, name_of)):
        return ""
    name = name_of[meant]
    return _('Did you mean "{name}"?', name=name if is_close_in_every_language(text, name) else meant)
