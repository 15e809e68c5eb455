"""Finds an assumption by its key, or by its label in any language."""

import functools

from ..language import _
from ..parse.names import closest, fold, is_close_in_every_language
from .catalogue import CATALOGUE
from .kinds import Assumption
from .spellings import spellings

# Other words of the trade, which are only suggested, since they may not mean quite the same.
_KNOWN_AS = {
    fold(name): CATALOGUE[key]
    for key, names in {
        "minimum_tax_rate": "MAT, MAT rate, minimum alternate tax, IMF",
        "capacity_factor": "CUF, PLF, plant load factor",
        "tariff": "tarif",
        "grace_years": "moratorium",
        "debt_share": "leverage",
        "reserve_months": "DSRA",
        "depreciation_rate": "WDV rate",
    }.items()
    for name in names.split(", ")
}


@functools.cache
def _names() -> dict[str, tuple[str, Assumption]]:
    """Each key and label as it is spelt, and its assumption, by its folded form."""
    named = ((name, a) for a in CATALOGUE.values() for name in (a.key, a.label, *a.synonyms))
    return {fold(text): (text, a) for text, a in spellings(named)}


def find_assumption(text: str) -> Assumption | None:
    """The assumption that a text names, by label or by key."""
    found = _names().get(fold(text))
    return found[1] if found else None


def _closest_name(text: str) -> str | None:
    known = _KNOWN_AS.get(fold(text))
    return known.key if known else closest(text, (name for name, a in _names().values()))


def closest_assumption(text: str) -> Assumption | None:
    name = _closest_name(text)
    return find_assumption(name) if name else None


def suggest_assumption(text: str) -> str:
    """The label is in the language that was typed, or in the reader's if a key comes closest or all are close."""
    name = _closest_name(text)
    if not name or not (meant := find_assumption(name)):
        return ""
    is_readers = name == meant.key or is_close_in_every_language(text, meant.label)
    return _('Did you mean "{label}" ({key})?', label=meant.label if is_readers else name, key=meant.key)
