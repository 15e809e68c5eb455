"""A study's files and its summary for the terminal, before any is saved or printed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import terminal
from ..assumptions.inputs import BASE
from ..language import _, joined, labelled, translate
from ..layout.brief import headline
from ..layout.document import Document
from ..layout.exhibits import text_of
from ..layout.sites import SITES_CSV, SITES_GEOJSON
from ..layout.sweeps import data_file_name, is_abridged
from ..whatif.sweeps import Sweep
from ..write import data, disk, folder, templates
from .moved import RESULTS_JSON, KeyFigures, key_figures_of


@dataclass(frozen=True)
class Outcome:
    """All that a run gives, in the study's language."""

    files: folder.Files
    entry: Mapping[str, Any]  # for the index. Its files are by their labels, and the report is the first.
    heading: str
    findings: Sequence[str | Mapping[str, str]]  # sentences and tables; the first sentence stands for them all
    warnings: Sequence[str]
    key_figures: KeyFigures


def _long_sweeps(laid_out: Document) -> dict[str, Sweep]:
    return {data_file_name(n): x for n, x in enumerate(laid_out.analysis.sweeps, 1) if is_abridged(x)}


def sweep_rows(laid_out: Document) -> int:
    """How many rows of CSV the sweeps take."""
    return len(data.csv_dialects()) * sum(x.request.cases for x in _long_sweeps(laid_out).values())


def _counted(chunks: disk.Content, advance: terminal.Advance | None) -> Iterator[bytes]:
    for number, chunk in enumerate(chunks):
        yield chunk
        if advance:
            advance(chunk.count(b"\n") - (number == 0))  # the headings are no row


def _findings(laid_out: Document) -> Iterator[str | Mapping[str, str]]:
    brief, case = laid_out.brief, laid_out.analysis.case
    if options := brief.options:
        yield translate(joined([options.lead, *options.hazards[:1]]))
        for row in options.grid.rows:
            if row.style and len(set(row.cells[1:])) > 1:
                yield text_of(row.cells[0])
                yield dict(zip(map(text_of, options.grid.heads[1:]), map(text_of, row.cells[1:]), strict=True))
        yield translate(options.whose)
    yield translate(brief.lead)
    yield {translate(x.label): translate(x.words) for x in brief.cards}
    for answer in brief.answers:
        yield translate(labelled(answer.who, answer.word))
        yield {
            translate(x.label): translate(
                _("{outcome}: {figure} (needs {threshold})", outcome=x.outcome, figure=x.figure, threshold=x.threshold)
            )
            for x in answer.rows
        }
    for appraisal in case.model.appraisals:
        yield translate(appraisal.title)
        yield {translate(x.label): translate(case.format_result(x)) for x in headline(case, appraisal)}
    yield from map(translate, (*brief.choices, *brief.hazards))


def outcome_of(
    laid_out: Document, path: Path, design: templates.Templates, advance: terminal.Advance | None = None
) -> Outcome:
    """The pages and the sweeps' rows are made only as they are saved. `advance` is told of those rows."""
    from ..write.report import Links, annex, report  # matplotlib is slow to import, and only a run needs it
    from ..write.results import results_workbook

    analysis, case, brief = laid_out.analysis, laid_out.analysis.case, laid_out.brief
    usual = Links(f"{path.stem}.html", f"{path.stem}-annex.html", f"{path.stem}.xlsx")
    hourly = [file for part in case.model.parts for file in part.files if case.model.shows(file.columns)]
    names: dict[str, str] = {_("Report"): usual.report, _("Annex"): usual.annex, _("Workbook"): usual.workbook}
    names |= {"JSON": RESULTS_JSON} | {file.label: file.name for file in hourly}
    dialects = data.csv_dialects()
    names |= {_("{file}, for Excel", file=file.label): x.name(file.name) for file in hourly for x in dialects[1:]}
    sites = {x.name(SITES_CSV): x for x in dialects if analysis.sites}
    names |= dict(zip((_("Sites"), _("{file}, for Excel", file=_("Sites"))), sites, strict=False))
    points = data.sites_geojson(analysis.sites, case) if analysis.sites else None
    names |= {_("Sites, for QGIS"): SITES_GEOJSON} if points else {}

    def page(render: Any) -> Any:
        return lambda real: [render(laid_out, Links(*map(real.get, usual)), design).encode("utf-8", "replace")]

    files: folder.Files = {
        usual.workbook: [results_workbook(laid_out)],
        usual.annex: page(annex),
        usual.report: page(report),
        names["JSON"]: [data.results_json(analysis)],
        **{name: [data.sites_csv(analysis.sites, case, x)] for name, x in sites.items() if analysis.sites},
        **({SITES_GEOJSON: [points]} if points else {}),
        **{
            x.name(file.name): [data.columns_csv(case.evaluation(file.columns), x)] for file in hourly for x in dialects
        },
        **{
            x.name(name): _counted(data.sweep_csv(sweep, x), advance)
            for name, sweep in _long_sweeps(laid_out).items()
            for x in dialects
        },
    }
    entry = {
        "title": translate(brief.title),
        "sentences": [translate(brief.lead)],
        "files": {translate(label): name for label, name in names.items()},
    }
    title = _("{title} (scenario {name})", title=brief.title, name=analysis.scenario)
    return Outcome(
        files,
        entry,
        translate(labelled(path.name, brief.title if analysis.scenario == BASE else title)),
        list(_findings(laid_out)),
        [translate(str(x)) for x in analysis.warnings],
        key_figures_of(analysis),
    )
