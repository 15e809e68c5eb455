"""Is a solar plant worth building? The names here are the whole public interface; every submodule is internal."""

import importlib
from typing import TYPE_CHECKING, Any

from .errors import InputError

if TYPE_CHECKING:
    from .formula.returns import irr, payback
    from .study import Run, Study, load

__all__ = ["InputError", "Run", "Study", "irr", "load", "payback"]
_HOMES = {
    "irr": ".formula.returns",
    "payback": ".formula.returns",
    "Run": ".study",
    "Study": ".study",
    "load": ".study",
}


def __getattr__(name: str) -> Any:
    # pandas is only imported when it is needed, so that --help is instant and Ctrl-C is caught from the start.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return sorted(__all__)
