"""A host that buys from a developer under a PPA or a lease: what it pays with the system, and without it.

A site that buys the plant saves what a host would at a tariff of 0.
"""

from ...assumptions import catalogue as a
from ...declare import Entry, Footer, Statement
from ...formula.functions import given, if_study, minimum, where
from ...formula.section import Section
from ...formula.series import in_year, present_value
from ...plant.business import HOSTED, SAVES_FOR_A_SITE
from ...sale import sales
from ...site import supply, supply_costs
from ...site.supply_costs import baseline_costs, system_costs
from ...units import MONEY
from . import measures as m
from . import money

section = Section("hybrid", "Supply: the host", only=SAVES_FOR_A_SITE)
line = section.line

net_bill = line("host_bill", "Grid bill, less exports", MONEY, system_costs.bill - supply_costs.income)
other_before = line(
    "host_other_before",
    "Generator, without the system",
    MONEY,
    money.baseline_cost - baseline_costs.bill - baseline_costs.fuel,
)
paid_after = line(
    "host_paid",
    "Paid by the host, with the system",
    MONEY,
    net_bill + system_costs.fuel + money.host_generator + sales.paid_by_buyer,
)
cash_saving = line("host_cash_saving", "The host's saving in cash", MONEY, money.baseline_cost - paid_after)
sales.saving_in_cash.fill(cash_saving)
lost_load_avoided = line(
    "host_lost_load_avoided", "Lost load avoided", MONEY, baseline_costs.lost_load - system_costs.lost_load
)
saving = line("host_saving", "The host's saving", MONEY, cash_saving + lost_load_avoided)
npv = section.result(
    "host_npv",
    "Host's NPV",
    MONEY,
    present_value(saving, a.discount_rate),
    note="What the host saves on its bill, fuel, generator and lost load, less its bills and their VAT, before tax.",
    only=HOSTED,
)
first_year_saving = section.result(
    "host_first_year_saving",
    "Host's saving in year 1",
    MONEY,
    in_year(cash_saving, 1),
    note="In cash, after it pays the developer.",
    only=HOSTED,
)
cash_npv = line("host_cash_npv", "Host's NPV in cash alone", MONEY, present_value(cash_saving, a.discount_rate))
# Only a baseline with a larger generator can serve more. A saving that comes from serving less than it is no gain.
_gain_on_served = where(given(m.baseline_lcoe), m.baseline_lcoe * m.pv(supply.system.served) - m.pv(paid_after), npv)
margin = line(
    "host_margin",
    "Host's gain, net of any load shed",
    MONEY,
    if_study(supply_costs.OWN_BASELINE, where(m.sheds_load, minimum(npv, _gain_on_served), npv), npv),
    summed=True,
)

TABLE = Statement(
    "host",
    "The host's costs, without the system and with it",
    "Host",
    [
        Entry(baseline_costs.bill, "Without: grid bill"),
        Entry(baseline_costs.fuel, "Without: fuel", optional=True),
        Entry(other_before, "Without: generator", optional=True),
        Entry(net_bill, "With: grid bill"),
        Entry(system_costs.fuel, "With: fuel", optional=True),
        Entry(money.host_generator, "With: generator", optional=True),
        Entry(sales.billed, "With: payment to the developer"),
        Entry(sales.sale_vat, "With: VAT on that payment", optional=True, only=sales.WITH_VAT),
        Entry(lost_load_avoided, optional=True),
        Entry(saving, "Saving", bold=True),
    ],
    down=True,
    footers=[Footer("Host's NPV", npv, at=a.discount_rate)],
    note="The grid bill is net of exports. The generator's costs are its outlay, O&M and wear. Lost load is not cash.",
    only=HOSTED,
    shown_in="report",
)
