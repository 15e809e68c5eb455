"""The shocks that fall on some sellers and not on others. Each `Seller` names its own."""

from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of
from ..declare.deals import Changes, Limit, Shock, scaled
from ..formula.expression import Values
from ..language import _
from ..plant.business import CURTAILED, SUPPLIED


def _less_collected(values: Values) -> Changes:
    rate = max(values[a.collection_rate.key] - 0.1, 1e-9)
    return _("Collection 10 points lower, at {rate:.0%}", rate=rate), {a.collection_rate.key: rate}


def _more_curtailed(values: Values) -> Changes:
    share = min(values[a.curtailment.key] + 0.1, a.curtailment.valid.inside()[1])
    return _("Curtailment 10 points higher, at {share:.0%}", share=share), {a.curtailment.key: share}


DEMAND = Shock("demand", scaled(_("30% less demand"), a.demand_factor, 0.7))
COLLECTION = Shock("collection", _less_collected)
TYPED_COLLECTION = Shock("collection", _less_collected, a.collection_rate.is_typed)
CURTAILMENT = Shock("curtailment", _more_curtailed, CURTAILED)
FUEL = Shock("fuel", scaled(_("30% dearer fuel"), a.fuel_price_per_litre, 1.3), a.fuel_price_per_litre.is_typed)
LESS_DEMAND = Limit("Less demand, in every year", a.demand_factor)
NOTES = {
    _(
        'The devaluation shock treats all fuel as imported, since "{label}" is blank.',
        label=a.fuel_foreign_share.label,
    ): all_of(SUPPLIED, a.exchange_rate.has_value, a.fuel_foreign_share.is_blank),
}
