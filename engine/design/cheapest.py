"""The cheapest tapered antenna that carries a goal's users in one constellation.

More beams allow a smaller aperture, so the price has a minimum in the number of beams. A compass search finds it, with
the smallest aperture at each number from `RingSearch`.
"""

import math
from dataclasses import replace

import numpy as np

from ..inputs.scenario import MOST_CELLS, Scenario
from . import splits
from .aperture_search import best_aperture_near
from .evaluated import Evaluated
from .families.base import one_beam
from .goal import Goal
from .history import History
from .line_search import compass_search
from .questions import BEAMS_PER_USERS, FIRST_BEAMS
from .refinement import as_ring_design, as_scenario, refine
from .results import satellite_price
from .ring_design import RingDesign, first_guess
from .ring_search import SIZE_PER_USERS, RingSearch
from .tuning import NO_CORRECTION, Correction

_FEWEST_IN_RINGS = 3  # below this there is only the single beam
# In the logarithm of the beams. The price is so flat about its minimum that a finer step would follow the sampling.
_FIRST_STEP, _LAST_STEP = 0.2, 0.1
# Where 1% of the users takes over 4% of aperture, beams are the cheaper way. A heavier penalty would also magnify the
# roughness of the sampling.
_PENALTY_PER_SHORTAGE = 4.0
_SPARE_BEAMS = 1.3  # times the fewest that would do: a start near the cheapest at the default prices
_CAUTION = 0.992  # on the users: tuning on a sample flatters a design by about this much
_SEEDS_BEHIND = 0.04  # in the objective; each tuning is dear, so a split that far behind is given up
_FAR_OVER = 0.01  # of the peak outage; such an excess is left to a constellation with more satellites
_NUDGE_LOBES, _MOST_NUDGES = 0.06, 4  # such a step lowers the peak outage by up to 0.01, for up to 1% of the users
_USUAL_RINGS = (5, 11, 28)  # in proportion. The outer ring covers most of the ground, so a market crowds it.
_SHORT = 0.97  # of the users; the aperture and the pointing make up no more
_MOST_CAUTION_DB = 1.0  # a larger error is a dead spot of one design, and no bias of the model
_MOST_TRIES = 2  # numbers of beams that are evaluated in full, until one holds


def _allowed(beams: float) -> int:
    return min(max(round(beams), _FEWEST_IN_RINGS), MOST_CELLS)


def carried_over(neighbour: Scenario, scenario: Scenario) -> RingDesign:
    """Returns a neighbour's antenna as a start in another orbit, with its rings and beams scaled to the footprint.

    The fullest city decides the capacity, so the beams keep their size on the ground: the aperture goes with the
    altitude. The beams that fill the footprint go as the square of the aperture times the footprint's radius.
    """
    design = as_ring_design(neighbour)
    here, there = (math.sin(math.radians(each.coverage_half_angle_deg)) for each in (scenario, neighbour))
    aims_rad = np.arcsin(np.minimum(here / there * np.sin(design.aims_rad), 1))
    higher = scenario.altitude_km / neighbour.altitude_km
    rings = splits.rescaled(design.rings, _allowed(neighbour.cell_count * (higher * here / there) ** 2))
    rings = rings if splits.is_valid(rings) else design.rings
    return RingDesign(rings, tuple(aims_rad.tolist()), higher * design.aperture_wavelengths)


