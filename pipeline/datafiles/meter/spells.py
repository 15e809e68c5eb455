"""Logs that have a row only when something happens: one to each outage, or one to each change of state."""

import re
from typing import NamedTuple

import numpy as np

from ...language import _, joined
from ...units import DAYS
from ..delimited.cells import BLANKS, is_number, lowered
from ..delimited.clock import named_offset_minutes, on_site_clock
from ..delimited.stamps import DAY_MINUTES, Stamps, has_times, is_dated, is_timed, read_stamps, times_of_day
from ..delimited.table import Table
from ..series.readings import Readings

_LENGTH = re.compile(r"durat|duree|length|down ?time|total time|temps (de|d'|total)")
_UNITS_MINUTES = {r"\bmin": 1, r"\b(h|hrs?|hours?|heures?)\b": 60, r"\b(s|secs?|second\w*)\b": 1 / 60}
_START_OR_END = re.compile(r"\b(from|to|start|end|off|on|back|debut|fin|de|a)\b")
_MOST_DAYS = 400  # only the latest year is used
_LONG_QUIET_DAYS = 28


class Spells(NamedTuple):
    """Minutes since 1970, on the site's clock, with the row of each and the columns that they came from."""

    starts: np.ndarray
    ends: np.ndarray
    rows: np.ndarray
    start_column: int
    end_column: int
    columns: list[int]


class _Moment(NamedTuple):
    """A column of dates and times; or one of times, with the nearest of dates on its left."""

    date: int
    time: int | None = None

    @property
    def column(self) -> int:
        return self.date if self.time is None else self.time


def site_minutes(table: Table, stamps: Stamps, column: int, utc_offset_hours: float | None) -> np.ndarray:
    offsets = stamps.utc_offset_minutes
    if offsets is None and (named := named_offset_minutes(table.words(column))) is not None:
        offsets = np.full(len(stamps.minutes), named)
    return stamps.minutes if offsets is None else on_site_clock(table, stamps.minutes, offsets, utc_offset_hours)[0]


def _length_minutes(table: Table, column: int) -> np.ndarray | None:
    """None unless it is written like 2:30, or is a number in a unit that its heading names."""
    clocked = [re.fullmatch(r"(\d+)[:h] ?(\d\d)?(:\d\d)?", text) for text in table.texts(column)]
    if all(clocked):
        return np.array([60 * int(match[1]) + int(match[2] or 0) for match in clocked if match])
    named = [size for pattern, size in _UNITS_MINUTES.items() if re.search(pattern, table.words(column))]
    return table.numbers(column) * named[0] if len(named) == 1 and all(map(is_number, table.sample(column))) else None


def _is_time(table: Table, column: int) -> bool:
    """Under a heading such as "From", 18.00 and 1800 are times too."""
    words, sample = table.words(column), table.sample(column)
    if _LENGTH.search(words) or re.fullmatch(r"\W*(hours|hrs|heures)\W*", words):
        return False
    is_bare = bool(sample) and all(re.fullmatch(r"[0-2]?\d\.[0-5]\d|[0-2]\d[0-5]\d", text) for text in sample)
    return is_timed(table, column) or (is_bare and bool(_START_OR_END.search(words)))


def _moments(table: Table) -> list[_Moment]:
    """The start and the end of each spell in a row, in turn."""
    every = range(len(table.headings))
    dates = [c for c in every if is_dated(table, c)]
    whole = [_Moment(c) for c in dates if has_times(table, c)]
    times = [c for c in every if dates and c not in dates and _is_time(table, c)]
    split = [_Moment(max((d for d in dates if d < c), default=dates[0]), c) for c in times]
    # Beside a date and two times, a whole stamp only says when the row was written.
    return split if len(split) > 1 else sorted([*whole, *split], key=lambda moment: moment.column)


