"""Finds a table on a sheet by its headings, wherever it stands and in whatever order its columns come."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from ..assumptions.spellings import by_spelling
from ..errors import Problem
from ..hourly.records import MONTH_NAMES
from ..language import _, joined
from ..parse.names import fold
from .sheets import Sheet
from .values import shown_text

TOTAL = re.compile("(sub|sous|grand)?total(cost|general)?|sum|somme")
_MOIS = "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre"
_OTHER_WORDS = {
    "assumption": "assumptions hypothese hypotheses supuesto supuestos parameter parametre parametro",
    "value": "values valeur valor",
    "unit": "units unite unidad",
    "note": "notes nota notas remarque comment comments commentaire source",
    "item": "items article poste description component",
    "quantity": "qty quantite qte cantidad",
    "unit_price": "prixunitaire preciounitario unitcost",
    "currency": "devise monnaie moneda",
    "year": "annee ano",
    "cost": "cout coste costo",
    "month": "mois mes billingmonth",
    "kwh": "energy energie units consommation",
    "hour": "heure hora",
    "price": "prix precio",
    **{name[:3].lower(): f"{name.lower()} {french}" for name, french in zip(MONTH_NAMES, _MOIS.split(), strict=True)},
}


@dataclass
class Headings:
    """A sheet's row of headings, and the column of each."""

    row: int
    columns: dict[str, int] = field(default_factory=dict)  # by name
    units: dict[str, str] = field(default_factory=dict)  # as written in brackets
    others: dict[int, str] = field(default_factory=dict)  # headings that are not known
    problems: list[Problem] = field(default_factory=list)


def known_as(labels: Mapping[str, str]) -> dict[str, str]:
    """Each name by every folded way of writing it. A translation takes no word from another name."""
    translated = by_spelling((label, name) for name, label in labels.items())
    others = {word: name for name in labels for word in _OTHER_WORDS.get(name, "").split()}
    return translated | others | {fold(text): name for name, label in labels.items() for text in (name, label)}


def label_and_unit(heading: str) -> tuple[str, str]:
    """A heading's label, and any unit in brackets after it."""
    bracketed = re.fullmatch(r"([^(\[]+)[(\[](.*)[)\]]", heading)
    return (bracketed[1].strip(), bracketed[2].strip()) if bracketed else (heading, "")


def _headings(sheet: Sheet, row: int, names: Mapping[str, str]) -> Headings:
    found = Headings(row)
    for column, cell in sheet.rows[row].items():
        text = shown_text(cell)
        label, unit = label_and_unit(text)
        name = names.get(fold(label))
        if name is None or (name == "note" and name in found.columns):
            found.others[column] = text
        elif name in found.columns:
            what = _(
                'The heading "{heading}" repeats {cell}.', heading=text, cell=sheet.at(row, found.columns[name]).cell
            )
            found.problems.append(Problem(cell.place, what, _("Keep one such column, or rename the other.")))
        else:
            found.columns[name], found.units[name] = column, unit
    return found


def find_headings(sheet: Sheet, labels: Mapping[str, str], enough: Callable[[set[str]], bool]) -> Headings | None:
    """The first row whose known headings are enough."""
    names = known_as(labels)
    rows = (_headings(sheet, row, names) for row in sorted(sheet.rows))
    return next((found for found in rows if enough(set(found.columns))), None)


def ignored_column(heading: str) -> str:
    if heading:
        return _('The column "{heading}" is ignored.', heading=heading[:60])
    return _("The column with no heading is ignored.")


def how_to_head(labels: Mapping[str, str]) -> str:
    return _("Head the table's columns {headings}.", headings=joined(labels.values(), ", "))


def filled_columns(sheet: Sheet, rows: Iterable[int], read: Iterable[int]) -> list[int]:
    """The columns that hold something in these rows and are not read."""
    return sorted({column for row in rows for column in sheet.rows[row]} - set(read))
