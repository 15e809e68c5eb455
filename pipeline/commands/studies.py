"""Finding the studies that a command names, and reading each as the command's options ask."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from .. import terminal
from ..assumptions.inputs import BASE, Inputs
from ..errors import InputError, Place, Problem, refusal, refusing_in
from ..language import _, use_language
from ..parse.names import find_name
from ..read.settings import from_command_line
from ..read.workbook import read_workbook
from ..write import disk

INPUTS = Path("inputs")
_SPREADSHEETS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".xltx", ".xltm", ".numbers")


@dataclass(frozen=True)
class Options:
    """What the command line asks of every study."""

    paths: Sequence[Path]
    scenario: str
    settings: Sequence[tuple[str, str]]
    language: str | None  # in place of each study's own


def _named(path: Path, is_default: bool) -> list[Path]:
    named = [path]
    if path.is_dir():
        named = sorted(x for x in path.iterdir() if x.suffix.lower() in _SPREADSHEETS and not x.name.startswith("."))
    elif not path.exists() and any(mark in path.name for mark in "*?"):  # Windows leaves wildcards to the program
        named = sorted(path.parent.glob(path.name)) or [path]
    elif is_default:
        named = []
    return [x for x in named if not x.name.startswith("~$") and not x.is_dir()]


def found_in(paths: Sequence[Path]) -> list[Path]:
    """The workbooks named, or found in the folders named, each once."""
    alike, studies = dict[str, list[Path]](), []
    for path in (x for given in paths or [INPUTS] for x in _named(given, not paths)):
        earlier = alike.setdefault(disk.folded(str(path.resolve())), [])
        if not any(disk.is_same(path, x) for x in earlier):
            earlier.append(path)
            studies.append(path)
    return studies


def count_empty(paths: Sequence[Path]) -> int:
    """And say which folders hold no workbook."""
    empty = [path for path in paths or [INPUTS] if not _named(path, not paths) and not path.is_file()]
    for path in empty:
        told = _(
            "There is no workbook in {folder}. `{program} init` writes the examples.",
            folder=path,
            program=terminal.PROGRAM,
        )
        terminal.say(told, error=True)
    return len(empty)


def _with_settings(inputs: Inputs, options: Options) -> Inputs:
    scenario = find_name(options.scenario, inputs.names) or BASE
    try:
        changes, notices = from_command_line(options.settings, inputs.of(scenario))
    except InputError as error:
        with refusing_in(inputs.language):
            raise InputError([*error.problems, *inputs.problems]) from None
    inputs = inputs.changed(changes, scenario)
    for key in changes:
        if keeping := [name for name, own in inputs.scenarios.items() if key in own]:
            what = _("These scenarios keep their own {key}: {names}.", key=key, names=", ".join(keeping))
            notices.append(Problem(Place("--set"), what))
    return replace(inputs, notices=(*inputs.notices, *notices))


def remedy_for(error: OSError) -> str:
    if isinstance(error, PermissionError):
        return _("Close any program that holds the files, check that you may use their folder, and run again.")
    return _("Free some space, or choose another folder with --out.")


@contextlib.contextmanager
def as_refusals(path: Path) -> Iterator[None]:
    """Whatever goes wrong within it becomes a refusal of this study."""
    try:
        yield
    except (InputError, BrokenPipeError):
        raise
    except MemoryError:
        raise refusal(
            Place(path.name), _("The computer ran out of memory."), _("Ask for fewer draws or steps.")
        ) from None
    except OSError as error:
        raise refusal(Place(path.name), terminal.unusable(error), remedy_for(error)) from None
    except Exception as error:
        what = _("The program failed on this study ({error}).", error=f"{error!r:.300}")
        remedy = _("It is not your mistake: please send this workbook to the maintainers.")
        raise refusal(Place(path.name), what, remedy) from error


@contextlib.contextmanager
def speaking(path: Path, language: str) -> Iterator[None]:
    """Whatever goes wrong within it becomes a refusal of this study, in this language."""
    with refusing_in(language), use_language(language), as_refusals(path):
        yield


@contextlib.contextmanager
def opened(path: Path, options: Options) -> Iterator[Inputs]:
    """Speaks the study's language. Whatever goes wrong becomes a refusal in it, so that other studies still run."""
    try:
        with as_refusals(path):
            inputs = read_workbook(path)
            inputs = _with_settings(inputs, options) if options.settings else inputs
    except InputError as error:
        error.language = options.language or error.language
        raise
    with speaking(path, options.language or inputs.language):
        yield inputs
