"""Where a search among splits into rings starts, and its steps."""

import math
from collections.abc import Iterator

import numpy as np

Rings = tuple[int, ...]

_OUTER_WEIGHT = 1.25  # the outer beams hear the neighbours, so they should have fewer users of their own


def is_valid(rings: Rings) -> bool:
    return bool(rings) and all(count >= 3 for count in rings[rings[0] == 1 :])


def seeds(beams: int, has_neighbours: bool) -> list[Rings]:
    """Rings of equal depth, whose beams go as their radius: each number of them, with and without a central beam.

    The likeliest comes first: rings about 1.2 times as deep as their beams are apart.
    """
    found = []
    for count in range(1, round(math.sqrt(beams / math.pi)) + 2):
        for centre, radii in (((), np.arange(count) + 0.6), ((1,), np.arange(count) + 1.0)):
            radii[-1] *= _OUTER_WEIGHT if has_neighbours else 1
            borders = np.rint(np.cumsum([0, *radii]) / radii.sum() * (beams - len(centre))).astype(int)
            counts = np.maximum(np.diff(borders), 3)
            counts[-1] -= counts.sum() + len(centre) - beams
            found.append((*centre, *counts.tolist()))
    likeliest = math.sqrt(beams / math.pi) / 1.2
    return sorted(filter(is_valid, found), key=lambda rings: abs(len(rings) - (rings[0] == 1) / 2 - likeliest))


def moved(rings: Rings, source: int, sink: int, count: int = 1) -> Rings:
    return tuple(beams + count * ((ring == sink) - (ring == source)) for ring, beams in enumerate(rings))


def transfers(rings: Rings) -> list[tuple[int, int]]:
    """From one ring to another: the next one, or the outermost."""
    free, last = range(rings[0] == 1, len(rings)), len(rings) - 1
    return [(a, b) for a in free for b in free if a != b and (abs(a - b) == 1 or last in (a, b))]


def neighbours(rings: Rings) -> Iterator[Rings]:
    """One beam moved between rings, or into or out of the centre; or the two innermost rings merged."""
    near = [moved(rings, *pair) for pair in transfers(rings)]
    if rings[0] == 1:
        near += [moved(rings, 0, sink)[1:] for sink in range(1, len(rings))]
    else:
        near += [moved((0, *rings), source, 0) for source in range(1, len(rings) + 1)]
    if len(rings) > 1:
        near.append((rings[0] + rings[1], *rings[2:]))
        near.append(moved(rings, 0, len(rings) - 1, rings[0] - 1))
    return (each for each in dict.fromkeys(near) if is_valid(each) and each != rings)
