"""The rows in which a user may type "find", and what marks a value that was found."""

from typing import Any

from ..errors import InputError, Place, refusal
from ..language import _, listed, quoted
from . import catalogue as a
from .kinds import Assumption
from .spellings import means

FIND = _("find")
SIZES = (a.capacity_kwp, a.battery_total_kwh, a.battery_count, a.generator_kw)
GRANTS = (a.grant, a.grant_per_connection)
PRICES = (a.tariff, a.tariff_factor, a.fixed_payment, *GRANTS)
FINDABLE = frozenset((*SIZES, *PRICES))


class Found(float):
    """A value that the run found. From then on it counts as typed."""


def says_find(value: Any) -> bool:
    return isinstance(value, str) and means(value, FIND)


def not_findable(assumption: Assumption, place: Place) -> InputError:
    remedy = _(
        "Type a number. On the sheet Assumptions, these can be found: {labels}.",
        labels=listed(quoted(x.label) for x in (*SIZES, *PRICES)),
    )
    return refusal(place, _('"{label}" cannot be found here.', label=assumption.label), remedy)


def asks_to_find(value: Any, assumption: Assumption, place: Place) -> bool:
    """Raises InputError if it is asked of a number that cannot be found."""
    if assumption.is_text or not says_find(value):
        return False
    if assumption not in FINDABLE:
        raise not_findable(assumption, place)
    return True
