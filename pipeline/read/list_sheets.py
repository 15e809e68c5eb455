"""The optional sheets that hold lists."""

import re
from typing import Any

from .. import units
from ..appraisals import RESULTS, find_result
from ..assumptions import lists
from ..assumptions.catalogue import CATALOGUE
from ..assumptions.inputs import ALL, BASE, Converted, Given, ListRow
from ..assumptions.kinds import Assumption, Listing
from ..assumptions.names import find_assumption, suggest_assumption
from ..assumptions.schema import check_values
from ..assumptions.spellings import means
from ..errors import InputError, Problem, refusal
from ..language import _, joined, quoted
from ..parse.names import did_you_mean, find_name, fold
from ..parse.numbers import read_number
from .headings import TOTAL, Headings, filled_columns, find_headings, how_to_head, ignored_column
from .main_sheet import Reading
from .sheets import Cell, Sheet
from .sites import head_row, read_sites_sheet
from .values import shown_text, text

_USUAL_RESULT_RATE = (0.01, 0.99)


def _parts(cell: Cell, commas_separate: bool) -> list[str]:
    whole = str(cell.value)
    separator = r"[;\n]" if re.search(r"[;\n]", whole) or not commas_separate else r",\s"
    return [part.strip() for part in re.split(separator, whole) if part.strip()]


def assumption_key(cell: Cell, column: Assumption, listing: Listing) -> str:
    label = text(cell, column)
    found = find_assumption(label)
    if found is None:
        remedy = suggest_assumption(label) or _("Pick one from the cell's list.")
        raise refusal(cell.place, _('There is no assumption "{name}".', name=label[:80]), remedy)
    if found.is_text and "values" not in listing.columns:
        what = _('"{label}" is not a number.', label=found.label)
        raise refusal(cell.place, what, _("Compare its choices in scenarios or a sweep."))
    return found.key


def result_keys(cell: Cell, column: Assumption, listing: Listing) -> tuple[str, ...]:
    whole = text(cell, column)
    labels = (
        [whole] if find_result(whole) or listing is not lists.sweeps else _parts(cell, commas_separate=True) or [whole]
    )
    for label in labels:
        if not find_result(label):
            names = RESULTS if "." in label else (line.label for line in RESULTS.values())
            remedy = did_you_mean(label, names) or _("Pick one from the cell's list.")
            raise refusal(cell.place, _('There is no result "{name}".', name=label[:80]), remedy)
    return tuple(line.key for line in map(find_result, labels) if line)


def _scenarios(cell: Cell, column: Assumption, reading: Reading) -> str:
    """The word for all of them as it is declared, unless a scenario has that name."""
    names = text(cell, column)
    is_taken = any(find_name(word, reading.columns) for word in (names, ALL))
    return ALL if means(names, ALL) and not is_taken else names


def borrowed(name: str, row: dict[str, Any]) -> Assumption | None:
    """What gives its unit to a what-if amount. None if the row does not name it."""
    if name == "target":
        line = RESULTS[row["result"][0]] if row.get("result") else None
        usual = _USUAL_RESULT_RATE if line and line.unit == units.RATE else None
        return Assumption(line.key, line.label, line.unit, "", usual=usual) if line else None
    return CATALOGUE.get(row.get("second_assumption" if name.startswith("second_") else "assumption") or "")


def _amount(cell: Cell, like: Assumption, reading: Reading) -> float | str:
    typed = read_number(cell.value) if isinstance(cell.value, str) else None
    if (unit := reading.rescaled.get(like.key)) and like.unit != units.RATE and not (typed and typed.unit):
        what = _(
            '"{label}" is given in {unit}, so this could be in {unit} or in {usual_unit}.',
            label=like.label,
            unit=unit,
            usual_unit=like.unit,
        )
        raise refusal(cell.place, what, _("Type the unit after the number."))
    return reading.values.read(cell, like)


def _what_if_value(cell: Cell, column: Assumption, listing: Listing, row: dict[str, Any], reading: Reading) -> Any:
    name = column.name
    if name.endswith("assumption"):
        return assumption_key(cell, column, listing)
    if name.endswith("result"):
        return result_keys(cell, column, listing)
    if name == "scenarios":
        return _scenarios(cell, column, reading)
    if column.unit != lists.BORROWED and not name.endswith("values"):
        return reading.values.read(cell, column)
    like = borrowed(name, row)
    if like is None:
        if name.startswith("second_") and "second_assumption" in row:
            what = _("There is no second assumption for this value.")
            raise refusal(cell.place, what, _("Name one, or clear the cell."))
        return None
    if not name.endswith("values"):
        if like.is_text:
            what = _('"{label}" is not a number.', label=like.label)
            raise refusal(cell.place, what, _("List its choices under Values."))
        return _amount(cell, like, reading)
    if not isinstance(cell.value, str):
        return (_amount(cell, like, reading),)
    parts = _parts(cell, commas_separate=True)
    if len(parts) == 1 and name == "values" and not like.is_text and re.search(r"\d[, ]\d", parts[0]):
        what = _('"{text}" could be one number or several.', text=parts[0][:60])
        raise refusal(cell.place, what, _("Put semicolons between values."))
    return tuple(_amount(Cell(part, cell.place), like, reading) for part in parts)


