"""The input cells of a results workbook, and other values to type in them."""

from engines import cells_named

from pipeline.assumptions.catalogue import CATALOGUE
from pipeline.assumptions.lists import LISTS

YELLOW = "FFFFF8DC"


def other_values(x, now):
    """A blank, and one or two values that differ."""
    if x.is_text:
        return [None, *(choice for choice in x.choices if choice != now)]
    near = now * 0.8 if now else x.usual.high / 2 if x.usual else 0.3 if x.unit == "%" else 3
    near = min(max(round(near) if x.integer else near, x.valid.inside()[0]), x.valid.inside()[1])
    return [value for value in (None, near) if value != now]


def yellow_cells(book, inputs):
    """Each one's place, what it is and holds, its scenario, and how to give Python another value for it."""
    is_yellow = lambda sheet, row, column: book[sheet].cell(row, column).fill.fgColor.rgb == YELLOW  # noqa: E731
    heads = [cell.value for cell in book["Assumptions"][4]]
    for key in (key for key in book.defined_names if key in CATALOGUE):
        ((sheet, row, _column),) = cells_named(book, key)
        for column in (x for x in range(2, len(heads)) if is_yellow(sheet, row, x)):
            scenario = heads[column - 1] if column > 2 else "Base"
            yield (sheet, row, column), CATALOGUE[key], scenario, lambda value, key=key: {key: value}
    years = [book[sheet].cell(row, column).value for sheet, row, column in cells_named(book, "year")]
    for listing in LISTS.values():
        for x in (x for x in listing.columns.values() if x.key in book.defined_names):
            rows = dict(enumerate(map(dict, inputs.base[listing.key].value)))
            rows = {years.index(row["year"]): row for row in rows.values()} if listing.by_year else rows
            for at, cell in enumerate(cells_named(book, x.key)):

                def changes(value, at=at, x=x, rows=rows, key=listing.key):
                    edited = (rows[at] if at in rows else {"year": years[at]}) | {x.name: value}
                    return {
                        key: [{k: y for k, y in row.items() if y is not None} for row in (rows | {at: edited}).values()]
                    }

                if is_yellow(*cell):
                    yield cell, x, "Base", changes