def _filled_rows(table: Table, columns: list[int]) -> np.ndarray:
    """A row with neither a start nor an end is a day with no outage."""
    blanks = np.array([[lowered(text) in (*BLANKS, "nil", "neant") for text in table.texts(c)] for c in columns])
    for column, is_blank in zip(columns, blanks & ~blanks.all(axis=0), strict=True):
        if is_blank.any():
            what = _("{column} is blank, so the length of this outage is not known.", column=table.label(column))
            raise table.refuse(int(is_blank.argmax()), what, _("Complete or delete that line."))
    return np.asarray(~blanks.any(axis=0))


def _minutes(table: Table, moment: _Moment, utc_offset_hours: float | None) -> np.ndarray:
    return site_minutes(table, read_stamps(table, *moment), moment.date, utc_offset_hours)


def _lasting_minutes(table: Table, lengths: list[int]) -> np.ndarray:
    """From one column, or from one of hours beside one of minutes."""
    is_split = len(lengths) == 2 and "min" in table.words(lengths[1]) and not _LENGTH.search(table.words(lengths[1]))
    parts = [_length_minutes(table, column) for column in lengths[: 2 if is_split else 1]]
    if any(part is None for part in parts):
        what = _("{column} does not say whether it is in hours or in minutes.", column=table.label(lengths[0]))
        raise table.file.refuse(what, _("Put the unit in the column's heading."))
    return np.nansum(np.array(parts), axis=0).round().astype(np.int64)


def _ends(table: Table, starts: np.ndarray, pair: list[_Moment], lengths: list[int]) -> np.ndarray:
    """Of spells whose end is a time of day, which may pass midnight."""
    shown = read_stamps(table, *pair[0]).minutes % DAY_MINUTES
    lasting = (times_of_day(table, table.texts(pair[1].column))[0] - shown).round().astype(np.int64)
    if (lasting < 0).any() and max(shown.max(), (shown + lasting).max()) < 13 * 60:
        told = _("No time is later than 12:59. An end before its start is taken as the next day: use a 24-hour clock.")
        table.file.warnings.append(told)
    lasting = np.where(lasting < 0, lasting + DAY_MINUTES, lasting)
    # Only a length can tell of an outage that lasts for days. One that never agrees is something else.
    if lengths and (stated := _length_minutes(table, lengths[0])) is not None:
        days = np.round((np.nan_to_num(stated) - lasting) / DAY_MINUTES).clip(0).astype(np.int64)
        if np.mean(np.abs(stated - lasting - days * DAY_MINUTES) < 60) > 0.8:
            lasting += days * DAY_MINUTES
    return starts + lasting


