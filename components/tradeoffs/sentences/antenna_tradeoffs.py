"""The headings and sentences that answer "What does coverage cost?"."""

import math

from engine.antennas.kind import metres

from ...kit.state.study import Study
from ...kit.text import words
from ...kit.text.coverage import measure_of
from ..state.antenna_tradeoffs import Point, best_tapered, frontier_so_far, present_tapered, swept


def _load_words(study: Study, point: Point) -> str:
    """Returns what an antenna carries, and its coverage."""
    load = words.counted(math.floor(point.users) * study.scale(point.column), study.users_name)
    return f"{load}, with {measure_of(study.scenario).phrase(point)}"


def frontier_heading(study: Study) -> str:
    return f"Capacity against {measure_of(study.scenario).name.lower()}"


def frontier_words(study: Study) -> str:
    """Returns how to read the chart, and the optimised beams' best point on it."""
    measure = measure_of(study.scenario)
    better = f"Up and {'right' if measure.is_higher_better else 'left'} is better."
    if not (found := frontier_so_far(study).finished()):
        return f"{better} The optimiser's frontier has not been computed."
    if not (sound := [each for each in found if each.is_sound]):
        fault = "leave a dead spot wherever they carry users" if any(each.users for each in found) else "carry nobody"
        return f"{better} At the gain floors tried, optimised beams {fault}."
    if measure.is_against_target:
        flattest = max(sound, key=lambda point: point.worst_margin_db)
        return f"{better} With their flattest coverage, optimised beams carry {_load_words(study, flattest)}."
    best = max(sound, key=lambda point: point.users)
    among = "Of the gain floors tried"
    if any(each.has_dead_spot for each in found):
        among += " that leave no dead spot"
    most = f"{words.margin(best.setting)} lets optimised beams carry most"
    return f"{better} {among}, {most}: {_load_words(study, best)}."


def best_aperture_words(study: Study) -> str:
    """Returns which aperture carries most or, if none will do, why not and which comes nearest."""
    scenario = study.scenario
    floor = f"the gain floor of {words.margin(scenario.min_margin_db)}"
    tried = [*swept(study), present_tapered(study)]
    if best := best_tapered(study):
        conditions = [f"keep {floor}"] if measure_of(scenario).is_against_target else []
        if any(each.has_dead_spot for each in tried):
            conditions.append("leave no dead spot")
        among = f"that {words.listed(conditions)}" if conditions else "tried"
        most = f"{best.setting:g} λ ({metres(scenario, best.setting)}) carries most"
        return f"Of the apertures {among}, {most}: {_load_words(study, best)}."
    if not (carrying := [each for each in tried if each.users >= 1]):
        return "No aperture tried carries any users."
    if not (sound := [each for each in carrying if each.is_sound]):
        return "Every aperture tried that carries users leaves a dead spot."
    nearest = max(sound, key=lambda point: point.worst_margin_db)
    none = f"No aperture tried keeps {floor}"
    if any(each.worst_margin_db >= scenario.min_margin_db for each in tried):
        none += " and serves every place"
    return f"{none}. The nearest, {nearest.setting:g} λ, carries {_load_words(study, nearest)}."
