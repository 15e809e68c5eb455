"""The sizes that do best for one site or one plant: by the sheet Best design, and else by the kind of study."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.findable import GRANTS
from ..assumptions.inputs import ListRow
from ..assumptions.kinds import Assumption
from ..assumptions.lists import best_design, sale_periods
from ..costs import capital
from ..errors import InputError, Place, Problem, refusal
from ..formula.expression import Expr
from ..language import _, joined, listed, lowered
from ..model import checks
from ..model.batch import compute
from ..model.case import Case
from ..model.design_goal import aims_and_bounds
from ..model.model import Model
from ..model.steps import steps_of
from ..parties.choosing import AIMS, Aim, Limit
from ..plant import energy
from ..plant.business import SUPPLIED
from ..site.load import load
from ..units import DAYS
from . import price as prices
from .search import Search, Size, Unbounded

_DUST = 1e-9
_NO_PLANT = 0.002  # of the first range tried
_SALE_HOURS = 6
_NEARLY_ALL = 0.95


@dataclass(frozen=True)
class Design:
    """The sizes that were found, by key, with a sentence on how and any warnings."""

    values: dict[str, float]
    how: str
    warnings: list[Problem]


def _peak_kw(case: Case, aim: Aim) -> float:
    """A site's highest load in any year, or the power that a sale is about."""
    values = case.model.values
    if aim.yearly_load_kwh is not None:
        return float(case[aim.yearly_load_kwh] * values[load.key].kwh.max() / values[load.key].kwh.sum())
    promised = max((row["promised_kw"] for row in values.get(sale_periods.key) or ()), default=0)
    roof_kwp = case[energy.roof_kwp] if case.has(a.roof_area_m2.has_value) else 0
    return float(values.get(a.export_limit_kw.key) or promised or roof_kwp or case[energy.capacity])


def _reach(case: Case, aim: Aim, size: Assumption) -> float:
    """The top of the first range: ample for most sites, and widened where it is not."""
    peak_kw, yearly_kwh = _peak_kw(case, aim), None if aim.yearly_load_kwh is None else case[aim.yearly_load_kwh]
    if size is a.generator_kw:
        return 1.2 * peak_kw / case[a.generator_count]
    if size is a.capacity_kwp:
        return 3 * peak_kw if yearly_kwh is None else 2.5 * yearly_kwh / (case[energy.specific_yield] or 1)
    kwh = _SALE_HOURS * peak_kw if yearly_kwh is None else 1.6 * yearly_kwh / DAYS
    return kwh if size is a.battery_total_kwh else max(kwh / case[a.battery_kwh], 5)


def _goal(model: Model, aim: Aim, rows: Sequence[ListRow]) -> Aim:
    """The sheet's aim takes the place of ours, and its limit on reliability the place of ours."""
    aims, bounds = aims_and_bounds(rows, needs_an_aim=False)
    limits = [
        Limit(x.in_words(Case(model)), (x.result - x.limit) * (1 if x.is_most else -1) / (abs(x.limit) or 1))
        for x in bounds
    ]
    own = [x for x in aim.limits if model.has(x.only)]
    words, cost = aim.words, aim.cost
    for line, is_least in aims:
        words = (
            _("the lowest {result}", result=lowered(line.label))
            if is_least
            else _("the highest {result}", result=lowered(line.label))
        )
        cost = line if is_least else -line
    is_reliable = any(x.result in y.reliability.measures for x in bounds for y in model.appraisals if y.reliability)
    return Aim(aim.only, words, cost, [*limits, *([] if is_reliable else own)], aim.yearly_load_kwh)


def _refuse_the_free(case: Case, sizes: Sequence[Assumption]) -> None:
    model = case.model
    for size in sizes:
        larger, label = Case(model.changed({size.key: 2 * case[size]})), size.label
        if size is a.capacity_kwp and not larger[energy.first_year_energy] > case[energy.first_year_energy]:
            what = _('"{label}" cannot be found, because the energy does not follow it.', label=label)
            raise refusal(model.place(size.key), what, _("Clear the first-year energy, and give the sun."))
        is_bought = larger[capital.project_cost] > case[capital.project_cost]
        if size is a.generator_kw:  # which may be a host's
            is_bought = (
                model.has(SUPPLIED) and case[a.generator_price_per_kw] > 0 and case.value(a.generator_owned) == "no"
            )
        if not is_bought:
            what = _('"{label}" cannot be found, because no cost follows it.', label=label)
            raise refusal(model.place(size.key), what, _("Give it a price, or type its size."))


