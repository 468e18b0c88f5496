"""An antenna's users, sorted into tables that serve every link setting.

A place matters to the link only through its shadowing probability A and its *reception*: the serving gain times
the path gain relative to nadir, as a natural logarithm. So the tables are sums over bins of reception, each also
weighted by the powers 0, 1 and 2 of the shadow profile. With unlimited power there is one bin.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import NEPERS_PER_DB, FloatArray, IntArray
from ..cache import cached_property

BIN_NEPERS = 0.25 * NEPERS_PER_DB

# What an array's first axis runs over, whether its last is of bins, and what pads that one in a stack.
_BY_BEAM = {"rows": "beam", "is_binned": False, "filler": 0}
_BY_CIRCLE = _BY_BEAM | {"rows": "circle"}
_BINNED = {"is_binned": True}


@dataclass(frozen=True, kw_only=True)
class Tables:
    is_limited: bool  # whether they were sorted for a power limit
    first_bin: int  # its reception is this many times BIN_NEPERS
    share: FloatArray = field(metadata=_BY_BEAM)  # (beam,): the users that it serves, in cells
    leak2: FloatArray = field(metadata=_BY_BEAM | _BINNED)  # (beam, power, bin): Σβ², its own users included
    leak4: FloatArray = field(metadata=_BY_BEAM | _BINNED)  # the same for β⁴
    own: FloatArray = field(metadata=_BY_BEAM | _BINNED)  # (beam, power, bin): the mean over its own users
    shortfall: FloatArray = field(metadata=_BY_BEAM)  # (beam, state, k); see `reach.Shortfall` for both
    shortfall_axis: FloatArray = field(metadata=_BY_BEAM)
    # (beam, k): of the places where its worst may lie
    weak_receptions: FloatArray = field(metadata=_BY_BEAM | {"filler": np.nan})
    weak_profiles: FloatArray = field(metadata=_BY_BEAM)  # (beam, k): the shadow profile there
    heard: FloatArray = field(metadata=_BY_BEAM)  # (beam, 2, n): ΣG·p over a circle's outside users, and Σ(G·p)²
    circle: IntArray = field(metadata=_BY_BEAM)  # (beam, n): which circle that is
    # (circle, 2, bin): at its mirror image, the mean of 1/(G·p), and of its square
    mirror: FloatArray = field(metadata=_BY_CIRCLE | _BINNED)
    profiles: FloatArray = field(metadata=_BY_CIRCLE)  # (circle, 2): the shadow profile on it, and at its mirror image

    @classmethod
    def of_factors(cls, f2: ArrayLike, f4: ArrayLike) -> "Tables":
        """Builds tables for beams that are known only by f2 and f4, which is all that the paper's model needs."""
        f2, f4 = np.broadcast_arrays(np.atleast_1d(f2), f4)
        beams, own = len(f2), np.ones((len(f2), 3, 1))
        return cls(
            is_limited=False,
            first_bin=0,
            share=np.ones(beams),
            leak2=own * (1 + f2[:, None, None]),
            leak4=own * (1 + f4[:, None, None]),
            own=own,
            shortfall=np.empty((beams, 2, 0)),
            shortfall_axis=np.ones((beams, 2, 2)),
            weak_receptions=np.empty((beams, 0)),
            weak_profiles=np.empty((beams, 0)),
            heard=np.empty((beams, 2, 0)),
            circle=np.empty((beams, 0), dtype=np.intp),
            mirror=np.empty((0, 2, 1)),
            profiles=np.empty((0, 2)),
        )

    @property
    def receptions(self) -> FloatArray:
        """The reception of each bin, in nepers."""
        return BIN_NEPERS * (self.first_bin + np.arange(self.own.shape[-1], dtype=float))

    @property
    def has_outside_users(self) -> bool:
        return len(self.mirror) > 0

    def of_beams(self, beams: IntArray) -> "Tables":
        names = [name for name, kind in _ARRAYS.items() if kind["rows"] == "beam"]
        return replace(self, **{name: getattr(self, name)[beams] for name in names})

    @cached_property
    def contenders(self) -> IntArray:
        """The beams that can limit capacity, so that a sweep need not solve for the others.

        Two beams are *placed alike* if their own users, and the users whom they hear, lie alike in reception, shadowing
        and outside circle: any link then weighs their tables alike. Their outages differ only through the
        interference's mean and variance, which rise with Σβ² and Σβ⁴. So a beam with no less of both *covers* the
        other, and at outages under one half is never better off. Of beams that cover each other, as mirror images do,
        the first stays.

        Placing is compared by five first moments and not bin by bin: beams that agree in all five do so by symmetry,
        or because the tables have a single bin.
        """
        beams = np.flatnonzero(self.share > 0)
        own, leak2, leak4, heard = (each[beams] for each in (self.own, self.leak2, self.leak4, self.heard))
        bins, circles = np.arange(own.shape[-1]), np.arange(heard.shape[-1])
        placing = [own[:, 0] @ bins, leak2[:, 0] @ bins, heard[:, 0] @ circles]
        placing += [(each[:, 1] - each[:, 0]).sum(axis=1) for each in (own, leak2)]
        places, leaks = np.array(placing).T, np.array([leak2[:, 0].sum(axis=1), leak4[:, 0].sum(axis=1)]).T
        is_alike = np.isclose(places[:, None], places, rtol=1e-7, atol=1e-9).all(axis=-1)
        covers = is_alike & np.all(leaks[:, None] >= leaks - 1e-9 * np.maximum(leaks, 1), axis=-1)
        beats = covers & (~covers.T | (beams[:, None] < beams))
        return np.asarray(beams[~beats.any(axis=0)])


