"""The command that downloads the sun which a study or its sites lack. No other command uses the network."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from .. import terminal
from ..assumptions import catalogue as a
from ..assumptions.company import own_values
from ..assumptions.inputs import Inputs
from ..download import Downloader, NotDownloaded, OutOfReach
from ..errors import InputError
from ..language import _, joined, labelled, ngettext
from ..model.model import values_of
from ..plant.place import Coordinates, saved_sun
from ..plant.sun import place_to_look_up
from ..portfolio.site_list import site_rows
from .studies import Options, count_empty, found_in, opened

_MOST_FAILURES_IN_A_ROW = 3  # after which the services are taken to be out of reach
_UNREACHED = _("The services cannot be reached. Check the connection and any proxy.")
_TOO_OFTEN = _("The service is getting too many requests, so no more were sent. Try again later.")


def _places(inputs: Inputs) -> dict[Coordinates, str]:
    """Each place whose sun is looked up, with the name of its first site."""
    found: dict[Coordinates, str] = {}
    for scenario in inputs.names:
        given = inputs.of(scenario)
        study = values_of(given)
        rows: Sequence[Mapping[str, Any]] = site_rows(given, inputs.path.parent)[0]
        for row in rows or [{}]:
            values = study | own_values(row)
            # A site that names its row is not looked up, and thousands of rows are slow to search.
            if not values.get(a.site.key) and (place := place_to_look_up(values)):
                found.setdefault(place, row.get("name", ""))
    return found


def _fetch(places: Mapping[Coordinates, str], folder: Path, downloader: Downloader) -> int:
    """Returns how many were saved. A place that fails stops no other, and all such are listed at the end."""
    saved, in_a_row, failed = 0, 0, list[str]()
    try:
        with terminal.download_progress(len(places)) as advance:
            for place, name in places.items():
                try:
                    downloader.save(place, folder)
                    saved, in_a_row = saved + 1, 0
                except NotDownloaded as error:
                    failed.append(labelled(name, joined([_("No sun for {place}.", place=place.words), error.why])))
                    in_a_row = in_a_row + 1 if isinstance(error, OutOfReach) else 0
                    if in_a_row == _MOST_FAILURES_IN_A_ROW:
                        failed.append(_TOO_OFTEN if error.status else _UNREACHED)
                        break
                if advance:
                    advance(1)
    finally:
        for line in failed:
            terminal.say(line, error=True, indent=2)
    return saved


def _for_study(inputs: Inputs, downloader: Downloader) -> bool:
    if inputs.problems:
        raise InputError(inputs.problems)
    name, folder = inputs.path.name, inputs.path.parent
    lacking = {x: site for x, site in _places(inputs).items() if not saved_sun(x, folder)}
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
    with Downloader(lambda sentence: terminal.say(sentence, indent=2)) as downloader:
        for path in found_in(options.paths):
            try:
                with opened(path, options) as inputs:
                    failures += not _for_study(inputs, downloader)
            except InputError as error:
                failures += 1
                terminal.refuse(path.name, error)
    return int(failures > 0)
