"""An outage log gives the same hours off however a site keeps it, and never the hours on."""

import data_files as files
import numpy as np
import pandas as pd
import pytest
from data_files import lines, meter

from pipeline.datafiles.meter import read_outage_file
from pipeline.errors import InputError

HOURS = pd.date_range("2023", "2024", freq="h", inclusive="left")
DAYS, HOUR = HOURS[::24], pd.Timedelta(hours=1)
STARTS = DAYS + pd.to_timedelta(np.where(DAYS.day_of_week == 2, 22, 18), "h")  # Wednesday's passes midnight
ENDS = STARTS + 3 * HOUR
OFF = HOURS.isin(STARTS.append([STARTS + HOUR, STARTS + 2 * HOUR]))
CHANGES = STARTS.union(ENDS)


@pytest.fixture
def read(tmp_path):
    return lambda content, **options: read_outage_file(files.write(tmp_path, content), **options)


def states(heading, off, on):
    return meter(HOURS, np.where(OFF, off, on), f"Time,{heading}")


def spells(heading, row, starts=STARTS):
    return lines(heading, (row.format(start=start, end=start + 3 * HOUR) for start in starts))


def changes(off, on, stamps=CHANGES):
    return meter(stamps, np.where(stamps.isin(STARTS), off, on), "Time,Grid")


def minutes_of_each_hour():
    heading = "Location,Date,Hour," + ",".join(f"Min {n}" for n in range(60))
    hours = zip(HOURS, OFF, strict=True)
    return lines(heading, (f"Pune,{t:%Y-%m-%d},{t.hour}" + (",0" if off else ",231") * 60 for t, off in hours))


