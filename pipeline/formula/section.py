"""A section of a model: the lines that share a key's prefix, in the order of their declaration."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ..language import HasTranslatableFields, Words
from .expression import ALWAYS, Line, StudyCondition, Term
from .series import previous


@dataclass(eq=False)
class Section(HasTranslatableFields):
    """Declares lines and results under one key prefix, and keeps them in order."""

    prefix: str
    title: Words
    only: StudyCondition = ALWAYS  # the studies that have this section
    sheet: Words = ""  # of its own in the workbook, apart from the workings
    is_copy: bool = False  # it repeats formulas that stand in another section
    lines: list[Line] = field(default_factory=list)
    results: dict[Line, StudyCondition] = field(default_factory=dict)
    helper_lines: set[Line] = field(default_factory=set)

    def line(
        self, key: str, label: str, unit: str, formula: Term, *, none: str = "n/a", note: str = "", summed: bool = False
    ) -> Line:
        """A step of the workings. `none` is what people read where it has no figure."""
        self.lines.append(Line(f"{self.prefix}.{key}", label, unit, formula, none=none, note=note, summed=summed))
        return self.lines[-1]

    def result(
        self,
        key: str,
        label: str,
        unit: str,
        formula: Term,
        *,
        none: str = "n/a",
        note: str = "",
        only: StudyCondition = ALWAYS,
        summed: bool = False,
    ) -> Line:
        """A single figure that is published under its key."""
        line = self.line(key, label, unit, formula, none=none, note=note, summed=summed)
        self.results[line] = only
        return line

    def helper_line(self, key: str, label: str, unit: str, formula: Term) -> Line:
        """A step that a spreadsheet needs on the way to a result, and whose key is not published."""
        line = self.line(key, label, unit, formula)
        self.helper_lines.add(line)
        return line

    def running_total(self, key: str, label: str, flow: Line) -> Line:
        line: Line = self.line(key, label, flow.unit, previous(lambda: line) + flow)
        return line


def lines_by_key(sections: Iterable[Section]) -> dict[str, Line]:
    """Refuses a key that is declared twice, since a workbook has one name for it. Excel ignores case in names."""
    found: dict[str, tuple[Line, Section]] = {}
    for section in sections:
        for line in section.lines:
            if earlier := found.get(line.key.casefold()):
                places = f'"{earlier[1].title}" and "{section.title}"'
                raise ValueError(f"the key {line.key} is declared twice, in {places}: give one line another key")
            found[line.key.casefold()] = line, section
    return {line.key: line for line, section in found.values()}