def _read_row(sheet: Sheet, number: int, listing: Listing, headings: Headings, reading: Reading) -> ListRow:
    values: dict[str, Any] = {}
    cells = {name: sheet.cell(number, headings.columns.get(name)) for name in listing.columns}
    # An item priced abroad may carry its own currency's sign.
    in_currency = reading.values.in_currency(shown_text(cells.get("currency")))
    for name, column in listing.columns.items():
        cell, place = cells[name], sheet.at(number, headings.columns.get(name, min(headings.columns.values())))
        try:
            if cell is None and column.required:
                remedy = joined([_("Fill it, or clear the row."), column.help])
                raise refusal(place, _('"{label}" is blank.', label=column.label), remedy)
            if cell is None:
                values[name] = None if column.default is None else column.stand_in
            elif name == "note":
                values[name] = shown_text(cell)
            elif listing in lists.WHAT_IF:
                values[name] = _what_if_value(cell, column, listing, values, reading)
            else:
                values[name] = in_currency.read(cell, column, headings.units[name])
        except InputError as error:
            reading.problems += error.problems
            reading.spoiled |= {listing.key, column.key}
            if listing not in lists.WHAT_IF:
                values[name] = column.stand_in if column.required or not column.is_text else None
    if values.get("exchange_rate") and isinstance(price := values.get("unit_price"), Converted):
        values["unit_price"] = price.abroad  # the row's own rate converts it
    places = {name: sheet.at(number, column) for name, column in headings.columns.items()}
    return ListRow(dict.fromkeys(listing.columns) | values, sheet.at(number, min(headings.columns.values())), places)


def _check_columns(sheet: Sheet, listing: Listing, headings: Headings, body: list[int], reading: Reading) -> bool:
    """Report the columns that are absent or unknown. False if the rows cannot be read."""
    absent = {column.label: column for name, column in listing.columns.items() if name not in headings.columns}
    problems = list(headings.problems)
    for column in filled_columns(sheet, body, headings.columns.values()):
        heading, place = headings.others.get(column, ""), sheet.at(headings.row, column)
        if heading and (meant := did_you_mean(heading, absent)):
            problems.append(Problem(place, _('The column "{heading}" is not known.', heading=heading[:60]), meant))
        else:
            reading.values.notices.append(Problem(place, ignored_column(heading)))
    if not problems and (needed := [quoted(label) for label, column in absent.items() if column.required]):
        what = _("The table has no column {headings}.", headings=joined(needed, ", "))
        problems.append(Problem(sheet.at(headings.row, 1), what, _("Add it.")))
    reading.problems += problems
    return not problems


def _data_rows(sheet: Sheet, listing: Listing, headings: Headings, reading: Reading) -> list[int]:
    """A row with only a note, or only an hour, a month or a year waiting for its figures, is not data."""
    idle = ("note", "hour", "month", "year") if listing is not lists.replacements else ("note",)
    columns, rows = [column for name, column in headings.columns.items() if name not in idle], []
    for row in sorted(sheet.rows):
        first = sheet.rows[row].get(min(headings.columns.values()))
        if row <= headings.row or not any(column in sheet.rows[row] for column in [*columns, *headings.others]):
            continue
        if first and TOTAL.fullmatch(fold(shown_text(first))):
            reading.values.notices.append(Problem(first.place, _("This row is a total, and is left out.")))
        else:
            rows.append(row)
    return rows


def fits(sheet: Sheet, listing: Listing) -> bool:
    """Whether a sheet has the headings that a list needs."""
    if listing is lists.sites:
        return head_row(sheet) is not None
    needed = {name for name, column in listing.columns.items() if column.required}
    return bool(find_headings(sheet, {name: x.label for name, x in listing.columns.items()}, needed.issubset))


def _read_sites(sheet: Sheet, reading: Reading) -> None:
    found = read_sites_sheet(sheet, reading.values)
    reading.problems += found.problems
    reading.values.notices += found.notices
    reading.spoiled |= {lists.sites.key} if found.problems else set()
    if found.rows:
        reading.columns[BASE][lists.sites.key] = Given(found.rows, sheet.place)


def read_list_sheet(sheet: Sheet, listing: Listing, reading: Reading) -> None:
    """Reads one list's rows into the base."""
    if listing is lists.sites:
        return _read_sites(sheet, reading)
    labels = {name: column.label for name, column in listing.columns.items()}
    headings = find_headings(sheet, labels, lambda names: len(names) >= 2)
    if headings is None:
        if any(len(cells) > 1 for cells in sheet.rows.values()):
            reading.problems.append(
                Problem(
                    sheet.place, _("No row has this sheet's headings."), joined([how_to_head(labels), listing.help])
                )
            )
            reading.spoiled.add(listing.key)
        return
    body = _data_rows(sheet, listing, headings, reading)
    if len(body) > listing.most_rows:
        what = _("The sheet has more than {count:,} rows.", count=listing.most_rows)
        raise refusal(sheet.place, what, _("Merge or remove some."))
    if not body:
        return
    if not _check_columns(sheet, listing, headings, body, reading):
        reading.spoiled.add(listing.key)
        return
    for name, unit in headings.units.items() if listing not in lists.WHAT_IF else ():
        reading.note_unit(listing[name], unit)
    rows = [_read_row(sheet, number, listing, headings, reading) for number in body]
    plain = [(name, column) for name, column in listing.columns.items() if name != "note"]
    cells = [(row, name, column) for row in rows for name, column in plain if isinstance(row[name], float | str)]
    invalid = {x.place: x for x in check_values((column, row[name], row.at(name)) for row, name, column in cells)}
    reading.problems += invalid.values()
    for row, name, column in cells:
        if row.at(name) in invalid and name in headings.columns:
            row[name] = column.stand_in
            reading.spoiled |= {listing.key, column.key}
    whole = [row for row in rows if all(row[name] is not None for name, column in plain if column.required)]
    reading.columns[BASE][listing.key] = Given(tuple(whole), sheet.place)
