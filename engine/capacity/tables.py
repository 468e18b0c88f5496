"""An antenna's users, sorted into tables that serve every link setting.

A place matters to the link only through its shadowing probability A and its *reception*: the serving gain times
the path gain relative to nadir, as a natural logarithm. So the tables are sums over bins of reception, each also
weighted by the powers 0, 1 and 2 of the shadow profile. With unlimited power there is one bin.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import NEPERS_PER_DB, FloatArray, IntArray

BIN_NEPERS = 0.25 * NEPERS_PER_DB


@dataclass(frozen=True)
class Tables:
    first_bin: int  # its reception is this many times BIN_NEPERS
    share: FloatArray  # (beam,): the users that it serves, in cells
    leak2: FloatArray  # (beam, power, bin): Σ_j E_j[β²], its own users included
    leak4: FloatArray  # the same for β⁴
    own: FloatArray  # (beam, power, bin): the mean over its own users
    # Per beam, for clear and for shadowed users: E[(x − reception + the shadow's random part)⁺], in steps,
    # at x = start + step·k. Its slope is the share of users who are received below x.
    shortfall: FloatArray  # (beam, state, k); no k with unlimited power
    shortfall_axis: FloatArray  # (beam, state, 2): start and step
    heard: FloatArray  # (beam, 2, n): Σ over a circle's outside users of G·p, and of its square
    circle: IntArray  # (beam, n): which circle that is
    mirror: FloatArray  # (circle, 2, bin): at its mirror image, the mean of 1/(G·p), and of its square
    profiles: FloatArray  # (circle, 2): the shadow profile on it, and at its mirror image

    @classmethod
    def of_factors(cls, f2: ArrayLike, f4: ArrayLike) -> "Tables":
        """Beams that are known only by f2 and f4, which is all that the paper's model needs."""
        f2, f4 = np.broadcast_arrays(np.atleast_1d(f2), f4)
        own = np.ones((len(f2), 3, 1))
        leaks = own * (1 + f2[:, None, None]), own * (1 + f4[:, None, None])
        shortfall = np.empty((len(f2), 2, 0)), np.ones((len(f2), 2, 2))
        heard, circle = np.empty((len(f2), 2, 0)), np.empty((len(f2), 0), dtype=np.intp)
        return cls(0, np.ones(len(f2)), *leaks, own, *shortfall, heard, circle, np.empty((0, 2, 1)), np.empty((0, 2)))

    @property
    def receptions(self) -> FloatArray:
        return BIN_NEPERS * (self.first_bin + np.arange(self.own.shape[-1], dtype=float))

    def of_beams(self, beams: IntArray) -> "Tables":
        shared = ("first_bin", "mirror", "profiles")
        return replace(self, **{f.name: getattr(self, f.name)[beams] for f in fields(self) if f.name not in shared})

    @cached_property
    def contenders(self) -> IntArray:
        """The beams that can limit capacity: among those placed alike, the ones that no other beats in leakage."""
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


@dataclass(frozen=True)
class Stack(Tables):
    """Beams of several antennas, so that one search serves them all."""

    members: IntArray  # (antenna, k): its beams, some repeated to fill the row


def stacked(antennas: Sequence[Tables], beams: IntArray | None = None) -> Stack:
    """Of `beams` in each antenna, or else of its contenders."""
    parts = [each.of_beams(each.contenders if beams is None else beams) for each in antennas]
    first = min(each.first_bin for each in parts)
    end = max(each.first_bin + len(each.receptions) for each in parts)
    circles, counts = np.cumsum([0, *(len(each.mirror) for each in parts)]), [len(each.share) for each in parts]
    parts = [replace(each, circle=each.circle + before) for each, before in zip(parts, circles, strict=False)]

    def joined(name: str) -> FloatArray:
        arrays = [getattr(each, name) for each in parts]
        is_binned = name in ("leak2", "leak4", "own", "mirror")
        width = end - first if is_binned else max(array.shape[-1] for array in arrays)
        if name == "share":
            return np.concatenate(arrays)
        whole, row = np.zeros((sum(map(len, arrays)), *arrays[0].shape[1:-1], width), dtype=arrays[0].dtype), 0
        for each, array in zip(parts, arrays, strict=True):
            left = (each.first_bin - first) * is_binned
            whole[row : row + len(array), ..., left : left + array.shape[-1]] = array
            row += len(array)
        return whole

    members = np.cumsum([0, *counts[:-1]])[:, None] + np.arange(max(counts)) % np.array(counts)[:, None]
    arrays = {f.name: joined(f.name) for f in fields(Tables) if f.name != "first_bin"}
    return Stack(first_bin=first, members=members, **arrays)  # type: ignore[arg-type]
