"""What a plant delivers to the grid: behind an export limit, with a battery, against a promise, less curtailment."""

from collections.abc import Callable

import numpy as np

from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of
from ..assumptions.lists import sale_periods
from ..formula.expression import Line, StudyCondition
from ..formula.functions import guiding, if_study, ratio, simulated, where
from ..formula.section import Section
from ..formula.series import highest, total, year
from ..hourly import grid_sale
from ..hourly.grid_sale import Deliveries
from ..plant import battery, energy
from ..plant.business import BY_HOUR, CURTAILED
from ..site import simulation
from ..units import KWH, RATE
from .sale_hours import sale_hours

MOST_MISSED = 0.1  # of the promise in the worst year, beyond which the buyer cannot count on it
PROMISES = all_of(
    BY_HOUR,
    StudyCondition(
        "some power is promised", lambda values: any(x["promised_kw"] > 0 for x in values.get(sale_periods.key) or ())
    ),
)

section = Section("plant", "Plant: delivery to the grid")
line = section.line

stores = battery.exists
paid_share = if_study(CURTAILED, 1 - a.curtailment * (1 - a.deemed_share), 1)
# Curtailment lowers what an hour's energy earns, and not its damages.
_penalty = if_study(PROMISES, where(stores, guiding(a.shortfall_penalty / paid_share, a.shortfall_penalty), 0), 0)
plants = simulated(
    "the plant, hour by hour",
    grid_sale.plants,
    year,
    axis=None,
    hours=sale_hours,
    **simulation.equipped(stores),
    limit_kw=if_study(a.export_limit_kw.has_value, a.export_limit_kw, grid_sale.NO_LIMIT_KW),
    penalty=_penalty,
)
years = simulated("the hourly dispatch", grid_sale.simulate, plants)


def _from_hours(key: str, label: str, pick: Callable[[Deliveries], np.ndarray]) -> Line:
    return simulation.from_hours(section, key, label, KWH, years, pick, summed=False)


offered = _from_hours("offered_kwh", "Offered to the grid", lambda x: x.delivered_kwh)
weighted = _from_hours("weighted_kwh", "Offered, times each hour's price factor", lambda x: x.weighted_kwh)
shortfall = _from_hours("shortfall_kwh", "Promised and not delivered", lambda x: x.shortfall_kwh)
weighted_shortfall = _from_hours(
    "weighted_shortfall_kwh", "Shortfall, times each hour's price factor", lambda x: x.weighted_shortfall_kwh
)
charged = _from_hours("charged_kwh", "Into the battery", lambda x: x.charged_kwh)
discharged = _from_hours("discharged_kwh", "Out of the battery", lambda x: x.discharged_kwh)
spilled = _from_hours("spilled_kwh", "Spilled at the export limit", lambda x: x.spilled_kwh)

available = if_study(BY_HOUR, offered, energy.produced)
curtailed = line("curtailed_kwh", "Curtailed by the buyer", KWH, a.curtailment * available)
delivered = line("delivered_kwh", "Energy delivered", KWH, available - if_study(CURTAILED, curtailed, 0))
sold = line("paid_kwh", "Energy paid for", KWH, available * paid_share)
penalised = line("penalised_kwh", "Damages, as kWh at the tariff", KWH, a.shortfall_penalty * weighted_shortfall)
priced = line(
    "priced_kwh",
    "Value less damages, as kWh at the tariff",
    KWH,
    weighted * paid_share - if_study(PROMISES, penalised, 0),
)

highest_promise = line(
    "highest_promise_kw",
    "Highest promise",
    "kW",
    simulated("from the sale periods", lambda x: x.promised_kw.max(), sale_hours),
)
promised = line(
    "promised_kwh",
    "Promised in a year",
    KWH,
    simulated("from the sale periods", lambda x: x.promised_kw.sum(), sale_hours),
)
missed = line("missed_share", "Share of the promise missed", RATE, shortfall / promised)
shortfall_share = section.result(
    "shortfall_share",
    "Share of the promise missed over the life",
    RATE,
    ratio(total(shortfall), promised * a.life_years),
    note="The promised kWh that are not delivered, divided by all that are promised.",
    only=PROMISES,
)
worst_share = section.result(
    "worst_shortfall_share",
    "Share of the promise missed in the worst year",
    RATE,
    highest(missed),
    note="Every year has the same weather, so this shows only the ageing of the modules and the battery.",
    only=PROMISES,
)
