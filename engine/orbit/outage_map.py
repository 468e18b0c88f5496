"""The outage over a satellite's footprint, in its constellation and at the constellation's capacity."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import NDArray

from .. import earth
from ..antennas.designs import antenna_of
from ..cache import stage
from ..footprint.cells import layout_of
from ..inputs.scenario import Scenario
from ..jobs import Slow
from ..studies.sampling import map_grid, map_radius
from .band import loaded_bands
from .evaluation import capacity_fields, constellation_figures
from .sampling import places_round, resolution_for

_NEIGHBOURS = 12  # sampled places round each pixel: enough to hold some of each set, whose moments differ


@dataclass(frozen=True)
class OutageMap:
    outages: NDArray[np.float32]  # (y, x) on `map_grid` in degrees; NaN where other satellites always serve


@stage(capacity_fields, Slow("Mapping the outage in the constellation", pool="orbit"))
def orbit_outage_map(scenario: Scenario, design: str) -> OutageMap:
    """Returns each place's highest outage at any latitude and moment at which our satellite is its strongest.

    These are the outages from which the peak outage is taken. Pixels are weighted means of the nearest places.
    """
    antenna, grid = antenna_of(scenario, design), map_grid(scenario, "deg")
    bands, places = (
        loaded_bands(scenario, antenna),
        places_round(scenario, resolution_for(scenario, antenna.beam_count)),
    )
    off_nadir_rad = earth.off_nadir_rad(places.central_rad[: places.inside], scenario.altitude_km)
    radii = map_radius(layout_of(scenario), off_nadir_rad, "deg")
    points = (radii * np.exp(1j * places.azimuth_rad[:, : places.inside])).ravel()
    highest, (density, _) = np.full(len(points), np.nan), constellation_figures(bands)
    for band in bands:
        for numbers, outages in band.place_outages(density):
            np.fmax.at(highest, numbers, outages)

    pixels = np.column_stack([grid.x[grid.inside], grid.y[grid.inside]])
    distances, nearest = scipy.spatial.KDTree(np.column_stack([points.real, points.imag])).query(pixels, _NEIGHBOURS)
    weights = np.exp(-2 * (distances / np.max(distances, axis=1, keepdims=True)) ** 2)
    is_served = ~np.isnan(highest[nearest])
    served = np.sum(weights * is_served, axis=1)
    means = np.nansum(weights * highest[nearest], axis=1) / np.maximum(served, 1e-30)
    square = np.full(grid.inside.shape, np.nan, dtype=np.float32)
    square[grid.inside] = np.where(served > np.sum(weights, axis=1) / 2, means, np.nan)
    return OutageMap(square)
