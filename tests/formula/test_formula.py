"""The formula layer on its own, and IRR and payback."""

import math

import numpy as np
import numpy_financial
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pseudo_language import garbled, latin_words, pseudo_language

import pipeline
from pipeline.formula.evaluation import Evaluation
from pipeline.formula.expression import TIMELINE, Input, Line
from pipeline.formula.functions import NONE, annuity, coalesce, flag, where
from pipeline.formula.roots import every_rate, internal_rate
from pipeline.formula.series import present_value, previous, total, year
from pipeline.formula.words import in_words
from pipeline.language import translate
from pipeline.read.workbook import read_workbook
from pipeline.review.scenarios import model_of
from pipeline.write.results.addresses import Addresses, Location

a, b, c = (Input(key, key.upper(), "") for key in "abc")
FLOWS = st.lists(st.integers(-1000, 1000), min_size=2, max_size=30)


def numbers(expr, **values):
    with np.errstate(all="ignore"):
        return Evaluation(values | {"year": np.arange(4.0)[:, None]}, {TIMELINE: 4})(expr)


def test_one_declaration_gives_numbers_a_formula_and_words():
    balance = Line("balance", "Balance", "", previous(lambda: balance) * (1 + a) + b * flag(year <= c))
    assert (
        pytest.approx(np.array([[100, 210, 231, 254.1], [100, 200, 300, 300]]))
        == numbers(balance, a=np.array([0.1, 0.0]), b=100.0, c=np.array([1.0, 2.0])).T
    )
    addresses = Addresses({})
    addresses.locations = {year: Location("S", 0, 2, 4), balance: Location("S", 5, 2, 4)}
    assert addresses.formula(balance.formula, "S", position=1) == "C6*(1+a)+b*IF(D1<=c,1,0)"
    assert in_words(balance) == "[Balance, last year] × (1 + [A]) + [B] × (1 if [Year] ≤ [C], else 0)"


def test_words_follow_the_language_and_for_excel_only_texts_do():
    line = Line("line", "Line", "", where(a.equals("fixed") | (b > 0.5), 1.5, NONE), none="never")
    words = in_words(line)
    assert words == 'if [A] is "fixed" or [B] > 0.5: 1.5; otherwise "never"'
    with pseudo_language():
        assert translate(words) == garbled(words).replace(".", ",")
        formula = Addresses({}).formula(line.formula, "S", none=line.none)
    assert formula == f'IF(OR(a="{garbled("fixed")}",b>0.5),1.5,"{garbled("never")}")'


def test_no_formula_of_an_example_keeps_an_english_word(example_files):
    for path in example_files.values():
        model = model_of(read_workbook(path), "Base")
        lines = [
            x for section in model.sections for x in section.lines if x in model.reach and x not in section.helper_lines
        ]
        with pseudo_language():
            assert [word for line in lines for word in latin_words(translate(in_words(line, model.values)))] == []


@pytest.mark.parametrize(
    ("expr", "text"),
    [
        (a - (b - c), "a-(b-c)"),
        (1 + -a, "1-a"),
        (a + -(b + c), "a-(b+c)"),
        (a / (b * c), "a/(b*c)"),
        (-(a**2), "-(a^2)"),
        ((-a) ** 2, "(-a)^2"),
        (a ** (b**c), "a^(b^c)"),
    ],
)
def test_brackets_keep_the_meaning_in_excel(expr, text):
    assert Addresses({}).formula(expr, "S") == text


def test_a_cycle_must_pass_through_a_previous_year():
    early = Line("early", "", "", previous(lambda: late) + 1)
    late = Line("late", "", "", early + total(early))
    with pytest.raises(ValueError, match="cycle"):
        numbers(late)


def test_a_comparison_cannot_be_used_as_a_python_condition():
    with pytest.raises(TypeError, match="where"):
        bool(a > 0)


def test_only_a_blank_that_is_needed_is_missing():
    evaluation = Evaluation({"a": 0.0}, {})
    assert evaluation(where(a > 0, b, coalesce(c, 7)) + a * b) == 7
    assert not evaluation.missing
    assert math.isnan(evaluation(a + b))
    assert evaluation.missing == {b}


