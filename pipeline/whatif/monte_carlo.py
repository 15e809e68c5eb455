"""The spread of a study's results when its uncertain assumptions are drawn at random."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..assumptions import catalogue as a
from ..declare import Rule
from ..formula.expression import Expr, Line
from ..formula.functions import add_up
from ..formula.returns import irr_within
from ..formula.series import total
from ..model.batch import Progress, compute
from ..model.case import Case
from ..model.model import Model
from ..model.signing import after_signing
from ..parties import TESTS
from ..parties.released import CHANCES
from .distributions import Uncertain
from .requests import Requests

PERCENTILES = (10, 50, 90)  # P10 has a tenth of the draws below it
_BLOCK = 100_000
_BINS = 30


@dataclass(frozen=True)
class Spread:
    """One result's percentiles and mean over the draws."""

    result: Line
    percentiles: tuple[float, ...]  # NaN where it falls among the draws that have no figure
    mean: float  # NaN unless every draw has a figure
    without_figure: int


@dataclass(frozen=True)
class MonteCarlo:
    """What the draws gave."""

    inputs: Sequence[Uncertain]
    draws: int
    seed: int
    impossible: dict[Rule, int]
    kept: int
    spreads: list[Spread]
    chances: dict[str, float]  # that a test fails, by its key, and those that earlier releases gave
    lead: Line
    bin_edges: np.ndarray
    bin_shares: np.ndarray
    drivers: list[tuple[Uncertain, float]]  # rank correlations with the lead result, the strongest first


def draw(
    inputs: Sequence[Uncertain], mixing: np.ndarray, count: int, random: np.random.Generator
) -> dict[str, np.ndarray]:
    from scipy.special import ndtr

    chances = ndtr(random.standard_normal((count, len(inputs))) @ mixing)
    return {x.assumption.key: x.quantile(chances[:, number]) for number, x in enumerate(inputs)}


def _ranks_highest(line: Line, model: Model) -> Expr | None:
    """A draw with no IRR ranks lowest, unless its flows add up to a gain. "Never" and "no debt" rank highest."""
    return None if (irr := irr_within(line, model.values)) is None else total(irr.flow) > 0


def _spread(line: Line, figures: np.ndarray) -> Spread:
    if not len(figures):
        return Spread(line, (np.nan,) * len(PERCENTILES), np.nan, 0)
    percentiles = np.percentile(figures, PERCENTILES, method="inverted_cdf").astype(float)
    absent = int(np.isinf(figures).sum())
    mean = np.nan if absent else float(figures.mean(dtype=float))
    return Spread(line, tuple(np.where(np.isinf(percentiles), np.nan, percentiles).tolist()), mean, absent)


def _histogram(figures: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Bins of a round width with an edge at zero, so that none mixes gains with losses."""
    figures = figures[np.isfinite(figures)].astype(float)
    low, high = (figures.min(), figures.max()) if len(figures) else (0, 0)
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        return np.array([]), np.array([])
    power = 10 ** np.floor(np.log10((high - low) / _BINS))
    width = next(power * n for n in (1, 2, 2.5, 5, 10) if power * n * _BINS >= high - low)
    edges = np.arange(np.floor(low / width), np.floor(high / width) + 2) * width
    return edges, np.histogram(figures, edges)[0] / len(figures)


def _risks(model: Model) -> dict[str, Expr]:
    names = {x.name for x in model.appraisals}
    released = {key: x for key, (x, only) in CHANCES.items() if key.partition(".")[0] in names and model.has(only)}
    keys = dict.fromkeys(test.key for test in model.tests)
    return released | {key: add_up(TESTS[x].failing for x in model.tests if x.key == key) > 0 for key in keys}


def monte_carlo(case: Case, asked: Requests, lead: Line, progress: Progress | None = None) -> MonteCarlo:
    """Draws the uncertain assumptions, and runs every draw."""
    model = after_signing(case, [x.assumption for x in asked.uncertain])
    inputs, mixing, draws, seed = asked.uncertain, asked.mixing, asked.draws, int(model.values[a.seed.key])
    assert mixing is not None
    shown = [line for x in model.appraisals for line in (*x.headline, *x.annex_figures)]
    lines = [line for line in dict.fromkeys([lead, *shown]) if line in model.results]
    risks = _risks(model)
    highest = {line: test for line in lines if (test := _ranks_highest(line, model)) is not None}
    # Past a million draws, single precision halves the memory and is far finer than the sampling error.
    figures = {line: np.empty(draws, dtype=float if draws <= 1e6 else np.float32) for line in lines}
    random, kept, counts, sample = np.random.default_rng(seed), 0, np.zeros(len(risks)), None
    impossible: dict[Rule, int] = {}
    for start in range(0, draws, _BLOCK):
        columns = draw(inputs, mixing, min(_BLOCK, draws - start), random)
        batch = compute(model, columns, [*lines, *highest.values(), *risks.values()], progress)
        possible = ~batch.impossible
        for line in lines:
            absent = np.where(batch.figures[highest[line]] > 0, np.inf, -np.inf) if line in highest else np.inf
            ranked = np.where(np.isnan(batch.figures[line]), absent, batch.figures[line])
            figures[line][kept : kept + possible.sum()] = ranked[possible]
        kept += int(possible.sum())
        counts += [np.nansum(batch.figures[happens]) for happens in risks.values()]
        impossible |= {rule: impossible.get(rule, 0) + int(cases.sum()) for rule, cases in batch.broken.items()}
        if sample is None:
            sample = (
                pd.DataFrame(columns | {lead.key: batch.figures[lead]}).dropna().corr("spearman")[lead.key].fillna(0)
            )
    assert sample is not None
    return MonteCarlo(
        inputs,
        draws,
        seed,
        impossible,
        kept,
        [_spread(line, figures[line][:kept]) for line in lines],
        {key: count / kept if kept else np.nan for key, count in zip(risks, counts, strict=True)},
        lead,
        *_histogram(figures[lead][:kept]),
        sorted(((x, float(sample[x.assumption.key])) for x in inputs), key=lambda pair: -abs(pair[1])),
    )
