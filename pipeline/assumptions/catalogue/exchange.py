"""A second currency: its price over time, and what is set in it."""

from ...units import FACTOR, RATE, YEAR
from ..kinds import SHARE, Range, above
from .topics import GROWTH, MULTIPLIER, PERIOD, topic

# fmt: off
assume = topic("Foreign currency")
foreign_currency = assume("foreign_currency", "Foreign currency", "",
    "For capital items, loans, or part of the tariff or O&M.", text=True)
exchange_rate = assume("exchange_rate", "Exchange rate", FACTOR,
    "Units of the study's currency for one of the foreign, at year 0.", valid=above(0))
exchange_rate_growth = assume("exchange_rate_growth", "Exchange rate growth", RATE,
    "The yearly rise in the foreign currency's price; often about the gap between the two inflations.",
    default=0, **GROWTH)
devaluation = assume("devaluation", "Devaluation", RATE,
    "One jump in the foreign currency's price, on top of its yearly growth.",
    default=0, valid=Range(-0.9, 20), usual=(0.03, 2.5))
devaluation_year = assume("devaluation_year", "Year of the devaluation", YEAR, "Operating year, from 1.",
    default=1, **PERIOD, vary=False)
exchange_rate_factor = assume("exchange_rate_factor", "Exchange rate multiplier", FACTOR,
    "Scales the rate of every year from year 1, typed years included.", **MULTIPLIER)
tariff_foreign_share = assume("tariff_foreign_share", "Share of the tariff in foreign currency", RATE,
    "This part follows the exchange rate from year 0, in place of the tariff escalation. So it has moved by year 1.",
    default=0, valid=SHARE, usual=(0.05, 1))
tariff_foreign_escalation = assume("tariff_foreign_escalation", "Escalation of the foreign tariff", RATE,
    "A year, in the foreign currency.", default=0, **GROWTH)
om_foreign_share = assume("om_foreign_share", "Share of O&M in foreign currency", RATE,
    "This part follows the exchange rate, in place of the O&M escalation.", default=0, valid=SHARE, usual=(0.05, 1))
om_foreign_escalation = assume("om_foreign_escalation", "Escalation of the foreign O&M", RATE,
    "A year, in the foreign currency. Imported fuel and replacements rise by it too.", default=0, **GROWTH)
fuel_foreign_share = assume("fuel_foreign_share", "Share of fuel that is imported", RATE,
    "This part of a site's fuel follows the exchange rate. If it is blank, only the stress test takes it as imported.",
    default=0, valid=SHARE, usual=(0.05, 1))
replacement_foreign_share = assume("replacement_foreign_share", "Share of replacements that is imported", RATE,
    "This part follows the exchange rate. If it is blank, only the stress test takes them as imported.",
    default=0, valid=SHARE, usual=(0.05, 1))
# fmt: on
