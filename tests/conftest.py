import gc
from unittest import mock

import hypothesis
import pytest
from pseudo_language import is_untranslated
from workbooks import command

import pipeline
from pipeline.errors import Problem
from pipeline.write.example_studies import examples, study_from
from pipeline.write.input_workbook import input_workbook

gc.set_threshold(100_000)  # as the command line does
PHASES = [hypothesis.Phase.explicit, hypothesis.Phase.generate]  # shrinking a whole study takes minutes
hypothesis.settings.register_profile(
    "quick", max_examples=30, derandomize=True, deadline=None, database=None, phases=PHASES
)
hypothesis.settings.load_profile("quick")


@pytest.fixture(autouse=True)
def every_problem_can_be_translated():
    """Listens to each refusal and warning that any test provokes."""
    heard, start = {}, Problem.__init__

    def listen(problem, *arguments, **named):
        start(problem, *arguments, **named)
        heard.update({(type(words), words): words for words in (problem.what, problem.remedy)})

    with mock.patch.object(Problem, "__init__", listen):
        yield
    assert [words for words in heard.values() if is_untranslated(words)] == []


@pytest.fixture(scope="session")
def example_files(tmp_path_factory):
    """Fresh copies, because users edit the ones in inputs/."""
    folder = tmp_path_factory.mktemp("examples")
    for name, content in examples().items():
        (folder / f"{name}.xlsx").write_bytes(input_workbook(study_from(content)))
    return {name: folder / f"{name}.xlsx" for name in examples()}


@pytest.fixture(scope="session")
def studies(example_files):
    return {name: pipeline.load(path) for name, path in example_files.items()}


@pytest.fixture(scope="session")
def example_outputs(example_files, tmp_path_factory):
    """The folder of one run of every example. Put the tests that read it in the xdist group "reports"."""
    out = tmp_path_factory.mktemp("outputs")
    assert command(*example_files.values(), "--out", out)[0] == 0
    return out
