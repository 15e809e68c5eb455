"""What the listed items, the modules, the inverter and the battery cost."""

from ..assumptions import catalogue as a
from ..assumptions.kinds import Assumption, all_of, any_of
from ..assumptions.lists import capital_items, inverters
from ..formula.expression import Expr
from ..formula.functions import coalesce, flag, given, if_study, ratio, remainder, where
from ..formula.section import Section
from ..formula.series import total, total_product, total_where, year
from ..language import _
from ..units import COUNT, FACTOR, FOREIGN, MONEY, RATE, YEARS
from . import battery
from .business import BY_HOUR, SUPPLIED
from .energy import RATED, capacity, inverter, inverter_picked, modules

PER_INVERTER, PER_BATTERY = (capital_items.uses("per", size) for size in ("inverter kW", "battery kWh"))
SIZED = capital_items.uses("per", "kWp", "inverter kW", "battery kWh")
EQUIPMENT = any_of(
    "equipment is priced apart",
    SUPPLIED,
    BY_HOUR,
    all_of(PER_INVERTER, a.inverter_life_years.has_value),
    PER_BATTERY,
    *(
        x.has_value
        for x in (a.strategy, a.module_price, a.inverter_price, a.battery_price, a.battery_total_kwh, inverters)
    ),
)
PRICED_OTHERWISE = any_of("costs are listed", capital_items.has_value, a.module_price.has_value)

section = Section("plant", "Plant: prices of the equipment")
line = section.line

is_foreign = given(a.foreign_currency) & capital_items["currency"].equals(a.foreign_currency)
item_rate = line(
    "item_rate", "Rate used", FACTOR, coalesce(capital_items["exchange_rate"], where(is_foreign, a.exchange_rate, 1))
)
per = capital_items["per"]
per_battery = if_study(PER_BATTERY, where(per.equals("battery kWh"), battery.kwh, 1), 1)
per_inverter = if_study(PER_INVERTER, where(per.equals("inverter kW"), inverter, per_battery), per_battery)
item_size = line("item_size", "Size", COUNT, where(per.equals("kWp"), capacity, per_inverter))
item_cost = line(
    "item_cost",
    "Cost",
    MONEY,
    capital_items["quantity"] * if_study(SIZED, item_size, 1) * capital_items["unit_price"] * item_rate,
)
items_cost = line("items_cost", "Capital items", MONEY, total(item_cost))
watts = line("watts", "Rating for costs per watt", "W", if_study(RATED, inverter, capacity) * 1000)
item_per_watt = line("item_per_watt", "Cost per watt", "currency/W", ratio(item_cost, watts))
item_share = line("item_share", "Share", RATE, ratio(item_cost, items_cost))
item_foreign = line("item_foreign", "Cost abroad", FOREIGN, item_cost / a.exchange_rate)
item_foreign_per_watt = line(
    "item_foreign_per_watt", "Cost abroad per watt", f"{FOREIGN}/W", ratio(item_foreign, watts)
)

with_vat = 1 + a.equipment_vat_rate
listed_inverter = if_study(inverters.has_value, total_product(inverter_picked, inverters["price"]), 0)
module_cost = line(
    "module_cost", "Cost of the modules", MONEY, where(given(a.module_price), a.module_price * modules * with_vat, 0)
)
inverter_cost = line(
    "inverter_cost", "Cost of the inverter", MONEY, coalesce(a.inverter_price, listed_inverter) * with_vat
)
battery_price = if_study(PER_BATTERY, battery.unit_price_or_none, battery.unit_price)
battery_cost = line("battery_cost", "Cost of the batteries", MONEY, battery.priced_units * battery_price * with_vat)
inverter_again = inverter_cost + if_study(PER_INVERTER, total_where(per, "inverter kW", item_cost), 0)
battery_again = battery_cost + if_study(PER_BATTERY, total_where(per, "battery kWh", item_cost), 0)


def bought_again(life: Assumption, cost: Expr) -> Expr:
    """Bought again whenever its life runs out, unless the plant closes in that year."""
    years = line(f"{life.key}_used", _("{label} used", label=life.label), YEARS, coalesce(life, a.life_years))
    return flag(remainder(year, years).equals(0) & (year < a.life_years)) * cost


inverter_replacement = bought_again(a.inverter_life_years, inverter_again)
