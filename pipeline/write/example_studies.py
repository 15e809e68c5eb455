"""The example studies, read from their TOML files."""

import functools
import tomllib
from collections.abc import Mapping
from importlib import resources
from typing import Any

from ..assumptions import lists
from ..assumptions.catalogue import CATALOGUE
from ..language import translatable
from .drafts import drafted
from .input_workbook import Draft

_PROSE = ("title", "description", "note", "item")


def _with_prose_declared(content: Any, key: str = "") -> Any:
    """So that an example's prose follows the language."""
    if isinstance(content, Mapping):
        return {name: _with_prose_declared(x, name) for name, x in content.items()}
    if isinstance(content, list) and key in CATALOGUE:
        return [_with_prose_declared(content[0], key), translatable(content[1])]
    if isinstance(content, list):
        return list(map(_with_prose_declared, content))
    return translatable(content) if key in _PROSE else content


def study_from(content: Mapping[str, Any]) -> Draft:
    """An example's draft, from [assumptions], where a value may be paired with its note, [scenarios.NAME], and a table
    for each list.
    """
    pairs = {key: x if isinstance(x, list) else [x, ""] for key, x in content["assumptions"].items()}
    values = {key: None if value == "" else value for key, (value, note) in pairs.items()}
    values |= {key: content[key] for key in lists.LISTS if key in content}
    return drafted(values, content.get("scenarios"), {key: note for key, (value, note) in pairs.items()})


@functools.cache
def examples() -> dict[str, Mapping[str, Any]]:
    files = sorted((resources.files("pipeline") / "examples").iterdir(), key=lambda file: file.name)
    return {
        x.name.removesuffix(".toml"): _with_prose_declared(tomllib.loads(x.read_text("utf-8")))
        for x in files
        if x.name.endswith(".toml")
    }
