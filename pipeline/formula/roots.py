"""The internal rate of return of many cash flows at once. Flows are years x cases.

The work is done in u = log(1 + rate), on log(inflows' value / outflows' value), which is nearly a straight line.
"""

import numpy as np

_NEWTON_STEPS = 9
_LAST_STEP = 1e-7  # the error after it is about its square
_FAR = 40.0  # in u: rates from -100% to 2e17
_LARGEST_POWER = 500  # of e
_TOUCHING = 1e-13
_DUST = 1e-13  # of the largest flow: what rounding leaves of one that is zero


def internal_rate(flows: np.ndarray) -> np.ndarray:
    """The root at which NPV falls through zero (of several, the nearest zero); else any root; else NaN.

    Each stage settles what it can prove, and hands fewer cases to a dearer one.
    """
    with np.errstate(all="ignore"):
        u, is_falling_root = _newton(flows)
        rest = np.flatnonzero(~(is_falling_root & _is_only_root(flows, u)))
        for settle in (_by_counting, _by_peak, _by_search):
            if len(rest):
                u[rest], is_settled = settle(_columns(flows, rest), np.where(is_falling_root[rest], u[rest], np.nan))
                rest = rest[~is_settled]
        return np.where(np.abs(u) < 1e-15, 0.0, np.expm1(u))


def _columns(flows: np.ndarray, cases: np.ndarray) -> np.ndarray:
    return flows if len(cases) == flows.shape[1] else flows.take(cases, axis=1)


def _changes_of_sign(rows: np.ndarray) -> np.ndarray:
    """At most, since a zero between gains counts as two."""
    gains = rows > 0
    return (gains[1:] != gains[:-1]).sum(axis=0, dtype=np.uint8)


