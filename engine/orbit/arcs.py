"""The gaps that arcs leave in a circle. Here the circle is a time that repeats, and the arcs are satellites' passes."""

from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray


class Gaps(NamedTuple):
    """The gap after each arc, in turns of the circle. Most have no length."""

    starts: FloatArray
    lengths: FloatArray


def gaps_between(starts: FloatArray, lengths: FloatArray) -> Gaps:
    """Returns the gaps between arcs that are given along the last axis, in turns of the circle.

    The arcs may be in any order, overlap, or have no length. If none has any, the one gap is the whole circle.

    Sorting the starts and the ends apart from each other pairs them anew, but leaves each point under as many arcs as
    before. A gap then lies wherever a start comes after the end before it.
    """
    origin = np.take_along_axis(starts, lengths.argmax(axis=-1)[..., None], axis=-1)
    starts = starts - origin
    starts -= np.floor(starts)
    starts *= lengths > 0  # an empty arc goes to the origin, where it splits no gap
    ends = starts + lengths
    starts.sort(axis=-1)
    ends.sort(axis=-1)
    ends = np.maximum(ends, ends[..., -1:] - 1)  # the last arc may come round over the first ones
    starts[..., 0] = 1  # the first arc, met again
    return Gaps(origin + ends, np.maximum(np.roll(starts, -1, axis=-1) - ends, 0))
