"""Columns of power or energy: their unit, and their fill values."""

import re
from typing import NamedTuple

import numpy as np

from .cells import FILL_VALUES, lowered, quoted
from .table import Table

_UNIT = re.compile(r"(?<![a-z/])(?<!per )(?:(k|m|g|kilo|mega|giga)[-_ ]?)?w(?:atts?)?[-_. ·]?(h|hrs?|hours?)?(?![a-z])")
_JOINED_UNIT = re.compile(r"(?<=[a-z]{2})([kKMG]?W[hH]?)\b")  # as in EnergyWh
_OTHER_UNIT = re.compile(r"(?<![a-z])([km]?var?h?|[kmg]j|amps?|amperes?|volts?)(?![a-z])|[(\[][av%][)\]]")
_PREFIXES = {"": ("W", 1e-3), "k": ("kW", 1.0), "m": ("MW", 1e3), "g": ("GW", 1e6)}


class EnergyUnit(NamedTuple):
    name: str
    kilo: float  # one of it in kW or kWh
    is_power: bool

    def kwh(self, step_minutes: int) -> float:
        return self.kilo * (step_minutes / 60 if self.is_power else 1)

    def kw(self, step_minutes: int) -> float:
        return self.kwh(step_minutes) * 60 / step_minutes


KW = EnergyUnit("kW", 1, is_power=True)
KWH = EnergyUnit("kWh", 1, is_power=False)


def energy_unit(table: Table, column: int) -> EnergyUnit | None:
    """The unit in a units row, in the column's heading or in a column of units."""
    unit_column = table.column("units?|unite|unidad|einheit|uom")
    listed = [] if unit_column is None else sorted(set(table.texts(unit_column)))[:5]
    for text in (table.units[column], table.headings[column], " ".join(listed)):
        found = _UNIT.findall(lowered(_JOINED_UNIT.sub(r" \1", text)))
        units = {(prefix[:1], hours[:1]) for prefix, hours in found}
        if len(units) > 1:
            raise table.file.refuse(f"{quoted(text)} names more than one unit.", "Leave only the right one.")
        if units:
            prefix, hours = units.pop()
            name, kilo = _PREFIXES[prefix]
            return EnergyUnit(name + hours, kilo, is_power=not hours)
    return None


def has_other_unit(table: Table, column: int) -> bool:
    """Whether the column is headed as kVA, amperes or the like, which must not pass for kWh."""
    return bool(_OTHER_UNIT.search(lowered(f"{table.headings[column]} ({table.units[column]})")))


def energy_values(table: Table, column: int) -> np.ndarray:
    """In the column's own unit, with NaN for fill values."""
    values = table.numbers(column)
    filled = np.isin(values, FILL_VALUES)
    # A large plant can really draw 999 W at night; then it shows other negative values of that size too.
    if filled.any() and (values[~filled] < values[filled].max() / 2).any():
        return values
    return np.where(filled, np.nan, values)