def _by_counting(flows: np.ndarray, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of two roots only one can fall. Descartes' rule counts them all, and Laguerre's those above a given rate."""
    is_settled = ~np.isnan(u) & (_changes_of_sign(flows) <= 2)
    if len(rest := np.flatnonzero(~np.isnan(u) & ~is_settled)):
        growth, balances = 0.99 - np.abs(np.expm1(u[rest])), flows.take(rest, axis=1)
        for year in range(1, len(flows)):
            balances[year] += balances[year - 1] * growth
        is_settled[rest] = (growth > 0.01) & (_changes_of_sign(balances) <= 2)
    return u, is_settled | ~(flows > 0).any(axis=0)


def _by_peak(flows: np.ndarray, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Costs, gains and costs again have no root if they make a loss even at the one rate that suits them best.

    Any costs among the gains are left out, which can only flatter the flows.
    """
    gains, years = flows > 0, np.arange(len(flows))[:, None]
    first, last = gains.argmax(axis=0), len(flows) - 1 - gains[::-1].argmax(axis=0)
    flattered = flows * (gains | (years < first) | (years > last))
    peak, is_found = _newton(flattered * (last + 0.5 - years))
    factor = np.exp(-peak)
    return u, is_found & (_value(flattered, factor) < -1e-9 * _value(np.abs(flattered), factor))


def _by_search(flows: np.ndarray, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    roots, falling = _all_roots(flows)
    distance = np.where(np.isnan(roots), np.inf, np.abs(np.expm1(roots)))
    distance[~falling & falling.any(axis=0)] = np.inf
    return np.take_along_axis(roots, distance.argmin(axis=0)[None], axis=0)[0], np.ones(len(u), dtype=bool)


def every_rate(flows: np.ndarray) -> list[float]:
    """Every rate at which one cash flow's NPV is zero, in rising order."""
    with np.errstate(all="ignore"):
        flows = flows * (np.abs(flows) > _DUST * np.abs(flows).max())
        roots = _all_roots(flows.reshape(-1, 1))[0][:, 0]
    return sorted(np.expm1(roots[~np.isnan(roots)]).tolist())


def npv_rises_at(flows: np.ndarray, rate: float) -> bool:
    """Whether one cash flow's NPV rises with the rate there, as a borrower's does."""
    with np.errstate(all="ignore"):
        return bool(_balance(flows.reshape(-1, 1), np.log1p([rate]))[1][0] > 1e-6)


def _value(amounts: np.ndarray, factor: np.ndarray) -> np.ndarray:
    value = amounts[-1].copy()
    for row in amounts[-2::-1]:
        value *= factor
        value += row
    return value


def _value_and_duration(amounts: np.ndarray, factor: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Horner's rule for a present value and its mean time."""
    value, slope = amounts[-1].copy(), np.zeros(amounts.shape[1])
    for row in amounts[-2::-1]:
        slope *= factor
        slope += value
        value *= factor
        value += row
    return value, slope * factor / value


def _first_guess(inflows: np.ndarray, outflows: np.ndarray) -> np.ndarray:
    """One step of Halley's method from 10%. At a rate that all cases share, the sums are a cheap matrix product."""

    def moments(amounts: np.ndarray) -> np.ndarray:
        years = np.arange(len(amounts))
        value, first, second = np.einsum("kt,tc->kc", np.exp(-0.1 * years) * years ** np.arange(3)[:, None], amounts)
        return np.array([np.log(value), first / value, second / value - (first / value) ** 2])

    balance, lag, spread = moments(inflows) - moments(outflows)
    return 0.1 + balance / lag / np.clip(1 - balance * spread / (2 * lag**2), 0.5, 2)


def _newton(flows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A root for each case, and whether it was found, with NPV falling through it."""
    last_outflow = np.flatnonzero((flows < 0).any(axis=1)).max(initial=0)
    inflows, outflows = np.maximum(flows, 0), np.maximum(-flows[: last_outflow + 1], 0)
    u = _first_guess(inflows, outflows)
    step, lag = np.full(len(u), np.nan), np.full(len(u), np.nan)
    todo = np.arange(len(u))
    for _ in range(_NEWTON_STEPS):
        at = slice(None) if len(todo) == len(u) else todo
        factor = np.exp(-u[at])
        gained, late = _value_and_duration(inflows, factor)
        spent, early = _value_and_duration(outflows, factor)
        lag[at] = late - early
        step[at] = np.log(gained / spent) / lag[at]
        u[at] += step[at]
        # Where NPV no longer falls, Newton's method has passed the peak and will not find the root that is wanted.
        unsettled = np.flatnonzero((np.abs(step[at]) > _LAST_STEP) & (lag[at] > 0))
        if not len(unsettled):
            break
        if 2 * len(unsettled) < len(todo):  # picking cases out costs about as much as a step
            todo, inflows, outflows = todo[unsettled], inflows.take(unsettled, axis=1), outflows.take(unsettled, axis=1)
    return u, (np.abs(step) <= _LAST_STEP) & (lag > 0)


def _is_only_root(flows: np.ndarray, u: np.ndarray) -> np.ndarray:
    """It is, if what is still to come is never worth less than nothing."""
    factor, to_come, least = np.exp(-u), flows[-1].copy(), flows[-1].copy()
    if (least < 0).all():
        return least >= 0
    for row in flows[-2:0:-1]:
        to_come *= factor
        to_come += row
        np.minimum(least, to_come, out=least)
    return least >= 0


def _balance(flows: np.ndarray, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """log(inflows' value / outflows' value) and its slope, safe from overflow at any rate."""
    years = np.arange(len(flows), dtype=float)
    powers = years[:, None] * -u
    if np.abs(u).max(initial=0) * len(flows) < _LARGEST_POWER:
        terms = np.exp(powers, out=powers) * flows
    else:
        powers += np.log(np.abs(flows))
        # Below this, numbers lose their precision and slow the processor down.
        terms = np.exp(np.maximum(powers - powers.max(axis=0), -_LARGEST_POWER)) * np.sign(flows)
    inflows = np.maximum(terms, 0)
    weights = np.array([np.ones(len(years)), years])
    (gained, late), (spent, early) = weights @ inflows, weights @ (inflows - terms)
    return np.log(gained / spent), early / spent - late / gained


def _between(flows: np.ndarray, low: np.ndarray, high: np.ndarray, falling: np.ndarray) -> np.ndarray:
    """The one root in each bracket: Newton's step where it stays inside and makes headway, else halving."""
    u = np.clip(0.0, low + 0.01 * (high - low), high - 0.01 * (high - low))
    todo = np.arange(len(u))
    for attempt in range(200):
        at = u[todo]
        balance, slope = _balance(flows[:, todo], at)
        below = (balance > 0) == falling[todo]
        low[todo], high[todo] = np.where(below, at, low[todo]), np.where(below, high[todo], at)
        guess = at - balance / slope
        inside = (guess >= low[todo]) & (guess <= high[todo]) & (attempt < 8 or attempt % 2 == 0)
        u[todo] = np.where(inside, guess, (low[todo] + high[todo]) / 2)
        todo = todo[np.abs(u[todo] - at) > 1e-14]
        if not len(todo):
            break
    return u


def _all_roots(flows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every root (NaN-padded, roots x cases), and which of them NPV falls through.

    As in the proof of Descartes' rule: weighting each flow by its distance from a change of sign gives a flow with
    one change fewer, whose roots separate those of the first. So no root is missed, however close two are.
    """
    years, cases = np.arange(len(flows))[:, None], flows.shape[1]
    signs = np.sign(flows)
    carried = np.take_along_axis(signs, np.maximum.accumulate(years * (signs != 0)), axis=0)
    changes = carried[1:] * carried[:-1] < 0
    count = changes.sum(axis=0) * np.isfinite(flows).all(axis=0)
    edges = np.array([[-_FAR], [_FAR]]).repeat(cases, axis=1)
    if (several := count > 1).any():
        weighted = flows[:, several] * (changes[:, several].argmax(axis=0) + 0.5 - years)
        turns = np.sort(_all_roots(weighted / np.abs(weighted).max(axis=0))[0], axis=0)
        turns = turns[~np.isnan(turns).all(axis=1)]
        inner = np.full((len(turns), cases), _FAR)
        inner[:, several] = np.nan_to_num(turns, nan=_FAR)
        edges = np.concatenate([edges[:1], inner, edges[1:]])
    balance = np.zeros(edges.shape)
    balance[:, count > 0] = [_balance(flows[:, count > 0], edge[count > 0])[0] for edge in edges]
    touching = (np.abs(balance) < _TOUCHING) & (count > 0)
    balance[touching] = 0
    crossing = balance[:-1] * balance[1:] < 0
    falling = crossing & (balance[:-1] > 0)
    roots = np.where(touching[:-1], edges[:-1], np.nan)
    roots[crossing] = _between(
        flows[:, np.nonzero(crossing)[1]], edges[:-1][crossing], edges[1:][crossing], falling[crossing]
    )
    return roots, falling
