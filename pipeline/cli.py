"""The command line: its arguments and its exit status."""

import argparse
import gc
import itertools
import os
import sys
from collections.abc import Iterable, Sequence
from importlib import resources
from pathlib import Path
from typing import Any, NoReturn

from . import terminal
from .errors import InputError
from .language import ENGLISH, _, language_named, languages, translate, use_language
from .release import release

# argparse has no catalogue of its own, so its commonest complaints are translated here.
_COMPLAINTS = (
    _("unrecognized arguments:"),
    _("the following arguments are required:"),
    _("expected one argument"),
    _("invalid choice:"),
    _("choose from"),
    _("expected at least one argument"),
)


class _HelpFormatter(argparse.RawDescriptionHelpFormatter):
    def add_usage(self, usage: str | None, actions: Iterable[Any], groups: Any, prefix: str | None = None) -> None:
        super().add_usage(usage, actions, groups, translate(_("usage: ")) if prefix is None else prefix)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        for complaint in _COMPLAINTS:
            message = message.replace(complaint, translate(complaint))
        self.print_usage(sys.stderr)
        self.exit(2, translate(_("{program}: error: {message}", program=self.prog, message=message)) + "\n")


def _setting(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise argparse.ArgumentTypeError(translate(_('"{text}" is not KEY=VALUE, as in tariff=0.12', text=text)))
    return key.strip(), value


def _language(text: str) -> str:
    if code := language_named(text):
        return code
    raise argparse.ArgumentTypeError(translate(_("Choose from {names}.", names=", ".join(languages()))))


def _language_among(arguments: Sequence[str]) -> str:
    """Before the arguments are parsed, so that their help is in it."""
    words = [part for x in arguments for part in (x.split("=", 1) if x.startswith("--language=") else [x])]
    asked = [after for word, after in itertools.pairwise(words) if word == "--language"]
    return (asked and language_named(asked[-1])) or ENGLISH


def _settings_apart(arguments: Sequence[str]) -> list[str]:
    """`--set a=1 b=2 study.xlsx` as two settings and a path."""
    found: list[str] = []
    for argument in arguments:
        continues = (
            found[-2:-1] == ["--set"] and "=" in argument and argument[0] != "-" and not os.path.exists(argument)
        )
        found += ["--set", argument] if continues else [argument]
    return found


def _first_positional(arguments: Sequence[str]) -> int:
    """Where a command would stand: after any options, with their values."""
    at = 0
    while at < len(arguments) and arguments[at].startswith("-") and arguments[at] != "--":
        at += 1 if "=" in arguments[at] or arguments[at] in ("--watch", "--open", "--version", "-h", "--help") else 2
    return at


def _other_commands() -> str:
    commands = {
        "check [PATH ...]": _("validate only"),
        "new FILE": _("a blank study with just the rows it needs, or a copy of a study"),
        "compare OLD NEW": _("what has changed between two versions, and what each change does"),
        "sun [PATH ...]": _("download the sun that a study or its sites lack"),
        "init [DIR]": _("write the examples and the report's templates into DIR"),
    }
    lines = [f"  {terminal.PROGRAM} {usage:<18}{translate(does)}" for usage, does in commands.items()]
    status = _("exit status: 0; 1 if any study was refused; 2 for wrong usage; 130 after Ctrl-C")
    return "\n".join([translate(_("other commands:")), *lines, "", translate(status)])


def _study_kinds() -> list[str]:
    files = (resources.files("pipeline") / "kinds").iterdir()
    return sorted(x.name.removesuffix(".toml") for x in files if x.name.endswith(".toml"))


def _parser(command: str) -> argparse.ArgumentParser:
    parser = _Parser(
        f"{terminal.PROGRAM} {command}".strip(),
        description=translate(_("Is a solar plant worth building? Excel in; a live Excel model and a report out.")),
        epilog=None if command else _other_commands(),
        formatter_class=_HelpFormatter,
        allow_abbrev=False,
        add_help=False,
    )

    positionals, options = (parser.add_argument_group(translate(x)) for x in (_("positional arguments"), _("options")))

    def add(words: str, *names: str, **how: Any) -> None:
        group = options if names[0].startswith("-") else positionals
        group.add_argument(*names, help=translate(words).replace("%", "%%"), **how)

    add(_("show this help"), "-h", "--help", action="help")
    if not command:
        version = f"solar-appraisal-pipeline {release() or translate(_('(not installed)'))}"
        add(_("show which release this is"), "--version", action="version", version=version)
    if command == "new":
        add(_("the workbook to write; an existing one is never replaced"), "file", type=Path, metavar="FILE")
        names = _(
            "one or more of cash_flow, finance, levelised, economic, household and hybrid (default: the first two)"
        )
        add(
            _("a kind of business to start from, with the rows that it needs"),
            "--kind",
            choices=_study_kinds(),
        )
        add(names, "--appraisal", action="extend", nargs="+", default=[], metavar="NAME")
        add(
            _("a study to copy into today's layout, with any appraisal added"),
            "--from",
            dest="source",
            type=Path,
            metavar="STUDY",
        )
        add(_("a results workbook of that study, whose edits the copy takes"), "--edits", type=Path, metavar="RESULTS")
    elif command == "compare":
        add(_("a study"), "old", type=Path, metavar="OLD")
        add(_("a later version of it, or its results workbook with edits"), "new", type=Path, metavar="NEW")
        add(_("default: Base, or the one that the results workbook shows"), "--scenario", default="", metavar="NAME")
    elif command == "init":
        add(_("default: here"), "directory", type=Path, nargs="?", default=Path(), metavar="DIR")
    else:
        add(_("workbooks, or folders of them (default: inputs)"), "paths", type=Path, nargs="*", metavar="PATH")
        add(_("the scenario to report in full (default: Base)"), "--scenario", default="Base", metavar="NAME")
        add(_("a rate is 0.12 or 12%"), "--set", type=_setting, action="append", default=[], metavar="KEY=VALUE")
    if command in ("", "check"):
        add(_("a Dask scheduler on which to work out a portfolio's sites"), "--cluster", metavar="ADDRESS")
    if command in ("", "compare"):
        add(_("for the results (default: outputs)"), "--out", type=Path, default=Path("outputs"), metavar="DIR")
    if not command:
        add(_("run a study again whenever it or its data files are saved"), "--watch", action="store_true")
        add(_("open the report in your browser"), "--open", action="store_true")
    add(_("in place of each study's own"), "--language", type=_language, metavar="|".join(languages()))
    return parser


def _obey(command: str, asked: argparse.Namespace) -> int:
    """The commands are slow to import, so not before the arguments are known to be right."""
    if command in ("new", "init"):
        from .commands.create import init, new

        return (
            new(asked.file, asked.appraisal, asked.source, asked.edits, asked.language, asked.kind)
            if command == "new"
            else init(asked.directory)
        )
    from .commands.studies import Options

    if command == "compare":
        from .commands.compare import compare_versions

        return compare_versions(asked.old, asked.new, Options([], asked.scenario, (), asked.language), asked.out)
    options = Options(asked.paths, asked.scenario, asked.set, asked.language)
    if command == "sun":
        from .commands.sun import sun

        return sun(options)
    from .commands.run import check, run
    from .portfolio.workers import site_workers

    with site_workers(asked.cluster):
        if command == "check":
            return check(options)
        if asked.watch:
            from .commands.watch import watch

            return watch(options, asked.out, asked.open)
        return run(options, asked.out, asked.open)


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs one command, and returns its exit status."""
    arguments = _settings_apart(sys.argv[1:] if arguments is None else arguments)
    at = _first_positional(arguments)
    command = (
        arguments.pop(at) if arguments[at : at + 1] in (["check"], ["new"], ["init"], ["sun"], ["compare"]) else ""
    )
    terminal.prepare()
    with use_language(_language_among(arguments)):
        parser = _parser(command)
        asked = parser.parse_intermixed_args(arguments)
        if command == "new" and asked.kind and asked.source:
            parser.error(translate(_("--kind starts a blank study, so it cannot go with --from")))
        if command == "new" and asked.edits and not asked.source:
            parser.error(translate(_("--edits needs --from, with the study that those results were made from")))
        try:
            return _obey(command, asked)
        except KeyboardInterrupt:
            terminal.say(_("Stopped. Any study that was not finished keeps its earlier results."), error=True)
            return terminal.INTERRUPTED
        except InputError as error:
            with use_language(asked.language or error.language):
                for line in error.lines:
                    terminal.say(line, error=True)
            return 1
        except OSError as error:
            terminal.say(terminal.unusable(error), error=True)
            return 1


def start() -> int:
    """Runs the command line as a program of its own."""
    gc.set_threshold(100_000)  # the default spends a tenth of a run looking for cycles among fresh imports
    status = main()
    gc.freeze()  # and another tenth as Python closes
    return status
