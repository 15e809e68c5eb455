"""The optional sheets that hold lists."""

from collections.abc import Sized

from ..hourly.week import KINDS_OF_DAY
from ..units import COUNT, FACTOR, KWH, MONEY, PRICE, RATE, YEAR
from .catalogue import inflation_rate, load_profile, tax_rate
from .catalogue.topics import HOUR, LONGEST_LIFE, UTC_OFFSET
from .kinds import ANY_NUMBER, SHARE, Listing, Month, Name, Range, above
from .kinds import Assumption as Column

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
# A column with this unit is in the unit of the assumption or result that its row names.
BORROWED = "its own unit"
FIRST_PERIOD = "1"


def _note() -> Column:
    return Column("note", "Note", "", "Your source or remark.", text=True)


def _year() -> Column:
    return Column(
        "year", "Year", YEAR, "Operating year, from 1.", valid=Range(1, LONGEST_LIFE), integer=True, required=True
    )


def _text(name: str, label: str, help: str, required: bool = False) -> Column:
    return Column(name, label, "", help, text=True, required=required)


def _amount(name: str, label: str, help: str) -> Column:
    return Column(name, label, BORROWED, help, valid=ANY_NUMBER)


def _span() -> list[Column]:
    return [
        Column("days", "Days", "", "Which days.", choices=KINDS_OF_DAY, default="every day"),
        Column("from_hour", "From", "hour", "Such as 16 or 16:00.", **HOUR, required=True),
        Column(
            "until_hour",
            "Until",
            "hour",
            "Such as 21 or 21:00, when it ends. It may pass midnight.",
            **HOUR,
            required=True,
        ),
        Month("from_month", "From month", "A name, or 1 for January. Blank: all year."),
        Month("until_month", "Until month", "Included. It may pass December."),
    ]


def _months(unit: str, help: str, valid: Range, usual: tuple[float, float]) -> list[Column]:
    return [Column(month.lower(), month, unit, help, valid=valid, usual=usual, required=True) for month in MONTHS]


