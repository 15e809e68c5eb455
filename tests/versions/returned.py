"""A results workbook as a lender sends it back."""

import warnings

import openpyxl
from engines import cells_named
from live_workbooks import results_of


class Returned:
    """Edit it, and then save it. openpyxl keeps the formulas and stores no results."""

    def __init__(self, study=None, results=None):
        self.book = openpyxl.load_workbook(results or results_of(study))

    def cell(self, name, position=0, scenario=None):
        sheet, row, column = cells_named(self.book, name)[position]
        if scenario:
            column = [x.value for x in self.book[sheet][4]].index(scenario) + 1
        return self.book[sheet].cell(row, column)

    def edit(self, **values):
        for name, value in values.items():
            self.cell(name).value = value
        return self

    def save(self, folder, name="returned.xlsx"):
        self.book.save(folder / name)
        return folder / name


def with_edits(study, path):
    """The study with the edits, and what its user is told."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return study.with_edits(path), [str(x.message) for x in caught]
