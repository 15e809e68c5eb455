"""How much work a portfolio's run will be, known before any site is worked out."""

import contextlib
from collections.abc import Iterable
from typing import NamedTuple

from ..appraisals import APPRAISALS
from ..assumptions import catalogue as a
from ..assumptions import lists
from ..assumptions.findable import FIND, PRICES, SIZES
from ..assumptions.inputs import BASE, Inputs
from ..declare.appraisal import CHOSEN
from ..errors import InputError, Place
from ..model.model import Model, values_of
from ..portfolio.pool import of_no_site
from ..portfolio.pool_model import has_sites, pool_of
from ..portfolio.site_list import site_rows
from ..portfolio.work import CASES_TO_FIND_SIZES, refuse_too_much
from .requests import requests

# About how many cases of each site a report takes for each appraisal, each stress test and each search for a value.
_OF_AN_APPRAISAL, _OF_A_STRESS_TEST, _OF_A_SEARCH = 55, 300, 40


class Workload(NamedTuple):
    """The sites, and the cases of each."""

    sites: int
    asked: dict[Place, int]  # the designs, sweeps and draws, by where they are asked for
    besides: int = 0

    @property
    def site_cases(self) -> int:
        return self.sites * (sum(self.asked.values()) + self.besides)

    def refuse_if_too_much(self) -> None:
        if self.asked:
            refuse_too_much(self.sites, sum(self.asked.values()), max(self.asked, key=self.asked.__getitem__))


def workload(inputs: Inputs, scenario: str = BASE) -> Workload:
    """Nothing for one plant, or for a study that a run will refuse for another reason."""
    with contextlib.suppress(InputError):
        if has_sites(inputs.base):
            return _of_a_portfolio(inputs, scenario)
    return Workload(0, {})


def _of_a_portfolio(inputs: Inputs, scenario: str) -> Workload:
    given, found, asked = inputs.base, requests(inputs, {}, scenario), dict[Place, int]()
    values, sought = values_of(given), [x for column in (given, *inputs.scenarios.values()) for x in column.items()]
    for column in (given, *inputs.scenarios.values()):
        if sizes := [column[x.key] for x in SIZES if x.key in column and column[x.key].value is FIND]:
            asked[sizes[0].place] = CASES_TO_FIND_SIZES
    if found.goal and not asked:
        choosing = [x for x, own in inputs.scenarios.items() if own.keys() - of_no_site() and not inputs.holds_loans(x)]
        asked[found.goal.place] = found.goal.cases * (1 + len(choosing))
    for sweep in found.sweeps:
        if {x.assumption.key for x in (sweep.first, sweep.second) if x} - of_no_site():
            asked[sweep.place] = sweep.cases
    if {row["assumption"] for row in values.get(lists.uncertainty.key) or ()} - of_no_site():
        asked[given.get(a.draws.key, given[lists.uncertainty.key]).place] = int(values[a.draws.key])
    searches = len(found.break_evens) + sum(a.CATALOGUE.get(key) in PRICES and x.value is FIND for key, x in sought)
    of_appraisals = (_OF_AN_APPRAISAL + _OF_A_STRESS_TEST * bool(APPRAISALS[x].stress) for x in values[CHOSEN])
    besides = sum(of_appraisals) + _OF_A_SEARCH * searches
    return Workload(len(site_rows(given, inputs.path.parent)[0]), asked, besides)


def refuse_too_many_cases(model: Model, keys: Iterable[str], cases: int, place: Place) -> None:
    """For a program's own what-ifs."""
    if (pool := pool_of(model)) and set(keys) - of_no_site():
        refuse_too_much(len(pool.rows), cases, place)
