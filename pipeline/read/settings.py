"""Values that come from a program or from the command line, checked as a workbook's are."""

import contextlib
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from .. import units
from ..assumptions import catalogue as a
from ..assumptions import lists
from ..assumptions.catalogue import CATALOGUE
from ..assumptions.findable import FIND, asks_to_find, says_find
from ..assumptions.inputs import Given, ListRow
from ..assumptions.kinds import Assumption, Listing
from ..assumptions.names import find_assumption, suggest_assumption
from ..assumptions.schema import check_values, plain
from ..assumptions.site_columns import is_carried
from ..errors import InputError, Place, Problem, refusal
from ..language import _
from ..parse.names import did_you_mean
from ..parse.numbers import read_number
from .list_sheets import assumption_key, borrowed, result_keys
from .sheets import Cell
from .site_headings import Heading, has_names, site_columns
from .values import Values

_Checked = list[tuple[Assumption, Any, Place]]


def assumption_named(name: object, place: Place) -> Assumption:
    """The assumption that a text names, by key or by label."""
    text = str(name)
    if found := find_assumption(text):
        return found
    meant = did_you_mean(text, CATALOGUE) or suggest_assumption(text)
    remedy = meant or _("The manual's page on assumptions lists the keys.")
    raise refusal(place, _('There is no assumption "{name}".', name=text[:80]), remedy)


def _value(assumption: Assumption, value: Any, place: Place, to_check: _Checked) -> float | str | None:
    if value is None:
        return None
    try:
        value = plain(assumption, value)
    except TypeError as error:
        raise refusal(place, str(error), _("None blanks it.")) from None
    to_check.append((assumption, value, place))
    return None if value == "" else value


def _what_if_value(
    listing: Listing, column: Assumption, value: Any, row: dict[str, Any], place: Place, to_check: _Checked
) -> Any:
    """Results and values may be lists. An amount is in the unit of what its row names."""
    several = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    if column.name.endswith("assumption"):
        return assumption_key(Cell(str(value), place), column, listing)
    if column.name.endswith("result"):
        return result_keys(Cell("; ".join(map(str, several)), place), column, listing)
    if column.name.endswith("values") and (like := borrowed(column.name, row)):
        return tuple(_value(like, x, place, to_check) for x in several)
    return _value(column, value, place, to_check)


def _rows(listing: Listing, rows: Any, source: str, to_check: _Checked) -> tuple[ListRow, ...]:
    rows = rows.to_dict("records") if hasattr(rows, "columns") else () if rows is None else rows
    keys = ", ".join(listing.columns)
    if not isinstance(rows, list | tuple) or not all(isinstance(row, Mapping) for row in rows):
        what = _("{key} needs a list of rows.", key=listing.key)
        raise refusal(Place(source), what, _("Their keys: {keys}.", keys=keys))
    found = []
    for number, row in enumerate(rows, 1):
        place = Place(_("{source}, {key} row {number}", source=source, key=listing.key, number=number))
        filled = {name: value for name, value in row.items() if value is not None and value == value}
        if wrong := [name for name in row if name not in listing.columns]:
            what = _('There is no column "{name}".', name=wrong[0])
            raise refusal(place, what, _("The columns are {keys}.", keys=keys))
        if absent := [name for name, column in listing.columns.items() if column.required and name not in filled]:
            raise refusal(place, _("The row has no {keys}.", keys=", ".join(absent)), _("Fill it."))
        cells: dict[str, Any] = {}
        for name, column in listing.columns.items():
            if listing in lists.WHAT_IF and name in filled:
                cells[name] = _what_if_value(listing, column, filled[name], cells, place, to_check)
            else:
                cells[name] = _value(column, filled.get(name, column.default), place, to_check)
        found.append(ListRow(cells, place))
    return tuple(found)


def _is_filled(value: Any) -> bool:
    return value is not None and not (isinstance(value, float) and value != value) and str(value) not in ("<NA>", "NaT")


