"""Figures in prose."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline import units
from pipeline.prose import in_prose, rounded


@pytest.mark.parametrize(
    ("value", "unit", "currency", "words"),
    [
        (1_547_403, units.MONEY, "US$", "US$1.5 million"),
        (-17_925_624, units.MONEY, "CFA", "−CFA\xa017.9 million"),
        (999_960, units.MONEY, "€", "€1 million"),
        (2.34e9, units.MONEY, "₦", "₦2.3 billion"),
        (14_578.3, units.MONEY, "US$", "US$14,600"),
        (-2e-12, units.MONEY, "US$", "US$0"),
        (0.16337, units.RATE, "US$", "16.3%"),
        (0.0003, units.RATE, "US$", "0.03%"),
        (0.07254, units.PRICE, "USD", "7.3 US cents a kWh"),
        (0.01, units.PRICE, "EUR", "1 euro cent a kWh"),
        (0.2916, units.PRICE, "US$", "29.2 US cents a kWh"),
        (1.5, units.PRICE, "GHS", "GHS\xa01.50 a kWh"),
        (45.29, units.PRICE, "CFA", "CFA\xa045.3 a kWh"),
        (1.02, units.YEARS, "US$", "1 year"),
        (20_000, "kWp", "US$", "20 MWp"),
        (31_612_000, units.KWH, "US$", "31.6 million kWh"),
    ],
)
def test_as_people_say_it(value, unit, currency, words):
    assert in_prose(rounded(value, unit, currency), unit, currency) == words


@given(
    st.sampled_from([units.MONEY, units.PRICE, units.RATE, units.TIMES]),
    st.sampled_from([0, 0.073, 0.14, 1.2, 1.5e6]),
    st.sampled_from([-1, 1]),
    st.floats(-5, 1),
)
def test_rounding_never_reaches_or_crosses_the_mark(unit, mark, side, power):
    value = mark + side * 10**power
    assert (rounded(value, unit, "US$", beside=mark) - mark) * side > 0
