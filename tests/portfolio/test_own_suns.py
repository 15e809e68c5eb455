"""Sites with different suns share a batch, and each has the figures that it has alone."""

import collections

import numpy as np
import pandas as pd
import pvlib
import pytest
from reports import Report
from test_download import pvgis
from workbooks import command, write

import pipeline
from pipeline.hourly import solar
from pipeline.hourly.sun_position import zenith_and_azimuth_deg
from pipeline.portfolio import progress
from pipeline.whatif.workload import workload

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
SHOP = {"appraisals": "hybrid, cash_flow", "load_profile": "shop", "annual_load_kwh": 20000, "grid_price": 0.3}
SUN = [["Site", *MONTHS, "Latitude", "Longitude"], ["Dull", *[4] * 12, 6, 1], ["Bright", *[6] * 12, 12, 2]]


def mixed_study(folder, values=SHOP):
    """Two sites of each kind of sun."""
    (folder / "sun").mkdir()
    for n in (1, 2):
        (folder / f"{n}.csv").write_text("kWh/kWp\n" + "".join(f"{n / 3 * (9 <= h % 24 < 15)}\n" for h in range(8760)))
        (folder / f"sun/{n}.000N_{n}.000E_pvgis.csv").write_bytes(pvgis(n, n))
    rows = [["Name", "Capacity", "Solar file", "Site", "Latitude", "Longitude"]]
    rows += [[f"File {n}", 4 + n, f"{n}.csv"] for n in (1, 2)] + [[x, 5, None, x] for x in ("Dull", "Bright")]
    rows += [[f"Place {n}", n + 3, None, None, *x] for n, x in enumerate([(1, 1), (2, 2), (9, 8), (-18, 47), (28, 85)])]
    return write(folder, values | {"first_year_energy_kwh": None}, sheets={"Sites": rows, "Monthly sun": SUN}), rows


def alone(study, row):
    keys = ("capacity_kwp", "solar_file", "site", "latitude_deg", "longitude_deg")
    return dict(study.replace(sites=None, **dict(zip(keys, row[1:], strict=False))).run().results)


@pytest.mark.parametrize("values", [SHOP, {"export_limit_kw": 3}, {}], ids=["a site", "a sale by the hour", "a sale"])
def test_a_site_s_row_is_the_same_alone_and_in_a_mixed_batch(tmp_path, values):
    path, (_heads, *rows) = mixed_study(tmp_path, values)
    study = pipeline.load(path)
    table = study.sites()
    for row in rows:
        own = alone(study, row)
        assert table.loc[row[0], list(own)].to_dict() == pytest.approx(own, rel=1e-12, nan_ok=True)
    assert max(len(x.rows) for x in study.run()._case.model.pool.batches) > 1


def test_each_case_of_a_what_if_and_each_design_keeps_its_site_s_sun(tmp_path):
    path, (_heads, *rows) = mixed_study(tmp_path)
    study, tilts = pipeline.load(path), [5, 40]
    pooled = study.evaluate(pd.DataFrame({"tilt_deg": tilts}))["plant.first_year_energy_kwh"]
    each = [sum(alone(study.replace(tilt_deg=x), row)["plant.first_year_energy_kwh"] for row in rows) for x in tilts]
    assert pooled.tolist() == pytest.approx(each, rel=1e-12)
    goal = [
        {"role": "try", "assumption": "azimuth_deg", "values": [0, 180]},
        {"role": "maximise", "result": "hybrid.npv"},
    ]
    facing = study.replace(best_design=goal, tilt_deg=30).sites()["azimuth_deg"]
    assert (facing["Place 2"], facing["Place 3"]) == (180, 0)  # towards the equator


def test_rows_of_monthly_sun_with_no_place_share_a_batch_beyond_two_thousand(tmp_path):
    sun = [["Site", *MONTHS], *([f"S{n}", *[4 + n / 1000] * 12] for n in range(2100))]
    sites = [["Name", "Site"], *([f"N{n}", f"S{n}"] for n in range(2100))]
    values = {"first_year_energy_kwh": None, "performance_ratio": "80%"}
    path = write(tmp_path, values, sheets={"Sites": sites, "Monthly sun": sun})
    energy = pipeline.load(path).sites()["plant.first_year_energy_kwh"]
    assert energy.tolist() == pytest.approx(10 * 0.8 * 365 * (4 + np.arange(2100) / 1000))
    report = Report(path)
    assert report.json["tornadoes"][0]["swings"]
    assert report.json["break_evens"]


def test_each_sun_is_turned_into_hours_once_in_a_run(tmp_path, monkeypatch):
    made, dc_output = collections.Counter(), solar.dc_output
    monkeypatch.setattr(solar, "dc_output", lambda x, array: made.update([x.latitude_deg]) or dc_output(x, array))
    rows = [["Name", "Latitude", "Longitude"], *([f"S{n}", 7 + n / 50, 9.123] for n in range(80))]
    assert Report(write(tmp_path, {"first_year_energy_kwh": None}, sheets={"Sites": rows})).json["tornadoes"]
    assert (len(made), set(made.values())) == (80, {1})


@pytest.mark.parametrize("place", [(9.4, -0.85), (-33.9, 151.2), (66, 179)])
def test_the_sun_s_position_is_pvlib_s(place):
    hours = np.arange(0, 8760, 7.25)
    theirs = pvlib.solarposition.spa_python(pd.Timestamp("2022", tz="UTC") + pd.to_timedelta(hours, "h"), *place)
    zenith, azimuth = zenith_and_azimuth_deg(hours, *place)
    assert zenith == pytest.approx(theirs["apparent_zenith"].to_numpy(), abs=1e-5)
    assert np.abs((azimuth - theirs["azimuth"] + 180) % 360 - 180).max() < 1e-3


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "Best design": [
                ["Role", "Assumption", "From", "To", "Step", "Result"],
                ["try", "capacity_kwp", 1, 1e6, 1],
                ["maximise", None, None, None, None, "cash_flow.npv"],
            ]
        },
        {"Sweeps": [["Assumption", "From", "To", "Step", "Result"], ["capacity_kwp", 1, 1e6, 1, "cash_flow.npv"]]},
    ],
    ids=["designs", "a sweep"],
)
def test_too_much_work_is_refused_before_any_sun_is_read(tmp_path, sheets):
    rows = [["Name", "Solar file"], *([f"S{n}", f"absent {n}.csv"] for n in range(100))]
    status, said = command(write(tmp_path, sheets={"Sites": rows, **sheets}), "--out", tmp_path)
    assert (status, "1 problem" in said) == (1, True)
    assert "make 100,000,000 cases, and the limit is 50,000,000" in said


def test_a_national_plan_is_within_the_limit(tmp_path):
    goal = [
        {"role": "try", "assumption": "capacity_kwp", "values": range(1, 501)},
        {"role": "maximise", "result": "cash_flow.npv"},
    ]
    study = pipeline.load(write(tmp_path)).replace(sites=[{"name": str(n)} for n in range(10_000)], best_design=goal)
    work = workload(study._inputs)
    work.refuse_if_too_much()
    assert work.sites * sum(work.asked.values()) == 5_000_000


def test_one_bar_follows_the_whole_run(tmp_path):
    report, steps = Report(mixed_study(tmp_path)[0]), []
    length = workload(report.inputs).site_cases
    with progress.followed(length, steps.append):
        assert report.analysis.sites
    assert min(steps) > 0
    assert max(steps) < length / 3 < sum(steps) < length
