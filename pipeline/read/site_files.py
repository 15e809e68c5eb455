"""A file of sites as a sheet: CSV, GeoJSON points, or a workbook."""

import csv
import json
import re
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..assumptions import catalogue as a
from ..assumptions.kinds import Assumption
from ..assumptions.names import find_assumption
from ..errors import Place, refusal
from ..language import _, english
from ..parse.names import fold
from .sheets import Cell, Sheet, read_sheets
from .sites import HOW_TO_HEAD, SiteRows, head_row, known_in, read_sites_sheet
from .values import Values

if TYPE_CHECKING:
    from ..datafiles.delimited.text import DataFile

_PLACE = (a.longitude_deg, a.latitude_deg)  # in GeoJSON's order


def _of_text(file: "DataFile") -> tuple[Sheet, set[int]]:
    """And the lines that have more cells than the headings, and than lines usually have."""
    sheet = Sheet(Place(file.name))
    reader = csv.reader((f"{x}\n" for x in file.lines), delimiter=file.delimiter or "\t", skipinitialspace=True)
    try:
        numbered = [(file.line_numbers[reader.line_num - 1], line) for line in reader]  # a note may run over lines
    except csv.Error:
        raise refusal(sheet.place, _("A quotation mark in the file is never closed."), _("Export it again.")) from None
    lines = dict(numbered)
    for number, line in numbered:
        for at, text in enumerate(map(str.strip, line), 1):
            if text:
                sheet.rows.setdefault(number, {})[at] = Cell(text, sheet.at(number, at))
    if (head := head_row(sheet)) is None:
        return sheet, set()
    width, usual = len(lines[head]), Counter(map(len, lines.values())).most_common(1)[0][0]
    return sheet, {n for n, x in lines.items() if len(x) > max(width, usual) or any(map(str.strip, x[width:]))}


def _point(feature: Any, place: Place) -> list[Any]:
    """Its longitude and latitude, or nothing if it has no geometry."""
    shape = feature.get("geometry") if isinstance(feature, dict) else ""
    if shape is None:
        return []
    kind, point = (shape.get(x) for x in ("type", "coordinates")) if isinstance(shape, dict) else (None, None)
    if kind == "MultiPoint" and isinstance(point, list) and len(point) == 1:
        kind, point = "Point", point[0]
    if kind != "Point" or not isinstance(point, list) or len(point) == 1:
        raise refusal(place, _("This feature is not a point."), _("In QGIS, export the layer's centroids."))
    return point[:2]


def _names(heading: str, axis: Assumption) -> bool:
    return find_assumption(heading) is axis or fold(heading) in (
        ("lat",) if axis is a.latitude_deg else ("lon", "long", "lng")
    )


def _of_points(file: "DataFile") -> Sheet:
    sheet, features = Sheet(Place(file.name)), [file.json] if file.at("type") == "Feature" else file.at("features")
    if not isinstance(features, list):
        raise refusal(sheet.place, _("The file is JSON, but not GeoJSON."), _("Export it as GeoJSON or as CSV."))
    if (system := file.at("crs", "properties", "name")) and not re.search("CRS84|4326", str(system)):
        raise refusal(sheet.place, _("Its coordinates are not degrees."), _("Export it in WGS 84 (EPSG:4326)."))
    columns = {english(x.label): at for at, x in enumerate(_PLACE, 1)}
    for number, feature in enumerate(features, 1):
        place = Place(file.name, cell=_("feature {number}", number=number))
        cells = dict(zip(columns, _point(feature, place), strict=False))
        properties = feature.get("properties")
        for heading, value in properties.items() if isinstance(properties, dict) else ():
            if own := next((english(x.label) for x in _PLACE if _names(heading, x)), None):
                cells.setdefault(own, value)  # for a feature with no geometry
            else:
                cells[heading] = (
                    json.dumps(value, ensure_ascii=False) if isinstance(value, bool | list | dict) else value
                )
        for heading, value in cells.items():
            if value is not None and str(value).strip():
                at = columns.setdefault(heading, len(columns) + 1)
                sheet.rows.setdefault(number + 1, {})[at] = Cell(value, place)
    heads = {at: Cell(heading, sheet.place) for heading, at in columns.items()}
    sheet.rows = {1: heads, **sheet.rows}
    return sheet


def _read(path: Path, values: Values) -> SiteRows | None:
    from ..datafiles.delimited.text import read_data_file

    if path.suffix.lower() in (".xlsx", ".xlsm"):
        every = read_sheets(path, lambda name: True, lambda name: True)[1]
        headed = [(x, known_in(x, head)) for x in every if (head := head_row(x)) is not None]
        most = max((known for _sheet, known in headed), default=0)  # a dictionary of the data has fewer
        sheets = [x for x, known in headed if known >= min(most, 2)]
        if len(sheets) > 1:
            what = _("Several sheets could hold the sites: {sheets}.", sheets=", ".join(x.place.sheet for x in sheets))
            raise refusal(Place(path.name), what, _("Keep just one."))
        return read_sites_sheet(sheets[0], values) if sheets else None
    file = read_data_file(path)
    if file.json is not None:
        return read_sites_sheet(_of_points(file), values)
    sheet, overfull = _of_text(file)
    return read_sites_sheet(sheet, values, file.delimiter, overfull)


def read_sites_file(path: Path, currency: str) -> SiteRows:
    """Reads a CSV file, GeoJSON points, or the one sheet of a workbook that is headed as a list of sites."""
    found = _read(path, Values(currency))
    if not found or not (found.rows or found.problems):
        raise refusal(Place(path.name), _("The file has no sites."), HOW_TO_HEAD)
    return found
