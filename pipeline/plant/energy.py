"""The plant's size and its energy, shared by every appraisal."""

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.kinds import any_of, none_of
from ..assumptions.lists import MONTHS, inverters, monthly_sun, yearly_overrides
from ..declare import Rule, Scale
from ..formula.expression import Expr, StudyCondition
from ..formula.functions import NONE, choose, coalesce, flag, given, if_study, ratio, simulated, where
from ..formula.section import Section
from ..formula.series import compounded, lowest, total, total_product, year
from ..hourly import array_output
from ..hourly.records import MONTH_DAYS, Yield
from ..units import COUNT, FLAG, HOURS, KWH, RATE
from .business import SUPPLIED
from .sun import sun, sun_row

HOURLY = StudyCondition("the hourly model or a yield file is used", lambda v: v.get(sun.key) is not None)
FINISHED = StudyCondition("the solar file is a finished yield", lambda v: isinstance(v.get(sun.key), Yield))
UNSIZED = StudyCondition("the file states no size", lambda v: FINISHED.holds(v) and v[sun.key].capacity_kwp is None)
IN_PLANE = StudyCondition("the file's sun is on the tilted plane", lambda v: getattr(v.get(sun.key), "in_plane", False))
ONE_ROW = StudyCondition("the Monthly sun sheet has one row", lambda v: len(v.get(monthly_sun.key) or ()) == 1)
ROW_PICKED = StudyCondition("a row of the Monthly sun sheet is used", lambda v: v.get(sun_row.key) is not None)
MONTHS_KNOWN = any_of("the months are known", HOURLY, ROW_PICKED)
SUN_KNOWN = StudyCondition(
    "the irradiation is known",
    lambda v: (
        v[sun.key].monthly_irradiation_kwh_m2 is not None
        if HOURLY.holds(v)
        else ROW_PICKED.holds(v) or a.irradiation_kwh_m2.has_value.holds(v)
    ),
)
YIELD_TYPED = any_of("the yield is typed", a.specific_yield_kwh_per_kwp.has_value, a.capacity_factor.has_value)
FROM_SUN = none_of("the energy comes from the sun", YIELD_TYPED, a.first_year_energy_kwh.has_value)
RATED = any_of("the inverter's rating is known", a.inverter_kw.has_value, inverters.has_value)

month = Scale("month", "Month", "", MONTHS)
month_number = Scale("month_number", "Month number", COUNT, range(1, 13), axis=month.axis)
month_days = Scale("month_days", "Days in the month", COUNT, MONTH_DAYS.tolist(), axis=month.axis)

section = Section("plant", "Plant: size and energy")
line, result = section.line, section.result

operating = line("operating", "In operation", FLAG, flag((year >= 1) & (year <= a.life_years)))
last_year = line("last_year", "Last year of operation", FLAG, flag(year.equals(a.life_years)))
year_zero = line("year_zero", "Year 0", FLAG, flag(year.equals(0)))

from_modules = ~given(a.capacity_kwp) & given(a.module_count)
capacity = result(
    "capacity_kwp",
    "Array capacity",
    "kWp",
    where(from_modules, a.module_count * a.module_wp / 1000, a.capacity_kwp),
    summed=True,
)
modules = line("modules", "Modules", COUNT, where(given(a.module_wp), capacity * 1000 / a.module_wp, a.module_count))
area = result(
    "array_area_m2", "Array area", "m²", modules * a.module_area_m2, only=a.module_area_m2.has_value, summed=True
)
roof_kwp = line("roof_kwp", "Most that the roof takes", "kWp", a.roof_area_m2 * a.kwp_per_m2)
fits_the_roof = capacity <= roof_kwp * (1 + 1e-9)

# A millionth of slack, so that 3 x 0.1 kWp fits a row of 0.3.
fits = line(
    "inverter_fits",
    "Size, if it fits",
    "kWp",
    where(inverters["array_kwp"] >= capacity - 1e-6, inverters["array_kwp"], NONE),
)
fit_size = line("inverter_row_kwp", "Smallest inverter row that fits", "kWp", lowest(fits))
inverter_picked = line("inverter_picked", "Picked", FLAG, flag(inverters["array_kwp"].equals(fit_size)))
unrated = if_study(
    inverters.has_value, total_product(inverter_picked, inverters["rating_kw"]), capacity / a.dc_ac_ratio
)
inverter = line("inverter_kw", "Inverter AC rating", "kW", coalesce(a.inverter_kw, unrated))

