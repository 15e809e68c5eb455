"""The scorecard on the sheet Summary. Its figures, outcomes and answers are live."""

from collections.abc import Callable
from dataclasses import replace

from ... import units
from ...formula.expression import Named, literal
from ...language import _, derived, verbatim
from ...layout.exhibits import figures, headed
from ...layout.scorecard import FAIL, HEADS, LACKING, PASS, label_of
from ...parties import PARTIES, TESTS
from ...parties.party import ANSWERS, Test
from ...review.scorecard import outcome
from ..styles import Page, height_for, number_format
from .checks import Checks

WIDTHS = (24, 12, 40, 16, 16, 13)
_RATE = verbatim("{rate}")
RESIZED = _("An edit has re-sized the loans or moved their repayments, so these are no longer the loans of the run.")


class Scorecard:
    """`if_shown` blanks a formula under the name of a scenario that needs a new run."""

    def __init__(self, page: Page, checks: Checks, if_shown: Callable[[str], str]) -> None:
        self.page, self.as_run, self.addresses, self.if_shown = page, checks.as_run, checks.addresses, if_shown
        self.case = checks.as_run.picker.case

    def write(self, row: int) -> int:
        """Returns the row after its last."""
        page, case, top = self.page, self.case, row
        for column, head in enumerate(HEADS):
            page.put(row, column, head, "head right" if column in (3, 4) else "head indent" if column == 5 else "head")
        words = ",".join(map(literal, ANSWERS.values()))
        for party in case.model.parties:
            first, answer = row + 1, PARTIES[party]
            for test in (x for x in case.model.tests if x.party is party):
                row = self._test(row + 1, test, "bold" if row < first else "")
            page.put(first, 0, party.role(case.has), "bold wrap")
            page.set_height(first, max(page.heights[first], height_for([(party.role(case.has), WIDTHS[0] - 2)])))
            shown = list(ANSWERS.values())[int(case[answer])]
            page.put(first, 1, shown, "bold", formula=self.if_shown(f"CHOOSE({answer.key}+1,{words})"))
        page.colour_words((top + 1, 1, row, 1), bad=[ANSWERS["no"], ANSWERS["conditional"]])
        page.colour_words((top + 1, 5, row, 5), good=[PASS], bad=[FAIL, LACKING])
        return row + 1

    def _label(self, test: Test) -> tuple[str, str]:
        """With its rate live. It stands in a cell, since it may hold the user's name for a currency."""

        def worded(rate: str) -> str:
            label, unit = label_of(self.case, test, rate), test.figure.unit
            return label if unit in (units.RATE, units.TIMES) else headed(self.case, label, unit)

        if not test.rate:
            return worded(""), ""
        parts = (
            derived(lambda x: x.partition(_RATE)[0], worded(_RATE)),
            derived(lambda x: x.partition(_RATE)[2], worded(_RATE)),
        )
        before, after = (self.as_run.kept(test.figure.label, [x]) for x in parts)
        return worded(""), f'{before.formula}&ROUND(100*{test.rate.key},4)&"%"&{after.formula}'

    def _test(self, row: int, test: Test, style: str) -> int:
        page, counts, found = self.page, TESTS[test], outcome(self.case, test)
        arising, lacking, failing = (self.addresses.formula(x, page.name) for x in vars(counts).values())
        style, (label, formula) = f"{style} plain", self._label(test)
        page.put(row, 2, label, f"{style} wrap {'strong' * test.is_required}", formula=formula)
        page.set_height(row, height_for([(label, WIDTHS[2])]))
        arises, shown = self.case[counts.arising], figures([found.figure, found.threshold], test.figure)
        for column, source, figure, sign in zip(
            (3, 4), (test.figure, test.threshold), shown, ("", test.relation), strict=True
        ):
            number = number_format(figure.unit, figure.places)
            number = f'"{sign} "{number};"{sign} -"{number}' if sign else number
            figure = replace(figure, none=getattr(source, "none", figure.none))
            if isinstance(source, Named) and test in self.case.model.own_tests:
                formula = self.if_shown(f'IF({arising}>0,{source.key},"–")')
                page.put(row, column, figure.shown if arises else "–", f"{style} right", number, formula)
            else:
                page.put(
                    row,
                    column,
                    figure.shown if arises or test in self.case.model.own_tests else "–",
                    f"{style} right",
                    number,
                )
        word = {True: PASS, False: FAIL, None: LACKING}[found.passed] if arises else "–"
        judged = f"IF({failing}>0,{literal(FAIL)},IF({lacking}>0,{literal(LACKING)},{literal(PASS)}))"
        page.put(row, 5, word, f"{style} indent", formula=self.if_shown(f'IF({arising}>0,{judged},"–")'))
        if not (mark := test.sized_by):
            return row
        then = self.as_run.kept(mark.label, [x[mark] for x in self.as_run.picker.cases.values()]).formula
        formula = f'IF(ABS({mark.key}-{then})>1E-6*ABS({then}),{literal(RESIZED)},"")'
        page.paragraph(row + 1, range(2, len(WIDTHS)), "", sum(WIDTHS[2:]), "strong", self.if_shown(formula))
        page.set_height(row + 1, height_for([(RESIZED, sum(WIDTHS[2:]))]))
        page.colour_words((row + 1, 2, row + 1, 2), bad=[RESIZED])
        return row + 1