_ARRAYS = {each.name: each.metadata for each in fields(Tables) if each.metadata}


@dataclass(frozen=True, kw_only=True)
class Stack(Tables):
    """Beams of several antennas, so that one search serves them all."""

    members: IntArray  # (antenna, k): its beams, some repeated to fill the row


def neighbouring_bins(positions: FloatArray, count: int) -> Iterator[tuple[IntArray, FloatArray]]:
    """Yields the bin on each side of each position, with its share. Sharing linearly keeps the position's mean."""
    if count == 1:
        yield np.zeros(positions.shape, dtype=np.intp), np.ones(positions.shape)
        return
    positions = np.clip(positions, 0, count - 1)
    left = np.minimum(positions.astype(np.intp), count - 2)
    yield left, left + 1 - positions
    yield left + 1, positions - left


def histograms(rows: IntArray, positions: FloatArray, weights: FloatArray, shape: tuple[int, int]) -> FloatArray:
    """Sums `weights` into a table (row, bin), by their row and their position among the bins.

    The arguments broadcast.
    """
    sums = (
        np.bincount((rows * shape[1] + bins).ravel(), (weights * shares).ravel(), shape[0] * shape[1])
        for bins, shares in neighbouring_bins(positions, shape[1])
    )
    return np.reshape(sum(sums), shape)


def _joined(arrays: Sequence[FloatArray], lefts: Sequence[int], filler: float) -> FloatArray:
    """Concatenates arrays on their first axis. Each is shifted on its last axis by its entry of `lefts`, and padded."""
    if arrays[0].ndim == 1:
        return np.concatenate(arrays)
    width = max(left + array.shape[-1] for left, array in zip(lefts, arrays, strict=True))
    whole, row = np.full((sum(map(len, arrays)), *arrays[0].shape[1:-1], width), filler, dtype=arrays[0].dtype), 0
    for left, array in zip(lefts, arrays, strict=True):
        whole[row : row + len(array), ..., left : left + array.shape[-1]] = array
        row += len(array)
    return whole


def stacked(antennas: Sequence[Tables], beams: IntArray | None = None) -> Stack:
    """Joins several antennas' tables into one, with `beams` of each, or else with its contenders.

    A beam's row is all that the link needs of it, so rows of different antennas can stand in one table. Two things
    must be made common. Each antenna's bins start at its own reception, so its rows are shifted onto one axis; the
    padding holds no users and adds nothing to a sum. And each has its own outside circles, so these follow each other,
    and a beam's `circle` is raised by the number before its antenna's.
    """
    parts = [each.of_beams(each.contenders if beams is None else beams) for each in antennas]
    circles_before = np.cumsum([0, *(len(each.mirror) for each in parts[:-1])])
    parts = [replace(each, circle=each.circle + before) for each, before in zip(parts, circles_before, strict=True)]
    first_bin, arrays = min(each.first_bin for each in parts), dict[str, Any]()
    for name, kind in _ARRAYS.items():
        lefts = [each.first_bin - first_bin if kind["is_binned"] else 0 for each in parts]
        arrays[name] = _joined([getattr(each, name) for each in parts], lefts, kind["filler"])
    counts = np.array([len(each.share) for each in parts])
    members = (np.cumsum(counts) - counts)[:, None] + np.arange(counts.max()) % counts[:, None]
    return Stack(is_limited=parts[0].is_limited, first_bin=first_bin, members=members, **arrays)
