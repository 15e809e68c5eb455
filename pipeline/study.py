"""The public interface for programs: a study, and one run of it."""

from __future__ import annotations

import dataclasses
import functools
import itertools
import math
import numbers
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd

from .appraisals import RESULTS, find_result
from .assumptions.inputs import BASE, Inputs
from .assumptions.kinds import Assumption
from .assumptions.lists import WHAT_IF, best_design, sites
from .assumptions.schema import invalid, out_of_range, plain
from .errors import InputError, Place, Problem, refusal, refusing_in
from .find.study import with_values_found
from .formula.expression import TIMELINE, Line
from .formula.series import year
from .language import ENGLISH, _, english, joined, ngettext, translate, use_language
from .layout import statements
from .model import checks
from .model.batch import compute
from .model.case import Case
from .model.design_goal import MOST_DESIGNS, Bound, Goal
from .model.model import Model
from .model.signing import sign_contracts
from .model.steps import Steps
from .parse.names import did_you_mean
from .portfolio.places import misplaced
from .portfolio.pool_model import has_sites, pool_of
from .portfolio.site_table import left_out, site_table
from .portfolio.workers import site_workers
from .read.settings import assumption_named, from_program
from .read.workbook import read_workbook
from .review import scorecard
from .review.scenarios import caveats, checked_case, listing_problems, model_of, scenario_named
from .versions.comparison import Version, compare
from .versions.edits import with_edits
from .whatif.analysis import checked
from .whatif.design import search
from .whatif.solve import solve
from .whatif.workload import refuse_too_many_cases

_CASES = "evaluate()"
_Method = TypeVar("_Method", bound=Callable[..., Any])


def _in_its_language(method: _Method) -> _Method:
    """A method whose refusals are in the study's language. What it returns is for programs, and stays English."""

    @functools.wraps(method)
    def refusing(self: Run | Study, /, *arguments: Any, **keywords: Any) -> Any:
        with refusing_in(self._language):
            return method(self, *arguments, **keywords)

    return cast(_Method, refusing)


class Run:
    """One case's figures. Made by `Study.run`."""

    def __init__(self, case: Case, language: str = ENGLISH) -> None:
        self._case, self._language = case, language

    @functools.cached_property
    def results(self) -> dict[str, float]:
        """Each result by its key, in plain units. NaN where there is none, such as an IRR that does not exist."""
        return self._case.results()

    @functools.cached_property
    def lines(self) -> pd.DataFrame:
        """Years down, and a column for each line's key, in plain units."""
        case = self._case
        lines = [x for s in case.model.sections for x in s.lines if x in case.model.reach and x not in s.helper_lines]
        years = pd.Index(case.value(year).astype(int), name=year.key)
        return pd.DataFrame({line.key: _in_english(case.value(line)) for line in lines if line.axis == TIMELINE}, years)

    @functools.cached_property
    def found(self) -> dict[str, float]:
        """The values that were found, by key. A scenario has the base's, unless it finds or types its own."""
        return self._case.model.found

    @functools.cached_property
    def answers(self) -> dict[str, str]:
        """Each party's answer: "yes", "conditional", "not judged" or "no"."""
        return {party.key: answer for party, answer in scorecard.answers(self._case).items()}

    @functools.cached_property
    def tests(self) -> pd.DataFrame:
        """A row to each test, by key: party, required, figure, threshold, and passed (None if it lacks an input)."""
        tests = pd.DataFrame.from_dict(scorecard.tests_by_key(self._case), orient="index")
        return tests.rename_axis("key")

    @_in_its_language
    def table(self, key: str) -> pd.DataFrame:
        """A table as the report lays it out. An appraisal's name gives its main one."""
        grids = {
            grid.key: grid
            for part in self._case.model.parts
            for grid in statements.grids(self._case, part, dated=False)
        }
        if key not in grids:
            what = _('This study has no table "{key}".', key=key)
            raise refusal(Place("table()"), what, _("It has {keys}.", keys=", ".join(grids)))
        return statements.frame(grids[key])


