"""Words for people. They are written in English, and put into the reader's language only as they are shown."""

from .catalogues import ENGLISH, current_language, language_named, languages, use_language
from .text import (
    SEMICOLON,
    HasTranslatableFields,
    Text,
    Words,
    _,
    derived,
    english,
    in_every_language,
    joined,
    kept_translations,
    labelled,
    listed,
    lowered,
    ngettext,
    numeral,
    pgettext,
    quoted,
    translatable,
    translate,
    verbatim,
)

# ruff: noqa: F401
