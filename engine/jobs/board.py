"""The notes that processes leave for one another about unfinished work. Each expires unless it is renewed.

A *want* says that somebody is waiting for a result. A *lease* says that one process is computing it, and how far it has
got. So work stops when its askers have gone, and is taken over when its process has died. A *tally* counts the leases
that were never given back, so that work which kills its process is not taken over for ever.
"""

import json
import math
from collections.abc import Iterable

from pydantic import TypeAdapter, ValidationError

from ..cache.memory import MemoryCache
from ..cache.shared import Shared
from .patience import WANTED_BRIEFLY_S, WANTED_HIDDEN_S, WANTED_S, Patience
from .pending import GivenUp, Pending
from .task import Task

LEASE_S = 3
_WANTS = (WANTED_BRIEFLY_S, WANTED_S, WANTED_HIDDEN_S)  # a note for each, so a short want cannot replace a long one
_OWN_NOTES_BYTES = 10_000_000
_LEASE = TypeAdapter(tuple[float, float, str | None])  # the fraction done, the time so far, and the best so far
_MARK = b"|"
_MOST_DEATHS = 3
_TALLY_S = 600
_GIVEN_UP = (
    "{label} was stopped, because the process that ran it died three times, most likely for lack of memory. "
    "Make the case smaller, or reload the page in ten minutes to try again."
)


def _as_lease(status: Pending) -> bytes:
    return json.dumps([status.fraction, status.elapsed_s, status.best_so_far]).encode()


class Board:
    """Keeps the notes in the shared cache. While that is absent or failing, this process goes by its own wants."""

    def __init__(self, shared: Shared) -> None:
        self._shared = shared
        self._own = MemoryCache(_OWN_NOTES_BYTES)

    def is_wanted(self, key: str) -> bool:
        notes = self._shared if self._shared.is_working else self._own
        return any(notes.get(f"{key}-wanted-{each}") for each in _WANTS)

    def want(self, key: str, asker: Patience) -> None:
        kind = next((each for each in _WANTS if asker.wanted_s <= each), WANTED_HIDDEN_S)
        for notes in (self._own, self._shared):
            notes.set(f"{key}-wanted-{kind}", _MARK, asker.wanted_s + math.floor(asker.wait_s))

    def withdraw(self, key: str) -> None:
        """Removes a visible page's want. Any other page that waits for the result renews it with its next poll."""
        for notes in (self._own, self._shared):
            notes.delete(f"{key}-wanted-{WANTED_S}")

    def in_queue(self, task: Task, keys_ahead: Iterable[str]) -> Pending:
        """Gives the task's place. Work that is unwanted, or runs elsewhere, will be skipped and holds up nobody."""
        ahead = sum(self.is_wanted(key) and not self._shared.get(f"{key}-lease") for key in keys_ahead)
        return Pending.in_queue(ahead + 1, task.pool, task.key)

    def status(self, task: Task) -> Pending | None:
        """Returns the progress that the holder of the lease last published, or None if the work may be started."""
        if (lease := self._shared.get(f"{task.key}-lease")) is not None:
            try:
                return Pending(task.label, *_LEASE.validate_json(lease), task.pool, task.key)
            except ValidationError:
                self._shared.delete(f"{task.key}-lease")
        if self._tally(task.key) >= _MOST_DEATHS:
            return GivenUp(_GIVEN_UP.format(label=task.label), 0, pool=task.pool, key=task.key)
        return None

    def _tally(self, key: str) -> int:
        return (self._shared.get(f"{key}-tally") or b"").count(_MARK)

    def claim(self, task: Task, status: Pending) -> bool:
        """Takes the lease if the work may be started, and says whether it did."""
        if self.status(task) or not self._shared.claim(f"{task.key}-lease", _as_lease(status), LEASE_S):
            return False
        self._shared.set(f"{task.key}-tally", _MARK * (self._tally(task.key) + 1), _TALLY_S)
        return True

    def renew(self, key: str, status: Pending) -> None:
        self._shared.set(f"{key}-lease", _as_lease(status), LEASE_S)
        self._shared.set(f"{key}-tally", _MARK * self._tally(key), _TALLY_S)

    def release(self, key: str) -> None:
        self._shared.delete(f"{key}-tally")
        self._shared.delete(f"{key}-lease")
