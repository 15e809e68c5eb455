"""Which column of a meter file is the site's whole load. Where that is in doubt, the user is asked."""

import re
from typing import Literal

import numpy as np

from ...language import _
from ..delimited.energy import energy_unit, energy_values, has_other_unit
from ..delimited.table import Table
from ..series.sums import keeps_rising

Kind = Literal["other", "peak", "part", "supply", "bought", "load", "unnamed"]

_SOURCE = r"(solar|pv|batter\w*|grid|gen\w*|inverter|reseau|solaire)"
# The first that a column's words match gives its kind.
_KINDS: dict[Kind, str] = {
    "other": r"reacti|apparen|\bk?va(r|h|rh)?\b|volt|\btension|current|courant|intensite|frequen|\bhz\b|factor|facteur"
    r"|\bpf\b|\bcos|price|prix|\bcout|montant|amount|temp(?!s)|\bsoc\b|%|m2|irradia|status|\betat\b|availab|quality"
    r"|\bid\b|\bflag|contract|souscri|sanction|forecast|prevision",
    "part": rf"self.?(consum|use|suffic)|auto.?conso|eigenverbrauch|direct|{_SOURCE} ?(to|vers|->|2) "
    r"|(from|by|via|depuis) (the )?(solar|pv|batter|gen|storage)|(load|consum\w*) from"
    r"|\b(l|ph|phase|t|rate|tariff?|register|tod|tou|zone) ?[1-8]\b|\bphase [abcryt]\b|\b[abcry].?phase"
    r"|off.?peak|on.?peak|shoulder|\bpeak.*wh\b|\bh[pc]\b|heures? (pleine|creuse|de pointe)|\bnight|\bnuit"
    r"|backup|\beps\b|critical|essential|secour|sub.?meter",
    "peak": r"\bmax|peak|pointe|\bcrete|\bmdi?\b|(?<!\d )\bmin(i|imum|imale?)?\b|highest|lowest",
    "supply": r"solar|solaire|\bpv|export|genera|genset|\bgroupe|diesel|produc|yield|inject|einspeis|feed|batter"
    r"|discharg|\bwind|\bto grid|\bsold|received|\b[ap]-(?!\w)",
    "bought": r"import|purchas|bought|bezug|soutir|achat|\bgrid\b|reseau|\bnet\b|residu|delivered|\b[ap]\+",
    "load": r"consum|conso|load|demand|usage|verbrauch|carga|\bsite\b|house|\bhome\b|building",
}
_AGREEMENT = 0.02


def _kind(table: Table, column: int) -> Kind:
    words = table.words(column)
    if has_other_unit(table, column) and not energy_unit(table, column):
        return "other"
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, words)), "unnamed")


def _total_kwh(table: Table, column: int, step_minutes: int) -> float:
    """Over the whole file. A column with no unit is taken to be in kWh."""
    values, unit = energy_values(table, column), energy_unit(table, column)
    total = np.nanmax(values) - np.nanmin(values) if keeps_rising(values) else np.nansum(np.abs(values))
    return float(total * (unit.kwh(step_minutes) if unit else 1))


def _why_not(table: Table, column: int, kind: Kind) -> str:
    label = table.label(column)
    return {
        "other": _("{column} is not in watts or watt-hours.", column=label),
        "peak": _("{column} is the highest or lowest power in each interval, not the consumption.", column=label),
        "part": _("{column} is only a part of the consumption.", column=label),
        "supply": _("{column} is energy that is made, stored or exported, not the consumption.", column=label),
        "bought": _("{column} is only what is bought, and the site also has a supply of its own.", column=label),
    }.get(kind, "")


def load_columns(table: Table, columns: list[int], step_minutes: int, wanted: str | None) -> list[int]:
    """Those that the user names, to be added; or else the only one that can be the whole load."""
    mend = _(
        "Fill “Meter file column” with one of: {columns}. To add several, put + between them.",
        columns=table.labels(columns),
    )
    kinds = {column: _kind(table, column) for column in columns}
    totals = {c: _total_kwh(table, c, step_minutes) for c in columns if kinds[c] not in ("other", "peak")}
    flows = [c for c in totals if totals[c] > 0]
    has_supply = any(
        kinds[c] == "supply" or re.search(f"self|auto|{_SOURCE}", table.words(c))
        for c in flows
        if kinds[c] in ("supply", "part")
    )
    if not has_supply:  # then all that is used is bought
        kinds = {c: "load" if kind == "bought" else kind for c, kind in kinds.items()}
    if wanted:
        chosen = table.named(wanted, columns, mend)
        for column in chosen:
            is_doubtful = kinds[column] in ("other", "peak") or len(chosen) == 1
            if is_doubtful and (why := _why_not(table, column, kinds[column])):
                table.file.warnings.append(_("{doubt} It is read as the load only because you named it.", doubt=why))
        return chosen

    possible = [c for c in totals if kinds[c] in ("load", "unnamed")]
    possible = [c for c in possible if kinds[c] == "load" or energy_unit(table, c)] or possible  # not a meter's number
    if not possible and len(columns) == 1:
        raise table.file.refuse(
            _why_not(table, columns[0], kinds[columns[0]]),
            _(
                "Export the whole consumption, as plain numbers. If this column is that, name it in “Meter file"
                " column”."
            ),
        )
    if not possible:
        raise table.file.refuse(_("No column is headed as the site's whole consumption."), mend)
    best = min(possible, key=lambda c: (kinds[c] != "load", keeps_rising(energy_values(table, c))))
    parts = [totals[c] for c in flows if kinds[c] in ("part", "bought")]
    is_sure = all(abs(totals[c] - totals[best]) <= _AGREEMENT * totals[best] for c in possible)
    is_sure &= max(parts, default=0) <= (1 + _AGREEMENT) * totals[best]
    if kinds[best] == "unnamed" and (parts or has_supply):  # beside parts, only their sum is plainly the whole
        is_sure &= abs(sum(parts) - totals[best]) <= _AGREEMENT * totals[best]
    if not is_sure:
        raise table.file.refuse(_("Several columns could be the consumption."), mend)
    return [best]
