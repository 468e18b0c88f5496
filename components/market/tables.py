"""The tables behind the Market tab's charts. Each is both drawn and written as a CSV file."""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy

from engine import earth
from engine.arrays import FloatArray
from engine.demand import Demand
from engine.demand.sphere import cell_area_km2, cell_numbers
from engine.market.evaluation import Place, market_state, users_per_subscriber
from engine.market.places import places_of
from engine.market.sampling import full_resolution
from engine.orbit.constellation import footprint_rad
from engine.orbit.contours import contours_of
from engine.orbit.ground import landing_points

from ..kit.state.columns import Column
from ..orbit.earth_maps import shown_level_db
from .state import InMarket

_MOST_POINTS = 3000  # of a file's bare points, which are drawn one by one
_MOST_CELLS_ACROSS, _CELLS_ACROSS_POINTS = 360, 80
_MOST_WITH_BEAMS, _MOST_FOOTPRINTS = 2, 300  # satellites
_CURVE_POINTS = 120


@dataclass(frozen=True)
class MapTable:
    """A demand in the cells of a map, or as bare points if its `cell_deg` is 0. The arrays are by cell."""

    cells: Demand
    outages_percent: FloatArray | None = None  # NaN where no satellite covers
    covered_percent: FloatArray | None = None  # of the time

    @property
    def crowding(self) -> FloatArray:
        """What the map of the demand shows: people or weight per km², or for bare points their share in per cent."""
        cells = self.cells
        if not cells.cell_deg:
            return 100 * cells.shares
        return cells.people / (
            cells.areas_km2 if cells.is_estimate else cell_area_km2(cells.latitudes_deg, cells.cell_deg)
        )


def demand_table(demand: Demand) -> MapTable:
    """Returns a demand in its own cells, or in coarser ones if a map could not show those."""
    if not demand.cell_deg and len(demand.people) <= _MOST_POINTS:
        return MapTable(demand)
    west, east, south, north = demand.window
    finest_deg = max(east - west, north - south, 0.1) / (
        _MOST_CELLS_ACROSS if demand.cell_deg else _CELLS_ACROSS_POINTS
    )
    if demand.cell_deg:
        return MapTable(
            demand.merged(demand.cell_deg * 2 ** max(math.ceil(math.log2(finest_deg / demand.cell_deg)), 0))
        )
    return MapTable(demand.merged(2 ** math.ceil(math.log2(finest_deg))))


def map_table(market: InMarket) -> MapTable:
    """Returns the demand with its outage: at the chosen moment, or else the mean over all moments."""
    demand, table, scenario = market.demand, demand_table(market.demand), market.featured.scenario
    place = places_of(scenario, full_resolution(scenario).places).of_demand
    cell = np.arange(len(place))
    if table.cells.cell_deg:
        numbers = cell_numbers(demand.latitudes_deg, demand.longitudes_deg, table.cells.cell_deg)
        cell = np.unique(numbers, return_inverse=True)[1]

    def percent_by_cell(by_place: FloatArray) -> FloatArray:
        weights = demand.people * ~np.isnan(by_place[place])
        sums = np.bincount(cell, weights)
        return 100 * np.bincount(cell, weights * np.nan_to_num(by_place[place])) / np.where(sums, sums, np.nan)

    return replace(
        table,
        outages_percent=percent_by_cell((market.snapshot or market.loaded).place_outages),
        covered_percent=percent_by_cell(market.loaded.covered_shares),
    )


@dataclass(frozen=True)
class Sky:
    """The satellites that serve a market at one moment. Points and outlines on the ground are unit vectors."""

    nadirs: FloatArray
    loads: FloatArray  # simultaneous calls or messages
    footprints: list[FloatArray]
    beams: list[FloatArray]  # those in use on the busiest satellites, and on that of the worst beam
    worst_beam: list[FloatArray]
    is_overloaded: bool


def overlay(market: InMarket) -> Sky | Place | None:
    """Returns what is drawn over the maps: the satellites at the chosen moment, or else the limiting place."""
    seen, scenario = market.snapshot, market.featured.scenario
    if not seen:
        return market.result.limiting_place if market.result.subscribers else None
    if not len(seen.beams):
        return None
    contours = list(contours_of(scenario, market.featured.design).each())
    level_db = shown_level_db(1 + contours[-1].beam)
    polygons = {each.beam: each.polygons for each in contours if each.level_db == level_db}

    def outlines(row: int) -> list[FloatArray]:
        rings = (ring[np.linspace(0, len(ring) - 1, 41).astype(int)] for ring, *_ in polygons.get(seen.beams[row], ()))
        return [landing_points(seen.frames[seen.beam_satellites[row]], each, scenario.altitude_km) for each in rings]

    worst, busiest = int(np.nanargmax(seen.beam_outages)), np.argsort(-seen.satellite_users)
    is_shown = np.isin(seen.beam_satellites, [*busiest[:_MOST_WITH_BEAMS], seen.beam_satellites[worst]])
    rim = earth.unit_directions(footprint_rad(scenario), np.linspace(0, 2 * np.pi, 61))
    return Sky(
        nadirs=seen.frames[:, 2],
        loads=seen.satellite_users,
        footprints=list(rim @ seen.frames[busiest[:_MOST_FOOTPRINTS]]),
        beams=[
            each for row in np.flatnonzero(is_shown & ~np.isnan(seen.beam_outages)).tolist() for each in outlines(row)
        ],
        worst_beam=outlines(worst),
        is_overloaded=bool(seen.beam_outages[worst] > scenario.outage_target),
    )


@dataclass(frozen=True)
class Curve:
    """A design's outage against subscribers: the highest of any place, leaving out the worst 5% of the users."""

    column: Column
    subscribers: FloatArray
    outages_percent: FloatArray
    served: int  # at the target


def outage_curves(market: InMarket) -> list[Curve]:
    """Returns each design's curve, interpolated between the loads at which it was computed."""
    curves = []
    for column in market.columns:
        served, state = market.results[column.key].subscribers, market_state(column.scenario, column.design)
        known = state.curve_users / users_per_subscriber(column.scenario)
        subscribers = np.union1d(np.linspace(known[0], known[-1], _CURVE_POINTS), [served] if served else [])
        smooth = scipy.interpolate.PchipInterpolator(np.log(known), np.log(np.maximum(state.curve_outages, 1e-12)))
        curves.append(Curve(column, subscribers, 100 * np.exp(smooth(np.log(subscribers))), served))
    return curves
