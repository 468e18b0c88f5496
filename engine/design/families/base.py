"""What the questions ask of a family of designs, at one number of beams."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from ...footprint.rings import roundest_rings
from ...inputs.scenario import Scenario
from ..aperture_search import best_aperture_near
from ..evaluated import Evaluated
from ..goal import Goal
from ..history import History

QUICK_OVER_FULL = 0.9  # of the users that are needed: a full search seldom gains more on a quick one


class Family(ABC):
    """A strategy that puts good designs in the history. Users are per cell, at the size that carries fewest."""

    def __init__(self, history: History) -> None:
        self.history = history

    @abstractmethod
    def search(self, goal: Goal, beams: int, is_quick: bool = False) -> None:
        """Looks for the design with so many beams that is best for the goal."""

    @abstractmethod
    def conventional(self, goal: Goal, beams: int) -> Evaluated | None:
        """Returns so many beams in the roundest cells at the size that is best for the goal, if the budget allows."""

    def beam_counts(self, goal: Goal) -> Sequence[int]:
        """Returns the numbers of beams that are worth trying."""
        return goal.beam_counts

    def may_afford(self, goal: Goal, beams: int) -> bool:
        """Returns whether the budget allows a search at one more number of beams."""
        return self.history.budget.allows_more()

    def first_look(self, goal: Goal, beams: int) -> None:
        """Evaluates a likely design, where the search itself would take long to give one to show."""
        return

    def estimate(self, goal: Goal, beams: int) -> float:
        """Returns about the most users that so many beams carry, as cheaply as it can."""
        if not self._has_searched(beams):
            self.search(goal.for_most_users(), beams, is_quick=True)
        return self.found_users(goal, beams)

    def find_feasible(self, goal: Goal, beams: int) -> None:
        """Looks for any design with so many beams that carries the goal's users, unless that is out of reach."""
        if self.estimate(goal, beams) >= QUICK_OVER_FULL * (goal.needed_per_cell(beams) or 0):
            self.search(goal, beams)

    def shrink(self, goal: Goal, beams: int) -> None:
        """Looks for the smallest antenna, given that so many beams can carry the goal's users."""
        self.search(goal, beams)

    def restore_feasibility(self, goal: Goal, design: Evaluated) -> None:
        """Tries to bring back a design that met the goal when evaluated quickly, but just fails it in full."""
        if not goal.is_array:
            best_aperture_near(self.history, goal, design.scenario, first_step=0.004, last_step=0.004, is_full=True)

    def found_users(self, goal: Goal, beams: int) -> float:
        """Returns the most users of any evaluated design with so many beams that keeps the goal's limits."""
        best = self.history.best(goal.for_most_users(), beams)
        return best.lowest_users if best else 0

    def _has_searched(self, beams: int) -> bool:
        return any(each.is_searched for each in self.history.designs(beams))


def one_beam(goal: Goal) -> Scenario:
    return goal.scenario.replace(cell_shape="sectors", rings=1, ring_aims_deg=())


def conventional_layout(goal: Goal, beams: int) -> Scenario:
    scenario = goal.scenario.replace(ring_aims_deg=())
    if scenario.reuse > 1:
        return scenario.replace(hexagons=beams)
    return scenario.replace(cell_shape="sectors", rings=roundest_rings(scenario, beams))
