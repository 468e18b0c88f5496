"""What is left of an array's capacity when its elements have gain and phase errors."""

from dataclasses import dataclass

import numpy as np

from ..antennas.designs import antenna_of, is_heavy, pattern_fields
from ..antennas.hexarray import ArrayAntenna
from ..arrays import FloatArray, IntArray
from ..cache import Slow, progress, stage
from ..inputs.scenario import LINK_FIELDS, Scenario
from .interference import cell_means
from .link import Link, contenders, end_to_end

GAIN_ERROR_DB = 0.5  # RMS
PHASE_ERROR_DEG = 5.0
DRAWS = 24


@dataclass(frozen=True)
class _BuiltArrays:
    """The beams that can limit each draw, one draw after another."""

    f2: FloatArray
    f4: FloatArray
    starts: IntArray


def _fields(design: str) -> tuple[str, ...]:
    return (*pattern_fields(design), "seed")


@stage(_fields, Slow("Drawing element errors", pool="analysis", when=is_heavy))
def _built_arrays(scenario: Scenario, design: str) -> _BuiltArrays:
    antenna = antenna_of(scenario, design)
    assert isinstance(antenna, ArrayAntenna)
    random = np.random.default_rng([scenario.seed, DRAWS])
    factors = []
    for draw in range(DRAWS):
        # An element's error is in its receive chain, so all beams share it.
        gain_db, phase_deg = random.normal(0, [GAIN_ERROR_DB, PHASE_ERROR_DEG], (antenna.weights.shape[1], 2)).T
        weights = antenna.weights * 10 ** (gain_db / 20) * np.exp(1j * np.radians(phase_deg))
        with progress.part(draw, DRAWS):
            means = cell_means(scenario, ArrayAntenna(antenna.array, antenna.array.normalised(weights)), False)
        f2, f4 = means.f2[means.serves], means.f4[means.serves]
        chosen = contenders(f2, f4)
        factors.append((f2[chosen], f4[chosen]))
    return _BuiltArrays(*end_to_end(factors))


@stage(lambda design: (*_fields(design), *LINK_FIELDS))
def users_with_errors(scenario: Scenario, design: str) -> float:
    """The median, over seeded draws, of the limiting beam's capacity."""
    built = _built_arrays(scenario, design)
    return float(np.median(Link.of(scenario).lowest_capacities(built.f2, built.f4, built.starts)))