is_picked = where(
    given(a.site), flag(monthly_sun["site"].equals(a.site)), if_study(ONE_ROW, flag(~given(a.irradiation_kwh_m2)), 0)
)
picked = line("site_picked", "Site in use", FLAG, is_picked)
daily = line(
    "daily_irradiation_kwh_m2",
    "Mean daily irradiation",
    "kWh/m²/day",
    if_study(
        HOURLY,
        simulated(
            "from the sun data",
            lambda suns: (np.array([x.monthly_irradiation_kwh_m2 for x in suns]) / MONTH_DAYS).T,
            sun,
            axis=month.axis,
        ),
        choose(month_number, [total_product(picked, monthly_sun[name.lower()]) for name in MONTHS]),
    ),
)
by_month = total_product(daily, month_days)
typed = if_study(monthly_sun.has_value, where(total(picked) > 0, by_month, a.irradiation_kwh_m2), a.irradiation_kwh_m2)
irradiation = result(
    "irradiation_kwh_m2", "Irradiation", "kWh/m²/year", if_study(HOURLY, by_month, typed), only=SUN_KNOWN
)
theoretical = line("theoretical_energy_kwh", "Output before losses", KWH, capacity * irradiation)


def _mounted(setting: Expr) -> Expr:
    return if_study(IN_PLANE, NONE, setting)


tracks = a.mounting.equals("single axis")
plant_model = simulated(
    "the hourly model",
    array_output.for_cases,
    sun,
    inverter_kw_per_kwp=if_study(RATED, where(capacity > 0, inverter / capacity, 1), 1 / a.dc_ac_ratio),
    inverter_efficiency=a.inverter_efficiency,
    mounting=if_study(IN_PLANE, "fixed", a.mounting),
    tilt_deg=_mounted(where(tracks, NONE, coalesce(a.tilt_deg, NONE))),
    azimuth_deg=_mounted(where(tracks, NONE, coalesce(a.azimuth_deg, NONE))),
    max_rotation_deg=_mounted(where(tracks, a.max_rotation_deg, NONE)),
    ground_coverage_ratio=_mounted(where(tracks, a.ground_coverage_ratio, NONE)),
    albedo=_mounted(a.albedo),
    temperature_coefficient=a.temperature_coefficient,
    system_losses=a.system_losses,
)
solar_plants = if_study(
    FINISHED, simulated("the yield file", lambda suns: list(map(array_output.SolarPlant, suns)), sun), plant_model
)
monthly_yields = simulated(
    "the month's output, hour by hour",
    lambda cases: np.array([array_output.monthly_kwh(case) for case in cases]).T,
    solar_plants,
    axis=month.axis,
)
monthly_yield = line("monthly_yield", "Hourly output, per kWp where the size is known", KWH, monthly_yields)
estimate = if_study(
    HOURLY, total(monthly_yield) * if_study(UNSIZED, 1, capacity), theoretical * (1 + a.tilt_gain) * a.performance_ratio
)
by_factor = if_study(a.capacity_factor.has_value, capacity * HOURS * a.capacity_factor, estimate)
by_yield = if_study(a.specific_yield_kwh_per_kwp.has_value, capacity * a.specific_yield_kwh_per_kwp, by_factor)
first_year_energy = result(
    "first_year_energy_kwh",
    "Energy in year 1",
    KWH,
    coalesce(a.first_year_energy_kwh, by_yield) * a.yield_factor,
    summed=True,
)
specific_yield = result("yield_kwh_per_kwp", "Specific yield", "kWh/kWp", ratio(first_year_energy, capacity))
capacity_factor = result("capacity_factor", "Capacity factor", RATE, ratio(first_year_energy, capacity * HOURS))
people = result(
    "people_supplied",
    "People supplied",
    "people",
    first_year_energy / a.consumption_per_person_kwh,
    only=a.consumption_per_person_kwh.has_value,
    summed=True,
)

month_share = if_study(HOURLY, monthly_yield / total(monthly_yield), daily * month_days / by_month)
monthly_energy = line("monthly_energy_kwh", "Energy in the month", KWH, first_year_energy * month_share)
monthly_capacity_factor = line(
    "monthly_capacity_factor", "Capacity factor in the month", RATE, ratio(monthly_energy, capacity * 24 * month_days)
)

