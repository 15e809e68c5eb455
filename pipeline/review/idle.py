"""Finds what is filled and changes nothing: by tracing what the formulas read, and then by trying other values."""

import functools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions import lists
from ..assumptions.catalogue import CATALOGUE
from ..assumptions.company import MULTIPLIERS
from ..assumptions.conditions import COUNTS_ONLY, FOR_COMPARISON
from ..assumptions.inputs import ListRow, has_converted
from ..assumptions.kinds import Assumption, Listing
from ..errors import InputError, Place, Problem
from ..formula.evaluation import Evaluation
from ..formula.expression import Input
from ..language import _
from ..model.case import Case
from ..portfolio.pool import Pool
from ..portfolio.pool_model import own_at_every_site, pool_of
from ..portfolio.site_list import with_sites
from ..portfolio.site_table import site_table

_OF_SITES = {a.rank_sites_by.key, lists.sites.key, a.sites_file.key}
_ALWAYS_USED = {x.key for x in (*a.PRESENTATION, a.appraisals, a.currency, a.format_version, *lists.WHAT_IF)}


def used_keys(case: Case) -> set[str]:
    """The keys of the assumptions and lists that a case's figures come from."""
    model = case.model
    used = [*case.trace.used, *(x for data in model.data for x in data.made_from(model.values))]
    if model.is_given(lists.uncertainty.key):
        used += [a.draws, a.seed]
    if a.exchange_rate in used or any(has_converted(x.value) for x in model.given.values()):
        used += [a.foreign_currency, a.exchange_rate]
    used += [x for test in model.stress_tests for x in test.reads]
    of_sites = _OF_SITES | table.inherited if (table := site_table(case)) else set()
    return _ALWAYS_USED | of_sites | {x.key.partition(".")[0] for x in used}


def _differs(case: Case, other: Evaluation) -> bool:
    """Whether any computed figure does. A table's echo of an assumption is no effect of it."""
    with np.errstate(all="ignore"):
        for output in case.model.outputs:
            if not isinstance(output, Input):
                now, then = case.evaluation.spread(output), other.spread(output)
                is_text = now.dtype.kind in "UO"
                if now.shape != then.shape or not (
                    (now == then).all() if is_text else np.allclose(now, then, 1e-12, 1e-9, equal_nan=True)
                ):
                    return True
    return False


def _moves_at(case: Case, assumption: Assumption, value: Any) -> bool:
    change = {assumption.key: np.float64(value) if isinstance(value, float | int) else value}
    ways = [] if assumption.makes_data else [lambda: case.model.evaluation(change)]
    if assumption.makes_data or assumption.is_text:  # a choice may change the data too, but that is slower to try
        ways.append(lambda: case.model.changed(change).evaluation())
    try:
        return any(_differs(case, other := way()) and not (value is None and other.missing) for way in ways)
    except InputError:
        return value is not None or not pool_of(case.model)  # a pool refuses a needed blank, where one plant notes it


def moves(case: Case, assumption: Assumption, values: Iterable[Any]) -> bool:
    """Whether any of these values changes a figure. One that leaves a needed assumption blank tells nothing."""
    return any(_moves_at(case, assumption, value) for value in values)


def _others(assumption: Assumption, value: Any) -> list[Any]:
    """Values to try in the place of one."""
    if assumption.choices:
        return [choice for choice in assumption.choices if choice != value]
    near = np.clip([value / 2, value * 2 or assumption.stand_in or 1], *assumption.valid.inside())
    return [*(np.ceil(near) if assumption.integer else near), assumption.fixed_default]


