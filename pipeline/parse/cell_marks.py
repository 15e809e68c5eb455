"""A short mark for what a cell holds. A results workbook records them, so that an edit to any cell can be found.

A mark must outlast another program's saving, and new rows. So a formula's leaves out its references and its spelling.
Workbooks that users hold have these marks, so the way in which they are made may not change.
"""

import functools
import re
import zlib
from collections.abc import Mapping

Marks = dict[int, dict[int, str]]  # by row and column, each from 1
FORMULA = "#"  # starts a formula's mark
_REFERENCE = re.compile(r"'[^'\"]*'!|\b\w+!|\$?\b[A-Z]{1,2}\$?\d+\b")
_SPELLING = re.compile(r"_XLFN\.|[\s@=]|(?<=TRUE)\(\)|(?<=FALSE)\(\)")
_NUMBER = re.compile(r"\d+\.?\d*(?:E[+-]?\d+)?")


def _digits(text: str) -> str:
    return str(zlib.crc32(text.encode(errors="replace")) % 10_000)


def _rounded(number: float) -> str:
    """In two steps, or the last figures, which programs save differently, would tip a half either way."""
    return f"{float(f'{number:.12g}') + 0.0:.8g}"


def mark_of_value(value: object) -> str:
    return _digits(_rounded(value) if isinstance(value, int | float) else "".join(str(value).split()))


@functools.lru_cache(maxsize=4096)
def _mark_of_shape(shape: str) -> str:
    return FORMULA + _digits(_NUMBER.sub(lambda x: _rounded(float(x[0])), _SPELLING.sub("", shape.upper())))


def mark_of_formula(formula: str) -> str:
    return _mark_of_shape(_REFERENCE.sub("", formula))


def written(marks: Mapping[int, Mapping[int, str]]) -> str:
    """A sheet's marks, with commas between its columns and semicolons between its rows."""
    rows = (marks.get(row, {}) for row in range(1, max(marks, default=0) + 1))
    return ";".join(",".join(row.get(column, "") for column in range(1, max(row, default=0) + 1)) for row in rows)


def read(text: str) -> Marks:
    rows = ({column: x for column, x in enumerate(row.split(","), 1) if x} for row in text.split(";"))
    return {number: row for number, row in enumerate(rows, 1) if row}
