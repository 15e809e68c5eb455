"""What flatters a financed project."""

from dataclasses import replace

from ...assumptions import catalogue as a
from ...assumptions.kinds import all_of, none_of
from ...common import cautions
from ...costs import capital, opex
from ...declare import Caution, Entry, Findings
from ...formula.expression import NEVER, Line
from ...formula.functions import absolute, flag, given, if_study
from ...formula.series import highest, total
from ...language import _, joined
from ...plant import currency
from ...plant.business import BILLED
from ...plant.currency import foreign_name
from ...units import FACTOR, FLAG
from . import accounts, cash, debt, tax, tied_up
from . import measures as m
from . import operations as o

absolute_drift = Line("", "", FACTOR, absolute(currency.index - 1))
# Owners who advance a late grant have money at risk, though the loans are sized as if they had none.
no_equity = debt.equity + capital.advanced_grant <= 1e-9 * capital.project_cost


def _above_profit(f: Findings) -> str:
    most, insolvent = f[highest(accounts.above_profit)], f[total(accounts.paid_insolvent)]
    told = _(
        "Dividends exceed accumulated profit in {years}, by up to {amount}.",
        years=f.years(accounts.overpaid),
        amount=f.format_prose_value(most, debt.equity),
    )
    worse = _(
        "{amount} is paid out while the company's net worth is negative.",
        amount=f.format_prose_value(insolvent, debt.equity),
    )
    return joined([told, worse if insolvent else ""])


PEGGED_UNSAID = all_of(m.JUDGED_ABROAD, none_of("", a.exchange_rate_growth.is_typed, currency.RATES_TYPED))
_in_the_dscr = if_study(o.REPLACEMENTS_MAY_WAIT, 1 - o.replacements_wait, 1)
_without_replacement = cash.cfads + _in_the_dscr * opex.lumpy_replacement * (1 - tax.rate * tax.taxed)
_broken_anyway = Line("", "", FLAG, m.breached * flag(_without_replacement < m.floor * debt.service))
_only_by_replacement = m.covenant_broken & total(_broken_anyway).equals(0)
_unsaved = _in_the_dscr * (opex.lumpy_replacement + tied_up.into_reserves)  # a reserve that pays for it falls
_is_thinnest = given(cash.dscr_after_tax) & (cash.dscr_after_tax <= m.min_dscr_after_tax + cash.ROUNDING)
thinnest_year = Line("", "", FLAG, flag(_is_thinnest))
set_by_replacement = Line(
    "", "", FLAG, thinnest_year * flag((opex.lumpy_replacement > 0) & (_unsaved > 0.5 * opex.lumpy_replacement))
)


def _of_the_replacement(f: Findings) -> str:
    if f[_only_by_replacement]:
        told = _("The DSCR is too low only when equipment is replaced, in {years}.", years=f.years(m.breached))
    else:
        told = _("A replacement sets the minimum DSCR, in {years}.", years=f.years(set_by_replacement))
    remedies = _(
        'A maintenance reserve could save for it, or the loan\'s terms could leave it out ("{label}").',
        label=a.replacements_in_dscr.label,
    )
    return joined([told, remedies])


CAUTIONS = (
    Caution(
        applies=given(a.cost_of_equity_foreign),
        what=lambda f: _(
            "Equity is judged in {foreign}, but the exchange rate has no drift. So a return in {own} counts as if it"
            " were earned in {foreign}.",
            own=f.format_prose(a.currency),
            foreign=foreign_name(f),
        ),
        remedy=_('Fill "{label}", with 0% if the currency is pegged.', label=a.exchange_rate_growth.label),
        about=(a.exchange_rate_growth, a.cost_of_equity_foreign),
        only=PEGGED_UNSAID,
        instead=lambda f: cautions.parity_drift(f, least=cautions.FOREIGN_INFLATION),
        shown_on=(m.irr_foreign,),
        weight=1,
    ),
    cautions.slow_drift,
    Caution(
        applies=(a.devaluation > 0) & (a.tariff_foreign_share > 0) & ~debt.no_loan,
        what=lambda f: _("The loans are sized and tested on a devaluation, which raises the indexed tariff."),
        remedy=_('To test it as a shock, give it a scenario whose "{label}" are as signed.', label=a.loans.label),
        about=(a.devaluation,),
        only=all_of(currency.DEVALUED, none_of("", accounts.commitment.is_signed)),
        instead=lambda f: (_("Without it"), {a.devaluation.key: 0.0}),
        shown_on=(m.min_dscr_after_tax,),
    ),
    Caution(applies=_only_by_replacement, what=_of_the_replacement, warns=NEVER, weight=4),
    Caution(
        applies=~_only_by_replacement
        & (total(set_by_replacement) > 0)
        & total(thinnest_year).equals(total(set_by_replacement)),
        what=_of_the_replacement,
        warns=NEVER,
        weight=1.9,
    ),
    Caution(
        applies=o.replacements_wait * total(opex.lumpy_replacement) > 0,
        what=lambda f: _("The DSCR leaves out the replacements."),
        only=o.REPLACEMENTS_MAY_WAIT,
        instead=lambda f: (_("With them"), {a.replacements_in_dscr.key: "yes"}),
        shown_on=(m.min_dscr_after_tax,),
        warns=NEVER,
        weight=1.5,
    ),
    Caution(
        applies=accounts.extra_equity > 0,
        what=lambda f: _(
            "The shareholders must find {amount} more equity than they committed at signing.",
            amount=f.format_prose(accounts.extra_equity),
        ),
        warns=NEVER,
        weight=3,
    ),
    Caution(
        applies=no_equity,
        what=lambda f: _(
            "There is no equity: loans and grants pay for all {cost} of the project. The shareholders risk nothing"
            " of it, so their IRR means little.",
            cost=f.format_prose(capital.project_cost),
        ),
        remedy="Lenders seldom accept that. Check the shares of the loans and the grant.",
        about=(a.debt_amount, a.debt_share, a.grant),
    ),
    Caution(
        applies=highest(absolute_drift) > 1e-9,
        what=lambda f: _(
            "The exchange rate moves, but equity is judged only in {own}. An investor who counts in {foreign} needs a"
            " required return in that currency.",
            own=f.format_prose(a.currency),
            foreign=foreign_name(f),
        ),
        remedy=cautions.fill(a.cost_of_equity_foreign),
        about=(a.cost_of_equity_foreign, a.exchange_rate_growth),
        only=all_of(currency.DRIFTS, m.JUDGED_AT_HOME),
    ),
    *(
        replace(x, only=all_of(x.only, m.JUDGED_AT_HOME))
        for x in cautions.low_hurdle(m.equity_rate, (a.cost_of_equity, a.discount_rate))
    ),
    Caution(
        applies=total(accounts.overpaid) > 0,
        what=_above_profit,
        remedy=_(
            'Company law seldom allows such dividends. To follow it, set "{label}" to "{limited}".',
            label=a.dividends.label,
            limited=a.dividends.worded(a.LIMITED_TO_PROFIT),
        ),
        about=(a.dividends,),
        only=BILLED,  # a site's own plant is no company
        instead=lambda f: (_("With dividends limited to profit"), {a.dividends.key: a.LIMITED_TO_PROFIT}),
        shown_on=(Entry(m.irr_foreign, only=m.JUDGED_ABROAD), m.irr),
    ),
    replace(cautions.drifting_tariff, only=all_of(cautions.drifting_tariff.only, m.JUDGED_AT_HOME)),
    cautions.idle_battery,
    *cautions.LOCAL_IMPORTS,
    cautions.late_grant,
    cautions.rising_tariff,
    cautions.no_income,
)
