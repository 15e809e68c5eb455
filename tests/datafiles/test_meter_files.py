"""A meter file gives the same hours of consumption however it is written, or a refusal that names the line."""

import data_files as files
import numpy as np
import openpyxl
import pandas as pd
import pytest
from data_files import lines, meter
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900
from pseudo_language import latin_words, pseudo_language

from pipeline.datafiles.delimited import text as limits
from pipeline.datafiles.meter import read_meter_file, read_outage_file
from pipeline.errors import InputError
from pipeline.language import translate

HOURS = pd.date_range("2023-01-01", periods=8760, freq="h")  # from a Sunday
HOUR = pd.Timedelta(hours=1)


def kw(stamps):
    """Different in every hour of the day and every month, so that any shift shows."""
    return (1 + stamps.hour / 4 + stamps.month / 100).to_numpy().round(2)


KWH = kw(HOURS)
PLAIN = meter(HOURS, KWH)


@pytest.fixture
def read(tmp_path):
    return lambda content, **options: read_meter_file(files.write(tmp_path, content), **options)


def in_steps(minutes, heading, stamp_minutes=0, factor=1.0):
    stamps = pd.date_range("2023", "2024", freq=f"{minutes}min", inclusive="left")
    return meter(stamps + pd.Timedelta(minutes=stamp_minutes), kw(stamps) * factor, heading)


def on_the_clock_of(zone, standard_hours, time_format=""):
    moments = (HOURS - standard_hours * HOUR).tz_localize("UTC")
    return meter(moments.tz_convert(zone), KWH, time_format=time_format)


def by_day(headings, values=KWH, above="Unit: kW"):
    days = zip(HOURS[::24], np.reshape(values, (365, -1)), strict=True)
    body = (f"{day:%d/%m/%Y},{','.join(map(str, row))},{row.sum():.2f}" for day, row in days)
    return lines(above, f"Date,{','.join(map(str, headings))},Total", body)


def in_watts(above):
    return meter(HOURS, WATTS, f"{above}\nTime,Value")


def register(totals):
    """Read each hour, from the year's first midnight to its last."""
    return meter(pd.date_range("2023", "2024", freq="h"), totals.round(2), "Time,Index (kWh)")


