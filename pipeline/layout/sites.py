"""A portfolio's sites: their ranking, their map, the cost of their kWh, and those that drag the pool down."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .. import units
from ..appraisals import RESULTS
from ..assumptions import catalogue as a
from ..assumptions.lists import monthly_sun
from ..costs import capital
from ..formula.expression import Line, Named
from ..language import _, joined, listed, lowered, ngettext, quoted, verbatim
from ..model.case import Case
from ..parse.names import name_key
from ..parties.party import ANSWERS
from ..plant import energy
from ..portfolio.site_table import WITHIN_LIMITS, SiteTable
from ..review import scorecard
from ..site import customers
from ..whatif.cautions import Remark
from .exhibits import Cell, Exhibit, Grid, GridRow, Plot, Series, figures, headed
from .sweeps import some_of

SITES_CSV, SITES_GEOJSON = "sites.csv", "sites.geojson"
SITE, YES, NO = _("Site"), ANSWERS["yes"], ANSWERS["no"]
_MOST_RANKED, _MOST_DRAGGING, _MOST_NAMED, _MOST_POINTS = 30, 10, 3, 1500
_PLACE = (a.latitude_deg, a.longitude_deg)
_ON_THE_FIRST_PAGE, _LONGEST_NAME = 10, 30


def _cost_of_a_kwh(table: SiteTable, case: Case) -> Line | None:
    """Of the first appraisal that has one which every site can be ranked by."""
    lines = (x.cost_of_a_kwh for x in case.model.appraisals)
    return next((x for x in lines if x and x.key in table.figures), None)


def _shown(table: SiteTable, case: Case) -> list[Named]:
    tried = (
        [x.assumption for x in table.pool.goal.tried if x.assumption is not a.capacity_kwp] if table.pool.goal else []
    )
    unserved = [x.reliability.measures[0] for x in case.model.appraisals if x.reliability]
    lines = [energy.capacity, customers.connections, *tried[:2], capital.project_cost, _cost_of_a_kwh(table, case)]
    return [x for x in (*lines, *unserved, case.model.npv) if x and x.key in table.figures]


def _grid(title: str, some: slice, ranked: pd.DataFrame, table: SiteTable, case: Case) -> Grid:
    rows, shown = ranked[some], _shown(table, case)
    columns = [(headed(case, x.label, x.unit), figures(rows[x.key], x, exact=not isinstance(x, Line))) for x in shown]
    heads, cells = zip(*[_rank_cells(table, rows.index, case)] * (table.ranking.by not in shown), *columns, strict=True)
    ranks = range(1, len(ranked) + 1)[some]
    body = [GridRow([verbatim(name), str(n), *x]) for name, n, *x in zip(rows.index, ranks, *cells, strict=True)]
    return Grid(title, [SITE, _("Rank"), *heads], body)


def _ranked(table: SiteTable) -> pd.DataFrame:
    """The sites of the pool."""
    return table.figures.loc[table.ranked].dropna(subset=energy.capacity.key)


def _by(table: SiteTable) -> str:
    order = table.ranking
    return joined([order.by.label, order.direction], ", ") if table.is_ranked else order.by.label


def _rank_cells(table: SiteTable, names: pd.Index, case: Case) -> tuple[str, Sequence[Cell]]:
    """The heading and the cells of what the sites are ranked by."""
    by, column = table.ranking.by, table.ranking.cells(table.pool, table.figures)[names]
    if column.dtype != float:
        return by.label, [
            verbatim(x) if isinstance(x, str) else "" if x is None or x != x else f"{x:g}" for x in column
        ]
    return headed(case, by.label, by.unit), figures(column, by, exact=not isinstance(by, Line))


def first_sites(table: SiteTable, case: Case, is_short: bool = False) -> Grid:
    """Where to start, and what that costs so far. The best alone would flatter, so the note counts the weak ones."""
    pooled, cost, order = _ranked(table), capital.project_cost, table.ranking
    rows, is_weak = pooled[:_ON_THE_FIRST_PAGE], table.fails[pooled.index] | (pooled[case.model.npv.key] < 0)
    names = [x if len(x) <= _LONGEST_NAME else f"{x[: _LONGEST_NAME - 6]}…{x[-5:]}" for x in rows.index]
    heads, cells = zip(
        (SITE, [verbatim(x + "*" * weak) for x, weak in zip(names, is_weak, strict=False)]),
        *([] if is_short and not table.is_ranked else [_rank_cells(table, rows.index, case)]),
        (headed(case, _("Cumulative capex"), cost.unit), figures(rows[cost.key].cumsum(), cost)),
        strict=True,
    )
    note = ngettext(
        "{count:,} site of {total:,} loses money or fails a test{mark}.",
        "{count:,} of {total:,} lose money or fail a test{mark}.",
        int(is_weak.sum()),
        total=len(pooled),
        mark=" (*)" * bool(is_weak[:_ON_THE_FIRST_PAGE].any()),
    )
    return Grid(
        _("The first sites, {direction}", direction=order.direction)
        if table.is_ranked
        else _("Best sites by {result}", result=order.by.label),
        list(heads),
        [GridRow(list(x)) for x in zip(*cells, strict=True)],
        note=note if is_weak.any() else "",
    )


def places(table: SiteTable, case: Case) -> np.ndarray:
    """Each listed site's longitude and latitude: its own, or those of the row of monthly sun that it names. Or NaN."""
    values = case.model.values
    sunny = {name_key(x["site"]): x for x in values.get(monthly_sun.key) or ()}

    def place(row: Mapping[str, Any]) -> list[Any]:
        of_its_sun = sunny.get(name_key(row.get(a.site.key, "")), {})
        found = next((x for x in (row, of_its_sun) if x.get(a.longitude_deg.key) is not None), {})
        return [found.get(x.key) for x in (a.longitude_deg, a.latitude_deg)]

    return np.array(list(map(place, table.pool.listed)), dtype=float)


