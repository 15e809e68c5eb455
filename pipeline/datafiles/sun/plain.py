"""A finished yield as a column of a table of no known layout, with or without times."""

import re
from functools import partial

import numpy as np
import pandas as pd

from ...errors import InputError, LacksCoordinates
from ...hourly.records import Yield
from ...language import _, joined
from ...parse.typed_units import EnergyUnit
from ..delimited.cells import quoted
from ..delimited.energy import KWH, doubtful_units, energy_unit, has_other_unit
from ..delimited.stamps import DAY_MINUTES
from ..delimited.table import Table, plain_table
from ..delimited.text import DataFile
from ..series.layouts import find_readings
from ..series.readings import Readings, Subject
from ..series.register import take_differences
from ..series.sums import added
from .irradiance import HORIZONTAL
from .timeline import Series
from .yields import PER_KWP, daily_yield, hourly_yield

GIVE_A_KNOWN_FILE = _(
    "Give an EPW, TMY3, SAM/NSRDB, PVGIS, NASA POWER, Open-Meteo, Solargis, renewables.ninja, PVWatts or PVsyst file "
    "as it was downloaded, or a column of the plant's hourly output."
)
_SUNLIGHT = re.compile(
    r"m ?(\^|\*\*)?-?2|irradia|radiation|insolation|rayonnement|ensoleil|allsky|clrsky|shortwave|pyrano|sunshine"
    r"|\b(irr|ghi|dni|dhi|bni|dif|poa|gti|ebh|glob ?(hor|inc|eff)|ssrd?c?|fdir|tisr|rsds|sw ?(down|dwn|gdn))\b"
    r"|\b[ghi] [gdb][hnk]\b|\b[gh][bdr]?\([hin]\)|\bglobal\b|sq ?m|\brad\b|eclairement|\bgpoa"
)
_OUTPUT = re.compile(r"yield|produc|generat|output|\bpv|solar|solaire|ertrag")
_NOT_ALL_OUTPUT = re.compile(
    r"\bdc\b|\bto |\bmax|peak|self|export|forecast|expected|theoreti|genset|generator|specific"
    r"|\bdg\b|groupe|diesel|estimat|target|prevu|conso|consum"
)
_WATTS_M2 = (400, 1500)  # between which the strongest sunlight of a year lies
_DAYLIGHT_HOURS = 4  # either side of noon, in which a blank is never the night


def read_column(file: DataFile, utc_offset_hours: float | None, wanted: str | None) -> Yield | None:
    """The plant's output from a table of no known layout, or None if the file holds no numbers."""
    if not any(cell[:1].isdigit() for cells in file.head for cell in cells):
        return None
    unused = _(
        "The file has a day to a row, so the “Solar file column” of {heading} is not used.",
        heading=quoted(wanted or ""),
    )
    subject = Subject(
        choose=partial(_output_columns, wanted=wanted),
        combine=added,
        takes_days=True,
        unused_column=unused if wanted else "",
        for_steps=_(
            "Export the plant's output for every hour or less, or for every day. Or type the first-year energy."
        ),
        for_one_day=GIVE_A_KNOWN_FILE,
        for_no_dates=GIVE_A_KNOWN_FILE,
    )
    table = plain_table(file)
    if len(table.headings) == 1 and _SUNLIGHT.search(table.words(0)):  # whatever else is wrong with it
        raise _irradiance(table, 0)
    readings = find_readings(table, subject, utc_offset_hours)
    table, column, step = readings.table, readings.columns[0], readings.step_minutes
    if not np.nansum(readings.values) > 0:
        raise file.refuse(_("The file's output adds up to nothing."), _("Check that the right column was exported."))
    is_total = _is_counter(readings)
    unit = _unit(readings, is_total)
    if is_total:
        _as_running_total(readings)
        take_differences(readings)
    if wanted or len(table.headings) > 2:
        source = _("a table with {unit} in {column}", unit=unit.name, column=readings.label)
    else:
        source = _("a plain column of {unit}", unit=unit.name)
    kwp = 1.0 if re.search(PER_KWP, table.words(column)) else None
    if step == DAY_MINUTES:
        columns = {"output": readings.values * unit.kilo}
        return daily_yield(Series(table, source, readings.minutes, columns, timing=readings.account[:-1]), kwp)
    minutes, kw = _with_nights(readings, readings.values * unit.kw(step))
    return hourly_yield(
        Series(table, source, minutes, {"output": kw}, timing=readings.account), None, utc_offset_hours, kwp
    )


def _irradiance(table: Table, column: int) -> InputError:
    what = _(
        "{column} is irradiance, which cannot be turned into output without the site's coordinates, and the "
        "file is in no known format that gives them.",
        column=table.label(column),
    )
    if not any(HORIZONTAL.search(table.words(x)) for x in range(len(table.headings))):
        return table.file.refuse(what, GIVE_A_KNOWN_FILE)
    remedy = joined([_("Fill the study's latitude and longitude."), GIVE_A_KNOWN_FILE])
    return LacksCoordinates(table.file.refuse(what, remedy).problems)


