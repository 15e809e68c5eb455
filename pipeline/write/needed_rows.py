"""Which rows a study's workbook needs. The formulas themselves say so."""

import functools
from collections.abc import Sequence
from pathlib import Path

from ..assumptions import catalogue as a
from ..assumptions import lists
from ..assumptions.catalogue import CATALOGUE
from ..assumptions.inputs import Given
from ..assumptions.kinds import Assumption
from ..common.plant import PLANT
from ..declare import SOLD, Appraisal
from ..errors import Place
from ..formula.expression import Input
from ..formula.functions import reachable
from ..model.case import Case
from ..model.model import Model
from ..plant import business
from ..sale import sales
from .study_kinds import named_rows

_OF_THE_SUN = {a.solar_file, a.irradiation_kwh_m2, a.performance_ratio}


def _blank_model(appraisals: str) -> Model:
    return Model({a.appraisals.key: Given(appraisals, Place())}, Path())


@functools.cache
def required(appraisals: str) -> list[Assumption]:
    """What an empty study is found to lack, asking again with each answer filled in."""
    model, found = _blank_model(appraisals), set[Input]()
    starters = named_rows("required", model.appraisals)
    model = model.changed({x.key: x.stand_in for x in starters if isinstance(x, Assumption)})
    while True:
        lacking = {x for x in Case(model).trace.missing if isinstance(x, Assumption)} - found
        if not lacking:
            break
        found |= lacking
        model = model.changed({x.key: x.stand_in for x in lacking})
    spared = named_rows("unwanted", model.appraisals)
    needed = (found - spared) | starters
    if needed & _OF_THE_SUN:  # the coordinates are what people have on the first day
        needed = needed - _OF_THE_SUN | {a.latitude_deg, a.longitude_deg}
    return [x for x in CATALOGUE.values() if x in needed]


def offered_inputs(appraisals: Sequence[Appraisal]) -> set[Input]:
    """Every assumption and list that could change a result of these appraisals, less those of other kinds of study."""
    parts = (PLANT, *appraisals)
    roots = [
        x
        for part in parts
        for x in (
            *part.shown(lambda condition: condition not in (business.SUPPLIED, SOLD)),
            *(line for s in part.sections for line, only in s.results.items() if only not in (SOLD, sales.PRICED)),
        )
    ]
    roots += [x for appraisal in appraisals if appraisal.stress for x in appraisal.stress.reads]
    supplies = any(data.key == business.SUPPLY_KEY for part in parts for data in part.data)
    sells = any(appraisal.sells for appraisal in appraisals)
    settled = {business.SUPPLIED: supplies, SOLD: sells}
    if supplies or a.strategy in named_rows("offered", appraisals):  # a site does not sell as a producer does
        settled |= {business.BY_HOUR: False, business.CURTAILED: False}
    nodes = reachable([*roots, *([a.alternative_price] if sells else [])], settled)
    reached = {x for x in nodes if isinstance(x, Input)}
    listed = {lists.LISTS[x.key.partition(".")[0]] for x in reached if x.key.partition(".")[0] in lists.LISTS}
    general = {
        x for x in reached | listed if x not in lists.ROOFTOP and getattr(x, "section", "") != a.module_price.section
    }
    general -= {lists.sale_periods}
    general |= {lists.sale_periods} if a.export_limit_kw in general and business.BY_HOUR not in settled else set()
    offered = general | named_rows("required", appraisals) | named_rows("offered", appraisals)
    return offered - (named_rows("unwanted", appraisals) if len(appraisals) == 1 else set())
