"""What the plant earns and needs, and the cash that is tied up on the way, whatever its loans."""

from ...assumptions import catalogue as a
from ...costs import capital, opex
from ...formula.functions import if_study, minimum, where
from ...formula.section import Section
from ...formula.series import previous, total_between, year
from ...plant import energy
from ...plant.currency import SHOCKED
from ...sale import sales
from ...units import DAYS, MONEY

PAID_LATE, SAVES = a.receivable_days.is_typed, a.maintenance_reserve_years.is_typed

section = Section("finance", "Finance: earnings and capital")
line, result = section.line, section.result

running_costs = line("running_costs", "O&M and replacement", MONEY, opex.om + opex.replacement + opex.bought)
ebitda = line("ebitda", "EBITDA", MONEY, sales.revenue + sales.other_income + opex.salvage - running_costs)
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

# Only the stress test makes payment over a year late. No more can be owed than has been billed.
_owed = a.receivable_days / DAYS * sales.revenue
_owed = if_study(SHOCKED, minimum(_owed, total_between(sales.revenue, 0 * year, year)), _owed)
receivables = line("receivables", "Receivables", MONEY, _owed * (1 - energy.last_year))
receivables_added = line("receivables_added", "Rise in receivables", MONEY, receivables - previous(receivables))
paid_late = if_study(PAID_LATE, receivables_added, 0)

# Of a replacement j years ahead, (n - j + 1) / n has been saved.
n = a.maintenance_reserve_years
timed = section.helper_line("replacement_by_year", "Replacement × its year", MONEY, opex.replacement * year)
coming, coming_timed = (total_between(x, year, year + n) for x in (opex.replacement, timed))
maintenance_reserve = line(
    "maintenance_reserve",
    "Maintenance reserve held",
    MONEY,
    where(n > 0, energy.operating * ((n + 1 + year) * coming - coming_timed) / n, 0),
)
maintenance_added = line(
    "maintenance_reserve_added",
    "Paid into the maintenance reserve",
    MONEY,
    maintenance_reserve - previous(maintenance_reserve),
)
saved = if_study(SAVES, maintenance_added, 0)
