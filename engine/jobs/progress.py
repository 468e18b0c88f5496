"""How long work says how far it is, and learns that nobody wants it any more."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[float], None] | None] = ContextVar("progress", default=None)
_taker: ContextVar[Callable[[str], None] | None] = ContextVar("offers", default=None)
_MOST_OFFER_BYTES = 16_384  # it is written to the shared cache four times a second


def report(fraction: float) -> None:
    """Says how far the work is, from 0 to 1. Call it at least twice a second: it raises to end unwanted work."""
    if listener := _listener.get():
        listener(fraction)


def offer(text: str) -> None:
    """Publishes the best answer so far, of 16 kB at most. Those who ask see it as `Pending.best_so_far`."""
    if (size := len(text.encode())) > _MOST_OFFER_BYTES:
        raise ValueError(f"An offer holds at most {_MOST_OFFER_BYTES} bytes; got {size}.")
    if taker := _taker.get():
        taker(text)


@contextmanager
def taking_offers(taker: Callable[[str], None]) -> Iterator[None]:
    token = _taker.set(taker)
    try:
        yield
    finally:
        _taker.reset(token)


@contextmanager
def listening(listener: Callable[[float], None] | None) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def part(index: int, count: int) -> Iterator[None]:
    """Counts the block's progress from 0 to 1 as step `index` of `count`."""
    outer = _listener.get()
    with listening(outer and (lambda fraction: outer((index + fraction) / count))):
        report(0)
        yield
