"""What should hold of a study, and what would mislead in it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from ..assumptions.kinds import Assumption
from ..formula.expression import ALWAYS, Expr, Fact, Input, Line, Values, walk
from ..language import Worded, Words


@dataclass(frozen=True, eq=False)
class Rule(Worded):
    """Something that should hold. Every rule is also a live check in the results workbook.

    A broken "refuse" stops the study, a "warn" is reported, and a "balance" guards the model's own arithmetic.
    """

    kind: Literal["refuse", "warn", "balance"]
    label: Words  # what holds when all is well
    holds: Expr
    broken: Words = ""  # what is wrong otherwise
    mend: Words = ""
    about: tuple[Assumption | Line, ...] = ()
    only: Fact = ALWAYS
    in_what_ifs: bool = False  # a warning that also holds for the values that a what-if tries


@dataclass(frozen=True)
class Caveat(Worded):
    """Why a change to one of `about` alone misleads. A tornado leaves them out, and any other what-if is warned."""

    about: tuple[Assumption, ...]
    only: Fact
    what: Words
    mend: Words
    unless: tuple[Input, ...] = ()  # changing one of these as well answers it
    through: Expr | None = None  # only the results that are made from this are misled

    def misleads(self, results: Iterable[Expr] | None, values: Values) -> bool:
        """Whether it applies to a what-if on these results, or on all."""
        return self.through is None or results is None or self.through in walk(results, values)