WATTS = (KWH * 1000).round().astype(int)
TOTALS = 52_000 + np.r_[0, KWH.cumsum()]
FORMS = {
    "a unit under its label": lambda: in_watts("Identifiant,Unite,Pas\n0000,W,"),
    "a unit beside its label": lambda: in_watts("Contract,9 kW\nTotal (kWh),6000\nUnit of measure:,Wh"),
    "a unit in a sentence": lambda: in_watts("# All values are in watts"),
    "a unit in a title": lambda: in_watts("Load curve (W)"),
    "quoted times and whole numbers": lambda: meter(HOURS, WATTS, '"Time","Wh"', '"%Y-%m-%d %H:%M"'),
    "a day to a row": lambda: by_day(range(1, 25)),
    "a day to a row, by the ends of half hours": lambda: by_day(
        pd.date_range("2023-01-01 00:30", periods=48, freq="30min").strftime("%H:%M"), KWH.repeat(2)
    ),
    "a day to a row, by quarter hours": lambda: by_day((f"Q{n + 1} (kWh)" for n in range(96)), KWH.repeat(4) / 4, ""),
    "a running total": lambda: register(TOTALS),
    "a running total from nothing": lambda: register(TOTALS - 52_000),
    "a running total that rolls over": lambda: register((TOTALS + 40_000) % 100_000),
    "hourly kW": lambda: PLAIN,
    "quarter-hourly kW, stamped at the end": lambda: in_steps(15, "Time,Consumption [kW]", 15),
    "half-hourly kWh": lambda: in_steps(30, "Time,Usage (kWh)", factor=0.5),
    "stamped in the middle": lambda: in_steps(60, "Time,kWh", 30),
    "stamped at the last minute": lambda: in_steps(60, "Time,kWh", 59),
    "a unit joined to its heading": lambda: meter(HOURS, (KWH * 1000).round(), "Time,EnergyWh"),
    "a unit split into words": lambda: meter(HOURS, KWH, "time,load_k_wh"),
    "a units row": lambda: meter(HOURS, KWH / 1000, "Time,Load\n,MW"),
    "French, in a Windows code page": lambda: files.as_european(
        meter(HOURS, KWH, "Relevé du compteur\n\nDate,Heure,Consommation (kWh)", "%d/%m/%Y,%Hh%M")
    ).encode("cp1252"),
    "American, in UTF-16 with tabs": lambda: (
        meter(HOURS, KWH, time_format="%m/%d/%y %I:%M %p").replace(",", "\t").encode("utf-16")
    ),
    "month names": lambda: meter(HOURS, KWH, time_format="%d-%b-%Y %H:%M:%S"),
    "grouped thousands": lambda: meter(HOURS, (f'"{value * 1000:,.1f}"' for value in KWH), "Time,Load (W)"),
    "Excel day numbers": lambda: lines("Date,kWh", (f"{44927 + n / 24:.5f},{value}" for n, value in enumerate(KWH))),
    "Excel day numbers and times": lambda: lines(
        "Date,Time,kWh", (f"{44927 + n // 24},{n % 24:02}:00,{value}" for n, value in enumerate(KWH))
    ),
    "rows up to a third of a step late": lambda: meter(
        HOURS + pd.to_timedelta(np.arange(8760) * 397 % 1200, "s"), KWH, time_format="%Y-%m-%d %H:%M:%S"
    ),
    "a clock that drifts": lambda: meter(
        HOURS + pd.to_timedelta(np.arange(8760) * 17, "ms"), KWH, time_format="%Y-%m-%d %H:%M:%S.%f"
    ),
    "a date and a block": lambda: lines(
        "Date,Block No,Load (kW)",
        (f"{HOURS[n // 4]:%d-%m-%Y},{n % 96 + 1},{value}" for n, value in enumerate(KWH.repeat(4))),
    ),
    "a day to a row, by decimal hours": lambda: by_day(np.arange(48) / 2, KWH.repeat(2)),
    "newest first": lambda: meter(HOURS[::-1], KWH[::-1]),
    "a column for each part": lambda: meter(HOURS, KWH, "Year,Month,Day,Hour,kWh", "%Y,%m,%d,%H"),
    "hours from 1 to 24": lambda: lines(
        "Date,Hour ending,kWh", (f"{time:%Y-%m-%d},{time.hour + 1},{kwh}" for time, kwh in zip(HOURS, KWH, strict=True))
    ),
    "after a meter's name and number": lambda: meter(
        HOURS, KWH, "Account,1\nPhases,3\nTariff,20\nSite,Meter,Time,kWh", "Shop,7001,%Y-%m-%d %H:%M"
    ),
    "beside solar, above a total": lambda: (
        meter(HOURS, (f"9,{value}" for value in KWH), "Time,Solar (kW),Site (kW)") + "Total,1,1\n"
    ),
    "northern daylight saving": lambda: on_the_clock_of("Africa/Cairo", 2),
    "southern daylight saving": lambda: on_the_clock_of("Australia/Sydney", 10),
    "with UTC offsets": lambda: on_the_clock_of("Europe/Paris", 1, "%Y-%m-%dT%H:%M:%S%z"),
}


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_every_way_of_writing_a_year_gives_the_same_hours(read, form):
    load = read(FORMS[form]())
    assert np.allclose(load.kwh, KWH)
    assert load.weekdays[0] == 6
    assert load.warnings == ()


def test_utc_stamps_move_to_the_sites_clock_even_by_half_an_hour(read):
    text = meter(HOURS, KWH, time_format="%Y-%m-%dT%H:%MZ")
    assert np.allclose(read(text, utc_offset_hours=5.5).kwh, (np.roll(KWH, 5) + np.roll(KWH, 6)) / 2)
    assert "stay in UTC" in read(text).warnings[0]


def test_a_bare_column_starts_on_a_monday_and_is_warned_to_be_kwh(read):
    load = read(lines(map(str, KWH)))
    assert np.allclose(load.kwh, KWH)
    assert load.weekdays[0] == 0
    assert "read as kWh" in load.warnings[0]


def test_short_steps_with_no_unit_need_one(read):
    text = lines(["2"] * 17520)
    with pytest.raises(InputError, match="2 times the consumption"):
        read(text)
    assert read(text, unit="kW").kwh.sum() == 17520
    assert read(text, unit="kWh").kwh.sum() == 35040


def test_one_of_several_columns_is_picked_by_name(read):
    text = lines("Atelier (kW),Café (kW)", ["2.5,4.5"] * 8760)
    with pytest.raises(InputError, match="one of: “Atelier"):
        read(text)
    assert read(text, column="CAFE").kwh.sum() == 4.5 * 8760


def test_a_leap_days_consumption_stays_in_february(read):
    load = read(meter(pd.date_range("2024", periods=8784, freq="h"), [1] * 8784))
    assert (load.kwh[31 * 24 : 59 * 24].sum(), load.kwh.sum()) == pytest.approx((29 * 24, 8784))


