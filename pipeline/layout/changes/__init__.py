"""What has changed between two versions of a study, laid out once for its page and its workbook."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...assumptions.inputs import BASE, SCENARIO
from ...declare import entries_of
from ...errors import Problem
from ...formula.expression import Line
from ...language import SEMICOLON, _, joined, labelled, listed, lowered, ngettext, quoted
from ...model.case import Case
from ...parties import lenders
from ...parties.party import ANSWERS
from ...review import scorecard
from ...versions.comparison import Comparison, figure
from .. import scorecard as words
from ..exhibits import Grid, Plot
from . import figures, inputs, outcomes


@dataclass(frozen=True)
class Changes:
    """The comparison as people read it."""

    title: str
    subtitle: str
    lead: str
    sentences: Sequence[str]
    warnings: Sequence[str]  # what the figures leave out
    effects: Grid
    bridge: Plot | None
    grids: Sequence[Grid]
    in_full: Sequence[Grid]  # only in the workbook
    credits: Sequence[str] = ()


def _npv(found: Comparison) -> Line | None:
    """The one that leads both versions' reports, or else any that both have."""
    models = found.new.model, found.old.model
    lines = [*(model.npv for model in models), *(model.npv_of(x) for model in models for x in model.appraisals)]
    return next((line for line in lines if not math.isnan(found.total[line])), None)


def _turns(old: Case, new: Case) -> str:
    before, after = scorecard.answers(old), scorecard.answers(new)
    turned = (
        _(
            'for {party} from "{old}" to "{new}"',
            party=lowered(party.called((new if party in after else old).has)),
            old=ANSWERS[before[party]] if party in before else "–",
            new=ANSWERS[after[party]] if party in after else "–",
        )
        for party in dict.fromkeys([*after, *before])
        if before.get(party) != after.get(party)
    )
    return joined(turned, SEMICOLON)


def _lead(found: Comparison, npv: Line | None) -> str:
    count, (old, new) = len(found.changes), (found.old, found.new)
    told = [ngettext("{count} input has changed.", "{count} inputs have changed.", count)]
    if not count:
        told = [_("No input of this scenario has changed.")]
    for x in [*figures.sought(found)[:1], *filter(None, [npv])]:
        if abs(found.total[x]) > 1e-9 * abs(figure(old, x)):
            told.append(figures.moved(figures.label_of(x), figure(old, x), figure(new, x), x, new))
    turns = _turns(old, new)
    told.append(_("The answer changes {turns}.", turns=turns) if turns else _("No party's answer changes."))
    if found.scenario != BASE or found.elsewhere:
        told[0] = labelled(_('Scenario "{name}"', name=found.scenario), told[0])
    for name, cases in found.other_cases.items():
        if turns := _turns(*cases):
            told.append(_('In the scenario "{name}", the answer changes {turns}.', name=name, turns=turns))
    return joined(told)


def _largest(found: Comparison, npv: Line | None) -> str:
    effects = {x.difference.input: x.effects[npv] for x in found.changes if npv and x.effects}
    if npv is None or figures.sought(found) or len(sizes := {x: abs(y) for x, y in effects.items() if abs(y) > 0}) < 2:
        return ""
    most = max(sizes, key=sizes.__getitem__)
    blanks = {
        "label": quoted(most.label),
        "result": npv.label,
        "amount": found.new.format_prose_value(sizes[most], npv),
    }
    if effects[most] > 0:
        return _("The change in {label} matters most: alone, it adds {amount} to {result}.", **blanks)
    return _("The change in {label} matters most: alone, it takes {amount} from {result}.", **blanks)


def _if_worse(case: Case | None, found: Comparison) -> str:
    """The answer of a variant of the new version, if it fails a required test that the new version passes."""
    is_worse = case and not set(scorecard.failed(case)) <= set(scorecard.failed(found.new))
    return words.objections(case) if case and is_worse else ""


def _of_the_loans(found: Comparison) -> str:
    """Loans that are sized again can keep a DSCR where it was, however bad the change."""
    if not found.resizes_loans:
        return ""
    told = [_("The new version sizes the loans again, and so may each single change.")]
    for debt in (x.line for x in entries_of(lenders.party.provides, found.new.has)):
        if abs(found.total.get(debt, 0)) > 1e-6 * figure(found.old, debt):
            told.append(figures.moved(debt.label, found.old[debt], found.new[debt], debt, found.new))
    if worse := _if_worse(found.with_old_loans(), found):
        told.append(_("With the old version's loans, {objections}", objections=worse))
    return joined(told)


def _of_the_thresholds(found: Comparison) -> str:
    """A Yes may come from asking less."""
    if not (changed := found.changed_thresholds):
        return ""
    told = _(
        "The new version also changes what is required: {labels}.", labels=listed(quoted(x.label) for x in changed)
    )
    worse = _if_worse(found.with_old_thresholds(), found)
    return joined([told, worse and _("With the old requirements, {objections}", objections=worse)])


def changes(found: Comparison, names: tuple[str, str], notices: Sequence[Problem]) -> Changes:
    """`names` are those of the old file and the new."""
    npv, new = _npv(found), found.new
    subtitle = [_("From {old} (old) to {new} (new).", old=names[0], new=names[1])]
    if found.scenario != BASE or len(found.scenarios[1]) > 1:
        subtitle.append(joined([labelled(SCENARIO, found.scenario), "."], ""))
    sentences = [
        labelled(_("New version"), words.lead(new)),
        _largest(found, npv),
        _of_the_loans(found),
        _of_the_thresholds(found),
        "" if npv else _("The two versions have no NPV in the same currency, so there is no chart."),
        _("Other scenarios have changes of their own, which are listed below.") if found.elsewhere else "",
    ]
    lines = figures.key_lines(found, npv)
    grids = [outcomes.tests(found), *inputs.lists(found), inputs.elsewhere(found), figures.old_and_new(found)]
    return Changes(
        _("What has changed: {title}", title=new.model.title),
        joined(subtitle),
        _lead(found, npv),
        list(filter(None, sentences)),
        [str(x) for x in notices],
        figures.effects(found, lines),
        figures.bridge(found, npv) if npv and found.changes else None,
        [grid for grid in grids if grid.rows],
        [figures.every_result(found), *(x for x in inputs.lists(found, None) if x not in grids)],
    )
