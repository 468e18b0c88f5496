"""What is left of an array's capacity when its elements have gain and phase errors."""

from dataclasses import replace

import numpy as np

from ..antennas.designs import antenna_of
from ..antennas.hexarray import ArrayAntenna
from ..arrays import NEPERS_PER_DB
from ..cache import stage
from ..inputs.field_lists import LINK_FIELDS
from ..inputs.scenario import Scenario
from ..jobs import Slow, progress
from .analysis import table_fields
from .interference import first_orders
from .link import Link
from .tables import Stack, Tables, stacked
from .tabulating import tables_for

GAIN_ERROR_DB = 0.5  # RMS
PHASE_ERROR_DEG = 5.0
DRAWS = 24
MOST_BEAMS_KEPT = 24  # of each draw, so that the draws of six of the largest arrays fit the memory cache
# Links from starved to unlimited: the weakest beam's mean headroom in dB, the shadowed share, and the required SINR.
_PROBES = [(db, share, sinr_db) for db in (4, 9, 15, 40) for share in (0.02, 0.5) for sinr_db in (0, 7)]


def _fields(design: str) -> tuple[str, ...]:
    return (*table_fields(design), "seed")


def _likely_to_limit(tables: Tables) -> Tables:
    """Keeps the beams that come nearest to being the worst under any of the probe links.

    Under a power limit, element errors leave every beam a contender, and each has 10 kB of tables.
    """
    if not tables.is_limited or len(tables.contenders) <= MOST_BEAMS_KEPT:
        return tables
    tables = tables.of_beams(tables.contenders)
    headroom_db, share, sinr_db = np.array(_PROBES).T[..., None]
    weakest_reception = (tables.own[:, 0] @ tables.receptions).min()
    link = Link.of(Scenario(), shadow_probability=share, sinr_req_db=sinr_db)
    users = replace(link, headroom_nepers=NEPERS_PER_DB * headroom_db - weakest_reception).beams(tables).capacity()
    ranks = users.argsort(axis=1, kind="stable").argsort(axis=1)
    return tables.of_beams(np.sort(ranks.min(axis=0).argsort(kind="stable")[:MOST_BEAMS_KEPT]))


@stage(_fields, Slow("Drawing element errors", pool="analysis"))
def _built_arrays(scenario: Scenario, design: str) -> Stack:
    """Returns the tables of `DRAWS` copies of the array, each with its own random element errors."""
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
            draws.append(_likely_to_limit(tables_for(scenario, built, orders, fineness=0.6)))
    return stacked(draws)


@stage(lambda design: (*_fields(design), *LINK_FIELDS))
def users_with_errors(scenario: Scenario, design: str) -> float:
    """Returns the median, over seeded draws of element errors, of the limiting beam's capacity."""
    built = _built_arrays(scenario, design)
    return float(np.median(Link.of(scenario).lowest_capacities(built)))
