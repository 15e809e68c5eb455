"""What the shareholders earn, how safe the lender is, and what a kWh costs."""

from ...assumptions import catalogue as a
from ...assumptions.kinds import any_of, none_of
from ...costs import capital, opex
from ...formula.expression import Expr, Line
from ...formula.functions import NONE, absolute, annuity, flag, given, if_study, maximum, minimum, ratio, where
from ...formula.returns import if_any, internal_rate_of_return, payback_period
from ...formula.section import Section
from ...formula.series import in_year, lowest, present_value, previous, total, total_product
from ...plant import currency, energy
from ...plant.business import BILLED, SAVES_FOR_A_SITE
from ...sale import sales
from ...sale.sellers import of_seller
from ...units import FACTOR, FLAG, FOREIGN, MONEY, PRICE, RATE, TIMES
from . import debt, tax
from . import operations as o
from .cash import ROUNDING, cfads, dscr, dscr_after_tax
from .cash_sweep import HAS_CASH_SWEEP
from .loan import IN_PARTS, Loan
from .payout import equity_flow, from_company, own_flow
from .tax import financed, unlevered
from .tied_up import less_tied_up

returns = Section("finance", "Finance: returns")

equity_rate = returns.line("equity_rate", "Equity's discount rate", RATE, a.cost_of_equity.or_default)
accumulated = returns.running_total("accumulated_equity_cash_flow", "Accumulated cash flow to equity", equity_flow)
project_flow = returns.line(
    "project_cash_flow",
    "Project cash flow",
    MONEY,
    less_tied_up(o.ebitda - unlevered.due, reserves=False) + o.working_capital_back - o.need - capital.bridged,
)
npv = returns.result(
    "npv",
    "Equity NPV",
    MONEY,
    present_value(equity_flow, equity_rate),
    note="Nominal, after tax and the loan, at the required return on equity.",
)
irr = internal_rate_of_return(returns, "irr", "Equity IRR", equity_flow, "Nominal, after tax.")
flow_abroad = returns.line(
    "equity_cash_flow_foreign", "Cash flow to equity, abroad", FOREIGN, equity_flow / currency.rate
)
# The required return was set for money that drifts but is not devalued. So what comes in is turned back into that
# money, and the running costs and the debt service are taken as they would have been.
undevalued_section, undevalued_costs = currency.without_devaluation(
    o.running_costs, returns.prefix, "Finance: costs with no devaluation"
)


def _undevalued_index(loan: Loan) -> Expr:
    return if_study(loan.terms.currency.is_typed, where(loan.is_foreign, currency.undevalued, 1), 1)