class Study:
    """A plant and its appraisals, in one scenario. Made by `load`. It never changes: its methods return copies."""

    def __init__(self, inputs: Inputs, scenario: str = BASE) -> None:
        self._inputs, self._scenario, self._language = inputs, scenario, inputs.language

    @functools.cached_property
    def _solved(self) -> Inputs:
        """With a number for each value that was to be found."""
        return with_values_found(self._inputs, [self._scenario])

    def __repr__(self) -> str:
        return f"<Study {self._inputs.path.name!r}, scenario {self._scenario!r}>"

    @_in_its_language
    def scenario(self, name: str) -> Study:
        """The study in another of its scenarios. The column Value is "Base"."""
        return Study(self._inputs, scenario_named(self._inputs, str(name), Place(self._inputs.path.name)))

    @_in_its_language
    def replace(self, /, **assumptions: Any) -> Study:
        """The study with other values, by key. A rate is a fraction, None blanks it, and "find" has it found."""
        changes = from_program(assumptions, "replace()")
        inputs = self._inputs.changed(changes, self._scenario)
        if any(key in contract.terms for contract in (inputs.signed or {}).values() for key in changes):
            checked_case(with_values_found(inputs, [self._scenario]), self._scenario)
        for listing in (x for x in WHAT_IF if x.key in changes and changes[x.key].value):
            if not (listing is best_design and has_sites(inputs.base)):
                what = _("Only the command line runs {key}, so it changes no figure here.", key=listing.key)
                _warn([Problem(Place("replace()"), what, _("Use evaluate(), solve() or optimise()."))], self._language)
        return Study(inputs, self._scenario)

    @_in_its_language
    def signed(self) -> Study:
        """The study with each loan's debt and yearly principal fixed as they are now, in the loan's own currency."""
        signed = sign_contracts(checked_case(self._solved, self._scenario))
        return Study(dataclasses.replace(self._solved, signed=signed), self._scenario)

    @_in_its_language
    def with_edits(self, path: str | os.PathLike[str]) -> Study:
        """The study with the inputs that were edited in one of its results workbooks.

        A UserWarning names any other edit, and any input in which the study is no longer as it ran.
        """
        edited = with_edits(self._inputs, Path(path))
        _warn(edited.notices, self._language)
        return Study(edited.inputs, self._scenario)

    @_in_its_language
    def compare(self, other: Study) -> pd.DataFrame:
        """A row to each input that differs in the other study, then "together" and "total".

        The columns are `old`, `new` and each result's change, which for an input is that of changing it alone.
        """
        if not isinstance(other, Study):
            raise refusal(Place("compare()"), _("It needs another study."), _("Use load() or with_edits()."))
        found = compare(Version(self._inputs, self._scenario), Version(other._inputs, other._scenario))
        figures = {x.difference.input.key: x.effects or {} for x in found.changes}
        figures |= {"together": found.together, "total": found.total}
        index = pd.Index(figures, name="key")
        values = {
            side: pd.Series(
                [*(_for_programs(getattr(x.difference, side)) for x in found.changes), None, None], index, object
            )
            for side in ("old", "new")
        }
        effects = {
            line.key: [x.get(line, math.nan) for x in figures.values()] for line in found.total if line.key in RESULTS
        }
        return pd.DataFrame(values | effects, index)

    @_in_its_language
    def run(self) -> Run:
        """The appraisals, with no what-if and no files."""
        case = checked_case(self._solved, self._scenario)
        _warn([*caveats(self._solved, self._scenario, case), *left_out(pool_of(case.model))], self._language)
        return Run(case, self._language)

    @_in_its_language
    def sites(self, cluster: str | None = None) -> pd.DataFrame:
        """A row to each site, by name: its other columns, any chosen design, and its results as if it stood alone.

        `cluster` is the address of a Dask scheduler on which to work them out.
        """
        with site_workers(cluster):
            table = site_table(checked_case(self._solved, self._scenario))
        if not table:
            remedy = _('Fill the sheet "{sheet}", or name a sites file.', sheet=sites.label)
            raise refusal(Place("sites()"), _("This study has no sites."), remedy)
        _warn([*table.pool.notices, *misplaced(table.pool), *left_out(table.pool)], self._language)
        return pd.concat([table.carried, table.figures], axis=1).loc[table.order]

    @_in_its_language
    def evaluate(self, cases: pd.DataFrame) -> pd.DataFrame:
        """Every result for each row of `cases`, whose columns are assumptions. An impossible row is refused."""
        cases, model = pd.DataFrame(cases), model_of(self._solved, self._scenario)
        columns = _columns(cases)
        if not columns or not len(cases):
            return pd.DataFrame(self.run().results, index=cases.index)
        _warn(checks.caveats(model, dict.fromkeys(columns, Place(_CASES))), self._language)
        refuse_too_many_cases(model, columns, len(cases), Place(_CASES))
        batch = compute(model, columns)
        problems = []
        for rule, broken in batch.broken.items():
            first = int(broken.argmax())
            problem = checks.broken(
                rule, Case(model.changed({key: x[first] for key, x in columns.items()}, _at(cases, first)))
            )
            more = int(broken.sum()) - 1
            others = ngettext("So for {count:,} more row.", "So for {count:,} more rows.", more) if more else ""
            problems.append(Problem(_at(cases, first), joined([problem.what, others]), problem.remedy))
        if problems:
            raise InputError(problems)
        figures = {line.key: batch.figures[line] for line in RESULTS.values() if line in batch.figures}
        return pd.DataFrame(figures, index=cases.index, copy=False)

    @_in_its_language
    def solve(self, assumption: str, result: str, target: float = 0) -> float:
        """The value of an assumption at which a result meets a target.

        Raises InputError, saying why, unless the assumption's valid range holds exactly one.
        """
        place = Place("solve()")
        vary = assumption_named(assumption, place)
        if vary.is_text:
            what = _('"{label}" is not a number.', label=vary.label)
            raise refusal(place, what, _("Compare its choices with evaluate()."))
        target = _number(target, _("The target is {value}.", value=repr(target)), place)
        model = model_of(self._solved, self._scenario)
        line = _result(result, model, [vary], place)
        _warn(checks.caveats(model, {vary.key: place}, [line]), self._language)
        solution = solve(Case(model), vary, line, target)
        if len(solution.values) != 1:
            if vary.key in model.values:
                self.run()  # an impossible study has no solution, and its own refusal says why
            raise refusal(place, solution.why, "")
        return solution.value

    @_in_its_language
    def optimise(
        self,
        choices: Mapping[str, Iterable[Any]],
        *,
        minimise: str | None = None,
        maximise: str | None = None,
        at_most: Mapping[str, float] | None = None,
        at_least: Mapping[str, float] | None = None,
    ) -> pd.DataFrame:
        """The combinations of these values that meet the limits, best first, with their values and every result.

        A UserWarning says if none does, if the best is on the edge of a range, or if the aim rewards blackouts.
        """
        place, model = Place("optimise()"), model_of(self._solved, self._scenario)
        if (minimise is None) == (maximise is None):
            raise refusal(place, _("There must be just one aim."), _("Give either minimise or maximise."))
        if not all(isinstance(x, Mapping) for x in (choices, at_most or {}, at_least or {})):
            raise refusal(place, _("The choices and the limits must be dicts."), _("Give each by its key."))
        tried = [_steps(name, values, place) for name, values in choices.items()]
        varied = [steps.assumption for steps in tried]
        bounds = [
            Bound(
                _result(name, model, varied, place),
                _number(limit, _("The limit is {value}.", value=repr(limit)), place),
                is_most,
            )
            for limits, is_most in ((at_most, True), (at_least, False))
            for name, limit in (limits or {}).items()
        ]
        aim = _result(str(minimise or maximise), model, varied, place)
        goal = Goal(tried, aim, maximise is None, bounds, place)
        refuse_too_many_cases(model, [x.key for x in varied], goal.cases, place)
        found = search(goal, Case(model))
        _warn(found.warnings, self._language)
        figures = {line.key: found.figures[line] for line in RESULTS.values() if line in found.figures}
        return pd.DataFrame({key: _in_english(x[found.ranked]) for key, x in (found.values | figures).items()})


