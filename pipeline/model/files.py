"""Finds the data files that a study names, and reads each once."""

import contextlib
import functools
from collections.abc import Callable
from pathlib import Path, PureWindowsPath
from typing import Any

from ..assumptions import catalogue as a
from ..assumptions.inputs import Given
from ..assumptions.kinds import Assumption
from ..errors import refusal
from ..language import _

NAMED_BY = (a.solar_file, a.load_file, a.outage_file, a.sites_file)


def _read(reader: Callable[..., Any], path: Path, version: tuple[int, int], *settings: Any) -> Any:
    return reader(path, *settings)


# Each of thousands of sites may have its own meter and outage files, whose records are small.
_recent, _of_sites = functools.lru_cache(maxsize=32)(_read), functools.lru_cache(maxsize=4096)(_read)


def unquoted(typed: str) -> str:
    """Windows' "Copy as path" adds quotes."""
    return typed.strip().strip('"')


def paths(typed: str, folder: Path) -> tuple[Path, Path]:
    """Windows' backslashes must also work on other systems."""
    text = unquoted(typed)
    return folder / text, folder / PureWindowsPath(text).as_posix()


def located(typed: str, folder: Path) -> Path | None:
    for path in paths(typed, folder):
        with contextlib.suppress(OSError, ValueError):
            if path.is_file():
                return path
    return None


def read_path(reader: Callable[..., Any], path: Path, *settings: Any, is_small: bool = False) -> Any:
    """A data file as its reader gives it, read again only when it changes."""
    found = path.stat()
    return (_of_sites if is_small else _recent)(reader, path, (found.st_mtime_ns, found.st_size), *settings)


def read(reader: Callable[..., Any], named: Assumption, given: Given, folder: Path, *settings: Any) -> Any:
    if path := located(given.value, folder):
        return read_path(reader, path, *settings, is_small=named in (a.load_file, a.outage_file))
    remedy = _("Put it beside the workbook, or give its path from the workbook's folder.")
    raise refusal(
        given.place, _('{label} "{path}" was not found.', label=named.label, path=unquoted(given.value)), remedy
    )
