"""How far a portfolio's run has come, counted in cases of a site. One bar follows the whole run."""

import contextlib
import contextvars
from collections.abc import Callable, Iterator
from dataclasses import dataclass


@dataclass
class _Work:
    advance: Callable[[float], None]
    bar_length: float
    expected: float
    done: float = 0
    share: float = 0


_work: contextvars.ContextVar[_Work | None] = contextvars.ContextVar("work", default=None)


@contextlib.contextmanager
def followed(site_cases: float, advance: Callable[[float], None] | None) -> Iterator[None]:
    """Within it, a bar of this length is advanced. It stops short of its end, however much work there is."""
    token = _work.set(_Work(advance, site_cases, site_cases) if advance else None)
    try:
        yield
    finally:
        _work.reset(token)


def expect(more: float) -> None:
    """Work that could not be foreseen."""
    if work := _work.get():
        work.expected += more


def done() -> float:
    return work.done if (work := _work.get()) else 0


def advance(cases: float) -> None:
    if cases > 0 and (work := _work.get()):
        # A search may take longer than was expected, so a twentieth is always thought to be left.
        left = max(work.expected - work.done - cases, work.expected / 20, 1)
        step = (1 - work.share) * cases / (cases + left)
        work.share, work.done = work.share + step, work.done + cases
        work.advance(step * work.bar_length)