def _in_english(column: np.ndarray) -> np.ndarray:
    """With any text in it as a plain str."""
    if column.dtype != object:
        return column
    return np.array([english(x) if isinstance(x, str) else x for x in column], dtype=object)


def _for_programs(value: Any) -> Any:
    """An input's value as `replace` takes it."""
    if isinstance(value, tuple | list):
        return [_for_programs(x) for x in value]
    if isinstance(value, Mapping):
        return {key: _for_programs(x) for key, x in value.items() if x is not None}
    if isinstance(value, str):
        return english(getattr(value, "as_typed", value))
    return None if value is None else float(value)


def _number(value: Any, what: str, place: Place) -> float:
    """`what` is said if it is not one."""
    if not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise refusal(place, what, _("Give a number."))
    return float(value)


def _result(name: str, model: Model, varied: Iterable[Assumption], place: Place) -> Line:
    # Filling a blank may bring results of its own, such as the years to parity.
    blanks = {x.key: x.stand_in for x in varied if not model.is_given(x.key) and not x.is_text}
    results, line = model.changed(blanks).results if blanks else model.results, find_result(str(name))
    if line is None or line not in results:
        keys = [x.key for x in results]
        remedy = did_you_mean(str(name), keys) or _("It has {keys}.", keys=", ".join(keys))
        raise refusal(place, _('This study has no result "{name}".', name=name), remedy)
    return line


