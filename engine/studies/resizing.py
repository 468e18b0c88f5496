"""Changing the number of beams, with an antenna and a gain target that suit the new cells."""

import math
from typing import Any, cast

import numpy as np

from ..antennas.hexarray import array_of
from ..footprint.isoflux import extra_path_loss_db
from ..footprint.rings import roundest_rings
from ..inputs.fields import Choice, InputError, Number, quoted
from ..inputs.scenario import HEXAGON_COUNTS, MOST_CELLS, Scenario, clipped

BEAMS = Number(label="Beams", low=3, high=MOST_CELLS, whole=True)
_SUITS_WITHIN = 1.4  # a factor in size
_LARGEST_APERTURE = {"unlimited": 1.7, "limited": 2.4}  # larger ones pay until holes appear, or beyond under a limit
_REFERENCE = Scenario()  # its antennas suit its cells


def _scaled(antenna: Scenario, target: Scenario, ratio: float) -> dict[str, Any]:
    """For cells `ratio` times smaller. Area and gain both go as that ratio."""
    sizes = cast(Choice, Scenario.specs()["array_elements"]).options
    raised_db = 10 * math.log10(ratio) + antenna.nadir_gain_dbi - target.nadir_gain_dbi
    return {
        "aperture_wavelengths": clipped("aperture_wavelengths", antenna.aperture_wavelengths * math.sqrt(ratio)),
        "array_elements": min(sizes, key=lambda size: abs(math.log(size / antenna.array_elements / ratio))),
        **{name: clipped(name, getattr(target, name) + raised_db) for name in ("nadir_gain_dbi", "edge_gain_dbi")},
    }


def resized(scenario: Scenario, beams: int) -> Scenario:
    """With that many cells, as round as they can be, and the aperture, array and gain target scaled to match.

    Parameters
    ----------
    beams: from 3 to 127. Hexagons take the nearest whole shell. Any aims are dropped with the old rings.

    Examples
    --------
    >>> larger = resized(Scenario(), 19)
    >>> larger.rings, larger.aperture_wavelengths
    ((1, 6, 12), 3.81)
    """
    try:
        count = int(BEAMS.parse(beams))
    except (ValueError, OverflowError):
        raise InputError({"beams": f"Beams (beams) must be {BEAMS.allowed}; got {quoted(beams)}."}) from None
    if scenario.has_hexagons:
        count = min(HEXAGON_COUNTS, key=lambda shells: abs(shells - count))
    changes = _scaled(scenario, scenario, count / scenario.cell_count) if count != scenario.cell_count else {}
    if scenario.has_hexagons:
        return scenario.replace(hexagons=count, **changes)
    return scenario.replace(rings=roundest_rings(scenario, count), ring_aims_deg=(), **changes)


def _cells_per_steradian(scenario: Scenario) -> float:
    return scenario.cell_count / (2 * math.pi * (1 - math.cos(math.radians(scenario.coverage_half_angle_deg))))


def suited(scenario: Scenario) -> Scenario:
    """With the default antennas and gain target, scaled to the scenario's cells. The target keeps its rise."""
    ratio = _cells_per_steradian(scenario) / _cells_per_steradian(_REFERENCE)
    return scenario.replace(**_scaled(_REFERENCE, scenario, ratio))


def unsuited_fields(scenario: Scenario) -> list[str]:
    """Of the aperture and the array, those in use that are far from the size that the cells call for."""
    fitting, ratios = suited(scenario), {}
    if "tapered" in scenario.designs:
        ratio = scenario.aperture_wavelengths / fitting.aperture_wavelengths
        ratios["aperture_wavelengths"] = ratio, _LARGEST_APERTURE[scenario.terminal_power]
    if {"shaped", "optimised"} & set(scenario.designs):
        ratios["array_elements"] = (
            array_of(scenario).size_wavelengths / array_of(fitting).size_wavelengths,
            _SUITS_WITHIN,
        )
    return [name for name, (ratio, most) in ratios.items() if not 1 / _SUITS_WITHIN < ratio < most]


def path_loss_rise_db(scenario: Scenario) -> float:
    """From nadir to the edge: what a true isoflux target would rise by."""
    return float(extra_path_loss_db(np.cos(np.radians(scenario.coverage_half_angle_deg)), scenario.altitude_km))
