"""Which column of a meter file is the site's whole load. Where that is in doubt, the user is asked."""

import re
from typing import Literal

import numpy as np

from ...language import _
from ..delimited.cells import leading_number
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
    "part": r"self.?(consum|use|suffic)|auto.?conso|eigenverbrauch|own (consum|use)|propre|direct"
    rf"|{_SOURCE} ?(to|vers|->|2) "
    r"|(from|by|via|depuis) (the )?(solar|pv|batter|gen|storage)|(load|consum\w*) from"
    r"|\b(l|ph|phase|t|rate|tariff?|register|tod|tou|zone) ?[1-8]\b|\bphase [abcryt]\b|\b[abcry].?phase"
    r"|off.?peak|on.?peak|shoulder|\bpeak.*wh\b|\bh[pc]\b|heures? (pleine|creuse|de pointe)|\bnight|\bnuit"
    r"|backup|\beps\b|critical|essential|secour|sub.?meter",
    "peak": r"\b[ps]?max|atteinte|peak|pointe|\bcrete|\bmdi?\b|(?<!\d )\bmin(i|imum|imale?)?\b|highest|lowest",
    "supply": r"solar|solaire|\bpv|export|genera|genset|\bdg\b|\bgroupe|diesel|produc|yield|inject|einspeis|feed|batter"
    r"|discharg|\bwind|\bto grid|\bsold|received|\b[ap]-(?!\w)",
    "bought": r"import|purchas|bought|bezug|soutir|achat|\bgrid\b|reseau|\bnet\b|residu|delivered|\b[ap]\+",
    "load": r"consum|conso|load|demand|usage|verbrauch|carga|\bsite\b|house|\bhome\b|building",
}
# A heading made only of these does not say "Lighting", "Night" or "Utility", as that of a part would.
_PLAIN_WORDS = re.compile(
    r"consum\w*|conso\w*|load|demand|usage|verbrauch|carga|site|house\w*|home|building|total\w*|activ\w*|real|energ\w*"
    r"|power|puissance|electri\w*|mean|average|avg|moyenne|values?|interval|hourly|ac|of|in|de|du|[km]?wh?|k"
)
_EXPORT = re.compile(r"export|inject|einspeis|feed|\bto grid|\bsold|received|\b[ap]-(?!\w)")
_ENERGY = re.compile(r"energ|\bunits\b")
_BACKUP = re.compile(r"backup|\beps\b|secour")
_MULTIPLIER = re.compile(r"\b(e?mf|multiplying factor|multiplier|[cp]t ratio|coefficient de lecture)\b")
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


def _is_plain(table: Table, column: int) -> bool:
    words = re.findall(r"[a-z]+", table.words(column))
    return "total" in words or all(map(_PLAIN_WORDS.fullmatch, words))


def _is_only_a_side(table: Table, load: int, supplies: list[int]) -> bool:
    """Whether a "consumption" is just what a net meter buys, or just what the site takes of its own output."""
    if supplies and all(_EXPORT.search(table.words(column)) for column in supplies):
        return True
    used = energy_values(table, load)
    made = [energy_values(table, c) for c in supplies if not _EXPORT.search(table.words(c))]
    return any(np.mean(x == 0) > 0.2 and not np.nansum(used[x == 0]) for x in made)


def _warn_of_multiplier(table: Table, columns: list[int]) -> None:
    """The file does not say whether it has been applied."""
    above = table.file.preamble(table.preamble_lines)
    stated = [above[x.end() :] for x in _MULTIPLIER.finditer(above)]
    stated += [table.sample(c)[0] for c in columns if _MULTIPLIER.search(table.words(c))]
    factors = [leading_number(text.lstrip(" :=,;")) for text in stated]
    if factor := next((x for x in factors if x and x != 1), None):
        table.file.warnings.append(
            _(
                "The file gives a multiplying factor of {factor:g}. The readings are taken as they stand: if it has"
                " not been applied, multiply them by it.",
                factor=factor,
            )
        )


def load_columns(table: Table, columns: list[int], step_minutes: int, wanted: str | None) -> list[int]:
    """Those that the user names, to be added; or else the only one that can be the whole load."""
    remedy = _(
        "Fill “Meter file column” with one of: {columns}. To add several, put + between them.",
        columns=table.labels(columns),
    )
    _warn_of_multiplier(table, columns)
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
        chosen = table.named(wanted, columns, remedy)
        for column in chosen:
            is_doubtful = kinds[column] in ("other", "peak") or len(chosen) == 1
            if is_doubtful and (why := _why_not(table, column, kinds[column])):
                table.file.warnings.append(_("{doubt} It is read as the load only because you named it.", doubt=why))
        if len(chosen) > 1 and 0 < sum("total" in table.words(column) for column in chosen) < len(chosen):
            table.file.warnings.append(
                _("{columns} are added, although one is already a total.", columns=table.labels(chosen))
            )
        return chosen

    possible = [c for c in totals if kinds[c] in ("load", "unnamed")]
    headed = [c for c in possible if kinds[c] == "load" or energy_unit(table, c) or _ENERGY.search(table.words(c))]
    possible = headed or possible  # not a meter's number
    if not possible and len(columns) == 1:
        raise table.file.refuse(
            _why_not(table, columns[0], kinds[columns[0]]),
            _(
                "Export the whole consumption, as plain numbers. If this column is that, name it in “Meter file"
                " column”."
            ),
        )
    if not possible:
        raise table.file.refuse(_("No column is headed as the site's whole consumption."), remedy)
    is_total = {c: keeps_rising(energy_values(table, c)) for c in possible}
    best = min(possible, key=lambda c: (kinds[c] != "load", is_total[c]))
    parts = [totals[c] for c in flows if kinds[c] in ("part", "bought")]
    is_sure = all(abs(totals[c] - totals[best]) <= _AGREEMENT * totals[best] for c in possible)
    # The same load may stand as power, as energy and as a total. Two of one form are two loads, such as phases.
    forms = {(energy_unit(table, c), is_total[c]) for c in possible}
    supplies = [c for c in flows if kinds[c] == "supply"]
    is_sure &= len(forms) == len(possible) and not _is_only_a_side(table, best, supplies)
    is_sure &= max(parts, default=0) <= (1 + _AGREEMENT) * totals[best]
    if parts or has_supply:  # beside these, the whole is headed as the load, or else is the sum of the parts
        is_sum = abs(sum(parts) - totals[best]) <= _AGREEMENT * totals[best]
        is_sure &= _is_plain(table, best) and (kinds[best] == "load" or is_sum)
        # An inverter's "load" may or may not include its backup circuit.
        is_sure &= "total" in table.words(best) or not any(_BACKUP.search(table.words(c)) for c in flows)
    if not is_sure:
        raise table.file.refuse(_("Several columns could be the consumption."), remedy)
    return [best]