# fmt: off
capital_items = Listing("capital_items", "Capital items", "Quantity × unit price, added to any cost per kWp.", [
    _text("item", "Item", "What is bought.", required=True),
    Column("quantity", "Quantity", COUNT, "How many; with Per, how many for each kWp, kW or kWh.", default=1),
    Column("unit_price", "Unit price", MONEY, "In the row's currency.", required=True),
    Column("per", "Per", "", "What the price is for, so that the cost follows the plant's size. Blank: each.",
        choices=("each", "kWp", "inverter kW", "battery kWh")),
    _text("currency", "Currency", "Blank: the study's own."),
    Column("exchange_rate", "Exchange rate", FACTOR,
        "Units of the study's currency for one of the row's. Blank: the study's exchange rate.", valid=above(0)),
    _note(),
])
replacements = Listing("replacements", "Replacements", "Costs in year-0 prices; inflation is added.", [
    _text("item", "Item", "What is replaced."),
    _year(),
    Column("cost", "Cost", MONEY, "In year-0 prices.", required=True),
    _note(),
])
yearly_overrides = Listing("yearly_overrides", "Yearly overrides",
    "A filled cell takes the place of that year's figure only. Amounts are in the money of that year.", [
    _year(),
    Column("tariff", "Tariff that year", PRICE, "Also a rooftop's export price."),
    Column("inflation", "Inflation that year", RATE, "Every price that follows inflation carries it on.",
        valid=inflation_rate.valid, usual=(0.004, 0.39)),
    Column("energy_kwh", "Energy that year", KWH, "Net output."),
    Column("load_kwh", "Consumption that year", KWH, "For a hybrid site, in place of its ramp and growth."),
    Column("extra_cost", "Extra cost", MONEY, "Added to the expenses."),
    Column("extra_income", "Extra income", MONEY, "Added to the income. The country's view leaves it out."),
    Column("exchange_rate", "Exchange rate that year", FACTOR, "Later years grow from it.", valid=above(0)),
    Column("depreciation_share", "Depreciation that year", RATE, 'For the method "as listed". Blank years take none.',
        valid=SHARE, usual=(0.011, 1)),
    Column("tax_rate", "Tax rate that year", RATE, "For project finance. Blank years take the study's rate.",
        valid=tax_rate.valid, usual=(0.02, 0.55)),
    Column("repayment_share", "Repayment that year", RATE,
        'For the repayment "as listed": the share of the main loan that is repaid. Blank years take none.',
        valid=SHARE, usual=(0.011, 1), any_scale=True),
    _note(),
], by_year=True)
customers = Listing("customers", "Customers",
    "A row to each class of customer. Together they take the place of the yearly consumption.", [
    _text("name", "Class", "Such as homes, shops or mills.", required=True),
    Column("count", "Customers", COUNT, "How many are connected.", valid=Range(0, 1e8), integer=True, required=True),
    Column("kwh_per_month", "Monthly consumption", KWH, "Of one customer, once demand is mature.",
        usual=(0.5, 1e5), required=True),
    Column("load_profile", "Kind of load", "", "Blank: the study's own load shape.", choices=load_profile.choices),
    Column("tariff", "Tariff", PRICE, "Blank: the study's tariff. It is escalated in the same way."),
    Column("alternative_price", "Alternative price", PRICE,
        "What this class would otherwise pay, with taxes. Blank: the study's alternative price."),
    _note(),
], most=50)
MOST_SITES = 100_000
monthly_sun = Listing("monthly_sun", "Monthly sun",
    "Mean daily irradiation on the horizontal, in kWh/m²/day. A row with a latitude goes through the hourly model.", [
    _text("site", "Site", "The name that the assumption Site picks.", required=True),
    *_months("kWh/m²/day", "Mean daily irradiation.", Range(0, 14), (0.2, 10)),
    Column("latitude_deg", "Latitude", "degrees", "South is negative.", valid=Range(-66, 66)),
    Column("longitude_deg", "Longitude", "degrees", "West is negative. Blank: solar time.", valid=Range(-180, 180)),
    Column("utc_offset_hours", "Time zone", "hours", "Local standard time less UTC.", **UTC_OFFSET),
    _note(),
], most=MOST_SITES)
monthly_temperature = Listing("monthly_temperature", "Monthly temperature",
    "Mean air temperature in °C, for a site of the Monthly sun sheet that has a latitude.", [
    _text("site", "Site", "As on the Monthly sun sheet.", required=True),
    *_months("°C", "Mean air temperature.", Range(-60, 60), (-30, 42)),
    _note(),
], most=MOST_SITES)
inverters = Listing("inverters", "Inverters", "The smallest row that takes the array is bought.", [
    Column("array_kwp", "Array up to", "kWp", "The largest array for this inverter.", valid=above(0), required=True),
    Column("rating_kw", "Rating", "kW", "AC.", valid=above(0), required=True),
    Column("price", "Price", MONEY, "Before VAT.", required=True),
    _note(),
])
load_shape = Listing("load_shape", "Load shape", "A weight for each of the 24 hours. Only their proportions matter.", [
    Column("hour", "Hour", "hour", "0 is midnight to 01:00.", valid=Range(0, 23), integer=True, required=True),
    Column("weight", "Weight", FACTOR, "Use in this hour, on any scale.", required=True),
    Column("weekend_weight", "Weekend weight", FACTOR, "On the same scale. Blank: as on weekdays."),
    _note(),
])
tariff_blocks = Listing("tariff_blocks", "Tariff blocks",
    "Each price applies to the month's kWh within its block. Leave each period's last limit blank.", [
    Column("up_to_kwh", "Up to", "kWh/month", "Blank for the last block.", valid=above(0)),
    Column("price", "Price", PRICE, "For each kWh in the block.", required=True),
    Name("period", "Period", "A name, such as peak, or a number. Blank: 1.", default=FIRST_PERIOD),
    Column("export_price", "Export price", PRICE, "For this period. Blank: the study's export price."),
    Column("demand_charge", "Demand charge", "currency/kW/month", "On the highest hourly purchase in this period."),
    _note(),
], most=100)
time_of_use = Listing("time_of_use", "Time of use",
    "Hours that are not listed are in period 1, or in the one named period that has no row here.",
    [Name("period", "Period", "As on the sheet Tariff blocks.", required=True), *_span(), _note()], most=100)
monthly_consumption = Listing("monthly_consumption", "Monthly consumption",
    "A row to each month's bill, or to each of its periods. Together they take the place of the yearly consumption.", [
    Month("month", "Month", "A name, a date, or 1 for January.", required=True),
    Column("kwh", "Consumption", KWH, "As on the bill.", usual=(10, 1e8), any_scale=True, required=True),
    Name("period", "Period", "As on the sheet Tariff blocks. Blank: the whole month."),
    _note(),
], most=300)
outages = Listing("outages", "Outages", "Hours in which the grid is off, on every such day.", [*_span(), _note()],
    most=100)
sale_periods = Listing("sale_periods", "Sale periods",
    "The hours that have their own price or a promised power. Other hours pay the tariff. It needs hourly sun.", [
    *_span(),
    Column("price_factor", "Price factor", FACTOR, "The hour's price, as a multiple of the tariff.",
        default=1, valid=Range(0, 1000), usual=(0, 10)),
    Column("promised_kw", "Promised power", "kW", "Any shortfall below it pays damages.", default=0),
    _note(),
], most=100)
sites = Listing("sites", "Sites",
    "A row to each site, and a column for any assumption that differs, headed by its label. A blank takes the "
    "study's.", [
    _text("name", "Name", "Of the site.", required=True),
    _note(),
], most=MOST_SITES)

