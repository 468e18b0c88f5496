"""Which fields have no effect in a scenario, and why."""

from .scenario import DESIGN_FIELDS, LINK_FIELDS, SURROUNDING_FIELDS, Scenario


def idle_reason(scenario: Scenario, name: str) -> str | None:
    """For a field that the model's other settings switch off."""
    is_limited = scenario.terminal_power == "limited"
    if name in ("terminal_eirp_dbm", "system_temperature_k", "link_loss_db") and not is_limited:
        return "No effect while terminal power is unlimited."
    if name in ("shadow_loss_db", "shadow_spread_db") and not (is_limited or scenario.outside_load):
        return "No effect with unlimited power and no outside users."
    if name == "blocked_below_deg" and not scenario.outside_load:
        return "No effect while the outside load is 0."
    if name == "shadow_probability" and scenario.environment != "uniform":
        return "No effect: the environment sets it by elevation."
    return None


def fields_in_use(scenario: Scenario) -> list[str]:
    """The fields behind the results of the scenario's own designs, in their declared order."""
    used = {*LINK_FIELDS, *SURROUNDING_FIELDS, "altitude_km", "coverage_half_angle_deg", "carriers", "seed", "serving"}
    used |= {name for design in scenario.designs for name in DESIGN_FIELDS[design]}
    if scenario.terminal_power == "unlimited":
        used.remove("frequency_ghz")  # it then only turns wavelengths into metres
    return [name for name in Scenario.specs() if name in used and not idle_reason(scenario, name)]
