"""Random inputs: their distributions, cut to the valid range, and their rank correlations."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np

from ..assumptions.catalogue import CATALOGUE
from ..assumptions.inputs import Given, ListRow
from ..assumptions.kinds import Assumption
from ..assumptions.lists import uncertainty
from ..assumptions.schema import out_of_range
from ..errors import InputError, refusal
from ..language import _
from ..model.model import Model


@dataclass(frozen=True)
class Uncertain:
    """An assumption that is drawn at random, and its distribution."""

    assumption: Assumption
    distribution: str
    centre: float  # NaN where the distribution has none
    deviation: float
    low: float | None
    high: float | None
    moved: float = 0  # from where its row puts it, with the assumption's value in this run

    def bounds(self) -> tuple[float, float]:
        least, most = self.assumption.valid.inside()
        return least if self.low is None else max(self.low, least), most if self.high is None else min(self.high, most)

    def extremes(self) -> list[float]:
        """A low and a high draw."""
        if math.isnan(self.deviation):
            return list(self.bounds())
        ends = np.clip([self.centre - 2 * self.deviation, self.centre + 2 * self.deviation], *self.bounds())
        return (ends.round() if self.assumption.integer else ends).tolist()

    def _triangle(self) -> tuple[float, float, float, float]:
        """Its two corners, and the chances below the ends of what is valid."""
        assert self.low is not None and self.high is not None
        half = 0.5 * self.assumption.integer
        low, high, peak = self.low - half, self.high + half, self.centre

        def below(x: float) -> float:
            if not low < x < high:
                return float(x >= high)
            side = (x - low) ** 2 / (peak - low) if x <= peak else high - low - (high - x) ** 2 / (high - peak)
            return side / (high - low)

        start, end = self._edges()
        return low, high, below(start), below(end)

    def _normal(self) -> tuple[float, float, float, float]:
        """The normal's mean and deviation (of the logarithm, for a lognormal), and the chances of being cut off."""
        mean, deviation, ends = self.centre, self.deviation, self._edges()
        if self.distribution == "lognormal":
            deviation = math.sqrt(math.log1p((deviation / mean) ** 2))
            mean = math.log(mean) - deviation**2 / 2
            ends = (math.log(max(ends[0], 1e-300)), math.log(max(ends[1], 1e-300)))
        below, within = map(NormalDist(mean, max(deviation, 1e-300)).cdf, ends)
        return mean, deviation, below, within

    def _edges(self) -> tuple[float, float]:
        """A whole number stands for half a unit either side of it."""
        (low, high), half = self.bounds(), 0.5 * self.assumption.integer
        return low - half, high + half

    def share_kept(self) -> float:
        if math.isnan(self.deviation):
            return float(self.bounds()[0] < self.bounds()[1])
        return self._normal()[3] - self._normal()[2]

    def quantile(self, chance: np.ndarray) -> np.ndarray:
        low, high = self._edges()
        if self.distribution == "uniform":
            values = low + chance * (high - low)
        elif self.distribution == "triangular":
            low, high, below, within = self._triangle()
            chance = below + chance * (within - below)
            rising, falling = (self.centre - low) * (high - low), (high - self.centre) * (high - low)
            before_peak = chance * (high - low) < self.centre - low
            values = np.where(before_peak, low + np.sqrt(chance * rising), high - np.sqrt((1 - chance) * falling))
        else:
            from scipy.special import ndtri

            mean, deviation, below, within = self._normal()
            values = mean + deviation * ndtri(np.clip(below + chance * (within - below), 1e-16, 1 - 1e-16))
            values = np.exp(values) if self.distribution == "lognormal" else values
        return np.clip(values.round() if self.assumption.integer else values, *self.bounds())


def _as_saved(assumption: Assumption, saved: Mapping[str, Given]) -> float | None:
    value = saved[assumption.key].value if assumption.key in saved else None
    if value is None and isinstance(assumption.default, Assumption):
        return _as_saved(assumption.default, saved)
    return assumption.fixed_default if value is None else value  # type: ignore[return-value]


