"""What follows from the scenario's fields, stated once."""

import math
from typing import TYPE_CHECKING

from .. import earth


class Facts:
    """A `Scenario` has these, and so has the part of one that a cached stage sees."""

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
        """Whether the terminals' power is."""
        return self.terminal_power == "limited"

    @property
    def carriers_per_beam(self) -> int:
        """Each colour gets the same whole number, and any others stay unused."""
        return self.carriers // self.reuse

    @property
    def cell_carriers(self) -> int:
        """Carriers summed over the cells: the users in total for each user per cell."""
        return self.cell_count * self.carriers_per_beam

    def users_total(self, users_per_cell: float) -> int:
        """In all cells, on all the carriers that each has. Only whole users per cell count."""
        return math.floor(users_per_cell) * self.cell_carriers

    @property
    def min_elevation_deg(self) -> float:
        """Of the satellite, from the footprint's rim."""
        return float(earth.elevation_deg(math.cos(math.radians(self.coverage_half_angle_deg)), self.altitude_km))

    @property
    def footprint_radius_km(self) -> float:
        """Along the ground."""
        edge_rad = earth.central_angle_rad(math.radians(self.coverage_half_angle_deg), self.altitude_km)
        return float(earth.EARTH_RADIUS_KM * edge_rad)


class SomeFields(Facts):
    """Just these fields of a scenario. Reading any other fails."""

    def __init__(self, **values: object) -> None:
        vars(self).update(values)
