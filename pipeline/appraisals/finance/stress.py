"""The shocks that a credit committee asks about, with the loans as signed."""

from collections.abc import Callable, Mapping
from statistics import NormalDist
from typing import Any

from ...assumptions import catalogue as a
from ...assumptions.inputs import ListRow
from ...assumptions.kinds import all_of
from ...assumptions.lists import yearly_overrides
from ...costs import capital, opex
from ...declare import Limit, Shock, StressTest
from ...declare.deals import Changes, scaled
from ...formula.expression import ALWAYS, Values
from ...language import _
from ...plant import currency
from ...plant.business import BILLED
from ...plant.energy import FROM_SUN
from ...plant.sun import FROM_ATLAS
from ...sale import shocks
from ...sale.sellers import each_sellers
from . import accounts, cash, debt
from . import measures as m

LATE_DAYS, DELAY_MONTHS = 180, 6
FOREIGN = a.exchange_rate.has_value


def _sun(percent: int) -> Callable[[Values], Changes]:
    def changes(values: Values) -> Changes:
        loss = NormalDist().inv_cdf(percent / 100) * values[a.yield_uncertainty.key]
        return scaled(
            _("{loss:.1%} less energy (P{percent} sun)", percent=percent, loss=loss), a.yield_factor, 1 - loss
        )(values)

    return changes


def _dearer_interest(values: Values) -> Changes:
    keys = (terms.interest_rate.key for terms in debt.ALL_TERMS)
    return _("Interest 2 points higher"), {key: values[key] + 0.02 for key in keys if key in values}


def _late(values: Values) -> Changes:
    days = values[a.receivable_days.key] + LATE_DAYS
    return _("Payment {days} days later", days=LATE_DAYS), {a.receivable_days.key: days}


def _delayed(values: Values) -> Changes:
    months = values.get(a.construction_months.key, 12 * values[a.construction_years.key])
    changes = {a.construction_months.key: months + DELAY_MONTHS}
    if values[a.capital_escalation.key] > 0:  # which makes earlier years cheaper, and a delay saves nothing
        changes[a.capital_escalation.key] = 0.0
    return _("{months} more months of construction", months=DELAY_MONTHS), changes


def _late_grant(values: Values) -> Changes:
    return _("The grant a year later"), {a.grant_year.key: values[a.grant_year.key] + 1}


def _steady(values: Values) -> Changes:
    rows = values.get(yearly_overrides.key) or ()
    untyped = tuple(ListRow(row | {"exchange_rate": None}, row.place) for row in rows)
    still = {a.exchange_rate_growth.key: 0.0, a.devaluation.key: 0.0, a.exchange_rate_factor.key: 1.0}
    still[currency.unshocked.key] = 1.0
    return _("For comparison: the exchange rate never moves"), still | {yearly_overrides.key: untyped}


def _setting(values: Values) -> Mapping[str, Any]:
    return {a.reserve_use.key: "drawn on", currency.unshocked.key: values[a.exchange_rate_factor.key]}


STRESS = StressTest(
    shown=(
        m.min_dscr_after_tax,
        m.site_npv,
        m.npv_foreign,
        m.npv,
        m.irr,
        m.irr_foreign,
        accounts.extra_equity,
        m.later_equity,
    ),
    unshown=(m.shortfall,),
    margin=m.headroom,
    cover=cash.dscr_after_tax,
    extra_equity=accounts.extra_equity,
    advanced=capital.advanced_grant,
    is_breached=m.covenant_broken,
    setting=_setting,
    shocks=(
        Shock("p90", _sun(90)),
        Shock("p99", _sun(99)),
        *each_sellers(lambda seller: seller.sales_shocks),
        Shock("cost", scaled(_("10% more capex"), a.capital_cost_factor, 1.1)),
        Shock("delay", _delayed),
        Shock("late_grant", _late_grant, capital.GRANTED),
        Shock("om", scaled(_("20% more O&M"), a.om_factor, 1.2)),
        *each_sellers(lambda seller: seller.cost_shocks),
        Shock("interest", _dearer_interest),
        Shock("late_payment", _late, BILLED),
        Shock("devaluation", scaled(_("A 30% devaluation in year 1"), a.exchange_rate_factor, 1.3), FOREIGN),
        Shock("steady_currency", _steady, all_of(FOREIGN, currency.MOVES), is_adverse=False),
    ),
    limits=(
        Limit("Less sun, in every year", a.yield_factor),
        *each_sellers(lambda seller: seller.limits),
        Limit("A lower tariff, in every year", a.tariff_factor, only=BILLED),
        Limit("A devaluation in year 1", a.exchange_rate_factor, is_rise=True, only=FOREIGN),
    ),
    reads=(a.yield_uncertainty, a.loans),
    notes={
        _(
            "Any reserve is drawn on. The P90 is the energy that is exceeded with a probability of 90%. It "
            'follows from the "{label}", which is {default:.0%} unless it is given.',
            label=a.yield_uncertainty.label,
            default=a.yield_uncertainty.default,
        ): ALWAYS,
        _("Here it is blank, and is raised to allow for the error of the sun's atlas."): all_of(
            FROM_ATLAS, FROM_SUN, a.yield_uncertainty.is_blank
        ),
        _(
            'The extra equity is needed before operation starts. "Not tested" means that the shock lowers the DSCR in'
            " no year, as when equity pays for it."
        ): ALWAYS,
        _("A devaluation is a rise in the price of the foreign currency, on top of any in the study."): FOREIGN,
        _(
            'The devaluation shock treats all replacements as imported, since "{label}" is blank.',
            label=a.replacement_foreign_share.label,
        ): all_of(FOREIGN, a.replacement_foreign_share.is_blank),
        _(
            'The devaluation shock leaves O&M as it is, since "{label}" is blank.', label=a.om_foreign_share.label
        ): all_of(opex.OM_TYPED_ABROAD, a.om_foreign_share.is_blank),
        **shocks.NOTES,
    },
    only=debt.BORROWS,
)
