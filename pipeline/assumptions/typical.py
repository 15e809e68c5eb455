"""Typical values, for a newcomer who cannot know a row. The facts and their sources are in kinds/rows/typical.toml."""

import functools
import tomllib
from importlib import resources
from typing import Any

from ..language import _, in_every_language, joined, translatable
from .kinds import Assumption, typed


@functools.cache
def facts() -> list[dict[str, Any]]:
    text = (resources.files("pipeline") / "kinds" / "rows" / "typical.toml").read_text("utf-8")
    return [fact | {"note": translatable(fact["note"])} for fact in tomllib.loads(text)["fact"]]


def _about(key: str, kind: str) -> list[dict[str, Any]]:
    suits = (x for x in facts() if kind in x.get("only", [kind]) and kind not in x.get("not_for", ()))
    return [x for x in suits if key in x.get("rows", ()) or key == x.get("sheet")]


def guidance(key: str, kind: str = "") -> str:
    """What is typical of an assumption or a list, in a kind of study. Nothing where no source is known."""
    found = joined(x["note"] for x in _about(key, kind))
    return found and _("Typical: {facts}", facts=found)


def typical_value(key: str, kind: str) -> float | None:
    return next((float(x["value"]) for x in _about(key, kind) if "value" in x), None)


def mark(assumption: Assumption, value: Any) -> str:
    """Opens the note of a value that was typed in for the user."""
    return _("{value} was filled in as a typical value.", value=typed(value, assumption.unit))


def is_left_typical(assumption: Assumption, value: Any, note: str) -> bool:
    """The mark names its value, so it stops matching once the user types another."""
    return isinstance(value, float) and note.startswith(tuple(in_every_language(mark(assumption, value))))
