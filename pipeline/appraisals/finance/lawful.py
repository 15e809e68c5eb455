"""Equity's NPV again with dividends limited to profit, whatever the study itself assumes."""

from ...assumptions import catalogue as a
from ...formula.copies import copy_formulas
from ...formula.section import Section
from ...formula.series import year
from . import measures as m
from . import sizing  # noqa: F401 (it completes the loan's formulas, which are copied here)
from .payout import HAS_STEPS, MAY_TRAP, is_limited

section = Section("finance", "Finance: with dividends limited to profit", is_copy=True)
_always = {is_limited: year < a.life_years}
_copies = copy_formulas((m.npv_foreign, m.lower_npv), _always, section, "lawful_", {MAY_TRAP: True, HAS_STEPS: True})
section.helper_lines.update(section.lines)
npv, npv_foreign, lower_npv = (_copies[x] for x in (m.npv, m.npv_foreign, m.lower_npv))
