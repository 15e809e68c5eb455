"""A language in which every translated letter is a Greek one, so that any Latin word left in an output stands out."""

import contextlib
import gettext
import re
import string
from unittest import mock

from pipeline import appraisals
from pipeline.appraisals import APPRAISALS
from pipeline.assumptions import names
from pipeline.assumptions.catalogue import CATALOGUE
from pipeline.assumptions.lists import LISTS
from pipeline.language import catalogues, text
from pipeline.read import workbook
from pipeline.site import weekend

GREEK = "αβψδεφγηιξκλμνοπϙρστθωϝχυζ"
_LETTERS = str.maketrans(string.ascii_letters, GREEK + GREEK.upper())
CODE = "fr"  # whose place it takes


def garbled(message):
    """Blanks stay as they are."""
    return "".join(x if x[:1] == "{" else x.translate(_LETTERS) for x in re.split(r"(\{[^}]*\})", message))


class _Garbling(gettext.NullTranslations):
    def gettext(self, message):
        return garbled(message)

    def pgettext(self, context, message):
        return garbled(message)

    def ngettext(self, one, several, count):
        return garbled(one if count == 1 else several)


@contextlib.contextmanager
def pseudo_language():
    with mock.patch.object(text, "messages", lambda code: _Garbling()), catalogues.use_language(CODE):
        yield


@contextlib.contextmanager
def forgetting_names():
    """The tables by which labels are read hold every language's."""
    tables = (names._names, workbook._sheets, weekend._meanings, appraisals._results_by_name)
    for table in tables:
        table.cache_clear()
    try:
        yield
    finally:
        for table in tables:
            table.cache_clear()


def latin_words(shown):
    return re.findall(r"[A-Za-z][\w.']*[A-Za-z]", shown)


_FILE, _ZONE, _KEY = (
    r"[\w/\\.()-]*\.(xlsx|html|json|geojson|csv|css)\b",
    r"\b[A-Z]\w+/[A-Z]\w+",
    r"\b[A-Za-z]\w*[_.][a-z][\w.]*",
)
_NOT_PROSE = re.compile("|".join([_FILE, _ZONE, _KEY, r"--\w+", "python -m pipeline"]))
_THE_SAME_IN_ALL = {*CATALOGUE, *APPRAISALS, *LISTS, "en", "fr", "JSON", "UTC", "US"}


def english_in(shown, users_own=""):
    """The Latin words that are no key, flag or file, and that the user did not write."""
    allowed = _THE_SAME_IN_ALL | set(re.findall("[A-Za-z]+", users_own))
    return [word for word in re.findall("[A-Za-z]{2,}", _NOT_PROSE.sub("", shown)) if word not in allowed]


_QUOTED = re.compile(r"“.*?”|\".*?\"|'.*?'|`.*?`")
_GRAMMAR = "the is are was of and or to it in for not no has have with be this that at by from must than its"


def is_untranslated(words):
    """Of a refusal or a warning, which may quote anything that the user typed."""
    with pseudo_language():
        left = english_in(_QUOTED.sub("", text.translate(words)))
    return bool(words and not isinstance(words, text.Text)) or bool({x.lower() for x in left} & set(_GRAMMAR.split()))
