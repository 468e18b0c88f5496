"""Places on the Earth, and the cells of latitude and longitude that they fall in."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import FloatArray, IntArray
from ..earth import EARTH_RADIUS_KM, unit_directions

_COLUMNS = 2**31  # more than any grid has, so that a cell's row and column make one number


def wrapped_deg(longitudes_deg: ArrayLike) -> FloatArray:
    """Returns the same longitudes from −180° up to 180°."""
    longitudes = np.asarray(longitudes_deg, float)
    return np.asarray(longitudes - 360 * np.floor((longitudes + 180) / 360))


def positions_km(latitudes_deg: ArrayLike, longitudes_deg: ArrayLike) -> FloatArray:
    """Returns x, y and z from the Earth's centre, on a new last axis."""
    return EARTH_RADIUS_KM * unit_directions(np.radians(np.subtract(90, latitudes_deg)), np.radians(longitudes_deg))


def cell_area_km2(latitudes_deg: ArrayLike, cell_deg: float) -> FloatArray:
    """Returns the area of a cell centred on each latitude: R² Δλ (sin φ₂ − sin φ₁)."""
    side_rad = np.radians(cell_deg)
    return np.asarray(EARTH_RADIUS_KM**2 * side_rad * 2 * np.sin(side_rad / 2) * np.cos(np.radians(latitudes_deg)))


def cell_numbers(latitudes_deg: FloatArray, longitudes_deg: FloatArray, cell_deg: float) -> IntArray:
    """Returns a number for the cell of each place. The cells' edges lie on multiples of `cell_deg`."""
    rows = np.floor(np.minimum(latitudes_deg, 90 - 1e-9) / cell_deg)  # the pole belongs to the last row
    columns = np.floor(wrapped_deg(longitudes_deg) / cell_deg)
    return np.asarray(rows.astype(np.intp) * _COLUMNS + columns.astype(np.intp) + _COLUMNS // 2)


def cell_centres_deg(numbers: IntArray, cell_deg: float) -> tuple[FloatArray, FloatArray]:
    """Returns the latitudes and longitudes of the middles of the cells that `cell_numbers` names."""
    rows, columns = np.divmod(numbers, _COLUMNS)
    return (rows + 0.5) * cell_deg, (columns - _COLUMNS // 2 + 0.5) * cell_deg


class Window(NamedTuple):
    """A range of longitudes and latitudes. Its east edge is beyond 180° if it crosses that meridian."""

    west_deg: float
    east_deg: float
    south_deg: float
    north_deg: float

    @classmethod
    def around(cls, latitudes_deg: FloatArray, longitudes_deg: FloatArray) -> Self:
        """Returns the narrowest window that holds the places, or the usual map if they go nearly round the Earth."""
        ordered = np.unique(wrapped_deg(longitudes_deg))
        gaps_deg = np.diff(ordered, append=ordered[0] + 360)
        widest = int(np.argmax(gaps_deg))
        west_deg, east_deg = ordered[0], ordered[-1]
        if widest < len(ordered) - 1 and gaps_deg[widest] > 30:
            west_deg, east_deg = ordered[widest + 1], ordered[widest] + 360
        return cls(float(west_deg), float(east_deg), float(latitudes_deg.min()), float(latitudes_deg.max()))

    def unwrap(self, longitudes_deg: ArrayLike) -> FloatArray:
        """Returns the same longitudes, within 180° of the window's middle."""
        middle_deg = (self.west_deg + self.east_deg) / 2
        return np.asarray(longitudes_deg - 360 * np.round(np.subtract(longitudes_deg, middle_deg) / 360))

    def padded(self, margin_deg: float) -> "Window":
        """Returns a window wider by a margin on each side, as far as the Earth allows."""
        sideways_deg = min(margin_deg, (360 - self.east_deg + self.west_deg) / 2)
        return Window(
            self.west_deg - sideways_deg,
            self.east_deg + sideways_deg,
            max(self.south_deg - margin_deg, -90),
            min(self.north_deg + margin_deg, 90),
        )
