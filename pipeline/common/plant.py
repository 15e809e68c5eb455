"""The part of every study that describes the plant: its tables and its charts."""

from ..assumptions import catalogue as a
from ..assumptions.company import MULTIPLIERS
from ..assumptions.kinds import all_of, any_of, none_of
from ..assumptions.lists import capital_items, monthly_consumption, yearly_overrides
from ..costs import alternative, capital, depreciation, opex
from ..declare import Caveat, Chart, Entry, Figures, Part, Rule, Statement, row
from ..formula.expression import StudyCondition
from ..formula.series import highest, year
from ..language import _
from ..plant import battery, business, calendar, currency, energy, equipment, prices, sun
from ..sale import delivery, sales, sellers, tariffs
from ..sale.sale_hours import sale_hours
from ..site import customers
from . import atlas_cautions, built, cautions
from .company import PORTFOLIO
from .grid_sale import GRID_SALE

ABROAD = all_of(a.exchange_rate.has_value, a.foreign_currency.has_value)
BOTH_KNOWN = all_of(energy.MONTHS_KNOWN, energy.SUN_KNOWN)
MODELLED = all_of(energy.HOURLY, energy.FROM_SUN)
ENERGIES_TYPED = yearly_overrides.uses("energy_kwh")
SIZE = (a.capacity_kwp, a.module_count, a.module_wp)
COST_FOLLOWS = any_of(
    "",
    capital_items.uses("per", "kWp"),
    all_of(equipment.PER_INVERTER, none_of("", a.inverter_kw.has_value)),
    a.module_price.has_value,
    StudyCondition("", lambda v: bool(v.get(a.capital_cost_per_kwp.key))),
)
TYPED_YEARS = _('The years typed on the sheet "{label}" do not follow it.', label=yearly_overrides.label)
CAVEATS = (
    Caveat(
        SIZE,
        a.first_year_energy_kwh.has_value,
        "The first-year energy is typed, so it does not follow the size.",
        "Change the energy too, or clear it and give the sun.",
        (a.first_year_energy_kwh, a.yield_factor),
    ),
    Caveat(
        SIZE,
        all_of(energy.UNSIZED, energy.FROM_SUN),
        "The yield file states no size, so the energy does not follow the size.",
        "Give a file of kWh/kWp.",
        (a.solar_file, a.first_year_energy_kwh, a.yield_factor),
    ),
    Caveat(
        SIZE,
        all_of(capital_items.has_value, any_of("", capital_items.uses("per", None), none_of("", COST_FOLLOWS))),
        "The cost of the listed capital items does not follow the size.",
        _(
            'On the sheet "{label}", say in a column "Per" which prices are per kWp and which for each.',
            label=capital_items.label,
        ),
        (capital_items, a.capital_cost_factor),
    ),
    Caveat(
        (
            *SIZE,
            a.first_year_energy_kwh,
            a.specific_yield_kwh_per_kwp,
            a.capacity_factor,
            a.irradiation_kwh_m2,
            a.tilt_gain,
            a.performance_ratio,
            a.site,
            a.solar_file,
        ),
        ENERGIES_TYPED,
        TYPED_YEARS,
        _('"{label}" moves the energy of every year.', label=a.yield_factor.label),
        (yearly_overrides,),
    ),
    Caveat(
        (a.exchange_rate_growth, a.devaluation),
        currency.RATES_TYPED,
        TYPED_YEARS,
        _('"{label}" moves the rate of every year.', label=a.exchange_rate_factor.label),
        (yearly_overrides,),
    ),
    Caveat(
        (a.tariff, a.export_price),
        tariffs.TARIFFS_TYPED,
        TYPED_YEARS,
        _('"{label}" moves the price of every year.', label=a.tariff_factor.label),
        (yearly_overrides,),
    ),
    Caveat(
        (a.annual_load_kwh, a.load_growth, a.ramp_start, a.ramp_years),
        yearly_overrides.uses("load_kwh"),
        TYPED_YEARS,
        _('"{label}" moves the consumption of every year.', label=a.demand_factor.label),
        (yearly_overrides,),
    ),
    *(
        Caveat((x,), yearly_overrides.uses(column), TYPED_YEARS, "Change those years too.", (yearly_overrides,))
        for x, column in ((a.tax_rate, "tax_rate"), (a.inflation_rate, "inflation"))
    ),
)


