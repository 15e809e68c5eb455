"""One cell into one value. Nothing is guessed silently: an ambiguous cell gets a notice or a refusal."""

import datetime
import functools
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from .. import units
from ..assumptions import catalogue as a
from ..assumptions.findable import not_findable, says_find
from ..assumptions.inputs import Converted, Given
from ..assumptions.kinds import Assumption, Month, typed
from ..assumptions.schema import as_choice, by_the_calendar
from ..errors import InputError, Place, Problem, refusal
from ..language import _, derived, in_every_language, joined, numeral
from ..parse import typed_units
from ..parse.coordinates import Angle, read_angle
from ..parse.names import clean_text, unaccented
from ..parse.numbers import read_number
from .sheets import UNCALCULATED, Cell

_ERROR = re.compile(r"#(REF!|N/A|N/D|DIV/0!|VALUE!|VALEUR!|NAME\?|NOM\?|NUM!|NULL!|SPILL!|CALC!|¡\w+!)|Err:\d+")
_DECIMAL_DEGREES = _("Type decimal degrees, with south and west negative: 16°56' W is -16.93.")
_COORDINATES = (a.latitude_deg.key, a.longitude_deg.key)
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].')


def _refuse_faults(cell: Cell, label: str) -> None:
    if cell.value is UNCALCULATED:
        remedy = _("Open the workbook in Excel or LibreOffice and save it, or type the value.")
        raise refusal(cell.place, _('"{label}" is a formula with no stored value.', label=label), remedy)
    if isinstance(cell.value, str) and _ERROR.fullmatch(cell.value.strip()):
        what = _('"{label}" shows the error {error}.', label=label, error=cell.value)
        raise refusal(cell.place, what, _("Mend the formula, or type the value."))


def shown_text(cell: Cell | None) -> str:
    """A label, a heading or a note, whatever kind of cell holds it."""
    if cell is None or cell.value is UNCALCULATED:
        return ""
    if isinstance(cell.value, datetime.datetime) and cell.value.time() == datetime.time():
        return cell.value.date().isoformat()
    return clean_text(f"{cell.value:.15g}" if isinstance(cell.value, float) else str(cell.value))


def text(cell: Cell, assumption: Assumption) -> str:
    _refuse_faults(cell, assumption.label)
    return as_choice(assumption, shown_text(cell))


def _format_unit(number_format: str, currency: str) -> tuple[bool, str]:
    """Whether a number format multiplies by 100, and any unit that it only writes beside the number."""
    first = re.split(r';(?=(?:[^"]*"[^"]*")*[^"]*$)', number_format)[0]
    live, literal = _LITERAL.sub("", first), "".join(a + b for a, b in _LITERAL.findall(first)).strip()
    unit = None if re.search(r"[0#],+(?![0#,])", live) else typed_units.parse(literal, currency)
    # A currency sign alone is often the computer's own, put there by a toolbar button.
    return "%" in live, literal if unit and set(unit.sizes) - {("money", 1)} else ""


def _not_convertible(cell: Cell, assumption: Assumption, unit: str, currency: str) -> InputError:
    label, unit = assumption.label, derived(lambda x: x[:60], unit)
    if assumption.unit in units.UNSAID and assumption.unit != units.RATE:
        what = _('"{label}" is in plain numbers, and "{unit}" cannot be converted to that.', label=label, unit=unit)
        return refusal(cell.place, what, _("Give it in plain numbers."))
    wanted = units.shown(assumption.unit, currency)
    what = _(
        '"{label}" is in {wanted}, and "{unit}" cannot be converted to that.', label=label, wanted=wanted, unit=unit
    )
    remedy = _DECIMAL_DEGREES if wanted == "degrees" else _("Give it in {wanted}.", wanted=wanted)
    if typed_units.is_money(assumption.unit) and typed_units.names_another_currency(unit, currency):
        what = _('"{label}" is typed in "{unit}", a currency that the study does not name.', label=label, unit=unit)
        remedy = _(
            'Give it in {wanted}, or type that currency as the "{foreign}", with its "{rate}".',
            wanted=wanted,
            foreign=a.foreign_currency.label,
            rate=a.exchange_rate.label,
        )
    return refusal(cell.place, what, remedy)


def _coordinate(cell: Cell, assumption: Assumption, unit: str) -> float | None:
    """With a hemisphere in its cell or as its unit, in minutes, or with one mark, which cannot be for thousands."""
    if not (isinstance(cell.value, str) or (type(cell.value) in (int, float) and "%" not in cell.number_format)):
        return None
    text = str(cell.value).strip()
    is_bare = re.fullmatch(r"-?\d{1,3}([.,]\d+)?", text)
    angle = Angle(float(text.replace(",", ".")), None) if is_bare else read_angle(text)
    if angle and angle.is_latitude is None and unit.strip():
        if side := read_angle(f"1 {unit.lstrip('°º ')}"):
            angle = Angle(-abs(angle.degrees) if side.degrees < 0 else angle.degrees, side.is_latitude)
        elif not re.search(r"deg|dd|wgs|gps|dec|°", unaccented(unit)):
            return None
    if angle and angle.is_latitude == (assumption.name != a.latitude_deg.key):
        what = _('"{label}" cannot be {value}.', label=assumption.label, value=shown_text(cell))
        raise refusal(cell.place, what, _("A latitude is north or south, and a longitude is east or west."))
    return angle and angle.degrees


