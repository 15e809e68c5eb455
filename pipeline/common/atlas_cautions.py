"""What a reader must know of a sun that comes from the atlas."""

from collections.abc import Callable

from ..assumptions import catalogue as a
from ..declare import Caution
from ..formula.expression import StudyCondition, Values, as_expr
from ..hourly import atlas
from ..language import _
from ..plant.sun import FROM_ATLAS, atlas_places, sun

SCREENING = _(
    "The sun is from a coarse atlas, for screening only; the command python -m pipeline sun downloads better data."
)


def _lies(where: Callable[[float, float], bool]) -> StudyCondition:
    """Of one site, so that a portfolio names those that do."""

    def holds(values: Values) -> bool:
        return any(where(*place) for place in atlas_places(values.get(sun.key)))

    return StudyCondition("the place is one where the atlas misleads", holds)


CAUTIONS = (
    Caution(
        applies=as_expr(1),
        what=lambda f: _(
            "The sun is from a coarse atlas, and is good for screening only: a year's total can be 10% out."
        ),
        remedy="With a connection, the command python -m pipeline sun downloads better data. Or name a solar file.",
        about=(a.latitude_deg,),
        only=FROM_ATLAS,
    ),
    Caution(
        applies=as_expr(1),
        what=lambda f: _("In and near the Himalaya the atlas can give 20% too much sun, so do not rely on it here."),
        remedy="Download the sun of this place, or name a solar file.",
        about=(a.latitude_deg,),
        only=_lies(atlas.is_in_himalaya),
        instead=lambda f: (_("With that excess taken out"), {a.yield_factor.key: f[a.yield_factor] / 1.2}),
        weight=3,
    ),
    Caution(
        applies=as_expr(1),
        what=lambda f: _("The coordinates are far out at sea, so the sun is probably that of the wrong place."),
        remedy="Check their order and their signs: south and west are negative.",
        about=(a.latitude_deg,),
        only=_lies(atlas.is_far_at_sea),
        weight=5,
    ),
)
