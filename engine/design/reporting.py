"""From the search's own records to the designs that it reports."""

import numpy as np

from ..capacity.limits import capacities_of
from ..capacity.worst_place import DEAD_OUTAGE, worst_place
from ..inputs.scenario import Scenario
from .evaluated import Evaluated
from .goal import Goal
from .history import History
from .judges import lowest_gain_of
from .margins import LOSSES_DB
from .questions import most_beams_of_a_runner_up
from .results import Design

_RIM_BEGINS = 0.95  # of the coverage half-angle; other satellites serve a dead spot beyond it
_RUNNERS_UP = 4  # rows of their table
_RUNNERS_UP_COST = 60  # the most that confirming them may take, so that a large answer is not kept waiting


def _inner_dead_spot_deg(scenario: Scenario) -> float | None:
    """Returns how far off nadir a satellite alone has a dead spot, unless it has none or that is at the rim."""
    (design,) = scenario.designs
    outage, place = worst_place(scenario, design, float(capacities_of(scenario, design).by_beam.min()))
    is_inside = place.off_nadir_deg < _RIM_BEGINS * scenario.coverage_half_angle_deg
    return place.off_nadir_deg if outage > DEAD_OUTAGE and is_inside else None


def as_design(found: Evaluated, goal: Goal, history: History, is_estimate: bool = False) -> Design:
    """Returns the public form of a design in that history. An estimate goes without the survey of its lowest gain."""
    scenario, judge = found.scenario, history.judge
    return Design(
        scenario=scenario,
        size_wavelengths=found.size_wavelengths,
        worst_place_outage=float(np.interp(0, LOSSES_DB, found.nominal.outage_by_loss)),
        is_near_cliff=found.is_near_cliff,
        tolerance=history.tolerance,
        highest_worst_place_outage=found.highest_peak_outage,
        weakest_place=None if is_estimate else lowest_gain_of(scenario, scenario.designs[0], 1.0),
        lowest_gain_dbi=None if is_estimate else min(map(found.lowest_gain_dbi, found.by_size)),
        unmet=tuple(found.unmet(goal)),
        inner_dead_spot_deg=_inner_dead_spot_deg(scenario) if judge.may_hide_dead_spots and not is_estimate else None,
        is_estimate=is_estimate,
        judge=judge.model.name,
        **judge.figures(scenario, found.by_size),
    )


def _cells_of(design: Evaluated) -> object:
    scenario = design.scenario
    cells = scenario.hexagons if scenario.has_hexagons else scenario.rings
    return cells, scenario.cell_sizing if scenario.reuse > 1 else None


def runners_up(history: History, goal: Goal, best: Evaluated, conventional: Evaluated | None) -> list[Evaluated]:
    """Returns the next best designs with other cells, confirmed. A few more beams count if their antenna is smaller."""
    seen = {_cells_of(each) for each in (best, conventional) if each}
    found, spent_before = list[Evaluated](), history.budget.spent
    for design in history.ranked(goal):
        is_trade = (
            bool(goal.users)
            and design.beams <= most_beams_of_a_runner_up(best.beams)
            and design.size_wavelengths < best.size_wavelengths
        )
        if _cells_of(design) in seen or not design.is_searched or not (design.beams == best.beams or is_trade):
            continue
        cost = history.budget.spent - spent_before + history.judge.cost(design.scenario, is_full=True)
        if len(found) == _RUNNERS_UP or cost > _RUNNERS_UP_COST:
            break
        if (confirmed := history.confirm(design.scenario, goal)).meets(goal):
            found.append(confirmed)
            seen.add(_cells_of(design))
    return [each for each in history.ranked(goal) if any(each is other for other in found)]
