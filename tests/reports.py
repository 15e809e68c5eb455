"""A study as its reader meets it: the first page, the warnings and results.json."""

import functools
import json
from pathlib import Path

from pipeline.layout.document import document
from pipeline.layout.main_risks import risks
from pipeline.layout.scorecard import lead
from pipeline.read.settings import from_program
from pipeline.read.workbook import read_workbook
from pipeline.review import scorecard
from pipeline.whatif.analysis import analyse, checked
from pipeline.write.data import results_json

# The examples of releases 0.2 and 0.3, which never change.
RELEASED = {path.stem: path for path in (Path(__file__).parent / "data/format-1-release-0.2").glob("*.xlsx")}
FORMAT_2 = {path.stem: path for path in (Path(__file__).parent / "data/format-2").glob("*.xlsx")}
_WHAT_IFS = ("sweeps", "break_evens", "uncertainty", "correlations", "best_design")
_read = functools.cache(read_workbook)


class Report:
    """As with --scenario and --set, less the study's own what-if sheets. Each part is worked out when asked for."""

    def __init__(self, path, scenario="Base", **changes):
        inputs = _read(path).changed(from_program(changes, "--set"), scenario)
        for key in _WHAT_IFS:
            inputs.base.pop(key, None)
        self.inputs, self.scenario = inputs, scenario
        self.case = checked(inputs, scenario, warns=False).case
        self.results, self.summary = self.case.results(), lead(self.case)
        self.verdicts = {name: {True: "Yes", False: "No"}.get(x) for name, x in scorecard.verdicts(self.case).items()}
        self.answers = {party.key: answer for party, answer in scorecard.answers(self.case).items()}
        self.tests = scorecard.tests_by_key(self.case)

    @functools.cached_property
    def plan(self):
        return checked(self.inputs, self.scenario)

    @functools.cached_property
    def analysis(self):
        return analyse(self.plan)

    @functools.cached_property
    def json(self):
        return json.loads(results_json(self.analysis))

    @functools.cached_property
    def document(self):
        return document(self.analysis)

    @functools.cached_property
    def hazards(self):
        """Every risk, the largest first. The first page has the first few."""
        return [x.words for x in risks(self.analysis)]

    def opening(self, title):
        """The sentences that open a chapter."""
        chapters = (self.document.room_for_error, *self.document.stresses, *self.document.chapters.values())
        return " ".join(sentence for x in chapters if x.title == title for sentence in x.sentences)

    @property
    def stress(self):
        """The rows by their key, or a scenario's by its name."""
        rows = self.json["stress_tests"][0]["rows"]
        return {row["label"] if row["key"] == "scenario" else row["key"]: row for row in rows}

    def warned(self, words):
        """The warnings that have these words."""
        return [text for text in map(str, self.plan.warnings) if words in text]