def _plainly_count(case: Case) -> set[str]:
    """The numbers that move a result when halved. One batch settles most, so that few need a case of their own."""
    model = case.model
    tried = [x for x in CATALOGUE.values() if x.vary and x in case.trace.used and model.is_given(x.key)]
    tried = [x for x in tried if x not in model.simulated_inputs]
    columns = {x.key: np.full(len(tried) + 1, model.values[x.key]) for x in tried}
    for number, x in enumerate(tried):
        columns[x.key][number] = _others(x, model.values[x.key])[0]
    evaluation = model.evaluation(columns)
    with np.errstate(all="ignore"):
        results = np.array([np.broadcast_to(evaluation(line), len(tried) + 1) for line in model.results])
    is_same = np.isclose(results, results[:, -1:], 1e-9, 1e-9, equal_nan=True).all(axis=0)
    return set() if evaluation.missing else {x.key for x, same in zip(tried, is_same, strict=False) if not same}


def _counts(case: Case, key: str) -> bool:
    """Of a key that is read."""
    assumption = CATALOGUE.get(key)
    if assumption is a.exchange_rate and any(has_converted(x.value) for x in case.model.given.values()):
        return True
    if assumption is a.weekend:
        return moves(case, assumption, ["Monday", "Wednesday and Saturday"])
    if assumption is None or assumption not in case.trace.used or assumption in FOR_COMPARISON or assumption is a.seed:
        return True
    if assumption.is_text and not assumption.choices:
        return True
    return moves(case, assumption, _others(assumption, case.model.values[key]))


def _column_counts(case: Case, listing: Listing, column: Assumption) -> bool:
    model = case.model
    if listing is lists.monthly_sun:  # trying these would make a year of weather for each
        overruled = column.name == a.utc_offset_hours.key and model.is_given(a.utc_offset_hours.key)
        return not overruled and any(
            row["latitude_deg"] is not None for row in model.values[listing.key] if row[column.name] is not None
        )
    for trial in (2, 0, 1):
        rows = [ListRow(row, row.place, row.places) for row in model.values[listing.key]]
        for row in (row for row in rows if row[column.name] is not None):
            row[column.name] = _others(column, row[column.name])[trial]
        try:
            if _differs(case, model.changed({listing.key: tuple(rows)}).evaluation()):
                return True
        except InputError:
            return True
    return False


def _moves_a_site(case: Case, changes: Mapping[str, Any]) -> bool:
    """Whether these changes move a result of any of a portfolio's sites."""
    try:
        tables = [site_table(x) for x in (case, Case(case.model.changed(changes)))]
    except InputError:
        return True
    now, then = (x.figures.select_dtypes("number") for x in tables if x)
    return now.shape != then.shape or not np.allclose(now, then, 1e-12, 1e-9, equal_nan=True)


def _with_column(pool: Pool, key: str, trial: int) -> dict[str, Any]:
    """The sites, with another value in each filled cell of a column."""
    rows = [ListRow(row, row.place, row.places) for row in pool.listed]
    for row in (row for row in rows if key in row):
        row[key] = _others(CATALOGUE[key], row[key])[trial]
    return with_sites(rows)


class _Trials:
    """Asks whether an input counts. In a portfolio, one site settles most questions far sooner than all would."""

    def __init__(self, cases: list[Case]) -> None:
        self._batched = {cases[0]}  # the cases that are asked about nearly everything
        self._plainly_count, self._used_keys = functools.cache(_plainly_count), functools.cache(used_keys)
        self._site = functools.cache(lambda pool, name: Case(pool.site_model(name)))
        if pool := pool_of(cases[0].model):
            self._batched.add(self._site(pool, pool.rows[0]["name"]))

    def _counts_at(self, pool: Pool, rows: Iterable[ListRow], key: str) -> bool:
        """At the first of these sites."""
        site = next((self._site(pool, row["name"]) for row in rows), None)
        return site is not None and key in self._used_keys(site) and self.counts(site, key)

    def counts(self, case: Case, key: str) -> bool:
        if not (pool := pool_of(case.model)):
            return (case in self._batched and key in self._plainly_count(case)) or _counts(case, key)
        assumption = CATALOGUE.get(key)
        if pool.is_slow or assumption is None or (assumption.is_text and not assumption.choices):
            return True
        if self._counts_at(pool, (row for row in pool.rows if key not in row or assumption in MULTIPLIERS), key):
            return True
        if assumption in case.trace.used and _counts(case, key):
            return True
        trials = _others(assumption, case.model.values[key])
        return any(_moves_a_site(case, {key: x}) for x in trials if x is not None)

    def site_column_counts(self, case: Case, pool: Pool, key: str) -> bool:
        if self._counts_at(pool, (row for row in pool.rows if key in row), key):
            return True
        return any(_moves_a_site(case, _with_column(pool, key, trial)) for trial in (0, 1))

    def column_counts(self, case: Case, listing: Listing, column: Assumption) -> bool:
        pool = pool_of(case.model)
        if pool and (pool.is_slow or _column_counts(self._site(pool, pool.rows[0]["name"]), listing, column)):
            return True
        return _column_counts(case, listing, column)


