"""A results workbook that has come back: its inputs as they ran and as they are now, and all else that was edited.

It is found by its labels and not by its addresses, so new rows do no harm. No path or link in it is followed.
"""

from dataclasses import dataclass
from pathlib import Path

from ...assumptions.inputs import MAIN_SHEET, SCENARIO
from ...assumptions.results_labels import CHECKS, EVERY_SITE, RECORD, SUMMARY, are_of_results
from ...assumptions.spellings import means
from ...errors import InputError, Place, Problem, refusal
from ...language import _
from ...parse.package import open_package
from ..sheets import read_sheets
from ..values import shown_text
from . import other_edits
from .assumptions import read_assumptions
from .cells import Entry, Reading, find_label
from .checks import Figures, scenarios_shown, stored_figures
from .lists import read_lists


@dataclass(frozen=True)
class Returned:
    """What a results workbook says."""

    place: Place
    scenarios: list[str]  # those that it can show
    picked: str  # the one that it shows now
    entries: list[Entry]
    unread: set[str]  # the keys of inputs that it has, and that could not be read
    figures: Figures
    notices: list[Problem]  # of the edits that cannot be carried over


def is_results_workbook(path: Path) -> bool:
    return are_of_results(open_package(path, lambda name: False).sheet_names)


def read_returned(path: Path) -> Returned:
    """Raises InputError if it is no results workbook, or if an edit is not a valid value."""
    package, place = open_package(path, lambda name: False), Place(path.name)
    if not are_of_results(package.sheet_names):
        remedy = _("Name the workbook that a run wrote, with all its sheets under their own names.")
        raise refusal(place, _("This is not a results workbook."), remedy)
    record = other_edits.record_on(read_sheets(path, lambda name: means(name, RECORD))[1])

    def is_wanted(name: str) -> bool:
        is_needed = any(means(name, x) for x in (SUMMARY, MAIN_SHEET, CHECKS))
        return is_needed or (bool(record.get(name)) if record else not means(name, EVERY_SITE))

    reading = Reading(place, read_sheets(path, is_wanted)[1])
    scenarios, summary = scenarios_shown(reading), reading.sheet(SUMMARY)
    picked = ""
    if at := find_label(summary, SCENARIO):
        picked = shown_text(reading.take(summary, at[0], at[1] + 1))
    read_assumptions(reading)
    read_lists(reading)
    if problems := reading.refusals():
        raise InputError(problems)
    notices = [*reading.notices, *other_edits.found(reading, record, package)]
    picked = picked if picked in scenarios else scenarios[0]
    return Returned(place, scenarios, picked, reading.entries, reading.unread, stored_figures(reading), notices)
