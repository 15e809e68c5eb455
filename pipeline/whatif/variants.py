"""The same project without one of its parts, to show what that part adds."""

from dataclasses import dataclass

from ..declare import Variant, Variants
from ..model.case import Case
from ..model.checks import if_possible


@dataclass(frozen=True)
class Compared:
    """A study's variants. One that is impossible has no case."""

    declared: Variants
    cases: dict[Variant, Case | None]


def compare_variants(case: Case) -> list[Compared]:
    """Each variant is another project, so its loans are sized for it."""
    model = case.model
    unsigned = model.with_signing({}) if model.signed else model
    return [
        Compared(x, {y: if_possible(unsigned, y.changes(model.values)) for y in x.others if model.has(y.only)})
        for part in model.parts
        for x in part.variants
        if model.has(x.only)
    ]
