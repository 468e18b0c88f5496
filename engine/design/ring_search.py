"""Local search among the splits of a number of beams into rings, each split tuned on the surrogate."""

import math
from collections.abc import Iterable
from dataclasses import replace

from . import splits
from .goal import Goal, filling_wavelengths
from .history import History
from .refinement import NEARLY
from .ring_design import RingDesign, first_guess
from .splits import Rings
from .tuning import NO_CORRECTION, Correction, Tuner

_CROWDED = 0.6  # of the aperture that would just fill the footprint; under it, a ring beyond the rim can pay
_RUGGED = 0.012  # in the objective: a neighbour of a split this far behind may be ahead
_SEEDS_BEHIND = 0.25  # in the objective: a climb can make up this much
SIZE_PER_USERS = 1.5  # 1% more users take about this many per cent more aperture


class RingSearch:
    """The splits tried so far for one goal and one number of beams. No split is tuned twice.

    `correction` is what the judge has shown of the surrogate's bias.
    """

    def __init__(self, history: History, goal: Goal, beams: int, correction: Correction = NO_CORRECTION) -> None:
        self._history, self._beams, self._correction = history, beams, correction
        self._goal = replace(goal, scenario=history.judge.surrogate_scenario(goal))
        self._filling = filling_wavelengths(self._goal.scenario, beams)
        model = history.judge.ring_model(self._goal, beams, min(1.15 * self._filling, goal.most_wavelengths))
        self.tuner = Tuner(model, self._goal, history.tolerance, history.budget)
        self._tuned: dict[Rings, RingDesign] = {}
        self._expanded: set[Rings] = set()

    @property
    def leaders(self) -> list[RingDesign]:
        """The splits tried, the best first."""
        return sorted(self._tuned.values(), key=lambda each: -each.objective)

    @property
    def is_crowded(self) -> bool:
        """Whether the size limit makes the beams overlap widely."""
        return self._goal.most_wavelengths < _CROWDED * self._filling

    @property
    def objective_scale(self) -> float:
        """By how many hundredths the objective moves for 1% more users. A shortage of users is penalised steeply."""
        needed = self._goal.needed_per_cell(self._beams)
        if not needed:
            return 1
        return SIZE_PER_USERS if self.leaders[0].users > NEARLY * needed else self._goal.penalty_per_shortage

    def _try(self, rings: Rings, near: RingDesign | None, incumbent: float) -> RingDesign:
        if rings not in self._tuned:
            self._history.tried += 1
            self._tuned[rings] = self.tuner.tuned(first_guess(self._goal, rings, near), incumbent, self._correction)
        return self._tuned[rings]

    def _may_try(self, rings: Rings) -> bool:
        return rings in self._tuned or not self._tuned or self._history.budget.allows_more()

    def _seed(self, rings: Rings, near: RingDesign | None, behind: float = _SEEDS_BEHIND) -> None:
        if self._may_try(rings):
            self._try(rings, near, self.leaders[0].objective - behind if self._tuned else -math.inf)

    def seed_from(self, designs: Iterable[RingDesign], keeps_aperture: bool = False) -> None:
        """Starts from designs that did well for another goal or another number of beams.

        The aperture is scaled with the beams, unless it `keeps_aperture`, as suits the same users from more beams.
        """
        for design in designs:
            if splits.is_valid(rings := splits.rescaled(design.rings, self._beams)):
                scale = math.sqrt(sum(design.rings) / self._beams) if keeps_aperture else 1
                self._seed(rings, replace(design, aperture_wavelengths=scale * design.aperture_wavelengths))

    def seed(self, count: int | None = None, behind: float = _SEEDS_BEHIND) -> None:
        """Starts from so many of the likeliest splits, or from all. One that stays so far `behind` is given up."""
        # Beams that are too wide for their number overlap, and then stand in no more rings than would fill the disc.
        resolved = self._beams * min(self._goal.most_wavelengths / self._filling * 1.25, 1) ** 2
        for rings in splits.seeds(self._beams, resolved, bool(self._goal.scenario.outside_load))[:count]:
            self._seed(rings, None, behind)
        leader = self.leaders[0]
        for rings in splits.aligned(leader.rings):
            self._seed(rings, leader, behind)

    def seed_one_more_ring(self) -> None:
        """Starts from a split with one more ring than the leader. Crowded beams can gain by a ring beyond the rim."""
        wanted = len(self.leaders[0].rings) + 1
        for rings in splits.seeds(self._beams, self._beams, bool(self._goal.scenario.outside_load)):
            if len(rings) == wanted and rings[0] == 1:
                self._seed(rings, None)

    def climb(self, starts: int) -> None:
        """Climbs by first improvement from up to so many of the leaders."""
        bar = self.leaders[0].objective - _SEEDS_BEHIND * self.objective_scale
        for start in self.leaders[:starts]:
            if start.objective >= bar:
                self._climb_from(start)

    def _climb_from(self, here: RingDesign) -> None:
        """Repeats each transfer of beams between rings while it pays, several beams at a time first."""
        for count in dict.fromkeys([max(self._beams // 30, 1), 1]):
            start = None
            while start != here:
                start = here
                for source, sink in splits.transfers(here.rings):
                    here = self._transfer_while_it_pays(here, source, sink, count)

    def _transfer_while_it_pays(self, here: RingDesign, source: int, sink: int, count: int) -> RingDesign:
        while True:
            rings = splits.moved(here.rings, source, sink, count)
            if not splits.is_valid(rings) or rings[source] <= 1 or not self._may_try(rings):
                return here
            there = self._try(rings, here, here.objective)
            if there.objective <= here.objective:
                return here
            here = there

    def explore(self, most_expanded: int) -> None:
        """Tries all neighbours of the leaders, best first.

        A climb alone stops short, because the objective is rugged: it matters how one ring's gaps face the next's.
        """
        while len(self._expanded) < most_expanded:
            bar = self.leaders[0].objective - _RUGGED * self.objective_scale
            contenders = (each for place, each in enumerate(self.leaders) if each.objective >= bar or place < 2)
            if not (here := next((each for each in contenders if each.rings not in self._expanded), None)):
                return
            self._expanded.add(here.rings)
            for rings in filter(self._may_try, splits.neighbours(here.rings)):
                self._try(rings, here, bar)
