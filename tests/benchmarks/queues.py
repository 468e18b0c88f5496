"""A quick search beside two long ones, and what a second worker gains. All goes through the page's own callbacks."""

import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from tests import servers
from tests.benchmarks.timing import duration, show

SEARCH = "?tab=design&designs=tapered&sizing=off&search=answer&design_for=beams"
LONG = [f"{SEARCH}&design_antenna=array&design_beams={beams}" for beams in (126, 127)]
POLL_S = 0.2  # as the page does


def quick(index):
    """Returns a 16-beam search at an altitude of its own, so that no cache holds any part of it."""
    return f"{SEARCH}&design_beams=16&altitude_km={790 + index}"


def seconds_to_answer(server, addresses, beside=()):
    """Polls as pages do, one for each address, until all of `addresses` are answered. Those `beside` must not be."""
    started_s, replies = time.perf_counter(), dict.fromkeys(addresses)
    while replies:
        assert all(server.ask(address, tab="design").is_waiting for address in beside)
        replies = {address: server.ask(address, tab="design", after=last) for address, last in replies.items()}
        replies = {address: reply for address, reply in replies.items() if reply.is_waiting}
        time.sleep(POLL_S if replies else 0)
    return time.perf_counter() - started_s


@contextmanager
def server_with(worker_count):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if not worker_count:
            with servers.beamcap(folder) as server:
                yield server
            return
        with (
            servers.redis(folder) as redis,
            servers.workers(folder, redis, worker_count),
            servers.beamcap(folder, redis_url=redis.redis_url) as server,
        ):
            yield server


def beside_long_searches(server, name):
    alone_s = seconds_to_answer(server, [quick(20)])
    started_s = time.perf_counter()
    while time.perf_counter() < started_s + 2:
        for address in LONG:
            server.ask(address, tab="design")
        time.sleep(POLL_S)
    beside_s = seconds_to_answer(server, [quick(21)], beside=LONG)
    figure = f"{beside_s / alone_s:.1f}× ({duration(beside_s)} against {duration(alone_s)})"
    show(f"16 beams beside two long searches, {name}", figure, "≤ 5×", beside_s <= 5 * alone_s)


def run():
    eight = [quick(index) for index in range(8)]
    with server_with(0) as server:
        show("eight 16-beam searches, no worker", duration(seconds_to_answer(server, eight)))
        beside_long_searches(server, "no worker")
    with server_with(1) as server:
        show("eight 16-beam searches, one worker", duration(one_s := seconds_to_answer(server, eight)))
    with server_with(2) as server:
        two_s = seconds_to_answer(server, eight)
        show("eight 16-beam searches, two workers", f"{duration(two_s)}: {one_s / two_s:.1f}× as fast as one")
        beside_long_searches(server, "two workers")
