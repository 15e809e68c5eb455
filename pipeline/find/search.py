"""The best of a few sizes, when each design costs a simulation and the best lies on a limit. It knows nothing of solar.

A coarse grid is widened until its best lies inside. Then differential evolution closes in, apart for each of the most
promising mixes, such as "no generator", since the cost jumps where a size becomes zero. The same study always gives the
same sizes.
"""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

_COARSE = {1: np.linspace(0, 1, 25) ** 2, 2: np.linspace(0, 1, 8) ** 1.6, 3: np.array([0, 0.07, 0.18, 0.35, 0.6, 1])}
_WIDENINGS, _WIDER = 4, 4
_MIXES = (4, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1, 1)  # how many are followed in each generation
_CHILDREN_PER_SIZE, _PARENTS = 12, 8
_MOST_LISTED = 20_000  # combinations of listed values that are all tried
Score = Callable[[np.ndarray], np.ndarray]  # of designs x sizes: designs x marks, of which the first counts most


@dataclass(frozen=True)
class Size:
    """The values that one size may take."""

    reach: float  # of the first grid
    most: float = np.inf
    is_whole: bool = False
    listed: np.ndarray | None = None

    def allowed(self, values: np.ndarray) -> np.ndarray:
        """The nearest that may be taken, with at most three significant figures."""
        if self.listed is not None:
            return self.listed[np.abs(values[:, None] - self.listed).argmin(axis=1)]
        most = _three_figures(np.array([self.most]), np.floor)[0] if np.isfinite(self.most) else np.inf
        values = np.clip(values.round() if self.is_whole else values, 0, most)
        return _three_figures(np.where(values < 1e-4 * self.reach, 0, values), np.round)

    @property
    def may_widen(self) -> bool:
        return self.listed is None and self.reach < self.most


def _three_figures(values: np.ndarray, rounding: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    step = 10 ** (np.floor(np.log10(np.maximum(values, 1e-12))) - 2)
    return np.array([float(f"{x:.3g}") for x in rounding(values / step + 1e-9) * step])


class Unbounded(Exception):
    """A larger size was always better. Its argument is that size's position."""


class Search:
    """Every design that has been tried, the best first. The lower a mark is, the better; NaN is the worst."""

    def __init__(self, sizes: Sequence[Size], score: Score) -> None:
        self.sizes, self._score = list(sizes), score
        self._marks: dict[tuple[float, ...], tuple[float, ...]] = {}
        counts = [np.inf if x.listed is None else len(x.listed) for x in sizes]
        if np.prod(counts) <= _MOST_LISTED:
            self._try(np.array(list(itertools.product(*(x.listed for x in sizes if x.listed is not None)))))
        else:
            self._widen()
            self._evolve()

    @property
    def ranked(self) -> list[tuple[float, ...]]:
        """Of equal designs, the smaller."""
        return sorted(self._marks, key=lambda design: (self._marks[design], design))

    def marks(self, design: tuple[float, ...]) -> tuple[float, ...]:
        return self._marks[design]

    def _try(self, designs: np.ndarray) -> None:
        allowed = np.array([size.allowed(values) for size, values in zip(self.sizes, designs.T, strict=True)]).T
        if fresh := [x for x in dict.fromkeys(map(tuple, allowed.tolist())) if x not in self._marks]:
            marks = np.nan_to_num(self._score(np.array(fresh)), nan=np.inf, posinf=np.inf)
            self._marks |= zip(fresh, map(tuple, marks.tolist()), strict=True)

    def _widen(self) -> None:
        shares = _COARSE[len(self.sizes)]
        for _attempt in range(_WIDENINGS + 1):
            self._try(np.array(list(itertools.product(*(shares * min(x.reach, x.most) for x in self.sizes)))))
            best = self.ranked[0]
            at_edge = [n for n, x in enumerate(self.sizes) if x.may_widen and best[n] > 0.95 * x.reach]
            if not at_edge:
                return
            self.sizes = [replace(x, reach=x.reach * _WIDER) if n in at_edge else x for n, x in enumerate(self.sizes)]
        if not self._marks[best][0]:  # or it only came nearest to a limit that none keeps
            raise Unbounded(at_edge[0])

    def _evolve(self) -> None:
        random, reach = np.random.default_rng(0), np.array([min(x.reach, x.most) for x in self.sizes])
        for generation, followed in enumerate(_MIXES):
            mixes: dict[tuple[bool, ...], list[tuple[float, ...]]] = {}
            for design in self.ranked:
                mixes.setdefault(tuple(x > 0 for x in design), []).append(design)
            children = []
            for mix in [x for x in mixes if any(x)][:followed]:
                parents, count = (
                    np.array(mixes[mix][:_PARENTS]),
                    _CHILDREN_PER_SIZE * sum(mix) * (2 if followed == 1 else 1),
                )
                one, other = (parents[random.integers(len(parents), size=count)] for _parent in range(2))
                start = parents[random.integers(min(len(parents), 2), size=count)]
                spread = 0.25 * 0.7**generation * np.maximum(parents[0], 0.03 * reach)
                noise = spread * random.normal(size=one.shape) * random.random((count, 1))
                children.append((start + random.uniform(0, 1.2, (count, 1)) * (one - other) + noise) * mix)
            if children:
                self._try(np.concatenate(children))
