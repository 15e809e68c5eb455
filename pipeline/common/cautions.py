"""What flatters a plant whoever appraises it. The usual values serve only to show an effect, and are illustrative."""

from typing import Any

from ..assumptions import catalogue as a
from ..assumptions.inputs import ListRow
from ..assumptions.kinds import Assumption, all_of, none_of
from ..assumptions.lists import replacements, sale_periods
from ..costs import capital, opex
from ..declare import Caution, Findings
from ..errors import Place
from ..formula.expression import ALWAYS, NEVER, Expr, Line, Named, StudyCondition
from ..formula.functions import given, if_study
from ..formula.series import highest, total
from ..language import _
from ..plant import battery, currency, energy, equipment, prices
from ..plant.business import BILLED, BY_HOUR, SUPPLIED
from ..sale import sales, tariffs
from ..site.simulation import battery_power_kw

Supposition = tuple[str, dict[str, Any]]

_OM_SHARE, _DEGRADATION = 0.015, 0.005
_INVERTER_YEAR, _INVERTER_SHARE, _LONGEST_INVERTER_LIFE = 12, 0.08, 15
_USUAL_LIFE_YEARS, _USUAL_C_RATE, _USUAL_FADE = 10, 0.5, 0.02
FOREIGN_INFLATION, _DRIFT_LEEWAY = 0.02, 0.02
_HIGH_INFLATION, _DUST = 0.05, 1e-9


def fill(*blanks: Assumption) -> str:
    if len(blanks) == 1:
        return _('Fill "{label}".', label=blanks[0].label)
    return _('Fill "{label}" or "{other}".', label=blanks[0].label, other=blanks[1].label)


def _with_om(f: Findings) -> Supposition:
    supposing = _("With O&M of {share:.1%} of the project cost a year", share=_OM_SHARE)
    return supposing, {a.om_share_of_capital.key: _OM_SHARE}


def _with_inverters(f: Findings) -> Supposition:
    cells = {
        "item": None,
        "year": float(_INVERTER_YEAR),
        "cost": _INVERTER_SHARE * f[capital.project_cost],
        "note": None,
    }
    supposing = _(
        "With new ones in year {year}, at {share:.0%} of the project cost", year=_INVERTER_YEAR, share=_INVERTER_SHARE
    )
    return supposing, {replacements.key: (ListRow(cells, Place()),)}


_outlives_inverters = (a.life_years > _LONGEST_INVERTER_LIFE) & a.replacement_share.equals(0)
BLANKS = (
    Caution(
        applies=(opex.fixed_om + a.om_per_kwh).equals(0)
        & if_study(prices.OVERRIDDEN, total(opex.extra_cost), 0).equals(0),
        what=lambda f: _("The plant has no O&M."),
        remedy=fill(a.om_per_kwp),
        instead=_with_om,
        warns=NEVER,
    ),
    Caution(
        applies=a.life_years > 1,
        what=lambda f: _("The modules never degrade."),
        remedy=fill(a.degradation_rate),
        only=a.degradation_rate.is_blank,
        instead=lambda f: (
            _("With a loss of {rate:.1%} a year", rate=_DEGRADATION),
            {a.degradation_rate.key: _DEGRADATION},
        ),
        warns=NEVER,
    ),
    Caution(
        applies=if_study(equipment.EQUIPMENT, _outlives_inverters & ~given(a.inverter_life_years), _outlives_inverters),
        what=lambda f: _(
            "The inverters are never replaced, although they seldom last {life}.", life=f.format_prose(a.life_years)
        ),
        remedy=_('Give them a row on the sheet "{sheet}".', sheet=replacements.label),
        about=(a.inverter_life_years,),
        only=none_of("", replacements.has_value),
        instead=_with_inverters,
        warns=SUPPLIED,
    ),
)

beyond_the_roof = Caution(
    applies=~energy.fits_the_roof,
    what=lambda f: _("The roof takes only {size}.", size=f.format_prose(energy.roof_kwp, energy.capacity)),
    only=a.roof_area_m2.has_value,
    warns=NEVER,  # a rule does
    weight=3,
)
idle_battery = Caution(
    applies=battery.exists & (equipment.battery_again > 0),
    what=lambda f: _(
        "The battery costs {cost} and earns nothing at the tariff, which is paid on the array's output alone.",
        cost=f.format_prose_value(f[equipment.battery_again], capital.project_cost),
    ),
    remedy=_(
        'To put it to work, fill "{label}" or the sheet "{sheet}". Or remove it.',
        label=a.export_limit_kw.label,
        sheet=sale_periods.label,
    ),
    about=battery.SIZED_BY,
    only=all_of(equipment.EQUIPMENT, none_of("", SUPPLIED, BY_HOUR)),
    instead=lambda f: (_("Without it"), battery.removed(f.has)),
)


