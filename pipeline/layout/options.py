"""The options side by side, for the first page: what differs, the decision maker's figure, and each party's answer."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ..assumptions import catalogue as a
from ..assumptions.findable import PRICES
from ..assumptions.inputs import BASE, Inputs
from ..costs import capital
from ..language import _, joined, listed, lowered, ngettext
from ..parties import PARTIES, lenders, shareholders, site
from ..parties.choosing import UNSERVED
from ..parties.party import ANSWERS, Party
from ..plant.business import HOSTED
from ..review import scorecard
from ..review.idle import used_keys
from ..review.options import Option, Options
from ..units import PRICE
from ..whatif.analysis import Plan
from ..whatif.cautions import remarks
from .exhibits import Figure, Grid, GridRow, Plot, Series, figures
from .scorecard import answers, objections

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
    """With any other party's No to the option that it chooses."""
    if found.why_not_ranked:
        return found.why_not_ranked
    told, best = [_choice(found, inputs)], found.recommended
    if best and best.refusing:
        parties = listed(lowered(x.called(best.case.has)) for x in best.refusing)
        told.append(_("But the answer is then No for {parties}.", parties=parties))
    prices = {x.key for x in PRICES} & set(inputs.found_in(BASE))
    if any(prices - set(inputs.scenarios[x.name]) for x in found.each if x.name != BASE):
        told.append(_('An option keeps the price found for "{name}", unless it says "find".', name=inputs.called(BASE)))
    return joined(told)


def _choice(found: Options, inputs: Inputs) -> str:
    best = found.recommended or found.each[0]
    party = lowered(found.party.called(best.case.has))
    assert best.measure
    blanks = {
        "party": party,
        "name": inputs.called(best.name),
        "result": best.measure.line.label,
        "figure": _figure(best),
    }
    if not found.recommended:
        return _('No option will do for {party}. The first is "{name}": {result} is {figure}.', **blanks)
    if best is not found.each[0]:
        told = _('For {party}, choose "{name}": {result} is {figure}.', **blanks)
        return joined(
            [told, _("The options that rank above it fail a test of {party}, or do not fit the roof.", **blanks)]
        )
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


def _deciding_test(party: Party, each: list[Option]) -> list[GridRow]:
    """The figure of the party's first test, where the options agree on what that is."""
    tests = [next((y for y in answers(x.case) if y.who == party.role(x.case.has)), None) for x in each]
    first = [x.rows[0] if x and x.rows else None for x in tests]
    labels = {x.label for x in first if x}
    return [GridRow([*labels, *(x.figure if x else "–" for x in first)])] if len(labels) == 1 else []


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
    unserved = [x.case.format_prose(UNSERVED.line) if x.case.has(UNSERVED.only) else "–" for x in each]
    rows += [GridRow([UNSERVED.line.label, *unserved])] if len(set(unserved)) > 1 else []
    if found.party is site.party and any(x.case.has(HOSTED) for x in each):
        notes.append(_("Where the site is a host, the capex, the shareholders and the lenders are the developer's."))
    said = [scorecard.answers(x.case) for x in each]
    for party in sorted((x for x in PARTIES if any(x in y for y in said)), key=lambda x: x is not found.party):
        names = {party.called(x.case.has) for x, own in zip(each, said, strict=True) if party in own}
        name = next(iter(names)) if len(names) == 1 else party.name
        rows.append(GridRow([name, *(ANSWERS[x.get(party)] for x in said)], "bold" if party is found.party else ""))
        rows += _deciding_test(party, each) if party in (shareholders.party, lenders.party) else []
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
    """Any party's No or reservation, those of the recommended option first, with what most flatters that one."""
    for option in sorted(found.each[:_MOST_COLUMNS], key=lambda x: x is not found.recommended):
        if not option.fits_the_roof:
            yield _('"{name}" does not fit the roof.', name=inputs.called(option.name))
        weighty = [x for x in remarks(option.case) if x.weight >= 1] if option is found.recommended else []
        flatters = [x.words for x in sorted(weighty, key=lambda x: -x.weight)[:1]]
        for told in filter(None, [objections(option.case), *flatters]):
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