undevalued = returns.line(
    "undevalued_equity_cash_flow",
    "Cash flow to equity, net of the devaluation",
    MONEY,
    (equity_flow + o.running_costs + debt.service + debt.prepayment) * currency.undevalued / currency.index
    - undevalued_costs
    - debt.as_paid(lambda paid, loan: (paid.interest + paid.principal) * _undevalued_index(loan))
    - if_study(HAS_CASH_SWEEP, debt.main_swept.prepaid * _undevalued_index(debt.main), 0),
)
undevalued_npv = returns.line(
    "undevalued_npv", "Equity NPV in money that was not devalued", MONEY, present_value(undevalued, equity_rate)
)
# A devaluation that swells an indexed tariff must not turn a No into a Yes.
lower_npv = returns.line("lower_npv", "Equity NPV net of any devaluation", MONEY, minimum(npv, undevalued_npv))
JUDGED_ABROAD = a.cost_of_equity_foreign.has_value
JUDGED_AT_HOME = none_of("equity is judged in the study's currency", JUDGED_ABROAD)
npv_foreign = returns.result(
    "npv_foreign",
    "Equity NPV in the foreign currency",
    FOREIGN,
    present_value(flow_abroad, a.cost_of_equity_foreign),
    note="Each year's flow at that year's exchange rate, discounted at the required return in the foreign currency.",
    only=JUDGED_ABROAD,
)
foreign_return_rule = currency.needs_rate(
    "a return is required in the foreign currency",
    given(a.cost_of_equity_foreign),
    JUDGED_ABROAD,
    a.cost_of_equity_foreign,
)
irr_foreign = internal_rate_of_return(
    returns,
    "irr_foreign",
    "Equity IRR in the foreign currency",
    flow_abroad,
    "Each year's flow at that year's exchange rate.",
    only=a.exchange_rate.has_value,
    unless=(none_of("the exchange rate stays", currency.MOVES), irr),
)
paid_again = returns.line(
    "shortfall_paid", "Put in by the owners during the loans", MONEY, debt.in_loan * maximum(-from_company, 0)
)
shortfall = returns.result(
    "shortfall",
    "Owners' shortfall",
    MONEY,
    total(paid_again),
    note="What the shareholders must put in during the loans' tenor.",
)
called = returns.line("equity_called", "Equity needed in the year", MONEY, energy.operating * maximum(-from_company, 0))
later_equity = returns.result(
    "later_equity",
    "Equity needed after year 0",
    MONEY,
    total(called),
    note="All that the shareholders must put in from year 1, during the loans and after them. It is not discounted.",
)
equity_payback = payback_period(returns, "payback_years", "Equity payback", equity_flow, accumulated, "From year 0.")
site_npv = returns.result(
    "site_npv",
    "Site's NPV after tax",
    MONEY,
    if_study(
        BILLED,
        present_value(sales.site_saving, a.discount_rate) * (1 - a.tax_rate),
        present_value(own_flow, a.discount_rate),
    ),
    note="The site's own cash after tax, at the discount rate. It sets buying the plant beside a PPA or a lease.",
    only=SAVES_FOR_A_SITE,
)
project_npv = returns.result(
    "project_npv",
    "Project NPV",
    MONEY,
    present_value(project_flow, a.discount_rate),
    note="Nominal, taxed as if there were no debt, at the discount rate.",
)
project_irr = internal_rate_of_return(
    returns, "project_irr", "Project IRR", project_flow, "Taxed as if there were no debt."
)

cover = Section("finance", "Finance: cover for the lender")

NO_DEBT = "no debt"


def _lender_figure(key: str, label: str, formula: Expr, note: str) -> Line:
    return cover.result(key, label, TIMES, where(debt.debt > 0, formula, NONE), none=NO_DEBT, note=note)


def _while_repaying(cash: Line) -> Expr:
    return if_study(HAS_CASH_SWEEP, total_product(debt.still_running, cash), total_product(debt.in_loan, cash))


