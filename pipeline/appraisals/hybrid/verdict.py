"""Whether the site gains, and the sentences that say why."""

from ...assumptions import catalogue as a
from ...declare import SOLD, Findings, comes_back
from ...formula.functions import given, if_study, where
from ...language import _, joined, ngettext
from ...plant import capital, costs, customers
from ...plant.buyers import HOSTED
from ...plant.portfolio import site_count
from ...plant.returns import below_inflation, bridging
from . import host, retail
from . import measures as m
from .measures import MOST_UNSERVED, sheds_load

_DUST = 1e-9

# With no grid and no generator the baseline serves nothing, and costs nothing unless its lost load has a price.
no_baseline = (m.baseline_unserved >= 1 - _DUST) & a.lost_load_per_kwh.equals(0)
is_dearer = given(m.lcoe) & given(m.baseline_lcoe) & (m.lcoe > m.baseline_lcoe)
# Only a baseline with a larger generator can serve more. A saving that comes from serving less than it is no gain.
saves_by_shedding = sheds_load & (is_dearer | ~given(m.lcoe))
pays = if_study(a.baseline_generator_kw.has_value, (m.npv >= 0) & ~saves_by_shedding, m.npv >= 0)
beats_alternative = given(costs.levelised_tariff) & (costs.levelised_tariff < m.alternative_price * (1 - _DUST))
# A cheaper kWh is no gain to a site that loses more, through the load that it no longer gets.
loses_by_shedding = sheds_load & (m.site_gain < 0)
passes = if_study(HOSTED, host.margin >= 0, if_study(SOLD, pays & beats_alternative & ~loses_by_shedding, pays))
# The baseline gets the grant for connections too, so that part gives the system no advantage.
own_grant = where(a.grant > 0, m.npc_before_grant - m.npc - (m.baseline_npc_before_grant - m.baseline_npc), 0)
lost_load_avoided = m.lost_load[1] - m.lost_load[0]


def _of_the_tariff(f: Findings) -> str:
    if not f[given(costs.levelised_tariff)]:
        return ""
    both = {
        "tariff": f.format_prose(costs.levelised_tariff, m.alternative_price),
        "other": f.format_prose(m.alternative_price, costs.levelised_tariff),
    }
    if f[no_baseline]:
        return _("The site pays a levelised tariff of {tariff}.", tariff=both["tariff"])
    if not f[given(m.baseline_lcoe)]:
        return _("The site pays a levelised tariff of {tariff}, and going without power costs it {other}.", **both)
    if f[customers.connection_grants] and f[beats_alternative]:
        return _(
            "The levelised tariff is {tariff}. Without solar, and with the same grants for connections, the supply"
            " would cost more: {other}.",
            **both,
        )
    if f[customers.connection_grants]:
        return _(
            "The levelised tariff is {tariff}. Without solar, and with the same grants for connections, the supply"
            " would cost no more: {other}.",
            **both,
        )
    if f[beats_alternative]:
        return _(
            "The site pays a levelised tariff of {tariff}, less than the {other} of a supply without solar.", **both
        )
    return _(
        "The site pays a levelised tariff of {tariff}, no less than the {other} of a supply without solar.", **both
    )


def _overcharged(f: Findings) -> str:
    return ngettext(
        "That is a mean: {count:,} customer is in a class that pays more than that cost.",
        "That is a mean: {count:,} customers are in a class that pays more than that cost.",
        int(f[retail.overcharged]),
    )


def _of_the_cost(f: Findings) -> list[str]:
    if not f[given(m.lcoe)]:
        return []
    cost = f.format_prose(m.lcoe_before_grant, m.baseline_lcoe_before_grant)
    told = [
        _("The supply costs {cost} before the grant.", cost=cost)
        if f[capital.total_grant]
        else _("The supply costs {cost}.", cost=cost)
    ]
    if f[given(m.baseline_lcoe)] and (not f.has(SOLD) or f[customers.connection_grants]):
        told.append(
            _(
                "Without solar it would cost {cost}.",
                cost=f.format_prose(m.baseline_lcoe_before_grant, m.lcoe_before_grant),
            )
        )
    return told