def _size(case: Case, aim: Aim, size: Assumption, rows: Sequence[ListRow]) -> Size:
    roof = case[energy.roof_kwp] if size is a.capacity_kwp and case.has(a.roof_area_m2.has_value) else np.inf
    for row in (row for row in rows if row["role"] == "try" and row["assumption"] == size.key):
        values = np.array(steps_of(row).sample(2000).listed, dtype=float)
        if not len(values := values[values <= roof * (1 + _DUST)]):
            what = _("The roof takes only {size}.", size=case.format_prose(energy.roof_kwp, energy.capacity))
            raise refusal(row.place, what, _("Try smaller sizes, or clear this row."))
        return Size(values.max(), listed=values)
    return Size(min(_reach(case, aim, size), roof) or 1, min(roof, size.valid.high), size.integer)


class _Scorer:
    """Marks a design by how far it misses the limits, then by whether a required test fails, and then by the aim."""

    def __init__(self, case: Case, goal: Aim, sizes: Sequence[Assumption], price: Assumption | None) -> None:
        self.model, self.goal, self.sizes = case.model, goal, sizes
        self.fails = prices.failing([] if price else [x for x in self.model.tests if x.is_required])
        self.by_price = price if goal.cost is None else None
        self.top_price = prices.highest_tried(case, price) if price else 0
        self.cost: Expr = -self.model.npv if goal.cost is None else goal.cost
        self.refusals: list[str] = []  # of the designs that were tried last

    @property
    def words(self) -> str:
        if self.by_price:
            return _("the lowest {result}", result=lowered(self.by_price.label))
        return self.goal.words or _("the highest {result}", result=lowered(self.model.npv.label))

    def __call__(self, designs: np.ndarray) -> np.ndarray:
        columns = {size.key: values for size, values in zip(self.sizes, designs.T, strict=True)}
        excesses = [limit.excess for limit in self.goal.limits]
        batch = compute(self.model, columns, [self.cost, self.fails, *excesses])
        is_full = (parts := (designs > 0).sum(axis=1)) == parts.max()  # one that lacks a part is often impossible
        self.refusals = [rule.broken for rule, cases in batch.broken.items() if is_full[cases].any()]
        figures = batch.figures
        miss = sum((np.maximum(figures[x] - _DUST, 0) for x in excesses), 0 * figures[self.fails])
        cost = figures[self.cost]
        if self.by_price and (keeps := miss == 0).any():
            cost[keeps] = prices.lowest_prices(
                self.model, self.by_price, {key: x[keeps] for key, x in columns.items()}, self.top_price
            )
            cost[keeps] *= np.maximum(designs[keeps, 0], 1) ** -2e-3  # of equal prices, the larger plant's
        return np.array([miss, np.minimum(figures[self.fails], 1), cost]).T


def _at_typical_sizes(model: Model, aim: Aim, sizes: Sequence[Assumption], price: Assumption | None) -> Case:
    """With sizes and a price of the right order, and a baseline that stays as the generator changes."""
    case = Case(model)
    if blanks := list(checks.missing(model, case.trace.missing)):
        raise InputError(checks.refusals(case) or blanks)
    changes = {x.key: float(np.ceil(_reach(case, aim, x) / 3)) or 1.0 for x in sizes}
    if a.generator_kw in sizes and model.has(SUPPLIED) and not model.is_given(a.baseline_generator_kw.key):
        changes[a.baseline_generator_kw.key] = prices.rounded_up(_peak_kw(case, aim) / case[a.generator_count], 3)
    case = Case(model.changed(changes))
    if price in (a.tariff, a.fixed_payment):
        case = Case(case.model.changed({price.key: prices.highest_tried(case, price) / prices.ABOVE}))
    return case


def _none_will_do(case: Case, goal: Aim, place: Place, is_possible: bool) -> InputError:
    if not is_possible and (refusals := checks.refusals(case)):
        return InputError(refusals)
    if not (goal.limits and is_possible):
        return refusal(place, _("No design was found that has a result."), _("Type the sizes, to see why."))
    what = _("No design keeps to the limits: {limits}.", limits=listed(x.words for x in goal.limits))
    return refusal(place, what, _("Let more sizes be found, or ease a limit on the sheet Best design."))


