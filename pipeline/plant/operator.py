"""Where a study supplies a site hour by hour, the plant is its operator's: it sells what is served, and buys fuel.

The appraisal that simulates the site fills these in.
"""

from ..formula.expression import Slot, StudyCondition

KEY = "supply"  # of the data that only such an appraisal makes
SUPPLIED = StudyCondition("a site is supplied hour by hour", lambda values: KEY in values)

served_kwh = Slot()
spilled_kwh = Slot()
generator_cost = Slot(axis=None)
generator_om = Slot()  # before escalation
replacement = Slot()  # of the battery and the generator, before inflation
credit = Slot()  # for their unworn share at the end, before inflation
purchases = Slot()  # fuel and the grid's bill, less any export income
