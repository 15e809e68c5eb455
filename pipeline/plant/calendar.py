"""Calendar years, which people read in place of the plant's own once the first is given."""

from ..assumptions import catalogue as a
from ..formula.functions import coalesce
from ..formula.section import Section
from ..formula.series import year
from ..units import YEAR

DATED = a.first_operating_year.has_value
section = Section("plant", "Calendar", only=DATED)
_first = section.helper_line(
    "first_calendar_year", a.first_operating_year.label, YEAR, coalesce(a.first_operating_year, 1)
)
calendar_year = section.helper_line("calendar_year", "Calendar year", YEAR, _first + year - 1)
