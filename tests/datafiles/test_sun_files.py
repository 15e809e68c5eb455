"""Each format of sun file gives the year that was written into it, on the site's clock, or a refusal."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import data_files as files
import numpy as np
import pandas as pd
import pvlib
import pytest
from data_files import DAILY_KWH_M2, MONTH_DAYS, MONTHS, SOLAR_NOON, ZONE, centre_hour, lines, rows, sun
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.datafiles.sun import read_sun_file
from pipeline.errors import InputError
from pipeline.hourly import solar
from pipeline.hourly.records import Array, month_totals
from pipeline.hourly.synthetic import weather_from_monthly

FACING_EAST = Array("fixed", 30, 90, None, None, 0.2, -0.0037, 0.14)  # ten minutes' error moves its yield by over 1%
LOCAL, UTC = sun(ZONE), sun(0, 10)
MONTHLY_KWH = np.arange(300.0, 360, 5)


@pytest.fixture
def read(tmp_path):
    return lambda content, zone=ZONE, encoding="utf-8": read_sun_file(files.write(tmp_path, content, encoding), zone)


@pytest.fixture(scope="module")
def east_kwh():
    """What FACING_EAST gives under the made-up sun, by a chain of pvlib's own."""
    times = (LOCAL.index + pd.Timedelta(minutes=30)).tz_localize("Asia/Kolkata")
    light, at = LOCAL.set_axis(times), pvlib.solarposition.get_solarposition(times, files.LATITUDE, files.LONGITUDE)
    angles, top = (
        (30, 90, at.apparent_zenith, at.azimuth),
        pvlib.irradiance.get_extra_radiation(np.array(times.day_of_year)),
    )
    plane = pvlib.irradiance.get_total_irradiance(
        *angles, light.dni, light.ghi, light.dhi, top, albedo=0.2, model="perez"
    )
    cell_c = pvlib.temperature.sapm_cell(plane.poa_global, 25, 2, -3.56, -0.075, 3)
    passed = plane.poa_direct * pvlib.iam.physical(pvlib.irradiance.aoi(*angles)) + plane.poa_diffuse
    return 0.86 * pvlib.pvsystem.pvwatts_dc(passed, cell_c, 1, -0.0037).sum()


def pvgis_tmy_json():
    records = [
        {"time(UTC)": f"{time:%Y%m%d:%H%M}", "T2m": 25.0, "G(h)": ghi, "Gb(n)": dni, "Gd(h)": dhi, "WS10m": 2.0}
        for time, ghi, dni, dhi, _ in UTC.itertuples()
    ]
    return files.pvgis_json({"tmy_hourly": records}, location={"irradiance_time_offset": 0.1667})


def open_meteo(suffix="", ahead="h", late_minutes=30):
    """The rows are in UTC, and a mean is stamped when its hour ends."""
    light = sun(0, late_minutes).shift(freq=ahead)
    return {
        "time": list(light.index.strftime("%Y-%m-%dT%H:%M")),
        "temperature_2m (°C)": [25.0] * len(light),
        "wind_speed_10m (km/h)": [7.2] * len(light),
        f"shortwave_radiation{suffix} (W/m²)": list(light.ghi),
        f"direct_normal_irradiance{suffix} (W/m²)": list(light.dni),
        f"diffuse_radiation{suffix} (W/m²)": list(light.dhi),
    }


def open_meteo_csv(columns):
    place = f"latitude,longitude,elevation,utc_offset_seconds,timezone\n{files.LATITUDE},{files.LONGITUDE},390,0,GMT"
    return f"{place}\n\n{pd.DataFrame(columns).to_csv(index=False)}"


def open_meteo_json():
    columns = open_meteo()
    place = {"latitude": files.LATITUDE, "longitude": files.LONGITUDE, "utc_offset_seconds": 0}
    units = {name.split()[0]: name.split()[-1].strip("()") for name in columns}
    return json.dumps(place | {"hourly_units": units, "hourly": dict(zip(units, columns.values(), strict=True))})


