"""The one-page decision brief that opens the report and the results workbook."""

from dataclasses import dataclass

from ..appraisals.declare import Appraisal, Part
from ..assumptions import catalogue as a
from ..assumptions.inputs import BASE
from ..formula.expression import Line
from ..model.case import Case
from ..whatif.analysis import Analysis, foremost
from .risk import as_typed, chance, solved
from .scenarios import best
from .shapes import Cell, Grid, GridRow, live, unit_words

_MATTER_MOST = 3


@dataclass(frozen=True)
class Answer:
    appraisal: Appraisal
    question: str
    passes: bool
    sentence: str


@dataclass(frozen=True)
class Brief:
    title: str
    subtitle: str
    lead: str
    answers: list[Answer]
    figures: Grid  # live
    findings: list[Grid]  # values


def headline(case: Case, part: Part) -> list[Line]:
    return [line for line in part.headline if line in case.model.results]


def key_results(case: Case) -> list[Line]:
    """With several appraisals, each one's NPV and LCOE, whose notes say why they differ."""
    appraisals = case.model.appraisals
    return headline(case, appraisals[0]) if len(appraisals) == 1 else [line for x in appraisals for line in x.compared]


def _lead(analysis: Analysis) -> str:
    case, appraisal = analysis.case, foremost(analysis.case)
    need = next((need for need in appraisal.needs if need in analysis.needs), None)
    said = []
    if need and appraisal.leads_report:
        solution, now = analysis.needs[need], case.say(need.vary)
        found = f"{need.label}: {case.words(solution.value, need.vary)}. The study assumes {now}."
        said.append(found if len(solution.values) == 1 else solution.why)
    else:
        said += filter(None, (best(analysis, line) for line in appraisal.rankings[:1]))
    if (spread := analysis.monte_carlo) and spread.kept:
        risks = [(risk.label, share) for risk, share in spread.chances if risk in appraisal.risks]
        said += [f"{label} in {chance(share)} of the Monte Carlo's draws." for label, share in risks]
    return " ".join(said)


def _needs(analysis: Analysis) -> Grid:
    case, rows, notes = analysis.case, [], []
    for need, solution in analysis.needs.items():
        now = as_typed(case.model.value_of(need.vary), need.vary)
        rows.append(GridRow([need.label, unit_words(case, need.vary.unit), solved(solution, need.vary), now]))
        notes += [solution.why] * (len(solution.values) != 1)
    return Grid("The price needed", ["Price", "Unit", "Needed", "Assumed"], rows, stubs=2, note=" ".join(notes))


def _matter_most(analysis: Analysis) -> Grid:
    case, found, rows = analysis.case, analysis.tornadoes[foremost(analysis.case)], []
    for swing in found.swings[:_MATTER_MOST]:
        varied = swing.assumption
        low, high = (case.words(x, found.result) if x == x else "impossible" for x in swing.figures)
        lower, higher = (case.words(float(f"{x:.6g}"), varied, exact=True) for x in swing.values)
        effect = f"{low} at {lower}; {high} at {higher}"
        cells: list[Cell] = [as_typed(swing.now, varied), solved(swing.switch, varied), effect]
        rows.append(GridRow([varied.label, unit_words(case, varied.unit), *cells]))
    heads = ["Assumption", "Unit", "Now", "Switching value", found.result.label]
    return Grid(
        "The assumptions that matter most",
        heads,
        rows,
        stubs=2,
        note=f"At a switching value, {found.result.label} is zero.",
    )


def brief(analysis: Analysis) -> Brief:
    case, model = analysis.case, analysis.case.model
    subtitle = [model.values.get(a.description.key, "")]
    subtitle += [f"Scenario: {analysis.scenario}."] * (analysis.scenario != BASE)
    changes = [
        f"{key} = {case.given_words(key)}"
        for key, given in model.given.items()
        if key in a.CATALOGUE and not given.place.sheet
    ]
    subtitle += [f"Changed for this run: {'; '.join(changes)}."] * bool(changes)
    rows = [
        GridRow([line.label, unit_words(case, line.unit), live(case, line), line.note]) for line in key_results(case)
    ]
    return Brief(
        model.title,
        " ".join(filter(None, subtitle)),
        _lead(analysis),
        [Answer(x, x.question(case), bool(case[x.passes]), x.verdict(case)) for x in model.appraisals],
        Grid(
            "Key figures" if len(model.appraisals) == 1 else "Why the NPVs and LCOEs differ",
            ["Result", "Unit", "Value", "What it is"],
            rows,
            stubs=2,
        ),
        [grid for grid in (_needs(analysis), _matter_most(analysis)) if grid.rows],
    )
