"""The sheet Sale periods, as a price factor and a promised power for each hour of the year."""

import functools
import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.inputs import ListRow
from ..assumptions.lists import sale_periods
from ..declare import Data, Source
from ..errors import InputError, Problem
from ..hourly.grid_sale import SaleHours
from ..hourly.records import FROM_MONDAY
from ..hourly.week import span, through_year
from ..language import _
from ..plant.business import BY_HOUR
from ..plant.sun import hours_problems
from ..site.weekend import span_problems, weekend
from ..units import HOURS


@functools.lru_cache(maxsize=32)
def _sale_hours(factors: bytes, promised_kw: bytes) -> SaleHours:
    """The same record for the same hours, so that a plant is not simulated again."""
    return SaleHours(factors=np.frombuffer(factors).copy(), promised_kw=np.frombuffer(promised_kw).copy())


def _problems(rows: Sequence[ListRow], spans: Sequence[np.ndarray], limit_kw: float) -> Iterator[Problem]:
    for (earlier, hours), (row, same_hours) in itertools.combinations(zip(rows, spans, strict=True), 2):
        if (hours & same_hours).any():
            what = _(
                "This period overlaps the one from {start:g} until {end:g}, so some hours would have two prices.",
                start=earlier["from_hour"],
                end=earlier["until_hour"],
            )
            yield Problem(row.at("from_hour"), what, _("Change the hours, days or months of one of them."))
    for row in (row for row in rows if row["promised_kw"] > limit_kw):
        what = _(
            "The promise of {promised:,g} kW is above the export limit of {limit:,g} kW, so it can never be kept.",
            promised=row["promised_kw"],
            limit=limit_kw,
        )
        yield Problem(row.at("promised_kw"), what, _("Lower the promise, or raise the limit."))


def _made(source: Source) -> SaleHours | None:
    values = source.values
    if not BY_HOUR.holds(values):
        return None
    rows = values.get(sale_periods.key) or ()
    if problems := [*hours_problems(source), *(problem for row in rows for problem in span_problems(row))]:
        raise InputError(problems)
    spans = [through_year(span(row, weekend(source)), FROM_MONDAY) for row in rows]
    if problems := list(_problems(rows, spans, values.get(a.export_limit_kw.key, np.inf))):
        raise InputError(problems)
    factors, promised_kw = np.ones(HOURS), np.zeros(HOURS)
    for row, hours in zip(rows, spans, strict=True):
        factors[hours], promised_kw[hours] = row["price_factor"], row["promised_kw"]
    return _sale_hours(factors.tobytes(), promised_kw.tobytes())


sale_hours = Data(
    "sale_hours",
    "Prices and promises by the hour",
    _made,
    made_from=lambda values: (sale_periods, a.weekend) if BY_HOUR.holds(values) else (),
)
