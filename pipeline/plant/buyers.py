"""Who buys the energy. That settles which seller a study has, and whether a site is simulated."""

from ..formula.expression import StudyCondition

SUPPLY_PREFIX = "hybrid"  # of the supply's lines, whose keys are public under the name of the appraisal that shows them
SUPPLY_KEY = "supply"  # of the data that only an appraisal of a site's supply makes
SUPPLIED = StudyCondition("a site is supplied hour by hour", lambda values: SUPPLY_KEY in values)
