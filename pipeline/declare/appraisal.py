"""An appraisal, and the part of a study that any group of lines makes."""

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..assumptions.kinds import Assumption
from ..formula.expression import ALWAYS, NEVER, Expr, Input, Line, Named, StudyCondition, Values
from ..formula.functions import NONE, where
from ..formula.section import Section
from ..language import HasTranslatableFields, Words, _
from .data import Data
from .deals import Contract, StressTest
from .findings import Findings
from .rules import Caution, Caveat, Rule
from .tables import Bars, Chart, CsvExport, Entry, Has, HeatMap, Table, entries_of

YES, NO = _("Yes"), _("No")
SELLERS = "sellers"  # among a study's values: how many of its appraisals describe someone who sells at the tariff
SOLD = StudyCondition("energy is sold at the tariff", lambda values: values[SELLERS] > 0)
SOLE_SELLER = StudyCondition("no other appraisal judges the seller", lambda values: values[SELLERS] == 1)


@dataclass(frozen=True)
class Price:
    """An assumption that sets a price. Where it does not set it in every year, `factor` moves them all together."""

    assumption: Assumption
    factor: Assumption | None = None
    partial: StudyCondition = NEVER
    first_year: Expr = NONE
    rent: tuple[StudyCondition, Assumption] | None = None  # takes the place of the assumption in those studies
    moves_too: tuple[StudyCondition, str] | None = None  # a sentence on what else the factor moves in those studies


@dataclass(frozen=True)
class BreakEvenPrice(HasTranslatableFields):
    """A break-even that every report gives: the price at which `margin` is zero."""

    label: Words
    price: Price
    margin: Line
    only: StudyCondition = ALWAYS
    lowest: bool = False  # the margin may jump or stay at zero, so the lowest price that is enough is wanted
    is_ceiling: bool = False  # the buyer gains below this price, where the sellers gain above theirs
    after_signing: bool = False  # the contracts are held, since a loan that shrinks with the price always looks covered


@dataclass(frozen=True)
class Risk(HasTranslatableFields):
    """What a Monte Carlo gives the chance of. Its key is a public name."""

    key: str
    label: Words
    happens: Expr
    only: StudyCondition = ALWAYS  # the studies whose brief quotes it
    counted: StudyCondition = ALWAYS  # the studies whose Monte Carlo counts it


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
    annex_figures: Sequence[
        Line
    ] = ()  # other ways to count, which the report leaves to the annex unless a what-if asks
    maps: Sequence[HeatMap] = ()
    files: Sequence[CsvExport] = ()
    rules: Sequence[Rule] = ()
    rankings: Sequence[Entry | Line] = ()  # results by which scenarios are ranked
    stand_ins: Sequence[
        tuple[Assumption, StudyCondition]
    ] = ()  # multipliers that a tornado varies in place of a list or a file
    data: Sequence[Data] = ()  # in the order in which they are made
    caveats: Sequence[Caveat] = ()
    cautions: Sequence[Caution] = ()
    variants: Sequence[Variants] = ()
    account: Callable[[Findings], Iterable[str]] = lambda findings: ()  # sentences that open its chapter
    highlights: Callable[[Findings], Iterable[str]] = lambda findings: ()  # and those for the first page
    # What the report's first sentence must say, as a clause for each kind of alarm. The first of each kind is used.
    alarms: Callable[[Findings], Mapping[str, str]] = lambda findings: {}
    # A blank workbook has a row for whatever the formulas read. These amend that.
    starts_with: Sequence[Input] = ()  # among the required rows, although the formulas could do without
    usually_has: Sequence[Input] = ()  # in view as well, since a blank there flatters the project
    usually_has_if_sold: Sequence[Input] = ()  # and these, if another appraisal describes a seller
    also_offers: Sequence[Input] = ()  # what is read through data files, or is otherwise left out
    does_without: Sequence[Input] = ()

    def ranked_by(self, has: Has) -> list[Line]:
        """The results by which a study's scenarios are ranked, the foremost first."""
        return [entry.line for entry in entries_of(self.rankings, has) if isinstance(entry.line, Line)]

    def shown(self, has: Has) -> list[Named]:
        """Everything in the tables and charts that a study has."""
        items: list[Table | Chart | Bars] = [*self.tables, *self.charts]
        return [named for item in items if has(item.only) for named in item.shown(has)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Appraisal(Part):
    """One party's question about a study, with the lines, tables and sentences that answer it."""

    name: str
    who: Callable[[Findings], str]
    question: Callable[[Findings], str]
    passes: Expr
    verdict: Callable[[Findings], str]
    leads: Sequence[Line]  # the first that the study has is its tornado's result; zero must be its break-even
    devalued_leads: Mapping[Line, Line] = field(default_factory=dict)  # what takes a lead's place after a devaluation
    compared: Sequence[Line]  # its NPV and LCOE, whose notes say how they differ from other appraisals'
    gauges: Sequence[Line]  # the effect of a blank is shown on the first that the study has
    sells: bool = False  # it describes someone who sells the energy at the tariff
    thresholds: Mapping[Line, Named] = field(default_factory=dict)  # what a key figure must not be rounded across
    # Whom it serves and whom it fails, where that is not simply `who`, by the answer.
    parties: Callable[[Findings], tuple[list[str], list[str]]] | None = None
    leads_report: bool = False  # when a study has several appraisals
    break_even_prices: Sequence[BreakEvenPrice] = ()
    risks: Sequence[Risk] = ()
    excludes: Mapping[str, Words] = field(default_factory=dict)  # appraisals that cannot go with it, and why
    is_of_the_company: bool = False  # a portfolio runs it once on its sites' sums, and not on each site
    # For one that is asked of each site: what a portfolio's verdict adds to their count, and its alarms.
    pool_account: Callable[[Findings], Iterable[str]] = lambda findings: ()
    pool_alarms: Callable[[Findings], Mapping[str, str]] = lambda findings: {}
    pool_margin: Expr | None = None  # after the company's O&M, which no site bears alone; None if it leaves that out
    cost_of_a_kwh: Line | None = None  # by which a portfolio's sites are lined up
    payer_gain: Line | None = None  # of the one buyer on whom the seller depends, if the study has that result
    reliability: Reliability | None = None
    contracts: Sequence[Contract] = ()
    stress: StressTest | None = None
    not_applicable: tuple[Expr, Words] | None = (
        None  # when the question does not arise, and what is said in place of an answer
    )

    @functools.cached_property
    def answer(self) -> Expr:
        plain = where(self.passes, YES, NO)
        return where(*self.not_applicable, plain) if self.not_applicable else plain
