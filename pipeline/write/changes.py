"""The page and the workbook of a comparison. The workbook holds values, since each is a run of the whole model."""

from markupsafe import Markup

from ..language import _
from ..layout.changes import Changes
from . import styles
from .palette import INK
from .results import charts
from .results.addresses import Addresses
from .results.grids import Flow, column_widths
from .styles import Book
from .svg import svg
from .templates import Templates


def changes_page(changes: Changes, workbook: str, templates: Templates) -> str:
    bridge = Markup(svg(changes.bridge, 0)) if changes.bridge else None  # its text is already escaped
    return templates.render("changes.html", changes=changes, bridge=bridge, workbook=workbook)


def changes_workbook(changes: Changes) -> bytes:
    book, addresses = Book(changes.title), Addresses({})
    grids = [grid for grid in (changes.effects, *changes.grids) if grid.rows]
    page, details = book.page(_("Changes"), INK), book.page(_("Details"), styles.WHAT_IFS)
    flow = Flow(page, addresses, [min(x, 18 if at else 34) for at, x in enumerate(column_widths(grids))], 95)
    flow.heading(changes.title, "title")
    flow.say(changes.subtitle, "note")
    flow.say(changes.lead, "strong")
    for sentence in (*changes.sentences, *(_("Warning: {warning}", warning=x) for x in changes.warnings)):
        flow.say(sentence)
    flow.say(_("These are values, from a run of the model for each change. Run a version for its live model."), "note")
    flow.row += 1
    for grid in grids:
        flow.grid(grid)
    if changes.bridge:
        flow.keep_together(charts.HEIGHT_ROWS)
        data = book.page(_("Chart data"), styles.WORKINGS)
        charts.Charts(data, addresses, [changes.bridge]).draw(page, flow.row, changes.bridge)
    flow = Flow(details, addresses, column_widths(changes.in_full))
    for grid in changes.in_full:
        flow.grid(grid)
    details.sheet.freeze_panes(0, 1)
    return book.close()
