"""Will a bank lend? After Asante, Lewis and Sarpong (2014), with what a lender asks for beyond them."""

from collections.abc import Iterator

from ...assumptions import catalogue as a
from ...assumptions.kinds import all_of, any_of, none_of
from ...declare import Appraisal, BreakEvenPrice, Entry, Findings, Price, Risk, is_a_return
from ...formula.expression import Line, Named
from ...formula.functions import flag, given, maximum, where
from ...formula.series import highest, lowest, total, year
from ...language import _, joined, ngettext
from ...plant import capital, costs
from ...plant.buyers import SEEKS_CONNECTION_GRANT, SEEKS_LUMP_GRANT
from ...plant.currency import DEVALUED, DRIFTS, WINDFALL
from ...plant.energy import operating
from ...plant.returns import below_inflation, bridging, foreign_name, poor_abroad
from ...units import COUNT, FLAG, MONEY
from . import accounts, cash, debt, operations, payout, sizing, tax
from . import measures as m
from .cautions import CAUTIONS, LEAST_EQUITY_SHARE, PEGGED_UNSAID, equity_share, no_equity
from .debt import BORROWS
from .stress import STRESS
from .sweep import SWEEPS
from .tables import CHARTS, TABLES

LENDER = _("The lender")
EQUITY_NPVS = ((m.npv_foreign, m.JUDGED_ABROAD), (m.npv, m.JUDGED_AT_HOME))
without_replacement = cash.cfads + costs.lumpy_replacement * (1 - tax.rate * tax.taxed)
broken_anyway = Line("", "", FLAG, m.breached * flag(without_replacement < m.floor * debt.service))
bankable = ~m.covenant_broken & m.equity_gains & (debt.debt > 0)
paid_late = Line("", "", MONEY, operating * (1 - debt.in_loan) * maximum(-payout.equity_flow, 0))
calls_late = Line("", "", FLAG, flag(paid_late > 1e-9 * capital.project_cost))
first_late_call = lowest(Line("", "", COUNT, where(calls_late > 0, year, a.life_years)))
tops_up = m.shortfall > 1e-9 * capital.project_cost


def _of_the_loan(f: Findings) -> str:
    cover = {
        "required": f.format_prose(a.required_dscr),
        "lowest": f.format_prose(m.min_dscr_after_tax, a.required_dscr),
    }
    if f[debt.no_loan] and f.has(BORROWS):
        return _("There is no loan to judge, as nothing needs to be borrowed.")
    if f[debt.no_loan]:
        return _("There is no loan to judge.")
    if not f[debt.debt] > 0:
        return _("Not bankable: the earnings support no debt.")
    if f[m.covenant_broken] and f[total(broken_anyway)]:
        return _(
            "Not bankable: the DSCR is below the required {required} in {years}, at worst {lowest}.",
            years=f.years(m.breached),
            **cover,
        )
    if f[m.covenant_broken]:
        return _(
            "Not bankable: the DSCR is below the required {required} in {years}, when equipment is replaced, "
            "at worst {lowest}.",
            years=f.years(m.breached),
            **cover,
        )
    if f[bankable]:
        return _("Bankable: the DSCR is at least {lowest}, against a required {required}.", **cover)
    return _(
        "Not bankable, although the loan is covered: the DSCR is at least {lowest}, against a required {required}.",
        **cover,
    )


def _of_the_equity(f: Findings, irr: Line, npv: Line, required: Named) -> str:
    worth = {"required": f.format_prose_value(f[required], required, exact=True), "npv": f.format_prose(npv)}
    if not f[given(irr)]:
        return _("Equity's NPV is {npv} at its required return of {required}. It has no IRR.", **worth)
    if not is_a_return(f, irr, npv, required):
        return _("Equity's NPV is {npv} at its required return of {required}. Its IRR would mislead here.", **worth)
    worth["irr"] = f.format_prose(irr, required)
    if f[npv] >= 0:
        return _("Equity earns {irr} and meets its required {required}, with an NPV of {npv}.", **worth)
    return _("Equity earns {irr} and misses its required {required}, with an NPV of {npv}.", **worth)


