"""From weather to the array's output, hour by hour, with pvlib."""

import functools
from typing import NamedTuple

import numpy as np
import pvlib

from ..language import _, joined, translatable
from ..units import DAYS, HOURS
from .records import Array, Weather, delayed
from .sky import WITHIN_HOUR, clock_ahead_hours, sun_heights_within
from .sun_position import zenith_and_azimuth_deg

LEAST_DEFAULT_TILT_DEG = 10.0  # so that rain washes the modules
LOWEST_BEAM_ZENITH_DEG = 87.0  # nearer the horizon, dividing by the sun's height only magnifies noise
OPEN_RACK = pvlib.temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"]["open_rack_glass_polymer"]
_POINTS = tuple(
    map(translatable, ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"))
)


class Sky(NamedTuple):
    """Everything that depends on the weather alone, in the hours that have any light."""

    hours: np.ndarray  # of the year
    zenith_deg: np.ndarray
    azimuth_deg: np.ndarray
    top_w_m2: np.ndarray  # facing the sun, above the atmosphere


class Light(NamedTuple):
    """What falls on the modules."""

    beam_w_m2: np.ndarray
    diffuse_w_m2: np.ndarray
    incidence_deg: np.ndarray


def dc_output(weather: Weather, array: Array) -> np.ndarray:
    """8,760 hours of kW per kWp at the inverter's input, after the system losses."""
    sky, dc = _sky(weather), np.zeros(HOURS)
    light = _light_on_modules(weather, sky, array)
    cell_c = pvlib.temperature.sapm_cell(
        light.beam_w_m2 + light.diffuse_w_m2,
        weather.air_temperature_c[sky.hours],
        weather.wind_m_s[sky.hours],
        **OPEN_RACK,
    )
    through_glass_w_m2 = light.beam_w_m2 * pvlib.iam.physical(light.incidence_deg) + light.diffuse_w_m2
    dc[sky.hours] = pvlib.pvsystem.pvwatts_dc(through_glass_w_m2, cell_c, 1.0, array.temperature_coefficient)
    return delayed(np.maximum(dc, 0) * (1 - array.system_losses), weather.lag_hours)


def ac_output(dc: np.ndarray, inverter_kw_per_kwp: float, efficiency: float) -> np.ndarray:
    """kW per kWp after the PVWatts part-load curve, clipped at the inverter's AC rating."""
    if inverter_kw_per_kwp <= 0 or efficiency <= 0:
        return np.zeros_like(dc, dtype=float)
    dc = np.asarray(dc, dtype=float)
    rated_dc = inverter_kw_per_kwp / efficiency
    # The curve is a fit that turns down far above the rating, and peaks a little over the nominal efficiency.
    return np.minimum(pvlib.inverter.pvwatts(np.minimum(dc, rated_dc), rated_dc, efficiency), dc)


def describe(weather: Weather, array: Array) -> str:
    """The mounting that was really used, for the report."""
    if weather.in_plane and weather.plane_deg:
        return _(
            "The file's irradiance is already on modules tilted {tilt:g}° and facing {direction} "
            "(azimuth {azimuth:g}°), so the study's mounting is not used.",
            **_facing(*weather.plane_deg),
        )
    if weather.in_plane:
        return _("The file's irradiance is already on modules on a tracker, so the study's mounting is not used.")
    if array.mounting != "fixed":
        return _(
            "The modules track the sun about a level north-south axis, up to {angle:g}° either way, and backtrack "
            "for a ground coverage ratio of {ratio:g}.",
            angle=array.max_rotation_deg,
            ratio=array.ground_coverage_ratio,
        )
    sentences = [
        _(
            "The modules are fixed, tilted {tilt:g}° and facing {direction} (azimuth {azimuth:g}°), and unshaded.",
            **_facing(*_fixed_plane_deg(weather, array)),
        )
    ]
    if array.tilt_deg is None:
        sentences.append(
            _("No tilt was given, so it is the latitude, and at least {angle:g}°.", angle=LEAST_DEFAULT_TILT_DEG)
        )
    if array.azimuth_deg is None:
        sentences.append(_("No azimuth was given, so they face the equator."))
    return joined(sentences)


def _light_on_modules(weather: Weather, sky: Sky, array: Array) -> Light:
    if weather.in_plane:
        return _light_as_given(weather, sky)
    tilt_deg, azimuth_deg = _fixed_plane_deg(weather, array) if array.mounting == "fixed" else _tracked_deg(sky, array)
    direct, diffuse = _direct_and_diffuse_w_m2(weather, sky)
    air_mass = pvlib.atmosphere.get_relative_airmass(sky.zenith_deg)
    with np.errstate(divide="ignore", invalid="ignore"):
        perez = pvlib.irradiance.perez(
            tilt_deg, azimuth_deg, diffuse, direct, sky.top_w_m2, sky.zenith_deg, sky.azimuth_deg, air_mass
        )
    # Perez needs the sun above the horizon; twilight comes evenly from the whole sky.
    risen = (sky.zenith_deg < LOWEST_BEAM_ZENITH_DEG) & np.isfinite(perez)
    from_sky = np.where(risen, perez, pvlib.irradiance.isotropic(tilt_deg, diffuse))
    from_ground = pvlib.irradiance.get_ground_diffuse(tilt_deg, weather.global_w_m2[sky.hours], array.albedo)
    incidence_deg = pvlib.irradiance.aoi(tilt_deg, azimuth_deg, sky.zenith_deg, sky.azimuth_deg)
    return Light(direct * _cos(incidence_deg), from_sky + from_ground, incidence_deg)


@functools.lru_cache(maxsize=8)
def _sky(weather: Weather) -> Sky:
    lights = (weather.global_w_m2, weather.direct_normal_w_m2, weather.diffuse_w_m2)
    hours = np.flatnonzero(np.any([x for x in lights if x is not None], axis=0))
    ahead_hours = clock_ahead_hours(weather.longitude_deg, weather.utc_offset_hours)
    moments = hours + 0.5 + weather.lag_hours
    if not weather.instantaneous:
        # The mean of a sunrise or sunset hour belongs to the middle of its lit part.
        lit = (sun_heights_within(weather.latitude_deg, ahead_hours, 0.5 + weather.lag_hours)[:, hours] > 0) * 1.0
        moments += WITHIN_HOUR @ lit / np.maximum(lit.sum(axis=0), 1)
    utc_hours = np.round((moments - ahead_hours - weather.longitude_deg / 15) * 3600) / 3600
    zenith_deg, azimuth_deg = zenith_and_azimuth_deg(utc_hours, weather.latitude_deg, weather.longitude_deg)
    return Sky(hours, zenith_deg, azimuth_deg, pvlib.irradiance.get_extra_radiation(np.arange(DAYS) + 1)[hours // 24])


def _direct_and_diffuse_w_m2(weather: Weather, sky: Sky) -> tuple[np.ndarray, np.ndarray]:
    """Direct normal and diffuse horizontal irradiance; what the file lacks follows from what it has."""
    total, height = weather.global_w_m2[sky.hours], _cos(sky.zenith_deg)
    if weather.direct_normal_w_m2 is None:
        beam, high = total - _diffuse_w_m2(weather, sky, sky.zenith_deg), sky.zenith_deg < LOWEST_BEAM_ZENITH_DEG
        direct = np.divide(beam, height, out=np.zeros(len(beam)), where=high).clip(0, 0.8 * sky.top_w_m2)
    else:
        direct = weather.direct_normal_w_m2[sky.hours]
    if weather.direct_normal_w_m2 is None or weather.diffuse_w_m2 is None:
        return np.where(height > 0, direct, 0), np.maximum(total - direct * height, 0)
    return np.where(height > 0, direct, 0), weather.diffuse_w_m2[sky.hours]


def _diffuse_w_m2(weather: Weather, sky: Sky, angle_deg: np.ndarray) -> np.ndarray:
    """The file's own, or by Erbs's model."""
    if weather.diffuse_w_m2 is not None:
        return weather.diffuse_w_m2[sky.hours]
    return pvlib.irradiance.erbs(weather.global_w_m2[sky.hours], angle_deg, sky.hours // 24 + 1)["dhi"]


def _light_as_given(weather: Weather, sky: Sky) -> Light:
    """The file's own in-plane irradiance, split only to find what the glass reflects."""
    incidence_deg = np.zeros(len(sky.hours))
    if weather.plane_deg:
        incidence_deg = pvlib.irradiance.aoi(*weather.plane_deg, sky.zenith_deg, sky.azimuth_deg)
    diffuse = _diffuse_w_m2(weather, sky, incidence_deg)
    return Light(np.maximum(weather.global_w_m2[sky.hours] - diffuse, 0), diffuse, incidence_deg)


def _fixed_plane_deg(weather: Weather, array: Array) -> tuple[float, float]:
    tilt_deg = max(abs(weather.latitude_deg), LEAST_DEFAULT_TILT_DEG) if array.tilt_deg is None else array.tilt_deg
    equator_deg = 180.0 if weather.latitude_deg >= 0 else 0.0
    return tilt_deg, equator_deg if array.azimuth_deg is None else array.azimuth_deg


def _tracked_deg(sky: Sky, array: Array) -> tuple[np.ndarray, np.ndarray]:
    angles = pvlib.tracking.singleaxis(
        sky.zenith_deg,
        sky.azimuth_deg,
        axis_azimuth=180,
        max_angle=array.max_rotation_deg,
        backtrack=bool(array.ground_coverage_ratio),
        gcr=array.ground_coverage_ratio,
    )
    return np.nan_to_num(angles["surface_tilt"]), np.nan_to_num(angles["surface_azimuth"])  # flat at night


def _cos(angle_deg: np.ndarray) -> np.ndarray:
    return np.cos(np.radians(angle_deg)).clip(0)


def _facing(tilt_deg: float, azimuth_deg: float) -> dict[str, float | str]:
    """The blanks of a sentence about a plane."""
    return {"tilt": round(tilt_deg, 1), "direction": _POINTS[round(azimuth_deg / 45) % 8], "azimuth": azimuth_deg}
