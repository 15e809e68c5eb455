"""The customers: does every class pay less than it otherwise would, and is it served?"""

from ..appraisals.hybrid import measures as m
from ..appraisals.hybrid.retail import BILLS_CUSTOMERS, buys, class_alternative, class_price
from ..assumptions import catalogue as a
from ..formula.expression import ALWAYS, StudyCondition
from ..formula.functions import NONE, flag, given, where
from ..formula.returns import if_any
from ..formula.series import highest, total
from ..language import _
from ..site import customers
from ..units import COUNT, FLAG, PRICE
from .party import Party

party = Party("customers", _("The customers"), BILLS_CUSTOMERS)
line, helper_line = party.section.line, party.section.helper_line

_gap = helper_line(
    "class_gap", "Tariff less the alternative", PRICE, if_any(class_alternative, class_price - class_alternative)
)
_is_compared = helper_line("class_compared", "Has an alternative", FLAG, flag(given(_gap)))
_is_not = helper_line("class_not_compared", "Lacks an alternative", FLAG, flag(buys & ~given(_gap)))
_dearer = helper_line(
    "class_paying_more",
    "Customers who pay no less",
    COUNT,
    where(given(_gap), flag(_gap >= -1e-9 * (1 + class_alternative)) * customers.class_count, 0),
)
paying_more = line("paying_more", "Customers who pay no less than their alternative", COUNT, total(_dearer))

# The class that gains least stands for all. While none has an alternative, the dearest does.
_worst_gap = line(
    "worst_gap", "Highest tariff less its alternative", PRICE, where(total(_is_compared) > 0, highest(_gap), NONE)
)
_if_worst = helper_line(
    "class_price_if_worst",
    "Tariff of the class that gains least",
    PRICE,
    where(given(_worst_gap), where(given(_gap) & (_gap >= _worst_gap), class_price, 0), class_price),
)
_worst = line("worst_price", "Levelised tariff of the class that gains least", PRICE, highest(_if_worst))
party.requires(
    "price",
    "Levelised tariff with any VAT, for the worst class",
    _worst,
    "<",
    line("worst_alternative", "Levelised alternative of that class", PRICE, if_any(_worst_gap, _worst - _worst_gap)),
    "{paying} of the {all} customers pay as much as they otherwise would, or more",
    holds=paying_more.equals(0),
    lacks=(paying_more.equals(0) & ((total(_is_not) > 0) | ~given(_worst_gap)), a.alternative_price),
    blanks={"paying": paying_more, "all": customers.connections},
    of_each_site=True,
)


def is_served(party: Party, only: StudyCondition = ALWAYS) -> None:
    party.expects(
        *("service", "Load unserved", m.unserved_share, "≤", m.MOST_UNSERVED),
        "{figure} of the load goes unserved, and {worst} in the worst year",
        arises=given(m.unserved_share),
        blanks={"worst": m.worst_share},
        of_each_site=True,
        only=only,
        is_alarm=True,
    )


is_served(party)
