"""The model of a satellite in its constellation, with uniform traffic."""

from ..antennas.designs import pattern_reads
from ..capacity.model import REAL
from ..inputs.field_lists import TRAFFIC_FIELDS, WALKER_FIELDS
from ..inputs.model import InService
from ..inputs.scenario import Scenario
from .evaluation import OrbitResult, orbit_result


def coverage_reads(scenario: Scenario) -> set[str]:
    """Returns the fields behind the coverage."""
    return {"altitude_km", "coverage_half_angle_deg", "served_latitude_deg", *WALKER_FIELDS}


def map_reads(scenario: Scenario) -> set[str]:
    """Returns the fields behind a satellite's contours and the ground that it serves."""
    return pattern_reads(scenario) - {"serving"} | coverage_reads(scenario) | {"pointing_error_deg"}


class InOrbit(InService[OrbitResult]):
    name, label = "orbit", "In its constellation"

    def reads(self, scenario: Scenario) -> set[str]:
        # Real satellites replace the mirror images. Their loading stays an input only of beams that are shaped for it.
        of_the_link = REAL.reads(scenario) - {*TRAFFIC_FIELDS, "serving", "outside_load"}
        return of_the_link | map_reads(scenario) | {"diversity", "blocked_below_deg"}

    def evaluate(self, scenario: Scenario, design: str) -> OrbitResult:
        return orbit_result(scenario, design)


ORBIT = InOrbit()
