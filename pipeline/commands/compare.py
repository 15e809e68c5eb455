"""Comparing two versions of a study, or a study and its edited results."""

from collections.abc import Sequence
from pathlib import Path

from .. import terminal
from ..assumptions.inputs import BASE, Inputs
from ..errors import InputError, Place, Problem, refusal
from ..language import _, labelled, translate
from ..layout.changes import Changes, changes
from ..layout.exhibits import text_of
from ..read.results import is_results_workbook
from ..review.scenarios import scenario_named
from ..versions.comparison import Version, compare
from ..versions.edits import with_edits
from ..write import folder
from .run import Runner
from .studies import Options, opened, speaking


def _version(inputs: Inputs, scenario: str) -> Version:
    if inputs.problems:
        raise InputError(inputs.problems)
    return Version(inputs, scenario_named(inputs, scenario, Place(inputs.path.name)))


def _versions(old: Path, new: Path, asked: Options) -> tuple[Version, Version, Sequence[Problem]]:
    """And what the comparison leaves out. A results workbook is compared in the scenario that it shows."""
    if is_results_workbook(old):
        what = _("This is a results workbook, and the old version must be a study.")
        raise refusal(Place(old.name), what, _("Name the study first, and its edited results second."))
    with opened(old, asked) as study:
        before = _version(study, asked.scenario or BASE)
        if is_results_workbook(new):
            edited = with_edits(study, new)
            scenario = before.scenario if asked.scenario else edited.scenario
            return Version(study, scenario), Version(edited.inputs, scenario), edited.notices
    with opened(new, asked) as other:
        return before, _version(other, before.scenario), [*study.notices, *other.notices]


def _write(laid_out: Changes, old: Path, new: Path, runner: Runner) -> None:
    from ..write.changes import changes_page, changes_workbook

    path = new.with_name(f"{old.stem}-vs-{new.stem}.xlsx")
    page = f"{path.stem}.html"
    files: folder.Files = {
        path.name: [changes_workbook(laid_out)],
        page: lambda real: [changes_page(laid_out, real[path.name], runner.design).encode("utf-8", "replace")],
    }
    links = {translate(_("Report")): page, translate(_("Workbook")): path.name}
    entry = {"title": translate(laid_out.title), "sentences": [translate(laid_out.lead)], "files": links}
    written, told = runner.save(path, runner.outputs.folder_of(path), files, entry)
    terminal.say(laid_out.title)
    for sentence in (laid_out.lead, *laid_out.sentences):
        terminal.say(sentence, indent=2)
    rows = [row.cells for row in laid_out.effects.rows if row.cells[2]]
    terminal.columns({text_of(x[0]): _("{old} to {new}", old=x[1], new=x[2]) for x in rows}, indent=4)
    terminal.warn([*laid_out.warnings, *told])
    terminal.columns({labelled(label, ""): str(x) for label, x in written.items()}, indent=2)


def compare_versions(old: Path, new: Path, options: Options, out: Path) -> int:
    """Writes what has changed, or says that nothing has."""
    with terminal.clock():
        before, after, notices = _versions(old, new, options)
    with speaking(new, options.language or after.inputs.language):
        with terminal.clock():
            found = compare(before, after)
        if found.changes or found.elsewhere or any(abs(x) > 0 for x in found.total.values()):
            _write(changes(found, (old.name, new.name), notices), old, new, Runner(options, out, [old, new]))
        elif notices and after.inputs.path == before.inputs.path:
            terminal.say(_("{new} has no edit that changes {old}, but see the warnings.", old=old.name, new=new.name))
            terminal.warn(notices)
        else:
            terminal.say(_("{old} and {new} have the same inputs.", old=old.name, new=new.name))
    return 0
