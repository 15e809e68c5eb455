"""A host that buys from a developer under a PPA or a lease: what it pays with the system, and without it."""

from ...assumptions import catalogue as a
from ...declare import Entry, Findings, Footer, Statement
from ...formula.section import Section
from ...formula.series import in_year, present_value
from ...language import _
from ...plant import costs, supply_costs
from ...plant.buyers import HOSTED
from ...plant.supply_costs import baseline_costs, system_costs
from ...units import MONEY
from . import money

section = Section("hybrid", "Supply: the host", only=HOSTED)
line = section.line

net_bill = line("host_bill", "Grid bill, less exports", MONEY, system_costs.bill - supply_costs.income)
other_before = line(
    "host_other_before",
    "Generator and lost load, without the system",
    MONEY,
    money.baseline_cost - baseline_costs.bill - baseline_costs.fuel + baseline_costs.lost_load,
)
other_after = line(
    "host_other_after", "Generator and lost load, with the system", MONEY, money.host_generator + system_costs.lost_load
)
cost_before = line("host_cost_before", "Total without", MONEY, baseline_costs.bill + baseline_costs.fuel + other_before)
cost_after = line("host_cost_after", "Total with", MONEY, net_bill + system_costs.fuel + other_after + costs.billed)
saving = line("host_saving", "The host's saving", MONEY, cost_before - cost_after)
npv = section.result(
    "host_npv",
    "Host's NPV",
    MONEY,
    present_value(saving, a.discount_rate),
    note="What the host saves on its bill, fuel, generator and lost load, less all that it is billed, before tax.",
)
first_year_saving = section.result(
    "host_first_year_saving", "Host's saving in year 1", MONEY, in_year(saving, 1), note="After it pays the developer."
)

TABLE = Statement(
    "host",
    "The host's costs, without the system and with it",
    "Host",
    [
        Entry(baseline_costs.bill, "Without: grid bill"),
        Entry(baseline_costs.fuel, "Without: fuel", optional=True),
        Entry(other_before, "Without: other", optional=True),
        Entry(net_bill, "With: grid bill"),
        Entry(system_costs.fuel, "With: fuel", optional=True),
        Entry(other_after, "With: other", optional=True),
        Entry(costs.billed, "With: payment to the developer"),
        Entry(saving, "Saving", bold=True),
    ],
    down=True,
    footers=[Footer("Host's NPV", npv, at=a.discount_rate)],
    note="The grid bill is net of exports. Other costs are the generator's outlay, O&M and wear, and any lost load.",
    only=HOSTED,
    shown_in="report",
)


def in_words(f: Findings) -> list[str]:
    """Whether the host gains, and by how much."""
    if f[npv] >= 0:
        told = [_("The host saves: after paying the developer, its NPV is {npv}.", npv=f.format_prose(npv))]
    else:
        told = [_("The host pays more than it saves: its NPV is {npv}.", npv=f.format_prose(npv))]
    first = f.format_prose_value(abs(f[first_year_saving]), first_year_saving)
    if f[first_year_saving] >= 0:
        return [*told, _("It saves {amount} in the first year.", amount=first)]
    return [*told, _("It is {amount} worse off in the first year.", amount=first)]
