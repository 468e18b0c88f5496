"""Array beams that a genetic algorithm fits to the isoflux target, each over its own cell."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import BoolArray, ComplexArray, FloatArray, to_db
from ..cache import stage
from ..footprint.cells import layout_of
from ..footprint.isoflux import target_dbi
from ..footprint.moves import LATTICE_MOVES
from ..inputs.kinds import DESIGN_FIELDS
from ..inputs.scenario import Scenario
from ..jobs import Slow, progress
from .array_kind import ArrayKind
from .copies import copies_under
from .genetic import evolve
from .hexarray import ArrayAntenna, HexArray, array_of, squared_magnitude

_FIELDS = DESIGN_FIELDS["shaped"]
POPULATION = 80
GENERATIONS = 150
_LEAST_AMPLITUDE = 1e-6  # an array that is wholly off has no directivity


@dataclass(frozen=True)
class Weights:
    values: ComplexArray  # (beam, element)


def core_elements(array: HexArray, reach_rad: float) -> BoolArray:
    """Returns which elements to start a search from. More would make a beam so narrow that nulls lie in the cell."""
    return np.asarray(np.linalg.norm(array.positions, axis=1) * reach_rad < 0.7)


class CellFit:
    """One beam's fitness: the mean squared dB error over its own cell, and nothing else.

    The genes are the elements' amplitudes (0..1), then their phases in radians from a beam steered at the cell.
    """

    def __init__(self, scenario: Scenario, cell: int) -> None:
        layout, self.array = layout_of(scenario), array_of(scenario)
        # Enough nodes that no lobe or null can hide between them.
        order = 5 + math.ceil(5 * self.array.size_wavelengths * layout.reach_rad[cell])
        directions, area = layout.quadrature(order, np.array([cell]))
        self.area = area[0]
        self.steering = self.array.steering(directions[0])
        self.target_dbi = target_dbi(scenario, directions[0, :, 2])
        self.steered_rad = -2 * np.pi * self.array.positions @ layout.axes[cell, :2]
        self.is_core = core_elements(self.array, layout.reach_rad[cell])

    def weights(self, genes: FloatArray) -> ComplexArray:
        amplitudes, phases_rad = np.split(genes, 2, axis=-1)
        return np.asarray(np.clip(amplitudes, _LEAST_AMPLITUDE, 1) * np.exp(1j * (phases_rad + self.steered_rad)))

    def __call__(self, population: FloatArray) -> FloatArray:
        weights = self.weights(population)
        gains = squared_magnitude(weights @ self.steering) / self.array.radiated_power(weights)[:, None]
        return np.asarray((to_db(gains) - self.target_dbi) ** 2 @ self.area)

    def first_population(self, random: np.random.Generator) -> FloatArray:
        """Returns genes (individual, gene) with random amplitudes, and phases from slightly to wholly scattered."""
        shape = POPULATION, len(self.steered_rad)
        scatter_rad = random.uniform(0, np.pi, (POPULATION, 1))
        amplitudes = random.uniform(0, 1, shape) * self.is_core
        return np.hstack([amplitudes, scatter_rad * random.uniform(-1, 1, shape)])


@stage(_FIELDS, Slow("Shaping beams with the genetic algorithm"))
def shaped_weights(scenario: Scenario) -> Weights:
    """Runs the genetic algorithm once for each distinct cell, and returns every beam's normalised weights."""
    array = array_of(scenario)
    copies = copies_under(layout_of(scenario), array, LATTICE_MOVES)  # a beam's fitness knows only its own cell
    found = []
    for index, cell in enumerate(copies.originals):
        with progress.part(index, len(copies.originals)):
            fit = CellFit(scenario, cell)
            random = np.random.default_rng([scenario.seed, cell])
            found.append(fit.weights(evolve(fit, fit.first_population(random), GENERATIONS, random)))
    return Weights(copies.of_every_cell(array.normalised(np.array(found))))


class ShapedKind(ArrayKind):
    name = "shaped"
    definition = "GA-shaped: fitted to the gain target by a genetic algorithm."
    note = "Its beams are fitted to the gain target."
    to_narrow_beams = "the optimised design"

    def antenna(self, scenario: Scenario) -> ArrayAntenna:
        return ArrayAntenna(array_of(scenario), shaped_weights(scenario).values)


SHAPED = ShapedKind()
