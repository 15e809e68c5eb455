"""From stamped rows, over any years and with any gaps, to one year of 365 days."""

import calendar
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ...hourly.records import MONTH_DAYS, MONTH_NAMES
from ...language import _, joined, ngettext, pgettext
from ...units import HOURS
from ..delimited.stamps import DAY_MINUTES, usual_step_minutes
from ..delimited.table import Table

MOST_MISSING_IN_A_MONTH = 0.1
MOST_YEARS = 100
AIR = ("air", "wind")  # the columns that are states; all others are flows of light or energy
GIVE_A_YEAR = _("Give a file that covers all twelve months.")
_QUANTITIES = {
    "global": pgettext("quantity in a sun file", "global"),
    "direct": pgettext("quantity in a sun file", "direct"),
    "diffuse": pgettext("quantity in a sun file", "diffuse"),
    "in-plane": pgettext("quantity in a sun file", "in-plane"),
    "output": pgettext("quantity in a sun file", "output"),
    "air": pgettext("quantity in a sun file", "air"),
    "wind": pgettext("quantity in a sun file", "wind"),
}

Stamped = Literal["start", "end", "instant"]
Columns = dict[str, np.ndarray]


@dataclass
class Series:
    """What a reader found. The first column decides which rows count as missing, and which month is typical."""

    table: Table
    source: str  # a noun phrase, as in "The file is ..."
    minutes: np.ndarray
    columns: Columns
    stamped: Stamped = "start"
    late_hours: float = 0.0  # the values belong this long after their stamps
    timing: Sequence[str] = ()  # how the reader settled what the stamps mean, where the format does not say


