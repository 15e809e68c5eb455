"""Break-evens. The range is scanned in one batch, and every interval that may hide a solution is then narrowed."""

from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ..assumptions.kinds import LARGE, Assumption
from ..formula.expression import Line
from ..language import _, listed, pgettext
from ..model.batch import compute
from ..model.case import Case

_FARTHEST = 1e6  # times the study's own value: beyond it, rounding makes solutions of its own
_ROUNDS = 80
_TOLERANCE = 1e-9  # of the result's size nearby
_NARROWEST = 1e-14
# A switching value is shown to three figures. Where each trial simulates the hours, these spare most of the rounds.
_ROUGH_AIM, _ROUGH_NARROWEST = 1e-7, 1e-5
_ROUGH_TOLERANCE = 1e-3  # a generator's whole hours make many steps that are smaller
_MOST_LISTED = 4
_NONE, _SEVERAL = pgettext("solution", "none"), pgettext("solution", "several")
_SPLITS = 512
_T = TypeVar("_T")
# A search yields the values to try, and is sent the result less its target. So several can share each batch.
Search = Generator[np.ndarray, np.ndarray, _T]
Test = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Solution:
    """The values at which a result meets its target, or why there is not just one."""

    values: tuple[float, ...]
    summary: str  # a few words for a table, where there is not exactly one value
    why: str  # the same, as a sentence
    steps: tuple[float, ...] = ()  # where the result jumps past the target, for an assumption that is no count
    all_enough_from: float | None = None  # where some values above the lowest that is enough fall short again

    @property
    def value(self) -> float:
        return self.values[0] if len(self.values) == 1 else np.nan


def _range(vary: Assumption, now: float | None) -> tuple[float, float]:
    least, most = vary.valid.inside()
    return least, min(most, abs(now) * _FARTHEST if now else LARGE / 100) if most > 1e3 else most


