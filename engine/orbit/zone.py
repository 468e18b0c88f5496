"""The latitudes that a constellation has to cover."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray
from ..demand import demand_of
from ..inputs.scenario import Scenario


class Zone(NamedTuple):
    """A range of latitudes, north and south alike."""

    low_deg: float
    high_deg: float

    @property
    def latitudes_deg(self) -> FloatArray:
        """Its two edges and every whole degree between them, in order."""
        return np.unique([*self, *range(math.ceil(self.low_deg), math.ceil(self.high_deg))]).astype(float)

    @property
    def words(self) -> str:
        """Such as "9° to 33°"."""
        return f"{self.low_deg:.3g}° to {self.high_deg:.3g}°"


def served_zone(scenario: Scenario) -> Zone:
    """Returns the latitudes at which the Orbit study has users."""
    return Zone(0.0, scenario.served_latitude_deg)


def market_zone(scenario: Scenario) -> Zone:
    """Returns the latitudes that hold the market's users but for 1% at either end, widened to tenths of a degree."""
    low_deg, high_deg = demand_of(scenario).zone_deg
    return Zone(math.floor(10 * low_deg) / 10, math.ceil(10 * high_deg) / 10)
