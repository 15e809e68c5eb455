"""Columns of dates and times as minutes since 1970."""

import contextlib
import re
from datetime import date
from typing import NamedTuple

import numpy as np

from ...hourly.records import MONTH_NAMES
from ...language import _, ngettext
from .cells import lowered, month_number, quoted
from .table import Table

DAY_MINUTES = 1440

_DATE = re.compile(
    r"(?:(\d{4})(\d\d)(\d\d)|(\d{1,4}|[a-z]{3,10})[-/., ]+(\d{1,2}|[a-z]{3,10})[-/., ]+(\d{4}|\d{1,2})(?![\d:]\d))"
    r"[t:,_ ]*(.*)"
)
_TIME = re.compile(
    r"(\d{1,2})(?:[:h.]?(\d\d)(?::(\d\d)(?:[.,]\d+)?)?|h)? ?(?:([ap])\.? ?m\.?)? ?"
    r"(z|utc|gmt)? ?(?:([-+])(\d\d):?(\d\d)?)?"
)
_CLOCK = r"\d{1,2}(?:[:h]\d\d|h)(?: ?[ap]m)?"
_TIME_RANGE = re.compile(rf"({_CLOCK}) ?[-–] ?{_CLOCK}")
_TO_A_LATER_STAMP = re.compile(
    r"(?<=\d:\d\d)(.{0,10}?) ?(?:[-–—/]|to|a|au) ?\d{1,4}[-/. ]\w{1,10}[-/. ]\d{1,4}.*\d:\d\d.*"
)
_COMPACT = re.compile(r"[12][0-9]{7}:[0-9]{4}")  # PVGIS's, of which a portfolio may have thousands of files
_SERIAL = re.compile(r"\d{5}([.,]\d+)?")  # a spreadsheet's count of days
_UNIX = re.compile(r"(1[0-8]\d{8})((?:\d{3}){0,3})([.,]\d+)?")  # seconds from 2001 to 2030, or their thousandths
_ROWS_A_DAY = (24, 48, 96, 144, 288)
_UNIX_EPOCH = date(1970, 1, 1).toordinal()
_EXCEL_DAY_OF_UNIX_EPOCH = 25569


class Stamps(NamedTuple):
    """The rows' dates and times, as minutes since 1970."""

    minutes: np.ndarray  # since 1970, as the clock showed them
    utc_offset_minutes: np.ndarray | None = None  # where each stamp carries one
    exact_minutes: np.ndarray | None = None  # before their seconds were rounded, where they have any


def _stamps(exact_minutes: np.ndarray, utc_offset_minutes: np.ndarray | None = None) -> Stamps:
    return Stamps(np.floor(exact_minutes + 0.5).astype(np.int64), utc_offset_minutes, exact_minutes)


def stamps_from_parts(
    table: Table, year: int | None, month: int, day: int, hour: int | None = None, minute: int | None = None
) -> np.ndarray:
    """Minutes since 1970 from a column for each part. Hours that run from 1 to 24 are counted from 0."""
    months, days = table.months(month), table.whole_numbers(day, 1, 31)
    if year is None:
        years = np.full(len(days), 2000 if ((months == 2) & (days == 29)).any() else 2001)
    else:
        years = table.whole_numbers(year, 0, 2200)
    firsts = ((years - 1970) * 12 + months - 1).astype("datetime64[M]")
    dates = firsts.astype("datetime64[D]") + (days - 1)
    wrong = dates.astype("datetime64[M]") != firsts
    if wrong.any():
        raise table.refuse(int(wrong.argmax()), _("There is no such date."), _("Correct that line."))
    hours = np.zeros(1, dtype=int) if hour is None else _hours(table, hour)
    minutes = 0 if minute is None else table.whole_numbers(minute, 0, 60)
    return dates.astype(np.int64) * DAY_MINUTES + (hours - (hours.min() == 1 and hours.max() == 24)) * 60 + minutes


