"""Will a bank lend? After Asante, Lewis and Sarpong (2014), with what a lender asks for beyond them."""

import numpy as np

from ...assumptions import catalogue as a
from ...formula.expression import Fact, Line, Named
from ...formula.functions import flag, given
from ...formula.series import total
from ...units import FLAG
from .. import costs
from .. import energy as plant
from ..declare import Appraisal, Bars, Chart, Entry, Figures, Findings, Footer, Need, Risk, Row, Statement, row
from . import accounts, loan, tax
from . import measures as m

BORROWS = Fact("there is debt", lambda v: bool(np.any(v[a.debt_share.key] > 0)))
ESTIMATED = Fact(
    "the energy comes from the irradiation",
    lambda v: not (plant.HOURLY.holds(v) or a.first_year_energy_kwh.filled.holds(v)),
)
broken_otherwise = Line("", "", FLAG, m.breached * flag(costs.dated.equals(0)))  # in a year with no dated replacement
bankable = ~m.covenant_broken & (m.npv >= 0)


def verdict(f: Findings) -> str:
    required, lowest = f.say(a.required_dscr), f.say(m.min_dscr_after_tax)
    if not f[loan.debt] > 0:
        cover = "There is no debt to cover" if not f.has(BORROWS) else "Not bankable: the earnings support no debt"
    elif f[m.covenant_broken]:
        years = f.years(m.breached) + ("" if f[total(broken_otherwise)] else ", when equipment is replaced")
        cover = f"Not bankable: cover after tax is below the required {required} in {years}, at worst {lowest}"
    else:
        opening = "Bankable" if f[bankable] else "Not bankable, although the loan is covered"
        cover = f"{opening}: cover after tax is at least {lowest}, against a required {required}"
    earns = f"earns {f.say(m.irr)}" if f[given(m.irr)] else "has no IRR"
    meets = "meets" if f[m.npv] >= 0 else "misses"
    return f"{cover}. Equity {earns} and {meets} its required {f.say(m.equity_rate)}, with an NPV of {f.say(m.npv)}."


other_income = Entry(costs.extra_income, optional=True, only=costs.OVERRIDDEN)
earnings: list[Entry | Named] = [
    costs.revenue,
    other_income,
    Entry(costs.salvage, optional=True),
    costs.om,
    Entry(costs.replacement, optional=True),
]
lcoes = [m.lcoe, m.lcoe_darling, m.lcoe_darling_equity, m.lcoe_simple]
prices = [
    *map(row, lcoes),
    row(a.tariff, bold=True),
    *(row(x, only=x.filled) for x in (a.retail_price_low, a.retail_price_high)),
]
cover = [m.min_dscr, m.min_dscr_after_tax, m.average_dscr_before_tax, m.average_dscr, m.llcr]

