"""Compiling with numba, which is slow to import and is not on every computer."""

import contextlib
import threading
from collections.abc import Callable, Mapping
from typing import Any


def has_numba() -> bool:
    try:
        import numba
    except (ImportError, OSError):  # none is built for some computers, and each release refuses a newer numpy
        return False
    return not numba.config.DISABLE_JIT


class Compiled:
    """A function that numba compiles and keeps on disk. A copy damaged by a power cut is compiled again."""

    def __init__(self, function: Callable[..., None], options: Mapping[str, Any]) -> None:
        import numba

        self._uncached = numba.njit(nogil=True, **options)(function)
        try:
            self._cached = numba.njit(nogil=True, cache=True, **options)(function)
        except RuntimeError:  # there is nowhere to keep the compiled code, so each run compiles it again
            self._cached = None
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
