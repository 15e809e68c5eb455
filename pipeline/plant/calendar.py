"""The years of a study, and the calendar years that people read in their place once the first is given."""

import numpy as np

from ..assumptions import catalogue as a
from ..formula.expression import Values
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


def timeline(values: Values, has_alternative: bool) -> np.ndarray:
    """The years from the first year of construction to the last of operation, for the longest case of a batch."""
    months = values.get(a.construction_months.key)
    own = values[a.construction_years.key] if months is None else np.ceil(months / 12)
    building = [own, values[a.alt_construction_years.key] if has_alternative else 1]
    life = values.get(a.life_years.key)
    return np.arange(1.0 - max(map(np.max, building)), 1 + (1 if life is None else np.max(life)))
