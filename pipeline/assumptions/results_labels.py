"""The labels by which a results workbook is read back.

Workbooks that users hold have these words, in each language, so none of them may change.
"""

from collections.abc import Collection

from ..language import _, in_every_language

SUMMARY, WORKINGS, CHECKS, LISTS = _("Summary"), _("Workings"), _("Checks"), _("Lists")
OTHER_WORKINGS, EVERY_SITE, RECORD = _("Other workings"), _("Every site"), _("Record")
AS_RUN, STATE, NAME_IN_FORMULAS = _("As run"), _("State"), _("Name in formulas")
SCENARIOS_SHOWN = _("Scenarios that this workbook can show")
COPIES = _("Copies of the inputs as run, by which the checks notice an edit.")
RESULT, NOW, ERROR = _("Result"), _("Now"), _("ERROR")


def are_of_results(sheets: Collection[str]) -> bool:
    """Whether these are the sheets of a results workbook."""
    return all(set(in_every_language(name)) & set(sheets) for name in (SUMMARY, WORKINGS, CHECKS))
