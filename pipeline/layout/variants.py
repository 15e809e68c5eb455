"""A project beside its variants."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ..language import _, joined
from ..model.case import Case
from ..whatif.variants import Compared
from .exhibits import IMPOSSIBLE, UNIT, Cell, Exhibit, Grid, GridRow, figures, unit_words


def differences(compared: Compared, case: Case) -> Iterator[str]:
    """What the project gains or loses beside each variant."""
    line = case.model.npv
    for variant, other in compared.cases.items():
        if other and not math.isnan(gain := case[line] - other[line]):
            blanks = {"variant": variant.against, "result": line.label}
            blanks["amount"] = case.format_prose_value(abs(gain), line)
            if gain >= 0:
                yield _("{variant}, {result} is higher by {amount}.", **blanks)
            else:
                yield _("{variant}, {result} is lower by {amount}.", **blanks)


def variants_exhibit(compared: Compared, case: Case) -> Exhibit:
    declared, cases, rows = compared.declared, [case, *compared.cases.values()], []
    headlines = (line for x in case.model.appraisals for line in x.headline[: 5 if x is case.model.foremost else 2])
    for line in (x for x in dict.fromkeys([*declared.shown, *headlines]) if x in case.model.results):
        shown = figures((x[line] if x and line in x.model.results else math.nan for x in cases), line)
        cells: list[Cell] = [
            replace(figure, none=IMPOSSIBLE) if x is None else figure if line in x.model.results else ""
            for figure, x in zip(shown, cases, strict=True)
        ]
        rows.append(GridRow([line.label, unit_words(case, line.unit), *cells]))
    heads = [_("Result"), UNIT, declared.own, *(x.label for x in compared.cases)]
    grid = Grid("", heads, rows, stubs=2, note=declared.note)
    return Exhibit(declared.title, [joined(differences(compared, case))], grids=[grid])
