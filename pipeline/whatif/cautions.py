"""What flatters a study, with its effect. A blank's effect is found by running the study again with a usual value."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ..assumptions.inputs import BASE
from ..declare import Caution, entries_of
from ..errors import Place, Problem
from ..language import _, joined
from ..model import checks
from ..model.case import Case
from ..portfolio.site_table import at_the_first, site_cautions, site_table
from ..review import scorecard
from ..review.scenarios import in_scenarios
from .break_even_prices import solve_price, wanted_prices


@dataclass(frozen=True)
class Remark:
    """Something that could go wrong, and how much it matters."""

    weight: float
    words: str
    remedy: str = ""
    is_told_elsewhere: bool = False  # so that only the first page repeats it


def _supposed(caution: Caution, case: Case) -> tuple[str, Case | None]:
    """A caution's effect in words, and the case that shows it. Neither if there is no effect."""

    def find() -> tuple[str, Case | None]:
        if not caution.instead:
            return "", None
        supposing, changes = caution.instead(case)
        own = (x.line for x in entries_of(caution.shown_on, case.has) if not math.isnan(case[x.line]))
        line = next(own, case.model.npv)
        other = checks.if_possible(case.model, changes)
        if not (other and abs(other[line] - case[line]) > 1e-9 * abs(case[line])):
            return "", None
        then, now = (case.format_prose_value(x[line], line, y[line]) for x, y in ((other, case), (case, other)))
        told = _(
            "{supposing}, {result} would be {then} rather than {now}.",
            supposing=supposing,
            result=line.label,
            then=then,
            now=now,
        )
        return told, other

    return case.evaluation.once(caution, find)


def _on_the_price(case: Case, other: Case) -> str:
    prefix = f"{case.model.foremost.name}."
    wanted = next((x for x in wanted_prices(case) if x[0].figure.key.startswith(prefix)), None)
    if not (wanted and case.model.foremost.sells):
        return ""
    found = solve_price(case, *wanted)
    then, now, like = solve_price(other, *wanted).price, found.price, found.like
    prices = {"then": case.format_prose_value(then, like, now), "now": case.format_prose_value(now, like, then)}
    return "" if math.isnan(then + now) else _("The break-even tariff would be {then} rather than {now}.", **prices)


def _warning(caution: Caution, case: Case, with_price: bool) -> Problem:
    model, (effect, other) = case.model, _supposed(caution, case)
    place = next((model.place(x.key) for x in caution.about if x.key in model.given), Place(model.path.name))
    on_the_price = _on_the_price(case, other) if other and with_price else ""
    return Problem(place, joined([caution.what(case), effect, on_the_price]), caution.remedy)


def _applying(case: Case) -> list[Caution]:
    return [caution for caution in case.model.cautions if case[caution.applies]]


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
    for caution, names, site in site_cautions(cases[current]):
        if site.has(caution.warns):
            found.append(at_the_first(_warning(caution, site, with_price=False), names))
    return found


def remarks(case: Case) -> Iterator[Remark]:
    """Each caution that applies, weighed by its effect. One that was to show an effect, and has none, is left out."""
    for caution, names, within in (*((x, [], case) for x in _applying(case)), *site_cautions(case)):
        effect, other = _supposed(caution, within)
        if caution.instead and not other:
            continue
        weight, npv, words = caution.weight, within.model.npv, joined([caution.what(within), effect])
        if other:
            turns = not names and not set(scorecard.failed(other)) <= set(scorecard.failed(within))
            table = site_table(case) if names else None
            times = table.cost_of(names) / (table.cost_of(names[:1]) or 1) if table else 1
            weight += scorecard.at_stake(case, times * (within[npv] - other[npv]), turns)
        words = at_the_first(Problem(Place(), words), names).what if names else words
        yield Remark(weight, words, caution.remedy, within.has(caution.warns))
