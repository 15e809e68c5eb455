"""Which scenarios the results workbook can switch to by itself, and the values that it then takes."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ...assumptions import catalogue as a
from ...assumptions.kinds import Assumption
from ...declare.deals import SWITCHED
from ...formula.expression import Line
from ...formula.functions import if_study, simulated
from ...formula.series import year
from ...model import checks
from ...model.case import Case
from ...model.model import Model
from ...model.signing import sign_contracts
from ...whatif.analysis import Plan


def is_live(model: Model, assumption: Assumption) -> bool:
    """The timeline's first year and the hourly simulation are fixed when the study runs."""
    fixed = (a.construction_years, a.alt_construction_years, a.foreign_currency)
    return assumption in model.reach and assumption not in model.built_in_inputs and assumption not in fixed


def _agree(ours: Iterable[Any], case: Case, lines: Iterable[Line]) -> bool:
    figures = [float(np.ravel(x)[0]) for x in ours]
    return np.allclose(figures, [case[line] for line in lines], 1e-9, 1e-9, equal_nan=True)


def _with_switch(case: Case, cases: Collection[Case]) -> Case:
    """With both the signed loans and their sizing, where "Loans" alone tells which scenarios hold them."""
    models = [x.model for x in cases]
    signed = next((model.signed for model in models if model.signed), None)
    base, *others = (x.values[a.loans.key] == a.AS_SIGNED for x in models)
    if base and models[0].contracts:  # what the run sized is then what was signed
        signed = signed or sign_contracts(next(iter(cases)))
    if not signed or any(x.contracts and bool(x.signed) != says for x, says in zip(models[1:], others, strict=True)):
        return case
    if models[0].signed and not base:
        return case
    switched = {key: replace(contract, is_switched=True) for key, contract in signed.items()}
    return Case(case.model.with_signing(switched))


def _with_room(case: Case, others: Iterable[Case]) -> Case:
    """With the rows that only other scenarios fill, at their defaults, so that the formulas read them."""
    model, wanted = case.model, {key for other in others for key in other.model.given if other.model.is_given(key)}
    spare = [x for x in a.CATALOGUE.values() if x.key in wanted and x.fixed_default is not None]
    spare = [x for x in spare if not model.is_given(x.key) and not x.makes_data]
    if not spare:
        return case
    roomy = Case(model.changed({x.key: x.stand_in for x in spare}))
    if roomy.model.reach == model.reach or checks.refusals(roomy):
        return case
    return roomy if _agree((roomy[line] for line in model.results), case, model.results) else case


def _can_show(model: Model, other: Case, live: Iterable[Assumption]) -> bool:
    """Whether the workbook's own formulas and years, with only its live cells changed, give the other's results."""
    theirs = other.model
    names = (a.currency.key, a.foreign_currency.key)
    if theirs.appraisals != model.appraisals or any(theirs.values.get(x) != model.values.get(x) for x in names):
        return False
    if bool(theirs.signed) != bool(model.signed) and not model.has(SWITCHED):
        return False  # the figures may agree now, but an edit would size a signed loan again
    if not set(theirs.results) <= set(model.results):
        return False
    if not all(other[rule.holds] for rule in theirs.rules if rule not in model.rules):
        return False  # the workbook lacks a check that would warn
    trial = model.evaluation({x.key: theirs.values.get(x.key) for x in live if _differs(x, model, theirs)})
    years, own_years = trial.values[year.key], model.evaluation().values[year.key]
    conditions = {node.condition for node in model.reach if isinstance(node, if_study)}
    if (
        years[0] < own_years[0]
        or years[-1] > own_years[-1]
        or any(x.holds(trial.values) != model.has(x) for x in conditions)
    ):
        return False
    with np.errstate(all="ignore"):
        if any(_differs(x, model, theirs) for x in live if x in model.simulated_inputs):
            own, held = model.evaluation(), (x for x in model.reach if isinstance(x, Line))
            if not all(np.allclose(own(x), trial(x)) for x in held if isinstance(x.formula, simulated)):
                return False  # the simulation chose otherwise, and the workbook holds the run's choices
        return _agree(map(trial, theirs.results), other, theirs.results)


def _differs(assumption: Assumption, one: Model, other: Model) -> bool:
    return bool(one.values.get(assumption.key) != other.values.get(assumption.key))


class Picker:
    """The scenarios that the workbook can switch to, and the rows in which they differ."""

    def __init__(self, plan: Plan) -> None:
        self.names, self.run = list(plan.cases), plan.scenario
        self.case = _with_room(_with_switch(plan.case, plan.cases.values()), plan.cases.values())  # the workbook's own
        model = self.case.model
        live = [x for x in a.CATALOGUE.values() if is_live(model, x)]
        self.cases = {name: x for name, x in plan.cases.items() if name == self.run or _can_show(model, x, live)}
        self.position = list(self.cases).index(self.run)
        self.rows = {
            x: [x.worded(case.model.values.get(x.key)) for case in self.cases.values()]
            for x in live
            if any(_differs(x, model, case.model) for case in self.cases.values())
        }