def read_stamps(table: Table, column: int, time_column: int | None = None) -> Stamps:
    """Dates with their times. The whole column settles whether the day or the month comes first."""
    texts = table.texts(column)
    if all(map(_SERIAL.fullmatch, texts)):
        days = np.array([float(text.replace(",", ".")) for text in texts]) - _EXCEL_DAY_OF_UNIX_EPOCH
        if time_column is None or (days % 1).any():
            return _stamps(days * DAY_MINUTES)
        return _stamps(days * DAY_MINUTES + times_of_day(table, table.texts(time_column))[0])
    if all(map(_UNIX.fullmatch, texts)):
        return _stamps(np.array([int(text[:10]) for text in texts]) / 60, np.zeros(len(texts), dtype=np.int64))
    if time_column is None and all(map(_COMPACT.fullmatch, texts)):
        with contextlib.suppress(ValueError):  # what follows says which row is wrong
            written = [f"{x[:4]}-{x[4:6]}-{x[6:8]}T{x[9:11]}:{x[11:]}" for x in texts]
            return _stamps(np.array(written, dtype="datetime64[m]").astype(float))
    dates: list[tuple[str, ...]] = []
    times: list[str] = []
    known: dict[tuple[str, ...], tuple[str, ...]] = {}  # one copy of each date, to save memory
    has_ends = are_spans(table, column)
    for row, text in enumerate(texts):
        match = _DATE.fullmatch(_TO_A_LATER_STAMP.sub(r"\1", lowered(text)) if has_ends else lowered(text))
        if not match:
            raise table.refuse(row, _("{text} is not a date.", text=quoted(text)), _("Write it like 2024-01-31 13:00."))
        parts = tuple(filter(None, match.groups()[:6]))
        dates.append(known.setdefault(parts, parts))
        times.append(match[7])
    times = times if time_column is None else table.texts(time_column)
    minutes, offsets = times_of_day(table, times)
    if np.isnan(offsets).any() and not np.isnan(offsets).all():
        row = int((np.isnan(offsets) != np.isnan(offsets[0])).argmax())
        raise table.refuse(row, _("Some times name their zone and others do not."), _("Write every time the same way."))
    minutes += _days(table, dates) * DAY_MINUTES
    return _stamps(minutes, None if np.isnan(offsets).any() else offsets.astype(np.int64))


def times_of_day(table: Table, times: list[str]) -> np.ndarray:
    """From a text for each row: the minutes after midnight, and the UTC offsets in minutes or NaN."""
    clock = {text: time_of_day(lowered(text)) for text in dict.fromkeys(times)}
    for text, read in clock.items():
        if read is None:
            raise table.refuse(
                times.index(text), _("{text} is not a time of day.", text=quoted(text)), _("Write it like 13:00.")
            )
    return np.array([clock[text] for text in times], dtype=float).T


def _hours(table: Table, column: int) -> np.ndarray:
    """Written as 7 or as 07:00."""
    matches = [re.fullmatch(r"([01]?\d|2[0-4]):00(:00)?", text) for text in table.texts(column)]
    hours = [int(match[1]) for match in matches if match]
    return np.array(hours) if len(hours) == len(matches) else table.whole_numbers(column, 0, 24)


def _days(table: Table, dates: list[tuple[str, ...]]) -> np.ndarray:
    distinct = list(dict.fromkeys(dates))
    orders = [[_day_number(parts, order) for parts in distinct] for order in ("dmy", "mdy", "ymd")]
    valid = [np.array(days) for days in orders if None not in days]
    if not valid:
        parts = distinct[min(orders, key=lambda days: days.count(None)).index(None)]
        what = _("{date} is not a date, with the day and month in the order of the other rows.", date="/".join(parts))
        raise table.refuse(dates.index(parts), what, _("Write every date the same way, best as 2024-01-31."))
    # A two-digit year can pass for a day, but that reading scatters the rows over decades.
    valid = [days for days in valid if np.ptp(days) <= 366 + 2 * min(np.ptp(other) for other in valid)]
    differ = valid[0] != valid[-1]
    if differ.any():
        at = int(differ.argmax())
        one, other = (_date_in_words(int(days[at])) for days in (valid[0], valid[-1]))
        what = _(
            "{date} could be {one_date} or {other_date}, and no other row settles it.",
            date="/".join(distinct[at]),
            one_date=one,
            other_date=other,
        )
        raise table.refuse(dates.index(distinct[at]), what, _("Give a whole year, or write dates like 2024-01-31."))
    numbers = dict(zip(distinct, valid[0].tolist(), strict=True))
    return np.array([numbers[parts] for parts in dates])


