"""What stops a case from being computed, and what its reader should be warned of."""

import contextlib
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions import lists
from ..assumptions.catalogue import CATALOGUE
from ..assumptions.inputs import Given, has_converted
from ..assumptions.kinds import Assumption, typed
from ..declare import Caveat, Data, Rule
from ..errors import InputError, Place, Problem
from ..formula.expression import Input, Line
from ..formula.returns import irr_within
from ..formula.roots import every_rate, npv_rises_at
from ..language import SEMICOLON, _, joined, listed
from ..units import RATE, figure
from .case import Case
from .model import Model


def missing(model: Model, inputs: Iterable[Input]) -> Iterator[Problem]:
    """A problem for each input that is needed and blank."""
    inputs = {x for x in inputs if not x.axis}
    inputs -= {x for data in inputs if isinstance(data, Data) for x in data.replaces}
    for source in sorted(inputs, key=lambda x: x.order):
        if isinstance(source, Data):
            yield Problem(Place(model.path.name), *source.lacking)
        elif isinstance(source, Assumption):
            if source.key in model.given:
                what, remedy = _('"{label}" is needed, and is blank.', label=source.label), _("Fill it.")
            else:
                what, remedy = _('"{label}" is needed, and has no row.', label=source.label), _("Add it.")
            yield Problem(model.place(source.key), what, joined([remedy, source.help]))


def broken(rule: Rule, case: Case) -> Problem:
    """A rule's message, with the figures that it is about and their cells."""
    model, figures, places = case.model, [], []
    for named in rule.about:
        if isinstance(named, Line):
            figures.append(_("{label} is {value}", label=named.label, value=case.format_result(named)))
        elif named.key in model.given:
            place, value = model.place(named.key), model.values.get(named.key)
            if value is not None or rule.kind == "refuse":
                places.append((value is None or not model.is_given(named.key), place))
                words, cell = case.format_as_typed(named.key), place.cell or place.file
                told = _('"{label}" is {value}', label=named.label, value=words)
                # A warning reaches the report, whose reader has no cells to look at.
                figures.append(_("{label} ({unit})", label=told, unit=cell) if rule.kind == "refuse" else told)
    what = rule.broken or _('The check "{label}" fails, which is a fault in the program.', label=rule.label)
    place = min((x for x in places if x[1].cell), key=lambda x: x[0], default=(True, Place(model.path.name)))[
        1
    ]  # a filled one
    if figures:
        what = _("{what} {figures}.", what=what, figures=joined(figures, SEMICOLON))
    return Problem(place, what, rule.remedy)


def refusals(case: Case, spoiled: Collection[str] = ()) -> list[Problem]:
    """Blanks that are needed, and impossible combinations. Nothing is concluded from a spoiled key."""
    model = case.model
    if own := model.own_refusals():
        return own
    absent, found = set(case.trace.missing), []
    for rule in model.rules:
        if rule.kind != "refuse":
            continue
        # A rule that leans on a blank or a stand-in says nothing, and only a fresh trace tells which do.
        trial = Case(model) if absent or spoiled else case
        if trial[rule.holds] or trial.evaluation.missing or any(x.key in spoiled for x in trial.evaluation.used):
            continue
        found.append(broken(rule, case))
        absent -= {x for x in rule.about if x in trial.evaluation.used}
    if not (found or absent or spoiled) and any(np.isinf(case[line]) for line in model.results):
        found.append(
            Problem(Place(model.path.name), _("A result is too large to compute."), _("Check the rates and sizes."))
        )
    return [*missing(model, (x for x in absent if x.key not in spoiled)), *found]


class _Unfinished(Model):
    """A model without the data that was refused."""

    def _add_data(self) -> None:
        with contextlib.suppress(InputError):
            super()._add_data()
        self.refused = [data for data in self.data if data.key not in self.values]
        self.values |= dict.fromkeys(data.key for data in self.refused)


