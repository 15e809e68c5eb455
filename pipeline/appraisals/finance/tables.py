"""The lender's statements and charts."""

from ...assumptions import catalogue as a
from ...assumptions.kinds import all_of, any_of, none_of
from ...costs import capital, opex
from ...declare import Chart, Entry, Figures, Footer, Row, Statement, row
from ...formula.expression import Named, StudyCondition
from ...plant import currency, energy, prices
from ...plant.business import BILLED, POOLED, UNBILLED
from ...plant.currency import DRIFTS
from ...sale import sales, sellers, tariffs
from . import accounts, cash, debt, payout, sizing, tax, tied_up
from . import measures as m
from . import operations as o
from .cash_sweep import HAS_CASH_SWEEP, Swept
from .debt import all_loans as loan
from .loan import IN_PARTS, Loan

ESTIMATED = all_of(energy.FROM_SUN, none_of("", energy.HOURLY))
UNSWEPT, TAX_BOOKS = none_of("", HAS_CASH_SWEEP), none_of("", payout.OWN_BOOKS)
NAMES = {each: each.contract.name.capitalize() for each in debt.LOANS}


def _terms(each: Loan) -> list[Row]:
    terms, only = each.terms, all_of(debt.ITEMISED, debt.LOANS[each])
    return [
        Row(NAMES[each], only=only),
        Row("Debt", each.debt, bold=True, only=only),
        Row("Currency", terms.currency, only=all_of(only, terms.currency.is_typed)),
        Row(
            "Debt in the foreign currency",
            each.debt_abroad,
            only=all_of(only, terms.currency.is_typed, a.exchange_rate.has_value),
        ),
        Row("Interest rate", each.rate, only=only),
        Row("Term", each.term, only=only),
        Row("Grace period", terms.grace_years, only=only),
        Row("Repayment", terms.repayment, only=only),
        Row("Fees", each.fee, only=all_of(only, terms.fee_rate.is_typed)),
    ]


def _schedule(each: Loan, paid: Loan | Swept, only: StudyCondition) -> Statement:
    steps = {"Opening balance": paid.opening, "Drawn": each.drawdown, "Interest capitalised": each.capitalised}
    steps["Principal repaid"] = paid.principal
    if isinstance(paid, Swept):
        steps[debt.prepaid.label] = paid.prepaid
    steps |= {"Closing balance": paid.closing, "Interest": paid.interest}
    return Statement(
        each.contract.key,
        NAMES[each],
        "Accounts",
        [
            *(Entry(x, label, bold=x is paid.closing, optional=x is each.capitalised) for label, x in steps.items()),
            Entry(each.own_index, "Exchange index", only=each.terms.currency.is_typed),
            Entry(paid.service, "Debt service", bold=True),
        ],
        thousands=True,
        note="A foreign loan's lines are at year 0's exchange rate, except its service, which is at each year's.",
        only=all_of(debt.SEVERAL, only),
    )


WORKING_CAPITAL = (row(a.working_capital), row(capital.sites_working_capital, only=POOLED))
other_income = Entry(sales.extra_income, optional=True, only=prices.OVERRIDDEN)
earnings: list[Entry | Named] = [
    Entry(sales.billed, only=all_of(sales.ADJUSTED, BILLED)),
    Entry(sales.unpaid, only=sales.COLLECTS),
    sales.revenue,
    other_income,
    Entry(opex.salvage, optional=True),
    opex.om,
    *sellers.PURCHASES,
    Entry(opex.replacement, optional=True),
]
lcoes = [m.lcoe, m.lcoe_darling, m.lcoe_darling_equity, m.lcoe_simple]
price_rows = [
    row(sales.levelised_tariff, bold=True, only=BILLED),
    row(tariffs.quoted_tariff, only=BILLED),
    *(row(x, only=x.has_value) for x in (a.retail_price_low, a.retail_price_high)),
]
cover = [m.min_dscr, m.min_dscr_after_tax, m.average_dscr_before_tax, m.average_dscr, m.llcr]

