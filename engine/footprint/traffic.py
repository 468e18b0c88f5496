"""Where the users stand. Numbers of users are for one user per cell, so over the footprint they add up to the cells."""

from dataclasses import dataclass

import numpy as np

from .. import earth
from ..arrays import FloatArray, IntArray
from ..cache import cached_property, stage
from ..inputs.field_lists import LAYOUT_FIELDS, TRAFFIC_FIELDS
from ..inputs.scenario import Scenario
from .cells import layout_of
from .layout import Layout

_LEAST_SPREAD_SHARE = 1e-9  # keeps someone in every cell, so that the mean over a beam's own users exists
_REACH_SIGMAS = 5
_MOST_ORDER = 320


def _on_sphere(directions: FloatArray, altitude_km: float) -> FloatArray:
    """Returns where rays land, as unit vectors (..., 3) from the Earth's centre."""
    off_nadir_rad, azimuth_rad = earth.angles_rad(directions)
    return earth.unit_directions(earth.central_angle_rad(off_nadir_rad, altitude_km), azimuth_rad)


def _apart_km(places: FloatArray, others: FloatArray) -> FloatArray:
    """Returns the great-circle distance. The chord between two unit vectors is 2 sin(ψ/2)."""
    return np.asarray(2 * earth.EARTH_RADIUS_KM * np.arcsin(np.linalg.norm(places - others, axis=-1) / 2))


@dataclass(frozen=True)
class Crowd:
    """A hot spot: users whose density is Gaussian in the distance along the ground, cut off at the rim."""

    layout: Layout
    users: float
    centre: FloatArray  # a unit vector from the Earth's centre
    sigma_km: float

    def _log_bell(self, directions: FloatArray) -> FloatArray:
        """Returns the logarithm of the Gaussian, which is 0 at the hot spot's centre."""
        return -((_apart_km(_on_sphere(directions, self.layout.altitude_km), self.centre) / self.sigma_km) ** 2) / 2

    @cached_property
    def orders(self) -> IntArray:
        """For each cell, the order of a quadrature rule that resolves the Gaussian, or 0 if it does not reach there.

        Gauss's n nodes over a length L are up to πL/2n apart, and steps of 1.5σ sum a Gaussian within 3e-4.
        Seen from the middle, a central cell's length is its circumference.
        """
        layout = self.layout
        middles, landmarks = (_on_sphere(each, layout.altitude_km) for each in (layout.middles, layout.landmarks))
        reach_km = _apart_km(landmarks, middles[:, None]).max(axis=1)
        length_km = reach_km * np.where(layout.is_central, 4.5, 2.2)
        is_near = _apart_km(middles, self.centre) < reach_km + _REACH_SIGMAS * self.sigma_km
        orders = np.minimum(4 + np.ceil(length_km / self.sigma_km), _MOST_ORDER)
        return np.where(is_near, orders, 0).astype(np.intp)

    @cached_property
    def _bell_by_cell(self) -> FloatArray:
        """The Gaussian's integral over each cell, with the footprint's area as 1."""
        means = np.zeros(self.layout.count)
        for cell in np.flatnonzero(self.orders):
            directions, area = self.layout.quadrature(max(self.orders[cell], 12), np.array([cell]))
            means[cell] = np.vdot(area, np.exp(self._log_bell(directions)))
        return means * self.layout.area_shares

    @property
    def users_by_cell(self) -> FloatArray:
        return np.asarray(self.users * self._bell_by_cell / self._bell_by_cell.sum())

    def users_at(self, cells: IntArray, directions: FloatArray, area: FloatArray) -> FloatArray:
        """Returns the hot spot's users (cell, node) at the nodes of a rule.

        They are scaled so that each cell gets its true number, however coarse the rule is.
        """
        log_bell = np.where(area > 0, self._log_bell(directions), -np.inf)
        weights = area * np.exp(log_bell - log_bell.max(axis=1, keepdims=True))
        return np.asarray(self.users_by_cell[cells, None] * weights / weights.sum(axis=1, keepdims=True))

    def density(self, directions: FloatArray) -> FloatArray:
        """Returns the hot spot's density in these directions, in users for an area as large as the footprint."""
        return np.asarray(self.users * np.exp(self._log_bell(directions)) / self._bell_by_cell.sum())


@dataclass(frozen=True)
class Traffic:
    layout: Layout
    spread_users: FloatArray  # per cell, uniform over its ground
    crowd: Crowd | None = None

    @property
    def users_by_cell(self) -> FloatArray:
        return self.spread_users + self.crowd.users_by_cell if self.crowd else self.spread_users

    def orders(self, at_least: int) -> IntArray:
        """Returns for each cell the order of a quadrature rule that also resolves the traffic."""
        return np.maximum(self.crowd.orders, at_least) if self.crowd else np.full(self.layout.count, at_least)

    def users_at(self, cells: IntArray, directions: FloatArray, area: FloatArray) -> FloatArray:
        """Returns the users (cell, node) that each node of `Layout.quadrature` stands for."""
        users = self.spread_users[cells, None] * area
        return users + self.crowd.users_at(cells, directions, area) if self.crowd else users

    def density(self, cells: IntArray, directions: FloatArray) -> FloatArray:
        """Returns the users per km² in `directions`, which lie in `cells`, relative to the footprint's mean."""
        density = (self.spread_users / self.layout.area_shares)[cells]
        return np.asarray((density + self.crowd.density(directions) if self.crowd else density) / self.layout.count)

    @property
    def unevenness(self) -> float:
        """The ratio of the users per km² in the densest cell to those in the sparsest."""
        densities = self.users_by_cell / self.layout.area_shares
        return float(densities.max() / densities.min())


def without_crowd(scenario: Scenario) -> Traffic:
    """Returns the scenario's traffic with any hot spot's users spread evenly, like the others."""
    layout = layout_of(scenario)
    is_per_cell = scenario.traffic == "per_cell"
    return Traffic(layout, np.ones(layout.count) if is_per_cell else layout.count * layout.area_shares)


@stage((*LAYOUT_FIELDS, *TRAFFIC_FIELDS))
def traffic_of(scenario: Scenario) -> Traffic:
    plain = without_crowd(scenario)
    if scenario.traffic != "hot_spot":
        return plain
    layout, spread_share = plain.layout, max(1 - scenario.hot_spot_share, _LEAST_SPREAD_SHARE)
    centre_rad = scenario.hot_spot_distance_km / earth.EARTH_RADIUS_KM, np.radians(scenario.hot_spot_azimuth_deg)
    crowd = Crowd(
        layout,
        users=(1 - spread_share) * layout.count,
        centre=earth.unit_directions(*centre_rad),
        sigma_km=scenario.hot_spot_radius_km,
    )
    return Traffic(layout, spread_share * plain.spread_users, crowd)
