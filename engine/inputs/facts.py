"""What follows from the scenario's fields, stated once."""

import math
from typing import TYPE_CHECKING

from .. import earth


class Facts:
    """Quantities derived from the fields, for a `Scenario` and for the part of one that a cached stage sees."""

    if TYPE_CHECKING:
        altitude_km: float
        carriers: int
        cell_shape: str
        coverage_half_angle_deg: float
        hexagons: int
        reuse: int
        rings: tuple[int, ...]
        terminal_power: str

    @property
    def has_hexagons(self) -> bool:
        return self.cell_shape == "hexagons"

    @property
    def cell_count(self) -> int:
        return self.hexagons if self.has_hexagons else sum(self.rings)

    @property
    def is_limited(self) -> bool:
        """Whether the terminals have a maximum EIRP."""
        return self.terminal_power == "limited"

    @property
    def carriers_per_beam(self) -> int:
        """The carriers of each beam. Each colour gets the same whole number, and any others stay unused."""
        return self.carriers // self.reuse

    @property
    def cell_carriers(self) -> int:
        """The carriers summed over the cells, which turns users per beam per carrier into users in total."""
        return self.cell_count * self.carriers_per_beam

    def users_total(self, users_per_cell: float) -> int:
        """Returns the users in all beams, on all their carriers. Only whole users per beam per carrier count."""
        return math.floor(users_per_cell) * self.cell_carriers

    @property
    def min_elevation_deg(self) -> float:
        """The satellite's elevation, as seen from the footprint's rim."""
        return float(earth.elevation_deg(math.cos(math.radians(self.coverage_half_angle_deg)), self.altitude_km))

    @property
    def footprint_radius_km(self) -> float:
        """The distance along the ground from nadir to the footprint's rim."""
        edge_rad = earth.central_angle_rad(math.radians(self.coverage_half_angle_deg), self.altitude_km)
        return float(earth.EARTH_RADIUS_KM * edge_rad)


class SomeFields(Facts):
    """Holds just some of a scenario's fields, so that reading any other fails."""

    def __init__(self, **values: object) -> None:
        vars(self).update(values)
