"""An appraisal, and the part of a study that any group of lines makes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..assumptions.kinds import Assumption
from ..formula.expression import ALWAYS, NEVER, Line, Named, StudyCondition, Values
from ..formula.section import Section
from ..language import HasTranslatableFields, Words
from .data import Data
from .deals import Contract, StressTest
from .findings import Findings
from .rules import Caution, Caveat, Rule
from .tables import Bars, Chart, CsvExport, Entry, Has, HeatMap, Table, entries_of

CHOSEN = "chosen appraisals"  # among a study's values: their names
SELLERS = "sellers"  # among a study's values: how many of its appraisals describe someone who sells at the tariff
SOLD = StudyCondition("energy is sold at the tariff", lambda values: values[SELLERS] > 0)
SOLE_SELLER = StudyCondition("no other appraisal judges the seller", lambda values: values[SELLERS] == 1)


def _lines(items: Sequence[Entry | Line], has: Has) -> list[Line]:
    return [entry.line for entry in entries_of(items, has) if isinstance(entry.line, Line)]


@dataclass(frozen=True)
class Price:
    """An assumption that sets a price. Where it does not set it in every year, `factor` moves them all together."""

    assumption: Assumption
    first_year: Line | None = None  # with its mean yearly `growth`, by which it is quoted. A grant has neither
    growth: Line | None = None
    factor: Assumption | None = None
    partial: StudyCondition = NEVER
    rent: "tuple[StudyCondition, Price] | None" = None  # takes its place in those studies
    moves_too: tuple[StudyCondition, str] | None = None  # a sentence on what else the factor moves in those studies


@dataclass(frozen=True)
class Reliability:
    """What a search for the cheapest design would give up, unless it is limited or priced."""

    measures: Sequence[Line]  # lower is better; the first is charted
    priced_in: Sequence[Line]  # results that count it, when `price` is above zero
    price: Assumption


@dataclass(frozen=True)
class Variant(HasTranslatableFields):
    """The study with some values changed, by key."""

    label: Words
    changes: Callable[[Values], Mapping[str, Any]]
    against: Words  # opens the sentence that compares the study with it
    only: StudyCondition = ALWAYS


@dataclass(frozen=True, eq=False, kw_only=True)
class Variants(HasTranslatableFields):
    """Variants that a report sets beside the study, with the results that it shows before the appraisals' own."""

    title: Words
    own: Words  # heads the study's column
    others: Sequence[Variant]
    shown: Sequence[Line]
    note: Words
    only: StudyCondition


@dataclass(frozen=True, eq=False, kw_only=True)
class Part(HasTranslatableFields):
    """Lines, with the rules, tables and charts that go with them."""

    title: Words
    only: StudyCondition = ALWAYS  # the studies that have it, if it is not an appraisal
    sections: Sequence[Section]
    headline: Sequence[Line]  # what the terminal prints, and the what-ifs follow
    key_figures: Sequence[Entry | Line]  # for the reader, the foremost first; with one NPV and one cost of a kWh
    tables: Sequence[Table]
    charts: Sequence[Chart | Bars] = ()  # an appraisal's first is its cash, for the first page
    annex_figures: Sequence[Line] = ()  # other ways to count, which only the annex and the what-ifs show
    maps: Sequence[HeatMap] = ()
    files: Sequence[CsvExport] = ()
    rules: Sequence[Rule] = ()
    rankings: Sequence[Entry | Line] = ()  # results by which scenarios are ranked
    stand_ins: Sequence[tuple[Assumption, StudyCondition]] = ()  # multipliers to vary in place of a list or a file
    data: Sequence[Data] = ()  # in the order in which they are made
    caveats: Sequence[Caveat] = ()
    cautions: Sequence[Caution] = ()
    variants: Sequence[Variants] = ()
    account: Callable[[Findings], Iterable[str]] = lambda findings: ()  # sentences that open its chapter

    def ranked_by(self, has: Has) -> list[Line]:
        """The results by which a study's scenarios are ranked, the foremost first."""
        return _lines(self.rankings, has)

    def shown(self, has: Has) -> list[Named]:
        """Everything in the tables and charts that a study has."""
        items: list[Table | Chart | Bars] = [*self.tables, *self.charts]
        return [named for item in items if has(item.only) for named in item.shown(has)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Appraisal(Part):
    """One method's lines and statements. Who gains by them is for `parties` to say."""

    name: str
    leads: Sequence[Entry | Line]  # the first that the study has decides its verdict; zero must be its break-even
    sells: bool = False  # it describes someone who sells the energy at the tariff
    needs_a_tariff: bool = False  # so that it cannot appraise a site's own use
    leads_report: bool = False  # when a study has several appraisals
    excludes: Mapping[str, Words] = field(default_factory=dict)  # appraisals that cannot go with it, and why
    cost_of_a_kwh: Line | None = None  # by which a portfolio's sites are lined up
    reliability: Reliability | None = None
    contracts: Sequence[Contract] = ()
    stress: StressTest | None = None

    def leading(self, has: Has) -> list[Line]:
        return _lines(self.leads, has)

    @property
    def is_chosen(self) -> StudyCondition:
        return StudyCondition(f"{self.name} is chosen", lambda values: self.name in values[CHOSEN])