def _scan(vary: Assumption, now: float | None, low: float, high: float, count: int) -> np.ndarray:
    """Even steps, steps that grow from near zero, and finer ones round the study's own value."""
    if vary.integer and high - low <= 4 * count:
        return np.arange(np.ceil(low), high + 1e-9)
    farthest = max(abs(low), abs(high))
    growing = np.geomspace(min(abs(now or 1e-2), farthest) * 1e-4, farthest, count)
    near = (now or 0) * np.linspace(0, 3, count // 2 + 1)
    points = np.concatenate([np.linspace(low, high, count // 2 + 1), growing, -growing, near, [now or 0]])
    points = np.unique(points.round() if vary.integer else points)
    points = points[(points >= low) & (points <= high)]
    return points[np.diff(points, prepend=-np.inf) > 1e-9 * np.abs(points)]


def _explore(x: np.ndarray, y: np.ndarray, splits: int, rounds: int) -> Search[tuple[np.ndarray, np.ndarray]]:
    """Look closer where the result stops existing, and where it turns back just short of the target."""
    for _round in range(rounds):
        size, rise = np.abs(y), np.diff(y)
        closer = np.isnan(y[:-1]) != np.isnan(y[1:])
        turns = (rise[:-1] * y[1:-1] < 0) & (rise[1:] * y[1:-1] > 0) & (size[1:-1] < np.abs(np.diff(rise)))
        closer[:-1] |= turns
        closer[1:] |= turns
        if not closer.any():
            break
        fresh = np.linspace(x[:-1][closer], x[1:][closer], splits + 1)[1:-1].ravel()
        x, first = np.unique(np.concatenate([x, fresh]), return_index=True)
        y = np.concatenate([y, (yield fresh)])[first]
    return x, y


def _narrow(x: np.ndarray, y: np.ndarray, size: float, thorough: bool, is_rough: bool) -> Search[tuple[float, bool]]:
    """The place where the sign changes between two points, and whether the target is met there or jumped over."""
    offsets = np.geomspace(1e-12, 0.3, 24) if thorough else np.array([0.01])
    tolerance = size * (_ROUGH_TOLERANCE if is_rough else _TOLERANCE)
    ample, narrowest = (size * _ROUGH_AIM, _ROUGH_NARROWEST) if is_rough else (tolerance * 1e-4, _NARROWEST)
    for _round in range(_ROUNDS):
        if np.abs(y).min() <= ample or x[1] - x[0] <= narrowest * np.abs(x).max():
            break
        secant = y[0] / (y[0] - y[1])
        shares = np.concatenate(
            [[secant], secant - offsets, secant + offsets, np.linspace(0, 1, 17 if thorough else 3)]
        )
        inner = x[0] + (x[1] - x[0]) * np.unique(shares[(shares > 0) & (shares < 1)])
        xs, ys = np.concatenate([x[:1], inner, x[1:]]), np.concatenate([y[:1], (yield inner), y[1:]])
        xs, ys = xs[~np.isnan(ys)], ys[~np.isnan(ys)]
        change = np.flatnonzero(np.sign(ys) != np.sign(y[0]))[0]
        if xs[change] - xs[change - 1] >= x[1] - x[0]:  # only a gap with no result is left
            break
        x, y = xs[change - 1 : change + 1], ys[change - 1 : change + 1]
    best = np.abs(y).argmin()
    return float(x[best]), bool(abs(y[best]) <= tolerance)


def _search(
    case: Case,
    vary: Assumption,
    result: Line,
    target: float = 0,
    low: float | None = None,
    high: float | None = None,
    may_be_rough: bool = False,
) -> Search[Solution]:
    model = case.model
    now, thorough = model.value_of(vary), vary not in model.simulated_inputs
    least, most = _range(vary, now)
    low, high = least if low is None else low, most if high is None else high

    x = _scan(vary, now, low, high, 100 if thorough else 8)
    y = (yield x) if len(x) else x
    sizes = (x, np.nan_to_num(np.abs(y)))
    if not vary.integer:
        x, y = yield from _explore(x, y, *((32, 6) if thorough else (3, 2)))
    met, jumps = x[y == 0].tolist(), []
    for at in np.flatnonzero(np.sign(y[:-1]) * np.sign(y[1:]) < 0)[: 4 * _MOST_LISTED]:
        if vary.integer:
            jumps.append((yield from _between_whole(x[at], x[at + 1], y[at])))
            ends = np.array(jumps[-1])
            met += ends[(yield ends) == 0].tolist()
            continue
        near = np.searchsorted(sizes[0], x[at])
        size = abs(target) or max(np.abs(y[at : at + 2]).max(), sizes[1][max(near - 1, 0) : near + 2].max())
        place, is_met = yield from _narrow(
            x[at : at + 2], y[at : at + 2], size, thorough, may_be_rough and not thorough
        )
        met.append(place) if is_met else jumps.append((place, place))
    values = np.unique(met)
    values = values[np.diff(values, prepend=-np.inf) > _TOLERANCE * np.abs(values)]
    possible = x[~np.isnan(y)]
    if len(possible):  # a range in which the study is refused was never valued
        low, high = possible[0] if np.isnan(y[0]) else low, possible[-1] if np.isnan(y[-1]) else high
    found = _explained(case, vary, result, target, tuple(values.tolist()), jumps, y + target, (low, high))
    return found if vary.integer else replace(found, steps=tuple(place for place, _same in jumps))


def one_at_a_time(case: Case, trials: Mapping[Assumption, np.ndarray], result: Line) -> dict[Assumption, np.ndarray]:
    """The result at each assumption's trial values, with the others as they stand. It takes one batch."""
    ends = np.cumsum([len(values) for values in trials.values()])
    columns = {}
    for (assumption, values), end in zip(trials.items(), ends, strict=True):
        column = columns[assumption.key] = np.full(ends[-1], case.model.value_of(assumption), dtype=float)
        column[end - len(values) : end] = values
    figures = compute(case.model, columns, [result]).figures[result]
    return dict(zip(trials, np.split(figures, ends[:-1]), strict=True))


def _in_step(
    case: Case, searches: Mapping[Assumption, Search[Solution]], result: Line, target: float
) -> dict[Assumption, Solution]:
    """Runs the searches side by side, with one batch to each round."""
    solved: dict[Assumption, Solution] = {}
    misses: dict[Assumption, np.ndarray | None] = dict.fromkeys(searches)
    with np.errstate(all="ignore"):
        while True:
            trials = {}
            for vary, miss in misses.items():
                try:
                    trials[vary] = next(searches[vary]) if miss is None else searches[vary].send(miss)
                except StopIteration as finished:
                    solved[vary] = finished.value
            if not trials:
                return solved
            gaps = {vary: figures - target for vary, figures in one_at_a_time(case, trials, result).items()}
            misses = {
                vary: np.where(np.isfinite(gap), gap * (np.abs(gap) > 1e-12 * abs(target)), np.nan)
                for vary, gap in gaps.items()
            }


def solve(
    case: Case, vary: Assumption, result: Line, target: float = 0, low: float | None = None, high: float | None = None
) -> Solution:
    """Every value of `vary` in its valid range, or between `low` and `high`, at which `result` meets `target`."""
    return _in_step(case, {vary: _search(case, vary, result, target, low, high)}, result, target)[vary]


def switching_values(case: Case, assumptions: Sequence[Assumption], result: Line) -> dict[Assumption, Solution]:
    """For each assumption alone, the values at which the result is zero."""
    return _in_step(case, {vary: _search(case, vary, result, may_be_rough=True) for vary in assumptions}, result, 0)


def _margins(case: Case, vary: Assumption, margin: Line) -> Test:
    return lambda points: compute(case.model, {vary.key: points}, [margin]).figures[margin] + _TOLERANCE / 100


def _edge(margins: Test, short: float, ample: float, splits: int | None) -> float:
    """Between a value that falls short and one that is enough: the first from the short end that is enough.

    With no `splits`, few values are tried, round the place where a straight line would cross.
    """
    ends = margins(np.array([short, ample])) if splits is None else np.zeros(2)
    for _round in range(_ROUNDS):
        if abs(ample - short) <= (1e-12 if splits else 1e-6) * abs(ample):
            break
        if splits:
            shares = np.linspace(0, 1, splits + 1)
        else:
            near = np.nan_to_num(ends[0] / (ends[0] - ends[1]), nan=0.5) + np.array([-1e-2, -1e-5, 1e-5, 1e-2])
            shares = np.unique(np.clip([0, 0.5, 1, *near], 0, 1))
        points = short + (ample - short) * shares
        found = np.array([ends[0], *margins(points[1:-1]), ends[1]])
        at = 1 + int(np.append(found[1:-1] >= 0, True).argmax())
        (short, ample), ends = points[at - 1 : at + 1], found[at - 1 : at + 1]
    return float(ample)


def farthest_enough(case: Case, vary: Assumption, margin: Line, end: float) -> float:
    """How far from its own value towards `end` an assumption can go before a margin first turns negative.

    NaN if it is negative already, and `end` if it never is.
    """
    now, margins, is_slow = case.model.value_of(vary), _margins(case, vary, margin), vary in case.model.simulated_inputs
    x = now + (end - now) * np.linspace(0, 1, 5 if is_slow else 65) ** 2
    if (met := margins(x) >= 0).all() or not met[0]:
        return end if met[0] else np.nan
    first_short = int(met.argmin())
    return _edge(margins, x[first_short], x[first_short - 1], None if is_slow else _SPLITS)


def lowest_enough(case: Case, vary: Assumption, margin: Line) -> Solution:
    """The lowest value at which a margin is not negative, though it may jump, rest at zero or fall back later."""
    now, margins, is_slow = case.model.value_of(vary), _margins(case, vary, margin), vary in case.model.simulated_inputs
    x, splits = _scan(vary, now, *_range(vary, now), 8 if is_slow else 400), None if is_slow else _SPLITS
    if not (met := (found := margins(x)) >= 0).any():
        return Solution((), _NONE, _('No possible value of "{assumption}" is enough.', assumption=vary.label))
    first, last_short = int(met.argmax()), np.flatnonzero(~met & ~np.isnan(found)).max(initial=-1)
    why, ample = "", None
    if first < last_short < len(x) - 1:
        ample = _edge(margins, x[last_short], x[last_short + 1], splits)
        blanks = {"assumption": vary.label, "value": case.format_value(ample, vary)}
        why = _('Some values of "{assumption}" below {value} are enough too, but others are not.', **blanks)
    elif first < last_short:
        why = _('Some higher values of "{assumption}" fall short again.', assumption=vary.label)
    return Solution(
        (_edge(margins, x[first - 1], x[first], splits) if first else float(x[0]),), "", why, all_enough_from=ample
    )


def _between_whole(low: float, high: float, at_low: float) -> Search[tuple[float, float]]:
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if np.sign((yield np.array([middle]))[0]) == np.sign(at_low) else (low, middle)
    return low, high


def _explained(
    case: Case,
    vary: Assumption,
    result: Line,
    target: float,
    values: tuple[float, ...],
    jumps: list[tuple[float, float]],
    seen: np.ndarray,
    searched: tuple[float, float],
) -> Solution:
    def say(value: float) -> str:
        return case.format_value(value, vary)

    goal = {"assumption": vary.label, "result": result.label, "target": case.format_value(target, result, exact=True)}
    if len(values) == 1:
        return Solution(
            values, "", _('{result} is {target} when "{assumption}" is {value}.', value=say(values[0]), **goal)
        )
    if len(values) > _MOST_LISTED:
        why = _(
            'There are several solutions: {result} is {target} at values of "{assumption}" from {low} to {high}.',
            low=say(values[0]),
            high=say(values[-1]),
            **goal,
        )
        return Solution(values, _SEVERAL, why)
    if values:
        why = _(
            'There are several solutions: {result} is {target} at values of "{assumption}" {values}.',
            values=listed(map(say, values)),
            **goal,
        )
        return Solution(values, _SEVERAL, why)
    if jumps:
        return _stepped_past(goal, *jumps[0], say)
    span = {"low": say(searched[0]), "high": say(searched[1])}
    return Solution(
        (), _NONE, _out_of_reach(goal | span, seen[~np.isnan(seen)], target, lambda x: case.format_value(x, result))
    )


def _stepped_past(goal: dict[str, str], low: float, high: float, say: Callable[[float], str]) -> Solution:
    low += 0.0  # no minus zero
    if low == high:
        why = _(
            'There is no value of "{assumption}" at which {result} is {target}: it steps past that near {value}.',
            value=say(low),
            **goal,
        )
        return Solution((), _("near {value}", value=say(low)), why)
    why = _(
        'There is no value of "{assumption}" at which {result} is {target}: '
        "it steps past that between {low:,.0f} and {high}.",
        low=low,
        high=say(high),
        **goal,
    )
    return Solution((), _("{low:,.0f} to {high:,.0f}", low=low, high=high), why)


def _out_of_reach(search: dict[str, str], seen: np.ndarray, target: float, say: Callable[[float], str]) -> str:
    if not len(seen):
        return _(
            'There is no value of "{assumption}" at which {result} is {target}: '
            "from {low} to {high}, it has no figure.",
            **search,
        )
    if seen.min() < target < seen.max():
        return _(
            'There is no value of "{assumption}" at which {result} is {target}: '
            "from {low} to {high}, it has no figure where it would cross.",
            **search,
        )
    least, most = say(seen.min()), say(seen.max())
    if least == most:
        return _(
            'There is no value of "{assumption}" at which {result} is {target}: '
            "from {low} to {high}, it stays at {figure}.",
            figure=least,
            **search,
        )
    if seen.min() > target:
        return _(
            'There is no value of "{assumption}" at which {result} is {target}: '
            "from {low} to {high}, it is at least {figure}.",
            figure=least,
            **search,
        )
    return _(
        'There is no value of "{assumption}" at which {result} is {target}: '
        "from {low} to {high}, it is at most {figure}.",
        figure=most,
        **search,
    )
