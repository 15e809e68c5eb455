"""The lender's case, on which a sculpted loan is sized.

Tax depends on interest, and interest on the debt. So cash after tax is found in passes, each with the loan that the
last one's cash supports, and the workbook needs no circular reference.
"""

from ...assumptions import catalogue as a
from ...assumptions.kinds import all_of, any_of, none_of
from ...costs import capital, opex
from ...declare import Rule
from ...declare.deals import SWITCHED
from ...formula.copies import copy_formulas, last_move, settled
from ...formula.expression import Line
from ...formula.functions import if_study
from ...formula.section import Section
from ...language import _
from ...site import supply
from ...units import FACTOR, MONEY
from . import debt
from . import operations as o
from .cash import cfads
from .cash_sweep import HAS_CASH_SWEEP
from .tax import unlevered
from .tied_up import ITEMS, after_service, less_tied_up

PASSES = 18  # twelve were the most that 1,500 random deals needed to agree within a millionth
SHEET = "Loan sizing"
UNSIGNED = any_of("the loan may be sized", SWITCHED, none_of("", debt.main.contract.is_signed))

section = Section("finance", "Finance: the lender's case", only=debt.LENDERS_CASE, sheet=SHEET, is_copy=True)
factor = section.line("sizing_yield", "Yield multiplier", FACTOR, a.yield_factor * a.sizing_yield_factor)
demand = supply.demand_scale * a.sizing_demand_factor.if_typed
cautious = copy_formulas(
    (o.ebitda, o.before_replacements, after_service, *(item.rise for item in ITEMS), unlevered.due),
    {a.yield_factor: factor, supply.demand_scale: demand},
    section,
    prefix="sizing_",
)
salvage = cautious.get(opex.salvage, opex.salvage)
before_tax = if_study(o.REPLACEMENTS_MAY_WAIT, cautious[o.before_replacements], cautious[o.ebitda]) - salvage
untaxed = less_tied_up(cautious[o.ebitda] - salvage, copy_of=lambda line: cautious.get(line, line)) + if_study(
    o.REPLACEMENTS_MAY_WAIT, cautious.get(after_service, after_service), 0
)
after_unlevered_tax = untaxed - cautious[unlevered.due]
passes = [section.line("sizing_untaxed", "Cash available, were there no tax", MONEY, untaxed)]
sections = [section]
for number in range(1, PASSES + 1):
    sections.append(
        Section("finance", _("Pass {number}", number=number), only=debt.AFTER_TAX, sheet=SHEET, is_copy=True)
    )
    found = copy_formulas(
        (cfads,),
        {**cautious, debt.sizing_cash: passes[-1]},
        sections[-1],
        prefix=f"pass{number}_",
        assuming={debt.ITEMISED: True, debt.main.contract.is_signed: False, HAS_CASH_SWEEP: False},
    )[cfads]
    assert isinstance(found, Line)
    passes.append(found)
    sections[-1].helper_lines.update(sections[-1].lines)

after_tax = settled(passes)
moved = last_move(after_tax, sections[-1], "sizing_change", "Change from the pass before")
cash = debt.main_section.line(
    "sizing_cash",
    "Cash in the lender's case",
    MONEY,
    if_study(debt.AFTER_TAX, after_tax, if_study(debt.AFTER_UNLEVERED_TAX, after_unlevered_tax, before_tax)),
)
debt.sizing_cash.fill(if_study(debt.LENDERS_CASE, cash, o.ebitda_for_cover - opex.salvage))

rule = Rule(
    "refuse",
    "The last two passes of the loan's sizing agree",
    ~debt.main.is_sculpted | (moved <= 1e-6 * capital.project_cost),
    "The size of the loan does not settle, because the tax that it saves is nearly as large as its service.",
    "Raise the target DSCR, or sculpt on EBITDA.",
    (a.sculpt_on, a.target_dscr, a.tax_rate),
    all_of(debt.AFTER_TAX, UNSIGNED),
)
