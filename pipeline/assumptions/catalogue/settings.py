"""The Monte Carlo's settings, and the workbook's format."""

from ...units import COUNT
from ..kinds import MOST_CASES, Range
from .topics import topic

FORMAT_VERSION = 3

# fmt: off
assume = topic("Monte Carlo")
draws = assume("draws", "Number of draws", COUNT, "For the Uncertainty sheet.",
    default=10000, valid=Range(10, MOST_CASES), integer=True, vary=False)
seed = assume("seed", "Random seed", COUNT, "The same seed gives the same draws, outages and days of load.",
    default=1, valid=Range(0, 2**32 - 1), integer=True, vary=False, makes_data=True)

assume = topic("This workbook")
format_version = assume("format_version", "Workbook format", COUNT,
    "Leave as it is: it tells later releases how to read this.",
    default=FORMAT_VERSION, valid=Range(1, 1e6), integer=True, vary=False)
# fmt: on
