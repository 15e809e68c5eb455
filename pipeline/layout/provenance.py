"""What a study's figures rest on: its assumptions, its data and its formulas."""

from collections.abc import Iterable, Iterator, Mapping

from ..assumptions import catalogue as a
from ..assumptions import lists
from ..assumptions.catalogue import CATALOGUE
from ..assumptions.inputs import Converted
from ..assumptions.kinds import Assumption, Listing, typed
from ..assumptions.typical import is_left_typical
from ..formula.words import in_words
from ..language import SEMICOLON, _, joined, listed
from ..model.case import Case
from ..model.model import Model
from ..parties.released import KEPT
from ..plant import energy
from ..plant.place import saved_sun
from ..plant.sun import FROM_ATLAS, recipe_of
from ..portfolio.pool_model import pool_of
from ..review.idle import used_keys
from .exhibits import UNIT, Figure, Grid, GridRow, figures, headed, unit_words

_MOST_AMOUNTS = 12


def downloaded_sun(case: Case) -> str:
    """A sentence on the services whose sun the study or its sites use, if any."""
    model = case.model
    recipes = (
        {y.recipe for x in pool.batches for y in x.suns} if (pool := pool_of(model)) else {recipe_of(model.values)}
    )
    places = (x.coordinates for x in recipes if x and x.is_looked_up)
    services = {saved[1] for place in places if (saved := saved_sun(place, model.path.parent))}
    if not services:
        return ""
    return _(
        "The sun was downloaded from {services}. Such data can be 10% out, so check it against measurements.",
        services=listed(sorted(services)),
    )


def energy_account(case: Case) -> Iterator[str]:
    """Where the energy comes from, and what was read and how."""
    model = case.model
    if pool_of(model):
        yield _("The energy is the sum of the sites'.")
        yield downloaded_sun(case)
        if model.has(FROM_ATLAS):
            yield _("Some sites' sun is from NASA's Surface meteorology and Solar Energy data set, release 6.0.")
        return
    yield downloaded_sun(case)
    row, sun = model.values[energy.sun_row.key], model.values[energy.sun.key]
    if not model.has(energy.FROM_SUN) and model.is_given(a.first_year_energy_kwh.key):
        yield _("The first year's energy is as given.")
    elif not model.has(energy.FROM_SUN):
        yield _("The energy is the capacity times the yield given.")
    elif sun:
        yield _("The energy is worked out hour by hour.")
    else:
        yield _("The energy is the capacity times the irradiation, any tilt gain and the performance ratio.")
    if model.is_given(a.solar_file.key):
        yield _(
            'The sun, and its spread over the year, come from the file "{name}".', name=model.values[a.solar_file.key]
        )
    elif row:
        yield _('The sun, and its spread over the year, come from the monthly figures of "{site}".', site=row["site"])
    yield from getattr(sun, "account", ())
    if sun and not model.has(energy.FINISHED):
        from ..hourly.solar import describe

        yield describe(sun, case.evaluation(energy.solar_plants)[0].array)
    yield from (sentence for data in model.data for sentence in data.account(model.values))


def shown_assumptions(model: Model) -> list[Assumption]:
    """The assumptions that the formulas read or that the user filled."""
    shown = model.reach | {x for x, only in KEPT.items() if model.has(only)}
    return [x for x in CATALOGUE.values() if (x in shown or model.is_given(x.key)) and x is not a.format_version]


def filled_lists(model: Model) -> list[Listing]:
    """A portfolio's long lists of sun are left out, as its list of sites is. None of its own formulas reads them."""
    filled = (x for x in lists.OF_THE_PROJECT if model.is_given(x.key))
    return [x for x in filled if not (pool_of(model) and lists.is_long(x, model.values[x.key]))]


def origin(model: Model, assumption: Assumption) -> str:
    if assumption.key in model.found:
        return _("Found by the run")
    if model.is_given(assumption.key):
        return _("Given") if model.place(assumption.key).sheet else _("Set for this run")
    return _("Default") if assumption.default is not None else _("Blank")


def as_typed_abroad(values: Iterable[object]) -> str:
    """A sentence on those of these amounts that were typed in the foreign currency."""
    if not (amounts := list(dict.fromkeys(x for x in values if isinstance(x, Converted)))):
        return ""
    each = [typed(x.abroad, "") for x in amounts[:_MOST_AMOUNTS]] + ["…"] * (len(amounts) > _MOST_AMOUNTS)
    return _(
        "Typed as {foreign} {amounts}, and converted once at {rate}.",
        foreign=amounts[0].currency,
        amounts=joined(each, SEMICOLON),
        rate=typed(amounts[0].rate, ""),
    )


def assumptions(case: Case, notes: Mapping[str, str]) -> Grid:
    """The assumptions to show: those that were filled, and the defaults that took part."""
    model, used, rows, section = case.model, used_keys(case), [], ""
    for x in shown_assumptions(model):
        if (x.section == a.title.section and x.is_text) or not (
            model.is_given(x.key) or (x.key in used and x.default is not None)
        ):
            continue
        if x.section != section:
            rows.append(GridRow([section := x.section], "heading"))
        value = model.value_of(x)
        follows = _('Follows "{label}".', label=x.default.label) if isinstance(x.default, Assumption) else ""
        note = notes.get(x.key, "") if model.is_given(x.key) else follows
        whence = _("Typical value") if is_left_typical(x, value, note) else origin(model, x)
        whence = whence if x.key in used else _("{source}, not used", source=whence)
        note = joined([as_typed_abroad(model.given.get(x.key, ())), note])
        rows.append(GridRow([x.label, unit_words(case, x.unit), figures([value], x, exact=True)[0], whence, note]))
    return Grid("", [_("Assumption"), UNIT, _("Value"), _("Source"), _("Note")], rows, stubs=2)


def list_heading(case: Case, column: Assumption) -> str:
    """The sheet's own line gives the months' unit, and each capital item has its own currency."""
    is_plain = column.label in lists.MONTHS or column.axis == lists.capital_items.key
    return column.label if is_plain else headed(case, column.label, column.unit)


def list_grid(case: Case, listing: Listing) -> Grid:
    """The rows of one of the study's lists."""
    rows = case.model.values[listing.key]
    columns = [x for name, x in listing.columns.items() if any(row[name] is not None for row in rows)]
    cells: list[list[Figure] | list[str]] = [
        [x.worded(row[x.name]) or "" for row in rows]
        if x.is_text
        else figures([float("nan") if row[x.name] is None else row[x.name] for row in rows], x, exact=True)
        for x in columns
    ]
    heads = [list_heading(case, x) for x in columns]
    note = joined([listing.help, as_typed_abroad(x for row in rows for x in row.values())])
    return Grid(listing.label, heads, [GridRow(row) for row in zip(*cells, strict=True)], note=note)


def formulas(case: Case) -> list[Grid]:
    """Every line's formula in words, a grid to each section."""
    model = case.model
    grids = [
        Grid(
            section.title,
            [_("Line"), UNIT, _("Formula")],
            [
                GridRow([line.label, unit_words(case, line.unit), in_words(line, model.values)])
                for line in section.lines
                if line in model.reach and line not in section.helper_lines
            ],
        )
        for section in model.sections
    ]
    return [grid for grid in grids if grid.rows]