@dataclass
class Year:
    """Means over 8,760 hours, or 365 days, on the file's own clock and with no gaps."""

    columns: Columns
    lag_hours: float = 0.0  # from the middle of each hour to the middle of its values
    instantaneous: bool = False
    clock_is_assumed: bool = False
    totals_by_year: dict[int, float] = field(default_factory=dict)  # of the first column, for whole years of several
    account: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def one_year(series: Series, daily: bool = False) -> Year:
    """One calendar year from a series of any length."""
    step = DAY_MINUTES if daily else step_minutes(series)
    starts = series.minutes - (step if series.stamped == "end" else 0)
    instant = series.stamped == "instant"
    year = Year({}, instantaneous=instant and step == 60)
    year.lag_hours = (float(np.median(starts % step)) - (step / 2 if instant else 0)) / 60 + series.late_hours
    year.account += [_steps_sentence(series, step), *series.timing]
    blocks = _month_blocks(series, starts // step, DAY_MINUTES // step)
    chosen = [_usable(series, blocks[month], month, year) for month in range(12)]
    whole = np.concatenate([_typical(series, chosen[month], month) for month in range(12)], axis=1)
    per_hour = max(60 // step, 1)
    for key, values in zip(series.columns, whole.reshape(len(whole), -1, per_hour).mean(axis=2), strict=True):
        if np.isnan(values).any():
            year.warnings.append(
                _("The file's {quantity} values have too many gaps, and are not used.", quantity=_QUANTITIES[key])
            )
        else:
            year.columns[key] = values
    if any(block.shape[1] == 29 for block in chosen[1].values()):
        year.account.append(_("29 February is left out of the calendar, and its energy is kept in February's total."))
    if any(len(found) > 1 for found in blocks):
        for number in set(chosen[0]).intersection(*chosen):
            year.totals_by_year[number] = sum(float(months[number][0].sum()) for months in chosen) / per_hour
        used = sum(map(len, chosen))
        covered = ngettext(
            "The file covers several years; {used} complete months were used and {count} incomplete one left out.",
            "The file covers several years; {used} complete months were used and {count} incomplete ones left out.",
            sum(map(len, blocks)) - used,
            used=used,
        )
        typical = _(
            "Each calendar month is the real one nearest to that month's mean, scaled to the mean, so it keeps "
            "its clear and cloudy days."
        )
        year.account.append(joined([covered, typical]))
    return year


def mean_months(table: Table, years: np.ndarray, months: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The mean of each calendar month (numbered from 1) over the years that have it; NaN where none does."""
    _refuse_repeats(table, years * 12 + months)
    known = np.isfinite(values)
    sums, counts = (np.bincount(months[known] - 1, weights, minlength=12) for weights in (values[known], None))
    return np.divide(sums, counts, out=np.full(12, np.nan), where=counts > 0)


def need_every_month(table: Table, means: np.ndarray) -> np.ndarray:
    missing = [name for name, mean in zip(MONTH_NAMES, means, strict=True) if np.isnan(mean)]
    if missing:
        raise table.file.refuse(_("The file has no value for {months}.", months=joined(missing, ", ")), GIVE_A_YEAR)
    return means


def by_year(totals: dict[int, float], unit: str, factor: float = 1.0) -> list[str]:
    years = [
        _("{total:,.1f} in {year}", total=total * factor, year=year)
        for year, total in sorted(totals.items())
        if year > 0
    ]
    return [_("Its complete years, in {unit}: {totals}.", unit=unit, totals=joined(years, "; "))] if years else []


def twelve_months(table: Table, values: np.ndarray) -> np.ndarray:
    """January to December, from a table with one row for each."""
    months = table.months(table.need("Month"))
    return need_every_month(table, mean_months(table, np.zeros_like(months), months, values))


def step_minutes(series: Series) -> int:
    """The time between a series' rows."""
    table, step = series.table, usual_step_minutes(series.minutes)
    if step and 60 % step:
        what = _("The rows are {minutes:,} minutes apart.", minutes=step)
        raise table.file.refuse(what, _("Export hourly values, or steps that divide an hour."))
    hours = len(series.minutes) * (step or 60) / 60
    if hours < HOURS * (1 - MOST_MISSING_IN_A_MONTH):
        what = ngettext(
            "The file holds only {count:,} hour, and a year has 8,760.",
            "The file holds only {count:,} hours, and a year has 8,760.",
            round(hours),
        )
        raise table.file.refuse(what, GIVE_A_YEAR)
    return step


def _steps_sentence(series: Series, step: int) -> str:
    rows = len(series.minutes)
    if step == DAY_MINUTES:
        return _("It has {rows:,} daily rows.", rows=rows)
    if series.stamped == "instant" and step == 60:
        minute = round(series.minutes[0] + series.late_hours * 60) % 60
        return _(
            "It has {rows:,} rows, 60 minutes apart, each a snapshot at minute {minute} of its hour.",
            rows=rows,
            minute=minute,
        )
    if series.stamped == "instant":
        return ngettext(
            "It has {rows:,} rows, {count} minute apart, each a snapshot.",
            "It has {rows:,} rows, {count} minutes apart, each a snapshot.",
            step,
            rows=rows,
        )
    if series.timing:
        return ngettext(
            "It has {rows:,} rows, {count} minute apart.",
            "It has {rows:,} rows, {count} minutes apart.",
            step,
            rows=rows,
        )
    if series.stamped == "end":
        return ngettext(
            "It has {rows:,} rows, {count} minute apart, each stamped at the end of its interval.",
            "It has {rows:,} rows, {count} minutes apart, each stamped at the end of its interval.",
            step,
            rows=rows,
        )
    return ngettext(
        "It has {rows:,} rows, {count} minute apart, each stamped at the start of its interval.",
        "It has {rows:,} rows, {count} minutes apart, each stamped at the start of its interval.",
        step,
        rows=rows,
    )


def _refuse_repeats(table: Table, keys: np.ndarray) -> None:
    order = np.argsort(keys, kind="stable")
    repeats = order[1:][np.diff(keys[order]) == 0]
    if len(repeats):
        remedy = _("Give one place, each time once, in standard time with no daylight saving.")
        # Where a row holds twelve months, the keys run down the table once for each.
        row = int(repeats.min()) % len(table.rows)
        raise table.refuse(row, _("This row's time is the same as an earlier row's."), remedy)


def _month_blocks(series: Series, slots: np.ndarray, per_day: int) -> list[dict[int, np.ndarray]]:
    """For each calendar month and each year that has it, an array by column, day and step, with NaN for gaps."""
    _refuse_repeats(series.table, slots)
    days = (slots // per_day).astype("datetime64[D]")
    firsts = days.astype("datetime64[M]")
    years, months = np.divmod(firsts.astype(np.int64) + 1970 * 12, 12)
    day, step = (days - firsts).astype(np.int64), slots % per_day
    if len(np.unique((months * 31 + day) * per_day + step)) == len(slots):
        years = np.zeros_like(years)  # a typical year, or one that does not start in January
    if len(np.unique(years)) > min(MOST_YEARS, 2 + 4 * len(slots) / per_day / 365):
        what = _("The rows are scattered over too many years.")
        raise series.table.file.refuse(what, _("Check the dates, and give at most {most} years.", most=MOST_YEARS))
    values = np.array(list(series.columns.values()))
    blocks: list[dict[int, np.ndarray]] = [{} for _month in range(12)]
    for key in np.unique(years * 12 + months):
        number, month = divmod(int(key), 12)
        rows = np.flatnonzero((years == number) & (months == month))
        block = np.full((len(values), MONTH_DAYS[month] + (month == 1), per_day), np.nan)
        block[:, day[rows], step[rows]] = values[:, rows]
        # Many sources leave out 29 February, and that is no gap.
        no_leap_day = month == 1 and np.isnan(block[0, 28]).mean() > 0.5
        blocks[month][number] = block[:, :28] if no_leap_day else block
    return blocks


def _usable(series: Series, found: dict[int, np.ndarray], month: int, year: Year) -> dict[int, np.ndarray]:
    """The complete copies of a calendar month; failing those, one pieced together, with its gaps filled."""
    complete = {number: block for number, block in found.items() if not np.isnan(block[0]).any()}
    name = MONTH_NAMES[month]
    if not found:
        raise series.table.file.refuse(_("The file has no values for {month}.", month=name), GIVE_A_YEAR)
    if not complete:
        pieced, *others = sorted((b.copy() for b in found.values()), key=lambda block: np.isnan(block[0]).sum())
        for other in others:
            shared = pieced[:, : other.shape[1]]
            np.copyto(shared, other[:, : shared.shape[1]], where=np.isnan(shared))
        complete = {-1: pieced}
    for column, key in enumerate(series.columns):
        gaps = np.concatenate([np.isnan(block[column]) for block in complete.values()])
        if key not in AIR and (gaps.mean() > MOST_MISSING_IN_A_MONTH or gaps.all(axis=0).any()):
            if column:
                continue  # a secondary column with such gaps is dropped, and estimated instead
            what = _(
                "{missing:,} of {month}'s {total:,} values are missing, too many to fill.",
                missing=gaps.sum(),
                month=name,
                total=gaps.size,
            )
            raise series.table.file.refuse(what, GIVE_A_YEAR)
        if gaps.any() and not gaps.all(axis=0).any():
            known = np.nanmean(np.concatenate([block[column] for block in complete.values()]), axis=0)
            for block in complete.values():
                np.copyto(block[column], known, where=np.isnan(block[column]))
            sentence = ngettext(
                "{count:,} missing {quantity} value in {month} was filled with the month's mean for its time.",
                "{count:,} missing {quantity} values in {month} were filled with the month's mean for their time.",
                gaps.sum(),
                quantity=_QUANTITIES[key],
                month=name,
            )
            minor = column and gaps.mean() <= MOST_MISSING_IN_A_MONTH
            (year.account if minor else year.warnings).append(sentence)
    return complete


def _typical(series: Series, copies: dict[int, np.ndarray], month: int) -> np.ndarray:
    """The copy nearest to the mean total, scaled to it. Averaging hour by hour would smooth the weather away."""
    blocks = list(copies.values())
    totals = np.array([block.sum(axis=(1, 2)) for block in blocks])
    typical = blocks[int(np.abs(totals[:, 0] - totals[:, 0].mean()).argmin())][:, : MONTH_DAYS[month]].copy()
    for column, key in enumerate(series.columns):
        if key in AIR:
            typical[column] += np.mean([block[column].mean() for block in blocks]) - typical[column].mean()
        elif typical[column].sum() > 0:
            typical[column] *= totals[:, column].mean() / typical[column].sum()
    return typical.reshape(len(typical), -1)


def days_in_months(years: np.ndarray, months: np.ndarray) -> np.ndarray:
    return MONTH_DAYS[months - 1] + ((months == 2) & np.array([calendar.isleap(year) for year in years]))
