"""A run's figures for other programs: results.json, and a CSV file for each sweep too large to show."""

import json
import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..formula.expression import Named
from ..language import current_language, numeral, translate
from ..layout.brief import summary
from ..layout.sites import every_site, places
from ..layout.sweeps import data_file_name, is_abridged
from ..model.case import Case
from ..portfolio.site_table import SiteTable
from ..review import scorecard
from ..whatif.analysis import Analysis
from ..whatif.design import Designs
from ..whatif.monte_carlo import PERCENTILES, MonteCarlo
from ..whatif.solve import Solution
from ..whatif.stress import Stress
from ..whatif.sweeps import Sweep
from ..whatif.tornado import Tornado

JSON_FORMAT = 1
_MOST_IN_JSON = 100_000
_MOST_DESIGNS = 20
_CSV_ROWS_AT_ONCE = 200_000


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(x) for key, x in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(x) for x in value]
    return (float(value) if math.isfinite(value) else None) if isinstance(value, float) else value


def _break_even(vary: Named, result: Named, target: float, scenario: str, solution: Solution) -> dict[str, Any]:
    asked = {"assumption": vary.key, "result": result.key, "target": target, "scenario": scenario}
    return asked | {"value": solution.value, "solutions": solution.values}


def _tornado(found: Tornado) -> dict[str, Any]:
    swings = [
        {
            "assumption": x.assumption.key,
            "value": x.now,
            "tried": x.values,
            "results": x.figures,
            "switching_value": x.switch.value,
        }
        for x in found.swings
    ]
    return {"result": found.result.key, "value": found.now, "swings": swings}


def _sweep(sweep: Sweep, number: int) -> dict[str, Any]:
    request = sweep.request
    found: dict[str, Any] = {
        "title": request.title,
        "assumption": request.first.assumption.key,
        "second_assumption": request.second and request.second.assumption.key,
        "file": data_file_name(number) if is_abridged(sweep) else None,
    }
    if request.cases * len(request.results) > _MOST_IN_JSON and is_abridged(sweep):
        return found | dict.fromkeys(("values", "second_values", "scenarios"))
    scenarios: dict[str, dict[str, Any]] = {name: {} for name in request.scenarios}
    for (name, line), figures in sweep.figures.items():
        scenarios[name][line.key] = figures if sweep.is_grid else figures[:, 0]
    return found | {"values": sweep.first, "second_values": sweep.second, "scenarios": scenarios}


def _monte_carlo(found: MonteCarlo) -> dict[str, Any]:
    results = {
        x.result.key: {f"p{p}": value for p, value in zip(PERCENTILES, x.percentiles, strict=True)}
        | {"mean": x.mean, "draws_without_figure": x.without_figure}
        for x in found.spreads
    }
    return {
        "draws": found.draws,
        "seed": found.seed,
        "impossible_draws": found.draws - found.kept,
        "results": results,
        "chances": found.chances,
        "histogram": {"result": found.lead.key, "edges": found.bin_edges, "shares": found.bin_shares},
        "rank_correlations": {x.assumption.key: rho for x, rho in found.drivers},
    }


def _stress(found: Stress) -> dict[str, Any]:
    rows = [
        {
            "key": row.key,
            "label": row.label,
            "results": row.case
            and {x.key: row.case[x] for x in (*found.test.shown, *found.test.unshown) if x in row.case.model.results},
            "covenant_broken": row.case and found.is_broken(row),
            "passed": found.is_passed(row) if row.is_counted else None,
            "failed_tests": row.case and list(dict.fromkeys(test.key for test in found.failed(row))),
        }
        for row in found.rows
    ]
    return {
        "rows": rows,
        "bearable": {limit.factor.key: None if x.is_end else x.share for limit, x in found.limits.items()},
    }


def _design(found: Designs) -> dict[str, Any]:
    best = [
        {
            "assumptions": {key: x[at] for key, x in found.values.items()},
            "results": {line.key: x[at] for line, x in found.figures.items()},
        }
        for at in found.ranked[:_MOST_DESIGNS]
    ]
    return {
        "result": found.goal.result.key,
        "tried": found.goal.cases,
        "within_limits": len(found.ranked),
        "best": best,
    }


def _scenario(case: Case) -> dict[str, Any]:
    return {
        "results": case.results(),
        "verdicts": scorecard.verdicts(case),
        "answers": {party.key: answer for party, answer in scorecard.answers(case).items()},
        "tests": scorecard.tests_by_key(case),
        "found": case.model.found,
    }


