"""The few places among which each beam's worst lies, whatever the link.

A place's outage falls as its reception rises, and otherwise depends only on the shadowing, which goes by the angle off
nadir. So it is enough to keep, for each beam, the weakest place in each narrow band of that angle.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .. import earth
from ..arrays import FloatArray, IntArray, to_db
from ..footprint.layout import Layout
from .symmetry import Symmetry

_BANDS = 24


class Places(NamedTuple):
    """A flat list of places, each with a beam that serves it."""

    beams: IntArray
    directions: FloatArray
    reception_db: FloatArray  # the serving gain times the path gain relative to nadir


def places_served(layout: Layout, beams: IntArray, directions: FloatArray, gain_dbi: FloatArray) -> Places:
    """Returns places as a flat list with their receptions. `directions` is (..., xyz), and the others are (...)."""
    reception_db = gain_dbi + to_db(earth.relative_path_gain(directions[..., 2], layout.altitude_km))
    return Places(beams.ravel(), directions.reshape(-1, 3), reception_db.ravel())


def weakest_by_band(layout: Layout, parts: Sequence[Places]) -> Places:
    """Returns each beam's weakest place in each band of the angle off nadir.

    Of places that are as weak to a millionth of a dB it takes the first, so that rounding does not pick among equals.
    """
    places = Places(*map(np.concatenate, zip(*parts, strict=True)))
    band = np.arccos(np.minimum(places.directions[:, 2], 1)) * ((_BANDS - 1e-6) / layout.edge_rad)
    groups = places.beams * _BANDS + band.astype(np.intp)
    lowest_db = np.full(groups.max() + 1, np.inf)
    np.minimum.at(lowest_db, groups, places.reception_db)
    low = np.flatnonzero(places.reception_db < lowest_db[groups] + 1e-6)
    kept = low[np.unique(groups[low], return_index=True)[1]]
    return Places(places.beams[kept], places.directions[kept], places.reception_db[kept])


def by_beam(layout: Layout, symmetry: Symmetry, parts: Sequence[Places]) -> tuple[FloatArray, FloatArray]:
    """Spreads places in the distinct cells over all beams, and returns each beam's weak places, the weakest first.

    The results are directions (beam, place, xyz) and receptions in dB (beam, place). Where a beam has fewer places than
    others, the rest lie at nadir with a reception of NaN.
    """
    found = weakest_by_band(layout, parts)
    moved = [
        Places(beams[found.beams], found.directions @ move.matrix, found.reception_db)
        for move, beams in zip(symmetry.moves, symmetry.beams, strict=True)
    ]
    found = weakest_by_band(layout, moved)
    order = np.lexsort([found.reception_db, found.beams])
    beams = found.beams[order]
    rank = np.arange(len(beams)) - np.searchsorted(beams, beams)
    shape = symmetry.beams.shape[1], rank.max() + 1
    directions, reception_db = np.tile([0.0, 0.0, 1.0], (*shape, 1)), np.full(shape, np.nan)
    directions[beams, rank], reception_db[beams, rank] = found.directions[order], found.reception_db[order]
    return directions, reception_db
