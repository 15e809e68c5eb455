"""The fuelled plant that solar is compared with."""

from ..assumptions import catalogue as a
from ..assumptions.kinds import any_of
from ..formula.functions import coalesce
from ..formula.section import Section
from ..formula.series import compounded
from ..plant.energy import operating
from ..units import HOURS, KWH, MONEY
from .capital import fits_timeline, project_cost, spread_over
from .opex import replaced_evenly

MJ_PER_KWH = 3.6
EXISTS = any_of("there is an alternative plant", a.alt_capital_cost_per_kw.has_value, a.alt_capacity_kw.has_value)
# The same, and true of a portfolio too if only its sites have one.
IS_TYPED = any_of(EXISTS.words, a.alt_capital_cost_per_kw.is_typed, a.alt_capacity_kw.is_typed)

section = Section("plant", "Alternative plant", only=EXISTS)
line = section.line

capacity = line(
    "alt_capacity_kw",
    "Size of the alternative",
    "kW",
    coalesce(a.alt_capacity_kw, project_cost / a.alt_capital_cost_per_kw),
)
cost = line("alt_cost", "Cost of the alternative", MONEY, capacity * a.alt_capital_cost_per_kw)
unindexed_outlay = line(
    "alt_unindexed_outlay",
    "Alternative's outlay before escalation",
    MONEY,
    spread_over(a.alt_construction_years) * cost,
)
energy = line(
    "alt_energy_kwh",
    "Alternative's energy",
    KWH,
    capacity * HOURS * a.alt_availability * a.alt_load_factor * compounded(-a.alt_degradation_rate, 1) * operating,
)
litres_per_kwh = MJ_PER_KWH / a.alt_efficiency / a.fuel_mj_per_litre
fixed_om = line(
    "alt_fixed_om", "Alternative's fixed O&M before escalation", MONEY, a.alt_om_per_kw * capacity * operating
)
variable_om = line("alt_variable_om", "Alternative's variable O&M before escalation", MONEY, a.alt_om_per_kwh * energy)
unindexed_replacement = line(
    "alt_unindexed_replacement",
    "Alternative's replacement before inflation",
    MONEY,
    replaced_evenly(a.alt_replacement_share, cost) * operating,
)
timeline_rule = fits_timeline("The alternative's construction", a.alt_construction_years, EXISTS)
