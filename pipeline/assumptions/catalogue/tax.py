"""Tax, and the prices that a cost is set beside."""

from ...units import PRICE, RATE, YEARS
from ..kinds import SHARE, Range, above, below
from .study import life_years
from .topics import LONGEST_LIFE, PERIOD, topic

# fmt: off
assume = topic("Tax and price")
tax_rate = assume("tax_rate", "Tax rate", RATE, "On profit.", default=0, valid=below(0, 1), usual=(0.05, 0.55))
depreciation_years = assume("depreciation_years", "Depreciation period", YEARS, "Straight line, from year 1.",
    default=life_years, **PERIOD, usual=(1, 40))
depreciation_method = assume("depreciation_method", "Depreciation method", "",
    '"As listed" reads each year\'s share from the sheet Yearly overrides.',
    choices=("straight line", "declining balance", "as listed"), default="straight line")
depreciation_rate = assume("depreciation_rate", "Depreciation rate", RATE,
    "The share of the declining balance that is depreciated each year.",
    valid=above(0, 1), usual=(0.03, 1))
tax_losses = assume("tax_losses", "Tax losses", "",
    "Choose refunded if the company has other profits to set the losses against.",
    choices=("carried forward", "refunded"), default="carried forward")
loss_expiry_years = assume("loss_expiry_years", "Losses expire after", YEARS, "Blank: never.",
    valid=Range(0, LONGEST_LIFE), integer=True, usual=(1, 20))
loss_use_limit = assume("loss_use_limit", "Limit on the use of losses", RATE,
    "Losses brought forward offset at most this share of a year's profit.", default=1, valid=SHARE, usual=(0.1, 1))
minimum_tax_rate = assume("minimum_tax_rate", "Minimum tax", RATE,
    "Tax is at least this share of revenue, except in a tax holiday.",
    default=0, valid=below(0, 1), usual=(0.001, 0.08))
tax_holiday_years = assume("tax_holiday_years", "Tax holiday", YEARS, "No tax or refund in these first years.",
    default=0, valid=Range(0, LONGEST_LIFE), integer=True, usual=(0, 20))
markup = assume("markup", "Mark-up", RATE, "Added to the generation cost to give a sale price.",
    default=0, valid=Range(0, 10), usual=(0.02, 0.6))
retail_price_low = assume("retail_price_low", "Lowest retail price", PRICE, "For comparison only.")
retail_price_high = assume("retail_price_high", "Highest retail price", PRICE, "For comparison only.")
# fmt: on