def test_the_latest_twelve_months_keep_their_dates(read):
    stamps = pd.date_range("2022-03-01", "2023-07-01", freq="h", inclusive="left")
    assert np.allclose(read(meter(stamps, np.where(stamps < "2022-07-01", 50, kw(stamps)))).kwh, KWH)


def test_gaps_are_filled_from_the_nearest_weeks_with_a_warning(read):
    values = KWH.astype(object)
    values[300], values[301] = -999, ""
    kept = np.r_[0:320, 340:8760]
    load = read(meter(HOURS[kept], values[kept]))
    assert np.allclose(load.kwh, KWH)
    assert "22 missing readings" in load.warnings[0]


def test_a_month_of_zeros_is_kept_with_a_warning(read):
    load = read(meter(HOURS, np.where(HOURS.month == 6, 0, 1)))
    assert load.kwh.sum() == 8760 - 720
    assert "no consumption at all on 30 days" in load.warnings[0]


@pytest.mark.parametrize(("unit", "kwh"), {"W": 1, "Wh": 2, "kW": 1e3, "kWh": 2e3, "MW": 1e6, "MWh": 2e6}.items())
def test_every_unit_that_a_study_offers_is_taken(read, unit, kwh):
    assert np.allclose(read(lines(["1000"] * 17520), unit=unit).kwh, kwh)


def test_the_files_own_unit_wins_with_a_warning(read):
    load = read(in_watts("Unit: W"), unit="kWh")
    assert np.allclose(load.kwh, KWH)
    assert "The file says W" in load.warnings[0]


@pytest.mark.parametrize(("index", "numbered"), [(None, True), (None, False), (HOURS, True)])
def test_a_series_as_pandas_writes_it_is_not_shifted_by_its_heading(read, index, numbered):
    for values, unit in ((KWH, "kWh"), (WATTS, "Wh")):
        assert np.allclose(read(pd.Series(values, index).to_csv(index=numbered), unit=unit).kwh, KWH)


def test_each_day_of_a_leap_year_from_july_keeps_its_weekday(read):
    stamps = pd.date_range("2023-07-01", "2024-07-01", freq="h", inclusive="left")
    load = read(meter(stamps, stamps.day_of_week + 1))
    # Monday 1 January, Wednesday 28 February, Friday 1 March and Sunday 30 June 2024; Saturday 1 July 2023.
    assert [load.weekdays[day] for day in (0, 58, 59, 180, 181)] == [0, 2, 4, 6, 5]
    assert np.allclose(load.kwh[::24][59:], np.array(load.weekdays[59:]) + 1)


def test_a_running_total_keeps_its_rise_over_gaps_and_glitches(read):
    totals = TOTALS.copy()
    totals[300:330], totals[2000:2003], totals[3100], totals[4000] = np.nan, 0, 9e6, 17
    load = read(register(totals))
    assert load.kwh.sum() == pytest.approx(KWH.sum())
    assert np.allclose(load.kwh, KWH, atol=0.1)
    assert "5 readings out of line" in load.warnings[0]


def test_the_hour_of_a_reset_is_filled_with_a_warning(read):
    load = read(register(np.r_[TOTALS[:400], TOTALS[400:] - TOTALS[400]]))
    assert np.allclose(load.kwh, KWH)
    assert "falls at line 402" in load.warnings[0]


@pytest.mark.parametrize(("first", "days"), [("2023-03-15 11:00", 7), ("2024-02-26", 7), ("2023-12-20", 30)])
@pytest.mark.parametrize("as_total", [False, True])
def test_a_loggers_days_stand_for_the_year_by_weekday(read, first, days, as_total):
    stamps = pd.date_range(first, periods=days * 24 + as_total, freq="h")
    kwh = (10 * (3 * stamps.day_of_week % 7) + stamps.hour % 12 + 1).to_numpy()
    text = meter(stamps, kwh.cumsum() - kwh + 500 if as_total else kwh, "Time,kWh")
    load = read(text, repeats=True)
    assert np.allclose(
        load.kwh.reshape(365, 24), 10 * (3 * np.array(load.weekdays)[:, None] % 7) + np.arange(24) % 12 + 1
    )
    assert set(np.bincount(load.weekdays)) <= {51, 52, 53}
    assert "misses the seasons" in load.warnings[0]
    with pytest.raises(InputError, match=r"too short.*“Meter file stands for the year” to yes"):
        read(text)


def test_a_whole_year_is_not_repeated_and_says_so(read):
    load = read(PLAIN, repeats=True)
    assert np.allclose(load.kwh, KWH)
    assert "changes nothing" in load.warnings[0]


