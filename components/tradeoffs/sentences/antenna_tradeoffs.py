"""The headings and sentences that answer "What does coverage cost?"."""

import math

from engine.antennas.kind import metres
from engine.antennas.optimised import OPTIMISED
from engine.antennas.tapered import TAPERED

from ...kit.state.columns import Column
from ...kit.state.study import Study
from ...kit.text import words
from ..state.antenna_tradeoffs import Point, best_tapered, frontier_so_far, present_tapered, swept


def load_words(study: Study, column: Column, point: Point) -> str:
    """Returns what an antenna carries, and its coverage: the peak outage under a power limit, else the gain margin."""
    load = words.counted(math.floor(point.users) * study.scale(column), study.users_name)
    if study.scenario.is_limited:
        return f"{load}, with a peak outage of {words.outage(point.worst_place_outage)}"
    return f"{load}, with a worst gain margin of {words.margin(point.worst_margin_db)}"


def frontier_heading(study: Study) -> str:
    return f"Capacity against {'peak outage' if study.scenario.is_limited else 'the worst gain margin'}"


def frontier_words(study: Study) -> str:
    """Returns how to read the chart, and the optimised beams' best point on it."""
    is_limited, column = study.scenario.is_limited, study.live(OPTIMISED.name)
    better = f"Up and {'left' if is_limited else 'right'} is better."
    if not (found := frontier_so_far(study).finished()):
        return f"{better} The optimiser's frontier has not been computed."
    if not (sound := [each for each in found if each.is_sound]):
        fault = "leave a dead spot wherever they carry users" if any(each.users for each in found) else "carry nobody"
        return f"{better} At the gain floors tried, optimised beams {fault}."
    if not is_limited:
        flattest = max(sound, key=lambda point: point.worst_margin_db)
        return f"{better} With their flattest coverage, optimised beams carry {load_words(study, column, flattest)}."
    best = max(sound, key=lambda point: point.users)
    among = "Of the gain floors tried"
    if any(each.has_dead_spot for each in found):
        among += " that leave no dead spot"
    most = f"{words.margin(best.setting)} lets optimised beams carry most"
    return f"{better} {among}, {most}: {load_words(study, column, best)}."


def best_aperture_words(study: Study) -> str:
    """Returns which aperture carries most or, if none will do, why not and which comes nearest."""
    scenario, tapered = study.scenario, study.live(TAPERED.name)
    floor = f"the gain floor of {words.margin(scenario.min_margin_db)}"
    tried = [*swept(scenario), present_tapered(study)]
    if best := best_tapered(study):
        conditions = [] if scenario.is_limited else [f"keep {floor}"]
        if any(each.has_dead_spot for each in tried):
            conditions.append("leave no dead spot")
        among = f"that {words.listed(conditions)}" if conditions else "tried"
        most = f"{best.setting:g} λ ({metres(scenario, best.setting)}) carries most"
        return f"Of the apertures {among}, {most}: {load_words(study, tapered, best)}."
    if not (carrying := [each for each in tried if each.users >= 1]):
        return "No aperture tried carries any users."
    if not (sound := [each for each in carrying if each.is_sound]):
        return "Every aperture tried that carries users leaves a dead spot."
    nearest = max(sound, key=lambda point: point.worst_margin_db)
    none = f"No aperture tried keeps {floor}"
    if any(each.worst_margin_db >= scenario.min_margin_db for each in tried):
        none += " and serves every place"
    return f"{none}. The nearest, {nearest.setting:g} λ, carries {load_words(study, tapered, nearest)}."
