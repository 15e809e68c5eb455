"""The appraisals. They declare lines, tables and charts, and do no input or output. Internal."""

import functools
import re

from ..assumptions.spellings import by_spelling
from ..common.plant import SHARED_PARTS
from ..declare import Appraisal
from ..formula.expression import Line
from ..formula.section import lines_by_key
from ..language import _, joined
from ..parse.names import did_you_mean, fold
from . import hybrid  # first, as it completes the revenue, which the others copy

# isort: split
from . import cash_flow, economic, finance, household, levelised

APPRAISALS = {
    module.APPRAISAL.name: module.APPRAISAL for module in (hybrid, cash_flow, finance, levelised, economic, household)
}
PARTS = (*SHARED_PARTS, *APPRAISALS.values())  # with every section, rule and caution that any study has
RULES = list(dict.fromkeys(rule for part in PARTS for rule in part.rules))
CAUTIONS = list(dict.fromkeys(caution for part in PARTS for caution in part.cautions))
_SECTIONS = [section for part in PARTS for section in part.sections]
LINES = lines_by_key(_SECTIONS)
RESULTS = {line.key: line for section in _SECTIONS for line in section.results}


@functools.cache
def _results_by_name() -> dict[str, Line]:
    named = ((name, line) for line in RESULTS.values() for name in (line.key, line.label))
    return by_spelling([*cash_flow.FORMER_LABELS.items(), *named])


def find_result(text: str) -> Line | None:
    """The result that a text names, by key, or by label in any language."""
    return _results_by_name().get(fold(text))


def chosen(text: str) -> tuple[Appraisal, ...]:
    """The appraisals that a text names, in their usual order. Raises ValueError, with a sentence, if it is wrong."""
    by_name = {fold(name): appraisal for name, appraisal in APPRAISALS.items()} | {"levelized": levelised.APPRAISAL}
    found = set()
    for part in re.split(r"[,;+&/\n]|\b(?:and|et)\b", text):
        words = [part] if fold(part) in by_name else part.split()
        if wrong := next((word for word in words if fold(word) not in by_name), None):
            raise ValueError(
                joined([_('There is no appraisal "{name}".', name=wrong[:60]), did_you_mean(part, APPRAISALS)])
            )
        found |= {by_name[fold(word)] for word in words}
    if not found:
        raise ValueError(_("No appraisal is chosen."))
    for appraisal in found:
        for name, why in appraisal.excludes.items():
            if APPRAISALS[name] in found:
                raise ValueError(
                    joined([_("{name} cannot be chosen with {other}.", name=appraisal.name, other=name), why])
                )
    return tuple(appraisal for appraisal in APPRAISALS.values() if appraisal in found)
