"""The inputs that have changed, in words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...appraisals import RESULTS
from ...assumptions.catalogue import CATALOGUE
from ...assumptions.inputs import BLANK, SCENARIO
from ...assumptions.kinds import Assumption, Listing, typed
from ...assumptions.site_columns import site_column
from ...language import SEMICOLON, _, joined, labelled, ngettext
from ...model.case import Case
from ...versions.comparison import OTHER_FILES, Comparison
from ...versions.differences import DataFile, Difference, RowChange, row_changes
from ..exhibits import Cell, Grid, GridRow

OLD, NEW, ADDED, REMOVED = _("Old"), _("New"), _("Added"), _("Removed")
_MOST_ROWS, _LONGEST_TEXT = 25, 120


def _words(value: Any, like: Assumption, case: Case | None = None) -> str:
    """With a case, a number has its unit."""
    if value is None:
        return BLANK
    if isinstance(value, tuple):
        return joined((_words(x, like) for x in value), SEMICOLON)
    if isinstance(value, DataFile):
        return value.as_typed
    if isinstance(value, str):
        named = CATALOGUE.get(value) if like.name.endswith("assumption") else RESULTS.get(value)
        return (
            named.label if named else like.worded(value) if len(value) <= _LONGEST_TEXT else value[:_LONGEST_TEXT] + "…"
        )
    return case.format_value(value, like, exact=True) if case else typed(value, like.unit)


def _row_count(rows: Sequence[Any]) -> str:
    return ngettext("{count:,} row", "{count:,} rows", len(rows))


def old_and_new_cells(x: Difference, found: Comparison) -> list[str]:
    if isinstance(x.input, Listing):
        return [x.input.label, _row_count(x.old), _("{rows}, see below", rows=_row_count(x.new))]
    if x.input is OTHER_FILES:
        return [x.input.label, "", _("other content")]
    old, new = _words(x.old, x.input, found.old), _words(x.new, x.input, found.new)
    return [x.input.label, old, _("other content") if old == new and isinstance(x.new, DataFile) else new]


def _cells(listing: Listing, change: RowChange) -> Iterator[list[Cell]]:
    columns = {name: listing.columns.get(name) or site_column(name) for name in change.columns}
    if change.old is not None and change.new is not None:
        for name, x in columns.items():
            yield [change.name, x.label, _words(change.old.get(name), x), _words(change.new.get(name), x)]
        return
    row: Mapping[str, Any] = change.new or change.old or {}
    told = joined(
        (labelled(x.label, _words(row[name], x)) for name, x in columns.items() if row[name] != change.name), SEMICOLON
    )
    yield [change.name, ADDED, "", told] if change.old is None else [change.name, REMOVED, told, ""]


def lists(found: Comparison, most: int | None = _MOST_ROWS) -> Iterator[Grid]:
    for x in (x.difference for x in found.changes):
        if isinstance(x.input, Listing):
            rows = [GridRow(y) for change in row_changes(x.input, x.old, x.new) for y in _cells(x.input, change)]
            more = len(rows) - len(rows[:most])
            note = (
                ngettext("The workbook has {count:,} more.", "The workbook has {count:,} more.", more) if more else ""
            )
            rows = rows[:most] or [GridRow([_("The rows are in another order."), "", "", ""])]
            yield Grid(x.input.label, [_("Row"), _("What changed"), OLD, NEW], rows, note=note)


def elsewhere(found: Comparison) -> Grid:
    rows = []
    for name, own in found.elsewhere.items():
        if own is None:
            rows.append(GridRow([name, ADDED if name in found.scenarios[1] else REMOVED, "", ""]))
        rows += [GridRow([name, *old_and_new_cells(x, found)]) for x in own or ()]
    note = _("To see what they do, compare again with --scenario.")
    return Grid(_("Changes in other scenarios"), [SCENARIO, _("What changed"), OLD, NEW], rows, note=note)
