"""What the company that owns many sites has of its own, and how its report describes their sum."""

from collections.abc import Iterator

from ..assumptions import catalogue as a
from ..costs import capital, opex
from ..declare import Caution, Figures, Findings, Part, Row, Rule, row
from ..formula.expression import NEVER, Input
from ..formula.functions import flag, if_study
from ..formula.section import Section
from ..formula.series import in_year
from ..language import _
from ..plant import energy
from ..plant.business import HAS_CUSTOMERS, POOLED
from ..sale import delivery
from ..site import customers
from ..units import COUNT, MONEY

section = Section("portfolio", "Portfolio", only=POOLED)

left_out = Input("sites_left_out", "Sites with no design", COUNT)
site_count = section.result("site_count", "Sites in the pool", COUNT, 1, summed=True)
impossible = section.line("impossible_sites", "Sites that are impossible", COUNT, 0, summed=True)  # by their own rules
fixed_om = section.line("fixed_om", "The sites' fixed O&M, as typed", "currency/year", a.om_fixed, summed=True)
first_overhead = section.line("first_year_overhead", "Company's O&M in year 1", MONEY, in_year(opex.overhead, 1))
broken_promises = section.line(
    "broken_promises",
    "Sites that miss over a tenth of their promise",
    COUNT,
    if_study(delivery.PROMISES, flag(delivery.worst_share > delivery.MOST_MISSED), 0),
    summed=True,
)


def _account(f: Findings) -> Iterator[str]:
    yield _(
        "One company owns every site, with one tax bill and one set of loans. Its energy, costs and revenue are the"
        " sums of theirs."
    )


def _left_out(f: Findings) -> str:
    counts = {"count": int(f[left_out]), "total": int(f[site_count] + f[left_out])}
    return _("No design meets the limits at {count:,} of the {total:,} sites, so the pool leaves those out.", **counts)


def leaves_out_overhead(name: str) -> Rule:
    """The warning of an appraisal that judges each site, and has no place for the company's O&M."""
    return Rule(
        "warn",
        _('The appraisal "{name}" counts the company\'s O&M', name=name),
        a.portfolio_om.equals(0),
        _('The appraisal "{name}" leaves out the company\'s O&M.', name=name),
        "To count it there, share it among the sites' fixed O&M.",
        (a.portfolio_om,),
        POOLED,
    )


PORTFOLIO = Part(
    title="The pool",
    only=POOLED,
    sections=(section,),
    headline=(site_count,),
    key_figures=(site_count, energy.capacity, customers.connections, capital.total_grant),
    account=_account,
    cautions=(Caution(applies=left_out > 0, what=_left_out, warns=NEVER, weight=4),),
    rules=(
        Rule(
            "refuse",
            "Every site is possible",
            impossible.equals(0),
            "A site is impossible with these values.",
            "Run it with them to see which, and why.",
        ),
    ),
    tables=(
        Figures(
            "portfolio",
            "Totals of the sites",
            "Portfolio",
            [
                *map(row, (site_count, energy.capacity, energy.first_year_energy)),
                row(customers.connections, only=HAS_CUSTOMERS),
                row(capital.project_cost, bold=True),
                Row("Grants", capital.total_grant),
                *map(row, (capital.sites_working_capital, fixed_om, first_overhead)),
                Row("Sites that miss over a tenth of their promise", broken_promises, only=delivery.PROMISES),
            ],
            note="The study's lists and amounts, such as its grant, fixed O&M and working capital, apply to each site"
            " that has none of its own. These totals count them once for every site.",
        ),
    ),
)
