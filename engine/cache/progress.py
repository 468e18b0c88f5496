"""How long work says how far it is, and learns that nobody wants it any more."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[float], None] | None] = ContextVar("progress", default=None)


def report(fraction: float) -> None:
    """Call at least twice a second in long loops. The listener may raise, to end the work."""
    if listener := _listener.get():
        listener(fraction)


@contextmanager
def listening(listener: Callable[[float], None] | None) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def part(index: int, count: int) -> Iterator[None]:
    """Inside, progress from 0 to 1 counts as step `index` of `count`."""
    outer = _listener.get()
    with listening(outer and (lambda fraction: outer((index + fraction) / count))):
        report(0)
        yield
