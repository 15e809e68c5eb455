"""What must hold between the rows of a list."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..assumptions import catalogue as a
from ..assumptions import lists
from ..assumptions.inputs import ListRow
from ..errors import Problem
from ..language import _
from ..parse.names import did_you_mean, name_key
from ..parse.typed_units import same_currency

_UNIQUE = (
    (lists.yearly_overrides, "year"),
    (lists.monthly_sun, "site"),
    (lists.monthly_temperature, "site"),
    (lists.inverters, "array_kwp"),
    (lists.load_shape, "hour"),
    (lists.customers, "name"),
)


def problems(values: Mapping[str, Any]) -> Iterator[Problem]:
    """What is wrong between the rows of the study's lists."""
    for listing, column in _UNIQUE:
        seen: dict[Any, ListRow] = {}
        for row in values.get(listing.key) or ():
            first = seen.setdefault(name_key(str(row[column])), row)
            if first is not row:
                if cell := first.at(column).cell:
                    what = _('"{label}" repeats {cell}.', label=listing[column].label, cell=cell)
                else:
                    what = _('"{label}" repeats an earlier row.', label=listing[column].label)
                yield Problem(row.at(column), what, _("Keep one row for each."))
    sites = [row["site"] for row in values.get(lists.monthly_sun.key) or ()]
    known = set(map(name_key, sites))
    for row in values.get(lists.monthly_temperature.key) or ():
        if sites and name_key(row["site"]) not in known:
            what = _(
                'The site "{site}" is not on the sheet "{sheet}".', site=row["site"], sheet=lists.monthly_sun.label
            )
            yield Problem(row.at("site"), what, did_you_mean(row["site"], sites) or _("Use the same name on both."))
    for row in values.get(lists.capital_items.key) or ():
        yield from _currency_problems(row, values)


def _currency_problems(row: ListRow, values: Mapping[str, Any]) -> Iterator[Problem]:
    currency, own, foreign = row["currency"], values[a.currency.key], values.get(a.foreign_currency.key)
    if currency and same_currency(currency, own):
        if row["exchange_rate"] not in (None, 1):
            what = _("The item is priced in {own}, the study's own currency, but has an exchange rate.", own=own)
            yield Problem(row.at("exchange_rate"), what, _("Clear the rate, or correct the currency."))
    elif currency and row["exchange_rate"] is None and not (foreign and same_currency(currency, foreign)):
        what = _('The item is priced in "{currency}", and the study is in "{own}".', currency=currency, own=own)
        remedy = _(
            'Fill its exchange rate here, or fill "{currency}" and "{rate}".',
            currency=a.foreign_currency.label,
            rate=a.exchange_rate.label,
        )
        yield Problem(row.at("currency"), what, remedy)
