"""The first page of the report and of the results workbook: the answers, a few figures, the cash and the risks."""

import contextlib
import datetime
import itertools
from dataclasses import dataclass

from ..assumptions import catalogue as a
from ..assumptions.inputs import BASE, SCENARIO
from ..declare import NO, YES, Appraisal, Part, entries_of
from ..formula.expression import Line
from ..language import ENGLISH, SEMICOLON, Text, _, current_language, joined, labelled, listed, lowered
from ..model.case import Case
from ..plant import capital, energy
from ..plant.business import who_sells
from ..whatif.analysis import Analysis
from .design import best_in_words, is_own
from .exhibits import Figure, live
from .risk_summary import risk_summary
from .scenarios import best

_MOST_FIGURES = 6


@dataclass(frozen=True)
class Card:
    """One key figure on the first page."""

    label: str
    figure: Figure  # live
    words: str  # as people say it


@dataclass(frozen=True)
class Answer:
    """One appraisal's Yes or No, with its reasons."""

    appraisal: Appraisal
    who: str
    question: str
    word: str
    sentence: str


@dataclass(frozen=True)
class Brief:
    """The content of the first page."""

    title: str
    subtitle: str
    credits: list[str]  # who prepared it, for whom and when
    lead: str
    answers: list[Answer]
    cards: list[Card]
    choices: list[str]  # a scenario or a design that does better
    hazards: list[str]


def headline(case: Case, part: Part) -> list[Line]:
    return [line for line in part.headline if line in case.model.results]


def key_figures(case: Case, part: Part) -> list[Line]:
    named = (entry.line for entry in entries_of(part.key_figures, case.has) if not entry.optional or case[entry.line])
    return [line for line in named if isinstance(line, Line) and line in case.model.results]


def card(case: Case, line: Line) -> Card:
    marks = (x.thresholds.get(line) for x in case.model.appraisals)
    marks = (x for x in marks if isinstance(x, Line) or (x and case.model.value_of(x) is not None))
    return Card(line.label, live(case, line), case.format_prose(line, next(filter(None, marks), None)))


def cards(case: Case) -> list[Card]:
    """The cost, and then each appraisal's foremost figures in turn."""
    appraisals = sorted(case.model.appraisals, key=lambda x: x is not case.model.foremost)
    turns = itertools.zip_longest(*(key_figures(case, x) for x in appraisals))
    lines = [capital.project_cost, *(line for turn in turns for line in turn if line)]
    return [card(case, line) for line in lines[:_MOST_FIGURES]]


def lead(case: Case) -> str:
    """The whole study in one sentence, which starts with whatever would change a reader's mind."""
    alarms: dict[str, str] = {}
    appraisals = sorted(case.model.appraisals, key=lambda x: (not x.reliability, not x.leads_report))
    for part in dict.fromkeys([*appraisals, *case.model.parts]):
        alarms |= {kind: clause for kind, clause in part.alarms(case).items() if kind not in alarms}
    first, *others = (*alarms.values(), _who_gains(case))
    return joined([first, *map(lowered, others)], SEMICOLON)


def _who_gains(case: Case) -> str:
    served, failed = list[str](), list[str]()
    for x in case.model.appraisals:
        answer, who = case.value(x.answer), [x.who(case)]
        gains, losses = x.parties(case) if x.parties else (who if answer == YES else [], who if answer == NO else [])
        served, failed = [*served, *map(lowered, gains)], [*failed, *map(lowered, losses)]
    blanks = {"size": case.format_prose(energy.capacity), "cost": case.format_prose(capital.project_cost)}
    blanks |= {"served": listed(served), "failed": listed(failed)}
    if served and failed:
        return _("This {size} project costs {cost}, and works for {served} but not for {failed}.", **blanks)
    if served:
        return _("This {size} project costs {cost}, and works for {served}.", **blanks)
    if failed:
        return _("This {size} project costs {cost}, and fails for {failed}.", **blanks)
    return _("This {size} project costs {cost}.", **blanks)


def answers(case: Case) -> list[Answer]:
    return [
        Answer(x, x.who(case), x.question(case), case.value(x.answer), x.verdict(case)) for x in case.model.appraisals
    ]


def _date(text: str) -> str:
    """In words if it was typed as a date, and otherwise as it was typed."""
    with contextlib.suppress(ValueError):
        day = datetime.datetime.strptime(text, "%Y-%m-%d")
        from babel.dates import format_date

        return Text(format_date(day, "d MMMM y", ENGLISH), lambda: format_date(day, "long", current_language()))
    return text


def _credits(case: Case) -> list[str]:
    by, to, on = (case.model.values.get(x.key, "") for x in (a.prepared_by, a.prepared_for, a.prepared_on))
    told = [by and _("Prepared by {name}", name=by), to and _("Prepared for {name}", name=to), _date(on)]
    return list(filter(None, told))


def subtitle(case: Case, scenario: str = BASE) -> str:
    """The description, the scenario, and what this run changed."""
    model = case.model
    told = [model.values.get(a.description.key, ""), who_sells(case)]
    if scenario != BASE:
        told.append(joined([labelled(SCENARIO, scenario), "."], ""))
    changes = [
        joined([key, case.format_as_typed(key)], " = ")
        for key, given in model.given.items()
        if key in a.CATALOGUE and key != a.language.key and not given.place.sheet
    ]
    if changes:
        told.append(_("Changed for this run: {changes}.", changes=joined(changes, SEMICOLON)))
    return joined(told)


def _choices(analysis: Analysis) -> list[str]:
    case, appraisal, design = analysis.case, analysis.case.model.foremost, analysis.design
    told = [] if appraisal.leads_report else [best(analysis, line) for line in appraisal.ranked_by(case.has)[:1]]
    if design and len(design.ranked) and not is_own(design, case):
        told.append(
            joined([_("The design appraised here is not the best of those tried."), best_in_words(design, case)])
        )
    return list(filter(None, told))


def brief(analysis: Analysis) -> Brief:
    """Lays out the first page."""
    case = analysis.case
    return Brief(
        case.model.title,
        subtitle(case, analysis.scenario),
        _credits(case),
        lead(case),
        answers(case),
        cards(case),
        _choices(analysis),
        list(risk_summary(analysis)),
    )
