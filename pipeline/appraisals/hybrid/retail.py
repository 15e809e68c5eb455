"""What an operator's funders ask of its customers: cost, grant and revenue for each, and how much solar is sold."""

from ...assumptions import catalogue as a
from ...assumptions.kinds import all_of
from ...assumptions.lists import customers as classes
from ...costs import capital
from ...declare import SOLD, Entry, Figures, Statement, row
from ...formula.functions import NONE, coalesce, given, if_study, maximum, ratio, where
from ...formula.section import Section
from ...formula.series import in_year, total
from ...plant import energy, prices
from ...plant.business import HAS_CUSTOMERS, SAVES_FOR_A_SITE
from ...sale import sales, sellers, tariffs
from ...site import customers, supply
from ...units import FACTOR, MONEY, PRICE, RATE
from . import measures as m

BILLS_CUSTOMERS = all_of(HAS_CUSTOMERS, SOLD)
MONTHLY = "currency/month"

section = Section("hybrid", "Supply: the customers")
line, result = section.line, section.result

cost_per_connection = result(
    "cost_per_connection",
    "Project cost per connection",
    MONEY,
    ratio(capital.project_cost, customers.connections),
    note="The whole project cost, before any grant, divided by the customers.",
    only=HAS_CUSTOMERS,
)
grant_per_connection = result(
    "total_grant_per_connection",
    "All grants per connection",
    MONEY,
    ratio(capital.total_grant, customers.connections),
    note="Every grant, divided by the customers.",
    only=HAS_CUSTOMERS,
)
revenue_per_customer = result(
    "revenue_per_customer",
    "Revenue per customer in year 1",
    MONTHLY,
    ratio(in_year(sales.billed, 1) - in_year(sales.unpaid, 1), 12 * customers.connections),
    note="The bills that are paid in year 1, for each customer and month (ARPU).",
    only=BILLS_CUSTOMERS,
)
bill_per_customer = result(
    "bill_per_customer",
    "Mean bill in year 1",
    MONTHLY,
    ratio(in_year(sales.billed, 1), 12 * customers.connections),
    note="What is billed in year 1, for each customer and month.",
    only=BILLS_CUSTOMERS,
)
_solar_sold = if_study(
    SAVES_FOR_A_SITE,
    total(sellers.to_host),
    maximum(total(supply.system.served) - m.not_solar, 0) + total(supply.exported),
)
solar_sold_share = result(
    "solar_sold_share",
    "Share of the solar energy that is sold",
    RATE,
    ratio(_solar_sold, total(energy.produced)),
    note="Over the whole life, with any spilled energy that is paid for under take-or-pay.",
    only=sales.PRICED,
)
_year_one = where(customers.mean_tariff > 0, in_year(tariffs.tariff, 1) / customers.mean_tariff, 0)
mature_bill = line(
    "class_bill", "Bill at mature demand", MONTHLY, classes["kwh_per_month"] * customers.class_tariff * _year_one
)
_scale = where(customers.mean_tariff > 0, customers.class_tariff / customers.mean_tariff, 1)
# A fixed payment is shared by the kWh, whatever the class's own tariff.
_fixed = if_study(
    tariffs.PAYS_FIXED, where(m.pv(sales.billed) > 0, m.pv(tariffs.fixed_payment) / m.pv(sales.billed), 0), 0
)
buys = (customers.class_kwh > 0) & given(sales.levelised_bill)
class_price = line(
    "class_price",
    "Levelised tariff, with any VAT",
    PRICE,
    where(buys, (_scale * (1 - _fixed) + _fixed) * sales.levelised_bill, 0),
)
_typed = section.helper_line(
    "class_typed_alternative",
    "Alternative price used",
    PRICE,
    coalesce(classes["alternative_price"], coalesce(a.alternative_price, NONE)),
)
_levelled = line("levelised_inflation", "Inflation, levelised", FACTOR, prices.levelised_inflation(section, sales.sold))
class_alternative = line(
    "class_alternative", "Levelised alternative", PRICE, where(buys & given(_typed), _typed * _levelled, NONE)
)
_saving = where(given(class_alternative), ratio(class_alternative - class_price, class_alternative), NONE)

TABLES = (
    Statement(
        "customer_prices",
        "What each class pays, and would otherwise pay",
        "Supply",
        [class_price, class_alternative, line("class_saving", "Saving", RATE, _saving)],
        index=classes["name"],
        down=True,
        note="Each is the flat price that is worth as much as the rising one, over the whole life.",
        only=BILLS_CUSTOMERS,
        shown_in="report",
    ),
    Statement(
        "customers",
        "The customers",
        "Supply",
        [
            Entry(customers.class_count, classes["count"].label, summed=True),
            classes["kwh_per_month"],
            Entry(customers.class_kwh, summed=True),
            Entry(customers.class_tariff, "Tariff", only=SOLD),
            Entry(mature_bill, only=SOLD),
        ],
        index=classes["name"],
        down=True,
        note="The bills are at the first year's prices, with no fixed payment and no VAT.",
        only=HAS_CUSTOMERS,
        shown_in="report",
    ),
    Figures(
        "per_customer",
        "For each customer",
        "Supply",
        [
            *map(row, (cost_per_connection, grant_per_connection)),
            *(row(x, only=SOLD) for x in (bill_per_customer, revenue_per_customer, solar_sold_share)),
        ],
        explained=True,
        only=HAS_CUSTOMERS,
    ),
)
