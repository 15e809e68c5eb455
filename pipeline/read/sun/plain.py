"""A finished yield as one column of kWh, with or without times."""

import re

import numpy as np

from pipeline.hourly.records import Yield
from pipeline.read.delimited import DataFile, EnergyUnit, fold, stamps_by_count, usual_step_minutes
from pipeline.read.sun import assemble
from pipeline.read.sun.timeline import Series

_SUNLIGHT = r"m\^?2|m-2|irradia|radiation|\b(ghi|dni|dhi|poa)\b"


def read_column(file: DataFile, utc_offset_hours: float | None) -> Yield | None:
    if not any(cell[:1].isdigit() for _, cells in file.head() for cell in cells):
        return None
    table = file.plain_table()
    stamps, used = table.find_stamps()
    columns = table.number_columns(besides=used)
    if len(columns) != 1 or re.search(_SUNLIGHT, fold(f"{table.headings[columns[0]]} {table.units[columns[0]]}")):
        return None
    minutes = stamps_by_count(table) if stamps is None else stamps.minutes
    step_minutes = usual_step_minutes(minutes) or 60
    unit = table.energy_unit(columns[0])
    source = f"a plain column of {unit.name}" if unit else "a plain column with no unit, taken as kWh"
    kw = (
        assemble.energy(table, columns[0]) * (unit or EnergyUnit("kWh", 1, False)).kwh(step_minutes) * 60 / step_minutes
    )
    ends = minutes.min() % 1440 == step_minutes and minutes.max() % 1440 == 0
    if stamps and stamps.utc_offset_minutes is not None:
        minutes = _on_site_clock(minutes, stamps.utc_offset_minutes, utc_offset_hours)
    series = Series(table, source, minutes, {"output": kw}, "end" if ends else "start")
    return assemble.hourly_yield(series, None, utc_offset_hours, None)


def _on_site_clock(minutes: np.ndarray, offsets_minutes: np.ndarray, utc_offset_hours: float | None) -> np.ndarray:
    """With no clock given, the stamps' smallest offset is the site's standard time."""
    clock_minutes = offsets_minutes.min() if utc_offset_hours is None else round(utc_offset_hours * 60)
    return minutes - offsets_minutes + clock_minutes
