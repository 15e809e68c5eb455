"""What kind of business a study is: who buys the energy, and whether a site is simulated."""

from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of, any_of, none_of
from ..assumptions.lists import customers, sale_periods
from ..declare import SOLD
from ..formula.expression import POOL, StudyCondition

SUPPLY_PREFIX = "hybrid"  # of the supply's lines, whose keys are public under the name of the appraisal that shows them
SUPPLY_KEY = "supply"  # of the data that only an appraisal of a site's supply makes
SUPPLIES = "supplies"  # among a study's values: whether it has such an appraisal
NEEDS_A_TARIFF = "needs a tariff"  # among them too: whether an appraisal has no meaning without one
SUPPLIED = StudyCondition("a site is supplied hour by hour", lambda values: values[SUPPLIES])
POOLED = StudyCondition("the study is a portfolio", lambda values: POOL in values)
HOSTED = StudyCondition("a host buys the energy", lambda values: values.get(a.sells_to.key) == a.A_HOST, (a.sells_to,))
NOT_HOSTED = none_of("no host buys the energy", HOSTED)
UNBILLED = StudyCondition(
    "the site buys the plant for its own use", lambda values: values.get(a.sells_to.key) == a.OWN_USE, (a.sells_to,)
)
BILLED = none_of("the energy is billed", UNBILLED)
SAVES_FOR_A_SITE = any_of("the site keeps its generator and its grid bill", HOSTED, UNBILLED)
OPERATED = all_of(
    SUPPLIED, none_of("no site keeps its own supply", SAVES_FOR_A_SITE)
)  # one party bears the whole supply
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
