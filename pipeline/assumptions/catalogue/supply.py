"""A site with a weak grid or none: its cuts, its generator, and how its battery is run."""

from ...units import COUNT, FACTOR, PRICE, RATE, YEAR
from ..kinds import SHARE, Range, above
from .topics import HOUR, LONGEST_LIFE, MULTIPLIER, topic

_NO_OR_YES = ("no", "yes")

# fmt: off
assume = topic("Weak grid or none")
grid = assume("grid", "Grid", "", "Whether the site has one at all.",
    choices=("connected", "none"), default="connected")
outages_per_month = assume("outages_per_month", "Outages a month", COUNT,
    "These outages come at random times, on top of those on the sheet Outages. They are the same for every "
    "design.",
    default=0, valid=Range(0, 365), usual=(0.5, 120), synonyms=("Cuts a month",))
outage_hours = assume("outage_hours",
    "Mean length of an outage", "hours", "How long a random outage lasts, on average.",
    valid=above(0, 730), usual=(0.25, 24), synonyms=("Mean length of a cut",))
outage_file = assume("outage_file", "Outage file", "",
    "A month or more of outages, or of the grid's state or voltage, relative to this workbook.",
    text=True)
outage_file_marks = assume("outage_file_marks", "Outage file marks", "",
    "What a 1 in that file marks, if its heading does not say. Blank: outages, with a warning.",
    choices=("outages", "supply"))
outage_file_column = assume("outage_file_column", "Outage file column", "",
    "Name the column if several could be the state of the grid. To choose among rows, type area = North.", text=True)
load_growth = assume("load_growth", "Load growth", RATE, "A year, from year 2.",
    default=0, valid=Range(-0.5, 1), usual=(0.004, 0.15))
ramp_start = assume("ramp_start", "Demand in year 1", RATE,
    "As a share of mature demand. New customers take years to buy appliances, so about half is usual.",
    valid=above(0, 1), usual=(0.1, 1))
ramp_years = assume("ramp_years", "Year of mature demand", YEAR, "Demand rises in equal steps until this year.",
    valid=Range(2, LONGEST_LIFE), integer=True, usual=(2, 12))
network_losses = assume("network_losses", "Network losses", RATE,
    "The share of the plant's output that is lost before it reaches the customers.",
    default=0, valid=Range(0, 0.6), usual=(0.01, 0.3))
demand_factor = assume("demand_factor", "Demand multiplier", FACTOR,
    "Scales every year's consumption: 0.7 if customers use 30% less than planned.", **MULTIPLIER)
lost_load_per_kwh = assume("lost_load_per_kwh", "Cost of lost load", PRICE,
    "What an unserved kWh costs its user. It follows inflation.", default=0)
battery_life_cycles = assume("battery_life_cycles", "Battery life in cycles", COUNT,
    "Full cycles of its nameplate size. Blank: no limit.", valid=Range(1, 1e6), usual=(200, 15000))
battery_reserve = assume("battery_reserve", "Battery reserve", RATE,
    "The share of the usable charge that is kept for outages.",
    default=0, valid=SHARE, usual=(0.05, 1))
grid_charging = assume("grid_charging", "Grid charging", "", "Whether the grid tops the reserve up.",
    choices=_NO_OR_YES, default="no")
charge_from_hour = assume("charge_from_hour", "Grid charges the battery from", "hour",
    "In these hours the grid fills the battery, which then does not serve the load.", **HOUR)
charge_until_hour = assume("charge_until_hour", "Grid charges the battery until", "hour",
    "The hours may pass midnight, as from 23 until 5.", **HOUR)
peak_limit_kw = assume("peak_limit_kw", "Peak limit", "kW",
    "The battery shaves purchases above this, and never charges from the grid beyond it.", valid=Range(0, 1e9))
solar_runs_alone = assume("solar_runs_alone", "Solar runs alone", "",
    "Yes if the inverters can supply the site with no grid, no battery and no generator running. Most cannot.",
    choices=_NO_OR_YES, default="no")

assume = topic("Generator")
generator_kw = assume("generator_kw", "Generator size", "kW", "The size of each set; 0 for none.",
    default=0, valid=Range(0, 1e7))
generator_count = assume("generator_count", "Generator sets", COUNT,
    "The number of equal sets. Each hour, only as many run as the load needs.",
    default=1, valid=Range(1, 100), integer=True)
baseline_generator_kw = assume("baseline_generator_kw", "Generator size in the baseline", "kW",
    "The generator that the site would have without solar. Fill it when you compare sizes of generator.",
    default=generator_kw, valid=generator_kw.valid)
generator_price_per_kw = assume("generator_price_per_kw", "Generator price", "currency/kW", "Installed.", default=0)
generator_owned = assume("generator_owned", "Generator already owned", "",
    "If the generator is already owned, only its replacements are paid for.",
    choices=_NO_OR_YES, default="no")
generator_idle_litres_per_kw_hour = assume("generator_idle_litres_per_kw_hour", "Generator fuel when idle",
    "litres/kW/hour", "For each kW of its size, while it runs. The default is HOMER's, for a 50 kW set.",
    default=0.033, valid=Range(0, 1), usual=(0.005, 0.12))
generator_litres_per_kwh = assume("generator_litres_per_kwh", "Generator fuel per kWh", "litres/kWh",
    "This adds to the fuel burnt when idle. The default is HOMER's, for a 50 kW set.",
    default=0.273, valid=Range(0, 10), usual=(0.15, 0.6))
generator_minimum_load = assume("generator_minimum_load", "Generator minimum load", RATE, "Of its size.",
    default=0.3, valid=SHARE, usual=(0.05, 0.7))
generator_om_per_kw_hour = assume("generator_om_per_kw_hour", "Generator O&M", "currency/kW/hour",
    "For each kW of its size, and each hour that it runs.", default=0)
generator_life_hours = assume("generator_life_hours", "Generator life", "hours",
    "Running hours. Blank: it is never replaced.", valid=Range(1, 1e7), usual=(2000, 100000))
dispatch = assume("dispatch", "Dispatch", "",
    "Load following runs the generator for the load alone. Cycle charging runs it hard, to fill the battery too.",
    choices=("load following", "cycle charging"), default="load following")
generator_stop_charge = assume("generator_stop_charge", "Generator stops at", RATE,
    "Under cycle charging: the share of the usable charge up to which it runs on.",
    default=0.8, valid=SHARE, usual=(0.1, 1))
# fmt: on
