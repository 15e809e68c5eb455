"""In a portfolio, what belongs to the company that owns every site. The rest may differ from site to site."""

from collections.abc import Mapping
from typing import Any

from . import catalogue as a

_TOPICS = {x.section for x in (a.title, a.tax_rate, a.debt_share, a.receivable_days, a.cash_sweep, a.format_version)}
_TOPICS |= {terms.share.section for terms in (a.SECOND_LOAN, a.THIRD_LOAN)}
_EXCHANGE = (a.foreign_currency, a.exchange_rate, a.exchange_rate_growth, a.devaluation, a.devaluation_year)
OF_THE_COMPANY = {
    *(x for x in a.CATALOGUE.values() if x.section in _TOPICS and x is not a.working_capital),
    *(*_EXCHANGE, a.exchange_rate_factor, a.economic_discount_rate, a.lcoe_timing),
    *(a.construction_years, a.construction_months, a.sells_to, a.grant_year),
    *(a.draws, a.sites_file, a.rank_sites_by, a.portfolio_om),
}
# A site's own multiplier is multiplied by the study's, so that a shock to the study reaches every site.
MULTIPLIERS = (a.yield_factor, a.demand_factor, a.capital_cost_factor, a.tariff_factor, a.om_factor)
MULTIPLIER_KEYS = frozenset(x.key for x in MULTIPLIERS)


def own_values(site: Mapping[str, Any]) -> dict[str, Any]:
    """The assumptions that a site's row fills, without its name and note."""
    return {key: value for key, value in site.items() if key in a.CATALOGUE}
