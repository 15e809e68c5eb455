"""Text that is English to the program, and can be said again in any language.

So figures, JSON and caches never depend on the language, and a user's own text, which is a plain str, is never touched.
An f-string or a str.join makes a plain str of it: use `_`, `joined` or `listed`.
"""

import functools
import numbers
import re
import string
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, get_args, get_type_hints

from .catalogues import ENGLISH, current_language, languages, messages, number_marks, use_language

Words = Annotated[str, "to be translated"]  # a field of a declaration that people read
TRANSLATABLE: dict[str, None] = {}  # for the catalogues, in the order of declaration
_HAS_WORDS = re.compile("[A-Za-z]")


class Text(str):
    """An English string that also knows its translation."""

    translation: Callable[[], str]  # in a language other than English

    def __new__(cls, in_english: str, translation: Callable[[], str]) -> "Text":
        text = super().__new__(cls, in_english)
        text.translation = translation
        return text

    def __str__(self) -> str:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (english(self),)


def english(text: str) -> str:
    """The English text as a plain str."""
    return str.__str__(text)


def translate(text: str) -> str:
    """The text in the current language."""
    if isinstance(text, Text):
        return english(text) if current_language() == ENGLISH else text.translation()
    return text


def in_every_language(text: str) -> list[str]:
    """A text's translations, English first."""
    found: dict[str, None] = {}
    for code in languages():
        with use_language(code):
            found[translate(text)] = None
    return list(found)


def _in_these_languages(said: dict[str, str]) -> Text:
    return Text(said[ENGLISH], lambda: said[current_language()])


def kept_translations(text: Text) -> tuple[Any, ...]:
    """How pickle may make a text again, with every translation that it has now."""
    said = {}
    for code in languages():
        with use_language(code):
            said[code] = english(translate(text))
    return _in_these_languages, (said,)


def verbatim(text: str) -> str:
    """The same in every language, even within a declaration."""
    return Text(text, lambda: text)


def numeral(text: str) -> str:
    """A number as English writes it, whose marks follow the language."""
    return Text(text, lambda: text.translate(number_marks(current_language())))


def derived(make: Callable[..., str], *parts: str) -> str:
    """What a function makes of some texts, in whichever language they are."""
    return Text(make(*map(english, parts)), lambda: make(*map(translate, parts)))


class _Blanks(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, numbers.Real):
            return translate(numeral(format(value, format_spec)))
        return format(translate(str(value)), format_spec)


def _filled(message: str, translated: Callable[[Any], str], blanks: Mapping[str, Any]) -> str:
    return Text(
        message.format_map(blanks), lambda: _Blanks().vformat(translated(messages(current_language())), (), blanks)
    )


def _(message: str, /, **blanks: Any) -> str:
    """A whole sentence or label, with named blanks as in str.format. A number in a blank follows the language."""
    return _filled(message, lambda known: known.gettext(message), blanks)


def pgettext(context: str, message: str, /, **blanks: Any) -> str:
    """A message with a context, for English words that have another meaning elsewhere."""
    return _filled(message, lambda known: known.pgettext(context, message), blanks)


def ngettext(one: str, several: str, count: float, /, **blanks: Any) -> str:
    """The count fills the blank of that name. Catalogues count in whole numbers, which makes 1.5 singular in French."""
    return _filled(
        one if count == 1 else several,
        lambda known: known.ngettext(one, several, int(abs(count))),
        {"count": count, **blanks},
    )


def translatable(text: str) -> str:
    """Words that a declaration gives as a plain str. They have no blanks."""
    if isinstance(text, Text) or not _HAS_WORDS.search(text):
        return text
    TRANSLATABLE[text] = None
    return Text(text, lambda: messages(current_language()).gettext(text))


def _all_translatable(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return type(value)(map(_all_translatable, value))
    if isinstance(value, dict):
        return {key: _all_translatable(x) for key, x in value.items()}
    return translatable(value) if isinstance(value, str) else value


def _holds_words(annotation: Any) -> bool:
    return annotation == Words or any(map(_holds_words, get_args(annotation)))


@functools.cache
def _fields_of_words(dataclass: Any) -> list[str]:
    return [
        name for name, annotation in get_type_hints(dataclass, include_extras=True).items() if _holds_words(annotation)
    ]


class HasTranslatableFields:
    """A dataclass whose fields of Words are declared, so that whoever fills them writes plain strings."""

    def __post_init__(self: Any) -> None:
        for name in _fields_of_words(self.__class__):
            object.__setattr__(self, name, _all_translatable(getattr(self, name)))


def joined(parts: Iterable[str], between: str = " ") -> str:
    """Whole sentences or items, less the empty ones."""
    return derived(lambda between, *parts: between.join(parts), between, *filter(None, parts))


def listed(items: Iterable[str]) -> str:
    """Items joined as in "a, b and c"."""
    *others, last = list(items) or [""]
    return _("{others} and {last}", others=joined(others, ", "), last=last) if others else last


def quoted(text: str) -> str:
    return _('"{text}"', text=text)


def lowered(text: str) -> str:
    """A label within a sentence. An abbreviation keeps its capitals."""
    return derived(lambda x: x if x[1:2].isupper() or x[1:2] == "&" else x[:1].lower() + x[1:], text)


def labelled(label: str, text: str) -> str:
    return _("{label}: {text}", label=label, text=text) if label else text


SEMICOLON = _("; ")
