"""Every scenario of a study, checked together so that each problem is reported once."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from ..assumptions import catalogue as a
from ..assumptions.inputs import BASE, Inputs
from ..assumptions.lists import sites
from ..declare.deals import Signing
from ..errors import InputError, Place, Problem, refusal
from ..language import _, in_every_language, joined, listed, ngettext, quoted
from ..model import checks
from ..model.case import Case
from ..model.model import Model
from ..model.signing import is_resized, sign_contracts
from ..parse.names import did_you_mean, find_name
from ..portfolio.pool_model import has_sites, study_model
from ..portfolio.site_list import site_rows
from ..portfolio.site_table import site_warnings
from . import idle

_MOST_NAMED = 5


def scenario_named(inputs: Inputs, name: str, place: Place) -> str:
    if found := find_name(name, inputs.names):
        return found
    if find_name(name, [*in_every_language(BASE), inputs.called(BASE)]):
        return BASE
    remedy = did_you_mean(name, inputs.names) or _("The scenarios are: {names}.", names=joined(inputs.names, ", "))
    raise refusal(place, _('There is no scenario "{name}".', name=name), remedy)


def _checked(model: Model, inputs: Inputs) -> Case:
    case = Case(model)
    if problems := checks.refusals(case, inputs.spoiled):
        raise InputError(problems)
    return case


def base_contracts(inputs: Inputs) -> Signing:
    """The contracts that the base signs, which its scenarios may hold."""
    try:
        return sign_contracts(_checked(study_model(inputs.at_signing, inputs.path), inputs))
    except InputError as error:
        if inputs.at_signing is inputs.base:
            raise
        what = _("The loans are signed on the Base without this run's changes, and that Base is refused.")
        why = Problem(Place(inputs.path.name), what, _("Correct it in the workbook."))
        raise InputError([why, *error.problems]) from None


def model_of(inputs: Inputs, scenario: str) -> Model:
    holds_bases = inputs.signed is None and inputs.holds_loans(scenario)
    return study_model(inputs.of(scenario), inputs.path, base_contracts(inputs) if holds_bases else inputs.signed)


def checked_case(inputs: Inputs, scenario: str) -> Case:
    try:
        model = model_of(inputs, scenario)
    except InputError as error:
        given = inputs.of(scenario)
        blanks = [] if has_sites(given) else checks.missing_besides(given, inputs.path, inputs.spoiled)
        raise InputError([*error.problems, *blanks]) from None
    return _checked(model, inputs)


def in_scenarios(problem: Problem, names: list[str]) -> Problem:
    """The problem, with the names of the scenarios that have it."""
    if len(names) > _MOST_NAMED:
        some = joined(map(quoted, names[: _MOST_NAMED - 1]), ", ")
        what = _("In scenarios {names} and others: {what}", names=some, what=problem.what)
    else:
        each = listed(map(quoted, names))
        what = ngettext(
            "In scenario {names}: {what}", "In scenarios {names}: {what}", len(names), names=each, what=problem.what
        )
    return replace(problem, what=what)


def _merged(found: Mapping[str, Iterable[Problem]]) -> list[Problem]:
    """A problem that the base does not have names the scenarios that do."""
    having = defaultdict(list)
    for scenario, problems in found.items():
        for problem in dict.fromkeys(problems):
            having[problem].append(scenario)
    return [problem if BASE in names else in_scenarios(problem, names) for problem, names in having.items()]


def listing_problems(inputs: Inputs) -> list[Problem]:
    """What is wrong with the list of sites, which is found without working any out."""
    try:
        site_rows(inputs.base, inputs.path.parent)
    except InputError as error:
        return list(error.problems)
    return []


def checked_cases(inputs: Inputs) -> tuple[dict[str, Case], list[Problem]]:
    """The scenarios that can be computed, and every problem of the workbook and of the others."""
    cases, found = dict[str, Case](), dict[str, Iterable[Problem]]()
    if sites.key in inputs.spoiled:  # nothing can be concluded without the cells that were refused
        return cases, [*inputs.problems, *listing_problems(inputs)]
    for scenario in inputs.names:
        try:
            cases[scenario] = checked_case(inputs, scenario)
        except InputError as error:
            found[scenario] = error.problems
    # A cell that could not be read is not also blamed for the stand-in that took its place.
    refused = {problem.place for problem in inputs.problems if problem.place.cell}
    return cases, [*inputs.problems, *(problem for problem in _merged(found) if problem.place not in refused)]


def caveats(inputs: Inputs, scenario: str, case: Case) -> Iterable[Problem]:
    """What misleads in a scenario's changes, or in those made for this run."""
    model, changed = case.model, inputs.differences(scenario)
    yield from checks.caveats(model, {key: model.place(key) for key in changed})
    if scenario == BASE and model.values[a.loans.key] == a.AS_SIGNED and not inputs.holds_loans(BASE):
        terms = {term for contract in model.contracts for term in contract.terms}
        moved = [x for x in map(a.CATALOGUE.get, changed) if x and x not in terms]
        if moved := [x for x in moved if is_resized(case, x, *model.results)]:
            what = _(
                'The Base\'s loans are "as signed", but the debt was re-sized with the changed "{label}".',
                label=moved[0].label,
            )
            remedy = _(
                'To hold the saved loans, make the change in a scenario whose "{label}" is "as signed".',
                label=a.loans.label,
            )
            yield Problem(model.place(moved[0].key), what, remedy)


def _warnings(inputs: Inputs, name: str, case: Case) -> list[Problem]:
    return [*checks.warnings(case), *site_warnings(case), *caveats(inputs, name, case)]


def _of_the_decision_maker(cases: Mapping[str, Case]) -> list[Problem]:
    model = cases[BASE].model
    if not model.is_given(a.decision_maker.key) or any(case.model.decided_by for case in cases.values()):
        return []
    what = _("No appraisal of this study gives a figure for its decision maker.")
    return [Problem(model.place(a.decision_maker.key), what, _("Choose another party, or add its appraisal."))]


def all_warnings(inputs: Inputs, cases: Mapping[str, Case]) -> list[Problem]:
    found = _merged({name: _warnings(inputs, name, case) for name, case in cases.items()})
    ours = {
        inputs.base[key].place for key in inputs.left_typical(BASE)
    }  # such as the life of a generator that is not bought
    unused = (problem for problem in idle.unused(list(cases.values())) if problem.place not in ours)
    return list(dict.fromkeys([*inputs.notices, *found, *_of_the_decision_maker(cases), *unused]))
