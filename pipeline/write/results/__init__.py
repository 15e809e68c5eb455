"""The results workbook: a live model, in which every computed cell is a formula stored with its value."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

from ...assumptions.inputs import MAIN_SHEET, SCENARIO
from ...assumptions.results_labels import CHECKS, EVERY_SITE, RECORD, SUMMARY
from ...formula.expression import literal
from ...language import _, labelled, translate
from ...layout.document import Document, chapters
from ...layout.exhibits import Exhibit, Grid, Plot
from ...layout.options import OPTIONS
from ...layout.scenarios import SCENARIOS, side_by_side
from .. import styles
from ..palette import INK
from ..styles import Book, Page
from . import charts
from .addresses import Addresses
from .as_run import SHOWN, AsRun
from .checks import OF_THE_RUN, UNCHANGED, UNEDITED, Checks
from .choices import Choices
from .dashboard import OUT_OF_DATE, Dashboard
from .edit_list import EDITS, EditList
from .grids import Flow, column_widths
from .inputs import AssumptionsSheet
from .picker import Picker
from .record import write_record
from .sites import write_sites
from .workings import Workings, list_pages

_WIDTH_OF_A_CHART = 95


def _name_the_scenario(flow: Flow, title: str, picker: Picker) -> None:
    """Beside the first title, so that a printed statement says whose figures it has."""
    ends = itertools.accumulate(flow.widths)
    column = 1 + next((n for n, end in enumerate(ends) if end > 1.2 * len(translate(title))), len(flow.widths) - 1)
    label = labelled(SCENARIO, "")
    flow.page.put(0, column, translate(label) + translate(picker.run), "note", formula=f"{literal(label)}&{SHOWN}")


def _statements(page: Page, grids: Sequence[Grid], addresses: Addresses, picker: Picker) -> None:
    flow = Flow(page, addresses, column_widths(grids))
    for grid in grids:
        flow.grid(grid)
    if len(picker.names) > 1:
        _name_the_scenario(flow, grids[0].title, picker)
    if len(flow.widths) > 12:
        page.sheet.freeze_panes(0, 1)


def _exhibits(page: Page, exhibits: Sequence[Exhibit], drawn: charts.Charts, notice: str, flag: str) -> None:
    """The `notice` holds while the `flag` is 1."""
    widths = column_widths([grid for exhibit in exhibits for grid in exhibit.grids])
    flow = Flow(page, drawn.data.addresses, widths, _WIDTH_OF_A_CHART)
    stale = labelled(OUT_OF_DATE, _("the workbook has been changed since the run. Run again for these values."))
    flow.say(notice, "value", f"IF({flag}=1,{literal(notice)},IF({UNEDITED}=1,{literal(OF_THE_RUN)},{literal(stale)}))")
    page.colour_words((0, 0, 0, 0), bad=[OUT_OF_DATE])
    for exhibit in exhibits:
        flow.keep_together(len(exhibit.sentences) + sum(len(x.rows) for x in exhibit.grids[:1]) + 8)
        flow.heading(exhibit.title, "title")
        for sentence in exhibit.sentences:
            flow.say(sentence)
        for grid in exhibit.grids:
            flow.grid(grid)
        for plot in exhibit.plots:
            flow.keep_together(charts.HEIGHT_ROWS)
            drawn.draw(page, flow.row, plot)
            flow.row += charts.HEIGHT_ROWS


def _live_charts(page: Page, plots: Sequence[Plot], drawn: charts.Charts) -> None:
    page.put(0, 0, page.name, "title")
    page.sheet.set_column_pixels(0, 1, charts.SIZE_PX[0] + 15)
    for number, plot in enumerate(plots):
        drawn.draw(page, 2 + number // 2 * charts.HEIGHT_ROWS, plot, number % 2)
    page.sheet.set_h_pagebreaks([2 + n * charts.HEIGHT_ROWS for n in range(4, (len(plots) + 1) // 2, 4)])


def _scenarios(document: Document) -> list[Exhibit]:
    analysis = document.analysis
    results = dict.fromkeys(line for x in (analysis.case, *analysis.cases.values()) for line in x.model.results)
    compared = Exhibit(SCENARIOS, grids=[side_by_side(analysis, list(results), with_live=True)])
    options = document.brief.options
    return [
        *([Exhibit(OPTIONS, [options.lead, *options.hazards], grids=[options.grid])] if options else []),
        compared,
        *([replace(document.scenarios, title=_("Scenarios compared"))] if document.scenarios.grids else []),
    ]


def results_workbook(document: Document) -> bytes:
    """The content of the live workbook."""
    analysis, picker = document.analysis, Picker(document.analysis)
    case = picker.case
    live = document.chapters if case is analysis.case else chapters(case)
    book, addresses = Book(case.model.title), Addresses(case.model.values)
    by_sheet: dict[str, list[Grid]] = {}
    for grid in (grid for exhibit in live.values() for grid in exhibit.grids):
        by_sheet.setdefault(grid.sheet, []).append(grid)
    risks = (
        *document.stresses,
        document.room_for_error,
        document.break_evens,
        *document.tornadoes,
        *document.monte_carlo,
    )
    what_ifs = {
        _("Risk"): [x for x in risks if x.grids],
        _("Sites ranked"): document.sites,
        _("Variants"): document.variants,
        _("Sweeps"): document.sweeps,
        _("Best design"): document.design,
    }

    # Sheets stand in the order in which they are made, but the workings must be placed before anything points to them.
    summary, inputs = book.page(SUMMARY, INK), book.page(MAIN_SHEET, styles.INPUTS, landscape=True)
    lists = list_pages(book, case.model)
    statements = {name: book.page(name, styles.STATEMENTS) for name in by_sheet}
    gallery, scenarios = book.page(_("Charts"), styles.STATEMENTS), book.page(SCENARIOS, styles.WHAT_IFS)
    asked = {name: book.page(name, styles.WHAT_IFS) for name, exhibits in what_ifs.items() if exhibits}
    if analysis.sites:
        write_sites(book.page(EVERY_SITE, styles.WHAT_IFS), analysis.sites, analysis.case)
    as_run = AsRun(book.page(CHECKS, styles.WORKINGS), picker)
    # The sheets that do not print come last, since Excel drops only the blank pages at the end.
    workings = Workings(book, lists, case, addresses, choices := Choices(case.model))
    chart_data = book.page(_("Chart data"), styles.WORKINGS)

    assumptions = AssumptionsSheet(inputs, as_run, analysis.inputs.notes, addresses, choices)
    workings.write()
    warnings = [str(warning) for warning in analysis.warnings]
    checks = Checks(as_run, warnings, addresses, assumptions.states, [assumptions.guarded, *workings.guarded])
    checks.show_status(inputs, 2)
    editable = [*assumptions.editable, *checks.copies.editable]
    edits = EditList(book.page(EDITS, styles.WORKINGS), editable)
    record = book.page(RECORD, styles.WORKINGS)
    plots = [plot for exhibit in live.values() for plot in exhibit.plots]
    others = [document.scenarios, *(x for exhibits in what_ifs.values() for x in exhibits)]
    drawn = charts.Charts(chart_data, addresses, [*plots, *(plot for x in others for plot in x.plots)])
    dashboard = Dashboard(summary, checks, drawn, edits)
    dashboard.write(document.brief, live[case.model.foremost].plots[0], len(warnings))
    for name, page in statements.items():
        _statements(page, by_sheet[name], addresses, picker)
    _live_charts(gallery, plots, drawn)
    notice = _("One column is live. The scenarios are values from the run.")
    _exhibits(scenarios, _scenarios(document), drawn, notice, UNEDITED)
    notice = _("Values from the run: they do not follow changes made in this workbook.")
    for name, page in asked.items():
        _exhibits(page, what_ifs[name], drawn, notice, UNCHANGED)
    addresses.define_names(book.workbook)
    cells = {(x.now.sheet, *x.now.cell(at)) for x in editable for at in range(x.now.length)}
    write_record(record, cells | {(summary.name, *dashboard.picker_cell)})
    return book.close()
