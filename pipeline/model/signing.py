"""Fixing a study's contracts as they stand, so that later changes show what happens after signing."""

from collections.abc import Collection, Iterable
from typing import Any

from ..assumptions import catalogue as a
from ..assumptions.kinds import Assumption
from ..declare.deals import Contract, Signed, Signing
from ..formula.expression import Expr, walk
from ..formula.series import year
from ..language import _, joined, listed
from .case import Case
from .model import Model


def sign_contracts(case: Case, contracts: Iterable[Contract] | None = None) -> Signing:
    """These contracts, or all."""

    def figure(expr: Expr) -> Any:
        return dict(zip(case.value(year), case.value(expr), strict=True)) if expr.axis else case[expr]

    return {
        contract.key: Signed(
            {term.key: case.model.values.get(term.key) for term in contract.terms},
            {name: figure(expr) for name, expr in contract.fixes.items()},
        )
        for contract in (case.model.contracts if contracts is None else contracts)
    }


def as_signed(case: Case) -> Case:
    """The case with every contract held as it stands."""
    return Case(Model(case.model.given, case.model.path, sign_contracts(case)))


def is_resized(case: Case, varied: Assumption, *results: Expr) -> bool:
    """Whether a change to this assumption would size again a contract on which the results depend."""
    model, trace = case.model, Case(case.model)
    reach = walk(results, model.values)
    for contract in model.contracts:
        if contract.key not in model.signed and not reach.isdisjoint(contract.terms) and case[contract.exists]:
            for figure in contract.fixes.values():
                trace.value(figure)
    return varied in trace.evaluation.used


def held_for_risk(case: Case) -> list[Contract]:
    """What a tornado or a Monte Carlo holds as signed."""
    model = case.model
    holds_all = model.values[a.loans.key] == a.AS_SIGNED
    return [
        x for x in model.contracts if case[x.exists] and (holds_all or x.key in model.signed or case[x.always_held])
    ]


def after_signing(case: Case, varied: Collection[Assumption]) -> Model:
    """The model in which to vary these as risks. A contract whose own terms are among them is sized again."""
    model = case.model
    held = [x for x in held_for_risk(case) if not set(x.terms) & set(varied) and x.key not in model.signed]
    return Model(model.given, model.path, {**model.signed, **sign_contracts(case, held)}) if held else model


def signing_in_words(case: Case, *results: Expr) -> str:
    """Which contracts a what-if on these results holds. Nothing, if there are none that could move them."""
    reach = walk(results, case.model.values)
    contracts = [x for x in case.model.contracts if case[x.exists] and not reach.isdisjoint(x.terms)]
    held = [x.name for x in contracts if x.key in case.model.signed]
    others = [x.name for x in contracts if x.key not in case.model.signed]
    holding = _("Held as signed, unless its own size or terms are varied: {contracts}.", contracts=listed(held))
    sizing = _("Sized again in each case: {contracts}.", contracts=listed(others))
    return joined(([holding] if held else []) + ([sizing] if others else []))