def results_json(analysis: Analysis) -> bytes:
    """The content of results.json."""
    case, options = analysis.case, analysis.options
    break_evens = [
        _break_even(x.vary, x.margin, 0.0, analysis.scenario, x.solution)
        | ({"first_year_price": x.price} if x.is_first_year else {})
        | ({"all_enough_from": x.solution.all_enough_from} if x.solution.all_enough_from else {})
        | ({"value_as_signed": x.as_signed.solution.value} if x.as_signed else {})
        for x in analysis.break_even_prices
    ]
    break_evens += [_break_even(x.vary, x.result, x.target, x.scenario, found) for x, found in analysis.break_evens]
    content = {
        "format": JSON_FORMAT,
        "title": case.model.title,
        "summary": summary(analysis),
        "currency": case.model.currency,
        "scenario": analysis.scenario,
        "scenarios": {name: _scenario(x) for name, x in analysis.cases.items()},
        "ranking": [x.name for x in options.each] if options and not options.why_not_ranked else None,
        "warnings": [str(warning) for warning in analysis.warnings],
        "break_evens": break_evens,
        "tornadoes": [_tornado(found) for found in analysis.tornadoes.values()],
        "sweeps": [_sweep(sweep, number) for number, sweep in enumerate(analysis.sweeps, 1)],
        "stress_tests": [_stress(found) for found in analysis.stresses],
        "best_design": analysis.design and _design(analysis.design),
        "monte_carlo": analysis.monte_carlo and _monte_carlo(analysis.monte_carlo),
    }
    return (json.dumps(_plain(content), indent=1, allow_nan=False) + "\n").encode()


class Dialect(NamedTuple):
    """How a CSV file is written, and what its name gains to say so."""

    tag: str = ""
    separator: str = ","
    decimal: str = "."

    def name(self, plain_name: str) -> str:
        return plain_name.removesuffix(".csv") + self.tag + ".csv"

    def text(self, columns: pd.DataFrame, **how: Any) -> str:
        return columns.to_csv(index=False, sep=self.separator, decimal=self.decimal, **how)


def csv_dialects() -> list[Dialect]:
    """The one for programs, and another if the reader's Excel expects decimal commas, and so semicolons."""
    return (
        [Dialect(), Dialect(f"-{current_language()}", ";", ",")] if translate(numeral("0.5")) == "0,5" else [Dialect()]
    )


def columns_csv(columns: Mapping[str, np.ndarray], dialect: Dialect) -> bytes:
    return dialect.text(pd.DataFrame(columns).round(6), lineterminator="\n").encode("utf-8-sig")


def _site_cell(cell: Any) -> Any:
    """A site's cell: text, a number or None."""
    return translate(cell) if isinstance(cell, str) else cell if cell is not None and math.isfinite(cell) else None


def sites_geojson(table: SiteTable, case: Case) -> bytes | None:
    """A point to each site, with the columns of sites.csv. None if no site has a place."""
    points = pd.DataFrame(places(table, case), table.figures.index).loc[table.order].to_numpy()
    if not np.isfinite(points).all(axis=1).any():
        return None
    heads, _headings, _likes, cells = zip(*every_site(table, case), strict=True)
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": point.tolist()} if np.isfinite(point).all() else None,
            "properties": dict(zip(heads, map(_site_cell, row), strict=True)),
        }
        for point, *row in zip(points, *cells, strict=True)
    ]
    lines = ",\n".join(json.dumps(x, ensure_ascii=False) for x in features)
    return f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'.encode("utf-8", "replace")


def sites_csv(table: SiteTable, case: Case, dialect: Dialect) -> bytes:
    """A row to each site, under the results' keys, in plain units."""
    heads, _headings, _likes, cells = zip(*every_site(table, case), strict=True)
    columns = dict(zip(_as_text(heads), (_as_text(map(_site_cell, x)) for x in cells), strict=True))
    return dialect.text(pd.DataFrame(columns), lineterminator="\n").encode("utf-8-sig")


def _as_text(texts: Any) -> Any:
    """Excel would run a CSV cell that starts like a formula."""
    return [f"'{text}" if isinstance(text, str) and text.startswith(tuple("=+-@")) else text for text in texts]


def sweep_csv(sweep: Sweep, dialect: Dialect) -> Iterator[bytes]:
    """One row for each case, in plain units."""
    request, across = sweep.request, 1 if sweep.second is None else len(sweep.second)
    count = len(sweep.first) * across
    for number, name in enumerate(request.scenarios):
        for start in range(0, count, _CSV_ROWS_AT_ONCE):
            at = np.arange(start, min(start + _CSV_ROWS_AT_ONCE, count))
            columns = {"scenario": _as_text([name])[0], request.first.assumption.key: sweep.first[at // across]}
            if request.second and sweep.second is not None:
                columns[request.second.assumption.key] = sweep.second[at % across]
            columns |= {key: _as_text(x) for key, x in columns.items() if getattr(x, "dtype", None) == "O"}
            columns |= {line.key: sweep.figures[name, line].ravel()[at] for line in request.results}
            is_first = not number and not start
            yield (dialect.text(pd.DataFrame(columns), header=is_first).encode("utf-8-sig" if is_first else "utf-8"))
