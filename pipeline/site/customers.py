"""The classes of customer: how many they are, what they use, and their mean tariff."""

from ..assumptions import catalogue as a
from ..assumptions.lists import customers
from ..formula.functions import coalesce, if_study, ratio, where
from ..formula.section import Section
from ..formula.series import total, total_product
from ..plant.business import HAS_CUSTOMERS
from ..units import COUNT, KWH, PRICE

section = Section("plant", "Plant: customers", only=HAS_CUSTOMERS)
line = section.line

scale = if_study(a.customer_count.has_value, ratio(a.customer_count, total(customers["count"])), 1)
class_count = line("class_count", "Customers in the class", COUNT, customers["count"] * scale)
connections = section.result("customer_count", "Customers connected", COUNT, total(class_count), summed=True)
class_kwh = line("class_kwh", "Mature consumption a year", KWH, 12 * class_count * customers["kwh_per_month"])
mature_kwh = line("mature_load_kwh", "Mature consumption of all customers", KWH, total(class_kwh))
class_tariff = line("class_tariff", "Tariff of the class", PRICE, coalesce(customers["tariff"], a.tariff))
mean_tariff = line(
    "mean_tariff",
    "Mean tariff, weighted by consumption",
    PRICE,
    where(mature_kwh > 0, total_product(class_kwh, class_tariff) / mature_kwh, 0),
)
connection_costs = if_study(HAS_CUSTOMERS, a.connection_cost * connections, 0)
connection_grants = if_study(HAS_CUSTOMERS, a.grant_per_connection * connections, 0)
