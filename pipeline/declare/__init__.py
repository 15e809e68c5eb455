"""What an appraisal declares besides its lines: data, rules, tables, charts and a verdict. Writers know only these."""

from .appraisal import (
    NO,
    SOLD,
    SOLE_SELLER,
    YES,
    Appraisal,
    BreakEvenPrice,
    Part,
    Price,
    Reliability,
    Risk,
    Variant,
    Variants,
)
from .data import Data, Source
from .deals import Contract, Limit, Shock, StressTest
from .findings import Findings, comes_back, is_a_return
from .rules import Caution, Caveat, Rule
from .tables import (
    Bars,
    Chart,
    CsvExport,
    Entry,
    Figures,
    Footer,
    HeatMap,
    Prominence,
    Row,
    Scale,
    Statement,
    entries_of,
    row,
)

# ruff: noqa: F401
