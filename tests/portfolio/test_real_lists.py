"""Lists of sites as they come from an agency or a GIS. None may be misread in silence."""

import csv
import json
import re
import warnings

import pandas as pd
import pytest
from reports import Report
from workbooks import command, refusal_of, write

import pipeline
from pipeline.parse.coordinates import read_angle

PLANT = {"first_year_energy_kwh": None, "specific_yield_kwh_per_kwp": 1500}
CLINICS = """Region,FacilityName,Type,Lat,Long,Population,Priority,Capacity (kWp)
North,Alpha,Clinic,9.4,-0.85,"1,200",2,10
North,Beta,Hospital,9.5,-0.9,"12,000",3,30
South,Alpha,Clinic,9.3,-0.8,900,1,20
"""


@pytest.fixture
def listed(tmp_path):
    def study(text, values=None, name="sites.csv", **others):
        (tmp_path / name).write_text(text, "utf-8")
        return write(tmp_path, PLANT | {"sites_file": name} | (values or {}), **others)

    return study


def read(path):
    """The table of sites, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return pipeline.load(path).sites(), [str(x.message) for x in caught]


def kwp(path):
    return read(path)[0]["plant.capacity_kwp"].to_dict()


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ('Name,Capacity,Tariff\nA,1.250,"0,085"\nB,800,"0,09"', 1250),
        ('Name,Capacity,Tariff\nA,"1,250",0.085\nB,800,0.09', 1250),
        ("Name,Capacity,Tariff\nA,1.250,0.085\nB,800,0.09", 1.25),
        ("Name;Capacity;Share\nA;1.250 kWp;0,5\nB;800;0,25", 1250),
        ("Name;Capacity\nA;1,250\nB;12,5", 1.25),
    ],
)
def test_the_whole_list_settles_its_decimal_mark(listed, text, first):
    assert kwp(listed(text))["A"] == first


@pytest.mark.parametrize(
    "text",
    [
        'Name,Capacity,Tariff\nA,1.250,"0,085"\nB,800.5,"0,09"',
        "Name;Lat;Lon;Capacity\nA;9.4;0.5;1,250\nB;9.5;0.6;800",
    ],
)
def test_a_number_that_the_list_does_not_settle_is_refused(listed, text):
    assert "which could be" in refusal_of(listed(text))


@pytest.mark.parametrize(
    "rows",
    [
        "A,100\nB,200\nNorth total,300\nC,50\nSub-total South,50\nTOTAL (3 sites),350",
        "Total North,300\nA,100\nB,200\nTotal South,50\nC,50",
        "A,100\nB,200\nC,50\nAverage,116.7\nMoyenne nationale,117\nSource: a survey, 2021, Ministry",
        "A,100\nB,200\nName,Capacity\nC,50\n* Sizes are estimates,\nTotal général,350",
    ],
)
def test_totals_averages_and_footnotes_are_no_sites(listed, rows):
    table, told = read(listed(f"Name,Capacity\n{rows}"))
    assert table["plant.capacity_kwp"].to_dict() == {"A": 100, "B": 200, "C": 50}
    assert sum("is left out" in x for x in told) == len(rows.splitlines()) - 3


def test_a_place_may_be_called_total(listed):
    assert kwp(listed("Name,Capacity\nA,100\nB,200\nTotal Lake Road,40\nAll Saints,7"))["Total Lake Road"] == 40
    assert len(kwp(listed("Name,Lat,Lon,Capacity\nA,9,1,40\nStation Total,9.1,1,40"))) == 2


def test_a_last_row_that_is_the_sum_of_the_others_is_warned_of(listed):
    assert "the sum of the others" in read(listed("Name,Capacity\nA,1\nB,2\nC,4\nGhana,7"))[1][0]


@pytest.mark.parametrize("row", ["B,plots 3,4,200", "B,plots 3,4,"])
def test_a_line_with_too_many_cells_is_refused(listed, row):
    assert "more values than there are headings" in refusal_of(listed(f"Name,Note,Capacity\nA,x,100\n{row}\nC,,5"))


def test_names_stay_as_typed_and_repeats_are_numbered(listed):
    found = kwp(listed("Village,Capacity\nAlpha,1\nalpha,2\nAlpha (2),3\n1.1,5\n1.10,6\n007,7"))
    assert found == {"Alpha": 1, "alpha (3)": 2, "Alpha (2)": 3, "1.1": 5, "1.10": 6, "007": 7}


def test_other_columns_are_carried_through_with_one_warning(listed):
    table, told = read(listed(CLINICS))
    assert table.loc["Alpha (2)", ["Region", "Type", "Population"]].tolist() == ["South", "Clinic", 900]
    assert table.loc["Beta", "Population"] == 12000
    assert sum("carried through" in x for x in told) == 1


def test_a_data_frame_is_taken_as_a_file_is(listed, tmp_path):
    from_file = read(listed(CLINICS))[0]
    frame = pd.read_csv(tmp_path / "sites.csv", thousands=",")
    pd.testing.assert_frame_equal(pipeline.load(write(tmp_path, PLANT)).replace(sites=frame).sites(), from_file)


@pytest.mark.parametrize("heading", ["Capacty", "Capacity_kW", "PV size (kWp)"])
def test_a_heading_close_to_a_label_is_asked_about(listed, heading):
    assert 'Did you mean "Capacity"' in refusal_of(listed(f"Name,{heading}\nA,5"))
    assert kwp(listed(f"Name,Info {heading}\nA,5")) == {"A": 10}


@pytest.mark.parametrize(
    "headings",
    [
        "Country,Admin1,Facility name,Facility type,Ownership,Lat,Long,LL source",
        "Pop,ElecPop,id,GridCellArea,NightLights,Y_deg,X_deg,TravelHours",
        "Région,Département,Nom du village,Commune,Statut,Latitude,Longitude,Description",
        "State,LGA,Site,Ward,Distance,LAT_DD,LON_DD,Year",
        "OBJECTID,Status,name,Category,Elevation,Y,X,Households",
    ],
)
def test_the_usual_headings(listed, headings):
    table, _told = read(listed(f"{headings}\n1,2,Here,4,5,8.98,38.8,8", {"specific_yield_kwh_per_kwp": None}))
    assert table.loc["Here", "plant.irradiation_kwh_m2"] == pytest.approx(2172, abs=1)  # NASA's, for Addis Ababa


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("9.4 N", 9.4),
        ("S 18,8", -18.8),
        ("18°48'S", -18.8),
        ("0°30′36″ W", -0.51),
        ("-0°30'", -0.5),
        ("3 15 O", -3.25),
        ("47.48°E", 47.48),
        ("-9.4 N", None),
        ("9°75'N", None),
        ("9.5°30'N", None),
        ("1e5", None),
    ],
)
def test_coordinates_as_maps_write_them(text, degrees):
    assert getattr(read_angle(text), "degrees", None) == (degrees and pytest.approx(degrees))


def test_swapped_hemispheres_are_refused(listed):
    assert "north or south" in refusal_of(listed("Name,Lat,Lon\nA,38.8 E,8.98 N"))


def test_households_scale_the_customers_and_may_be_fractions(example_files, tmp_path):
    (tmp_path / "list.csv").write_text("Village,Connections\nA,120.4\nB,300")
    sizes = {"site": "Wa", "capacity_kwp": 40, "battery_count": 8, "generator_kw": 10}
    study = pipeline.load(example_files["portfolio"]).replace(
        sites=None, sites_file=str(tmp_path / "list.csv"), **sizes
    )
    assert study.sites()["plant.customer_count"].tolist() == pytest.approx([120.4, 300])


def points(*geometries, **others):
    features = [
        {"type": "Feature", "geometry": x, "properties": {"name": f"P{n}", "beds": 4, "capacity_kwp": 2.125}}
        for n, x in enumerate(geometries)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **others})


def test_points_come_in_and_go_out_as_geojson(listed, tmp_path):
    point = {"type": "Point", "coordinates": [47.48, -18.8]}
    assert command(listed(points(point, None), name="list.geojson"), "--out", tmp_path / "out")[0] == 0
    placed, unplaced = json.loads((tmp_path / "out/study/sites.geojson").read_text("utf-8"))["features"]
    assert (placed["geometry"], unplaced["geometry"]) == (point, None)
    assert [placed["properties"][x] for x in ("name", "beds", "plant.capacity_kwp")] == ["P0", 4, 2.125]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (points({"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [0, 1]]]}), "feature 1: This feature is not"),
        (points({"type": "Point", "coordinates": [5e5, 1e6]}), "feature 1"),
        (points(None, crs={"properties": {"name": "EPSG:32630"}}), "not degrees"),
        ('{"sites": []}', "not GeoJSON"),
    ],
)
def test_what_is_no_list_of_points_is_refused(listed, text, words):
    assert words in refusal_of(listed(text, name="list.geojson"))


@pytest.mark.parametrize(
    ("by", "order"),
    [
        ("Population", ["Beta", "Alpha", "Alpha (2)"]),
        ("population, lowest first", ["Alpha (2)", "Alpha", "Beta"]),
        ("Priority", ["Alpha (2)", "Alpha", "Beta"]),
        ("Type", ["Alpha", "Alpha (2)", "Beta"]),
        ("plant.project_cost", ["Alpha", "Alpha (2)", "Beta"]),
        ("cash_flow.npv", ["Beta", "Alpha (2)", "Alpha"]),
        ("Capacity, ordre croissant", ["Alpha", "Alpha (2)", "Beta"]),
    ],
)
def test_the_sites_are_ranked_by_a_result_or_a_column(listed, by, order):
    assert list(kwp(listed(CLINICS, {"rank_sites_by": by}))) == order


def test_the_first_page_has_the_first_ten_sites_and_their_cumulative_cost(listed, tmp_path):
    rows = "".join(f"=<i>Site {n},{n},{n * 100}\n" for n in range(1, 13))
    assert command(listed(f"Name,Capacity,People\n{rows}", {"rank_sites_by": "People"}), "--out", tmp_path)[0] == 0
    page = (tmp_path / "study/study.html").read_text("utf-8").partition("</section>")[0]
    table = " ".join(re.sub("<[^>]+>", " ", page.partition('first-sites">')[2].partition("</table>")[0]).split())
    assert "=&lt;i&gt;Site 12 1,200 12,000 =&lt;i&gt;Site 11 1,100 23,000" in table
    assert table.endswith("Site 3 300 75,000")
    with (tmp_path / "study/sites.csv").open(encoding="utf-8-sig") as file:
        last = list(csv.DictReader(file))[-1]
    assert (last["name"], float(last["cumulative_cost"])) == ("'=<i>Site 1", 78000)


def test_ranking_by_what_the_sites_lack_is_refused(listed):
    assert 'Did you mean "Population"' in command("check", listed(CLINICS, {"rank_sites_by": "Populaton"}))[1]


def test_a_copy_of_a_list_whose_names_are_headed_site_still_runs(tmp_path):
    path = write(tmp_path, PLANT, sheets={"Sites": [["Site", "Capacity"], ["A", 2], ["A", 3]]})
    command("new", tmp_path / "copy.xlsx", "--from", path)
    assert kwp(tmp_path / "copy.xlsx") == {"A": 2, "A (2)": 3}


def test_a_copy_keeps_the_other_columns(tmp_path):
    path = write(
        tmp_path, PLANT, sheets={"Sites": [["Village", "Capacity", "District"], ["A", 2, "East"], ["A", 3, 7]]}
    )
    command("new", tmp_path / "copy.xlsx", "--from", path)
    pd.testing.assert_frame_equal(read(tmp_path / "copy.xlsx")[0], read(path)[0])


@pytest.mark.parametrize("place", [[9.4, -0.85], [None, None]])
def test_a_site_far_from_the_sun_that_it_takes_is_warned_of(listed, place):
    months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
    sun = [["Site", *months, "Latitude", "Longitude"], ["Tamale", *[5] * 12, *place]]
    text = "Name,Lat,Lon\nNear,9.5,-0.9\nClose,9.3,-0.7\nFar,-1.3,36.8"
    values = {"specific_yield_kwh_per_kwp": None, "performance_ratio": "80%"}
    (warning,) = Report(listed(text, values, sheets={"Monthly sun": sun})).warned("200 km")
    assert 'At site "Far"' in warning


@pytest.mark.parametrize(
    "text",
    [
        "Name,Latitude (S),Longitude (E)\nA,18.8,47.48",
        "Name,Lat (°S),Long (DD)\nA,-18.8,47.48",
        'Name,GPS coordinates\nA,"-18.8, 47.48"',
        "Name,WKT\nA,POINT (47.48 -18.8)",
        "Project,Clinics,Date,March\nName,Lat,Lon\n#loc+name,#geo+lat,#geo+lon\nA,-18.8,47.48",
        "Localité,Coordonnées GPS,\n,Latitude,Longitude\nA,-18.8,47.48",
        '{"type": "Feature", "geometry": null, "properties": {"name": "A", "lat": -18.8, "lon": 47.48}}',
    ],
)
def test_coordinates_are_found_wherever_the_list_has_them(listed, text):
    study = {"specific_yield_kwh_per_kwp": None, "latitude_deg": 9, "longitude_deg": 0}
    sun = read(listed(text, study))[0]["plant.irradiation_kwh_m2"]
    assert sun.to_dict() == {"A": pytest.approx(2037, abs=1)}  # NASA's, for Antananarivo


def test_hemispheres_in_a_column_of_their_own_are_not_passed_over(listed):
    assert "hemispheres" in refusal_of(listed("Name,Lat,NS,Lon\nA,18.8,S,47.48"))


def test_sites_with_no_coordinates_are_all_named_at_once_or_warned_of(listed):
    text, values = "Name,Lat,Lon\nA,9,1\nB,,\nC,0,0\nD,N/A,N/A", {"specific_yield_kwh_per_kwp": None}
    status, said = command("check", listed(text, values))
    assert (status, re.findall(r'At site "(.)": There are no coordinates', said)) == (1, [*"BCD"])
    told = read(listed(text, values | {"latitude_deg": 8, "longitude_deg": 1}))[1]
    assert any('At sites "B", "C" and "D": There are no coordinates' in x for x in told)


def test_the_subtotals_that_excel_writes_are_no_sites(listed):
    text = "District,Name,Capacity\nBole,A,2\nBole,B,3\nBole Total,2,5\nWa,C,4\nWa Total,1,4\nTOTAL,3 facilities,9"
    assert kwp(listed(text)) == {"A": 2, "B": 3, "C": 4}


def test_the_columns_that_are_read_as_assumptions_are_named(listed):
    assert "read as assumptions: Capacity (kWp)" in read(listed("Name,Type,Capacity\nA,Hospital,120"))[1][0]


def test_levels_are_ranked_by_their_meaning_and_doubtful_dates_are_refused(listed):
    text = "Name,Priority,Seen\nA,Low,15/01/2024\nB,Very high,02/03/2024\nC,Medium,\nD,High,\nE,,"
    assert list(kwp(listed(text, {"rank_sites_by": "Priority"}))) == [*"BDCAE"]
    assert "cannot be put in order" in command("check", listed(text, {"rank_sites_by": "Seen"}))[1]


CLINIC = {
    "appraisals": "hybrid",
    "tariff": None,
    "specific_yield_kwh_per_kwp": None,
    "latitude_deg": 9,
    "longitude_deg": 1,
}
CLINIC |= {"grid": "none", "load_profile": "clinic", "baseline_generator_kw": 9, "fuel_price_per_litre": 1.3}
CLINIC |= {"battery_total_kwh": 20, "battery_price_per_kwh": 300}


def test_a_site_that_leaves_its_load_unserved_is_not_the_best(listed):
    report = Report(listed("Name,Yearly consumption\nLarge,40000\nSmall,3000", CLINIC))
    npv, grid = report.analysis.sites.figures["hybrid.npv"], report.document.brief.first_sites
    assert npv["Large"] > npv["Small"]
    assert [row.cells[0] for row in grid.rows] == ["Small", "Large*"]
    assert "fails a test (*)" in grid.note


def test_the_margin_of_the_total_is_not_given_as_each_site_s(listed):
    report = Report(listed("Name,Capital cost per kWp\nCheap,500\nDear,2000", CLINIC | {"annual_load_kwh": 3000}))
    assert all("weakest site fails sooner" in x for x in report.hazards if "reaches zero" in x)
    assert any("reaches zero" in x for x in report.hazards)


def test_a_scenario_that_types_a_size_sets_aside_those_that_were_found(listed):
    values = CLINIC | {"capacity_kwp": "find"}
    path = listed("Name,Yearly consumption\nA,2000\nB,4000", values, scenarios={"Standard": {"capacity_kwp": 7}})
    assert pipeline.load(path).scenario("Standard").sites()["plant.capacity_kwp"].tolist() == [7, 7]
    swept = pipeline.load(path).evaluate(pd.DataFrame({"capacity_kwp": [3, 5]}))
    assert swept["plant.capacity_kwp"].tolist() == [6, 10]
    assert "every site has its own" not in command("check", path, "--set", "fuel_price_per_litre=1.2")[1]
