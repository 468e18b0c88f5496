"""The scenario's cells, and where beams point to serve them."""

import numpy as np

from .. import earth
from ..arrays import FloatArray
from ..cache import stage
from ..inputs.field_lists import LAYOUT_FIELDS
from ..inputs.scenario import Scenario
from .disc import Disc
from .hexagons import Hexagons
from .layout import Layout
from .sectors import Sectors


@stage(LAYOUT_FIELDS)
def layout_of(scenario: Scenario) -> Layout:
    if scenario.has_hexagons:
        return Hexagons(Disc.of(scenario), scenario.hexagons, scenario.reuse)
    return Sectors(Disc.of(scenario), scenario.rings)


def aimed(layout: Layout, ring_aims_rad: FloatArray) -> FloatArray:
    """Returns beam axes (cell, 3) at each cell's azimuth, and at the angle off nadir that is given for its ring."""
    return earth.unit_directions(ring_aims_rad[layout.ring], earth.angles_rad(layout.middles)[1])


def beam_axes(scenario: Scenario) -> FloatArray:
    """Returns the directions (cell, 3) in which tapered beams, and copies of a single imported beam, point."""
    layout = layout_of(scenario)
    is_aimed = scenario.ring_aims_deg and not scenario.has_hexagons
    return aimed(layout, np.radians(scenario.ring_aims_deg)) if is_aimed else layout.axes
