"""A plain table of irradiance on the horizontal, which the study's own coordinates place."""

import re
from dataclasses import replace

import numpy as np

from ...hourly.records import Weather
from ...language import _
from ..delimited.table import Table, plain_table
from ..delimited.text import DataFile
from ..series.layouts import find_readings
from ..series.readings import Subject
from ..series.sums import added
from .columns import MOST_W_M2
from .site import site_of
from .timeline import Series
from .weather import hourly_weather

HORIZONTAL = re.compile(r"\bghi\b|glob(al)? ?hor|horizontal global|allsky.sfc.sw.dwn")
_STRONGEST_W_M2 = 400  # at least, in a year


def _global_column(table: Table, columns: list[int], step_minutes: int) -> list[int]:
    found = [
        column for column in columns if HORIZONTAL.search(table.words(column)) and "clear" not in table.words(column)
    ]
    if len(found) != 1:
        what = _("The file does not have just one column of global horizontal irradiance.")
        raise table.file.refuse(what, _('Keep one such column, and head it "GHI (W/m2)".'))
    return found


def read_table(file: DataFile, utc_offset_hours: float | None, latitude_deg: float, longitude_deg: float) -> Weather:
    """Weather from dates and GHI alone. The air and the wind are assumed."""
    remedy = _("Give the date, the time and the GHI in W/m², for every hour or less of a year.")
    subject = Subject(
        choose=_global_column,
        combine=added,
        takes_days=False,
        for_steps=remedy,
        for_one_day=remedy,
        for_no_dates=remedy,
    )
    found = find_readings(plain_table(file), subject, utc_offset_hours)
    is_energy = found.step_minutes != 60 and re.search(r"wh|\bj\b|mj|kj", found.table.words(found.columns[0]))
    if is_energy or not _STRONGEST_W_M2 <= np.nanquantile(found.values, 0.995) <= MOST_W_M2:
        raise file.refuse(_("{column} does not look like irradiance in W/m².", column=found.label), remedy)
    global_w_m2 = np.where((found.values < -50) | (found.values > MOST_W_M2), np.nan, found.values.clip(0))
    site = site_of(file, latitude_deg, longitude_deg, utc_offset_hours, utc_offset_hours)
    series = Series(
        found.table, _("a table of irradiance"), found.minutes, {"global": global_w_m2}, timing=found.account
    )
    return replace(hourly_weather(series, site, utc_offset_hours), is_placed_by_study=True)
