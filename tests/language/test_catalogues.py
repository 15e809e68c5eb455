"""Every catalogue is whole, and its words fit where they go."""

import json
import re
import string
import subprocess
import sys
from pathlib import Path

import pytest
from babel.messages import pofile
from pseudo_language import is_untranslated

from pipeline.appraisals import APPRAISALS, RESULTS, find_result
from pipeline.assumptions.catalogue import CATALOGUE
from pipeline.assumptions.lists import LISTS
from pipeline.common.plant import PLANT
from pipeline.language import _, joined, listed, ngettext, translate, use_language
from pipeline.units import MONEY, shown

ROOT = Path(__file__).parents[2]
SOURCES = sorted((ROOT / "pipeline/language").glob("*.po"))
each_language = pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.stem)


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def messages_in(source):
    with source.open("rb") as file:
        return [message for message in pofile.read_po(file) if message.id]


def blanks(text):
    return {(name, spec) for _, name, spec, _ in string.Formatter().parse(text) if name} | {*re.findall(r"%\S*s", text)}


@pytest.fixture(scope="module")
def in_the_code():
    script = "import json, messages; print(json.dumps([[x.context, x.id] for x in messages.template() if x.id]))"
    script = f"import sys; sys.path[:0] = {[str(ROOT), str(ROOT / 'tools')]}; {script}"
    found = json.loads(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout)
    return {(context, *forms(text)) for context, text in found}


@pytest.mark.slow
@each_language
def test_every_message_has_a_translation_and_none_is_left_over(source, in_the_code):
    done = {(x.context, *forms(x.id)) for x in messages_in(source) if all(forms(x.string)) and not x.fuzzy}
    assert len(in_the_code) > 2000
    assert (in_the_code - done, done - in_the_code) == (set(), set()), "run python tools/messages.py, and translate"


@each_language
def test_a_translation_has_the_same_blanks(source):
    pairs = [(forms(x.id)[-1], text) for x in messages_in(source) for text in forms(x.string)]
    assert [(ours, theirs) for ours, theirs in pairs if blanks(ours) != blanks(theirs)] == []


@each_language
def test_names_and_choices_fit_excel(source):
    parts = (PLANT, *APPRAISALS.values())
    sheets = {x.label for x in LISTS.values()} | {x.sheet for part in parts for x in (*part.tables, *part.sections)}
    rows = [*CATALOGUE.values(), *(x for listing in LISTS.values() for x in listing.columns.values())]
    in_formulas = [x for x in messages_in(source) if any("write/results" in place for place, _ in x.locations)]
    with use_language(source.stem):
        assert [translate(x) for x in sheets if not re.fullmatch(r"[^][:*?/\\]{0,31}", translate(x))] == []
        assert [x.key for x in rows if "," in (text := "|".join(map(translate, x.choices))) or len(text) > 255] == []
        assert [x.key for x in RESULTS.values() if find_result(translate(x.label)) is not x] == []
        units = {x.unit for x in (*rows, *RESULTS.values()) if MONEY in x.unit}
        assert [unit for unit in units if "₵" not in translate(shown(unit, "₵"))] == []
    assert max(len(text) for x in in_formulas for text in forms(x.string)) < 230


def test_numbers_plurals_and_lists_follow_the_language_and_a_users_text_does_not():
    years = [ngettext("{number} year", "{number} years", n, number=n) for n in (1, 1.5, 2)]
    text = joined([listed(years), _("{count:,} what-if cases", count=12345), "Yes"], " | ")
    assert text == "1 year, 1.5 years and 2 years | 12,345 what-if cases | Yes"
    with use_language("fr"):
        assert re.fullmatch(r"1.an, 1,5.an et 2.ans \| 12\u202f345 .* \| Yes", translate(text))


def test_a_sentence_that_is_glued_together_is_noticed():
    sentence = _("The file is empty.")
    glued = [f"{sentence} Mend it.", joined([sentence, "It is wrong."]), _("{label}: {text}", label="a", text="the b")]
    assert [is_untranslated(words) for words in (sentence, *glued)] == [False, True, True, True]