HOURLY_WEATHER = {
    "Open-Meteo CSV": lambda: open_meteo_csv(open_meteo()),
    "Open-Meteo snapshots": lambda: open_meteo_csv(open_meteo("_instant", "0h", 0)),
    "Open-Meteo JSON": open_meteo_json,
    "EPW with a climate after its height": lambda: files.epw(LOCAL).replace(",390\n", ",390,BSh\n", 1),
    "EPW with a comma in its town": lambda: files.epw(LOCAL).replace("Jaipur,", "Jaipur,Sanganer,", 1),
    "EPW every 30 minutes": lambda: files.epw(sun(ZONE, 15, step_minutes=30)),
    "EPW saved with decimal commas": lambda: files.as_european(files.epw(LOCAL)),
    "SAM": lambda: files.sam(LOCAL),
    "NSRDB in UTC, on the hour": lambda: files.sam(sun(0, 0), zone=0, minute=0),
    "NSRDB every 30 minutes": lambda: files.sam(sun(ZONE, 0, step_minutes=30), minute=None),
    "PVGIS CSV": lambda: files.pvgis_tmy(UTC, 0.1667),
    "PVGIS CSV that does not say its minute": lambda: files.pvgis_tmy(sun(0, 40), None),
    "PVGIS JSON": pvgis_tmy_json,
    "PVGIS EPW, whose rows are UTC": lambda: files.epw(UTC, "ECMWF/ERA", "Irradiance Time Offset (h):-0.8333"),
    "older PVGIS EPW, an hour early": lambda: files.epw(sun(0, 66), "ECMWF/ERA"),
    "older PVGIS EPW moved to local time": lambda: files.epw(sun(ZONE, 66), "ECMWF/ERA"),
    "Solargis time series": lambda: files.solargis(sun(0), "UTC+0"),
    "Solargis typical year": lambda: files.solargis(sun(5), "UTC+5", "Day", "%j;%H:30"),
    "Solargis, stamped at the end": lambda: files.solargis(LOCAL.shift(freq="h"), time_format="%d.%m.%Y;%H:%M"),
    "Solargis, stamped at the start": lambda: files.solargis(LOCAL, time_format="%d.%m.%Y;%H:%M"),
    "Solargis snapshots": lambda: files.solargis(
        sun(ZONE, 12, step_minutes=30).shift(freq="12min"), time_format="%d.%m.%Y;%H:%M", unit="W/m2"
    ),
    "PVGIS EPW moved to local time": lambda: files.epw(LOCAL, "ECMWF/ERA", "Irradiance Time Offset (h):-0.5"),
}


@pytest.mark.slow
@pytest.mark.parametrize("form", HOURLY_WEATHER)
def test_the_same_sun_gives_the_same_yield_at_the_same_hours(read, east_kwh, form):
    weather = read(HOURLY_WEATHER[form]())
    assert weather.monthly_irradiation_kwh_m2.sum() == pytest.approx(LOCAL.ghi.sum() / 1000, rel=0.002)
    level = solar.dc_output(weather, replace(FACING_EAST, tilt_deg=0))
    assert centre_hour(level) == pytest.approx(SOLAR_NOON, abs=0.03)
    assert solar.dc_output(weather, FACING_EAST).sum() == pytest.approx(east_kwh, rel=0.01)
    assert not weather.warnings


def test_tmy3_and_epw_are_read_as_pvlib_reads_them(tmp_path):
    epw = files.write(tmp_path, files.epw(LOCAL))
    for path, peer in ((files.GREENSBORO_TMY3, pvlib.iotools.read_tmy3), (epw, pvlib.iotools.read_epw)):
        weather, (data, place) = read_sun_file(path, None), peer(path)
        ours = (weather.global_w_m2, weather.direct_normal_w_m2, weather.air_temperature_c, weather.wind_m_s)
        assert np.allclose(np.transpose(ours), data[["ghi", "dni", "temp_air", "wind_speed"]])
        assert weather.latitude_deg == place["latitude"]
        assert weather.utc_offset_hours == place["TZ"]


