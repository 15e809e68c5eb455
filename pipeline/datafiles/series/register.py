"""A running total, turned into the energy of each interval."""

import numpy as np

from ...language import _, joined, ngettext
from ..delimited.stamps import DAY_MINUTES
from .readings import Readings, check_values

LONGEST_SPREAD_DAYS = 31  # a longer gap counts as missing
_WEEK_MINUTES = 7 * DAY_MINUTES


def is_running_total(readings: Readings) -> bool:
    """Whether the readings are a meter's total.

    It climbs with time, or falls only seldom or right back to nothing. A load rises and falls every day.
    """
    values = readings.values[np.isfinite(readings.values)]
    changes, days = np.diff(values), len(values) * readings.step_minutes / DAY_MINUTES
    rises, falls, many = changes > 0, changes < 0, max(12, min(100, len(changes) / 50))
    if falls.sum() >= max(many, 8 * rises.sum()) and rises.sum() < days / 2:
        what = _("The values in {column} keep falling, like the credit left on a prepaid meter.", column=readings.label)
        raise readings.table.file.refuse(
            what, _("Give the consumption in each interval, or the meter's running total.")
        )
    if rises.sum() < many:
        return False
    if days > 2 and np.corrcoef(values, np.arange(len(values)))[0, 1] > 0.95:
        return True
    if rises.sum() < 8 * falls.sum():
        return False
    return bool(falls.sum() <= days / 2 or np.median(values[1:][falls] - 0.08 * values[:-1][falls]) < 0)


def _most_falls(readings: Readings) -> float:
    return 2 + len(readings.minutes) * readings.step_minutes / _WEEK_MINUTES


def take_differences(readings: Readings) -> None:
    """Turns a running total into each interval's energy.

    Each reading is the total at the moment of its stamp, so a rise belongs to the time before it.
    """
    step, warnings = readings.step_minutes, readings.table.file.warnings
    readings.minutes = readings.minutes + (step if 2 * readings.stamped_minutes > step else readings.stamped_minutes)
    readings.account[:-1] = [_("They are a running total, so each interval is one reading less the one before.")]
    readings.keep(np.isfinite(readings.values))
    _drop_glitches(readings)
    steps = np.diff(readings.minutes) // step
    if not (steps == 1).any():
        what = _("The running total in {column} is never given in two rows running.", column=readings.label)
        raise readings.table.file.refuse(what, _("Give a total read every 15, 30 or 60 minutes, with no rows between."))
    rises = _across_falls(readings, steps)
    readings.rows, readings.minutes, readings.values = readings.rows[1:], readings.minutes[:-1], rises / steps
    check_values(readings, is_rise=True)
    recent = readings.minutes > readings.minutes[-1] - 400 * DAY_MINUTES
    spread = (steps > 1) & (steps * step <= LONGEST_SPREAD_DAYS * DAY_MINUTES) & np.isfinite(rises) & recent
    gaps = list(zip(readings.rows[spread], readings.minutes[spread], steps[spread], rises[spread], strict=True))
    readings.keep((steps == 1) & np.isfinite(rises))
    if gaps:
        _spread(readings, gaps)
        unread = ngettext(
            "The running total was not read for {count:,g} hour in all.",
            "The running total was not read for {count:,g} hours in all.",
            steps[spread].sum() * step / 60,
        )
        kept = _("Its rise over each gap is kept, and spread like the same hours of other weeks.")
        warnings.append(joined([unread, kept]))


def _drop_glitches(readings: Readings) -> None:
    """Zeros, or one stray reading, after which the total carries on from where it was."""
    values, count = readings.values, len(readings.values)
    places = np.arange(count)
    before = values[np.maximum.accumulate(np.where(values != 0, places, 0))]
    after = values[np.minimum.accumulate(np.where(values != 0, places, count - 1)[::-1])[::-1]]
    # Zeros at the start are a new meter's only if it then rises by an ordinary amount.
    starts_high = after > 100 * np.quantile(np.abs(np.diff(values)), 0.99)
    readings.keep(~((values == 0) & np.where(before > 0, (after >= before) | (after == 0), starts_high)))
    before, middle, after = readings.values[:-2], readings.values[1:-1], readings.values[2:]
    dips = (middle < before) & (after >= before)
    # The reading before a dip only looks like a spike.
    spikes = (middle > after) & (after >= before) & ~np.r_[dips[1:], False]
    readings.keep(np.r_[True, ~(dips | spikes), True])
    if dropped := count - len(readings.values):
        readings.table.file.warnings.append(
            ngettext(
                "{count:,} reading out of line with the running total was left out.",
                "{count:,} readings out of line with the running total were left out.",
                dropped,
            )
        )


def _across_falls(readings: Readings, steps: np.ndarray) -> np.ndarray:
    """The rises. A dial that rolled over gives its own; over a reset it is unknown, and NaN."""
    table, values = readings.table, readings.values
    rises = np.diff(values)
    falls = np.flatnonzero(rises < 0)
    if len(falls) > _most_falls(readings):
        what = _(
            "The running total in {column} falls {count:,} times, like a counter that restarts daily.",
            column=readings.label,
            count=len(falls),
        )
        remedy = _("Give the lifetime total, or the energy in each interval.")
        raise table.refuse(int(readings.rows[falls[0] + 1]), what, remedy)
    high = np.quantile((rises / steps).clip(0), 0.99)
    rolled = 10 ** np.ceil(np.log10(values[falls].clip(1))) + rises[falls]
    is_rollover = (rolled >= 0) & (rolled <= 2 * high * steps[falls])
    rises[falls] = np.where(is_rollover, rolled, np.nan)
    lines = np.array([table.file.line_numbers[table.rows[row]] for row in readings.rows[falls + 1]], dtype=int)
    if is_rollover.any():
        readings.account.append(
            _("The total rolls over to zero at {line}.", line=table.file.where(lines[is_rollover][:1].tolist()))
        )
    if len(resets := lines[~is_rollover]):
        table.file.warnings.append(
            _(
                "The running total falls at {lines}, as when a meter is reset or changed. The interval of each "
                "fall is treated as missing.",
                lines=table.file.where(resets[:12].tolist()),
            )
        )
    return rises


def _spread(readings: Readings, gaps: list[tuple[int, int, int, float]]) -> None:
    """Add each gap's intervals, from its row, its start, its count of steps and its rise."""
    step = readings.step_minutes
    slots, size = readings.minutes % _WEEK_MINUTES // step, _WEEK_MINUTES // step
    counts = np.bincount(slots, minlength=size)
    usual = np.where(counts, np.bincount(slots, readings.values, size) / counts.clip(1), readings.values.mean())
    parts = [(readings.rows, readings.minutes, readings.values)]
    for row, start, steps, rise in gaps:
        minutes = start + np.arange(steps) * step
        weights = usual[minutes % _WEEK_MINUTES // step] + 1e-12
        parts.append((np.full(steps, row), minutes, rise * weights / weights.sum()))
    readings.rows, readings.minutes, readings.values = map(np.concatenate, zip(*parts, strict=True))
    readings.keep(np.argsort(readings.minutes))
