"""The site's load: a meter file, or a day's shape."""

import functools
from collections.abc import Iterator, Sequence

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.kinds import typed
from ..assumptions.lists import load_shape
from ..declare import Data, Source
from ..errors import InputError, Problem, refusal
from ..formula.expression import Input, Values
from ..hourly.load_shapes import SHAPES, varied
from ..hourly.records import FROM_MONDAY, Load
from ..hourly.sky import zone_name
from ..language import _, joined, ngettext
from ..units import RATE
from .sun import sun
from .weekend import weekend

_SPREAD_BY = {
    "home": _("The yearly consumption is spread by the illustrative day of a home."),
    "shop": _("The yearly consumption is spread by the illustrative day of a shop."),
    "clinic": _("The yearly consumption is spread by the illustrative day of a clinic."),
    "factory": _("The yearly consumption is spread by the illustrative day of a factory."),
    "village": _("The yearly consumption is spread by the illustrative day of a village."),
}


@functools.lru_cache(maxsize=32)
def _shaped(
    weekday: tuple[float, ...],
    at_weekend: tuple[float, ...],
    days_off: frozenset[int],
    variation: float,
    seed: float,
    spread_by: str,
) -> Load:
    kwh = np.where(np.isin(FROM_MONDAY, list(days_off))[:, None], at_weekend, weekday).ravel().astype(float)
    varies = _("Days vary at random by {share}.", share=typed(variation, RATE))
    return Load(
        kwh=varied(kwh, variation, seed) if variation and kwh.any() else kwh,
        account=(joined([spread_by, varies if variation else _("Every week is the same.")]),),
    )


def clock_hours(values: Values) -> float | None:
    """The sun's clock, to which a file's readings must be moved if they are stamped in UTC."""
    return values.get(a.utc_offset_hours.key, getattr(values.get(sun.key), "clock_hours", None))


def _load(source: Source) -> Load | None:
    values = source.values
    if not getattr(values.get(sun.key), "has_hours", True):
        what = _("The solar file has one row a day, and a site is simulated hour by hour.")
        raise refusal(source.place(a.solar_file.key), what, _("Give the plant's hourly output, or a weather file."))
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
    return metered if values.get(a.load_file.key) else (*shaped, *([a.seed] if values[a.load_variation.key] else []))


def _doubts(source: Source) -> Iterator[Problem]:
    yield from (Problem(source.place(a.load_file.key), text) for text in source.values[load.key].warnings)
    if (light := source.values[sun.key]).clock_is_assumed:
        what = _("The site's clock is assumed from its longitude to be {zone}.", zone=zone_name(light.clock_hours))
        remedy = _('The coordinates are in no country: check them, or fill "{label}".', label=a.utc_offset_hours.label)
        yield Problem(source.place(a.utc_offset_hours.key), what, remedy)


def _account(values: Values) -> Iterator[str]:
    yield from values[load.key].account
    if values.get(a.load_file.key) and (kwh := values.get(a.annual_load_kwh.key)) is not None:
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
