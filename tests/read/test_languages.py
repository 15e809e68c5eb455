"""A study is read in any language, and refused in its own. The pseudo-language stands in for French."""

import warnings

import openpyxl
import pandas as pd
import pytest
from pseudo_language import forgetting_names, garbled, latin_words, pseudo_language
from workbooks import PLANT, PLANT_NPV, Cell, book, fill, npv_of, refusal_of, saved, value_read, write

import pipeline
from pipeline.assumptions import catalogue as a
from pipeline.assumptions import lists, names
from pipeline.assumptions.inputs import COLUMNS
from pipeline.assumptions.schema import as_choice
from pipeline.assumptions.spellings import by_spelling
from pipeline.language import ENGLISH, Text, in_every_language, use_language
from pipeline.parse.names import fold
from pipeline.read import workbook
from pipeline.read.headings import known_as
from pipeline.read.settings import from_command_line
from pipeline.read.workbook import read_workbook
from pipeline.site import weekend

FRENCH = {"language": "fr"}


@pytest.fixture
def greek():
    with forgetting_names(), pseudo_language(), use_language(ENGLISH):
        yield


def row(*texts):
    return [garbled(text) for text in texts]


def test_a_workbook_wholly_in_another_language_is_read(tmp_path, greek):
    content = openpyxl.Workbook()
    content.active.title = garbled("Assumptions")
    rows = [[garbled(a.CATALOGUE[key].label), x, garbled(a.CATALOGUE[key].unit)] for key, x in PLANT.items()]
    rows += [row("LCOE timing", "start of year", "", "blank")]
    fill(content.active, [[*row("Assumption", "Value", "Unit"), garbled("Scenario") + " : Late"], *rows])
    items = [row("Item", "Unit price (currency)", "Per"), ["Fence", 100, garbled("each")]]
    fill(content.create_sheet(garbled("Capital items")), items)
    sweep = [*row("Repayment", "sculpted; level payment"), "cash_flow.npv", garbled("all")]
    fill(content.create_sheet(garbled("Sweeps")), [row("Assumption", "Values", "Result", "Scenarios"), sweep])
    inputs = read_workbook(path := saved(tmp_path, content))
    assert inputs.problems == ()
    assert inputs.notices == ()
    assert inputs.language == "en"
    assert inputs.base["lcoe_timing"].value is a.lcoe_timing.choices[1]
    assert inputs.scenarios["Late"]["lcoe_timing"].value is None
    asked = inputs.base["sweeps"].value[0]
    assert asked["values"] == ("sculpted", "level payment")
    assert asked["scenarios"] == "all"
    assert npv_of(path) == pytest.approx(PLANT_NPV - 100)
    assert "'Base'" in repr(pipeline.load(path).scenario("Late").scenario(garbled("Base")))


def test_a_program_and_the_command_line_may_use_another_language(greek):
    changes, notices = from_command_line([row("Repayment", "sculpted"), ("language", "Français")], {})
    assert {key: x.value for key, x in changes.items()} == {"repayment": "sculpted", **FRENCH}
    assert notices == []


def test_a_translated_unit_is_only_that_of_its_own_row(tmp_path, greek):
    assert "cannot be converted" in refusal_of(write(tmp_path, {"tariff": Cell(0.25, unit=garbled("years"))}))


@pytest.mark.parametrize(
    ("text", "days"),
    [
        (garbled("Friday and Saturday"), [4, 5]),
        (garbled("Sun only"), [6]),
        (garbled("none"), [weekend._NONE]),
        ("Fridays et samedi (休)", [4, 5]),
    ],
)
def test_days_off_are_read_in_any_language(text, days, greek):
    assert weekend._meant(text) == days


def test_english_wins_a_clash():
    assert by_spelling([("Chair", 1), (Text("Flesh", lambda: "Chair"), 2)]) == {"chair": 1, "flesh": 2}


def test_a_suggestion_is_in_the_language_that_was_typed(tmp_path, greek):
    for label in ("Inflation rate", garbled("Inflation rate")):
        assert f'Did you mean "{label}" (inflation_rate)?' in refusal_of(write(tmp_path, {label[:-1]: 0}))
    sheet = garbled("Capital items")
    assert f'Did you mean "{sheet}"?' in str(read_workbook(write(tmp_path, sheets={sheet[1:]: []})).notices[0])


