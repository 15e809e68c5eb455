"""What each column of a list of sites is, by its heading. Lists come from agencies and GIS, with their own words."""

import difflib
import functools
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..assumptions import catalogue as a
from ..assumptions.company import OF_THE_COMPANY
from ..assumptions.kinds import Assumption
from ..assumptions.lists import sites
from ..assumptions.names import closest_assumption, find_assumption, suggest_assumption
from ..assumptions.schema import as_choice
from ..assumptions.site_columns import carried_key, counts_customers, site_column
from ..errors import Place, Problem
from ..language import _, in_every_language, joined, quoted
from ..parse.names import fold
from ..parse.numbers import read_number
from .headings import known_as, label_and_unit

_KINDS = "site|facility|village|settlement|community|locality|localite|school|ecole|clinic|hospital|minigrid|project"
_KINDS += "|projet|etablissement|structure|formationsanitaire|fosa|healthfacility|hf|fac|vill|cluster|place|location"
_AXES = {
    a.latitude_deg.key: ("lat(itud[eo]?)?", "y"),
    a.longitude_deg.key: ("(lon|long|lng|longitud[eo]?)", "x"),
}
_IN_DEGREES = "(deg|degrees|dd|dec|decimal|wgs|wgs84|gps|coord|coordinate)"
# The folded headings that may stand for a column, the surest first.
_OTHER_HEADINGS = {
    "name": [
        f"({_KINDS})(name|nam|n|nom)|(nameof|nom)(the|du|de|dela|del)?({_KINDS})",
        f"(?!site$)({_KINDS})",
        "site",
        f"({_KINDS}|object|osm|global)?(id|code|no|number)|fid|gid|uid|sn|n|numero",
        "town|city|ville|title|label|nameen|namefr",
    ],
    **{
        key: [
            f"(gps|site|facility|geo|centroid)?{word}{_IN_DEGREES}?",
            f"{axis}{_IN_DEGREES}|(point|coord|gps){axis}",
            axis,
        ]
        for key, (word, axis) in _AXES.items()
    },
}
_REMARKS = {"remark": "note", "remarks": "note", "source": ""}  # a list's source is carried through
_ARRAY_UNIT = re.compile(r"(?<!/)(?<!per )\b[km]w[pc]\b")


class Heading(NamedTuple):
    """A column's heading, and some of its filled cells."""

    text: str
    place: Place
    sample: Sequence[Any] = ()


class SiteColumn(NamedTuple):
    """What a column fills in each site's row."""

    key: str
    like: Assumption
    unit: str = ""
    picks_sun: bool = False  # "Site" gives the names, which may be those of rows of monthly sun too


def _number(cell: Any) -> float | None:
    if isinstance(cell, str):
        return min(found.readings, key=abs) if (found := read_number(cell)) and len(found.unit) < 6 else None
    return cell if isinstance(cell, int | float) and not isinstance(cell, bool) else None


@functools.cache
def _own_columns() -> dict[str, str]:
    """The columns that are no assumption, by their folded headings."""
    return known_as({name: x.label for name, x in sites.columns.items()}) | _REMARKS


def _declared(text: str) -> SiteColumn | None:
    """The column that a heading names by its own label or key."""
    label, unit = (text, "") if find_assumption(text) else label_and_unit(text)
    own = _own_columns().get(fold(label))
    like = sites[own] if own else find_assumption(label)
    return SiteColumn(own or like.key, like, unit) if like and like not in a.PRESENTATION else None


def _sureness(key: str, heading: Heading) -> int | None:
    """0 is the surest. X and Y may be metres on a map's grid."""
    folded, patterns = fold(label_and_unit(heading.text)[0]), _OTHER_HEADINGS[key]
    is_in_metres = folded in ("x", "y") and any(abs(_number(x) or 0) > 180 for x in heading.sample)
    return None if is_in_metres else next((n for n, x in enumerate(patterns) if re.fullmatch(x, folded)), None)


def has_names(texts: Sequence[str]) -> bool:
    """Whether these headings have one for the sites' names, besides any that picks a row of monthly sun."""
    return any(
        column.key == "name" if (column := _declared(x)) else _sureness("name", Heading(x, Place())) is not None
        for x in texts
    )


def known_headings(texts: Sequence[str]) -> int:
    """How many of a row's cells are headings of a list of sites. 0 unless they give a name, or both coordinates."""
    keys = {x.key for x in map(_declared, texts) if x}
    is_named = "name" in keys
    keys |= {key for key in _OTHER_HEADINGS for x in texts if _sureness(key, Heading(x, Place())) is not None}
    return len(keys) if is_named or (len(texts) > 1 and ("name" in keys or keys >= _AXES.keys())) else 0


