"""A party and its tests. A test compares one figure with one threshold, and the party's answer follows from them."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ..assumptions.kinds import Assumption, all_of
from ..costs.capital import project_cost
from ..declare import Entry, Price
from ..declare.tables import Has
from ..formula.expression import ALWAYS, Expr, Line, Named, StudyCondition, Term, as_expr
from ..formula.functions import add_up, flag, given, if_study, where
from ..formula.section import Section
from ..language import HasTranslatableFields, Words, _
from ..units import COUNT, FOREIGN, MONEY

# By the number that a party's answer has: as programs read it, and as people do.
ANSWERS = {
    None: "–",
    "no": _("No"),
    "not judged": _("Not judged"),
    "conditional": _("Yes, but"),
    "yes": _("Yes"),
}
_DUST = 1e-9


@dataclass(frozen=True, eq=False)
class BreakEven:
    """A price that every report solves for: the one at which a test is just met."""

    price: Price
    only: StudyCondition = ALWAYS
    margin: Line | None = None  # which is zero there, if that is not the test's own figure
    lowest: bool = False  # the margin may jump or stay at zero, so the lowest price that is enough is wanted
    is_ceiling: bool = False  # the buyer gains below this price, where the sellers gain above theirs
    after_signing: bool = False  # the contracts are held, since a loan that shrinks with the price always looks covered


@dataclass(frozen=True, eq=False)
class Test(HasTranslatableFields):
    """One comparison. Several may share a name, and the test of that name passes only if they all do.

    The `label` and the `failure`, which is a clause, may have the blanks {party}, {figure}, {foreign} and {rate},
    and those of `blanks`. A yearly flag there gives its years.
    """

    party: "Party"
    name: str
    is_required: bool
    label: Words
    figure: Line
    relation: Literal["≥", "≤", "<"]
    threshold: Named | float
    failure: Words
    variant: str = ""  # tells it from the others of its name
    only: StudyCondition = ALWAYS  # the studies that have it
    arises: Expr | None = None  # the cases that have it, if not all do
    lacks: tuple[Expr, Assumption] | None = None  # when it cannot be made, and the row to fill
    holds: Expr | None = None  # decides it, where the figure may not exist
    failure_without_figure: Words = ""
    is_alarm: bool = False  # a condition that the first sentence tells even of a party whose answer is No
    rate: Named | None = None
    blanks: Mapping[str, Named] = field(default_factory=dict)
    break_evens: Sequence[BreakEven] = ()
    of_each_site: bool = False  # in a portfolio, it must pass at every site
    sized_by: Line | None = None  # changes when an edit in the workbook re-sizes the loans that it judges

    @property
    def key(self) -> str:
        return f"{self.party.key}.{self.name}"

    @property
    def shown(self) -> list[Named]:
        return [x for x in (self.figure, self.threshold, self.rate, self.sized_by) if isinstance(x, Named)]

    @functools.cached_property
    def meets(self) -> Expr:
        """Whether the figure is on the right side of the threshold, with a margin for rounding."""
        if self.holds is not None:
            return self.holds
        figure, threshold = self.figure, as_expr(self.threshold)
        dust = _DUST * (project_cost if figure.unit in (MONEY, FOREIGN) else 1 + threshold)
        sides = {"≥": figure + dust >= threshold, "≤": figure - dust <= threshold, "<": figure + dust < threshold}
        exists = given(figure) & given(threshold) if isinstance(threshold, Line) else given(figure)
        return where(exists, flag(sides[self.relation]), 0) > 0


@dataclass(frozen=True)
class Counts:
    """Whether a test arises, lacks an input and fails: each is 1 or 0, or in a portfolio a number of sites."""

    arising: Expr
    lacking: Expr
    failing: Expr


class Party:
    """Someone who gains or loses by the plant. Its `names` and its `remarks` go with the studies that they suit."""

    def __init__(
        self,
        key: str,
        name: str,
        only: StudyCondition,
        names: Mapping[StudyCondition, str] | None = None,
        remarks: Mapping[StudyCondition, str] | None = None,
        provides: Entry | None = None,
    ) -> None:
        self.key, self.only, self.names, self.remarks = key, only, {**(names or {}), ALWAYS: name}, remarks or {}
        self.name = name
        self.provides = [provides] if provides else []  # the money, for the first page
        self.section = Section(key, _("Tests: {party}", party=name))
        self.tests: dict[Test, Counts] = {}

    def called(self, has: Has) -> str:
        return next(name for only, name in self.names.items() if has(only))

    def role(self, has: Has) -> str:
        """Its name, and on what terms it is judged."""
        name, remark = self.called(has), next((x for only, x in self.remarks.items() if has(only)), "")
        return _("{label} ({unit})", label=name, unit=remark) if remark else name

    def requires(self, name: str, *comparison: Any, **how: Any) -> Test:
        """Declares a test without which the answer is No."""
        return self._add(name, True, *comparison, **how)

    def expects(self, name: str, *comparison: Any, **how: Any) -> Test:
        """Declares a condition, without which the answer is "Yes, but"."""
        return self._add(name, False, *comparison, **how)

    def _add(self, *comparison: Any, only: StudyCondition = ALWAYS, **how: Any) -> Test:
        test = Test(self, *comparison, only=all_of(self.only, only), **how)  # type: ignore[misc]

        def counted(key: str, label: str, formula: Term) -> Expr:
            key = "_".join(filter(None, (test.name, test.variant, key)))
            if test.arises is not None:
                formula = where(test.arises, formula, 0)
            label = _("{test}: {label}", test=test.figure.label, label=label)
            line = self.section.line(key, label, COUNT, if_study(test.only, formula, 0), summed=test.of_each_site)
            self.section.helper_lines.add(line)
            return if_study(test.only, line, 0)

        fails = where(test.lacks[0], 0, flag(~test.meets)) if test.lacks else flag(~test.meets)
        self.tests[test] = Counts(
            counted("arises", _("the test arises"), 1),
            counted("lacks", _("an input is lacking"), flag(test.lacks[0])) if test.lacks else as_expr(0),
            counted("fails", _("the test fails"), fails),
        )
        return test

    def count(self, what: str, is_required: bool | None = None) -> Expr:
        """The sum of one of the `Counts`, over its required tests, its conditions, or all."""
        counts = (getattr(x, what) for test, x in self.tests.items() if is_required in (None, test.is_required))
        return add_up([*counts, 0])

    def answer(self) -> Line:
        """Declares its answer, as a position in ANSWERS. Call it once, after its last test."""
        if_judged = where(self.count("failing", False) > 0, 3, 4)
        if_made = where(self.count("failing", True) > 0, 1, where(self.count("lacking", True) > 0, 2, if_judged))
        label = _("Answer: 1 No, 2 Not judged, 3 Yes but, 4 Yes")
        return self.section.helper_line("answer", label, COUNT, where(self.count("arising") > 0, if_made, 0))
