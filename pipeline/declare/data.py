"""Data that formulas read besides assumptions, such as a year of sun. Whoever needs it says how it is made."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, Protocol

from ..assumptions.kinds import Assumption
from ..errors import Place, Problem
from ..formula.expression import Input, Values
from ..language import translatable


class Source(Protocol):
    """A study as it is being read. Only the model touches the disk."""

    values: dict[str, Any]
    path: Path

    def place(self, key: str) -> Place: ...
    def read(self, reader: Callable[..., Any], file: Assumption, *settings: Any) -> Any: ...
    def read_named(self, reader: Callable[..., Any], name: str, *settings: Any) -> Any: ...


class Data(Input):
    """Something that formulas read besides assumptions.

    `make` returns None where the study does not give it, and raises InputError where it is given wrongly.
    """

    def __init__(
        self,
        key: str,
        label: str,
        make: Callable[[Source], Any],
        *,
        made_from: Callable[[Values], Iterable[Input]],
        lacking: tuple[str, str] = ("", ""),
        replaces: Iterable[Input] = (),
        doubts: Callable[[Source], Iterable[Problem]] = lambda source: (),
        account: Callable[[Values], Iterable[str]] = lambda values: (),
    ) -> None:
        super().__init__(key, label, "")
        self.make, self.made_from, self.doubts = make, made_from, doubts
        # What is wrong and how to mend it, if a formula needs it and there is none.
        self.lacking = (translatable(lacking[0]), translatable(lacking[1]))
        self.replaces = set(replaces)  # not asked for beside it
        self.account = account  # sentences for the report, on what was read and how
