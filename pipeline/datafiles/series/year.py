"""From the amount in each interval to one year of 8,760 hours."""

from collections.abc import Callable

import numpy as np

from ...hourly.records import MONTH_OF_DAY, delayed, month_totals, with_month_totals
from ...language import _, ngettext
from ...units import DAYS
from ..delimited.stamps import DAY_MINUTES
from .readings import Readings

MOST_MISSING = 0.1  # of the year, or of the week that stands for it
LEAP_DAY = 59  # counted from 0 on 1 January
THURSDAY = 3  # 1 January 1970
GIVE_A_YEAR = _("Export twelve whole months.")

Amount = Callable[[float], str]  # a total in the reader's own words, such as "12 kWh"


def keep_latest_year(readings: Readings, amount: Amount) -> None:
    """Drops all but the latest twelve months."""
    readings.keep(np.isfinite(readings.values))
    last = readings.minutes[-1]
    days = np.arange(last // DAY_MINUTES - DAYS, last // DAY_MINUTES + 1)
    has_leap_day = (_day_of_leap_year(days[1:]) == LEAP_DAY).any() or _day_of_leap_year(days[:1])[0] == LEAP_DAY
    recent = readings.minutes > last - (DAYS + has_leap_day) * DAY_MINUTES
    if not recent.all():
        readings.keep(recent)
        readings.account.append(
            _("Only its latest twelve months are used: {amount}.", amount=amount(readings.values.sum()))
        )
    first_day, last_day = map(str, (readings.minutes[[0, -1]] // DAY_MINUTES).astype("datetime64[D]"))
    if _day_of_leap_year(readings.minutes[:1] // DAY_MINUTES)[0]:
        readings.account.append(
            _(
                "The readings run from {first_day} to {last_day}, and each keeps its date in the year.",
                first_day=first_day,
                last_day=last_day,
            )
        )


def _day_of_leap_year(days: np.ndarray) -> np.ndarray:
    """Where dates (as days since 1970) fall in a calendar of 366 days."""
    dates = days.astype("datetime64[D]")
    firsts = dates.astype("datetime64[M]")
    month = firsts.astype(np.int64) % 12
    return np.searchsorted(MONTH_OF_DAY, month) + (month > 1) + (dates - firsts).astype(np.int64)


def days_covered(readings: Readings) -> float:
    return round(len(readings.minutes) * readings.step_minutes / DAY_MINUTES, 1)


def is_short(readings: Readings) -> bool:
    """Whether too much of a year is missing for its gaps to be filled."""
    on_leap_day = _day_of_leap_year(readings.minutes // DAY_MINUTES) == LEAP_DAY
    return bool((~on_leap_day).sum() * readings.step_minutes < (1 - MOST_MISSING) * DAYS * DAY_MINUTES)


def has_whole_week(readings: Readings) -> bool:
    of_week = np.unique(readings.minutes % (7 * DAY_MINUTES))
    return len(of_week) * readings.step_minutes >= (1 - MOST_MISSING) * 7 * DAY_MINUTES


def calendar_year(readings: Readings, amount: Amount) -> tuple[np.ndarray, tuple[int, ...]]:
    """8,760 hourly amounts, and the weekday of each day. A short record is repeated, and needs a whole week."""
    days, minute = np.divmod(readings.minutes, DAY_MINUTES)
    places = _day_of_leap_year(days)
    grid = np.full((DAYS + 1, DAY_MINUTES // readings.step_minutes), np.nan)
    grid[places, minute // readings.step_minutes] = readings.values
    leap_day, year = grid[LEAP_DAY], np.delete(grid, LEAP_DAY, axis=0)
    weekdays, repeats = _weekdays(days, places), is_short(readings)
    year = _repeated(readings, year, np.array(weekdays)) if repeats else _filled(readings, year, amount)
    hourly = year.reshape(DAYS * 24, -1).sum(axis=1)
    hourly = delayed(hourly, minute[0] % readings.step_minutes / 60)  # as when UTC hours meet a half-hour zone
    if np.isfinite(leap_day).any() and not repeats:
        totals = month_totals(hourly)
        totals[1] += np.nansum(leap_day)
        hourly = with_month_totals(hourly, totals)
        readings.account.append(
            _(
                "29 February is left out of the calendar, and its {amount} is spread over the rest of February.",
                amount=amount(np.nansum(leap_day)),
            )
        )
    return hourly, weekdays


def _repeated(readings: Readings, year: np.ndarray, weekdays: np.ndarray) -> np.ndarray:
    """Days with no readings take the measured days of their weekday in turn. A mean week would smooth the peaks."""
    days, minute = np.divmod(readings.minutes, DAY_MINUTES)
    dates, row = np.unique(days, return_inverse=True)
    measured = np.full((len(dates), year.shape[1]), np.nan)
    measured[row, minute // readings.step_minutes] = readings.values
    any_day, year = _mean_day(measured), year.copy()
    if np.isnan(any_day).any():
        raise readings.table.file.refuse(_("One time of day is missing on every day."), GIVE_A_YEAR)
    for weekday in range(7):
        copies = measured[(dates + THURSDAY) % 7 == weekday]
        usual = _mean_day(copies)
        usual = np.where(np.isnan(usual), any_day, usual)
        alike = np.flatnonzero(weekdays == weekday)
        empty = alike[np.isnan(year[alike]).all(axis=1)]
        year[empty] = copies[np.arange(len(empty)) % len(copies)]
        year[alike] = np.where(np.isnan(year[alike]), usual, year[alike])
    return year


def _mean_day(days: np.ndarray) -> np.ndarray:
    """NaN at a time of day that none has."""
    counts = np.isfinite(days).sum(axis=0)
    return np.where(counts, np.nansum(days, axis=0) / counts.clip(1), np.nan)


def _weekdays(days: np.ndarray, places: np.ndarray) -> tuple[int, ...]:
    """Each day keeps the weekday of its readings, and a day with none follows on from the nearest before it."""
    places, first = np.unique(places[::-1], return_index=True)  # of a date met twice, the later
    weekdays, kept = (days[::-1][first] + THURSDAY) % 7, places != LEAP_DAY
    places, weekdays = (places - (places > LEAP_DAY))[kept], weekdays[kept]
    before = np.maximum(np.searchsorted(places, np.arange(DAYS), side="right") - 1, 0)
    return tuple(((weekdays[before] + np.arange(DAYS) - places[before]) % 7).tolist())


def _filled(readings: Readings, year: np.ndarray, amount: Amount) -> np.ndarray:
    """Each gap takes the mean of the same time on the same weekday, in the nearest weeks that have it."""
    gaps = np.isnan(year)
    days_missing = gaps.sum() / year.shape[1]
    filled = year.copy()
    for days_away in range(7, DAYS, 7):
        if not np.isnan(filled).any():
            break
        earlier, later = np.roll(year, days_away, axis=0), np.roll(year, -days_away, axis=0)
        np.copyto(filled, (np.fmin(earlier, later) + np.fmax(earlier, later)) / 2, where=np.isnan(filled))
    if np.isnan(filled).any():
        raise readings.table.file.refuse(_("One time of day is missing in every week."), GIVE_A_YEAR)
    if gaps.any():
        hours = ngettext("{count:,g} hour", "{count:,g} hours", days_missing * 24)
        readings.table.file.warnings.append(
            ngettext(
                "{count:,} missing reading ({duration}) was filled from the same time in the nearest weeks, "
                "adding {amount}.",
                "{count:,} missing readings ({duration}) were filled from the same time in the nearest weeks, "
                "adding {amount}.",
                gaps.sum(),
                duration=hours,
                amount=amount(filled[gaps].sum()),
            )
        )
    return filled
