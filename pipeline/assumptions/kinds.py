"""What an assumption and a list of rows are."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from .. import units
from ..formula.expression import TIMELINE, Expr, Input, StudyCondition, Values
from ..formula.functions import coalesce, if_study
from ..language import _, joined, numeral, quoted, translatable

LARGE = 1e15
LONGEST_TEXT = 1000
MOST_CASES = 10_000_000
TYPED_KEYS = "stated"  # among a study's values: the keys that the user filled


@dataclass(frozen=True)
class Range:
    """The values that an assumption may take, or usually takes."""

    low: float
    high: float
    open_low: bool = False
    open_high: bool = False

    def holds(self, value: Any) -> Any:
        above = value > self.low if self.open_low else value >= self.low
        return above & (value < self.high if self.open_high else value <= self.high)

    def inside(self) -> tuple[float, float]:
        """The lowest and highest values that are in the range."""
        return self.low + 1e-9 * self.open_low, self.high - 1e-9 * self.open_high

    def words(self, unit: str) -> str:
        low, high = (typed(end, unit) for end in (self.low, self.high))
        if self.high >= LARGE:
            if self.low <= -LARGE:
                return _("any number")
            return _("above {low}", low=low) if self.open_low else _("{low} or more", low=low)
        if self.open_low and self.open_high:
            return _("above {low} and below {high}", low=low, high=high)
        if self.open_low:
            return _("above {low} and at most {high}", low=low, high=high)
        if self.open_high:
            return _("at least {low} and below {high}", low=low, high=high)
        return _("from {low} to {high}", low=low, high=high)


def typed(value: Any, unit: str) -> str:
    """A value as a user would have typed it."""
    if isinstance(value, str):
        return value
    if not math.isfinite(value) or abs(value) > LARGE:
        return numeral(f"{value:g}")
    return units.figure(value, unit, units.exact_decimals(value, unit))


def above(low: float, high: float = LARGE) -> Range:
    return Range(low, high, open_low=True)


def below(low: float, high: float) -> Range:
    return Range(low, high, open_high=True)


NOT_NEGATIVE = Range(0, LARGE)
ANY_NUMBER = Range(-LARGE, LARGE)
SHARE = Range(0, 1)


class Assumption(Input):
    """One thing that a user may say. Its declaration drives validation, workbooks and the reference page.

    `default` is a value, or another assumption whose value a blank one follows. `usual` settles ambiguous typing and
    brings a warning. `vary` is false for what a tornado should leave alone, such as a calendar year.
    """

    def __init__(
        self,
        key: str,
        label: str,
        unit: str,
        help: str,
        *,
        default: float | str | Assumption | None = None,
        valid: Range = NOT_NEGATIVE,
        usual: tuple[float, float] | None = None,
        integer: bool = False,
        text: bool = False,
        choices: tuple[str, ...] = (),
        vary: bool = True,
        required: bool = False,
        makes_data: bool = False,
        synonyms: tuple[str, ...] = (),
        any_scale: bool = False,
    ) -> None:
        super().__init__(key, label, unit)
        self.help, self.valid, self.integer, self.choices = (
            translatable(help),
            valid,
            integer,
            tuple(map(translatable, choices)),
        )
        self.default = self.worded(default)
        self.usual = Range(*usual) if usual else None
        self.is_text = text or bool(choices)
        self.vary = vary and not self.is_text
        self.required = required  # of a list's column; for the rest, the formulas decide
        self.makes_data = makes_data  # read before any formula, so a new value needs a new model
        self.synonyms = synonyms  # other labels that are read as this one: the trade's, and those of earlier releases
        self.any_scale = any_scale  # `usual` then brings no warning, since a rule judges it beside the plant's size
        self.name = key  # within a list's row
        self.section = ""

    def worded(self, value: Any) -> Any:
        """A choice as it is declared, so that it follows the language. Any other value as it is."""
        return next((x for x in self.choices if isinstance(value, str) and x == value), value)

    @property
    def or_default(self) -> Expr:
        """This assumption, or the one that it follows when blank."""
        assert isinstance(self.default, Assumption)
        return coalesce(self, self.default)

    @property
    def fixed_default(self) -> float | str | None:
        return None if isinstance(self.default, Assumption) else self.default

    @property
    def stand_in(self) -> float | str | None:
        """A valid value to take the place of one that is refused or absent, so that other checks can go on."""
        if self.fixed_default is not None:
            return self.fixed_default if self.is_text else float(self.fixed_default)
        if self.is_text:
            return next(iter(self.choices), None)
        low, high = (self.usual or self.valid).inside()
        return float(min(max(1, low), high))

    @property
    def has_value(self) -> StudyCondition:
        """The assumption is not blank. One with a default never is, so ask `is_typed` of that."""
        if self.fixed_default is not None:
            raise TypeError(f"{self.key} has a default, so it always has a value: write {self.key}.is_typed")
        return StudyCondition(f"[{self.label}] has a value", lambda values: values.get(self.key) is not None)

    @property
    def is_typed(self) -> StudyCondition:
        """The user typed a value, even if it is the default. A feature that is not typed takes no row and no time."""
        return StudyCondition(f"[{self.label}] is typed", lambda values: self.key in values[TYPED_KEYS])

    @property
    def is_blank(self) -> StudyCondition:
        return none_of(f"[{self.label}] is blank", self.is_typed)

    @property
    def if_typed(self) -> Expr:
        """This assumption, or else its default as a plain number."""
        assert self.fixed_default is not None
        return if_study(self.is_typed, self, self.fixed_default)

    def allowed(self) -> str:
        """What may be typed, in words."""
        if self.choices:
            return _("one of {choices}", choices=joined(map(quoted, self.choices), ", "))
        if self.is_text:
            return _("text of at most {count:,} characters", count=LONGEST_TEXT)
        words = self.valid.words(self.unit)
        return _("a whole number, {range}", range=words) if self.integer else words

    def is_usual(self, value: float) -> bool:
        """Whether a value is in the usual range. Zero and the default always are."""
        return not self.usual or self.any_scale or self.usual.holds(value) or value in (0, self.fixed_default)

    def accepts(self, value: Any) -> Any:
        """Whether a value, or each of a column of values, is valid."""
        if self.is_text:
            return value in self.choices if self.choices else len(value) <= LONGEST_TEXT
        return self.valid.holds(value) & (value % 1 == 0) if self.integer else self.valid.holds(value)


class Month(Assumption):
    """A month of the year, which may be typed as a number, a name or a date."""

    def __init__(self, key: str, label: str, help: str, required: bool = False) -> None:
        super().__init__(key, label, units.COUNT, help, valid=Range(1, 12), integer=True, required=required)


class Name(Assumption):
    """A name of the user's own choosing, which may be a number."""

    def __init__(self, key: str, label: str, help: str, default: str | None = None, required: bool = False) -> None:
        super().__init__(key, label, "", help, text=True, default=default, required=required)