def _could_be(like: Assumption, sample: Sequence[Any]) -> bool:
    if like.is_text:
        return not sample or any(as_choice(like, str(x)) in like.choices for x in sample)
    return 2 * sum(_number(x) is not None for x in sample) >= len(sample)


def _is_a_slip(label: str, meant: Assumption) -> bool:
    """A list has many headings of its own, so only a near miss counts. No column can be meant for the company's."""
    names = (fold(x) for name in (meant.key, meant.label, *meant.synonyms) for x in in_every_language(name))
    likeness = max(difflib.SequenceMatcher(None, fold(label), x).ratio() for x in names)
    return meant not in a.PRESENTATION and likeness >= (0.9 if meant in OF_THE_COMPANY else 0.8)


def _doubt(heading: Heading, keys: set[str]) -> Problem | None:
    """A heading that may be a slip for an assumption's is not carried through unasked."""
    label = label_and_unit(heading.text)[0]
    if not ((meant := closest_assumption(label)) and _is_a_slip(label, meant)):
        is_a_size = _ARRAY_UNIT.search(heading.text.lower().replace("_", " "))
        meant, label = a.capacity_kwp if is_a_size else None, a.capacity_kwp.label
    is_known = counts_customers(heading.text) or fold(heading.text).startswith("info")
    if is_known or not meant or meant.key in keys or not _could_be(meant, heading.sample):
        return None
    what = _('The column "{heading}" is not known.', heading=heading.text[:60])
    other = _('If not, start its heading with "Info", and it is only carried through.')
    return Problem(heading.place, what, joined([suggest_assumption(label), other]))


def site_columns(headings: Mapping[int, Heading], problems: list[Problem]) -> dict[int, SiteColumn]:
    """What each column is. One with a problem is left out."""
    found, others = dict[int, SiteColumn](), dict[int, Heading]()
    for at, heading in headings.items():
        column = _declared(heading.text)
        earlier = next((headings[n] for n, x in found.items() if column and x.key == column.key), None)
        if not column or (earlier and column.key == "note"):
            others[at] = heading
        elif earlier:
            what = _(
                'The heading "{heading}" repeats {cell}.',
                heading=heading.text,
                cell=earlier.place.cell or quoted(earlier.text),
            )
            problems.append(Problem(heading.place, what, _("Keep one such column, or rename the other.")))
        elif column.like in OF_THE_COMPANY:
            what = _('"{label}" belongs to the company, so it cannot differ between sites.', label=column.like.label)
            remedy = _("Remove the column, and fill it among the study's assumptions.")
            problems.append(Problem(heading.place, what, remedy))
        elif column.like.choices and not _could_be(column.like, heading.sample):
            what = _(
                'The column "{heading}" is read as the assumption "{label}", which must be one of: {choices}.',
                heading=heading.text[:60],
                label=column.like.label,
                choices=joined(map(column.like.worded, column.like.choices), ", "),
            )
            problems.append(Problem(heading.place, what, _('If it is not, start its heading with "Info".')))
        else:
            found[at] = column
    for key in (key for key in _OTHER_HEADINGS if all(x.key != key for x in found.values())):
        free = others | {at: headings[at] for at, x in found.items() if x.like is a.site}
        if sure := {at: n for at, x in free.items() if (n := _sureness(key, x)) is not None}:
            at = min(sure, key=sure.__getitem__)
            found[at] = SiteColumn(
                key, site_column(key), label_and_unit(headings[at].text)[1], others.pop(at, None) is None
            )
    keys = {x.key for x in found.values()}
    for at, heading in others.items():
        is_beside_a_coordinate = any(x in found and found[x].key in _AXES for x in (at - 1, at + 1))
        letters = {str(x).strip().upper() for x in heading.sample}
        if is_beside_a_coordinate and letters & {*"SWO"} and (letters <= {*"NS"} or letters <= {*"EWO"}):
            what = _("This column seems to give the hemispheres of the coordinates.")
            problems.append(Problem(heading.place, what, _("Put each letter in its coordinate's cell, as in 18.8 S.")))
            continue
        if problem := _doubt(heading, keys):
            problems.append(problem)
            continue
        texts = (heading.text, *(f"{heading.text} ({n})" for n in range(2, len(headings) + 1)))
        keys.add(key := next(x for x in map(carried_key, texts) if x not in keys))
        found[at] = SiteColumn(key, site_column(key))
    return dict(sorted(found.items()))
