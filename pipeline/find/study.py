"""A study with a number in the place of each "find": first the base's, and then each scenario's own."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..assumptions import catalogue as a
from ..assumptions.findable import FIND, GRANTS, PRICES, SIZES, Found
from ..assumptions.inputs import BASE, MAIN_SHEET, Given, Inputs, ListRow
from ..assumptions.kinds import Assumption
from ..assumptions.lists import best_design
from ..costs import capital
from ..errors import InputError, Place, Problem, refusal
from ..formula.expression import as_expr
from ..formula.series import total
from ..language import _, joined, listed, quoted
from ..model import checks
from ..model.case import Case
from ..model.model import Model
from ..parties import TESTS
from ..portfolio.pool import at_sites, in_batches
from ..portfolio.pool_model import has_sites
from ..portfolio.site_batch import SiteBatch
from ..portfolio.site_list import for_sites, site_rows, with_sites
from ..portfolio.work import CASES_TO_FIND_SIZES, refuse_too_much
from ..portfolio.workers import each_batch
from ..review.scenarios import checked_case, in_scenarios, model_of
from ..sale import sales
from .price import lowest_price, seller_tests
from .sizes import Design, best_sizes


def _column(inputs: Inputs, scenario: str) -> Mapping[str, Given]:
    return inputs.base if scenario == BASE else inputs.scenarios[scenario]


def _with(inputs: Inputs, scenario: str, values: Mapping[str, Any]) -> Inputs:
    """With these values in a scenario's own column, each in the cell that it has."""
    known, nowhere = inputs.of(scenario), Given(None, Place(inputs.path.name, MAIN_SHEET))
    column = {
        **_column(inputs, scenario),
        **{key: Given(x, known.get(key, nowhere).place) for key, x in values.items()},
    }
    if scenario == BASE:
        return replace(inputs, base=column)
    return replace(inputs, scenarios={**inputs.scenarios, scenario: column})


def _sought(column: Mapping[str, Given], among: tuple[Assumption, ...]) -> list[Assumption]:
    return [x for x in among if x.key in column and column[x.key].value is FIND]


def _stand_ins(column: Mapping[str, Given]) -> dict[str, float]:
    return {x.key: 0.0 if x in GRANTS else 1.0 for x in _sought(column, (*SIZES, *PRICES))}


def _model(inputs: Inputs, scenario: str) -> Model:
    try:
        return model_of(inputs, scenario)
    except InputError:
        return checked_case(inputs, scenario).model  # which names the missing rows too


def _sizes_of_one(batch: SiteBatch, size_keys: Sequence[str], price_key: str | None) -> Design:
    """It may run in another process, so the assumptions go by their keys."""
    sizes = [a.CATALOGUE[key] for key in size_keys if key not in batch.rows[0]]
    return best_sizes(batch.alone(), sizes, a.CATALOGUE.get(price_key or ""))


def _of_each_site(
    inputs: Inputs, scenario: str, sizes: list[Assumption], price: Assumption | None
) -> tuple[dict[str, Any], Design]:
    """Each site is sized as if it stood alone. One that has a size of its own keeps that."""
    given, keys = inputs.of(scenario), [x.key for x in sizes]
    shared = {key: x for key, x in for_sites(given).items() if key != a.debt_amount.key}
    every, notices = site_rows(given, inputs.path.parent)
    rows = {row["name"]: row for row in every}
    unsized = [row for row in rows.values() if not row.keys() >= set(keys)]
    refuse_too_much(len(unsized), CASES_TO_FIND_SIZES, given[keys[0]].place)
    batches, designs, told = in_batches(unsized, shared, inputs.path, 1), [], dict[Problem, list[str]]()
    each = each_batch(_sizes_of_one, batches, keys, price and price.key, cases=CASES_TO_FIND_SIZES)
    for (row,), design in zip((batch.rows for batch in batches), each, strict=True):
        if isinstance(design, InputError):
            raise InputError(at_sites(x, [row["name"]]) for x in design.problems)
        designs.append(design)
        for warning in design.warnings:
            told.setdefault(warning, []).append(row["name"])
        rows[row["name"]] = ListRow(row | {key: Found(x) for key, x in design.values.items()}, row.place, row.places)
    how = joined([_("Each site was sized as if it stood alone."), designs[0].how]) if designs else ""
    values = with_sites(rows.values()) | dict.fromkeys(x.key for x in sizes)
    return values, Design({}, how, [*notices, *(at_sites(x, names) for x, names in told.items())])


