"""What the command line prints. Users' text is printed as it is, on any console."""

import contextlib
import io
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from .errors import InputError, Problem, reason_for
from .language import _, joined, ngettext, translate, use_language

_PLAIN = str.maketrans(dict(zip("−–×÷…₂\u202f\xa0≥≤", [*"--x/", "...", *"2  ", ">=", "<="], strict=True)))
_COMMAND = "solar-appraisal-pipeline"
PROGRAM = _COMMAND if Path(sys.argv[0]).stem == _COMMAND else "python -m pipeline"  # as the user started it
INTERRUPTED = 130  # the exit status after Ctrl-C
_BAR_FROM_CASES = 100
_BAR_FROM_SITE_CASES = 30_000
_BAR_FROM_ROWS = 200_000
_PATIENCE_S = 2
_last_line = threading.RLock()  # of the terminal, which a bar or the clock draws on
Advance = Callable[[float], None]


def prepare() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def say(text: str = "", *, error: bool = False, indent: int = 0) -> None:
    # Escape codes in a file's name must not reach the terminal.
    text = "".join(
        c if c.isprintable() or c == "\n" or ord(c) > 0x9F else " " for c in translate(text).translate(_PLAIN)
    )
    print(" " * indent + text, file=sys.stderr if error else sys.stdout, flush=True)


def columns(rows: Mapping[str, str], indent: int) -> None:
    width = max(map(len, map(translate, rows)), default=0)
    for label, text in rows.items():
        say(f"{translate(label):<{width}}  {translate(text)}", indent=indent)


def unusable(error: OSError) -> str:
    if error.filename:
        return _("{file} could not be used ({reason}).", file=error.filename, reason=reason_for(error))
    return _("A file could not be used ({reason}).", reason=reason_for(error))


def warn(warnings: Iterable[Problem | str]) -> None:
    for warning in warnings:
        say(_("Warning: {warning}", warning=warning), indent=2)


def refuse(name: str, error: InputError) -> None:
    count = len(error.problems)
    with use_language(error.language):
        told = ngettext(
            "{name} was refused: {count} problem.", "{name} was refused: {count} problems.", count, name=name
        )
        say(told, error=True)
        for line in error.lines:
            say(joined(["-", line]), error=True, indent=2)


@contextlib.contextmanager
def _bar(total: int, least: int, words: str) -> Iterator[Advance | None]:
    """With the time that is left. On a terminal only."""
    if total < least or not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with _last_line, Progress(console=Console(stderr=True), transient=True, speed_estimate_period=600) as bar:
        task = bar.add_task(translate(_("{task} (Ctrl-C stops)", task=words)), total=total)
        yield lambda done: bar.advance(task, done)


@contextlib.contextmanager
def clock() -> Iterator[None]:
    """Counts the seconds of a long wait that has no bar. On a terminal only."""
    start, is_over = time.monotonic(), threading.Event()
    words = translate(_("{task} (Ctrl-C stops)", task=_("Working")))

    def tick() -> None:
        shown = ""
        while not is_over.wait(1 if shown else _PATIENCE_S):
            if _last_line.acquire(blocking=False):
                shown = f"{words} {time.monotonic() - start:.0f} s"
                print(shown, end="\r", file=sys.stderr, flush=True)
                _last_line.release()
        if shown:
            print(" " * len(shown), end="\r", file=sys.stderr, flush=True)

    if not sys.stderr.isatty():
        yield
        return
    ticking = threading.Thread(target=tick, daemon=True)
    ticking.start()
    try:
        yield
    finally:
        is_over.set()
        ticking.join()


def progress(cases: int) -> contextlib.AbstractContextManager[Advance | None]:
    return _bar(cases, _BAR_FROM_CASES, _("{count:,} what-if cases", count=cases))


def csv_progress(rows: int) -> contextlib.AbstractContextManager[Advance | None]:
    return _bar(rows, _BAR_FROM_ROWS, _("Writing {count:,} rows of CSV", count=rows))


def site_progress(sites: int, site_cases: int) -> contextlib.AbstractContextManager[Advance | None]:
    return _bar(site_cases, _BAR_FROM_SITE_CASES, _("Working out {count:,} sites", count=sites))


def download_progress(places: int) -> contextlib.AbstractContextManager[Advance | None]:
    return _bar(places, 1, _("Downloading the sun of {count:,} places", count=places))
