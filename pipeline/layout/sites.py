"""A portfolio's sites: their ranking, their map, the cost of their kWh, and those that drag the pool down."""

import math
from collections.abc import Iterator
from dataclasses import replace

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
from ..parse.names import same_name
from ..parties.party import ANSWERS
from ..plant import energy
from ..portfolio.site_table import WITHIN_LIMITS, SiteTable
from ..review import scorecard
from ..site import customers
from ..whatif.cautions import Remark
from .exhibits import Cell, Exhibit, Grid, GridRow, Plot, Series, figures, headed
from .sweeps import some_of

SITES_CSV = "sites.csv"
SITE, YES, NO = _("Site"), ANSWERS["yes"], ANSWERS["no"]
_MOST_RANKED, _MOST_DRAGGING, _MOST_NAMED, _MOST_POINTS = 30, 10, 3, 1500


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


def _grid(title: str, rows: pd.DataFrame, ranks: pd.Series, table: SiteTable, case: Case) -> Grid:
    shown = _shown(table, case)
    columns = [figures(rows[x.key], x, exact=not isinstance(x, Line)) for x in shown]
    body = [
        GridRow([verbatim(name), str(ranks[name]), *cells]) for name, *cells in zip(rows.index, *columns, strict=True)
    ]
    return Grid(title, [SITE, _("Rank"), *(headed(case, x.label, x.unit) for x in shown)], body)


def _ranked(table: SiteTable, case: Case) -> pd.DataFrame:
    pooled = table.figures.dropna(subset=energy.capacity.key).sort_index()
    return pooled.sort_values(case.model.npv.key, ascending=False, kind="stable")


def _place(row: dict, case: Case) -> tuple[float, float]:
    """A site's longitude and latitude: its own, or those of its row of monthly sun."""
    values = case.model.values | row
    sunny = (x for x in values.get(monthly_sun.key) or () if same_name(x["site"], values.get(a.site.key, "")))
    found = values if a.latitude_deg.key in values else next(sunny, {})
    east, north = (found.get(x.key) for x in (a.longitude_deg, a.latitude_deg))
    return (math.nan, math.nan) if east is None or north is None else (east, north)


def _map(table: SiteTable, case: Case) -> Plot | None:
    gauge, rows = case.model.npv, table.pool.listed
    east, north = np.array([_place(row, case) for row in rows]).T
    placed = np.flatnonzero(~np.isnan(east))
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
    worth = _ranked(table, case)[gauge.key][::-1]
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
        yield _("With so many sites, the report leaves out the sensitivities and the prices needed.")
    yield _("Every result of every site is in the workbook, and in {file}.", file=SITES_CSV)


def sites_exhibit(table: SiteTable, case: Case) -> Exhibit:
    ranked, gauge = _ranked(table, case), case.model.npv
    ranks = pd.Series(range(1, len(ranked) + 1), ranked.index)
    if len(ranked) <= _MOST_RANKED:
        grids = [_grid(_("The sites, ranked by {result}", result=gauge.label), ranked, ranks, table, case)]
    else:
        worst = ranked[-_MOST_DRAGGING:][::-1]
        grids = [
            _grid(
                _("The best sites, by {result}", result=gauge.label), ranked[: _MOST_RANKED // 2], ranks, table, case
            ),
            _grid(_("The worst sites, by {result}", result=gauge.label), worst, ranks, table, case),
        ]
    plots = [x for x in (_map(table, case), _supply_curve(table, case)) if x]
    return Exhibit(_("The sites"), [joined(_sentences(table, case))], plots, grids)


def every_site(table: SiteTable, case: Case) -> list[tuple[str, str, Named | None, list[Cell | float]]]:
    """The full table, a column at a time: its key, its heading, what gives it its unit, and its cells."""
    columns: list[tuple[str, str, Named | None, list[Cell | float]]] = [("name", SITE, None, list(table.figures.index))]
    for x in case.model.appraisals:
        words = [YES if answer == 1 else NO if answer == 0 else "" for answer in table.answers[x.name]]
        columns.append((f"{x.name}.verdict", x.title, None, [*words]))
    for party in (x for x in case.model.parties if x.key in table.answers):
        words = [list(ANSWERS.values())[int(x)] if x > 0 else "" for x in table.answers[party.key]]
        columns.append((f"{party.key}.answer", party.role(case.has), None, [*words]))
    for key, cells in table.figures.items():
        like: Named | None = a.CATALOGUE.get(str(key)) or RESULTS.get(str(key))
        if like is None:
            columns.append(
                (WITHIN_LIMITS, _("Has a design within the limits"), None, [YES if x else NO for x in cells])
            )
        else:
            heading = like.label if like.unit in units.UNSAID else headed(case, like.label, like.unit)
            columns.append((like.key, heading, like, cells.tolist()))
    return columns
