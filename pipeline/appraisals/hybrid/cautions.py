"""What flatters a site's supply. The usual values serve only to show an effect, and are illustrative."""

from ...assumptions import catalogue as a
from ...assumptions.kinds import Assumption, all_of, any_of, none_of
from ...assumptions.lists import capital_items, yearly_overrides
from ...common import cautions
from ...costs import capital
from ...declare import SOLD, Caution, Entry, Findings
from ...formula.expression import NEVER, StudyCondition
from ...formula.functions import given, if_study
from ...formula.series import total
from ...language import _, listed, quoted
from ...plant import battery, equipment
from ...plant.business import BILLED, HAS_CUSTOMERS, HOSTED, RETAILS, SAVES_FOR_A_SITE
from ...site import customers, supply, supply_costs
from . import host
from . import measures as m
from .retail import BILLS_CUSTOMERS

_LIFE_HOURS, _NETWORK = 15_000, 0.5
_FIRST_LOAD_TYPED = StudyCondition(
    "the first year's consumption is typed",
    lambda values: any(x["year"] == 1 and x["load_kwh"] is not None for x in values.get(yearly_overrides.key) or ()),
)
_RAMP_START, _RAMP_YEARS, _LOSSES, _COLLECTED = 0.5, 5, 0.08, 0.92
# An hour's O&M, as a share of the generator's price, or else of a litre's. So it holds in any currency.
_OM_OF_PRICE, _OM_OF_LITRE = 6e-5, 0.02

_gain = if_study(HOSTED, host.npv, m.npv)
_has_no_om, _never_wears = a.generator_om_per_kw_hour.equals(0), ~given(a.generator_life_hours)


def _usual_wear(f: Findings) -> dict[Assumption, float]:
    om = _OM_OF_PRICE * f[a.generator_price_per_kw] or _OM_OF_LITRE * f[a.fuel_price_per_litre]
    usual = {a.generator_om_per_kw_hour: float(f"{om:.2g}")} if f[_has_no_om] else {}
    return usual | ({a.generator_life_hours: float(_LIFE_HOURS)} if f[_never_wears] else {})


def _free_generator(f: Findings) -> str:
    hours = f[total(supply.system.hours)] / f[a.life_years]
    if f[_has_no_om] and f[_never_wears]:
        return _("The generator runs {hours:,.0f} hours a year with no O&M and no limit to its life.", hours=hours)
    if f[_has_no_om]:
        return _("The generator runs {hours:,.0f} hours a year with no O&M.", hours=hours)
    return _("The generator runs {hours:,.0f} hours a year with no limit to its life.", hours=hours)


def _with_wear(f: Findings) -> cautions.Supposition:
    usual = _usual_wear(f)
    values = (
        _("{label} at {value}", label=quoted(x.label), value=f.format_prose_value(y, x, exact=True))
        for x, y in usual.items()
    )
    return _("With {values}", values=listed(values)), {x.key: value for x, value in usual.items()}


