"""The inputs in which two versions of a study differ."""

import difflib
import hashlib
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..assumptions import catalogue as a
from ..assumptions.inputs import Given, ListRow, is_same
from ..assumptions.kinds import Assumption, Listing
from ..assumptions.lists import LISTS
from ..model import files

_FILE_KEYS = frozenset(x.key for x in files.NAMED_BY)


class DataFile(str):
    """The whole path of a file that a study names. It equals another that has the same content."""

    as_typed: str
    content: str

    @classmethod
    def named(cls, typed: str, folder: Path) -> "DataFile":
        path = files.located(typed, folder)
        found = cls(path or typed)
        found.as_typed, found.content = typed, files.read_path(_digest, path) if path else typed
        return found


def _digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def with_whole_paths(column: Mapping[str, Given], folder: Path) -> dict[str, Given]:
    """So that a value means the same in a study of another folder."""

    def whole(key: str, value: Any) -> Any:
        if isinstance(value, tuple) and key in LISTS:
            return tuple(ListRow({k: whole(k, x) for k, x in row.items()}, row.place, row.places) for row in value)
        return DataFile.named(value, folder) if key in _FILE_KEYS and value else value

    return {key: Given(whole(key, x.value), x.place) for key, x in column.items()}


def _comparable(value: Any) -> Any:
    return value.content if isinstance(value, DataFile) else value


def _changed_cells(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    names = (name for name in dict.fromkeys([*old, *new]) if name != "note")
    return [name for name in names if not is_same(_comparable(old.get(name)), _comparable(new.get(name)))]


@dataclass(frozen=True)
class RowChange:
    """A row of a list that was added, removed or changed."""

    name: str
    old: ListRow | None
    new: ListRow | None

    @property
    def columns(self) -> list[str]:
        return _changed_cells(self.old or {}, self.new or {})


def row_changes(listing: Listing, old: Sequence[ListRow], new: Sequence[ListRow]) -> Iterator[RowChange]:
    """Rows that have names are paired by them. The others are paired in their order, around those that are alike."""
    nameless = listing.row_name({}, 0) if not listing.by_year else None
    names = [[listing.row_name(row, 0) for row in rows] for rows in (old, new)]
    pairs: list[tuple[int | None, int | None]] = []
    if all(nameless not in x and len(set(x)) == len(x) for x in names):
        was, now = ({name: at for at, name in enumerate(x)} for x in names)
        pairs = [(was.get(name), now.get(name)) for name in was | now]
    else:
        was_text, now_text = (
            [repr([_comparable(x) for key, x in row.items() if key != "note"]) for row in x] for x in (old, new)
        )
        for _kind, start, end, first, last in difflib.SequenceMatcher(
            None, was_text, now_text, autojunk=False
        ).get_opcodes():
            pairs += itertools.zip_longest(range(start, end), range(first, last))
    for before, after in pairs:
        one, other = None if before is None else old[before], None if after is None else new[after]
        change = RowChange(
            listing.row_name(other or one or {}, 1 + (after if after is not None else before or 0)), one, other
        )
        if change.columns:
            yield change


@dataclass(frozen=True)
class Difference:
    """An input with its old and new value. A blank is None, and a list is its rows."""

    input: Assumption | Listing
    old: Any
    new: Any


def differences(old: Mapping[str, Given], new: Mapping[str, Given]) -> Iterator[Difference]:
    """In the catalogue's order, and then the lists."""
    inputs: list[Assumption | Listing] = [*a.CATALOGUE.values(), *LISTS.values()]
    for x in (x for x in inputs if x is not a.format_version):
        was, now = (getattr(given.get(x.key), "value", None) for given in (old, new))
        if isinstance(x, Listing):
            was, now = was or (), now or ()
            if len(was) != len(now) or any(map(_changed_cells, was, now)):
                yield Difference(x, was, now)
        elif not is_same(_comparable(was), _comparable(now)):
            yield Difference(x, was, now)
