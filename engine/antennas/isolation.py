"""The pattern C/I: the serving beam's gain over the sum of the gains of the other beams of its colour."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray, IntArray, to_db
from ..footprint.cells import layout_of
from ..inputs.scenario import Scenario
from ..jobs import progress
from .base import CHUNK_GAINS, Antenna, chunks
from .colours import beam_colours
from .dips import starts_in, zoomed
from .symmetry import pattern_symmetry

CI_LIMITS_DB = -60.0, 100.0  # in a null of either gain, the ratio has no bound
_STARTS = 8


class Isolation(NamedTuple):
    """The serving beam, its gain and the pattern C/I at some places. The three arrays have one shape."""

    beams: IntArray  # that serve them
    gains: FloatArray
    pattern_ci_db: FloatArray  # infinite in a beam that is alone in its colour


def isolation_at(scenario: Scenario, antenna: Antenna, cells: IntArray, directions: FloatArray) -> Isolation:
    """Returns the pattern C/I towards `directions` (..., xyz), which lie in `cells`. The two broadcast together."""
    shape, flat = directions.shape[:-1], directions.reshape(-1, 3)
    colours = beam_colours(layout_of(scenario), antenna)
    members = (np.arange(scenario.reuse)[:, None] == colours).astype(float)  # (colour, beam)
    beams, (own, others) = np.broadcast_to(cells, shape).flatten(), np.empty((2, len(flat)))
    for part in chunks(len(flat), CHUNK_GAINS // antenna.beam_count):
        gains = antenna.gains(flat[part])
        if scenario.serving == "strongest":
            beams[part] = gains.argmax(axis=0)
        places = np.arange(gains.shape[1])
        own[part] = gains[beams[part], places]
        gains[beams[part], places] = 0
        others[part] = (members @ gains)[colours[beams[part]], places]
    is_alone = np.bincount(colours)[colours] == 1
    ci_db = np.where(is_alone[beams], np.inf, np.clip(to_db(own) - to_db(others), *CI_LIMITS_DB))
    return Isolation(beams.reshape(shape), own.reshape(shape), ci_db.reshape(shape))


def lowest_pattern_ci_db(scenario: Scenario, antenna: Antenna) -> FloatArray:
    """Returns each beam's lowest pattern C/I over the places that it serves, corners included.

    It is NaN for a beam that serves no place, or hears no other beam.
    """
    layout, lowest_db = layout_of(scenario), np.full(antenna.beam_count, np.inf)
    symmetry = pattern_symmetry(layout, antenna)

    def surface(cells: IntArray, directions: FloatArray) -> FloatArray:
        """Returns the C/I, and records every place tried under its beam, since a cell can hold several beams'."""
        found = isolation_at(scenario, antenna, cells, directions)
        np.minimum.at(lowest_db, found.beams.ravel(), found.pattern_ci_db.ravel())
        return found.pattern_ci_db

    lobes = antenna.size_wavelengths * layout.reach_rad.max()
    side = min((9 if scenario.serving == "cell" else 29) + 2 * math.ceil(5 * lobes), 121)
    for part in chunks(len(symmetry.distinct_cells), 20_000 // side**2):
        progress.report(part.start / len(symmetry.distinct_cells))
        cells = symmetry.distinct_cells[part]
        grid = layout.grid(cells, side)
        zoomed(layout, cells, grid, starts_in(surface(cells[:, None, None], grid.directions), _STARTS), surface)
    lowest_db = lowest_db[symmetry.beams].min(axis=0)
    return np.where(np.isfinite(lowest_db), lowest_db, np.nan)