degraded = first_year_energy * compounded(-a.degradation_rate, 1)
typed_energy = yearly_overrides["energy_kwh"]
potential = line(
    "potential_kwh",
    "Output if in operation",
    KWH,
    if_study(yearly_overrides.has_value, where(given(typed_energy), typed_energy * a.yield_factor, degraded), degraded),
)
produced = line("energy_kwh", "Energy produced", KWH, operating * potential, summed=True)

on_row_with_latitude = line(
    "site_has_latitude", "In use, with a latitude", FLAG, picked * flag(given(monthly_sun["latitude_deg"]))
)
ROW_IS_LIVE = StudyCondition(
    "the site can be changed", lambda v: monthly_sun.has_value.holds(v) and not HOURLY.holds(v)
)
UNCLIPPED = StudyCondition("nothing clips", lambda v: RATED.holds(v) and (FINISHED.holds(v) or not HOURLY.holds(v)))
PART_LOADED = StudyCondition(
    "the hourly model gives the energy",
    lambda v: HOURLY.holds(v) and not FINISHED.holds(v) and FROM_SUN.holds(v),
)
takes_array = line("inverter_takes_array", "Takes the array", FLAG, flag(given(fits)))
rules = (
    Rule(
        "refuse",
        "There is an array, or a site with no solar energy",
        (capacity > 0) | if_study(SUPPLIED, first_year_energy.equals(0), capacity > 0),
        "The capacity is 0. That suits only a battery alone, at a site that hybrid appraises, with no typed energy.",
        "Give the array's capacity.",
        (a.capacity_kwp,),
    ),
    Rule(
        "warn",
        "The specific yield is usual",
        capacity.equals(0) | (first_year_energy >= 600 * capacity) & (first_year_energy <= 2700 * capacity),
        "The yield is unusual: solar plants make 600 to 2,700 kWh a year for each kWp.",
        "Check the energy, the sun and the capacity, and their units.",
        (
            a.first_year_energy_kwh,
            a.specific_yield_kwh_per_kwp,
            a.capacity_factor,
            a.irradiation_kwh_m2,
            a.solar_file,
            specific_yield,
        ),
    ),
    Rule(
        "warn",
        "The array fits the roof",
        fits_the_roof,
        "The array is larger than the roof can take.",
        "Lower the capacity, or check the area.",
        (a.capacity_kwp, a.roof_area_m2, roof_kwp),
        a.roof_area_m2.has_value,
        in_what_ifs=True,
    ),
    Rule(
        "warn",
        "The capacity agrees with the modules",
        ~(given(a.module_count) & given(a.module_wp)) | ((modules - a.module_count) ** 2 < 1),
        "The capacity is not the module count times the module rating. The capacity is used.",
        "Leave one of them blank.",
        (a.capacity_kwp, a.module_count, a.module_wp),
    ),
    Rule(
        "warn",
        "The inverter is large enough for clipping not to matter",
        capacity <= 1.5 * inverter,
        "The inverter is small for the array, and only the hourly model clips output, so the energy may be too high.",
        "Check that the energy, the performance ratio or the yield file allows for it.",
        (a.inverter_kw, capacity),
        UNCLIPPED,
        in_what_ifs=True,
    ),
    Rule(
        "warn",
        "The inverter is not so large that it runs inefficiently",
        capacity.equals(0) | (inverter <= 2 * capacity),
        "The inverter is over twice the size of the array, so it runs at low load and loses much of the energy.",
        "Check its rating and the capacity, and their units.",
        (a.inverter_kw, a.dc_ac_ratio, inverter, capacity),
        PART_LOADED,
        in_what_ifs=True,
    ),
    Rule(
        "refuse",
        "An inverter takes the array",
        given(a.inverter_kw) & given(a.inverter_price) | (total(takes_array) > 0),
        "The array is larger than every row of the Inverters sheet.",
        "Add a larger inverter there.",
        (a.capacity_kwp, a.module_count, capacity),
        inverters.has_value,
    ),
    Rule(
        "balance",
        "The site is a row of the Monthly sun sheet that needs no hourly model",
        (~given(a.site) | total(picked).equals(1)) & total(on_row_with_latitude).equals(0),
        only=ROW_IS_LIVE,
    ),
)
