"""The limit on a portfolio's work: its sites times the cases of each."""

from ..errors import Place, refusal
from ..language import _

MOST_SITE_CASES = 50_000_000  # ten times a national plan of 10,000 sites and 500 designs
CASES_TO_FIND_SIZES = 1000  # about


def refuse_too_much(sites: int, cases: int, place: Place) -> None:
    if sites * cases > MOST_SITE_CASES:
        what = _(
            "{sites:,} sites with {cases:,} designs and what-if cases each make {count:,} cases, and the limit is"
            " {most:,}.",
            sites=sites,
            cases=cases,
            count=sites * cases,
            most=MOST_SITE_CASES,
        )
        remedy = _("Ask for at most {cases:,} for each site, or split the list.", cases=MOST_SITE_CASES // sites)
        raise refusal(place, what, remedy)
