"""The first page of the report and of the results workbook: the answers, what is built, the tests and the risks."""

import contextlib
import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..assumptions import catalogue as a
from ..assumptions.inputs import BASE, SCENARIO
from ..common.atlas_cautions import SCREENING
from ..common.built import PRICES, who_sells
from ..declare import Part, Price, entries_of
from ..formula.expression import Line, Named, as_expr
from ..formula.series import total
from ..language import ENGLISH, SEMICOLON, Text, _, current_language, english, joined, labelled, ngettext
from ..model.case import Case
from ..plant.sun import FROM_ATLAS
from ..review.idle import used_keys
from ..sale.sales import RENT, SEVERAL_TARIFFS, TARIFF, WITH_VAT, billed, sale_vat
from ..whatif.analysis import Analysis
from ..whatif.cautions import Remark
from . import scorecard
from .design import best_in_words, is_own
from .exhibits import Figure, Grid, live, text_of
from .found import opening, what_sets_the_price
from .headroom import quoted_price
from .options import Comparison, comparison, recommendation
from .scenarios import best
from .sites import first_sites

_MOST_RISKS, _FEWEST_RISKS = 4, 2
_MOST_WORDS = 285  # in English. The headings and the chart take the page to 330


@dataclass(frozen=True)
class Card:
    """One key figure on the first page."""

    label: str
    figure: Figure  # live
    words: str  # as people say it


@dataclass(frozen=True)
class Brief:
    """The content of the first page."""

    title: str
    subtitle: str
    credits: list[str]  # who prepared it, for whom and when
    lead: str
    cards: list[Card]  # what is built, and its prices
    answers: list[scorecard.Answer]
    key_note: str
    choices: list[str]  # a scenario or a design that does better
    hazards: list[str]
    first_sites: Grid | None = None  # of a portfolio
    options: Comparison | None = None  # which then takes the first page, and the rest of this the second


def headline(case: Case, part: Part) -> list[Line]:
    return [line for line in part.headline if line in case.model.results]


def key_figures(case: Case, part: Part) -> list[Line]:
    named = (entry.line for entry in entries_of(part.key_figures, case.has) if not entry.optional or case[entry.line])
    return [line for line in named if isinstance(line, Line) and line in case.model.results]


def card(case: Case, line: Named, label: str = "") -> Card:
    """Its words are never rounded across a test's threshold, or across a required return."""
    tests = case.model.own_tests
    marks = [case[as_expr(x.threshold)] for x in tests if x.figure.unit == line.unit]
    marks += [case[x.rate] for x in tests if x.rate and x.rate.unit == line.unit]
    nearest = min((x for x in marks if x == x), key=lambda x: abs(x - case[line]), default=0)
    return Card(label or line.label, live(case, line), case.format_prose_value(case[line], line, nearest))


def _price_label(case: Case, price: Price) -> str:
    is_mean = price is TARIFF and case.has(SEVERAL_TARIFFS)
    label, vat = _("Mean tariff") if is_mean else price.assumption.label, a.sale_vat_rate
    if not (case.has(WITH_VAT) and price in (TARIFF, RENT) and case[total(sale_vat)]):
        return label
    rate = case.format_prose_value(case[total(sale_vat) / total(billed)], vat)
    return _("{price}, before VAT of {rate}", price=label, rate=rate)


def cards(case: Case) -> list[Card]:
    built = [card(case, x.line, x.label) for x in case.model.built if not x.optional or case[x.line]]
    prices = (price for price, only in PRICES.items() if case.has(only))
    return built + [
        Card(_price_label(case, x), live(case, x.first_year), quoted_price(case, x))
        for x in prices
        if x.first_year and case[x.first_year]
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
        labelled(a.CATALOGUE[key].label, case.format_as_typed(key))
        for key, given in model.given.items()
        if key in a.CATALOGUE and key != a.language.key and not given.place.sheet and key not in model.found
    ]
    if changes:
        told.append(_("Changed for this run: {changes}.", changes=joined(changes, SEMICOLON)))
    return joined(told)


def _rests_on(analysis: Analysis) -> list[str]:
    """What makes the answer a first look, and no more."""
    count = len(used_keys(analysis.case).intersection(analysis.inputs.left_typical(analysis.scenario)))
    typical = ngettext(
        "{count} input is a typical value that was left unchanged.",
        "{count} inputs are typical values that were left unchanged.",
        count,
    )
    return [SCREENING if analysis.case.has(FROM_ATLAS) else "", typical if count else ""]


def own_lead(analysis: Analysis) -> str:
    """The answer of the scenario that is run."""
    return joined([opening(analysis), scorecard.lead(analysis.case)])


def summary(analysis: Analysis) -> str:
    """With options, it recommends one first."""
    if not analysis.options:
        return own_lead(analysis)
    own = _(
        'With "{name}": {objections}', name=analysis.inputs.called(analysis.scenario), objections=own_lead(analysis)
    )
    return joined([recommendation(analysis.options, analysis.inputs), own])


def _choices(analysis: Analysis) -> list[str]:
    case, appraisal, design = analysis.case, analysis.case.model.foremost, analysis.design
    ranks = not (appraisal.leads_report or case.model.is_given(a.decision_maker.key))
    told = [best(analysis, line) for line in appraisal.ranked_by(case.has)[:1] if ranks]
    if analysis.found_price:
        told.append(joined(what_sets_the_price(case, analysis.found_price)))
    if design and len(design.ranked) and not is_own(design, case):
        told.append(
            joined([_("The design appraised here is not the best of those tried."), best_in_words(design, case)])
        )
    return list(filter(None, told))


def _words(page: Brief) -> int:
    texts = [page.title, page.subtitle, *page.credits, page.lead, page.key_note, *page.choices, *page.hazards]
    texts += [text for x in page.cards for text in (x.label, x.words)]
    texts += [text for x in page.answers for text in (x.who, x.word)]
    texts += [text for x in page.answers for y in x.rows for text in (y.label, y.figure, y.threshold, y.outcome)]
    texts += [text_of(cell) for row in getattr(page.first_sites, "rows", ()) for cell in row.cells]
    return sum(len(english(text).split()) for text in texts)


def brief(analysis: Analysis, risks: Sequence[Remark]) -> Brief:
    """Lays out the first page, with as many of the largest risks as it has room for."""
    case = analysis.case
    page = Brief(
        case.model.title,
        joined([subtitle(case, analysis.scenario), *_rests_on(analysis)]),
        _credits(case),
        own_lead(analysis),
        cards(case),
        scorecard.answers(case),
        scorecard.key_note(case),
        _choices(analysis),
        [x.words for x in risks[:_MOST_RISKS] if x.weight > 0],
        first_sites(analysis.sites, case) if analysis.sites else None,
    )
    if analysis.sites and _words(page) > _MOST_WORDS:
        page = replace(page, first_sites=first_sites(analysis.sites, case, is_short=True))
    while _words(page) > _MOST_WORDS and len(page.hazards) > _FEWEST_RISKS:
        page = replace(page, hazards=page.hazards[:-1])
    if analysis.options:
        shared = joined([case.model.values.get(a.description.key, ""), *_rests_on(analysis)])
        page = replace(page, options=comparison(analysis.options, analysis, shared, page.credits))
    return page
