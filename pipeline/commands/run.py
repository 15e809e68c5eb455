"""Running studies, and checking them."""

import contextlib
import sys
import webbrowser
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from .. import terminal
from ..assumptions.inputs import BASE, Inputs
from ..errors import InputError, Place, reason_for, refusal
from ..hourly.compiled import ran_uncompiled
from ..language import _, current_language, joined, labelled, ngettext, translate, use_language
from ..layout.brief import headline
from ..layout.document import Document, document
from ..layout.sites import SITES_CSV
from ..layout.sweeps import data_file_name, is_abridged
from ..whatif.analysis import analyse, checked, rehearse
from ..write import data, disk, folder, templates
from .studies import Options, count_empty, found_in, opened, remedy_for

_REPORT, _ANNEX, _WORKBOOK = _("Report"), _("Annex"), _("Workbook")
_MOST_WARNINGS = 3  # for each of several studies
_UNCOMPILED = _(
    "The hourly simulation ran without numba, which can make a run 20 times as long. The figures are the same."
    " Use a 64-bit Python 3.12 or 3.13, and install this program again."
)
OnceRead = Callable[[Path, Inputs], None]


def _not_saved(path: Path, names: Collection[str], saved: folder.Saved, error: OSError) -> InputError:
    what = _("The files could not be written ({reason}).", reason=reason_for(error))
    state = _("No earlier results were replaced.") if saved.told else _("Earlier results are untouched.")
    if saved.written:
        what = _("Only some of the files could be written ({reason}).", reason=reason_for(error))
        new, old = (x.name for x in saved.written.values()), (x for x in names if x not in saved.written)
        state = _("New: {new}. Not written, so old or missing: {old}.", new=", ".join(new), old=", ".join(old))
    return refusal(Place(path.name), joined([what, state, *saved.told]), remedy_for(error))


def _counted(chunks: disk.Content, advance: terminal.Advance | None) -> Iterator[bytes]:
    for number, chunk in enumerate(chunks):
        yield chunk
        if advance:
            advance(chunk.count(b"\n") - (number == 0))  # the headings are no row


def _design() -> templates.Templates:
    design = templates.Templates(templates.FOLDER)
    terminal.warn(design.outdated())
    return design


def _tell(laid_out: Document, path: Path, written: Mapping[str, Path], told: Sequence[str], in_full: bool) -> None:
    analysis, brief, case = laid_out.analysis, laid_out.brief, laid_out.analysis.case
    title = _("{title} (scenario {name})", title=brief.title, name=analysis.scenario)
    terminal.say(labelled(path.name, brief.title if analysis.scenario == BASE else title))
    terminal.say(brief.lead, indent=2)
    for answer in brief.answers if in_full else ():
        terminal.say(answer.sentence, indent=2)
        terminal.columns({line.label: case.format_result(line) for line in headline(case, answer.appraisal)}, indent=4)
    for sentence in (*brief.choices, *brief.hazards) if in_full else ():
        terminal.say(sentence, indent=2)
    shown = analysis.warnings[: None if in_full else _MOST_WARNINGS]
    terminal.warn([*shown, *told])
    if more := len(analysis.warnings) - len(shown):
        terminal.say(
            ngettext("The report has {count} more warning.", "The report has {count} more warnings.", more), indent=2
        )
    terminal.columns(
        {labelled(label, ""): str(x) for label, x in written.items() if in_full or label == _REPORT}, indent=2
    )
    terminal.say()


