"""The plant, its energy, and the hourly model of it."""

from ...units import COUNT, FACTOR, KWH, RATE
from ..kinds import SHARE, Range, above, below
from .topics import MULTIPLIER, UTC_OFFSET, WEAR, topic

# fmt: off
assume = topic("Plant and energy")
capacity_kwp = assume("capacity_kwp", "Capacity", "kWp",
    "The array's DC rating. Or give the module count and rating. A site may have 0, for a battery alone.",
    valid=Range(0, 1e9), usual=(0.1, 3e6))
module_count = assume("module_count", "Module count", COUNT, "Used when the capacity is blank.",
    valid=Range(1, 1e9), integer=True)
module_wp = assume("module_wp", "Module rating", "Wp", "Of one module.", valid=above(0, 1e5), usual=(20, 900))
module_area_m2 = assume("module_area_m2", "Module area", "m²", "Of one module; gives the array's area.",
    valid=above(0, 1000), usual=(0.2, 4))
roof_area_m2 = assume("roof_area_m2", "Roof area", "m²",
    'The roof or land that the array may use. "Capacity per m²" turns it into kWp.',
    valid=above(0, 1e9), usual=(5, 1e8), vary=False)
kwp_per_m2 = assume("kwp_per_m2", "Capacity per m²", "kWp/m²", "What a square metre of that area takes, with its gaps.",
    default=0.1, valid=above(0, 0.5), usual=(0.02, 0.25), vary=False)
inverter_kw = assume("inverter_kw", "Inverter rating", "kW", "The AC rating. The hourly model clips output at it.",
    valid=above(0, 1e9), usual=(0.1, 3e6))
first_year_energy_kwh = assume("first_year_energy_kwh", "First-year energy", KWH,
    "Net output, if you know it. It takes the place of any estimate from the sun.", valid=above(0), usual=(100, 7e9))
specific_yield_kwh_per_kwp = assume("specific_yield_kwh_per_kwp", "Specific yield", "kWh/kWp/year",
    "Net output in the first year for each kWp. Used when the first-year energy is blank.",
    valid=above(0, 8760), usual=(600, 2700))
capacity_factor = assume("capacity_factor", "Capacity factor", RATE,
    "Of the array's DC rating, in the first year. Used when the energy and the specific yield are blank.",
    valid=above(0, 1), usual=(0.07, 0.31))
irradiation_kwh_m2 = assume("irradiation_kwh_m2", "Yearly irradiation", "kWh/m²/year",
    "Or give the latitude and longitude, a solar file, the specific yield, or a row of the sheet Monthly sun.",
    valid=above(0, 10000), usual=(700, 3200))
tilt_gain = assume("tilt_gain", "Gain from tilt or tracking", RATE,
    "Added to the irradiation. Not used by the hourly model.",
    default=0, valid=Range(-0.9, 2), usual=(0.01, 0.4))
performance_ratio = assume("performance_ratio", "Performance ratio", RATE,
    "What is left after all losses; about 80%. Not used by the hourly model.", valid=above(0, 1), usual=(0.6, 0.92))
site = assume("site", "Site", "", "Picks a row of the Monthly sun sheet.", text=True)
solar_file = assume("solar_file", "Solar file", "",
    "A weather or yield file (PVGIS, NASA POWER, EPW, PVsyst...), relative to this workbook.", text=True)
solar_file_column = assume("solar_file_column", "Solar file column", "",
    "For a table of no known layout: the heading of the column that holds the plant's output.", text=True)
yield_factor = assume("yield_factor", "Yield multiplier", FACTOR,
    "Scales every year's energy, typed years included: 0.93 for a cautious case, say.", **MULTIPLIER)
degradation_rate = assume("degradation_rate", "Degradation", RATE, "Output lost each year; about 0.5%.", **WEAR)
consumption_per_person_kwh = assume("consumption_per_person_kwh", "Consumption per person", "kWh/year",
    "Gives the number of people supplied.", valid=above(0), usual=(20, 19000))

assume = topic("Hourly model")
mounting = assume("mounting", "Mounting", "", "A single axis runs north to south, and backtracks.",
    choices=("fixed", "single axis"), default="fixed")
tilt_deg = assume("tilt_deg", "Tilt", "degrees", "From the horizontal. Blank: the latitude, and at least 10.",
    valid=Range(0, 90), vary=False)
azimuth_deg = assume("azimuth_deg", "Azimuth", "degrees",
    "0 faces north, 90 east, 180 south. Blank: towards the equator.",
    valid=Range(0, 360), vary=False)
max_rotation_deg = assume("max_rotation_deg", "Tracker rotation limit", "degrees", "Either side of level.",
    default=45, valid=above(0, 90), vary=False)
ground_coverage_ratio = assume("ground_coverage_ratio", "Ground coverage", RATE,
    "Module area over land area, for trackers.",
    default=0.3, valid=Range(0.01, 0.99), usual=(0.1, 0.7), vary=False)
albedo = assume("albedo", "Ground reflectance", RATE, "About 20% for soil and grass.",
    default=0.2, valid=SHARE, usual=(0.05, 0.8), vary=False)
temperature_coefficient = assume("temperature_coefficient", "Temperature coefficient", RATE,
    "Change in power for each °C of cell temperature; negative.",
    default=-0.0037, valid=Range(-0.02, 0), usual=(-0.006, -0.002), vary=False)
system_losses = assume("system_losses", "System losses", RATE,
    "Soiling, shading, wiring and outages, but not heat or the inverter. The default is PVWatts'.",
    default=0.1408, valid=below(0, 1), usual=(0.03, 0.3), vary=False)
inverter_efficiency = assume("inverter_efficiency", "Inverter efficiency", RATE, "At its rating.",
    default=0.96, valid=Range(0.5, 1), usual=(0.85, 0.995), vary=False)
dc_ac_ratio = assume("dc_ac_ratio", "DC to AC ratio", FACTOR, "Sizes the inverter when its rating is blank.",
    default=1.2, valid=Range(0.2, 5), usual=(0.8, 1.8), vary=False)
latitude_deg = assume("latitude_deg", "Latitude", "degrees",
    "South is negative. The coordinates give the sun, offline. Or give a solar file, a yield or an irradiation.",
    valid=Range(-90, 90), usual=(-66, 66), vary=False, makes_data=True)
longitude_deg = assume("longitude_deg", "Longitude", "degrees",
    "West is negative. The coordinates also place a table of irradiance that has none.",
    valid=Range(-180, 180), usual=(-180, 180), vary=False, makes_data=True)
utc_offset_hours = assume("utc_offset_hours", "Time zone", "hours",
    "Local standard time less UTC: 5.5 for India. Blank: from the file or the coordinates.", **UTC_OFFSET)
# fmt: on