CAUTIONS = (
    Caution(
        applies=a.life_years > _RAMP_YEARS,
        what=lambda f: _("The customers use their mature demand from the first day."),
        remedy=_('Fill "{label}" and "{other}".', label=a.ramp_start.label, other=a.ramp_years.label),
        only=all_of(RETAILS, none_of("", supply.RAMPS, _FIRST_LOAD_TYPED)),
        instead=lambda f: (
            _("With demand that rises from {share:.0%} until year {year}", share=_RAMP_START, year=_RAMP_YEARS),
            {a.ramp_start.key: _RAMP_START, a.ramp_years.key: float(_RAMP_YEARS)},
        ),
        warns=NEVER,
    ),
    Caution(
        applies=customers.connection_costs.equals(0),
        what=lambda f: _("The network and the customers' connections cost nothing."),
        remedy=cautions.fill(a.connection_cost),
        about=(a.connection_cost,),
        only=all_of(HAS_CUSTOMERS, a.connection_cost.is_blank, none_of("", capital_items.has_value)),
        instead=lambda f: (
            _("If they added {share:.0%} to the project cost", share=_NETWORK),
            {a.connection_cost.key: _NETWORK * f[capital.project_cost] / (f[customers.connections] or 1)},
        ),
    ),
    Caution(
        applies=a.network_losses.equals(0),
        what=lambda f: _("The network loses no energy."),
        remedy=cautions.fill(a.network_losses),
        only=all_of(any_of("", RETAILS, HAS_CUSTOMERS), a.network_losses.is_blank),
        instead=lambda f: (_("With losses of {share:.0%}", share=_LOSSES), {a.network_losses.key: _LOSSES}),
        warns=NEVER,
    ),
    Caution(
        applies=a.collection_rate.equals(1),
        what=lambda f: _("Every bill is paid."),
        remedy=cautions.fill(a.collection_rate),
        only=all_of(SOLD, BILLED, a.collection_rate.is_blank),
        instead=lambda f: (_("With {share:.0%} of them paid", share=_COLLECTED), {a.collection_rate.key: _COLLECTED}),
        warns=NEVER,
    ),
    Caution(
        applies=(total(supply.system.hours) > 0) & (_has_no_om | _never_wears),
        what=_free_generator,
        remedy=_(
            'Fill "{label}" and "{other}".', label=a.generator_om_per_kw_hour.label, other=a.generator_life_hours.label
        ),
        about=(a.generator_kw,),
        instead=_with_wear,
        # The NPV may rise, as the baseline's wears too.
        shown_on=(Entry(m.lcoe, only=none_of("", SOLD, HOSTED)), Entry(host.npv, only=HOSTED)),
        moves_price=True,
    ),
    *cautions.battery_cautions(supply.stores, given(a.battery_life_years) | given(a.battery_life_cycles)),
    Caution(
        applies=supply.stores & (equipment.battery_again > 0) & (total(supply.cycles) < 0.1 * a.life_years),
        what=lambda f: _(
            "The battery costs {cost} and is almost never charged or discharged, so it earns next to nothing.",
            cost=f.format_prose_value(f[equipment.battery_again], capital.project_cost),
        ),
        remedy="Check its reserve and its power limit, and whether any solar energy is left to store.",
        about=battery.SIZED_BY,
        instead=lambda f: (_("Without it"), battery.removed(f.has)),
    ),
    Caution(
        applies=(_gain >= 0) & (_gain < m.lost_load[1] - m.lost_load[0]) & (m.lost_load[1] > m.lost_load[0]),
        what=lambda f: _(
            "The system pays only through the lost load that it avoids, which is valued at {price}.",
            price=f.format_prose(a.lost_load_per_kwh),
        ),
        only=all_of(a.lost_load_per_kwh.is_typed, none_of("", BILLS_CUSTOMERS)),
        instead=lambda f: (_("In cash alone"), {a.lost_load_per_kwh.key: 0.0}),
        shown_on=(Entry(host.npv, only=HOSTED), m.npv),
        warns=NEVER,
        weight=1,
    ),
    Caution(
        applies=supply.baseline_kw > a.generator_kw,
        what=lambda f: _("Part of the saving comes from a smaller generator, and not from the solar plant."),
        remedy="Check that the site would really keep the larger one without the plant.",
        about=(a.baseline_generator_kw,),
        only=all_of(SAVES_FOR_A_SITE, a.baseline_generator_kw.is_typed),
        instead=lambda f: (_("With the same generator"), {a.generator_kw.key: f[supply.baseline_kw]}),
        weight=2,
    ),
    Caution(
        applies=(a.fuel_foreign_share > 0) & ((a.devaluation > 0) | (a.exchange_rate_factor > 1)),
        what=lambda f: _("A devaluation swells the saving on imported fuel, although it leaves the site poorer."),
        remedy="Judge the plant and its loan without the devaluation.",
        about=(a.devaluation, a.exchange_rate_factor),
        only=all_of(SAVES_FOR_A_SITE, a.fuel_foreign_share.is_typed),
        instead=lambda f: (_("Without it"), {a.devaluation.key: 0.0, a.exchange_rate_factor.key: 1.0}),
        weight=5,
    ),
    Caution(
        applies=(m.unserved_share <= m.MOST_UNSERVED) & (m.worst_share > m.MOST_UNSERVED),
        what=lambda f: _("In the worst year, {share} of the load goes unserved.", share=f.format_prose(m.worst_share)),
        warns=NEVER,
        weight=1,
    ),
    cautions.follows_high_inflation(
        a.grid_price_escalation, _("The grid's price"), supply.CONNECTED, shown_on=(Entry(host.npv, only=HOSTED), m.npv)
    ),
    *cautions.LOW_DISCOUNT,
    cautions.late_grant,
    *cautions.LOCAL_IMPORTS,
    cautions.local_import(
        a.fuel_foreign_share,
        supply_costs.system_costs.fuel,
        _("The currency falls faster than prices rise, yet fuel is priced as if none were imported."),
        SOLD,
    ),
)
