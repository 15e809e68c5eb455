"""The order in which to take a portfolio's sites: by a result, or by a column of their list."""

import re
from dataclasses import dataclass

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


@dataclass(frozen=True)
class Ranking:
    """What orders the sites, and in which direction."""

    by: Named
    is_rising: bool

    @property
    def direction(self) -> str:
        return LOWEST_FIRST if self.is_rising else HIGHEST_FIRST

    def column(self, pool: Pool, figures: pd.DataFrame) -> pd.Series:
        """Each site's figure, in the order of the list. Words among numbers, such as "unknown", are blank."""
        if self.by.key in figures:
            return figures[self.by.key]
        of_the_study = getattr(pool.given.get(self.by.key), "value", None)
        cells = pd.Series([row.get(self.by.key, of_the_study) for row in pool.listed], figures.index)
        numbers = cells.map(lambda x: getattr(read_number(x), "readings", [None])[0] if isinstance(x, str) else x)
        return numbers.astype(float) if 2 * numbers.count() >= cells.count() else cells

    def names(self, pool: Pool, figures: pd.DataFrame) -> pd.Index:
        """The sites in this order. Those with no figure come last, and equal ones go by their names."""
        column = self.column(pool, figures).sort_index()
        if column.dtype != float:
            column = column.map(lambda x: unaccented(x) if isinstance(x, str) else None)
        return column.sort_values(ascending=self.is_rising, kind="stable").index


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
    are_words = 2 * sum(isinstance(x, str) and not read_number(x) for x in cells) > len(cells)
    return Ranking(by, said[0] if said else are_words or bool(_LESS_IS_BETTER.search(unaccented(by.key))))
