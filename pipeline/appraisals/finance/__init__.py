"""Will a bank lend? After Asante, Lewis and Sarpong (2014), with what a lender asks for beyond them."""

from collections.abc import Iterator

from ...assumptions.kinds import any_of
from ...costs import capital, opex
from ...costs.depreciation import depreciation_rules
from ...declare import Appraisal, Entry, Findings
from ...formula.series import highest
from ...language import _, ngettext
from ...plant.business import UNBILLED
from ...plant.currency import DEVALUED, DRIFTS
from . import accounts, cash, debt, lawful, operations, payout, sizing, tax, tied_up
from . import measures as m
from .cash_sweep import HAS_CASH_SWEEP
from .cautions import CAUTIONS
from .stress import STRESS
from .tables import CHARTS, TABLES


def _account(f: Findings) -> Iterator[str]:
    if f.has(HAS_CASH_SWEEP) and f[debt.repaid_year] < f[debt.main.term]:
        yield ngettext(
            "The cash sweep repays the main loan in {count} year, against a tenor of {tenor}.",
            "The cash sweep repays the main loan in {count} years, against a tenor of {tenor}.",
            int(f[debt.repaid_year]),
            tenor=int(f[debt.main.term]),
        )
    if f.has(payout.MAY_TRAP) and (trapped := f[highest(payout.trapped)]) > 1e-9 * f[capital.project_cost]:
        amount = f.format_prose_value(trapped, payout.trapped)
        yield _("The limit on dividends traps up to {amount} in the company.", amount=amount)
    if f.has(debt.ABROAD) and f[debt.currency_cost] > 0:
        yield _("The exchange rate adds {amount} to the debt service.", amount=f.format_prose(debt.currency_cost))


APPRAISAL = Appraisal(
    name="finance",
    title="Project finance",
    sells=True,
    cost_of_a_kwh=m.lcoe_simple,
    sections=(
        operations.section,
        tied_up.section,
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
        lawful.section,
        m.cover,
        m.unit_costs,
        accounts.section,
        *sizing.sections,
    ),
    account=_account,
    headline=(m.site_npv, m.npv_foreign, m.npv, m.irr, m.project_irr, m.min_dscr_after_tax, debt.debt),
    # A devaluation can raise the local return while it cuts the foreign one.
    key_figures=(
        Entry(m.site_npv, only=UNBILLED),
        Entry(m.irr_foreign, only=any_of("", DRIFTS, m.JUDGED_ABROAD)),
        Entry(m.npv_foreign, only=m.JUDGED_ABROAD),
        m.irr,
        m.min_dscr_after_tax,
        Entry(m.npv, only=m.JUDGED_AT_HOME),
        debt.debt,
    ),
    annex_figures=(m.lcoe, m.lcoe_darling, m.lcoe_darling_equity, m.lcoe_simple, m.project_npv),
    leads=(
        Entry(m.site_npv, only=UNBILLED),
        Entry(m.npv_foreign, only=m.JUDGED_ABROAD),
        Entry(m.lower_npv, only=DEVALUED),
        m.npv,
    ),
    leads_report=True,
    # Not by the DSCR, which an overrun or a lost grant raises through the tax that it saves.
    rankings=(
        Entry(m.npv_foreign, only=m.JUDGED_ABROAD),
        Entry(m.npv, only=m.JUDGED_AT_HOME),
        m.irr_foreign,
        m.lcoe_darling,
    ),
    rules=(
        capital.grant_rule,
        capital.grant_year_rule,
        opex.tariff_rule,
        capital.escalation_rule,
        *depreciation_rules,
        *debt.rules,
        sizing.rule,
        m.foreign_return_rule,
        payout.book_life_rule,
        *accounts.rules,
    ),
    cautions=CAUTIONS,
    contracts=[*(loan.contract for loan in debt.LOANS), accounts.commitment],
    stress=STRESS,
    tables=TABLES,
    charts=CHARTS,
)
