"""Results and parameters as plain text, shared by the page, the exports and the command line."""

from collections.abc import Iterable
from typing import Any

from engine import DesignResult, Scenario
from engine.antennas.coverage import LOWEST_MARGIN_DB
from engine.antennas.designs import pattern_fields
from engine.earth import wavelength_m
from engine.inputs.scenario import DESIGN_LABELS, LINK_FIELDS
from engine.studies.verification import formula_is_doubtful

from ..state.study import Study


def number(value: float, digits: int = 1, sign: bool = False) -> str:
    """With thousands marked, a true minus sign, and no negative zero."""
    return f"{value:{'+' if sign else ''}z,.{digits}f}".replace("-", "−")


def change(difference: float, digits: int = 0) -> str:
    return number(difference, digits, sign=True) if difference else "±0"


def margin(margin_db: float) -> str:
    return f"{'below ' if margin_db <= LOWEST_MARGIN_DB else ''}{number(margin_db, sign=abs(margin_db) >= 0.05)} dB"


def percent(share: float) -> str:
    return f"{100 * share:.3g}%"


def times(ratio: float) -> str:
    return f"{ratio:.{2 if ratio < 1.5 else 1}f}×"


def listed(items: Iterable[str]) -> str:
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last


def in_a_sentence(design: str) -> str:
    label = DESIGN_LABELS[design]
    return label if label[1].isupper() else label.lower()


def aperture_in_metres(scenario: Scenario) -> str:
    diameter_m = scenario.aperture_wavelengths * wavelength_m(scenario.frequency_ghz)
    return f"{diameter_m:.3g} m at {scenario.frequency_ghz:g} GHz"


def finding(results: dict[str, DesignResult]) -> str:
    """Which design carries more, by how much, and at what cost in gain."""
    (name, best), *others = sorted(results.items(), key=lambda item: -item[1].users_per_cell)
    if not best.users_per_cell:
        return "No design carries any users in this scenario."
    lead, users = f"{DESIGN_LABELS[name]} beams carry", f"{best.users_per_cell:,}"
    others = [pair for pair in others if pair[0] == "imported"] or others  # a user's own antenna is the news
    working = [(other, result) for other, result in others if result.users_per_cell]
    if not working:
        none = f"; {listed(in_a_sentence(other) for other, _ in others)} beams carry none" if others else ""
        return f"{lead} {users} users per cell with a worst margin of {margin(best.worst_margin_db)}{none}."
    other, second = working[0]
    cost_db = round(second.worst_margin_db, 1) - round(best.worst_margin_db, 1)
    gain = f"and have {number(-cost_db)} dB more" if cost_db < 0 else f"but have {number(cost_db)} dB less"
    gain = f"{gain if abs(cost_db) > 0.01 else 'and have the same'} gain at their weakest point"
    if best.users_per_cell == second.users_per_cell:
        return f"{lead} as many users as {in_a_sentence(other)} beams, {users} per cell, {gain}."
    ratio = times(best.users_per_cell / second.users_per_cell)
    counts = f"{users} against {second.users_per_cell:,} per cell"
    return f"{lead} {ratio} the users of {in_a_sentence(other)} beams, {counts}, {gain}."


def floor_not_met(scenario: Scenario, result: DesignResult) -> str:
    return (
        f"The {margin(scenario.min_margin_db)} floor cannot be met with this array; "
        f"the best reached is {margin(result.worst_margin_db)}."
    )


def design_notes(scenario: Scenario, result: DesignResult) -> list[str]:
    notes = [result.zero_reason] if result.zero_reason else []
    return [*notes, floor_not_met(scenario, result)] if result.floor_met is False else notes


def formula_warning(scenario: Scenario, results: dict[str, DesignResult]) -> str | None:
    doubtful = [in_a_sentence(name) for name, result in results.items() if formula_is_doubtful(scenario, name, result)]
    if not doubtful:
        return None
    return (
        f"Interference is far from Gaussian here, so the true outage of the {listed(doubtful)} beams "
        "may differ from the formula's by a fifth or more."
    )


def parameter(study: Study, scenario: Scenario, name: str) -> str:
    if name == "pattern":
        return f"Imported: {study.view.pattern_name or 'pattern'} ({scenario.pattern[:8]})"
    spec = Scenario.specs()[name]
    return f"{spec.label}{':' * isinstance(getattr(scenario, name), str)} {spec.show(getattr(scenario, name))}"


def parameters_in_use(scenario: Scenario) -> list[str]:
    """The names of the fields behind the scenario's results, in their declared order."""
    used = {
        *LINK_FIELDS,
        "carriers",
        "seed",
        *(name for each in scenario.designs for name in pattern_fields(each)),
    }
    return [name for name in Scenario.specs() if name in used]


def _changed(name: str, before: Any, after: Any) -> str:
    spec = Scenario.specs()[name]
    if name == "designs" and set(before) != set(after):
        added = [f"{DESIGN_LABELS[design]} added" for design in after if design not in before]
        return ", ".join(added + [f"{DESIGN_LABELS[design]} removed" for design in before if design not in after])
    if name == "pattern":
        before, after = before[:8], after[:8]
    return f"{spec.label} {spec.show(before)} → {spec.show(after)}"


def baseline_changes(study: Study) -> list[str]:
    assert study.baseline
    before = study.baseline.scenario
    return [_changed(name, getattr(before, name), after) for name, after in study.scenario.differences(before).items()]
