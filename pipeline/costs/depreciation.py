"""The share of the cost that is written off in each year."""

from ..assumptions import catalogue as a
from ..assumptions.lists import yearly_overrides
from ..declare import Rule
from ..formula.functions import coalesce, flag, given, if_study, where
from ..formula.section import Section
from ..formula.series import total, year
from ..language import _
from ..plant.energy import operating
from ..units import RATE, YEARS

section = Section("plant", "Plant: depreciation")
line = section.line

depreciation_period = line("depreciation_period", "Depreciation period used", YEARS, a.depreciation_years.or_default)
SHARES_LISTED = yearly_overrides.uses("depreciation_share")
straight = flag(year <= depreciation_period) / depreciation_period
declining = a.depreciation_rate * (1 - a.depreciation_rate) ** (year - 1)
is_listed, is_declining = (a.depreciation_method.equals(method) for method in ("as listed", "declining balance"))
listed = if_study(SHARES_LISTED, coalesce(yearly_overrides["depreciation_share"], 0), 0)
by_method = where(is_listed, listed, where(is_declining, where(year > 1, declining, a.depreciation_rate), straight))
depreciation_share = line(
    "depreciation_share",
    "Share depreciated",
    RATE,
    operating * if_study(a.depreciation_method.is_typed, by_method, straight),
)
total_depreciated = line("total_depreciated", "Share depreciated in all", RATE, total(depreciation_share))
depreciation_rules = (
    Rule(
        "refuse",
        "A declining balance has a rate",
        ~is_declining | given(a.depreciation_rate),
        "Depreciation on a declining balance needs its rate.",
        "Fill the rate, or choose another method.",
        (a.depreciation_method, a.depreciation_rate),
        a.depreciation_method.is_typed,
    ),
    Rule(
        "refuse",
        "Listed depreciation has shares, which add up to no more than the cost",
        ~is_listed | (total_depreciated > 0) & (total_depreciated <= 1 + 1e-9),
        "The listed depreciation must add up to more than nothing, and to no more than 100%.",
        _(
            'Fill the column "{column}" of the sheet "{sheet}".',
            column=yearly_overrides["depreciation_share"].label,
            sheet=yearly_overrides.label,
        ),
        (a.depreciation_method, total_depreciated),
        a.depreciation_method.is_typed,
    ),
)