@pytest.mark.parametrize("name", ["fr", "FR", "French", "Français", "fr-CI"])
def test_the_language_is_known_by_its_code_or_its_name(tmp_path, name):
    path = write(tmp_path, {"language": name})
    assert value_read(path, "language") == ("fr", [])
    assert read_workbook(path).language == "fr"


def test_an_unknown_language_is_refused_in_english(tmp_path):
    assert 'It must be one of "en", "fr".' in refusal_of(write(tmp_path, {"language": "Klingon"}))


def test_a_scenario_has_no_language_of_its_own(tmp_path):
    assert "cell E9: A scenario cannot have a language" in refusal_of(write(tmp_path, scenarios={"Paris": FRENCH}))
    merged = book({"language": "en"})
    fill(merged.active, [["Scenario: Paris"]], left=3)
    merged.active.merge_cells("B9:C9")
    assert read_workbook(saved(tmp_path, merged)).problems == ()


@pytest.mark.parametrize(
    ("values", "sheets"),
    [
        ({"tariff": None}, {}),
        ({"tariff": True, "life_years": 2.5, "discount_rate": "1,234"}, {}),
        ({"format_version": 99}, {}),
        ({}, {"Outage": [], "Outages": []}),
    ],
)
def test_a_workbook_is_refused_in_its_language(tmp_path, values, sheets, greek):
    words = latin_words(refusal_of(write(tmp_path, FRENCH | values, sheets=sheets)))
    assert set(words) <= {"study.xlsx", "Assumptions", *sheets}


def test_a_study_refuses_and_warns_in_its_language(tmp_path, greek):
    with pytest.warns(UserWarning, match=garbled("the only usual value")) as on_loading:
        study = pipeline.load(write(tmp_path, FRENCH | {"discount_rate": 10}))
    with pytest.warns(UserWarning, match=garbled("is varied")) as on_running:
        run = study.replace(capacity_kwp=11).run()
    assert {x.filename for x in (*on_loading, *on_running)} == {__file__}
    for mistake in (
        lambda: study.scenario("0"),
        lambda: study.replace(tariff=-1),
        lambda: study.replace(tariff=None).run(),
        lambda: study.replace(tariff=None).signed(),
        lambda: study.evaluate(pd.DataFrame({"tariff": [-1]})),
        lambda: study.solve("tariff", "0"),
        lambda: study.optimise({}),
        lambda: run.table("0"),
    ):
        with pytest.raises(pipeline.InputError) as caught:
            mistake()
        assert caught.value.language == "fr"
        assert not str(caught.value).isascii()
    with pytest.raises(pipeline.InputError, match="cannot be"):
        study.replace(language="English").replace(tariff=-1)


def test_what_a_program_gets_is_plain_english(tmp_path, greek):
    study = pipeline.load(write(tmp_path, FRENCH))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = study.optimise({"lcoe_timing": row("end of year", "start of year")}, maximise="cash_flow.npv")
    assert set(found["lcoe_timing"]) == {"end of year", "start of year"}
    assert {type(x) for x in (*found["lcoe_timing"], *found.columns, *study.run().results)} == {str}


def test_no_translation_of_a_name_is_read_as_another():
    """This one is of the real catalogues."""
    for x in a.CATALOGUE.values():
        assert {names.find_assumption(label) for label in in_every_language(x.label)} == {x}
    columns = [column for listing in lists.LISTS.values() for column in listing.columns.values()]
    for x in (*a.CATALOGUE.values(), *columns):
        for choice in x.choices:
            assert {as_choice(x, text) for text in in_every_language(choice)} == {choice}
    for key, listing in lists.LISTS.items():
        assert {workbook._sheets()[fold(name)] for name in in_every_language(listing.label)} == {key}
    for labels in (COLUMNS, *({name: c.label for name, c in x.columns.items()} for x in lists.LISTS.values())):
        for name, label in labels.items():
            assert {known_as(labels)[fold(text)] for text in in_every_language(label)} == {name}
            assert not set("([") & set("".join(in_every_language(label))), "brackets are for a heading's unit"
