"""Which formulas have a meaning for a portfolio as a whole: those made only of sums and of the company's own inputs."""

from collections import defaultdict
from collections.abc import Iterable

from ..assumptions import catalogue as a
from ..assumptions.company import OF_THE_COMPANY
from ..assumptions.kinds import Assumption
from ..assumptions.lists import yearly_overrides
from ..declare import Data
from ..formula.expression import Expr, Values

_YEARLY = [
    yearly_overrides[name]
    for name in ("inflation", "exchange_rate", "tax_rate", "depreciation_share", "repayment_share")
]
_OVERHEAD_INDEX = (a.om_escalation, a.om_foreign_share, a.om_foreign_escalation, a.om_factor)
_OF_THE_POOL = {*OF_THE_COMPANY, *_YEARLY, *_OVERHEAD_INDEX}


def is_of_a_site(node: Expr) -> bool:
    return isinstance(node, Assumption | Data) and node not in _OF_THE_POOL


def of_sites_alone(roots: Iterable[Expr], values: Values) -> set[Expr]:
    """All that the roots are made of which reads something that may differ between sites."""
    users: dict[Expr, list[Expr]] = defaultdict(list)
    stack = list(dict.fromkeys(roots))
    seen = set(stack)
    while stack:
        node = stack.pop()
        for part in node.dependencies(values):
            users[part].append(node)
            if part not in seen:
                seen.add(part)
                stack.append(part)
    stack = list(found := set(filter(is_of_a_site, seen)))
    while stack:
        for user in users[stack.pop()]:
            if user not in found:
                found.add(user)
                stack.append(user)
    return found
