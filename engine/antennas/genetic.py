"""A real-coded genetic algorithm."""

from collections.abc import Callable

import numpy as np

from ..arrays import FloatArray
from ..jobs import progress

_ELITE = 2
_TOURNAMENT = 3
_BLEND_REACH = 0.5  # how far past either parent a child may fall
_MUTATED_GENES = 6  # per child, on average
_MUTATION_FIRST, _MUTATION_LAST = 0.15, 0.03


def evolve(
    cost: Callable[[FloatArray], FloatArray],
    population: FloatArray,
    generations: int,
    random: np.random.Generator,
) -> FloatArray:
    """Returns the individual with the lowest cost after so many generations.

    The method is tournament selection, blend crossover, shrinking Gaussian mutation and elitism. `population` is
    (individual, gene), with genes of order 1, and `cost` scores a whole population at once.
    """
    size, genes = population.shape
    children = size - _ELITE
    costs = cost(population)
    for generation, mutation in enumerate(np.geomspace(_MUTATION_FIRST, _MUTATION_LAST, generations)):
        progress.report(generation / generations)
        ranking = np.argsort(costs, kind="stable")
        mothers, fathers = population[ranking[random.integers(size, size=(_TOURNAMENT, 2, children)).min(0)]]
        blend = random.uniform(-_BLEND_REACH, 1 + _BLEND_REACH, (children, genes))
        offspring = mothers + blend * (fathers - mothers)
        mutated = random.integers(offspring.size, size=children * _MUTATED_GENES)
        offspring.flat[mutated] += mutation * random.standard_normal(len(mutated))
        population = np.concatenate([population[ranking[:_ELITE]], offspring])
        costs = np.concatenate([costs[ranking[:_ELITE]], cost(offspring)])
    return np.asarray(population[np.argmin(costs)])
