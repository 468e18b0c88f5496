"""A demand: the places where users are, and how many are at each."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import BoolArray, FloatArray
from .sphere import Window, cell_numbers, wrapped_deg

_LEFT_OUT_OF_ZONE = 0.01  # of the users, at either end


@dataclass(frozen=True, repr=False, eq=False)
class Demand:
    """Places with their people. Each array has one entry for each place, and every place has some people."""

    latitudes_deg: FloatArray
    longitudes_deg: FloatArray  # from −180° to 180°
    people: FloatArray  # or a file's weights, in any unit
    areas_km2: FloatArray  # of the land that each place stands for
    name: str = "the market"  # as a sentence has it
    source: str = ""  # one line, which goes wherever the demand is shown
    is_estimate: bool = False
    cell_deg: float = 0  # the side of the cell that each place stands for; 0 for bare points
    empty_km2: float = 0  # the market's land that no place stands for

    def __repr__(self) -> str:
        return f"<Demand of {self.name}: {self.total:,.0f} in {len(self.people):,} places>"

    @property
    def total(self) -> float:
        return float(self.people.sum())

    @property
    def shares(self) -> FloatArray:
        return self.people / self.total

    @property
    def land_km2(self) -> float:
        return float(self.areas_km2.sum()) + self.empty_km2

    @property
    def zone_deg(self) -> tuple[float, float]:
        """The range of latitudes, north and south alike, that holds the users but for 1% at either end."""
        ends = [_LEFT_OUT_OF_ZONE, 1 - _LEFT_OUT_OF_ZONE]
        low, high = np.quantile(np.abs(self.latitudes_deg), ends, weights=self.people, method="inverted_cdf")
        return float(low), float(high)

    @property
    def window(self) -> Window:
        return Window.around(self.latitudes_deg, self.longitudes_deg)

    def where(self, chosen: BoolArray) -> "Demand":
        return replace(
            self,
            latitudes_deg=self.latitudes_deg[chosen],
            longitudes_deg=self.longitudes_deg[chosen],
            people=self.people[chosen],
            areas_km2=self.areas_km2[chosen],
        )

    def merged(self, cell_deg: float) -> "Demand":
        """Returns one place for each cell of that size that has any, at its centre of people."""
        _, cell = np.unique(cell_numbers(self.latitudes_deg, self.longitudes_deg, cell_deg), return_inverse=True)
        weights = np.maximum(self.people, 1e-200)  # gives a centre to a cell with nobody in it
        totals = np.bincount(cell, weights)
        # Measured from a place in the cell, so that rounding cannot move a centre off the cell's edge into the next.
        centres_deg = []
        for angles_deg in (self.latitudes_deg, wrapped_deg(self.longitudes_deg)):
            lowest_deg = np.full(len(totals), np.inf)
            np.minimum.at(lowest_deg, cell, angles_deg)
            centres_deg.append(lowest_deg + np.bincount(cell, weights * (angles_deg - lowest_deg[cell])) / totals)
        return replace(
            self,
            latitudes_deg=centres_deg[0],
            longitudes_deg=centres_deg[1],
            people=np.bincount(cell, self.people).astype(float),
            areas_km2=np.bincount(cell, self.areas_km2).astype(float),
            cell_deg=max(cell_deg, self.cell_deg),
        )

    def raster(self, values: FloatArray, cell_deg: float) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Adds up a value of each place in cells that span `window`.

        Returns the cells' longitudes, their latitudes, and the sums as (latitude, longitude): NaN where no place is.
        """
        columns = np.floor(self.window.unwrap(self.longitudes_deg) / cell_deg).astype(np.intp)
        rows = np.floor(self.latitudes_deg / cell_deg).astype(np.intp)
        cells = rows - rows.min(), columns - columns.min()
        sums = np.full((np.ptp(rows) + 1, np.ptp(columns) + 1), np.nan)
        sums[cells] = 0
        np.add.at(sums, cells, values)
        longitudes_deg, latitudes_deg = (np.arange(each.min() + 0.5, each.max() + 1) for each in (columns, rows))
        return longitudes_deg * cell_deg, latitudes_deg * cell_deg, sums
