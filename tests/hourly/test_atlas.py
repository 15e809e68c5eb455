"""The sun from coordinates alone."""

import subprocess
import sys
from statistics import NormalDist

import pytest
from reports import Report
from workbooks import write

import pipeline
from pipeline.hourly import atlas
from pipeline.hourly.records import MONTH_DAYS

KANO = {"first_year_energy_kwh": None, "latitude_deg": 11.9, "longitude_deg": 8.5}
LOAN = {"appraisals": "finance", "debt_share": "50%", "interest_rate": "5%", "loan_years": 5}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return write(tmp_path_factory.mktemp("atlas"), KANO | LOAN)


@pytest.mark.parametrize(("north", "east", "total"), [(8.98, 38.8, 2172), (7.17, 79.88, 1962), (-18.8, 47.48, 2037)])
def test_the_yearly_totals_are_those_of_nasa_s_table(path, north, east, total):
    results = pipeline.load(path).replace(latitude_deg=north, longitude_deg=east).run().results
    assert results["plant.irradiation_kwh_m2"] == pytest.approx(total, abs=1)


def test_the_centre_of_a_cell_has_the_cell_s_own_months():
    assert atlas.daily_kwh_m2(-6.5, -74.5)[[0, 8, 11]] == pytest.approx([4.57, 5.24, 4.65])


def test_the_date_line_lies_between_the_cells_on_either_side():
    between = (atlas.daily_kwh_m2(-16.5, 179.5) + atlas.daily_kwh_m2(-16.5, -179.5)) / 2
    assert [*atlas.daily_kwh_m2(-16.5, 180), *atlas.daily_kwh_m2(-16.5, -180)] == pytest.approx([*between, *between])


@pytest.mark.parametrize(("north", "east"), [(90, 180), (-90, -180), (78.2, 15.6), (-66, 140)])
def test_a_study_runs_near_the_poles(path, north, east):
    results = pipeline.load(path).replace(latitude_deg=north, longitude_deg=east).run().results
    assert results["plant.irradiation_kwh_m2"] == pytest.approx(atlas.daily_kwh_m2(north, east) @ MONTH_DAYS, rel=0.03)


@pytest.mark.parametrize(
    ("changes", "deviation"),
    [({}, 0.078), ({"yield_uncertainty": 0.06}, 0.06), ({"latitude_deg": 27.7, "longitude_deg": 85.3}, 0.162)],
)
def test_the_first_page_and_the_stress_test_allow_for_the_atlas(path, changes, deviation):
    report = Report(path, **changes)
    assert "for screening only; the command python -m pipeline sun" in report.document.brief.subtitle
    assert len(report.warned("screening only")) == 1
    assert report.stress["p90"]["label"].startswith(f"{NormalDist().inv_cdf(0.9) * deviation:.1%} less energy")
    assert any("Himalaya" in x for x in report.document.brief.hazards) == ("latitude_deg" in changes)


@pytest.mark.parametrize(
    ("north", "east", "is_at_sea", "is_in_himalaya"),
    [
        (-18.8, 47.5, False, False),  # Antananarivo
        (14.7, -17.5, False, False),  # just off Dakar
        (4.17, 73.5, False, False),  # Malé
        (-5.6, -0.2, True, False),  # Accra, with the wrong sign
        (27.5, 89.6, False, True),  # Thimphu
        (26.45, 87.3, False, True),  # Biratnagar
        (34.2, 77.6, False, True),  # Leh
        (28.6, 77.2, False, False),  # Delhi
        (25.6, 85.1, False, False),  # Patna
    ],
)
def test_where_the_atlas_misleads(north, east, is_at_sea, is_in_himalaya):
    assert (atlas.is_far_at_sea(north, east), atlas.is_in_himalaya(north, east)) == (is_at_sea, is_in_himalaya)


@pytest.mark.slow
def test_a_portfolio_is_warned_once_and_names_a_site_at_sea(path):
    report = Report(path, sites=[{"name": "Kano"}, {"name": "Accra", "latitude_deg": -5.6, "longitude_deg": -0.2}])
    assert len(report.warned("screening only")) == 1
    assert 'At site "Accra": The coordinates are far out at sea' in report.document.brief.hazards[0]
    assert report.stress["p90"]["label"].startswith("10.0% less energy")


@pytest.mark.slow
def test_a_study_with_its_own_energy_does_not_read_the_atlas(tmp_path):
    script = "import sys, pipeline; from pipeline.hourly import atlas; pipeline.load(sys.argv[1]).run()"
    script += "; sys.exit(atlas._table.cache_info().currsize)"
    assert subprocess.run([sys.executable, "-c", script, write(tmp_path)]).returncode == 0
