"""A finished yield as one column of kWh, with or without times."""

import re

from ...hourly.records import Yield
from ..delimited.cells import lowered
from ..delimited.clock import read_intervals
from ..delimited.energy import KWH, energy_unit, energy_values, has_other_unit
from ..delimited.stamps import find_stamps
from ..delimited.table import plain_table
from ..delimited.text import DataFile
from .timeline import Series
from .yields import hourly_yield

_SUNLIGHT = r"m\^?2|m-2|irradia|radiation|insolation|allsky|\b(ghi|dni|dhi|poa|gti|globhor|globinc)\b|\bg\([hi]\)"
_PER_KWP = r"(/|\bper |\bpar |\bpor )kw[pc]?\b"


def read_column(file: DataFile, utc_offset_hours: float | None) -> Yield | None:
    if not any(cell[:1].isdigit() for cells in file.head for cell in cells):
        return None
    table = plain_table(file)
    stamps, stamp_columns = find_stamps(table)
    columns = table.number_columns(besides=stamp_columns)
    if len(columns) != 1:
        return None
    column = columns[0]
    heading = lowered(f"{table.headings[column]} {table.units[column]}").replace("_", " ")
    if re.search(_SUNLIGHT, heading) or has_other_unit(table, column):
        return None
    starts, step_minutes, timing = read_intervals(table, stamps, stamp_columns, utc_offset_hours)
    unit = energy_unit(table, column)
    if unit is None and step_minutes != 60:
        what = f"The file does not say whether {table.label(column)} is in kW or kWh."
        raise file.refuse(what, "Put the unit in the column's heading.")
    if unit is None:
        file.warnings.append("The solar file gives no unit, so it is read as kWh. Head the column with its unit.")
    unit = unit or KWH
    kw = energy_values(table, column) * unit.kw(step_minutes)
    series = Series(table, f"a plain column of {unit.name}", starts, {"output": kw}, timing=timing)
    return hourly_yield(series, None, utc_offset_hours, 1.0 if re.search(_PER_KWP, heading) else None)
