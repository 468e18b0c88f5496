"""Users beyond the footprint, whom neighbouring satellites serve on the same frequency.

A neighbour's rim meets ours, so each sends as our own users do at the mirror image of its central angle.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .. import earth
from ..arrays import FloatArray, IntArray
from ..inputs.scenario import Scenario, has_narrow_footprint
from .cells import layout_of
from .layout import Circles, unit_rule

_MOST_CIRCLES = 1000  # in all bands together, unless that leaves a band fewer than two
_NEAR_EDGES = 3  # in footprint radii: out to the far rim of the first neighbour


class Band(NamedTuple):
    """Circles round nadir, outside the footprint, whose mirror images all lie between two of the layout's breaks."""

    users: FloatArray  # (circle,): those on a beam's own carrier, for one user per cell inside
    directions: FloatArray  # (circle, azimuth, 3), in equal steps
    mirror_rad: FloatArray  # (circle,): its image's angle off nadir
    mirror: Circles  # the rule for a mean round each image

    @property
    def mirror_directions(self) -> FloatArray:
        """The directions (circle, node, 3) of the nodes on the mirror images."""
        return earth.unit_directions(self.mirror_rad[:, None], self.mirror.azimuth_rad)


def _limits_rad(scenario: Scenario) -> tuple[float, float]:
    """Returns the central angles between which outside users are heard: the rim, and where they are blocked."""
    edge_rad = scenario.footprint_radius_km / earth.EARTH_RADIUS_KM
    last_rad = earth.central_angle_at_elevation_rad(scenario.blocked_below_deg, scenario.altitude_km)
    return edge_rad, max(edge_rad, last_rad)


def _users_per_cap(scenario: Scenario) -> float:
    """Returns the outside users on a beam's carrier for each unit of 1 − cos ψ, at one user per cell inside.

    A spherical cap's area goes as 1 − cos ψ, and one user in `reuse` is on a given beam's carrier.
    """
    return scenario.outside_load * scenario.cell_count / scenario.reuse / (1 - math.cos(_limits_rad(scenario)[0]))


def outside_cells(scenario: Scenario) -> float:
    """Returns how many cells' worth of users a beam hears from outside."""
    edge_rad, last_rad = _limits_rad(scenario)
    return _users_per_cap(scenario) * (math.cos(edge_rad) - math.cos(last_rad))


def _mirrored_rad(central_rad: FloatArray, edge_rad: float) -> FloatArray:
    """Returns each central angle's distance from the nearest neighbour's nadir.

    Those lie at even multiples of the edge.
    """
    return np.abs((central_rad - edge_rad) % (2 * edge_rad) - edge_rad)


class MirroredCircles(NamedTuple):
    central_rad: FloatArray
    cells: FloatArray  # the cells' worth of users that each stands for
    mirror: IntArray  # which of the inside circles is its image


def mirrored_circles(scenario: Scenario, central_rad: FloatArray, widths_rad: FloatArray) -> MirroredCircles:
    """Returns the outside images of circles inside, of these widths, as a rougher quadrature than `outside_bands`."""
    edge_rad, last_rad = _limits_rad(scenario)
    neighbours_rad = 2 * edge_rad * np.arange(1, last_rad / edge_rad / 2 + 1)[:, None]  # their nadirs
    images_rad = np.concatenate([neighbours_rad - central_rad, neighbours_rad + central_rad])
    heard_rad = np.clip(last_rad - images_rad + widths_rad / 2, 0, widths_rad)
    cells = _users_per_cap(scenario) * np.sin(images_rad) * heard_rad
    return MirroredCircles(np.minimum(images_rad, last_rad)[cells > 0], cells[cells > 0], np.nonzero(cells > 0)[1])


def outside_bands(scenario: Scenario, size_wavelengths: float, fineness: float = 1) -> Iterator[Band]:
    """Yields a quadrature over the outside users, band by band, that is fine enough for an antenna of that size."""
    layout, altitude_km = layout_of(scenario), scenario.altitude_km
    edge_rad, last_rad = _limits_rad(scenario)
    if not scenario.outside_load:
        return
    borders_rad = earth.central_angle_rad(layout.breaks_rad, altitude_km)
    neighbours_rad = 2 * edge_rad * np.arange(1, last_rad / edge_rad / 2 + 1)[:, None]  # their nadirs
    images_rad = np.concatenate([neighbours_rad - borders_rad, neighbours_rad + borders_rad], axis=None)
    breaks_rad = np.unique(np.clip([*images_rad, edge_rad, last_rad], edge_rad, last_rad).round(12))
    order = min(math.ceil(fineness * (7 + 4 * size_wavelengths * layout.reach_rad.max())), 48)
    shared_order = max(min(order, _MOST_CIRCLES // len(breaks_rad)), 2)
    # Hundreds of narrow footprints fit inside the horizon, which leaves each band few circles. Nearly all that is
    # heard comes from the nearest, so those keep the full order.
    near_rad = _NEAR_EDGES * edge_rad if has_narrow_footprint(scenario) else 0
    turns = math.ceil(fineness * (16 + 12 * size_wavelengths))
    turns += -turns % layout.fold  # so that beams alike by symmetry stay exactly alike
    for start_rad, width_rad in zip(breaks_rad, np.diff(breaks_rad), strict=False):
        nodes, weights = unit_rule(order if start_rad < near_rad else shared_order)
        central_rad = start_rad + nodes * width_rad
        off_nadir_rad, mirror_rad = earth.off_nadir_rad(
            [central_rad, _mirrored_rad(central_rad, edge_rad)], altitude_km
        )
        yield Band(
            users=_users_per_cap(scenario) * weights * width_rad * np.sin(central_rad),
            directions=earth.unit_directions(off_nadir_rad[:, None], 2 * np.pi * np.arange(turns) / turns),
            mirror_rad=mirror_rad,
            mirror=layout.circles(mirror_rad, order),
        )
