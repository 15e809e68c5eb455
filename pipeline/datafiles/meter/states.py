"""What a log's cells and headings say of the grid: whether it is on or off."""

import re
from typing import Literal

import numpy as np

from ...language import _
from ..delimited.cells import BLANKS, is_number, lowered, quoted
from ..delimited.energy import energy_unit, energy_values
from ..delimited.table import Table

Sense = Literal["outages", "supply"]  # what a 1 marks

_OFF = re.compile(
    r"\b(off(line)?|down(time)?|outages?|cuts?|black ?outs?|fail\w*|faults?|breakdowns?|lost|loss|trip\w*|stop\w*|gone"
    r"|unavailab\w*|interrupt\w*|disconnect\w*|(load ?)?shed\w*|absen\w*|arret|coupe\w*|coupures?|pannes?|defauts?"
    r"|(un|de ?-?)(powered|energi[sz]ed)|dead|dark|power ?out|manque|delest\w*|eteint\w*|indispo\w*|hors \w+)\b"
)
_ON = re.compile(
    r"\b(on(line)?|up(time)?|ok|back|normal|availab\w*|supply|supplied|presen\w*|restor\w*|resum\w*|return\w*"
    r"|energi[sz]ed|(re)?connected|marche|retour|retabli\w*|remise|dispo\w*|allume\w*|alimente\w*|sous tension"
    r"|en service|fourniture|powered|live|(has|have|with) (power|electricity|grid))\b"
)
_POWER = re.compile(r"\b(power|electricity|grid|mains|light|courant|reseau|secteur)\b")
_NOT = re.compile(r"\b(no|not|non|sans|pas|without)\b")
_OVER = re.compile(r"\b(end(ed)?|clear\w*|over|restor\w*|fin|terminee?)\b")  # of an outage
_BARE = ("on", "off", "marche", "arret")  # which say nothing of what it is that is on
YES, NO = ("yes", "y", "true", "t", "oui", "vrai"), ("no", "n", "false", "f", "non", "faux")
_VOLTAGE = re.compile(r"volt|(?<!sous )(?<!hors )tension|\b(k?v|vac|vrms|v ?[123abc]n?)\b")
_GRID = re.compile(r"grid|mains|utility|reseau|secteur")
_STANDBY = re.compile(r"\bgen|\bdg\b|groupe|diesel|batter|inverter|onduleur|solar|backup|secours|\bpv\b|\bdc\b")
_NOT_THE_GRIDS = re.compile(r"out|load|sortie|bus|bat|pv|eps|ups")  # of voltages
_PHASE = re.compile(r"\d+|\b(v|u)?[abcryt]n?\b|(?<=v)(min|max|avg)|\b(min|max|avg|mean)\b")
_LEGENDS = (
    re.compile(r"\b(?P<words>[a-z][a-z ]*?) ?= ?(?P<digit>[01])\b(?! ?[=:])"),
    re.compile(r"\b(?P<digit>[01]) ?(?:[=:-]|if|si|for|means) ?(?P<words>[a-z ]+)"),
)
_OPPOSITE: dict[Sense, Sense] = {"outages": "supply", "supply": "outages"}


def is_of_standby(words: str) -> bool:
    """Whether lowered words speak of a generator or a battery, which runs when the grid does not."""
    return bool(_STANDBY.search(words))


def sense_of(words: str) -> Sense | None:
    """Whether lowered words speak of outages or of supply. "Supply cut" is of outages, and "on/off" of neither."""
    if re.search(r"\b(on ?/? ?off|off ?/? ?on|marche ?/? ?arret)\b", words):
        return None
    is_denied = bool(_NOT.search(words))
    sense: Sense
    if _OFF.search(words):
        sense = "supply" if _OVER.search(words) else "outages"
    elif _ON.search(words) or (is_denied and _POWER.search(words)):
        sense = "supply"
    else:
        return None
    return _OPPOSITE[sense] if is_denied != is_of_standby(words) else sense


def _legend(text: str, subject: Sense | None) -> set[Sense | None]:
    """What a 1 marks, by each entry of a legend such as "1 = on". A yes or a no is about the `subject`."""
    found: set[Sense | None] = set()
    for entry in next(filter(None, (list(x.finditer(text)) for x in _LEGENDS)), []):
        words = entry["words"].strip()
        sense = subject if words in YES else subject and _OPPOSITE[subject] if words in NO else sense_of(words)
        found.add(sense if entry["digit"] == "1" else sense and _OPPOSITE[sense])
    return found


