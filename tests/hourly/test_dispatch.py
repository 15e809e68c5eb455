"""The hourly loop: its invariants, its two engines, and the cuts and loads that feed it."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.hourly import compiled, site
from pipeline.hourly.array_output import SolarPlant
from pipeline.hourly.load_shapes import SHAPES, varied
from pipeline.hourly.outages import Outages, with_random_cuts
from pipeline.hourly.records import Load, Yield
from pipeline.site.grid_tariff import FLAT

SETTINGS = st.fixed_dictionaries(
    {
        "usable_kwh": st.sampled_from([4, 0, 0.5, 20]),
        "power_kw": st.floats(0.05, 3),
        "round_trip_efficiency": st.floats(0.5, 1),
        "reserve": st.sampled_from([0, 0.4, 1]),
        "grid_charging": st.booleans(),
        "generator_kw": st.sampled_from([1, 0, 0.3, 5]),
        "generator_minimum_load": st.sampled_from([0.3, 0]),
        "cycle_charging": st.booleans(),
        "stop_charge": st.just(0.8),
        "warms_up": st.booleans(),
        "forms_grid_kw": st.sampled_from([0.5, 0, 1e9]),
        "generator_count": st.sampled_from([1, 3]),
        "peak_limit_kw": st.sampled_from([1e9, 0.5]),
        "until_hour": st.sampled_from([24, 0, 9]),
        "charge_until_hour": st.sampled_from([0, 5]),
    }
)


def sites(seed, share_off, years=1, **settings):
    random = np.random.default_rng(seed)
    sun = np.maximum(np.sin((np.arange(8760) % 24 - 6) * np.pi / 12), 0) * random.uniform(0, 3, 8760)
    return site.sites(
        np.arange(1.0, years + 1)[:, None],
        solar_plant=[SolarPlant(Yield(kwh=sun, capacity_kwp=1, monthly_irradiation_kwh_m2=None))],
        solar_kwh=sun.sum() * 0.9 ** np.arange(years)[:, None],
        load=Load(kwh=random.exponential(0.4, 8760)),
        yearly_load_kwh=np.nan,
        tariff=FLAT,
        outages=Outages(is_off=np.repeat(random.random(8760 // 4) < share_off, 4)),
        **settings,
    )


@given(st.integers(0, 1000), st.sampled_from([0.3, 0, 1]), SETTINGS, st.booleans())
def test_energy_balances_in_every_hour_and_everything_keeps_its_limits(seed, share_off, settings, sells_all):
    found = sites(seed, share_off, sells_all=sells_all and not share_off, **settings)
    f, is_off, e = site.hourly_flows(found), found.settings[0].outages.is_off, settings["round_trip_efficiency"] ** 0.5
    given_kw = f["solar"] + f["bought"] + f["discharged"] + f["generator"] + f["unserved"]
    np.testing.assert_allclose(given_kw, f["load"] + f["surplus"] + f["charged"] + f["spilled"], atol=2e-9)
    assert min(x.min() for name, x in f.items() if name != "battery") >= 0
    assert f["charge"].max() <= settings["usable_kwh"]
    assert np.abs(f["battery"]).max() <= settings["power_kw"] + 1e-12
    np.testing.assert_allclose(np.diff(f["charge"]), (f["charged"] * e - f["discharged"] / e)[1:], atol=1e-9)
    assert not (f["bought"] + f["surplus"])[is_off].any()
    assert not (f["generator"] + f["unserved"])[~is_off].any()
    is_dark = is_off & (f["load"] > settings["forms_grid_kw"]) & (settings["generator_kw"] == 0)
    np.testing.assert_allclose(f["unserved"][is_dark], f["load"][is_dark])
    running, size = f["generator"][f["generator"] > 0], settings["generator_kw"]
    all_sets = settings["generator_count"] * size
    assert ((running >= settings["generator_minimum_load"] * size) & (running <= all_sets)).all()
    assert (f["generator"][f["unserved"] > 0] == all_sets).all()
    assert (
        f["bought"][(f["charged"] > f["solar"] + 1e-9) & ~is_off] <= settings["peak_limit_kw"] + 1e-9
    ).all() or sells_all
    reserve = settings["reserve"] * settings["usable_kwh"]
    assert (f["charge"][~is_off & (f["discharged"] > 1e-9)] >= reserve - 1e-9).all()
    years = site.simulate(found)
    totals = [years.unserved_kwh, years.generator_kwh, years.meter.imported.sum(), years.meter.peak_kw.max()]
    assert [float(np.sum(x)) for x in totals] == pytest.approx(
        [f["unserved"].sum(), f["generator"].sum(), f["bought"].sum(), f["bought"].max()]
    )


def test_the_loop_gives_the_same_uncompiled(monkeypatch):
    settings = {"usable_kwh": np.array([2.0, 6.0]), "power_kw": 1, "round_trip_efficiency": 0.85, "reserve": 0.5}
    settings |= {
        "grid_charging": True,
        "generator_kw": 0.6,
        "cycle_charging": True,
        "stop_charge": 0.8,
        "forms_grid_kw": 0.3,
        "warms_up": True,
    }
    ours = site.simulate(sites(1, 0.4, 40, **settings))
    monkeypatch.setattr(site, "engine", lambda: compiled.PLAIN)
    plain = site.simulate(sites(1, 0.4, 40, **settings))
    for x, y in zip([*ours[:-1], *ours.meter], [*plain[:-1], *plain.meter], strict=True):
        np.testing.assert_allclose(x, y, rtol=1e-9)
    assert ours.unserved_kwh.min() > 0


NO_CACHE = "import numba.core.caching as c; c.CacheImpl._locator_classes = []"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("ghana", "", "'numba' not in sys.modules"),
        ("madagascar", "sys.modules['numba'] = None", "not engine().is_compiled"),
        ("madagascar", NO_CACHE, "engine().is_compiled"),
    ],
    ids=["no hourly model", "no numba", "nowhere to write"],
)
def test_numba_is_needed_by_no_study(example_files, studies, name, before, after):
    if before == NO_CACHE:
        pytest.importorskip("numba")
    code = f"""import sys; {before or "pass"}