def _map(table: SiteTable, case: Case) -> Plot | None:
    gauge, (east, north) = case.model.npv, places(table, case).T
    placed = np.flatnonzero(~np.isnan(east + north))
    if len({(east[n], north[n]) for n in placed}) < 2:
        return None
    placed = placed[some_of(len(placed), _MOST_POINTS)]
    worth = table.figures[gauge.key].to_numpy()[placed]
    kinds = {
        _("{result} is zero or more", result=gauge.label): worth >= 0,
        _("{result} is negative", result=gauge.label): worth < 0,
        _("No design"): np.isnan(worth),
    }
    series = [
        Series(label, [replace(x, none="") for x in figures(np.where(is_kind, north[placed], np.nan), a.latitude_deg)])
        for label, is_kind in kinds.items()
        if is_kind.any()
    ]
    x = figures(east[placed], a.longitude_deg)
    return Plot(
        _("The sites by their coordinates"), "map", a.longitude_deg.label, x, "degrees", a.latitude_deg.label, series
    )


def _supply_curve(table: SiteTable, case: Case) -> Plot | None:
    if not (cost := _cost_of_a_kwh(table, case)):
        return None
    size = customers.connections if customers.connections.key in table.figures else energy.first_year_energy
    rows = table.figures.dropna(subset=[cost.key, size.key]).sort_values(cost.key)
    if len(rows) < 2:
        return None
    kept = some_of(len(rows), _MOST_POINTS)
    return Plot(
        _("{result}, from the cheapest site to the dearest", result=cost.label),
        "points",
        headed(case, _("{amount}, cumulative", amount=size.label), size.unit),
        figures(rows[size.key].cumsum().to_numpy()[kept], size),
        cost.unit,
        case.unit(cost.unit),
        [Series("", figures(rows[cost.key].to_numpy()[kept], cost))],
    )


def dragging(table: SiteTable, case: Case) -> Remark:
    """The sites that lose money on their own."""
    gauge = case.model.npv
    worth = _ranked(table)[gauge.key].sort_index(ascending=False).sort_values(kind="stable")
    losses, blanks = worth[worth < 0], {"result": gauge.label, "total": len(worth)}
    if not len(losses):
        return Remark(0, _("Standing alone, none of the {total:,} sites has a negative {result}.", **blanks), "", True)
    told = ngettext(
        "Standing alone, {count:,} of the {total:,} sites has a negative {result}, of {amount}.",
        "Standing alone, {count:,} of the {total:,} sites have a negative {result}, of {amount} in all.",
        len(losses),
        amount=case.format_prose_value(losses.sum(), gauge),
        **blanks,
    )
    worst = listed(quoted(verbatim(name)) for name in losses.index[:_MOST_NAMED])
    told = joined([told, ngettext("It is {names}.", "The worst are {names}.", len(losses), names=worst)])
    weight = 0.2 + scorecard.at_stake(case, -losses.sum(), turns_an_answer=True)  # those sites lose already
    return Remark(weight, told, is_told_elsewhere=True)