class CheapestAntenna:
    """The search in the goal's constellation, at the prices of `prices`. `start` is an antenna that is about right."""

    def __init__(self, history: History, goal: Goal, prices: Scenario, start: RingDesign | None) -> None:
        self._history, self._prices, self._strict_goal = history, prices, goal
        self._goal = replace(goal, penalty_per_shortage=_PENALTY_PER_SHORTAGE)
        self._start = start or self._first_guess()
        self._searches: dict[int, RingSearch] = {}
        self._correction, self._fewest = NO_CORRECTION, 0  # beams: more than any number that has failed in full

    def _first_guess(self) -> RingDesign:
        """Scales a few beams, tuned for the most users, to the users that are needed."""
        few = RingSearch(self._history, self._goal.for_most_users(), FIRST_BEAMS)
        few.seed(1)
        carried = max(self._goal.total(FIRST_BEAMS, few.leaders[0].users), 1)
        wanted = FIRST_BEAMS * ((self._goal.users or 0) / carried) ** BEAMS_PER_USERS
        beams = _allowed(_SPARE_BEAMS * wanted)
        splits_to_try = splits.rescaled(_USUAL_RINGS, beams), *splits.seeds(beams, beams, has_neighbours=True)
        return first_guess(self._goal, next(filter(splits.is_valid, splits_to_try)), few.leaders[0])

    def _search_at(self, beams: int) -> RingSearch:
        """Returns the search for so many beams. A new one starts from the leader of the nearest number."""
        if beams not in self._searches:
            leaders = [each.leaders[0] for each in self._searches.values()]
            near = min(leaders, key=lambda each: abs(sum(each.rings) - beams), default=self._start)
            search = RingSearch(self._history, self._goal, beams, self._correction)
            search.seed_from([near], keeps_aperture=True)
            if not search.leaders:  # its rings do not fit so few beams
                search.seed(1)
            self._searches[beams] = search
        return self._searches[beams]

    def _estimated_log_price(self, beams: int) -> float:
        """Returns the logarithm of a satellite's price with so many beams, plus the penalty of what falls short."""
        if beams < self._fewest or not (beams in self._searches or self._history.budget.allows_more()):
            return math.inf
        leader = self._search_at(beams).leaders[0]
        penalty = -leader.objective - math.log(leader.aperture_wavelengths)
        return math.log(satellite_price(self._prices, beams, leader.aperture_wavelengths)) + penalty

    def _best_count(self, start: int) -> int:
        """Returns the cheapest count near `start`, once that has been raised until its design no longer falls short."""
        users, needed = self._search_at(start).leaders[0].users, self._goal.needed_per_cell(start) or 0
        if users < _SHORT * needed and start < MOST_CELLS:
            self._fewest, shortage = start + 1, needed / max(users, 1e-9)
            start = _allowed(max(start * min(shortage * math.exp(_LAST_STEP), 2), start + 1))
            self._explore_rings(start, climbs=0)
            return self._best_count(start)

        def objective(log_beams: float) -> float:
            return -self._estimated_log_price(_allowed(math.exp(log_beams)))

        return _allowed(math.exp(compass_search(objective, math.log(start), _FIRST_STEP, _LAST_STEP)))

    def _explore_rings(self, beams: int, climbs: int) -> None:
        """Tries other numbers of rings, and with `climbs` moves beams between them. Other counts then follow suit."""
        search = self._search_at(beams)
        if splits.is_valid(usual := splits.rescaled(_USUAL_RINGS, beams)):
            search.seed_from([first_guess(self._goal, usual, search.leaders[0])])
        search.seed(3 if climbs else 1, behind=_SEEDS_BEHIND * (1 + climbs))
        search.climb(climbs)
        self._searches = {beams: search}

    def _correct_at(self, design: RingDesign) -> None:
        """Starts afresh from a design, with the model corrected by its errors there against a full evaluation."""
        goal, scenario = self._goal, as_scenario(self._goal, design)
        quick, full = (
            Evaluated(scenario, design.aperture_wavelengths, {1.0: self._history.assess(scenario, 1.0, is_full)})
            for is_full in (False, True)
        )
        users_factor = full.lowest_users / quick.lowest_users if min(full.lowest_users, quick.lowest_users) > 0 else 1
        error_db = float(np.clip(full.least_margin_db(goal) - quick.least_margin_db(goal), -_MOST_CAUTION_DB, 0))
        self._correction = Correction(_CAUTION * users_factor, margins_db=error_db)
        self._start, self._searches = design, {}

    def _nudged(self, design: Evaluated) -> Evaluated:
        """Steps a design that just fails towards one that holds, on full evaluations, as the model is too rough.

        Pointing the outermost ring further out helps the users at the rim, who set the peak outage, at some cost in
        capacity. A larger aperture makes that up.
        """
        goal = self._goal
        for _ in range(_MOST_NUDGES):
            excess, shortage = (
                design.highest_peak_outage - goal.worst_place,
                (goal.users or 0) / max(design.total(goal), 1e-9),
            )
            if design.meets(goal) or excess > _FAR_OVER or shortage > 1 / _SHORT or (excess <= 0 and shortage <= 1):
                break
            rings = as_ring_design(design.scenario)
            *inner_rad, outer_rad = rings.aims_rad
            outwards_rad = _NUDGE_LOBES / rings.aperture_wavelengths if excess > 0 else 0
            wanted = max(shortage, 1) / _CAUTION
            nudged = replace(
                rings,
                aims_rad=(*inner_rad, outer_rad + outwards_rad),
                aperture_wavelengths=rings.aperture_wavelengths * wanted**SIZE_PER_USERS,
            )
            design = self._history.confirm(as_scenario(goal, nudged), goal)
        return design

    def _price(self, design: Evaluated) -> float:
        return satellite_price(self._prices, design.beams, design.size_wavelengths)

    def run(self, explores_rings: bool) -> Evaluated | None:
        """Returns the cheapest design found that holds when evaluated in full.

        Unless it `explores_rings`, they keep the proportions of the start, or of the best of a few simple splits.
        """
        history, goal, beams = self._history, self._goal, sum(self._start.rings)
        self._correct_at(self._start)
        for _ in range(_MOST_TRIES):
            self._explore_rings(beams, climbs=int(explores_rings))
            if (best_count := self._best_count(beams)) != beams and explores_rings:
                self._explore_rings(best_count, climbs=1)
            search = self._search_at(best_count)
            # The last steps must leave no shortage, so they have the full penalty.
            tuner = replace(search.tuner, goal=self._strict_goal)
            found = refine(history, tuner, tuner.tuned(search.leaders[0], correction=self._correction))
            found = self._nudged(found)
            if found.meets(goal) or best_count == MOST_CELLS:
                break
            if not explores_rings and found.highest_peak_outage > goal.worst_place + _FAR_OVER:
                break
            self._correct_at(as_ring_design(found.scenario))
            beams = self._fewest = _allowed(max(best_count * math.exp(_LAST_STEP), best_count + 1))
        if best_count == _FEWEST_IN_RINGS:
            single = one_beam(goal).replace(aperture_wavelengths=goal.allowed_aperture(0))
            history.confirm(best_aperture_near(history, goal, single, first_step=0.2, last_step=0.02).scenario, goal)
        holding = [each for each in history.ranked(goal) if each.is_confirmed]
        return min(holding, key=self._price, default=None)
