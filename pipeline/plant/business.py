"""Who buys the energy. That settles which seller a study has, and whether a site is simulated."""

from collections.abc import Iterator

from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of, any_of, none_of
from ..assumptions.lists import customers, sale_periods
from ..declare import SOLD, Source
from ..errors import Problem
from ..formula.expression import POOL, StudyCondition
from ..language import _

SUPPLY_PREFIX = "hybrid"  # of the supply's lines, whose keys are public under the name of the appraisal that shows them
SUPPLY_KEY = "supply"  # of the data that only an appraisal of a site's supply makes
SUPPLIES = "supplies"  # among a study's values: whether it has such an appraisal
SUPPLIED = StudyCondition("a site is supplied hour by hour", lambda values: values[SUPPLIES])
POOLED = StudyCondition("the study is a portfolio", lambda values: POOL in values)
HOSTED = StudyCondition("a host buys the energy", lambda values: values.get(a.sells_to.key) == a.A_HOST, (a.sells_to,))
NOT_HOSTED = none_of("no host buys the energy", HOSTED)
OPERATED = all_of(SUPPLIED, NOT_HOSTED)  # one party bears the whole supply
RETAILS = all_of(OPERATED, SOLD)
# A rooftop that no appraisal sees as a seller has its own terms with the grid.
_PRODUCER = StudyCondition(
    "the plant sells to the grid",
    lambda values: not values[SUPPLIES] and (SOLD.holds(values) or a.strategy.key not in values),
)
BY_HOUR = all_of(
    _PRODUCER, any_of("the sale is simulated by the hour", a.export_limit_kw.has_value, sale_periods.has_value)
)
CURTAILED = all_of(_PRODUCER, a.curtailment.is_typed)
HAS_CUSTOMERS = customers.has_value
# Which grant a report solves for: the one for each connection if the study has it, and else the lump sum.
SEEKS_CONNECTION_GRANT = all_of(HAS_CUSTOMERS, a.grant_per_connection.is_typed)
SEEKS_LUMP_GRANT = all_of(SUPPLIED, none_of("", SEEKS_CONNECTION_GRANT, POOLED))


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
    if buyer == a.THE_GRID and supplies_a_site:
        what = _("A study of a site's supply sells to customers or to a host, and not to the grid.")
        yield Problem(place, what, _("Choose one of those. An export price pays for what the site sends to the grid."))
    elif buyer in (a.CUSTOMERS, a.A_HOST) and not supplies_a_site:
        what = _("Selling to {buyer} needs the site to be simulated hour by hour.", buyer=a.sells_to.worded(buyer))
        yield Problem(place, what, _("Add hybrid to the appraisals."))
    elif source.values.get(customers.key) and (buyer == a.A_HOST or not supplies_a_site):
        what = _('The sheet "{sheet}" has rows, and this study does not sell to customers.', sheet=customers.label)
        yield Problem(source.place(customers.key), what, _("Empty the sheet, or choose hybrid and sell to customers."))
