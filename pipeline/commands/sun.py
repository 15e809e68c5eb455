"""The command that downloads the sun which a study or its sites lack. No other command uses the network."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from .. import terminal
from ..assumptions.company import own_values
from ..assumptions.inputs import Inputs
from ..download import Downloader, NotDownloaded
from ..errors import InputError
from ..language import _, joined, ngettext
from ..model.model import values_of
from ..plant.place import Coordinates, saved_sun
from ..plant.sun import place_to_look_up
from ..portfolio.pool import site_rows
from .studies import Options, count_empty, found_in, opened

_MOST_FAILURES_IN_A_ROW = 3  # after which the services are taken to be out of reach


def _places(inputs: Inputs) -> Iterator[Coordinates]:
    for scenario in inputs.names:
        given = inputs.of(scenario)
        study = values_of(given)
        rows: Sequence[Mapping[str, Any]] = site_rows(given, inputs.path.parent)[0]
        for row in rows or [{}]:
            if place := place_to_look_up(study | own_values(row)):
                yield place


def _fetch(places: list[Coordinates], folder: Path, downloader: Downloader) -> int:
    """Returns how many were saved."""
    saved = in_a_row = 0
    with terminal.download_progress(len(places)) as advance:
        for place in places:
            try:
                downloader.save(place, folder)
                saved, in_a_row = saved + 1, 0
            except NotDownloaded as error:
                terminal.say(joined([_("No sun for {place}.", place=place.words), error.why]), error=True, indent=2)
                in_a_row += error.may_pass
                if in_a_row == _MOST_FAILURES_IN_A_ROW:
                    terminal.say(
                        _("The services cannot be reached. Check the connection and any proxy."), error=True, indent=2
                    )
                    break
            if advance:
                advance(1)
    return saved


def _for_study(inputs: Inputs, downloader: Downloader) -> bool:
    if inputs.problems:
        raise InputError(inputs.problems)
    name, folder = inputs.path.name, inputs.path.parent
    lacking = [x for x in dict.fromkeys(_places(inputs)) if not saved_sun(x, folder)]
    if not lacking:
        terminal.say(_("{name}: there is no sun to download.", name=name))
        return True
    saved = _fetch(lacking, folder, downloader)
    told = ngettext(
        "{name}: saved the sun of {saved:,} of {count:,} place.",
        "{name}: saved the sun of {saved:,} of {count:,} places.",
        len(lacking),
        name=name,
        saved=saved,
    )
    terminal.say(joined([told, _("Run the command again for the rest.") if saved < len(lacking) else ""]))
    return saved == len(lacking)


def sun(options: Options) -> int:
    failures = count_empty(options.paths)
    with Downloader() as downloader:
        for path in found_in(options.paths):
            try:
                with opened(path, options) as inputs:
                    failures += not _for_study(inputs, downloader)
            except InputError as error:
                failures += 1
                terminal.refuse(path.name, error)
    return int(failures > 0)
