"""What flatters a study, with its effect. A blank's effect is found by running the study again with a usual value."""

import math
from collections.abc import Iterator, Mapping

from ..assumptions.inputs import BASE
from ..declare import Caution, entries_of
from ..errors import InputError, Place, Problem
from ..language import _, joined
from ..model import checks
from ..model.case import Case
from ..model.pool import at_sites
from ..model.scenarios import in_scenarios
from ..model.site_table import site_table
from .break_even_prices import solve_price


def _effect(caution: Caution, case: Case, with_price: bool) -> str:
    if not caution.instead:
        return ""
    supposing, changes = caution.instead(case)
    appraisal = case.model.foremost
    own = (x.line for x in entries_of(caution.shown_on, case.has) if not math.isnan(case[x.line]))
    line = next(own, None) or next(x for x in appraisal.gauges if x in case.model.results)
    try:
        other = Case(case.model.changed(changes))
        if checks.refusals(other) or not abs(other[line] - case[line]) > 1e-9 * abs(case[line]):
            return ""
    except InputError:
        return ""
    told = _(
        "{supposing}, {result} would be {then} rather than {now}.",
        supposing=supposing,
        result=line.label,
        then=case.format_prose_value(other[line], line, case[line]),
        now=case.format_prose_value(case[line], line, other[line]),
    )
    if not (with_price and appraisal.sells):
        return told
    break_even = next(x for x in appraisal.break_even_prices if case.has(x.only))
    found = solve_price(case, break_even)
    then, now, like = solve_price(other, break_even).price, found.price, found.like
    if math.isnan(then + now):
        return told
    prices = {"then": case.format_prose_value(then, like, now), "now": case.format_prose_value(now, like, then)}
    return joined([told, _("The break-even tariff would be {then} rather than {now}.", **prices)])


def _warning(caution: Caution, case: Case, with_price: bool) -> Problem:
    model = case.model
    place = next((model.place(x.key) for x in caution.about if x.key in model.given), Place(model.path.name))
    effect = _effect(caution, case, with_price)
    return Problem(place, joined([caution.what(case), effect]), caution.remedy)


def _applying(case: Case) -> list[Caution]:
    return [caution for caution in case.model.cautions if case[caution.applies]]


def _at_sites(case: Case) -> Iterator[tuple[Caution, list[str], Case]]:
    """What applies to some of a portfolio's sites and not to the pool, with their names and the first one's case."""
    for caution, names in site_table(case).cautioned.items() if case.model.pool else ():
        if case.model.pool and caution not in case.model.cautions:
            yield caution, names, Case(case.model.pool.site_model(names[0]))


def warnings_with_effects(cases: Mapping[str, Case], current: str) -> list[Problem]:
    """Each is told once, with the figures of the scenario being run, or else of the first to which it applies."""
    having: dict[Caution, list[str]] = {}
    for name in dict.fromkeys([current, *cases]):
        for caution in _applying(cases[name]):
            if cases[name].has(caution.warns):
                having.setdefault(caution, []).append(name)
    found = []
    for caution, (name, *_others) in having.items():
        problem = _warning(caution, cases[name], caution.moves_price)
        found.append(problem if name == current == BASE else in_scenarios(problem, [name]))
    for caution, names, site in _at_sites(cases[current]):
        if site.has(caution.warns):
            found.append(at_sites(_warning(caution, site, with_price=False), names))
    return found


def flattering_blanks(case: Case) -> dict[str, str]:
    """What the study leaves out and is not warned of, by a short name, with a few sentences on its effect."""
    of_sites = {
        caution.left_out: at_sites(Problem(Place(), joined([caution.what(site), effect, caution.remedy])), names).what
        for caution, names, site in _at_sites(case)
        if not site.has(caution.warns) and (effect := _effect(caution, site, with_price=False))
    }
    return of_sites | {
        caution.left_out: joined([caution.what(case), effect, caution.remedy])
        for caution in _applying(case)
        if not case.has(caution.warns) and (effect := _effect(caution, case, with_price=False))
    }
