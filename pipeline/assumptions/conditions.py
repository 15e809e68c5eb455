"""When an assumption counts. The formulas decide that; these words only explain it to someone whose entry is idle."""

from ..formula.expression import Input
from ..language import _, translatable
from . import catalogue as a
from . import lists


def _when_blank(x: Input) -> str:
    return _('It counts only when "{label}" is blank.', label=x.label)


def _when_above_zero(x: Input) -> str:
    return _('It counts only when "{label}" is above 0.', label=x.label)


_COUNTS = {
    "It counts only when no energy or yield is typed, and no site or solar file gives the sun.": (
        a.irradiation_kwh_m2,
    ),
    "It counts only when the energy comes from the irradiation, without the hourly model.": (
        a.performance_ratio,
        a.tilt_gain,
    ),
    "It counts only when there is no solar file, and Site picks a row.": (a.site, lists.monthly_sun),
    "It counts only in the hourly model, which needs a weather file or a row of monthly sun with a latitude.": (
        *(x for x in a.CATALOGUE.values() if x.section == a.mounting.section),
        lists.monthly_temperature,
    ),
    "It counts only for fixed modules in the hourly model, unless the file's light is already on a plane.": (
        a.tilt_deg,
        a.azimuth_deg,
    ),
    "It counts only for a single axis in the hourly model.": (a.max_rotation_deg, a.ground_coverage_ratio),
    "It counts only when the inverter's rating is blank, in the hourly model or for a battery.": (a.dc_ac_ratio,),
    "It counts only when the capacity is blank, or for the modules' area or price.": (a.module_count, a.module_wp),
    "It counts only in a row that has a latitude, and the time zone only when the study gives none.": (
        *(lists.monthly_sun[name] for name in ("longitude_deg", "utc_offset_hours")),
    ),
    "It counts only when there is a debt share.": (
        a.interest_rate,
        a.loan_years,
        a.grace_years,
        a.repayment,
        a.reserve_months,
        a.loan_fee_rate,
        a.payments_per_year,
        a.loans,
        a.yield_uncertainty,
    ),
    "It counts only when there is debt, and the construction's months are given or its years are several.": (
        a.construction_interest,
    ),
    _when_blank(a.construction_months): (a.construction_years,),
    _when_blank(a.debt_amount): (a.debt_share,),
    "It counts only when the first-year energy is blank.": (a.specific_yield_kwh_per_kwp,),
    "It counts only when the first-year energy and the specific yield are blank.": (a.capacity_factor,),
    "It counts only for sculpted repayment.": (a.sculpt_on, a.sizing_yield_factor),
    "It counts only for sculpted repayment, where a site's load is sold.": (a.sizing_demand_factor,),
    "It counts only when there is a main loan, and free cash while it runs.": (a.cash_sweep,),
    "It counts only when dividends are limited to profit, or taxed.": (a.shareholder_loan_share,),
    "It counts only for a sale to the grid, or for a class of customers that has none of its own.": (
        a.alternative_price,
    ),
    "It counts only when a site, a host or customers pay a seller.": (a.sale_vat_rate,),
    "It counts only when there is a grant.": (a.grant_year,),
    _('It counts only when the sheet "{sheet}" has rows.', sheet=lists.customers.label): (
        a.connection_cost,
        a.customer_count,
        a.grant_per_connection,
    ),
    "It counts only when a plant that sells to the grid would exceed it.": (a.export_limit_kw,),
    _('It counts only when the sheet "{sheet}" has rows.', sheet=lists.sites.label): (a.portfolio_om,),
    "It counts only when there is no other sun, or for irradiance that has no coordinates.": (
        a.latitude_deg,
        a.longitude_deg,
    ),
    "It counts only when a promised power is missed, in an hour whose price is above zero.": (a.shortfall_penalty,),
    "It counts only when the buyer does not take all of the energy.": (a.deemed_share,),
    "It counts only for a battery whose power limit is blank.": (a.battery_hours,),
    "It counts only for a battery at a site with a grid.": (a.charge_from_hour, a.charge_until_hour, a.peak_limit_kw),
    **{_when_above_zero(x.share): x[1:] for x in (a.SECOND_LOAN, a.THIRD_LOAN)},
    'It counts only for the method "declining balance".': (a.depreciation_rate,),
    'It counts only for the method "as listed".': (lists.yearly_overrides["depreciation_share"],),
    "It counts only when there is a replacement.": (
        a.maintenance_reserve_years,
        a.replacement_foreign_share,
        a.replacements_in_dscr,
    ),
    "It counts only when a site burns fuel.": (a.fuel_foreign_share,),
    "It counts only when the grid is off or absent, and the battery is too small to form one.": (a.solar_runs_alone,),
    "It counts only when there is a reserve and a year that falls short, and no lock-up.": (a.reserve_use,),
    "It counts only when a year's DSCR falls below it.": (a.lockup_dscr,),
    "It counts only when there is a tax rate, and losses go unused for that long.": (a.loss_expiry_years,),
    "It counts only when there is a tax rate.": (a.depreciation_years, a.tax_holiday_years),
    "It counts only when there is a tax rate, and a year with a loss.": (a.tax_losses, a.loss_use_limit),
    _('It counts only for sculpted repayment. The lender\'s minimum is "{label}".', label=a.required_dscr.label): (
        a.target_dscr,
    ),
    _('It counts only when "{label}" is filled.', label=a.alt_capital_cost_per_kw.label): tuple(
        x for x in a.CATALOGUE.values() if x.section == a.alt_capacity_kw.section and x is not a.alt_capital_cost_per_kw
    ),
    "It counts only when there is a battery, and it is charged and discharged.": (
        *(a.battery_kwh, a.battery_price, a.battery_usable_depth, a.battery_efficiency, a.battery_power_kw),
        *(a.battery_fade_rate, a.battery_price_per_kwh),
    ),
    'It counts only for a battery, with "self-consume" or at a site with a grid.': (
        a.battery_from_hour,
        a.battery_until_hour,
    ),
    "It counts only when energy is sold at it.": (a.export_price, a.export_price_escalation),
    _('It counts only when there is a grid, and the sheet "{sheet}" is empty.', sheet=lists.tariff_blocks.label): (
        a.grid_price,
    ),
    "It counts only when there is no meter file, and no kind of load.": (lists.load_shape,),
    _(
        'It counts only when the sheets "{sheet}" and "{other}" are empty.',
        sheet=lists.monthly_consumption.label,
        other=lists.customers.label,
    ): (a.annual_load_kwh,),
    _('It counts only when "{label}" is filled.', label=a.roof_area_m2.label): (a.kwp_per_m2,),
    'It counts only when the repayment is "as listed".': (lists.yearly_overrides["repayment_share"],),
    "It counts only when there is no meter file.": (a.load_profile, a.load_variation),
    "It counts only when the load, the tariff or the outages differ at the weekend.": (a.weekend,),
    "It counts only when there is a grid.": (a.outages_per_month, a.outage_file, lists.outages, a.battery_reserve),
    "It counts only when there is a grid, and an outage file.": (a.outage_file_marks, a.outage_file_column),
    "It counts only when there is a grid, and a battery reserve.": (a.grid_charging,),
    _when_above_zero(a.outages_per_month): (a.outage_hours,),
    "It counts only when there is a generator, and it runs.": tuple(
        x
        for x in a.CATALOGUE.values()
        if x.section == a.generator_kw.section and x not in (a.generator_kw, a.baseline_generator_kw)
    ),
    "It counts only when the generator has a price.": (a.generator_owned,),
    "It counts only when the generator is bought, or runs and has a life.": (a.generator_price_per_kw,),
    "It counts only under cycle charging.": (a.generator_stop_charge,),
    "It counts only with hybrid, when its cycles wear the battery faster than its years.": (a.battery_life_cycles,),
    "It counts only when some load goes unserved.": (a.lost_load_per_kwh,),
    _('It counts only when the sheet "{sheet}" has rows.', sheet=lists.uncertainty.label): (a.draws, a.seed),
}
# Only shown beside the results, or felt only in the stress test while the exchange rate stands still.
FOR_COMPARISON = (
    *(a.retail_price_low, a.retail_price_high),
    *(loan.currency for loan in (a.MAIN_LOAN, a.SECOND_LOAN, a.THIRD_LOAN)),
)
COUNTS_ONLY = {x.key: translatable(sentence) for sentence, inputs in _COUNTS.items() for x in inputs}