def _idle_column(place: Place, column: Assumption) -> Problem:
    what = _('The column "{label}" is filled, but as this study stands it changes no figure.', label=column.label)
    return Problem(place, what, when_it_counts(column.key))


def _idle_columns(cases: list[Case], used: list[set[str]], trials: _Trials) -> Iterator[Problem]:
    """The optional columns of numbers, in lists that are read."""
    for listing in lists.OF_THE_PROJECT:
        readers = [case for case, keys in zip(cases, used, strict=True) if listing.key in keys]
        rows = readers and readers[0].model.values.get(listing.key)
        for name, column in listing.columns.items():
            filled = [row for row in rows or () if row[name] not in (None, column.default)]
            is_optional = bool(filled) and not (column.required or column.is_text)
            if is_optional and not any(trials.column_counts(case, listing, column) for case in readers):
                yield _idle_column(filled[0].at(name), column)


def _idle_site_columns(cases: list[Case], trials: _Trials) -> Iterator[Problem]:
    """The sites' columns of numbers that are read, and change nothing all the same."""
    pools = {case: pool for case in cases if (pool := pool_of(case.model))}
    if any(pool.is_slow for pool in pools.values()) or not (first := next(map(site_table, pools), None)):
        return
    pool = first.pool
    read = first.used - {a.latitude_deg.key, a.longitude_deg.key}  # those two also draw the map
    for key in sorted({key for row in pool.listed for key in row} & CATALOGUE.keys() & read):
        if not CATALOGUE[key].is_text and not any(trials.site_column_counts(*x, key) for x in pools.items()):
            yield _idle_column(next(row.at(key) for row in pool.listed if key in row), CATALOGUE[key])


def when_it_counts(key: str) -> str:
    return COUNTS_ONLY.get(key, "")


def _explained(case: Case) -> set[str]:
    return {
        x.key for caution in case.model.cautions if caution.explains and case[caution.applies] for x in caution.explains
    }


def unused(cases: list[Case]) -> Iterator[Problem]:
    """What is filled, and changes nothing in any scenario that has that value."""
    used = [used_keys(case) for case in cases]
    readers: dict[tuple[str, Place], list[Case]] = {}
    for case, keys in zip(cases, used, strict=True):
        for key, (value, place) in case.model.given.items():
            if case.model.is_given(key) and value != getattr(CATALOGUE.get(key), "fixed_default", None):
                readers.setdefault((key, place), []).extend([case] if key in keys else [])
    trials = _Trials(cases)
    for (key, place), reading in readers.items():
        label = (CATALOGUE.get(key) or lists.LISTS[key]).label
        if not reading and any((pool := pool_of(x.model)) and key in pool.overridden for x in cases):
            yield own_at_every_site(place, label)
        elif not reading:
            what = _('"{label}" is filled, but no chosen appraisal uses it in this study.', label=label)
            yield Problem(place, what, when_it_counts(key))
        elif not any(key in _explained(case) or trials.counts(case, key) for case in reading):
            what = _('"{label}" is filled, but as this study stands it changes no figure.', label=label)
            yield Problem(place, what, when_it_counts(key))
    yield from _idle_columns(cases, used, trials)
    yield from _idle_site_columns(cases, trials)
