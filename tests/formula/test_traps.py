"""A slip in a declaration fails at once, with a message that says what to write."""

import numpy as np
import pytest

from pipeline.assumptions import catalogue as a
from pipeline.assumptions.catalogue.topics import topic
from pipeline.formula.evaluation import Evaluation
from pipeline.formula.expression import TIMELINE, Input, Line
from pipeline.formula.functions import flag, if_study, where
from pipeline.formula.section import Section, lines_by_key
from pipeline.formula.series import following, in_year, total_where, year

SLIPS = {
    "== with a choice": (lambda: where(a.tax_losses == "carried forward", 1, 2), r"x.equals\('carried forward'\)"),
    "!= with a number": (lambda: flag(a.tax_rate != 0), r"~x.equals\(0\)"),
    "== between two assumptions": (lambda: where(a.tax_rate == a.discount_rate, 1, 2), r"x.equals\(y\)"),
    "== within an and": (lambda: (a.tax_rate > 0) & (a.grant == a.tariff), r"x.equals\(y\)"),
    "if_study on a comparison": (lambda: if_study(a.tax_rate > 0, 1, 2), r"write where\(\)"),
    "where on a study's condition": (lambda: where(a.tax_rate.is_typed, 1, 2), "write if_study"),
    "Python's if on a study's condition": (lambda: 1 if a.tax_rate.is_typed else 2, "write if_study"),
    "following a lambda": (lambda: following(lambda: year), "already declared"),
    "has_value with a default": (lambda: a.tax_rate.has_value, "write tax_rate.is_typed"),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_says_what_to_write(slip):
    declare, advice = SLIPS[slip]
    with pytest.raises(TypeError, match=advice):
        declare()


def test_typed_and_has_a_value_read_differently():
    assert a.tariff.is_typed.words != a.tariff.has_value.words


@pytest.mark.parametrize("again", ["npv", "NPV"])
def test_a_key_cannot_be_declared_in_two_sections(again):
    one, other = Section("deal", "One"), Section("deal", "Other")
    one.result("npv", "Project cost", "currency", 1)
    other.helper_line(again, "Project cost", "currency", 2)
    with pytest.raises(ValueError, match=f'deal.{again} is declared twice, in "One" and "Other"'):
        lines_by_key([one, other])


def test_an_assumption_cannot_be_declared_twice():
    with pytest.raises(ValueError, match='already that of "Tariff"'):
        topic("Operation")("tariff", "Price", "", "")


def test_each_case_of_a_batch_has_its_own_keys_in_a_total():
    lag = Input("lag", "Lag", "")
    keys, tens = Line("keys", "Keys", "", year - lag), Line("tens", "Tens", "", 10 * year)
    get = Evaluation({"year": np.arange(4.0)[:, None], "lag": np.array([0.0, 2.0])}, {TIMELINE: 4})
    assert get(total_where(keys, 1, tens)).tolist() == [10, 30]
    assert get(total_where(keys, year, tens)).T.tolist() == [[0, 10, 20, 30], [20, 30, 0, 0]]
    assert get(in_year(tens, lag + 1)).tolist() == [10, 30]