DIARY = "{start:%d/%m/%Y},{start:%H:%M},{end:%H:%M}"
FORMS = {
    "1 for an outage": lambda: states("Outage", 1, 0),
    "1 for available": lambda: states("Grid available", 0, 1),
    "a heading in one word": lambda: states("GridAvailability", 0, 1),
    "1 for not available": lambda: states("Grid not available", 1, 0),
    "1 for a supply cut": lambda: states("Supply cut", 1, 0),
    "1 for a French outage": lambda: states("Coupure réseau", 1, 0),
    "1 for French supply": lambda: states("Réseau disponible", 0, 1),
    "a legend in the heading": lambda: states("Status (1 = on; 0 = off)", 0, 1),
    "a legend above the table": lambda: "0 = outage\n\n" + states("Status", 0, 1),
    "yes for an outage": lambda: states("Load shedding", "Yes", "No"),
    "true for supply": lambda: states("grid_on", "FALSE", "TRUE"),
    "ON and OFF": lambda: states("Grid", "OFF", "ON"),
    "French words": lambda: states("État", "Coupé", "Présent"),
    "marche and arrêt": lambda: states("Réseau", "Arrêt", "Marche"),
    "volts": lambda: states("Voltage (V)", 3.2, 228.5),
    "volts with no heading that says so": lambda: states("Reading", 0, 112),
    "kilovolts": lambda: states("Tension (kV)", 0, 11.2),
    "three phases, of which one is dead": lambda: states("V1 (V),V2 (V),V3 (V)", "0,0,0", "230,0,229"),
    "beside a generator and a load": lambda: states("Generator on,Grid on,Load (kW)", "1,0,7.5", "0,1,9.5"),
    "an hour to a row": minutes_of_each_hour,
    "start and end": lambda: spells("Start,End", "{start},{end}"),
    "start and end, newest first": lambda: spells("Start,End", "{start},{end}", STARTS[::-1]),
    "start and end, with a cause": lambda: spells("No,From,To,Cause", "7,{start},{end},Load shedding"),
    "start and end, each listed twice": lambda: spells("Start,End", "{start},{end}", STARTS.repeat(2)),
    "two dates and two times": lambda: spells(
        "Date off,Time off,Date on,Time on", "{start:%d/%m/%Y,%H:%M},{end:%d/%m/%Y,%H:%M}"
    ),
    "a diary": lambda: spells("Date,Off at,Back at,Hours", DIARY + ",3"),
    "a French diary": lambda: spells("Date;Début;Fin", "{start:%d/%m/%Y;%Hh%M};{end:%Hh%M}").encode("cp1252"),
    "start and minutes": lambda: spells("Start,Duration (min)", "{start},180"),
    "start and a length on the clock": lambda: spells("Date,Start,Duration", "{start:%Y-%m-%d,%H:%M},3:00"),
    "a diary in which the supply stops": lambda: spells("Date,Supply stopped,Supply resumed", DIARY),
    "alarms that occurred on a date": lambda: spells("Occurred On,Cleared On", "{start},{end}"),
    "a generator's diary": lambda: spells("Date,DG ON time,DG OFF time", DIARY),
    "a diary in hrs": lambda: spells("Date,From (Hrs),To (Hrs),Duration (Hrs)", DIARY + ",03:00"),
    "a diary with points": lambda: spells("Date,From,To", "{start:%d/%m/%Y,%H.%M},{end:%H.%M}"),
    "a diary in whole French hours": lambda: spells("Date;Début;Fin;Durée", "{start:%d/%m/%Y;%Hh};{end:%Hh};3h"),
    "a diary with a generator's meter": lambda: spells("Date,Off,On,Generator hours", DIARY + ",{start:%j}00"),
    "a diary with two outages to a row": lambda: lines(
        "Date,Off 1,On 1,Off 2,On 2",
        (f"{t:%d/%m/%Y,%H:%M},{t + HOUR:%H:%M},{t + HOUR:%H:%M},{t + 3 * HOUR:%H:%M}" for t in STARTS),
    ),
    "a form with its own stamp": lambda: spells("Timestamp,Date,Time off,Time on", "{end:%Y-%m-%d} 23:50," + DIARY),
    "start and downtime": lambda: spells("Date,Time,Downtime", "{start:%Y-%m-%d,%H:%M},03:00"),
    "steps with a second time": lambda: lines(
        "Time,Received,Outage", (f"{t},{t + HOUR / 60},{off:d}" for t, off in zip(HOURS, OFF, strict=True))
    ),
    "1 for a supply fault": lambda: states("Supply fault", 1, 0),
    "1 for energy not supplied": lambda: states("Energy not supplied", 1, 0),
    "1 for no outage": lambda: states("No outage", 0, 1),
    "a legend with its words first": lambda: states("Grid (on=1 off=0)", 0, 1),
    "a legend with a denial": lambda: states("Status (0 = no outage; 1 = outage)", 1, 0),
    "a legend of yes and no": lambda: states("Outage (0=yes 1=no)", 0, 1),
    "on battery": lambda: states("Status", "On battery", "Online"),
    "not connected": lambda: states("Status", "Not connected", "Connected"),
    "pas de coupure": lambda: states("État", "Coupure", "Pas de coupure"),
    "volts beside an inverter's own": lambda: states(
        "Vpv1 (V),Vac (V),Veps (V),Bus (V)", "300,0,230,380", "300,230,230,380"
    ),
    "volts beside a logger's status": lambda: states("Grid voltage (V),Status", "0,Normal", "230,Normal"),
    "outages that start and end": lambda: changes("Outage start", "Outage end"),
    "changes of state": lambda: changes("OFF", "ON"),
    "changes of state, newest first": lambda: changes("Power failure", "Power restored", CHANGES[::-1]),
    "changes of state, before their times": lambda: lines(
        "Grid,Time", (f"{'OFF' if time in STARTS else 'ON'},{time}" for time in CHANGES)
    ),
    "changes of state in French": lambda: changes("Coupure", "Retour"),
}


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_every_way_of_keeping_a_log_gives_the_same_hours(read, form):
    outages = read(FORMS[form]())
    assert np.array_equal(outages.is_off, OFF)
    assert outages.account[0] == "The outage file has the grid off for 1,095 hours."
    assert outages.warnings == ()


def test_bare_ones_are_outages_with_both_totals_until_the_user_says(read):
    text = lines(",0", (f"{n},{int(not off)}" for n, off in enumerate(OFF)))
    (warning,) = read(text).warnings
    assert "gives 7,665 hours off a year; if it marks supply, there are 1,095" in warning
    for marks, expected in [("supply", OFF), ("outages", ~OFF)]:
        outages = read(text, marks=marks)
        assert np.array_equal(outages.is_off, expected) and not outages.warnings


