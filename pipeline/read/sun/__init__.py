"""Sun files: weather or a finished yield, in a format recognised from the content."""

from dataclasses import replace
from pathlib import Path

from ...hourly.records import Weather, Yield
from ..delimited.text import read_data_file
from . import nasa, plain, pvgis, simulators, typical_years

__all__ = ["read_sun_file"]

# Each returns None for a file that is not of its format.
_TEXT_READERS = (
    typical_years.read_epw,
    typical_years.read_tmy3,
    pvgis.read_csv,
    nasa.read_csv,
    simulators.read_pvwatts,
    simulators.read_pvsyst,
    typical_years.read_sam,
    plain.read_column,
)
_JSON_READERS = (pvgis.read_json, nasa.read_json)


def read_sun_file(path: Path, utc_offset_hours: float | None = None) -> Weather | Yield:
    """One year on the site's clock, which is `utc_offset_hours`, or else the file's zone or its longitude's."""
    file = read_data_file(path)
    for reader in _TEXT_READERS if file.json is None else _JSON_READERS:
        sun = reader(file, utc_offset_hours)
        if sun is not None:
            return replace(sun, warnings=tuple(dict.fromkeys((*file.warnings, *sun.warnings))))
    raise file.refuse(
        "The file is not in a known format of weather or solar yield.",
        "Give an EPW, TMY3, SAM/NSRDB, PVGIS, NASA POWER, PVWatts or PVsyst file as it was downloaded, "
        "or a single column of 8,760 hourly kWh.",
    )
