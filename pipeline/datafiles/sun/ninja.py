"""Solar output from renewables.ninja, as downloaded or as a spreadsheet saved it again."""

import re

from ...hourly.records import Yield
from ...language import _
from ...parse.typed_units import energy_units_in
from ..delimited.cells import lowered, stated_number
from ..delimited.energy import energy_values
from ..delimited.stamps import read_stamps
from ..delimited.table import table_under
from ..delimited.text import DataFile
from .site import KEEP_THE_HEADER, site_of
from .timeline import Series
from .yields import hourly_yield


def read_csv(file: DataFile, utc_offset_hours: float | None) -> Yield | None:
    """A yield from renewables.ninja, or None for another format."""
    heading = file.find("time")
    # A spreadsheet splits the line of JSON into cells and doubles its quotes, so it is searched and not parsed.
    header = lowered(" ".join(file.lines[: heading or 0])).replace('"', "")
    if heading is None or not re.search(r"renewables.ninja|\bparams ?:", header):
        return None
    table = table_under(file, heading)
    output = table.need("electricity")
    if re.search(r"\bturbine ?:", header):
        raise file.refuse(_("This renewables.ninja file is of a wind turbine."), _("Download it again for Solar PV."))

    def given(key: str) -> float | None:
        match = re.search(rf"\b{key} ?: ?(-?\d+(?:[.,]\d+)?)", header)
        return stated_number(match[1]) if match else None

    site, kwp = site_of(file, given("lat"), given("lon"), 0.0), given("capacity")
    units = energy_units_in(" ".join(re.findall(r"\belectricity(?: in| ?:) ?([a-z]+)", header)))
    if not kwp or len(units) != 1:
        raise file.refuse(
            _("The header does not give the plant's capacity and the unit of its output."), KEEP_THE_HEADER
        )
    kw = energy_values(table, output) * units.pop().kw(60)
    # Its local_time column follows daylight saving, so the one in UTC is read.
    series = Series(table, _("renewables.ninja output"), read_stamps(table, table.need("time")).minutes, {"output": kw})
    return hourly_yield(series, site, utc_offset_hours, kwp)
