"""Users beyond the footprint, whom neighbouring satellites serve on the same frequency.

A neighbour's rim meets ours, so each sends as our own users do at the mirror image of its central angle.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .. import earth
from ..arrays import FloatArray, IntArray
from ..inputs.scenario import Scenario
from .cells import Layout, layout_of, unit_rule


class Band(NamedTuple):
    """Circles round nadir whose mirror images all lie in one ring of cells."""

    users: FloatArray  # (circle,): for one user per cell inside
    directions: FloatArray  # (circle, azimuth, 3), in equal steps
    mirror_directions: FloatArray  # (circle, node, 3)
    mirror_cells: IntArray  # (node,)
    mirror_weights: FloatArray  # (node,): of the mean over azimuth


def _limits_rad(scenario: Scenario) -> tuple[float, float]:
    """The central angles between which outside users are heard."""
    edge_rad = float(earth.central_angle_rad(layout_of(scenario).edge_rad, scenario.altitude_km))
    return edge_rad, max(
        edge_rad, earth.central_angle_at_elevation_rad(scenario.blocked_below_deg, scenario.altitude_km)
    )


def _users_per_cap(scenario: Scenario) -> float:
    """A spherical cap's area goes as 1 − cos ψ."""
    return scenario.outside_load * sum(scenario.rings) / (1 - math.cos(_limits_rad(scenario)[0]))


def outside_cells(scenario: Scenario) -> float:
    """How many cells' worth of users are heard from outside."""
    edge_rad, last_rad = _limits_rad(scenario)
    return _users_per_cap(scenario) * (math.cos(edge_rad) - math.cos(last_rad))


def _mirrored_rad(central_rad: FloatArray, edge_rad: float) -> FloatArray:
    return np.abs((central_rad - edge_rad) % (2 * edge_rad) - edge_rad)


def _ring_nodes(layout: Layout, ring: int, order: int) -> tuple[IntArray, FloatArray, FloatArray]:
    """Cells, azimuths and weights once round a ring. The serving gain jumps between cells, so each has its rule."""
    cells, (nodes, weights) = np.flatnonzero(layout.ring == ring), unit_rule(order)
    azimuth_rad = layout.azimuth_rad[cells, None] + (nodes - 0.5) * layout.width_rad[cells, None]
    return np.repeat(cells, order), azimuth_rad.ravel(), np.tile(weights, len(cells)) / len(cells)


def outside_bands(scenario: Scenario, size_wavelengths: float, fineness: float = 1) -> Iterator[Band]:
    """A quadrature over the outside users, fine enough for an antenna of that size."""
    layout, altitude_km = layout_of(scenario), scenario.altitude_km
    edge_rad, last_rad = _limits_rad(scenario)
    if not scenario.outside_load:
        return
    borders_rad = earth.central_angle_rad(layout.borders_rad, altitude_km)
    centres_rad = 2 * edge_rad * np.arange(1, last_rad / edge_rad / 2 + 1)[:, None]
    images_rad = np.concatenate([centres_rad - borders_rad, centres_rad + borders_rad], axis=None)
    breaks_rad = np.unique(np.clip([*images_rad, edge_rad, last_rad], edge_rad, last_rad).round(12))
    order = min(math.ceil(fineness * (7 + 4 * size_wavelengths * layout.reach_rad.max())), 48)
    nodes, weights = unit_rule(max(min(order, 1000 // len(breaks_rad)), 2))
    turns = math.ceil(fineness * (16 + 12 * size_wavelengths))
    turns += -turns % layout.fold  # so that beams alike by symmetry stay exactly alike
    for start_rad, width_rad in zip(breaks_rad, np.diff(breaks_rad), strict=False):
        central_rad = start_rad + nodes * width_rad
        mirror_rad = _mirrored_rad(central_rad, edge_rad)
        ring = int(np.searchsorted(borders_rad[1:-1], mirror_rad.mean()))
        cells, azimuth_rad, shares = _ring_nodes(layout, ring, order)
        off_nadir_rad, mirror_off_nadir_rad = earth.off_nadir_rad([central_rad, mirror_rad], altitude_km)[..., None]
        yield Band(
            _users_per_cap(scenario) * weights * width_rad * np.sin(central_rad),
            earth.unit_directions(off_nadir_rad, 2 * np.pi * np.arange(turns) / turns),
            earth.unit_directions(mirror_off_nadir_rad, azimuth_rad),
            cells,
            shares,
        )
