"""What goes into the report, which is read, and what into its annex, which is looked up."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ..assumptions.inputs import MAIN_SHEET
from ..assumptions.spellings import means
from ..common.company import site_count
from ..declare import Appraisal
from ..formula.expression import Line, Named
from ..language import _, joined, labelled
from ..model.case import Case
from ..units import PRICE
from . import provenance
from .brief import Card, card, key_figures
from .document import Document, asked_about
from .exhibits import UNIT, Cell, Exhibit, Grid, GridRow, Plot, live, unit_words
from .scenarios import side_by_side


def _npv_and_lcoe(case: Case, appraisal: Appraisal) -> list[Line]:
    costs = [x for x in (*appraisal.headline, *appraisal.annex_figures) if x.unit == PRICE and x in case.model.results]
    return [case.model.npv_of(appraisal), *costs[:1]]


@dataclass(frozen=True)
class Chapter:
    """A heading of the report, with its exhibits and key figures."""

    title: str
    exhibits: Sequence[Exhibit]  # one whose title is not the chapter's gets a heading of its own
    cards: Sequence[Card] = ()


def _sources(cells: Iterable[Cell]) -> set[Named]:
    return {cell.source for cell in cells if not isinstance(cell, str) and cell.source}


class ReportOutline:
    """Decides what goes into the report, and what into its annex."""

    def __init__(self, document: Document) -> None:
        self._document, self._case = document, document.analysis.case
        model, asked = self._case.model, asked_about(document.analysis)
        annex_figures = {line for part in model.parts for line in part.annex_figures}
        self._wanted, self._unwanted = annex_figures & asked, annex_figures - asked
        self._places = ("report", "alone") if len(model.appraisals) == 1 else ("report",)
        self.cash: Plot = document.chapters[self._case.model.foremost].plots[0]

    def _grid(self, grid: Grid) -> Grid | None:
        """As the report shows it, if it does."""
        rows = [row for row in grid.rows if not _sources(row.cells) & self._unwanted]
        is_wanted = any(_sources(row.cells) & self._wanted for row in rows)
        if grid.shown_in not in self._places and not is_wanted:
            return None
        return grid if len(rows) == len(grid.rows) else replace(grid, rows=rows)

    def _plot(self, plot: Plot) -> Plot | None:
        if plot.shown_in not in self._places or plot is self.cash:
            return None
        if plot.kind != "bar":
            return plot
        kept = [n for n in range(len(plot.x)) if not _sources(x.figures[n] for x in plot.series) & self._unwanted]
        series = [replace(x, figures=[x.figures[n] for n in kept]) for x in plot.series]
        return replace(plot, x=[plot.x[n] for n in kept], series=series) if len(kept) * len(series) > 1 else None

    def _read(self, exhibits: Iterable[Exhibit]) -> list[Exhibit]:
        return [
            replace(
                x,
                plots=list(filter(None, map(self._plot, x.plots))),
                grids=list(filter(None, map(self._grid, x.grids))),
            )
            for x in exhibits
        ]

    def _looked_up(self, exhibits: Iterable[Exhibit]) -> list[Exhibit]:
        """The tables that the report does not show whole."""
        left = (Exhibit(x.title, grids=[y for y in x.grids if self._grid(y) is not y]) for x in exhibits)
        return [exhibit for exhibit in left if exhibit.grids]

    def _what_ifs(self) -> list[Exhibit]:
        document = self._document
        return [x for x in (document.break_evens, *document.tornadoes, *document.sweeps) if x.grids]

    def _scenarios(self) -> list[Exhibit]:
        document, case = self._document, self._case
        if not document.scenarios.grids:
            return []
        most = None if len(case.model.appraisals) == 1 else 3
        lines = [line for part in case.model.appraisals for line in key_figures(case, part)[:most]]
        lines += [site_count] if document.analysis.sites else []
        results = side_by_side(document.analysis, [*lines, *(x for x in case.model.results if x in self._wanted)])
        return [replace(document.scenarios, grids=[results, *document.scenarios.grids])]

    def report(self) -> list[Chapter]:
        document, case = self._document, self._case
        chapters = [
            Chapter(x.title, [x])
            for x in (
                document.room_for_error,
                *document.stresses,
                *document.sites,
                *document.variants,
                *document.design,
            )
            if x.grids or x.sentences
        ]
        chapters += [
            Chapter(x.title, self._read([x]), [card(case, line) for line in key_figures(case, part)])
            for part, x in document.chapters.items()
        ]
        chapters += [Chapter(x.title, [x]) for x in self._read(self._scenarios())]
        if what_ifs := [x for x in self._read(self._what_ifs()) if x.plots or x.grids]:
            chapters.append(Chapter(_("What if"), what_ifs))
        return chapters + [Chapter(x.title, [x]) for x in self._read(document.monte_carlo)]

    def warnings(self) -> list[str]:
        """Without their cells, which mean nothing to a reader who lacks the workbook. The annex has those."""
        study, told = self._document.analysis.inputs.path.name, []
        for x in self._document.analysis.warnings:
            where = x.place.sheet if x.place.file == study else x.place.file
            told.append(labelled("" if means(where, MAIN_SHEET) else where, joined([x.what, x.remedy])))
        return list(dict.fromkeys(told))

    def _differences(self) -> list[Chapter]:
        case = self._case
        if len(case.model.appraisals) == 1:
            return []
        rows = [
            GridRow([line.label, unit_words(case, line.unit), live(case, line), line.note])
            for appraisal in case.model.appraisals
            for line in _npv_and_lcoe(case, appraisal)
        ]
        title, heads = _("Why the NPVs and LCOEs differ"), [_("Result"), UNIT, _("Value"), _("What it is")]
        return [Chapter(title, [Exhibit(title, grids=[Grid("", heads, rows, stubs=2)])])]

    def annex(self) -> list[Chapter]:
        document, case = self._document, self._case
        stated = [provenance.assumptions(case, document.analysis.inputs.notes)]
        stated += [provenance.list_grid(case, x) for x in provenance.filled_lists(case.model)]
        reading = _(
            "Square brackets hold an assumption or another line. Year 0 is the last year of construction, and flows"
            " fall at each year's end."
        )
        first, last = (
            Exhibit(_("Assumptions"), grids=stated),
            Exhibit(_("Formulas"), [reading], [], provenance.formulas(case)),
        )
        tables = self._looked_up([*document.chapters.values(), *self._scenarios(), *document.monte_carlo])
        what_ifs = self._looked_up(self._what_ifs())
        warned = Exhibit(_("Warnings"), [str(warning) for warning in document.analysis.warnings])
        return [
            *([Chapter(warned.title, [warned])] if warned.sentences else []),
            Chapter(first.title, [first]),
            *self._differences(),
            *(Chapter(x.title, [x]) for x in tables),
            *([Chapter(_("What if"), what_ifs)] if what_ifs else []),
            Chapter(last.title, [last]),
        ]
