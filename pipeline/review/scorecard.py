"""A case's tests as they came out, and each party's answer."""

import math
from dataclasses import dataclass
from typing import Any

from ..assumptions import catalogue as a
from ..costs import capital
from ..formula.expression import as_expr
from ..model.case import Case
from ..parties import PARTIES, TESTS
from ..parties.party import ANSWERS, Party, Test
from ..parties.released import VERDICTS
from ..portfolio.site_table import worst_site
from ..units import FOREIGN


@dataclass(frozen=True)
class Outcome:
    """One test's result. In a portfolio, a site's test has the figures of the site that does worst."""

    test: Test
    passed: bool | None  # None if it lacks an input
    case: Case
    site: str = ""
    failing_sites: int = 0
    sites: int = 0

    @property
    def figure(self) -> float:
        return self.case[self.test.figure]

    @property
    def threshold(self) -> float:
        return self.case[as_expr(self.test.threshold)]


def outcome(case: Case, test: Test) -> Outcome:
    counts = TESTS[test]
    passed = False if case[counts.failing] else None if case[counts.lacking] else True
    if test in case.model.own_tests or not case[counts.arising]:
        return Outcome(test, passed, case)
    name, site = worst_site(case, test)
    return Outcome(test, passed, site, name, int(case[counts.failing]), int(case[counts.arising]))


def outcomes(case: Case) -> list[Outcome]:
    """Those of the tests that arise."""
    return [outcome(case, test) for test in case.model.tests if case[TESTS[test].arising]]


def failed(case: Case) -> list[Test]:
    """The required tests that fail."""
    return [test for test in case.model.tests if test.is_required and case[TESTS[test].failing]]


def answers(case: Case) -> dict[Party, str]:
    """The answer of each party whose tests arise, as programs read it."""
    found = {party: list(ANSWERS)[int(case[PARTIES[party]])] for party in case.model.parties}
    return {party: answer for party, answer in found.items() if answer}


def tests_by_key(case: Case) -> dict[str, dict[str, Any]]:
    """For programs. Of the comparisons that share a key, the first that does not pass stands for all."""
    by_key: dict[str, list[Outcome]] = {}
    for x in outcomes(case):
        by_key.setdefault(x.test.key, []).append(x)
    return {
        x.test.key: {
            "party": x.test.party.key,
            "required": x.test.is_required,
            "figure": x.figure,
            "threshold": x.threshold,
            "passed": x.passed,
        }
        for x in (min(same, key=lambda x: (False, None, True).index(x.passed)) for same in by_key.values())
    }


def verdicts(case: Case) -> dict[str, bool | None]:
    found = {x.name: case[VERDICTS[x.name]] for x in case.model.appraisals}
    return {name: None if math.isnan(x) else bool(x) for name, x in found.items()}


def at_stake(case: Case, loss: float, turns_an_answer: bool) -> float:
    """How much a risk matters: its loss of NPV as a share of the capex, and 1 more if it could turn an answer to No."""
    loss *= case[a.exchange_rate] if case.model.npv.unit == FOREIGN else 1
    return turns_an_answer + min(max(loss, 0) / (case[capital.project_cost] or math.inf), 1)