def _faults(row: ListRow, assumption: Assumption, centre: Any, moved: float) -> Iterator[tuple[str, str]]:
    """The column at fault, and what is wrong."""
    kind, low, high = uncertainty["distribution"].worded(row["distribution"]), row["low"], row["high"]
    has_deviation, has_centre = kind in ("normal", "lognormal"), kind != "uniform"
    if has_deviation and not (row["deviation"] or 0) > 0:
        yield "deviation", _("A {kind} distribution needs a standard deviation above zero.", kind=kind)
    if not has_deviation and row["deviation"] is not None:
        yield "deviation", _("A {kind} distribution takes no standard deviation.", kind=kind)
    if not has_deviation and None in (low, high):
        yield "low", _("A {kind} distribution needs a low and a high.", kind=kind)
    if not has_centre and row["centre"] is not None:
        yield "centre", _("A {kind} distribution takes no centre.", kind=kind)
    if has_centre and centre is None:
        yield (
            "centre",
            _("A {kind} distribution needs a centre, as the study gives this assumption no value.", kind=kind),
        )
    if kind == "lognormal" and centre is not None and centre + moved <= 0:
        yield "centre", _("A {kind} distribution needs a centre above zero.", kind=kind)
    if None not in (low, high) and low >= high:
        yield "high", _("A {kind} distribution needs a high above its low.", kind=kind)
    if assumption.integer and ((low or 0) % 1 or (high or 0) % 1):
        yield "low", _("A {kind} distribution of whole numbers needs whole limits.", kind=kind)
    if kind == "triangular" and None not in (low, high, centre) and not low <= centre <= high:
        yield (
            "centre",
            _("A {kind} distribution needs its centre (blank: the study's value) within its limits.", kind=kind),
        )


def uncertain(row: ListRow, model: Model, saved: Mapping[str, Given]) -> Uncertain:
    """A row of the uncertainty sheet, checked. It describes the saved base, and moves as far as this run does."""
    assumption, kind, low, high = CATALOGUE[row["assumption"]], row["distribution"], row["low"], row["high"]
    filled = [name for name in ("centre", "low", "high") if row[name] is not None]
    if wrong := [out_of_range(assumption, row[x], row.at(x)) for x in filled if not assumption.valid.holds(row[x])]:
        raise InputError(wrong)
    now, before = model.value_of(assumption), _as_saved(assumption, saved)
    centre: Any = next((x for x in (row["centre"], before, now) if x is not None), None)
    if before is None:
        before = (low + high) / 2 if kind == "uniform" and None not in (low, high) else centre
    moved = 0.0 if now is None or before is None else float(f"{now - before:.12g}")
    moved = float(round(moved)) if assumption.integer else moved
    if fault := next(_faults(row, assumption, centre, moved), None):
        column, what = fault
        raise refusal(row.at(column), what, _("Correct the row, or choose another kind."))
    centre, low, high = (x if x is None or not moved else float(f"{x + moved:.12g}") for x in (centre, low, high))
    found = Uncertain(
        assumption, kind, math.nan if kind == "uniform" else centre, row["deviation"] or math.nan, low, high, moved
    )
    if found.share_kept() < 1e-3:
        raise refusal(
            row.at("deviation"), _("Hardly any draw would fall in the allowed range."), _("Check the row's units.")
        )
    return found


def correlation_factor(inputs: Sequence[Uncertain], rows: Sequence[ListRow]) -> np.ndarray:
    """A matrix that gives independent normal draws the rank correlations asked for (a Gaussian copula)."""
    index = {x.assumption.key: number for number, x in enumerate(inputs)}
    matrix, seen = np.eye(len(inputs)), set()
    for row in rows:
        for column in ("assumption", "second_assumption"):
            if row[column] not in index:
                what = _('"{assumption}" is not drawn at random.', assumption=CATALOGUE[row[column]].label)
                raise refusal(
                    row.at(column),
                    what,
                    _("Give it a row on the {sheet} sheet, or remove this row.", sheet=uncertainty.label),
                )
        i, j = sorted((index[row["assumption"]], index[row["second_assumption"]]))
        if i == j or (i, j) in seen:
            raise refusal(
                row.at("second_assumption"), _("This pair is repeated, or is one assumption twice."), _("Remove it.")
            )
        seen.add((i, j))
        matrix[i, j] = matrix[j, i] = 2 * math.sin(math.pi * row["correlation"] / 6)
    if not rows:
        return matrix
    sizes, directions = np.linalg.eigh(matrix)
    if sizes.min() < -1e-9:
        raise refusal(
            rows[-1].at("correlation"), _("These correlations cannot all hold at once."), _("Move some towards 0.")
        )
    # The symmetric root is unique, so one seed gives the same draws on every machine.
    return directions * np.sqrt(np.maximum(sizes, 0)) @ directions.T
