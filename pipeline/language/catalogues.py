"""The languages: a gettext catalogue to each, in this folder, and the one that is in use."""

import contextlib
import contextvars
import functools
import gettext
import hashlib
import io
import os
from collections.abc import Iterator
from pathlib import Path

ENGLISH = "en"
FOLDER = Path(__file__).parent
_current = contextvars.ContextVar("language", default=ENGLISH)
current_language = _current.get


@contextlib.contextmanager
def use_language(code: str) -> Iterator[None]:
    token = _current.set(code)
    try:
        yield
    finally:
        _current.reset(token)


@functools.cache
def languages() -> tuple[str, ...]:
    return (ENGLISH, *sorted({path.stem for path in FOLDER.iterdir() if path.suffix in (".po", ".mo")}))


def compiled(source: Path) -> bytes:
    from babel.messages import mofile, pofile

    with source.open("rb") as file:
        mofile.write_mo(content := io.BytesIO(), pofile.read_po(file))
    return content.getvalue()


def _catalogue(code: str) -> bytes:
    """A wheel holds it compiled. A checkout compiles it whenever its source has changed."""
    source, built = (FOLDER / f"{code}.{ending}" for ending in ("po", "mo"))
    if not source.is_file():
        return built.read_bytes()
    # Dates prove nothing, since copying or unpacking a checkout may keep old ones. gettext ignores what is appended.
    digest = hashlib.sha256(source.read_bytes()).digest()
    if built.is_file() and (content := built.read_bytes()).endswith(digest):
        return content
    content = compiled(source) + digest
    with contextlib.suppress(OSError):  # in a read-only folder, each run compiles it again
        (draft := built.with_suffix(f".{os.getpid()}.tmp")).write_bytes(content)
        draft.replace(built)
    return content


@functools.cache
def messages(code: str) -> gettext.NullTranslations:
    return gettext.GNUTranslations(io.BytesIO(_catalogue(code)))


@functools.cache
def number_marks(code: str) -> dict[int, str]:
    """A language's table for str.translate, from the marks of an English number."""
    from babel import Locale, numbers

    locale = Locale.parse(code)
    marks = {
        ",": numbers.get_group_symbol(locale),
        ".": numbers.get_decimal_symbol(locale),
        "%": locale.percent_formats[None].suffix[0] or "%",
    }
    return str.maketrans(marks)


def language_named(text: str) -> str | None:
    """The language that a text names, by its code, as in fr or fr-CI, or by its name."""
    name = text.strip().casefold().replace("ç", "c")
    if (code := name.replace("_", "-").partition("-")[0]) in languages():
        return code
    from babel import Locale

    for code in languages():
        names = (Locale.parse(code).get_display_name(other) or "" for other in languages())
        if name in (x.casefold().replace("ç", "c") for x in names):
            return code
    return None
