"""Which rows of a log are the site's own: those of one area, feeder or sensor, and none that was cancelled."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from ...language import _, joined, ngettext
from ..delimited.cells import BLANKS, folded, lowered, quoted
from ..delimited.stamps import DAY_MINUTES, is_dated, is_timed, read_stamps
from ..delimited.table import Table
from .states import YES, is_state, sense_of

_SOURCE = re.compile(
    r"\b(area|zone|feeder|meter|site|location|region|district|province|county|ward|(sub)?station|suburb|town|city|village"
    r"|locality|localities|community|communities|facility|block|group|circuit|line|transformer|customer|quartier|secteur"
    r"|depart|compteur|poste|ville|commune|localite|ligne)s?\b"
)
_DEVICE = re.compile(r"\b(sensor|device|logger|respondent|account|capteur|imei|serial)s?\b|\w id$")
_OF_AN_EVENT = re.compile(
    r"cause|reason|type|note|comment|remar|status|fault|motif|nature|observation|count\b|number of"
)
_OFF_THE_SCHEDULE = (
    r"cancel+ed|cancel|postponed|rescheduled|withdrawn|called off|annulee?s?|reportee?s?|reprogrammee?s?"
)
_CANCELLED = re.compile(rf"(?!not? |non )((\w+ )?({_OFF_THE_SCHEDULE})\b.*|deleted|void)")
_EVERYWHERE = re.compile(r"(all|tous|toutes)( les)?( \w+)?")
_MARKED = (*YES, "1", "x")
_MOST_COLUMNS, _MOST_NAMED = 20, 8


def _are_numbers_of_things(sample: list[str]) -> bool:
    """Such as feeders 1 to 4. Readings take many values."""
    return all(map(str.isdecimal, sample)) and len(set(sample)) <= len(sample) / 2


def _overlap(table: Table, times: list[int], names: list[str]) -> bool:
    """Whether two sources were logged in the same days. One meter that took another's place is not."""
    if (dated := next((x for x in times if is_dated(table, x)), None)) is None:
        return True
    days = pd.Series(read_stamps(table, dated).minutes // DAY_MINUTES).groupby(list(map(lowered, names)))
    spans = days.agg(["min", "max"]).drop(list(BLANKS), errors="ignore").sort_values(["min", "max"])
    return bool((spans["min"] < spans["max"].cummax().shift()).any())


def _sources(table: Table) -> dict[int, list[str]]:
    """The columns that tell several sources apart, with their cells.

    Such a column is headed so, or else it is the reason why the times come more than once.
    """
    every = range(len(table.headings))
    times = [x for x in every if is_dated(table, x) or is_timed(table, x)]
    moments = list(zip(*(table.texts(x) for x in times), strict=True))
    are_repeated = len(set(moments)) < 0.75 * len(moments)
    found, has_spells = {}, len(times) > 1 and (len(times) > 2 or not any(is_timed(table, x) for x in times))
    for column in (x for x in every if x not in (*times, *table.chosen_by)):
        words, sample = table.words(column), table.sample(column)
        is_headed = (_SOURCE.search(words) or _DEVICE.search(words)) and not _OF_AN_EVENT.search(words)
        are_names = not all(map(is_state, sample))
        # Whole numbers under "Feeder" may be its states or its readings, and under "Block" the quarters of an hour.
        could_be_readings = "0" in sample or "block" in words or len(set(sample)) > _MOST_NAMED
        is_an_id = _DEVICE.search(words) and not (sense_of(words) or re.search(r"volt|power|\b[km]?wh?\b", words))
        may_count = is_an_id or has_spells or (are_repeated and not could_be_readings)
        is_counted = is_headed and may_count and _are_numbers_of_things(sample)
        if not ((is_headed and are_names) or is_counted or (are_repeated and are_names)):
            continue
        texts = table.texts(column)
        names = {x for x in map(lowered, set(texts)) if x not in BLANKS}
        explains = are_repeated and len(set(zip(moments, texts, strict=True))) > 0.99 * len(texts)
        if len(names) > 1 and (
            (explains and 2 * len(names) < len(texts)) or (is_headed and _overlap(table, times, texts))
        ):
            found[column] = texts
    return found


def _chosen(table: Table, wanted: list[str]) -> tuple[Table, list[str]]:
    """The rows that "area = North" asks for, and what else was asked."""
    rest = []
    for part in wanted:
        heading, equals, name = map(str.strip, part.partition("="))
        if not equals or part in table.headings:
            rest.append(part)
            continue
        remedy = _("Its columns are {columns}.", columns=table.labels(range(len(table.headings))))
        column = table.named(heading, range(len(table.headings)), remedy)[0]
        texts = table.texts(column)
        same = {x for x in set(texts) if folded(name) in map(folded, [x, *re.split(r"[,;/&]| and | et ", x)])}
        if not same:
            what = _("No row has {text} in {column}.", text=quoted(name), column=table.label(column))
            raise table.file.refuse(what, _("It has {names}.", names=_some(texts)))
        same |= {x for x in set(texts) if _EVERYWHERE.fullmatch(lowered(x))}
        table = replace(table.only([x in same for x in texts]), chosen_by=(*table.chosen_by, column))
    return table, rest


def _some(texts: list[str]) -> str:
    names = [quoted(x) for x, _count in Counter(filter(None, texts)).most_common(_MOST_NAMED + 1)]
    return joined([*names[:_MOST_NAMED], "…" * (len(names) > _MOST_NAMED)], ", ")


def of_one_source(table: Table, wanted: str | None, label: str) -> tuple[Table, str | None]:
    """One source's rows, and any column that `wanted` names besides. `label` is that of the input which chooses."""
    if wanted and "=" in wanted:
        table, rest = _chosen(table, [x.strip() for x in wanted.split(";") if x.strip()])
        wanted = "; ".join(rest) or None
    sources = _sources(table) if 1 < len(table.headings) < _MOST_COLUMNS else {}
    if sources:
        column = max(sources, key=lambda x: len(set(sources[x])))
        texts = sources[column]
        what = _(
            "The rows are of several places or meters: {column} has {names}.",
            column=table.label(column),
            names=_some(texts),
        )
        example = f"{table.headings[column]} = {next(filter(None, texts))}"
        remedy = _(
            "Fill “{label}” with the site's own, as in {example}. If every row is the site's, delete that column.",
            label=label,
            example=quoted(example),
        )
        raise table.file.refuse(what, remedy)
    return table, wanted


def not_cancelled(table: Table) -> Table:
    """A schedule keeps the outages that were called off."""
    is_out = np.zeros(len(table.rows), dtype=bool)
    for column in range(len(table.headings)) if 2 < len(table.headings) < _MOST_COLUMNS else ():
        texts, is_flag = table.texts(column), _CANCELLED.fullmatch(table.words(column).removeprefix("is "))
        out = {x for x in set(texts) if (lowered(x) in _MARKED if is_flag else _CANCELLED.fullmatch(lowered(x)))}
        is_out |= [x in out for x in texts]
    if is_out.all():
        raise table.file.refuse(_("Every row is marked as cancelled."), _("Give the outages that took place."))
    if count := int(is_out.sum()):
        told = ngettext(
            "{count:,} row is marked as cancelled, and is left out.",
            "{count:,} rows are marked as cancelled, and are left out.",
            count,
        )
        table.file.warnings.append(told)
    return table.only((~is_out).tolist()) if count else table
