"""What could go wrong, a sentence or two to each risk, with how much it matters."""

import math
from collections.abc import Iterator

from .. import units
from ..assumptions import catalogue as a
from ..language import SEMICOLON, _, joined, listed, lowered, ngettext
from ..model import checks
from ..model.case import Case
from ..parties import TESTS
from ..plant.business import UNBILLED
from ..review import scorecard
from ..whatif.analysis import Analysis, deciding_result
from ..whatif.break_even_prices import SolvedPrice
from ..whatif.cautions import Remark
from ..whatif.monte_carlo import MonteCarlo
from ..whatif.stress import Stress
from ..whatif.tornado import Swing
from .headroom import quoted_price
from .provenance import downloaded_sun
from .sites import dragging
from .stress import label_of

_MOST_SCENARIOS = 3
_LIKELY_CHANGE, _LIKELY_CHANCE = 0.2, 0.05  # within which a risk counts as one that could turn an answer
_ENERGY = (a.yield_factor, a.first_year_energy_kwh, a.specific_yield_kwh_per_kwp, a.capacity_factor)


def _change(case: Case, swing: Swing) -> str:
    """In the words that a reader knows, which a multiplier's label is not."""
    varied, value = swing.assumption, swing.switch.value
    share, is_more = units.figure(abs(value / swing.now - 1), units.RATE, 1), value > swing.now
    if varied in (a.capital_cost_factor, a.capital_cost_per_kwp):
        return _("{share} more capex", share=share) if is_more else _("{share} less capex", share=share)
    if varied in (*_ENERGY, a.irradiation_kwh_m2, a.performance_ratio):
        return _("{share} more energy", share=share) if is_more else _("{share} less energy", share=share)
    if varied is a.demand_factor:
        return _("{share} more demand", share=share) if is_more else _("{share} less demand", share=share)
    if varied is a.om_factor:
        return _("{share} more O&M", share=share) if is_more else _("{share} less O&M", share=share)
    if varied.unit == units.FACTOR:
        label = {a.tariff_factor: a.tariff, a.exchange_rate_factor: a.exchange_rate}.get(varied, varied).label
        blanks = {"label": label, "share": share}
        return _('"{label}" {share} higher', **blanks) if is_more else _('"{label}" {share} lower', **blanks)
    then, now = (
        case.format_prose_value(value, varied, swing.now),
        case.format_prose_value(swing.now, varied, exact=True),
    )
    return _('"{label}" at {then} rather than {now}', label=varied.label, then=then, now=now)


def _switches(analysis: Analysis) -> Iterator[Remark]:
    case, found = analysis.case, analysis.tornadoes[analysis.case.model.foremost]
    # Where every site must pass, the margin of their total would flatter.
    of_each = [x for x in case.model.tests if x not in case.model.own_tests and x.figure is found.result]
    if any(case[TESTS[x].failing] for x in of_each):
        return
    for swing in analysis.headroom if found.now >= 0 and found.result.unit != units.PRICE else ():  # else it is a cure
        blanks = {"change": _change(case, swing), "result": found.result.label}
        if analysis.found_price and abs(swing.switch.value / swing.now - 1) < 0.01:
            yield Remark(1, _("The price that was found leaves no margin for error."), is_told_elsewhere=True)
            return
        is_near = abs(swing.switch.value / swing.now - 1) <= _LIKELY_CHANGE
        told = _("With {change}, {result} reaches zero.", **blanks)
        told = joined([told, _("That is for the sites' total. The weakest site fails sooner.") if of_each else ""])
        yield Remark(scorecard.at_stake(case, swing.size / 2, is_near), told, is_told_elsewhere=True)


def _stressed(stress: Stress) -> Remark:
    """It always comes first or nearly so, since a lender looks for it."""
    broken = [row for row in stress.rows if stress.is_broken(row)]
    names = [lowered(row.label) for row in broken if row.is_counted]
    scenarios = [lowered(label_of(row)) for row in broken if row.key == "scenario"]
    if (more := len(scenarios) - _MOST_SCENARIOS) > 0:
        scenarios[_MOST_SCENARIOS:] = [ngettext("{count} more scenario", "{count} more scenarios", more)]
    told = []
    if stress.is_broken(stress.rows[0]):
        told.append(_("The DSCR covenant is broken before any shock."))
    elif names or scenarios:
        told.append(_("The DSCR covenant breaks with: {cases}.", cases=joined([*names, *scenarios], SEMICOLON)))
    shocked = [(row.label, row.case) for row in stress.rows if row.case and (row.is_counted or row.is_harmless)]
    appraisal = next(x for x in shocked[0][1].model.appraisals if x.stress is stress.test)
    label, case = min(shocked, key=lambda x: x[1][deciding_result(appraisal, x[1])])
    npv = deciding_result(appraisal, case)
    blanks = {"shock": lowered(label), "result": npv.label, "figure": case.format_prose(npv)}
    if case.has(UNBILLED):
        told.append(_("The site loses most with {shock}: {result} is then {figure}.", **blanks))
    else:
        told.append(_("The shareholders lose most with {shock}: {result} is then {figure}.", **blanks))
    return Remark(2 + bool(broken), joined(told), is_told_elsewhere=True)


