"""The sun's position by NREL's algorithm. What depends only on the date is worked out once for every place."""

import functools

import numpy as np
from pvlib import spa

from ..units import HOURS

_NEW_YEAR_S = 1_640_995_200  # of 2022, in Unix time
_TABLE_HOURS = np.arange(-72.0, HOURS + 72)  # with room for any clock
# pvlib's defaults: sea level, 1013.25 mbar and 12 °C.
_AIR = {"elev": 0, "pressure": 1013.25, "temp": 12, "delta_t": 67.0, "atmos_refract": 0.5667, "numthreads": 1}


@functools.cache
def _seen_from_the_earth_s_centre() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """In each hour of UTC: the hour angle at Greenwich, the declination and the parallax, in degrees."""
    seconds = _NEW_YEAR_S + 3600 * _TABLE_HOURS
    sidereal, ascension, declination = spa.solar_position(seconds, 0, 0, **_AIR, sst=True)
    (distance,) = spa.solar_position(seconds, 0, 0, **_AIR, esd=True)
    return np.unwrap(sidereal - ascension, period=360), declination, spa.equatorial_horizontal_parallax(distance)


def zenith_and_azimuth_deg(utc_hours: np.ndarray, latitude_deg: float, longitude_deg: float) -> tuple[np.ndarray, ...]:
    """At these hours of the year, with refraction. It is within a hundred-thousandth of a degree of pvlib's own."""
    greenwich, declination, parallax = (np.interp(utc_hours, _TABLE_HOURS, x) for x in _seen_from_the_earth_s_centre())
    hour_angle, u = (greenwich + longitude_deg) % 360, spa.uterm(latitude_deg)
    x, y = spa.xterm(u, latitude_deg, 0), spa.yterm(u, latitude_deg, 0)
    shift = spa.parallax_sun_right_ascension(x, parallax, hour_angle, declination)
    declination = spa.topocentric_sun_declination(declination, x, y, parallax, shift, hour_angle)
    hour_angle -= shift
    height = spa.topocentric_elevation_angle_without_atmosphere(latitude_deg, declination, hour_angle)
    height += spa.atmospheric_refraction_correction(_AIR["pressure"], _AIR["temp"], height, _AIR["atmos_refract"])
    from_south = spa.topocentric_astronomers_azimuth(hour_angle, declination, latitude_deg)
    return 90 - height, spa.topocentric_azimuth_angle(from_south)
