"""A study's list of sites, from its sheet, its file or a program, as the study is to take it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..assumptions import catalogue as a
from ..assumptions import lists
from ..assumptions.findable import SIZES, Found
from ..assumptions.inputs import Given, ListRow
from ..assumptions.schema import check_values
from ..assumptions.site_columns import carried_headings, counts_customers
from ..errors import InputError, Problem, refusal
from ..language import _
from ..model import files
from ..model.model import values_of
from ..parse.names import fold, name_key
from ..read.site_files import read_sites_file
from ..read.sites import carried_notice, with_distinct_names

_PLACE = (a.latitude_deg.key, a.longitude_deg.key)


def _rows_of(given: Mapping[str, Given], key: str) -> Sequence[ListRow]:
    return getattr(given.get(key), "value", None) or ()


def without_unlisted_sun(rows: Sequence[ListRow], given: Mapping[str, Given]) -> Sequence[ListRow]:
    """A column "Site" that gives the names picks no sun, unless the sheet Monthly sun has some of those names."""
    if not rows or not all(a.site.key in row and a.site.key not in row.places for row in rows):
        return rows
    names = {name_key(row["site"]) for row in _rows_of(given, lists.monthly_sun.key)}
    if any(name_key(row[a.site.key]) in names or not row["name"].startswith(row[a.site.key]) for row in rows):
        return rows
    return [ListRow({key: x for key, x in row.items() if key != a.site.key}, row.place, row.places) for row in rows]


def _with_customers(rows: Sequence[ListRow], given: Mapping[str, Given]) -> tuple[Sequence[ListRow], list[Problem]]:
    """In a study that has customers, a list's count of households is its count of customers."""
    count = a.customer_count
    if not _rows_of(given, lists.customers.key) or any(count.key in row for row in rows):
        return rows, []
    if not (keys := {key: x for key, x in carried_headings(rows).items() if counts_customers(x)}):
        return rows, []
    key, heading = min(
        keys.items(), key=lambda x: bool(re.search("household|hh|menage", fold(x[1])))
    )  # some may not connect
    having = [row for row in rows if key in row]
    if words := [row for row in having if isinstance(row[key], str)]:
        row = next((row for row in words if not re.fullmatch(r"[\d.,]+", row[key])), words[0])
        what = _('"{label}" needs a number, and the cell holds {content}.', label=heading, content=row[key][:60])
        raise refusal(row.at(key), what, _("Type one number, or clear it."))
    if problems := check_values((count, row[key], row.at(key)) for row in having):
        raise InputError(problems)
    what = _('The column "{heading}" is taken as "{label}".', heading=heading, label=count.label)
    return [
        ListRow(row | {count.key: row[key]}, row.place, {**row.places, count.key: row.at(key)}) if key in row else row
        for row in rows
    ], [Problem(having[0].at(key), what, _('If it is not, start its heading with "Info".'))]


def _as_sized(rows: Sequence[ListRow], given: Mapping[str, Given]) -> Sequence[ListRow]:
    """A scenario that types a size, or finds it anew, sets aside those that were found for the sites."""
    typed = [x.key for x in SIZES if getattr(given.get(x.key), "value", None) is not None]
    if not any(isinstance(row.get(key), Found) for key in typed for row in rows):
        return rows
    return [
        ListRow(
            {key: x for key, x in row.items() if not (key in typed and isinstance(x, Found))}, row.place, row.places
        )
        for row in rows
    ]


def site_rows(given: Mapping[str, Given], folder: Path) -> tuple[Sequence[ListRow], list[Problem]]:
    """The study's sites, and any notices but those of its own sheet. Raises InputError with every bad row."""
    rows, notices, problems = _rows_of(given, lists.sites.key), list[Problem](), list[Problem]()
    if (file := given.get(a.sites_file.key)) and file.value:
        if rows:
            what = _('The sites are both in a file and on the sheet "{sheet}".', sheet=lists.sites.label)
            raise refusal(file.place, what, _("Keep just one."))
        currency = values_of(given)[a.currency.key]
        rows, problems, notices = files.read(read_sites_file, a.sites_file, file, folder, currency)
    elif rows and not rows[0].places:  # a program gave them
        rows, notices = with_distinct_names(rows)
        notices += carried_notice(rows)
    what, remedy = _("Only one of the two coordinates is filled."), _("Fill both, or neither.")
    halves = [(row, x) for row in rows if len(x := row.keys() & _PLACE) == 1]
    refused = {problem.place for problem in problems}
    problems = [
        *problems,
        *(Problem(y.at(*x), what, remedy) for y, x in halves if refused.isdisjoint(y.places.values())),
    ]
    if problems:
        raise InputError(problems)
    rows, told = _with_customers(without_unlisted_sun(_as_sized(rows, given), given), given)
    return rows, [*notices, *told]


def with_sites(rows: Iterable[ListRow]) -> dict[str, Any]:
    """The changes that put these sites in the place of a study's own, from its sheet or its file."""
    return {lists.sites.key: tuple(rows), a.sites_file.key: None}


def for_sites(given: Mapping[str, Given]) -> dict[str, Given]:
    """The study's values that a site starts from."""
    of_the_pool = {x.key for x in (lists.sites, a.sites_file, a.portfolio_om, a.rank_sites_by)}
    return {key: x for key, x in given.items() if key not in of_the_pool}
