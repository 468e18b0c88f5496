"""Which fields have no effect in a scenario, and why."""

from .field_lists import LINK_FIELDS, SURROUNDING_FIELDS, TRAFFIC_FIELDS
from .kinds import DESIGN_FIELDS
from .scenario import Scenario


def idle_reason(scenario: Scenario, name: str) -> str | None:
    """Returns why the other settings leave a field without effect, or None if they do not."""
    idle = Scenario.specs()[name].idle
    return idle.reason if idle and idle.when(scenario) else None


def is_hidden(scenario: Scenario, name: str) -> bool:
    """Returns whether a field belongs to a choice that the scenario has not made, as a hot spot's do without one."""
    idle = Scenario.specs()[name].idle
    return bool(idle and idle.hides and idle.when(scenario))


def fields_in_use(scenario: Scenario) -> list[str]:
    """Returns the fields behind the results of the scenario's own designs, in their declared order."""
    used = {*LINK_FIELDS, *SURROUNDING_FIELDS, *TRAFFIC_FIELDS, "carriers", "seed", "serving"}
    used |= {"altitude_km", "coverage_half_angle_deg"}
    if not scenario.is_limited:
        used.remove("frequency_ghz")  # it then only turns wavelengths into metres
    used |= {name for design in scenario.designs for name in DESIGN_FIELDS[design]}
    return [name for name in Scenario.specs() if name in used and not idle_reason(scenario, name)]
