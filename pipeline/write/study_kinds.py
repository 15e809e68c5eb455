"""The kinds of study that `new` can start, read from their TOML files. Each says which rows and sheets come first."""

import functools
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib import resources
from typing import Any

from ..assumptions import lists
from ..assumptions.catalogue import CATALOGUE
from ..assumptions.kinds import Assumption, Listing
from ..declare import Appraisal
from ..formula.expression import Input
from ..language import translatable

_PROSE = ("title", "description", "note", "item", "name", "base_name")


def _with_prose_declared(content: Any, key: str = "") -> Any:
    """So that a file's prose follows the language."""
    if isinstance(content, Mapping):
        return {name: x if name == lists.sites.key else _with_prose_declared(x, name) for name, x in content.items()}
    if isinstance(content, list) and key in CATALOGUE:
        return [_with_prose_declared(content[0], key), translatable(content[1])]
    if isinstance(content, list):
        return list(map(_with_prose_declared, content))
    return translatable(content) if key in _PROSE else content


def shipped(folder: str) -> dict[str, Mapping[str, Any]]:
    """The TOML files of one of the package's folders, by name."""
    files = sorted((resources.files("pipeline") / folder).iterdir(), key=lambda file: file.name)
    return {
        x.name.removesuffix(".toml"): _with_prose_declared(tomllib.loads(x.read_text("utf-8")))
        for x in files
        if x.name.endswith(".toml")
    }


@dataclass(frozen=True)
class StudyKind:
    name: str
    required: list[Assumption]
    usual: list[Assumption]
    sheets: list[Listing]  # to be filled too
    usual_sheets: list[Listing]  # in view as well
    unwanted_sheets: list[Listing]
    values: dict[str, Any]
    scenarios: dict[str, dict[str, Any]]


def _site_headings(content: Mapping[str, Any]) -> dict[str, Any]:
    """An empty row, which gives the sheet Sites its columns."""
    return {lists.sites.key: [dict.fromkeys(content["site_columns"])]} if "site_columns" in content else {}


def _kind(name: str, content: Mapping[str, Any]) -> StudyKind:

    def sheets(role: str) -> list[Listing]:
        return [lists.LISTS[key] for key in content.get(role, ())]

    return StudyKind(
        name,
        [CATALOGUE[key] for key in content["required"]],
        [CATALOGUE[key] for key in content["usual"]],
        sheets("sheets"),
        sheets("usual_sheets"),
        sheets("unwanted_sheets"),
        content["assumptions"] | {key: content[key] for key in lists.LISTS if key in content} | _site_headings(content),
        {x["name"]: x.get("changes", {}) for x in content.get("options", ())},
    )


@functools.cache
def study_kinds() -> dict[str, StudyKind]:
    return {name: _kind(name, content) for name, content in shipped("kinds").items()}


@functools.cache
def _amendments() -> dict[str, Any]:
    return tomllib.loads((resources.files("pipeline") / "kinds" / "rows" / "appraisals.toml").read_text("utf-8"))


def named_rows(role: str, appraisals: Iterable[Appraisal]) -> set[Input]:
    """The assumptions and lists that have this role in a blank workbook of these appraisals."""
    tables = [_amendments().get(name, {}) for name in ("every", *(x.name for x in appraisals))]
    topics = {CATALOGUE[key].section for table in tables for key in table.get(f"{role}_topics", ())}
    named: set[Input] = {CATALOGUE.get(key) or lists.LISTS[key] for table in tables for key in table.get(role, ())}
    return named | {x for x in CATALOGUE.values() if x.section in topics}
