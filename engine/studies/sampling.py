"""A design's gains on the grids that maps, cuts and exports show."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import earth
from ..antennas.colours import beam_colours
from ..antennas.designs import antenna_of, pattern_fields
from ..antennas.isolation import isolation_at
from ..arrays import ComplexArray, FloatArray, IntArray, to_db
from ..cache import stage
from ..capacity.budget import headroom_db
from ..capacity.worst_place import outage_at
from ..footprint.cells import layout_of
from ..footprint.isoflux import target_dbi
from ..footprint.layout import Layout
from ..footprint.traffic import traffic_of
from ..inputs.field_lists import LAYOUT_FIELDS
from ..inputs.scenario import Scenario, has_narrow_footprint
from ..jobs import Slow

MAP_POINTS = 161  # a side
_RIM_OVERLAP = 1.04  # data runs a little past the edge, so that a picture can cut a smooth rim
_CUT_POINTS = 361
_NARROW_REACH = 3  # times the half-angle of a narrow footprint
_SAMPLING = Slow("Sampling the beams", pool="analysis")


@dataclass(frozen=True)
class Samples:
    values_db: NDArray[np.float32]


@dataclass(frozen=True)
class MapGrid:
    """A grid over the footprint, and what lies under those of its points that are inside."""

    x: FloatArray
    y: FloatArray
    edge: float  # the rim's radius
    inside: NDArray[np.bool_]
    directions: FloatArray
    cells: NDArray[np.intp]


def map_radius(layout: Layout, off_nadir_rad: FloatArray, projection: str) -> FloatArray:
    """Returns how far from a map's centre an angle off nadir lies: in km on the ground, or else in degrees."""
    if projection != "km":
        return np.degrees(off_nadir_rad)
    return earth.EARTH_RADIUS_KM * earth.central_angle_rad(off_nadir_rad, layout.altitude_km)


def map_off_nadir_rad(layout: Layout, radius: FloatArray, projection: str) -> FloatArray:
    """Returns the angle off nadir at a radius on a map, which is the inverse of `map_radius`."""
    if projection != "km":
        return np.radians(radius)
    return earth.off_nadir_rad(radius / earth.EARTH_RADIUS_KM, layout.altitude_km)


def map_points(layout: Layout, directions: FloatArray, projection: str) -> ComplexArray:
    """Returns where `directions` (..., xyz) lie on a map, as x + jy."""
    off_nadir_rad, azimuth_rad = earth.angles_rad(directions)
    return np.asarray(map_radius(layout, off_nadir_rad, projection) * np.exp(1j * azimuth_rad))


@stage(LAYOUT_FIELDS)
def map_grid(scenario: Scenario, projection: str) -> MapGrid:
    """Returns a map's grid. `deg` and `km` are square, in off-nadir angle and ground distance; `3d` is polar."""
    layout = layout_of(scenario)
    edge = float(map_radius(layout, np.array(layout.edge_rad), projection))
    if projection == "3d":
        points = np.linspace(0, edge, 41)[:, None] * np.exp(1j * (np.linspace(0, 2 * np.pi, 145) + 1e-9))
        x, y = points.real, points.imag
    else:
        side = edge * np.linspace(-1, 1, MAP_POINTS)
        x, y = np.meshgrid(side, side)
    inside = np.hypot(x, y) <= _RIM_OVERLAP * edge
    radius, azimuth = np.minimum(np.hypot(x, y)[inside], edge), np.arctan2(y, x)[inside]
    off_nadir = map_off_nadir_rad(layout, radius, projection)
    return MapGrid(x, y, edge, inside, earth.unit_directions(off_nadir, azimuth), layout.cell_at(off_nadir, azimuth))


def _on_grid(grid: MapGrid, values_db: FloatArray) -> Samples:
    """Returns the values of the points inside the footprint laid out as (y, x), with NaN outside it."""
    square = np.full(grid.inside.shape, np.nan, dtype=np.float32)
    square[grid.inside] = values_db
    return Samples(square)


@stage(pattern_fields, _SAMPLING)
def gain_map_dbi(scenario: Scenario, design: str, projection: str, beam: int | None) -> Samples:
    """Returns the gain of `beam`, or else the serving gain, as (y, x) with NaN outside the footprint."""
    grid, antenna = map_grid(scenario, projection), antenna_of(scenario, design)
    if beam is None:
        return _on_grid(grid, to_db(antenna.serving_gain(scenario.serving, grid.cells, grid.directions)))
    return _on_grid(grid, to_db(antenna.gain_of(np.full(len(grid.cells), beam), grid.directions)))


@stage(pattern_fields, _SAMPLING)
def pattern_ci_map_db(scenario: Scenario, design: str, projection: str) -> Samples:
    """Returns the pattern C/I as (y, x). It is infinite where the serving beam hears no other."""
    grid = map_grid(scenario, projection)
    return _on_grid(
        grid, isolation_at(scenario, antenna_of(scenario, design), grid.cells, grid.directions).pattern_ci_db
    )