TABLES = (
    Figures(
        "finance",
        "From sunshine to debt and equity",
        "Funding",
        [
            Row("Energy"),
            row(plant.capacity),
            *(row(x, only=ESTIMATED) for x in (plant.irradiation, a.tilt_gain, a.performance_ratio)),
            row(plant.first_year_energy, bold=True),
            row(a.degradation_rate),
            Row("Project cost"),
            *map(row, (costs.direct_cost, costs.contingency, a.development_cost)),
            row(costs.project_cost, bold=True),
            *map(row, (costs.total_outlay, a.working_capital)),
            Row("Less any grant", a.grant),
            row(loan.capital_required, bold=True),
            Row("Financing"),
            *map(row, (loan.gearing, loan.debt, loan.equity, loan.rate, loan.term, a.grace_years, a.life_years)),
        ],
        note="The debt includes any interest capitalised during construction.",
    ),
    Figures(
        "sources_and_uses",
        "Sources and uses",
        "Funding",
        [
            Row("Uses"),
            *map(
                row, (costs.total_outlay, a.working_capital, loan.total_construction_interest, accounts.first_reserve)
            ),
            row(accounts.uses, bold=True),
            Row("Sources"),
            *map(row, (loan.debt, loan.equity, accounts.further_equity, a.grant)),
            row(accounts.sources, bold=True),
        ],
    ),
    Figures(
        "finance_measures",
        "Returns and cover",
        "Returns and cover",
        [*map(row, (m.npv, m.irr, m.equity_payback, m.project_npv, m.project_irr, *cover))],
        explained=True,
    ),
    Figures("finance_lcoe", "The cost of a kWh, beside its prices", "Returns and cover", prices, explained=True),
    Statement(
        "debt",
        "Debt schedule",
        "Debt and tax",
        [
            loan.opening,
            loan.drawdown,
            Entry(loan.capitalised, optional=True),
            loan.principal,
            Entry(loan.closing, bold=True),
            loan.interest,
            Entry(loan.service, bold=True),
            m.cfads,
            m.dscr,
            m.dscr_after_tax,
        ],
        thousands=True,
    ),
    Statement(
        "tax",
        "Tax",
        "Debt and tax",
        [
            tax.financed.profit,
            tax.financed.opening,
            tax.financed.added,
            tax.financed.used,
            tax.financed.closing,
            tax.financed.taxable,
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
            Entry(loan.ebitda, bold=True),
            tax.financed.due,
            loan.interest,
            loan.principal,
            Entry(loan.reserve_added, optional=True),
            Entry(loan.working_capital_back, optional=True),
            m.equity_paid,
            Entry(m.equity_flow, bold=True),
            m.project_flow,
        ],
        thousands=True,
        footers=[Footer("Equity NPV", m.npv, at=m.equity_rate), Footer("Equity IRR", m.irr)],
        note="Costs and payments are shown as positive amounts.",
    ),
    Statement(
        "income_statement",
        "Income statement",
        "Accounts",
        [
            *earnings,
            Entry(loan.ebitda, bold=True),
            tax.financed.depreciation,
            loan.interest,
            Entry(tax.financed.profit, bold=True),
            tax.financed.due,
            Entry(accounts.net_income, bold=True),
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
            loan.reserve,
            Entry(accounts.assets, bold=True),
            Entry(loan.closing, "Debt"),
            accounts.share_capital,
            accounts.retained,
            Entry(accounts.claims, bold=True),
        ],
        thousands=True,
        note="All spare cash is paid out each year, and the owners meet any shortfall, so no cash is held.",
    ),
)

APPRAISAL = Appraisal(
    name="finance",
    title="Project finance",
    who="The lender",
    question=lambda f: "Is it bankable?",
    sections=(loan.operations, loan.section, tax.section, m.returns, m.cover, m.unit_costs, accounts.section),
    passes=bankable & (~loan.borrows | (loan.debt > 0)),
    verdict=verdict,
    headline=(m.npv, m.irr, m.project_irr, m.min_dscr_after_tax, loan.debt, m.lcoe),
    leads=(m.npv,),
    leads_report=True,
    compared=(m.npv, m.lcoe),
    rankings=(m.npv, m.min_dscr_after_tax, m.lcoe_darling),
    needs=(
        Need("Break-even tariff, at which equity earns its required return", a.tariff, m.npv),
        Need("Tariff that meets the required DSCR", a.tariff, m.headroom, BORROWS),
    ),
    risks=(
        Risk("finance.npv_negative", "Equity NPV is negative", m.npv < 0),
        Risk("finance.covenant_broken", "The DSCR covenant is broken", m.covenant_broken),
    ),
    rules=(*loan.rules, *accounts.rules),
    starts_with=(a.debt_share, a.interest_rate, a.loan_years, a.tax_rate),
    tables=TABLES,
    charts=(
        Chart("Debt service cover", "column", [m.dscr, m.dscr_after_tax, a.required_dscr], only=BORROWS),
        Chart("Cash available and debt service", "line", [m.cfads, loan.service]),
        Chart("Accumulated cash flow to equity", "line", [m.accumulated]),
        Bars("The cost of a kWh, beside its prices", prices),
    ),
)
