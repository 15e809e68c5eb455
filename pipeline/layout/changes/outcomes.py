"""The tests that come out differently in the new version."""

from ...language import _, derived
from ...model.case import Case
from ...parties.party import Test
from ...review import scorecard
from ...versions.comparison import Comparison
from ..exhibits import Grid, GridRow
from ..scorecard import ScoreRow, score_row
from .inputs import NEW, OLD


def _rows(case: Case) -> dict[Test, tuple[ScoreRow, str]]:
    return {x.test: (score_row(case, x), x.test.party.role(case.has)) for x in scorecard.outcomes(case)}


def _in_words(row: ScoreRow | None) -> str:
    if row is None:
        return _("Not asked")
    threshold = derived(lambda x: x.replace(" ", "\xa0"), row.threshold)
    return _("{outcome}: {figure} (needs {threshold})", outcome=row.outcome, figure=row.figure, threshold=threshold)


def tests(found: Comparison) -> Grid:
    old, new, rows = _rows(found.old), _rows(found.new), []
    for test, (row, party) in (old | new).items():
        before, after = (x[test][0] if test in x else None for x in (old, new))
        # A test that is made only once another passes comes and goes with that one.
        is_incidental = not (before and after) and row.passed and not row.is_required
        if not (is_incidental or (before and after and before.outcome == after.outcome)):
            cells = [party, row.label, _in_words(before), _in_words(after)]
            rows.append(GridRow(cells, "bold" if row.is_required else ""))
    note = _("The tests in bold are required.") if any(row.style for row in rows) else ""
    return Grid(_("Tests whose outcome has changed"), [_("Party"), _("Test"), OLD, NEW], rows, note=note)
