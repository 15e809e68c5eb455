"""The grid's tariff, from the sheets of blocks and of time of use."""

import math
from collections.abc import Collection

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
from ..parse.names import did_you_mean, fold
from ..parse.numbers import read_number
from ..plant.business import SUPPLIED
from .weekend import span_problems, weekend

FLAT = Tariff((Period((), (1.0,)),))  # scaled by the grid price
_UNLISTED = -1


def has_grid(values: Values) -> bool:
    return not SUPPLIED.holds(values) or values[a.grid.key] != "none"


def period_key(name: str) -> str:
    """What tells one period from another. "Off-peak" is "off peak", and "1,0" is "1"."""
    number = read_number(name)
    return f"{number.readings[0]:g}" if number and not number.unit else fold(name)


def period_names(values: Values) -> dict[str, str]:
    """The name of each of the tariff's periods, by its key, in the tariff's order: any numbers first."""
    names = {period_key(row["period"]): row["period"] for row in values.get(lists.tariff_blocks.key) or ()}
    return dict(sorted(names.items(), key=lambda x: int(x[0]) if x[0].isdecimal() else math.inf))


def unknown_period(row: ListRow, names: Collection[str]) -> Problem:
    what = _('The tariff has no period "{period}".', period=row["period"][:60])
    remedy = _('Give it a price on the sheet "{sheet}".', sheet=lists.tariff_blocks.label)
    return Problem(row.at("period"), what, did_you_mean(row["period"], names) or remedy)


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
    names = period_names(source.values)
    rows_of = {key: [row for row in blocks if period_key(row["period"]) == key] for key in names}
    periods, keys = tuple(_period(rows, found) for rows in rows_of.values()), list(names)
    schedule = np.full(FLAT.schedule.shape, _UNLISTED)
    for row in spans:
        hours, key = span(row, weekend(source)), period_key(row["period"])
        found += span_problems(row)
        if key not in names:
            found.append(unknown_period(row, names.values()))
            keys.append(key)
        if not np.isin(schedule[hours], (_UNLISTED, keys.index(key))).all():
            what = _("These hours are already in another period.")
            found.append(Problem(row.at("from_hour"), what, _("Mend the overlap.")))
        schedule[hours] = keys.index(key)
    unscheduled = [key for key in names if keys.index(key) not in schedule and not key.isdecimal()]
    rest = lists.FIRST_PERIOD if lists.FIRST_PERIOD in names or len(unscheduled) != 1 else unscheduled[0]
    if rest in names:
        schedule[schedule == _UNLISTED] = keys.index(rest)
    elif _UNLISTED in schedule and not unscheduled:
        what = _('The hours that are not on the sheet "{sheet}" have no price.', sheet=lists.time_of_use.label)
        found.append(Problem((*blocks, *spans)[0].at("period"), what, _("Add a block for the period that has them.")))
    for row in (row for key, rows in rows_of.items() if keys.index(key) not in schedule for row in rows):
        remedy = _('Give its hours on the sheet "{sheet}", or remove it.', sheet=lists.time_of_use.label)
        found.append(Problem(row.at("period"), _('The period "{period}" has no hours.', period=row["period"]), remedy))
    if found:
        raise InputError(found)
    return Tariff(periods, schedule.astype(np.uint8).tobytes())


grid_tariff = Data(
    "grid_tariff",
    "Grid tariff",
    _tariff,
    made_from=lambda v: (lists.tariff_blocks, lists.time_of_use, a.weekend) if has_grid(v) else (),
)
