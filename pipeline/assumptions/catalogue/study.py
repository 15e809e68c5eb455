"""What the study is, and how it counts time and money."""

from ...language import ENGLISH, languages, verbatim
from ...units import RATE, YEAR, YEARS
from ..kinds import Range
from .topics import CALENDAR, DISCOUNT, GROWTH, PERIOD, topic

# fmt: off
assume = topic("Study")
title = assume("title", "Title", "", "Heads the report. Blank: the file's name.", text=True)
description = assume("description", "Description", "", "A line or two for the report: the place, the source.",
    text=True)
prepared_by = assume("prepared_by", "Prepared by", "", "A person or a firm, for the report's first page.", text=True)
prepared_for = assume("prepared_for", "Prepared for", "", "Who the report goes to.", text=True)
prepared_on = assume("prepared_on", "Prepared on", "", "The report's date, as it should be shown.", text=True)
decision_maker = assume("decision_maker", "Decision maker", "",
    "The party for whom the report is written. With scenarios, the first page then ranks them as options.",
    choices=("project", "shareholders", "lenders", "buyer", "customers", "site", "country"))
base_name = assume("base_name", "Name of the Base", "", "What the report calls the column Value, as an option.",
    text=True)
language = assume("language", "Language", "",
    "Of the report, the results workbook and the messages: en, or fr for French.",
    choices=tuple(map(verbatim, languages())), default=ENGLISH)
appraisals = assume("appraisals", "Appraisals", "",
    "One or more of cash_flow, economic, levelised, finance, household and hybrid, with commas between.", text=True)
currency = assume("currency", "Currency", "", "Every amount is in this currency. Changing it converts nothing.",
    text=True, default="US$")
life_years = assume("life_years", "Operating life", YEARS, "Years of operation after construction.",
    **PERIOD, usual=(10, 40))
first_operating_year = assume("first_operating_year", "First operating year", YEAR,
    "The calendar year of year 1. With it, the report and the statements show calendar years.", **CALENDAR)
discount_rate = assume("discount_rate", "Discount rate", RATE,
    "Usually the weighted average cost of capital (WACC). It is nominal, so it includes inflation.", **DISCOUNT,
    synonyms=("WACC", "CMPC"))
inflation_rate = assume("inflation_rate", "Inflation rate", RATE,
    "The yearly rate. Any escalation that you leave blank follows it.",
    default=0, **GROWTH)
price_year = assume("price_year", "Price year", YEAR,
    "1 if prices are those of the first operating year; 0 if they have already risen once by then.",
    default=1, valid=Range(0, 1), integer=True, vary=False)
# fmt: on

# No figure depends on these.
PRESENTATION = (title, description, prepared_by, prepared_for, prepared_on, decision_maker, base_name, language)
