"""How much room a project has: the prices that it needs, and the assumptions that matter most."""

import math
from dataclasses import replace

from .. import units
from ..assumptions.kinds import Assumption
from ..language import _, joined
from ..model.case import Case
from ..model.signing import loan_treatment
from ..whatif.analysis import Analysis
from ..whatif.break_even_prices import SolvedPrice
from ..whatif.headroom import gains_by_weakness
from .exhibits import IMPOSSIBLE, NOT_AVAILABLE, UNIT, Cell, Exhibit, Figure, Grid, GridRow, figures, unit_words
from .risk import ASSUMPTION, NOW, SWITCHING, as_typed, solved

_MATTER_MOST = 4
ROOM_FOR_ERROR = _("Room for error")


def _assumed(found: SolvedPrice, like: Assumption) -> Figure:
    return figures([found.assumed], like, exact=not found.is_first_year)[0]


def _named(label: str, found: SolvedPrice) -> str:
    return _("{need} (as a yearly rent)", need=label) if found.is_rent else label


def price_in_words(case: Case, label: str, found: SolvedPrice) -> str:
    """A break-even price beside the study's own, as sentences."""
    if math.isnan(found.price):
        return found.solution.why
    like = found.like
    blanks = {
        "label": _named(label, found),
        "price": case.format_prose_value(found.price, like, found.assumed),
        "assumed": case.format_prose_value(found.assumed, like, found.price)
        if found.is_first_year and float(f"{found.assumed:.4g}") != float(f"{found.assumed:.7g}")
        else case.format_prose_value(float(f"{found.assumed:.7g}"), like, exact=True),
    }
    if found.is_first_year:
        told = _(
            "{label}: {price} in the first year, if every year's price changes by {change:+.1%}. The study "
            "starts at {assumed}.",
            change=found.change,
            **blanks,
        )
        return joined([told, found.proviso])
    return _("{label}: {price}. The study assumes {assumed}.", **blanks)


def _price_row(case: Case, label: str, found: SolvedPrice) -> GridRow:
    like, label = found.like, _named(label, found)
    price = replace(figures([found.price], like)[0], none=found.solution.summary or NOT_AVAILABLE)
    cells = [price if found.is_first_year else solved(found.solution, like), _assumed(found, like)]
    return GridRow([label, unit_words(case, like.unit), *cells, Figure(found.change, units.RATE, 1, none="–")])


def _prices(analysis: Analysis) -> Grid:
    case, rows, notes = analysis.case, [], []
    for break_even, found in analysis.break_even_prices.items():
        if break_even.lowest and found.price == found.assumed == 0:  # no grant is given, and none is needed
            continue
        versions = {break_even.label: found}
        if found.as_signed:
            versions = {
                _("{need} (loans as signed)", need=break_even.label): found.as_signed,
                _("{need} (debt re-sized)", need=break_even.label): found,
            }
        for label, x in versions.items():
            rows.append(_price_row(case, label, x))
            if x.is_first_year:
                notes.append(
                    _(
                        "The prices shown are for the first year. The price of every later year changes by the same "
                        "percentage."
                    )
                )
            notes.append(x.proviso)
            if len(x.solution.values) != 1 or break_even.lowest:
                notes.append(x.solution.why)
    heads = [_("Price"), UNIT, _("Needed"), _("Assumed"), _("Change")]
    return Grid(_("The price needed"), heads, rows, stubs=2, note=joined(dict.fromkeys(notes)))


def _matter_most(analysis: Analysis) -> Grid:
    case, found, rows = analysis.case, analysis.tornadoes[analysis.case.model.foremost], []
    swings = [swing for swing in found.swings if not gains_by_weakness(swing)][:_MATTER_MOST]
    shown = [replace(x, none=IMPOSSIBLE) for x in figures([y for x in swings for y in x.figures], found.result)]
    for swing, low, high in zip(swings, shown[::2], shown[1::2], strict=True):
        varied = swing.assumption
        cells: list[Cell] = [as_typed(swing.now, varied), solved(swing.switch, varied), low, high]
        rows.append(GridRow([varied.label, unit_words(case, varied.unit), *cells]))
    note = _(
        "This is the sensitivity of {result}, which is now {figure}. Each assumption is lowered and "
        "raised by 10% of its value. The switching value is the value at which the result is zero.",
        result=found.result.label,
        figure=case.format_result(found.result),
    )
    heads = [ASSUMPTION, UNIT, NOW, SWITCHING, _("Result if lower"), _("Result if higher")]
    return Grid(_("The assumptions that matter most"), heads, rows, stubs=2, note=note)


def room_for_error(analysis: Analysis) -> Exhibit:
    grids = [x for x in (_prices(analysis), _matter_most(analysis)) if x.rows]
    return Exhibit(
        ROOM_FOR_ERROR,
        [*filter(None, [loan_treatment(analysis.case, analysis.cases)]), *analysis.blanks.values()],
        grids=grids,
    )