def workbook(folder, **sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "meter.xlsx")
    return folder / "meter.xlsx"


def test_a_workbook_is_read_like_text(tmp_path):
    long = [[None, "Unit", "kW"], [], [None, "Date", "Time", "Load"]]
    long += [[None, at.date(), at.time(), kw + 0.001] for at, kw in zip(HOURS, KWH.tolist(), strict=True)]
    load = read_meter_file(workbook(tmp_path, Notes=[["Shop", 1]], Data=long))
    assert np.allclose(load.kwh, KWH + 0.001)
    assert "only the largest is read: Data" in load.warnings[0]
    wide = [["Values in kWh"], [None, *HOURS[:24].time]]
    wide += [[day, *row] for day, row in zip(HOURS[::24], KWH.reshape(365, 24).tolist(), strict=True)]
    assert np.allclose(read_meter_file(workbook(tmp_path, Data=wide)).kwh, KWH)
    with pytest.raises(InputError, match="Several sheets could hold the readings: Shop, Mill"):
        read_meter_file(workbook(tmp_path, Shop=wide[:30], Mill=wide[:30]))
    wide[4][3] = "off"
    with pytest.raises(InputError, match="sheet Data, row 5: “off”"):
        read_meter_file(workbook(tmp_path, Data=wide))


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])
def test_a_workbooks_dates_and_midnights_hold_in_either_date_system(tmp_path, epoch):
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.active.append(["Date", "Time", "kWh"])
    for row, at in enumerate(HOURS[:168], 2):
        book.active.append([at.date(), (at.hour + 1) / 24, KWH[at.hour]])
        book.active.cell(row, 2).number_format = "h:mm"
    book.save(tmp_path / "meter.xlsx")
    load = read_meter_file(tmp_path / "meter.xlsx", repeats=True)
    assert np.allclose(load.kwh.reshape(365, 24), KWH[:24])
    assert load.weekdays[0] == 6


def with_line_5(line):
    before = meter(HOURS[:600], KWH[:600]).splitlines()
    return lines(before[:4], line, before[5:])


REFUSALS = {
    "line 5: “abc” in “Load (kW)” is not a number": lambda: with_line_5("2023-01-01 03:00,abc"),
    "line 5: -4 in “Load (kW)” is negative": lambda: with_line_5("2023-01-01 03:00,-4"),
    "line 5: 65535 in “Load (kW)” is over 100 times": lambda: with_line_5("2023-01-01 03:00,65535"),
    "line 5: The line has more values": lambda: with_line_5("2023-01-01 03:00,1,76"),
    "line 5: “meter changed” is in the middle": lambda: with_line_5("meter changed"),
    "line 5: 2023/02/30 is not a date": lambda: with_line_5("2023-02-30 03:00,1"),
    "line 5: “27:00” is not a time": lambda: with_line_5("2023-01-01 27:00,1"),
    "line 5: This row is out of step": lambda: with_line_5("2023-01-01 03:27,1"),
    "line 5: This time appears twice": lambda: with_line_5("2023-01-01 02:00,3"),
    "line 5: Some times name their zone": lambda: with_line_5("2023-01-01 03:00Z,3"),
    "cover only 25 days": lambda: meter(HOURS[:600], KWH[:600]),
    "one row a day": lambda: meter(HOURS[::24], KWH[::24]),
    "not every day of the week": lambda: meter(HOURS[:99], KWH[:99]),
    "daily profile, not a record of a year. Put its 24 hours on the sheet “Load shape”": lambda: lines(
        "Hour,kW", (f"{hour}:00,2.5" for hour in range(24))
    ),
    "The file is a daily profile": lambda: meter(HOURS[:24], KWH[:24]),
    "168 rows and no dates": lambda: lines(map(str, KWH[:168])),
    "in no known layout": lambda: '{"readings": [1, 2]}',
    "above the table mention W": lambda: in_watts("Puissance,W,moyenne"),
    "“Value” is not in watts": lambda: in_watts("Unit,VA"),
    "do not run through one day": lambda: by_day(f"{(hour + 6) % 24}:00" for hour in range(24)),
    "with 23 columns": lambda: by_day(range(23), KWH[: 365 * 23]),
    "restarts daily": lambda: meter(HOURS, KWH.reshape(365, 24).cumsum(axis=1).ravel().round(2), "Time,kWh"),
    "“Load” is not in watts": lambda: meter(HOURS[:99], ["2,kVAh"] * 99, "Time,Load,Unit"),
    "prepaid meter": lambda: register(200_000 - TOTALS),
    "A rise of": lambda: register(np.r_[TOTALS[:400], TOTALS[400:] + 9e5]),
    "running total": lambda: meter(HOURS[:600], np.arange(5000, 5600)),
    "not in watts or watt-hours": lambda: meter(HOURS[:600], KWH[:600], "Time,Load (kVA)"),
    "could be 02 January 2023 or 01 February 2023": lambda: meter(HOURS[:99], KWH[:99], time_format="%d/%m/%Y %H:%M"),
    "“1,250” in “Wh” could be 1250 or 1.25": lambda: lines(
        "Hour;Wh", (f"{n};{'1,250' if n % 2 else 980}" for n in range(8760))
    ),
    "longer than 20,000 characters": lambda: "1," * 20_000,
    "more than 500 columns": lambda: lines(["1;" * 501] * 3),
    "larger than 40 MB": lambda: bytes(40_000_001),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_bad_file_is_refused_with_its_line_and_a_mend(read, message):
    with pytest.raises(InputError) as refused:
        read(REFUSALS[message]())
    assert message in str(refused.value)
    assert [(problem.place.file, bool(problem.remedy)) for problem in refused.value.problems] == [("data.csv", True)]


def english_left(*texts):
    with pseudo_language():
        return {word for text in texts for word in latin_words(translate(text))}


def test_only_the_files_own_words_stay_in_another_language(read):
    load = read(register(np.r_[TOTALS[:400], TOTALS[400:] - TOTALS[400]]))
    assert english_left(*load.account, *load.warnings) == {"Index", "kWh"}
    with pytest.raises(InputError) as refused:
        read(with_line_5("2023-01-01 03:00,abc"))
    assert english_left(*refused.value.lines) == {"data.csv", "abc", "Load", "kW"}


def test_an_outage_files_gaps_are_counted_in_hours_off(tmp_path):
    text = meter(HOURS.delete(300), np.ones(8759, dtype=int), "Time,Off")
    outages = read_outage_file(files.write(tmp_path, text))
    assert outages.warnings[0].endswith("adding 1.0 hours off.")
    assert not english_left(*outages.account, *outages.warnings)


def test_only_filled_lines_count_towards_the_limit(read, monkeypatch):
    monkeypatch.setattr(limits, "MOST_LINES", 9000)
    assert np.allclose(read(PLAIN + ",\n" * 20_000).kwh, KWH)
    with pytest.raises(InputError, match="more than 9,000 lines"):
        read(PLAIN * 2)


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match=r"gone\.csv: The file was not found"):
        read_meter_file(tmp_path / "gone.csv")
    with pytest.raises(InputError, match="a folder"):
        read_meter_file(tmp_path)


