"""The results workbook's live checks, and its record of whether anything has changed since the run."""

import math
from collections.abc import Sequence

from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from ...assumptions.results_labels import AS_RUN, ERROR, NOW, RESULT
from ...formula.expression import literal
from ...formula.returns import irr_within
from ...formula.roots import every_rate
from ...language import _, labelled
from ...layout.exhibits import live
from ...model.case import Case
from ..styles import Page, height_for, number_format
from .addresses import Addresses, Location
from .as_run import NUMBER, PICKED, AsRun, Linked
from .choices import dispatch_limits, needs_filling
from .edits import Copies, Guarded
from .grids import put_cell
from .inputs import CHANGED, INVALID, STALE

OK, WARNING = _("OK"), _("Warning")
OF_THE_RUN = _("What follows is for the scenario that was run. For the one picked, run again with --scenario.")
ALL_PASS = _("All checks pass.")
# Each is 1 or 0. After a switch of scenario, the workbook is still unedited.
UNEDITED, UNCHANGED = "checks.unedited", "checks.unchanged"
_EDITS, _REPRODUCED = "checks.edits", "checks.reproduced"
_LABEL_WIDTH = 84
Test = tuple[str, str, bool, str]  # its label, its formula, whether it holds now, and what is said if it does not


class Checks:
    """Writes the sheet Checks, and the status that other sheets show."""

    def __init__(
        self, as_run: AsRun, warnings: Sequence[str], addresses: Addresses, states: str, guarded: Sequence[Guarded]
    ) -> None:
        page = as_run.page
        self.page, self.as_run, self.addresses, self.row = page, as_run, addresses, 1
        self.copies = Copies(page, as_run.next_column)
        page.widths([_LABEL_WIDTH, 20, 20, 12])
        page.put(0, 0, page.name, "title")
        self.status = self._checks(self._tests(Case(as_run.picker.case.model, blank=0), states, guarded))
        page.put(1, 0, self.status.value, "strong", formula=self.status.formula)
        self._band([_("Warnings when the study ran")])
        for text in warnings or [_("None.")]:
            self.row += 1
            page.paragraph(self.row, range(4), text, _LABEL_WIDTH + 50)
        page.sheet.print_area(0, 0, self.row, 3)
        self._flags(self._results(), states)

    def _band(self, heads: list[str]) -> None:
        self.row += 2
        self.page.band(self.row, heads, "head", 4)

    def _tests(self, case: Case, states: str, guarded: Sequence[Guarded]) -> list[Test]:
        model = case.model
        always = [
            (_("The scenario that is picked can be shown without a new run"), f"{PICKED}>0"),
            (_("Every assumption is filled and valid"), f"COUNTIF({states},{literal(INVALID)})=0"),
            (_("No assumption that needs a new run has been changed"), f"COUNTIF({states},{literal(STALE)})=0"),
            *(test for sheet in guarded for test in self.copies.tests(sheet)),
        ]
        tests = [(label, formula, True, ERROR) for label, formula in always]
        label = _("While no input is edited, the results are those of the run")
        tests.append((label, f"OR({_EDITS}>0,{_REPRODUCED}=1)", True, WARNING))
        for label, faults in (
            (_("No edit calls for an assumption that is blank"), needs_filling(model)),
            (_("No edit would change how the battery is dispatched (run again for that)"), dispatch_limits(model)),
        ):
            if found := [self.addresses.formula(x, self.page.name) for x in faults]:
                tests.append((label, f"OR({_EDITS}=0,NOT(OR({','.join(found)})))", True, ERROR))
        for rule in model.rules:
            formula = self.addresses.formula(rule.holds, self.page.name)
            tests.append((rule.label, formula, bool(case[rule.holds]), WARNING if rule.kind == "warn" else ERROR))
        for contract in (x for x in model.contracts if x.key in model.signed):
            if (edited := contract.edited(model.signed[contract.key], model.reach)) is not None:
                label = _("While the {contract} is held as signed, its terms are unchanged", contract=contract.name)
                tests.append((label, self.addresses.formula(~edited, self.page.name), not case[edited], ERROR))
        for line in model.results:
            if (irr := irr_within(line, model.values)) is not None and (changes := irr.sign_changes):
                label = _("{irr} is the only one, as run or as its flows change sign at most once", irr=line.label)
                # The run looked for every root. After an edit, only the count of changes can tell.
                is_known = all(len(every_rate(x.value(irr.flow))) <= 1 for x in self.as_run.picker.cases.values())
                formula = f"OR({changes.key}<=1,{_EDITS}=0)" if is_known else f"{changes.key}<=1"
                tests.append((label, formula, is_known or case[changes] <= 1, WARNING))
                label = _("{irr} has been found, if its flows change sign once", irr=line.label)
                tests.append((label, f"OR({changes.key}<>1,ISNUMBER({line.key}))", True, ERROR))
        return tests

    def _checks(self, tests: Sequence[Test]) -> Linked:
        page = self.page
        self._band([_("Check"), _("Result")])
        first = self.row + 1
        for label, formula, holds, failure in tests:
            self.row += 1
            page.put(self.row, 0, label, "wrap")
            formula = f"IFERROR(IF({formula},{literal(OK)},{literal(failure)}),{literal(ERROR)})"
            page.put(self.row, 1, OK if holds else failure, "strong", formula=formula)
            page.set_height(self.row, height_for([(label, _LABEL_WIDTH)]))
        page.colour_words((first, 1, self.row, 1), good=[OK], bad=[ERROR, WARNING])
        self.outcomes = page.prefix + xl_range(first, 1, self.row, 1)
        told = {
            ERROR: _("a check fails, so do not rely on these figures. See the sheet {sheet}.", sheet=page.name),
            WARNING: _("the model balances, but a check gives a warning. See the sheet {sheet}.", sheet=page.name),
        }
        formula, value = literal(ALL_PASS), ALL_PASS
        for word in reversed(told):
            formula = f"IF(COUNTIF({self.outcomes},{literal(word)})>0,{literal(labelled(word, told[word]))},{formula})"
            value = labelled(word, told[word]) if any(x == word and not holds for *rest, holds, x in tests) else value
        run_again = _("this scenario needs a new run, with --scenario. The figures are not its own.")
        return Linked(value, f"IF({PICKED}=0,{literal(labelled(ERROR, run_again))},{formula})")

    def _results(self) -> str:
        """Returns the range of flags that say which are as they were."""
        page, picker = self.page, self.as_run.picker
        self._band([RESULT, NOW, AS_RUN, _("Same")])
        first, cases = self.row + 1, picker.cases.values()
        for line in (line for line in picker.case.model.results if all(line in x.model.results for x in cases)):
            self.row += 1
            figure, (now, then) = live(picker.case, line), (xl_rowcol_to_cell(self.row, column) for column in (1, 2))
            values = [x[line] if math.isfinite(x[line]) else line.none for x in cases]
            kept = self.as_run.kept(line.label, values) if len(cases) > 1 else Linked(values[0], "")
            page.put(self.row, 0, line.label)
            put_cell(page, self.row, 1, figure, "right", self.addresses)
            page.put(self.row, 2, kept.value, "right value", number_format(line.unit, figure.places), kept.formula)
            same = f"IF(ISNUMBER({then}),ABS({now}-{then})<=0.000001*(ABS({then})+1),{now}={then})"
            page.put(self.row, 3, 1, "right", formula=f"IFERROR(IF({same},1,0),0)")
        return xl_range(first, 3, self.row, 3)

    def _flags(self, same: str, states: str) -> None:
        edits = [*(f"COUNTIF({states},{literal(x)})" for x in (CHANGED, INVALID, STALE)), *self.copies.changes]
        unedited = f"IF({_EDITS}+COUNTIF({self.outcomes},{literal(ERROR)})=0,{_REPRODUCED},0)"
        unchanged = f"IF({NUMBER}={self.as_run.picker.position + 1},{UNEDITED},0)"
        for name, label, value, formula in (
            (_REPRODUCED, _("Every result is as it was (1 or 0)"), 1, f"MIN({same})"),
            (_EDITS, _("Inputs that have been edited"), 0, f"IFERROR({'+'.join(edits)},1)"),
            (UNEDITED, _("Nothing has been edited since the study ran (1 or 0)"), 1, unedited),
            (UNCHANGED, _("Nor has another scenario been picked (1 or 0)"), 1, unchanged),
        ):
            self.row += 1
            self.page.band(self.row, [label], "bold", 3)
            self.page.put(self.row, 3, value, "bold right", formula=formula)
            self.page.book.workbook.define_name(name, f"={Location(self.page.name, self.row, 3).range_address}")

    def while_true(self, label: str, sentences: Sequence[str], if_edited: str, if_switched: str = "") -> Linked:
        """A sentence for each scenario, or one for that of the run alone. It stands down once it may be untrue."""
        kept = self.as_run.kept(label, sentences)
        unedited = kept.formula if len(sentences) > 1 else f"IF({UNCHANGED}=1,{kept.formula},{literal(if_switched)})"
        return Linked(kept.value, f"IF({UNEDITED}=1,{unedited},{literal(if_edited)})")

    def show_status(self, page: Page, row: int, column: int = 0) -> None:
        page.put(
            row, column, self.status.value, "strong" + (" indent" if column > 0 else ""), formula=self.status.formula
        )
        page.colour_words((row, column, row, column), good=[ALL_PASS], bad=[ERROR, WARNING])
