"""The price of the foreign currency over time, and the prices that follow it."""

from ..assumptions import catalogue as a
from ..assumptions.kinds import Assumption, all_of, any_of, none_of
from ..assumptions.lists import yearly_overrides
from ..declare import Findings, Rule
from ..formula.copies import copy_formulas
from ..formula.expression import Expr, Input, Line, StudyCondition, Term
from ..formula.functions import flag, given, if_study, minimum, where
from ..formula.section import Section
from ..formula.series import compounded, in_year, previous, total_product, year
from ..language import _, translatable
from ..units import FACTOR, RATE
from .energy import operating

RATES_TYPED = yearly_overrides.uses("exchange_rate")
_MOVERS = (a.exchange_rate_growth, a.devaluation, a.exchange_rate_factor)
WEAKENERS = (*_MOVERS, a.exchange_rate)  # the currency is weaker where one of these is higher
IMPORTED_SHARES = (a.fuel_foreign_share, a.replacement_foreign_share)
MOVES = any_of("the exchange rate may move", RATES_TYPED, *(x.is_typed for x in _MOVERS))
DRIFTS = all_of(a.exchange_rate.has_value, MOVES)
# Only then can a devaluation raise a seller's figures in its own currency.
_JUMPS_TYPED = all_of(RATES_TYPED, a.exchange_rate_growth.is_typed)  # with no drift, the typed rates are the forecast
WINDFALL = all_of(
    a.tariff_foreign_share.is_typed,
    any_of("there may be a devaluation", _JUMPS_TYPED, *(x.is_typed for x in _MOVERS[1:])),
)
DEVALUED = StudyCondition(
    "there is a devaluation",
    lambda values: (
        WINDFALL.holds(values)
        and (_JUMPS_TYPED.holds(values) or values[a.devaluation.key] > 0 or values[a.exchange_rate_factor.key] > 1)
    ),
)

section = Section("plant", "Plant: the exchange rate")
line = section.line

jump = if_study(a.devaluation.is_typed, 1 + a.devaluation * flag(year.equals(a.devaluation_year)), 1)
typed = yearly_overrides["exchange_rate"]


def _path(key: str, label: str, step: Term) -> Line:
    drifted = previous(lambda: path) * (1 + a.exchange_rate_growth) * step
    path: Line = line(
        key,
        label,
        FACTOR,
        where(year <= 0, 1, if_study(RATES_TYPED, where(given(typed), typed / a.exchange_rate, drifted), drifted)),
    )
    return path


expected = _path("expected_exchange_index", "Exchange index before its multiplier", jump)
index = line("exchange_index", "Exchange index", FACTOR, expected * where(year <= 0, 1, a.exchange_rate_factor))
rate = line("exchange_rate", "Exchange rate in the year", FACTOR, a.exchange_rate * index)
_unjumped = _path("exchange_index_as_typed", "Exchange index from its drift and typed years", 1)
undevalued = line(
    "undevalued_exchange_index",
    "Exchange index with no devaluation",
    FACTOR,
    if_study(_JUMPS_TYPED, minimum(_unjumped, where(year <= 0, 1, compounded(a.exchange_rate_growth))), _unjumped),
)
mean_index = section.helper_line(
    "mean_exchange_index", "Mean exchange index", FACTOR, total_product(operating, index) / a.life_years
)
mean_drift = section.helper_line(
    "mean_exchange_drift",
    "Mean rise in the exchange rate",
    RATE,
    in_year(index, a.life_years) ** (1 / a.life_years) - 1,
)


def foreign_name(f: Findings) -> str:
    return f.format_prose(a.foreign_currency) if f.has(a.foreign_currency.has_value) else _("the foreign currency")


def without_devaluation(line: Line, prefix: str, title: str) -> tuple[Section, Expr]:
    """A line worked again as if the currency only drifted, and the section that holds those workings."""
    copies = Section(prefix, title, only=WINDFALL, is_copy=True)
    found = copy_formulas((line,), {index: undevalued}, copies, "undevalued_", {SHOCKED: False})[line]
    copies.helper_lines.update(copies.lines)
    return copies, found


def partly_foreign(share: Assumption, escalation: Assumption, local_index: Expr) -> Expr:
    mixed = (1 - share) * local_index + share * index * compounded(escalation, a.price_year)
    return if_study(share.is_typed, mixed, local_index)


# The stress test gives this: the study's own multiplier, beyond which a devaluation reaches what may be imported.
unshocked = Input("unshocked_exchange_rate_factor", "Exchange rate multiplier before the shock", FACTOR)
SHOCKED = StudyCondition("this is the stress test", lambda values: unshocked.key in values)


def imported(share: Assumption, local_index: Expr, price_year: Term) -> Expr:
    """The index of a cost that may be imported. With its share blank, only the stress test's devaluation reaches it."""
    mixed = (1 - share) * local_index + share * index * compounded(a.om_foreign_escalation, price_year)
    return if_study(share.is_typed, mixed, local_index * if_study(SHOCKED, a.exchange_rate_factor / unshocked, 1))


def _needs_its_path(share: Assumption) -> Rule:
    """Left blank, these would make importing a way to escape inflation."""
    return Rule(
        "refuse",
        _('"{label}" has an escalation and an exchange rate to follow', label=share.label),
        share.equals(0),
        "An imported cost follows the exchange rate and a foreign escalation in place of inflation, and one is blank.",
        _(
            'Fill "{growth}" and "{escalation}", even if with 0%.',
            growth=a.exchange_rate_growth.label,
            escalation=a.om_foreign_escalation.label,
        ),
        (share, a.exchange_rate_growth, a.om_foreign_escalation),
        all_of(share.is_typed, none_of("", all_of(a.exchange_rate_growth.is_typed, a.om_foreign_escalation.is_typed))),
    )


def needs_rate(what: str, is_foreign: Expr, only: StudyCondition, *about: Assumption) -> Rule:
    """The rule that a study with something foreign has an exchange rate.

    `what` is a whole clause, which states a fact.
    """
    fact = translatable(what)
    return Rule(
        "refuse",
        _("There is an exchange rate, if {fact}", fact=fact),
        ~is_foreign | given(a.exchange_rate),
        _("There is no exchange rate, although {fact}.", fact=fact),
        _('Fill "{currency}" and "{rate}".', currency=a.foreign_currency.label, rate=a.exchange_rate.label),
        (*about, a.exchange_rate),
        only,
    )


rules = (
    *(
        needs_rate(_('"{label}" is filled', label=x.label), ~x.equals(x.fixed_default or 0), x.is_typed, x)
        for x in (*_MOVERS, a.tariff_foreign_share, a.om_foreign_share, *IMPORTED_SHARES)
    ),
    *map(_needs_its_path, IMPORTED_SHARES),
    Rule(
        "warn",
        "The devaluation falls within the life",
        a.devaluation_year <= a.life_years,
        "The devaluation comes after the plant's last year, and is left out.",
        about=(a.devaluation_year, a.life_years),
        only=a.devaluation.is_typed,
    ),
)
