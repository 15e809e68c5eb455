"""The order in which to take a portfolio's sites: by a result, or by a column of their list."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..appraisals import find_result
from ..assumptions import catalogue as a
from ..assumptions.names import find_assumption
from ..assumptions.site_columns import carried_headings, site_column
from ..errors import refusal
from ..formula.expression import Line, Named
from ..language import _, in_every_language, joined
from ..model.model import Model
from ..parse.names import did_you_mean, fold, same_name, unaccented
from ..parse.numbers import read_number
from .pool import Pool

LOWEST_FIRST, HIGHEST_FIRST = _("lowest first"), _("highest first")
# The words of a result's key, or of a column's heading, for which less is better or comes first.
_LESS_IS_BETTER = re.compile(
    r"cost|cout|lcoe|npc|payback|unserved|shortfall|outage|damages|spilled|investment|capital_required|total_grant"
    r"|lifetime_fuel|levelised_tariff|bill_per|(?<![a-z])(rank|rang|priorit|order|ordre|phase|batch)"
)
_KINDS_ASKED = 40  # batches, for the results that the sites have
_LEVELS = {  # of a column such as "Priority"
    word: level
    for level, words in enumerate(
        (
            "verylow tresfaible tresbasse",
            "low faible bas basse",
            "medium moderate average moyen moyenne",
            "high eleve elevee haut haute fort forte",
            "veryhigh treseleve treselevee treshaute",
            "critical urgent critique urgente",
        )
    )
    for word in words.split()
}
_DAY_OR_MONTH_FIRST = re.compile(r"\d{1,2}([-/.])\w{1,9}\1\d{2,4}\b.*")


def _order_of(cell: Any) -> float | None:
    """A number, a number in words such as "12 km", or a level such as "high"."""
    if not isinstance(cell, str):
        return cell
    found = read_number(cell)
    return found.readings[0] if found and not re.search(r"\d", found.unit) else _LEVELS.get(fold(cell))


def _are_words(cells: Sequence[Any]) -> bool:
    """A few words among numbers, such as "unknown", count as blanks."""
    return 2 * sum(_order_of(x) is None for x in cells) > len(cells)


@dataclass(frozen=True)
class Ranking:
    """What orders the sites, and in which direction."""

    by: Named
    is_rising: bool
    is_alphabetical: bool = False

    @property
    def direction(self) -> str:
        if self.is_alphabetical:
            return _("from A to Z") if self.is_rising else _("from Z to A")
        return LOWEST_FIRST if self.is_rising else HIGHEST_FIRST

    def cells(self, pool: Pool, figures: pd.DataFrame) -> pd.Series:
        """Each site's figure as it is shown, in the order of the list."""
        if self.by.key in figures:
            return figures[self.by.key]
        of_the_study = getattr(pool.given.get(self.by.key), "value", None)
        return pd.Series([row.get(self.by.key, of_the_study) for row in pool.listed], figures.index)

    def names(self, pool: Pool, figures: pd.DataFrame) -> pd.Index:
        """The sites in this order. Those with no figure come last, and equal ones go by their names."""
        cells = self.cells(pool, figures).sort_index().dropna()
        keys = cells.map(lambda x: unaccented(str(x))) if self.is_alphabetical else cells.map(_order_of).astype(float)
        return keys.reindex(figures.index.sort_values()).sort_values(ascending=self.is_rising, kind="stable").index


def _says(text: str, words: str) -> bool:
    """In any language, and with or without a first word such as the French "par"."""
    return len(text.split()) > 1 and any(fold(x).endswith(fold(text)) for x in in_every_language(words))


def _named(text: str, pool: Pool, results: list[Line]) -> Named | None:
    if carried := [key for key, x in carried_headings(pool.listed).items() if same_name(x, text)]:
        return site_column(carried[0])
    if own := [x for x in results if fold(text) in map(fold, (x.key, *in_every_language(x.label)))]:
        return own[0]
    if (result := find_result(text)) in results:
        return result
    return found if (found := find_assumption(text)) and found.key in pool.keys else None


def ranking(model: Model, pool: Pool) -> Ranking:
    """Raises InputError if the study names what its sites do not have."""
    if not (text := model.values.get(a.rank_sites_by.key)):
        return Ranking(model.npv, False)
    name, _comma, end = text.rpartition(",")
    said = [x is LOWEST_FIRST for x in (LOWEST_FIRST, HIGHEST_FIRST) if _says(end, x)]
    name = name.strip() if said else text
    results = list(dict.fromkeys(x for batch in pool.batches[:_KINDS_ASKED] for x in batch.alone().results))
    if not (by := _named(name, pool, results)):
        known = [*carried_headings(pool.listed).values(), *(x.label for x in results)]
        what = _('The sites have no result or column "{name}".', name=name[:60])
        remedy = _("Name a heading of the list of sites, or a result such as {key}.", key=model.npv.key)
        raise refusal(model.place(a.rank_sites_by.key), what, joined([did_you_mean(name, known), remedy]))
    cells = [row[by.key] for row in pool.listed if by.key in row]
    if any(isinstance(x, str) and _DAY_OR_MONTH_FIRST.fullmatch(x) for x in cells):
        what = _('The dates in "{name}" cannot be put in order.', name=name[:60])
        raise refusal(model.place(a.rank_sites_by.key), what, _("Write them like 2024-01-31."))
    are_levels = any(isinstance(x, str) and fold(x) in _LEVELS for x in cells)
    are_words = _are_words(cells)
    is_rising = are_words or (not are_levels and bool(_LESS_IS_BETTER.search(unaccented(by.key))))
    return Ranking(by, said[0] if said else is_rising, are_words)
