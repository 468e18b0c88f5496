"""The map of the outage in a constellation, against the peak outage and the served share that Orbit reports."""

import numpy as np
import pytest

from engine import Scenario
from engine.inputs.operating import prepared
from engine.orbit.evaluation import orbit_result
from engine.orbit.outage_map import orbit_outage_map
from engine.studies.sampling import map_grid


@pytest.mark.slow
def test_the_map_reaches_the_peak_outage_and_leaves_the_neighbours_their_ground():
    scenario = prepared(Scenario(designs="tapered", served_latitude_deg=10, aperture_wavelengths=4.3))
    outages, result = orbit_outage_map(scenario, "tapered").outages, orbit_result(scenario, "tapered")
    grid = map_grid(scenario, "deg")
    assert np.nanmax(outages) == pytest.approx(result.worst_place_outage, rel=0.25)
    assert np.nanmin(outages) < scenario.outage_target
    is_unserved, off_nadir_deg = np.isnan(outages) & grid.inside, np.hypot(grid.x, grid.y)
    assert is_unserved.any() and off_nadir_deg[is_unserved].min() > 30
