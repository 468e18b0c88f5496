"""Whether a design has a dead spot once its antenna is electrically a little smaller or larger.

No real beamwidth is known exactly, and it changes across the band.
"""

from dataclasses import dataclass

from ..antennas.base import Antenna
from ..antennas.coverage import coverage_of
from ..antennas.designs import antenna_of
from ..antennas.symmetry import symmetry_of
from ..arrays import IntArray
from ..cache import stage
from ..capacity.analysis import analysis_of, has_unbounded_leak, table_fields
from ..capacity.limits import capacity_fields
from ..capacity.link import Link
from ..capacity.tables import Stack, Tables, stacked
from ..capacity.tabulating import tables_for
from ..capacity.worst_place import DEAD_OUTAGE, worst_outages
from ..footprint.traffic import traffic_of
from ..inputs.scenario import Scenario
from ..jobs import Slow, progress

DEFAULT_TOLERANCE = 0.03  # of the electrical size, either way
# A place's gain in dB is concave in the size until a null reaches it, so a dead spot shows at an end of the range.
_SIZE_FACTORS = (1 - DEFAULT_TOLERANCE, 1 + DEFAULT_TOLERANCE)
_COARSE_FINENESS = 0.6


def coarse_tables(scenario: Scenario, antenna: Antenna, orders: IntArray) -> tuple[Tables, bool]:
    """Returns an antenna's tables, and whether a coverage hole drowns it.

    `orders` are those of each cell's quadrature rule, which is not refined here. The weak places are exact.
    """
    with progress.part(0, 2):
        coverage = coverage_of(scenario, antenna)
    with progress.part(1, 2):
        weak = coverage.weak_directions, coverage.weak_reception_db
        tables = tables_for(scenario, antenna, orders, _COARSE_FINENESS, weak)
    return tables, has_unbounded_leak(scenario, coverage)


@dataclass(frozen=True, kw_only=True)
class _Ends(Stack):
    """The antenna at both ends of the tolerance. No link field changes these tables."""

    is_drowned: list[bool]


@stage(table_fields, Slow("Checking the size tolerance", pool="analysis"))
def _ends(scenario: Scenario, design: str) -> _Ends:
    nominal, ends = antenna_of(scenario, design), list[tuple[Tables, bool]]()
    # A change of size hardly moves the borders between beams, so the rules that were refined for them still serve.
    orders = analysis_of(scenario, design).orders
    for index, size_factor in enumerate(_SIZE_FACTORS):
        with progress.part(index, len(_SIZE_FACTORS)):
            ends.append(coarse_tables(scenario, nominal.scaled(size_factor) or nominal, orders))
    stack = stacked([tables for tables, _ in ends], symmetry_of(traffic_of(scenario), nominal).distinct_beams)
    return _Ends(**vars(stack), is_drowned=[is_drowned for _, is_drowned in ends])


@stage(capacity_fields)
def dead_size_changes(scenario: Scenario, design: str) -> tuple[float, ...]:
    """Returns the ends of the default tolerance, such as 0.03 for 3% larger, at which the design has a dead spot.

    It is empty for an antenna that has no size to change, such as an imported pattern.
    """
    if antenna_of(scenario, design).scaled(1) is None:
        return ()
    ends, link = _ends(scenario, design), Link.of(scenario)
    outages = worst_outages(link, ends, link.lowest_capacities(ends))
    states = zip(_SIZE_FACTORS, outages, ends.is_drowned, strict=True)
    return tuple(round(factor - 1, 6) for factor, outage, is_drowned in states if is_drowned or outage > DEAD_OUTAGE)
