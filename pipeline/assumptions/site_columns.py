"""A site's row: the assumptions that it fills, and the columns that are only carried through to the table of sites."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from ..language import verbatim
from ..parse.names import fold
from . import catalogue as a
from .kinds import Assumption
from .lists import sites

_CARRIED = "carried: "  # starts the key of such a column, so that no heading can pass for an assumption's key
_HOUSEHOLDS = re.compile(
    "(n|no|num|number|nb|nbr|nbre|nombre|total)?(of|de)?(connections|customers|clients|raccordements|households|hhs?|menages)"
    r"(20\d\d)?"
)


def counts_customers(heading: str) -> bool:
    return bool(_HOUSEHOLDS.fullmatch(fold(heading)))


def carried_key(heading: str) -> str:
    return _CARRIED + heading


def is_carried(key: str) -> bool:
    return key.startswith(_CARRIED)


def carried_headings(rows: Iterable[Mapping[str, Any]]) -> dict[str, str]:
    """The heading of each carried column, by its key."""
    keys = dict.fromkeys(key for row in rows for key in row)
    return {key: key.removeprefix(_CARRIED) for key in keys if is_carried(key)}


def site_column(key: str) -> Assumption:
    """What a key of a site's row stands for."""
    if is_carried(key):
        return Assumption(key, verbatim(key.removeprefix(_CARRIED)), "", "", text=True)
    return sites.columns.get(key) or a.CATALOGUE[key]
