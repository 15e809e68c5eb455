"""Which rows of a list are sites. Totals, averages, footnotes and repeated headings are not."""

import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ..errors import Problem
from ..language import _
from ..parse.names import fold, unaccented
from .headings import TOTAL
from .sheets import Cell, Sheet
from .values import shown_text

_SUMS = r"(sub|sous|grand)?[- ]?tota(l|ls|ux)|sum|somme|cumul|ensemble|overall|all|tous"
_MEANS = r"averages?|avg|mean|moyennes?|median|mediane|min|max|minimum|maximum"
_NAMES_A_SUMMARY = re.compile(rf"\b({_SUMS}|{_MEANS})\b")
_IS_A_SUMMARY = re.compile(
    rf"(sub|sous|grand)[- ]?total.*|({_SUMS}|{_MEANS})\W*(\(.*\)|(of |des |les |per |par )?\d* ?sites?)?"
)
_TOTAL_OF = re.compile(r"(sub|sous)?[- ]?total\b.*|.* total")
_FOOTNOTE = re.compile(r"(data |des )?(sources?|notes?|n\.? ?b\.?|remarks?|remarques?|legende?) ?(:|- )|©")
_PROSE = re.compile(r"[*†]|\(?\d\)|.*:( |$)|(\S+ ){2,}\S+\.$|(\S+ ){6,}")
_ROUNDING = 0.005
Row = Mapping[int, Cell]


def _sums_up(own: np.ndarray, rows: np.ndarray, is_mean: bool) -> bool:
    """Whether any of a row's numbers is the sum, or else a mean, of these rows' in its column."""
    for figure, column in zip(own, rows.T, strict=True):
        if figure and len(known := column[~np.isnan(column)]):
            made = [known.mean(), np.median(known), known.min(), known.max()] if is_mean else [known.sum()]
            if np.isclose(made, figure, rtol=_ROUNDING, atol=0.5 * is_mean * (abs(figure) >= 10)).any():
                return True
    return False


class SiteRowFinder:
    """`numbers` gives a row's figures, in the columns that could be added up."""

    def __init__(
        self, sheet: Sheet, head: int, name: int | None, place: Sequence[int], numbers: Callable[[Row], list[float]]
    ) -> None:
        self.sheet, self.head, self.name, self.place, self.numbers = sheet, head, name, place, numbers
        self.notices: list[Problem] = []

    def _label(self, number: int) -> Cell:
        row = self.sheet.rows[number]
        return (self.name and self.sheet.cell(number, self.name)) or row[min(row)]

    def _words(self, number: int) -> str:
        return " ".join(unaccented(shown_text(self._label(number))).split())

    def _is_placed(self, number: int) -> bool:
        return any(at in self.sheet.rows[number] for at in self.place)

    def _why_not(self, number: int) -> str:
        """By its words alone."""
        row, words, heads = self.sheet.rows[number], self._words(number), self.sheet.rows[self.head]
        has_name = bool(self.name and self.sheet.cell(number, self.name))
        texts, name = (
            [unaccented(x.value).strip() for x in row.values() if isinstance(x.value, str)],
            self._name(number),
        )
        is_tags = len(texts) == len(row) > 1 and all(re.fullmatch(r"#[a-z]\S*( ?\+\S+)*", x) for x in texts)  # HXL's
        if is_tags or (len(row) > 1 and all(shown_text(x) == shown_text(heads.get(at)) for at, x in row.items())):
            return _('The row "{name}" holds headings, and is left out.', name=name)
        is_a_count = re.fullmatch(r"\d+( \w+)?", words) and any(
            map(_TOTAL_OF.fullmatch, texts)
        )  # as Excel's Subtotal writes
        is_unnamed = not has_name and any(map(_NAMES_A_SUMMARY.search, texts))
        is_summary = not self._is_placed(number) and (_IS_A_SUMMARY.fullmatch(words) or is_a_count or is_unnamed)
        if is_summary or TOTAL.fullmatch(fold(words)) or re.fullmatch("average|mean|moyenne|median", words):
            return self._is_a_total(number)
        is_alone = len(row) == 1 and isinstance(self._label(number).value, str)
        if _FOOTNOTE.match(unaccented(shown_text(row[min(row)]))) and (min(row) == self.name or not has_name):
            is_alone, has_name = True, False
        if is_alone and (not has_name or _PROSE.match(words)):
            return _('The row "{name}" is a heading or a footnote, and is left out.', name=name)
        return ""

    def _name(self, number: int) -> str:
        """A report names no cell, so its reader knows a row by its first words."""
        row = self.sheet.rows[number]
        return shown_text(next((x for _at, x in sorted(row.items()) if re.search(r"[^\W\d]", str(x.value))), None))[:40]

    def _is_a_total(self, number: int) -> str:
        return _('The row "{name}" is a total or an average, and is left out.', name=self._name(number))

    def _totals(self, rows: list[int], breaks: set[int]) -> set[int]:
        """Rows such as "North total", which add up those above or below them. "Total Lake Road" does not."""
        named = [x for x in rows if _NAMES_A_SUMMARY.search(self._words(x))]
        if not named:
            return set()
        order, figures = np.array(rows), np.array([self.numbers(self.sheet.rows[x]) for x in rows], dtype=float)
        is_site, found = np.ones(len(rows), dtype=bool), set[int]()
        for row in named:
            is_mean, own = bool(re.search(rf"\b({_MEANS})\b", self._words(row))), figures[order == row][0]
            start = max((x for x in breaks | found if x < row), default=0)
            end = min((x for x in breaks | {*named} if x > row), default=np.inf)
            above, below = is_site & (order < row), ~np.isin(order, named) & (order > row)
            groups = [above & (order > start), above, below & (order < end), below]
            # A real place that bears such a name may equal its one neighbour by chance.
            least = 3 if self._is_placed(row) else 1
            if (is_mean or not self._is_placed(row)) and any(
                x.sum() >= least and _sums_up(own, figures[x], is_mean) for x in groups
            ):
                found.add(row)
                is_site &= order != row
            elif not self._is_placed(row):
                what = _(
                    '"{name}" counts as a site, since it does not add up other rows.', name=shown_text(self._label(row))
                )
                self.notices.append(Problem(self._label(row).place, what, _("Remove it if it is a total.")))
        return found

    def sites(self, rows: Sequence[int]) -> list[int]:
        """Those of these rows that are sites. Each other gets a notice."""
        whys = {x: why for x in rows if (why := self._why_not(x))}
        rest = [x for x in rows if x not in whys]
        whys |= {x: self._is_a_total(x) for x in self._totals(rest, set(whys))}
        self.notices += [Problem(self._label(x).place, whys[x]) for x in sorted(whys)]
        rest = [x for x in rows if x not in whys]
        if len(rest) > 3 and not self._is_placed(rest[-1]) and len(rest) < 5000:
            *others, last = figures = np.array([self.numbers(self.sheet.rows[x]) for x in rest], dtype=float)
            if np.isclose(np.nansum(others, axis=0), last, rtol=1e-6)[(figures > 0).sum(axis=0) > 3].any():
                what = _(
                    'The row "{name}" counts as a site, although it is the sum of the others.',
                    name=self._name(rest[-1]),
                )
                self.notices.append(Problem(self._label(rest[-1]).place, what, _("Remove it if it is a total.")))
        return rest
