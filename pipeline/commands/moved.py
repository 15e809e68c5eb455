"""What has moved since the results that a run replaces. Only the terminal is told, so files never depend on it."""

import contextlib
import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import prose
from ..assumptions import catalogue as a
from ..formula.expression import Named
from ..language import SEMICOLON, _, english, joined, labelled, translate
from ..layout.brief import key_figures
from ..parties.party import ANSWERS
from ..review import scorecard
from ..whatif.analysis import Analysis

RESULTS_JSON = "results.json"
_MOST_FIGURES = 4


@dataclass(frozen=True)
class KeyFigures:
    """A run's figures and answers, by their keys in results.json. Each has its label, already translated."""

    scenario: str
    currencies: tuple[str, str]
    figures: Mapping[tuple[str, str], tuple[str, str, float]]  # by their group and key: label, unit and value
    answers: Mapping[str, tuple[str, str]]


def key_figures_of(analysis: Analysis) -> KeyFigures:
    case, model = analysis.case, analysis.case.model
    lines = [line for part in (model.foremost, *model.appraisals) for line in key_figures(case, part)]
    found: dict[tuple[str, str], tuple[Named, float]] = {
        ("found", key): (a.CATALOGUE[key], x) for key, x in model.found.items()
    }
    found |= {("results", line.key): (line, case[line]) for line in lines}
    return KeyFigures(
        english(analysis.scenario),
        (model.currency, model.values.get(a.foreign_currency.key, "")),
        {key: (translate(named.label), named.unit, x) for key, (named, x) in found.items()},
        {party.key: (translate(party.role(case.has)), x) for party, x in scorecard.answers(case).items()},
    )


def _from_to(label: str, old: str, new: str) -> str:
    return _("{label} {old} to {new}", label=label, old=old, new=new)


def _figures(now: KeyFigures, earlier: Mapping[str, Any]) -> Iterator[str]:
    def words(value: float, unit: str, beside: float) -> str:
        if math.isnan(value):
            return _("none")
        rounded = prose.rounded(value, unit, now.currencies[0], 0 if math.isnan(beside) else beside)
        return prose.in_prose(rounded, unit, *now.currencies)

    for (group, key), (label, unit, new) in now.figures.items():
        if key in earlier.get(group, ()):
            old = math.nan if earlier[group][key] is None else float(earlier[group][key])
            if not (math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-9) or (math.isnan(old) and math.isnan(new))):
                yield _from_to(label, words(old, unit, new), words(new, unit, old))


def what_moved(now: KeyFigures, folder: Path) -> list[str]:
    """A line or two. None if the folder has no results of this scenario in this currency."""
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        saved = json.loads((folder / RESULTS_JSON).read_bytes())
        if saved["currency"] == now.currencies[0]:
            earlier = saved["scenarios"][now.scenario]
            answers = [
                labelled(who, _("{old} to {new}", old=ANSWERS[old], new=ANSWERS[new]))
                for key, (who, new) in now.answers.items()
                if (old := earlier.get("answers", {}).get(key, new)) != new
            ]
            figures = joined(list(_figures(now, earlier))[:_MOST_FIGURES], SEMICOLON)
            told = [_("Since the last run: {changes}.", changes=figures or _("no key figure has moved"))]
            return told + [_("Answers that have changed: {changes}.", changes=joined(answers, SEMICOLON))] * bool(
                answers
            )
    return []
