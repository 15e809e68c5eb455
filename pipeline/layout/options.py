"""The options side by side, for the first page: what differs, the decision maker's figure, and each party's answer."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ..assumptions import catalogue as a
from ..assumptions.inputs import Inputs
from ..costs import capital
from ..language import _, joined, lowered, ngettext
from ..parties import PARTIES
from ..parties.party import ANSWERS
from ..review import scorecard
from ..review.idle import used_keys
from ..review.options import Option, Options
from ..units import PRICE
from ..whatif.analysis import Plan
from .exhibits import Figure, Grid, GridRow, Plot, Series, figures
from .scorecard import objections

_MOST_COLUMNS, _MOST_DIFFERENCES, _MOST_RISKS = 6, 7, 4
OPTIONS = _("The options")


@dataclass(frozen=True)
class Comparison:
    """The first page of a study that has options."""

    title: str
    subtitle: str
    credits: list[str]
    lead: str
    grid: Grid
    plot: Plot | None
    hazards: list[str]
    shown_name: str
    whose: str  # says which option the rest of the report is about


def _figure(option: Option) -> str:
    return option.case.format_prose(option.measure.line) if option.measure else "–"


def recommendation(found: Options, inputs: Inputs) -> str:
    party, best = lowered(found.party.called(found.each[0].case.has)), found.recommended
    if found.why_not_ranked:
        return found.why_not_ranked
    if not (best and best.measure):
        return _("The answer is No for {party} with every option.", party=party)
    blanks = {
        "party": party,
        "name": inputs.called(best.name),
        "result": best.measure.line.label,
        "figure": _figure(best),
    }
    if best is not found.each[0]:
        told = _('For {party}, choose "{name}": {result} is {figure}.', **blanks)
        return joined([told, _("The options that rank above it fail a test that {party} must pass.", **blanks)])
    after = found.each[1]
    if math.isclose(after.figure, best.figure, rel_tol=1e-9):
        return _(
            'For {party}, "{name}" and "{other}" do equally well: {result} is {figure}.',
            other=inputs.called(after.name),
            **blanks,
        )
    return _(
        'For {party}, choose "{name}": {result} is {figure}, against {next} for "{other}".',
        next=_figure(after)
        if _figure(after) != _figure(best)
        else after.case.format_value(after.figure, best.measure.line),
        other=inputs.called(after.name),
        **blanks,
    )


def _differences(each: list[Option], inputs: Inputs) -> list[GridRow]:
    """With the tariff, and what was found. An option that does not use a row has a dash in it."""
    always = {a.tariff.key, a.tariff_escalation.key}.union(*(inputs.found_in(x.name) for x in each))
    used, rows = [used_keys(x.case) for x in each], []
    for x in (x for x in a.CATALOGUE.values() if x not in a.PRESENTATION):
        values = [option.case.model.value_of(x) for option in each]
        if len(set(values)) > 1 or x.key in always:
            cells = [
                option.case.format_prose_value(value, x, exact=True) if x.key in keys and value is not None else "–"
                for option, value, keys in zip(each, values, used, strict=True)
            ]
            rows += [GridRow([x.label, *cells])] if set(cells) != {"–"} else []
    return rows


def _grid(found: Options, inputs: Inputs) -> Grid:
    each = found.each[:_MOST_COLUMNS]
    differences, notes = _differences(each, inputs), []
    rows = differences[:_MOST_DIFFERENCES]
    rows.append(GridRow([_("Capex"), *(x.case.format_prose(capital.project_cost) for x in each)]))
    for line in dict.fromkeys(x.measure.line for x in each if x.measure):
        cells = (_figure(x) if x.measure and x.measure.line is line else "–" for x in each)
        rows.append(GridRow([line.label, *cells], "bold"))
        notes += [_("A levelised price is the flat price that is worth as much, at the discount rate.")] * (
            line.unit == PRICE
        )
    answers = [scorecard.answers(x.case) for x in each]
    for party in sorted((x for x in PARTIES if any(x in y for y in answers)), key=lambda x: x is not found.party):
        names = {party.called(x.case.has) for x, own in zip(each, answers, strict=True) if party in own}
        name = next(iter(names)) if len(names) == 1 else party.name
        rows.append(GridRow([name, *(ANSWERS[x.get(party)] for x in answers)], "bold" if party is found.party else ""))
    if (more := len(found.each) - len(each)) or len(differences) > _MOST_DIFFERENCES:
        told = ngettext("{count} more option is not shown.", "{count} more options are not shown.", more)
        notes += [told if more else "", _("The chapter Scenarios has all that differs.")]
    return Grid("", ["", *(inputs.called(x.name) for x in each)], rows, note=joined(notes))


def _plot(found: Options, inputs: Inputs) -> Plot | None:
    first, each = found.each[0], found.each[:_MOST_COLUMNS]
    if found.why_not_ranked or not first.measure:
        return None
    line, names = first.measure.line, [inputs.called(x.name) for x in each]
    bars: list[Figure] = figures((x.figure for x in each), line)
    return Plot(line.label, "bar", "", names, line.unit, first.case.unit(line.unit), [Series("", bars)])


def _hazards(found: Options, inputs: Inputs) -> Iterator[str]:
    """Any party's No or reservation, those of the recommended option first."""
    for option in sorted(found.each[:_MOST_COLUMNS], key=lambda x: x is not found.recommended):
        if told := objections(option.case):
            yield _('With "{name}": {objections}', name=inputs.called(option.name), objections=told)


def comparison(found: Options, plan: Plan, subtitle: str, credits: list[str]) -> Comparison:
    inputs, scenario = plan.inputs, plan.scenario
    whose = _('The rest of this report shows the figures of "{name}".', name=inputs.called(scenario))
    if found.recommended and found.recommended.name != scenario:
        other = _("For those of another option, run it with --scenario.")
        whose = joined([whose, other])
    hazards = list(_hazards(found, inputs))[:_MOST_RISKS]
    return Comparison(
        plan.case.model.title,
        subtitle,
        credits,
        recommendation(found, inputs),
        _grid(found, inputs),
        _plot(found, inputs),
        hazards,
        inputs.called(scenario),
        whose,
    )
