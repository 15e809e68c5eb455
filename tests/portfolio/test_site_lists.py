"""The sheet Sites and a file of sites, as people save them."""

import shutil

import openpyxl
import pytest
from reports import RELEASED
from workbooks import command, refusal_of, write

import pipeline

PLANT = {"first_year_energy_kwh": None, "specific_yield_kwh_per_kwp": 1500}


def capacities(path):
    return pipeline.load(path).sites()["plant.capacity_kwp"].to_dict()


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Name,capacity_kwp\nBéré,1.250\nB,20\n", "utf-8"),
        ("Nom;Capacity (kWp);Tariff\r\nBéré;1,250;0,15\r\nB;20;\r\n;;\r\n", "cp1252"),
        ('Name,Capacity,Remarks\nBéré,1.25E+00,"two\nlines"\nB,20,\n', "utf-8-sig"),
        ("Name\tCapacity [Wp]\tNote\nBéré\t1250\tnear the river\nB\t20000\t\nTotal\t21250\t\n", "utf-16"),
    ],
)
def test_a_file_of_sites_is_read_in_its_own_dialect(tmp_path, text, encoding):
    (tmp_path / "sites.csv").write_bytes(text.encode(encoding))
    assert capacities(write(tmp_path, PLANT | {"sites_file": "sites.csv"})) == {"Béré": 1.25, "B": 20}


def test_a_workbook_of_sites_is_read(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Our sites"], [], ["Name", "Capacity"], [7, 5]):
        book.active.append(row)
    book.save(tmp_path / "list.xlsx")
    assert capacities(write(tmp_path, PLANT | {"sites_file": "list.xlsx"})) == {"7": 5}


def test_every_bad_cell_is_reported_at_once(tmp_path):
    rows = [["Name", "Capacity", "Tarif de ventes", "Discount rate"], ["A", "big"], ["B", -1], [None, 3], ["a", 4]]
    message = refusal_of(write(tmp_path, PLANT, sheets={"Sites": rows}))
    assert [cell for cell in ("C1", "D1", "B2", "B3", "A4") if f"sheet Sites, cell {cell}:" not in message] == []


def test_a_heading_that_would_count_as_a_site_is_warned_of(tmp_path):
    rows = [["Name", "Capacity", "Tariff"], ["A", 5], ["B", 6], ["Northern region"]]
    with pytest.warns(UserWarning, match="cell A4: This row has only a name"):
        pipeline.load(write(tmp_path, PLANT, sheets={"Sites": rows}))


def test_a_column_that_nothing_uses_is_warned_of(tmp_path):
    rows = [["Name", "Generator size"], ["A", 5]]
    assert (
        'cell B2: The column "Generator size" is filled'
        in command("check", write(tmp_path, PLANT, sheets={"Sites": rows}))[1]
    )


@pytest.mark.parametrize("name", ["Sites", "Customers", "Sale periods"])
def test_an_older_workbook_s_own_sheet_of_that_name_changes_nothing(tmp_path, name):
    path = shutil.copy(RELEASED["cote-divoire"], tmp_path / "old.xlsx")
    book = openpyxl.load_workbook(path)
    for row in (["Name", "Latitude", "Longitude"], ["Korhogo", 9.5, -5.6], ["Man", 7.4, -7.6]):
        (book[name] if name in book else book.create_sheet(name)).append(row)
    book.save(path)
    with pytest.warns(UserWarning, match="This sheet is ignored"):
        assert pipeline.load(path).run().results == pytest.approx(pipeline.load(RELEASED["cote-divoire"]).run().results)


def test_a_copy_keeps_the_sites(tmp_path):
    path = write(
        tmp_path, PLANT, sheets={"Sites": [["Name", "Capacity (MWp)", "Degradation"], ["A", 0.002, "1%"], ["B"]]}
    )
    command("new", tmp_path / "copy.xlsx", "--from", path)
    assert pipeline.load(tmp_path / "copy.xlsx").sites().equals(pipeline.load(path).sites())
