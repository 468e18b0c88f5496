"""A slow series of results, as far as it has been computed."""

from collections.abc import Iterable
from typing import Generic, NamedTuple, TypeVar

from engine.jobs import GivenUp, Pending

T = TypeVar("T")


class SoFar(NamedTuple, Generic[T]):
    found: list[T]
    pending: Pending | None = None

    def finished(self) -> list[T]:
        """Returns the whole series, or raises `Pending` while some of it is still to come."""
        if self.pending:
            raise self.pending
        return self.found


def so_far(series: Iterable[T], count: int, label: str) -> SoFar[T]:
    """Returns the items that are ready, with the progress over all `count` of them."""
    found: list[T] = []
    try:
        for item in series:
            found.append(item)  # one by one, so that they outlast a Pending
    except GivenUp as given_up:  # its label says why
        return SoFar(found, given_up)
    except Pending as pending:
        return SoFar(found, Pending(f"{label}: {len(found) + 1} of {count}", (len(found) + pending.fraction) / count))
    return SoFar(found)
