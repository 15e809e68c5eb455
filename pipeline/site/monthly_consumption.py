"""A load that is scaled to a site's bills, so that each month and each period has its own kWh."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..assumptions.inputs import ListRow
from ..assumptions.lists import customers, monthly_consumption
from ..declare import Source
from ..errors import InputError, Problem, refusal
from ..hourly.bills import Tariff
from ..hourly.records import MONTH_DAYS, MONTH_NAMES, Load
from ..hourly.week import MONTH_OF_HOUR, through_year
from ..language import _, listed, ngettext
from .grid_tariff import grid_tariff, period_key, period_names, unknown_period

MOST_MISSING_MONTHS = 6
_WHOLE_MONTH = -1
Bill = tuple[int, int, float]  # the month and the period, each from 0, and the kWh


def _month(row: ListRow) -> int:
    return int(row["month"]) - 1


def _row_problems(rows: Sequence[ListRow], names: dict[str, str]) -> Iterator[Problem]:
    seen: dict[int, dict[str | None, ListRow]] = {}
    for row in rows:
        key, earlier = row["period"] and period_key(row["period"]), seen.setdefault(_month(row), {})
        if key and key not in names:
            yield unknown_period(row, names.values())
        if same := next((x for other, x in earlier.items() if key == other or None in (key, other)), None):
            cell = same.at("month").cell or same.place.file
            what = _("{month} is given twice, here and in {cell}.", month=MONTH_NAMES[_month(row)], cell=cell)
            remedy = _("Give one year of bills, with one row for each month, or one for each of its periods.")
            yield Problem(row.at("month"), what, remedy)
        earlier[key] = row


def _period_problems(rows: Sequence[ListRow], names: dict[str, str], tariff: Tariff) -> Iterator[Problem]:
    """A month that is given by period must have just those that the tariff has in that month."""
    for month in {_month(row) for row in rows if row["period"]}:
        own = {period_key(row["period"]): row for row in rows if _month(row) == month}
        for number, (key, name) in enumerate(names.items()):
            blanks, has_hours = {"month": MONTH_NAMES[month], "period": name}, number in tariff.schedule[month]
            if has_hours and key not in own:
                what = _('{month} has no consumption for the period "{period}".', **blanks)
                yield Problem(next(iter(own.values())).at("period"), what, _("Add its row, with 0 if it had none."))
            elif not has_hours and key in own and own[key]["kwh"]:
                what = _('The period "{period}" has no hours in {month}.', **blanks)
                yield Problem(own[key].at("period"), what, _("Correct the row, or the months of that period."))


@functools.lru_cache(maxsize=32)
def _scaled(shape: Load, tariff: Tariff, bills: tuple[Bill, ...]) -> Load:
    period_of_hour, kwh = through_year(tariff.schedule, shape.weekdays), np.zeros(len(shape.kwh))
    given = {month for month, _period, _kwh in bills}
    absent, is_even = sorted(set(range(12)) - given), False
    for month, period, billed_kwh in (*bills, *_mean_bills(bills, absent, tariff)):
        hours = (month == MONTH_OF_HOUR) & ((period_of_hour == period) | (period == _WHOLE_MONTH))
        weights = shape.kwh[hours] if shape.kwh[hours].any() else np.ones(hours.sum())
        is_even |= bool(billed_kwh) and not shape.kwh[hours].any()
        kwh[hours] = billed_kwh * weights / weights.sum()
    warnings = []
    if absent:
        warnings.append(
            ngettext(
                "There is no bill for {months}, so it takes the mean day of the other months.",
                "There is no bill for {months}, so they take the mean day of the other months.",
                len(absent),
                months=listed(MONTH_NAMES[month] for month in absent),
            )
        )
    if is_even:
        warnings.append(_("The load's shape has no use in a period that a bill has, so those kWh are spread evenly."))
    told = _("That shape is scaled so that each month and period has the kWh of its bill.")
    return replace(shape, kwh=kwh, account=(*shape.account, told, *warnings), bill_warnings=tuple(warnings))


def _mean_bills(bills: Sequence[Bill], months: Sequence[int], tariff: Tariff) -> Iterator[Bill]:
    """The mean day of the bills, for these months. It is shared between the periods as theirs are, where it can be."""
    daily_kwh = sum(kwh for _m, _p, kwh in bills) / MONTH_DAYS[list({month for month, _p, _kwh in bills})].sum()
    for month in months:
        shares = {x: sum(kwh for _m, period, kwh in bills if period == x) for x in np.unique(tariff.schedule[month])}
        shares = shares if any(shares.values()) else {_WHOLE_MONTH: 1}
        yield from ((month, x, daily_kwh * MONTH_DAYS[month] * y / sum(shares.values())) for x, y in shares.items())


def scaled_to_bills(shape: Load | None, source: Source) -> Load | None:
    """Raises InputError if the bills are wrong, even while there is no shape."""
    values, place = source.values, source.place(monthly_consumption.key)
    rows, names, tariff = values[monthly_consumption.key], period_names(values), values.get(grid_tariff.key)
    if values.get(customers.key):
        what = _('The consumption is given both by month and on the sheet "{sheet}".', sheet=customers.label)
        raise refusal(place, what, _("Keep just one."))
    if problems := list(_row_problems(rows, names)) or (tariff and list(_period_problems(rows, names, tariff))):
        raise InputError(problems)
    if (months := len(set(map(_month, rows)))) < 12 - MOST_MISSING_MONTHS:
        what = ngettext("The bills cover only {count} month.", "The bills cover only {count} months.", months)
        raise refusal(place, what, _("Give at least six, or clear them and give the yearly consumption."))
    if not any(row["kwh"] for row in rows):
        raise refusal(place, _("Every bill is for 0 kWh."), _("Fill their consumption."))
    if not (shape and tariff):  # which is told elsewhere
        return shape
    periods = [list(names).index(period_key(row["period"])) if row["period"] else _WHOLE_MONTH for row in rows]
    return _scaled(shape, tariff, tuple((_month(x), y, x["kwh"]) for x, y in zip(rows, periods, strict=True)))