PLANT = Part(
    title="The plant",
    sections=(
        calendar.section,
        energy.section,
        customers.section,
        equipment.section,
        capital.section,
        currency.section,
        prices.section,
        tariffs.section,
        delivery.section,
        sellers.section,
        sales.section,
        opex.section,
        depreciation.section,
        alternative.section,
        built.section,
    ),
    headline=(energy.capacity, energy.first_year_energy, energy.capacity_factor, capital.project_cost),
    key_figures=(
        capital.project_cost,
        energy.capacity,
        energy.first_year_energy,
        sales.spilled_share,
        energy.capacity_factor,
    ),
    rankings=(energy.capacity_factor,),
    rules=(
        *energy.rules,
        *battery.rules,
        *sales.rules,
        *opex.rules,
        *currency.rules,
        Rule("balance", "The life fits the years shown (run again for a longer one)", a.life_years <= highest(year)),
        capital.fits_timeline("Construction", capital.building_years),
    ),
    data=(sun.sun_row, sun.sun, sale_hours),
    caveats=CAVEATS,
    cautions=(*cautions.BLANKS, cautions.beyond_the_roof, *atlas_cautions.CAUTIONS),
    stand_ins=(
        *((x, business.POOLED) for x in MULTIPLIERS),
        (a.yield_factor, any_of("", MODELLED, ENERGIES_TYPED)),
        (a.capital_cost_factor, equipment.PRICED_OTHERWISE),
        (a.demand_factor, monthly_consumption.has_value),
        (a.tariff_factor, tariffs.TARIFFS_TYPED),
        (a.exchange_rate_factor, currency.RATES_TYPED),
    ),
    tables=(
        Figures(
            "plant",
            "Size, energy and cost",
            "Plant",
            [
                row(energy.capacity),
                row(energy.roof_kwp, only=a.roof_area_m2.has_value),
                row(energy.inverter, only=energy.RATED),
                row(energy.area, only=a.module_area_m2.has_value),
                row(energy.irradiation, only=energy.SUN_KNOWN),
                row(energy.theoretical, only=energy.SUN_KNOWN),
                row(energy.first_year_energy, bold=True),
                row(sales.spilled_share, only=business.SUPPLIED),
                row(energy.specific_yield),
                row(energy.capacity_factor),
                row(energy.people, only=a.consumption_per_person_kwh.has_value),
                *(
                    row(x, only=equipment.EQUIPMENT)
                    for x in (equipment.module_cost, equipment.inverter_cost, equipment.battery_cost)
                ),
                row(capital.project_cost, bold=True),
                row(capital.cost_per_watt),
            ],
            note="The project cost is the whole capex. It includes any cost per kWp, listed items, generator, "
            "contingency and development cost.",
            shown_in="alone",
        ),
        Statement(
            "capital_items",
            "The listed capital items",
            "Plant",
            [
                Entry(equipment.item_foreign, "Cost", summed=True, only=ABROAD),
                Entry(equipment.item_foreign_per_watt, "Per watt", summed=True, only=ABROAD),
                Entry(equipment.item_cost, summed=True),
                Entry(equipment.item_per_watt, "Per watt", summed=True),
                Entry(equipment.item_share, summed=True),
            ],
            index=capital_items["item"],
            down=True,
            note="Any cost per kWp, contingency and development cost come on top. Watts are the inverter's, if known.",
            only=capital_items.has_value,
        ),
        Statement(
            "months",
            "The first year, month by month",
            "Plant",
            [
                Entry(energy.daily, only=energy.SUN_KNOWN),
                Entry(energy.monthly_energy, "Energy", summed=True),
                Entry(energy.monthly_capacity_factor, "Capacity factor"),
            ],
            index=energy.month,
            down=True,
            only=energy.MONTHS_KNOWN,
        ),
    ),
    charts=(
        Chart("Sun by month", "column", [energy.daily], energy.month, BOTH_KNOWN, "alone"),
        Chart(
            "Capacity factor by month",
            "column",
            [energy.monthly_capacity_factor],
            energy.month,
            energy.MONTHS_KNOWN,
            "alone",
        ),
    ),
)
SHARED_PARTS = (PLANT, PORTFOLIO, GRID_SALE)