def missing_besides(given: Mapping[str, Given], path: Path, spoiled: Collection[str]) -> list[Problem]:
    """The blanks that are needed in a study whose data or lists are refused, so that one run tells of all."""
    try:
        model = _Unfinished(given, path)
        absent = Case(model).trace.missing - {x for data in model.refused for x in (data, *data.replaces)}
    except InputError:
        return []
    return list(missing(model, (x for x in absent if x.key not in spoiled)))


def unusual_value(assumption: Assumption, value: float, place: Place) -> Problem:
    """The warning of a value outside the assumption's usual range."""
    assert assumption.usual
    shown, usual = typed(value, assumption.unit), assumption.usual.words(assumption.unit)
    what = _('"{label}" is {value}, which is unusual.', label=assumption.label, value=shown)
    return Problem(place, what, _("It is usually {range}: check it.", range=usual))


def _unusual(model: Model) -> Iterator[Problem]:
    cells = [(CATALOGUE[key], value, place) for key, (value, place) in model.given.items() if key in CATALOGUE]
    for listing in lists.OF_THE_PROJECT:
        rows = model.values.get(listing.key) or ()
        cells += [(column, row[name], row.at(name)) for row in rows for name, column in listing.columns.items()]
    for assumption, value, place in cells:
        if assumption.usual and value is not None and not assumption.is_usual(value):
            yield unusual_value(assumption, value, place)


def _doubtful_rates(case: Case) -> Iterator[Problem]:
    for line in case.model.results:
        if (irr := irr_within(line, case.model.values)) is None:
            continue
        flows, place = case.value(irr.flow), Place(case.model.path.name)
        if len(rates := every_rate(flows)) > 1:
            several = listed(figure(rate, RATE) for rate in rates)
            what = _("{label} has several values: {rates}.", label=line.label, rates=several)
            yield Problem(place, what, _("{rate} is shown; judge by the NPV.", rate=case.format_result(line)))
        elif rates and npv_rises_at(flows, rates[0]):
            what = _(
                "{label} of {rate} is a borrowing rate, not a return: the gains come before the costs.",
                label=line.label,
                rate=case.format_result(line),
            )
            yield Problem(place, what, _("Judge by the NPV."))


def warnings(case: Case) -> Iterator[Problem]:
    model = case.model
    yield from _unusual(model)
    yield from (broken(rule, case) for rule in model.rules if rule.kind != "refuse" and not case[rule.holds])
    yield from _doubtful_rates(case)
    yield from (problem for data in model.data for problem in data.doubts(model))
    for row in model.values.get(lists.yearly_overrides.key) or ():
        if row["year"] > model.values[a.life_years.key]:
            yield Problem(row.at("year"), _("This year is after the plant's last, so the row is left out."))


def caveats(model: Model, places: Mapping[str, Place], results: Sequence[Line] | None = None) -> Iterator[Problem]:
    """What misleads in these results, or in any, when these assumptions and no others are varied."""
    yield from model.misses(places)
    yield from _converted_once(model, places)
    yield from misleading(model.caveats, model, places, results)


def _converted_once(model: Model, places: Mapping[str, Place]) -> Iterator[Problem]:
    if a.exchange_rate.key not in places:
        return
    for key, (value, _place) in model.given.items():
        if key not in places and has_converted(value):
            what = _(
                '"{label}" was typed in the foreign currency, and does not follow this change in the exchange rate.',
                label=(CATALOGUE.get(key) or lists.LISTS[key]).label,
            )
            yield Problem(places[a.exchange_rate.key], what, _("Change that amount too."))


def misleading(
    among: Iterable[Caveat], model: Model, places: Mapping[str, Place], results: Sequence[Line] | None = None
) -> Iterator[Problem]:
    for caveat in among:
        varied = next((x for x in caveat.about if x.key in places), None)
        if varied and not any(x.key in places for x in caveat.unless) and caveat.misleads(results, model.values):
            what = joined([_('"{label}" is varied.', label=varied.label), caveat.what])
            yield Problem(places[varied.key], what, caveat.remedy)


def if_possible(model: Model, changes: Mapping[str, Any]) -> Case | None:
    """The case with these changes, or None if it would be refused."""
    try:
        return None if refusals(case := Case(model.changed(changes))) else case
    except InputError:
        return None
