"""What is left of an array's capacity when its elements have gain and phase errors."""

import numpy as np

from ..antennas.designs import antenna_of, is_heavy
from ..antennas.hexarray import ArrayAntenna
from ..cache import Slow, progress, stage
from ..inputs.scenario import LINK_FIELDS, Scenario
from .analysis import table_fields
from .interference import first_orders
from .link import Link
from .tables import Stack, stacked
from .tabulating import tables_for

GAIN_ERROR_DB = 0.5  # RMS
PHASE_ERROR_DEG = 5.0
DRAWS = 24


def _fields(design: str) -> tuple[str, ...]:
    return (*table_fields(design), "seed")


@stage(_fields, Slow("Drawing element errors", pool="analysis", when=is_heavy))
def _built_arrays(scenario: Scenario, design: str) -> Stack:
    antenna = antenna_of(scenario, design)
    assert isinstance(antenna, ArrayAntenna)
    random = np.random.default_rng([scenario.seed, DRAWS])
    orders, draws = first_orders(scenario, antenna), []
    for draw in range(DRAWS):
        # An element's error is in its receive chain, so all beams share it.
        gain_db, phase_deg = random.normal(0, [GAIN_ERROR_DB, PHASE_ERROR_DEG], (antenna.weights.shape[1], 2)).T
        weights = antenna.weights * 10 ** (gain_db / 20) * np.exp(1j * np.radians(phase_deg))
        with progress.part(draw, DRAWS):
            built = ArrayAntenna(antenna.array, antenna.array.normalised(weights))
            draws.append(tables_for(scenario, built, orders, fineness=0.6))
    return stacked(draws)


@stage(lambda design: (*_fields(design), *LINK_FIELDS))
def users_with_errors(scenario: Scenario, design: str) -> float:
    """The median, over seeded draws, of the limiting beam's capacity."""
    built = _built_arrays(scenario, design)
    return float(np.median(Link.of(scenario).lowest_capacities(built)))