def local_import(share: Assumption, cost: Line, what: str, only: StudyCondition = ALWAYS) -> Caution:
    """The caution of a cost that follows inflation, in a study whose currency falls faster than that."""
    outruns = opex.section.helper_line(
        f"{share.key}_at_risk",
        _("Cost at risk, while {label} is blank", label=share.label),
        capital.project_cost.unit,
        cost * (currency.index / prices.inflation_index - 1),
    )
    return Caution(
        applies=highest(outruns) > _DUST * capital.project_cost,
        what=lambda f: what,
        remedy=_('Fill "{label}"; 0% if none is.', label=share.label),
        about=(share,),
        only=all_of(currency.DRIFTS, share.is_blank, only),
        instead=lambda f: (
            _("With all of that imported"),
            {share.key: 1.0, **{x.key: f[x] for x in (a.om_foreign_escalation, a.exchange_rate_growth)}},
        ),
    )


def follows_high_inflation(escalation: Assumption, price: str, only: StudyCondition, **how: Any) -> Caution:
    """The caution of a price that earns money, and whose blank escalation lets it rise as fast as all others."""
    return Caution(
        applies=prices.mean_inflation > _HIGH_INFLATION,
        what=lambda f: _(
            "{price} is taken to rise with inflation, by {rate} a year.",
            price=price,
            rate=f.format_prose(prices.mean_inflation),
        ),
        remedy=fill(escalation),
        only=all_of(only, escalation.is_blank),
        instead=lambda f: (_("At half that pace"), {escalation.key: f[prices.mean_inflation] / 2}),
        warns=NEVER,
        **how,
    )


def low_hurdle(rate: Named, about: tuple[Assumption, ...]) -> tuple[Caution, Caution]:
    """The cautions of a required return, which is nominal and in the study's currency."""

    def beside(f: Findings, mark: Named) -> dict[str, str]:
        return {
            "label": rate.label,
            "rate": f.format_prose_value(f[rate], rate, exact=True),
            "mark": f.format_prose(mark, rate),
        }

    remedy = "Raise it: it must be a nominal rate in the study's currency."
    return (
        Caution(
            applies=rate < prices.mean_inflation - _DUST,
            what=lambda f: _(
                "{label} is {rate}, below inflation of {mark} a year. A project can meet that required return and"
                " still lose money in real terms.",
                **beside(f, prices.mean_inflation),
            ),
            remedy=remedy,
            about=about,
        ),
        Caution(
            applies=rate < currency.mean_drift - _DUST,
            what=lambda f: _(
                "{label} is {rate}, below the exchange rate's drift of {mark} a year. A project can meet that required"
                " return and still lose money in the foreign currency.",
                **beside(f, currency.mean_drift),
            ),
            remedy=remedy,
            about=about,
            only=currency.DRIFTS,
        ),
    )


_drift_above_inflation = a.exchange_rate_growth > prices.mean_inflation + _DUST
rides_the_drift = (a.tariff_foreign_share > 0) & _drift_above_inflation
drifting_tariff = Caution(
    applies=rides_the_drift,
    what=lambda f: _(
        "The exchange rate drifts by {drift} a year, faster than inflation of {inflation}. That raises the indexed"
        " tariff and the NPV, although nobody is richer in the foreign currency.",
        drift=f.format_prose(a.exchange_rate_growth),
        inflation=f.format_prose(prices.mean_inflation, a.exchange_rate_growth),
    ),
    remedy="Check that inflation and the required return are as high as this drift implies.",
    about=(a.exchange_rate_growth,),
    only=all_of(currency.DRIFTS, a.tariff_foreign_share.is_typed),
    instead=lambda f: (_("With a drift equal to inflation"), {a.exchange_rate_growth.key: f[prices.mean_inflation]}),
)


def parity_drift(f: Findings, least: float = 0) -> Supposition:
    drift = max(f[_parity], least)
    return _("With a drift of {drift:.1%} a year", drift=drift), {a.exchange_rate_growth.key: drift}


