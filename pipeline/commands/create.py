"""Writing study workbooks: a blank one, a copy of one, or the examples. None ever replaces a file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from .. import terminal
from ..appraisals import APPRAISALS, chosen
from ..assumptions.inputs import Inputs
from ..declare import Appraisal
from ..errors import InputError, Place, Problem, reason_for
from ..find.study import with_values_found
from ..language import _, joined, listed, ngettext, quoted
from ..review.scenarios import checked_cases
from ..versions.edits import with_edits
from ..versions.record import in_words
from ..write import disk, templates
from ..write.copies import Copy
from ..write.drafts import blank_study
from ..write.example_studies import examples, study_from
from ..write.input_workbook import input_workbook
from ..write.study_kinds import study_kinds
from .studies import INPUTS, Options, opened

_USUAL_APPRAISALS = "cash_flow, finance"


def _create(path: Path, content: bytes) -> bool | None:
    """None if it could not be written."""
    try:
        return disk.create(path, content)
    except OSError as error:
        told = _("{path} could not be written ({reason}). Choose another folder.", path=path, reason=reason_for(error))
        terminal.say(told, error=True)
        return None


def _create_study(path: Path, content: bytes, is_copy: bool = False) -> bool:
    created = _create(path, content)
    if created:
        command = f"{terminal.PROGRAM} " + (f'"{path}"' if " " in str(path) else str(path))
        if is_copy:
            terminal.say(
                _("Wrote {path}. A run names any row that it still lacks: {command}", path=path, command=command)
            )
        else:
            terminal.say(
                _("Wrote {path}. Fill its required rows, save it, and run: {command}", path=path, command=command)
            )
    elif created is False:
        terminal.say(_("{path} already exists, and is left as it is. Choose another name.", path=path), error=True)
    return bool(created)


def _refusals(inputs: Inputs) -> Sequence[Problem]:
    try:
        return checked_cases(with_values_found(inputs))[1]
    except InputError as error:
        return error.problems


def _with_edits(inputs: Inputs, returned: Path) -> tuple[Inputs, list[str], list[Problem]]:
    """And a line on each edit, and what the user must know."""
    if inputs.problems:
        raise InputError(inputs.problems)
    edited = with_edits(inputs, returned)
    told = [
        _(
            "{place}: {label} {old} to {new}",
            place=x.place,
            label=x.label,
            old=in_words(x.as_run, x.input),
            new=in_words(x.now, x.input),
        )
        for x in edited.carried
    ]
    count = ngettext("{count} edit was carried over.", "{count} edits were carried over.", len(told))
    notices = list(edited.notices)
    if edited.inputs.base != inputs.base and (names := [x for x in inputs.names if edited.inputs.holds_loans(x)]):
        what = _(
            "The edited workbook holds the loans of the old run in {names}. The copy takes those of its edited Base,"
            " so its figures there may differ.",
            names=listed(map(quoted, names)),
        )
        notices.append(Problem(Place(returned.name), what))
    if edited.carried and (refused := _refusals(edited.inputs)) and not _refusals(inputs):
        remedy = _("Mend that in the copy before you run it.")
        notices += [replace(x, remedy=remedy) for x in refused]
    kept = _("Their notes are as they were, so check that those still hold.")
    return (
        edited.inputs,
        [joined([count, kept if any(x.input.key in inputs.notes for x in edited.carried) else ""]), *told],
        notices,
    )


def _copy(path: Path, source: Path, returned: Path | None, added: Sequence[Appraisal], language: str | None) -> bool:
    try:
        with opened(source, Options([source], "", (), language)) as inputs:
            inputs, edits, notices = _with_edits(inputs, returned) if returned else (inputs, [], [])
            copy = Copy(inputs, path.parent)
            if created := _create_study(path, input_workbook(copy.draft(added)), is_copy=True):
                for number, line in enumerate(edits):
                    terminal.say(line, indent=4 if number else 2)
                terminal.warn([*notices, *copy.left_behind()])
                told = _(
                    "Formatting, cell comments and whatever stands outside the tables stay in {file}.", file=source.name
                )
                terminal.say(told, indent=2)
            return created
    except InputError as error:
        is_returned = returned and error.problems[0].place.file in (returned.name, str(returned))
        terminal.refuse(returned.name if returned and is_returned else source.name, error)
        return False


def new(
    path: Path,
    names: Sequence[str],
    source: Path | None,
    returned: Path | None,
    language: str | None,
    kind_name: str | None,
) -> int:
    """Writes a blank study, or a copy of one in today's layout, with any edits of its returned results."""
    kind = study_kinds().get(kind_name or "")
    try:
        appraisals = chosen(", ".join(names) or _USUAL_APPRAISALS) if names or not (source or kind) else ()
        draft = None if source else blank_study(appraisals, kind)
    except ValueError as error:
        terminal.say(joined([str(error), _("Choose from {names}.", names=", ".join(APPRAISALS))]), error=True)
        return 2
    path = path if path.suffix.lower() == ".xlsx" else path.with_name(f"{path.name}.xlsx")
    if draft is None:
        return int(not (source and _copy(path, source, returned, appraisals, language)))
    if not _create_study(path, input_workbook(draft)):
        return 1
    for listing in kind.sheets if kind else ():
        terminal.say(_('Fill the sheet "{sheet}" too.', sheet=listing.label), indent=2)
    return 0


def init(directory: Path) -> int:
    """Writes the examples and the report's templates into a folder."""
    files = {INPUTS / f"{name}.xlsx": input_workbook(study_from(x)) for name, x in examples().items()}
    files |= {templates.FOLDER / name: content for name, content in templates.copies().items()}
    for name, content in files.items():
        path = directory / name
        if name.parent == templates.FOLDER and path.is_file() and templates.is_untouched(path):
            with disk.staging(path.parent) as stage:  # nobody's work, and the next to edit it should start from today's
                disk.move(stage([content]), path)
        elif (created := _create(path, content)) is None:
            return 1
        else:
            terminal.say(_("Wrote {path}", path=path) if created else _("Kept {path}, which already exists", path=path))
    return 0
