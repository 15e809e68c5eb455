"""The two promises: programs keep working, and saved workbooks keep opening."""

import inspect
import io
import json
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from workbooks import PLANT_NPV, write

import pipeline
from pipeline.appraisals import RESULTS, find_result
from pipeline.assumptions.catalogue import CATALOGUE
from pipeline.assumptions.names import find_assumption
from pipeline.layout.document import document
from pipeline.parse.names import fold
from pipeline.read.workbook import read_workbook
from pipeline.whatif.analysis import analyse, checked
from pipeline.write.data import results_json
from pipeline.write.results import results_workbook

DATA = Path(__file__).parent / "data"
RELEASES = {path.parent.name: json.loads(path.read_text("utf-8")) for path in sorted(DATA.glob("*/released.json"))}
NAMES = {folder: json.loads((DATA / folder / "names.json").read_text("utf-8")) for folder in RELEASES}
names_given = runpy.run_path(str(DATA.parents[1] / "tools/freeze.py"))["names_given"]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return pipeline.load(write(tmp_path_factory.mktemp("study"), {}, {"Dear": {"tariff": 0.5}}))


def test_nothing_is_exported_by_accident():
    assert dir(pipeline) == ["InputError", "Run", "Study", "irr", "load", "payback"]
    members = {x: [name for name in vars(x) if name[0] != "_"] for x in (pipeline.Study, pipeline.Run)}
    assert list(members.values()) == [
        ["scenario", "replace", "signed", "with_edits", "compare", "run", "sites", "evaluate", "solve", "optimise"],
        ["results", "lines", "found", "answers", "tests", "table"],
    ]
    assert list(inspect.signature(pipeline.Study.solve).parameters) == ["self", "assumption", "result", "target"]


@pytest.mark.slow
@pytest.mark.parametrize(("folder", "name"), [(x, name) for x in RELEASES for name in RELEASES[x]["studies"]])
def test_a_released_workbook_opens_whole(folder, name):
    released, path = RELEASES[folder]["studies"][name], DATA / folder / f"{name}.xlsx"
    study, asked = pipeline.load(path), checked(read_workbook(path)).requests
    for scenario, wanted in released["scenarios"].items():
        # Release 0.2 wrongly took every site's inverters to be of this kind.
        then = {"solar_runs_alone": "yes"} if folder.startswith("format-1") else {}
        results = study.scenario(scenario).replace(**then).run().results
        assert [results[key] for key in wanted] == pytest.approx(
            np.array(list(wanted.values()), dtype=float), rel=1e-4, nan_ok=True
        )
    assert set(released["lines"]) <= set(study.run().lines.columns)
    assert all(len(study.run().table(key)) for key in released["tables"])
    assert [len(asked.sweeps), len(asked.break_evens), len(asked.uncertain)] == released["what_ifs"]


@pytest.mark.slow
@pytest.mark.parametrize(("folder", "name"), [(x, name) for x in NAMES for name in NAMES[x]])
def test_every_name_that_a_release_gave_is_still_there(folder, name):
    then, path = NAMES[folder][name], DATA / folder / f"{name}.xlsx"
    analysis = analyse(checked(read_workbook(path), warns=False))
    workbook = io.BytesIO(results_workbook(document(analysis)))
    now = names_given(path, then["labels"], results_json(analysis), workbook)
    lost = {kind: sorted(set(then[kind]) - set(now[kind])) for kind in ("json", "defined_names")}
    lost |= {key: [x for x in labels if x not in now["labels"][key]] for key, labels in then["labels"].items()}
    assert {kind: names for kind, names in lost.items() if names} == {}
    if folder == "format-2":  # the first release to give verdicts
        # A study that lists its customers and gives them no alternative is not judged.
        corrected = {"hybrid": None} if name in ("mini-grid", "portfolio") else {}
        assert now["verdicts"] == {scenario: x | corrected for scenario, x in then["verdicts"].items()}
        assert now["labels"] == then["labels"]


