"""A rooftop's equipment, its load and its bills."""

from ...language import _
from ...units import COUNT, KWH, MONEY, PRICE, RATE, YEARS
from ..kinds import SHARE, Range, above
from .study import inflation_rate
from .topics import GROWTH, HOUR, PERIOD, topic

# fmt: off
assume = topic("Rooftop equipment")
module_price = assume("module_price", "Module price", MONEY, "Of one module. It adds to any other capital cost.")
inverter_price = assume("inverter_price", "Inverter price", MONEY,
    "It is added to the capex, so leave it out of the cost per kWp. Blank: from the Inverters sheet, or nothing.")
inverter_life_years = assume("inverter_life_years", "Inverter life", YEARS, "Blank: it is never replaced.", **PERIOD)
equipment_vat_rate = assume("equipment_vat_rate", "VAT on equipment", RATE,
    "On the module, inverter and battery prices.",
    default=0, valid=SHARE, usual=(0.02, 0.35))

assume = topic("Battery")
battery_total_kwh = assume("battery_total_kwh", "Total battery size", KWH,
    "The whole battery; 0 for none. Or give the count, the size and the price of single batteries.",
    valid=Range(0, 1e9), usual=(0.05, 1e7), any_scale=True)
battery_price_per_kwh = assume("battery_price_per_kwh", "Battery price per kWh", PRICE,
    "For each kWh of the total size.")
battery_count = assume("battery_count", "Battery count", COUNT, "0 for no storage.",
    default=0, valid=Range(0, 1e6), integer=True)
battery_kwh = assume("battery_kwh", "Battery size", KWH, "Of one battery: volts × amp-hours ÷ 1,000.",
    valid=above(0, 1e7), usual=(0.05, 10_000), any_scale=True)
battery_price = assume("battery_price", "Battery price", MONEY, "Of one battery.")
battery_life_years = assume("battery_life_years", "Battery life", YEARS, "Blank: they are never replaced.", **PERIOD)
battery_usable_depth = assume("battery_usable_depth", "Battery usable depth", RATE,
    "The share of its size that is cycled.",
    default=0.8, valid=above(0, 1), usual=(0.3, 1))
battery_efficiency = assume("battery_efficiency", "Battery round-trip efficiency", RATE,
    "Energy out over energy in, from AC to AC, so it includes the converter's losses.",
    default=0.85, valid=above(0, 1), usual=(0.6, 1))
battery_fade_rate = assume("battery_fade_rate", "Battery fade", RATE,
    "The share of its first usable size that it loses each year, until its life in years ends; about 2%.",
    default=0, valid=Range(0, 0.5), usual=(0.003, 0.1))
battery_power_kw = assume("battery_power_kw", "Battery power limit", "kW",
    "Of the whole bank, charging or discharging. Blank: the inverter's rating.", valid=above(0, 1e9))
battery_hours = assume("battery_hours", "Battery duration", "hours",
    "If the power limit is blank, it is the bank's kWh divided by these hours.", valid=above(0, 1000), usual=(0.5, 12))

assume = topic("Rooftop use and bills")
strategy = assume("strategy", "Strategy", "", "What is done with the energy. Each works with or without a battery.",
    choices=("sell all", "store and sell", "self-consume", "self-consume and sell"))
annual_load_kwh = assume("annual_load_kwh", "Yearly consumption", "kWh/year",
    "Or fill the sheet Monthly consumption from the bills. Or give a meter file; with both, it is scaled to this.",
    usual=(100, 1e8))
load_profile = assume("load_profile", "Kind of load", "",
    "An illustrative day of use, in place of the Load shape sheet.",
    choices=("home", "shop", "clinic", "factory", "village", "mill"), makes_data=True)
load_variation = assume("load_variation", "Day-to-day variation", RATE,
    "How much the load differs from day to day; about 15%. If every day is the same, a small battery looks "
    "enough.",
    default=0, valid=SHARE, usual=(0.02, 0.5), vary=False, makes_data=True)
weekend = assume("weekend", "Weekend", "", "The days off, such as Friday and Saturday, or none.",
    text=True, default=_("Saturday and Sunday"), makes_data=True)
load_file = assume("load_file", "Meter file", "", "A year of readings, relative to this workbook.", text=True)
load_file_unit = assume("load_file_unit", "Meter file unit", "", "Fill this if the file does not state its unit.",
    choices=("kW", "kWh", "W", "Wh", "MW", "MWh"))
load_file_column = assume("load_file_column", "Meter file column", "",
    "Name the column if several could be the load. To add phases or tariff registers, type L1 + L2 + L3.", text=True)
load_file_repeats = assume("load_file_repeats", "Meter file stands for the year", "",
    "Yes lets a logger's week or month be repeated through the year, which misses the seasons.",
    choices=("no", "yes"), default="no")
battery_from_hour = assume("battery_from_hour", "Battery serves from", "hour",
    'While the grid is on, the battery serves the load only from this hour. For a rooftop, only with "self-consume".',
    default=0, **HOUR)
battery_until_hour = assume("battery_until_hour", "Battery serves until", "hour",
    "From 0 until 0 means never. That is the default if a site has a peak limit.",
    default=24, **HOUR)
metering = assume("metering", "Metering", "",
    'For "self-consume and sell". Net billing nets each hour; net metering banks kWh until December, in one bank or'
    " in one for each time-of-use period.",
    choices=("net billing", "net metering", "net metering by period"), default="net billing")
export_price = assume("export_price", "Export price", PRICE,
    'Paid for a kWh sold, or left in the bank in December. Not needed for "self-consume".')
export_price_escalation = assume("export_price_escalation", "Export price escalation", RATE, "A year.",
    default=inflation_rate, **GROWTH)
grid_price = assume("grid_price", "Grid price", PRICE,
    "One price for every kWh bought. Or fill the Tariff blocks sheet.")
grid_price_escalation = assume("grid_price_escalation", "Grid price escalation", RATE, "A year, on the whole bill.",
    default=inflation_rate, **GROWTH)
fixed_charge = assume("fixed_charge", "Fixed charge", "currency/month", "Paid whatever is bought.", default=0)
demand_charge_per_kw = assume("demand_charge_per_kw", "Demand charge", "currency/kW/month",
    "On the month's highest hourly purchase.", default=0)
subscribed_kw = assume("subscribed_kw", "Subscribed power", "kW", "As in the supply contract.", default=0)
charge_per_subscribed_kw = assume("charge_per_subscribed_kw", "Charge per subscribed kW", "currency/kW/month",
    "Adds to the fixed charge.", default=0)
levy_rate = assume("levy_rate", "Levies", RATE, "On the energy charge.", default=0, valid=SHARE, usual=(0.005, 0.3))
vat_rate = assume("vat_rate", "VAT on the bill", RATE, "On the bill less the price of the exempt kWh.",
    default=0, valid=SHARE, usual=(0.02, 0.35))
sale_vat_rate = assume("sale_vat_rate", "VAT on the seller's bills", RATE,
    "A host or the customers pay it on top of the tariff, and the seller passes it on. Type 0% if the sale is exempt.",
    default=vat_rate, valid=SHARE, usual=(0.02, 0.35))
vat_exempt_kwh = assume("vat_exempt_kwh", "Exempt from VAT", "kWh/month", "A month's bill up to this carries no VAT.",
    default=0)
# fmt: on
