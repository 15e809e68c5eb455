"""Break-evens, tornadoes and the Monte Carlo."""

import math
from collections.abc import Iterator
from dataclasses import replace

from .. import units
from ..assumptions.kinds import Assumption, typed
from ..assumptions.lists import uncertainty
from ..language import SEMICOLON, _, joined, labelled, listed, ngettext
from ..model.case import Case
from ..model.signing import signed_scenarios
from ..plant.currency import WEAKENERS
from ..review import scorecard
from ..whatif.analysis import Analysis
from ..whatif.distributions import Uncertain
from ..whatif.headroom import gains_by_weakness
from ..whatif.monte_carlo import PERCENTILES, MonteCarlo
from ..whatif.solve import Solution
from ..whatif.tornado import STEP, Tornado
from .exhibits import IMPOSSIBLE, UNIT, Cell, Exhibit, Figure, Grid, GridRow, Plot, Series, figures, headed, unit_words
from .scorecard import label_of

_MOST_BARS = 10
_WEAKEST_CORRELATION = 0.05  # that chance alone does not explain
ASSUMPTION, NOW, SWITCHING = _("Assumption"), _("Now"), _("Switching value")
_WEAKNESS = _(
    "A weaker currency raises this result only because it is counted in money that is then worth less."
    " Judge the currency risk by the DSCR and by the return in the foreign currency."
)


def solved(solution: Solution, vary: Assumption) -> Figure:
    """The break-even value, or in a few words why there is not just one."""
    several = listed([str(x) for x in figures(solution.values, vary)]) if 1 < len(solution.values) <= 3 else ""
    return replace(figures([solution.value], vary)[0], none=several or solution.summary)


def as_typed(value: float | None, like: Assumption) -> Figure:
    return figures([math.nan if value is None else value], like, exact=True)[0]


def break_evens(analysis: Analysis) -> Exhibit:
    """The break-evens that the study asks for."""
    exhibit, rows, signings = Exhibit(_("Break-evens")), [], list[str]()
    for asked, solution in analysis.break_evens:
        case, vary = analysis.cases[asked.scenario], asked.vary
        goal = joined([asked.result.label, case.format_value(asked.target, asked.result, exact=True)], " = ")
        goal = goal if asked.scenario == analysis.scenario else labelled(asked.scenario, goal)
        goal = joined([goal, asked.note], ". ")
        now = as_typed(case.model.value_of(vary), vary)
        rows.append(GridRow([vary.label, unit_words(case, vary.unit), now, solved(solution, vary), goal]))
        if len(solution.values) != 1:
            exhibit.sentences.append(solution.why)
        signings += [signed_scenarios({asked.scenario: case}, analysis.case, asked.result)]
    if rows:
        heads, note = [ASSUMPTION, UNIT, NOW, _("Break-even"), _("At which")], joined(dict.fromkeys(signings))
        exhibit.grids.append(Grid("", heads, rows, stubs=2, note=note))
    return exhibit


def tornado(found: Tornado, case: Case) -> Exhibit:
    """A sensitivity chart and its table."""
    result, swings = found.result, found.swings
    exhibit = Exhibit(_("Sensitivity of {result}", result=result.label))
    if not swings:
        return exhibit
    if any(map(gains_by_weakness, swings)):
        exhibit.sentences.append(_WEAKNESS)
    shown = [replace(x, none=IMPOSSIBLE) for x in figures([y for swing in swings for y in swing.figures], result)]
    rows = []
    for swing, low, high in zip(swings, shown[::2], shown[1::2], strict=True):
        varied = swing.assumption
        tried = figures([float(f"{x:.6g}") for x in (swing.now, *swing.values)], varied, exact=True)
        rows.append(
            GridRow([varied.label, unit_words(case, varied.unit), *tried, low, high, solved(swing.switch, varied)])
        )
    heads = [ASSUMPTION, UNIT, NOW, _("Lower"), _("Higher"), _("Result if lower"), _("Result if higher"), SWITCHING]
    note = _(
        "Each assumption moves alone by {step:.0%} of its own value; a whole number moves by at least 1."
        ' At the switching value the result is zero; "none" means that no valid value gets it there.',
        step=STEP,
    )
    title = _("{result}, now {figure}", result=result.label, figure=case.format_result(result))
    exhibit.grids.append(Grid(title, heads, rows, stubs=2, note=note, shown_in="annex"))
    names = _("Assumption {step:.0%} lower", step=STEP), _("Assumption {step:.0%} higher", step=STEP)
    sides = [Series(name, shown[n::2][:_MOST_BARS]) for n, name in enumerate(names)]
    labels = [swing.assumption.label for swing in swings[:_MOST_BARS]]
    exhibit.plots.append(
        Plot(exhibit.title, "tornado", "", labels, result.unit, case.unit(result.unit), sides, origin=found.now)
    )
    return exhibit


def _drawn_as(drawn: Uncertain) -> str:
    centre = _("peak") if drawn.distribution == "triangular" else _("mean")
    terms = {centre: drawn.centre, _("deviation"): drawn.deviation, _("lowest"): drawn.low, _("highest"): drawn.high}
    told = (joined([word, typed(x, drawn.assumption.unit)]) for word, x in terms.items() if x is not None and x == x)
    return joined([uncertainty["distribution"].worded(drawn.distribution), *told], ", ")


