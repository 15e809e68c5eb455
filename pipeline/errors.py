"""What is wrong with a user's input, where it is, and how to mend it."""

import contextlib
import errno
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from .language import ENGLISH, Text, _, joined, labelled, translate, use_language

MOST_PROBLEMS_SHOWN = 100


@dataclass(frozen=True)
class Place:
    """A file, and within it a sheet and a cell ("B7") or a line ("line 12")."""

    file: str = ""
    sheet: str = ""
    cell: str = ""

    def __str__(self) -> str:
        cell = _("cell {cell}", cell=self.cell) if self.sheet and self.cell else self.cell
        return joined([self.file, self.sheet and _("sheet {sheet}", sheet=self.sheet), cell], ", ")


@dataclass(frozen=True)
class Problem:
    """One refusal, warning or notice. `what` and `remedy` are whole sentences."""

    place: Place
    what: str
    remedy: str = ""

    def __str__(self) -> str:
        return labelled(str(self.place), joined([self.what, self.remedy]))

    @property
    def mend(self) -> str:
        """The remedy, under the name that programs written for release 0.2 use."""
        return self.remedy


class InputError(ValueError):
    """The input was refused. The message lists every problem, each with its place and its remedy."""

    language = ENGLISH  # of its message: the study's own, once that is known

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(self.problems)

    @property
    def lines(self) -> list[str]:
        lines = [str(problem) for problem in self.problems[:MOST_PROBLEMS_SHOWN]]
        if len(self.problems) > MOST_PROBLEMS_SHOWN:
            lines.append(_("... and {count} more.", count=len(self.problems) - MOST_PROBLEMS_SHOWN))
        return lines

    def __str__(self) -> str:
        with use_language(self.language):
            return "\n".join(map(translate, self.lines))


@contextlib.contextmanager
def refusing_in(language: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.language = language
        raise


def reason_for(error: OSError) -> str:
    """The system's own words are not in the reader's language, so the commonest are ours."""
    ours = {
        errno.EACCES: _("Permission denied"),
        errno.ENOENT: _("No such file or directory"),
        errno.ENOSPC: _("No space left on device"),
        errno.ENOTDIR: _("Not a directory"),
        errno.EROFS: _("Read-only file system"),
    }
    reason = error.strerror or str(error)
    return Text(reason, lambda: translate(ours.get(error.errno or 0, reason)))


def refusal(place: Place, what: str, remedy: str) -> InputError:
    """An error with a single problem."""
    return InputError([Problem(place, what, remedy)])


class LacksCoordinates(InputError):
    """A file of irradiance that could be read if the study gave its place."""