def _sentences(table: SiteTable, case: Case) -> Iterator[str]:
    pool = table.pool
    yield dragging(table, case).words
    yield _("Here each site has its own loans and tax, and bears none of the company's O&M.")
    if not table.is_ranked and table.fails.any():
        yield _("Sites that fail one of their own tests are ranked last.")
    if pool.goal:
        yield _(
            "Each site has the best of {count:,} designs, by {result}. The stress test and the what-ifs keep those"
            " designs.",
            count=pool.goal.cases,
            result=lowered(pool.goal.result.label),
        )
    if left_out := len(pool.listed) - len(pool.rows):
        yield ngettext(
            "{count:,} site has no design within the limits, and is not in the pool.",
            "{count:,} sites have no design within the limits, and are not in the pool.",
            left_out,
        )
    if pool.is_large:
        yield _(
            "The sites differ in so many files or choices that the report leaves out the sensitivities and the"
            " prices needed."
        )
    yield _("Every result of every site is in the workbook, and in {file}.", file=SITES_CSV)


def sites_exhibit(table: SiteTable, case: Case) -> Exhibit:
    ranked = _ranked(table)
    if len(ranked) <= _MOST_RANKED:
        grids = [_grid(_("The sites, ranked by {result}", result=_by(table)), slice(None), ranked, table, case)]
    else:
        first, last = slice(_MOST_RANKED // 2), slice(-_MOST_DRAGGING, None)
        grids = [
            _grid(_("The first sites, by {result}", result=_by(table)), first, ranked, table, case),
            _grid(_("The last sites, by {result}", result=_by(table)), last, ranked, table, case),
        ]
    plots = [x for x in (_map(table, case), _supply_curve(table, case)) if x]
    return Exhibit(_("The sites"), [joined(_sentences(table, case))], plots, grids)


def every_site(table: SiteTable, case: Case) -> list[tuple[str, str, Named | None, list[Cell | float]]]:
    """The full table, a column at a time: its key, its heading, what gives it its unit, and its cells."""
    order, cost = table.order, capital.project_cost
    columns: list[tuple[str, str, Named | None, list[Cell | float]]] = [("name", SITE, None, list(order))]
    columns += [(str(x), verbatim(str(x)), None, y.tolist()) for x, y in table.carried.loc[order].items()]
    points = pd.DataFrame(places(table, case)[:, ::-1], table.figures.index).loc[order].dropna(axis=1, how="all")
    columns += [
        (x.key, x.label, x, points[n].tolist())
        for n, x in enumerate(_PLACE)
        if n in points and x.key not in table.figures
    ]
    if table.is_ranked:
        so_far = table.figures.loc[order, cost.key].cumsum().tolist()
        columns.append(("cumulative_cost", headed(case, _("Cumulative capex"), cost.unit), cost, so_far))
    for x in case.model.appraisals:
        words = [YES if answer == 1 else NO if answer == 0 else "" for answer in table.answers.loc[order, x.name]]
        columns.append((f"{x.name}.verdict", x.title, None, [*words]))
    for party in (x for x in case.model.parties if x.key in table.answers):
        words = [list(ANSWERS.values())[int(x)] if x > 0 else "" for x in table.answers.loc[order, party.key]]
        columns.append((f"{party.key}.answer", party.role(case.has), None, [*words]))
    for key, cells in table.figures.loc[order].items():
        like: Named | None = a.CATALOGUE.get(str(key)) or RESULTS.get(str(key))
        if like is None:
            columns.append(
                (WITHIN_LIMITS, _("Has a design within the limits"), None, [YES if x else NO for x in cells])
            )
        else:
            heading = like.label if like.unit in units.UNSAID else headed(case, like.label, like.unit)
            columns.append((like.key, heading, like, cells.tolist()))
    return columns
