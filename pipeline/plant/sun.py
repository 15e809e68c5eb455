"""The study's sun: a solar file, or a row of monthly means."""

import functools
from collections.abc import Iterator, Sequence
from typing import Any

from ..assumptions import catalogue as a
from ..assumptions.inputs import ListRow
from ..assumptions.lists import MONTHS, monthly_sun, monthly_temperature
from ..declare import Data, Source
from ..errors import Place, Problem, refusal
from ..formula.expression import Input, Values
from ..hourly.records import Sun, Yield
from ..language import _
from ..parse.names import did_you_mean, same_name


def _site_row(source: Source) -> ListRow | None:
    """The row of the monthly sheet that is in use, if any."""
    values = source.values
    rows: Sequence[ListRow] = values.get(monthly_sun.key) or ()
    site = values.get(a.site.key)
    if values.get(a.solar_file.key):
        return None
    if site is None:
        return rows[0] if len(rows) == 1 and values.get(a.irradiation_kwh_m2.key) is None else None
    if row := next((row for row in rows if same_name(row["site"], site)), None):
        return row
    remedy = did_you_mean(site, (row["site"] for row in rows)) or _("Add its row there, or leave the site blank.")
    what = _('The site "{site}" is not on the sheet "{sheet}".', site=site, sheet=monthly_sun.label)
    raise refusal(source.place(a.site.key), what, remedy)


def _months(row: ListRow) -> tuple[float, ...]:
    return tuple(row[month.lower()] for month in MONTHS)


@functools.lru_cache(maxsize=256)
def _generated(*settings: Any) -> Sun:
    from ..hourly.synthetic import weather_from_monthly

    return weather_from_monthly(*settings)


def _hourly_sun(source: Source) -> Sun | None:
    """An hourly year, from the solar file or from a monthly row with a latitude."""
    values = source.values
    zone, row = values.get(a.utc_offset_hours.key), values.get(sun_row.key)
    if values.get(a.solar_file.key):
        from ..datafiles.sun import read_sun_file

        column = values.get(a.solar_file_column.key)
        return source.read(read_sun_file, a.solar_file, zone, column)
    if row is None or row["latitude_deg"] is None:
        return None
    air = next(
        (_months(r) for r in values.get(monthly_temperature.key) or () if same_name(r["site"], row["site"])), None
    )
    zone = row["utc_offset_hours"] if zone is None else zone
    try:
        return _generated(_months(row), row["latitude_deg"], row["longitude_deg"], zone, air)
    except ValueError as error:
        remedy = _("Check the latitude's sign, and that the months are daily means on the horizontal.")
        raise refusal(row.at("latitude_deg"), str(error), remedy) from None


def hours_problems(source: Source) -> list[Problem]:
    """What stops this sun from being simulated by the hour, unless it is missing."""
    if getattr(source.values.get(sun.key), "has_hours", True):
        return []
    what = _("The solar file has one row a day, and the study is simulated hour by hour.")
    return [Problem(source.place(a.solar_file.key), what, _("Give the plant's hourly output, or a weather file."))]


def _made_from(values: Values) -> Sequence[Input]:
    if values.get(a.solar_file.key):
        return a.solar_file, a.solar_file_column, a.utc_offset_hours
    return (a.utc_offset_hours, monthly_temperature) if values[sun.key] else ()


def _doubts(source: Source) -> Iterator[Problem]:
    found, place = source.values[sun.key], source.place(a.solar_file.key)
    if not source.values.get(a.solar_file.key):
        place = Place(source.place(monthly_sun.key).file, monthly_sun.label)
    yield from (Problem(place, text) for text in getattr(found, "warnings", ()))
    if isinstance(found, Yield) and found.capacity_kwp is None:
        what = _("The yield file states no plant size, so its energy is taken as it is.")
        yield Problem(place, what, _("Changing the capacity does not change the energy."))


sun_row = Data(
    "sun_row",
    "Row of monthly sun in use",
    _site_row,
    made_from=lambda values: (a.site, monthly_sun) if values["sun_row"] else (),
)
sun = Data(
    "sun",
    "Sun data",
    _hourly_sun,
    made_from=_made_from,
    lacking=(
        "The study is simulated hour by hour, and has no hourly sun.",
        _(
            'Name a solar file; or fill a row of the sheet "{sheet}" with its latitude, and leave "{label}" blank.',
            sheet=monthly_sun.label,
            label=a.irradiation_kwh_m2.label,
        ),
    ),
    replaces=(a.irradiation_kwh_m2, a.performance_ratio),
    doubts=_doubts,
)
