"""One scenario's assumptions with defaults and data filled in, and the lines that its appraisals need."""

import functools
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..appraisals import APPRAISALS, chosen
from ..assumptions import catalogue as a
from ..assumptions.catalogue import CATALOGUE
from ..assumptions.inputs import MAIN_SHEET, Given
from ..assumptions.kinds import TYPED_KEYS, Assumption, Listing
from ..assumptions.lists import PLANT_LISTS, capital_items, customers, inverters, yearly_overrides
from ..declare import Appraisal, Part, Scale
from ..declare.appraisal import SELLERS
from ..declare.deals import Signing, signing
from ..errors import InputError, Place, refusal
from ..formula.evaluation import Evaluation
from ..formula.expression import TIMELINE, Expr, Input, StudyCondition, walk
from ..formula.functions import guiding, simulated
from ..formula.series import year
from ..language import _
from ..parse.typed_units import same_currency
from ..plant import PLANT, SHARED_PARTS, buyers, timeline
from ..plant.calendar import DATED, calendar_year
from ..plant.sun import sun_row
from . import files, list_rules

_DEFAULTS = {
    key: default if isinstance(default, str) else np.float64(default)
    for key, assumption in CATALOGUE.items()
    if (default := assumption.fixed_default) is not None
}
_IN_FORMULAS = [listing for listing in (*PLANT_LISTS, inverters, customers) if not listing.by_year]


@functools.cache
def _scales() -> list[Scale]:
    parts = (*SHARED_PARTS, *APPRAISALS.values())
    roots = [
        x
        for part in parts
        for x in (
            *part.shown(lambda condition: True),
            *(line for s in part.sections if not s.is_copy for line in s.lines),
        )
    ]
    return [node for node in walk(roots, None) if isinstance(node, Scale)]


def _column(listing: Listing, name: str, cells: list[Any]) -> np.ndarray:
    if listing[name].is_text:
        return np.array([cell or "" for cell in cells], dtype=object)[:, None]
    return np.array(cells, dtype=float)[:, None]