def test_the_heading_comes_before_the_setting_and_says_so(read):
    outages = read(states("Grid available", 0, 1), marks="outages")
    assert np.array_equal(outages.is_off, OFF)
    assert "“Outage file marks”, which differs, is not used" in outages.warnings[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        lambda: meter(HOURS.shift(-365, "D").append(HOURS), np.r_[np.zeros(8760), ~OFF], "Time,Supply"),
        lambda: lines(",0", (f"{n},{on:d}" for n, on in enumerate(np.r_[np.roll(~OFF, 5).tolist() * 19, ~OFF]))),
        lambda: lines(",0", (f"{n},{on:d}" for n, on in enumerate(np.r_[np.roll(~OFF, 5), ~OFF]))),
        lambda: lines(";1;2;3", (f"{n};1;0;{on:d}" for n, on in enumerate(~OFF, 1))),
        lambda: spells("Start,End", "{start},{end}", (DAYS.shift(-365, "D") + 3 * HOUR).append(STARTS)),
    ],
    ids=["dated", "twenty undated", "two undated", "a column to a year", "start and end"],
)
def test_of_several_years_the_latest_is_used(read, text):
    marks = None if text().startswith("Start") else "supply"
    assert np.array_equal(read(text(), marks=marks).is_off, OFF)


@pytest.mark.parametrize(
    "text",
    [lambda: meter(HOURS[:744], OFF[:744] * 1, "Time,Off"), lambda: spells("Start,End", "{start},{end}", STARTS[:31])],
)
def test_a_month_stands_for_the_year_with_a_warning(read, text):
    outages = read(text())
    assert np.array_equal(outages.is_off, OFF)
    assert "31 days are repeated by weekday to make a year with 1,095 hours off" in outages.warnings[0]


def test_parts_of_hours_add_up(read):
    outages = read(lines("Start,End", (f"{day:%Y-%m-%d} 18:10,{day:%Y-%m-%d} 18:46" for day in DAYS)))
    assert outages.is_off.sum() == 365 * 36 / 60


def test_a_length_tells_of_an_outage_that_lasts_for_days(read):
    text = spells("Date,Off,Back,Hours", DIARY + ",3", STARTS[3:]) + "01/01/2023,06:00,08:00,50\n"
    assert read(text).is_off.sum() == 362 * 3 + 50


def test_a_voltage_logger_that_stops_with_the_grid_leaves_its_outages_as_gaps(read):
    outages = read(meter(HOURS[~OFF], np.full((~OFF).sum(), 230), "Time,Voltage"))
    assert np.array_equal(outages.is_off, OFF)
    assert "count as outages" in outages.warnings[0]


def test_a_diary_of_supply_is_off_between_its_rows(read):
    for heading in ("Date,Power on,Power off", "Hours of supply\nDate,From,To"):
        assert np.array_equal(read(spells(heading, DIARY)).is_off, ~OFF)


def test_a_long_silence_in_a_diary_is_warned_of(read):
    (warning,) = read(spells("Date,Off,On", DIARY, STARTS[:60].append(STARTS[300:]))).warnings
    assert warning.startswith("The log has nothing between 2023-03-01 and 2023-10-28")


def test_a_named_column_is_read(read):
    text = states("Feeder A off,Feeder B off", "0,1", "0,0")
    assert np.array_equal(read(text, column="Feeder B off").is_off, OFF)


