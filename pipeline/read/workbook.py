"""A study's workbook into its inputs, with every problem that the cells have."""

import difflib
import functools
from pathlib import Path

from ..assumptions import catalogue as a
from ..assumptions.inputs import BASE, MAIN_SHEET, Given, Inputs
from ..assumptions.kinds import Listing
from ..assumptions.lists import BY_SITE, FIRST_FORMAT, LISTS
from ..assumptions.results_labels import are_of_results
from ..assumptions.spellings import spellings
from ..errors import InputError, Place, Problem, refusal
from ..language import ENGLISH, _, english, in_every_language, joined
from ..parse.names import closest, fold
from .headings import known_as
from .list_sheets import fits, read_list_sheet
from .main_sheet import language_on, read_main_sheet
from .sheets import Sheet, read_sheets

_MAIN = "assumption"
_LABELS = {_MAIN: MAIN_SHEET} | {key: listing.label for key, listing in LISTS.items()}


@functools.cache
def _sheets() -> dict[str, str]:
    """Each sheet's key by its folded names, singular or plural. The English ones go in last, and so win a clash."""
    tables = (known_as(_LABELS), known_as({key: english(label) for key, label in _LABELS.items()}))
    return {x: key for table in tables for name, key in table.items() for x in (name, name.removesuffix("s"))}


def _by_key(path: Path, names: list[str], sheets: list[Sheet]) -> dict[str, Sheet]:
    if are_of_results(names):
        remedy = _(
            "To see what its edits do, run `python -m pipeline compare STUDY.xlsx {file}`, with the study that it was"
            " made from. To keep them, run `python -m pipeline new NEW.xlsx --from STUDY.xlsx --edits {file}`.",
            file=f'"{path.name}"' if " " in path.name else path.name,
        )
        raise refusal(Place(path.name), _("This is a results workbook, not a study."), remedy)
    found: dict[str, Sheet] = {}
    for sheet in sheets:
        first = found.setdefault(_sheets()[fold(sheet.place.sheet)], sheet)
        if first is not sheet:
            what = _('This sheet has the same role as "{sheet}".', sheet=first.place.sheet)
            raise refusal(sheet.place, what, _("Rename or remove one."))
    if _MAIN not in found:
        close = filter(None, (closest(name, names) for name in in_every_language(MAIN_SHEET)))
        guess = next((_('Is it "{sheet}"?', sheet=name) for name in close), "")
        what = _('The workbook has no sheet "{sheet}".', sheet=MAIN_SHEET)
        remedy = _(
            'Name the sheet of assumptions "{sheet}", or make a study with `python -m pipeline new`.', sheet=MAIN_SHEET
        )
        raise refusal(Place(path.name), what, joined([guess, remedy]))
    return found


def _misnamed(path: Path, names: list[str]) -> list[Problem]:
    labels = {fold(text): text for text, key in spellings((label, key) for key, label in _LABELS.items())}
    unknown = [name for name in names if fold(name) not in _sheets()]
    close = {name: difflib.get_close_matches(fold(name), labels, 1, 0.8) for name in unknown}
    return [
        Problem(Place(path.name, name), _("This sheet is ignored."), _('Did you mean "{name}"?', name=labels[meant[0]]))
        for name, meant in close.items()
        if meant
    ]


def _is_users_own(sheet: Sheet, listing: Listing, version: Given | None) -> bool:
    """Earlier formats lacked some lists, so a sheet of such a name is the user's. With no format, its headings tell."""
    if listing not in FIRST_FORMAT:
        return False
    return version.value < FIRST_FORMAT[listing] if version and version.value else not fits(sheet, listing)


def _inputs(path: Path, names: list[str], sheets: list[Sheet]) -> Inputs:
    by_key = _by_key(path, names, sheets)
    reading = read_main_sheet(by_key.pop(_MAIN))
    version = reading.columns[BASE].get(a.format_version.key)
    if version and (version.value or 0) > a.FORMAT_VERSION:
        what = _(
            "The workbook has format {version:g}, and this release reads up to {latest}.",
            version=version.value,
            latest=a.FORMAT_VERSION,
        )
        raise refusal(version.place, what, _("Install the latest release."))
    own = [sheet.place for key, sheet in by_key.items() if _is_users_own(sheet, LISTS[key], version)]
    for key, sheet in by_key.items():
        if sheet.place in own:
            remedy = _(
                'To have it read, set "{label}" to {version}.', label=a.format_version.label, version=a.FORMAT_VERSION
            )
            reading.values.notices.append(
                Problem(sheet.place, _("This sheet is ignored, since the workbook's format has no such list."), remedy)
            )
        else:
            read_list_sheet(sheet, LISTS[key], reading)
    return Inputs(
        path.absolute(),
        reading.columns.pop(BASE),
        reading.columns,
        reading.notes,
        (*_misnamed(path, names), *reading.values.notices),
        tuple(reading.problems),
        frozenset(reading.spoiled),
        remarks=reading.remarks,
        units=reading.units,
        other_sheets=tuple(name for name in names if fold(name) not in _sheets() or Place(path.name, name) in own),
    )


def read_workbook(path: Path) -> Inputs:
    """Reads a study.

    Raises InputError only if the file cannot be read at all. Problems with cells come back in the inputs.
    """
    names, sheets = read_sheets(
        path, lambda name: fold(name) in _sheets(), lambda name: LISTS.get(_sheets()[fold(name)]) in BY_SITE
    )
    try:
        return _inputs(path, names, sheets)
    except InputError as error:
        asked = (language_on(sheet) for sheet in sheets if _sheets()[fold(sheet.place.sheet)] == _MAIN)
        error.language = next(filter(None, asked), ENGLISH)
        raise
