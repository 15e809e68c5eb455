"""Work spread over the computer's cores, by threads. It suits numpy and compiled code, which let go of Python."""

import contextlib
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextlib.contextmanager
def spread(most_threads: int) -> Iterator[Callable[..., Iterator[Any]]]:
    """Gives a `map` that keeps the order of its tasks."""
    if min(cores(), most_threads) <= 1:
        yield map
        return
    pool = ThreadPoolExecutor(min(cores(), most_threads))
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)  # so that Ctrl-C and refusals do not wait for the rest