_parity = (1 + prices.mean_inflation) / (1 + FOREIGN_INFLATION) - 1  # the drift that keeps purchasing power
slow_drift = Caution(
    applies=currency.mean_drift < _parity - _DRIFT_LEEWAY,
    what=lambda f: _(
        "The exchange rate drifts by {drift} a year, far less than inflation of {inflation}. That flatters every figure"
        " in {foreign}.",
        drift=f.format_prose(currency.mean_drift),
        inflation=f.format_prose(prices.mean_inflation),
        foreign=currency.foreign_name(f),
    ),
    remedy="Over many years, a currency usually falls by about its inflation less the foreign one. Check the drift.",
    about=(a.exchange_rate_growth,),
    only=currency.DRIFTS,
    instead=parity_drift,
    weight=0.5,
)


def _counts_on_grants(f: Findings) -> str:
    blanks = {"grant": f.format_prose(capital.total_grant), "share": f[capital.total_grant / capital.total_outlay]}
    if not f[a.grant_year]:
        return _("Grants pay {share:.0%} of the capex.", **blanks)
    return _("The investors must advance grants of {grant} until year {year}.", year=int(f[a.grant_year]), **blanks)


late_grant = Caution(
    applies=capital.total_grant > 0,
    what=_counts_on_grants,
    only=capital.GRANTED,
    instead=lambda f: (_("If they came a year later"), {a.grant_year.key: f[a.grant_year] + 1}),
    warns=NEVER,
    weight=0.25,
)
rising_tariff = follows_high_inflation(a.tariff_escalation, _("The tariff"), BILLED)
no_income = Caution(
    applies=total(sales.billed).equals(0) & total(tariffs.tariff).equals(0),
    what=lambda f: _("The tariff is 0 and there is no fixed payment, so the plant earns nothing from its energy."),
    remedy=_(
        'If a site buys the plant for itself, set "{label}" to "{own_use}", with hybrid among the appraisals.',
        label=a.sells_to.label,
        own_use=a.sells_to.worded(a.OWN_USE),
    ),
    about=(a.tariff,),
    only=BILLED,
    weight=5,
)
LOW_DISCOUNT = low_hurdle(a.discount_rate, (a.discount_rate,))
LOCAL_IMPORTS = (
    local_import(
        a.replacement_foreign_share,
        opex.replacement,
        _("The currency falls faster than prices rise, yet replacements are priced as if nothing were imported."),
    ),
    local_import(
        a.om_foreign_share,
        opex.om,
        _("O&M was typed in the foreign currency, yet it does not follow the exchange rate."),
        opex.OM_TYPED_ABROAD,
    ),
)


def battery_cautions(stores: Expr, wears_out: Expr) -> tuple[Caution, ...]:
    """The cautions of a battery that a simulation puts to work. The usual values serve only to show an effect."""
    c_rate = battery_power_kw / battery.kwh
    return (
        Caution(
            applies=stores & ~wears_out,
            what=lambda f: _("The battery has no life, so it is never replaced, which flatters it."),
            remedy=fill(a.battery_life_years),
            about=(a.battery_life_years, *battery.SIZED_BY),
            instead=lambda f: (
                _("With a life of {years} years", years=_USUAL_LIFE_YEARS),
                {a.battery_life_years.key: float(_USUAL_LIFE_YEARS)},
            ),
            moves_price=True,
        ),
        Caution(
            applies=stores & ~given(a.battery_power_kw) & ~given(a.battery_hours) & ((c_rate > 1) | (c_rate < 0.1)),
            what=lambda f: _(
                "The battery's power limit is blank, so it is the inverter's rating of {power}. That is {c_rate:.2g}C,"
                " and most batteries work between 0.1C and 1C: they empty in one to ten hours.",
                power=f.format_prose(energy.inverter),
                c_rate=f[c_rate],
            ),
            remedy=fill(a.battery_power_kw, a.battery_hours),
            about=(a.battery_power_kw, *battery.SIZED_BY),
            instead=lambda f: (
                _("At {c_rate}C", c_rate=_USUAL_C_RATE),
                {a.battery_power_kw.key: _USUAL_C_RATE * f[battery.kwh]},
            ),
        ),
        Caution(
            applies=stores,
            what=lambda f: _("The battery never fades."),
            remedy=fill(a.battery_fade_rate),
            only=a.battery_fade_rate.is_blank,
            instead=lambda f: (
                _("With a loss of {rate:.1%} a year", rate=_USUAL_FADE),
                {a.battery_fade_rate.key: _USUAL_FADE},
            ),
            warns=NEVER,
        ),
    )
