"""Builds the small workbooks that tests read, and runs the command line on them."""

import contextlib
import io
from typing import NamedTuple

import openpyxl
import pytest

import pipeline
from pipeline.cli import main
from pipeline.read.workbook import read_workbook

# 10,000 spent, then 4,000 a year for ten years: the NPV at 10% is 4,000 × 6.144567 − 10,000.
PLANT = {
    "appraisals": "cash_flow",
    "life_years": 10,
    "discount_rate": "10%",
    "capacity_kwp": 10,
    "first_year_energy_kwh": 16000,
    "capital_cost_per_kwp": 1000,
    "tariff": 0.25,
}
PLANT_NPV = 14578.268422818739


class Cell(NamedTuple):
    value: object
    number_format: str = "General"
    unit: str | None = None


def fill(sheet, rows, top=1, left=1):
    for r, row in enumerate(rows, top):
        for c, value in enumerate(row, left):
            cell = sheet.cell(r, c, value.value if isinstance(value, Cell) else value)
            if isinstance(value, Cell):
                cell.number_format = value.number_format


def book(values=None, scenarios=None, sheets=None):
    """The plant above with other values. None leaves a row out. The value of the nth assumption is in B(n + 1)."""
    scenarios = scenarios or {}
    values = {key: value for key, value in (PLANT | (values or {})).items() if value is not None}
    keys = dict.fromkeys([*values, *(key for changes in scenarios.values() for key in changes)])
    workbook = openpyxl.Workbook()
    workbook.active.title = "Assumptions"
    heads = ["Assumption", "Value", "Unit", "Note", *(f"Scenario: {name}" for name in scenarios)]
    rows = [
        [key, values.get(key), getattr(values.get(key), "unit", None), None, *(x.get(key) for x in scenarios.values())]
        for key in keys
    ]
    fill(workbook.active, [heads, *rows])
    for name, table in (sheets or {}).items():
        fill(workbook.create_sheet(name), table)
    return workbook


def saved(folder, workbook, name="study.xlsx"):
    folder.mkdir(parents=True, exist_ok=True)
    workbook.save(folder / name)
    return folder / name


def write(folder, values=None, scenarios=None, sheets=None, name="study.xlsx"):
    return saved(folder, book(values, scenarios, sheets), name)


def value_read(path, key):
    """A value as it is read, and the notices."""
    inputs = read_workbook(path)
    assert not inputs.problems, [str(problem) for problem in inputs.problems]
    return inputs.base[key].value, [str(notice) for notice in inputs.notices]


def refusal_of(path):
    with pytest.raises(pipeline.InputError) as caught:
        pipeline.load(path)
    return str(caught.value)


def npv_of(path):
    return pipeline.load(path).run().results["cash_flow.npv"]


def command(*arguments):
    """The exit status, and all that was printed."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
    assert "The program failed" not in printed.getvalue(), printed.getvalue()
    return status, printed.getvalue()