def best_sizes(model: Model, sizes: Sequence[Assumption], price: Assumption | None) -> Design:
    """`model` has stand-ins for what is to be found. Raises InputError if there is no best."""
    place, rows = model.place(sizes[0].key), model.values.get(best_design.key) or ()
    if not (aim := next((x for x in AIMS if model.has(x.only)), None)):
        what = _("These appraisals give no aim by which to find a size.")
        raise refusal(place, what, _("Type the size, or add cash_flow or hybrid."))
    case = _at_typical_sizes(model, aim, sizes, price)
    _refuse_the_free(case, sizes)
    goal = _goal(case.model, aim, rows)
    scorer, ranges = _Scorer(case, goal, sizes, price), [_size(case, aim, x, rows) for x in sizes]
    try:
        search = Search(ranges, scorer)
    except Unbounded as error:
        size = sizes[error.args[0]]
        what = _('Nothing bounds "{label}": a larger one is always better.', label=size.label)
        remedy = _(
            'Fill "{roof}" or "{limit}", or give its range on the sheet Best design.',
            roof=a.roof_area_m2.label,
            limit=a.export_limit_kw.label,
        )
        raise refusal(model.place(size.key), what, remedy) from None
    best = search.ranked[0]
    miss, _fails, cost = search.marks(best)
    if miss or not np.isfinite(cost):
        raise _none_will_do(case, goal, place, bool(np.isfinite(miss)))
    values = {size.key: x for size, x in zip(sizes, best, strict=True)}
    is_no_plant = a.capacity_kwp in sizes and best[0] < _NO_PLANT * ranges[0].reach and ranges[0].listed is None
    if is_no_plant and not (model.has(SUPPLIED) and best[0] == 0):
        what = _("The best is to build no plant: every size that was tried loses, and a smaller one loses less.")
        raise refusal(place, what, _("Type a capacity, to see by how much."))
    _refuse_to_spend_the_grant(Case(case.model.changed(values)), sizes)
    if case.model.is_given(a.baseline_generator_kw.key) and not model.is_given(a.baseline_generator_kw.key):
        values[a.baseline_generator_kw.key] = case[a.baseline_generator_kw]
    return Design(values, _how(scorer, search), _warnings(scorer, values, ranges, place))


def _refuse_to_spend_the_grant(found: Case, sizes: Sequence[Assumption]) -> None:
    """A plant that costs less than its grants is impossible, so the search would build one that is too large."""
    if found[capital.total_grant] < _NEARLY_ALL * found[capital.total_outlay] or not found[capital.total_grant]:
        return
    unaided = found.model.changed({x.key: 0.0 for x in GRANTS})
    best = Case(unaided.changed(best_sizes(unaided, sizes, None).values))
    if best[capital.total_outlay] < found[capital.total_grant]:
        what = _(
            "The best design costs {cost}, which is less than the grants of {grant}.",
            cost=best.format_prose(capital.total_outlay),
            grant=found.format_prose(capital.total_grant),
        )
        place = found.model.place(next(x for x in GRANTS if found[x]).key)
        raise refusal(place, what, _("Lower the grant, or check that no cost is left out."))


def _how(scorer: _Scorer, search: Search) -> str:
    limits = [x.words for x in scorer.goal.limits]
    limits += (
        [_("no more than the roof takes")]
        if a.capacity_kwp in scorer.sizes and scorer.model.has(a.roof_area_m2.has_value)
        else []
    )
    told = [
        _("Of {count:,} designs, the sizes found give {aim}.", count=len(search.ranked), aim=scorer.words),
        _("The limits were: {limits}.", limits=listed(limits)) if limits else "",
        _("A design that passes every required test came before one that does not.") if scorer.top_price == 0 else "",
    ]
    return joined(told)


def _warnings(scorer: _Scorer, values: Mapping[str, float], ranges: Sequence[Size], place: Place) -> list[Problem]:
    found = []
    if scorer.refusals:
        what = _("Some designs near the one that was found are impossible, and may have been better.")
        found.append(Problem(place, joined([what, *scorer.refusals])))
    for size, tried in zip(scorer.sizes, (x.listed for x in ranges), strict=True):
        if tried is not None and len(tried) > 1 and values[size.key] in {tried.min(), tried.max()} - {0}:
            what = _('The best design is on the edge of the range of "{label}".', label=size.label)
            found.append(Problem(place, what, _("Widen the range, since a better one may lie beyond.")))
    return found
