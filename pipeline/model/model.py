"""One scenario's assumptions with defaults and data filled in, and the lines that its appraisals need."""

import functools
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..appraisals import APPRAISALS, chosen
from ..assumptions import catalogue as a
from ..assumptions.catalogue import CATALOGUE
from ..assumptions.findable import Found
from ..assumptions.inputs import CONVERTED_KEYS, MAIN_SHEET, Converted, Given
from ..assumptions.kinds import TYPED_KEYS, Assumption, Listing
from ..assumptions.lists import PLANT_LISTS, capital_items, customers, inverters, yearly_overrides
from ..common.built import BUILT, PRICES
from ..common.plant import PLANT, SHARED_PARTS
from ..declare import Appraisal, Part, Scale, Shock, entries_of
from ..declare.appraisal import CHOSEN, SELLERS
from ..declare.deals import Changes, Signing, signing
from ..errors import InputError, Place, Problem, refusal
from ..formula.evaluation import Evaluation
from ..formula.expression import TIMELINE, VARIED, Expr, Input, Line, StudyCondition, walk
from ..formula.functions import guiding, simulated
from ..formula.series import year
from ..language import _
from ..parse.typed_units import same_currency
from ..parties import PARTIES, SECTIONS, TESTS
from ..parties.choosing import MEASURES, Measure
from ..parties.party import Test
from ..parties.released import KEPT, VERDICTS, priced_tests
from ..plant import business
from ..plant.calendar import DATED, calendar_year, timeline
from ..plant.place import Coordinates
from ..plant.sun import allowing_for_atlas, atlas_places, sun, sun_row
from ..sale import buyers
from ..units import FOREIGN, MONEY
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


def values_of(given: Mapping[str, Given]) -> dict[str, Any]:
    """The values in force, before any data is made. Raises InputError if the appraisals are wrong."""
    typed = {key: np.float64(x) if isinstance(x, float) else x for key, (x, _place) in given.items() if x is not None}
    values: dict[str, Any] = _DEFAULTS | typed
    values[TYPED_KEYS] = frozenset(key for key, x in typed.items() if not isinstance(x, tuple) or x)
    values[CONVERTED_KEYS] = frozenset(key for key, x in given.items() if isinstance(x.value, Converted))
    try:
        appraisals = chosen(values.get(a.appraisals.key, ""))
    except ValueError as error:
        place = given[a.appraisals.key].place if a.appraisals.key in given else Place()
        raise refusal(place, str(error), _("Name one or more of {names}.", names=", ".join(APPRAISALS))) from None
    values[CHOSEN] = {appraisal.name for appraisal in appraisals}
    values[SELLERS] = sum(appraisal.sells for appraisal in appraisals)
    values[business.NEEDS_A_TARIFF] = any(appraisal.needs_a_tariff for appraisal in appraisals)
    values[business.SUPPLIES] = any(data.key == business.SUPPLY_KEY for x in appraisals for data in x.data)
    return values