def test_a_wrong_zone_in_the_header_is_noticed(read):
    assert "far from solar noon" in " ".join(read(files.sam(sun(ZONE - 2))).warnings)


def test_with_no_zone_anywhere_the_coordinates_give_it(read):
    weather = read(files.pvgis_hourly(UTC, slope=0), zone=None)
    assert weather.utc_offset_hours == 5.5
    assert not weather.clock_is_assumed
    assert not weather.in_plane
    assert "UTC+5:30, the standard time of Asia/Kolkata" in " ".join(weather.account)


def test_tilted_pvgis_light_is_not_tilted_again(read):
    weather = read(files.pvgis_hourly(UTC, slope=27))
    assert weather.in_plane
    assert weather.plane_deg == (27, 170)
    assert weather.global_w_m2.sum() == pytest.approx(UTC.ghi.sum())


@pytest.mark.parametrize(("standard", "clock_hours"), [("LST", 5), ("UTC", 0)])
def test_nasa_hours_are_means_from_their_stamp(read, standard, clock_hours):
    body = ["YEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN", *rows(sun(clock_hours), "%Y,%m,%d,%H", ",{ghi}")]
    weather = read(files.nasa("Wh/m^2", body, standard))
    assert weather.global_w_m2.sum() == pytest.approx(sun(clock_hours).ghi.sum())
    assert centre_hour(weather.global_w_m2) + weather.lag_hours == pytest.approx(SOLAR_NOON, abs=0.03)


def nasa_daily(kwh_m2: pd.Series) -> str:
    body = (f"{day:%Y,%m,%d},{value}" for day, value in kwh_m2.items())
    return files.nasa("kW-hr/m^2/day", ["YEAR,MO,DY,ALLSKY_SFC_SW_DWN", *body])


def test_several_years_are_averaged_over_their_complete_months(read):
    days = pd.Series(3.0, pd.date_range("2021-01-01", "2023-03-10"))
    days["2022"], days["2023"], days["2022-06-05"] = 4.0, 5.0, -999
    means = [4, 4, 3.5, 3.5, 3.5, 3, *[3.5] * 6]
    assert read(nasa_daily(days)).monthly_irradiation_kwh_m2 == pytest.approx(means * MONTH_DAYS)


def test_a_short_gap_is_filled_with_a_warning_and_a_long_one_refused(read):
    days = pd.Series(4.0, pd.date_range("2023-01-01", "2023-12-31"))
    days["2023-06-05":"2023-06-06"] = -999
    weather = read(nasa_daily(days))
    assert weather.global_w_m2.sum() == pytest.approx(4000 * 365)
    assert "2 missing global values in June" in weather.warnings[0]
    days["2023-06-07":"2023-06-10"] = -999
    with pytest.raises(InputError, match="6 of June's 30 values are missing"):
        read(nasa_daily(days))


def test_a_leap_days_sun_stays_in_february(read):
    weather = read(nasa_daily(pd.Series(4.0, pd.date_range("2024-01-01", "2024-12-31"))))
    assert month_totals(weather.global_w_m2)[:3] == pytest.approx([4000 * 31, 4000 * 29, 4000 * 31])


def nasa_monthly():
    def row(name, year, values):
        return f"{name},{year},{','.join(f'{value:.2f}' for value in values)},-999"

    direct = row("ALLSKY_SFC_SW_DNI", 2021, [2] * 12)
    years = ((2021, DAILY_KWH_M2 - 0.2), (2022, DAILY_KWH_M2 + 0.2), (2023, [DAILY_KWH_M2[0], *[-999] * 11]))
    body = [f"PARAMETER,YEAR,{','.join(MONTHS)},ANN", direct, *(row("ALLSKY_SFC_SW_DWN", *year) for year in years)]
    return files.nasa("kW-hr/m^2/day", body)


def by_day(key_format, factor=1.0):
    return {f"{day:{key_format}}": DAILY_KWH_M2[day.month - 1] * factor for day in pd.date_range("2023", periods=365)}


