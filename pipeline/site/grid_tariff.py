"""The grid's tariff, from the sheets of blocks and of time of use."""

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions import lists
from ..assumptions.inputs import ListRow
from ..declare import Data, Source
from ..errors import InputError, Problem
from ..formula.expression import Values
from ..hourly.bills import Period, Tariff
from ..hourly.week import span
from ..language import _
from ..plant.business import SUPPLIED
from .weekend import span_problems, weekend

FLAT = Tariff((Period((), (1.0,)),))  # scaled by the grid price


def has_grid(values: Values) -> bool:
    return not SUPPLIED.holds(values) or values[a.grid.key] != "none"


def _period(rows: list[ListRow], found: list[Problem]) -> Period:
    limits = [row["up_to_kwh"] for row in rows]
    if limits[-1] is not None:
        what = _("The last block has a limit, so the kWh beyond it have no price.")
        found.append(Problem(rows[-1].at("up_to_kwh"), what, _("Clear the limit, or add a block with none.")))
    for row, limit, before in zip(rows[:-1], limits, [0, *limits], strict=False):
        if limit is None or (before is not None and limit <= before):
            what = _("Each block but the last needs a limit above the one before.")
            found.append(Problem(row.at("up_to_kwh"), what, _("List the blocks from the lowest, counting from 0 kWh.")))
    once = {}
    for name in ("export_price", "demand_charge"):
        if len(said := {row[name] for row in rows} - {None}) > 1:
            what = _('A period has several values of "{label}".', label=lists.tariff_blocks[name].label)
            found.append(Problem(rows[-1].at(name), what, _("Keep one.")))
        once[name] = next(iter(said), None)
    prices = tuple(row["price"] for row in rows)
    return Period(tuple(limits[:-1]), prices, once["export_price"], once["demand_charge"] or 0.0)


def _tariff(source: Source) -> Tariff:
    blocks, spans = (source.values.get(listing.key) or () for listing in (lists.tariff_blocks, lists.time_of_use))
    if not blocks and not spans:
        return FLAT
    found: list[Problem] = []
    numbers = sorted({row["period"] for row in blocks})
    periods = tuple(_period([row for row in blocks if row["period"] == number], found) for number in numbers)
    schedule = np.zeros(FLAT.schedule.shape, dtype=int)
    for row in spans:
        hours = span(row, weekend(source))
        found += span_problems(row)
        if row["period"] not in numbers:
            remedy = _('Give it a row on the sheet "{sheet}".', sheet=lists.tariff_blocks.label)
            found.append(Problem(row.at("period"), _("Period {period:g} has no price.", period=row["period"]), remedy))
        if not np.isin(schedule[hours], (0, row["period"])).all():
            what = _("These hours are already in another period.")
            found.append(Problem(row.at("from_hour"), what, _("Mend the overlap.")))
        schedule[hours] = row["period"]
    schedule[schedule == 0] = 1
    in_use = set(schedule.ravel().tolist())
    if 1 in in_use - set(numbers):
        what = _("The hours that are not listed fall in period 1, which has no price.")
        found.append(Problem((*blocks, *spans)[0].at("period"), what, _("Add a block for period 1.")))
    for row in blocks:
        if row["period"] not in in_use:
            remedy = _('Give its hours on the sheet "{sheet}", or remove it.', sheet=lists.time_of_use.label)
            found.append(Problem(row.at("period"), _("Period {period:g} has no hours.", period=row["period"]), remedy))
    if found:
        raise InputError(found)
    return Tariff(periods, np.searchsorted(numbers, schedule).astype(np.uint8).tobytes())


grid_tariff = Data(
    "grid_tariff",
    "Grid tariff",
    _tariff,
    made_from=lambda v: (lists.tariff_blocks, lists.time_of_use, a.weekend) if has_grid(v) else (),
)
