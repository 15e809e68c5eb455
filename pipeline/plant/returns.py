"""What the appraisals say of a return that is eaten by inflation or by a falling currency."""

from ..assumptions import catalogue as a
from ..declare import Findings, is_a_return
from ..formula.expression import Line, Named
from ..formula.functions import given
from ..formula.series import total
from ..language import _
from . import capital, cautions, currency, prices


def foreign_name(f: Findings) -> str:
    return f.format_prose(a.foreign_currency) if f.has(a.foreign_currency.has_value) else _("the foreign currency")


def bridging(f: Findings) -> str:
    """A sentence on a grant that is paid after construction, or nothing."""
    if not (f[capital.total_grant] > 0 and f[a.grant_year] > 0):
        return ""
    return _(
        "The owners must advance the grant of {grant} until it is paid, in year {year}.",
        grant=f.format_prose(capital.total_grant),
        year=int(f[a.grant_year]),
    )


def below_inflation(f: Findings, irr: Line, npv: Line, rate: Named) -> dict[str, str]:
    """An alarm for the first sentence, or none."""
    inflation = prices.mean_inflation
    if not (f[inflation] > 1e-9 and is_a_return(f, irr, npv, rate) and f[irr] < f[inflation] - 1e-9):
        return {}
    blanks = {"label": irr.label, "irr": f.format_prose(irr, inflation), "inflation": f.format_prose(inflation, irr)}
    return {"inflation": _("{label} is {irr}, below inflation of {inflation}", **blanks)}


def poor_abroad(f: Findings, irr: Line, flow: Line, rate: Named, is_untested: bool) -> dict[str, str]:
    """An alarm for a loss in the foreign currency, or for a return there that the required one does not test.

    `is_untested` says that no return is required abroad, and that the IRR at home agrees with the NPV.
    """
    if not f.has(currency.DRIFTS):
        return {}
    is_loss, name = f[total(flow)] < 0, foreign_name(f)
    if is_loss and f[given(irr)] and f[irr] < 0:
        return {
            "abroad": _(
                "The owners lose money in {currency}, with an IRR of {irr}", currency=name, irr=f.format_prose(irr)
            )
        }
    if is_loss:
        return {"abroad": _("The owners lose money in {currency}", currency=name)}
    if (
        is_untested
        and f[given(irr)]
        and f[irr] >= 0
        and (f[rate] < f[currency.mean_drift] or f[cautions.rides_the_drift])
    ):
        return {"abroad": _("The owners earn {irr} in {currency}", currency=name, irr=f.format_prose(irr))}
    return {}