class Runner:
    """One round of studies, into one outputs folder."""

    def __init__(self, options: Options, out: Path, studies: Sequence[Path]) -> None:
        self.options, self.outputs, self.design = options, folder.Outputs(out, studies), _design()
        self.failures, self.languages = 0, set[str]()
        self.pages: list[Path] = []  # the reports, and then the index
        self._without_results: list[dict[str, Any]] = []

    def _write(self, laid_out: Document, path: Path, destination: Path) -> tuple[dict[str, Path], list[str]]:
        """Returns where each file went, by its label, and what the user must know."""
        from ..write.report import Links, annex, report  # matplotlib is slow to import, and only a run needs it
        from ..write.results import results_workbook

        analysis, case, brief = laid_out.analysis, laid_out.analysis.case, laid_out.brief
        usual = Links(f"{path.stem}.html", f"{path.stem}-annex.html", f"{path.stem}.xlsx")
        hourly = [file for part in case.model.parts for file in part.files if not case.model.pool]
        names = {_REPORT: usual.report, _ANNEX: usual.annex, _WORKBOOK: usual.workbook, "JSON": "results.json"}
        names |= {file.label: file.name for file in hourly}
        dialects = data.csv_dialects()
        names |= {_("{file}, for Excel", file=file.label): x.name(file.name) for file in hourly for x in dialects[1:]}
        sites = {x.name(SITES_CSV): x for x in dialects if analysis.sites}
        names |= dict(zip((_("Sites"), _("{file}, for Excel", file=_("Sites"))), sites, strict=False))
        sweeps = {data_file_name(n): x for n, x in enumerate(analysis.sweeps, 1) if is_abridged(x)}

        def page(render: Any) -> Any:
            return lambda real: [render(laid_out, Links(*map(real.get, usual)), self.design).encode("utf-8", "replace")]

        entry = {
            "title": brief.title,
            "sentences": [translate(brief.lead)],
            "files": {translate(k): x for k, x in names.items()},
        }
        with terminal.csv_progress(len(dialects) * sum(x.request.cases for x in sweeps.values())) as advance:
            files: folder.Files = {
                usual.workbook: [results_workbook(laid_out)],
                usual.annex: page(annex),
                usual.report: page(report),
                names["JSON"]: [data.results_json(analysis)],
                **{name: [data.sites_csv(analysis.sites, case, x)] for name, x in sites.items() if analysis.sites},
                **{
                    x.name(file.name): [data.columns_csv(case.evaluation(file.columns), x)]
                    for file in hourly
                    for x in dialects
                },
                **{
                    x.name(name): _counted(data.sweep_csv(sweep, x), advance)
                    for name, sweep in sweeps.items()
                    for x in dialects
                },
            }
            saved = self.outputs.save(path, destination, files, entry)
        if saved.fault:
            raise _not_saved(path, files, saved, saved.fault)
        if destination.name != path.stem:
            folders = {"usual": path.stem, "other": destination.name}
            saved.told.append(
                _('The folder "{usual}" is not free for this study, so its results are in "{other}".', **folders)
            )
        return {label: saved.written[name] for label, name in names.items()}, saved.told

    def _refuse(self, path: Path, destination: Path | None, error: InputError) -> None:
        self.failures += 1
        self.languages.add(error.language)
        terminal.refuse(path.name, error)
        problems = str(error).splitlines()
        if not (destination and self.outputs.mark_stale(destination, problems)):
            self._without_results.append({"title": path.stem, "source": path.name, "problems": problems, "files": {}})

    def study(self, path: Path, in_full: bool, once_read: OnceRead | None) -> None:
        destination = None
        with contextlib.suppress(OSError):  # it is met again below, where it is told in the study's language
            destination = self.outputs.folder_of(path)
        try:
            with opened(path, self.options) as inputs:
                if once_read:
                    once_read(path, inputs)
                destination = destination or self.outputs.folder_of(path)
                plan = checked(inputs, self.options.scenario)
                with terminal.progress(plan.requests.cases) as progress:
                    laid_out = document(analyse(plan, progress))
                written, told = self._write(laid_out, path, destination)
                _tell(laid_out, path, written, told, in_full)
                self.pages.append(written[_REPORT])
                self.languages.add(current_language())
        except InputError as error:
            self._refuse(path, destination, error)

    def index(self) -> None:
        """Writes the index of reports, in the studies' language, if they share one."""
        from ..write.report import index

        with use_language(next(iter(self.languages)) if len(self.languages) == 1 else current_language()):
            try:
                self.pages.append(
                    self.outputs.save_index(index([*self.outputs.entries(), *self._without_results], self.design))
                )
                terminal.say(_("All reports: {path}", path=self.pages[-1]))
            except InputError as error:
                error.language = current_language()
                terminal.refuse(folder.INDEX, error)
                self.failures += 1
            except OSError as error:
                told = _(
                    "The index in {folder} could not be written ({reason}), so it does not show this run.",
                    folder=self.outputs.root,
                    reason=reason_for(error),
                )
                terminal.say(told, error=True)
                self.failures += 1


def _address(page: Path) -> str:
    """Windows may fail on a URL in which an accent is percent-encoded, and macOS takes nothing but a URL."""
    return page.as_uri() if sys.platform == "darwin" else str(page)


def run_these(
    studies: Sequence[Path], options: Options, out: Path, opens: bool, once_read: OnceRead | None = None
) -> Runner:
    """Runs the studies.

    With `opens`, a lone study's report is shown, or else the index. A refused study's old report never is.
    """
    runner = Runner(options, out, found_in(options.paths))
    for path in studies:
        runner.study(path, in_full=len(studies) == 1, once_read=once_read)
    if studies:
        runner.index()
    if ran_uncompiled():
        with use_language(min(runner.languages, default=current_language())):
            terminal.say(_UNCOMPILED)
    page = runner.pages[0 if len(studies) == 1 else -1] if opens and len(runner.pages) > 1 else None
    if page and not webbrowser.open(_address(page.resolve())):
        terminal.say(_("No browser could be started. Open {path} yourself.", path=page), error=True)
    return runner


def run(options: Options, out: Path, opens: bool) -> int:
    failures = count_empty(options.paths)
    return int(failures + run_these(found_in(options.paths), options, out, opens).failures > 0)


def check(options: Options) -> int:
    """Validates the studies, and writes nothing."""
    failures, design = count_empty(options.paths), _design()
    for path in found_in(options.paths):
        try:
            with opened(path, options) as inputs:
                analysis = rehearse(checked(inputs, options.scenario))
                if design.has_users:
                    from ..write.report import Links, annex, index, report

                    laid_out = document(analysis)
                    for render in (report, annex):
                        render(laid_out, Links(*[path.name] * 3), design)
                    index([], design)
                terminal.say(_("{name}: no problems.", name=path.name))
                terminal.warn(analysis.warnings)
        except InputError as error:
            failures += 1
            terminal.refuse(path.name, error)
    return int(failures > 0)