MONTHLY_KWH_M2 = (DAILY_KWH_M2 * MONTH_DAYS).round(2).tolist()
MONTHLY_WEATHER = {
    "NASA climatology": files.nasa_climatology,
    "NASA climatology JSON": lambda: files.nasa_json("kW-hr/m^2/day", dict(zip(MONTHS, DAILY_KWH_M2, strict=True))),
    "NASA monthly": nasa_monthly,
    "NASA monthly JSON": lambda: files.nasa_json("kW-hr/m^2/day", by_day("%Y%m") | {"202313": 5.3}),
    "NASA daily JSON in watts": lambda: files.nasa_json("W m-2", by_day("%Y%m%d", 1000 / 24)),
    "NASA daily in megajoules": lambda: files.nasa(
        "MJ/m^2/day", ["YEAR,DOY,ALLSKY_SFC_SW_DWN", *(f"{day},{mj:.2f}" for day, mj in by_day("%Y,%j", 3.6).items())]
    ),
    "PVGIS monthly": lambda: (
        files.PVGIS_PLACE
        + lines(
            "year\t\tmonth\t\tH(h)_m\t\tH(i_opt)_m",
            (f"2023\t\t{month.title()}\t\t{kwh}\t\t200.5" for month, kwh in zip(MONTHS, MONTHLY_KWH_M2, strict=True)),
            files.PVGIS_LEGEND,
        )
    ),
    "PVGIS monthly JSON": lambda: files.pvgis_json(
        {"monthly": [{"year": 2023, "month": month, "H(h)_m": kwh} for month, kwh in enumerate(MONTHLY_KWH_M2, 1)]}
    ),
}


@pytest.mark.parametrize("form", MONTHLY_WEATHER)
def test_daily_and_monthly_files_keep_each_months_total(read, form):
    weather = read(MONTHLY_WEATHER[form]())
    assert month_totals(weather.global_w_m2) / 1000 == pytest.approx(MONTHLY_KWH_M2)
    assert weather.latitude_deg == files.LATITUDE
    assert weather.longitude_deg == files.LONGITUDE


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp1256"])
def test_encodings_semicolons_and_decimal_commas_change_nothing(read, encoding):
    weather = read(files.as_european("Données à 27° N\n" + files.nasa_climatology()), encoding=encoding)
    assert weather.monthly_irradiation_kwh_m2 == pytest.approx(MONTHLY_KWH_M2)
    assert (weather.latitude_deg, weather.air_temperature_c.mean()) == pytest.approx((files.LATITUDE, 21.5))


def pvwatts(header, headings, time_format):
    return lines(header, "", headings, rows(LOCAL, time_format, ',"999","{watts}"'), '"Totals","","","9","9"')


def pvgis_tracker_json():
    records = [{"time": f"{time:%Y%m%d:%H10}", "P": kw * 1000, "G(i)": ghi} for time, ghi, _, _, kw in UTC.itertuples()]
    mounting = {"two_axis": {"slope": {"value": "-"}, "azimuth": {"value": "-"}}}
    return files.pvgis_json({"hourly": records}, mounting_system=mounting, pv_module={"peak_power": 0.9})


