"""The people, towns and borders that ship with beamcap. `estimating.py` makes the file, and names its sources."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..arrays import BoolArray, FloatArray, IntArray
from ..inputs.regions import WORLD, countries, market_name
from .places import Demand
from .sphere import Window, cell_numbers, positions_km

ATLAS_FILE = Path(__file__).with_name("atlas.npz")
CELL_DEG = 0.5
UNIT_DEG = 0.02  # of the file's positions
URALS_DEG = 60  # the meridian that parts European from Asian Russia
ESTIMATE_SOURCE = (
    "People are an estimate from GeoNames (CC BY 4.0) and Natural Earth. Against the GPW census grid, a large "
    "country's share in its fullest 250 km circle is out by 14% RMS."
)
_COAST_REACH_DEG = 0.25  # a place this far off a coast still counts as on it, since the outlines are rough
_FEWEST_IN_INHABITED_CELL = 2000
_TOWN_REACH_KM = 300
_TOWN_RADIUS_KM = 50  # within about this, a town's size counts for more than its distance


class Spots(NamedTuple):
    """The atlas's cells or towns."""

    countries: IntArray  # indices into `countries()`
    latitudes_deg: FloatArray
    longitudes_deg: FloatArray
    people: FloatArray


@cache
def _array(name: str) -> Any:
    with np.load(ATLAS_FILE) as arrays:
        return arrays[name]


def _positions_deg(kind: str) -> FloatArray:
    return np.asarray(UNIT_DEG * np.cumsum(_array(f"{kind}_steps"), axis=1))


@cache
def _spots(kind: str) -> Spots:
    owners = np.repeat(np.arange(len(countries())), _array(f"{kind}_counts"))
    latitudes_deg, longitudes_deg = _positions_deg(kind)
    return Spots(owners, latitudes_deg, longitudes_deg, _array(f"{kind}_root_people").astype(float) ** 2)


@cache
def outlines() -> Any:
    """Returns the land of each of `countries()`, as an array of shapely's multipolygons."""
    starts = tuple(_array(f"{part}_starts") for part in ("ring", "polygon", "outline"))
    corners_deg = np.ascontiguousarray(_positions_deg("corner").T)
    return shapely.from_ragged_array(shapely.GeometryType.MULTIPOLYGON, corners_deg, starts)


def members(market: tuple[str, ...]) -> BoolArray:
    """Returns whether each of `countries()` is in the market. An empty market stands for the world."""
    return np.array([not market or bool({WORLD, each.name, each.continent} & set(market)) for each in countries()])


def land_cells(market: tuple[str, ...]) -> Demand:
    """Returns every cell of the market's land, the empty ones too. A cell on a border is there for each country."""
    cells = _spots("cell")
    world = Demand(
        cells.latitudes_deg,
        cells.longitudes_deg,
        cells.people,
        _array("cell_land_km2").astype(float),
        name=market_name(market),
        source=ESTIMATE_SOURCE,
        is_estimate=True,
        cell_deg=CELL_DEG,
    )
    return world.where(members(market)[cells.countries])


def _sum_at(places: tuple[FloatArray, FloatArray], values: FloatArray, cell_deg: float) -> FloatArray:
    """Returns, for the cell of each place, the sum of a value that each of the atlas's cells has."""
    cells = _spots("cell")
    numbers, cell = np.unique(cell_numbers(cells.latitudes_deg, cells.longitudes_deg, cell_deg), return_inverse=True)
    wanted = cell_numbers(*places, cell_deg)
    found = np.minimum(np.searchsorted(numbers, wanted), len(numbers) - 1)
    return np.where(numbers[found] == wanted, np.bincount(cell, values)[found], 0)


def is_inhabited(latitudes_deg: FloatArray, longitudes_deg: FloatArray) -> BoolArray:
    return _sum_at((latitudes_deg, longitudes_deg), _spots("cell").people, CELL_DEG) >= _FEWEST_IN_INHABITED_CELL


