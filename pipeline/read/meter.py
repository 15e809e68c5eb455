"""A meter file: a year of consumption in steps of up to an hour."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from pipeline.hourly.records import DAYS, MONTH_OF_DAY, Load, month_totals, with_month_totals
from pipeline.read.delimited import (
    DAY_MINUTES,
    EnergyUnit,
    Stamps,
    Table,
    fold,
    quoted,
    read_data_file,
    stamps_by_count,
    usual_step_minutes,
)

MOST_MISSING = 0.1  # of the year
FILL_VALUES = (-99, -999, -9999, -99999)
LEAP_DAY = 59  # counted from 0 on 1 January
GIVE_A_YEAR = "Export twelve months of readings, or give a yearly total in the workbook instead."

_LOAD = r"consum|conso|load|demand|usage|import|verbrauch|bezug|soutir|carga"
_NOT_LOAD = r"solar|solaire|\bpv\b|export|genera|produc|inject|einspeis|reacti|kvar|cost|price|tarif|volt|temp(?!s)"
_ENDS = r"\b(end|ending|fin|ende|bis)\b"
_STARTS = r"\b(start|starting|begin|beginning|debut|inicio|beginn|von)\b"


@dataclass
class Readings:
    """In order of time, and narrowed step by step to one year."""

    table: Table
    rows: np.ndarray
    minutes: np.ndarray
    kwh: np.ndarray
    step_minutes: int
    account: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def keep(self, which: np.ndarray) -> None:
        self.rows, self.minutes, self.kwh = self.rows[which], self.minutes[which], self.kwh[which]

    def sort(self) -> None:
        self.keep(np.argsort(self.minutes, kind="stable"))


def read_meter_file(
    path: Path, unit: str | None = None, column: str | None = None, utc_offset_hours: float | None = None
) -> Load:
    """`unit` serves when the heading names none, and `utc_offset_hours` when the stamps are marked as UTC."""
    table = read_data_file(path).plain_table()
    stamps, stamp_columns = table.find_stamps()
    load = _load_column(table, stamp_columns, column)
    minutes = stamps_by_count(table) if stamps is None else stamps.minutes
    readings = _readings(table, load, minutes, unit)
    if stamps is None:
        readings.account.append("It has no times, so it is taken to start at 00:00 on Monday 1 January.")
    else:
        _to_interval_starts(
            readings, stamps, fold(" ".join(table.headings[c] for c in stamp_columns)), utc_offset_hours
        )
    _keep_latest_year(readings)
    kwh, first_weekday = _calendar_year(readings)
    warnings = (*table.file.warnings, *readings.warnings)
    return Load(kwh=kwh, first_weekday=first_weekday, account=tuple(readings.account), warnings=warnings)


def _load_column(table: Table, stamp_columns: list[int], wanted: str | None) -> int:
    columns = table.number_columns(besides=stamp_columns)
    if not columns:
        raise table.file.refuse("The file has no column of readings.", "Give a column of kW or kWh, as plain numbers.")
    names = {c: fold(table.headings[c]).replace("_", " ") for c in columns}
    mend = f"Fill “Meter file column” with one of: {', '.join(map(table.label, columns[:12]))}."
    if wanted:
        name = fold(wanted).replace("_", " ")
        found = [c for c in columns if name in (names[c], f"column {c + 1}")]
        found = found or [c for c in columns if name == re.sub(r" ?[(\[].*", "", names[c])]
        if len(found) != 1:
            raise table.file.refuse(
                f"{'Several columns are' if found else 'No column is'} headed {quoted(wanted)}.", mend
            )
        return found[0]
    possible = [c for c in columns if not re.search(_NOT_LOAD, names[c])]
    found = possible if len(possible) == 1 else [c for c in possible if re.search(_LOAD, names[c])]
    if len(found) != 1:
        what = "Several columns could be the consumption." if possible else "No column is headed as consumption."
        raise table.file.refuse(what, mend)
    return found[0]


def _readings(table: Table, column: int, minutes: np.ndarray, unit_name: str | None) -> Readings:
    step = usual_step_minutes(minutes)
    if not step or 60 % step:
        what = f"The readings are {step:,} minutes apart." if step else "The readings all have the same time."
        raise table.file.refuse(what, "Export one reading a row, every 15, 30 or 60 minutes, with its date and time.")
    unit = _unit(table, column, unit_name, step)
    values = table.numbers(column)
    values[np.isin(values, FILL_VALUES)] = np.nan
    _check_values(table, column, values, minutes)
    kwh = values.clip(0) * unit.kwh(step)
    readings = Readings(table, np.arange(len(kwh)), minutes.copy(), kwh, step)
    readings.account.append(
        f"The meter file has {len(kwh):,} readings in {table.label(column)}, {step} minutes apart and read as "
        f"{unit.name}. They add up to {np.nansum(kwh):,.1f} kWh."
    )
    return readings


def _unit(table: Table, column: int, given: str | None, step_minutes: int) -> EnergyUnit:
    choices = {"kw": EnergyUnit("kW", 1, True), "kwh": EnergyUnit("kWh", 1, False)}
    stated, chosen = table.energy_unit(column), choices.get(fold(given or ""))
    mend = "Fill “Meter file unit” with kW or kWh."
    if given and not chosen:
        raise table.file.refuse(f"{quoted(given)} is not a unit of a meter file.", mend)
    if stated and chosen and stated.kwh(step_minutes) != chosen.kwh(step_minutes):
        table.file.warnings.append(
            f"The file says {stated.name}, so the “Meter file unit” of {chosen.name} is not used."
        )
    if not stated and not chosen and step_minutes != 60:
        what = (
            f"The file does not say whether {table.label(column)} is in kW or kWh, "
            f"and one gives {60 // step_minutes} times the consumption of the other."
        )
        raise table.file.refuse(what, mend)
    return stated or chosen or choices["kwh"]


def _check_values(table: Table, column: int, values: np.ndarray, minutes: np.ndarray) -> None:
    in_order = values[np.argsort(minutes, kind="stable")]
    known, label = in_order[np.isfinite(in_order)], table.label(column)
    if not (known > 0).any():
        raise table.file.refuse(f"There is no consumption in {label}.", "Give the consumption as positive numbers.")
    high = np.quantile(known[known > 0], 0.99)
    if (negative := values < -1e-4 * high).any():
        what = f"{values[negative][0]:g} in {label} is negative, as when a meter nets off exports."
        raise table.refuse(int(negative.argmax()), what, "Give the consumption alone, before any generation.")
    if (stray := values > 100 * high).any():
        what = f"{values[stray][0]:g} in {label} is over 100 times the other high readings."
        raise table.refuse(int(stray.argmax()), what, "Correct it, or leave the cell empty.")
    changes = np.diff(known)
    if (changes > 0).sum() > 100 * ((changes < 0).sum() + 1):
        what = f"The values in {label} only rise, so they are the meter's running total."
        raise table.file.refuse(what, "Give the consumption in each interval: each reading less the one before.")


def _to_interval_starts(readings: Readings, stamps: Stamps, heading: str, utc_offset_hours: float | None) -> None:
    """Put the readings in order, each at the start of its interval in standard time."""
    if readings.minutes[0] > readings.minutes[-1]:
        readings.keep(np.arange(len(readings.rows))[::-1])  # so that a repeated hour keeps its true order
    readings.sort()
    at_end = _stamped_at_end(readings, heading.replace("_", " "))
    offsets = stamps.utc_offset_minutes
    if offsets is None and re.search(r"\b(utc|gmt)\b(?! ?[-+])", heading.replace("_", " ")):
        offsets = np.zeros_like(stamps.minutes)
    if offsets is None:
        _undo_daylight_saving(readings)
    else:
        _apply_offsets(readings, offsets[readings.rows], utc_offset_hours)
    readings.minutes -= readings.step_minutes * at_end
    readings.sort()
    _drop_repeats(readings)


def _stamped_at_end(readings: Readings, heading: str) -> bool:
    step = readings.step_minutes
    if ((readings.minutes + 1) % step == 0).all() and step > 1:
        readings.minutes += 1  # 00:14, 00:29 ... 23:59 are the last minutes of their intervals
        heading = "end"
    first, last = readings.minutes[[0, -1]] % DAY_MINUTES
    said_end, said_start = bool(re.search(_ENDS, heading)), bool(re.search(_STARTS, heading))
    at_end = said_end if said_end != said_start else bool(first == step and last == 0)
    sure = said_end != said_start or at_end or first == 0
    readings.account.append(
        f"Each time {'is' if sure else 'is assumed to be'} the {'end' if at_end else 'start'} of its interval."
    )
    return at_end


def _apply_offsets(readings: Readings, offsets_minutes: np.ndarray, utc_offset_hours: float | None) -> None:
    clock_minutes = int(offsets_minutes.min())
    if not offsets_minutes.any() and utc_offset_hours is None:
        readings.warnings.append("The meter's times are in UTC and the site's clock is not given, so they stay in UTC.")
    elif not offsets_minutes.any():
        clock_minutes = round((utc_offset_hours or 0) * 60)
    readings.minutes += clock_minutes - offsets_minutes
    readings.account.append(f"The times were put on standard time, {clock_minutes / 60:+g} hours from UTC.")


def _undo_daylight_saving(readings: Readings) -> None:
    """A clock that changes skips an hour one night and repeats one months later; a gap alone is only a gap."""
    minutes, step = readings.minutes, readings.step_minutes
    at_night = (minutes[1:] + 60) % DAY_MINUTES <= 5 * 60 + step
    repeated = np.r_[False, (np.diff(minutes) == 0) & at_night]
    skips = minutes[1:][(np.diff(minutes) == step + 60) & at_night]
    nights = (minutes + 60) // DAY_MINUTES
    summer = np.zeros(len(minutes), dtype=bool)
    for night in np.unique(nights[repeated])[:200]:
        again = minutes[repeated & (nights == night)]
        days_away = (skips - again[0]) / DAY_MINUTES
        before, after = skips[(days_away > -250) & (days_away < -100)], skips[(days_away > 100) & (days_away < 260)]
        if len(again) * step != 60 or not (len(before) or len(after)):
            continue
        if len(before) or again[0] - minutes[0] < 250 * DAY_MINUTES:
            summer |= (minutes >= (before[-1] if len(before) else minutes[0])) & (minutes <= again[-1])
            summer &= ~(repeated & (nights == night))
        if len(after) and minutes[-1] - after[0] < 250 * DAY_MINUTES and not repeated[minutes > after[0]].any():
            summer |= minutes >= after[0]
    if summer.any():
        readings.minutes = minutes - 60 * summer
        readings.account.append("The meter's clock follows daylight saving; its summer times were moved back an hour.")


def _drop_repeats(readings: Readings) -> None:
    step, table = readings.step_minutes, readings.table
    off_step = readings.minutes % step != np.bincount(readings.minutes % step).argmax()
    if off_step.any():
        what = f"This reading is out of step with the others, which are {step} minutes apart."
        raise table.refuse(int(readings.rows[off_step][0]), what, "Export the whole year with one interval.")
    again = np.r_[False, np.diff(readings.minutes) == 0]
    differs = again & ~np.isclose(readings.kwh, np.roll(readings.kwh, 1), equal_nan=True)
    if differs.any():
        what = "This time appears twice, with different readings."
        raise table.refuse(int(readings.rows[differs][0]), what, "Give one meter, with one reading for each time.")
    if again.any():
        readings.warnings.append(f"{again.sum():,} rows repeat another row, and were counted once.")
        readings.keep(~again)


def _keep_latest_year(readings: Readings) -> None:
    readings.keep(np.isfinite(readings.kwh))
    last = readings.minutes[-1]
    days = np.arange(last // DAY_MINUTES - DAYS, last // DAY_MINUTES + 1)
    has_leap_day = (_day_of_leap_year(days[1:]) == LEAP_DAY).any() or _day_of_leap_year(days[:1])[0] == LEAP_DAY
    recent = readings.minutes > last - (DAYS + has_leap_day) * DAY_MINUTES
    if not recent.all():
        readings.keep(recent)
        readings.account.append(f"Only its latest twelve months are used: {readings.kwh.sum():,.1f} kWh.")
    first_day, last_day = (readings.minutes[[0, -1]] // DAY_MINUTES).astype("datetime64[D]")
    if _day_of_leap_year(readings.minutes[:1] // DAY_MINUTES)[0]:
        readings.account.append(
            f"The readings run from {first_day} to {last_day}, and each keeps its date in the year."
        )


def _day_of_leap_year(days: np.ndarray) -> np.ndarray:
    """Where dates (as days since 1970) fall in a calendar of 366 days."""
    dates = days.astype("datetime64[D]")
    firsts = dates.astype("datetime64[M]")
    month = firsts.astype(np.int64) % 12
    return np.searchsorted(MONTH_OF_DAY, month) + (month > 1) + (dates - firsts).astype(np.int64)


def _calendar_year(readings: Readings) -> tuple[np.ndarray, int]:
    """8,760 hours of kWh, and the weekday of 1 January."""
    days, minute = np.divmod(readings.minutes, DAY_MINUTES)
    places = _day_of_leap_year(days)
    grid = np.full((DAYS + 1, DAY_MINUTES // readings.step_minutes), np.nan)
    grid[places, minute // readings.step_minutes] = readings.kwh
    leap_day, year = grid[LEAP_DAY], np.delete(grid, LEAP_DAY, axis=0)
    kwh = _filled(readings, year).reshape(DAYS * 24, -1).sum(axis=1)
    if np.isfinite(leap_day).any():
        totals = month_totals(kwh)
        totals[1] += np.nansum(leap_day)
        kwh = with_month_totals(kwh, totals)
        readings.account.append(
            f"29 February is left out of the calendar, and its {np.nansum(leap_day):,.1f} kWh is spread over the "
            "rest of February."
        )
    thursday = 3  # 1 January 1970
    votes = np.bincount((days + thursday - places + (places > LEAP_DAY))[places != LEAP_DAY] % 7)
    if (astray := round(DAYS * (1 - votes.max() / votes.sum()))) > 0:
        readings.account.append(
            f"Weekdays are those of most of the year; on {astray} days they differ from the meter's."
        )
    return kwh, int(votes.argmax())


def _filled(readings: Readings, year: np.ndarray) -> np.ndarray:
    """Each gap takes the mean of the same time on the same weekday, in the nearest weeks that have it."""
    gaps = np.isnan(year)
    days_missing = gaps.sum() / year.shape[1]
    if gaps.mean() > MOST_MISSING:
        what = f"The readings cover only {DAYS - days_missing:,.0f} days of a year; at most {MOST_MISSING:.0%} can be filled."
        raise readings.table.file.refuse(what, GIVE_A_YEAR)
    filled = year.copy()
    for days_away in range(7, DAYS, 7):
        if not np.isnan(filled).any():
            break
        earlier, later = np.roll(year, days_away, axis=0), np.roll(year, -days_away, axis=0)
        np.copyto(filled, (np.fmin(earlier, later) + np.fmax(earlier, later)) / 2, where=np.isnan(filled))
    if np.isnan(filled).any():
        raise readings.table.file.refuse("One time of day is missing in every week.", GIVE_A_YEAR)
    if gaps.any():
        readings.warnings.append(
            f"{gaps.sum():,} missing readings ({days_missing * 24:,g} hours) were filled from the same time in the "
            f"nearest weeks, adding {filled[gaps].sum():,.1f} kWh."
        )
    return filled