def _of_the_gain(f: Findings) -> list[str]:
    """What decides the answer comes first. The cost of a kWh is left out where it would seem to contradict it."""
    npv, grant = f.format_prose(m.npv), f[own_grant]
    if f[no_baseline]:
        return [*_of_the_cost(f), _("With no grid and no generator there is nothing to compare it with.")]
    if f[m.npv] < 0:
        serves_more = f[m.lcoe_before_grant] < f[m.baseline_lcoe_before_grant] and not f[sheds_load]
        why = [_("It costs more in all, as it serves more load than the baseline.")] if serves_more else _of_the_cost(f)
        return [_("The system does not pay: its NPV is {npv}.", npv=npv), *why]
    if not f[pays]:
        return [_("The system costs less in all only because it serves less load."), *_of_the_cost(f)]
    if f[m.npv] < f[lost_load_avoided]:
        told = [
            _(
                "The system pays only through the lost load that it avoids. That is worth {worth}, at {price},"
                " and the supply costs {extra} more, so its NPV is {npv}.",
                worth=f.format_prose_value(f[lost_load_avoided], m.npv, f[m.npc] - f[m.baseline_npc]),
                price=f.format_prose(a.lost_load_per_kwh),
                extra=f.format_prose_value(f[m.npc] - f[m.baseline_npc], m.npv, f[lost_load_avoided]),
                npv=npv,
            )
        ]
    elif f[m.npv] < grant:
        return [
            _(
                "The system pays only with its grant of {grant}: its NPV is {npv}.",
                grant=f.format_prose(a.grant),
                npv=npv,
            ),
            *_of_the_cost(f),
        ]
    else:
        told = [*_of_the_cost(f), _("The system pays: its NPV is {npv}.", npv=npv)]
    if grant:
        told.append(_("That includes the grant of {grant}.", grant=f.format_prose(a.grant)))
    return told


def _of_the_load(f: Findings) -> list[str]:
    told = [_("All of the load is served.")]
    if f[m.unserved_share] > 0:
        told = [
            _(
                "{share} of the load goes unserved, and {worst} in the worst year, for up to {hours} at a time.",
                share=f.format_prose(m.unserved_share),
                worst=f.format_prose(m.worst_share),
                hours=f.format_prose(m.longest_spell),
            )
        ]
    if abs(f[m.baseline_unserved] - f[m.unserved_share]) > _DUST and f[given(m.baseline_lcoe)]:
        share = f.format_prose(m.baseline_unserved, m.unserved_share)
        told.append(_("Without solar, {share} of it would go unserved.", share=share))
    return told


def verdict(f: Findings) -> str:
    """The site's answer, in sentences."""
    if f.has(HOSTED) and not f[no_baseline]:
        return joined([*host.in_words(f), *_of_the_load(f)])
    told, gains = _of_the_gain(f), f[pays] and not f[no_baseline]
    if f.has(SOLD):
        if gains:
            told.append(_("The seller's own gain is part of that NPV."))
        told.insert(len(told) if f[beats_alternative] and not gains else 0, _of_the_tariff(f))
        if f.has(retail.BILLS_CUSTOMERS) and f[beats_alternative] and f[retail.overcharged]:
            told.insert(1 if gains else len(told), _overcharged(f))
        if gains and f[beats_alternative] and f[loses_by_shedding]:
            worse = f.format_prose_value(-f[m.site_gain], m.npv)
            told.insert(0, _("The site is {amount} worse off, as more of its load goes unserved.", amount=worse))
    elif not f[no_baseline]:
        told += [comes_back(f, m.payback_years), bridging(f)]
    return joined([*told, *_of_the_load(f)])


def alarms(f: Findings) -> dict[str, str]:
    found = {}
    if f[m.unserved_share] > MOST_UNSERVED:
        found["unserved"] = _(
            "{share} of the load goes unserved, and {worst} in the worst year",
            share=f.format_prose_value(f[m.unserved_share], m.unserved_share, MOST_UNSERVED),
            worst=f.format_prose(m.worst_share),
        )
    return (
        found
        if f.has(SOLD) or f.has(HOSTED) or f[no_baseline]
        else found | below_inflation(f, m.irr, m.npv, a.discount_rate)
    )


def pool_account(f: Findings) -> list[str]:
    told = [_("The hosts' NPVs add up to {npv}.", npv=f.format_prose(host.npv))] if f.has(HOSTED) else []
    return [*told, _("In all, {share} of the load goes unserved.", share=f.format_prose(m.unserved_share))]


def pool_alarms(f: Findings) -> dict[str, str]:
    counts = {"count": int(f[m.unreliable]), "total": int(f[site_count])}
    told = _("Over 5% of the load goes unserved at {count:,} of the {total:,} sites", **counts)
    return {"unserved": told} if counts["count"] else {}
