"""What an appraisal declares besides its lines: data, rules, tables, charts and shocks. Writers know only these."""

from .appraisal import SOLD, SOLE_SELLER, Appraisal, Part, Price, Reliability, Variant, Variants
from .data import Data, Source
from .deals import Contract, Limit, Shock, StressTest
from .findings import Findings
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
