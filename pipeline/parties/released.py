"""What programs were given before there were parties, and still get: `verdicts`, some `chances`, and some names."""

from ..appraisals import APPRAISALS, cash_flow, economic, household, hybrid, levelised
from ..appraisals.finance import measures as finance
from ..appraisals.finance.sizing import PASSES
from ..appraisals.hybrid.retail import BILLS_CUSTOMERS
from ..assumptions import catalogue as a
from ..assumptions.kinds import all_of
from ..costs import alternative, capital
from ..declare.tables import Has
from ..formula.expression import ALWAYS, Expr, Named, StudyCondition
from ..formula.functions import NONE, flag, given, if_study, where
from ..formula.section import Section
from ..language import _
from ..plant.business import BILLED, HOSTED, POOLED, SUPPLIED
from ..plant.currency import WINDFALL
from ..site.supply import CONNECTED
from ..units import COUNT
from . import buyer, country, customers, lenders, project, shareholders, site
from .party import Party, Test

SECTIONS = {
    name: Section(name, _("{title}: the sites' answers", title=x.title), only=all_of(x.is_chosen, POOLED))
    for name, x in APPRAISALS.items()
}


def _passes(party: Party) -> Expr:
    return party.count("failing", is_required=True).equals(0)


def _of_every_site(name: str, passes: Expr, is_judged: Expr | float = 1, pool_passes: Expr | float = 1) -> Expr:
    judged = SECTIONS[name].line("sites_judged", "Sites that have an answer", COUNT, is_judged, summed=True)
    fails = judged.formula * flag(~passes)
    failing = SECTIONS[name].line("sites_failing", "Sites whose answer is No", COUNT, fails, summed=True)
    of_the_pool = where(judged > 0, flag(failing.equals(0)) * pool_passes, NONE)
    return if_study(POOLED, of_the_pool, where(judged.formula > 0, flag(passes), NONE))


# This verdict has asked for the seller's cost to be below the alternative's too, and is the seller's if there is none.
_is_cheaper = given(levelised.gap) & (levelised.gap <= 0)
_for_the_buyer = _is_cheaper & buyer.price.meets & buyer.party.tests[buyer.promise].failing.equals(0)
_for_the_seller = if_study(WINDFALL, project.undevalued_after_tax.meets, project.after_tax.meets)
_bears_overhead = if_study(a.portfolio_om.is_typed, flag(a.portfolio_om.equals(0) | project.after_tax.meets), 1)
_site_passes, _customers_pass = _passes(site.party), _passes(customers.party)
_is_judged = flag((site.party.count("lacking") + customers.party.count("lacking")).equals(0))
_supply = _of_every_site("hybrid", _site_passes & _customers_pass, _is_judged, flag(_site_passes))

# Each is 1, 0, or none where the question does not arise or cannot be judged.
VERDICTS = {
    "hybrid": if_study(BILLS_CUSTOMERS, where(_customers_pass & (_is_judged < 1), NONE, _supply), _supply),
    "cash_flow": if_study(BILLED, flag(_passes(project.party)), flag(project.npv.meets)),
    "finance": where(
        lenders.has_loan,
        flag(_passes(lenders.party) & if_study(BILLED, _passes(shareholders.party), _site_passes)),
        NONE,
    ),
    "levelised": _of_every_site(
        "levelised", if_study(alternative.EXISTS, _for_the_buyer, _for_the_seller), pool_passes=_bears_overhead
    ),
    "economic": _of_every_site("economic", _passes(country.party)),
    "household": _of_every_site("household", _site_passes),
}


def priced_tests(has: Has) -> list[Test]:
    """The tests of the levelised cost, whose break-even is given even where another appraisal judges the seller."""
    return [project.after_tax, project.undevalued_after_tax] if has(levelised.APPRAISAL.is_chosen) else []


_NEGATIVE = {
    hybrid.host.npv: HOSTED,
    cash_flow.lower_npv: WINDFALL,
    finance.npv_foreign: finance.JUDGED_ABROAD,
    finance.lower_npv: all_of(WINDFALL, finance.JUDGED_AT_HOME),
    **dict.fromkeys((hybrid.m.npv, cash_flow.npv, finance.npv, levelised.npv, household.npv), ALWAYS),
    economic.solar.enpv["country"]: ALWAYS,
}
# Each event by its key, which starts with its appraisal, and with the studies of that appraisal that count it.
CHANCES: dict[str, tuple[Expr, StudyCondition]] = {
    **{f"{npv.key}_negative": (npv < 0, only) for npv, only in _NEGATIVE.items()},
    "finance.covenant_broken": (finance.covenant_broken, ALWAYS),
    "finance.shortfall": (finance.shortfall > 1e-9 * capital.project_cost, ALWAYS),
}

# A results workbook keeps every name that it has had. No formula reads these any longer.
KEPT: dict[Named, StudyCondition] = {
    **dict.fromkeys((hybrid.m.alternative_price, hybrid.m.site_gain), BILLS_CUSTOMERS),
    **dict.fromkeys((a.fixed_charge, a.subscribed_kw, a.charge_per_subscribed_kw), all_of(SUPPLIED, CONNECTED)),
    a.capital_escalation: economic.APPRAISAL.is_chosen,
}
RENAMED = {
    "household.mean_exported_kw": "household.mean_surplus_kw",
    "household.mean_imported_kw": "household.mean_bought_kw",
    **{f"hybrid.simulated_{x}unindexed_bill": f"hybrid.{x}unindexed_bill" for x in ("", "baseline_")},
    **{f"finance.pass{number}_minimum_tax": "finance.sizing_minimum_tax" for number in range(1, PASSES + 1)},
}
