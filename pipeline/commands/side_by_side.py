"""Works out many studies ahead, in other processes. Only the first process saves or prints anything."""

import contextlib
import os
from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from .. import parallel
from ..assumptions import catalogue as a
from ..assumptions import lists
from ..assumptions.inputs import Inputs
from ..errors import InputError
from ..hourly.compiled import ran_uncompiled
from ..language import current_language
from ..layout.document import document
from ..portfolio.workers import on_a_cluster
from ..whatif.analysis import analyse, checked
from ..write import templates
from .outcome import Outcome, outcome_of
from .studies import Options, opened

_FROM_STUDIES = 6  # starting a process takes as long as a few simple studies
_MOST_PROCESSES, _PROCESS_MB = 4, 1000
# A larger study stays in the first process, where it has a progress bar and every core.
_MOST_CASES, _MOST_SITES = 100_000, 100


@dataclass(frozen=True)
class WorkedAhead:
    """A study's outcome, in which every file is bytes, and the pages link to the files' usual names."""

    outcome: Outcome
    language: str
    ran_uncompiled: bool


def _has_many_sites(inputs: Inputs) -> bool:
    files = (x[a.sites_file.key].value for x in (inputs.base, *inputs.scenarios.values()) if a.sites_file.key in x)
    return any(files) or len(getattr(inputs.base.get(lists.sites.key), "value", None) or ()) > _MOST_SITES


def _worked(path: Path, options: Options, folder: Path) -> WorkedAhead | None:
    """None leaves the study to the first process, which also tells why a study is refused."""
    from joblib import parallel_config

    os.chdir(folder)  # a process may be kept from an earlier run
    with contextlib.suppress(InputError), parallel_config("sequential"), opened(path, options) as inputs:
        if _has_many_sites(inputs) or (plan := checked(inputs, options.scenario)).requests.cases > _MOST_CASES:
            return None
        outcome = outcome_of(document(analyse(plan)), path, templates.Templates(templates.FOLDER))
        usual = {name: name for name in outcome.files}
        files = {name: list(x(usual) if callable(x) else x) for name, x in outcome.files.items()}
        return WorkedAhead(replace(outcome, files=files), current_language(), ran_uncompiled())
    return None


def worked_ahead(studies: Sequence[Path], options: Options) -> Generator[WorkedAhead | None, None, None]:
    """An item for each study in turn, and then None for ever. None means that the study is still to be worked out."""
    count = min(parallel.processes(_PROCESS_MB), _MOST_PROCESSES) if len(studies) >= _FROM_STUDIES else 1
    if count > 1 and not on_a_cluster():
        with contextlib.suppress(Exception):  # a process that cannot start only costs time
            yield from parallel.in_processes(_worked, [(path, options, Path.cwd()) for path in studies], count)
    while True:
        yield None
