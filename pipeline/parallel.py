"""Work spread over the computer's cores. Threads suit numpy and compiled code, which let go of Python."""

import contextlib
import os
import signal
import warnings
from collections.abc import Callable, Iterable, Iterator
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


def in_processes(work: Callable[..., Any], tasks: Iterable[tuple[Any, ...]], processes: int) -> Iterator[Any]:
    """What the work gives for each task's arguments, in order."""
    from joblib import Parallel, delayed

    # Neither is a fault: joblib renews a process that has grown, and Ctrl-C leaves work unused.
    warnings.filterwarnings("ignore", r"A worker stopped while|\d+ tasks .*(not used|cancelled)", module="joblib")
    # Ctrl-C is for this process to answer, and it then stops the others.
    deaf = {"initializer": signal.signal, "initargs": (signal.SIGINT, signal.SIG_IGN)}
    return Parallel(processes, return_as="generator", **deaf)(delayed(work)(*x) for x in tasks)