REFUSED = {
    "Several columns could be the state of the grid": lambda: states("Feeder A off,Feeder B off", "0,1", "0,0"),
    "No column is headed as the state of the grid": lambda: states("Load (kW),Solar (kW)", "5,2.5", "7,3.5"),
    "7.5 in “Load (kW)” is neither 1 nor 0": lambda: states("Load (kW)", 5.5, 7.5),
    "ON in “Generator” could mean": lambda: states("Generator", "ON", "OFF"),
    "ON in “Outage” could mean": lambda: states("Outage", "ON", "OFF"),
    "one row a day": lambda: meter(DAYS, np.full(365, 3), "Date,Hours off"),
    "covers only 7 days": lambda: meter(HOURS[:168], OFF[:168] * 1, "Time,Off"),
    "line 2: This outage ends before it starts": lambda: spells("Start,End", "{end},{start}"),
    "line 367: “End” is blank": lambda: spells("Start,End", "{start},{end}") + "2023-12-31 23:00:00,\n",
    "line 367: The log has nothing between": lambda: (
        spells("Start,End", "{start},{end}") + "2024-10-05 18:00:00,2024-10-05 19:00:00\n"
    ),
    "in hours or in minutes": lambda: spells("Start,Duration", "{start},3"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause_and_never_speaks_of_meters(read, cause):
    with pytest.raises(InputError) as refusal:
        read(REFUSED[cause]())
    assert cause in str(refusal.value)
    assert not any(word in str(refusal.value) for word in ("consumption", "Meter file", "kWh"))


@pytest.mark.parametrize(
    ("heading", "names"),
    [("Areas affected", ("North", "South")), ("Départ HTA", ("A", "B")), ("Feeder no", (1, 2)), ("Zone", (0, 1))],
)
def test_a_log_of_several_places_asks_which_one(read, heading, names):
    rows = [
        f"{x},{start},{start + 3 * HOUR}"
        for x, hours in zip(names, (0, 10), strict=True)
        for start in STARTS - hours * HOUR
    ]
    log = lines(f"{heading},Start,End", rows)
    with pytest.raises(InputError, match=f"{heading} = {names[0]}"):
        read(log)
    assert (read(log, column=f"{heading.lower()} = {names[0]}").is_off == OFF).all()
    with pytest.raises(InputError, match="No row has"):
        read(log, column=f"{heading} = East")


@pytest.mark.parametrize("heading", ["sensor_id", "Box"])
def test_the_voltages_of_two_sensors_are_not_merged(read, heading):
    log = lines(
        f"time,{heading},voltage", (f"{t},a,{230 * (not off)}\n{t},b,230" for t, off in zip(HOURS, OFF, strict=True))
    )
    with pytest.raises(InputError, match="several places or meters"):
        read(log)
    assert (read(log, column=f"{heading} = a; voltage").is_off == OFF).all()


def test_a_sensor_that_took_another_s_place_and_a_column_of_causes_are_one_log(read):
    log = lines(
        "Start,End,Sensor,Cause",
        (f"{x},{x + 3 * HOUR},{'ab'[x.month > 6]},{('Fault', 'Rain')[x.day % 2]}" for x in STARTS),
    )
    assert (read(log).is_off == OFF).all()


@pytest.mark.parametrize(
    ("heading", "kept", "off"),
    [
        ("Status", "Done", "Cancelled"),
        ("État", "Non annulée", "Coupure annulée"),
        ("Status", "Reported", "Rescheduled due to bad weather conditions"),
        ("is_cancelled", "false", "true"),
        ("is_cancelled", "f", "t"),
    ],
)
def test_cancelled_outages_are_left_out(read, heading, kept, off):
    rows = (f"{x},{x + 3 * HOUR},{kept}\n{x - 9 * HOUR},{x - 8 * HOUR},{off}" for x in STARTS)
    found = read(lines(f"Start,End,{heading}", rows))
    assert (found.is_off == OFF).all()
    assert "365 rows are marked as cancelled" in found.warnings[0]


@pytest.mark.parametrize(
    ("heading", "off", "on"),
    [("is_powered", False, True), ("hasPower", 0, 1), ("de-energized", 1, 0), ("power_out", True, False)],
)
def test_a_flag_is_read_the_way_that_its_heading_says(read, heading, off, on):
    found = read(states(heading, off, on))
    assert ((found.is_off == OFF).all(), found.warnings) == (True, ())


def test_sensors_with_numbers_and_their_own_clocks_are_not_merged(read):
    late = pd.Timedelta(minutes=7)
    log = lines(
        "time,imei,is_powered", (f"{t},1001,{'tf'[int(x)]}\n{t + late},1002,t" for t, x in zip(HOURS, OFF, strict=True))
    )
    with pytest.raises(InputError, match="several places or meters"):
        read(log)
    assert (read(log, column="imei = 1001").is_off == OFF).all()


def test_an_area_has_the_rows_that_name_it_among_others_and_the_period_of_the_whole_log(read):
    areas = ["North", '"South, North"', "All areas"] * 10 + ["South"] * 335
    log = lines("Area,Start,End", (f"{area},{x},{x + 3 * HOUR}" for area, x in zip(areas, STARTS, strict=True)))
    assert read(log, column="Area = North").is_off.sum() == 30 * 3