def _sites(rows: Any, source: str, to_check: _Checked) -> tuple[ListRow, ...]:
    if hasattr(rows, "columns"):
        is_numbered = rows.index.name is None and rows.index.dtype.kind == "i"
        is_named = "name" in rows.columns or (is_numbered and has_names([*map(str, rows.columns)]))
        rows = (rows if is_named else rows.rename_axis("name").reset_index()).to_dict("records")
    if not isinstance(rows := () if rows is None else rows, list | tuple) or not all(
        isinstance(x, Mapping) for x in rows
    ):
        raise refusal(Place(source), _("{key} needs a list of rows.", key=lists.sites.key), _("Give each a name."))
    names, found, problems = list(dict.fromkeys(name for row in rows for name in row)), [], list[Problem]()
    samples = ([row[x] for row in rows[:200] if _is_filled(row.get(x))] for x in names)
    headings = {at: Heading(str(x), Place(source), y) for at, (x, y) in enumerate(zip(names, samples, strict=True))}
    columns = {names[at]: x for at, x in site_columns(headings, problems).items()}
    for number, row in enumerate(rows, 1):
        place = Place(_("{source}, {key} row {number}", source=source, key=lists.sites.key, number=number))
        cells: dict[str, Any] = {}
        for (key, like, unit, picks_sun), value in (
            (columns[x], y) for x, y in row.items() if x in columns and _is_filled(y)
        ):
            try:
                if key not in CATALOGUE:
                    is_number = is_carried(key) and isinstance(value, numbers.Real) and not isinstance(value, bool)
                    cells[key] = float(value) if is_number else str(value).strip()
                    cells |= {a.site.key: cells[key]} if picks_sun else {}
                elif unit and not like.is_text:
                    cells[key] = _value(
                        like, Values(str(a.currency.default)).number(Cell(value, place), like, unit), place, to_check
                    )
                elif (value := _value(like, value, place, to_check)) is not None:
                    cells[key] = value
            except InputError as error:
                problems += error.problems
        problems += [] if cells.get("name") else [Problem(place, _("The site has no name."), _("Fill it."))]
        found.append(ListRow(cells, place))
    if problems:
        raise InputError(problems)
    return tuple(found)


def from_program(changes: Mapping[str, Any], source: str) -> dict[str, Given]:
    """Numbers in plain units, a rate as a fraction; None for a blank."""
    place, found, problems = Place(source), {}, list[Problem]()
    to_check: _Checked = []
    for name, value in changes.items():
        try:
            if name == lists.sites.key:
                found[name] = Given(_sites(value, source, to_check), place)
            elif name in lists.LISTS:
                found[name] = Given(_rows(lists.LISTS[name], value, source, to_check), place)
            else:
                assumption = assumption_named(name, place)
                is_sought = asks_to_find(value, assumption, place)
                found[assumption.key] = Given(FIND if is_sought else _value(assumption, value, place, to_check), place)
        except InputError as error:
            problems += error.problems
    if problems := problems + check_values(to_check):
        raise InputError(problems)
    return found


def _typed(assumption: Assumption, text: str, place: Place, values: Values) -> float | str | None:
    if not text.strip() or assumption.is_text or says_find(text):
        return text.strip() or None
    with contextlib.suppress(ValueError):
        return float(text)
    bare_rate = assumption.unit == units.RATE and not getattr(read_number(text), "unit", "")
    return values.number(Cell(text, place), assumption, "fraction" if bare_rate else "")


def from_command_line(
    settings: Iterable[tuple[str, str]], study: Mapping[str, Given]
) -> tuple[dict[str, Given], list[Problem]]:
    """The values of --set, and any notices. A bare rate is a fraction, and nothing after = is a blank."""
    place, problems = Place("--set"), list[Problem]()
    values = Values(getattr(study.get(a.currency.key), "value", None) or str(a.currency.default))
    changes: dict[str, Any] = {}
    for name, text in sorted(
        settings, key=lambda x: find_assumption(x[0]) not in (a.foreign_currency, a.exchange_rate)
    ):
        try:
            assumption = assumption_named(name, place)
            so_far = {**study, **{key: Given(x, place) for key, x in changes.items()}}
            changes[assumption.key] = _typed(assumption, text, place, values.with_exchange(so_far))
        except InputError as error:
            problems += error.problems
    try:
        found = from_program(changes, place.file)
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(problems)
    return found, values.notices
