"""What an edit to one of the constellation's boxes brings with it, so that they can be filled in any order."""

from collections.abc import Mapping

from engine import InputError, Scenario
from engine.inputs.field_lists import WALKER_FIELDS
from engine.inputs.parameters import MOST_SATELLITES
from engine.inputs.walker import KEY, has_star_spacing, is_star
from engine.orbit.constellation import notation_of, proposed_constellation

_MOST_STAR_LEAN_DEG = 20  # from polar; whoever types an inclination beyond that is filling in a delta


def shown_notation(scenario: Scenario) -> str:
    """Returns the text of the constellation's box, which is the proposal's until another is given."""
    try:
        return notation_of(scenario)
    except InputError:  # there is no proposal
        return ""


def completed(scenario: Scenario, step: Mapping[str, object]) -> list[dict[str, object]]:
    """Returns the steps to take for `step`, which are more if it sets just one of the constellation's fields.

    The first box that is typed in takes the others from the proposal, whose values they showed. Emptying the satellites
    goes back to the proposal. A new number of planes outdates their spacing, and a phasing that no longer fits.
    A star stays a star, unless it is given an inclination far from polar.
    """
    if len(step) != 1 or (name := next(iter(step))) not in WALKER_FIELDS:
        return [dict(step)]
    try:
        value = Scenario.specs()[name].parse(step[name])
    except (ValueError, OverflowError):
        return [dict(step)]
    if value is None:
        return [{KEY: ""} if name == "satellites" else dict(step)]
    first: list[dict[str, object]] = []
    phasing, proposal = scenario.phasing or 0, proposed_constellation(scenario)
    if scenario.satellites is None and proposal.satellites <= MOST_SATELLITES:
        first, phasing = [dict(proposal.settings)], proposal.phasing
    if name == "planes":
        if first or is_star(scenario):  # its spacing follows, and its neighbours stay half a step apart
            is_interleaved = 2 * phasing == (scenario.planes if scenario.satellites else proposal.planes)
            return [*first, {"phasing": value / 2 if is_interleaved else phasing % value, **step}]
        return [{"plane_spacing_deg": "", "phasing": phasing if phasing < value else 0, **step}]
    if name == "inclination_deg" and (first or has_star_spacing(scenario)) and abs(value - 90) > _MOST_STAR_LEAN_DEG:
        return [*first, {"plane_spacing_deg": "", **step}]
    return [*first, dict(step)]


def outdated_by(step: Mapping[str, object]) -> set[str]:
    """Returns the refused values that the step replaces: the notation and the boxes say the same thing."""
    if KEY in step:
        return set(WALKER_FIELDS)
    return {KEY} if step.keys() & set(WALKER_FIELDS) else set()
