"""Splits of a number of beams into rings: where a search among them starts, and its moves."""

import math
from collections.abc import Iterator

import numpy as np

from ..arrays import IntArray

Rings = tuple[int, ...]

_OUTER_WEIGHT = 1.25  # the outer beams hear the neighbours, so they should have fewer users of their own


def is_valid(rings: Rings) -> bool:
    """Returns whether each ring has at least three beams, but for a central beam."""
    return bool(rings) and (rings[0] == 1 or rings[0] >= 3) and all(count >= 3 for count in rings[1:])


def first_beams(rings: Rings) -> IntArray:
    """Returns the number of each ring's first beam."""
    return np.cumsum([0, *rings[:-1]])


def seeds(beams: int, resolved_beams: float, has_neighbours: bool) -> list[Rings]:
    """Returns rings of equal depth, whose beams go as their radius, with and without a central beam.

    There is one for each number of rings, the likeliest first: rings about 1.2 times as deep as their beams are wide,
    for an aperture whose beams would fill the footprint if there were `resolved_beams` of them.
    """
    found = []
    for count in range(1, round(math.sqrt(beams / math.pi)) + 2):
        for centre, radii in (((), np.arange(count) + 0.6), ((1,), np.arange(count) + 1.0)):
            radii[-1] *= _OUTER_WEIGHT if has_neighbours else 1
            borders = np.rint(np.cumsum([0, *radii]) / radii.sum() * (beams - len(centre))).astype(int)
            counts = np.maximum(np.diff(borders), 3)
            counts[-1] -= counts.sum() + len(centre) - beams
            found.append((*centre, *counts.tolist()))
    likeliest = math.sqrt(resolved_beams / math.pi) / 1.2
    return sorted(filter(is_valid, found), key=lambda rings: abs(len(rings) - (rings[0] == 1) / 2 - likeliest))


def rescaled(rings: Rings, beams: int) -> Rings:
    """Returns the split of so many beams that has the proportions of `rings`, and its central beam if it has one."""
    centre = (1,) if rings[0] == 1 else ()
    others = rings[len(centre) :]
    borders = np.rint(np.cumsum([0, *others]) / sum(others) * (beams - len(centre))).astype(int)
    return (*centre, *np.diff(borders).tolist())


def aligned(rings: Rings) -> list[Rings]:
    """Returns similar splits whose second ring has twice the beams of the first, the rest going to the outermost.

    Each gap of the first ring then faces a beam of the second, which leaves no deep corner between them.
    """
    first = 1 if rings[0] == 1 else 0
    if len(rings) - first < 3:
        return []
    middle = round((rings[first] + rings[first + 1]) / 3)
    inner_parts = [(*rings[:first], count, 2 * count, *rings[first + 2 : -1]) for count in (middle, middle - 1)]
    return [each for inner in inner_parts if is_valid(each := (*inner, sum(rings) - sum(inner)))]


def with_sixfold_symmetry(rings: Rings) -> Rings | None:
    """Returns the nearest split whose rings are all multiples of six, or None if the number of beams allows none."""
    sixes, centre = divmod(sum(rings), 6)
    if centre > 1 or not sixes:
        return None
    others = [count for count in rings if count > 1]
    counts = np.diff(np.rint(np.cumsum([0, *others]) / sum(others) * sixes).astype(int))
    symmetric = tuple((6 * counts[counts > 0]).tolist())
    return (1, *symmetric) if centre else symmetric


def moved(rings: Rings, source: int, sink: int, count: int = 1) -> Rings:
    """Returns the split with `count` beams moved from one ring to another. It may not be valid."""
    counts = list(rings)
    counts[source] -= count
    counts[sink] += count
    return tuple(counts)


def transfers(rings: Rings) -> list[tuple[int, int]]:
    """Returns the pairs of rings between which beams may move: neighbours, or any ring and the outermost."""
    free, last = range(1 if rings[0] == 1 else 0, len(rings)), len(rings) - 1
    return [(a, b) for a in free for b in free if a != b and (abs(a - b) == 1 or last in (a, b))]


def neighbours(rings: Rings) -> Iterator[Rings]:
    """Yields the splits with one beam moved between rings or through the centre, or the innermost ring dissolved."""
    near = [moved(rings, *pair) for pair in transfers(rings)]
    if rings[0] == 1:
        near += [moved(rings, 0, sink)[1:] for sink in range(1, len(rings))]
    else:
        near += [moved((0, *rings), source, 0) for source in range(1, len(rings) + 1)]
    if len(rings) > 1:
        near.append((rings[0] + rings[1], *rings[2:]))
        near.append(moved(rings, 0, len(rings) - 1, rings[0] - 1))
    return (each for each in dict.fromkeys(near) if is_valid(each) and each != rings)
