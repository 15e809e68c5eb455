"""Running studies, and checking them."""

import contextlib
import functools
import sys
import webbrowser
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import terminal
from ..assumptions.inputs import Inputs
from ..errors import InputError, Place, reason_for, refusal
from ..hourly.compiled import ran_uncompiled
from ..language import _, current_language, joined, labelled, ngettext, use_language
from ..layout.document import Document, document
from ..portfolio.progress import followed
from ..whatif.analysis import analyse, checked, rehearse
from ..whatif.workload import workload
from ..write import disk, folder, templates
from .moved import what_moved
from .outcome import Outcome, outcome_of, sweep_rows
from .side_by_side import WorkedAhead, worked_ahead
from .studies import Options, count_empty, found_in, opened, remedy_for, speaking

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


def _design() -> templates.Templates:
    design = templates.Templates(templates.FOLDER)
    terminal.warn(design.outdated())
    return design


@contextlib.contextmanager
def _one_bar(inputs: Inputs, scenario: str) -> Iterator[bool]:
    """A large portfolio's, from its first sun to its last what-if."""
    work = workload(inputs, scenario)
    with terminal.site_progress(work.sites, work.site_cases) as advance, followed(work.site_cases, advance):
        yield advance is not None


def _tell(
    outcome: Outcome, moved: Sequence[str], written: Mapping[str, Path], told: Sequence[str], in_full: bool
) -> None:
    terminal.say(outcome.heading)
    for finding in outcome.findings[: None if in_full else 1]:
        if isinstance(finding, str):
            terminal.say(finding, indent=2)
        else:
            terminal.columns(finding, indent=4)
    shown = outcome.warnings[: None if in_full else _MOST_WARNINGS]
    terminal.warn([*shown, *told])
    if more := len(outcome.warnings) - len(shown):
        terminal.say(
            ngettext("The annex has {count} more warning.", "The annex has {count} more warnings.", more), indent=2
        )
    for line in moved:
        terminal.say(line, indent=2)
    files = list(written.items())[: None if in_full else 1]
    terminal.columns({labelled(label, ""): str(x) for label, x in files}, indent=2)
    terminal.say()


class Runner:
    """One round of studies, into one outputs folder."""

    def __init__(self, options: Options, out: Path, studies: Sequence[Path]) -> None:
        self.options, self.outputs, self.design = options, folder.Outputs(out, studies), _design()
        self.failures, self.languages = 0, set[str]()
        self.ran_uncompiled = False  # in another process
        self.pages: list[Path] = []  # the reports, and then the index
        self._without_results: list[dict[str, Any]] = []

    def save(
        self, path: Path, destination: Path, files: folder.Files, entry: Mapping[str, Any]
    ) -> tuple[dict[str, Path], list[str]]:
        """Returns where each file went, by its label, and what the user must know."""
        saved = self.outputs.save(path, destination, files, entry)
        if saved.fault:
            raise _not_saved(path, files, saved, saved.fault)
        if destination.name != path.stem:
            folders = {"usual": path.stem, "other": destination.name}
            saved.told.append(
                _('The folder "{usual}" is not free for this study, so its results are in "{other}".', **folders)
            )
        return {label: saved.written[name] for label, name in entry["files"].items()}, saved.told

    def _laid_out(self, inputs: Inputs) -> Document:
        with _one_bar(inputs, self.options.scenario) as has_bar:
            plan = checked(inputs, self.options.scenario)
            with terminal.progress(0 if has_bar else plan.requests.cases) as progress:
                return document(analyse(plan, progress))

    def _linking_anew(self, outcome: Outcome, path: Path) -> Outcome:
        """If a file is open in Excel, the new one takes another name, and the pages are made again to link to that."""

        @functools.cache
        def again() -> folder.Files:
            with opened(path, self.options) as inputs:
                return outcome_of(self._laid_out(inputs), path, self.design).files

        def page(name: str, real: Mapping[str, str]) -> disk.Content:
            content = (outcome.files if all(x == real[x] for x in real) else again())[name]
            return content(real) if callable(content) else content

        pages = {name: functools.partial(page, name) for name in outcome.files if name.endswith(".html")}
        return replace(outcome, files={**outcome.files, **pages})

    def _refuse(self, path: Path, destination: Path | None, error: InputError) -> None:
        self.failures += 1
        self.languages.add(error.language)
        terminal.refuse(path.name, error)
        problems = str(error).splitlines()
        if not (destination and self.outputs.mark_stale(destination, problems)):
            self._without_results.append({"title": path.stem, "source": path.name, "problems": problems, "files": {}})

    def study(self, path: Path, in_full: bool, once_read: OnceRead | None, ahead: WorkedAhead | None = None) -> None:
        destination = None
        with contextlib.suppress(OSError):  # it is met again below, where it is told in the study's language
            destination = self.outputs.folder_of(path)
        try:
            if ahead and destination:
                with speaking(path, ahead.language):
                    self.ran_uncompiled |= ahead.ran_uncompiled
                    outcome = self._linking_anew(ahead.outcome, path)
                    moved = what_moved(outcome.key_figures, destination)
                    self._finish(outcome, moved, *self.save(path, destination, outcome.files, outcome.entry), in_full)
                return
            with opened(path, self.options) as inputs:
                if once_read:
                    once_read(path, inputs)
                destination = destination or self.outputs.folder_of(path)
                with terminal.clock():
                    laid_out = self._laid_out(inputs)
                    with terminal.csv_progress(sweep_rows(laid_out)) as advance:
                        outcome = outcome_of(laid_out, path, self.design, advance)
                        moved = what_moved(outcome.key_figures, destination)
                        written, told = self.save(path, destination, outcome.files, outcome.entry)
                self._finish(outcome, moved, written, told, in_full)
        except InputError as error:
            self._refuse(path, destination, error)

    def _finish(
        self, outcome: Outcome, moved: Sequence[str], written: Mapping[str, Path], told: Sequence[str], in_full: bool
    ) -> None:
        _tell(outcome, moved, written, told, in_full)
        self.pages.append(next(iter(written.values())))
        self.languages.add(current_language())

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
    # Watching needs each study as this process read it.
    with contextlib.closing(worked_ahead(() if once_read else studies, options)) as ahead:
        for path in studies:
            runner.study(path, len(studies) == 1, once_read, next(ahead))
    if studies:
        runner.index()
    if runner.ran_uncompiled or ran_uncompiled():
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
                with _one_bar(inputs, options.scenario):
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
