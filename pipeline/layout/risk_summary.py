"""What could go wrong, in a few plain sentences for the first page."""

from collections.abc import Iterator

import numpy as np

from .. import units
from ..assumptions import catalogue as a
from ..formula.expression import Line, walk
from ..language import SEMICOLON, _, joined, listed, ngettext
from ..model.case import Case
from ..plant import capital
from ..whatif.analysis import Analysis, leading_price
from ..whatif.stress import Stress
from ..whatif.tornado import Swing
from .headroom import ROOM_FOR_ERROR, price_in_words
from .provenance import downloaded_sun
from .sites import dragging
from .stress import advances, label_of, payer_losses, tally
from .variants import differences

_MOST_NAMED = 4


def _switch(case: Case, result: Line, swing: Swing) -> str:
    varied, value = swing.assumption, swing.switch.value
    blanks = {"label": varied.label, "result": result.label}
    if varied.unit != units.FACTOR:
        values = {
            "value": case.format_prose_value(value, varied, swing.now),
            "now": case.format_prose_value(swing.now, varied, exact=True),
        }
        if value in swing.switch.steps:
            return _("{label}: at about {value} rather than {now}, {result} jumps past zero.", **blanks, **values)
        return _("{label}: at {value} rather than {now}, {result} is zero.", **blanks, **values)
    blanks["share"] = units.figure(abs(value / swing.now - 1), units.RATE, 1)
    if value > swing.now:
        return _("{label}: a rise of {share} takes {result} to zero.", **blanks)
    return _("{label}: a fall of {share} takes {result} to zero.", **blanks)


def _stressed(stress: Stress) -> str:
    if stress.is_broken(stress.rows[0]):
        return _("The loan's covenant is broken before any stress.")
    risks = [row for row in stress.rows if row.is_counted or row.key == "scenario"]
    names = [label_of(row) for row in risks if stress.is_broken(row)]
    told, cases = [tally(stress)], joined(names[:_MOST_NAMED], SEMICOLON)
    if (more := len(names) - _MOST_NAMED) > 0:
        told.append(
            ngettext(
                "The covenant breaks with: {cases}; and {count} more case.",
                "The covenant breaks with: {cases}; and {count} more cases.",
                more,
                cases=cases,
            )
        )
    elif names:
        told.append(_("The covenant breaks with: {cases}.", cases=cases))
    extra = stress.test.extra_equity
    calls = [(row.case[extra], row.label, row.case) for row in risks if row.case and row.case[extra] > 0]
    if calls:
        _amount, label, case = max(calls, key=lambda call: call[0])
        told.append(
            _('With "{case}", the owners must find {amount} more equity.', case=label, amount=case.format_prose(extra))
        )
    return joined([*told, advances(stress), payer_losses(stress)])


def _prices(analysis: Analysis) -> Iterator[str]:
    """The leading price, and any other that binds first, as the covenant's may before equity's."""
    case = analysis.case
    signed = {break_even: found.as_signed or found for break_even, found in analysis.break_even_prices.items()}
    if break_even := leading_price(case, analysis.break_even_prices):
        others = (x for x in case.model.foremost.break_even_prices if x in signed and x.price == break_even.price)
        for x in (break_even, *(x for x in others if signed[x].price > signed[break_even].price)):
            label = _("{need} (loans as signed)", need=x.label) if analysis.break_even_prices[x].as_signed else x.label
            yield price_in_words(case, label, signed[x])


def _common_ground(analysis: Analysis) -> Iterator[str]:
    """The tariffs at which the buyer and the seller both gain, where the buyer has a highest one."""
    case, solved = analysis.case, analysis.break_even_prices
    for ceiling in (x for x in solved if x.is_ceiling):
        floors = [x for x in solved if x.price == ceiling.price and not (x.is_ceiling or x.after_signing)]
        lows, high = [(solved[x].as_signed or solved[x]).price for x in floors], solved[ceiling].price
        if not floors:
            continue
        if np.isnan(lows).any() or not high > 0:
            yield _("No tariff was found at which the host and the developer both gain.")
            continue
        like, low = solved[ceiling].like, max(lows)
        ends = {"low": case.format_prose_value(low, like, high), "high": case.format_prose_value(high, like, low)}
        if low > high:
            yield _("No tariff lets both gain: the developer needs {low}, and the host can pay at most {high}.", **ends)
        elif case.model.pool:
            yield _(
                "The developer and the hosts as a whole gain at mean first-year prices from {low} to {high}. A"
                " single host may still lose.",
                **ends,
            )
        elif solved[ceiling].is_rent:
            yield _("The host and the developer both gain at rents from {low} to {high}.", **ends)
        elif solved[ceiling].is_first_year:
            yield _("The host and the developer both gain at first-year prices from {low} to {high}.", **ends)
        else:
            yield _("The host and the developer both gain at tariffs from {low} to {high}.", **ends)


def _of_the_grant(case: Case) -> Iterator[str]:
    leads = [line for appraisal in case.model.appraisals for line in appraisal.leads]
    if case.has(capital.GRANTED) and a.grant in walk(leads, None) and case[capital.total_outlay] > 0:
        grant, share = case.format_prose(capital.total_grant), case[capital.total_grant] / case[capital.total_outlay]
        if share > 0:
            yield _("The study counts on grants of {grant}, or {share:.0%} of the capex.", grant=grant, share=share)


def _chance(share: float) -> str:
    """Never rounded to a certainty that it is not."""
    places = next((n for n in range(5) if 0 < round(100 * share, n) < 100), 0) if 0 < share < 1 else 0
    return units.figure(share, units.RATE, max(places, int(0 < share < 0.1)))


def risk_summary(analysis: Analysis) -> Iterator[str]:
    """The first page's sentences on what could go wrong."""
    case, appraisal = analysis.case, analysis.case.model.foremost
    yield from _common_ground(analysis)
    yield from _prices(analysis)
    yield from [dragging(analysis.sites, case)] if analysis.sites else []
    yield from _of_the_grant(case)
    yield from filter(None, [downloaded_sun(case)])
    yield from filter(None, (joined(part.highlights(case)) for part in case.model.parts))
    yield from filter(None, (joined(differences(x, case)) for x in analysis.variants))
    yield from (_switch(case, analysis.tornadoes[appraisal].result, swing) for swing in analysis.headroom)
    yield from map(_stressed, analysis.stresses)
    if (spread := analysis.monte_carlo) and spread.kept < spread.draws:
        share = _chance(1 - spread.kept / spread.draws)
        yield _("{share} of the simulated futures are impossible and are left out. They may be the worst.", share=share)
    if spread and spread.kept:
        chances = [(x, share) for x, share in spread.chances if x in appraisal.risks and case.has(x.only)]
        yield joined(
            _("{event} in {share} of the simulated futures.", event=risk.label, share=_chance(share))
            for n, (risk, share) in enumerate(chances)
            if share or not n
        )
    if analysis.blanks:
        yield _(
            'The study leaves out {things}, which usually flatters a project. "{chapter}" gives the effect.',
            things=listed(analysis.blanks),
            chapter=ROOM_FOR_ERROR,
        )
