"""The outputs folder. Files are replaced whole or not at all, and nothing that a person made is written over."""

import contextlib
import hashlib
import itertools
import json
import os
import re
import signal
import threading
import uuid
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ..assumptions.inputs import RESULTS_SHEETS
from ..assumptions.names import clean_text
from ..errors import InputError
from ..read.package import open_package

INDEX = "index.html"
_RECORD = ".study.json"  # in each study's folder: its source, its index entry, and the fingerprints of our files
_RESERVED = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
Content = Iterable[bytes]


def _fingerprint(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _free_name(path: Path, word: str) -> Path:
    names = (path.with_name(f"{path.stem} ({word}{f' {n}' * (n > 1)}){path.suffix}") for n in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name))


@contextlib.contextmanager
def _staged(folder: Path) -> Iterator[Callable[[Content], Path]]:
    """Gives a function that writes a hidden file. Whatever has not been moved into place by the end is removed."""
    made: list[Path] = []

    def stage(content: Content) -> Path:
        made.append(folder / f".{uuid.uuid4().hex[:12]}.tmp")
        with made[-1].open("xb") as stream:
            stream.writelines(content)
            stream.flush()
            os.fsync(stream.fileno())  # a full disk must show now, before the last good file is given up
        return made[-1]

    try:
        yield stage
    finally:
        for path in made:
            path.unlink(missing_ok=True)


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Holds Ctrl-C back, so that a study's files are all old or all new."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    pressed = []
    before = signal.signal(signal.SIGINT, lambda *_: pressed.append(True))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
    if pressed:
        raise KeyboardInterrupt


def create(path: Path, content: bytes) -> bool:
    """Write a new file. False, with nothing written, if there already is one."""
    if os.path.lexists(path):
        return False
    path.parent.mkdir(parents=True, exist_ok=True)
    with _staged(path.parent) as stage:
        os.replace(stage([content]), path)
    return True


def _record(folder: Path) -> dict[str, Any]:
    with contextlib.suppress(OSError, ValueError):
        record = json.loads((folder / _RECORD).read_bytes())
        kinds = {"source": str, "title": str, "sentences": list, "problems": list, "files": dict, "fingerprints": dict}
        if isinstance(record, dict) and all(isinstance(record.get(key), kind) for key, kind in kinds.items()):
            return record
    return {}


def _is_study(path: Path) -> bool:
    """Whether a file is a workbook, and not one of results."""
    try:
        return not set(RESULTS_SHEETS) & set(open_package(path, lambda name: False).sheet_names)
    except InputError:
        return False


