"""Monthly electricity bills: blocks, time of use, demand and fixed charges, levies, VAT, and credit for exports."""

import functools
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

_WEEK_BY_MONTH = (12, 7, 24)


@dataclass(frozen=True)
class Period:
    """The prices of one time-of-use period."""

    limits_kwh: tuple[float, ...]  # where each block but the last ends, counting the whole month's kWh
    prices: tuple[float, ...]
    export_price: float | None = None  # None: the study's export price
    demand_charge: float = 0

    @property
    def steps(self) -> list[tuple[float, float]]:
        """Where each block starts, and by how much the price then rises."""
        return list(zip((0.0, *self.limits_kwh), np.diff(self.prices, prepend=0), strict=True))

    def cost(self, kwh: np.ndarray) -> np.ndarray:
        """The cost of a month's first `kwh`, were they all bought in this period."""
        return sum((rise * np.maximum(kwh - start, 0) for start, rise in self.steps), np.zeros(()))


@dataclass(frozen=True)
class Tariff:
    """A grid tariff: its periods, and the period of each hour."""

    periods: tuple[Period, ...]
    hours: bytes = bytes(np.prod(_WEEK_BY_MONTH).item())  # the period of each, from 0; bytes, so that it can be a key

    @property
    def schedule(self) -> np.ndarray:
        """The period by month, weekday and hour."""
        return np.frombuffer(self.hours, np.uint8).reshape(_WEEK_BY_MONTH).astype(np.int64)

    @functools.cached_property
    def blocks(self) -> np.ndarray:
        """Each period's steps, padded with steps of nothing."""
        most = max(len(period.prices) for period in self.periods)
        return np.array([period.steps + [(0.0, 0.0)] * (most - len(period.prices)) for period in self.periods])


class Metered(NamedTuple):
    """A meter's monthly figures: (...) x month x period, except the energy charge, which is (...) x month."""

    imported: np.ndarray
    exported: np.ndarray
    energy_charge: np.ndarray
    peak_kw: np.ndarray


class Charges(NamedTuple):
    """A bill's charges besides energy. Each is one number, or an array that broadcasts against (...) x month."""

    price_scale: Any = 1
    fixed: Any = 0
    demand: Any = 0  # for each kW of the month's highest purchase
    levy_rate: Any = 0
    vat_rate: Any = 0
    vat_exempt_kwh: Any = 0


class Bills(NamedTuple):
    """(...) x month. Exports are paid apart from the bill, and carry no levy or VAT."""

    bill: np.ndarray
    paid_kwh: np.ndarray
    sold_kwh: np.ndarray  # those of them to be paid at the study's export price
    sold_by_period: np.ndarray  # income from periods with a price of their own


def _shares(by_period: np.ndarray) -> np.ndarray:
    return by_period / np.maximum(by_period.sum(axis=-1, keepdims=True), 1e-300)


def _blended_cost(kwh: np.ndarray, imported: np.ndarray, tariff: Tariff) -> np.ndarray:
    """The cost of a month's first `kwh`, shared between periods as that month's purchases are."""
    shares = _shares(imported)
    return sum((shares[..., n] * period.cost(kwh) for n, period in enumerate(tariff.periods)), np.zeros(()))


def _net_of_bank(net_kwh: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By month and bank: the kWh to pay for once banked kWh are spent, and what is paid out in December."""
    billed, paid_out, bank = np.empty_like(net_kwh), np.zeros_like(net_kwh), np.zeros_like(net_kwh[..., 0, :])
    for month in range(12):
        billed[..., month, :] = np.maximum(net_kwh[..., month, :] - bank, 0)
        bank = np.maximum(bank - net_kwh[..., month, :], 0)
    paid_out[..., -1, :] = bank
    return billed, paid_out


def settle(metered: Metered, tariff: Tariff, metering: str = "net billing", **terms: Any) -> Bills:
    """The bills for cases x years. `terms` are the fields of Charges, each for one case or for all."""
    charges = Charges(**{name: np.reshape(term, (-1, 1, 1)) for name, term in terms.items()})
    billed, sold, energy_charge, peak_kw = metered
    export_prices = [period.export_price for period in tariff.periods]
    if metering == "net metering":
        banked, sold = _net_of_bank((billed - sold).sum(axis=-1, keepdims=True))
        billed, export_prices = banked * _shares(billed), [None]
    elif metering == "net metering by period":
        billed, sold = _net_of_bank(billed - sold)
    billed_kwh = billed.sum(axis=-1)
    if metering != "net billing":
        energy_charge = _blended_cost(billed_kwh, billed, tariff)
    before_vat = energy_charge * charges.price_scale * (1 + charges.levy_rate) + charges.fixed
    before_vat = (
        before_vat + charges.demand * peak_kw.max(axis=-1) + peak_kw @ [x.demand_charge for x in tariff.periods]
    )
    exempt = _blended_cost(np.minimum(billed_kwh, charges.vat_exempt_kwh), billed, tariff) * charges.price_scale
    # With no exemption even a bill for no energy carries VAT. The margin is for sums that land on the limit.
    liable = (billed_kwh > charges.vat_exempt_kwh + 1e-9) | np.equal(charges.vat_exempt_kwh, 0)
    return Bills(
        before_vat + charges.vat_rate * liable * np.maximum(before_vat - exempt, 0),
        sold.sum(axis=-1),
        sold @ [float(price is None) for price in export_prices],
        sold @ [price or 0.0 for price in export_prices],
    )