from pipeline.hourly.compiled import engine
from pipeline.review.scenarios import checked_case
from pipeline.read.workbook import read_workbook
from pathlib import Path
print(*checked_case(read_workbook(Path(sys.argv[1])), "Base").results().values()); assert {after}"""
    run = subprocess.run([sys.executable, "-c", code, example_files[name]], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert list(map(float, run.stdout.split())) == pytest.approx(
        list(studies[name].run().results.values()), nan_ok=True
    )


@pytest.mark.parametrize(("per_month", "hours"), [(30, 3), (8.4, 7.8), (100, 0.25), (0.5, 48)])
def test_random_cuts_add_exactly_their_hours_to_the_known_ones(per_month, hours):
    known = Outages(is_off=np.arange(8760) % 24 < 2)
    is_off = with_random_cuts(known, per_month, hours, 1).is_off
    assert is_off[known.is_off].all()
    assert is_off.sum() == 730 + round(12 * per_month * hours)
    assert (with_random_cuts(known, per_month, hours, 2).is_off != is_off).any()


def test_random_cuts_have_their_number_and_exponential_lengths():
    is_off = with_random_cuts(Outages(is_off=np.zeros(8760, dtype=bool)), 20, 12, 1).is_off
    lengths = np.diff(np.flatnonzero(np.diff(np.r_[0, is_off, 0])))[::2]
    assert len(lengths) == pytest.approx(240, rel=0.07)
    assert lengths.std() == pytest.approx(12, rel=0.2)


def test_days_vary_as_asked_and_the_year_keeps_its_total():
    assert {len(day) for days in SHAPES.values() for day in days} == {24}
    days = varied(np.ones(8760), 0.2, 1).reshape(365, 24).sum(axis=1)
    assert days.mean() == pytest.approx(24)
    assert days.std() / 24 == pytest.approx(0.2, rel=0.12)
