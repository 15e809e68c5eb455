"""A formula in words."""

from dataclasses import dataclass

from .expression import Line, Named, Values


@dataclass
class _Labels:
    values: Values | None
    none: str
    in_words: bool = True

    def name(self, named: Named, shift: int = 0) -> str:
        return f"[{named.label}{('', ', next year', ', last year')[shift]}]"

    def whole(self, named: Named) -> str:
        return self.name(named)


def in_words(line: Line, values: Values | None = None) -> str:
    """The line's formula with labels in square brackets: for one study's values, or with every variant."""
    return line.formula.spell(_Labels(values, line.none)).text
