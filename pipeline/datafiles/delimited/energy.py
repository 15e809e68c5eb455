"""Columns of power or energy: their unit, and their fill values."""

import re

import numpy as np

from ...language import _
from ...parse.typed_units import EnergyUnit, energy_units_in
from .cells import FILL_VALUES, lowered, quoted
from .table import Table

_OTHER_UNIT = re.compile(r"(?<![a-z])([km]?var?h?|[kmg]j|amps?|amperes?|volts?)(?![a-z])|[(\[](k?[av]|%|hz|°c)[)\]]")
_UNIT_LABEL = "units?|unites?|unidad(?:es|e)?|einheit|uom"
_LABELLED = re.compile(rf"[# ]*(?:[a-z]+ )?(?:{_UNIT_LABEL})(?: of measure(?:ment)?| de mesure)?\b[ :=]*(\D*)")
_VALUES_IN = re.compile(r"\b(?:values|readings|data|valeurs|donnees|valores|werte)\b[a-z ]* (?:in|en|em) ([a-z-]+)")
_TITLE_IN = re.compile(r"(?:[(\[]| in | en | em )([a-z-]+)[)\]]?$")
_NOT_OF_THE_ROWS = re.compile(r"total|peak|max|contract|subscri|souscri|sanction|capacit|size|price|tarif")
KWH = EnergyUnit("kWh", 1, is_power=False)


def energy_unit(table: Table, column: int) -> EnergyUnit | None:
    """The unit in a units row, in the column's heading, in a column of units or in the preamble."""
    upper = (row[column] for row in reversed(table.above))
    for text in (table.units[column], table.headings[column], *upper, " ".join(_listed(table))):
        units = energy_units_in(text)
        if len(units) > 1:
            raise table.file.refuse(
                _("{text} names more than one unit.", text=quoted(text)), _("Leave only the right one.")
            )
        if units:
            return units.pop()
    units = energy_units_in(" ".join(_stated_above(table)))
    return units.pop() if len(units) == 1 and not has_other_unit(table, column) else None


def has_other_unit(table: Table, column: int) -> bool:
    """Whether the column is headed as kVA, amperes or the like, which must not pass for kWh."""
    stated = "".join(f" ({text})" for text in (table.units[column], *_listed(table), *_stated_above(table)))
    return bool(_OTHER_UNIT.search(lowered(table.headings[column] + stated)))


def doubtful_units(table: Table) -> list[str]:
    """Units that the preamble mentions, other than after a number, and that would make kWh wrong a thousandfold."""
    prose = re.sub(r"\d ?[a-z]+", " ", table.file.preamble(table.preamble_lines))
    return sorted(unit.name for unit in energy_units_in(prose) if unit.kilo != 1)


def _listed(table: Table) -> list[str]:
    column = table.column(_UNIT_LABEL)
    return [] if column is None else sorted(set(table.texts(column)))[:5]


def _stated_above(table: Table) -> list[str]:
    """What the preamble gives as the rows' unit. A contract's kW or a total's kWh is not that."""
    lines = table.file.head[: table.preamble_lines]
    stated: list[str] = []
    for cells, below in zip(lines, [*lines[1:], []], strict=False):
        filled = [cell for cell in cells if cell]
        for column, cell in enumerate(cells):
            if _NOT_OF_THE_ROWS.search(cell):
                continue
            if label := _LABELLED.fullmatch(cell):
                beside = cells[column + 1 :] if cell == filled[0] else cells[column + 1 : column + 2]
                near = [text for text in (*beside, *below[column : column + 1]) if re.fullmatch(r"\W*[a-z]+\W*", text)]
                stated += [label[1]] if label[1] else near
            stated += _VALUES_IN.findall(cell) + (_TITLE_IN.findall(cell) if len(filled) == 1 else [])
    return stated


def energy_values(table: Table, column: int) -> np.ndarray:
    """A column's values, in the column's own unit, with NaN for fill values."""
    values = table.numbers(column)
    filled = np.isin(values, FILL_VALUES)
    # A large plant can really draw 999 W at night; then it shows other negative values of that size too.
    if filled.any() and (values[~filled] < values[filled].max() / 2).any():
        return values
    return np.where(filled, np.nan, values)
