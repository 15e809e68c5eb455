"""Sun files: weather or a finished yield, in a format recognised from the content."""

from dataclasses import replace
from pathlib import Path

from ...hourly.records import Weather, Yield
from ...language import _
from ..delimited.cells import quoted
from ..delimited.text import DataFile
from ..delimited.workbook import read_text_or_sheet
from . import irradiance, nasa, ninja, open_meteo, plain, pvgis, simulators, solargis, typical_years

__all__ = ["read_sun_file"]

# Each returns None for a file that is not of its format.
_TEXT_READERS = (
    typical_years.read_epw,
    typical_years.read_tmy3,
    pvgis.read_csv,
    nasa.read_csv,
    simulators.read_pvwatts,
    simulators.read_pvsyst,
    ninja.read_csv,
    open_meteo.read_csv,
)
_JSON_READERS = (pvgis.read_json, nasa.read_json, open_meteo.read_json)


def read_sun_file(
    path: Path,
    utc_offset_hours: float | None = None,
    column: str | None = None,
    place: tuple[float, float] | None = None,
) -> Weather | Yield:
    """One year on the site's clock, which is `utc_offset_hours`, or else the file's zone or that of its coordinates.

    `column` is the heading of the output, in a table of no known layout. `place` is the latitude and longitude of
    a table of irradiance that has none.
    """
    file = read_text_or_sheet(path)
    sun = (
        irradiance.read_table(file, utc_offset_hours, *place)
        if place
        else _known_format(file, utc_offset_hours, column)
    )
    if sun is None:
        sun = plain.read_column(file, utc_offset_hours, column)
    elif column and not (isinstance(sun, Yield) and solargis.names_output(column) and file.find("pvout")):
        file.warnings.append(
            _(
                "The file's format is known, so the “Solar file column” of {heading} is not used. Leave it blank.",
                heading=quoted(column),
            )
        )
    if sun is None:
        raise file.refuse(_("The file is not in a known format of weather or solar yield."), plain.GIVE_A_KNOWN_FILE)
    return replace(sun, warnings=tuple(dict.fromkeys((*file.warnings, *sun.warnings))))


def _known_format(file: DataFile, utc_offset_hours: float | None, column: str | None) -> Weather | Yield | None:
    for reader in _TEXT_READERS if file.json is None else _JSON_READERS:
        if sun := reader(file, utc_offset_hours):
            return sun
    if sun := solargis.read_csv(file, utc_offset_hours, column):
        return sun
    # Any table can have Month, Day, Hour and GHI; with a column named, only coordinates make it SAM's.
    if column and typical_years.place_names(file) is None:
        return None
    return typical_years.read_sam(file, utc_offset_hours)