min_dscr = _lender_figure(
    "min_dscr",
    "Minimum DSCR before tax",
    lowest(dscr),
    "EBITDA over debt service, as in SAM. Any replacement that counts in the DSCR falls wholly in its own year, even"
    " if a reserve pays for it, so this can be lower than the DSCR after tax.",
)
min_dscr_after_tax = _lender_figure(
    "min_dscr_after_tax",
    "Minimum DSCR after tax",
    lowest(dscr_after_tax),
    "The lender's measure: CFADS over debt service. CFADS is EBITDA less salvage, tax, the rise in receivables and the"
    " rise in the maintenance reserve. Replacements and that reserve are left out if the study says so.",
)
average_dscr_before_tax = _lender_figure(
    "average_dscr_before_tax",
    "Average DSCR before tax",
    if_study(o.REPLACEMENTS_MAY_WAIT, _while_repaying(o.before_replacements), _while_repaying(o.ebitda))
    / debt.total_service,
    "Total EBITDA while the loans run, over total debt service.",
)
average_dscr = _lender_figure(
    "average_dscr",
    "Average DSCR after tax",
    _while_repaying(cfads) / debt.total_service,
    "Total CFADS while the loans run, over total debt service.",
)
cfads_in_loan = cover.line("cfads_in_loan", "Cash available during the loan", MONEY, debt.in_loan * cfads)
# At the debt's own cost in each year, its service is worth just the debt, whatever the loans and their currencies.
# The LLCR is that of the loans as first scheduled, whatever a sweep prepays.
opening = if_study(
    HAS_CASH_SWEEP,
    debt.over_loans(lambda x: x.opening * if_study(x.terms.currency.is_typed, previous(x.own_index), 1)),
    debt.all_loans.opening,
)
charged = if_study(
    HAS_CASH_SWEEP,
    debt.over_loans(lambda x: x.interest * x.index + debt.revaluation(x, x)),
    debt.interest + if_study(debt.ABROAD, debt.revalued, 0),
)
debt_cost = where(opening > 1e-9 * debt.debt, charged / opening, 0)
discount: Line = cover.line(
    "debt_discount_factor",
    "Discount factor at the debt's cost",
    FACTOR,
    where(debt.in_loan.equals(1), previous(lambda: discount) / (1 + debt_cost), 1),
)
MIXED = any_of("the debt has no single yearly rate", debt.ITEMISED, IN_PARTS)
llcr = _lender_figure(
    "llcr",
    "Loan life cover ratio",
    if_study(MIXED, total_product(cfads_in_loan, discount), present_value(cfads_in_loan, debt.all_loans.rate))
    / debt.debt,
    "The present value of CFADS over the loans' tenor, at their interest rate, divided by the debt. A cash sweep does"
    " not shorten that tenor.",
)
floor = a.required_dscr - ROUNDING
gap = min_dscr_after_tax - a.required_dscr
breached = cover.line(
    "covenant_broken", "DSCR below the requirement", FLAG, flag(given(dscr_after_tax) & (dscr_after_tax < floor))
)
headroom = cover.line(
    "dscr_headroom",
    "DSCR above the requirement",
    TIMES,
    if_any(min_dscr_after_tax, if_study(debt.AFTER_TAX, where(absolute(gap) < ROUNDING / 10, 0, gap), gap)),
    none=NO_DEBT,
)
needed = cover.line("cfads_needed", "CFADS that the covenant needs", MONEY, a.required_dscr * debt.service)
covenant_broken = given(min_dscr_after_tax) & (min_dscr_after_tax < floor)

unit_costs = Section("finance", "Finance: the cost of a kWh")

_exports = sales.discounted_exports(equity_rate)
lcoe = unit_costs.result(
    "lcoe",
    "LCOE as in SAM",
    PRICE,
    ratio(present_value(sales.revenue, equity_rate) - _exports - npv, sales.discounted_sales_kwh(equity_rate)),
    note="The present value of revenue, less the equity NPV, for each kWh. It includes tax, so it moves "
    "with the tariff.",
)
yearly_cost = unit_costs.line(
    "darling_cost",
    "Yearly cost after tax, with debt service",
    MONEY,
    debt.service
    + debt.prepayment
    + (1 - tax.rate) * (o.running_costs - sales.export_income)
    - tax.rate * (financed.depreciation + debt.interest)
    - opex.salvage,
)
later_costs = unit_costs.line(
    "darling_later_costs", "Those costs, discounted", MONEY, present_value(yearly_cost, a.discount_rate)
)
worn_energy = unit_costs.line(
    "darling_energy_kwh",
    "Discounted energy, degraded from year 1",
    "kWh",
    sales.discounted_sales_kwh(a.discount_rate) * of_seller(lambda seller: seller.sold_if_worn),
)
lcoe_darling = unit_costs.result(
    "lcoe_darling",
    "LCOE after Darling",
    PRICE,
    ratio(capital.project_cost - capital.total_grant + later_costs, worn_energy),
    note="Nominal: the project cost plus debt service, which counts borrowed capital twice.",
)
lcoe_darling_equity = unit_costs.result(
    "lcoe_darling_equity",
    "LCOE after Darling, on equity",
    PRICE,
    ratio(debt.equity - present_value(o.working_capital_back, a.discount_rate) + later_costs, worn_energy),
    note="The same with the equity in place of the project cost, so that capital counts once.",
)
lcoe_simple = unit_costs.result(
    "lcoe_simple",
    "Simple LCOE",
    PRICE,
    ratio(
        o.capital_required * annuity(a.discount_rate, a.life_years)
        + in_year(opex.om, 1)
        + of_seller(lambda seller: seller.first_year_purchases),
        sales.first_year_sold,
    ),
    note="The capital as an annuity, plus the first year's O&M, over the first year's energy.",
)