HOURLY_YIELDS = {
    "PVGIS JSON": (pvgis_tracker_json, 0.9),
    "PVGIS": (lambda: files.pvgis_hourly(UTC, slope=27, power=True), 1),
    "PVWatts": (
        lambda: pvwatts(
            ['\ufeff"PVWatts Hourly PV Performance Data"', '"DC System Size (kW)","1"', '"","Jan","0"'],
            '"Month","Day","Hour","DC Array Output (W)","AC System Output (W)"',
            '"%m","%d","%H"',
        ),
        1,
    ),
    "old PVWatts": (
        lambda: pvwatts(
            ['"PVWatts: Hourly PV Performance Data"', '"DC Rating:","1.0 kW"'],
            '"Month","Day","Hour","DC Power (W)","AC Power (W)"',
            '"%m","%d","%H:00"',
        ),
        1,
    ),
    "PVsyst": (lambda: files.pvsyst("EOutInv;E_Grid", "W;W", rows(LOCAL, "%d/%m/%y %H:%M", ";999;{watts}")), None),
    "PVsyst, month first": (lambda: files.pvsyst("E_Grid", "kWh", rows(LOCAL, "%m/%d/%y %H:%M", ";{kw}")), None),
    "renewables.ninja": (lambda: files.ninja(sun(0)), 0.9),
    "renewables.ninja, saved by Excel": (lambda: files.saved_again(files.ninja(sun(0), "%m/%d/%Y %H:%M"), ","), 0.9),
    "renewables.ninja, with semicolons": (lambda: files.saved_again(files.ninja(sun(0), "%d/%m/%y %H:%M"), ";"), 0.9),
    "watts, named above the table": (lambda: lines("Unit: W", "Output", rows(LOCAL, "", "{watts}")), None),
    "a column": (lambda: lines("kWh", rows(LOCAL, "", "{kw}")), None),
    "a column with decimal commas": (lambda: lines("kWh/kWc", rows(LOCAL, "", "{kw}")).replace(".", ","), 1),
    "half-hourly watts": (lambda: lines("AC (W)", rows(sun(ZONE, 15, step_minutes=30), "", "{watts}")), None),
    "a column in UTC": (lambda: lines("Time (UTC),kWh", rows(sun(0), "%Y-%m-%d %H:%M", ",{kw}")), None),
}


@pytest.mark.slow
@pytest.mark.parametrize("form", HOURLY_YIELDS)
def test_a_finished_yield_is_kept_with_its_size_and_its_hours(read, form):
    text, kwp = HOURLY_YIELDS[form]
    plant = read(text())
    assert plant.kwh.sum() == pytest.approx(LOCAL.kw.sum(), rel=0.002)
    assert centre_hour(plant.kwh) == pytest.approx(SOLAR_NOON, abs=0.03)
    assert plant.capacity_kwp == kwp
    assert plant.warnings == ()


def test_the_account_says_when_an_older_pvgis_epws_light_fell(read):
    weather = read(files.epw(sun(0, 66), "ECMWF/ERA").replace(f",{ZONE},", ",5,", 1), zone=None)
    assert "timed 66 minutes after" in " ".join(weather.account)
    assert weather.clock_hours == 5.5


@pytest.mark.parametrize(
    ("place", "hours"),
    [
        pytest.param((14.79, -16.93), 0, id="Thies"),
        pytest.param((27.7, 85.3), 5.75, id="Kathmandu"),
        pytest.param((33.57, -7.59), 1, id="Casablanca"),
        pytest.param((53.35, -6.26), 0, id="Dublin"),
        pytest.param((30.04, 31.24), 2, id="Cairo"),
        pytest.param((-33.87, 151.2), 10, id="Sydney"),
        pytest.param((0, -30), -2, id="at sea"),
    ],
)
def test_the_clock_is_the_standard_time_of_the_place_and_assumed_only_at_sea(place, hours):
    weather = weather_from_monthly([1.0] * 12, *place)
    assert weather.clock_hours == hours
    assert weather.clock_is_assumed == (place == (0, -30))


def test_solargis_fill_values_are_gaps_and_not_darkness(read):
    light = LOCAL.copy()
    light.loc["2023-06-05 12:00", "ghi"] = -9
    assert "1 missing global value in June" in read(files.solargis(light)).warnings[0]


def test_a_named_column_is_the_output_and_a_name_that_does_nothing_is_warned_of(tmp_path):
    def read(text, column):
        return read_sun_file(files.write(tmp_path, text), ZONE, column)

    table = lines("Month,Day,Hour,GHI,DC (kW),Énergie (Wh)", rows(LOCAL, "%m,%d,%H", ",{ghi},9,{watts}"))
    for plant in (read(table, "energie"), read(files.solargis(LOCAL), "PVOUT")):
        assert np.allclose(plant.kwh, LOCAL.kw)
        assert not plant.warnings
    with pytest.raises(InputError, match="without the site's coordinates"):
        read(table, "GHI")
    with pytest.raises(InputError, match="No column of numbers is headed “AC”"):
        read(table, "AC")
    assert "“AC” is not used" in read(CLIMATOLOGY, "AC").warnings[0]


