"""The load is the whole of what a site uses: never a peak, a kVA or a part."""

import data_files as files
import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pipeline.datafiles.meter import read_meter_file
from pipeline.errors import InputError

HOURS = pd.date_range("2023-01-01", periods=14 * 24, freq="h")
KW = 10 + HOURS.hour.to_numpy() / 2
SOLAR = 25 * np.sin((HOURS.hour.to_numpy() - 5.5) / 12 * np.pi).clip(0)
OWN, IS_DAY = np.minimum(SOLAR, KW), (HOURS.hour >= 6) & (HOURS.hour < 22)
YEAR_KWH = 365 * KW[:24].sum()

WHOLE = {"Active energy (kWh)": KW, "Consumption (Wh)": KW * 1000, "Load (kW)": KW, "Énergie active (kWh)": KW}
OTHERS = {
    "Max demand (kW)": KW * 1.4,
    "Peak load (kW)": KW * 1.3,
    "MD (kW)": KW * 1.4,
    "Min load (kW)": KW * 0.7,
    "Puissance max (kW)": KW * 1.4,
    "Demand (kVA)": KW * 1.1,
    "Apparent energy (kVAh)": KW * 1.1,
    "Reactive energy (kvarh)": KW * 0.4,
    "Consommation réactive": KW * 0.4,
    "Power factor": np.full(len(KW), 0.9),
    "Voltage (V)": np.full(len(KW), 230.0),
    "Self-consumption (kWh)": OWN,
    "Autoconsommation (kWh)": OWN,
    "Solar to load (kWh)": OWN,
    "Grid to load (kWh)": KW - OWN,
    "Load from battery (kWh)": KW * 0.1,
    "Own consumption (kWh)": OWN,
    "Pmax (kW)": KW * 1.4,
    "PV production (kWh)": SOLAR,
    "Export (kWh)": SOLAR - OWN,
    "Load L1 (kW)": KW / 2,
    "Load L2 (kW)": KW / 4,
    "Load L3 (kW)": KW / 4,
    "Consumption T1 (kWh)": KW * IS_DAY,
    "Off-peak consumption (kWh)": KW * ~IS_DAY,
}


# These could be the load by their words, and are seen for what they are only beside their fellows.
PARTS = [
    {"Load A (kW)": KW / 3, "Load B (kW)": KW / 3, "Load C (kW)": KW / 3},
    {"Day consumption (kWh)": KW * 0.7, "Night consumption (kWh)": KW * 0.3},
    {"Peak (kWh)": KW / 4, "Standard (kWh)": KW / 2, "Off-peak (kWh)": KW / 4},
    {"Utility consumption (kWh)": KW - OWN, "Solar consumption (kWh)": OWN},
    {"Consumption (kWh)": KW - OWN, "Export (kWh)": SOLAR - OWN},
    {"Consumed (kWh)": OWN, "Generated (kWh)": SOLAR},
    {"Load (kW)": KW * 0.6, "Backup load (kW)": KW * 0.4},
    {"Demand (kW)": KW * 1.4, "Units": KW},
]


def table(*headings, **others):
    columns = {heading: (WHOLE | OTHERS)[heading] for heading in headings} | others
    return pd.DataFrame(columns, HOURS.rename("Time")).to_csv(float_format="%.4f")


def load_of(folder, text, column=None):
    return read_meter_file(files.write(folder, text), column=column, repeats=True)


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.lists(st.sampled_from([*WHOLE, *OTHERS]), min_size=1, max_size=6, unique=True))
@example(["Self-consumption (kWh)", "Grid to load (kWh)", "Export (kWh)"])
def test_any_mix_of_columns_gives_the_right_total_or_a_refusal_that_lists_them(tmp_path_factory, headings):
    try:
        load = load_of(tmp_path_factory.mktemp("mix"), table(*headings))
    except InputError as refusal:
        assert all(heading in str(refusal) for heading in headings)
    else:
        assert load.kwh.sum() == pytest.approx(YEAR_KWH)


@pytest.mark.parametrize("columns", PARTS, ids=" | ".join)
def test_a_part_that_is_headed_like_a_load_is_refused(tmp_path, columns):
    with pytest.raises(InputError, match="Several columns could be the consumption"):
        load_of(tmp_path, table(**columns))


