"""The site's load: a meter file or a day's shape, scaled to any bills."""

import functools
from collections.abc import Iterator, Sequence

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.kinds import typed
from ..assumptions.lists import customers, load_shape, monthly_consumption
from ..declare import Data, Source
from ..errors import InputError, Problem, refusal
from ..formula.expression import Input, Values
from ..hourly.load_shapes import SHAPES, varied
from ..hourly.records import FROM_MONDAY, Load
from ..hourly.sky import zone_name
from ..language import _, joined, ngettext
from ..plant.sun import hours_problems, sun
from ..units import HOURS, RATE
from .monthly_consumption import scaled_to_bills
from .weekend import weekend

_SPREAD_BY = {
    "home": _("The yearly consumption is spread by the illustrative day of a home."),
    "shop": _("The yearly consumption is spread by the illustrative day of a shop."),
    "clinic": _("The yearly consumption is spread by the illustrative day of a clinic."),
    "factory": _("The yearly consumption is spread by the illustrative day of a factory."),
    "village": _("The yearly consumption is spread by the illustrative day of a village."),
    "mill": _("The yearly consumption is spread by the illustrative day of a mill."),
}


def _through_year(
    weekday: Sequence[float],
    at_weekend: Sequence[float],
    weekdays: Sequence[int],
    days_off: frozenset[int],
    variation: float,
    seed: float,
) -> np.ndarray:
    kwh = np.where(np.isin(weekdays, list(days_off))[:, None], at_weekend, weekday).ravel().astype(float)
    return varied(kwh, variation, seed) if variation and kwh.any() else kwh


@functools.lru_cache(maxsize=32)
def _shaped(
    weekday: tuple[float, ...],
    at_weekend: tuple[float, ...],
    days_off: frozenset[int],
    variation: float,
    seed: float,
    spread_by: str,
) -> Load:
    varies = _("Days vary at random by {share}.", share=typed(variation, RATE))
    return Load(
        kwh=_through_year(weekday, at_weekend, FROM_MONDAY, days_off, variation, seed),
        account=(joined([spread_by, varies if variation else _("Every week is the same.")]),),
    )


def clock_hours(values: Values) -> float | None:
    """The sun's clock, to which a file's readings must be moved if they are stamped in UTC."""
    return values.get(a.utc_offset_hours.key, getattr(values.get(sun.key), "clock_hours", None))


def _load(source: Source) -> Load | None:
    shape = _shape(source)
    return scaled_to_bills(shape, source) if source.values.get(monthly_consumption.key) else shape


def _shape(source: Source) -> Load | None:
    values = source.values
    if problems := hours_problems(source):
        raise InputError(problems)
    classes = [row for row in values.get(customers.key) or () if row["count"] * row["kwh_per_month"]]
    if values.get(customers.key) and not classes:
        what = _("The customers use no energy.")
        raise refusal(source.place(customers.key), what, _("Give at least one class a count and a consumption."))
    if not any(row["load_profile"] for row in classes):
        return _own_load(source)
    own = None if all(row["load_profile"] for row in classes) else _own_load(source)
    if own is None and not all(row["load_profile"] for row in classes):
        return None
    weights = tuple((row["load_profile"], row["count"] * row["kwh_per_month"]) for row in classes)
    return _of_classes(weights, own, weekend(source), values[a.load_variation.key], values[a.seed.key])


@functools.lru_cache(maxsize=32)
def _of_classes(
    weights: tuple[tuple[str | None, float], ...],
    own: Load | None,
    days_off: frozenset[int],
    variation: float,
    seed: float,
) -> Load:
    """The classes' loads, added. A class with no kind of load has the study's `own`."""
    weekdays = own.weekdays if own else FROM_MONDAY
    kwh = np.zeros(HOURS)
    for kind, weight in weights:
        shape = _through_year(*SHAPES[kind], weekdays, days_off, variation, seed) if kind else own.kwh if own else kwh
        kwh = kwh + weight * shape / shape.sum()
    told = _("Each class of customer that names a kind of load follows that illustrative day.")
    return Load(
        kwh=kwh, weekdays=weekdays, account=(told, *(own.account if own else ())), warnings=own.warnings if own else ()
    )