def shares_inside(demand: Demand, market: tuple[str, ...]) -> FloatArray:
    """Returns the share of each place that lies in a market.

    A large cell on a border is split as its land is. A point or a small cell there goes to the nearest country, as
    does one just off a coast.
    """
    places, cell_deg = (demand.latitudes_deg, demand.longitudes_deg), max(demand.cell_deg, CELL_DEG)
    is_member, land_km2 = members(market), _array("cell_land_km2").astype(float)
    all_km2 = _sum_at(places, land_km2, cell_deg)
    shares = _sum_at(places, land_km2 * is_member[_spots("cell").countries], cell_deg) / np.maximum(all_km2, 1)
    doubtful = np.flatnonzero((all_km2 == 0) | ((shares > 0) & (shares < 1) & (demand.cell_deg < CELL_DEG)))
    pieces, owners = shapely.get_parts(outlines(), return_index=True)
    points = shapely.points(demand.longitudes_deg[doubtful], demand.latitudes_deg[doubtful])
    point, piece = shapely.STRtree(pieces).query_nearest(points, max_distance=_COAST_REACH_DEG, all_matches=False)
    shares[doubtful[point]] = is_member[owners[piece]]
    return shares


def nearest_town(latitude_deg: float, longitude_deg: float, market: tuple[str, ...] = ()) -> str | None:
    """Returns the town in the market by which a reader would know a place, or None if none is within 300 km.

    As in a gravity model, that is the one with the most people over the square of its distance.
    """
    towns = _spots("town")
    offsets_km = positions_km(towns.latitudes_deg, towns.longitudes_deg) - positions_km(latitude_deg, longitude_deg)
    distances_km = np.linalg.norm(offsets_km, axis=1)
    is_near = (distances_km <= _TOWN_REACH_KM) & members(market)[towns.countries]
    pull = is_near * towns.people / (distances_km**2 + _TOWN_RADIUS_KM**2)
    return str(_array("town_names").tobytes().decode().split("\n")[np.argmax(pull)]) if is_near.any() else None


@cache
def _border_lines(chosen: tuple[bool, ...]) -> Any:
    """Returns the borders and coasts of the chosen countries, each stretch once, without the atlas's own cuts."""
    rings = shapely.get_rings(shapely.get_parts(outlines()[np.array(chosen)]))
    corners_deg, ring = shapely.get_coordinates(rings, return_index=True)
    sides = np.stack([corners_deg[:-1], corners_deg[1:]], axis=1)[ring[:-1] == ring[1:]]  # (side, end, coordinate)
    is_cut = (sides[:, 0, 0] == sides[:, 1, 0]) & np.isin(sides[:, 0, 0].round(6), (-180, URALS_DEG, 180))
    # Neighbours trace a border in opposite directions. Complex numbers sort by one coordinate and then the other.
    ends = np.unique(np.sort(sides[~is_cut] @ [1, 1j], axis=1), axis=0)
    distinct = shapely.multilinestrings(shapely.linestrings(np.stack([ends.real, ends.imag], axis=-1)))
    return shapely.get_parts(shapely.line_merge(distinct))


def outline_deg(market: tuple[str, ...], window: Window) -> FloatArray:
    """Returns the borders and coasts of a market's countries in a window, thinned to suit a map of that size.

    The rows are longitudes and latitudes, with NaN between lines. Longitudes run on beyond 180° as the window's do.
    """
    lines = _border_lines(tuple(members(market).tolist()))
    tolerance_deg = max(window.east_deg - window.west_deg, window.north_deg - window.south_deg) / 1500
    lines, rows = lines[shapely.length(lines) > 2 * tolerance_deg], [np.empty((0, 2))]
    for turn_deg in (-360, 0, 360):
        box = window.west_deg - turn_deg, window.south_deg, window.east_deg - turn_deg, window.north_deg
        seen = shapely.simplify(shapely.get_parts(shapely.clip_by_rect(lines, *box)), tolerance_deg)
        corners_deg, line = shapely.get_coordinates(seen, return_index=True)
        ends = np.flatnonzero(np.diff(line, append=-1)) + 1
        rows.append(np.insert(np.add(corners_deg, [turn_deg, 0]), ends, np.nan, axis=0))
    return np.concatenate(rows)


def borders_deg(window: Window) -> FloatArray:
    """Returns every border and coast in a window, in the form of `outline_deg`."""
    return outline_deg((WORLD,), window)
