"""The layout of a study workbook: the rows in view, the optional rows by topic, and the lists."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from ..appraisals import chosen
from ..assumptions import catalogue as a
from ..assumptions import lists
from ..assumptions.catalogue import CATALOGUE
from ..assumptions.kinds import Assumption, Listing
from ..assumptions.typical import mark, typical_value
from ..common.plant import SHARED_PARTS
from ..declare import Appraisal
from ..formula.expression import Input
from ..language import ENGLISH, current_language, joined
from .input_workbook import REQUIRED, USUAL, Draft, our_note
from .needed_rows import offered_inputs, required
from .study_kinds import StudyKind, named_rows

_OF_THE_STUDY = (*a.PRESENTATION, a.first_operating_year, a.draws, a.seed, a.format_version)


def _by_section(assumptions: Iterable[Input]) -> dict[str, list[Assumption]]:
    wanted, sections = set(assumptions), dict[str, list[Assumption]]()
    for assumption in CATALOGUE.values():
        if assumption in wanted:
            sections.setdefault(assumption.section, []).append(assumption)
    return sections


def _results(appraisals: Sequence[Appraisal]) -> list[Any]:
    return [line for part in (*appraisals, *SHARED_PARTS) for section in part.sections for line in section.results]


def _listings(among: Collection[Input]) -> list[Listing]:
    return [listing for listing in lists.LISTS.values() if listing in among]


def _rows_of(appraisals: str) -> tuple[list[Assumption], list[Assumption]]:
    """What these appraisals need, and what they usually have."""
    own, needed = chosen(appraisals), required(appraisals)
    usual = named_rows("usual", own)
    if any(part.sells for part in own):
        usual |= named_rows("usual_if_sold", own)
    return needed, [x for x in CATALOGUE.values() if x in usual and x not in needed]


def _in_view(appraisals: str, kind: StudyKind | None) -> tuple[list[Assumption], list[Assumption]]:
    """A kind of study names its own rows. An appraisal that is added to it brings the rest."""
    needed, usual = _rows_of(appraisals)
    if kind is None:
        return needed, usual
    covered = {*kind.required, *kind.usual}.union(*_rows_of(kind.values[a.appraisals.key]))
    return (
        [*kind.required, *(x for x in needed if x not in covered)],
        [*kind.usual, *(x for x in usual if x not in covered)],
    )


def drafted(
    values: Mapping[str, Any],
    scenarios: Mapping[str, Mapping[str, Any]] | None = None,
    notes: Mapping[str, str] | None = None,
    kind: StudyKind | None = None,
) -> Draft:
    """The rows that the study's appraisals need, then those that they usually have, then the rest by topic."""
    scenarios, notes, name = scenarios or {}, notes or {}, a.appraisals.key
    names = [values[name], *(changes[name] for changes in scenarios.values() if changes.get(name))]
    appraisals = list(dict.fromkeys(x for text in names for x in chosen(text)))
    values = {**values, a.language.key: None if current_language() == ENGLISH else current_language()}
    filled = {key for changes in (values, *scenarios.values()) for key, x in changes.items() if x not in (None, ())}
    kept = filled | {key for key, note in notes.items() if note} | {key for x in scenarios.values() for key in x}
    offered = offered_inputs(appraisals) | {*_OF_THE_STUDY, *(CATALOGUE.get(key) or lists.LISTS[key] for key in kept)}
    needed, usual = _in_view(names[0], kind)
    needed = [a.appraisals, *([a.language] if a.language.key in filled else []), a.currency, *needed]
    in_view = {heading: rows for heading, rows in ((REQUIRED, needed), (USUAL, usual)) if rows}
    optional = _by_section(offered - {*needed, *usual})
    shown = [*kind.sheets, *kind.usual_sheets] if kind else _listings(named_rows("usual", appraisals))
    shown = list(dict.fromkeys([*shown, *(x for x in lists.LISTS.values() if x.key in filled)]))
    hidden = [
        x for x in _listings({*offered, *lists.WHAT_IF}) if x not in shown and not (kind and x in kind.unwanted_sheets)
    ]
    return Draft(
        in_view,
        optional,
        [*shown, *hidden],
        _results(appraisals),
        values,
        scenarios,
        notes,
        hidden,
        kind.name if kind else "",
    )


def blank_study(appraisals: Sequence[Appraisal], kind: StudyKind | None = None) -> Draft:
    """With a kind, the appraisals are added to its own, and typical technical values are filled in."""
    values = kind.values if kind else {}
    own = chosen(values[a.appraisals.key]) if kind else ()
    names = ", ".join(appraisal.name for appraisal in dict.fromkeys([*own, *appraisals]))
    typical = {x: typical_value(x.key, kind.name) for x in (*kind.required, *kind.usual)} if kind else {}
    typical = {x: value for x, value in typical.items() if value is not None}
    notes = {x.key: joined([mark(x, value), our_note(x, kind.name)]) for x, value in typical.items() if kind}
    values = values | {x.key: value for x, value in typical.items()}
    return drafted(
        {**values, a.appraisals.key: names, a.currency.key: a.currency.default},
        kind.scenarios if kind else {},
        notes,
        kind,
    )