def test_what_a_plant_draws_at_night_is_taken_off(read):
    net = LOCAL.assign(kw=LOCAL.kw.where(LOCAL.kw > 0, -0.002))
    text = files.pvsyst("GlobHor;E_Grid", "W/m²;W", rows(net, "%d/%m/%y %H:%M", ";{ghi};{watts}"))
    plant = read(text, encoding="latin-1")
    assert (plant.kwh.sum(), plant.kwh.min()) == pytest.approx((net.kw.sum(), 0))
    assert plant.monthly_irradiation_kwh_m2.sum() == pytest.approx(LOCAL.ghi.sum() / 1000)


def test_a_pvsyst_plant_with_a_load_gives_more_than_its_surplus(read):
    body = rows(LOCAL, "%d/%m/%y %H:%M", ";{kw};{kw}")
    assert read(files.pvsyst("E_Grid;E_Solar", "kW;kW", body)).kwh.sum() == pytest.approx(2 * LOCAL.kw.sum())
    with pytest.raises(InputError, match="only its surplus"):
        read(files.pvsyst("E_Grid;E_User", "kW;kW", body))


def test_a_column_with_no_unit_and_shifted_hours_gets_both_warnings(read):
    unit, noon = read(lines(rows(sun(0), "", "{kw}"))).warnings
    assert "no unit" in unit
    assert "far from solar noon" in noon


MONTHLY_YIELDS = {
    "old PVWatts": lambda: files.pvwatts_monthly(MONTHLY_KWH),
    "PVWatts": lambda: lines(
        ['"Latitude (DD)","-18.8"', '"Longitude (DD)","47.48"', '"DC System Size (kW)","2.5"'],
        '"Month","Daily Average POA Irradiance (kWh/m2/day)","DC Array Output (kWh)","AC System Output (kWh)"',
        (f'"{month}","5.25","999","{kwh}"' for month, kwh in enumerate(MONTHLY_KWH, 1)),
    ),
    "PVGIS": lambda: lines(
        ["Latitude (decimal degrees):\t-18.800", "Longitude (decimal degrees):\t47.480"],
        ["Nominal power of the PV system (c-Si) (kWp):\t2.5", "Fixed slope of modules (deg.):\t20"],
        ["Orientation (azimuth) of modules (deg.):\t180", "", "Fixed angle", "Month\t\tE_d\t\tE_m\t\tH(i)_m"],
        (f"{n + 1}\t\t10.5\t\t{kwh}\t\t{5.25 * MONTH_DAYS[n]}" for n, kwh in enumerate(MONTHLY_KWH)),
        "Year\t\t10.5\t\t327.5\t\t159.7",
    ),
}


@pytest.mark.parametrize("form", MONTHLY_YIELDS)
def test_a_monthly_yield_keeps_its_totals_in_the_right_hemisphere(read, form):
    plant = read(MONTHLY_YIELDS[form](), zone=3)
    assert month_totals(plant.kwh) == pytest.approx(MONTHLY_KWH)
    assert plant.monthly_irradiation_kwh_m2 == pytest.approx(5.25 * MONTH_DAYS)
    lit_hours = month_totals(plant.kwh > 0)
    assert plant.capacity_kwp == 2.5
    assert lit_hours[11] > lit_hours[6]


