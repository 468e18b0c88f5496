"""An antenna made electrically smaller or larger."""

import numpy as np
import pytest

from engine import Scenario
from engine.antennas.hexarray import ArrayAntenna, HexArray
from engine.antennas.tapered import tapered_antenna
from engine.earth import unit_directions

DIRECTIONS = unit_directions(np.linspace(0, 0.9, 40), np.linspace(0, 6, 40))


@pytest.mark.parametrize("mount", ["pointed", "flat"])
def test_a_scaled_aperture_is_the_one_of_that_size(mount):
    scenario = Scenario(ring_gain="aperture", aperture_mount=mount, aperture_wavelengths=4)
    larger = tapered_antenna(scenario.replace(aperture_wavelengths=4.12))
    assert tapered_antenna(scenario).scaled(1.03).gains(DIRECTIONS) == pytest.approx(larger.gains(DIRECTIONS))


def test_an_array_with_its_weights_held_squints():
    array, steered_u = HexArray(shells=5, spacing_wavelengths=0.5, exponent=0), 0.55
    weights = array.normalised(np.exp(-2j * np.pi * steered_u * array.positions[None, :, 0]))
    u = np.linspace(0.4, 0.7, 3001)
    gains = ArrayAntenna(array, weights).scaled(1.1).gains(unit_directions(np.arcsin(u), 0))
    assert u[gains.argmax()] == pytest.approx(steered_u / 1.1, abs=1e-4)  # the phase slope over the new spacing
