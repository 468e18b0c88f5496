"""How likely a user is to be in shadow, by the satellite's elevation."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import FloatArray
from ..earth import elevation_deg
from ..inputs.scenario import Scenario

# 3GPP TR 38.811, table 6.6.1-1: the chance of a line of sight, in per cent, at 10°, 20°, ... 90°.
_LINE_OF_SIGHT = {
    "rural": (78.2, 86.9, 91.9, 92.9, 93.5, 94.0, 94.9, 95.2, 99.8),
    "urban": (24.6, 38.6, 49.3, 61.3, 72.6, 80.5, 91.9, 96.8, 99.2),
    "dense_urban": (28.2, 33.1, 39.8, 46.8, 53.7, 61.2, 73.8, 82.0, 98.1),
}


def shadow_profile(environment: str, elevation_deg: ArrayLike) -> FloatArray:
    """Returns the shadowing probability. For `uniform` it is 1, which the link scales by `shadow_probability`."""
    if environment == "uniform":
        return np.ones(np.shape(elevation_deg))
    return np.asarray(1 - np.interp(np.asarray(elevation_deg), range(10, 91, 10), _LINE_OF_SIGHT[environment]) / 100)


def shadow_probability_at(scenario: Scenario, elevation_deg: float) -> float:
    """Returns the probability that a path at this elevation is shadowed, in any environment."""
    if scenario.environment == "uniform":
        return scenario.shadow_probability
    return float(shadow_profile(scenario.environment, elevation_deg))


def shadow_profile_towards(scenario: Scenario, directions: FloatArray) -> FloatArray:
    return shadow_profile(scenario.environment, elevation_deg(directions[..., 2], scenario.altitude_km))
