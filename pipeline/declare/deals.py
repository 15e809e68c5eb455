"""What is fixed once a deal is signed, and the shocks that it must then bear."""

import functools
import operator
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.kinds import Assumption
from ..formula.expression import ALWAYS, TIMELINE, Expr, Input, Line, Numbers, StudyCondition, Values
from ..formula.functions import NONE, given, if_study, simulated, where
from ..formula.series import year
from ..language import HasTranslatableFields, Words, translatable

signing = Input("signing", "The contracts as signed", "")


@dataclass(frozen=True)
class Signed:
    """One contract's terms, and its figures: each a number, or numbers by year."""

    terms: Mapping[str, Any]
    figures: Mapping[str, Any]
    is_switched: bool = False  # held only while "Loans" says so, in a workbook that shows both kinds of scenario


Signing = Mapping[str, Signed]  # by the contracts' keys


SWITCHED = StudyCondition(
    "the workbook can switch to signed loans", lambda v: any(x.is_switched for x in (v.get(signing.key) or {}).values())
)
switched_on = a.loans.equals(a.AS_SIGNED)


class _SameTerms(simulated):
    """1 while a contract's terms are those that were signed. The terms are not its parts, so their cells stay live."""

    def __init__(self, contract: "Contract") -> None:
        super().__init__("1 if the terms are as signed", np.float64, signing)
        self.key, self.terms = contract.key, contract.terms

    def numbers(self, get: Numbers) -> Any:
        signed, same = get(signing)[self.key].terms, np.float64(1)
        for term in self.terms:
            same = same * (get.raw(term) == signed[term.key])
        return same


class Contract:
    """Figures that follow the assumptions until it is signed, and then stay. Its terms cannot change after that."""

    def __init__(self, key: str, name: str, terms: Sequence[Assumption]) -> None:
        self.key, self.name, self.terms = key, translatable(name), tuple(terms)
        self.is_signed = StudyCondition("it is signed", lambda values: key in (values.get(signing.key) or ()))
        self.fixes: dict[str, Expr] = {}
        self.exists: Expr = NONE
        self.always_held: Expr = NONE  # whether what-ifs on risk hold it unasked, as sizing again would hide the risk

    def figure(self, name: str) -> Expr:
        return simulated("as signed", lambda found: found[self.key].figures[name], signing)

    def yearly(self, name: str) -> Expr:
        def along(found: Signing, years: np.ndarray) -> np.ndarray:
            return np.array([[found[self.key].figures[name].get(number, 0.0)] for number in years[:, 0]])

        return simulated("as signed", along, signing, year, axis=TIMELINE)

    def either(self, as_signed: Expr, sized: Expr) -> Expr:
        """The first figure while the contract is held, and otherwise the second."""
        return if_study(self.is_signed, if_study(SWITCHED, where(switched_on, as_signed, sized), as_signed), sized)

    def unchanged(self) -> Expr:
        """1 while the terms are those that were signed."""
        return _SameTerms(self)

    def edited(self, signed: Signed, cells: Collection[Expr]) -> Expr | None:
        """Whether a workbook's cells differ from the signed terms, while it holds the contract. None if it has none."""
        tests = [
            given(term) if signed.terms[term.key] is None else ~term.equals(term.worded(signed.terms[term.key]))
            for term in self.terms
            if term in cells
        ]
        if not tests:
            return None
        is_edited = functools.reduce(operator.or_, tests)
        return switched_on & is_edited if signed.is_switched else is_edited


Changes = tuple[str, Mapping[str, Any]]  # a label, and new values by key


@dataclass(frozen=True)
class Shock:
    """A row of a stress table. Its key is a public name."""

    key: str
    changes: Callable[[Values], Changes]
    only: StudyCondition = ALWAYS
    is_adverse: bool = True


def scaled(label: str, factor: Assumption, by: float) -> Callable[[Values], Changes]:
    """The changes of a shock that multiplies one assumption."""
    return lambda values: (label, {factor.key: values[factor.key] * by})


@dataclass(frozen=True)
class Limit(HasTranslatableFields):
    """How far a multiplier can go, down or up, before the margin is gone."""

    label: Words
    factor: Assumption
    is_rise: bool = False
    only: StudyCondition = ALWAYS


@dataclass(frozen=True, eq=False, kw_only=True)
class StressTest:
    """A shock tests the covenant only if it lowers the `cover` in some year."""

    shown: Sequence[Line]
    unshown: Sequence[Line]  # only in results.json
    margin: Line
    cover: Line
    extra_equity: Line
    advanced: Expr  # by the owners, until a grant is paid
    is_breached: Expr
    setting: Callable[[Values], Mapping[str, Any]]  # for every row, from that row's values before any shock
    shocks: Sequence[Shock]
    limits: Sequence[Limit]
    reads: Sequence[Assumption]  # that only it uses
    notes: Mapping[str, StudyCondition]
    only: StudyCondition