class Outputs:
    def __init__(self, root: Path, inputs: Collection[Path]) -> None:
        self.root, self.inputs = root, [path for path in inputs if path.exists()]
        self._taken: set[str] = set()
        self._stale: dict[str, list[str]] = {}

    def _source(self, study: Path) -> str:
        """Relative, so that inputs and outputs can be moved together."""
        try:
            return Path(os.path.relpath(study.resolve(), self.root.resolve())).as_posix()
        except ValueError:  # on another drive
            return study.resolve().as_posix()

    def folder_of(self, study: Path) -> Path:
        """The folder of the study's name, unless that is another study's or holds an input."""
        name = study.stem.rstrip(" .") or "study"
        name += "_" * bool(_RESERVED.fullmatch(name) or name.casefold() == INDEX)
        for number in itertools.count(1):
            folder = self.root / (name if number == 1 else f"{name}-{number}")
            owner = _record(folder).get("source")
            is_others = owner not in (None, self._source(study)) and (self.root.resolve() / owner).exists()
            in_the_way = folder / f"{study.stem}.xlsx"
            holds_input = in_the_way.is_file() and (
                any(map(in_the_way.samefile, self.inputs)) or (not owner and _is_study(in_the_way))
            )
            if not (is_others or holds_input or folder.is_file() or folder.name.casefold() in self._taken):
                self._taken.add(folder.name.casefold())
                return folder
        raise AssertionError

    def save(
        self, study: Path, folder: Path, files: Mapping[str, Content], entry: Mapping[str, Any]
    ) -> tuple[dict[str, Path], list[str]]:
        """Write a study's files. Returns where each went, and what the user must be told."""
        folder.mkdir(parents=True, exist_ok=True)
        ours, told, written = dict(_record(folder).get("fingerprints", {})), list[str](), {}
        with _staged(folder) as stage:
            staged = {name: stage(content) for name, content in files.items()}
            fingerprints = {name: _fingerprint(path) for name, path in staged.items()}
            with _uninterrupted():
                for name, path in staged.items():
                    written[name] = _put(path, folder / name, {ours.get(name), fingerprints[name]}, told)
                kept = {written[name].name: fingerprint for name, fingerprint in fingerprints.items()}
                for name in set(ours) - set(kept):
                    if name in files or not _dropped(folder / Path(name).name, ours[name]):
                        kept[name] = ours[name]
                links = {label: written[name].name for label, name in entry["files"].items()}
                record = {**entry, "source": self._source(study), "problems": [], "files": links, "fingerprints": kept}
                os.replace(stage([json.dumps(record, indent=1).encode()]), folder / _RECORD)
        return written, told

    def mark_stale(self, folder: Path, problems: list[str]) -> bool:
        """Note that a study's results, which stay as they are, are out of date. False if it has none."""
        if record := _record(folder):
            self._stale[folder.name] = problems  # for this run's index, even if the disk is full
            with contextlib.suppress(OSError), _staged(folder) as stage:
                os.replace(stage([json.dumps(record | {"problems": problems}, indent=1).encode()]), folder / _RECORD)
        return bool(record)

    def entries(self) -> list[dict[str, Any]]:
        """For the index: every study that has results here, from this run or an earlier one."""
        folders = sorted(self.root.iterdir(), key=lambda path: path.name.casefold()) if self.root.is_dir() else []
        return [
            record
            | {
                "source": clean_text(record["source"].rpartition("/")[2]),
                "problems": self._stale.get(folder.name, record["problems"]),
                "files": {label: f"{folder.name}/{name}" for label, name in record["files"].items()},
            }
            for folder in folders
            if (record := _record(folder))
        ]

    def save_index(self, page: str) -> Path:
        self.root.mkdir(parents=True, exist_ok=True)
        path = self.root / INDEX
        # Someone else's page of this name is kept.
        if path.is_file() and page.partition("<style>")[0].encode() not in path.read_bytes()[:2000]:
            path.rename(_free_name(path, "kept"))
        with _staged(self.root) as stage:
            os.replace(stage([page.encode("utf-8", "replace")]), path)
        return path


def _is_open(path: Path) -> bool:
    """Outside Windows an open workbook can be replaced, and the old one would then be saved over it."""
    return os.name != "nt" and any(path.with_name(lock.format(path.name)).exists() for lock in ("~${}", ".~lock.{}#"))


def _put(staged: Path, target: Path, ours: Collection[str | None], told: list[str]) -> Path:
    """Move a file into place. A changed workbook there is kept, and one that is open in Excel is left alone."""
    if not _is_open(target):
        with contextlib.suppress(PermissionError):
            if target.exists() and target.suffix in (".xlsx", ".csv") and _fingerprint(target) not in ours:
                target.rename(kept := _free_name(target, "edited"))
                told.append(f'{target.name} had been changed, so it is kept as "{kept.name}".')
            os.replace(staged, target)
            return target
    os.replace(staged, other := _free_name(target, "new"))
    told.append(f'{target.name} is open or locked, so it keeps the old results. The new ones are in "{other.name}".')
    return other


def _dropped(path: Path, fingerprint: str) -> bool:
    """Remove a file of an earlier run, unless it is changed or open. True if it is no longer ours to watch."""
    with contextlib.suppress(OSError):
        if path.is_file() and _fingerprint(path) == fingerprint and not _is_open(path):
            path.unlink()
        return not _is_open(path)
    return False