def sense_of_ones(table: Table, column: int) -> Sense | None:
    """What a 1 marks, from a legend in the heading or above the table, or else from the heading's words.

    None if there is doubt.
    """
    words = table.words(column)
    if is_of_standby(words):
        return None
    if _POWER.fullmatch(words) and all(lowered(text) in (*YES, *NO) for text in table.sample(column)):
        return "supply"
    subject = sense_of(re.split(r"[(\[]", words)[0])
    if found := _legend(words, subject):
        found -= {None}
    else:
        found = _legend(table.file.preamble(table.preamble_lines), None) - {None} or {sense_of(words)}
    return found.pop() if len(found) == 1 else None


def _flag(text: str) -> float | None:
    """1 for a word of yes or of supply, and 0 for its opposite."""
    if text in BLANKS:
        return np.nan
    if text in YES or text in NO:
        return float(text in YES)
    return {"supply": 1.0, "outages": 0.0, None: None}[sense_of(text.replace("_", " "))]


def is_state(text: str) -> bool:
    return is_number(text) or _flag(lowered(text)) is not None


def is_worded(table: Table, column: int) -> bool:
    """Whether its cells themselves say that the grid is on or off."""
    return any(not is_number(text) and lowered(text) not in (*YES, *NO) for text in table.sample(column))


def is_doubtful(table: Table, column: int) -> bool:
    """ON under "Outage" or under "Generator" may well mean that the grid is off."""
    words = table.words(column)
    is_bare = all(lowered(text) in _BARE for text in table.sample(column))
    return is_bare and (sense_of(words) == "outages" or is_of_standby(words))


def state_values(table: Table, column: int) -> np.ndarray:
    """Numbers as they are, and words as 1 or 0."""
    if all(map(is_number, table.sample(column))):
        return energy_values(table, column)
    texts = table.texts(column)
    flags = {text: _flag(lowered(text)) for text in dict.fromkeys(texts)}
    for text in (text for text, flag in flags.items() if flag is None):
        what = _(
            "{text} in {column} does not say whether the grid is on or off.",
            text=quoted(text),
            column=table.label(column),
        )
        raise table.refuse(texts.index(text), what, _("Write ON or OFF, or leave the cell empty."))
    return np.array([flags[text] for text in texts], dtype=float)


def usual_voltage(table: Table, column: int, values: np.ndarray) -> float | None:
    """The grid's usual voltage.

    None unless the values are voltages: by their heading, or as they keep near one of the mains' or near zero.
    """
    known = values[np.isfinite(values)]
    if not len(known) or np.isin(known, (0, 1)).all():
        return None
    usual = float(np.median(known[known >= np.quantile(known, 0.995) / 2]))
    is_steady = np.mean((known < usual / 10) | (np.abs(known / usual - 1) < 0.3)) > 0.9 if usual > 0 else False
    is_unnamed = not re.search(r"\b[km]?wh?\b|load|consum|conso|power|puissance", table.words(column))
    return usual if _VOLTAGE.search(table.words(column)) or (is_unnamed and is_steady and 100 <= usual <= 440) else None


def grid_columns(table: Table, columns: list[int], wanted: str | None) -> list[int]:
    """The one column of the grid's state, or those of its phases' voltages."""
    remedy = _("Fill “Outage file column” with one of: {columns}.", columns=table.labels(columns))
    if wanted:
        return table.named(wanted, columns, remedy)
    if len(columns) == 1:
        return columns
    headings = [table.headings[column] for column in columns]
    if all(map(str.isdecimal, headings)) and (np.diff(list(map(int, headings))) == 1).all():
        told = _("The columns are numbered, so each is taken to be a year, and only the last is used.")
        table.file.warnings.append(told)
        return columns[-1:]
    own = [c for c in columns if not is_of_standby(table.words(c)) and not energy_unit(table, c)]
    flags = [c for c in own if all(not is_number(x) or re.fullmatch(r"[01]([.,]0*)?", x) for x in table.sample(c))]
    named = [c for c in flags if sense_of_ones(table, c) or _GRID.search(table.words(c)) or is_worded(table, c)]
    volts = [c for c in own if c not in flags and _VOLTAGE.search(table.words(c))]
    volts = [c for c in volts if _GRID.search(table.words(c))] or [
        c for c in volts if not _NOT_THE_GRIDS.search(table.words(c))
    ]
    if volts:  # a status that does not speak of the grid may be the logger's own
        named = [c for c in named if sense_of_ones(table, c) or _GRID.search(table.words(c))]
    if len(named) == 1:
        return named
    if not named and len({_PHASE.sub("", table.words(c)) for c in volts}) == 1:
        return volts
    if named or volts or len(flags) > 1:
        raise table.file.refuse(_("Several columns could be the state of the grid."), remedy)
    raise table.file.refuse(_("No column is headed as the state of the grid, or as its voltage."), remedy)