def _price(model: Model, price: Assumption) -> float:
    place, tests = model.place(price.key), [x for x in seller_tests(model) if x.is_required]
    case = Case(model)
    if case.trace.missing or model.own_refusals():
        raise InputError(checks.refusals(case))
    income = total(sales.billed) + capital.total_grant
    if not tests or Case(model.changed({price.key: case[price] / 2 or 1e-3}))[income] == case[income]:
        what = _('"{label}" cannot be found, because no seller of this study is paid by it.', label=price.label)
        raise refusal(place, what, _("Add cash_flow or finance to the appraisals, or find another price."))
    value, is_enough = lowest_price(case, price, tests)
    if is_enough:
        return value
    if math.isnan(value):
        raise InputError(checks.refusals(case))
    best = Case(model.changed({price.key: value}))
    test = next(x for x in tests if best[TESTS[x].failing])
    what = _(
        'No "{label}" is enough. Even at {value}, {result} is {figure}, and must be {threshold}.',
        label=price.label,
        value=best.format_prose_value(value, price),
        result=test.figure.label,
        figure=best.format_prose(test.figure),
        threshold=joined([test.relation, best.format_prose_value(best[as_expr(test.threshold)], test.figure)]),
    )
    raise refusal(place, what, _("Find another price, or change what that test rests on."))


def _found(inputs: Inputs, scenario: str) -> Inputs:
    column = _column(inputs, scenario)
    sizes, prices = _sought(column, SIZES), _sought(column, PRICES)
    if len(prices) > 1:
        what = _(
            "Only one price can be found, and {labels} are all asked for.",
            labels=listed(quoted(x.label) for x in prices),
        )
        raise refusal(column[prices[1].key].place, what, _("Type all but one, or find each in a scenario of its own."))
    price, inputs = next(iter(prices), None), _with(inputs, scenario, _stand_ins(column))
    if sizes:
        if has_sites(inputs.of(scenario)):
            values, design = _of_each_site(inputs, scenario, sizes, price)
        else:
            design = best_sizes(_model(inputs, scenario), sizes, price)
            values = {key: Found(x) for key, x in design.values.items()}
        warnings = design.warnings if scenario == BASE else [in_scenarios(x, [scenario]) for x in design.warnings]
        inputs = replace(
            _with(inputs, scenario, values),
            how_found={**inputs.how_found, scenario: design.how},
            notices=(*inputs.notices, *warnings),
        )
    if price:
        model = _model(_without_spent_rows(inputs, {x.key for x in sizes}), scenario)
        inputs = _with(inputs, scenario, {price.key: Found(_price(model, price))})
    return inputs


def _without_spent_rows(inputs: Inputs, sizes: Collection[str]) -> Inputs:
    """The sheet Best design has done its work, if it tries only sizes that were found."""
    rows = getattr(inputs.base.get(best_design.key), "value", None) or ()
    is_spent = rows and sizes and all(row["assumption"] in sizes for row in rows if row["role"] == "try")
    return _with(inputs, BASE, {best_design.key: ()}) if is_spent else inputs


def with_values_found(inputs: Inputs, scenarios: Collection[str] | None = None) -> Inputs:
    """Finds them for the base and these scenarios, or all. Raises InputError if one cannot be found."""
    asking = [x for x in inputs.names if _stand_ins(_column(inputs, x)) and (x == BASE or x in (scenarios or [x]))]
    sizes = {x.key for x in _sought(inputs.base, SIZES)}
    for name, base in inputs.bases_before.items():  # on which a changed scenario's loans were signed
        if inputs.holds_loans(name) and _stand_ins(base):
            signed = with_values_found(replace(inputs, base=base, bases_before={}), [BASE]).base
            inputs = replace(inputs, bases_before={**inputs.bases_before, name: signed})
            inputs = _with(
                inputs, name, {key: signed[key].value for key in _stand_ins(base) if inputs.of(name)[key].value is FIND}
            )
    for name in asking:
        if inputs.problems:  # so that the other problems are told too
            stand_ins = _stand_ins(_column(inputs, name))
            inputs = replace(_with(inputs, name, stand_ins), spoiled=inputs.spoiled | set(stand_ins))
            continue
        try:
            inputs = _found(inputs, name)
        except InputError as error:
            raise InputError(x if name == BASE else in_scenarios(x, [name]) for x in error.problems) from None
    return _without_spent_rows(inputs, sizes)
