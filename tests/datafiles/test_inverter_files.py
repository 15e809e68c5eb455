"""An inverter portal's export gives the plant's output, and irradiance never does."""

import data_files as files
import numpy as np
import pandas as pd
import pytest
from data_files import lines, meter

import pipeline
from pipeline.datafiles.sun import read_sun_file
from pipeline.errors import InputError

HOURS = pd.date_range("2023", "2024", freq="h", inclusive="left")
BELL = np.sin((HOURS.hour.to_numpy() - 5.5) / 12 * np.pi).clip(0) * (1 - HOURS.day.to_numpy() % 5 / 10)
KWH, W_M2 = (6 * BELL).round(3), (950 * BELL).round()
BY_DAY, IS_LIT = KWH.reshape(365, 24), KWH > 0
DAILY = meter(HOURS[::24], BY_DAY.sum(axis=1).round(3), "Date,Production (kWh)", "%Y-%m-%d")
ENDS = HOURS + pd.Timedelta(hours=1)


@pytest.fixture
def read(tmp_path):
    return lambda content, column=None: read_sun_file(files.write(tmp_path, content), 0, column)


FORMS = {
    "blank nights": lambda: meter(HOURS, (value or "" for value in KWH), "Time,Yield (kW)"),
    "no rows at night": lambda: meter(HOURS[IS_LIT], KWH[IS_LIT], "Time,PV power (kW)"),
    "a running total": lambda: meter(ENDS, (9000 + KWH.cumsum()).round(3), "Time,Total yield (kWh)"),
    "a running total that sleeps": lambda: meter(
        HOURS[IS_LIT | np.roll(IS_LIT, 1)],
        (9000 + KWH.cumsum() - KWH)[IS_LIT | np.roll(IS_LIT, 1)],
        "Time,E-Total (kWh)",
    ),
    "a running total that shows 0 at night": lambda: meter(
        HOURS, np.where(IS_LIT | np.roll(IS_LIT, 1), 9000 + KWH.cumsum() - KWH, 0).round(3), "Time,Total yield (kWh)"
    ),
    "a daily counter": lambda: meter(ENDS, BY_DAY.cumsum(axis=1).ravel().round(3), "Time,Yield today (kWh)"),
    "beside irradiance": lambda: meter(HOURS, map("{},{}".format, W_M2, KWH), "Time,Irradiance,Production (kWh)"),
}


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_every_way_of_exporting_output_gives_the_same_hours(read, form):
    assert np.allclose(read(FORMS[form]()).kwh, KWH)


@pytest.mark.parametrize("heading", ["DG generation (kWh),SPV (kWh)", "PV Power (W),AC Power (W)"])
def test_of_two_columns_of_energy_neither_is_guessed(read, heading):
    with pytest.raises(InputError, match="has several columns"):
        read(meter(HOURS, map("{},{}".format, KWH * 3, KWH), f"Time,{heading}"))


def test_inverters_are_added(read):
    text = meter(HOURS, (f"{value / 4},{value * 750}" for value in KWH), "Time,East (kW),West (W)")
    assert np.allclose(read(text, "East + West").kwh, KWH)


def test_a_blank_at_noon_is_a_gap_and_not_a_night(read):
    values = [value or "" for value in KWH]
    values[12] = ""
    plant = read(meter(HOURS, values, "Time,Yield (kW)"))
    assert plant.kwh[12] > 4 and "1 missing" in plant.warnings[0]


def test_daily_totals_serve_where_no_hours_are_needed(tmp_path):
    path = str(files.write(tmp_path, DAILY))
    sized = {"first_year_energy_kwh": None, "module_count": None, "inverter_kw": None, "capacity_kwp": 8}
    run = pipeline.load("inputs/cote-divoire.xlsx").replace(**sized, solar_file=path).run()
    assert run.results["plant.first_year_energy_kwh"] == pytest.approx(KWH.sum())
    site = pipeline.load("inputs/mini-grid.xlsx").replace(solar_file=path)
    with pytest.raises(InputError, match="a day"):
        site.run()


@pytest.mark.slow
@pytest.mark.parametrize(
    "heading",
    [
        "G_Gh",
        "GtiFixedTilt",
        "ssrd",
        "SWGDN",
        "H_Gk",
        "SolarRad (W)",
        "Solar (W/sqm)",
        "Ensoleillement",
        "Solar (W/m²)",
        "POA (kWh/m2)",
    ],
)
@pytest.mark.parametrize("is_named", [False, True])
def test_irradiance_is_never_the_output(read, heading, is_named):
    text = meter(HOURS, (f"26,{value}" for value in W_M2), f"Time,Ta,{heading}")
    with pytest.raises(InputError) as refusal:
        read(text, heading if is_named else None)
    assert "without the site's coordinates" in str(refusal.value)


def test_irradiance_is_not_offered_as_the_output(read):
    with pytest.raises(InputError, match=r"with it: “A \(kW\)”, “B \(kW\)”\."):
        read(meter(HOURS, (f"{value},1,2" for value in W_M2), "Time,G_Gh,A (kW),B (kW)"))


@pytest.mark.parametrize("per_watt", [1, 3600])
def test_a_column_with_no_unit_and_the_size_of_sunlight_is_refused(read, per_watt):
    with pytest.raises(InputError, match="could be irradiance"):
        read(lines("value", map(str, W_M2 * per_watt)))
