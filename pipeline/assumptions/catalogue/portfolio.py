"""Many sites under one company."""

from ...units import COUNT
from ..kinds import Range
from .topics import topic

# fmt: off
assume = topic("Portfolio")
sites_file = assume("sites_file", "Sites file", "",
    "A CSV file, GeoJSON points or a workbook, with a row to each site. It takes the place of the sheet Sites.",
    text=True)
rank_sites_by = assume("rank_sites_by", "Rank sites by", "",
    'A result, or a column of the list of sites. You may add ", lowest first" or ", highest first". Blank: the NPV.',
    text=True)
portfolio_om = assume("portfolio_om", "Company's O&M", "currency/year",
    "The overhead of the company that owns all the sites. It is escalated like their O&M.", default=0)
customer_count = assume("customer_count", "Customers in all", COUNT,
    "Scales the classes of the sheet Customers to this total. It suits a column of the sheet Sites.",
    valid=Range(1, 1e8))
# fmt: on