CLIMATOLOGY = files.nasa_climatology()
REFUSALS = {
    "The file is empty": lambda: " \n,,,\n",
    "a workbook or a zip archive": lambda: b"PK\x03\x04" + bytes(50),
    "not a text file": lambda: bytes(range(256)),
    "a web page": lambda: "<!DOCTYPE html><p>Too many requests",
    "line 1: The JSON is damaged": lambda: '{"inputs": {"location": ',
    "too many values": lambda: files.pvgis_json({"hourly": [dict.fromkeys(range(400), 0), *[{}] * 8000]}),
    "not in a known format": lambda: "Nothing to see here",
    "has several columns. If one holds": lambda: lines("DC (W),AC (W)", rows(LOCAL, "", "{watts},{watts}")),
    "no irradiance on the horizontal": lambda: "latitude,longitude,elevation,utc_offset_seconds",
    "of a wind turbine": lambda: files.ninja(UTC[:30]).replace('"tilt"', '"turbine"'),
    "the plant's capacity": lambda: files.ninja(UTC[:30]).replace('"capacity"', '"size"'),
    "no electricity column": lambda: files.ninja(UTC[:30]).replace(",electricity", ",temperature"),
    "no time reference": lambda: files.solargis(LOCAL[:30], zone="local"),
    "without the site's coordinates": lambda: lines("GHI (W/m2)", rows(LOCAL[:30], "", "{ghi}")),
    "holds only 14 hours": lambda: files.pvgis_hourly(UTC[:14], slope=30),
    "8,759 values, from line 2 to line 8760": lambda: lines("kWh", rows(LOCAL[1:], "", "{kw}")),
    "with the parameter ALLSKY_SFC_SW_DWN": lambda: files.nasa("", ["YEAR,MO,DY,HR,WS50M", "2023,1,1,0,6.8"]),
    "header, which gives its latitude": lambda: CLIMATOLOGY.partition("-END HEADER-")[2],
    "no known unit": lambda: CLIMATOLOGY.replace("kW-hr", "cal"),
    "no value for March": lambda: CLIMATOLOGY.replace("5.9", "-999"),
    "line 8: “5.9x” in “MAR” is not a number": lambda: CLIMATOLOGY.replace("5.9", "5.9x"),
    "line 8: 59 in “MAR” is not a possible amount": lambda: CLIMATOLOGY.replace("5.9", "59"),
    "not possible at latitude -26.9": lambda: CLIMATOLOGY.replace("26.9", "-26.9"),
    "not possible from the 2.5 kWp": lambda: files.pvwatts_monthly(MONTHLY_KWH * 1000),
    "never fall to nothing at night": lambda: lines("kWh", map(str, (LOCAL.kw + 0.05).round(4))),
    "line 10: This row's time is the same": lambda: nasa_daily(
        pd.Series(4.0, pd.date_range("2023", periods=365).insert(2, pd.Timestamp("2023")))
    ),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_bad_file_is_refused_with_its_name_and_a_mend(read, message):
    with pytest.raises(InputError) as refused:
        read(REFUSALS[message]())
    assert message in str(refused.value)
    assert [(problem.place.file, bool(problem.remedy)) for problem in refused.value.problems] == [("data.csv", True)]


@settings(derandomize=True, deadline=None, max_examples=40)
@given(
    st.sampled_from(["NASA climatology", "NASA monthly JSON", "PVGIS monthly", "PVGIS monthly JSON"]),
    st.floats(0, 1),
    st.integers(0, 30),
    st.sampled_from(["", "\n", ",", ";", '"', "\t", "-", "9", "1e99", "nan", "[]", "{", "é", "\x00"]),
)
def test_a_damaged_file_gives_a_possible_year_or_a_refusal(tmp_path_factory, form, where, cut, pasted):
    text = MONTHLY_WEATHER[form]()
    at = int(where * len(text))
    try:
        weather = read_sun_file(
            files.write(tmp_path_factory.mktemp("sun"), text[:at] + pasted + text[at + cut :]), None
        )
    except InputError as error:
        assert error.problems[0].remedy
    else:
        assert 1000 < weather.global_w_m2.sum() / 1000 < 2500


def test_importing_the_readers_does_not_import_pvlib_or_scipy():
    code = "import sys, pipeline.datafiles.sun, pipeline.datafiles.meter;"
    code += "print({'pvlib', 'scipy', 'tzfpy'} & set(sys.modules))"
    run = subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert run.stdout.strip() == "set()", run.stderr