def _unambiguous(value: float, unit: str) -> str:
    """With spaces between its thousands, since a comma there may be the very doubt."""
    return numeral(typed(value, unit).replace(",", " "))


@dataclass
class Values:
    """Reads the cells of one workbook, and collects the notices."""

    currency: str
    notices: list[Problem] = field(default_factory=list)
    foreign: str = ""  # a currency in which amounts may be typed too
    exchange_rate: float | None = None
    decimal_marks: str = ""  # those that a whole list is seen to use, which settle what 1.250 is

    def with_exchange(self, given: Mapping[str, Given]) -> "Values":
        """A reader for a scenario with these values. One that has a currency of its own converts nothing."""
        own, foreign, rate = (
            getattr(given.get(x.key), "value", None) for x in (a.currency, a.foreign_currency, a.exchange_rate)
        )
        return replace(self, foreign=(foreign or "") if own in (None, self.currency) else "", exchange_rate=rate)

    def in_currency(self, currency: str) -> "Values":
        """A reader for a row that may name its own currency."""
        is_own = not currency or typed_units.same_currency(currency, self.currency)
        return replace(self, currency=currency or self.currency, foreign=self.foreign if is_own else "")

    def read(self, cell: Cell, assumption: Assumption, unit: str = "") -> float | str:
        """A cell's value for an assumption. `unit` is that of the row or the column."""
        return text(cell, assumption) if assumption.is_text else self.number(cell, assumption, unit)

    def number(self, cell: Cell, assumption: Assumption, unit: str = "") -> float:
        if says_find(cell.value):
            raise not_findable(assumption, cell.place)
        if (counted := by_the_calendar(assumption, cell.value)) is not None:
            return float(counted)
        if assumption.name in _COORDINATES and (degrees := _coordinate(cell, assumption, unit)) is not None:
            return degrees
        readings, beside = self._as_typed(cell, assumption)
        if self.is_abroad(assumption, unit, beside):
            return self._converted(cell, assumption, unit)
        if self.is_abroad(assumption, "", beside) and self.factor(cell, assumption, unit) == 1:
            return self._converted(cell, assumption, "")  # the sign in the cell overrules its row's
        self._notice_a_foreign_format(cell, assumption)
        scale = self.factor(cell, assumption, unit, beside)
        readings = [reading * scale for reading in readings]
        if assumption.unit == units.RATE and not typed_units.names_a_share(unit, beside, self.currency):
            readings += [reading / 100 for reading in readings]
        # Fifteen figures are all that a spreadsheet keeps, and 2.81 / 100 must be the same as 0.0281.
        exact = not isinstance(cell.value, str) and scale == 1
        readings = list(dict.fromkeys(x if exact and x == cell.value else float(f"{x:.15g}") for x in readings))
        if assumption.integer:
            readings = [float(round(x)) if math.isfinite(x) and abs(x - round(x)) < 1e-9 else x for x in readings]
        return readings[0] + 0.0 if len(readings) == 1 else self._settled(cell, assumption, readings)

    def is_abroad(self, assumption: Assumption, unit: str, beside: str = "") -> bool:
        """Whether these units are those of the foreign currency, and not of the study's."""

        def fit(currency: str) -> bool:
            try:
                return bool(Values(currency).factor(Cell(None, Place()), assumption, unit, beside))
            except InputError:
                return False

        return (
            bool(self.foreign)
            and typed_units.is_money(assumption.unit)
            and not fit(self.currency)
            and fit(self.foreign)
        )

    def _converted(self, cell: Cell, assumption: Assumption, unit: str) -> Converted:
        if not self.exchange_rate:
            what = _(
                '"{label}" is typed in {foreign}, and the study has no exchange rate.',
                label=assumption.label,
                foreign=self.foreign,
            )
            raise refusal(cell.place, what, _('Fill "{label}".', label=a.exchange_rate.label))
        abroad = Values(self.foreign, self.notices).number(cell, assumption, unit)
        return Converted.of(abroad, self.foreign, self.exchange_rate)

    def _notice_a_foreign_format(self, cell: Cell, assumption: Assumption) -> None:
        """Excel turns a typed $450 into 450 and a format. But a toolbar button gives the same format to any amount."""
        signs = re.findall(r'\[\$([^-\]]+)|"([^"]+)"|(?<!\[)([$€£])', cell.number_format.partition(";")[0])
        if not isinstance(cell.value, str) and any(self.is_abroad(assumption, "", "".join(x)) for x in signs):
            blanks = {"label": assumption.label, "foreign": self.foreign, "own": self.currency}
            what = _('"{label}" is read in {own}, although its cell is formatted in {foreign}.', **blanks)
            remedy = _(
                "If it is in {foreign}, say so in its Unit cell or its heading. If not, clear the format.",
                **blanks,
            )
            self.notices.append(Problem(cell.place, what, remedy))

    def factor(self, cell: Cell, assumption: Assumption, unit: str, beside: str = "") -> float:
        if unit in in_every_language(assumption.unit):
            unit = assumption.unit
        try:
            return typed_units.factor(assumption.unit, unit, beside, self.currency)
        except ValueError as error:
            raise _not_convertible(cell, assumption, str(error), self.currency) from None

    def is_currency(self, unit: str) -> bool:
        return typed_units.parse(unit, self.currency) == typed_units.parse(units.MONEY, units.MONEY)

    def _as_typed(self, cell: Cell, assumption: Assumption) -> tuple[list[float], str]:
        """Every number that the cell may hold, and the unit written in it."""
        value, label = cell.value, assumption.label
        _refuse_faults(cell, label)
        if isinstance(assumption, Month) and isinstance(value, str) and getattr(read_number(value), "unit", True):
            what = _('"{text}" is not clearly a month.', text=clean_text(value)[:60])
            raise refusal(cell.place, what, _("Type its name, or its number from 1 to 12."))
        if isinstance(value, str):
            # A second number, as in a range, is no unit. The 000 of thousands and the 2 of m2 are.
            if (found := read_number(value)) and not re.search(r"(?<![^\W\d])[1-9]", found.unit):
                return self._by_the_list(cell, assumption, list(found.readings)), found.unit
            remedy = _DECIMAL_DEGREES if assumption.unit == "degrees" else _("Type one number, or clear it.")
            raise self._not_a_number(cell, label, _('the text "{text}"', text=clean_text(value)[:60]), remedy)
        if isinstance(value, bool):
            raise self._not_a_number(cell, label, _("TRUE") if value else _("FALSE"), _("Type a number."))
        if not isinstance(value, int | float):
            remedy = _(
                "Excel may have turned what you typed into one: set the cell's format to General and type it again."
            )
            raise self._not_a_number(cell, label, _("a date or a time ({text})", text=shown_text(cell)), remedy)
        if not abs(value) < 1e300:
            raise self._not_a_number(cell, label, _("a figure too large to use"), _("Type the value again."))
        is_percent, beside = _format_unit(cell.number_format, self.currency)
        if is_percent and assumption.unit not in (units.RATE, units.FACTOR, units.TIMES):
            shown = typed(value, units.RATE)
            what = _('"{label}" is not a percentage, but its cell shows {value}.', label=label, value=shown)
            raise refusal(cell.place, what, _("Set the cell's format to General, and check the value."))
        return [float(value)], "fraction" if is_percent else beside

    def _by_the_list(self, cell: Cell, assumption: Assumption, readings: list[float]) -> list[float]:
        if len(readings) == 1 or not self.decimal_marks:
            return readings
        if len(self.decimal_marks) == 1:
            return [readings[".,".index(self.decimal_marks)]]
        one, other = (_unambiguous(x, "") for x in readings)
        what = _(
            '"{label}" is typed as {text}, which could be {either}.',
            label=assumption.label,
            text=shown_text(cell),
            either=_("{left} or {right}", left=one, right=other),
        )
        raise refusal(cell.place, what, _("The list has both decimal points and decimal commas. Use just one."))

    @staticmethod
    def _not_a_number(cell: Cell, label: str, found: str, remedy: str) -> InputError:
        what = _('"{label}" needs a number, and the cell holds {content}.', label=label, content=found)
        return refusal(cell.place, what, remedy)

    def _settled(self, cell: Cell, assumption: Assumption, readings: list[float]) -> float:
        """The one reading in the usual range."""
        usual = [x for x in readings if assumption.usual and assumption.usual.holds(x)]
        shown = (_unambiguous(x, assumption.unit) for x in readings)
        either = functools.reduce(lambda left, right: _("{left} or {right}", left=left, right=right), shown)
        what = _(
            '"{label}" is typed as {text}, which could be {either}.',
            label=assumption.label,
            text=shown_text(cell),
            either=either,
        )
        remedy = (
            _("Type it with a % sign.")
            if assumption.unit == units.RATE
            else _("Type it as a number, with no separator for thousands.")
        )
        if len(usual) != 1:
            raise refusal(cell.place, what, remedy)
        read_as = _("It is read as {value}, the only usual value.", value=_unambiguous(usual[0], assumption.unit))
        self.notices.append(Problem(cell.place, joined([what, read_as]), remedy))
        return usual[0]
