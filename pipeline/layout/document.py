"""A whole study, laid out in the order in which it is read."""

from dataclasses import dataclass, replace

from ..common.plant import PLANT
from ..declare import Part
from ..formula.expression import Line
from ..language import joined
from ..model.case import Case
from ..whatif.analysis import Analysis
from . import provenance, risk, statements
from .brief import Brief, brief
from .design import design_exhibit
from .exhibits import Exhibit
from .headroom import room_for_error
from .main_risks import risks
from .scenarios import scenarios
from .sites import sites_exhibit
from .stress import stress_exhibit
from .sweeps import sweep_exhibit
from .variants import variants_exhibit


@dataclass(frozen=True)
class Document:
    """Everything that the report and the workbook show, laid out once for both."""

    analysis: Analysis
    brief: Brief
    chapters: dict[Part, Exhibit]  # live in the workbook; all that follows is values
    room_for_error: Exhibit
    stresses: list[Exhibit]
    sites: list[Exhibit]
    variants: list[Exhibit]
    design: list[Exhibit]
    scenarios: Exhibit
    break_evens: Exhibit
    tornadoes: list[Exhibit]
    sweeps: list[Exhibit]
    monte_carlo: list[Exhibit]


def asked_about(analysis: Analysis) -> set[Line]:
    """The results that the study's own what-ifs name."""
    asked = analysis.requests
    return {*(line for x in asked.sweeps for line in x.results), *(x.result for x in asked.break_evens)}


def chapters(case: Case) -> dict[Part, Exhibit]:
    """The tables and charts of the plant and of each appraisal."""
    plant, *others = case.model.parts
    return {
        part: Exhibit(
            part.title,
            [*filter(None, [joined(provenance.energy_account(case) if part is PLANT else part.account(case))])],
            statements.plots(case, part),
            statements.grids(case, part),
            statements.pictures(case, part),
        )
        for part in (*others, plant)
    }


def _foremost_rankings(analysis: Analysis) -> list[Line]:
    """With one appraisal, all but its variants."""
    model, lead = analysis.case.model, analysis.case.model.foremost
    lines = (
        [line for part in model.parts for line in part.ranked_by(model.has)]
        if len(model.appraisals) == 1
        else lead.ranked_by(model.has)[:2]
    )
    asked = asked_about(analysis)
    return [line for line in lines if model.shows(line) and (line not in lead.annex_figures or line in asked)]


def _tornadoes(analysis: Analysis) -> list[Exhibit]:
    """The leading result's comes first, and only it is drawn."""
    case, lead = analysis.case, analysis.case.model.foremost
    found = [risk.tornado(analysis.tornadoes[lead], case)]
    found += [replace(risk.tornado(x, case), plots=[]) for part, x in analysis.tornadoes.items() if part is not lead]
    return [exhibit for exhibit in found if exhibit.grids]


def document(analysis: Analysis) -> Document:
    """Lays out an analysis."""
    case, found = analysis.case, risks(analysis)
    return Document(
        analysis,
        brief(analysis, found),
        chapters(case),
        room_for_error(analysis, found),
        [stress_exhibit(stress, case) for stress in analysis.stresses],
        [sites_exhibit(analysis.sites, case)] if analysis.sites else [],
        [variants_exhibit(x, case) for x in analysis.variants],
        [design_exhibit(analysis.design, case)] if analysis.design else [],
        scenarios(analysis, _foremost_rankings(analysis)),
        risk.break_evens(analysis),
        _tornadoes(analysis),
        [sweep_exhibit(sweep, analysis.cases, case, n) for n, sweep in enumerate(analysis.sweeps, 1)],
        [risk.monte_carlo(analysis.monte_carlo, case)] if analysis.monte_carlo else [],
    )
