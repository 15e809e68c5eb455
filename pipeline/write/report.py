"""The HTML report, its annex and the index of reports: single files that need no network."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from markupsafe import Markup

from ..layout.document import Document
from ..layout.exhibits import Plot
from ..layout.report_outline import ReportOutline
from ..layout.scorecard import HEADS
from .svg import svg
from .templates import Templates


class Links(NamedTuple):
    """The names of a study's files."""

    report: str
    annex: str
    workbook: str


def _context(document: Document, links: Links) -> dict[str, Any]:
    numbers = itertools.count()

    def drawn(plot: Plot) -> Markup:
        return Markup(svg(plot, next(numbers)))  # its text is already escaped

    return {
        "brief": document.brief,
        "document": document,
        "links": links._asdict(),
        "source_name": document.analysis.inputs.path.name,
        "drawn": drawn,
    }


def report(document: Document, links: Links, templates: Templates) -> str:
    outline = ReportOutline(document)
    return templates.render(
        "report.html",
        cash=outline.cash,
        chapters=outline.report(),
        warnings=outline.warnings(),
        heads=HEADS,
        **_context(document, links),
    )


def annex(document: Document, links: Links, templates: Templates) -> str:
    return templates.render("annex.html", chapters=ReportOutline(document).annex(), **_context(document, links))


def index(studies: Sequence[Mapping[str, Any]], templates: Templates) -> str:
    return templates.render("index.html", studies=studies)
