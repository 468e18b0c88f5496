"""The notes that processes leave for one another about unfinished work. Each expires unless it is renewed.

A *want* says that somebody is waiting for a result, and since when. A *lease* says that one process is computing it,
and how far it has got. So work stops when its askers have gone, and is taken over when its process has died.
"""

import json
import math
import time
from contextlib import suppress

from .memory import MemoryCache
from .patience import WANTED_BRIEFLY_S, WANTED_HIDDEN_S, WANTED_S, Patience, Pending
from .shared import Shared

LEASE_S = 3
_WANTS = (WANTED_BRIEFLY_S, WANTED_S, WANTED_HIDDEN_S)  # a note for each, so a short want cannot replace a long one
_OWN_NOTES_BYTES = 10_000_000


def _want_name(key: str, wanted_s: int) -> str:
    return f"{key}-wanted-{next((each for each in _WANTS if wanted_s <= each), WANTED_HIDDEN_S)}"


def _lease_name(key: str) -> str:
    return f"{key}-lease"


def _as_lease(status: Pending) -> bytes:
    return json.dumps([status.label, status.fraction, status.elapsed_s, status.best_so_far, status.pool]).encode()


class Board:
    """Keeps the notes in the shared cache. While that is absent or failing, this process goes by its own wants."""

    def __init__(self, shared: Shared) -> None:
        self._shared = shared
        self._own = MemoryCache(_OWN_NOTES_BYTES)

    def wanted_since(self, key: str) -> float | None:
        """Returns the Unix time at which the result was first asked for, or None if nobody wants it now."""
        for wanted_s in _WANTS:
            name = _want_name(key, wanted_s)
            note = self._shared.get(name) if self._shared.is_working else self._own.get(name)
            with suppress(TypeError, ValueError):  # there is no note, or it is damaged
                return float(note)  # type: ignore[arg-type]
        return None

    def is_wanted(self, key: str) -> bool:
        return self.wanted_since(key) is not None

    def want(self, key: str, asker: Patience) -> float:
        """Notes that `asker` is waiting for the result, and returns the time at which it was first asked for."""
        since = self.wanted_since(key) or time.time()
        name, lifetime_s = _want_name(key, asker.wanted_s), asker.wanted_s + math.floor(asker.wait_s)
        self._own.set(name, repr(since).encode(), lifetime_s)
        self._shared.set(name, repr(since).encode(), lifetime_s)
        return since

    def withdraw(self, key: str) -> None:
        """Removes a visible page's want. Any other page that waits for the result renews it with its next poll."""
        self._remove(_want_name(key, WANTED_S))

    def _remove(self, name: str) -> None:
        self._own.delete(name)
        self._shared.delete(name)

    def claim(self, key: str, status: Pending) -> bool:
        """Takes the lease unless another process holds it, and says whether it did."""
        return self._shared.claim(_lease_name(key), _as_lease(status), LEASE_S)

    def renew(self, key: str, status: Pending) -> None:
        self._shared.set(_lease_name(key), _as_lease(status), LEASE_S)

    def release(self, key: str, is_answered: bool) -> None:
        """Gives the lease back. An answer also ends the wants, so other processes drop the work from their queues."""
        for wanted_s in _WANTS if is_answered else ():
            self._remove(_want_name(key, wanted_s))
        self._shared.delete(_lease_name(key))

    def status(self, key: str) -> Pending | None:
        """Returns the progress that the holder of the lease last published, or None if there is no holder."""
        try:
            label, fraction, elapsed_s, best_so_far, pool = json.loads(self._shared.get(_lease_name(key)) or b"")
        except (TypeError, ValueError):
            return None
        return Pending(label, fraction, elapsed_s, best_so_far, pool, key)