class Model:
    """One scenario, ready to compute.

    Raises InputError if its appraisals, lists or data files are wrong. `checks` finds the rest.
    """

    is_large = False  # whether a case takes so long that the searches which every report makes are left out

    def __init__(self, given: Mapping[str, Given], path: Path, signed: Signing | None = None) -> None:
        self.given, self.path, self.signed = given, path, signed or {}
        self.values = values_of({a.appraisals.key: Given(None, self.place(a.appraisals.key)), **given})
        self.values[signing.key] = self.signed
        self.appraisals = chosen(self.values[a.appraisals.key])
        self.data = list(dict.fromkeys(data for part in (PLANT, *self.appraisals) for data in part.data))
        self._add_data()
        self.values |= allowing_for_atlas(self.values, self._atlas_places())
        self.parts: tuple[Part, ...] = (*(x for x in SHARED_PARTS if self.has(x.only)), *self.appraisals)
        self._add_axes()
        sections = [*(section for part in self.parts for section in part.sections), *SECTIONS]
        self.sections = [section for section in sections if self.has(section.only)]
        decider = self.values.get(a.decision_maker.key)
        self.tests = sorted((x for x in TESTS if self.has(x.only)), key=lambda x: x.party.key != decider)
        self.built = entries_of(
            [*BUILT, *(x for party in PARTIES if self.has(party.only) for x in party.provides)], self.has
        )
        self.priced_tests = list(dict.fromkeys([*self.tests, *priced_tests(self.has)]))
        self.parties = list(dict.fromkeys(test.party for test in self.tests))
        results = [line for s in self.sections for line, only in s.results.items() if self.has(only)]
        rules = list(dict.fromkeys(rule for part in self.parts for rule in part.rules if self.has(rule.only)))
        cautions = list(dict.fromkeys(x for part in self.parts for x in part.cautions if self.has(x.only)))
        outputs: list[Expr] = [
            *results,
            *([calendar_year] if self.has(DATED) else []),
            *(x for part in self.parts for x in part.shown(self.has)),
            *(entry.line for entry in self.built),
            *(x for price, only in PRICES.items() if self.has(only) for x in (price.first_year, price.growth) if x),
            *(x for x, only in KEPT.items() if isinstance(x, Line) and self.has(only)),
            *(PARTIES[party] for party in self.parties),
            *(x for test in self.own_tests for x in test.shown),
            *(VERDICTS[appraisal.name] for appraisal in self.appraisals),
            *(x.margin or test.figure for test in self.priced_tests for x in test.break_evens if self.has(x.only)),
        ]
        hourly = [x for part in self.parts for x in (*(y.cells for y in part.maps), *(y.columns for y in part.files))]
        self._meaningless = self._without_meaning(
            [*outputs, *hourly, *(x.holds for x in rules), *(x.applies for x in cautions)]
        )
        self.results = [x for x in results if self.shows(x)]
        self.outputs = [x for x in outputs if self.shows(x)]
        self.rules = [x for x in rules if self.shows(x.holds)]
        self.cautions = [x for x in cautions if self.shows(x.applies)]
        self.caveats = [caveat for part in self.parts for caveat in part.caveats if self.has(caveat.only)]
        self.contracts = [contract for appraisal in self.appraisals for contract in appraisal.contracts]
        self.stress_tests = [x.stress for x in self.appraisals if x.stress and self.has(x.stress.only)]

    def shows(self, expr: Expr) -> bool:
        """Whether one of its parts' figures has a meaning in it."""
        return expr not in self._meaningless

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

    def read_named(self, reader: Callable[..., Any], name: str, *settings: Any) -> Any:
        return files.read_path(reader, self.path.parent / name, *settings)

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
        return self._remade({**self.given, **given}, self.signed)

    def with_signing(self, signed: Signing) -> "Model":
        return self._remade(self.given, signed)

    def value_of(self, assumption: Any) -> Any:
        """The value in force: its own, the one that it follows when blank, or None."""
        follows = assumption.default if isinstance(assumption.default, Input) else assumption
        return self.values.get(assumption.key, self.values.get(follows.key))

    @property
    def foremost(self) -> Appraisal:
        """The appraisal whose result leads the report. A seller's margin is thinner than that of the site it serves."""
        own = self.decided_by and next((x for x in self.appraisals if x.name == self.decided_by.appraisal), None)
        return own or max(self.appraisals, key=lambda appraisal: (appraisal.leads_report, appraisal.sells))

    @functools.cached_property
    def decided_by(self) -> Measure | None:
        """The figure by which its decision maker chooses, if it has one."""
        measures = MEASURES.get(self.values.get(a.decision_maker.key, ""), ())
        return next((x for x in measures if self.has(x.only)), None)

    @property
    def found(self) -> dict[str, float]:
        return {key: float(x.value) for key, x in self.given.items() if isinstance(x.value, Found)}

    @property
    def npv(self) -> Line:
        """The leading appraisal's NPV."""
        return self.npv_of(self.foremost)

    def npv_of(self, appraisal: Appraisal) -> Line:
        return next(x for x in appraisal.leading(self.has) if x in self.results and x.unit in (MONEY, FOREIGN))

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
        values[VARIED] = varied or {}
        years = timeline(
            values, np.max(values[a.alt_construction_years.key]) > 1 and a.alt_construction_years in self.reach
        )
        values[year.key] = years[:, None]
        if rows := {row["year"]: row for row in values.get(yearly_overrides.key) or ()}:
            for name, column in yearly_overrides.columns.items():
                values[column.key] = _column(
                    yearly_overrides, name, [rows[y][name] if y in rows else None for y in years]
                )
        return Evaluation(values, self.lengths | {TIMELINE: len(years)}, blank)

    # What follows is plain for one plant. A model of several plants answers each in its own way.

    def _remade(self, given: Mapping[str, Given], signed: Signing) -> "Model":
        return Model(given, self.path, signed)

    def _atlas_places(self) -> list[Coordinates]:
        return atlas_places(self.values[sun.key])

    def _without_meaning(self, figures: Sequence[Expr]) -> Collection[Expr]:
        return ()

    @property
    def own_tests(self) -> list[Test]:
        """The tests whose figures are among its own lines."""
        return self.tests

    def held_with_contracts(self) -> Signing:
        """What else cannot change once the contracts are signed."""
        return {}

    def own_refusals(self) -> list[Problem]:
        """What is impossible, and must be told before any rule is asked."""
        return []

    def misses(self, places: Mapping[str, Place]) -> Iterable[Problem]:
        """What a change to these assumptions would not reach."""
        return ()

    def may_read(self, assumption: Assumption) -> bool:
        """Some assumptions enter the formulas only once they are typed, as a what-if types them."""
        typed = self.values | {TYPED_KEYS: self.values[TYPED_KEYS] | {assumption.key}}
        return assumption in self.reach or assumption in walk(self.outputs, typed)

    def worth_varying(self, assumptions: list[Assumption], stand_ins: Collection[Assumption]) -> list[Assumption]:
        """Those of these that every report's sensitivities try."""
        return assumptions

    def under(self, shock: Shock) -> Changes:
        return shock.changes(self.values)
