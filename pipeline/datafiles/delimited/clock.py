"""When the intervals of a table of no known layout start, in the site's standard time."""

import re
from typing import NamedTuple

import numpy as np

from ...hourly.sky import zone_name
from ...language import _, joined, ngettext
from .cells import lowered
from .stamps import DAY_MINUTES, Stamps, are_spans, stamps_by_count
from .table import Table

_ENDS = r"\b(end|ending|to|fin|fim|ende|bis)\b"
_STARTS = r"\b(start|starting|begin|beginning|from|debut|inicio|beginn|von)\b"
_STEPS_MINUTES = (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60, DAY_MINUTES)
AT_THE_START = _("Each time is the start of its interval.")
AT_THE_MIDDLE = _("Each time is the middle of its interval.")
AT_THE_END = _("Each time is the end of its interval.")


class Intervals(NamedTuple):
    """The start of each row's interval, on the site's clock."""

    starts: np.ndarray  # minutes since 1970, one for each row
    step_minutes: int
    account: list[str]  # the last sentence is about the clock
    stamped_minutes: int = 0  # how far into its interval each stamp is


def read_intervals(
    table: Table,
    stamps: Stamps | None,
    stamp_columns: list[int],
    utc_offset_hours: float | None,
    advice: str,
    takes_days: bool = False,
) -> Intervals:
    """The rows' intervals, from what `find_stamps` found.

    `utc_offset_hours` matters only if the stamps name their zone.

    `advice` is the reader's own, for a table whose steps it cannot use.
    """
    if stamps is None:
        starts = stamps_by_count(table)
        account = [_("It has no times, so it is taken to start at 00:00 standard time on Monday 1 January.")]
        return Intervals(starts, int(starts[1] - starts[0]), account)
    step = steady_step_minutes(stamps)
    if step == DAY_MINUTES and takes_days and not _shares_dates(stamps):
        days = stamps.minutes // DAY_MINUTES * DAY_MINUTES
        is_evening = np.median(stamps.minutes % DAY_MINUTES) > DAY_MINUTES / 2
        return Intervals(days, step, [_("Each row is a day.")], DAY_MINUTES - 1 if is_evening else 0)
    if not step or 60 % step:
        raise table.file.refuse(_why_unusable(stamps, step), advice)
    shown = _on_the_step(table, stamps, step)
    heading = lowered(" ".join(table.headings[column] for column in stamp_columns)).replace("_", " ")
    offsets = stamps.utc_offset_minutes
    if offsets is None and (named := named_offset_minutes(heading)) is not None:
        offsets = np.full(len(table.rows), named)
    if offsets is None:
        minutes, clock = _without_daylight_saving(shown, step)
    else:
        minutes, clock = on_site_clock(table, shown, offsets, utc_offset_hours)
    has_ends = any(are_spans(table, column) for column in stamp_columns)
    into_interval, meaning = (0, AT_THE_START) if has_ends else _meaning(shown, minutes, step, heading)
    if (shown != stamps.minutes).any():
        meaning = joined([meaning, _("Rows that are a little early or late are put on the nearest step.")])
    return Intervals(minutes - into_interval, step, [meaning, clock], into_interval)


def _exact(stamps: Stamps) -> np.ndarray:
    return stamps.minutes if stamps.exact_minutes is None else stamps.exact_minutes


def _usual_minutes(stamps: Stamps) -> float:
    gaps = np.diff(np.unique(_exact(stamps)))
    return float(np.quantile(gaps, 0.5, method="lower")) if len(gaps) else 0.0


def steady_step_minutes(stamps: Stamps) -> int:
    """The time from one row to the next, allowing for rows that are a little late. 0 if it is under a minute."""
    usual = _usual_minutes(stamps)
    gaps = np.diff(np.unique(_exact(stamps)))
    # Late rows make some gaps long and others short, so it is their mean that gives the step.
    ordinary = gaps[(gaps > usual / 2.1) & (gaps < usual * 1.6)]
    mean = float(ordinary.mean()) if len(ordinary) else 0.0
    nearest = min(_STEPS_MINUTES, key=lambda step: abs(mean / step - 1))
    return nearest if abs(mean / nearest - 1) < 0.04 else round(usual) if usual >= 1 else 0


def _shares_dates(stamps: Stamps) -> bool:
    return len(stamps.minutes) > 1.5 * len(np.unique(stamps.minutes))


def _why_unusable(stamps: Stamps, step: int) -> str:
    if not _usual_minutes(stamps):
        return _("The rows all have the same time.")
    if not step:
        return _(
            "The rows are {seconds:.0f} seconds apart, and the shortest step is a minute.",
            seconds=60 * _usual_minutes(stamps),
        )
    if step == DAY_MINUTES and _shares_dates(stamps):
        return _("Several rows share each date, and no column was found that gives their time of day.")
    if step == DAY_MINUTES:
        return _("The file has one row a day, which does not say what happens in each hour.")
    if 28 * DAY_MINUTES <= step <= 31 * DAY_MINUTES:
        return _("The file has one row a month, which does not say what happens in each hour.")
    if np.mean(np.diff(np.unique(stamps.minutes)) == step) < 0.5:
        return _("The rows come at irregular times.")
    return _("The rows are {minutes:,} minutes apart, which does not divide an hour.", minutes=step)


