"""How much room a project has: the prices that it needs, and the assumptions that matter most."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from .. import units
from ..assumptions.kinds import Assumption
from ..declare import Price
from ..language import _, joined, labelled
from ..model.case import Case
from ..model.signing import loan_treatment
from ..sale.tariffs import UNEVEN
from ..whatif.analysis import Analysis
from ..whatif.break_even_prices import SolvedPrice
from ..whatif.cautions import Remark
from ..whatif.headroom import gains_by_weakness
from .exhibits import IMPOSSIBLE, NOT_AVAILABLE, UNIT, Cell, Exhibit, Figure, Grid, GridRow, figures, unit_words
from .risk import ASSUMPTION, NOW, SWITCHING, as_typed, solved
from .scorecard import label_of

_MATTER_MOST = 4
ROOM_FOR_ERROR = _("Room for error")


def _assumed(found: SolvedPrice, like: Assumption) -> Figure:
    return figures([found.assumed], like, exact=not found.is_first_year)[0]


def _escalation(case: Case, price: Price) -> str:
    assert price.growth
    growth = case[price.growth]
    rate = case.format_prose_value(round(abs(growth), 4), price.growth, exact=not case.has(UNEVEN))
    if abs(growth) < 5e-5:
        return _("with no rise")
    told = _("rising {rate} a year", rate=rate) if growth > 0 else _("falling {rate} a year", rate=rate)
    return _("{escalation} on average", escalation=told) if case.has(UNEVEN) else told


def _rounded_safely(case: Case, price: Price, change: float, is_ceiling: bool) -> str:
    """The first year's price after a change, to three figures. Typed back into the study, it still passes."""
    assert price.first_year
    value = max(case[price.first_year] * (1 + change), 1e-12)
    step = 10 ** (math.floor(math.log10(value)) - 2)
    steps = math.floor(value / step + 1e-6) if is_ceiling else math.ceil(value / step - 1e-6)
    return case.format_prose_value(round(steps * step, 10), price.first_year, exact=True)


def quoted_price(case: Case, price: Price, change: float = 0, is_ceiling: bool = False) -> str:
    """A price, or the break-even that is this change away from it, with its escalation."""
    assert price.first_year
    now = case[price.first_year]
    first = case.format_prose_value(now, price.first_year, exact=float(f"{now:.4g}") == float(f"{now:.9g}"))
    first = _rounded_safely(case, price, change, is_ceiling) if change else first
    return _("{price} in year 1, {escalation}", price=first, escalation=_escalation(case, price))


def _common_ground(analysis: Analysis) -> Iterator[str]:
    """The prices at which the host and the developer both gain."""
    case, solved = analysis.case, [x.as_signed or x for x in analysis.break_even_prices]
    for ceiling in (x for x in solved if x.asked.is_ceiling):
        lows = [x.change for x in solved if x.quoted is ceiling.quoted and not (x is ceiling or x.asked.after_signing)]
        if lows and (math.isnan(sum(lows)) or not ceiling.change > -1):
            yield _("No tariff was found at which the host and the developer both gain.")
        elif lows:
            low, high, price = max(lows), ceiling.change, ceiling.quoted
            ends = {"low": _rounded_safely(case, price, low, False), "high": _rounded_safely(case, price, high, True)}
            yield (
                _("No tariff lets both gain: the developer needs {low}, and the host can pay at most {high}.", **ends)
                if low > high
                else _("The host and the developer both gain at prices from {low} to {high}.", **ends)
            )
            yield _("Those are prices in year 1, {escalation}.", escalation=_escalation(case, ceiling.quoted))
            yield _("They are means over all sites, so a single host may still lose.") if analysis.sites else ""


def _price_row(case: Case, found: SolvedPrice, loans: str) -> GridRow:
    like, test = found.like, labelled(found.test.party.called(case.has), label_of(case, found.test))
    price = replace(figures([found.price], like)[0], none=found.solution.summary or NOT_AVAILABLE)
    cells = [
        price if found.is_first_year or found.solution.all_enough_from else solved(found.solution, like),
        _assumed(found, like),
    ]
    change = Figure(found.change, units.RATE, 1, none="–")
    return GridRow([like.label, unit_words(case, like.unit), *cells, change, joined([test, loans], ", ")])


def _prices(analysis: Analysis) -> Grid:
    case, rows, notes = analysis.case, [], []
    for found in analysis.break_even_prices:
        if found.asked.lowest and found.price == found.assumed == 0:  # no grant is given, and none is needed
            continue
        versions = (
            {_("loans as signed"): found.as_signed, _("debt re-sized"): found} if found.as_signed else {"": found}
        )
        for loans, x in versions.items():
            rows.append(_price_row(case, x, loans))
            if x.quoted.growth:
                rise = _escalation(case, x.quoted)
                notes.append(_('"{label}" is taken to be {escalation}.', label=x.like.label, escalation=rise))
            if x.is_first_year:
                notes.append(
                    _(
                        "The prices shown are for the first year. The price of every later year changes by the same "
                        "percentage."
                    )
                )
            notes.append(x.proviso)
            if len(x.solution.values) != 1 or x.asked.lowest:
                notes.append(x.solution.why)
    heads = [_("Price"), UNIT, _("Needed"), _("Assumed"), _("Change"), _("The test that is then just met")]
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


def room_for_error(analysis: Analysis, risks: Sequence[Remark]) -> Exhibit:
    """It has every risk that no warning or other chapter tells."""
    told = [
        analysis.inputs.how_found.get(analysis.scenario, ""),
        joined(_common_ground(analysis)),
        *(joined([x.words, x.remedy]) for x in risks if not x.is_told_elsewhere),
    ]
    told.append(loan_treatment(analysis.case, analysis.cases))
    grids = [x for x in (_prices(analysis), _matter_most(analysis)) if x.rows]
    return Exhibit(ROOM_FOR_ERROR, list(filter(None, told)), grids=grids)
