"""Where a portfolio's batches of sites are worked: here, on this computer's cores, or on a Dask cluster."""

import contextlib
import contextvars
import dataclasses
import itertools
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import Any, TypeVar

from .. import parallel
from ..assumptions.catalogue import solar_file
from ..assumptions.company import own_values
from ..assumptions.inputs import Given, ListRow
from ..errors import InputError, Place, refusal
from ..language import _
from ..model import files
from ..model.model import values_of
from ..plant.place import saved_sun
from ..plant.sun import place_to_look_up
from ..release import release
from .site_batch import SiteBatch

_T = TypeVar("_T")
Progress = Callable[[int], contextlib.AbstractContextManager[Callable[[int], None] | None]]
_PROCESSES_FROM = 40  # batches; starting a process takes as long as about twenty with their own sun
_WAIT_SECONDS = 15
_IN_FLIGHT = 200  # batches sent to a cluster at once, which bounds the memory of their files
_FAILED = "failed"

_client: contextvars.ContextVar[Any] = contextvars.ContextVar("client", default=None)
_progress: contextvars.ContextVar[Progress | None] = contextvars.ContextVar("progress", default=None)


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
def site_workers(cluster: str | None = None, progress: Progress | None = None) -> Iterator[None]:
    """Within it, sites are worked on this cluster, and `progress` is given each job's number of sites."""
    client = _connected(cluster) if cluster else None
    tokens = _client.set(client), _progress.set(progress)
    try:
        yield
    finally:
        _client.reset(tokens[0])
        _progress.reset(tokens[1])
        if client:
            client.close()


def on_a_cluster() -> bool:
    return _client.get() is not None


def _attempt(work: Callable[..., _T], batch: SiteBatch, *arguments: Any) -> _T | str:
    """A refusal would lose its translations on the way back, so the caller works that batch again."""
    try:
        return work(batch, *arguments)
    except InputError:
        return _FAILED


def _files_of(batch: SiteBatch) -> dict[str, tuple[str, bytes]]:
    """The name and content of each data file that the batch reads, by its key. One that is missing is left out."""
    named = {x.key: batch.rows[0].get(x.key) or getattr(batch.given.get(x.key), "value", None) for x in files.NAMED_BY}
    own = own_values(batch.rows[0])
    if (place := place_to_look_up(values_of(batch.given) | own)) and (saved := saved_sun(place, batch.path.parent)):
        named[solar_file.key] = saved[0]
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
        rows = [ListRow({key: x for key, x in row.items() if key not in sent}, row.place) for row in batch.rows]
        return _attempt(
            work, dataclasses.replace(batch, given=given, path=Path(folder) / "study", rows=rows), *arguments
        )


def _on_cluster(
    client: Any, work: Callable[..., _T], batches: Sequence[SiteBatch], *arguments: Any
) -> Iterator[_T | str]:
    """Dask works again whatever a lost worker held."""
    from distributed import KilledWorker
    from distributed.client import FutureCancelledError

    def submitted(batch: SiteBatch) -> Any:
        nameless = dataclasses.replace(batch, path=PurePosixPath())  # type: ignore[arg-type]  # Linux cannot unpickle a WindowsPath
        return client.submit(_Call(work, nameless, _files_of(batch), arguments), pure=False)

    waiting = iter(batches)
    futures = [submitted(batch) for batch in itertools.islice(waiting, _IN_FLIGHT)]
    try:
        while futures:
            yield _result(client, futures.pop(0))
            futures += map(submitted, itertools.islice(waiting, 1))
    except (OSError, KilledWorker, FutureCancelledError):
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
        return _with_files(self.work, self.batch, self.sent, *self.arguments)


def _result(client: Any, future: Any) -> Any:
    """Dask would wait for ever once its last worker has gone."""
    while True:
        try:
            return future.result(timeout=_WAIT_SECONDS)
        except TimeoutError:
            client.wait_for_workers(1, timeout=4 * _WAIT_SECONDS)


def _attempts(work: Callable[..., _T], batches: Sequence[SiteBatch], *arguments: Any) -> Iterator[_T | str]:
    if client := _client.get():
        return _on_cluster(client, work, batches, *arguments)
    if len(batches) < _PROCESSES_FROM or parallel.cores() == 1:
        return (_attempt(work, batch, *arguments) for batch in batches)
    return parallel.in_processes(_attempt, ((work, x, *arguments) for x in batches), parallel.cores())


def each_batch(work: Callable[..., _T], batches: Sequence[SiteBatch], *arguments: Any) -> Iterator[_T | InputError]:
    """What the work gives for each batch, in order, or why it was refused."""
    bar = _progress.get() or (lambda count: contextlib.nullcontext())
    with bar(sum(len(batch.rows) for batch in batches)) as advance:
        for batch, found in zip(batches, _attempts(work, batches, *arguments), strict=True):
            if advance:
                advance(len(batch.rows))
            try:
                yield work(batch, *arguments) if isinstance(found, str) else found
            except InputError as error:
                yield error
