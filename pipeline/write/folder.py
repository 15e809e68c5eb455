"""The outputs folder. Files are replaced whole or not at all, and nothing that a person made is written over."""

import contextlib
import itertools
import json
import os
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..assumptions.results_labels import are_of_results
from ..errors import InputError, reason_for
from ..language import _, translate
from ..parse.names import clean_text
from ..parse.package import open_package
from ..retry import patiently
from .disk import Content, Stage, folded, free_name, is_same, make_folder, move, staging, uninterrupted
from .fingerprints import OF_CONTENT, fingerprint, is_among

INDEX = "index.html"
_RECORD = ".study.json"  # in each study's folder: its source, its index entry, and the fingerprints of our files
_OUR_INDEX = re.compile(rb'<meta name="generator" content="solar-appraisal-pipeline">|<title>Solar appraisals</title>')
_RESERVED = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
_UNFINISHED = _("The last run did not record that it finished, so some or all of these files may be from that run.")
Record = dict[str, Any]
# A file that names earlier ones is a function of the names that they really got.
Files = Mapping[str, Content | Callable[[Mapping[str, str]], Content]]


@dataclass
class Saved:
    """The files that a run wrote, and what the user must be told of them."""

    written: dict[str, Path] = field(default_factory=dict)  # where each file went
    told: list[str] = field(default_factory=list)  # what the user must know
    fault: OSError | None = None  # why the other files were not written


def _record(folder: Path) -> Record:
    """A locked record is an error, since without it another study's folder would look free."""
    try:
        record = json.loads(patiently((folder / _RECORD).read_bytes)) if os.path.isfile(folder / _RECORD) else None
    except ValueError:
        return {}
    kinds = {"source": str, "title": str, "sentences": list, "problems": list, "files": dict, "fingerprints": dict}
    is_whole = isinstance(record, dict) and all(isinstance(record.get(key), kind) for key, kind in kinds.items())
    return record if record and is_whole else {}


def _write_record(folder: Path, record: Record, stage: Stage) -> None:
    move(stage([json.dumps(record, indent=1).encode()]), folder / _RECORD)


def _is_study(path: Path) -> bool:
    """Whether a file is a workbook, and not one of results."""
    try:
        return not are_of_results(open_package(path, lambda name: False).sheet_names)
    except InputError:
        return False


class Outputs:
    """The outputs folder, in which no user's file is ever lost."""

    def __init__(self, root: Path, inputs: Collection[Path]) -> None:
        self.root, self.inputs = root, [path for path in inputs if path.exists()]
        self._taken: set[str] = set()
        self._records: dict[Path, Record] = {}  # for this run's index, even if they could not be written

    def _latest(self, folder: Path) -> Record:
        return next((x for path, x in self._records.items() if is_same(path, folder)), None) or _record(folder)

    def _source(self, study: Path) -> str:
        """Relative, so that inputs and outputs can be moved together."""
        try:
            return Path(os.path.relpath(study.resolve(), self.root.resolve())).as_posix()
        except ValueError:  # on another drive
            return study.resolve().as_posix()

    def folder_of(self, study: Path) -> Path:
        """The folder of the study's name, unless that is another study's or holds an input."""
        name = study.stem.rstrip(" .") or "study"
        if _RESERVED.fullmatch(name) or name.casefold() == INDEX:
            name += "_"
        for number in itertools.count(1):
            folder = self.root / (name if number == 1 else f"{name}-{number}")
            owner = _record(folder).get("source")
            is_others = owner and (source := self.root.resolve() / owner).exists() and not is_same(source, study)
            in_the_way = folder / f"{study.stem}.xlsx"
            holds_input = in_the_way.is_file() and (
                any(map(in_the_way.samefile, self.inputs)) or (not owner and _is_study(in_the_way))
            )
            if not (is_others or holds_input or folder.is_file() or folded(folder.name) in self._taken):
                self._taken.add(folded(folder.name))
                return folder
        raise AssertionError

    def save(self, study: Path, folder: Path, files: Files, entry: Mapping[str, Any]) -> Saved:
        """Write a study's files, in their order."""
        saved = Saved()
        try:
            make_folder(folder)
            with staging(folder) as stage:
                usual = {name: name for name in files}
                staged = {name: stage(x(usual) if callable(x) else x) for name, x in files.items()}
                fresh = {name: fingerprint(path) for name, path in staged.items()}
                new = {**entry, "source": self._source(study), "problems": []}
                old = _record(folder) or new | {"files": {}, "fingerprints": {}}
                ours = {name: x for name, x in old["fingerprints"].items() if isinstance(x, str)}
                # Recorded first, so that if the run breaks off, the next does not take its files for a person's.
                ahead = ours | {f".{x}": x for x in fresh.values()}
                with uninterrupted():
                    record: Record = old | {"problems": [translate(_UNFINISHED)], "fingerprints": ahead}
                    _write_record(folder, record, stage)
                    self._records[folder] = record
                    for name, content in files.items():
                        names = usual | {x: path.name for x, path in saved.written.items()}
                        if callable(content) and names != usual:
                            staged[name] = stage(content(names))
                            fresh[name] = fingerprint(staged[name])
                        path = saved.written[name] = _put(staged[name], folder / name, ours, fresh[name], saved.told)
                        ahead[path.name] = fresh[name]
                        # If the run fails now, the index calls what it links to old.
                        record["files"] = {k: x for k, x in record["files"].items() if folded(x) != folded(path.name)}
                    kept = {saved.written[name].name: x for name, x in fresh.items()}
                    links = {label: saved.written[name].name for label, name in entry["files"].items()}
                    kept |= _cleared(folder, ours, files, kept)
                    self._records[folder] = new | {"files": links, "fingerprints": kept}
                    _write_record(folder, self._records[folder], stage)
        except OSError as error:
            if len(saved.written) < len(files):
                saved.fault = error
            else:
                saved.told.append(
                    _(
                        "The results are complete, but {file} could not be updated ({reason}), "
                        "so a later index may call them stale until this study runs again.",
                        file=_RECORD,
                        reason=reason_for(error),
                    )
                )
        return saved

    def mark_stale(self, folder: Path, problems: list[str]) -> bool:
        """Note that a study's results, which stay as they are, are out of date. False if it has none."""
        record: Record = {}
        with contextlib.suppress(OSError), staging(folder) as stage:
            if record := self._latest(folder):
                self._records[folder] = record | {"problems": problems}
                _write_record(folder, self._records[folder], stage)
        return bool(record)

    def entries(self) -> list[dict[str, Any]]:
        """For the index: every study that has results here, from this run or an earlier one."""
        folders = sorted(self.root.iterdir(), key=lambda path: path.name.casefold()) if self.root.is_dir() else []
        return [
            record
            | {
                "source": clean_text(record["source"].rpartition("/")[2]),
                "files": {label: f"{folder.name}/{name}" for label, name in record["files"].items()},
            }
            for folder in folders
            if (record := self._latest(folder))
        ]

    def save_index(self, page: str) -> Path:
        make_folder(self.root)
        path = self.root / INDEX
        with staging(self.root) as stage:
            staged = stage([page.encode("utf-8", "replace")])
            # Someone else's page of this name is kept.
            head = patiently(path.read_bytes)[:2000] if path.is_file() else None
            if head is not None and not _OUR_INDEX.search(head) and page.partition("<style>")[0].encode() not in head:
                patiently(lambda: path.rename(free_name(path, "kept")))
            move(staged, path)
        return path


