"""What evaluates a design for the search. This module has the interface, and the judge of a satellite alone."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..antennas.base import Antenna
from ..antennas.designs import antenna_of, pattern_fields
from ..antennas.lowest_gain import LowestGain, lowest_gain
from ..antennas.symmetry import symmetry_of
from ..arrays import FloatArray, IntArray
from ..cache import stage
from ..capacity.analysis import analyse, tabulate
from ..capacity.interference import first_orders
from ..capacity.limits import capacities, capacity_fields
from ..capacity.link import Link
from ..capacity.model import ALONE
from ..capacity.worst_place import load_at_capacity, worst_by_loss
from ..footprint.traffic import traffic_of
from ..inputs.model import Model as CapacityModel
from ..inputs.scenario import Scenario
from ..jobs import Slow, progress
from ..studies.size_tolerance import coarse_tables
from .goal import Goal
from .margins import LOSSES_DB
from .ring_design import RingDesign
from .surrogate import Model, Surrogate

_FULL_COST = 2.5  # over a quick evaluation's, as measured


@dataclass(frozen=True)
class Assessment:
    """What a judge finds of one design at one electrical size."""

    users_by_beam: FloatArray  # per cell, when that beam is full; infinite for a beam that serves nobody
    outage_by_loss: FloatArray  # the peak outage, were every place weaker by each of `LOSSES_DB`
    # The same at the unrounded capacity. Whole users make the peak outage a sawtooth in the size, and this bounds it.
    outage_bound_by_loss: FloatArray
    calls: float = 0  # of one satellite in orbit, or of a whole market
    limiting_place_deg: list[float] = field(default_factory=list)  # a market's latitude and longitude
    sampling_error: float = 0  # of a market's calls, in a full evaluation at the nominal size
    users_per_1000_km2: float = 0  # like the next, only in orbit
    deciding_bands: list[int] = field(default_factory=list)  # the limiting band of latitude first

    @property
    def users(self) -> float:
        return float(self.users_by_beam.min())


class Judge(ABC):
    """Evaluates designs, quickly while the search explores, and in full before one is reported."""

    model: CapacityModel[Any]  # whose figures a full evaluation gives
    has_own_models = False  # true if the surrogate's optimum is not this judge's
    may_hide_dead_spots = False  # true if other satellites, or the lack of users, can hide one between the beams
    tunes_on_itself = False  # true if its `ring_model` is its own quick evaluation, so that only a full one corrects it

    @abstractmethod
    def assess(self, scenario: Scenario, size_factor: float, is_full: bool) -> Assessment:
        """Evaluates the scenario's only design, with its antenna made electrically `size_factor` times as large."""

    @abstractmethod
    def cost(self, scenario: Scenario, is_full: bool) -> float:
        """Returns what `assess` takes from the budget."""

    @abstractmethod
    def figures(self, scenario: Scenario, by_size: Mapping[float, Assessment]) -> dict[str, Any]:
        """Returns the capacities of a `Design`, by the names of its fields."""

    def ring_model(self, goal: Goal, beams: int, size_wavelengths: float) -> Model:
        """Returns the model on which to explore the splits of so many beams, with apertures up to about that size."""
        return Surrogate(goal.scenario, beams, size_wavelengths)

    def surrogate_scenario(self, goal: Goal) -> Scenario:
        """Returns the scenario in which the surrogate, which knows only a satellite alone, comes nearest this judge."""
        return goal.scenario

    def tuning_models(self, goal: Goal, start: RingDesign) -> list[Model]:
        """Returns the judge's own models on which to tune a leading design again, if it `has_own_models`.

        The first is preferred. Each later one has fewer constraints, and is taken only for a clear gain.
        """
        return []


def scaled_antenna(scenario: Scenario, design: str, size_factor: float) -> Antenna:
    """Returns the design's antenna at that electrical size. One that has no size to change stays as it is."""
    antenna = antenna_of(scenario, design)
    return antenna if size_factor == 1 else antenna.scaled(size_factor) or antenna


@stage(pattern_fields)
def lowest_gain_of(scenario: Scenario, design: str, size_factor: float) -> LowestGain:
    return lowest_gain(scaled_antenna(scenario, design, size_factor), scenario.coverage_half_angle_deg)


def _quick_orders(scenario: Scenario, antenna: Antenna) -> IntArray:
    """Returns the lowest orders of quadrature, but doubled for the ring round a central beam.

    That beam's border is nearly a circle, so all the nodes along it err alike. Its capacity could be 40% out.
    """
    orders = first_orders(scenario, antenna).copy()
    if not scenario.has_hexagons and scenario.rings[0] == 1:
        orders[1 : sum(scenario.rings[:2])] *= 2
    return orders


@stage(capacity_fields, Slow("Evaluating a design", pool="analysis"))
def _assess_alone(scenario: Scenario, design: str, size_factor: float, is_full: bool) -> Assessment:
    """Evaluates a design at one size. The tables behind it are large and seldom wanted again, so are not cached."""
    antenna, link = scaled_antenna(scenario, design, size_factor), Link.of(scenario)
    if is_full:
        with progress.part(0, 2):
            analysis = analyse(scenario, antenna)
        with progress.part(1, 2):
            tables = tabulate(scenario, antenna, analysis)
    else:
        tables = coarse_tables(scenario, antenna, _quick_orders(scenario, antenna))[0]
    users_by_beam = capacities(link, tables).by_beam
    distinct = tables.of_beams(symmetry_of(traffic_of(scenario), antenna).distinct_beams)
    loads = float(load_at_capacity(users_by_beam.min())), max(float(users_by_beam.min()), 1)
    at_whole_users, at_capacity = (worst_by_loss(link, distinct, load, LOSSES_DB) for load in loads)
    return Assessment(users_by_beam, at_whole_users, at_capacity)


class SatelliteAlone(Judge):
    """In full it gives exactly what `evaluate` does. Quickly, it leaves out the refinement of the quadrature."""

    model = ALONE

    def assess(self, scenario: Scenario, size_factor: float, is_full: bool) -> Assessment:
        return _assess_alone(scenario, scenario.designs[0], size_factor, is_full)

    def cost(self, scenario: Scenario, is_full: bool) -> float:
        quick = float(np.maximum(scenario.cell_count / 16, 0.4) ** 1.2)
        return quick * _FULL_COST if is_full else quick

    def figures(self, scenario: Scenario, by_size: Mapping[float, Assessment]) -> dict[str, Any]:
        lowest_users = min(each.users for each in by_size.values())
        return {"users": by_size[1.0].users, "lowest_users_total": scenario.users_total(lowest_users)}
