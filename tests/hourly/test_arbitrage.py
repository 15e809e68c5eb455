"""The dispatch of a battery behind an export limit, against scipy's linear programme and its own limits."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linprog

from pipeline.hourly import arbitrage, grid_sale
from pipeline.hourly.array_output import SolarPlant
from pipeline.hourly.records import Yield

HOUR, DAY = np.arange(8760) % 24, np.arange(8760) // 24


def contract(seed, years=1, **changes):
    """A plant of about 1 kW under cloud, with up to four random periods, some on weekdays alone."""
    random = np.random.default_rng(seed)
    sun = (
        np.maximum(np.sin((HOUR - 5.5) * np.pi / 12), 0)
        * random.uniform(0.1, 1, 365)[DAY]
        * random.uniform(0.7, 1, 8760)
    )
    limit = random.choice([0.3, 0.6, 5])
    factors, promised = np.ones(8760), np.zeros(8760)
    for _ in range(random.integers(1, 5)):
        hours = ((HOUR - random.integers(24)) % 24 < random.integers(1, 9)) & (random.choice([5, 7]) > DAY % 7)
        factors[hours], promised[hours] = random.choice([0, 0.6, 1, 1.5, 3]), random.choice([0, 0.1, 0.3])
    ageing = np.arange(years)[:, None]
    sizes = {
        "solar_kwh": sun.sum() * 0.99**ageing,
        "usable_kwh": random.choice([0.4, 1.5, 6]) * (1 - 0.03 * ageing),
        "power_kw": random.choice([0.1, 0.4, 2]),
        "round_trip_efficiency": random.choice([0.7, 0.88, 1]),
        "limit_kw": limit,
        "penalty": random.choice([0, 0.5, 3]),
    }
    return grid_sale.plants(
        ageing + 1.0,
        hours=grid_sale.SaleHours(factors=factors, promised_kw=promised),
        solar_plant=[SolarPlant(Yield(kwh=sun, capacity_kwp=1, monthly_irradiation_kwh_m2=None))],
        **sizes | changes,
    )


def earned(plants):
    found = grid_sale.simulate(plants)
    return (found.weighted_kwh - plants.sizes[..., arbitrage.PENALTY] * found.weighted_shortfall_kwh)[0]


def optimum(plants, year=1, empty_at=None):
    """The most that a year can earn, over each hour's delivery, charging, discharging, charge and shortfall."""
    solar_kwh, usable, power, e, limit, penalty = plants.sizes[0, year - 1]
    sun = plants.solar_plants[0].sun.kwh
    solar, factors = sun / sun.sum() * solar_kwh, plants.hours.factors
    one, none, zeros = sparse.eye(8760), sparse.csr_matrix((8760, 8760)), np.zeros(8760)
    before = sparse.eye(8760, k=-1) + sparse.eye(8760, k=8759)
    room = np.where(empty_at == (HOUR + 1) % 24, 0, usable)
    most = np.concatenate([zeros + limit, np.minimum(solar, power), zeros + power, room, zeros + np.inf])
    found = linprog(
        np.concatenate([-factors, zeros, zeros, zeros, penalty * factors]),
        A_ub=sparse.bmat([[one, one, -one, none, none], [-one, none, none, none, -one]]),
        b_ub=np.concatenate([solar, -plants.hours.promised_kw]),
        A_eq=sparse.hstack([none, -e * one, one / e, one - before, none]),
        b_eq=zeros,
        bounds=np.column_stack([np.zeros(len(most)), most]),
    )
    return -found.fun


def by_start(plants, year):
    """What the year earns if the day starts at each of the 24 hours."""
    hours, size, stored = plants.hours, plants.sizes[0, year - 1 : year], np.zeros(8760)
    sun, totals = plants.solar_plants[0].sun.kwh, np.zeros((1, len(arbitrage.TOTALS) + 12))
    for start in range(24):
        given = (sun / sun.sum(), hours.factors, hours.promised_kw, np.array([start]), grid_sale._MONTH_ENDS)
        grid_sale.engine()(*given, size.copy(), totals, stored)
        yield totals[0, arbitrage.WEIGHTED] - size[0, arbitrage.PENALTY] * totals[0, arbitrage.WEIGHTED_SHORTFALL]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_each_day_earns_what_a_linear_programme_does_and_no_year_earns_more(seed):
    plants, start = contract(seed), 5 * seed % 24
    assert list(by_start(plants, 1))[start] == pytest.approx(optimum(plants, empty_at=start), rel=1e-6)
    assert earned(plants)[0] <= optimum(plants) + 1e-4


@given(st.integers(0, 10_000))
def test_every_year_is_within_half_a_percent_of_its_best_starting_hour(seed):
    plants = contract(seed, years=12)
    found = earned(plants)
    for year in (1, 4, 8, 12):
        best = max(by_start(plants, year))
        assert best - 0.005 * abs(best) <= found[year - 1] <= best + 1e-6


@given(st.integers(0, 10_000))
def test_energy_balances_and_no_limit_is_exceeded(seed):
    plants = contract(seed)
    f, (_, usable, power, e, limit, _) = grid_sale.hourly_flows(plants), plants.sizes[0, 0]
    np.testing.assert_allclose(f["solar"] + f["discharged"], f["delivered"] + f["charged"] + f["spilled"], atol=1e-7)
    assert f["discharged"].sum() == pytest.approx(e**2 * f["charged"].sum(), abs=1e-5)
    assert f["delivered"].max() <= limit
    assert f["charge"].max() <= usable + 1e-5
    assert (f["charged"] <= np.minimum(f["solar"], power) + 1e-7).all()
    assert f["discharged"].max() <= power + 1e-7
    totals = grid_sale.simulate(plants)
    assert [totals.delivered_kwh[0, 0], totals.shortfall_kwh[0, 0], totals.spilled_kwh[0, 0]] == pytest.approx(
        [f["delivered"].sum(), f["shortfall"].sum(), f["spilled"].sum()], abs=1e-3
    )


@given(st.integers(0, 10_000))
def test_a_larger_battery_never_earns_less(seed):
    found = [earned(contract(seed, usable_kwh=kwh))[0] for kwh in (0, 0.2, 1, 1.1, 5, 50)]
    assert (np.diff(found) >= -1e-5).all()


@pytest.mark.slow
def test_the_loop_gives_the_same_uncompiled():
    plants, stored = contract(3), np.zeros(8760)
    sun, totals = plants.solar_plants[0].sun.kwh, np.zeros((1, len(arbitrage.TOTALS) + 12))
    hours = (sun / sun.sum(), plants.hours.factors, plants.hours.promised_kw, np.arange(24), grid_sale._MONTH_ENDS)
    arbitrage.run_life(*hours, plants.sizes[0], totals, stored)
    assert totals[0, arbitrage.WEIGHTED] == pytest.approx(grid_sale.simulate(plants).weighted_kwh[0, 0])
