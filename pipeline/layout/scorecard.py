"""Each party's tests as people read them, and the sentences that follow from them."""

import math
from dataclasses import dataclass

from .. import units
from ..formula.expression import Named
from ..language import SEMICOLON, _, derived, joined, listed, lowered, ngettext, quoted, verbatim
from ..model.case import Case
from ..parties.party import ANSWERS, Test
from ..plant.currency import foreign_name
from ..review import scorecard
from ..review.scorecard import Outcome

PASS, FAIL, LACKING = _("Pass"), _("Fail"), _("Not judged")
HEADS = (_("Party"), _("Answer"), _("Test"), _("Figure"), _("Threshold"), _("Outcome"))
_MOST_REASONS = 2  # of the required tests; the scorecard has the rest


@dataclass(frozen=True)
class ScoreRow:
    """One test, in words."""

    label: str
    figure: str
    threshold: str
    outcome: str
    is_required: bool
    passed: bool | None


@dataclass(frozen=True)
class Answer:
    """One party's answer, with its tests."""

    who: str
    key: str  # as programs read the answer
    word: str
    rows: list[ScoreRow]


def _shown(case: Case, named: Named) -> str:
    if named.axis:
        return case.years(named)
    return case.format_result(named) if named.unit == units.COUNT else case.format_prose(named)


def _filled(words: str, **blanks: str) -> str:
    return derived(
        lambda words, *texts: words.format_map(dict(zip(blanks, texts, strict=True))), words, *blanks.values()
    )


def label_of(case: Case, test: Test, rate: str = "") -> str:
    if test.rate and not rate:
        rate = case.format_prose_value(case[test.rate], test.rate, exact=True)
    return _filled(test.label, rate=rate, foreign=foreign_name(case))


def _figure(found: Outcome) -> str:
    """Rounded, but never across its threshold."""
    return found.case.format_prose_value(
        found.figure, found.test.figure, 0 if math.isnan(found.threshold) else found.threshold
    )


def _threshold(found: Outcome) -> str:
    test, mark = found.test, found.threshold
    if math.isnan(mark) or not mark:
        return joined([test.relation, "0"]) if mark == 0 else "–"
    beside = 0 if math.isnan(found.figure) else found.figure
    return joined([test.relation, found.case.format_prose_value(mark, test.figure, beside)], "\xa0")


def _outcome(found: Outcome) -> str:
    if found.passed is None and found.test.lacks:
        return _('Lacks "{label}"', label=found.test.lacks[1].label)
    if found.failing_sites:
        return _("Fail at {count:,} of {total:,} sites", count=found.failing_sites, total=found.sites)
    return PASS if found.passed else FAIL


def score_row(case: Case, x: Outcome) -> ScoreRow:
    return ScoreRow(label_of(case, x.test), _figure(x), _threshold(x), _outcome(x), x.test.is_required, x.passed)


def answers(case: Case) -> list[Answer]:
    outcomes = scorecard.outcomes(case)
    return [
        Answer(
            party.role(case.has),
            answer,
            ANSWERS[answer],
            [score_row(case, x) for x in outcomes if x.test.party is party],
        )
        for party, answer in scorecard.answers(case).items()
    ]


def key_note(case: Case) -> str:
    of_sites = case.model.own_tests != case.model.tests
    return joined([_("The tests in bold are required."), _("A site's test shows the worst site.") if of_sites else ""])


def _reason(found: Outcome) -> str:
    test, case = found.test, found.case
    words = test.failure_without_figure if math.isnan(found.figure) and test.failure_without_figure else test.failure
    blanks = {name: _shown(case, named) for name, named in test.blanks.items()}
    party = lowered(test.party.called(case.has))
    reason = _filled(words, party=party, figure=_figure(found), foreign=foreign_name(case), **blanks)
    if not found.site:
        return reason
    return ngettext(
        "at {site}, the {count:,} site that fails, {reason}",
        "at {site}, the worst of {count:,} sites that fail, {reason}",
        found.failing_sites,
        site=quoted(verbatim(found.site)),
        reason=reason,
    )


def _reasons(case: Case) -> str:
    """A condition that two parties share is told once, of the later one."""
    failures = [x for x in scorecard.outcomes(case) if x.passed is False]
    required = {x.test.party: x for x in reversed(failures) if x.test.is_required}
    conditions = {
        (x.test.name, x.test.variant): x
        for x in failures
        if not x.test.is_required and (x.test.is_alarm or x.test.party not in required)
    }
    why = joined(map(_reason, reversed([*required.values()][:_MOST_REASONS])), SEMICOLON)
    but = joined(map(_reason, conditions.values()), SEMICOLON)
    return _("{reasons}; in addition, {others}", reasons=why, others=but) if why and but else why or but


def objections(case: Case) -> str:
    """The parties that say No, and why, or else any reservation. Nothing if all say Yes."""
    no = listed(lowered(party.called(case.has)) for party, answer in scorecard.answers(case).items() if answer == "no")
    reasons = _reasons(case)
    return (
        _("the answer is No for {parties}: {reasons}.", parties=no, reasons=reasons)
        if no
        else reasons and joined([reasons, "."], "")
    )


def lead(case: Case) -> str:
    """The whole study in a sentence or two. The first has whatever would change a reader's mind."""
    answers, reasons = scorecard.answers(case), _reasons(case)

    def named(*keys: str) -> str:
        return listed(lowered(party.called(case.has)) for party, answer in answers.items() if answer in keys)

    no, yes, unjudged = named("no"), named("yes", "conditional"), named("not judged")
    if no:
        first = _("The answer is No for {parties}: {reasons}.", parties=no, reasons=reasons)
    elif yes and reasons:
        first = _("The answer is Yes for {parties}, but {reasons}.", parties=yes, reasons=reasons)
    elif yes:
        first = _("The answer is Yes for {parties}.", parties=yes)
    else:
        told = _("The answer is not known for {parties}", parties=unjudged)
        return joined([joined([told, reasons], SEMICOLON), "."], "")
    others = [
        _("Yes for {parties}", parties=plain) if no and (plain := named("yes")) else "",
        _("Yes with reservations for {parties}", parties=but) if no and (but := named("conditional")) else "",
        _("not known for {parties}", parties=unjudged) if unjudged else "",
    ]
    return joined([first, _("It is {answers}.", answers=joined(others, SEMICOLON)) if any(others) else ""])