def _is_open(path: Path) -> bool:
    """Outside Windows an open workbook can be replaced, and the old one would then be saved over it."""
    return os.name != "nt" and any(path.with_name(lock.format(path.name)).exists() for lock in ("~${}", ".~lock.{}#"))


def _put(staged: Path, target: Path, ours: Mapping[str, str], fresh: str, told: list[str]) -> Path:
    """Move a file into place. A changed workbook there is kept, and one that is open in Excel is left alone."""
    if not _is_open(target):
        try:
            if (
                target.suffix in (".xlsx", ".csv", ".geojson")
                and target.exists()
                and not is_among(target, {*ours.values(), fresh})
            ):
                kept = free_name(target, "edited")
                patiently(lambda: target.rename(kept))
                recorded = next((x for name, x in ours.items() if folded(name) == folded(target.name)), "")
                is_sure = recorded.startswith(OF_CONTENT) if target.suffix == ".xlsx" else recorded
                names = {"file": target.name, "kept": kept.name}
                if is_sure:
                    told.append(_('{file} had been changed, so it is kept as "{kept}".', **names))
                else:
                    told.append(_('{file} may have been changed, so it is kept as "{kept}".', **names))
            move(staged, target)
            return target
        except PermissionError:
            if not os.path.lexists(target):
                raise
    move(staged, other := free_name(target, "new"))
    told.append(
        _(
            '{file} is open or locked, so it keeps the old results. The new ones are in "{new}".',
            file=target.name,
            new=other.name,
        )
    )
    return other


def _cleared(folder: Path, ours: Mapping[str, str], usual: Collection[str], new: Collection[str]) -> dict[str, str]:
    """Remove the files of earlier runs that this one did not replace. Returns those that are still ours to watch."""
    # By name, and before any look at the disk, where an old name may lead to a new file.
    replaced, locked = set(map(folded, new)), set(map(folded, usual))
    return {
        name: x
        for name, x in ours.items()
        if folded(name) not in replaced and (folded(name) in locked or not _dropped(folder / Path(name).name, x, new))
    }


def _dropped(path: Path, recorded: str, new: Collection[str]) -> bool:
    """Remove a file of an earlier run, unless it is changed or open. True if it is no longer ours to watch."""
    with contextlib.suppress(OSError):
        is_old = path.is_file() and not any(path.samefile(path.with_name(name)) for name in new)
        if is_old and not _is_open(path) and is_among(path, {recorded}):
            patiently(path.unlink)
        return not _is_open(path)
    return False
