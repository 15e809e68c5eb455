"""The unit of a meter's readings: the file's, or else the user's."""

from ...language import _, joined, listed
from ...parse.typed_units import EnergyUnit, energy_units_in
from ..delimited.cells import quoted
from ..delimited.energy import KWH, doubtful_units, energy_unit, has_other_unit
from ..series.readings import Readings

FILL_THE_UNIT = _("Fill “Meter file unit” with the one that the meter uses: W, Wh, kW, kWh, MW or MWh.")


def unit_of(readings: Readings, given: str | None, is_running_total: bool) -> EnergyUnit:
    """The readings' unit, from the file or else from the user."""
    table, label, step = readings.table, readings.label, readings.step_minutes
    stated, named = energy_unit(table, readings.columns[0]), energy_units_in(given or "")
    if given and len(named) != 1:
        raise table.file.refuse(_("{text} is not a unit of a meter file.", text=quoted(given)), FILL_THE_UNIT)
    chosen = next(iter(named), None)
    if stated and chosen and stated.kwh(step) != chosen.kwh(step):
        table.file.warnings.append(
            _(
                "The file says {file_unit}, so the “Meter file unit” of {given_unit} is not used.",
                file_unit=stated.name,
                given_unit=chosen.name,
            )
        )
    if known := stated or chosen:
        if is_running_total and known.is_power:
            what = _(
                "The values in {column} rise like a meter's running total, but {unit} is a unit of power.",
                column=label,
                unit=known.name,
            )
            raise table.file.refuse(
                what, _("If they are a running total, give their unit as {unit}.", unit=known.name + "h")
            )
        return known
    if has_other_unit(table, readings.columns[0]):
        what = _("{column} is not in watts or watt-hours.", column=label)
        raise table.file.refuse(what, _("Convert it to kW or kWh, or fill “Meter file unit” to take it as it is."))
    if doubtful := doubtful_units(table):
        what = _(
            "The lines above the table mention {units}, but {column} has no unit of its own.",
            units=listed(doubtful),
            column=label,
        )
        raise table.file.refuse(what, FILL_THE_UNIT)
    if step != 60 and not is_running_total:
        what = _(
            "The file gives no unit for {column}, and kWh would give {factor} times the consumption of kW.",
            column=label,
            factor=60 // step,
        )
        raise table.file.refuse(what, FILL_THE_UNIT)
    assumed = _("The meter file gives no unit, so it is read as kWh; in watts it would be 1,000 times less.")
    table.file.warnings.append(joined([assumed, FILL_THE_UNIT]))
    return KWH