sweeps = Listing("sweeps", "Sweeps",
    "Give From, To and Step, or a list of Values. A second assumption makes a grid. Rates are typed with %.", [
    _text("title", "Title", "Heads the table and the chart."),
    _text("assumption", "Assumption", "What to vary.", required=True),
    _amount("start", "From", "The first value."),
    _amount("stop", "To", "The last value."),
    _amount("step", "Step", "Between values."),
    _text("values", "Values", "Instead of a range: 3%; 5%; 10%."),
    _text("result", "Result", "What to show. Put semicolons between several.", required=True),
    _text("second_result", "Second result", "Shown beside the first."),
    _text("scenarios", "Scenarios", 'Names with semicolons between, or "all". Blank: the one being run.'),
    _text("second_assumption", "Second assumption", "For a grid. With a single value, it is simply held there."),
    _amount("second_start", "Second from", "The first value."),
    _amount("second_stop", "Second to", "The last value."),
    _amount("second_step", "Second step", "Between values."),
    _text("second_values", "Second values", "Instead of a range."),
    _note(),
], most=50)
break_evens = Listing("break_evens", "Break-evens", "The value of an assumption at which a result meets a target.", [
    _text("assumption", "Assumption", "What to solve for.", required=True),
    _text("result", "Result", "What must meet the target.", required=True),
    Column("target", "Target", BORROWED, "Blank: zero.", default=0, valid=ANY_NUMBER),
    _amount("low", "Search from", "Blank: the lowest valid value."),
    _amount("high", "Search to", "Blank: the highest valid value."),
    _text("scenario", "Scenario", "Blank: the one being run."),
    _note(),
], most=100)
uncertainty = Listing("uncertainty", "Uncertainty",
    "Each row is drawn at random in the Monte Carlo, within the assumption's valid range.", [
    _text("assumption", "Assumption", "What is uncertain.", required=True),
    Column("distribution", "Distribution", "", "Normal and lognormal need a deviation; the others a low and a high.",
        choices=("normal", "lognormal", "triangular", "uniform"), required=True),
    _amount("centre", "Centre", "The mean, or a triangle's peak. Blank: the study's value."),
    _amount("deviation", "Standard deviation", "In the assumption's unit."),
    _amount("low", "Low", "No draw is lower."),
    _amount("high", "High", "No draw is higher."),
    _note(),
], most=50)
correlations = Listing("correlations", "Correlations", "Rank correlations between rows of the Uncertainty sheet.", [
    _text("assumption", "Assumption", "One of the pair.", required=True),
    _text("second_assumption", "Second assumption", "The other.", required=True),
    Column("correlation", "Rank correlation", FACTOR, "From −1 to 1.", valid=Range(-1, 1), required=True),
    _note(),
])
best_design = Listing("best_design", "Best design",
    "Rows to try, one to minimise or maximise, and any limits. Every combination is run over the whole life.", [
    Column("role", "Role", "", "What this row is.", choices=("try", "minimise", "maximise", "at most", "at least"),
        required=True),
    _text("assumption", "Assumption", "What to try."),
    _amount("start", "From", "The first value to try."),
    _amount("stop", "To", "The last value."),
    _amount("step", "Step", "Between values."),
    _text("values", "Values", "Instead of a range: 10; 20; 45."),
    _text("result", "Result", "What to minimise, maximise or limit."),
    _amount("target", "Limit", "For at most and at least."),
    _note(),
], most=30)
# fmt: on

WHAT_IF = (sweeps, break_evens, uncertainty, correlations, best_design)
ROOFTOP = (monthly_consumption, inverters, load_shape, tariff_blocks, time_of_use, outages, customers)
PLANT_LISTS = (capital_items, replacements, yearly_overrides, monthly_sun, monthly_temperature)
OF_THE_PROJECT = (*PLANT_LISTS, *ROOFTOP, sale_periods)  # all but the what-ifs
BY_SITE = (sites, monthly_sun, monthly_temperature)  # which may have a row to each of thousands
LISTS = {listing.key: listing for listing in (*OF_THE_PROJECT, sites, *WHAT_IF)}
FIRST_FORMAT = {customers: 2, sale_periods: 2, sites: 2, monthly_consumption: 3}  # of the lists that format 1 lacked


def is_long(listing: Listing, rows: Sized) -> bool:
    """Whether it has a row to each of so many sites that a portfolio's results leave it out."""
    return listing in BY_SITE and len(rows) > 100
