"""Running each study again whenever it, or a file that it rests on, is saved."""

import contextlib
import os
import threading
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

import watchfiles

from .. import terminal
from ..assumptions.inputs import Inputs
from ..assumptions.lists import sites
from ..language import _, current_language, use_language
from ..model import files
from ..write import templates
from .run import run_these
from .studies import INPUTS, Options, count_empty, found_in

_QUIET_MS = 50  # Excel saves in several steps
_LOOK_ANYWAY_MS = 1000  # network drives report no changes
Versions = dict[Path, tuple[int, int, int] | None]


def _versions(paths: Iterable[Path]) -> Versions:
    """Excel saves to a temporary file and renames it, so a file is known by its name and told apart by its stamp."""
    found: Versions = dict.fromkeys(paths)
    for path in found:
        with contextlib.suppress(OSError, ValueError):
            stamp = path.stat()
            found[path] = stamp.st_mtime_ns, stamp.st_size, stamp.st_ino
    return found


def _data_files(inputs: Inputs) -> Iterator[Path]:
    """Of all its scenarios, even those that are not there yet."""
    for given in (inputs.of(name).get(x.key) for name in inputs.names for x in files.NAMED_BY):
        yield from files.paths(given.value, inputs.path.parent) if given and given.value else ()
    rows = getattr(inputs.base.get(sites.key), "value", None) or ()
    for name in {row[x.key] for row in rows for x in files.NAMED_BY if x.key in row}:
        yield from files.paths(name, inputs.path.parent)


def _design() -> Versions:
    return _versions(templates.FOLDER.glob("*"))


def _stirrings(paths: Iterable[Path], stop: threading.Event | None) -> Iterator[object]:
    """One whenever something may have changed."""
    folders = {str(x) for path in paths for x in [path if path.is_dir() else path.parent] if os.path.isdir(x)}
    return watchfiles.watch(
        *folders or ["."],
        watch_filter=None,
        step=_QUIET_MS,
        stop_event=stop,
        rust_timeout=_LOOK_ANYWAY_MS,
        yield_on_timeout=True,
        recursive=False,
        ignore_permission_denied=True,
    )


def watch(options: Options, out: Path, opens: bool, stop: threading.Event | None = None) -> int:
    """Until Ctrl-C, or until `stop` is set. A refusal only waits for the next save."""
    seen, design = dict[Path, Versions](), _design()
    count_empty(options.paths)

    def due() -> list[Path]:
        """A workbook that is gone is most likely in the middle of a save."""
        studies, is_restyled = found_in(options.paths), _design() != design
        return [x for x in studies if x not in seen or (x.is_file() and (is_restyled or _versions(seen[x]) != seen[x]))]

    def note_data_files(study: Path, inputs: Inputs) -> None:
        seen[study] |= _versions(_data_files(inputs))

    while not (stop and stop.is_set()):
        if studies := due():
            # Each stamp is taken before its file is read, so that a save during the run is not missed.
            design = _design()
            seen |= {study: _versions([study]) for study in studies}
            runner = run_these(studies, options, out, opens, note_data_files)
            opens = opens and len(runner.pages) < 2
            with use_language(min(runner.languages, default=current_language())):
                terminal.say(
                    _(
                        "Watching for changes since {time}. Save a workbook to run it again; Ctrl-C stops.",
                        time=time.strftime("%H:%M:%S"),
                    )
                )
                terminal.say()
        watched = [*(options.paths or [INPUTS]), *design, *(path for sources in seen.values() for path in sources)]
        try:
            if not due():
                next((x for x in _stirrings(watched, stop) if due()), None)
        except KeyboardInterrupt:  # the usual way out, with nothing unfinished to tell of
            return terminal.INTERRUPTED
    return 0
