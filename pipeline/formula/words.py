"""A formula in words."""

from dataclasses import dataclass

from ..language import ENGLISH, Text, _, translate, use_language
from .expression import Line, Named, Values


@dataclass
class _Labels:
    values: Values | None
    none: str
    in_words: bool = True

    def name(self, named: Named, shift: int = 0) -> str:
        label = named.label
        if shift:
            label = _("{label}, next year", label=label) if shift > 0 else _("{label}, last year", label=label)
        return f"[{translate(label)}]"

    def range_of(self, named: Named) -> str:
        return self.name(named)

    range_to_date = range_of


def in_words(line: Line, values: Values | None = None) -> str:
    """The line's formula with labels in square brackets: for one study's values, or with every variant."""

    def spelt() -> str:
        if line.is_a_sum(values):
            return translate(_("the sum over the sites"))
        return line.formula.render(_Labels(values, line.none)).text

    with use_language(ENGLISH):
        return Text(spelt(), spelt)