TABLES: tuple[Statement | Figures, ...] = (
    Figures(
        "finance",
        "From sunshine to debt and equity",
        "Funding",
        [
            Row("Energy"),
            row(energy.capacity),
            *(row(x, only=ESTIMATED) for x in (energy.irradiation, a.tilt_gain, a.performance_ratio)),
            row(energy.first_year_energy, bold=True),
            row(a.degradation_rate),
            Row("Project cost"),
            *map(row, (capital.direct_cost, capital.contingency, a.development_cost)),
            row(capital.project_cost, bold=True),
            row(capital.total_outlay),
            *WORKING_CAPITAL,
            Row("Less any grant", capital.total_grant),
            row(o.capital_required, bold=True),
            Row("Financing"),
            *map(row, (loan.gearing, loan.debt, debt.equity)),
            *(row(x, only=debt.ALONE) for x in (loan.rate, loan.term, a.grace_years)),
            row(a.payments_per_year, only=IN_PARTS),
            row(a.life_years),
            *(found for each in debt.LOANS for found in _terms(each)),
        ],
        note="The debt includes any interest capitalised during construction.",
        shown_in="alone",
    ),
    Figures(
        "sources_and_uses",
        "Sources and uses",
        "Funding",
        [
            Row("Uses"),
            row(capital.total_outlay),
            *WORKING_CAPITAL,
            *map(row, (debt.total_construction_interest, payout.first_reserve)),
            row(loan.fee, only=debt.FEES),
            row(accounts.uses, bold=True),
            Row("Sources"),
            *map(row, (loan.debt, debt.equity, payout.further_equity, capital.total_grant)),
            Row("Of the grant, advanced by the owners", accounts.advanced_grant, only=capital.GRANT_IS_LATE),
            Row("Equity for the fees", loan.fee, only=debt.FEES),
            row(accounts.sources, bold=True),
        ],
    ),
    Figures(
        "finance_measures",
        "Returns and cover",
        "Funding",
        [
            row(m.site_npv, only=UNBILLED),
            *map(row, (m.npv, m.irr)),
            row(m.npv_foreign, only=m.JUDGED_ABROAD),
            row(m.irr_foreign, only=any_of("", DRIFTS, m.JUDGED_ABROAD)),
            *map(row, (m.equity_payback, m.project_npv, m.project_irr, *cover)),
            row(accounts.extra_equity, only=accounts.commitment.is_signed),
            row(m.shortfall, only=cash.MAY_DRAW),
            row(debt.repaid_year, only=HAS_CASH_SWEEP),
            row(debt.currency_cost, only=debt.ABROAD),
        ],
        explained=True,
    ),
    Figures(
        "finance_lcoe",
        "The cost of a kWh, beside its prices",
        "Funding",
        [*map(row, lcoes), *price_rows],
        explained=True,
        note="An LCOE is flat, so compare it with the levelised tariff. The other prices are before escalation.",
        shown_in="annex",
    ),
    Statement(
        "debt",
        "Debt schedule",
        "Accounts",
        [
            loan.opening,
            loan.drawdown,
            Entry(loan.capitalised, optional=True),
            Entry(debt.revalued, only=debt.ABROAD),
            loan.principal,
            Entry(debt.prepaid, only=HAS_CASH_SWEEP),
            Entry(loan.closing, bold=True),
            loan.interest,
            Entry(loan.service, bold=True),
            cash.cfads,
            cash.dscr,
            cash.dscr_after_tax,
            Entry(sizing.cash, only=all_of(debt.LENDERS_CASE, sizing.UNSIGNED)),
            Entry(currency.rate, only=DRIFTS),
        ],
        thousands=True,
    ),
    _schedule(debt.main, debt.main, UNSWEPT),
    _schedule(debt.main, debt.main_swept, HAS_CASH_SWEEP),
    _schedule(debt.second, debt.second, debt.SECOND),
    _schedule(debt.third, debt.third, debt.THIRD),
    Statement(
        "tax",
        "Tax",
        "Accounts",
        [
            tax.financed.profit,
            tax.financed.opening,
            tax.financed.added,
            tax.financed.used,
            Entry(tax.financed.expired, only=tax.EXPIRE),
            tax.financed.closing,
            tax.financed.taxable,
            Entry(tax.yearly_rate, only=tax.RATES_TYPED),
            Entry(tax.minimum_tax, only=a.minimum_tax_rate.is_typed),
            Entry(tax.financed.due, bold=True),
        ],
        thousands=True,
    ),
    Statement(
        "waterfall",
        "Cash waterfall",
        "Accounts",
        [
            *earnings,
            Entry(o.ebitda, bold=True),
            tax.financed.due,
            *(Entry(x.rise, only=x.only) for x in tied_up.ITEMS),
            Entry(
                tied_up.after_service, "Added back: what is paid after the debt service", only=o.REPLACEMENTS_MAY_WAIT
            ),
            Entry(cash.cfads, "CFADS, which leaves out any salvage", bold=True),
            loan.interest,
            loan.principal,
            Entry(tied_up.after_service, only=o.REPLACEMENTS_MAY_WAIT),
            Entry(cash.reserve_added, optional=True),
            Entry(o.working_capital_back, optional=True),
            Entry(cash.free_cash, bold=True, only=payout.HAS_STEPS),
            Entry(debt.prepaid, only=HAS_CASH_SWEEP),
            Entry(payout.trapped_added, only=payout.MAY_TRAP),
            Entry(payout.top_up, optional=True, only=payout.HAS_STEPS),
            Entry(payout.payout, bold=True, only=payout.HAS_STEPS),
            Entry(payout.loan_repaid, "Of which shareholder loan", only=payout.LENDS),
            Entry(payout.withheld, only=payout.WITHHOLDS),
            Entry(payout.top_up_paid, optional=True, only=payout.HAS_STEPS),
            cash.equity_paid,
            Entry(capital.grant_delay, only=capital.GRANT_IS_LATE),
            Entry(payout.equity_flow, bold=True),
            Entry(m.flow_abroad, only=DRIFTS),
            Entry(cash.locked, only=cash.LOCKS_UP),
            m.project_flow,
        ],
        thousands=True,
        footers=[
            Footer("Equity NPV", m.npv, at=m.equity_rate),
            Footer("Equity IRR", m.irr),
            Footer(m.npv_foreign.label, m.npv_foreign, at=a.cost_of_equity_foreign, only=m.JUDGED_ABROAD),
            Footer(m.irr_foreign.label, m.irr_foreign, only=m.JUDGED_ABROAD),
        ],
        note="Costs and payments are shown as positive amounts.",
    ),
    Statement(
        "income_statement",
        "Income statement",
        "Accounts",
        [
            *earnings,
            Entry(o.ebitda, bold=True),
            Entry(tax.financed.depreciation, only=TAX_BOOKS),
            Entry(payout.book_depreciation, only=payout.OWN_BOOKS),
            loan.interest,
            Entry(debt.realised, only=debt.ABROAD),
            Entry(tax.financed.profit, bold=True, only=TAX_BOOKS),
            Entry(payout.book_profit, bold=True, only=payout.OWN_BOOKS),
            tax.financed.due,
            Entry(debt.unrealised, only=debt.ABROAD),
            Entry(payout.net_income, bold=True),
        ],
        thousands=True,
    ),
    Statement(
        "balance_sheet",
        "Balance sheet",
        "Accounts",
        [
            accounts.fixed_assets,
            accounts.working_capital,
            *(Entry(x.balance, only=x.only) for x in tied_up.ITEMS),
            cash.reserve,
            Entry(payout.trapped, only=payout.MAY_TRAP),
            Entry(accounts.assets, bold=True),
            Entry(loan.closing, "Debt"),
            Entry(accounts.shareholder_loan, only=payout.LENDS),
            accounts.share_capital,
            accounts.retained,
            Entry(accounts.claims, bold=True),
            Entry(accounts.above_profit, optional=True),
        ],
        thousands=True,
        note="The owners meet any shortfall with share capital. Any grant is shown as if paid during construction.",
    ),
)

CHARTS = (
    Chart("Cash to equity in each year", "column", [payout.equity_flow]),
    Chart("CFADS and debt service", "line", [cash.cfads, Entry(m.needed, optional=True), debt.service]),
    Chart(
        "What the exchange rate adds to debt service",
        "line",
        [Entry(debt.service, "As paid"), Entry(debt.steady_service, "At year 0's rate")],
        only=debt.ABROAD,
    ),
    Chart(
        "Debt service by loan",
        "column",
        [
            Entry(debt.main.service, NAMES[debt.main], only=UNSWEPT),
            Entry(debt.main_swept.service, NAMES[debt.main], only=HAS_CASH_SWEEP),
            *(Entry(each.service, NAMES[each], only=debt.LOANS[each]) for each in (debt.second, debt.third)),
        ],
        only=debt.SEVERAL,
    ),
    Chart("Trapped cash", "column", [payout.trapped], only=payout.MAY_TRAP),
    Chart("The reserve and its target", "line", [cash.reserve, cash.target], only=cash.MAY_DRAW),
)