def _on_the_step(table: Table, stamps: Stamps, step: int) -> np.ndarray:
    """Each stamp at its nearest step. A row may be a third of a step out, or more if the clock drifts there slowly."""
    exact, phases = _exact(stamps), stamps.minutes % step
    if (phases == phases[0]).all():
        return stamps.minutes
    commonest, slack = int(np.bincount(phases).argmax()), step / 3 + 1 / 60
    # A stamp that is nearly always at one minute, such as the last of its step, is meant to be.
    tried = (commonest,) if np.mean(phases == commonest) > 0.9 else (0, commonest)
    for phase in tried:
        nearest = (np.floor((exact - phase) / step + 0.5) * step + phase).astype(np.int64)
        if (np.abs(exact - nearest) <= slack).all():
            return nearest
    gaps = np.diff(np.sort(exact))
    if (np.abs(gaps - np.round(gaps / step) * step) <= step / 50).all():
        return (np.floor(exact / step + 0.5) * step).astype(np.int64)
    what = ngettext(
        "This row is out of step with the others, which are {count} minute apart.",
        "This row is out of step with the others, which are {count} minutes apart.",
        step,
    )
    raise table.refuse(
        int((np.abs(exact - nearest) > slack).argmax()), what, _("Export the whole year with one interval.")
    )


def named_offset_minutes(text: str) -> int | None:
    """The UTC offset that a heading names, from "time (utc)" or "time (gmt+5:30)"."""
    zone = re.search(r"\b(?:utc|gmt)(?: ?([-+]) ?(1[0-4]|0?\d)(?::?([0-5]\d)|[.,](\d\d?))?)?\b", text)
    if zone is None:
        return None
    sign, hours, minutes, fraction = (part or "0" for part in zone.groups())
    return round(float(f"{hours}.{fraction}") * 60 + int(minutes)) * (-1 if sign == "-" else 1)


def on_site_clock(
    table: Table, minutes: np.ndarray, offsets_minutes: np.ndarray, utc_offset_hours: float | None
) -> tuple[np.ndarray, str]:
    """Moves stamps to the site's clock.

    With no clock given, the stamps' smallest offset is the site's standard time.
    """
    if utc_offset_hours is None and not offsets_minutes.any():
        table.file.warnings.append(_("The file's times are in UTC and no time zone is given, so they stay in UTC."))
    clock_minutes = int(offsets_minutes.min()) if utc_offset_hours is None else round(utc_offset_hours * 60)
    sentence = _("The times name their zone, and were put on {zone}.", zone=zone_name(clock_minutes / 60))
    return minutes - offsets_minutes + clock_minutes, sentence


def _meaning(shown: np.ndarray, local: np.ndarray, step: int, heading: str) -> tuple[int, str]:
    """How many minutes into its interval each stamp is, and the same in words."""
    if step > 1 and ((shown + 1) % step == 0).all():
        return step - 1, _("Each time is the last minute of its interval.")
    said_end, said_start = bool(re.search(_ENDS, heading)), bool(re.search(_STARTS, heading))
    if said_end != said_start:
        return (step, AT_THE_END) if said_end else (0, AT_THE_START)
    # Exports cover whole days, on one clock or the other.
    spans = [(clock.min() % DAY_MINUTES, clock.max() % DAY_MINUTES) for clock in (shown, local)]
    if any(first == 0 for first, _last in spans):
        return 0, AT_THE_START
    if (step, 0) in spans:
        return step, AT_THE_END
    if (step / 2, DAY_MINUTES - step / 2) in spans:
        return step // 2, AT_THE_MIDDLE
    return 0, _("Each time is assumed to be the start of its interval.")


def _without_daylight_saving(minutes: np.ndarray, step: int) -> tuple[np.ndarray, str]:
    rows = np.arange(len(minutes))[:: -1 if minutes[0] > minutes[-1] else 1]  # a repeated hour must keep its true order
    rows = rows[np.argsort(minutes[rows], kind="stable")]
    summer = np.zeros(len(minutes), dtype=bool)
    summer[rows] = _in_summer_time(minutes[rows], step)
    if not summer.any():
        return minutes, _("The times are taken as the site's standard time.")
    return minutes - 60 * summer, _("The clock follows daylight saving; its summer times were moved back an hour.")


def _in_summer_time(minutes: np.ndarray, step: int) -> np.ndarray:
    """A clock that changes skips an hour one night and repeats one months later; a gap alone is only a gap."""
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
    return summer
