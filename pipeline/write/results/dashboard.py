"""The sheet on which the results workbook opens: a choice of scenario, the live scorecard, a chart and links."""

from collections.abc import Sequence

from ... import units
from ...assumptions.inputs import SCENARIO
from ...common.built import PRICES
from ...formula.expression import Named
from ...language import _, joined, labelled, ngettext
from ...layout import brief as briefs
from ...layout import scorecard
from ...layout.brief import Brief
from ...layout.exhibits import Figure, Grid, Plot, live, text_of, unit_words
from ...layout.options import OPTIONS
from .. import styles
from ..styles import Page, height_for, number_format
from .addresses import Location
from .as_run import PICKED, PICKER, Linked
from .charts import Charts
from .checks import Checks
from .edit_list import EditList
from .scorecard import WIDTHS, Scorecard

OUT_OF_DATE = _("OUT OF DATE")
_COLUMNS, _WIDTH, _CHART_PX = len(WIDTHS), sum(WIDTHS), 680
_CHART_ROWS = 15


class Dashboard:
    """Writes the sheet Summary."""

    def __init__(self, page: Page, checks: Checks, charts: Charts, edits: EditList) -> None:
        self.edits = edits
        self.page, self.checks, self.charts, self.row = page, checks, charts, 0
        self.picker, self.addresses = checks.as_run.picker, checks.addresses
        page.widths(WIDTHS)
        page.sheet.fit_to_pages(1, 1)

    def write(self, brief: Brief, plot: Plot, warnings: int) -> None:
        cases = self.picker.cases.values()
        self._heading([case.model.title for case in cases], "title", size=1.5)
        self._heading([briefs.subtitle(case) for case in cases], "note")
        self._heading([joined(brief.credits, " · ")], "note")
        self._picker(warnings)
        stale = labelled(
            OUT_OF_DATE,
            _(
                "after an edit, the sentences are hidden and the figures are live. Edited inputs are listed at the foot"
                " of this sheet, and the command compare finds any other edit."
            ),
        )
        if brief.options:
            self._say(self.checks.while_true(OPTIONS, [brief.options.lead], ""), "strong")
        leads = [brief.lead if name == self.picker.run else scorecard.lead(x) for name, x in self.picker.cases.items()]
        lead = self.checks.while_true(_("In one sentence"), leads, stale)
        self._say(Linked(lead.value, self._if_shown(lead.formula)), "lead", size=1.3, spare_points=10)
        self._built()
        self.row = Scorecard(self.page, self.checks, self._if_shown).write(self.row)
        self._say(brief.key_note, "note")
        for sentence in brief.choices:
            self._say(self.checks.while_true(_("Best design"), [sentence], ""), "strong")
        self.charts.draw(self.page, self.row, plot, 0, (_CHART_PX, 20 * _CHART_ROWS - 8))
        self.row += _CHART_ROWS
        if brief.first_sites:
            self._first_sites(brief.first_sites)
        self._hazards(brief.hazards)
        self._links()
        self._gap()
        self.edits.show(self.page, self.row)

    def _say(self, text: str | Linked, style: str, size: float = 1, spare_points: float = 0) -> None:
        linked, width = text if isinstance(text, Linked) else Linked(text, ""), _WIDTH / size
        self.page.paragraph(self.row, range(_COLUMNS), linked.value, width, style, linked.formula)
        self.page.set_height(self.row, size * height_for([(linked.value, width)]) + spare_points)
        self.row += 1

    def _heading(self, texts: Sequence[str], style: str, size: float = 1) -> None:
        """One text for each scenario, since a scenario may have its own."""
        if any(texts):
            self._say(self.checks.as_run.kept(_("Title"), texts) if len(set(texts)) > 1 else texts[0], style, size)

    def _picker(self, warnings: int) -> None:
        page, row = self.page, self.row + 1
        page.set_height(self.row, 6)
        self.picker_cell = row, 1
        page.put(row, 0, SCENARIO, "strong")
        page.put(row, 1, self.picker.run, "input strong", "@")
        page.sheet.data_validation(row, 1, row, 1, {"validate": "list", "source": f"={self.checks.as_run.names}"})
        page.book.workbook.define_name(PICKER, f"={Location(page.name, row, 1).range_address}")
        page.sheet.set_selection(row, 1, row, 1)
        self.checks.show_status(page, row, 2)
        self.row = row + 1
        if warnings:
            told = ngettext(
                "The run gave {count} warning: see the sheet {sheet}.",
                "The run gave {count} warnings: see the sheet {sheet}.",
                warnings,
                sheet=self.checks.page.name,
            )
            self._say(told, "strong")
        self._gap()

    def _gap(self) -> None:
        self.page.set_height(self.row, 8)
        self.row += 1

    def _if_shown(self, formula: str) -> str:
        """No figure stands under the name of a scenario that is not its own."""
        return f'IF({PICKED}>0,{formula},"–")' if len(self.picker.cases) < len(self.picker.names) else formula

    def _built(self) -> None:
        """What is built, and the prices with their escalation."""
        case, page = self.picker.case, self.page
        rows: list[tuple[str, Named]] = [(x.label or x.line.label, x.line) for x in case.model.built]
        rows += [
            (x.label, x)
            for price, only in PRICES.items()
            if case.has(only)
            for x in (price.first_year, price.growth)
            if x
        ]
        self._gap()
        for label, line in rows:
            figure, unit = live(case, line), "" if line.unit == units.RATE else unit_words(case, line.unit)
            page.put(self.row, 2, label)
            page.put(
                self.row,
                3,
                figure.shown,
                "strong right",
                number_format(figure.unit, figure.places),
                self._if_shown(line.key),
            )
            page.put(self.row, 4, unit, "note indent")
            self.row += 1
        page.put(self.row - len(rows), 0, _("The plant"), "strong")
        self._gap()

    def _first_sites(self, grid: Grid) -> None:
        """As they were in the run."""
        self._say(self.checks.while_true(grid.title, [grid.title], labelled(OUT_OF_DATE, grid.title)), "subtitle", 1.1)
        for number, (name, *cells) in enumerate([grid.heads, *(row.cells for row in grid.rows)]):
            style = "" if number else "note"
            self.page.paragraph(self.row, range(3), text_of(name), sum(WIDTHS[:3]), style)
            for column, x in enumerate(cells, 3):
                value, look = (x.shown, number_format(x.unit, x.places)) if isinstance(x, Figure) else (x, "")
                self.page.put(self.row, column, value, f"{style} right wrap", look)
            if not number:
                self.page.set_height(self.row, height_for([(text_of(x), WIDTHS[3]) for x in cells]))
            self.row += 1
        self._say(grid.note, "note")
        self._gap()

    def _hazards(self, sentences: Sequence[str]) -> None:
        if not sentences:
            return
        title = _("What could go wrong")
        self._say(title, "subtitle", size=1.1)
        stale = labelled(OUT_OF_DATE, _("the risks were worked out for the study as it was run."))
        other = _("The risks are worked out only for the scenario that was run. Run again with --scenario.")
        for number, sentence in enumerate(sentences):
            self._say(
                self.checks.while_true(title, [joined(["•", sentence])], *(("", "") if number else (stale, other))), ""
            )
        self.page.colour_words((self.row - len(sentences), 0, self.row, 0), bad=[OUT_OF_DATE])
        self._gap()

    def _links(self) -> None:
        kinds = {
            styles.INPUTS: _("Inputs"),
            styles.STATEMENTS: _("Statements, live"),
            styles.WHAT_IFS: _("What if, as run"),
            styles.WORKINGS: _("Workings and checks"),
        }
        page = self.page
        for tab, kind in kinds.items():
            page.put(self.row, 0, kind, "strong")
            others = [other for other in page.book.pages if other.tab == tab and other is not page]
            for number, other in enumerate(others):
                down, across = divmod(number, _COLUMNS - 1)
                page.link(self.row + down, 1 + across, other)
            self.row += max(1, -(-len(others) // (_COLUMNS - 1)))
