"""The example studies, read from their TOML files."""

import functools
from collections.abc import Mapping
from typing import Any

from ..assumptions import lists
from .drafts import drafted
from .input_workbook import Draft
from .study_kinds import shipped, study_kinds


def study_from(content: Mapping[str, Any]) -> Draft:
    """An example's draft, from [assumptions], where a value may be paired with its note, [scenarios.NAME], and a table
    for each list.
    """
    pairs = {key: x if isinstance(x, list) else [x, ""] for key, x in content["assumptions"].items()}
    values = {key: None if value == "" else value for key, (value, note) in pairs.items()}
    values |= {key: content[key] for key in lists.LISTS if key in content}
    notes = {key: note for key, (value, note) in pairs.items()}
    return drafted(values, content.get("scenarios"), notes, study_kinds().get(content.get("kind", "")))


@functools.cache
def examples() -> dict[str, Mapping[str, Any]]:
    return shipped("examples")
