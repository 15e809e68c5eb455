"""Units as people type them, and the factor that takes a figure from such a unit to the declared one."""

import functools
import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from .. import units
from ..language import _
from ..units import HOURS
from .names import unaccented
from .numbers import tidy

# The words for each size of each dimension. "mil" is left out: it is a thousand in Spanish, and a million in English.
_SIZES: dict[str, dict[float, str]] = {
    "scale": {
        1e3: "thousand thousands 000 000s k mille millier milliers miles",
        1e5: "lakh lakhs",
        1e6: "million millions millon millones m mn mm mio",
        1e7: "crore crores",
        1e9: "bn billions billion milliard milliards md mds",
    },
    "money": {1: "currency devise devises monnaie moneda", 0.01: "cent cents c ct cts ¢ centime centimes paise"},
    "share": {1: "fraction ratio decimal", 0.01: "% percent pourcent pourcentage pct", 1e-4: "bp bps"},
    "time": {
        1: "year years yr yrs y a an ans annee annees ano anos annum",
        1 / 12: "month months mo mois mes meses",
        1 / 365: "day days d jour jours j dia dias",
        1 / HOURS: "hour hours h hr heure heures hora horas",
    },
    "energy": {1e-3: "wh", 1: "kwh", 1e3: "mwh", 1e6: "gwh", 1 / 3.6: "mj", 1e3 / 3.6: "gj"},
    "power": {
        size: " ".join(prefix + kind for kind in ("w", "wp", "wc", "wdc", "wac", "we"))
        for size, prefix in ((1e-3, ""), (1, "k"), (1e3, "m"), (1e6, "g"))
    },
    "area": {1: "m2 sqm"},
    "volume": {1: "litre litres liter liters l litro litros", 1e3: "m3", 158.987294928: "barrel bbl baril barils"},
    "mass": {
        1e-3: "g gramme grammes gco2 gco2e gco2eq geqco2",
        1: "kg kilogramme kilogrammes kgco2 kgco2e kgco2eq kgeqco2",
        1e3: "t tonne tonnes tco2 tco2e tco2eq teqco2 tonelada",
    },
    "angle": {1: "° deg degree degrees degre degres grados"},
    "temperature": {1: "celsius"},
}
_WORDS = {
    word: (kind, size) for kind, sizes in _SIZES.items() for size, words in sizes.items() for word in words.split()
}
_WATTS = re.compile(r"(?<![a-z])(?:(k|m|g|kilo|mega|giga)[-_ ]?)?w(?:atts?)?(?:[-_. ·]?(h|hrs?|hours?))?(?![a-z])")
_JOINED = re.compile(r"(?<=[a-z]{2})([kKMG]?W[hH]?)\b")  # as in EnergyWh
_FILLERS = (
    "number no nombre factor facteur times x fois module modules panel panels unit units pcs battery batteries "
    "person people capita co2 co2e eq in of en de ac dc "
    "coefficient panneau panneaux unite unites batterie personne personnes habitant habitants crete cretes"
)
# What French says in several words, or with a letter that is also a unit, as in d'euros and l'an.
_FRENCH_PHRASES = {
    r"\bd['’](?!\d)": " ",
    r"\bl['’](?!\d)": "/",
    r"watts?[- ]?heures?\b": "wh",
    r"(?<=w) ?ca\b": " ac",
    r"(?<=w) ?cc\b": " dc",
    r"\bdegres? celsius\b": "celsius",
    r"\bmetres? carres?\b": "m2",
    r"\bmetres? cubes?\b": "m3",
    r"\bpoints? de base\b": "bp",
    r"\bfrancs? cfa\b": "fcfa",
}
_CURRENCIES = [
    names.split()
    for names in (
        *(
            "us$ $us usd $ dollar dollars",
            "€ eur euro euros",
            "£ gbp",
            "fcfa cfa xof f frs",
            "fcfa cfa xaf f frs",
            "mga ar ariary",
        ),
        *(
            "inr ₹ rs rupees",
            "pkr rs rupees",
            "lkr rs rupees",
            "npr rs rupees",
            "gh₵ ghs ₵ cedis",
            "ngn ₦ naira",
            "kes ksh",
            "zar r rand",
            "bdt ৳ tk taka",
        ),
    )
]


@dataclass
class Unit:
    """A typed unit, as the size of each of its dimensions."""

    sizes: dict[tuple[str, int], float] = field(default_factory=dict)  # by dimension, and 1 above the line or -1 below
    is_ac: bool = False


class EnergyUnit(NamedTuple):
    """A unit of power or of energy."""

    name: str
    kilo: float  # one of it in kW or kWh
    is_power: bool

    def kwh(self, step_minutes: int) -> float:
        return self.kilo * (step_minutes / 60 if self.is_power else 1)

    def kw(self, step_minutes: int) -> float:
        return self.kwh(step_minutes) * 60 / step_minutes


def _short(watts: re.Match[str]) -> str:
    """Kilowatt-hours, however they are spelt, as "kwh"."""
    return f"{(watts[1] or '')[:1]}w{(watts[2] or '')[:1]}"


def energy_units_in(prose: str) -> set[EnergyUnit]:
    """The units of power or energy within a heading, other than those below the line, as in kWh/kW."""
    text = re.sub(r"\bper ", "/", _plain(_JOINED.sub(r" \1", tidy(prose))))
    words = {_short(found) for found in _WATTS.finditer(text) if text[: found.start()][-1:] != "/"}
    return {
        EnergyUnit(word.upper().replace("K", "k").replace("H", "h"), _WORDS[word][1], _WORDS[word][0] == "power")
        for word in words
    }