class Model:
    """One scenario, ready to compute.

    Raises InputError if its appraisals, lists or data files are wrong. `checks` finds the rest.
    """

    def __init__(self, given: Mapping[str, Given], path: Path, signed: Signing | None = None) -> None:
        self.given, self.path, self.signed = given, path, signed or {}
        self.values: dict[str, Any] = _DEFAULTS | {
            key: np.float64(value) if isinstance(value, float) else value
            for key, (value, place) in given.items()
            if value is not None
        }
        self.values |= {TYPED_KEYS: frozenset(filter(self.is_given, given)), signing.key: self.signed}
        try:
            self.appraisals = chosen(self.values.get(a.appraisals.key, ""))
        except ValueError as error:
            remedy = _("Name one or more of {names}.", names=", ".join(APPRAISALS))
            raise refusal(self.place(a.appraisals.key), str(error), remedy) from None
        self.values[SELLERS] = sum(appraisal.sells for appraisal in self.appraisals)
        self.data = list(dict.fromkeys(data for part in (PLANT, *self.appraisals) for data in part.data))
        self.values[buyers.SUPPLIES] = any(data.key == buyers.SUPPLY_KEY for data in self.data)
        self._add_data()
        self.parts: tuple[Part, ...] = (*(x for x in SHARED_PARTS if self.has(x.only)), *self.appraisals)
        self._add_axes()
        self.sections = [section for part in self.parts for section in part.sections if self.has(section.only)]
        self.results = [line for s in self.sections for line, only in s.results.items() if self.has(only)]
        self.rules = list(dict.fromkeys(rule for part in self.parts for rule in part.rules if self.has(rule.only)))
        self.caveats = [caveat for part in self.parts for caveat in part.caveats if self.has(caveat.only)]
        self.cautions = list(dict.fromkeys(x for part in self.parts for x in part.cautions if self.has(x.only)))
        self.contracts = [contract for appraisal in self.appraisals for contract in appraisal.contracts]
        self.stress_tests = [x.stress for x in self.appraisals if x.stress and self.has(x.stress.only)]
        self.outputs: list[Expr] = [
            *self.results,
            *([calendar_year] if self.has(DATED) else []),
            *(x for part in self.parts for x in part.shown(self.has)),
            *(appraisal.answer for appraisal in self.appraisals),
            *(
                break_even.margin
                for appraisal in self.appraisals
                for break_even in appraisal.break_even_prices
                if self.has(break_even.only)
            ),
        ]

    @functools.cached_property
    def reach(self) -> set[Expr]:
        """All that its outputs and rules are made of."""
        return walk([*self.outputs, *(rule.holds for rule in self.rules)], self.values)

    def _add_data(self) -> None:
        values, problems = self.values, list(list_rules.problems(self.values))
        for data in self.data:
            try:
                values[data.key] = data.make(self)
            except InputError as error:
                problems.extend(error.problems)
        problems += buyers.problems(self)
        if problems:
            raise InputError(problems)
        if values[sun_row.key] and a.site.key in values:
            values[a.site.key] = values[sun_row.key]["site"]

    def read(self, reader: Callable[..., Any], file: Assumption, *settings: Any) -> Any:
        return files.read(reader, file, self.given[file.key], self.path.parent, *settings)

    def _add_axes(self) -> None:
        values = self.values
        self.lengths = {str(scale.axis): len(scale.points) for scale in _scales()}
        values |= {s.key: np.array(s.points, dtype=object if s.is_text else float)[:, None] for s in _scales()}
        for listing in _IN_FORMULAS:
            if rows := values.get(listing.key):
                self.lengths[listing.key] = len(rows)
                values |= {
                    c.key: _column(listing, name, [row[name] for row in rows]) for name, c in listing.columns.items()
                }
        # Formulas compare these names letter for letter.
        currencies, foreign = values.get(capital_items["currency"].key), values.get(a.foreign_currency.key)
        if foreign and currencies is not None:
            currencies[[same_currency(currency, foreign) for currency in currencies[:, 0]]] = foreign

    def has(self, condition: StudyCondition) -> bool:
        return condition.holds(self.values)

    def place(self, key: str) -> Place:
        """Where an assumption is, or would be, typed."""
        return self.given[key].place if key in self.given else Place(self.path.name, MAIN_SHEET)

    def is_given(self, key: str) -> bool:
        value = self.given[key].value if key in self.given else None
        return bool(value) if isinstance(value, tuple) else value is not None

    def changed(self, changes: Mapping[str, Any], place: Place | None = None) -> "Model":
        given = {key: Given(value, place or self.place(key)) for key, value in changes.items()}
        return Model({**self.given, **given}, self.path, self.signed)

    def value_of(self, assumption: Any) -> Any:
        """The value in force: its own, the one that it follows when blank, or None."""
        follows = assumption.default if isinstance(assumption.default, Input) else assumption
        return self.values.get(assumption.key, self.values.get(follows.key))

    @property
    def foremost(self) -> Appraisal:
        """The appraisal whose result leads the report. A seller's margin is thinner than that of the site it serves."""
        return max(self.appraisals, key=lambda appraisal: (appraisal.leads_report, appraisal.sells))

    @property
    def title(self) -> str:
        return self.values.get(a.title.key) or self.path.stem

    @property
    def currency(self) -> str:
        return self.values[a.currency.key]

    @functools.cached_property
    def simulated_inputs(self) -> set[Input]:
        """The inputs that feed the hourly simulation."""
        simulations = [node for node in self.reach if isinstance(node, simulated)]
        return {node for node in walk(simulations, self.values) if isinstance(node, Input)}

    @functools.cached_property
    def built_in_inputs(self) -> set[Input]:
        """Those of them that cannot change without a new simulation."""
        simulations = [node for node in self.reach if isinstance(node, simulated)]
        return {node for node in walk(simulations, self.values, guiding) if isinstance(node, Input)}

    def evaluation(self, varied: Mapping[str, Any] | None = None, blank: float = np.nan) -> Evaluation:
        """An evaluation of the formulas for this case, or for a batch in which some numbers are arrays of cases."""
        values = {key: value for key, value in {**self.values, **(varied or {})}.items() if value is not None}
        values[TYPED_KEYS] = self.values[TYPED_KEYS].union(varied or ())
        years = timeline(values, a.alt_construction_years in self.reach)
        values[year.key] = years[:, None]
        if rows := {row["year"]: row for row in values.get(yearly_overrides.key) or ()}:
            for name, column in yearly_overrides.columns.items():
                values[column.key] = _column(
                    yearly_overrides, name, [rows[y][name] if y in rows else None for y in years]
                )
        return Evaluation(values, self.lengths | {TIMELINE: len(years)}, blank)