def _steps(name: str, values: Any, place: Place) -> Steps:
    assumption = assumption_named(name, place)
    is_several = isinstance(values, Iterable) and not isinstance(values, str)
    values = list(itertools.islice(values, MOST_DESIGNS + 1)) if is_several else [values]
    if not values:
        what = _('"{label}" has no values to try.', label=assumption.label)
        raise refusal(place, what, _("Give a list or a range."))
    listed = tuple(dict.fromkeys(_columns(pd.DataFrame({assumption.key: values}), place.file)[assumption.key].tolist()))
    return Steps(assumption, len(listed), listed)


def _warn(problems: Iterable[Problem], language: str, stacklevel: int = 4) -> None:
    """The warning points at the user's call, which for a method is beyond its decorator."""
    for problem in problems:
        with use_language(language):
            text = translate(str(problem))
        warnings.warn(text, stacklevel=stacklevel)


def _at(cases: pd.DataFrame, position: Any, source: str = _CASES) -> Place:
    return Place(_("{source}, row {row}", source=source, row=str(cases.index[position])))


def _column(cases: pd.DataFrame, position: int, assumption: Assumption, source: str) -> np.ndarray:
    column = cases.iloc[:, position]
    if (blank := column.isna().to_numpy()).any():
        remedy = _("Give every row a value; replace() blanks an assumption for all rows.")
        raise refusal(_at(cases, blank.argmax(), source), _('"{label}" is blank.', label=assumption.label), remedy)
    if column.dtype.kind in "iuf" and not assumption.is_text:
        return column.to_numpy(dtype=float)
    try:
        values = {value: plain(assumption, value) for value in column.unique()}
    except TypeError as error:
        raise refusal(Place(source), str(error), "") from None
    return np.array([values[value] for value in column], dtype=object if assumption.is_text else float)


def _columns(cases: pd.DataFrame, source: str = _CASES) -> dict[str, np.ndarray]:
    columns: dict[Assumption, np.ndarray] = {}
    problems: list[Problem] = []
    for position, name in enumerate(cases.columns):
        try:
            assumption = assumption_named(name, Place(_CASES))
            if assumption in columns:
                raise refusal(Place(_CASES), _('"{label}" has two columns.', label=assumption.label), _("Keep one."))
            columns[assumption] = _column(cases, position, assumption, source)
        except InputError as error:
            problems += error.problems
    if problems := problems + [out_of_range(x, value, _at(cases, row, source)) for x, row, value in invalid(columns)]:
        raise InputError(problems)
    return {assumption.key: column for assumption, column in columns.items()}


def load(path: str | os.PathLike[str]) -> Study:
    """Read a study's workbook. Raises InputError, listing every problem with its cell and its mend.

    A cell whose reading had to be chosen, or a column that is ignored, gives a UserWarning.
    """
    inputs = read_workbook(Path(path))
    with refusing_in(inputs.language):
        if not has_sites(inputs.base):
            checked(inputs, warns=False)
        elif problems := [*inputs.problems, *listing_problems(inputs)]:  # its sites may take hours, or need a cluster
            raise InputError(problems)
    _warn(inputs.notices, inputs.language, stacklevel=3)
    return Study(inputs)
