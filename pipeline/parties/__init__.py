"""Who gains: a file to each party, with its tests. They do no input or output. Internal."""

from .. import appraisals
from ..formula.section import lines_by_key
from . import buyer, country, customers, lenders, project, released, shareholders, site

# Each party with the line that gives its answer.
PARTIES = {x.party: x.party.answer() for x in (project, shareholders, lenders, buyer, customers, site, country)}
TESTS = {test: counts for party in PARTIES for test, counts in party.tests.items()}
SECTIONS = [*(party.section for party in PARTIES), *released.SECTIONS.values()]
LINES = appraisals.LINES | lines_by_key(SECTIONS)