def _output_columns(table: Table, columns: list[int], step_minutes: int, wanted: str | None) -> list[int]:
    outputs = [column for column in columns if not _SUNLIGHT.search(table.words(column))]
    offered = [c for c in outputs if energy_unit(table, c) or _OUTPUT.search(table.words(c))]
    remedy = GIVE_A_KNOWN_FILE
    if offered:
        remedy = _(
            "If one holds the plant's output, fill “Solar file column” with it: {columns}.",
            columns=table.labels(offered),
        )
    plain = [c for c in offered if _OUTPUT.search(table.words(c)) and not _NOT_ALL_OUTPUT.search(table.words(c))]
    if wanted:
        chosen = table.named(wanted, columns, remedy)
    elif len(offered) == len(plain) == 1 and energy_unit(table, plain[0]):
        chosen = plain
    elif len(columns) == 1 or (not offered and outputs != columns):
        chosen = [next(c for c in columns if len(columns) == 1 or c not in outputs)]
    else:
        what = _("The file is not in a known format of weather or solar yield, and has several columns.")
        raise table.file.refuse(what, joined(dict.fromkeys([remedy, GIVE_A_KNOWN_FILE])))
    if not wanted and re.search(r"consum|conso|\bload\b", table.words(chosen[0])):
        told = _(
            "{column} is read as the plant's output, although it is headed as consumption.",
            column=table.label(chosen[0]),
        )
        table.file.warnings.append(told)
    if sunlight := [column for column in chosen if column not in outputs]:
        raise _irradiance(table, sunlight[0])
    return chosen


def _unit(readings: Readings, is_total: bool) -> EnergyUnit:
    table, column, label = readings.table, readings.columns[0], readings.label
    head_it = _("Put the unit in the column's heading.")
    if has_other_unit(table, column):
        raise table.file.refuse(_("{column} is not in watts or watt-hours.", column=label), _("Give it in kW or kWh."))
    if unit := energy_unit(table, column):
        if unit.is_power and (is_total or readings.step_minutes == DAY_MINUTES):
            what = _("{column} holds totals of energy, but {unit} is a unit of power.", column=label, unit=unit.name)
            raise table.file.refuse(what, _("Give it in kWh."))
        return unit
    if readings.step_minutes != 60 or is_total or doubtful_units(table):
        what = _("The file does not say whether {column} is in kW, kWh or another unit.", column=label)
        raise table.file.refuse(what, head_it)
    # Sunlight goes by many names, so its size is tested too: in W/m², and in J/m² an hour.
    strongest = np.nanquantile(readings.values, 0.995)
    if any(_WATTS_M2[0] <= strongest / per_watt <= _WATTS_M2[1] for per_watt in (1, 3600)):
        what = _(
            "{column} has no unit, and its values could be irradiance rather than the plant's output.", column=label
        )
        raise table.file.refuse(what, joined([head_it, GIVE_A_KNOWN_FILE]))
    table.file.warnings.append(_("The solar file gives no unit, so it is read as kWh. Head the column with its unit."))
    return KWH


def _is_counter(readings: Readings) -> bool:
    """Output falls about as often as it rises. A counter falls only when it starts again."""
    changes = np.diff(readings.values[np.isfinite(readings.values)])
    return bool((changes > 0).sum() > 10 + 4 * (changes < 0).sum())


def _on_every_step(minutes: np.ndarray, values: np.ndarray, step: int) -> pd.Series:
    """Whole days, with NaN where there is no row."""
    first = minutes[0] - minutes[0] % DAY_MINUTES // step * step
    days = (minutes[-1] - first) // DAY_MINUTES + 1
    return pd.Series(values, minutes).reindex(first + step * np.arange(days * DAY_MINUTES // step))


def _as_running_total(readings: Readings) -> None:
    """A counter that restarts each day or month carries on instead, and one that sleeps at night stands still."""
    readings.keep(np.isfinite(readings.values))
    shown = pd.Series(readings.values).replace(0, np.nan)
    # An inverter that is asleep or out of reach shows 0, and then carries on from where it was.
    before, after = shown.ffill(), shown.bfill()
    carries_on = (after >= before) | after.isna() | (before.isna() & (after > 100 * shown.diff().abs().quantile(0.99)))
    readings.keep(~(shown.isna() & carries_on).to_numpy())
    values, step = readings.values, readings.step_minutes
    restarts = np.r_[False, values[1:] < values[:-1] / 2]
    if restarts.sum() >= 11:
        readings.values = values + np.cumsum(restarts * np.r_[0, values[:-1]])
        readings.table.file.warnings.append(
            _(
                "{column} is a counter that restarts {count:,} times. Only its rises are counted.",
                column=readings.label,
                count=restarts.sum(),
            )
        )
    totals = _on_every_step(readings.minutes, readings.values, step)
    rows = pd.Series(readings.rows, readings.minutes).reindex(totals.index).ffill().bfill()
    is_night = totals.isna().groupby(totals.index % DAY_MINUTES).transform("mean") > 0.5
    totals = totals.fillna(totals.ffill().bfill().where(is_night))
    readings.rows, readings.minutes, readings.values = rows.to_numpy(int), totals.index.to_numpy(), totals.to_numpy()


def _with_nights(readings: Readings, kw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Inverters sleep at night, and leave blanks or no rows. Those are zeros; a blank in daylight is still a gap."""
    output = _on_every_step(readings.minutes, kw, readings.step_minutes)
    if not output.isna().any():
        return readings.minutes, kw
    minutes = output.index.to_numpy()
    of_day, months = minutes % DAY_MINUTES, minutes.astype("datetime64[m]").astype("datetime64[M]").astype(int)
    filled = output.fillna(0).clip(lower=0)
    usual = filled.groupby([months, of_day]).transform("mean")
    turn = np.exp(2j * np.pi * of_day / DAY_MINUTES)
    from_noon_hours = np.abs(np.angle(turn / (filled.to_numpy() @ turn))) * 12 / np.pi
    is_dark = (usual <= 0.05 * usual.groupby(months).transform("max")) & (from_noon_hours > _DAYLIGHT_HOURS)
    is_dark &= output.notna().groupby(minutes // DAY_MINUTES).transform("any")  # a day with no readings is all a gap
    if (output.isna() & is_dark).sum() > 1:
        readings.account.append(_("Blank nights count as no output."))
    output = output.mask(output.isna() & is_dark, 0).dropna()
    return output.index.to_numpy(), output.to_numpy()
