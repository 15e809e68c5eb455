"""What a results workbook keeps on its sheet Checks: the scenarios' values as they ran, and the results."""

from dataclasses import dataclass, field

from ...assumptions.results_labels import CHECKS, ERROR, NOW, SCENARIOS_SHOWN
from ...language import in_every_language
from ..sheets import Cell
from ..values import shown_text
from .cells import Reading, find_label


@dataclass(frozen=True)
class Figures:
    """The results of the scenario that is picked, by key. A program that does not calculate stores none."""

    as_run: dict[str, float] = field(default_factory=dict)
    now: dict[str, float] = field(default_factory=dict)  # none while a check fails


def scenarios_shown(reading: Reading) -> list[str]:
    sheet = reading.sheet(CHECKS)
    if not (at := find_label(sheet, SCENARIOS_SHOWN)):
        raise reading.lost(sheet.place, SCENARIOS_SHOWN)
    (row, column), names = at, []
    while (column := column + 1) in sheet.rows[row]:
        names.append(shown_text(sheet.rows[row][column]))
    if not names:
        raise reading.lost(sheet.place, SCENARIOS_SHOWN)
    return names


def kept_by_scenario(reading: Reading, label: str, count: int) -> list[Cell | None]:
    """An assumption's value in each scenario, when the study ran."""
    sheet = reading.sheet(CHECKS)
    first, column = find_label(sheet, SCENARIOS_SHOWN) or (0, 0)
    for row in sorted(sheet.rows):
        if row > first + 1 and shown_text(sheet.rows[row].get(column)) == label:
            return [sheet.rows[row].get(column + at) for at in range(1, count + 1)]
    raise reading.lost(sheet.place, label)


def stored_figures(reading: Reading) -> Figures:
    sheet, found = reading.sheet(CHECKS), Figures()
    head, column = find_label(sheet, NOW) or (0, 0)
    fails = any(x[column].value in in_every_language(ERROR) for x in sheet.rows.values() if column in x)
    for (row, at), formula in sheet.formulas.items():
        if at == column and row > head:
            now, as_run = (getattr(sheet.rows.get(row, {}).get(x), "value", None) for x in (column, column + 1))
            for figures, value in ((found.as_run, as_run), (found.now, None if fails else now)):
                if isinstance(value, int | float):
                    figures[formula.lstrip("=")] = float(value)
    return found
