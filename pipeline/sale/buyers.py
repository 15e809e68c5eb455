"""Which buyer goes with which appraisals and lists."""

from collections.abc import Iterator

from ..assumptions import catalogue as a
from ..assumptions.lists import customers, sale_periods
from ..declare import Source
from ..errors import Problem
from ..language import _
from ..plant.business import NEEDS_A_TARIFF, SUPPLIES


def problems(source: Source) -> Iterator[Problem]:
    """A buyer that does not go with the study's appraisals or lists."""
    buyer, place = source.values.get(a.sells_to.key), source.place(a.sells_to.key)
    supplies_a_site = source.values[SUPPLIES]
    for term in (sale_periods, a.curtailment) if supplies_a_site else ():
        if source.values.get(term.key):
            what = _(
                '"{label}" is for a plant that sells to the grid, and this study supplies a site.', label=term.label
            )
            yield Problem(source.place(term.key), what, _("Clear it, or take hybrid out of the appraisals."))
    if buyer == a.OWN_USE and source.values[NEEDS_A_TARIFF]:
        what = _("Own use has no tariff, and one of the appraisals is about the price at which the energy is sold.")
        yield Problem(place, what, _("Keep hybrid with cash_flow or finance."))
    if buyer == a.THE_GRID and supplies_a_site:
        what = _("A study of a site's supply sells to customers or to a host, and not to the grid.")
        yield Problem(place, what, _("Choose one of those. An export price pays for what the site sends to the grid."))
    elif buyer == a.OWN_USE and not supplies_a_site:
        what = _("Own use needs the site to be simulated hour by hour.")
        yield Problem(place, what, _("Add hybrid to the appraisals."))
    elif buyer in (a.CUSTOMERS, a.A_HOST) and not supplies_a_site:
        what = _("Selling to {buyer} needs the site to be simulated hour by hour.", buyer=a.sells_to.worded(buyer))
        yield Problem(place, what, _("Add hybrid to the appraisals."))
    elif source.values.get(customers.key) and (buyer in (a.A_HOST, a.OWN_USE) or not supplies_a_site):
        what = _('The sheet "{sheet}" has rows, and this study does not sell to customers.', sheet=customers.label)
        yield Problem(source.place(customers.key), what, _("Empty the sheet, or choose hybrid and sell to customers."))
