"""Where a file's sun was, and how its clock relates to the site's."""

from dataclasses import dataclass

import numpy as np

from ...hourly.sky import clock_ahead_hours, zone_at, zone_name, zone_warnings
from ...language import _
from ...units import DAYS
from ..delimited.text import DataFile
from .timeline import Year

NOON_TOLERANCE_HOURS = 0.75
LOOSE_NOON_TOLERANCE_HOURS = 2.0  # where the array's direction or the file's zone is unknown
KEEP_THE_HEADER = _("Download the file again and keep its header lines.")


@dataclass(frozen=True)
class Site:
    """The place and the clock that a weather file states."""

    latitude_deg: float
    longitude_deg: float
    rows_utc_offset_hours: float | None = None  # the clock of the rows; None: local, in a zone that is not stated
    stated_utc_offset_hours: float | None = None  # the site's own clock, if the file gives it

    def __str__(self) -> str:
        return _(
            "latitude {latitude:g}°, longitude {longitude:g}°", latitude=self.latitude_deg, longitude=self.longitude_deg
        )


def site_of(
    file: DataFile,
    latitude_deg: float | None,
    longitude_deg: float | None,
    rows_hours: float | None = None,
    stated_hours: float | None = None,
) -> Site:
    """A site from a header's figures, which are checked."""
    remedy = KEEP_THE_HEADER
    if latitude_deg is None or longitude_deg is None:
        raise file.refuse(
            _("The file's header, which gives its latitude and longitude, is missing or damaged."), remedy
        )
    if not (abs(latitude_deg) <= 90 and -180 <= longitude_deg <= 360):
        raise file.refuse(
            _(
                "There is no place at latitude {latitude:g}°, longitude {longitude:g}°.",
                latitude=latitude_deg,
                longitude=longitude_deg,
            ),
            remedy,
        )
    if any(hours is not None and not -12 <= hours <= 14 for hours in (rows_hours, stated_hours)):
        raise file.refuse(_("The header's time zone is not between UTC-12 and UTC+14."), remedy)
    return Site(latitude_deg, longitude_deg - 360 * (longitude_deg > 180), rows_hours, stated_hours)


def site_clock(site: Site, utc_offset_hours: float | None, year: Year) -> tuple[float, float]:
    """The site's UTC offset, and how many hours later than the rows' clock it runs."""
    if utc_offset_hours is not None:
        clock_hours = utc_offset_hours
        clock = _("{zone}, as the study gives it", zone=zone_name(clock_hours))
    elif site.stated_utc_offset_hours is not None:
        clock_hours = site.stated_utc_offset_hours
        clock = _("{zone}, as the file gives it", zone=zone_name(clock_hours))
    else:
        clock_hours, clock, year.clock_is_assumed = zone_at(site.latitude_deg, site.longitude_deg)
    rows_hours = site.rows_utc_offset_hours or 0.0
    zones = {"zone": zone_name(rows_hours), "clock": clock}
    if clock_hours == rows_hours:
        year.account.append(_("Its times are in {zone}, which is the site's clock ({clock}).", **zones))
    else:
        year.account.append(_("Its times are in {zone}, and were moved to the site's clock ({clock}).", **zones))
    year.warnings += zone_warnings(site.longitude_deg, clock_hours)
    shift_hours = clock_ahead_hours(site.longitude_deg, clock_hours) - clock_ahead_hours(site.longitude_deg, rows_hours)
    return clock_hours, shift_hours


def check_noon(hourly: np.ndarray, year: Year, noon_hour: float, tolerance_hours: float) -> None:
    """Warn if the light is centred far from `noon_hour`, on the rows' clock."""
    day = hourly.reshape(DAYS, 24).mean(axis=0)
    # The centre of the mean day, taken round the clock so that a day that straddles midnight has one too.
    turn = np.angle(day @ np.exp(2j * np.pi * (np.arange(24) + 0.5 + year.lag_hours) / 24))
    sunniest_hour = turn * 12 / np.pi % 24
    if abs((sunniest_hour - noon_hour + 12) % 24 - 12) > tolerance_hours:
        year.warnings.append(
            _(
                "The sunniest time of day in the file is {sunniest_time}, far from solar noon at about "
                "{noon_time}. Check its time zone: if its hours are shifted, the results are wrong.",
                sunniest_time=_clock(sunniest_hour),
                noon_time=_clock(noon_hour),
            )
        )


def opening(source: str, site: Site | None, amount: str) -> str:
    if site:
        return _(
            "The file is {kind_of_data} for {coordinates}: {amount}.",
            kind_of_data=source,
            coordinates=str(site),
            amount=amount,
        )
    return _("The file is {kind_of_data}: {amount}.", kind_of_data=source, amount=amount)


def irradiation(kwh_m2: float, in_plane: bool = False) -> str:
    if in_plane:
        return _("{kwh_m2:,.1f} kWh/m² a year on the plane of the modules", kwh_m2=kwh_m2)
    return _("{kwh_m2:,.1f} kWh/m² a year on the horizontal", kwh_m2=kwh_m2)


def _clock(hour: float) -> str:
    hours, minutes = divmod(round(hour * 60) % 1440, 60)
    return f"{hours:02}:{minutes:02}"