def _judged_at_home(f: Findings) -> Iterator[str]:
    if f.has(DRIFTS) and f[given(m.irr_foreign)] and is_a_return(f, m.irr, m.npv, m.equity_rate):
        abroad = {"foreign": foreign_name(f), "irr": f.format_prose(m.irr_foreign), "own": f.format_prose(a.currency)}
        yield _("In {foreign}, equity earns {irr}; the figures that follow are in {own}.", **abroad)
    yield _of_the_equity(f, m.irr, m.npv, m.equity_rate)
    if f[m.npv] >= 0 and not f[m.equity_gains]:
        yield _(
            "That NPV is counted in devalued money. Net of the devaluation it is {npv}, so equity falls short.",
            npv=f.format_prose(m.undevalued_npv),
        )


def _judged_abroad(f: Findings) -> Iterator[str]:
    yield _("Equity is judged in {currency}.", currency=foreign_name(f))
    yield _of_the_equity(f, m.irr_foreign, m.npv_foreign, a.cost_of_equity_foreign)


def _of_the_waterfall(f: Findings) -> Iterator[str]:
    if f.has(SWEEPS) and f[debt.repaid_year] < f[debt.main.term]:
        yield ngettext(
            "The cash sweep repays the main loan in {count} year, against a tenor of {tenor}.",
            "The cash sweep repays the main loan in {count} years, against a tenor of {tenor}.",
            int(f[debt.repaid_year]),
            tenor=int(f[debt.main.term]),
        )
    if f.has(payout.MAY_TRAP) and (trapped := f[highest(payout.trapped)]) > 1e-9 * f[capital.project_cost]:
        amount = f.format_prose_value(trapped, payout.trapped)
        yield _("The limit on dividends traps up to {amount} in the company.", amount=amount)


def _of_late_calls(f: Findings) -> str:
    """No DSCR shows what the owners must put in once the loans are over, as for a new battery."""
    if not (count := f[total(calls_late)]):
        return ""
    blanks = {"amount": f.format_prose_value(f[total(paid_late)], m.shortfall), "year": int(f[first_late_call])}
    if count == 1:
        return _("In year {year}, the owners must put in a further {amount}.", **blanks)
    return _("From year {year} on, the owners must put in a further {amount} in all.", **blanks)


def verdict(f: Findings) -> str:
    """The lender's answer and equity's, in sentences."""
    told = [_of_the_loan(f), *(_judged_abroad if f.has(m.JUDGED_ABROAD) else _judged_at_home)(f), *_of_the_waterfall(f)]
    told.append(bridging(f))
    if f.has(debt.ABROAD) and f[debt.currency_cost] > 0:
        told.append(
            _("The exchange rate adds {amount} to the debt service.", amount=f.format_prose(debt.currency_cost))
        )
    if f[accounts.extra_equity] > 0:
        extra = f.format_prose(accounts.extra_equity)
        told.append(_("The owners must find {amount} more equity than they committed at signing.", amount=extra))
    if f[tops_up] and f.has(SWEEPS):
        told.append(_("The owners must put in {amount} more during the tenor.", amount=f.format_prose(m.shortfall)))
    elif f[tops_up]:
        told.append(_("The owners must put in {amount} more while the loans run.", amount=f.format_prose(m.shortfall)))
    return joined([*told, _of_late_calls(f)])


def parties(f: Findings) -> tuple[list[str], list[str]]:
    """A deal whose loan is covered may still not be bankable, and then it is not the lender who loses."""
    failed = []
    if not f[debt.no_loan] and (f[m.covenant_broken] or not f[debt.debt] > 0):
        failed.append(LENDER)
    if not f[m.equity_gains]:
        failed.append(_("The shareholders (after tax and loans)"))
    return [LENDER] if f[bankable] else [], failed


def alarms(f: Findings) -> dict[str, str]:
    is_untested = f.has(m.JUDGED_AT_HOME) and is_a_return(f, m.irr, m.npv, m.equity_rate)
    found = poor_abroad(f, m.irr_foreign, m.flow_abroad, m.equity_rate, is_untested)
    found |= below_inflation(f, m.irr, m.npv, m.equity_rate)
    if f.has(PEGGED_UNSAID):
        found["drift"] = _(
            "Equity is judged in {currency} with no drift in the exchange rate", currency=foreign_name(f)
        )
    if f[no_equity]:
        found["equity"] = _("The owners put in no equity for the plant")
    elif f[equity_share] < LEAST_EQUITY_SHARE:
        found["equity"] = _("The owners put in only {share:.1%} of the project cost", share=f[equity_share])
    return found


