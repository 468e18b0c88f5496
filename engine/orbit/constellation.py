"""Walker constellations on circular orbits, and the smallest polar one that covers the Earth."""

import math
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .. import earth
from ..arrays import FloatArray
from ..inputs.field_lists import WALKER_FIELDS
from ..inputs.fields import InputError
from ..inputs.scenario import Scenario
from ..inputs.streets import street_span_rad
from ..inputs.walker import walker_text

GEOMETRY_FIELDS = ("altitude_km", "coverage_half_angle_deg", *WALKER_FIELDS)
MOST_PROPOSED = 30_000  # satellites; the work grows with those in view


@dataclass(frozen=True)
class Constellation:
    """T satellites in P planes with the phasing F, which Walker writes i:T/P/F."""

    satellites: int
    planes: int
    phasing: float
    inclination_deg: float
    plane_spacing_deg: float  # between neighbouring ascending nodes

    @classmethod
    def delta(cls, satellites: int, planes: int, phasing: float, inclination_deg: float) -> Self:
        """Returns the Walker delta, whose nodes go evenly round the equator."""
        return cls(satellites, planes, float(phasing), float(inclination_deg), 360 / planes)

    @classmethod
    @lru_cache(maxsize=64)  # every step of a slider asks for it
    def proposed(cls, footprint_rad: float) -> Self:
        """Returns the polar street-of-coverage design with the fewest satellites, and then the fewest planes."""
        fewest, sizes = math.floor(math.pi / footprint_rad) + 1, []
        for per_plane in range(fewest, 3 * fewest + 1):  # the best is near 1.15 times the fewest
            apart_rad, seam_rad = street_span_rad(1, per_plane, footprint_rad)
            planes = 1 + math.ceil((math.pi - seam_rad) / apart_rad)
            sizes.append((planes * per_plane, planes))
        satellites, planes = min(sizes)
        apart_rad, span_rad = street_span_rad(planes, satellites // planes, footprint_rad)
        return cls(satellites, planes, planes / 2, 90.0, 180 * apart_rad / span_rad)

    @property
    def per_plane(self) -> int:
        return self.satellites // self.planes

    @property
    def highest_latitude_deg(self) -> float:
        """The latitude at which the satellites turn back."""
        return min(self.inclination_deg, 180 - self.inclination_deg)

    def nearest_reached_deg(self, latitude_deg: float) -> float:
        """Returns the latitude, or the nearest to it over which the satellites fly."""
        return min(max(latitude_deg, -self.highest_latitude_deg), self.highest_latitude_deg)

    @property
    def is_evenly_spaced(self) -> bool:
        """Whether the nodes go evenly round the whole equator, as in a Walker delta."""
        return math.isclose(self.planes * self.plane_spacing_deg, 360, rel_tol=1e-4)

    @property
    def is_polar_star(self) -> bool:
        """Whether the planes are polar and span only half the equator, so that neighbours fly side by side."""
        return self.inclination_deg == 90 and (self.planes - 1) * self.plane_spacing_deg < 180

    @property
    def has_seam(self) -> bool:
        """Whether the last plane meets the first in another way than the other neighbours meet."""
        return not (self.is_evenly_spaced and float(self.phasing).is_integer())

    @property
    def notation(self) -> str:
        """The constellation as Walker writes it, such as 52:48/8/1. That leaves out the spacing: see `notation_of`."""
        return f"{self.inclination_deg:g}:{self.satellites}/{self.planes}/{self.phasing:g}"

    @property
    def settings(self) -> dict[str, float | None]:
        """The values of a scenario's fields that give this constellation."""
        spacing_deg = None if self.is_evenly_spaced else round(self.plane_spacing_deg, 4)
        return asdict(self) | {"plane_spacing_deg": spacing_deg}

    @property
    def distinct_satellites(self) -> int:
        """The satellites, counting once those that fly in the same place. Only planes on the equator let them."""
        if self.highest_latitude_deg > 0:
            return self.satellites
        x, y, _ = self.positions(0).T
        longitudes_rad = np.sort(np.arctan2(y, x))
        return int(np.sum(np.diff(longitudes_rad, append=longitudes_rad[0] + 2 * np.pi) > 1e-7))

    def nodes_and_phases_rad(self) -> tuple[FloatArray, FloatArray]:
        """Returns each satellite's node, and how far it is past that at the time 0."""
        plane, slot = np.divmod(np.arange(self.satellites), self.per_plane)
        phases_rad = 2 * np.pi * (slot * self.planes + plane * self.phasing) / self.satellites
        return plane * math.radians(self.plane_spacing_deg), phases_rad

    def positions(self, time_rad: ArrayLike) -> FloatArray:
        """Returns unit vectors (..., satellite, 3) from the Earth's centre, with +z to the north pole.

        `time_rad` is how far the first satellite is past its node. The satellites are numbered plane by plane.
        """
        nodes_rad, phases_rad = self.nodes_and_phases_rad()
        past_node_rad, inclination_rad = np.asarray(time_rad)[..., None] + phases_rad, np.radians(self.inclination_deg)
        along, sine = np.cos(past_node_rad), np.sin(past_node_rad)
        across, cos_node, sin_node = sine * np.cos(inclination_rad), np.cos(nodes_rad), np.sin(nodes_rad)
        x, y = along * cos_node - across * sin_node, along * sin_node + across * cos_node
        return np.stack([x, y, sine * np.sin(inclination_rad)], axis=-1)

    def frames(self, time_rad: float) -> FloatArray:
        """Returns (satellite, 3, 3), whose rows are each antenna's +x, along its motion, its +y, and straight up.

        The antenna's +z is to nadir, so +y is to the right of the motion as seen from above.
        """
        up, ahead = self.positions([time_rad, time_rad + np.pi / 2])
        return np.stack([ahead, np.cross(ahead, up), up], axis=1)

    def time_rad(self, plane: int, past_node_rad: float) -> float:
        """Returns the time at which the first satellite of `plane` is so far past its node."""
        return past_node_rad - 2 * math.pi * plane * self.phasing / self.satellites


def footprint_rad(scenario: Scenario) -> float:
    """Returns the footprint's central angle ψ."""
    return scenario.footprint_radius_km / earth.EARTH_RADIUS_KM


def footprint_km2(scenario: Scenario) -> float:
    """Returns the footprint's area on the ground."""
    return 2 * math.pi * earth.EARTH_RADIUS_KM**2 * (1 - math.cos(footprint_rad(scenario)))


def mean_overlap(scenario: Scenario) -> float:
    """Returns how many satellites cover a place, on average over the whole Earth."""
    return constellation_of(scenario).satellites * (1 - math.cos(footprint_rad(scenario))) / 2


def proposed_constellation(scenario: Scenario) -> Constellation:
    """Returns the smallest polar constellation for the scenario's footprint, whatever constellation it names."""
    return Constellation.proposed(footprint_rad(scenario))


def constellation_of(scenario: Scenario) -> Constellation:
    """Returns the scenario's own constellation, or the proposal if it gives no satellites.

    Raises `InputError` if the footprint is so small that the proposal is too large to study.
    """
    if scenario.satellites and scenario.planes and scenario.inclination_deg is not None:
        spacing_deg = scenario.plane_spacing_deg or 360 / scenario.planes
        phasing = scenario.phasing or 0.0
        return Constellation(scenario.satellites, scenario.planes, phasing, scenario.inclination_deg, spacing_deg)
    proposal = proposed_constellation(scenario)
    if proposal.satellites > MOST_PROPOSED:
        problem = (
            f"A footprint of {scenario.footprint_radius_km:,.0f} km radius takes {proposal.satellites:,} satellites to "
            f"cover the Earth, and at most {MOST_PROPOSED:,} can be studied. Widen the coverage half-angle, raise the "
            "altitude, or give a constellation."
        )
        raise InputError({"satellites": problem})
    return proposal


def notation_of(scenario: Scenario, constellation: Constellation | None = None) -> str:
    """Returns the text that gives a constellation when typed in this scenario: by default, the one that it studies."""
    settings = (constellation or constellation_of(scenario)).settings
    return walker_text(scenario.trusting(**settings))
