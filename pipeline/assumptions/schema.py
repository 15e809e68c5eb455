"""pandera schemas made from the declarations. They report every invalid value at once."""

import functools
import math
import numbers
import os
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

import pandas as pd
import pandera.pandas as pa

from ..errors import MOST_PROBLEMS_SHOWN, Place, Problem
from ..language import _, joined, language_named, quoted
from ..parse.calendar import hours_of, month_of
from ..parse.names import clean_text, did_you_mean, fold
from ..units import HOUR, YEAR, YEARS
from .catalogue import language
from .inputs import Converted
from .kinds import Assumption, Month, Name, typed
from .spellings import by_spelling

_FIRST_CALENDAR_YEAR = 1900


@functools.lru_cache(maxsize=256)
def schema(columns: tuple[Assumption, ...]) -> pa.DataFrameSchema:
    """The pandera schema for a frame with a column for each of these assumptions.

    A blank passes: the formulas know what they need.
    """

    def column(assumption: Assumption) -> pa.Column:
        check = pa.Check(assumption.accepts, element_wise=assumption.is_text, n_failure_cases=10 * MOST_PROBLEMS_SHOWN)
        return pa.Column(checks=check, nullable=True)

    return pa.DataFrameSchema({assumption.key: column(assumption) for assumption in columns})


def invalid(columns: Mapping[Assumption, Any]) -> Iterator[tuple[Assumption, Hashable, Any]]:
    """The assumption, row and value of each failure in columns of equal length."""
    frame = pd.DataFrame({a.key: pd.Series(v, dtype=object if a.is_text else float) for a, v in columns.items()})
    try:
        schema(tuple(columns)).validate(frame, lazy=True, inplace=True)
    except pa.errors.SchemaErrors as errors:
        by_key = {assumption.key: assumption for assumption in columns}
        for key, row, value in errors.failure_cases[["column", "index", "failure_case"]].itertuples(index=False):
            yield by_key[key], row, value


def out_of_range(assumption: Assumption, value: Any, place: Place) -> Problem:
    shown = quoted(value[:60]) if isinstance(value, str) else typed(value, assumption.unit)
    hint = did_you_mean(value, assumption.choices) if isinstance(value, str) else ""
    if assumption.integer and assumption.unit == YEARS and assumption.valid.holds(value):
        hint = _("The model is yearly. Round it one way, and try the other way in a scenario.")
    if assumption.unit == HOUR and assumption.valid.holds(value):
        hint = _("The model is hourly. Type the nearest whole hour, such as 18 or 18:00.")
    if assumption.unit == YEAR and assumption.valid.high < _FIRST_CALENDAR_YEAR < value:
        hint = _("Count from the first operating year, which is 1, and not by the calendar.")
    what = _('"{label}" cannot be {value}.', label=assumption.label, value=shown)
    return Problem(place, what, joined([_("It must be {allowed}.", allowed=assumption.allowed()), hint]))


def check_values(entries: Iterable[tuple[Assumption, Any, Place]]) -> list[Problem]:
    """Validate scattered values in one pass of their schema."""
    grouped: dict[Assumption, list[tuple[Any, Place]]] = {}
    for assumption, value, place in entries:
        grouped.setdefault(assumption, []).append((value, place))
    failures = invalid({assumption: [value for value, place in found] for assumption, found in grouped.items()})
    return [out_of_range(a, value, grouped[a][row][1]) for a, row, value in failures]  # type: ignore[call-overload]


def as_choice(assumption: Assumption, text: str) -> str:
    """The declared choice that a text names in any language. Other text comes back unchanged."""
    name = (language_named(text) or text) if assumption is language else text
    return by_spelling((choice, choice) for choice in assumption.choices).get(fold(name), text)


def by_the_calendar(assumption: Assumption, value: object) -> float | None:
    """The number of a month or of hours that is typed as a name, a date or a time."""
    if isinstance(assumption, Month):
        return month_of(value)
    return hours_of(value) if assumption.unit in (HOUR, "hours") else None


def plain(assumption: Assumption, value: Any) -> float | str:
    """A program's value as a float or a text. Raises TypeError, with a sentence, for anything else."""
    if (number := by_the_calendar(assumption, value)) is not None:
        return float(number)
    if isinstance(assumption, Name) and isinstance(value, numbers.Real) and not isinstance(value, bool):
        return f"{value:g}"
    if assumption.is_text:
        if isinstance(value, list | tuple) and all(isinstance(part, str) for part in value):
            value = ", ".join(value)
        if isinstance(value, str | os.PathLike):
            return as_choice(assumption, clean_text(str(value)))
    elif isinstance(value, numbers.Real) and not isinstance(value, bool) and not math.isnan(value):
        return value if isinstance(value, Converted) else float(value)
    label, shown = assumption.label, repr(value)[:60]
    if assumption.is_text:
        raise TypeError(_('"{label}" needs text, not {value}.', label=label, value=shown))
    raise TypeError(_('"{label}" needs a number, not {value}.', label=label, value=shown))
