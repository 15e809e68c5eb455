"""The tariff and any fixed payment, in each year."""

from functools import partial

from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of, any_of
from ..assumptions.lists import yearly_overrides
from ..formula.expression import StudyCondition
from ..formula.functions import coalesce, if_study
from ..formula.section import Section
from ..formula.series import in_year
from ..plant import currency
from ..plant.business import BILLED, HAS_CUSTOMERS, POOLED
from ..plant.energy import operating
from ..plant.prices import OVERRIDDEN, overridden, price_index
from ..site import customers
from ..units import MONEY, PRICE

TARIFFS_TYPED = yearly_overrides.uses("tariff")

section = Section("plant", "Plant: the tariff")
line = section.line

tariff_index = price_index(
    section,
    "tariff_index",
    "Tariff index",
    a.tariff_escalation,
    partial(currency.partly_foreign, a.tariff_foreign_share, a.tariff_foreign_escalation),
)
PAYS_FIXED = all_of(a.fixed_payment.is_typed, BILLED)
_own_tariff = if_study(
    PAYS_FIXED, line("tariff_or_none", "Tariff, or 0 if it is blank", PRICE, coalesce(a.tariff, 0)), a.tariff
)
listed_tariff = if_study(HAS_CUSTOMERS, customers.mean_tariff, if_study(BILLED, _own_tariff, 0))
tariff = line(
    "tariff",
    "Tariff in the year",
    PRICE,
    if_study(BILLED, operating * overridden("tariff", listed_tariff * tariff_index) * a.tariff_factor, 0 * operating),
)
base_tariff = if_study(BILLED, listed_tariff * a.tariff_factor, 0)
fixed_payment = line(
    "fixed_payment_due", "Fixed payment due", MONEY, operating * a.fixed_payment * tariff_index * a.tariff_factor
)
quoted_tariff = line(
    "quoted_tariff",
    "Tariff",
    PRICE,
    if_study(all_of(OVERRIDDEN, BILLED), in_year(tariff, 1) / in_year(tariff_index, 1), base_tariff),
)
UNEVEN = any_of("a price may not rise evenly", OVERRIDDEN, a.tariff_foreign_share.is_typed, POOLED)
SCALED = StudyCondition("the tariff is scaled", lambda values: values[a.tariff_factor.key] != 1)
