"""What is built, and who sells what to whom, for the top of every report."""

from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of, any_of, none_of
from ..assumptions.lists import tariff_blocks
from ..costs import capital
from ..declare import SOLD, Entry, Findings, Price
from ..formula.functions import coalesce, if_study, where
from ..formula.section import Section
from ..language import _, ngettext
from ..plant import battery, energy, prices
from ..plant.business import BY_HOUR, CURTAILED, HAS_CUSTOMERS, HOSTED, POOLED, SAVES_FOR_A_SITE, SUPPLIED, UNBILLED
from ..sale import sales, tariffs
from ..site import customers, simulation, supply, supply_costs
from ..units import KWH, PRICE
from .company import site_count

section = Section("plant", "Plant: what is built")
line = section.line

_battery_kwh = line(
    "total_battery_kwh",
    "Battery",
    KWH,
    if_study(battery.WHOLE, battery.kwh, a.battery_count * coalesce(a.battery_kwh, 0)),
    summed=True,
)
_battery_kw = line(
    "battery_kw", "Battery power", "kW", where(battery.exists, simulation.battery_power_kw, 0), summed=True
)
_generator_kw = line("generator_kw", "Generator", "kW", a.generator_kw * supply.generator_count, summed=True)
_DISPATCHED = any_of("", SUPPLIED, BY_HOUR, a.strategy.has_value)
BUILT = (
    Entry(energy.capacity, "Solar"),
    Entry(_battery_kwh, optional=True, only=battery.IS_TYPED),
    Entry(_battery_kw, optional=True, only=all_of(battery.IS_TYPED, _DISPATCHED)),
    Entry(_generator_kw, optional=True, only=SUPPLIED),
    Entry(capital.project_cost, "Capex"),
    Entry(capital.total_grant, "Grants", optional=True, only=capital.GRANTED),
)
_BILLED = any_of("", sales.PRICED, HOSTED)
_grid_price = line("grid_price_in_year", "Grid price in the year", PRICE, a.grid_price * supply_costs.grid_index)
_GRID_PRICE = Price(a.grid_price, *prices.quoted(section, "grid_price", "Grid price in year 1", _grid_price))
PRICES = {
    sales.TARIFF: _BILLED,
    sales.RENT: all_of(_BILLED, tariffs.PAYS_FIXED, none_of("", POOLED)),
    _GRID_PRICE: all_of(SAVES_FOR_A_SITE, supply.CONNECTED, none_of("", POOLED, tariff_blocks.has_value)),
}


def _to_a_host(f: Findings) -> str:
    if not f[a.fixed_payment]:
        return _("A developer owns the solar plant and any battery, and sells their energy to the host under a PPA.")
    if f[a.tariff] > 0:
        return _(
            "A developer owns the solar plant and any battery, and the host pays it a rent and a price for each kWh."
        )
    return _("A developer owns the solar plant and any battery, and leases them to the host for a fixed rent.")


def _to_many(f: Findings) -> str:
    count = int(f[site_count])
    if not f.has(sales.PRICED):
        return ngettext(
            "The study adds up {count:,} site, and appraises no sale.",
            "The study adds up {count:,} sites, and appraises no sale.",
            count,
        )
    buyer = _("their hosts") if f.has(HOSTED) else _("their customers") if f.has(SUPPLIED) else _("the grid")
    return ngettext(
        "One company owns the plant of {count:,} site, and sells the energy to {buyer}.",
        "One company owns the plants of {count:,} sites, and sells the energy to {buyer}.",
        count,
        buyer=buyer,
    )


def who_sells(f: Findings) -> str:
    """The study's business, as a sentence."""
    if f.has(POOLED):
        return _to_many(f)
    if f.has(UNBILLED):
        return _("The site buys the solar plant and any battery, and saves on what it pays for energy.")
    if f.has(HOSTED):
        return _to_a_host(f)
    if f.has(SUPPLIED) and not f.has(SOLD):
        return _("The site owns its whole supply, and no sale to customers is appraised.")
    if f.has(HAS_CUSTOMERS):
        return ngettext(
            "An operator owns the whole supply, and sells the energy served to {count:,} customer.",
            "An operator owns the whole supply, and sells the energy served to {count:,} customers.",
            int(f[customers.connections]),
        )
    if f.has(SUPPLIED):
        return _("An operator owns the whole supply, and sells the energy served to the site's customers.")
    if f.has(SOLD) and f.has(a.strategy.has_value):
        return _(
            "The project is paid the tariff for all of the energy, and the occupant's own case is appraised beside it."
        )
    if f.has(SOLD) and f.has(BY_HOUR):
        return _("The project sells to the grid, and is paid for what it delivers in each hour.")
    if f.has(SOLD) and f.has(CURTAILED):
        return _("The project sells to the grid, which refuses part of the energy.")
    if f.has(SOLD):
        return _("The project sells all of its energy to the grid.")
    if f.has(a.strategy.has_value):
        return _("The occupant owns the system, and uses its energy or sells it to the grid.")
    return _("The plant feeds the grid in place of fuel, and no sale is appraised.")
