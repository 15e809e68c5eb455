"""What the plant earns and needs, whatever its loans."""

from ...assumptions import catalogue as a
from ...costs import capital, opex
from ...formula.functions import flag, if_study
from ...formula.section import Section
from ...plant import energy
from ...sale import sales
from ...units import MONEY

section = Section("finance", "Finance: earnings and capital")
line, result = section.line, section.result

running_costs = line("running_costs", "O&M and replacement", MONEY, opex.om + opex.replacement + opex.bought)
ebitda = line("ebitda", "EBITDA", MONEY, sales.revenue + sales.other_income + opex.salvage - running_costs)
REPLACEMENTS_MAY_WAIT = a.replacements_in_dscr.is_typed
replacements_wait = flag(a.replacements_in_dscr.equals("no"))  # until the debt has been served
before_replacements = line(
    "ebitda_for_cover", "EBITDA on which a DSCR is measured", MONEY, ebitda + replacements_wait * opex.replacement
)
ebitda_for_cover = if_study(REPLACEMENTS_MAY_WAIT, before_replacements, ebitda)
working_capital_paid = line(
    "working_capital_paid", "Working capital paid", MONEY, capital.working_capital * energy.year_zero
)
working_capital_back = line(
    "working_capital_returned", "Working capital returned", MONEY, capital.working_capital * energy.last_year
)
need = line("funding_need", "Funding needed", MONEY, capital.outlay + working_capital_paid - capital.grant)
capital_required = result(
    "capital_required", "Capital required", MONEY, capital.total_outlay + capital.working_capital - capital.total_grant
)