def _own_load(source: Source) -> Load | None:
    values = source.values
    if values.get(a.load_file.key):
        from ..datafiles.meter import read_meter_file

        zone = clock_hours(values)
        repeats = values.get(a.load_file_repeats.key) == "yes"
        settings = (values.get(a.load_file_unit.key), values.get(a.load_file_column.key), zone, repeats)
        return source.read(read_meter_file, a.load_file, *settings)
    days = (weekend(source), values[a.load_variation.key], values[a.seed.key])
    if kind := values.get(a.load_profile.key):
        return _shaped(*SHAPES[kind], *days, _SPREAD_BY[kind])
    rows = sorted(values.get(load_shape.key) or (), key=lambda row: row["hour"])
    if not rows:
        return None
    place = source.place(load_shape.key)
    if absent := sorted(set(range(24)) - {row["hour"] for row in rows}):
        what = ngettext(
            "The load shape has no weight for hour {hours}.",
            "The load shape has no weight for hours {hours}.",
            len(absent),
            hours=", ".join(map(str, absent)),
        )
        raise InputError([Problem(place, what, _("Give all 24 hours, from 0 to 23; a weight may be 0."))])
    weekday = tuple(row["weight"] for row in rows)
    at_weekend = tuple(row["weight"] if row["weekend_weight"] is None else row["weekend_weight"] for row in rows)
    if not any(weekday + at_weekend):
        raise refusal(place, _("Every weight of the load shape is zero."), _("Give a weight to the hours of use."))
    spread_by = _('The yearly consumption is spread by the sheet "{sheet}".', sheet=load_shape.label)
    return _shaped(weekday, at_weekend, *days, spread_by)


def _made_from(values: Values) -> Sequence[Input]:
    metered = (a.load_file, a.load_file_unit, a.load_file_column, a.load_file_repeats)
    shaped = (a.load_profile if values.get(a.load_profile.key) else load_shape, a.load_variation, a.weekend)
    seeded = [a.seed] if values[a.load_variation.key] else []
    own: Sequence[Input] = metered if values.get(a.load_file.key) else (*shaped, *seeded)
    own = (*own, monthly_consumption) if values.get(monthly_consumption.key) else own
    kinds = [row["load_profile"] for row in values.get(customers.key) or ()]
    of_classes = (customers, a.load_variation, a.weekend, *seeded) if any(kinds) else ()
    return of_classes if kinds and all(kinds) else (*own, *of_classes)


def _doubts(source: Source) -> Iterator[Problem]:
    yield from (Problem(source.place(a.load_file.key), text) for text in source.values[load.key].warnings)
    yield from (Problem(source.place(monthly_consumption.key), x) for x in source.values[load.key].bill_warnings)
    if (light := source.values[sun.key]).clock_is_assumed:
        what = _("The site's clock is assumed from its longitude to be {zone}.", zone=zone_name(light.clock_hours))
        remedy = _('The coordinates are in no country: check them, or fill "{label}".', label=a.utc_offset_hours.label)
        yield Problem(source.place(a.utc_offset_hours.key), what, remedy)


def _account(values: Values) -> Iterator[str]:
    yield from values[load.key].account
    if (
        values.get(a.load_file.key)
        and not (values.get(customers.key) or values.get(monthly_consumption.key))
        and (kwh := values.get(a.annual_load_kwh.key)) is not None
    ):
        yield _(
            "The meter file gives only the shape of the load: it is scaled to {kwh} kWh a year.", kwh=typed(kwh, "")
        )


load = Data(
    "load",
    "Load data",
    _load,
    made_from=_made_from,
    lacking=(
        "The study needs to know when the energy is used.",
        _(
            'Choose a "{label}", fill the sheet "{sheet}", or name a meter file.',
            label=a.load_profile.label,
            sheet=load_shape.label,
        ),
    ),
    doubts=_doubts,
    account=_account,
)
