"""Which rows a study's workbook needs. The formulas themselves say so."""

import functools
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from importlib import resources
from pathlib import Path
from typing import Any

from ..appraisals import chosen
from ..assumptions import catalogue as a
from ..assumptions import lists
from ..assumptions.catalogue import CATALOGUE
from ..assumptions.inputs import Given
from ..assumptions.kinds import Assumption, Listing
from ..declare import SOLD, Appraisal
from ..errors import Place
from ..formula.expression import Input
from ..formula.functions import reachable
from ..language import ENGLISH, current_language, translatable
from ..model.case import Case
from ..model.model import Model
from ..plant import PLANT, buyers
from .input_workbook import REQUIRED, USUAL, Draft

_OF_THE_STUDY = (*a.PRESENTATION, a.first_operating_year, a.draws, a.seed, a.format_version)
_PROSE = ("title", "description", "note", "item")


def _blank_model(appraisals: str) -> Model:
    return Model({a.appraisals.key: Given(appraisals, Place())}, Path())


@functools.cache
def required(appraisals: str) -> list[Assumption]:
    """What an empty study is found to lack, asking again with each answer filled in."""
    model, found = _blank_model(appraisals), set[Input]()
    starters = {x for appraisal in model.appraisals for x in appraisal.starts_with}
    model = model.changed({x.key: x.stand_in for x in starters if isinstance(x, Assumption)})
    while True:
        lacking = {x for x in Case(model).trace.missing if isinstance(x, Assumption)} - found
        if not lacking:
            break
        found |= lacking
        model = model.changed({x.key: x.stand_in for x in lacking})
    spared = {x for appraisal in model.appraisals for x in appraisal.does_without}
    return [x for x in CATALOGUE.values() if x in (found - spared) | starters]


def _offered(appraisals: Sequence[Appraisal]) -> set[Input]:
    """Every assumption and list that could change a result of these appraisals, less those of other kinds of study."""
    parts = (PLANT, *appraisals)
    roots = [
        x
        for part in parts
        for x in (
            *part.shown(lambda condition: condition not in (buyers.SUPPLIED, SOLD)),
            *(line for s in part.sections for line, only in s.results.items() if only is not SOLD),
        )
    ]
    roots += [x for appraisal in appraisals if appraisal.stress for x in appraisal.stress.reads]
    supplies = any(data.key == buyers.SUPPLY_KEY for part in parts for data in part.data)
    sells = any(appraisal.sells for appraisal in appraisals)
    nodes = reachable([*roots, *(x.answer for x in appraisals)], {buyers.SUPPLIED: supplies, SOLD: sells})
    reached = {x for x in nodes if isinstance(x, Input)}
    listed = {lists.LISTS[x.key.partition(".")[0]] for x in reached if x.key.partition(".")[0] in lists.LISTS}
    general = {
        x for x in reached | listed if x not in lists.ROOFTOP and getattr(x, "section", "") != a.module_price.section
    }
    offered = general | {x for part in parts for x in (*part.starts_with, *part.also_offers)}
    return offered - {x for appraisal in appraisals for x in appraisal.does_without if len(appraisals) == 1}


def _by_section(assumptions: Iterable[Input]) -> dict[str, list[Assumption]]:
    wanted, sections = set(assumptions), dict[str, list[Assumption]]()
    for assumption in CATALOGUE.values():
        if assumption in wanted:
            sections.setdefault(assumption.section, []).append(assumption)
    return sections


def _results(appraisals: Sequence[Appraisal]) -> list[Any]:
    return [line for part in (*appraisals, PLANT) for section in part.sections for line in section.results]


def _listings(offered: set[Input]) -> list[Listing]:
    return [listing for listing in lists.LISTS.values() if listing in offered or listing in lists.WHAT_IF]


def drafted(
    values: Mapping[str, Any],
    scenarios: Mapping[str, Mapping[str, Any]] | None = None,
    notes: Mapping[str, str] | None = None,
) -> Draft:
    """The rows that the study's appraisals need, then those that they usually have, then the rest by topic."""
    scenarios, notes, name = scenarios or {}, notes or {}, a.appraisals.key
    names = [values[name], *(changes[name] for changes in scenarios.values() if changes.get(name))]
    own, appraisals = chosen(names[0]), list(dict.fromkeys(x for text in names for x in chosen(text)))
    values = {**values, a.language.key: None if current_language() == ENGLISH else current_language()}
    filled = {key for changes in (values, *scenarios.values()) for key, x in changes.items() if x not in (None, ())}
    kept = filled | {key for key, note in notes.items() if note} | {key for x in scenarios.values() for key in x}
    offered = _offered(appraisals) | {*_OF_THE_STUDY, *(CATALOGUE.get(key) or lists.LISTS[key] for key in kept)}
    needed = [a.appraisals, *[a.language] * (a.language.key in filled), a.currency, *required(names[0])]
    usual = [x for x in CATALOGUE.values() if x not in needed and any(x in part.usually_has for part in own)]
    in_view = {heading: rows for heading, rows in ((REQUIRED, needed), (USUAL, usual)) if rows}
    optional = _by_section(offered - {*needed, *usual})
    return Draft(in_view, optional, _listings(offered), _results(appraisals), values, scenarios, notes)


def blank_study(appraisals: Sequence[Appraisal]) -> Draft:
    names = ", ".join(appraisal.name for appraisal in appraisals)
    return drafted({a.appraisals.key: names, a.currency.key: a.currency.default})


def _with_prose_declared(content: Any, key: str = "") -> Any:
    """So that an example's prose follows the language."""
    if isinstance(content, Mapping):
        return {name: _with_prose_declared(x, name) for name, x in content.items()}
    if isinstance(content, list) and key in CATALOGUE:
        return [_with_prose_declared(content[0], key), translatable(content[1])]
    if isinstance(content, list):
        return list(map(_with_prose_declared, content))
    return translatable(content) if key in _PROSE else content


def study_from(content: Mapping[str, Any]) -> Draft:
    """From [assumptions], where a value may be paired with its note, [scenarios.NAME], and a table for each list."""
    pairs = {key: x if isinstance(x, list) else [x, ""] for key, x in content["assumptions"].items()}
    values = {key: None if value == "" else value for key, (value, note) in pairs.items()}
    values |= {key: content[key] for key in lists.LISTS if key in content}
    return drafted(values, content.get("scenarios"), {key: note for key, (value, note) in pairs.items()})


@functools.cache
def examples() -> dict[str, Mapping[str, Any]]:
    files = sorted((resources.files("pipeline") / "examples").iterdir(), key=lambda file: file.name)
    return {
        x.name.removesuffix(".toml"): _with_prose_declared(tomllib.loads(x.read_text("utf-8")))
        for x in files
        if x.name.endswith(".toml")
    }
