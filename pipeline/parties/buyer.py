"""The buyer of a sale to the grid: is the price below its alternative, and is the promise kept?"""

from ..appraisals import levelised
from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of, any_of, none_of
from ..common.grid_sale import levelised_on_received
from ..costs import alternative
from ..declare import SOLD
from ..formula.functions import if_study
from ..language import _
from ..plant import prices
from ..plant.business import SUPPLIED
from ..sale import delivery, sales
from ..units import PRICE, RATE
from .party import Party

_TO_THE_GRID = all_of(SOLD, none_of("", SUPPLIED))
_PRICED = all_of(_TO_THE_GRID, a.alternative_price.is_typed)
_COMPARES = any_of("", _PRICED, all_of(_TO_THE_GRID, levelised.APPRAISAL.is_chosen, alternative.IS_TYPED))

party = Party(
    "buyer",
    _("The buyer"),
    any_of("", _COMPARES, delivery.PROMISES),
    names={none_of("", _COMPARES): _("The buyer (on the promise alone)")},
)
line = party.section.line

_paid = if_study(
    _PRICED,
    levelised_on_received(sales.discounted_bills, delivery.delivered),
    if_study(levelised.PAYS_FOR_MORE, levelised.price_received, sales.levelised_tariff),
)
_otherwise = if_study(
    _PRICED, a.alternative_price * prices.levelised_inflation(party.section, delivery.delivered), levelised.alt_lcoe
)
price = party.requires(
    "price",
    "Levelised price, against its alternative",
    line("levelised_price", "Levelised price of a kWh received", PRICE, _paid),
    "<",
    line("levelised_alternative", "Levelised price of its alternative", PRICE, _otherwise),
    "the buyer's price is not below its alternative",
    only=_COMPARES,
    of_each_site=True,
)
promise = party.requires(
    "promise",
    "Promise kept in the worst year",
    line("promise_kept", "Share of the promise kept in the worst year", RATE, 1 - delivery.worst_share),
    "≥",
    1 - delivery.MOST_MISSED,
    "only {figure} of the promised energy is delivered in the worst year",
    only=delivery.PROMISES,
    of_each_site=True,
)