def _date_in_words(days_since_1970: int) -> str:
    day = date.fromordinal(days_since_1970 + _UNIX_EPOCH)
    return _("{day:02} {month} {year}", day=day.day, month=MONTH_NAMES[day.month - 1], year=day.year)


def find_stamps(table: Table) -> tuple[Stamps | None, list[int]]:
    """The times of a table of no known layout, and the columns that they came from."""
    column = date_column(table)
    if column is not None:
        if has_times(table, column):
            return read_stamps(table, column), [column]
        return _date_and_time(table, column)
    names = ("year|annee|ano|jahr", "month|mois|mes|monat", "day|jour|dia|tag", "hour|heure|hora|stunde", "minute")
    year, month, day, hour, minute = parts = [table.column(name) for name in names]
    if month is None or day is None or hour is None:
        return None, []
    return Stamps(stamps_from_parts(table, year, month, day, hour, minute)), [c for c in parts if c is not None]


def date_column(table: Table) -> int | None:
    # A file with both UTC and local times says which is which.
    for column in sorted(range(len(table.headings)), key=lambda column: "local" not in lowered(table.headings[column])):
        sample = table.sample(column)
        timely = re.search(r"time|date|fecha|datum|zeit|stamp", lowered(table.headings[column]))
        if 2 * len(_dated(sample)) > len(sample) or (timely and sample and re.match(r"\d{8}|[2-6]\d{4}\b", sample[0])):
            return column
    return next((column for column in range(len(table.headings)) if _counts_time(table, column)), None)


def is_dated(table: Table, column: int) -> bool:
    """Whether a column holds dates, in any of their forms."""
    sample = table.sample(column)
    are_numbers = all(_UNIX.fullmatch(text) or (_SERIAL.fullmatch(text) and "35" < text < "55") for text in sample)
    return bool(sample) and (are_numbers or 2 * len(_dated(sample)) > len(sample))


def are_spans(table: Table, column: int) -> bool:
    """Whether each cell gives both the start and the end of its interval."""
    text = lowered(next(iter(table.sample(column)), ""))
    return bool(_TO_A_LATER_STAMP.search(text) or re.search(rf"{_CLOCK} [-–] {_CLOCK}$", text))


def is_timed(table: Table, column: int) -> bool:
    """Whether a column holds times of day, with no dates."""
    sample = table.sample(column)
    return bool(sample) and bool(re.match(r"\d{1,2}([:h]\d\d|h$| ?[ap]\.?m)", lowered(sample[0])))


def has_times(table: Table, column: int) -> bool:
    """Whether a column of dates also gives the time of day."""
    sample = table.sample(column)
    is_fraction = any(_SERIAL.fullmatch(text) and float(text.replace(",", ".")) % 1 for text in sample)
    return is_fraction or all(map(_UNIX.fullmatch, sample)) or any(match[7].strip("0: ") for match in _dated(sample))


def _counts_time(table: Table, column: int) -> bool:
    """Unix times or day numbers under no telling heading. Unlike a meter's total, they rise in equal steps."""
    if len(table.rows) < 48 or not is_dated(table, column):
        return False
    top = table.only([row < 48 for row in range(len(table.rows))])
    if not all(_UNIX.fullmatch(text) or _SERIAL.fullmatch(text) for text in top.texts(column)):
        return False
    return rise_in_steps(read_stamps(top, column))


def rise_in_steps(stamps: Stamps) -> bool:
    """Whether most stamps are one steady step apart, of an hour or less."""
    steps = np.abs(np.diff(stamps.minutes))
    return bool(0 < np.median(steps) <= 60 and np.mean(np.abs(steps / np.median(steps) - 1) <= 1 / 3) > 0.8)


def _dated(texts: list[str]) -> list[re.Match[str]]:
    return [match for text in texts if (match := _DATE.fullmatch(lowered(text))) and not match[0][:8].isdigit()]


