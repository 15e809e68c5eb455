"""The scenarios side by side, and ranked."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from .. import units
from ..assumptions.catalogue import CATALOGUE, decision_maker
from ..assumptions.inputs import BASE, SCENARIO
from ..formula.expression import Line
from ..language import SEMICOLON, _, joined, labelled, listed, lowered, quoted
from ..model.case import Case
from ..parties import PARTIES
from ..parties.party import ANSWERS
from ..plant import currency
from ..review import scorecard
from ..whatif.analysis import Plan
from .exhibits import UNIT, Cell, Exhibit, Figure, Grid, GridRow, Plot, Series, figures, headed, live, unit_words

_MOST_BARS = 25
_DUST = 1e-9
SCENARIOS = _("Scenarios")


def lowest_first(line: Line) -> bool:
    return line.unit in (units.PRICE, units.YEARS)


def order_words(line: Line) -> str:
    return _("lowest first") if lowest_first(line) else _("highest first")


def ranked(values: Mapping[str, float], line: Line) -> list[tuple[int | None, str]]:
    """Each name with its rank. Equal figures share one, and a name with no figure has none."""
    keys = {name: float(f"{x if lowest_first(line) else -x:.12g}") for name, x in values.items() if not math.isnan(x)}
    order = sorted(keys.values())
    ranks: list[tuple[int | None, str]] = [
        (order.index(keys[name]) + 1, name) for name in sorted(keys, key=keys.__getitem__)
    ]
    return ranks + [(None, name) for name in values if name not in keys]


def _figure_of(case: Case, line: Line) -> float:
    return case[line] if line in case.model.results else math.nan


def side_by_side(plan: Plan, lines: Sequence[Line], with_live: bool = False) -> Grid:
    """Some results of every scenario, a column to each."""
    case, rows = plan.case, []
    answers = [] if with_live else [scorecard.answers(x) for x in plan.cases.values()]
    for party in (party for party in PARTIES if any(party in x for x in answers)):
        words = (Figure(math.nan, none=ANSWERS[x.get(party)]) for x in answers)
        rows.append(GridRow([party.role(case.has), "", *words], "bold"))
    for line in lines:
        cells: list[Cell] = list(figures((_figure_of(x, line) for x in plan.cases.values()), line))
        cells = [cell if line in x.model.results else "" for cell, x in zip(cells, plan.cases.values(), strict=True)]
        now = [live(case, line) if line in case.model.results else ""] if with_live else []
        rows.append(GridRow([line.label, unit_words(case, line.unit), *now, *cells]))
    currencies = {x.model.currency for x in plan.cases.values()}
    note = _("The scenarios are not all in one currency.") if len(currencies) > 1 else ""
    heads = [
        _("Result"),
        UNIT,
        *([_("This workbook, live")] if with_live else []),
        *map(plan.inputs.called, plan.cases),
    ]
    return Grid(_("Results by scenario"), heads, rows, stubs=2, note=note)


def _differences(plan: Plan) -> Grid:
    rows = []
    for name, changes in plan.inputs.scenarios.items():
        told = (
            labelled(CATALOGUE[key].label, plan.cases[name].format_as_typed(key)) for key in changes if key in CATALOGUE
        )
        rows.append(GridRow([name, joined(told, SEMICOLON) or _("Nothing")]))
    return Grid(
        _("What each scenario changes"), [SCENARIO, _("Changes from {base}", base=plan.inputs.called(BASE))], rows
    )


def _misranked(plan: Plan, line: Line, name: str) -> bool:
    """Whether a scenario would beat the base with a weaker currency, or lose to it in money that is worth more."""
    case, base = plan.cases[name], plan.cases[BASE]
    weakening = case[currency.mean_index] / base[currency.mean_index] - 1
    gain = (_figure_of(case, line) - _figure_of(base, line)) * (-1 if lowest_first(line) else 1)
    is_no_worse = gain >= 0 or (math.isnan(_figure_of(base, line)) and not math.isnan(_figure_of(case, line)))
    return (weakening > _DUST and is_no_worse) or (weakening < -_DUST and gain < 0 and line.unit == units.MONEY)


def _rankable(plan: Plan, line: Line) -> dict[str, float]:
    names = (name for name in compared(plan)[0] if not _misranked(plan, line, name))
    return {name: _figure_of(plan.cases[name], line) for name in names}


def _ranking(plan: Plan, line: Line) -> tuple[Grid, Plot] | None:
    values = _rankable(plan, line)
    order = ranked(values, line)
    if all(rank in (1, None) for rank, _ in order):
        return None
    shown, case = figures((values[name] for _, name in order), line), plan.case
    title = _("Scenarios ranked by {result}, {order}", result=line.label, order=order_words(line))
    rows = [
        GridRow([name, Figure(rank or math.nan, none="–"), x]) for (rank, name), x in zip(order, shown, strict=True)
    ]
    bars = [name for _, name in order[:_MOST_BARS]]
    return (
        Grid(title, [SCENARIO, _("Rank"), headed(case, line.label, line.unit)], rows),
        Plot(title, "bar", "", bars, line.unit, case.unit(line.unit), [Series("", shown[:_MOST_BARS])]),
    )


def compared(plan: Plan) -> tuple[list[str], str]:
    """The scenarios to rank, and the one that takes the base's place if it is the same."""
    results = {name: list(case.results().values()) for name, case in plan.cases.items()}
    twin = next((x for x in plan.inputs.scenarios if np.array_equal(results[BASE], results[x], equal_nan=True)), "")
    alike = [name for name, case in plan.cases.items() if case.model.currency == plan.case.model.currency]
    return [name for name in alike if name != BASE or not twin], twin


def best(plan: Plan, line: Line) -> str:
    """A sentence on the scenario that ranks first, if just one does."""
    order = ranked(_rankable(plan, line), line)
    if len(order) < 2 or [rank for rank, _ in order].count(1) != 1:
        return ""
    name = order[0][1]
    found = {"name": name, "result": lowered(line.label), "figure": plan.cases[name].format_prose(line)}
    return _('Of the scenarios, "{name}" ranks first by {result}: {figure}.', **found)


def scenarios(plan: Plan, foremost: Collection[Line]) -> Exhibit:
    """What differs, and the rankings, of which the report shows the `foremost`. Empty if there are no scenarios."""
    exhibit, cases = Exhibit(SCENARIOS), plan.cases
    if len(cases) == 1:
        return exhibit
    exhibit.grids.append(_differences(plan))
    if plan.case.model.is_given(decision_maker.key):  # the first page ranks them, by that party's figure alone
        return exhibit
    names, twin = compared(plan)
    if twin:
        exhibit.sentences.append(
            _('{base} has the same results as "{name}", and is ranked under that name.', base=BASE, name=twin)
        )
    for line in (
        line for part in plan.case.model.parts for line in part.ranked_by(plan.case.has) if plan.case.model.shows(line)
    ):
        differs = len({f"{_figure_of(cases[name], line):.9g}" for name in names}) > 1
        if (
            line in foremost
            and differs
            and (left_out := [quoted(name) for name in names if _misranked(plan, line, name)])
        ):
            exhibit.sentences.append(
                _(
                    "The ranking by {result} leaves out {names}, because a change in the value of the currency would"
                    " distort it.",
                    result=line.label,
                    names=listed(left_out),
                )
            )
        if ranking := _ranking(plan, line):
            exhibit.grids.append(replace(ranking[0], shown_in="annex"))
            if line in foremost:
                exhibit.plots.append(ranking[1])
    return exhibit
