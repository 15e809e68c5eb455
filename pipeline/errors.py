"""What is wrong with a user's input, where it is, and how to mend it."""

from collections.abc import Iterable
from dataclasses import dataclass

MOST_PROBLEMS_SHOWN = 100


@dataclass(frozen=True)
class Place:
    """A file, and within it a sheet and a cell ("B7") or a line ("line 12")."""

    file: str = ""
    sheet: str = ""
    cell: str = ""

    def __str__(self) -> str:
        cell = f"cell {self.cell}" if self.sheet and self.cell else self.cell
        return ", ".join(part for part in (self.file, self.sheet and f"sheet {self.sheet}", cell) if part)


@dataclass(frozen=True)
class Problem:
    """One refusal, warning or notice. `what` and `mend` are whole sentences."""

    place: Place
    what: str
    mend: str = ""

    def __str__(self) -> str:
        where = str(self.place)
        return f"{where + ': ' if where else ''}{self.what} {self.mend}".rstrip()


class InputError(ValueError):
    """The input was refused. The message lists every problem, each with its place and its mend."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:MOST_PROBLEMS_SHOWN]]
        if len(self.problems) > MOST_PROBLEMS_SHOWN:
            lines.append(f"... and {len(self.problems) - MOST_PROBLEMS_SHOWN} more.")
        return "\n".join(lines)


def refusal(place: Place, what: str, mend: str) -> InputError:
    """An error with a single problem."""
    return InputError([Problem(place, what, mend)])
