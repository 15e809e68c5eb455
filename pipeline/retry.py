"""Files that another program holds for a moment."""

import time
from collections.abc import Callable
from typing import TypeVar

_PAUSES_S = (0.05, 0.1, 0.2, 0.4, 0.75)
_Result = TypeVar("_Result")


def patiently(action: Callable[[], _Result]) -> _Result:
    """Outwaits an antivirus or a sync program, which on Windows holds a file for a moment."""
    for pause in _PAUSES_S:
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    return action()
