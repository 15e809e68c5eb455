"""Runs the dispatch loop: compiled by numba where it is installed, and as plain numpy where it is not."""

import contextlib
import functools
import threading
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from . import dispatch


class Engine(NamedTuple):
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
    """Whether the loop has been needed, and numba was not there to compile it."""
    return bool(engine.cache_info().currsize) and not engine().is_compiled


@functools.cache
def engine() -> Engine:
    try:
        import numba
        from numba.extending import overload, register_jitable
    except (ImportError, OSError):  # none is built for some computers, and each release refuses a newer numpy
        return PLAIN
    if numba.config.DISABLE_JIT:
        return PLAIN
    options: dict[str, Any] = {"fastmath": {"nnan", "ninf", "nsz"}, "error_model": "numpy"}
    overload(dispatch.lanes, inline="always")(lambda count: lambda count: range(count))
    register_jitable(inline="always", **options)(dispatch.store)
    for step in (dispatch.grid_hour, dispatch.island_hour, dispatch.read_meter):
        register_jitable(**options)(step)
    try:
        cached = numba.njit(nogil=True, cache=True, **options)(dispatch.run_year)
    except RuntimeError:  # there is nowhere to keep the compiled code, so each run compiles it again
        cached = None
    return Engine(_Loop(cached, numba.njit(nogil=True, **options)(dispatch.run_year)), 64, is_compiled=True)


class _Loop:
    """The compiled loop. If the copy on disk is damaged, as by a power cut, it is compiled again."""

    def __init__(self, cached: Any, uncached: Any) -> None:
        self._cached, self._uncached = cached, uncached
        self._working: Any = None
        self._first_call = threading.Lock()

    def __call__(self, *arguments: Any) -> None:
        with self._first_call:
            self._working = self._working or self._loaded(arguments)
        self._working(*arguments)

    def _loaded(self, arguments: tuple[Any, ...]) -> Any:
        if self._cached is None:
            return self._uncached
        signature = tuple(map(self._cached.typeof_pyval, arguments))
        for _attempt in range(2):
            try:
                self._cached.compile(signature)
                return self._cached
            except Exception:  # unpickling a damaged file can raise almost anything
                with contextlib.suppress(Exception):
                    self._cached.recompile()  # which empties the cache's index
        return self._uncached