def _plain(text: str) -> str:
    return unaccented(text.replace("º", "°")).strip()


def same_currency(one: str, other: str) -> bool:
    names = {_plain(name).replace(" ", "") for name in (one, other)}
    return len(names) == 1 or any(names <= set(family) for family in _CURRENCIES)


def _with_currency_named(text: str, currency: str) -> str:
    own = _plain(currency)
    names = {own, *(name for family in _CURRENCIES if own.replace(" ", "") in family for name in family)}
    names |= {"$"} if own.endswith("$") else set()
    pattern = "|".join(map(re.escape, sorted(names - {""} - set(_WORDS), key=len, reverse=True))) or "currency"
    return re.sub(
        rf"(?<![a-z])([km]?)(?:{pattern})(?:(?<![a-z])|(?![a-z]))", r" \1 currency ", text.replace("f cfa", "fcfa")
    )


@functools.lru_cache(maxsize=1024)
def parse(text: str, currency: str) -> Unit | None:
    """The unit that a text names. None if any part of it is not understood."""
    text = _plain(text)
    for phrase, short in _FRENCH_PHRASES.items():
        text = re.sub(phrase, short, text)
    text = _with_currency_named(_WATTS.sub(_short, text), currency)
    text = re.sub(r"\bper cent\b|\bpour cent\b|\bpor ciento\b", "%", text).replace("°c", " celsius ").replace("^", "")
    text = re.sub(r"\bp\.? ?a\b\.?", "/year", re.sub(r"\b(per|par|por)\b", "/", text))
    unit = Unit()
    for side, part in zip((1, -1), text.partition("/")[::2], strict=True):
        for word in re.findall(r"[%°¢]|[^\s/()\[\].·*×,'’%°¢–—-]+", part):
            unit.is_ac |= word == "ac" or word.endswith("wac")
            if word in _FILLERS.split():
                continue
            dimension, size = _WORDS.get(word, ("", 0))
            if not dimension or ((dimension, side) in unit.sizes and dimension != "money"):
                return None
            unit.sizes[dimension, side] = size * unit.sizes.get((dimension, side), 1)  # "US$ cents"
    return unit


def is_money(declared: str) -> bool:
    """Whether a declared unit is an amount or a price in the study's currency."""
    return declared.partition("/")[0] == units.MONEY


def names_another_currency(text: str, currency: str) -> bool:
    """Whether a unit that is not understood would be, in a currency that is well known or is written as a code."""
    others = [*(family[0] for family in _CURRENCIES), *re.findall(r"\b[A-Z]{3}\b", text)]
    return parse(text, currency) is None and any(parse(text, other) for other in others)


def factor(declared: str, column: str, typed: str, currency: str) -> float:
    """The factor to the declared unit, for a figure under the heading or Unit cell `column`, with `typed` written
    beside it.

    Either may be empty.

    What neither names is as declared. Raises ValueError with the unit at fault. A rate is left to the caller, unless
    its unit is typed or is other than the usual %.
    """
    wanted = parse(declared, units.MONEY) or Unit()
    sizes: dict[tuple[str, int], float] = {}
    for text in (column, typed):
        unit = wanted if text == declared else parse(text, currency)
        if unit is None or (unit.is_ac and "Wp" in declared):
            raise ValueError(text)
        # "US$" as the unit of a cost per kWp may well mean the whole cost.
        below = {key for key in wanted.sizes if key[1] < 0 and key[0] != "time"}
        if text is column and set(unit.sizes) - {("scale", 1)} and not below <= set(unit.sizes):
            raise ValueError(text)
        for key, size in unit.sizes.items():
            if not _fits(key, size, wanted, declared):
                raise ValueError(text)
            if key[0] != "share" and sizes.get(key, size) not in (size, wanted.sizes.get(key)):
                raise ValueError(_("{typed_unit}, under {column_unit}", typed_unit=typed, column_unit=column))
            sizes[key] = size
    if declared == units.RATE and not names_a_share(column, typed, currency):
        sizes.pop(("share", 1), None)
    reference = wanted.sizes | {("share", 1): 1}
    return math.prod((size / reference.get(key, 1)) ** key[1] for key, size in sizes.items())


def _fits(key: tuple[str, int], size: float, wanted: Unit, declared: str) -> bool:
    if key in wanted.sizes:
        return key[0] != "time" or {size, wanted.sizes[key]} != {1 / 12, 1 / 365}  # months differ in length
    if key == ("scale", 1):
        return declared not in (units.RATE, units.YEAR, units.YEARS)
    if key == ("share", 1):
        return declared in (units.FACTOR, units.TIMES)
    yearly = key == ("time", -1) and size == 1 and declared in (units.RATE, units.KWH)
    return yearly or (key == ("temperature", -1) and declared == units.RATE)


def names_a_share(column: str, typed: str, currency: str) -> bool:
    """Whether a rate's scale is certain. The % of a Unit cell is not: people type both 12 and 0.12 under it."""
    shares = [(parse(text, currency) or Unit()).sizes.get(("share", 1)) for text in (column, typed)]
    return shares[1] is not None or shares[0] not in (None, 0.01)
