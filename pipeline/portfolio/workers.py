"""Where a portfolio's batches of sites are worked: here, on this computer's cores, or on a Dask cluster."""

import contextlib
import contextvars
import dataclasses
import itertools
import logging
import pickle
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from pathlib import Path, PurePosixPath
from typing import Any, TypeVar

from .. import parallel
from ..assumptions.catalogue import solar_file
from ..assumptions.inputs import Given, ListRow
from ..errors import InputError, Place, refusal
from ..language import _
from ..model import files
from ..release import release
from . import progress
from .site_batch import SiteBatch

_T = TypeVar("_T")
_PROCESSES_FROM, _WORKER_MB = 40, 700  # batches; starting a process takes as long as about twenty small ones
_WAIT_SECONDS = 15
_IN_FLIGHT = 100  # batches sent to a cluster at once, which bounds the memory of their files
_FAILED = "failed"
_DASK_LOGGERS = (
    "distributed.client",
    "distributed.batched",
    "distributed.core",
    "distributed.utils",
    "tornado.application",
    "asyncio",
)

_client: contextvars.ContextVar[Any] = contextvars.ContextVar("client", default=None)


def _connected(address: str) -> Any:
    place = Place(address)
    try:
        from distributed import Client
    except ImportError:
        remedy = _('Install it with: python -m pip install ".[cluster]"')
        raise refusal(place, _("A cluster needs Dask, which is not installed."), remedy) from None
    try:
        client = Client(address, timeout=_WAIT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TimeoutError):
        remedy = _("Check the address, and that `dask scheduler` is running there.")
        raise refusal(place, _("No cluster answers at this address."), remedy) from None
    try:
        client.wait_for_workers(1, timeout=_WAIT_SECONDS)
        has_release = set(client.run(release, on_error="return").values()) == {release()}
    except (OSError, TimeoutError, ImportError):
        has_release = False
    if not has_release:
        client.close()
        what = _("The cluster has no worker, or a worker lacks this release of the program.")
        raise refusal(place, what, _("Install the same release on every machine, and start `dask worker` there."))
    return client


@contextlib.contextmanager
def site_workers(cluster: str | None = None) -> Iterator[None]:
    """Within it, sites are worked on this cluster."""
    with _quiet_dask() if cluster else contextlib.nullcontext():
        client = _connected(cluster) if cluster else None
        token = _client.set(client)
        try:
            yield
        finally:
            _client.reset(token)
            if client:
                with contextlib.suppress(Exception):  # its scheduler may have gone
                    client.close(timeout=_WAIT_SECONDS)


@contextlib.contextmanager
def _quiet_dask() -> Iterator[None]:
    """Dask logs a traceback for each connection that it loses. Our refusal says that in words."""
    loggers = [logging.getLogger(name) for name in _DASK_LOGGERS]
    before = [x.disabled for x in loggers]
    for logger in loggers:
        logger.disabled = True
    try:
        yield
    finally:
        for logger, was in zip(loggers, before, strict=True):
            logger.disabled = was


def on_a_cluster() -> bool:
    return _client.get() is not None


def _attempt(work: Callable[..., _T], batch: SiteBatch, *arguments: Any) -> _T | str:
    """A worker does not know the files by their real names, so the caller works a refused batch again."""
    try:
        return work(batch, *arguments)
    except InputError:
        return _FAILED


def _files_of(batch: SiteBatch) -> dict[str, tuple[str, bytes]]:
    """The name and content of each data file that the batch reads, by its key. One that is missing is left out."""
    own = [x for x in files.NAMED_BY if x is not solar_file]  # its suns are in the batch
    named = {x.key: batch.rows[0].get(x.key) or getattr(batch.given.get(x.key), "value", None) for x in own}
    found = {key: files.located(text, batch.path.parent) for key, text in named.items() if text}
    return {key: (path.name, path.read_bytes()) for key, path in found.items() if path}


def _with_files(
    work: Callable[..., _T], batch: SiteBatch, sent: Mapping[str, tuple[str, bytes]], *arguments: Any
) -> _T | str:
    """A cluster's worker shares no disk with the user."""
    with tempfile.TemporaryDirectory() as folder:
        for key, (name, content) in sent.items():
            (Path(folder) / key).mkdir()
            (Path(folder) / key / name).write_bytes(content)
        given = {**batch.given, **{key: Given(f"{key}/{name}", Place()) for key, (name, _content) in sent.items()}}
        rows = [
            ListRow({key: x for key, x in row.items() if key not in sent}, row.place, row.places) for row in batch.rows
        ]
        return _attempt(
            work, dataclasses.replace(batch, given=given, path=Path(folder) / "study", rows=rows), *arguments
        )


def _on_cluster(
    client: Any, work: Callable[..., _T], batches: Sequence[SiteBatch], *arguments: Any
) -> Iterator[_T | str]:
    """Dask works again whatever a lost worker held."""
    from distributed import KilledWorker

    def submitted(batch: SiteBatch) -> Any:
        nameless = dataclasses.replace(batch, path=PurePosixPath())  # type: ignore[arg-type]  # Linux cannot unpickle a WindowsPath
        return client.submit(_Call(work, nameless, _files_of(batch), arguments), pure=False)

    waiting = iter(batches)
    try:
        futures = [submitted(batch) for batch in itertools.islice(waiting, _IN_FLIGHT)]
        while futures:
            yield _result(client, futures.pop(0))
            futures += map(submitted, itertools.islice(waiting, 1))
    except Exception as error:
        # A client that has lost its scheduler raises errors of many kinds.
        if client.status == "running" and not isinstance(error, OSError | KilledWorker | CancelledError):
            raise
        remedy = _("Check that its scheduler and workers are running and have enough memory, and run again.")
        raise refusal(Place(), _("The cluster stopped before the work was done."), remedy) from None


@dataclasses.dataclass(frozen=True)
class _Call:
    """One batch's work as a single object, since Dask would look into lists and dicts for tasks of its own."""

    work: Callable[..., Any]
    batch: SiteBatch
    sent: Mapping[str, tuple[str, bytes]]
    arguments: tuple[Any, ...]

    def __call__(self) -> Any:
        return parallel.packed_result(_with_files, self.work, self.batch, self.sent, *self.arguments)


def _result(client: Any, future: Any) -> Any:
    """Dask would wait for ever once its last worker has gone."""
    while True:
        try:
            return pickle.loads(future.result(timeout=_WAIT_SECONDS))
        except TimeoutError:
            client.wait_for_workers(1, timeout=4 * _WAIT_SECONDS)


def _elsewhere(
    work: Callable[..., _T], batches: Sequence[SiteBatch], arguments: Sequence[Any]
) -> Iterator[_T | str] | None:
    if client := _client.get():
        return _on_cluster(client, work, batches, *arguments)
    if len(batches) >= _PROCESSES_FROM and (count := parallel.processes(_WORKER_MB)) > 1:
        return parallel.in_processes(_attempt, [(work, x, *arguments) for x in batches], count)
    return None


def each_batch(
    work: Callable[..., _T], batches: Sequence[SiteBatch], *arguments: Any, cases: int = 1, stays: bool = False
) -> Iterator[_T | InputError]:
    """What the work gives for each batch, in order, or why it was refused. `cases` are those of each site."""
    results = (None if stays else _elsewhere(work, batches, arguments)) or [_FAILED] * len(batches)
    for batch, found in zip(batches, results, strict=True):
        before = progress.done()
        try:
            yield work(batch, *arguments) if isinstance(found, str) else found
        except InputError as error:
            yield error
        progress.advance(before + cases * len(batch.rows) - progress.done())  # what it did not count itself
