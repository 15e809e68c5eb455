"""Fixing a study's contracts as they stand, so that later changes show what happens after signing."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ..assumptions import catalogue as a
from ..assumptions.kinds import Assumption
from ..declare.deals import Contract, Signed, Signing
from ..formula.expression import Expr, walk
from ..formula.series import year
from ..language import _, joined, listed, quoted
from .case import Case
from .model import Model


def sign_contracts(case: Case, contracts: Iterable[Contract] | None = None) -> Signing:
    """Fixes the figures of these contracts, or all."""

    def figure(expr: Expr) -> Any:
        return dict(zip(case.value(year), case.value(expr), strict=True)) if expr.axis else case[expr]

    return dict(case.model.held_with_contracts()) | {
        contract.key: Signed(
            {term.key: case.model.values.get(term.key) for term in contract.terms},
            {name: figure(expr) for name, expr in contract.fixes.items()},
        )
        for contract in (case.model.contracts if contracts is None else contracts)
    }


def as_signed(case: Case) -> Case:
    """The case with every contract held as it stands."""
    return Case(case.model.with_signing(sign_contracts(case)))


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
    return model.with_signing({**model.signed, **sign_contracts(case, held)}) if held else model


def _holds_loans(case: Case) -> bool:
    return all(x.key in case.model.signed for x in case.model.contracts if case[x.exists])


def loan_treatment(case: Case, cases: Mapping[str, Case]) -> str:
    """How each kind of what-if treats the loans, for a report to say once. Nothing if there is no loan."""
    contracts, held = [x for x in case.model.contracts if case[x.exists]], held_for_risk(case)
    if not contracts:
        return ""
    borrowing = {name: x for name, x in cases.items() if any(x[each.exists] for each in x.model.contracts)}
    signed = [quoted(name) for name, x in borrowing.items() if _holds_loans(x)]
    if len(signed) == len(borrowing):
        return _("The loans stay as signed throughout this report: their amounts and repayments do not change.")
    told = [
        _(
            "The stress test, and the prices and margins on the first page, keep the loans as signed: their amounts"
            " and repayments do not change."
        ),
        _(
            "The loans also stay as signed in {scenarios}. In other scenarios, and in their sweeps and break-evens, the"
            " debt is re-sized for each case.",
            scenarios=listed(signed),
        )
        if signed
        else _("In scenarios, sweeps and break-evens the debt is re-sized for each case, unless they say otherwise."),
    ]
    if held:
        told.append(
            _(
                "The sensitivities and the Monte Carlo keep the {loans} as signed, except when they vary that loan's"
                " own size or tenor.",
                loans=listed(x.name for x in held),
            )
        )
    if resized := [x.name for x in contracts if x not in held]:
        told.append(_("The sensitivities and the Monte Carlo re-size the {loans}.", loans=listed(resized)))
    return joined(told)


def signed_scenarios(cases: Mapping[str, Case], current: Case, *results: Expr) -> str:
    """Which of a what-if's scenarios keep their loans, where the one being reported does not."""
    names = [
        quoted(name)
        for name, case in cases.items()
        if any(
            x.key in case.model.signed
            and x.key not in current.model.signed
            and not walk(results, case.model.values).isdisjoint(x.terms)
            for x in case.model.contracts
        )
    ]
    return _("The loans stay as signed in {scenarios}.", scenarios=listed(names)) if names else ""