def _date_and_time(table: Table, column: int) -> tuple[Stamps, list[int]]:
    others = [other for other in range(len(table.headings)) if other != column]
    time = next((other for other in others if is_timed(table, other)), None)
    hour = table.column(r"(hour|heure|hora|stunde)\b.*")
    if time is None and hour is not None and all(re.fullmatch(r"\d\d?", text) for text in table.sample(hour)):
        time = hour
    if time is not None:
        return read_stamps(table, column, time), [column, time]
    days = read_stamps(table, column)
    a_day = int(np.bincount(np.unique(days.minutes, return_counts=True)[1]).argmax())
    for other in others if a_day in _ROWS_A_DAY else ():
        if (places := _places_in_the_day(table, other, days.minutes, a_day)) is not None:
            return Stamps(days.minutes + places * (DAY_MINUTES // a_day)), [column, other]
    return (days, [column]) if hour is None else (read_stamps(table, column, hour), [column, hour])


def _places_in_the_day(table: Table, column: int, days: np.ndarray, a_day: int) -> np.ndarray | None:
    """From 0, if the column numbers each day's rows: as blocks 1 to 96, as hours 0 to 23.5, or as parts of the day."""
    texts = table.texts(column)
    if len(set(texts)) != a_day or not all(re.fullmatch(r"\d{1,4}([.,]\d+)?", text) for text in set(texts)):
        return None
    values, places = np.unique([float(text.replace(",", ".")) for text in texts], return_inverse=True)
    span = np.ptp(values) * a_day / (a_day - 1)
    is_even = np.allclose(np.diff(values), span / a_day, rtol=0.05) and values[0] <= 1.05 * span / a_day
    is_a_day = any(abs(span / whole - 1) < 0.01 for whole in (a_day, 24, 1))
    return places if is_even and is_a_day and len(np.unique(days + places)) > 0.99 * len(days) else None


def usual_step_minutes(minutes: np.ndarray) -> int:
    """The commonest time between one stamp and the next; 0 if there is only one."""
    steps, counts = np.unique(np.diff(np.unique(minutes)), return_counts=True)
    return int(steps[counts.argmax()]) if len(steps) else 0


def stamps_by_count(table: Table) -> np.ndarray:
    """The starts of the intervals of a table with no times, whose length must be that of a year from 1 January."""
    for year, days in ((2001, 365), (2024, 366)):  # both begin on a Monday
        for step in (60, 30, 15):
            if len(table.rows) * step == days * DAY_MINUTES:
                return (date(year, 1, 1).toordinal() - _UNIX_EPOCH) * DAY_MINUTES + np.arange(len(table.rows)) * step
    first, last = (table.file.line_numbers[table.rows[end]] for end in (0, -1))
    raise table.file.refuse(
        ngettext(
            "The file has {count:,} value, from line {first} to line {last}, and no column of dates and times.",
            "The file has {count:,} values, from line {first} to line {last}, and no column of dates and times.",
            len(table.rows),
            first=first,
            last=last,
        ),
        _("Give a whole year from 1 January: 8,760 hourly, 17,520 half-hourly or 35,040 quarter-hourly values."),
    )


def _day_number(parts: tuple[str, ...], order: str) -> int | None:
    day, month, year = (parts[order.index(letter)] for letter in "dmy")
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    try:
        century = 0 if len(year) == 4 else 1900 if int(year) >= 60 else 2000
        return date(century + int(year), month_number(month) or int(month), int(day)).toordinal() - _UNIX_EPOCH
    except ValueError:
        return None


def time_of_day(text: str) -> tuple[float, float] | None:
    """Minutes after midnight, and the UTC offset in minutes or NaN. A range of times is read as its start."""
    span = _TIME_RANGE.fullmatch(text)
    match = _TIME.fullmatch(span[1] if span else text or "0")
    if not match:
        return None
    hour, minute, second = (int(part or 0) for part in match.groups()[:3])
    half, utc, sign, zone_hours, zone_minutes = match.groups()[3:]
    if minute > 59 or second > 59 or hour * 60 + minute > (779 if half else DAY_MINUTES):
        return None
    hour = hour % 12 + 12 * (half == "p") if half else hour
    offset = int(f"{sign}1") * (int(zone_hours) * 60 + int(zone_minutes or 0)) if sign else 0 if utc else np.nan
    return hour * 60 + minute + second / 60, offset
