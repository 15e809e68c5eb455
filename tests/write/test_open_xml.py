"""Every kind of workbook that we write follows the Open XML schemas, so that Excel has nothing to repair."""

import zipfile

import pytest
from openxml_audit import OpenXmlValidator
from workbooks import command, write

from pipeline.appraisals import APPRAISALS
from pipeline.write.example_studies import examples

pytestmark = pytest.mark.slow


def faults(path):
    return [f"{error.part_uri}: {error.description}" for error in OpenXmlValidator().validate(path).errors]


def results_of(study, out):
    status, printed = command(study, "--out", out)
    assert status == 0, printed
    return out / study.stem / study.name


@pytest.mark.xdist_group("reports")
@pytest.mark.parametrize("name", examples())
def test_an_example_and_its_results(example_files, example_outputs, name):
    assert faults(example_files[name]) == []
    assert faults(example_outputs / name / f"{name}.xlsx") == []


@pytest.mark.parametrize("names", [[name for name in APPRAISALS if name != "hybrid"], ["hybrid"]])
def test_a_blank_study(tmp_path, names):
    assert command("new", tmp_path / "blank.xlsx", "--appraisal", *names)[0] == 0
    assert faults(tmp_path / "blank.xlsx") == []


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """Results with markup in their texts, a curve with gaps and uneven steps, and a curve of one point."""
    folder, text = tmp_path_factory.mktemp("awkward"), '<r>A & "B"!</r>'
    sweeps = [["Title", "Assumption", "Values", "Result", "Scenarios"]]
    sweeps += [[text, "tariff", values, "cash_flow.irr", "all"] for values in ("0; 0.1; 0.5", "0")]
    study = write(folder, {"title": text, "currency": "<&>"}, {text: {"tariff": 0.5}}, {"Sweeps": sweeps})
    return results_of(study, folder / "out")


def test_awkward_results(awkward):
    assert faults(awkward) == []


@pytest.mark.parametrize(
    ("part", "good", "bad"),
    [
        ("xl/styles.xml", b'vertical="top"', b'vertical="middle"'),
        ("xl/worksheets/sheet1.xml", b"<sheetData>", b"<stray/><sheetData>"),
        ("xl/charts/chart1.xml", b'val="low"', b'val="lowest"'),
    ],
)
def test_a_file_broken_on_purpose_is_caught(awkward, tmp_path, part, good, bad):
    with zipfile.ZipFile(awkward) as source, zipfile.ZipFile(tmp_path / "broken.xlsx", "w") as broken:
        for name in source.namelist():
            broken.writestr(name, source.read(name).replace(good, bad) if name == part else source.read(name))
    assert any(part in fault for fault in faults(tmp_path / "broken.xlsx"))
