"""A portfolio's appraisals. Those of the company run on the sums, and the others are asked of each site."""

from dataclasses import replace

from ..assumptions import catalogue as a
from ..declare import Appraisal, Findings, Rule
from ..formula.expression import as_expr
from ..formula.functions import flag, if_study
from ..formula.section import Section
from ..language import _, joined
from ..plant.buyers import POOLED
from ..plant.portfolio import site_count
from ..units import COUNT


def _asked_of_each_site(appraisal: Appraisal) -> Appraisal:
    """Its answer is Yes only if every site's is, so that a mean cannot hide a site that loses."""
    section = Section(appraisal.name, _("{title}: the sites' answers", title=appraisal.title), only=POOLED)
    applies = flag(~appraisal.not_applicable[0]) if appraisal.not_applicable else 1
    judged = section.line("sites_judged", "Sites that have an answer", COUNT, applies, summed=True)
    failing = section.line(
        "sites_failing", "Sites whose answer is No", COUNT, applies * flag(~appraisal.passes), summed=True
    )
    margin = (
        as_expr(0) if appraisal.pool_margin is None else if_study(a.portfolio_om.is_typed, appraisal.pool_margin, 0)
    )
    bears_overhead = a.portfolio_om.equals(0) | (margin >= 0)
    counts_overhead = Rule(
        "warn",
        _("{title} counts the company's O&M", title=appraisal.title),
        a.portfolio_om.equals(0),
        _('The appraisal "{name}" leaves out the company\'s O&M.', name=appraisal.name),
        "To count it there, share it among the sites' fixed O&M.",
        (a.portfolio_om,),
    )

    def verdict(f: Findings) -> str:
        counts = {"count": int(f[failing]), "total": int(f[judged])}
        if not f[judged]:
            told = _("The question arises at no site.")
        elif f[failing]:
            told = _("The answer is No at {count:,} of the {total:,} sites where the question arises.", **counts)
        elif not f[bears_overhead]:
            told = _("The answer is Yes at each site alone, but the pool's NPV is negative after the company's O&M.")
        elif f[judged] == f[site_count]:
            told = _("The answer is Yes at every site.")
        else:
            told = _("The answer is Yes at every site where the question arises.")
        return joined([told, *appraisal.pool_account(f)])

    def parties(f: Findings) -> tuple[list[str], list[str]]:
        who = appraisal.who(f)
        if 0 < f[failing] < f[judged]:
            return [], [_("{who} at {count:,} of the sites", who=who, count=int(f[failing]))]
        if not f[judged]:
            return [], []
        return ([], [who]) if f[failing] or not f[bears_overhead] else ([who], [])

    return replace(
        appraisal,
        sections=(*appraisal.sections, section),
        passes=failing.equals(0) & bears_overhead,
        rules=(*appraisal.rules, *([counts_overhead] if appraisal.pool_margin is None else [])),
        not_applicable=appraisal.not_applicable and (judged.equals(0), appraisal.not_applicable[1]),
        verdict=verdict,
        parties=parties,
        alarms=appraisal.pool_alarms,
    )


def in_a_pool(appraisal: Appraisal) -> Appraisal:
    return appraisal if appraisal.is_of_the_company else _asked_of_each_site(appraisal)
