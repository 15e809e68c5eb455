"""Logs that have a row only when something happens: one to each outage, or one to each change of state."""

import re
from typing import NamedTuple

import numpy as np

from ...language import _
from ..delimited.cells import BLANKS, lowered
from ..delimited.clock import named_offset_minutes, on_site_clock
from ..delimited.stamps import DAY_MINUTES, Stamps, has_times, is_dated, is_timed, read_stamps, times_of_day
from ..delimited.table import Table
from ..series.readings import Readings

_LENGTH = re.compile(r"durat|duree|length|\b(hours|hrs|heures|minutes|mins)\b")
_MOST_DAYS = 400  # only the latest year is used


class Spells(NamedTuple):
    """Minutes since 1970, on the site's clock, with the columns that they came from."""

    starts: np.ndarray
    ends: np.ndarray
    start_column: int
    end_column: int
    columns: list[int]


def site_minutes(table: Table, stamps: Stamps, column: int, utc_offset_hours: float | None) -> np.ndarray:
    offsets = stamps.utc_offset_minutes
    if offsets is None and (named := named_offset_minutes(table.words(column))) is not None:
        offsets = np.full(len(stamps.minutes), named)
    return stamps.minutes if offsets is None else on_site_clock(table, stamps.minutes, offsets, utc_offset_hours)[0]


def _length_minutes(table: Table, column: int) -> np.ndarray:
    texts, words = table.texts(column), table.words(column)
    clocked = [re.fullmatch(r"(\d+)[:h] ?(\d\d)(:\d\d)?", text) for text in texts]
    if all(clocked):
        return np.array([60 * int(match[1]) + int(match[2]) for match in clocked if match])
    units = {1: r"\bmin", 60: r"\b(h|hrs?|hours?|heures?)\b", 1 / 60: r"\b(s|secs?|second\w*)\b"}
    if len(named := [size for size, pattern in units.items() if re.search(pattern, words)]) != 1:
        what = _("{column} does not say whether it is in hours or in minutes.", column=table.label(column))
        raise table.file.refuse(what, _("Put the unit in the column's heading."))
    return table.numbers(column) * named[0]


def _refuse_blanks(table: Table, columns: list[int]) -> None:
    for column in columns:
        if any(blank := [lowered(text) in BLANKS for text in table.texts(column)]):
            what = _("{column} is blank, so the length of this outage is not known.", column=table.label(column))
            raise table.refuse(blank.index(True), what, _("Complete or delete that line."))


def find_spells(table: Table, utc_offset_hours: float | None) -> Spells | None:
    """Where each row gives a start, and an end or a length. An end with no date of its own may pass midnight."""
    every = range(len(table.headings))
    lengths = [c for c in every if _LENGTH.search(table.words(c)) and not is_dated(table, c)]
    dates = [c for c in every if is_dated(table, c)]
    # A moment is a column of dates and times, or one of times, which takes the nearest date on its left.
    moments = [(c, None) for c in dates if has_times(table, c)] + [
        (max((d for d in dates if d < c), default=dates[0]), c)
        for c in every
        if dates and c not in (*lengths, *dates) and is_timed(table, c)
    ]
    moments.sort(key=lambda pair: pair[0] if pair[1] is None else pair[1])
    if not moments or len(moments) + len(lengths) < 2:
        return None
    used = [date if time is None else time for date, time in moments[:2]]
    _refuse_blanks(table, used if len(used) == 2 else [*used, lengths[0]])
    starts = site_minutes(table, read_stamps(table, *moments[0]), moments[0][0], utc_offset_hours)
    if len(moments) == 1:
        ends = starts + np.round(_length_minutes(table, lengths[0])).astype(np.int64)
    elif moments[1][0] != moments[0][0]:
        ends = site_minutes(table, read_stamps(table, *moments[1]), moments[1][0], utc_offset_hours)
    else:
        shown = read_stamps(table, *moments[0]).minutes
        lasting = (times_of_day(table, table.texts(used[1]))[0] - shown % DAY_MINUTES).round().astype(np.int64)
        ends = starts + np.where(lasting < 0, lasting + DAY_MINUTES, lasting)
        if lengths:  # which alone can tell of an outage that lasts for days
            days = np.round((np.nan_to_num(_length_minutes(table, lengths[0])) - (ends - starts)) / DAY_MINUTES)
            ends += days.clip(0).astype(np.int64) * DAY_MINUTES
    if (ends < starts).any():
        raise table.refuse(
            int((ends < starts).argmax()), _("This outage ends before it starts."), _("Correct that line.")
        )
    return Spells(starts, ends, used[0], used[-1], [*dates, *used, *lengths])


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


def hourly_shares(table: Table, label: str, starts: np.ndarray, ends: np.ndarray, events: np.ndarray) -> Readings:
    """The share of each hour that the spells take up. Where they overlap, the time counts once."""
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