def _moved(drawn: Uncertain) -> str:
    unit, by = drawn.assumption.unit, abs(drawn.moved)
    amount = _("{number} percentage points", number=typed(100 * by, "")) if unit == units.RATE else typed(by, unit)
    blanks = {"label": drawn.assumption.label, "amount": amount, "distribution": _drawn_as(drawn)}
    if drawn.moved > 0:
        return _(
            'This run changes "{label}", so its distribution is moved by the same amount, up {amount}.'
            " It is drawn as {distribution}.",
            **blanks,
        )
    return _(
        'This run changes "{label}", so its distribution is moved by the same amount, down {amount}.'
        " It is drawn as {distribution}.",
        **blanks,
    )


def chance(share: float) -> Figure:
    return Figure(share, units.RATE, 2 if 0 < share < 0.01 or 0.99 < share < 1 else 1)


def _chances(found: MonteCarlo, case: Case) -> Iterator[GridRow]:
    made = [x.test for x in scorecard.outcomes(case) if x.passed is not None]
    for key in dict.fromkeys(x.key for x in case.model.tests if x in made or found.chances[x.key] > 0):
        tests = [x for x in made if x.key == key] or [x for x in case.model.tests if x.key == key]
        label = labelled(tests[0].party.called(case.has), joined((label_of(case, x) for x in tests), SEMICOLON))
        yield GridRow([label, chance(found.chances[key])], "bold" if tests[0].is_required else "")


def monte_carlo(found: MonteCarlo, case: Case) -> Exhibit:
    """The Monte Carlo's percentiles, chances and drivers."""
    opening = _("There are {draws:,} draws, with seed {seed}.", draws=found.draws, seed=found.seed)
    exhibit = Exhibit(_("Monte Carlo"), [opening])
    exhibit.sentences += [_moved(drawn) for drawn in found.inputs if drawn.moved]
    if any(x.assumption in WEAKENERS and rho > _WEAKEST_CORRELATION for x, rho in found.drivers):
        exhibit.sentences.append(_WEAKNESS)
    for rule, count in found.impossible.items():
        left_out = ngettext(
            "{count:,} draw is impossible and is left out.", "{count:,} draws are impossible and are left out.", count
        )
        exhibit.sentences.append(joined([left_out, rule.broken]))
    rows = []
    for spread in found.spreads:
        line = spread.result
        *percentiles, mean = figures([*spread.percentiles, spread.mean], line)
        cells: list[Cell] = [*percentiles, replace(mean, none="–"), Figure(spread.without_figure)]
        rows.append(GridRow([line.label, unit_words(case, line.unit), *cells]))
        if 0 < spread.without_figure < found.kept:
            exhibit.sentences.append(
                ngettext(
                    '{label} is "{none}" in {count:,} draw.',
                    '{label} is "{none}" in {count:,} draws.',
                    spread.without_figure,
                    label=line.label,
                    none=line.none,
                )
            )
    # Not P10 and P90, which in a yield report, and so in the stress test, run the other way.
    heads = [
        _("Result"),
        UNIT,
        *(_("{percent}% of draws are below", percent=p) for p in PERCENTILES),
        _("Mean"),
        _("Draws with no figure"),
    ]
    note = _(
        'Draws with no figure are still ranked. A payback of "never" is the longest. A draw with "no IRR"'
        " is the worst, unless its cash flows add up to a gain."
    )
    squares = sum(rho**2 for drawn, rho in found.drivers) or math.nan
    drivers = [
        GridRow(
            [
                x.assumption.label,
                unit_words(case, x.assumption.unit),
                Figure(rho, places=2),
                chance(rho**2 / squares),
                _drawn_as(x),
            ]
        )
        for x, rho in found.drivers
    ]
    exhibit.grids += [
        Grid(_("The chance that a test fails"), [_("Test"), _("Chance")], list(_chances(found, case))),
        Grid(_("The spread of results"), heads, rows, stubs=2, note=note, shown_in="annex"),
        Grid(
            _("What drives the spread of {result}", result=found.lead.label),
            [ASSUMPTION, UNIT, _("Rank correlation"), _("Share"), _("Drawn as")],
            drivers,
            stubs=2,
            note=_(
                "Each share is that assumption's squared rank correlation, divided by the sum for all of them. If"
                " two assumptions are correlated, each share includes part of the other's effect."
            ),
        ),
    ]
    leading = next((x for x in found.spreads if x.result is found.lead), None)
    if leading and not any(map(math.isnan, leading.percentiles)):
        low, middle, high = (case.format_prose_value(x, leading.result) for x in leading.percentiles)
        spread_in_words = _(
            "{result}: 80% of the draws lie between {low} and {high}, and the median is {middle}.",
            **{"result": leading.result.label, "low": low, "middle": middle, "high": high},
        )
        exhibit.sentences.append(spread_in_words)
    if len(found.bin_shares):
        lead, shares = found.lead, [Figure(share, units.RATE, 1) for share in found.bin_shares.tolist()]
        middles = figures((found.bin_edges[:-1] + found.bin_edges[1:]) / 2, lead)
        x_label = headed(case, lead.label, lead.unit)
        exhibit.plots.append(
            Plot(
                _("The spread of {result}", result=lead.label),
                "histogram",
                x_label,
                middles,
                units.RATE,
                _("% of draws"),
                [Series("", shares)],
            )
        )
    return exhibit
