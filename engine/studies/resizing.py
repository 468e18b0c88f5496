"""Changing the number of beams, with an antenna and a gain target that suit the new cells."""

import math
from collections.abc import Iterable

import numpy as np

from ..antennas.designs import KINDS, kind_of
from ..antennas.kind import SuitedSize
from ..footprint.isoflux import extra_path_loss_db
from ..footprint.rings import roundest_rings
from ..inputs.fields import InputError, Number, quoted
from ..inputs.parameters import HEXAGON_COUNTS, MOST_CELLS
from ..inputs.scenario import Scenario, clipped

BEAMS = Number(label="Beams", low=3, high=MOST_CELLS, whole=True)
_REFERENCE = Scenario()  # its antennas suit its cells


def _scaled(antennas: Scenario, target: Scenario, ratio: float) -> dict[str, float]:
    """Returns the sizes in `antennas` and the gain target in `target`, scaled for cells `ratio` times smaller.

    An antenna's area and its gain both go as that ratio. Every kind is scaled, so that any can be ticked afterwards.
    """
    # Where two kinds share a size field, one that is in use has the last word.
    kinds = [*KINDS.values(), *map(kind_of, target.designs)]
    sizes = {kind.size_field: kind.resized(antennas, ratio) for kind in kinds if kind.size_field}
    raised_db = 10 * math.log10(ratio) + antennas.nadir_gain_dbi - target.nadir_gain_dbi
    gains = ("nadir_gain_dbi", "edge_gain_dbi")
    return sizes | {name: clipped(name, getattr(target, name) + raised_db, target) for name in gains}


def resized(scenario: Scenario, beams: int) -> Scenario:
    """Returns the scenario with that many cells, as round as they can be, and antennas and gain target to match.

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
    """Returns the scenario with the default antennas and gain target, scaled to its cells. The rise is kept."""
    ratio = _cells_per_steradian(scenario) / _cells_per_steradian(_REFERENCE)
    # The footprint decides how large an antenna may be chosen.
    reference = _REFERENCE.trusting(coverage_half_angle_deg=scenario.coverage_half_angle_deg)
    return scenario.replace(**_scaled(reference, scenario, ratio))


def suited_sizes(scenario: Scenario, designs: Iterable[str]) -> list[SuitedSize]:
    """Returns the sizes that the cells call for in those designs, one for each size field, in the fields' order."""
    fitting = suited(scenario)
    sizes = {size.field: size for design in designs if (size := kind_of(design).suited_size(scenario, fitting))}
    return [sizes[name] for name in Scenario.specs() if name in sizes]


def unsuited_sizes(scenario: Scenario) -> list[SuitedSize]:
    """Returns the sizes that the cells call for, where one of the scenario's designs is far from them."""
    return [size for size in suited_sizes(scenario, scenario.designs) if size.is_far]


def path_loss_rise_db(scenario: Scenario) -> float:
    """Returns the rise in path loss from nadir to the edge, which a true isoflux target would match."""
    return float(extra_path_loss_db(np.cos(np.radians(scenario.coverage_half_angle_deg)), scenario.altitude_km))