@pytest.mark.parametrize("rate", [0, 1e-12, 0.06, -0.02])
def test_an_annuity_repays_one_and_present_value_agrees_with_numpy_financial(rate):
    payment = numbers(annuity(a, 14), a=np.float64(rate))
    assert sum(payment / (1 + rate) ** year for year in range(1, 15)) == pytest.approx(1, rel=1e-10)
    flow = Line("flow", "", "", year * 10 - 7)
    assert numbers(present_value(flow, a), a=rate) == pytest.approx(numpy_financial.npv(rate, [-7, 3, 13, 23]))


@pytest.mark.parametrize(
    ("flows", "rate"),
    [
        ([-50, -100, 600, 300, -100], 1.85441783),
        ([-1678.87, 771.96, 1814.05, 3520.30, 3552.95, 3584.99, 4789.91, -1], 1.00426985),
        ([-10000, *[327.24625] * 16], -0.06765411),
        ([*[-87.17] * 12, 86.43], -0.50207326),
        ([-100, 50, 50], 0),
        ([100, -110], 0.1),  # a loan: NPV rises through its only root
        ([0, 0, -100, 110, 0], 0.1),
        ([-1, 2, -1], 0),  # NPV only touches zero
        ([-100, 0, 0, -7], math.nan),
        ([0, 0], math.nan),
        ([], math.nan),
    ],
)
def test_irr(flows, rate):
    assert pipeline.irr(flows) == pytest.approx(rate, abs=5e-9, nan_ok=True)


def test_of_two_roots_the_irr_is_the_one_that_npv_falls_through():
    flows = [-1000, *[150] * 25, -2800]
    assert every_rate(np.array(flows, dtype=float)) == pytest.approx([0.0022, 0.1263], abs=5e-5)
    assert pipeline.irr(flows) == pytest.approx(0.1263, abs=5e-5)


@pytest.mark.parametrize(
    ("flows", "years"),
    [
        ([-100, 60, 60, -50, 20, 20], 4.5),
        ([-100, 50, 50], 2),
        ([-0.3, 0.1, 0.1, 0.1], 3),
        ([-100, 50 / 1.1, 50 / 1.1**2, 50 / 1.1**3], 2.352),
        ([10, 10], 0),
        ([-100, 150, -60], math.nan),
    ],
)
def test_payback(flows, years):
    assert pipeline.payback(flows) == pytest.approx(years, nan_ok=True)


@given(FLOWS)
def test_npv_at_the_irr_is_zero_and_no_root_is_missed(flows):
    rate = pipeline.irr(flows)
    factors = np.roots(flows[::-1])
    has_root = any(abs(x.imag) < 1e-12 and x.real > 0 for x in factors)
    assert not (has_root and math.isnan(rate))
    if not math.isnan(rate):
        assert abs(numpy_financial.npv(rate, flows)) <= 1e-9 * numpy_financial.npv(rate, np.abs(flows))


def test_a_batch_of_irrs_equals_them_one_by_one():
    flows = np.random.default_rng(1).normal(20, 60, (12, 200))
    flows[0] -= 150
    assert internal_rate(flows) == pytest.approx([pipeline.irr(x) for x in flows.T], abs=1e-10, nan_ok=True)


def test_the_quick_proofs_pick_the_root_that_a_full_search_does():
    random = np.random.default_rng(3)
    flows = random.uniform(-0.3, 1, (1, 3000)) * 15 + random.normal(0, 4, (26, 3000))
    flows[0], flows[-1] = -100, -random.exponential(150, 3000)
    found = internal_rate(flows)
    assert 500 < np.isnan(found).sum() < 2500
    for column, ours in zip(flows.T, found, strict=True):
        roots = np.roots(column)
        rates = roots[(np.abs(roots.imag) < 1e-9) & (roots.real > 0)].real - 1
        falling = [rate for rate in rates if -np.arange(26) * column @ (1 + rate) ** -np.arange(26.0) < 0]
        assert ours == pytest.approx(min(falling or rates, key=abs, default=math.nan), abs=1e-7, nan_ok=True)