def test_a_phase_that_dies_is_not_counted_as_nothing(tmp_path):
    text = table(**{"L1 (kW)": KW / 2, "L2 (kW)": np.where(HOURS.day > 7, np.nan, KW / 2)})
    with pytest.raises(InputError, match="is blank in 50% of the rows"):
        load_of(tmp_path, text, "L1 + L2")


def test_a_multiplying_factor_is_warned_of(tmp_path):
    assert "factor of 40" in load_of(tmp_path, "Meter No: 123\nMF: 40\n" + table("Load (kW)")).warnings[0]


@pytest.mark.parametrize("other", [x for x in OTHERS if x != "Export (kWh)"])
def test_a_column_headed_as_the_consumption_is_read_beside_any_other(tmp_path, other):
    assert load_of(tmp_path, table(other, "Consumption (Wh)")).kwh.sum() == pytest.approx(YEAR_KWH)


@pytest.mark.parametrize("other", ["Max demand (kW)", "Demand (kVA)", "Reactive energy (kvarh)"])
def test_energy_is_read_beside_a_peak_or_a_kva(tmp_path, other):
    assert load_of(tmp_path, table(other, "Active energy (kWh)")).kwh.sum() == pytest.approx(YEAR_KWH)


def test_imports_are_the_load_only_while_the_site_makes_nothing(tmp_path):
    text = table(**{"Import (kWh)": KW, "Export (kWh)": 0 * KW})
    assert load_of(tmp_path, text).kwh.sum() == pytest.approx(YEAR_KWH)
    with pytest.raises(InputError, match="No column is headed as the site's whole consumption"):
        load_of(tmp_path, table("Export (kWh)", **{"Import (kWh)": KW - OWN}))


SUMS = {
    "L1 + L2 + L3": {"L1 (kW)": KW / 2, "L2 (kW)": KW / 4, "L3 (W)": KW * 250},
    "Self-consumption+From grid": {"Self-consumption (kWh)": OWN, "From grid (kWh)": KW - OWN},
    "HP + HC": {"HP (kWh)": np.where(IS_DAY, KW, np.nan), "HC (kWh)": np.where(IS_DAY, np.nan, KW)},
    "A+ T1 + A+ T2": {"A+ T1 (kWh)": KW * IS_DAY, "A+ T2 (kWh)": KW * ~IS_DAY, "A- (kWh)": 0 * KW},
    "column 2 + column 3": {"One (kW)": KW / 2, "Other (kW)": KW / 2},
    "T1 + T2": {
        "T1 (kWh)": 900 + np.cumsum(KW * IS_DAY) - KW * IS_DAY,
        "T2 (kWh)": 70 + np.cumsum(KW * ~IS_DAY) - KW * ~IS_DAY,
    },
}


@pytest.mark.parametrize("setting", SUMS)
def test_the_column_setting_adds_phases_and_registers(tmp_path, setting):
    load = load_of(tmp_path, table(**SUMS[setting]), setting)
    assert load.kwh.sum() == pytest.approx(YEAR_KWH)
    assert len(load.warnings) == 1  # that a fortnight stands for the year


def test_power_is_not_added_to_a_voltage(tmp_path):
    with pytest.raises(InputError, match="cannot be added"):
        load_of(tmp_path, table("Load L1 (kW)", "Demand (kVA)"), "Load L1 + Demand")


def test_a_named_peak_is_read_with_a_warning(tmp_path):
    load = load_of(tmp_path, table("Load (kW)", "Max demand (kW)"), "Max demand")
    assert load.kwh.sum() == pytest.approx(1.4 * YEAR_KWH)
    assert "only because you named it" in load.warnings[0]


@pytest.mark.parametrize("setting", ["Meter 2", "Power", "[kW]"])
def test_a_column_is_named_by_any_of_its_heading_rows(tmp_path, setting):
    text = files.meter(HOURS, (f"230,{kw}" for kw in KW), ",Meter 1,Meter 2\n,Voltage,Power\nTime,[V],[kW]")
    assert load_of(tmp_path, text, setting).kwh.sum() == pytest.approx(YEAR_KWH)