def _buyers_lose(stress: Stress, case: Case) -> Iterator[Remark]:
    """Whoever loses by a shock may stop paying, and the DSCR does not show that."""
    shocks: dict[str, list[str]] = {}
    for row in (row for row in stress.rows if row.is_counted or row.is_harmless):
        turned = (x for x in stress.failed(row) if x.of_each_site and x not in stress.failed(stress.rows[0]))
        for name in dict.fromkeys(lowered(x.party.called(case.has)) for x in turned):
            shocks.setdefault(name, []).append(lowered(row.label))
    for name, labels in shocks.items():
        told = _("The answer for {party} turns to No with: {cases}.", party=name, cases=joined(labels, SEMICOLON))
        yield Remark(1.5, told, is_told_elsewhere=True)


def _price_blanks(case: Case, found: SolvedPrice) -> dict[str, str]:
    return {
        "party": lowered(found.test.party.called(case.has)),
        "price": quoted_price(case, found.quoted, found.change, found.asked.is_ceiling),
        "share": units.figure(abs(found.change), units.RATE, 1),
    }


def _prices_needed(analysis: Analysis) -> Iterator[Remark]:
    """The lowest price at which all of the sellers' tests pass, with the loans as signed, and a buyer's highest."""
    case = analysis.case
    solved = [x.as_signed or x for x in analysis.break_even_prices if x.quoted.growth and x.test in case.model.tests]
    for found in (x for x in solved if x.asked.is_ceiling and -1 < x.change < 0):
        told = _("For {party}, the price must be {share} lower: {price}.", **_price_blanks(case, found))
        yield Remark(3.5, told, is_told_elsewhere=True)
    floors = [x for x in solved if not x.asked.is_ceiling]
    floors = [x for x in floors if x.quoted is floors[0].quoted]
    if not floors or any(math.isnan(x.change) for x in floors):
        return
    found = max(floors, key=lambda x: x.change)
    if found.change <= 0 and analysis.found_price:  # which is the lowest
        return
    if found.change <= 0:
        told = _("For {party}, the price can fall by {share}, to {price}.", **_price_blanks(case, found))
        yield Remark(0.1 + (found.change > -_LIKELY_CHANGE), told, is_told_elsewhere=True)
        return
    told = _("For {party}, the price must be {share} higher: {price}.", **_price_blanks(case, found))
    dearer = checks.if_possible(case.model, {found.vary.key: case[found.vary] * (1 + found.change)})
    turned = (
        [x for x in scorecard.failed(dearer) if x.of_each_site and x not in scorecard.failed(case)] if dearer else []
    )
    losers = listed(dict.fromkeys(lowered(x.party.called(case.has)) for x in turned))
    then = _("The answer is then No for {parties}.", parties=losers) if losers else ""
    yield Remark(3.5, joined([told, then]), is_told_elsewhere=True)


def _chance(share: float) -> str:
    """Never rounded to a certainty that it is not."""
    places = next((n for n in range(5) if 0 < round(100 * share, n) < 100), 0) if 0 < share < 1 else 0
    return units.figure(share, units.RATE, max(places, int(0 < share < 0.1)))


def _simulated(spread: MonteCarlo, case: Case) -> Iterator[Remark]:
    if spread.kept < spread.draws:
        share = _chance(1 - spread.kept / spread.draws)
        told = _(
            "{share} of the simulated futures are impossible and are left out. They may be the worst.", share=share
        )
        yield Remark(2 - spread.kept / spread.draws, told, is_told_elsewhere=True)
    chances: dict[str, float] = {}
    for test in (x for x in case.model.tests if x.is_required and spread.chances[x.key] > 0):
        name = lowered(test.party.called(case.has))
        chances[name] = max(chances.get(name, 0), spread.chances[test.key])
    if likeliest := sorted(chances.items(), key=lambda pair: -pair[1])[:2]:
        each = listed(_("{party} in {share}", party=name, share=_chance(share)) for name, share in likeliest)
        told, most = _("Of the simulated futures, the answer is No for {chances}.", chances=each), likeliest[0][1]
        yield Remark(most + (most >= _LIKELY_CHANCE), told, is_told_elsewhere=True)


def risks(analysis: Analysis) -> list[Remark]:
    """The largest first."""
    case, spread = analysis.case, analysis.monte_carlo
    found = [
        *analysis.remarks,
        *map(_stressed, analysis.stresses),
        *(x for stress in analysis.stresses for x in _buyers_lose(stress, case)),
        *_prices_needed(analysis),
        *_switches(analysis),
        *(_simulated(spread, case) if spread else ()),
        *([dragging(analysis.sites, case)] if analysis.sites else []),
        Remark(0.5, downloaded_sun(case)),
    ]
    return sorted((x for x in found if x.words), key=lambda x: -x.weight)