@settings(derandomize=True, deadline=None, max_examples=8)
@given(
    st.integers(0, len(PLAIN)), st.integers(0, 30), st.sampled_from(["", "\n", ",", ";", '"', "-", ":", "x", "1e99"])
)
def test_a_damaged_line_is_refused_or_barely_moves_the_total(tmp_path_factory, at, cut, pasted):
    try:
        load = read_meter_file(files.write(tmp_path_factory.mktemp("meter"), PLAIN[:at] + pasted + PLAIN[at + cut :]))
    except InputError as error:
        assert error.problems[0].remedy
    else:
        assert load.kwh.sum() == pytest.approx(KWH.sum(), rel=0.02)


def test_a_few_tiny_negative_readings_are_zeros_and_said_to_be(read):
    values = np.where(np.isin(np.arange(8760), (5, 900)), -0.01, KWH)
    load = read(meter(HOURS, values))
    assert np.allclose(load.kwh, values.clip(0))
    assert load.warnings == ("2 readings are slightly negative, down to -0.01, and were taken as 0.",)


@pytest.mark.slow
def test_a_year_of_quarter_hours_in_six_columns_fits_a_workbook(tmp_path):
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(["Meter", "Time", "Load (kW)", "Demand (kVA)", "Voltage (V)", "Status"])
    for time, value in zip(pd.date_range("2023", periods=35040, freq="15min"), KWH.repeat(4), strict=True):
        sheet.append(["A", time.to_pydatetime(), value, value + 1, 230, "ok"])
    book.save(tmp_path / "meter.xlsx")
    assert np.allclose(read_meter_file(tmp_path / "meter.xlsx").kwh, KWH)


@pytest.mark.parametrize("per_second", [1, 1000])
def test_unix_times_are_in_utc(read, per_second):
    text = lines("timestamp,kWh", (f"{(1672531200 + 3600 * (n - 3)) * per_second},{x}" for n, x in enumerate(KWH)))
    assert np.allclose(read(text, utc_offset_hours=3).kwh, KWH)
    assert "stay in UTC" in read(text).warnings[0]