class Listing(Input):
    """An optional sheet of rows. Its columns are inputs along its own axis, or along the timeline."""

    def __init__(
        self, key: str, sheet: str, help: str, columns: Iterable[Assumption], *, by_year: bool = False, most: int = 2000
    ) -> None:
        super().__init__(key, sheet, "")
        self.help, self.by_year, self.most_rows = translatable(help), by_year, most
        self.columns: dict[str, Assumption] = {}
        for column in columns:
            if self.columns.setdefault(column.name, column) is not column:
                raise ValueError(f"the list {key} has two columns named {column.name}: rename one")
        for column in self.columns.values():
            column.key, column.axis, column.section = f"{key}.{column.name}", TIMELINE if by_year else key, self.label
        self.has_value = StudyCondition(f'the sheet "{sheet}" has rows', lambda values: bool(values.get(key)))

    def __getitem__(self, name: str) -> Assumption:
        return self.columns[name]

    def row_name(self, row: Mapping[str, Any], number: int) -> str:
        """What a reader calls a row: its own name or year, or else its number."""
        if self.by_year:
            return _("year {number}", number=int(row["year"]))
        return row.get("item") or row.get("name") or row.get("site") or _("row {number}", number=number)

    def uses(self, name: str, *choices: str | None) -> StudyCondition:
        """That some row fills a column, or has one of these choices in it."""
        how = " or ".join(f'"{choice}"' if choice else "blank" for choice in choices) or "filled"

        def holds(values: Values) -> bool:
            cells = (row[name] for row in values.get(self.key) or ())
            return any(cell in choices if choices else cell is not None for cell in cells)

        return StudyCondition(f"[{self[name].label}] is {how} in some row", holds)


def any_of(words: str, *conditions: StudyCondition) -> StudyCondition:
    reads = tuple(source for condition in conditions for source in condition.reads)
    return StudyCondition(words, lambda values: any(condition.holds(values) for condition in conditions), reads)


def none_of(words: str, *conditions: StudyCondition) -> StudyCondition:
    return StudyCondition(words, lambda values: not any(condition.holds(values) for condition in conditions))


def all_of(*conditions: StudyCondition) -> StudyCondition:
    return StudyCondition(
        " and ".join(condition.words for condition in conditions),
        lambda values: all(condition.holds(values) for condition in conditions),
    )
