"""The isoflux target: the gain that the beams aim at, which rises towards the rim with the path loss."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import FloatArray
from ..earth import slant_range_km
from ..inputs.scenario import Scenario


def extra_path_loss_db(cos_off_nadir: ArrayLike, altitude_km: float) -> FloatArray:
    """Returns how much the free-space loss exceeds that at nadir."""
    return np.asarray(20 * np.log10(slant_range_km(cos_off_nadir, altitude_km) / altitude_km))


def target_slope(scenario: Scenario) -> float:
    """Returns the dB that the target rises by for each dB of extra path loss."""
    cos_edge = np.cos(np.radians(scenario.coverage_half_angle_deg))
    return (scenario.edge_gain_dbi - scenario.nadir_gain_dbi) / float(
        extra_path_loss_db(cos_edge, scenario.altitude_km)
    )


def target_dbi(scenario: Scenario, cos_off_nadir: ArrayLike) -> FloatArray:
    """Returns the target gain. It has the path loss's shape, stretched to pass through the nadir and edge gains."""
    return scenario.nadir_gain_dbi + target_slope(scenario) * extra_path_loss_db(cos_off_nadir, scenario.altitude_km)
