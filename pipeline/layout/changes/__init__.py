"""What has changed between two versions of a study, laid out once for its page and its workbook."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...assumptions.inputs import BASE, SCENARIO
from ...errors import Problem
from ...formula.expression import Line
from ...language import SEMICOLON, _, joined, labelled, lowered, ngettext, quoted
from ...parties.party import ANSWERS
from ...review import scorecard
from ...versions.comparison import Comparison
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


def _lead(found: Comparison, npv: Line | None) -> str:
    count, (old, new) = len(found.changes), (found.old, found.new)
    told = [ngettext("{count} input has changed.", "{count} inputs have changed.", count)]
    if not count:
        told = [_("No input of this scenario has changed.")]
    if npv and found.total[npv]:
        told.append(joined([figures.moved(npv.label, old[npv], new[npv], npv, new), "."], ""))
    before, after = scorecard.answers(old), scorecard.answers(new)
    turned = [
        _(
            'for {party} from "{old}" to "{new}"',
            party=lowered(party.called((new if party in after else old).has)),
            old=ANSWERS[before[party]] if party in before else "–",
            new=ANSWERS[after[party]] if party in after else "–",
        )
        for party in dict.fromkeys([*after, *before])
        if before.get(party) != after.get(party)
    ]
    turns = _("The answer changes {turns}.", turns=joined(turned, SEMICOLON))
    return joined([*told, turns if turned else _("No party's answer changes.")])


def _largest(found: Comparison, npv: Line | None) -> str:
    effects = {x.difference.input: x.effects[npv] for x in found.changes if npv and x.effects}
    if npv is None or len(sizes := {x: abs(y) for x, y in effects.items() if abs(y) > 0}) < 2:
        return ""
    most = max(sizes, key=sizes.__getitem__)
    blanks = {"label": quoted(most.label), "amount": found.new.format_prose_value(sizes[most], npv)}
    if effects[most] > 0:
        return _("The change in {label} matters most: alone, it adds {amount}.", **blanks)
    return _("The change in {label} matters most: alone, it takes away {amount}.", **blanks)


def _of_the_loans(found: Comparison) -> str:
    """Loans that are sized again can keep a DSCR where it was, however bad the change."""
    if (held := found.with_old_loans()) is None:
        return ""
    told = _("The new version sizes the loans again, and so may each single change.")
    if set(scorecard.failed(held)) <= set(scorecard.failed(found.new)):
        return told
    return joined([told, _("With the old version's loans, {objections}", objections=words.objections(held))])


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
