"""The results workbook's sheet of every site, which can be sorted and filtered."""

import math

from ...language import _
from ...layout.exhibits import places_for
from ...layout.sites import every_site
from ...model.case import Case
from ...portfolio.site_table import SiteTable
from ..styles import Page, height_for, number_format

_HEAD_ROW, _WIDTH = 3, 16


def write_sites(page: Page, table: SiteTable, case: Case) -> None:
    columns = every_site(table, case)
    page.put(0, 0, page.name, "title")
    page.put(
        1, 0, _("Each site as if it stood alone. These are values from the run, which do not follow changes."), "note"
    )
    page.widths([28, *[_WIDTH] * (len(columns) - 1)])
    heads = [heading for _key, heading, _like, _cells in columns]
    page.band(_HEAD_ROW, heads, "head")
    page.set_height(_HEAD_ROW, height_for([(head, _WIDTH - 3) for head in heads]))
    for at, (_key, _heading, like, cells) in enumerate(columns):
        numbers = [x for x in cells if isinstance(x, float)]
        look = number_format(like.unit, places_for(like.unit, numbers)) if like else ""
        for row, cell in enumerate(cells, _HEAD_ROW + 1):
            if cell is not None and not (isinstance(cell, float) and math.isnan(cell)):
                page.put(row, at, cell, "", look)
    page.sheet.autofilter(_HEAD_ROW, 0, _HEAD_ROW + len(table.figures), len(columns) - 1)
    page.sheet.freeze_panes(_HEAD_ROW + 1, 1)
    page.leave_off_paper()
