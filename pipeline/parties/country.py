"""The country: is solar worth its cost, and is it the best use of the money?"""

from ..appraisals.economic import APPRAISAL, alt, solar
from ..assumptions import catalogue as a
from ..costs import alternative
from ..language import _
from .party import Party

party = Party("country", _("The country"), APPRAISAL.is_chosen)
_enpv = solar.enpv["country"]

party.requires(
    *("enpv", "ENPV at {rate}", _enpv, "≥", 0, "the ENPV is {figure}"), rate=a.economic_discount_rate, of_each_site=True
)
party.requires(
    *("best_use", "ENPV, against the alternative plant's", _enpv, "≥", alt.enpv["country"]),
    "the alternative plant does better for the country",
    only=alternative.IS_TYPED,
    of_each_site=True,
)
