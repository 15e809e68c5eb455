"""Runs the dispatch loop: compiled by numba where it is installed, and as plain numpy where it is not."""

import functools
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from ..jit import Compiled, has_numba
from . import dispatch, grid_sale


class Engine(NamedTuple):
    """The dispatch loop, and how many years it runs in one call."""

    run_year: Callable[..., None]
    lanes: int  # in one call
    is_compiled: bool

    def state(self) -> tuple[np.ndarray, Any]:
        """Zeros by field and lane, and the same memory by the fields' names."""
        size = len(dispatch.FIELDS) * self.lanes
        room = np.zeros(size + 8)
        start = -room.ctypes.data % 64 // 8  # a vector that straddles two cache lines is far slower
        table = room[start : start + size].reshape(-1, self.lanes)
        if self.is_compiled:  # a record's fields lie at fixed distances, which lets the compiler vectorise
            return table, table.reshape(-1).view(_record(self.lanes))[0]
        return table, SimpleNamespace(**dict(zip(dispatch.FIELDS, table, strict=True)))


PLAIN = Engine(dispatch.run_year, 2048, is_compiled=False)


@functools.cache
def _record(lanes: int) -> np.dtype:
    return np.dtype([(name, float, lanes) for name in dispatch.FIELDS], align=True)


def ran_uncompiled() -> bool:
    """Whether an hourly loop has been needed, and numba was not there to compile it."""
    return any(x.cache_info().currsize for x in (engine, grid_sale.engine)) and not has_numba()


@functools.cache
def engine() -> Engine:
    """The fastest dispatch loop that this computer can run."""
    if not has_numba():
        return PLAIN
    from numba.extending import overload, register_jitable

    options: dict[str, Any] = {"fastmath": {"nnan", "ninf", "nsz"}, "error_model": "numpy"}
    overload(dispatch.lanes, inline="always")(lambda count: lambda count: range(count))
    register_jitable(inline="always", **options)(dispatch.store)
    for step in (dispatch.grid_hour, dispatch.island_hour, dispatch.read_meter):
        register_jitable(**options)(step)
    return Engine(Compiled(dispatch.run_year, options), 64, is_compiled=True)
