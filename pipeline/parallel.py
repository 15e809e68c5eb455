"""Work spread over the computer's cores. Threads suit numpy and compiled code, which let go of Python."""

import contextlib
import gc
import io
import os
import pickle
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from pathlib import Path
from typing import Any

from .language import Text, kept_translations

# A container's limit and its use, in each version of Linux's control groups.
_CGROUP = Path("/sys/fs/cgroup")
_MEMORY_FILES = (("memory.max", "memory.current"), ("memory/memory.limit_in_bytes", "memory/memory.usage_in_bytes"))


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


def _free_bytes() -> float:
    import psutil

    free = psutil.virtual_memory().available
    for names in _MEMORY_FILES:
        with contextlib.suppress(OSError, ValueError):  # no limit is written "max"
            limit, used = (int((_CGROUP / name).read_text()) for name in names)
            free = min(free, limit - used)
    return free


def processes(megabytes_each: float) -> int:
    """As many as the cores, a container's quota and the free memory allow."""
    import joblib

    return max(min(joblib.cpu_count(), int(_free_bytes() / 1e6 / megabytes_each)), 1)


class _Translations(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        return kept_translations(value) if isinstance(value, Text) else NotImplemented


def packed_result(work: Callable[..., Any], *arguments: Any) -> bytes:
    """What the work gives, for another process. A plain pickle would keep its messages in English alone."""
    _Translations(content := io.BytesIO()).dump(work(*arguments))
    return content.getvalue()


def _serve(run_id: int) -> None:
    """Ctrl-C is for the run to answer, and it then stops its workers. If it is killed, they stop themselves."""
    import psutil

    def watch() -> None:
        with contextlib.suppress(psutil.Error):
            run = psutil.Process(run_id)
            while run.is_running() and run.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(100_000)  # as the command line does
    threading.Thread(target=watch, daemon=True).start()


def in_processes(work: Callable[..., Any], tasks: Sequence[tuple[Any, ...]], count: int) -> Iterator[Any]:
    """What the work gives for each task's arguments, in order.

    If a process dies, as for want of memory, what is left is done again by half as many, and in the end by this one.
    """
    done = 0
    while (count := min(count, len(tasks) - done)) > 1:
        from joblib import Parallel, delayed

        # Neither is a fault: joblib renews a process that has grown, and Ctrl-C leaves work unused.
        warnings.filterwarnings("ignore", r"A worker stopped while|\d+ tasks .*(not used|cancelled)", module="joblib")
        workers = Parallel(count, return_as="generator", max_nbytes=None, initializer=_serve, initargs=(os.getpid(),))
        with contextlib.suppress(BrokenExecutor):
            for result in workers(delayed(packed_result)(work, *x) for x in tasks[done:]):
                done += 1
                yield pickle.loads(result)
        count //= 2
    yield from (work(*x) for x in tasks[done:])
