"""What should hold of a study, and what would mislead in it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from ..assumptions.kinds import Assumption
from ..formula.expression import ALWAYS, Expr, Input, Line, StudyCondition, Values, walk
from ..language import HasTranslatableFields, Words
from .findings import Findings
from .tables import Entry


@dataclass(frozen=True, eq=False)
class Rule(HasTranslatableFields):
    """Something that should hold. Every rule is also a live check in the results workbook.

    A broken "refuse" stops the study, a "warn" is reported, and a "balance" guards the model's own arithmetic.
    """

    kind: Literal["refuse", "warn", "balance"]
    label: Words  # what holds when all is well
    holds: Expr
    broken: Words = ""  # what is wrong otherwise
    remedy: Words = ""
    about: tuple[Assumption | Line, ...] = ()
    only: StudyCondition = ALWAYS
    in_what_ifs: bool = False  # a warning that also holds for the values that a what-if tries


@dataclass(frozen=True, eq=False, kw_only=True)
class Caution(HasTranslatableFields):
    """Something that flatters a study or puts it at risk, and that is told with its effect.

    `instead` gives a supposition, such as "With a life of 10 years", and the values that go with it, by key.
    """

    applies: Expr
    what: Callable[[Findings], str]
    remedy: Words = ""
    about: tuple[Input, ...] = ()  # the first that has a cell gives the place
    only: StudyCondition = ALWAYS
    instead: Callable[[Findings], tuple[str, Mapping[str, Any]]] | None = None
    shown_on: Sequence[Entry | Line] = ()  # results that show its effect better than the appraisal's own gauge
    moves_price: bool = False  # its effect on the break-even tariff is given too
    explains: Sequence[Assumption] = ()  # why these change no figure, so that they need no warning of their own
    warns: StudyCondition = ALWAYS  # in other studies it is only a remark in the report
    weight: float = 0  # among the first page's risks, besides its effect. From 1, it could turn an answer


@dataclass(frozen=True)
class Caveat(HasTranslatableFields):
    """Why a change to one of `about` alone misleads. A tornado leaves them out, and any other what-if is warned."""

    about: tuple[Assumption, ...]
    only: StudyCondition
    what: Words
    remedy: Words
    unless: tuple[Input, ...] = ()  # changing one of these as well answers it
    through: Expr | None = None  # only the results that are made from this are misled

    def misleads(self, results: Iterable[Expr] | None, values: Values) -> bool:
        """Whether it applies to a what-if on these results, or on all."""
        return self.through is None or results is None or self.through in walk(results, values)