APPRAISAL = Appraisal(
    name="finance",
    title="Project finance",
    who=lambda f: LENDER,
    sells=True,
    is_of_the_company=True,
    cost_of_a_kwh=m.lcoe_simple,
    gauges=(m.npv_foreign, m.npv),
    alarms=alarms,
    question=lambda f: _("Is it bankable?"),
    sections=(
        operations.section,
        debt.second_section,
        debt.third_section,
        debt.main_section,
        debt.sweep_section,
        debt.section,
        tax.section,
        cash.section,
        payout.section,
        m.returns,
        m.undevalued_section,
        m.cover,
        m.unit_costs,
        accounts.section,
        *sizing.sections,
    ),
    passes=bankable,
    not_applicable=(debt.no_loan, "No loan"),
    verdict=verdict,
    parties=parties,
    headline=(m.npv_foreign, m.npv, m.irr, m.project_irr, m.min_dscr_after_tax, debt.debt),
    # A devaluation can raise the local return while it cuts the foreign one.
    key_figures=(
        Entry(m.irr_foreign, only=any_of("", DRIFTS, m.JUDGED_ABROAD)),
        Entry(m.npv_foreign, only=m.JUDGED_ABROAD),
        m.irr,
        m.min_dscr_after_tax,
        Entry(m.npv, only=m.JUDGED_AT_HOME),
        debt.debt,
    ),
    annex_figures=(m.lcoe, m.lcoe_darling, m.lcoe_darling_equity, m.lcoe_simple, m.project_npv),
    thresholds={m.irr_foreign: a.cost_of_equity_foreign, m.irr: m.equity_rate, m.min_dscr_after_tax: a.required_dscr},
    leads=(m.npv_foreign, m.npv),
    devalued_leads={m.npv: m.lower_npv},
    leads_report=True,
    compared=(m.npv, m.lcoe),
    # Not by the DSCR, which an overrun or a lost grant raises through the tax that it saves.
    rankings=(
        Entry(m.npv_foreign, only=m.JUDGED_ABROAD),
        Entry(m.npv, only=m.JUDGED_AT_HOME),
        m.irr_foreign,
        m.lcoe_darling,
    ),
    break_even_prices=(
        BreakEvenPrice(
            "Break-even tariff, net of the devaluation",
            costs.TARIFF,
            m.lower_npv,
            all_of(DEVALUED, m.JUDGED_AT_HOME),
            lowest=True,
        ),
        *(
            BreakEvenPrice("Break-even tariff, at which equity earns its required return", costs.TARIFF, npv, only)
            for npv, only in EQUITY_NPVS
        ),
        BreakEvenPrice(
            "Tariff that meets the required DSCR", costs.TARIFF, m.headroom, BORROWS, lowest=True, after_signing=True
        ),
        *(
            BreakEvenPrice(label, Price(grant), npv, all_of(sought, only), lowest=True)
            for label, grant, sought in (
                ("Grant at which equity earns its required return", a.grant, SEEKS_LUMP_GRANT),
                (
                    "Grant for each connection at which equity earns its required return",
                    a.grant_per_connection,
                    SEEKS_CONNECTION_GRANT,
                ),
            )
            for npv, only in EQUITY_NPVS
        ),
    ),
    risks=(
        Risk(
            "finance.npv_foreign_negative",
            "Equity NPV in the foreign currency is negative",
            m.npv_foreign < 0,
            counted=m.JUDGED_ABROAD,
        ),
        Risk("finance.npv_negative", "Equity NPV is negative", m.npv < 0, none_of("", WINDFALL, m.JUDGED_ABROAD)),
        Risk(
            "finance.lower_npv_negative",
            "Equity NPV net of any devaluation is negative",
            m.lower_npv < 0,
            counted=all_of(WINDFALL, m.JUDGED_AT_HOME),
        ),
        Risk("finance.covenant_broken", "The DSCR covenant is broken", m.covenant_broken, BORROWS),
        Risk("finance.shortfall", "The owners must put in more money", tops_up, BORROWS),
    ),
    rules=(
        capital.grant_rule,
        capital.grant_year_rule,
        costs.tariff_rule,
        capital.escalation_rule,
        *costs.depreciation_rules,
        *debt.rules,
        sizing.rule,
        m.foreign_return_rule,
        payout.book_life_rule,
        *accounts.rules,
    ),
    cautions=CAUTIONS,
    contracts=[*(loan.contract for loan in debt.LOANS), accounts.commitment],
    stress=STRESS,
    starts_with=(a.debt_share, a.interest_rate, a.loan_years, a.tax_rate),
    usually_has=(a.construction_months, a.cost_of_equity, a.om_per_kwp),
    tables=TABLES,
    charts=CHARTS,
)