def _spells(
    table: Table, pair: list[_Moment], lengths: list[int], utc_offset_hours: float | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The starts, the ends and their rows, from one pair of columns."""
    is_filled = _filled_rows(table, [*(moment.column for moment in pair), *lengths][:2])
    rows, table = np.flatnonzero(is_filled), table.only(is_filled.tolist())
    starts = _minutes(table, pair[0], utc_offset_hours)
    if len(pair) == 1:
        ends = starts + _lasting_minutes(table, lengths)
    elif pair[1].date != pair[0].date:
        ends = _minutes(table, pair[1], utc_offset_hours)
    else:
        ends = _ends(table, starts, pair, lengths)
    if (ends < starts).any():
        what = _("This outage ends before it starts.")
        raise table.refuse(int((ends < starts).argmax()), what, _("Correct that line."))
    return starts, ends, rows


def find_spells(table: Table, utc_offset_hours: float | None) -> Spells | None:
    """Where each row gives a start, and an end or a length. A diary may have several such pairs in a row."""
    moments = _moments(table)
    used = [column for moment in moments for column in moment if column is not None]
    lengths = [
        column
        for column in range(len(table.headings))
        if column not in used
        and not is_dated(table, column)
        and re.search(rf"{_LENGTH.pattern}|\b(hours|hrs|heures|minutes|mins)\b", table.words(column))
    ]
    if not moments or len(moments) + len(lengths) < 2:
        return None
    pairs = [moments[:2]]
    if len(moments) > 2:
        pairs = [moments[n : n + 2] for n in range(0, len(moments), 2)]
        if len({re.sub(r"[\d\W]", "", " ".join(table.words(x.column) for x in pair)) for pair in pairs}) > 1:
            what = _("{columns} could each be the start or the end.", columns=table.labels([x.column for x in moments]))
            raise table.file.refuse(what, _("Keep only the times at which each outage starts and ends."))
    found = [_spells(table, pair, lengths if len(pairs) == 1 else [], utc_offset_hours) for pair in pairs]
    starts, ends, rows = map(np.concatenate, zip(*found, strict=True))
    return Spells(starts, ends, rows, pairs[0][0].column, pairs[0][-1].column, [*used, *lengths])


def _check_quiet_days(table: Table, event_minutes: np.ndarray, rows: np.ndarray) -> None:
    """A long silence may be a mistyped year, or a time when nobody kept the log."""
    days = np.unique(event_minutes // DAY_MINUTES)
    quiet = np.diff(days)
    if len(quiet) < 5 or quiet.max() <= max(_LONG_QUIET_DAYS, 4 * np.sort(quiet)[-3]):
        return
    before, after = days[quiet.argmax() + np.array([0, 1])]
    span = {"first_day": str(np.datetime64(int(before), "D")), "last_day": str(np.datetime64(int(after), "D"))}
    what = _("The log has nothing between {first_day} and {last_day}.", **span)
    for is_beyond in (event_minutes // DAY_MINUTES >= after, event_minutes // DAY_MINUTES <= before):
        if is_beyond.sum() <= 2 and quiet.max() > 3 * _LONG_QUIET_DAYS:
            raise table.refuse(int(rows[is_beyond][0]), what, _("Correct this line's date, or delete the line."))
    if after > days[-1] - DAYS:
        table.file.warnings.append(joined([what, _("It is taken to have been kept all that time.")]))


def _days_kept(event_minutes: np.ndarray) -> tuple[int, int]:
    """The first and last days on which the log is taken to have been kept.

    It does not say, so it is taken to run to the ends of the year, or else of its months, if the quiet days that this
    adds are no more than its own longest quiet spell.
    """
    days = np.unique(event_minutes // DAY_MINUTES)
    quiet = int(np.diff(days).max(initial=1)) - 1
    ends = days[[0, -1]].astype("datetime64[D]")
    first, last = int(days[0]), int(days[-1])
    for period in ("datetime64[M]", "datetime64[Y]"):
        start, end = ((ends.astype(period) + np.array([0, 1])).astype("datetime64[D]").astype(int) - [0, 1]).tolist()
        reaches = days[0] - start <= quiet, end - days[-1] <= quiet
        if period.endswith("[M]") or all(reaches):
            first, last = start if reaches[0] else first, end if reaches[1] else last
    return max(first, last - _MOST_DAYS), last


def hourly_shares(
    table: Table, label: str, starts: np.ndarray, ends: np.ndarray, events: np.ndarray, rows: np.ndarray
) -> Readings:
    """The share of each hour that the spells take up. Where they overlap, the time counts once.

    `events` are the times of all the log's entries, which stand in `rows`.
    """
    _check_quiet_days(table, events, rows)
    first, last = _days_kept(events)
    origin, size = first * DAY_MINUTES, (last - first + 1) * DAY_MINUTES
    edges = np.zeros(2 * size + 1)
    np.add.at(edges, (starts - origin).clip(0, 2 * size), 1)
    np.add.at(edges, (ends - origin).clip(0, 2 * size), -1)
    within, beyond = (np.cumsum(edges[:-1]) > 0).reshape(2, size)
    shares = (within | beyond).reshape(-1, 60).mean(axis=1)  # the last night runs into the first, as the year repeats
    days = [str(np.datetime64(day, "D")) for day in (first, last)]
    kept = _("The log is taken to cover {first_day} to {last_day}.", first_day=days[0], last_day=days[1])
    minutes = origin + 60 * np.arange(len(shares))
    return Readings(table, [], label, np.zeros(len(shares), dtype=int), minutes, shares, 60, [kept])