@pytest.mark.parametrize("released", RELEASES.values(), ids=RELEASES)
def test_released_keys_and_labels_still_mean_the_same(released):
    assert {key: find_assumption(label).key for key, label in released["assumptions"].items()} == {
        key: key for key in released["assumptions"]
    }
    assert [key for key, label in released["results"].items() if find_result(label) is not RESULTS[key]] == []
    for key, label in released.get("french", {}).items():
        assert (find_assumption(label) if key in CATALOGUE else find_result(label)).key == key


@pytest.mark.parametrize("declared", [CATALOGUE, RESULTS], ids=["assumptions", "results"])
def test_no_label_reads_as_another_label_or_key(declared):
    names = [
        name for x in declared.values() for name in {fold(y) for y in (x.key, x.label, *getattr(x, "synonyms", ()))}
    ]
    assert len(names) == len(set(names))


def test_a_study_never_changes(study):
    dear = study.scenario("Dear")
    assert dear.replace(tariff=0.25).run().results["cash_flow.npv"] == pytest.approx(PLANT_NPV)
    assert dear.run().results["cash_flow.npv"] == pytest.approx(2 * PLANT_NPV + 10000)
    assert study.run().lines["cash_flow.net_cash_flow"].loc[3] == 4000


def test_evaluate_keeps_the_rows_and_their_index(study):
    cases = pd.DataFrame(
        {"Tariff": [0.5, 0.25, 0.25], "lcoe_timing": ["start of year", "End of year", "start of year"]},
        index=list("xyx"),
    )
    found = study.evaluate(cases)
    assert list(found.index) == list("xyx")
    assert list(found["cash_flow.npv"]) == pytest.approx([2 * PLANT_NPV + 10000, PLANT_NPV, PLANT_NPV])
    assert found["cash_flow.lcoe"].iloc[1] / found["cash_flow.lcoe"].iloc[2] == pytest.approx(1.1)
    assert study.evaluate(cases[:0]).shape == (0, found.shape[1])


@pytest.mark.parametrize(
    ("cases", "words"),
    [
        ({"tarif": [1]}, 'Did you mean "tariff"'),
        ({"tariff": [1, np.nan]}, "row 1.*blank"),
        ({"tariff": [1, 2, -1]}, "row 2.*cannot be −1"),
        ({"tariff": [np.inf]}, "cannot be inf"),
        ({"tariff": ["high"]}, "needs a number"),
        ({"life_years": [2.5]}, "whole number"),
        ({"battery_count": [1], "strategy": ["sell all"]}, "Battery price"),
    ],
)
def test_evaluate_refuses_what_a_workbook_would(study, cases, words):
    with pytest.raises(pipeline.InputError, match=words):
        study.evaluate(pd.DataFrame(cases))


@pytest.mark.parametrize(
    "changes",
    [{"tarif": 1}, {"tariff": "0.2"}, {"tariff": True}, {"discount_rate": 12}, {"replacements": [{"yr": 1}]}],
    ids=str,
)
def test_replace_refuses_at_once(study, changes):
    with pytest.raises(pipeline.InputError):
        study.replace(**changes)


def test_replace_takes_every_list_that_the_manual_names(tmp_path):
    study = pipeline.load(write(tmp_path))
    sweep = {"assumption": "tariff", "values": [0.2, 0.3], "result": ["cash_flow.npv", "cash_flow.irr"]}
    with pytest.warns(UserWarning, match="Only the command line runs") as told:
        changed = study.replace(sweeps=[sweep], break_evens=[{"assumption": "tariff", "result": "cash_flow.npv"}])
    assert len(told) == 2
    assert changed.replace(sweeps=None).run().results["cash_flow.npv"] == pytest.approx(PLANT_NPV)
    with pytest.raises(pipeline.InputError, match='There is no result "profit"'):
        study.replace(sweeps=[sweep | {"result": "profit"}])
    with pytest.raises(pipeline.InputError, match="Tariff"):
        study.replace(sweeps=[sweep | {"values": [-1]}])
