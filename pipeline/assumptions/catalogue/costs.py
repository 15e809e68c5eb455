"""What the plant costs to build and run, and what it sells for."""

from ...units import FACTOR, MONEY, PRICE, RATE, YEAR, YEARS
from ..kinds import SHARE, Range, above
from .study import inflation_rate
from .topics import BUILDING, GROWTH, LONGEST_LIFE, MULTIPLIER, REPLACED, topic

THE_GRID, CUSTOMERS, A_HOST, OWN_USE = "the grid", "customers", "a host", "own use"

# fmt: off
assume = topic("Capital cost")
capital_cost_per_kwp = assume("capital_cost_per_kwp", "Capital cost per kWp", "currency/kWp",
    "The installed cost (capex). You can also list costs on the sheet Capital items; the two add up.",
    synonyms=("CAPEX per kWp", "CAPEX par kWc"))
contingency_rate = assume("contingency_rate", "Contingency", RATE, "An allowance that is added to the direct capex.",
    default=0, valid=Range(0, 2), usual=(0.01, 0.3))
development_cost = assume("development_cost", "Development cost", MONEY, "Studies, permits and advisers.", default=0)
capital_cost_factor = assume("capital_cost_factor", "Capital cost multiplier", FACTOR,
    "Scales the whole project cost: 1.2 for an overrun of a fifth.", **MULTIPLIER)
construction_years = assume("construction_years", "Construction period", YEARS,
    "The cost is spent evenly over these years, ending at year 0.", **BUILDING)
construction_months = assume("construction_months", "Construction months", "months",
    "Takes the place of the construction period. Blank: a one-year build bears no interest, which flatters a loan.",
    valid=Range(1, 240), integer=True, usual=(2, 60))
capital_escalation = assume("capital_escalation", "Capital cost escalation", RATE,
    "A year. The cost is in the prices of the last year of construction, so earlier years come cheaper.",
    default=0, **GROWTH)
grant = assume("grant", "Grant", MONEY,
    "Received at year 0. Any part above that year's spending is received in the years before.", default=0)
connection_cost = assume("connection_cost", "Cost of a connection", MONEY,
    "The network, meter and wiring for each customer on the sheet Customers, less any fee that the customer pays.",
    default=0)
grant_per_connection = assume("grant_per_connection", "Grant for each connection", MONEY,
    "It adds to the grant, for each customer on the sheet Customers.", default=0)
grant_year = assume("grant_year", "Year of the grant", YEAR,
    "For a results-based grant: the operating year in which it is paid. Until then the owners put in that money.",
    default=0, valid=Range(0, LONGEST_LIFE), integer=True, usual=(0, 5), vary=False)

assume = topic("Operation")
tariff = assume("tariff", "Tariff", PRICE, "The price of a kWh, such as the price in a power purchase agreement (PPA).",
    synonyms=("PPA price", "PPA tariff", "Prix du PPA"))
tariff_escalation = assume("tariff_escalation", "Tariff escalation", RATE,
    "The yearly rise in the tariff. Type 0% for a flat tariff.",
    default=inflation_rate, **GROWTH, synonyms=("PPA escalation",))
tariff_factor = assume("tariff_factor", "Tariff multiplier", FACTOR,
    "Scales every year's tariff, or a rooftop's export price, typed years included.", **MULTIPLIER)
alternative_price = assume("alternative_price", "Alternative price", PRICE,
    "What the buyer or a customer would otherwise pay for a kWh, with taxes. It follows inflation.")
sells_to = assume("sells_to", "Sells to", "",
    'Who buys the energy. "A host" is a PPA or a lease on one site, and with "own use" the site buys the plant. Blank:'
    " customers with hybrid, else the grid.",
    choices=(THE_GRID, CUSTOMERS, A_HOST, OWN_USE), makes_data=True)
fixed_payment = assume("fixed_payment", "Fixed payment", "currency/year",
    "A lease's rent or a capacity payment. It follows the tariff's escalation and multiplier.", default=0)
collection_rate = assume("collection_rate", "Collection rate", RATE, "The share of the bills that is ever paid.",
    default=1, valid=above(0, 1), usual=(0.5, 1))
deemed_share = assume("deemed_share", "Take-or-pay share", RATE,
    "The share of the energy that the buyer does not take, and pays for anyway.",
    default=0, valid=SHARE, usual=(0.05, 1))
om_fixed = assume("om_fixed", "Fixed O&M", "currency/year",
    "Operation and maintenance (opex). The five kinds of O&M add up.",
    default=0, synonyms=("Fixed OPEX",))
om_per_kwp = assume("om_per_kwp", "O&M per kWp", "currency/kWp/year",
    "The yearly opex for each kWp of the array.", default=0, synonyms=("OPEX per kWp", "OPEX par kWc"))
om_share_of_capital = assume("om_share_of_capital", "O&M as a share of project cost", RATE, "A year.",
    default=0, valid=SHARE, usual=(0.002, 0.06))
om_share_of_first_revenue = assume("om_share_of_first_revenue", "O&M as a share of first-year revenue", RATE,
    "The first year's revenue sets the amount, which is then escalated.", default=0, valid=SHARE, usual=(0.01, 0.4))
om_per_kwh = assume("om_per_kwh", "O&M per kWh", PRICE, "The opex for each kWh that is produced.", default=0,
    synonyms=("OPEX per kWh",))
om_escalation = assume("om_escalation", "O&M escalation", RATE, "A year.", default=inflation_rate, **GROWTH,
    synonyms=("OPEX escalation",))
om_factor = assume("om_factor", "O&M multiplier", FACTOR,
    "Scales all five kinds, and any extra cost typed for a year: 1.2 for a fifth more.", **MULTIPLIER)
replacement_share = assume("replacement_share", "Share of the plant replaced", RATE,
    "Over the whole life, evenly. Dated replacements have their own sheet.", **REPLACED)
salvage_share = assume("salvage_share", "Salvage value", RATE,
    "The share of the project cost that comes back in the last year, before inflation.",
    default=0, valid=SHARE, usual=(0.01, 0.6))
lcoe_timing = assume("lcoe_timing", "LCOE timing", "",
    "When in the year the project's LCOE counts energy and expenses.",
    choices=("end of year", "start of year"), default="end of year")

assume = topic("Sale to the grid")
export_limit_kw = assume("export_limit_kw", "Export limit", "kW",
    "The most that the connection can carry. It needs hourly sun. Blank: no limit.", valid=above(0, 1e9))
shortfall_penalty = assume("shortfall_penalty", "Shortfall penalty", FACTOR,
    "The damages for each promised kWh that is not delivered, as a multiple of that hour's price.",
    default=0, valid=Range(0, 100), usual=(0.1, 10))
curtailment = assume("curtailment", "Curtailment", RATE,
    "The share of the energy that the buyer refuses. The take-or-pay share of that is still paid for.",
    default=0, valid=Range(0, 0.99), usual=(0.005, 0.4))
# fmt: on
