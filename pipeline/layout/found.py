"""The sentences on the values that a run has found."""

import math
from collections.abc import Iterator

from ..assumptions import catalogue as a
from ..assumptions.findable import GRANTS
from ..assumptions.kinds import Assumption
from ..costs import capital
from ..language import _, joined, listed, lowered, ngettext
from ..model.case import Case
from ..plant import battery, energy
from ..sale.sales import RENT, TARIFF, first_tariff, levelised_tariff
from ..whatif.analysis import Analysis
from ..whatif.found_price import FoundPrice
from .headroom import quoted_price
from .scorecard import label_of


def _sizes(case: Case, found: dict[str, float]) -> Iterator[str]:
    if a.capacity_kwp.key in found:
        size = case.format_prose(a.capacity_kwp)
        yield _("{size} of solar", size=size) if case[energy.capacity] else _("no solar")
    if any(x.key in found for x in battery.SIZED_BY):
        size = case.format_prose_value(case[battery.kwh], a.battery_total_kwh, exact=True)
        yield _("a battery of {size}", size=size) if case[battery.exists] else _("no battery")
    if a.generator_kw.key in found:
        size, sets = case.format_prose(a.generator_kw), int(case[a.generator_count])
        several = _("{count} generators of {size}", count=sets, size=size)
        some = _("a generator of {size}", size=size) if sets == 1 else several
        yield some if case[a.generator_kw] else _("no generator")


def _at(case: Case, price: Assumption, value: float) -> str:
    """Another value of the price, as page 1 quotes it."""
    if price is a.tariff_factor:
        return case.format_prose_value(case[first_tariff] * value / case[price], a.tariff)
    return case.format_prose_value(value, price, exact=True)


def _price(case: Case, price: Assumption) -> str:
    if price not in GRANTS and case[price] <= price.valid.inside()[0]:
        return _('The seller\'s tests pass whatever "{label}" is.', label=price.label)
    if price in (a.tariff, a.tariff_factor):
        is_mean = price is a.tariff_factor or not math.isclose(case[first_tariff], case[price])
        blanks = {
            "price": quoted_price(case, TARIFF),
            "flat": case.format_prose(levelised_tariff),
            "value": case.format_prose(price),
        }
        told = _("The tariff must be {price}.", **blanks)
        if not math.isclose(case[levelised_tariff], case[first_tariff], rel_tol=1e-3):
            told = _("The tariff must be {price}, which is the same as a flat {flat}.", **blanks)
        return joined([told, _('For that, "{label}" is {value}.', label=price.label, **blanks) if is_mean else ""])
    if price is a.fixed_payment:
        return _("The fixed payment must be {price}.", price=quoted_price(case, RENT))
    if not case[price]:
        return _("No grant is needed.")
    return _("The {grant} must be {amount}.", grant=lowered(price.label), amount=case.format_prose(price))


def opening(analysis: Analysis) -> str:
    """The answer to what the scenario itself asked to find. Nothing if it asked for nothing."""
    case, found = analysis.case, analysis.inputs.found_in(analysis.scenario)
    told = [_("Build {sizes}.", sizes=listed(sizes))] if (sizes := list(_sizes(case, found))) else []
    if a.capacity_kwp.key in found and not (case[energy.capacity] or case[battery.exists]):
        told = [_("The best is to build no solar plant.")]
    if a.capacity_kwp.key in found and case.has(a.roof_area_m2.has_value):
        told += [_("That fills the roof.")] if case[energy.capacity] > 0.98 * case[energy.roof_kwp] else []
    if analysis.sites and analysis.scenario in analysis.inputs.how_found:
        sized = ngettext(
            "Sized for its {count:,} site, the plan is {size} of solar, for a capex of {cost}.",
            "With each of the {count:,} sites sized for itself, the plan is {size} of solar, for a capex of {cost}.",
            len(analysis.sites.pool.rows),
            size=case.format_prose(energy.capacity),
            cost=case.format_prose(capital.project_cost),
        )
        told = [sized]
    return joined([*told, _price(case, analysis.found_price.price) if analysis.found_price else ""])


def what_sets_the_price(case: Case, found: FoundPrice) -> Iterator[str]:
    if test := found.set_by:
        blanks = {"party": lowered(test.party.called(case.has)), "test": label_of(case, test)}
        years = next((found.just_below.years(x) for x in test.blanks.values() if x.axis), "")
        if years:
            yield _("One test sets the price, that of {party}: {test}, in {years}.", years=years, **blanks)
        else:
            yield _("One test sets the price, that of {party}: {test}.", **blanks)
    if not math.isnan(outside := found.with_replacements_outside):
        yield _(
            'That year has a replacement. With "{label}" set to "{no}", {price} would do.',
            label=a.replacements_in_dscr.label,
            no=a.replacements_in_dscr.worded("no"),
            price=_at(case, found.price, outside),
        )
    if mended := found.conditions:
        tests = listed(lowered(label_of(case, x)) for x in mended)
        yield _(
            "At {price}, this would pass too: {tests}.", price=_at(case, found.price, max(mended.values())), tests=tests
        )