def target_map_dbi(scenario: Scenario, projection: str) -> NDArray[np.float32]:
    grid = map_grid(scenario, projection)
    return _on_grid(grid, target_dbi(scenario, grid.directions[:, 2])).values_db


def density_map(scenario: Scenario, projection: str) -> NDArray[np.float32]:
    """Returns the users per km², relative to the footprint's mean, as (y, x)."""
    grid = map_grid(scenario, projection)
    return _on_grid(grid, traffic_of(scenario).density(grid.cells, grid.directions)).values_db


def headroom_map_db(scenario: Scenario, design: str, projection: str) -> NDArray[np.float32]:
    """Returns the headroom of a clear user at the maximum EIRP as (y, x), whether or not the scenario limits it."""
    grid, gain_dbi = map_grid(scenario, projection), gain_map_dbi(scenario, design, projection, None).values_db
    return _on_grid(grid, headroom_db(scenario, gain_dbi[grid.inside], grid.directions[:, 2])).values_db


@dataclass(frozen=True)
class _Servers:
    beams: IntArray


@stage(pattern_fields, _SAMPLING)
def _servers(scenario: Scenario, design: str, projection: str) -> _Servers:
    grid = map_grid(scenario, projection)
    return _Servers(antenna_of(scenario, design).serving(scenario.serving, grid.cells, grid.directions)[0].copy())


def colour_map(scenario: Scenario, design: str, projection: str) -> NDArray[np.float32]:
    """Returns the serving beam's colour, counted from 0, as (y, x)."""
    colours = beam_colours(layout_of(scenario), antenna_of(scenario, design))
    return _on_grid(
        map_grid(scenario, projection), colours[_servers(scenario, design, projection).beams].astype(float)
    ).values_db


def outage_map(scenario: Scenario, design: str, projection: str, users: float) -> NDArray[np.float32]:
    """Returns the probability of outage at each place as (y, x), at a load of `users` per beam per carrier."""
    grid, gain_dbi = map_grid(scenario, projection), gain_map_dbi(scenario, design, projection, None).values_db
    beams = _servers(scenario, design, projection).beams
    outage = outage_at(scenario, design, users, beams, grid.directions, gain_dbi[grid.inside].astype(float))
    return _on_grid(grid, outage).values_db


def cut_angles_deg(reach_deg: float) -> FloatArray:
    """Returns the signed angles off nadir of a cut. Negative ones lie at the opposite azimuth."""
    return np.linspace(-reach_deg, reach_deg, _CUT_POINTS)


def sidelobe_reach_deg(scenario: Scenario) -> float:
    """Returns how far off nadir one beam is sampled: to 90°, or less where narrow beams need the samples closer."""
    return _NARROW_REACH * scenario.coverage_half_angle_deg if has_narrow_footprint(scenario) else 90


def gain_cut_dbi(scenario: Scenario, design: str, azimuth_deg: float, beam: int | None) -> FloatArray:
    """Returns, at `cut_angles_deg`, the serving gain out to the edge of coverage, or `beam`'s with its sidelobes."""
    antenna = antenna_of(scenario, design)
    signed = np.radians(
        cut_angles_deg(scenario.coverage_half_angle_deg if beam is None else sidelobe_reach_deg(scenario))
    )
    # The nudge keeps a cut that runs along a border in one cell.
    azimuth = np.radians(azimuth_deg) + np.pi * (signed < 0) + 1e-9
    directions = earth.unit_directions(np.abs(signed), azimuth)
    if beam is not None:
        return to_db(antenna.gain_of(np.full(len(signed), beam), directions))
    cells = layout_of(scenario).cell_at(np.abs(signed), azimuth)
    return to_db(antenna.serving_gain(scenario.serving, cells, directions))


def gain_grid_dbi(scenario: Scenario, design: str, most_values: int) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Returns θ and φ in degrees, and every beam's gain (beam, θ, φ), over the footprint and a little more."""
    antenna, edge_deg = antenna_of(scenario, design), scenario.coverage_half_angle_deg
    step_deg = 1 if edge_deg > 40 else 0.5 if edge_deg > 20 else 0.25
    if has_narrow_footprint(scenario):
        step_deg = edge_deg / 40
    theta_deg = np.arange(0, edge_deg + 3 * step_deg, step_deg)
    turns = next(n for n in (180, 120, 90) if n * len(theta_deg) * antenna.beam_count <= most_values)
    phi_deg = np.arange(turns) * 360 / turns
    directions = earth.unit_directions(np.radians(theta_deg)[:, None], np.radians(phi_deg))
    return (
        theta_deg,
        phi_deg,
        to_db(antenna.gains(directions.reshape(-1, 3))).reshape(-1, len(theta_deg), turns),
    )
