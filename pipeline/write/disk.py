"""Single files on a user's disk, which may be full, blind to case, or watched by an antivirus."""

import contextlib
import itertools
import os
import signal
import threading
import unicodedata
import uuid
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

from ..retry import patiently

Content = Iterable[bytes]
Stage = Callable[[Content], Path]


def folded(name: str) -> str:
    """Equal for names that some disk takes as one: Windows ignores case, and macOS also how accents are encoded."""
    return unicodedata.normalize("NFD", unicodedata.normalize("NFD", name).casefold())


def is_same(one: Path, other: Path) -> bool:
    """Whether two paths spell one file. The names count too, since some network drives give all files one number."""
    first, second = os.path.realpath(one), os.path.realpath(other)
    with contextlib.suppress(OSError):
        return first == second or (folded(first) == folded(second) and patiently(lambda: one.samefile(other)))
    return False


def free_name(path: Path, word: str) -> Path:
    names = (path.with_name(f"{path.stem} ({word}{f' {n}' * (n > 1)}){path.suffix}") for n in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name))


def move(source: Path, target: Path) -> None:
    patiently(lambda: os.replace(source, target))


def make_folder(path: Path) -> None:
    patiently(lambda: path.mkdir(parents=True, exist_ok=True))


@contextlib.contextmanager
def staging(folder: Path) -> Iterator[Stage]:
    """Gives a function that writes a hidden file. Whatever has not been moved into place by the end is removed."""
    made: list[Path] = []

    def stage(content: Content) -> Path:
        made.append(folder / f".{uuid.uuid4().hex[:12]}.tmp")
        with patiently(lambda: made[-1].open("xb")) as stream:
            stream.writelines(content)
            stream.flush()
            os.fsync(stream.fileno())  # a full disk must show now, before the last good file is given up
        return made[-1]

    try:
        yield stage
    finally:
        for path in made:
            with contextlib.suppress(OSError):  # a hidden leftover is no reason to fail, or to hide another fault
                patiently(partial(path.unlink, missing_ok=True))


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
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

    def put(staged: Path) -> bool:
        if is_free := not os.path.lexists(path):  # one may have come while we waited
            os.replace(staged, path)
        return is_free

    if os.path.lexists(path):
        return False
    make_folder(path.parent)
    with staging(path.parent) as stage:
        return patiently(partial(put, stage([content])))
